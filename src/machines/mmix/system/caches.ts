// Two kinds of cache. Translation caches are MMIX's own (section 46), and a kernel can tell what they hold. Shortcuts
// are the simulator's: they lead from a page straight to its place, and never hold more than the former allow.
import { CACHE_ENTRY_BITS, CACHE_SIZE, SEGMENT_FOLD, SMALL_PAGE, SMALL_PAGE_BITS } from '../cpu/layout.ts';

/** The entries of each translation cache. */
const CAPACITY = 0x4000;

export type CacheContents = ReadonlyMap<bigint, bigint>;

/** Translations by key. When it is full the oldest goes, so using an entry changes nothing. */
export class TranslationCache {
  private entries = new Map<bigint, bigint>();
  /** The last copy, while it is up to date. */
  private copy: CacheContents | undefined;
  /** Told of each key whose translation comes, changes or goes; of none when all may have. */
  private readonly onChange: (key?: bigint) => void;

  constructor(onChange: (key?: bigint) => void) {
    this.onChange = onChange;
  }

  get(key: bigint): bigint | undefined {
    return this.entries.get(key);
  }

  set(key: bigint, translation: bigint): void {
    if (this.entries.size >= CAPACITY && !this.entries.has(key)) {
      const [oldest] = this.entries.keys();
      this.delete(oldest);
    }
    this.entries.set(key, translation);
    this.changed(key);
  }

  delete(key: bigint): void {
    if (this.entries.delete(key)) this.changed(key);
  }

  clear(): void {
    this.entries.clear();
    this.changed();
  }

  capture(): CacheContents {
    this.copy ??= new Map(this.entries);
    return this.copy;
  }

  restore(contents: CacheContents): void {
    if (contents !== this.copy) this.entries = new Map(contents);
    this.changed();
    this.copy = contents;
  }

  private changed(key?: bigint): void {
    this.copy = undefined;
    this.onChange(key);
  }
}

/** What `Shortcuts.find` returns for a page that it does not have. */
export const MISS = -1;
const IN_PAGE = SMALL_PAGE - 1;

/** From this many entries on, copying a whole table is quicker than picking them out. */
const MANY = 256;

export interface Contents {
  readonly entries: Int32Array;
  readonly values: Int32Array;
}

/** A table in the form of the caches of cpu/memory.ts, which translated code reads, for pages of the least size. */
export class Shortcuts {
  private readonly table: number;
  /** The first `count` are the entries that have been filled. Each of those has 1 in its spare fourth word. */
  private readonly filled = new Int32Array(CACHE_SIZE >> CACHE_ENTRY_BITS);
  private count = 0;
  private readonly spares: Int32Array[] = [];

  /** `table` is the place of `CACHE_SIZE` bytes. */
  constructor(table: number) {
    this.table = table;
  }

  find(words: Int32Array, hi: number, lo: number): number {
    const entry = this.entry(hi, lo);
    return words[entry] === (lo | IN_PAGE) && words[entry + 1] === hi ? (lo + words[entry + 2]) | 0 : MISS;
  }

  add(words: Int32Array, hi: number, lo: number, place: number): void {
    const entry = this.entry(hi, lo);
    words[entry] = lo | IN_PAGE;
    words[entry + 1] = hi;
    words[entry + 2] = place - lo;
    if (words[entry + 3] === 0) this.filled[this.count++] = entry;
    words[entry + 3] = 1;
  }

  remove(words: Int32Array, hi: number, lo: number): void {
    words[this.entry(hi, lo)] = 0;
  }

  clear(words: Int32Array): void {
    for (let i = 0; i < this.count; i++) words[this.filled[i]] = words[this.filled[i] + 3] = 0;
    this.count = 0;
  }

  /** Empties the table, and returns what it held. */
  takeOut(words: Int32Array): Contents {
    const entries = this.filled.slice(0, this.count);
    if (this.count < MANY) {
      const values = new Int32Array(4 * this.count);
      for (let i = 0; i < values.length; i++) values[i] = words[entries[i >> 2] + (i & 3)];
      this.clear(words);
      return { entries, values };
    }
    const table = words.subarray(this.table >> 2, (this.table + CACHE_SIZE) >> 2);
    const values = this.spares.pop() ?? new Int32Array(table.length);
    values.set(table);
    table.fill(0);
    this.count = 0;
    return { entries, values };
  }

  /** Into an empty table. The contents cannot be used again. */
  putBack(words: Int32Array, { entries, values }: Contents): void {
    this.filled.set(entries);
    this.count = entries.length;
    if (this.count < MANY) for (let i = 0; i < values.length; i++) words[entries[i >> 2] + (i & 3)] = values[i];
    else {
      words.set(values, this.table >> 2);
      this.spares.push(values);
    }
  }

  private entry(hi: number, lo: number): number {
    const folded = (lo ^ (hi >>> SEGMENT_FOLD)) >>> (SMALL_PAGE_BITS - CACHE_ENTRY_BITS);
    return (this.table + (folded & (CACHE_SIZE - (1 << CACHE_ENTRY_BITS)))) >> 2;
  }
}
