// Which of a kernel's instructions have run more than a few times. Most of a kernel runs rarely or never, though all of it
// can be reached from any handler, and its handlers run partly with a user's rG and partly with their own. So the
// translator takes just what is warm for one value of rG, and takes it all at once.

const WARM = 4;
const SLOTS = 0x10000;

const slotOf = (G: number, lo: number): number => ((lo >>> 2) + 4099 * G) & (SLOTS - 1);
const keyOf = (G: number, hi: number): number => 256 * (hi & 0xffff) + G;

/** Instructions may share a count, which can only make one seem warm too soon. */
export class Warmth {
  private readonly counts = new Uint8Array(SLOTS);
  private readonly warm = new Map<number, number[]>();

  /** The interpreter is about to run the instruction at (hi, lo). */
  note(G: number, hi: number, lo: number): void {
    const slot = slotOf(G, lo);
    if (this.counts[slot] === WARM || ++this.counts[slot] < WARM) return;
    const list = this.warm.get(keyOf(G, hi)) ?? [];
    this.warm.set(keyOf(G, hi), list);
    list.push(lo);
  }

  isWarm(G: number, lo: number): boolean {
    return this.counts[slotOf(G, lo)] === WARM;
  }

  /** The low tetras of the warm instructions that have this high tetra. */
  list(G: number, hi: number): readonly number[] {
    return this.warm.get(keyOf(G, hi)) ?? [];
  }
}
