// Works out, for each instruction of a region, how many registers are sure to be local. Where control comes in from
// outside, the bound is a guess, and the entry tests it.
import { rL } from '../cpu/specials.ts';
import { OPCODES } from '../instructions.ts';
import { fieldX, fieldZ, isPop, isPush, type Site } from './site.ts';

const FORGETFUL = ['POP', 'SAVE', 'UNSAVE'];

/** A lower bound on rL after an instruction, given one before it. */
export function leastAfter(tetra: number, least: number, G: number): number {
  const { mnemonic, x: role, immediate } = OPCODES[tetra >>> 24];
  const x = fieldX(tetra);
  if (isPush(tetra)) return x < G ? Math.max(least - x - 1, 0) : 0;
  if (FORGETFUL.includes(mnemonic)) return 0;
  if (mnemonic === 'PUT' && x === rL) return immediate ? Math.min(least, fieldZ(tetra)) : 0;
  return (role === 'writes' || role === 'updates') && x < G ? Math.max(least, x + 1) : least;
}

/** Lowers each site's `least`, which starts above any true value, from the `floors` that are known by address. */
export function boundLocals(
  sites: readonly Site[],
  floors: ReadonlyMap<number, number>,
  G: number,
  tetraAt: (address: number) => number,
): void {
  const work: Site[] = [];
  const lower = (site: Site | undefined, least: number | undefined): void => {
    if (!site || least === undefined || least >= site.least) return;
    site.least = least;
    work.push(site);
  };
  const pushedBy = (call: number): number => (isPush(call) && fieldX(call) < G ? fieldX(call) : 0);
  const settle = (): void => {
    for (let site = work.pop(); site; site = work.pop()) {
      const { tetra, least, address, caller } = site;
      const returned = (call: number): number => Math.min(pushedBy(call) + Math.min(fieldX(tetra), least + 1), G);
      const after = leastAfter(tetra, least, G);
      lower(site.next, after);
      lower(site.target, caller && isPop(tetra) ? returned(caller.tetra) : after);
      for (const next of site.resumptions) {
        if (isPop(tetra)) lower(next, returned(tetraAt(next.address - 4)));
        else if (!isPush(tetra) || next.address !== address + 4) lower(next, after);
      }
    }
  };

  for (const site of sites) if (!site.caller) lower(site, floors.get(site.address));
  settle();
  // What no known POP leads to keeps at least the registers that its call pushed.
  for (const site of sites) {
    if (site.least > G && !site.caller && isPush(tetraAt(site.address - 4)))
      lower(site, pushedBy(tetraAt(site.address - 4)));
    settle();
  }
  // Nothing is known where nothing leads, as at a kernel's handlers.
  for (const site of sites) {
    if (site.least > G) lower(site, 0);
    settle();
  }
}
