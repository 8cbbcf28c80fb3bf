// Translated code for the jumps: when one is taken, what each side of it then knows, and where it leads.
import { type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { isIndexRegister } from '../cpu/arithmetic.ts';
import { byteOffset, OVERFLOW, rJ } from '../cpu/state.ts';
import type { Family } from '../instructions.ts';
import { MEMORY_SIZE } from '../model.ts';
import { ADDRESS_FIELD } from '../word.ts';
import { constantOf, effectiveAddress, fitted } from './access.ts';
import { type Frame, type Int, registerOffset } from './frame.ts';
import type { Range } from './ranges.ts';
import { leaveIf, type Site } from './site.ts';
import type { Long } from './values.ts';

/** The ways on from a jump. */
export interface Onward {
  /** The addresses that the jump which leaves a subroutine is likely to hold. */
  readonly returns: readonly number[];
  /** Tells the profile that the jump is taken. */
  count(): Statement;
  to(location: number): Statement;
  toComputed(location: Int): Statement;
}

/** A comparison with zero. */
type Test = 'lt_s' | 'eq' | 'gt_s' | 'ge_s' | 'ne' | 'le_s';

interface Meaning {
  readonly opposite: Test;
  /** The integers that pass. */
  readonly passing: Range;
  /** The test for rA or rX, whose two zeros are the words -1 and 0. */
  onWord(word: Long): Int;
}

const ANY = Number.POSITIVE_INFINITY;

const TESTS: Record<Test, Meaning> = {
  lt_s: { opposite: 'ge_s', passing: { low: -ANY, high: -1 }, onWord: (word) => i64.lt_s(word, -1) },
  eq: { opposite: 'ne', passing: { low: 0, high: 0 }, onWord: (word) => i64.le_u(i64.add(word, 1), 1) },
  gt_s: { opposite: 'le_s', passing: { low: 1, high: ANY }, onWord: (word) => i64.gt_s(word, 0) },
  ge_s: { opposite: 'lt_s', passing: { low: 0, high: ANY }, onWord: (word) => i64.ge_s(word, -1) },
  ne: { opposite: 'eq', passing: { low: -ANY, high: ANY }, onWord: (word) => i64.gt_u(i64.add(word, 1), 1) },
  le_s: { opposite: 'gt_s', passing: { low: -ANY, high: 0 }, onWord: (word) => i64.le_s(word, 0) },
};

type ByFamily<T> = Partial<Record<Family, T>>;

const ON_COMPARISON: ByFamily<Test> = { JL: 'lt_s', JE: 'eq', JG: 'gt_s', JGE: 'ge_s', JNE: 'ne', JLE: 'le_s' };
const ON_REGISTER: ByFamily<Test> = { JrN: 'lt_s', JrZ: 'eq', JrP: 'gt_s', JrNN: 'ge_s', JrNZ: 'ne', JrNP: 'le_s' };
const OTHERS: ByFamily<(frame: Frame, register: number) => Int> = {
  JOV: (frame) => frame.keep(i32.load(byteOffset(OVERFLOW))),
  JNOV: (frame) => frame.keep(i32.eqz(i32.load(byteOffset(OVERFLOW)))),
  JrE: (frame, r) => i64.eq(i64.and(frame.register(r).magnitude, 1), 0),
  JrO: (frame, r) => i64.ne(i64.and(frame.register(r).magnitude, 1), 0),
  // Translated code never runs with an unordered comparison, so F32JORD always jumps.
  F32JUNORD: () => i32.const(0),
};

/** When a jump is taken; nothing if always. */
function conditionOf({ frame, instruction }: Site): Int | undefined {
  const { family, register } = instruction.operation;
  const [compared, tested] = [ON_COMPARISON[family], ON_REGISTER[family]];
  if (compared) return i64[compared](frame.comparison, 0);
  if (!tested) return OTHERS[family]?.(frame, register);
  if (isIndexRegister(register)) return i32[tested](frame.index(register), 0);
  const { word, sign } = frame.register(register);
  return sign ? TESTS[tested].onWord(word) : i64[tested](word, 0);
}

/** Notes what it says of a register that the jump was taken, or was not. */
function learn({ frame, instruction }: Site, isTaken: boolean): void {
  const { family, register } = instruction.operation;
  const tested = ON_REGISTER[family];
  if (tested) frame.narrow(register, TESTS[isTaken ? tested : TESTS[tested].opposite].passing);
}

export function emitJump(site: Site, onward: Onward): void {
  const { frame, words } = site;
  const { location, operation, word } = site.instruction;
  const { family } = operation;
  const taken = [family === 'JSJ' ? [] : frame.store(registerOffset(rJ), location + 1), onward.count()];
  // Comparing the whole word with what a caller's STJ would leave there does all the decoding at once.
  for (const point of site.patched ? onward.returns : []) {
    const returns = i64.eq(frame.load(byteOffset(location)), words.withField(word, ADDRESS_FIELD, point));
    frame.emit(when(returns, [taken, onward.to(point)]));
  }
  const address = fitted(site, effectiveAddress(site));
  const target = address.sum?.index === 0 ? constantOf(address) : undefined;
  const condition = conditionOf(site);
  const isKnown = target !== undefined && target >= 0 && target < MEMORY_SIZE;
  if (!isKnown) leaveIf(site, i32.and(condition ?? 1, i32.ge_u(address.value, MEMORY_SIZE)));
  if (family === 'JOV' || family === 'JNOV') frame.emit(i32.store(byteOffset(OVERFLOW), 0));
  const jump = frame.branch(() => {
    learn(site, true);
    frame.emit(taken, isKnown ? onward.to(target) : onward.toComputed(address.value));
  });
  learn(site, false);
  frame.emit(condition ? [when(condition, jump), onward.to(location + 1)] : jump);
}
