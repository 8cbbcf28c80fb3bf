// Fills in an Op from its bytes: the operands, the handler, the clocks and the instructions that may come next.

import { type Decoded, decode, type Undecoded } from '../decoder.ts';
import { targetOf } from '../describe.ts';
import { laterMessage } from '../later.ts';
import { SEGMENT_REGISTERS } from '../register-names.ts';
import { ARITHMETIC } from './arithmetic.ts';
import type { Cpu } from './cpu.ts';
import { placeWritten } from './effects.ts';
import { INTERRUPTS } from './interrupts.ts';
import { INDIRECT, JUMPS } from './jumps.ts';
import { MOVES, moveFromSegment, WITH_SEGMENT } from './moves.ts';
import { MULTIPLICATION, multiplyInto } from './multiply.ts';
import { DS, EBX, ECX, type Handler, type Handlers, maskOf, NOWHERE, type Op, Place } from './op.ts';
import { quickHandler } from './quick.ts';
import { Fault, GENERAL_PROTECTION, INVALID_OPCODE, Refusal } from './signals.ts';
import { repeating, STRINGS, stringOperands } from './strings.ts';

/** Every operation but those of system programming. */
const HANDLERS: Handlers = { ...MOVES, ...ARITHMETIC, ...MULTIPLICATION, ...STRINGS, ...JUMPS, ...INTERRUPTS };

const refusing =
  (message: string, vector?: number): Handler =>
  () => {
    throw new Refusal(message, vector);
  };

function placesOf(decoded: Decoded): Place[] {
  const { form, operands, addressSize, override = DS } = decoded;
  const places = operands.map((operand) => Place.of(operand, addressSize));
  if (operands[0]?.kind === 'pointer') return [places[0], Place.constant(operands[0].segment, 2)];
  if (form.operation === 'xlat') return [Place.memory(override, EBX, 1, addressSize)];
  if (form.operation === 'imul' && places.length === 2) return [places[0], ...places];
  return stringOperands(decoded) ?? places;
}

function generalHandler({ form, operands: [first, second] }: Decoded): Handler {
  const { operation } = form;
  const handler = form.system ? undefined : HANDLERS[operation];
  if (!handler) return refusing(laterMessage(form.mnemonic, 'system'));
  if (first?.kind === 'segment') return WITH_SEGMENT[operation] ?? handler;
  if (second?.kind === 'segment') return moveFromSegment;
  if (operation === 'imul' && second) return multiplyInto;
  return (first?.kind !== 'relative' && INDIRECT[operation]) || handler;
}

/** In protected mode a code segment is never writable, whatever the page allows. */
function refusingToWrite(segment: number, repeated: Handler | undefined): Handler {
  const cause = `writes through ${SEGMENT_REGISTERS[segment].toUpperCase()}, but a code segment is read-only`;
  return (cpu, op) => {
    if (repeated && (cpu.registers[ECX] & op.offsetMask) === 0) return repeated(cpu, op);
    throw new Fault(cause, GENERAL_PROTECTION);
  };
}

function setClocks(op: Op, { form: { clocks }, operands, operandSize }: Decoded): void {
  const level = clocks.plus === 'levels' ? op.b.value & 31 : 0;
  const nesting = level > 1 ? 4 * level + 1 : 2 * level;
  const wide = operandSize === 4 ? (clocks.wide ?? 0) : 0;
  op.clocks = (operands.some(({ kind }) => kind === 'memory') ? clocks.memory : clocks.register) + wide + nesting;
  op.jumpClocks = clocks.taken === undefined ? 0 : clocks.taken - clocks.register;
}

/** The displacement and the immediate data count as one component each, and so does every other byte. */
function componentsOf({ layout: { displacement, immediate }, length }: Decoded | Undecoded): number {
  return Math.max(length - displacement - immediate + Math.sign(displacement) + Math.sign(immediate), 1);
}

export function compile(cpu: Cpu, op: Op, bytes: Uint8Array): void {
  const decoded = decode(bytes, 0, cpu.realMode ? 16 : 32);
  op.length = decoded.length;
  op.components = componentsOf(decoded);
  if (decoded.kind !== 'instruction') {
    const vector = { invalid: INVALID_OPCODE, truncated: GENERAL_PROTECTION, later: undefined }[decoded.kind];
    op.decoded = undefined;
    op.execute = refusing(decoded.message, vector);
    return;
  }
  const { form, repeat } = decoded;
  const target = targetOf(decoded, op.eip);
  op.decoded = decoded;
  [op.a = NOWHERE, op.b = NOWHERE, op.c = NOWHERE] = placesOf(decoded);
  op.size = decoded.operandSize;
  op.offsetMask = maskOf(decoded.addressSize);
  op.condition = form.condition ?? 0;
  op.next = cpu.code.at(op.selector, (op.eip + op.length) | 0);
  op.target = target === undefined ? op : cpu.code.at(op.selector, target | 0);
  setClocks(op, decoded);
  const general = generalHandler(decoded);
  const repeated = repeat && repeating(general);
  if (repeated && form.clocks.repeated) {
    [op.jumpClocks, op.clocks] = form.clocks.repeated;
    op.condition = repeat === 'rep' ? 1 : 0;
    op.execute = repeated;
  } else op.execute = (!form.system && !form.clocks.repeated && quickHandler(cpu, op, decoded)) || general;
  const segment = placeWritten(op)?.segment;
  if (segment !== undefined && cpu.holdsCode(segment)) op.execute = refusingToWrite(segment, repeated);
}
