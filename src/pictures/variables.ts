// The registers, cells and expressions that a picture follows: heads, pointers and lengths.
import type { Machine } from '../core/machine.ts';
import { placementAt } from '../core/program.ts';
import { signedValue } from '../core/signs.ts';
import type { Value } from '../core/value.ts';
import { datumSize } from '../debug/expression/cells.ts';
import type { Context } from '../debug/expression/types.ts';
import { parseExpression } from '../debug/expression.ts';
import { readInFrame } from '../debug/frames.ts';
import { symbolicAddress } from '../debug/locations.ts';
import { isStackRegister, unlessRefused } from '../debug/names.ts';
import { placeBits } from '../debug/place.ts';
import { addressesBytes, wordBits } from '../debug/words.ts';
import { readDatum } from './fields.ts';
import { splitName } from './remarks.ts';
import type { Survey, Use } from './survey.ts';

export interface Variable {
  readonly name: string;
  /** Set if it is a register or a cell and no more: the register's name, or the cell's address. */
  readonly home?: string | bigint;
  /** Set if its value is an address as the debugger has them, and not as the program's own pointers hold them. */
  readonly isAddress?: boolean;
  /** Nothing if it has no value now. */
  value(): Value | undefined;
}

export interface VariableOptions extends Pick<Context, 'role'> {
  /** Whether any symbol stands for its cell, as only a label does otherwise. */
  readonly namesCell?: boolean;
  /** Of that cell, on a machine whose cells are single bytes. */
  readonly size?: number;
}

/** A register or a pair. It takes the program's name for it, if that is among the symbols. */
export function registerVariable({ machine, pairs }: Survey, register: string, use?: Pick<Use, 'symbols'>): Variable {
  const halves = pairs.filter(({ pair }) => pair === register);
  const alias = use?.symbols.find(({ kind, value }) => kind === 'register' && `$${value}` === register);
  const joined = (): bigint =>
    halves.reduce((high, { name, bits = 0 }) => (high << BigInt(bits)) + BigInt(machine.readRegister(name)), 0n);
  return {
    name: alias?.name.replace(/.*:/, '') ?? register,
    home: register,
    value: () => (halves.length > 0 ? joined() : unlessRefused(() => machine.readRegister(register))),
  };
}

/** The variable that holds the address or the index, for each way in which an instruction can use one. */
export function variablesOf(survey: Survey, use: Use): { base?: Variable; index?: Variable } {
  const { machine } = survey;
  const { cell, base, index } = use;
  if (cell === undefined)
    return {
      base: base === undefined ? base : registerVariable(survey, base, use),
      index: index === undefined ? index : registerVariable(survey, index, use),
    };
  const register = machine.registers().find((info) => info.cell === Number(cell));
  if (register) return { index: registerVariable(survey, register.name) };
  const name = symbolicAddress(machine, cell) ?? `[${machine.formatAddress(cell)}]`;
  return { index: { name, home: cell, value: () => unlessRefused(() => machine.readCell(cell)) } };
}

/** The registers in which a program keeps its own values. */
export function workingRegisters(survey: Survey): Variable[] {
  const { machine } = survey;
  const all = machine.registers();
  const names = all
    .filter(({ name, group, labels, fields, redundant }) => {
      const isWorking = group === all[0].group || /index|local|global|address/i.test(group);
      return isWorking && !labels && !fields && !redundant && !isStackRegister(name) && name !== 'rJ';
    })
    .map(({ name, pair }) => pair ?? name);
  const symbols = machine.registerStack ? survey.namesAt(machine.callStack(1)[0].entry) : [];
  return [...new Set(names)].map((name) => registerVariable(survey, name, { symbols }));
}

/** A local register that the program has named belongs to the subroutines that use the name. */
function localVariable(survey: Survey, text: string): Omit<Variable, 'name'> | undefined {
  const { machine, program } = survey;
  const isGlobal = (number: Value): boolean =>
    machine.registers().some(({ name, group }) => name === `$${number}` && group === 'global');
  const names = program.symbols.filter(
    ({ kind, name, value }) => kind === 'register' && (name === text || name.endsWith(`:${text}`)) && !isGlobal(value),
  );
  if (names.length === 0) return undefined;
  return {
    get home(): string | undefined {
      const user = survey.userOf(names);
      return user && !user.frame ? `$${user.symbol.value}` : undefined;
    },
    value() {
      const user = survey.userOf(names);
      const name = `$${user?.symbol.value}`;
      return user && unlessRefused(() => readInFrame(machine, user.frame, { kind: 'register', name }));
    },
  };
}

/** Reads `EXPRESSION` or `NAME=EXPRESSION`. @throws InputError saying what is wrong with it. */
export function parseVariable(survey: Survey, item: string, options: VariableOptions = {}): Variable {
  const { machine, program } = survey;
  const { text, name = text } = splitName(item);
  if (survey.pairs.some(({ pair }) => pair === text.toUpperCase()))
    return { ...registerVariable(survey, text.toUpperCase()), name };
  const local = localVariable(survey, text);
  if (local) return Object.assign(local, { name });
  const { value, place, field, symbol, isAddress } = parseExpression(machine, text, { role: options.role });
  if (symbol && (symbol.kind === 'label' || options.namesCell)) {
    const home = BigInt(symbol.value);
    const bytes = options.size ?? placementAt(program, home)?.itemSize ?? 1;
    const size = machine.cellSize === 1 && addressesBytes(machine) ? bytes : datumSize(machine, home);
    return { name, home, value: () => readDatum(machine, home, size) };
  }
  const own = field || !place ? undefined : unlessRefused(place);
  const home = own?.kind === 'register' ? own.name : undefined;
  return { name, home, isAddress, value: () => unlessRefused(value) };
}

/** Its value as an index or a count, which may be negative. */
export function signedNow(machine: Machine, { home, value }: Variable): bigint | undefined {
  const now = value();
  const place = typeof home === 'string' ? ({ kind: 'register', name: home } as const) : undefined;
  const bits = wordBits(machine) ?? (addressesBytes(machine) ? undefined : placeBits(machine, place));
  return now === undefined ? now : BigInt(bits && now >= 0 ? signedValue(machine, now, bits) : now);
}
