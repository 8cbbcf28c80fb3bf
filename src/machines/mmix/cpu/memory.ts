// MMIX's 2^64 bytes, kept sparsely. The start of the data segment, where most programs keep most things, is one flat
// window; all else lies in pages, which are found through two small caches that translated code also reads.
import { PageCopier } from '../../../core/page-copies.ts';
import {
  CACHE_ENTRY_BITS,
  CACHE_SIZE,
  CODE_MARKS,
  CODE_TABLE_SIZE,
  DATA_SEGMENT,
  PAGE_BITS,
  PAGE_SIZE,
  READ_CACHE,
  SEGMENT_FOLD,
  scatter,
  WINDOW_SIZE,
  WRITE_CACHE,
  ZERO_PAGE,
} from './layout.ts';
import { highTetra, joinOcta, lowTetra } from './octa.ts';
import { Refusal } from './refusal.ts';

const MIB = 2 ** 20;
const WASM_PAGE = 0x10000;
const LARGEST_WINDOW = 64 * MIB;
/** Keeps every place in the WebAssembly memory below 2^31. */
export const LARGEST_MIB = 1920;
const PAGES_PER_HIGH_TETRA = 2 ** (32 - PAGE_BITS);
const IN_PAGE = PAGE_SIZE - 1;

/** Most strings are far shorter than the room asked for them, and a small array is much cheaper to make. */
const scratch = new Uint8Array(1024);

const pageNumber = (hi: number, lo: number): number => (hi >>> 0) * PAGES_PER_HIGH_TETRA + (lo >>> PAGE_BITS);

function cacheEntry(hi: number, lo: number): number {
  return (
    ((lo ^ (hi >>> SEGMENT_FOLD) ^ scatter(hi)) >>> (PAGE_BITS - CACHE_ENTRY_BITS)) &
    (CACHE_SIZE - (1 << CACHE_ENTRY_BITS))
  );
}

export interface MemorySnapshot {
  readonly window: readonly Int32Array[];
  readonly windowSize: number;
  readonly frames: readonly Int32Array[];
  readonly pageNumbers: readonly number[];
}

/**
 * A "place" is an offset in the WebAssembly memory. The place of an address is where its octa lies, plus its last
 * three bits. Asking for a place may move all pages and replace the arrays, so use each place before the next.
 */
export class Memory {
  readonly wasm: WebAssembly.Memory;
  bytes: Uint8Array;
  words: Int32Array;
  /** The place of the data segment's first byte. */
  readonly window: number;
  /** Told of an address before a store changes a tetra that `CODE_MARKS` marks. */
  onCodeWrite?: (address: number) => void;

  /** Whether a nonnegative address has been used for which `scatter` is not 0. */
  isScattered = false;
  /** The size of the pages in the two caches, as a power of 2. */
  readonly pageBits: number = PAGE_BITS;
  /** The most bytes that may be in use. */
  readonly capacity: number;
  private readonly windowLimit: number;
  /** Reaches just past the highest page of the window that has been used. */
  private windowSize = 0;
  /** The place of the first frame; the window can grow up to it. */
  private frames: number;
  /** The page in each frame. */
  private pageNumbers: number[] = [];
  private readonly frameOfPage = new Map<number, number>();
  /** The last address of the page that instructions last came from, and what to add to an address there. */
  private codeHi = 0;
  private codeLo = 0;
  private codeOffset = 0;
  private readonly cached = new Set<number>();
  private readonly copiers = { window: new PageCopier(), frames: new PageCopier() };

  /** `start` is the first free place. */
  constructor(start: number, maxMiB: number) {
    this.window = Math.ceil(start / PAGE_SIZE) * PAGE_SIZE;
    this.frames = this.window + 4 * PAGE_SIZE;
    this.capacity = Math.min(maxMiB, LARGEST_MIB) * MIB;
    this.windowLimit = Math.min(this.capacity / 4, LARGEST_WINDOW) & ~IN_PAGE;
    this.wasm = new WebAssembly.Memory({ initial: Math.ceil(this.frames / WASM_PAGE) + 2 });
    this.bytes = new Uint8Array(this.wasm.buffer);
    this.words = new Int32Array(this.wasm.buffer);
  }

  /** Whether the window holds this address, or would grow to hold it. */
  inWindow(hi: number, lo: number): boolean {
    return hi === DATA_SEGMENT && lo >>> 0 < this.windowLimit;
  }

  /** The instruction at an address. It has no effect on the machine. */
  fetch(hi: number, lo: number): number {
    if ((lo | IN_PAGE) !== this.codeLo || hi !== this.codeHi) {
      this.codeOffset = (this.peek(hi, lo) - lo) | 0;
      this.codeHi = hi;
      this.codeLo = lo | IN_PAGE;
    }
    return this.tetraAt((lo + this.codeOffset) | 0);
  }

