// Trips, and the way back from them (sections 32, 35 and 38 of the MMIX document).
import { OPCODES, SPECIAL_REGISTERS } from '../instructions.ts';
import { SIGN } from './octa.ts';
import { illegal } from './refusal.ts';
import { globalSlot, type Registers } from './registers.ts';
import { ENABLE_SHIFT, INEXACT, rA, rB, rJ, rX, rY, rZ, UNDERFLOW } from './specials.ts';
import { NOT_RESUMING } from './state.ts';

export const RESUME = 0xf9;
/** Raised by TRIP: it comes before all the event bits, and is always enabled. */
export const TRIP_BIT = 0x100;

/** The ropcodes of RESUME, after 0, which inserts the instruction as it is. */
export const WITH_OPERANDS = 1;
export const SET_RESULT = 2;
/** For RESUME 1 alone. */
export const WITH_TRANSLATION = 3;
/** The high hexadecimal digits of the opcodes that may have their operands replaced. */
const PLAIN_OPERATIONS = [0x0, 0x1, 0x2, 0x3, 0x6, 0x7, 0xc, 0xd, 0xe];

/** Those of the exceptions that count: an underflow that is exact does only if it would trip. */
export function effectiveExceptions(registers: Registers, raised: number): number {
  const trips = (registers.low(rA) & (UNDERFLOW << ENABLE_SHIFT)) !== 0;
  return (raised & INEXACT) === 0 && !trips ? raised & ~UNDERFLOW : raised;
}

/** Records the exceptions in rA, but for the first that is enabled. Returns the address of its handler, if any. */
export function recordExceptions(registers: Registers, raised: number): number | undefined {
  const status = registers.low(rA);
  const enabled = raised & (TRIP_BIT | ((status >> ENABLE_SHIFT) & 0xff));
  const rank = Math.clz32(enabled) - Math.clz32(TRIP_BIT);
  registers.setGlobal(rA, 0, status | (enabled === 0 ? raised : raised & ~(TRIP_BIT >> rank)));
  return enabled === 0 ? undefined : 16 * rank;
}

/** Sets the registers that tell a handler about the instruction, other than rW. */
export function prepareHandler(
  registers: Registers,
  tetra: number,
  yh: number,
  yl: number,
  zh: number,
  zl: number,
): void {
  registers.setGlobal(rX, SIGN, tetra);
  registers.setGlobal(rY, yh, yl);
  registers.setGlobal(rZ, zh, zl);
  registers.copy(globalSlot(rB), globalSlot(255));
  registers.copy(globalSlot(255), globalSlot(rJ));
}

/**
 * How RESUME is to insert the instruction in `execution`, which is rX or rXX; or `NOT_RESUMING`.
 * @throws Refusal when the register asks for what cannot be done.
 */
export function ropcodeOf(registers: Registers, execution: number): number {
  const ropcode = registers.high(execution) < 0 ? NOT_RESUMING : registers.high(execution) >> 24;
  const inserted = registers.low(execution);
  const { name } = SPECIAL_REGISTERS[execution];
  const last = execution === rX ? SET_RESULT : WITH_TRANSLATION;
  if (ropcode > last) throw illegal(`finds ropcode ${ropcode} in ${name}; the last is ${last}`);
  if (ropcode !== NOT_RESUMING && inserted >>> 24 === RESUME)
    throw illegal(`cannot insert the RESUME that ${name} holds`);
  if (ropcode === WITH_OPERANDS && !PLAIN_OPERATIONS.includes(inserted >>> 28)) {
    throw illegal(`cannot give operands to the ${OPCODES[inserted >>> 24].mnemonic} that ${name} holds`);
  }
  if ((ropcode === WITH_OPERANDS || ropcode === SET_RESULT) && registers.isMarginal((inserted >> 16) & 0xff)) {
    throw illegal(`cannot set $${(inserted >> 16) & 0xff}, which is marginal`);
  }
  return ropcode;
}
