// The translator's part of the WebAssembly memory, beyond the machine's state.
import { STATE_BYTES } from '../cpu/state.ts';
import { MEMORY_SIZE } from '../model.ts';

/** What translated code leaves for its caller, as 32-bit integers. */
export const INSTRUCTIONS_LEFT = STATE_BYTES;
export const TIME_SPENT = STATE_BYTES + 4;
export const JUMP_TARGET = STATE_BYTES + 8;
/** An index register is kept as a plain integer. Here is the word, +0 or -0, that it stands for when that is zero. */
export const zeroOf = (register: number): number => STATE_BYTES + 16 + 4 * register;

/** The tables of one translation. */
export interface Tables {
  /** For each cell, a byte that is not zero if translated code must leave writing it to the interpreter. */
  readonly writeGuards: number;
  /** The same for reading. */
  readonly readGuards: number;
  /** For each cell, 16 bits: one more than the number of the block that can be entered there, or zero. */
  readonly entries: number;
  /** For each block, two 64-bit counts: the times it was begun, and the times its jump was taken. */
  readonly counts: number;
  readonly end: number;
}

const PAGE = 1 << 16;
const GUARD_BYTES = 4096;
const TABLE_BYTES = 4 * GUARD_BYTES + 16 * MEMORY_SIZE;

/** A debugger goes back and forth between a few sets of probes, and each needs a translation of its own. */
export const MOST_TRANSLATIONS = 4;
export const MEMORY_PAGES = Math.ceil((STATE_BYTES + 64 + MOST_TRANSLATIONS * TABLE_BYTES) / PAGE);

export function tablesAt(slot: number): Tables {
  const start = STATE_BYTES + 64 + slot * TABLE_BYTES;
  return {
    writeGuards: start,
    readGuards: start + GUARD_BYTES,
    entries: start + 2 * GUARD_BYTES,
    counts: start + 4 * GUARD_BYTES,
    end: start + TABLE_BYTES,
  };
}