  placeToRead(hi: number, lo: number): number {
    const entry = (READ_CACHE + cacheEntry(hi, lo)) >> 2;
    const { words } = this;
    if (words[entry] === (lo | IN_PAGE) && words[entry + 1] === hi) return (lo + words[entry + 2]) | 0;
    if (this.inWindow(hi, lo)) this.widenWindow(lo);
    return this.cache(READ_CACHE, hi, lo, this.peek(hi, lo));
  }

  /**
   * The place for a store of `size` bytes that lie within one octa.
   * @throws Refusal when that takes more memory than is allowed.
   */
  placeToWrite(hi: number, lo: number, size: number): number {
    if (hi === 0) this.announceWrite(lo, size);
    const entry = (WRITE_CACHE + cacheEntry(hi, lo)) >> 2;
    const { words } = this;
    if (words[entry] === (lo | IN_PAGE) && words[entry + 1] === hi) return (lo + words[entry + 2]) | 0;
    const place = this.allocate(hi, lo);
    this.cache(READ_CACHE, hi, lo, place);
    return this.cache(WRITE_CACHE, hi, lo, place);
  }

  /** `placeToWrite` for the register stack, whose stores lie within a small page. It asks beforehand with a size of 0. */
  placeToSpill(hi: number, lo: number, size: number): number {
    return this.placeToWrite(hi, lo, size);
  }

  /** For the translator: the place of an instruction, in the zero page if it may not run it. */
  placeOfCode(hi: number, lo: number): number {
    return this.peek(hi, lo);
  }

  /** For the translator: the place of rS, in the zero page unless it may freely read and write there. */
  placeOfStack(hi: number, lo: number): number {
    return hi > 0 ? this.peek(hi, lo) : ZERO_PAGE + (lo & IN_PAGE);
  }

  /** Makes sure that `length` bytes from an address can be written without a refusal. */
  reserve(address: bigint, length: number): void {
    for (let done = -(lowTetra(address) & IN_PAGE); done < length; done += PAGE_SIZE) {
      const page = address + BigInt(done);
      this.allocate(highTetra(page), lowTetra(page));
    }
  }

  /** A place to read, found without any effect on the machine. */
  peek(hi: number, lo: number): number {
    if (hi === DATA_SEGMENT && lo >>> 0 < this.windowSize) return this.window + lo;
    const frame = this.frameOfPage.get(pageNumber(hi, lo));
    return (frame === undefined ? ZERO_PAGE : this.frames + frame * PAGE_SIZE) + (lo & IN_PAGE);
  }

  /** The tetra at a place, signed. */
  tetraAt(place: number): number {
    return this.words[(place >> 2) ^ 1];
  }

  /** The unsigned 1, 2, 4 or 8 bytes that hold an address. It has no effect on the machine. */
  read(address: bigint, size: number): bigint {
    const place = this.peek(highTetra(address), lowTetra(address) & -size);
    const at = (place >> 3) << 1;
    const octa = joinOcta(this.words[at + 1], this.words[at]);
    return size === 8 ? octa : BigInt.asUintN(8 * size, octa >> BigInt(8 * (8 - size - (place & 7))));
  }

  write(address: bigint, size: number, value: bigint): void {
    const place = this.placeToWrite(highTetra(address), lowTetra(address) & -size, size);
    for (let i = 0; i < size; i++) this.bytes[(place + i) ^ 7] = Number((value >> BigInt(8 * (size - 1 - i))) & 0xffn);
  }

