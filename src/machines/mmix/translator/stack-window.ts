// The stretch of the register stack in memory that translated code may spill to and reload from: the page of rS, and
// those around it that happen to lie next to it in the host's memory too. Beyond that the interpreter takes over.
import { Habit, ZERO_PAGE } from '../cpu/layout.ts';
import { carried } from '../cpu/octa.ts';
import { rS } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import { OLDEST_CEILING, OLDEST_FLOOR, STACK_OFFSET } from './exchange.ts';
import { isPop, type Site } from './site.ts';

/** About as many bytes as a recursion can push in one call of translated code. */
const DEEP_REACH = 0xc000;

/** How many bytes beyond the page of rS are worth opening for these instructions; nothing if they never touch it. */
export function reachOf(sites: readonly Site[]): number | undefined {
  const spilling = sites.filter(({ habits }) => habits & Habit.spills);
  if (spilling.length === 0) return undefined;
  // Code that only reloads has had its registers saved by a trap, and is not deep in a recursion.
  return spilling.every(({ tetra }) => isPop(tetra)) ? 0 : DEEP_REACH;
}

/** Tells translated code how far it may move rS. Pages that are watched, or are not ordinary memory, stay closed. */
export function openStack({ registers, memory }: State, reach: number, filter: ProbeFilter | undefined): void {
  const hi = registers.high(rS);
  const lo = registers.low(rS);
  const pageSize = 1 << memory.pageBits;
  const inPage = lo & (pageSize - 1);
  const place = memory.placeOfStack(hi, lo);
  const adjoins = (distance: number): boolean =>
    memory.placeOfStack(carried(hi, lo, distance), (lo + distance) | 0) === place + distance;
  let below = 0;
  let above = 0;
  if (place - inPage !== ZERO_PAGE && !filter?.watchesStack(hi, lo, pageSize + reach)) {
    for (below = inPage; below + pageSize <= inPage + reach && adjoins(-below - pageSize); ) below += pageSize;
    for (above = pageSize - inPage; above <= reach - inPage && adjoins(above); ) above += pageSize;
  }
  registers.loosen();
  const oldest = 4 * registers.oldest;
  memory.words[OLDEST_FLOOR >> 2] = Math.max(oldest - below, 4 * registers.lowest);
  memory.words[OLDEST_CEILING >> 2] = Math.min(oldest + above, 4 * registers.highest);
  memory.words[STACK_OFFSET >> 2] = place - oldest;
}
