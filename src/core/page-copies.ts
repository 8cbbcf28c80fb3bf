// Snapshots of a machine's memory. A page that is as it was in the last copy is shared with that copy. Finding out by
// comparison leaves the interpreter and translated code with nothing to record.

const PAGE_WORDS = 1024;
const PAGE_BYTES = 4 * PAGE_WORDS;
const ZERO_PAGE = new Int32Array(PAGE_WORDS);

const wordsOf = (buffer: ArrayBufferLike): Int32Array => new Int32Array(buffer, 0, Math.floor(buffer.byteLength / 4));
const offsetsFrom = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index * PAGE_BYTES);

function samePage(page: Int32Array, words: Int32Array, start: number): boolean {
  for (let i = 0; i < PAGE_WORDS; i += 2) {
    if (((page[i] ^ words[start + i]) | (page[i + 1] ^ words[start + i + 1])) !== 0) return false;
  }
  return true;
}

/** A page of some copies, and how many of them are still wanted. */
interface Loan {
  holders: number;
  /** Where it goes when none is. */
  readonly spares: Int32Array[];
}

const loans = new WeakMap<ArrayBufferView, Loan>();

function hold(pages: readonly ArrayBufferView[]): void {
  for (const page of pages) {
    const loan = loans.get(page);
    if (loan) loan.holders++;
  }
}

/**
 * Says that a snapshot with these pages will not be used again, so that later ones can take over the pages that no
 * other shares. Filling a used page is several times quicker than making one. It is safe never to call this.
 */
export function releasePages(pages: readonly ArrayBufferView[]): void {
  for (const page of pages) {
    const loan = loans.get(page);
    if (loan && --loan.holders === 0) loan.spares.push(page as Int32Array);
  }
}

/** Copies one stretch of memory again and again. Its length is a multiple of 4096 bytes and may change. */
export class PageCopier {
  private last: readonly Int32Array[] = [];
  private readonly spares: Int32Array[] = [];

  /** Each copy belongs to one snapshot. */
  capture(buffer: ArrayBufferLike, offset: number, length: number): readonly Int32Array[] {
    return this.gather(buffer, offsetsFrom(offset, length / PAGE_BYTES));
  }

  /** The same for pages that lie anywhere. */
  gather(buffer: ArrayBufferLike, offsets: readonly number[]): readonly Int32Array[] {
    const words = wordsOf(buffer);
    const pages = offsets.map((offset, index) => {
      const start = offset / 4;
      const known = this.last[index] ?? ZERO_PAGE;
      return samePage(known, words, start) ? known : this.copyOf(words.subarray(start, start + PAGE_WORDS));
    });
    hold(pages);
    this.remember(pages);
    return pages;
  }

  restore(pages: readonly Int32Array[], buffer: ArrayBufferLike, offset: number): void {
    this.scatter(pages, buffer, offsetsFrom(offset, pages.length));
  }

  scatter(pages: readonly Int32Array[], buffer: ArrayBufferLike, offsets: readonly number[]): void {
    const words = wordsOf(buffer);
    for (let index = 0; index < pages.length; index++) words.set(pages[index], offsets[index] / 4);
    this.remember(pages);
  }

  private remember(pages: readonly Int32Array[]): void {
    if (pages === this.last) return;
    hold(pages);
    releasePages(this.last);
    this.last = pages;
  }

  private copyOf(contents: Int32Array): Int32Array {
    const spare = this.spares.pop();
    spare?.set(contents);
    const page = spare ?? contents.slice();
    if (!spare) loans.set(page, { holders: 0, spares: this.spares });
    return page;
  }
}
