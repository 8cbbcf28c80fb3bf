// What passes between the translator and its code: cells in the machine's memory, and the counts.
import { EXCHANGE } from '../cpu/layout.ts';
import { isBadGuess } from '../cpu/profile.ts';
import { BAD_GUESS_OOPS, OPCODES } from '../instructions.ts';
import type { Site } from './site.ts';

/** The budget that is left: instructions, or in system mode oops. */
export const LEFT = EXCHANGE;
/** The places of $0 and of the oldest register in the ring, and rL. */
export const BASE = EXCHANGE + 4;
export const OLDEST = EXCHANGE + 8;
export const LOCALS = EXCHANGE + 12;
/** The address at which to enter; afterwards, that of a computed jump that found no entry. */
export const PC = EXCHANGE + 16;
/** The address of that jump. */
export const JUMPER = EXCHANGE + 20;
/** The inner loop that an entry is on its way to. */
export const GOAL = EXCHANGE + 24;
/** Not zero while rH has yet to be worked out from the two octas at `FACTORS`. */
export const PRODUCT_PENDING = EXCHANGE + 28;
export const FACTORS = EXCHANGE + 32;
/** An octa: the other counts, packed. */
export const TALLY = EXCHANGE + 48;
/** How far `OLDEST` may fall and rise, and what to add to a place in the ring to get its place in the stack. */
export const OLDEST_FLOOR = EXCHANGE + 56;
export const OLDEST_CEILING = EXCHANGE + 60;
export const STACK_OFFSET = EXCHANGE + 64;
/** `OLDEST` at the start. rS keeps the value that goes with it until the code has returned. */
export const FIRST_OLDEST = EXCHANGE + 68;

/** No call runs more instructions than this, so that the fields of the tally cannot overflow. */
export const SLICE = 2 ** 14 - 1;
const FIELD_BITS = 14;
const FIELD = 2 ** FIELD_BITS;

export interface Counts {
  instructions: number;
  mems: number;
  plainOops: number;
  goodGuesses: number;
  badGuesses: number;
}

/** The counts of a run of instructions, of which only the last can have jumped. */
export function countsOf(sites: readonly Site[], taken: boolean): Counts {
  const counts = { instructions: sites.length, mems: 0, plainOops: 0, goodGuesses: 0, badGuesses: 0 };
  for (const [index, { tetra, kind }] of sites.entries()) {
    const op = tetra >>> 24;
    counts.mems += OPCODES[op].mems;
    counts.plainOops += OPCODES[op].oops;
    if (kind === 'branch') counts[isBadGuess(op, taken && index === sites.length - 1) ? 'badGuesses' : 'goodGuesses']++;
  }
  return counts;
}

export const oopsOf = ({ plainOops, badGuesses }: Counts): number => plainOops + BAD_GUESS_OOPS * badGuesses;

/** Of a run of instructions, whichever way it is left. */
export function mostOops(sites: readonly Site[]): number {
  const { plainOops, goodGuesses, badGuesses } = countsOf(sites, false);
  return plainOops + BAD_GUESS_OOPS * (goodGuesses + badGuesses);
}

/** Good guesses, mems, bad guesses, and the oops beyond one an instruction, from the low end up. */
export function packTally({ instructions, mems, plainOops, goodGuesses, badGuesses }: Counts): bigint {
  const fields = [plainOops - instructions, badGuesses, mems, goodGuesses];
  return fields.reduce((tally, field) => (tally << BigInt(FIELD_BITS)) | BigInt(field), 0n);
}

/** `spent` is what has gone of the budget. */
export function addTally(counts: Counts, spent: number, inOops: boolean, hi: number, lo: number): void {
  const badGuesses = ((hi << (32 - 2 * FIELD_BITS)) | (lo >>> (2 * FIELD_BITS))) & (FIELD - 1);
  const moreOops = hi >>> (3 * FIELD_BITS - 32);
  const instructions = inOops ? spent - moreOops - BAD_GUESS_OOPS * badGuesses : spent;
  counts.instructions += instructions;
  counts.goodGuesses += lo & (FIELD - 1);
  counts.mems += (lo >>> FIELD_BITS) & (FIELD - 1);
  counts.badGuesses += badGuesses;
  counts.plainOops += instructions + moreOops;
}

export function addCounts(counts: Counts, more: Counts): void {
  counts.instructions += more.instructions;
  counts.mems += more.mems;
  counts.plainOops += more.plainOops;
  counts.goodGuesses += more.goodGuesses;
  counts.badGuesses += more.badGuesses;
}

/** A way out of a block, and the instructions of the block that have then run. */
export interface Passage {
  readonly sites: readonly Site[];
  /** Whether the last of them jumped. */
  readonly taken: boolean;
}

/** A way out of translated code. The instructions of its passage are not yet counted. */
export interface Exit extends Passage {
  /**
   * `budget`: too little is left. `onward`: the code goes on outside the region. `lost`: a computed jump found no
   * entry. `few-locals`: rL is less than the entry assumes. `foreign`: the instruction is for the interpreter.
   * `surprise`: it is this time, which a new translation may be able to avoid.
   */
  readonly reason: 'budget' | 'onward' | 'lost' | 'few-locals' | 'foreign' | 'surprise';
  /** Of the next instruction, unless lost. */
  readonly address: number;
  readonly counts: Counts;
}
