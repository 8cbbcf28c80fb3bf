// The calls under way. The stack alone cannot tell them, since a return address looks like any other number and
// frame pointers are optional, so the machine notes each call until the stack pointer has passed its return address.
import { PageCopier } from '../../../../core/page-copies.ts';
import { PAGE_SIZE, roundUpToPage } from './pages.ts';

/** Where the return address is, the call, the subroutine, and the return address. */
export const FRAME_WORDS = 4;
/** Enough for calls that fill the stack with nothing but return addresses. */
export const MAX_WORDS = FRAME_WORDS << 21;

export interface Call {
  /** Where its return address was pushed. */
  readonly slot: number;
  readonly address: number;
  readonly entry: number;
  readonly returnAddress: number;
}

export interface CallsSnapshot {
  readonly used: number;
  readonly pages: readonly Int32Array[];
}

export class Calls {
  /** The slots of the frames go strictly down. Translated code keeps to that, and changes these two. */
  words: Uint32Array = new Uint32Array(PAGE_SIZE / 4);
  used = 0;
  private readonly copier = new PageCopier();

  /** Notes a call whose return address is at `slot`. */
  enter(slot: number, address: number, entry: number, returnAddress: number): void {
    this.leave(slot);
    const at = this.used;
    if (at === this.words.length && !this.grow()) return;
    const { words } = this;
    words[at] = slot;
    words[at + 1] = address;
    words[at + 2] = entry;
    words[at + 3] = returnAddress;
    this.used = at + FRAME_WORDS;
  }

  /** Ends the calls whose return addresses are at `slot` or below. */
  leave(slot: number): void {
    let { used } = this;
    while (used > 0 && this.words[used - FRAME_WORDS] <= slot >>> 0) used -= FRAME_WORDS;
    this.used = used;
  }

  /** For when the processor moves to another stack. */
  clear(): void {
    this.used = 0;
  }

  /** Innermost first, given the address of the top of the stack. */
  list(top: number, most: number = Number.POSITIVE_INFINITY): Call[] {
    const calls: Call[] = [];
    for (let at = this.used - FRAME_WORDS; at >= 0 && calls.length < most; at -= FRAME_WORDS) {
      const { words } = this;
      if (words[at] >= top)
        calls.push({ slot: words[at], address: words[at + 1], entry: words[at + 2], returnAddress: words[at + 3] });
    }
    return calls;
  }

  snapshot(): CallsSnapshot {
    const { words, used } = this;
    const size = roundUpToPage(4 * used);
    words.fill(0, used, size / 4);
    return { used, pages: this.copier.capture(words.buffer, words.byteOffset, size) };
  }

  restore({ used, pages }: CallsSnapshot): void {
    this.used = used;
    this.copier.restore(pages, this.words.buffer, this.words.byteOffset);
  }

  private grow(): boolean {
    if (this.words.length >= MAX_WORDS) return false;
    const larger = new Uint32Array(2 * this.words.length);
    larger.set(this.words);
    this.words = larger;
    return true;
  }
}
