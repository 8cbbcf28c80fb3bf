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

/** Copies one stretch of memory again and again. Its length is a multiple of 4096 bytes and may change. */
export class PageCopier {
  private last: readonly Int32Array[] = [];

  capture(buffer: ArrayBufferLike, offset: number, length: number): readonly Int32Array[] {
    const words = new Int32Array(buffer, offset, length / 4);
    this.last = Array.from({ length: words.length / PAGE_WORDS }, (_, index) => {
      const start = index * PAGE_WORDS;
      const known = this.last[index] ?? ZERO_PAGE;
      return samePage(known, words, start) ? known : words.slice(start, start + PAGE_WORDS);
    });
    return this.last;
  }

  restore(pages: readonly Int32Array[], buffer: ArrayBufferLike, offset: number): void {
    const words = new Int32Array(buffer, offset, pages.length * PAGE_WORDS);
    for (let index = 0; index < pages.length; index++) words.set(pages[index], index * PAGE_WORDS);
    this.last = pages;
  }
}
