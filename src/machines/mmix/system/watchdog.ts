// Finds trap loops that can make no progress: those in which the whole machine, at a trap, is exactly as it was at an
// earlier one. It looks only after many traps with no step of a user program between them, and ever more rarely.
import { globalSlot } from '../cpu/registers.ts';
import { rI, rU } from '../cpu/specials.ts';
import { hex } from '../disassembler.ts';
import { KERNEL } from './map.ts';
import type { SystemState } from './state.ts';
import { describeTrap, type Trap } from './traps.ts';

const FIRST_LOOK = 16;
/** The most traps in one round of a loop. */
const LONGEST_ROUND = 8;
/** While an interrupt is on its way, a kernel may be waiting for it by going round; but not for this many traps. */
const PATIENCE = 2 ** 16;

interface Likeness {
  readonly registers: Int32Array;
  readonly pages: readonly Int32Array[];
}

/** Traps in a row. */
export interface Streak {
  readonly length: number;
  /** The machine at the last length that was a power of 2, while it is being compared. */
  readonly likeness?: Likeness;
}

export interface Stuck {
  readonly first: Trap;
  readonly message: string;
}

/** All but the counters, whose reading is a contact. */
function registersOf(state: SystemState): Int32Array {
  const { registers, memory, pcHi, pcLo, contacts, key } = state;
  const { base, oldest, L, G } = registers;
  const globals = memory.words.slice(globalSlot(0), globalSlot(256));
  for (const k of [rI, rU]) globals.fill(0, 2 * k, 2 * k + 2);
  return Int32Array.from([pcHi, pcLo, contacts, key, L, G, ...globals, ...memory.words.subarray(oldest, base + 2 * L)]);
}

const same = (a: Int32Array, b: Int32Array): boolean =>
  a === b || (a.length === b.length && a.every((word, i) => word === b[i]));

function repeats(state: SystemState, { registers, pages }: Likeness): boolean {
  if (!same(registers, registersOf(state))) return false;
  const { frames } = state.memory.capture();
  return frames.length === pages.length && frames.every((page, i) => same(page, pages[i]));
}

function verdict(first: Trap, last: Trap): Stuck {
  const register = first.forced ? 'rT' : 'rTT';
  const sequel =
    first === last
      ? 'Its handler resumes with nothing changed, and it happens again'
      : first.handler < KERNEL
        ? `There is no handler: ${register} is ${hex(first.handler)}, not a negative address`
        : `Its handler never resumes, but keeps trapping at ${hex(last.address)}, with ${describeTrap(last)}`;
  return { first, message: `trap loop, begun by ${describeTrap(first)}. ${sequel}` };
}

/** Comes after each trap has been taken. `awaiting` tells whether an interrupt is on its way. */
export function watch(state: SystemState, trap: Trap, progressed: boolean, awaiting: boolean): void {
  if (progressed) {
    state.streak = { length: 1 };
    return;
  }
  const length = state.streak.length + 1;
  const sinceLook = length - 2 ** Math.floor(Math.log2(length));
  const { likeness } = state.streak;
  if (length < FIRST_LOOK || sinceLook > LONGEST_ROUND || (awaiting && length < PATIENCE)) state.streak = { length };
  else if (sinceLook === 0) {
    state.streak = { length, likeness: { registers: registersOf(state), pages: state.memory.capture().frames } };
  } else if (likeness && repeats(state, likeness)) state.setStuck(verdict(state.traps[0], trap));
  else state.streak = { length, likeness };
}
