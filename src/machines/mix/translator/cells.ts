// The cells that a block has already read or written, whose words are still in variables. MIX has one accumulator, so
// its programs keep storing a value only to fetch it again.
import type { WordValue } from './values.ts';

/** An address that is a constant plus an index register, or plus nothing if `index` is 0. */
export interface Sum {
  readonly base: number;
  readonly index: number;
}

export class KnownCells {
  private known: (Sum & { readonly value: WordValue })[] = [];

  find(sum: Sum | undefined): WordValue | undefined {
    return sum && this.known.findLast(({ base, index }) => base === sum.base && index === sum.index)?.value;
  }

  /** The value must last until the end of the block. */
  note(sum: Sum | undefined, value: WordValue): void {
    if (sum) this.known.push({ base: sum.base, index: sum.index, value });
  }

  /** Forgets all that a store may change. Without an address, that is all. */
  overwrite(sum?: Sum): void {
    this.known = this.known.filter(({ base, index }) => index === sum?.index && base !== sum.base);
  }

  /** Forgets those that were found through an index register which has now changed. */
  reindex(register: number): void {
    this.known = this.known.filter(({ index }) => index !== register);
  }
}