  /** `length` bytes from an address, or those before the first zero character of `terminator` bytes. */
  readBytes(address: bigint, length: number, terminator = 0): Uint8Array {
    const bytes = length <= scratch.length ? scratch : new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const from = address + BigInt(done);
      const place = this.peek(highTetra(from), lowTetra(from));
      const count = Math.min(length - done, PAGE_SIZE - (place & IN_PAGE));
      for (let i = 0; i < count; i++) {
        bytes[done++] = this.bytes[(place + i) ^ 7];
        const ended = terminator > 0 && done % terminator === 0 && (bytes[done - 1] | bytes[done - terminator]) === 0;
        if (ended) return bytes.slice(0, done - terminator);
      }
    }
    return bytes === scratch ? bytes.slice(0, length) : bytes;
  }

  writeBytes(address: bigint, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const to = address + BigInt(done);
      const [hi, lo] = [highTetra(to), lowTetra(to)];
      const place = this.allocate(hi, lo);
      const count = Math.min(bytes.length - done, PAGE_SIZE - (lo & IN_PAGE));
      for (let i = 0; i < count; i++) {
        if (hi === 0 && (i === 0 || (lo + i) % 4 === 0)) this.announceWrite(lo + i, 1);
        this.bytes[(place + i) ^ 7] = bytes[done++];
      }
    }
  }

  /** The first addresses of the pages that may hold something, in order. Each has `PAGE_SIZE` bytes. */
  pages(): bigint[] {
    const first = pageNumber(DATA_SEGMENT, 0);
    return Array.from({ length: this.windowSize / PAGE_SIZE }, (_, index) => first + index)
      .concat(this.pageNumbers)
      .sort((a, b) => a - b)
      .map((page) => BigInt(page) << BigInt(PAGE_BITS));
  }

  capture(): MemorySnapshot {
    const { buffer } = this.wasm;
    return {
      window: this.copiers.window.capture(buffer, this.window, this.windowSize),
      windowSize: this.windowSize,
      frames: this.copiers.frames.capture(buffer, this.frames, this.pageNumbers.length * PAGE_SIZE),
      pageNumbers: [...this.pageNumbers],
    };
  }

  /** Room is never given back, so all that an earlier snapshot holds still fits. */
  restore({ window, windowSize, frames, pageNumbers }: MemorySnapshot): void {
    this.bytes.fill(0, this.window + windowSize, this.window + this.windowSize);
    this.bytes.fill(0, this.frames + pageNumbers.length * PAGE_SIZE, this.end());
    this.copiers.window.restore(window, this.wasm.buffer, this.window);
    this.copiers.frames.restore(frames, this.wasm.buffer, this.frames);
    this.setWindowSize(windowSize);
    this.pageNumbers = [...pageNumbers];
    this.frameOfPage.clear();
    for (const [frame, page] of pageNumbers.entries()) this.frameOfPage.set(page, frame);
    this.forgetCaches();
  }

  private announceWrite(lo: number, size: number): void {
    for (let address = lo & -4; address < (lo | 0) + size; address += 4) {
      if (this.bytes[CODE_MARKS + ((address >>> 2) % CODE_TABLE_SIZE)] !== 0) this.onCodeWrite?.(address);
    }
  }

  /** Negative addresses stay out of the caches, so that a hit is also a permission. */
  private cache(table: number, hi: number, lo: number, place: number): number {
    if (hi < 0) return place;
    this.isScattered ||= scatter(hi) !== 0;
    const entry = (table + cacheEntry(hi, lo)) >> 2;
    this.words[entry] = lo | IN_PAGE;
    this.words[entry + 1] = hi;
    this.words[entry + 2] = place - lo;
    this.cached.add(entry);
    return place;
  }

  private forgetCaches(): void {
    for (const entry of this.cached) this.words[entry] = 0;
    this.cached.clear();
    this.codeLo = 0;
  }

  private end(): number {
    return this.frames + this.pageNumbers.length * PAGE_SIZE;
  }

  private allocate(hi: number, lo: number): number {
    if (this.inWindow(hi, lo)) this.widenWindow(lo);
    else if (!this.frameOfPage.has(pageNumber(hi, lo))) {
      if (this.windowSize + (this.pageNumbers.length + 1) * PAGE_SIZE > this.capacity) {
        throw new Refusal('memory', `the program needs more than ${this.capacity / MIB} MiB of memory`);
      }
      this.makeRoom(this.end() + PAGE_SIZE);
      this.frameOfPage.set(pageNumber(hi, lo), this.pageNumbers.push(pageNumber(hi, lo)) - 1);
      // The page may be remembered as all zeros.
      this.words[(READ_CACHE + cacheEntry(hi, lo)) >> 2] = 0;
      this.codeLo = 0;
    }
    return this.peek(hi, lo);
  }

  private widenWindow(lo: number): void {
    if (lo < this.windowSize) return;
    const size = (lo | IN_PAGE) + 1;
    if (this.window + size > this.frames) {
      const [from, end] = [this.frames, this.end()];
      const to = this.window + Math.min(4 * size, this.windowLimit);
      this.makeRoom(to + end - from);
      this.bytes.copyWithin(to, from, end).fill(0, from, Math.min(end, to));
      this.frames = to;
      this.forgetCaches();
    }
    this.setWindowSize(size);
  }

  private setWindowSize(size: number): void {
    this.windowSize = size;
    this.codeLo = 0;
    this.words[WINDOW_SIZE >> 2] = size;
  }

  private makeRoom(end: number): void {
    const { length } = this.bytes;
    if (end <= length) return;
    try {
      this.wasm.grow(Math.ceil(Math.max(end - length, Math.min(length / 2, 32 * MIB)) / WASM_PAGE));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new Refusal('memory', `this computer has no room for more than ${Math.floor(length / MIB)} MiB of memory`);
    }
    this.bytes = new Uint8Array(this.wasm.buffer);
    this.words = new Int32Array(this.wasm.buffer);
  }
}
