// The simulator's own caches in system mode, which lead from a page straight to its place and never hold more than
// MMIX's translation caches allow. One table serves all address spaces, so a switch between processes loses nothing:
// an address is mixed with the salt of its space, which both tags its entry and moves it away from those of others.
import { type Expr, type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { CACHE_ENTRY_BITS, SMALL_PAGE, SMALL_PAGE_BITS, scatter } from '../cpu/layout.ts';
import { folded } from '../translator/memory-code.ts';
import type { FoundPage, PageFinder, Unit } from '../translator/unit.ts';

/** What `find` returns for a page that it does not have. */
export const MISS = -1;

const INDEX_BITS = 16;
export const SHORTCUTS_SIZE = 1 << (INDEX_BITS + CACHE_ENTRY_BITS);
const ENTRY_MASK = SHORTCUTS_SIZE - (1 << CACHE_ENTRY_BITS);
const IN_PAGE = SMALL_PAGE - 1;
/** Shifting a high tetra down by this much puts the segment in the top two bits of the index. */
const SEGMENT_FOLD = 31 - SMALL_PAGE_BITS - INDEX_BITS;

/** An entry is an octa, the page's last address with the salt; what to add to a low tetra there; and these two bytes. */
const [OFFSET, LISTED, GUARDED] = [8, 12, 13];

/** The low bits of a salt tell whose it is. Those of an address space are its number; this is for negative addresses. */
export const NEGATIVE = 0x1000 | (0x1555 << SMALL_PAGE_BITS);
/** For a value of rV that translates nothing. */
export const NO_SPACE = 0x1001;

/** The bits of the number go into the index backward, so that the first few spaces lie far apart. */
export function saltOfSpace(space: number): number {
  let salt = space;
  for (let bit = 0; space >> bit !== 0; bit++) salt |= ((space >> bit) & 1) << (SMALL_PAGE_BITS + INDEX_BITS - 3 - bit);
  return salt;
}

export class Shortcuts implements PageFinder {
  private readonly table: number;
  /** The entries that have been filled since the table was last cleared. */
  private readonly listed: number[] = [];

  /** `table` is the place of `SHORTCUTS_SIZE` bytes. */
  constructor(table: number) {
    this.table = table;
  }

  find(words: Int32Array, salt: number, hi: number, lo: number): number {
    const entry = this.entry(salt, hi, lo) >> 2;
    const hit = words[entry] === ((lo | IN_PAGE) ^ salt) && words[entry + 1] === hi;
    return hit ? (lo + words[entry + (OFFSET >> 2)]) | 0 : MISS;
  }

  /** `find` in translated code. */
  lookUp(unit: Unit, address: Expr<'i64'>, miss: Statement): FoundPage {
    const { table } = this;
    const [entry, key] = [unit.variable('i32', 'entry'), unit.variable('i64', 'key')];
    const salt = unit.inKernel ? i64.select(i64.lt_s(address, 0), NEGATIVE, unit.salt) : unit.salt;
    const mixed = folded(unit, key.tee(i64.xor(i64.or(address, IN_PAGE), salt)), address, SEGMENT_FOLD);
    const index = i32.and(i32.shr_u(mixed, SMALL_PAGE_BITS - CACHE_ENTRY_BITS), ENTRY_MASK);
    return {
      test: when(i64.ne(i64.load(entry.tee(index), table), key), miss),
      place: i32.add(i32.wrap_i64(address), i32.load(entry, table + OFFSET)),
      isGuarded: i32.load8_u(entry, table + GUARDED),
    };
  }

  /** A page is guarded if it holds translated code. */
  add(words: Int32Array, salt: number, hi: number, lo: number, place: number, isGuarded: boolean): void {
    const entry = this.entry(salt, hi, lo) >> 2;
    words[entry] = (lo | IN_PAGE) ^ salt;
    words[entry + 1] = hi;
    words[entry + (OFFSET >> 2)] = place - lo;
    if (words[entry + (LISTED >> 2)] === 0) this.listed.push(entry);
    words[entry + (LISTED >> 2)] = 1 | (Number(isGuarded) << (8 * (GUARDED - LISTED)));
  }

  /** Of a page that `find` has. */
  isGuarded(bytes: Uint8Array, salt: number, hi: number, lo: number): boolean {
    return bytes[this.entry(salt, hi, lo) + GUARDED] !== 0;
  }

  remove(words: Int32Array, salt: number, hi: number, lo: number): void {
    words[this.entry(salt, hi, lo) >> 2] = 0;
  }

  clear(words: Int32Array): void {
    for (const entry of this.listed) words[entry] = words[entry + (LISTED >> 2)] = 0;
    this.listed.length = 0;
  }

  private entry(salt: number, hi: number, lo: number): number {
    const mixed = lo ^ salt ^ (hi >>> SEGMENT_FOLD) ^ scatter(hi);
    return this.table + ((mixed >>> (SMALL_PAGE_BITS - CACHE_ENTRY_BITS)) & ENTRY_MASK);
  }
}
