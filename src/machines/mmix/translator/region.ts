// Chooses the code for one translation: all that can be reached from some hot addresses, by the jumps that it spells
// out and the computed ones that the interpreter has seen. Also works out how many registers are sure to be local.

import { takesRoundingMode } from '../cpu/float.ts';
import { CODE_TABLE_SIZE, HABITS, JUMP_COUNT, JUMPS } from '../cpu/layout.ts';
import { rA, rC, rG, rI, rL, rU, rV } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import { OPCODES, relativeDistance } from '../instructions.ts';

/** Translated code lies below this address. */
export const CODE_LIMIT = 2 ** 30;
const MOST_SITES = 1200;

/** One instruction of a region. */
export interface Site {
  readonly address: number;
  readonly tetra: number;
  /**
   * `call` is PUSHJ; `computed` is GO, PUSHGO or POP. The last three leave the region: `foreign` is for the
   * interpreter, `volatile` too for as long as it keeps being rewritten, and `beyond` did not fit.
   */
  readonly kind: 'plain' | 'branch' | 'jump' | 'call' | 'computed' | 'foreign' | 'volatile' | 'beyond';
  readonly habits: number;
  /** Where control goes without leaving translated code or looking anything up. */
  next?: Site;
  target?: Site;
  /** Where it is expected to come back by way of an entry. */
  readonly resumptions: Site[];
  /** rL is at least this before the instruction. */
  least: number;
}

export interface Region {
  /** By address. */
  readonly sites: readonly Site[];
  readonly G: number;
}

/** What a region is to be made from, besides memory. */
export interface Brief {
  readonly roots: readonly number[];
  /** For the roots and other addresses: the least rL with which they have been met. */
  readonly floors: ReadonlyMap<number, number>;
  isVolatile(address: number): boolean;
  isProbed(address: number, tetra: number): boolean;
}

export const fieldX = (tetra: number): number => (tetra >> 16) & 0xff;
export const fieldY = (tetra: number): number => (tetra >> 8) & 0xff;
export const fieldZ = (tetra: number): number => tetra & 0xff;

export function isTranslated({ kind }: Site): boolean {
  return kind !== 'foreign' && kind !== 'volatile' && kind !== 'beyond';
}

const INTERPRETED = ['TRAP', 'TRIP', 'RESUME', 'SAVE', 'UNSAVE', 'LDVTS', 'CSWAP', 'FREM', 'FCMPE', 'FUNE', 'FEQLE'];

/** Whether the instruction is rare, or certain to be refused. */
function isForeign(tetra: number): boolean {
  const { mnemonic, code } = OPCODES[tetra >>> 24];
  const [x, y, z] = [fieldX(tetra), fieldY(tetra), fieldZ(tetra)];
  if (mnemonic === 'GET') return y !== 0 || z >= 32 || z === rI || z === rU;
  if (mnemonic === 'PUT') return y !== 0 || x >= 32 || (x >= rC && x <= rV) || x === rG;
  if (mnemonic === 'SYNC') return (tetra & 0xffffff) > 3;
  return INTERPRETED.includes(mnemonic) || (code < 0x18 && takesRoundingMode(code) && y > 4);
}

function kindOf(address: number, tetra: number): Site['kind'] {
  const { mnemonic, shape } = OPCODES[tetra >>> 24];
  if (isForeign(tetra)) return 'foreign';
  if (shape === 'pop' || shape === 'pushgo' || mnemonic === 'GO') return 'computed';
  if (shape !== 'branch' && shape !== 'jump' && shape !== 'pushj') return 'plain';
  const target = address + 4 * relativeDistance(tetra);
  if (target < 0 || target >= CODE_LIMIT) return 'foreign';
  return mnemonic === 'GETA' ? 'plain' : shape === 'pushj' ? 'call' : shape;
}

export function isPush(tetra: number): boolean {
  const { shape } = OPCODES[tetra >>> 24];
  return shape === 'pushj' || shape === 'pushgo';
}

export function setsStatus(tetra: number): boolean {
  return OPCODES[tetra >>> 24].shape === 'put' && fieldX(tetra) === rA;
}

