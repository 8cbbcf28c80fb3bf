// What the code for one instruction is written with, and the ways in which it can give up. It gives up before it has
// changed anything, so the interpreter can run the instruction from the start.
import { type Statement, when } from '../../../wasm/code.ts';
import { i64 } from '../../../wasm/operators.ts';
import type { Decoded } from '../decoded.ts';
import type { WordFormat } from '../word.ts';
import type { Floats } from './floats.ts';
import type { Frame, Int } from './frame.ts';
import type { Tables } from './layout.ts';
import type { Range } from './ranges.ts';
import { type Bytes, plus, type WordValue } from './values.ts';

/**
 * What the code may take for granted, at the price of one test. `sign`: an operand has a plus sign. `overflow`: there
 * is none. `place`: a store stays within one stretch of cells that holds no translated code.
 */
export type Bet = 'sign' | 'overflow' | 'place';

/** Why an instruction is left to the interpreter: it has lost a bet, has become another operation, or is a rare case. */
export type Reason = Bet | 'changed' | 'rare';

/** The same for all the instructions of a translation. */
export interface Surroundings {
  readonly frame: Frame;
  readonly words: WordFormat;
  readonly bytes: Bytes;
  readonly floats: Floats;
  readonly tables: Tables;
  /** The stretches of cells that translated code may read, or write. The interpreter must deal with the others. */
  readonly open: Readonly<Record<'read' | 'write', readonly Range[]>>;
  /** The words in the cells that are taken never to change. */
  readonly constants: ReadonlyMap<number, number>;
  readonly watchesOverflow: boolean;
}

export interface Site extends Surroundings {
  readonly instruction: Decoded;
  /** The next instruction, if it is in the same block. */
  readonly following: Decoded | undefined;
  readonly patched: boolean;
  bets(on: Bet): boolean;
  leave(reason: Reason): Statement;
  /** Has the interpreter's operator do the work, on the registers as saved in memory. M must not be negative. */
  callOut(m: Int): Statement;
}

export function leaveIf(site: Site, condition: Int, reason: Reason = 'rare'): void {
  site.frame.emit(when(condition, site.leave(reason)));
}

/** The value, known to have a plus sign if the instruction bets on that. */
export function hoped(site: Site, value: WordValue): WordValue {
  if (!value.sign || !site.bets('sign')) return value;
  leaveIf(site, i64.lt_s(value.word, 0), 'sign');
  return plus(value.word, value.bytes);
}

/** The same for rA or rX. */
export function hopeFor(site: Site, ...registers: number[]): void {
  const { frame, words } = site;
  for (const register of registers) {
    if (!hoped(site, frame.register(register)).sign) frame.narrow(register, { low: 0, high: words.wordSize }, true);
  }
}

/** The reason to give if the instruction overflows, or nothing if its code must deal with that. */
export function overflowReason(site: Site): Reason | undefined {
  if (site.watchesOverflow) return 'rare';
  return site.bets('overflow') ? 'overflow' : undefined;
}
