// Arithmetic on profiles. A machine counts all that it runs, replays included; the debugger takes those out again.
import type { ProfileEntry } from '../core/machine.ts';

export type Profile = readonly ProfileEntry[];

/** `base`, plus what was counted between `from` and `to`. */
export function extendProfile(base: Profile, from: Profile, to: Profile): Profile {
  if (base.length === 0 && from.length === 0) return to;
  const sums = new Map(to.map((entry) => [entry.address, entry]));
  const add = (entry: ProfileEntry, sign: number): void => {
    const { address } = entry;
    const { count = 0, taken = 0, cost = {} } = sums.get(address) ?? {};
    const units = Object.entries(entry.cost).map(([unit, amount]) => [unit, (cost[unit] ?? 0) + sign * amount]);
    sums.set(address, {
      address,
      count: count + sign * entry.count,
      taken: taken + sign * entry.taken,
      cost: { ...cost, ...Object.fromEntries(units) },
    });
  };
  for (const entry of base) add(entry, 1);
  for (const entry of from) add(entry, -1);
  return [...sums.values()].filter(({ count }) => count > 0).sort((a, b) => Number(a.address - b.address));
}
