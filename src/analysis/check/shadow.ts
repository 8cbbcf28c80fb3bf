// A byte of marks for every address, kept only for the pages that have any.
import type { AddressRange } from '../../core/machine.ts';

export const ALL_PARTS = 0xff;

const PAGE_BITS = 12n;
const PAGE_SIZE = 1 << Number(PAGE_BITS);
const OFFSET_MASK = BigInt(PAGE_SIZE - 1);

export class Shadow {
  private readonly pages = new Map<bigint, Uint8Array>();

  /** The marks that any address in the range has. */
  union({ address, size }: AddressRange): number {
    let marks = 0;
    let at = Number(address & OFFSET_MASK);
    for (let number = address >> PAGE_BITS, left = size; left > 0; number++, at = 0) {
      const page = this.pages.get(number);
      const end = Math.min(at + left, PAGE_SIZE);
      left -= end - at;
      if (page) for (; at < end; at++) marks |= page[at];
    }
    return marks;
  }

  /** Whether any address from `first` to `last` has a mark, however far apart they are. */
  anyBetween(first: bigint, last: bigint): boolean {
    for (const [number, page] of this.pages) {
      const [from, to] = [first, last].map((address) => Number(address - (number << PAGE_BITS)));
      if (to >= 0 && page.subarray(Math.max(from, 0), to + 1).some((marks) => marks !== 0)) return true;
    }
    return false;
  }

  add(range: AddressRange, marks: number): void {
    this.change(range, ALL_PARTS, marks);
  }

  set(range: AddressRange, marks: number): void {
    this.change(range, 0, marks);
  }

  private change({ address, size }: AddressRange, kept: number, marks: number): void {
    let at = Number(address & OFFSET_MASK);
    for (let number = address >> PAGE_BITS, left = size; left > 0; number++, at = 0) {
      let page = this.pages.get(number);
      if (!page && marks !== 0) {
        page = new Uint8Array(PAGE_SIZE);
        this.pages.set(number, page);
      }
      const end = Math.min(at + left, PAGE_SIZE);
      left -= end - at;
      if (page) for (; at < end; at++) page[at] = (page[at] & kept) | marks;
    }
  }
}
