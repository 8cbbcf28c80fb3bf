// Registers by name, as the tools read and write them: `$0` to `$255`, and `rA` to `rZZ`.
import { InputError } from '../../../core/errors.ts';
import type { RegisterInfo } from '../../../core/machine.ts';
import { didYouMean } from '../../../core/suggest.ts';
import { highTetra, lowTetra } from '../cpu/octa.ts';
import { LEAST_G } from '../cpu/registers.ts';
import { rA, rG, rL, rO, rS, STATUS_LIMIT } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import { SPECIAL_REGISTERS } from '../instructions.ts';
import type { MmixProgram } from '../program.ts';

/** One numbering for all registers: $k is k, and special register k is `SPECIAL + k`. */
export const SPECIAL = 256;

const SPECIAL_NAMES = SPECIAL_REGISTERS.map(({ name }) => name);

const CLOCKS = ['rI', 'rU'];
/** The other special registers hold masks, addresses or instructions. */
const NUMBERS = ['rB', 'rBB', 'rD', 'rG', 'rH', 'rI', 'rL', 'rP', 'rR', 'rU', 'rY', 'rYY', 'rZ', 'rZZ'];
const HEX = { radix: 16 } as const;
/** Below this, the first value of a global register is taken for a number and not for a base address or a mask. */
const LARGE = 2n ** 56n;

export function registerName(id: number): string {
  return id < SPECIAL ? `$${id}` : SPECIAL_NAMES[id - SPECIAL];
}

export function findRegister(name: string): number | undefined {
  if (name[0] === '$' && /^\$\d+$/.test(name))
    return Number(name.slice(1)) < SPECIAL ? Number(name.slice(1)) : undefined;
  return SPECIAL_NAMES.includes(name) ? SPECIAL + SPECIAL_NAMES.indexOf(name) : undefined;
}

/** A watch asks for the same names millions of times. */
const found = new Map<string, number>();

function requireRegister(name: string): number {
  const known = found.get(name);
  if (known !== undefined) return known;
  const id = findRegister(name);
  if (id !== undefined) {
    found.set(name, id);
    return id;
  }
  throw new InputError(
    `MMIX has no register ${name}${didYouMean(name, SPECIAL_NAMES) || ': try $0 to $255, or rA to rZZ'}`,
  );
}

export function listRegisters({ registers: { L, G } }: State, { rG: first, globals }: MmixProgram): RegisterInfo[] {
  const isBase = (k: number): boolean => k < 255 && BigInt.asIntN(64, globals[k - first] ?? 0n) >= LARGE;
  const general = (from: number, to: number, group: string): RegisterInfo[] =>
    Array.from({ length: to - from }, (_, k) => ({
      name: registerName(from + k),
      group,
      ...(isBase(from + k) && HEX),
    }));
  const specials = SPECIAL_NAMES.toSorted((a, b) => a.length - b.length || (a < b ? -1 : 1));
  return [
    ...general(0, L, 'local'),
    ...general(G, 256, 'global'),
    ...specials.map((name) => ({
      name,
      group: 'special',
      ...(CLOCKS.includes(name) && { redundant: true }),
      ...(!NUMBERS.includes(name) && HEX),
    })),
  ];
}

export function readRegister(state: State, name: string): bigint {
  const id = requireRegister(name);
  return id < SPECIAL ? state.registers.read(state.registers.slot(id)) : state.global(id - SPECIAL);
}

/** Sets a register to an unsigned octa. Unlike PUT it needs no privilege, and it can raise rL. */
export function writeRegister(state: State, name: string, value: bigint): void {
  const { registers } = state;
  const k = requireRegister(name) - SPECIAL;
  const within = (least: number, most: number): number => {
    if (value < least || value > most) throw new InputError(`${name} must be ${least} to ${most}, not ${value}`);
    return Number(value);
  };
  if (k < 0) registers.set(k + SPECIAL, highTetra(value), lowTetra(value));
  else if (k === rG) registers.setG(within(Math.max(registers.L, LEAST_G), 255));
  else if (k === rL) {
    registers.grow(within(0, registers.G));
    registers.L = Number(value);
  } else if (k === rO || k === rS) {
    if (value !== state.global(k)) throw new InputError(`${name} follows the register stack, and cannot be set`);
  } else state.setGlobal(k, k === rA ? BigInt(within(0, STATUS_LIMIT - 1)) : value);
}
