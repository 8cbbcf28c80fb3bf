// What translated code finds in the WebAssembly memory, below the program's pages. Parts that are not used cost no
// real memory, so the large tables can be indexed directly.
import { FRAME_WORDS, MAX_WORDS } from '../cpu/state/calls.ts';

/** The general registers, by number. They are copied in and out whenever the interpreter takes over. */
export const REGISTERS = 0;
/** The three fields of `Flags`. */
export const RESULT = 32;
export const CARRIES = 36;
export const CONTROL = 40;
/** EIP, when the code has stopped. */
export const PC = 44;
/** The place of the innermost frame of `Calls`. */
export const INNERMOST = 48;
/** The clocks of the last run. */
export const CLOCKS = 52;

/** The link at which to go on, when the outermost function has returned without stopping. */
export const ONWARD = 56;

/** For each segment register. The ends are 64-bit numbers: how many bytes from offset 0 on may be used. */
export const Segment = { base: 0, selector: 4, readEnd: 8, writeEnd: 16 } as const;
export const segmentPlace = (segment: number): number => 64 + 24 * segment;

/** The XMM registers, a byte for the type of the lanes of each, and whether translated code has used any. */
export const VECTORS = 0x100;
export const LANE_TYPES = 0x180;
export const VECTORS_USED = 0x188;

/** An address at which translated code may start. `code` is the number of a function, or 0 while there is none. */
export const Link = { eip: 0, context: 4, code: 8, door: 10, components: 12 } as const;
export const LINK_BYTES = 16;
export const LINK_BITS = 15;
export const LINKS = 0x1000;

export const LINKS_END = LINKS + (LINK_BYTES << LINK_BITS);

/** Pages of marks for pages that have watched bytes. */
export const WATCH_MARKS = LINKS_END;
export const WATCH_MARKS_END = WATCH_MARKS + 0x20000;

/** The words of `Calls`. Before them is a frame whose slot is above all others. */
export const CALLS = WATCH_MARKS_END + 0x1000;
export const FRAME_BYTES = 4 * FRAME_WORDS;

/**
 * For each linear page. An access that starts in the page may go up to the end given, which is 0 if it must be left
 * to the interpreter. `shift` added to an address gives its place, less `BIAS`. A page with code or watched bytes has
 * no `writeEnd`, but the place of its `marks` if the other bytes may be written.
 */
export const Shortcut = { readEnd: 0, writeEnd: 4, shift: 8, marks: 12 } as const;
export const SHORTCUT_BITS = 4;
/** It lets the constant in a load or store, which cannot be negative, reach backwards. */
export const BIAS = 0x1000;
const SHORTCUTS = CALLS + 4 * MAX_WORDS;
const SHORTCUTS_BYTES = 2 ** (20 + SHORTCUT_BITS);
/** Ring 3 has a table of its own. */
export const shortcutsFor = (user: boolean): number => SHORTCUTS + (user ? SHORTCUTS_BYTES : 0);

export const COUNTERS = SHORTCUTS + 2 * SHORTCUTS_BYTES;
export const COUNTERS_END = COUNTERS + 2 ** 23;

/** The room for all this. V8 collects garbage when it sees much memory, so what cannot be needed is left out. */
export const roomFor = (hasRings: boolean, isProfiling: boolean): number =>
  isProfiling ? COUNTERS_END : hasRings ? COUNTERS : shortcutsFor(true);

// The tally is one 64-bit number that goes from function to function. Its upper half counts clocks. Its lower half
// has two counters, which start so that each carries into a bit of its own when it is used up, and two more bits.

/** The bits below this one count instructions. */
export const SPENT = 1 << 19;
/** So many instructions may run between two tests of that bit. */
export const MARGIN = 64;
/** The bits from here to `TOO_DEEP` count the functions under way, since the host's stack is small. */
export const ONE_DEEPER = 1 << 21;
export const TOO_DEEP = 1 << 29;
/** All functions are to return. The next instruction is at `PC`. */
export const STOPPED = 1 << 30;
/** That is because there was no shortcut for an access. */
export const MISSED = 2 ** 31;
export const ONE_CLOCK = 2 ** 32;
