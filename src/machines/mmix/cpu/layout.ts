// Where a machine's state lies in its WebAssembly memory, which the interpreter and translated code share.
// An octa is kept in the host's byte order, low tetra first, so byte k of MMIX's memory is found at k xor 7.

/** Special registers by number, then the global registers: 256 octas. */
export const GLOBALS = 0;
/** An octa that stays zero: what a marginal register reads. */
export const ZERO = 0x800;
/** The size in bytes of the data window, as an octa. */
export const WINDOW_SIZE = 0x808;
/** Tetras through which the register stack's pointers and the counts pass to translated code and back. */
export const EXCHANGE = 0x810;
/** In system mode: the salt of the present address space, as an octa. See system/shortcuts.ts. */
export const SPACE_SALT = 0x900;
/** In system mode: an octa with the bits of rQ that have become 1 since the last GET of it. */
export const UNSEEN = 0x908;
/** The bytes up to here are part of a snapshot. */
export const REGISTERS_END = 0x1000;

export const PAGE_BITS = 14;
export const PAGE_SIZE = 1 << PAGE_BITS;
/** The least page that rV can ask for. */
export const SMALL_PAGE_BITS = 13;
export const SMALL_PAGE = 1 << SMALL_PAGE_BITS;

/** Two caches of page addresses. An entry is the page's last address, then what to add to an address's low tetra. */
export const CACHE_ENTRY_BITS = 4;
export const CACHE_SIZE = 0x20000;
export const READ_CACHE = 0x4000;
export const WRITE_CACHE = READ_CACHE + CACHE_SIZE;
/** How far an address's high tetra is shifted down to keep the segments apart in the caches. */
export const SEGMENT_FOLD = 4;
/**
 * What keeps apart addresses that differ in the rest of the high tetra. Most programs stay within the first 2^32 bytes
 * of each segment, where it is 0, so translated code leaves it out until it is needed.
 */
export const SCATTER = 0x9e3779b8 | 0;
export const scatter = (hi: number): number => Math.imul(hi, SCATTER) >>> 3;

/** Tables with a byte for each instruction, by its address in tetras modulo their size. */
export const CODE_TABLE_SIZE = 0x10000;
/** Not zero where an instruction has been translated. In system mode it goes by place, not by address. */
export const CODE_MARKS = WRITE_CACHE + CACHE_SIZE;
/** What the interpreter has seen an instruction do: a set of `Habit` bits. */
export const HABITS = CODE_MARKS + CODE_TABLE_SIZE;

/** Pairs of tetras, hashed: the address of a GO, PUSHGO, POP or RESUME, and a place it went. */
export const JUMPS = HABITS + CODE_TABLE_SIZE;
export const JUMP_COUNT = 0x1000;

/** The translator's own: its tables of entry points, and the counters of a profile. */
export const TRANSLATOR_AREA = JUMPS + 8 * JUMP_COUNT;
export const TRANSLATOR_AREA_SIZE = 0x80000;

/** What memory that was never written reads as. */
export const ZERO_PAGE = TRANSLATOR_AREA + TRANSLATOR_AREA_SIZE;
/** The ring of local registers comes last, as its size can be chosen. MMIX's memory follows it. */
export const RING = ZERO_PAGE + PAGE_SIZE;

export const Habit = {
  /** It has loaded or stored outside the data window. */
  sparse: 1,
  /** It has raised an arithmetic exception other than an inexact result. */
  raises: 2,
  /** It has made the ring of local registers spill or reload. */
  spills: 4,
  /** It has loaded from a device or stored to one. */
  device: 8,
} as const;

/** The place of an instruction's habits. A kernel's are kept apart from those of programs. */
export const habitsOf = (hi: number, lo: number): number =>
  HABITS + (((lo >>> 2) ^ (hi >>> 16)) & (CODE_TABLE_SIZE - 1));

/** The high tetras of the segments' first addresses. */
export const DATA_SEGMENT = 0x20000000;
export const POOL_SEGMENT = 0x40000000;
export const STACK_SEGMENT = 0x60000000;
