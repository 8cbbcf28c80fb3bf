// The address space as pages of 4096 bytes. A page gets its storage when the program first touches it, so the cap on
// memory and the size of a snapshot follow what is in use, not what is mapped.
import { PageCopier } from '../../../../core/page-copies.ts';
import { OUT_OF_MEMORY } from './signals.ts';
import { PAGE_SIZE, Storage } from './storage.ts';

export { PAGE_SIZE };

const PAGE_BITS = 12;
const TABLE_BITS = 10;
const TABLE_SIZE = 1 << TABLE_BITS;
/** The cap on memory is at most this. */
export const LARGEST_MIB = 2048;
const LARGEST_CAPACITY = LARGEST_MIB * 2 ** 20 - PAGE_SIZE;

/** Mapped memory. As on Linux, the pages that hold its first and last byte are mapped whole. */
export interface Area {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly writable: boolean;
}

export interface Page {
  /** The address, shifted right by 12. */
  readonly number: number;
  /** Where its bytes are in the storage. */
  offset: number;
  readable: boolean;
  writable: boolean;
  /** Where its marks are, if it has code: a byte that is 1 for each byte of an instruction that has been decoded. */
  code: number | undefined;
}

export interface PagesSnapshot {
  readonly areas: readonly Area[];
  readonly numbers: Int32Array;
  readonly contents: readonly Int32Array[];
}

export const pageOf = (address: number): number => address >>> PAGE_BITS;
export const roundUpToPage = (address: number): number => Math.ceil(address / PAGE_SIZE) * PAGE_SIZE;

/** Two levels of tables, as in the 80386's own paging. */
const emptyDirectory = (): ((Page | undefined)[] | undefined)[] => new Array(TABLE_SIZE).fill(undefined);

export class Pages extends Storage {
  areas: readonly Area[] = [];
  /** In the order in which they were first touched. */
  protected inUse: Page[] = [];
  private directory = emptyDirectory();
  private numbers: Int32Array = new Int32Array(0);
  private readonly copier = new PageCopier();
  private readonly limit: number;

  constructor(limitInBytes: number) {
    super();
    this.limit = Math.min(limitInBytes, LARGEST_CAPACITY);
  }

  /** The area that maps the page of `address`. Where two share a page, a writable one wins. */
  areaAt(address: number): Area | undefined {
    const number = pageOf(address);
    let found: Area | undefined;
    for (const area of this.areas) {
      const maps = area.start < area.end && pageOf(area.start) <= number && number <= pageOf(area.end - 1);
      if (maps && !found?.writable) found = area;
    }
    return found;
  }

  /** The page of `address`, if it has been touched. */
  touched(address: number): Page | undefined {
    return this.directory[address >>> (PAGE_BITS + TABLE_BITS)]?.[pageOf(address) & (TABLE_SIZE - 1)];
  }

  /** The page of `address`, with storage, if it is mapped. The loader and the tools are not `capped`. */
  touch(address: number, capped = true): Page | undefined {
    let page = this.touched(address);
    if (page?.readable) return page;
    if (!this.areaAt(address)) return undefined;
    if (!page) {
      if (capped && (this.inUse.length + 1) * PAGE_SIZE > this.limit) throw OUT_OF_MEMORY;
      page = this.enter(pageOf(address));
    }
    this.protect(page);
    return page;
  }

  /** Where an address of the program is in these pages, if anywhere. */
  locate(address: number): number | undefined {
    return address;
  }

  /** A byte, without any effect on the machine. Untouched and unmapped memory reads as zero. */
  peek(address: number): number {
    const page = this.behind(address);
    return page ? this.bytes[page.offset + (address & (PAGE_SIZE - 1))] : 0;
  }

  /** An unsigned number of `size` bytes, as `peek` reads them. */
  peekNumber(address: number, size: number): number {
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 256 + this.peek(address + i);
    return value;
  }

  peekBytes(address: number, size: number): Uint8Array {
    const bytes = new Uint8Array(size);
    for (let done = 0; done < size; ) {
      const within = (address + done) & (PAGE_SIZE - 1);
      const count = Math.min(size - done, PAGE_SIZE - within);
      const page = this.behind(address + done);
      if (page) bytes.set(this.bytes.subarray(page.offset + within, page.offset + within + count), done);
      done += count;
    }
    return bytes;
  }

  /** Whether all `size` bytes are mapped, and writable if asked. */
  allows(address: number, size: number, writing: boolean): boolean {
    const end = (address >>> 0) + size;
    if (end > 2 ** 32) return false;
    for (let at = address >>> 0; at < end; ) {
      const area = this.areaAt(at);
      if (!area || (writing && !area.writable)) return false;
      at = roundUpToPage(area.end);
    }
    return true;
  }

  snapshot(): PagesSnapshot {
    if (this.numbers.length !== this.inUse.length) this.numbers = Int32Array.from(this.inUse, ({ number }) => number);
    const contents = this.copier.gather(this.bytes.buffer, this.offsets);
    return { areas: this.areas, numbers: this.numbers, contents };
  }

  /** Afterwards no page is marked as holding code. */
  restore({ areas, numbers, contents }: PagesSnapshot): void {
    this.areas = areas;
    this.numbers = numbers;
    this.inUse = [];
    this.directory = emptyDirectory();
    this.releaseAll();
    for (const number of numbers) this.protect(this.enter(number));
    this.copier.scatter(contents, this.bytes.buffer, this.offsets);
  }

  /** Moves the pages into a WebAssembly memory whose first `reserved` bytes are the caller's, if the host has one. */
  moveToWasm(reserved: number): WebAssembly.Memory | undefined {
    const old = this.bytes;
    const wasm = this.restartInWasm(
      reserved,
      this.inUse.map(({ number }) => number),
    );
    if (!wasm) return undefined;
    const move = (from: number, number?: number): number => {
      const to = this.allocate(number);
      this.bytes.set(old.subarray(from, from + PAGE_SIZE), to);
      return to;
    };
    for (const page of this.inUse) {
      page.offset = move(page.offset, page.number);
      if (page.code !== undefined) page.code = move(page.code);
    }
    return wasm;
  }

  private get offsets(): number[] {
    return this.inUse.map(({ offset }) => offset);
  }

  private behind(address: number): Page | undefined {
    const located = this.locate(address);
    return located === undefined ? undefined : this.touched(located);
  }

  private enter(number: number): Page {
    const page = { number, offset: this.allocate(number), readable: false, writable: false, code: undefined };
    const table = this.directory[number >>> TABLE_BITS] ?? new Array(TABLE_SIZE).fill(undefined);
    this.directory[number >>> TABLE_BITS] = table;
    table[number & (TABLE_SIZE - 1)] = page;
    this.inUse.push(page);
    return page;
  }

  protected protect(page: Page): void {
    const area = this.areaAt(page.number << PAGE_BITS);
    page.readable = area !== undefined;
    page.writable = area?.writable ?? false;
  }
}
