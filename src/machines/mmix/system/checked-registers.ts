// The register stack where a reload can fail. POP and UNSAVE try their pages first, so that they happen entirely or
// not at all, and a handler can simply run them again. Neither reads from more than two pages.
import { carried } from '../cpu/octa.ts';
import { LEAST_G, Registers, SAVED_SPECIALS } from '../cpu/registers.ts';
import { rS } from '../cpu/specials.ts';

export class CheckedRegisters extends Registers {
  override pop(x: number): void {
    const held = (this.base - this.oldest) >> 1;
    if (held === 0 || held <= (this.memory.words[this.base - 2] & 0xff)) {
      const top = this.reach(this.high(rS), this.low(rS), 1);
      const hole = this.memory.words[held === 0 ? top : this.base - 2] & 0xff;
      this.reach(this.high(rS), this.low(rS), hole + 1 - held);
    }
    super.pop(x);
  }

  override unsave(hi: number, lo: number): void {
    const packed = this.reach(hi, lo & -8, 0);
    const G = Math.max(this.memory.words[packed + 1] >>> 24, LEAST_G);
    const toCount = SAVED_SPECIALS.length + 256 - G + 1;
    const count = this.reach(hi, lo & -8, toCount);
    this.reach(hi, lo & -8, toCount + (this.memory.words[count] & 0xff));
    super.unsave(hi, lo);
  }

  /** The slot of the octa that lies so many octas below an address. @throws Refusal if it cannot be read. */
  private reach(hi: number, lo: number, octas: number): number {
    return this.memory.placeToRead(carried(hi, lo, -8 * octas), (lo - 8 * octas) | 0) >> 2;
  }
}
