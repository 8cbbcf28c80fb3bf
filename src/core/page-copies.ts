// Snapshots of a machine's memory. A page that is as it was in the last copy is shared with that copy. Finding out by
// comparison leaves the interpreter and translated code with nothing to record.

const PAGE_WORDS = 1024;
const ZERO_PAGE = new Int32Array(PAGE_WORDS);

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
    const words = new Int32Array(buffer, offset, length / 4);
    const pages = Array.from({ length: words.length / PAGE_WORDS }, (_, index) => {
      const start = index * PAGE_WORDS;
      const known = this.last[index] ?? ZERO_PAGE;
      return samePage(known, words, start) ? known : this.copyOf(words.subarray(start, start + PAGE_WORDS));
    });
    hold(pages);
    this.remember(pages);
    return pages;
  }

  restore(pages: readonly Int32Array[], buffer: ArrayBufferLike, offset: number): void {
    const words = new Int32Array(buffer, offset, pages.length * PAGE_WORDS);
    for (let index = 0; index < pages.length; index++) words.set(pages[index], index * PAGE_WORDS);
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
