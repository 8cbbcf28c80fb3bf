// The integer instructions of the 80386: which operand plays which part, and which handler runs each.

import type { Decoded } from '../../decoder.ts';
import type { Operation } from '../../instructions.ts';
import type { Handler, Handlers, Op, Unit } from '../ops/op.ts';
import { DS, EBX } from '../state/numbers.ts';
import { NOWHERE, Place } from '../state/place.ts';
import { ADDITIONS } from './additions.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { INDIRECT, JUMPS } from './jumps.ts';
import { MOVES, moveFromSegment, WITH_SEGMENT } from './moves.ts';
import { MULTIPLICATION, multiplyInto } from './multiply.ts';
import { STACK } from './stack.ts';
import { repeating, STRINGS, stringOperands } from './strings.ts';

const HANDLERS: Handlers = { ...MOVES, ...STACK, ...ARITHMETIC, ...MULTIPLICATION, ...STRINGS, ...JUMPS, ...ADDITIONS };

/** Operations that write none of the operands that they name, and those whose second operand is a count. */
const ONLY_READING = new Set<Operation>(['push', 'mul', 'div', 'idiv', 'aam', 'aad', 'jmp', 'call', 'enter']);
const SHIFTING = new Set<Operation>(['rol', 'ror', 'rcl', 'rcr', 'shl', 'shr', 'sar']);

type Roles = Partial<Pick<Op, 'destination' | 'source' | 'extra'>>;

function rolesOf(decoded: Decoded): Roles {
  const { form, operands, addressSize, override = DS } = decoded;
  const [first, second, third] = stringOperands(decoded) ?? operands.map((operand) => Place.of(operand, addressSize));
  if (ONLY_READING.has(form.operation)) return { source: first, extra: second };
  if (SHIFTING.has(form.operation)) return { destination: first, extra: second };
  switch (form.operation) {
    case 'ret':
      return { extra: first };
    case 'xlat':
      return { source: Place.memory(override, EBX, 1, addressSize) };
    case 'imul':
      if (!second) return { source: first };
      return third
        ? { destination: first, source: second, extra: third }
        : { destination: first, source: first, extra: second };
    default:
      return { destination: first, source: second, extra: third };
  }
}

/** The handler for operands of any size and place. */
function generalHandler({ form: { operation }, operands: [first, second] }: Decoded, usual: Handler): Handler {
  if (first?.kind === 'segment') return WITH_SEGMENT[operation] ?? usual;
  if (second?.kind === 'segment') return moveFromSegment;
  if (operation === 'imul' && second) return multiplyInto;
  return (first?.kind !== 'relative' && INDIRECT[operation]) || usual;
}

function nestingClocks({ extra }: Op): number {
  const level = extra.value & 31;
  return level > 1 ? 4 * level + 1 : 2 * level;
}

export const integerUnit: Unit = (op, decoded) => {
  const { form, repeat } = decoded;
  const usual = form.system ? undefined : HANDLERS[form.operation];
  if (!usual) return undefined;
  const { destination = NOWHERE, source = NOWHERE, extra = NOWHERE } = rolesOf(decoded);
  op.destination = destination;
  op.source = source;
  op.extra = extra;
  if (form.clocks.plus === 'levels') op.clocks += nestingClocks(op);
  if (!form.clocks.repeated) return generalHandler(decoded, usual);
  if (!repeat) return usual;
  [op.jumpClocks, op.clocks] = form.clocks.repeated;
  op.condition = repeat === 'rep' ? 1 : 0;
  return repeating(usual);
};
