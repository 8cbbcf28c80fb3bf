// Where the bytes of pages are kept. A short run keeps them in a plain buffer. Translated code needs them in a
// WebAssembly memory, and there neighbouring pages lie side by side, so that one test can cover several accesses.
import { OUT_OF_MEMORY } from './signals.ts';

export const PAGE_SIZE = 4096;
const FIRST_CAPACITY = 8 * PAGE_SIZE;
const WASM_PAGE_SIZE = 0x10000;
/** Offsets into the storage are unsigned 32-bit numbers. */
const LARGEST_CAPACITY = 2 ** 32 - WASM_PAGE_SIZE;
/** Room is set aside for this many neighbours at once. It costs no real memory until they are used. */
const CLUSTER_PAGES = 64;
/** Once this much is set aside and not used, pages get room one by one. */
const MOST_SPARE = 256 * 2 ** 20;
/** Each growth of a WebAssembly memory has V8 collect garbage, so it starts with room for some more. */
const FIRST_SPARE_CLUSTERS = 128;

const clusterOf = (number: number): number => Math.floor(number / CLUSTER_PAGES);

export class Storage {
  bytes = new Uint8Array(FIRST_CAPACITY);
  view = new DataView(this.bytes.buffer);
  /** Told when the two above have been replaced. */
  onGrowth: () => void = () => {};
  private wasm: WebAssembly.Memory | undefined = undefined;
  private start = 0;
  private end = 0;
  private spare = 0;
  private readonly clusters = new Map<number, number>();

  /** The offset of a page of zeros: for the page with that number, if one is given. */
  protected allocate(number?: number): number {
    const offset = number === undefined ? this.extend(PAGE_SIZE) : this.besideNeighbours(number);
    this.bytes.fill(0, offset, offset + PAGE_SIZE);
    return offset;
  }

  protected releaseAll(): void {
    this.end = this.start;
    this.spare = 0;
    this.clusters.clear();
  }

  /** Starts afresh in a WebAssembly memory, if the host has one, with `reserved` bytes and room for those pages. */
  protected restartInWasm(reserved: number, numbers: readonly number[]): WebAssembly.Memory | undefined {
    const clusters = new Set(numbers.map(clusterOf)).size + FIRST_SPARE_CLUSTERS;
    const spare = Math.min(clusters * CLUSTER_PAGES * PAGE_SIZE, 2 * MOST_SPARE);
    try {
      this.wasm = new WebAssembly.Memory({ initial: Math.ceil((reserved + this.end + spare) / WASM_PAGE_SIZE) });
    } catch {
      return undefined;
    }
    this.start = reserved;
    this.releaseAll();
    this.adopt(this.wasm.buffer);
    return this.wasm;
  }

  private besideNeighbours(number: number): number {
    const cluster = clusterOf(number);
    let first = this.clusters.get(cluster);
    if (first === undefined) {
      if (!this.wasm || this.spare > MOST_SPARE) return this.extend(PAGE_SIZE);
      first = this.extend(CLUSTER_PAGES * PAGE_SIZE);
      this.spare += CLUSTER_PAGES * PAGE_SIZE;
      this.clusters.set(cluster, first);
    }
    this.spare -= PAGE_SIZE;
    return first + (number % CLUSTER_PAGES) * PAGE_SIZE;
  }

  private extend(size: number): number {
    const offset = this.end;
    if (offset + size > this.bytes.length) this.grow(offset + size);
    this.end += size;
    return offset;
  }

  private grow(needed: number): void {
    const { wasm, bytes } = this;
    if (needed > LARGEST_CAPACITY) throw OUT_OF_MEMORY;
    const capacity = Math.min(Math.max(needed, 2 * bytes.length), LARGEST_CAPACITY);
    try {
      wasm?.grow(Math.ceil((capacity - bytes.length) / WASM_PAGE_SIZE));
      this.adopt(wasm?.buffer ?? new ArrayBuffer(capacity));
      if (!wasm) this.bytes.set(bytes);
    } catch (error) {
      throw error instanceof RangeError ? OUT_OF_MEMORY : error;
    }
  }

  private adopt(buffer: ArrayBuffer): void {
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.onGrowth();
  }
}
