// How often each cell was executed, how often it jumped, and the time it took.
import type { ProfileEntry } from '../../../core/machine.ts';
import { MEMORY_SIZE } from '../model.ts';

export class Profile {
  private readonly totals = new Float64Array(3 * 2 * MEMORY_SIZE);

  add(address: number, count: number, taken: number, time: number): void {
    const at = 3 * (address + MEMORY_SIZE);
    this.totals[at] += count;
    this.totals[at + 1] += taken;
    this.totals[at + 2] += time;
  }

  entries(): ProfileEntry[] {
    const entries: ProfileEntry[] = [];
    for (let at = 0; at < this.totals.length; at += 3) {
      const [count, taken, u] = this.totals.subarray(at, at + 3);
      if (count > 0) entries.push({ address: BigInt(at / 3 - MEMORY_SIZE), count, taken, cost: { u } });
    }
    return entries;
  }
}
