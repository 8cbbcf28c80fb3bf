// The translator's part of the WebAssembly memory, beyond the machine's state.
import { COUNTER_BYTES } from '../../../wasm/counters.ts';
import { EntryTable } from '../../../wasm/entry-table.ts';
import { MEMORY_PAGES, STATE_BYTES } from '../cpu/state.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { Range } from './ranges.ts';

/** The cells that translated code can reach. It leaves those of control state to the interpreter. */
export const MEMORY: Range = { low: 0, high: MEMORY_SIZE - 1 };

/** What passes between translated code and its caller, as 32-bit integers. */
export const INSTRUCTIONS_LEFT = STATE_BYTES;
export const TIME_SPENT = STATE_BYTES + 4;
export const JUMP_TARGET = STATE_BYTES + 8;
/** The node that a detour is on its way to. */
export const GOAL = STATE_BYTES + 12;
/** An index register is kept as a plain integer. Here is the word, +0 or -0, that it stands for when that is zero. */
export const zeroOf = (register: number): number => STATE_BYTES + 16 + 4 * register;

/** The tables of one translation. */
export interface Tables {
  /** For each cell, a byte that is not zero if translated code must leave writing it to the interpreter. */
  readonly writeGuards: number;
  /** The same for reading. */
  readonly readGuards: number;
  readonly entries: number;
  readonly counters: number;
}

/** Where the tables of all translations lie. */
export const TABLE_AREA = { start: STATE_BYTES + 64, size: MEMORY_PAGES * 2 ** 16 - STATE_BYTES - 64 };

/** Every cell has a place of its own in each table. */
const SLOTS = 4096;
export const ENTRY_TABLE = new EntryTable(SLOTS, 0);

export function tablesAt(place: number): Tables {
  const entries = place + 2 * SLOTS;
  return { writeGuards: place, readGuards: place + SLOTS, entries, counters: entries + ENTRY_TABLE.bytes };
}

/** A block, and each other form of one, has a counter for its start and one for its jump. */
export const roomFor = (blocks: number): number => tablesAt(0).counters + 2 * COUNTER_BYTES * blocks;