/** A lower bound on rL after an instruction, given one before it. */
export function leastAfter(tetra: number, least: number, G: number): number {
  const { shape, x: role, immediate } = OPCODES[tetra >>> 24];
  const x = fieldX(tetra);
  if (isPush(tetra)) return x < G ? Math.max(least - x - 1, 0) : 0;
  if (shape === 'pop' || shape === 'save' || shape === 'unsave' || tetra >>> 24 === 0xf9) return 0;
  if (shape === 'put' && x === rL) return immediate ? Math.min(least, fieldZ(tetra)) : 0;
  return (role === 'writes' || role === 'updates') && x < G ? Math.max(least, x + 1) : least;
}

/** For each address, where its instruction has been seen to go. */
function seenJumps({ memory: { words } }: State): Map<number, number[]> {
  const jumps = new Map<number, number[]>();
  for (let at = JUMPS >> 2; at < (JUMPS >> 2) + 2 * JUMP_COUNT; at += 2) {
    const to = words[at + 1];
    if (to <= 0 || to >= CODE_LIMIT || to % 4 !== 0) continue;
    jumps.set(words[at], [...(jumps.get(words[at]) ?? []), to]);
  }
  return jumps;
}

function boundLocals(sites: readonly Site[], { floors }: Brief, G: number, tetraAt: (address: number) => number): void {
  const work: Site[] = [];
  const lower = (site: Site | undefined, least: number): void => {
    if (!site || least >= site.least) return;
    site.least = least;
    work.push(site);
  };
  for (const site of sites) lower(site, Math.min(floors.get(site.address) ?? site.least, site.least));
  for (let site = work.pop(); site; site = work.pop()) {
    const least = leastAfter(site.tetra, site.least, G);
    lower(site.next, least);
    lower(site.target, least);
    for (const next of site.resumptions) {
      // A return leaves local at least the registers that its call pushed.
      const call = tetraAt(next.address - 4);
      const returns =
        OPCODES[site.tetra >>> 24].shape === 'pop' || (isPush(site.tetra) && next.address === site.address + 4);
      lower(next, !returns ? least : isPush(call) && fieldX(call) < G ? fieldX(call) : 0);
    }
  }
}

export function findRegion(state: State, brief: Brief): Region {
  const { memory } = state;
  const { G } = state.registers;
  const jumps = seenJumps(state);
  const tetraAt = (address: number): number => memory.tetraAt(memory.peek(0, address));
  const sites = new Map<number, Site>();
  const siteAt = (address: number): Site => {
    const known = sites.get(address);
    if (known) return known;
    const tetra = tetraAt(address);
    let kind = brief.isProbed(address, tetra) ? 'foreign' : kindOf(address, tetra);
    if (brief.isVolatile(address)) kind = 'volatile';
    if (sites.size >= MOST_SITES || address >= CODE_LIMIT) kind = 'beyond';
    const habits = memory.bytes[HABITS + ((address >>> 2) % CODE_TABLE_SIZE)];
    const site: Site = { address, tetra, kind, habits, resumptions: [], least: G + 1 };
    sites.set(address, site);
    return site;
  };

  for (const root of brief.roots) siteAt(root);
  // A map's iterator also visits what is added meanwhile, so this goes breadth first.
  for (const site of sites.values()) {
    if (site.kind === 'beyond') continue;
    const { address, tetra } = site;
    const flow = kindOf(address, tetra);
    const target = flow === 'branch' || flow === 'jump' || flow === 'call' ? address + 4 * relativeDistance(tetra) : -1;
    const continues = flow === 'plain' || flow === 'branch' || (flow === 'foreign' && tetra !== 0);
    const resumptions = isPush(tetra) ? [address + 4] : [];
    if (flow === 'computed') resumptions.push(...(jumps.get(address) ?? []));
    if (isTranslated(site)) {
      if (continues) site.next = siteAt(address + 4);
      if (target >= 0) site.target = siteAt(target);
    } else resumptions.push(...(continues ? [address + 4] : []), ...(target >= 0 ? [target] : []));
    site.resumptions.push(...resumptions.map(siteAt));
  }
  const ordered = [...sites.values()].sort((a, b) => a.address - b.address);
  boundLocals(ordered, brief, G, tetraAt);
  return { sites: ordered, G };
}

/** Equal for regions that would give the same code. */
export function fingerprint({ sites }: Region): string {
  return sites.map((site) => [site.address, site.kind, site.habits, site.least, site.resumptions.length]).join();
}
