// The register stack where a reload can fail. POP and UNSAVE try their pages first, so that they happen entirely or
// not at all, and a handler can simply run them again. Neither reads from more than two pages.
import { highTetra, lowTetra } from '../cpu/octa.ts';
import { LEAST_G, Registers, SAVED_SPECIALS } from '../cpu/registers.ts';

export class CheckedRegisters extends Registers {
  override pop(x: number): void {
    const held = (this.base - this.oldest) >> 1;
    if (held === 0 || held <= (this.memory.words[this.base - 2] & 0xff)) {
      const top = this.reach(this.rS, 1);
      const hole = this.memory.words[held === 0 ? top : this.base - 2] & 0xff;
      this.reach(this.rS, hole + 1 - held);
    }
    super.pop(x);
  }

  override unsave(top: bigint): void {
    const packed = this.reach(top & ~7n, 0);
    const G = Math.max(this.memory.words[packed + 1] >>> 24, LEAST_G);
    const toCount = SAVED_SPECIALS.length + 256 - G + 1;
    const count = this.reach(top & ~7n, toCount);
    this.reach(top & ~7n, toCount + (this.memory.words[count] & 0xff));
    super.unsave(top);
  }

  /** The slot of the octa that lies so many octas below an address. @throws Refusal if it cannot be read. */
  private reach(address: bigint, octas: number): number {
    const below = address - BigInt(8 * octas);
    return this.memory.placeToRead(highTetra(below), lowTetra(below)) >> 2;
  }
}
