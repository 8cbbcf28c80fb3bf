// Chooses the code for one translation: all that can be reached from a hot address, by the jumps that it spells out
// and the computed ones that the interpreter has seen. A short subroutine without loops is copied into each caller.
// A program that is too large for one region is divided between subroutines.
import { Frontier } from '../../../wasm/frontier.ts';
import { seenJumps } from '../cpu/jump-log.ts';
import { Habit, habitsOf } from '../cpu/layout.ts';
import type { State } from '../cpu/state.ts';
import { RESUME } from '../cpu/trips.ts';
import { boundLocals } from './locals.ts';
import { CODE_LIMIT, fieldX, isPop, isPush, isTranslated, kindOf, type Site, targetOf } from './site.ts';

/** No further subroutine joins a region that has this many sites. */
const FULL = 800;
/** Beyond this, even a subroutine is cut. V8 takes ever more time and memory for each instruction of a longer function. */
const MOST_SITES = 1000;
/** The longest subroutine to copy, with the copies of those that it calls. */
const LONGEST_COPY = 32;

export interface Region {
  /** By address, but that the copy of a subroutine follows its call. */
  readonly sites: readonly Site[];
  /** Where control is expected to come back from outside, or by a computed jump. */
  readonly entered: readonly Site[];
  /** Whether something that can be reached was left out. */
  readonly partial: boolean;
  readonly G: number;
  readonly root: number;
}

/** The only instructions that a region may have, and those that it takes in even if nothing leads there. */
export interface Scope {
  has(address: number): boolean;
  readonly seeds: readonly number[];
}

/** What a region is to be made from, besides memory. */
export interface Brief {
  readonly root: number;
  /** For the root and other addresses: the least rL with which they have been met. */
  readonly floors: ReadonlyMap<number, number>;
  readonly scope: Scope | undefined;
  /** Whether any POP may find its caller's registers in memory, as it does after an interrupt. */
  readonly reloads: boolean;
  isVolatile(address: number): boolean;
  /** Whether another region holds the address. */
  isTaken(address: number): boolean;
  /** Whether another partial region was made from the address. */
  isRoot(address: number): boolean;
  isProbed(address: number, tetra: number): boolean;
}

const byAddress = (sites: ReadonlyMap<number, Site>): Site[] =>
  [...sites.values()].sort((a, b) => a.address - b.address);

class RegionFinder {
  private readonly state: State;
  private readonly brief: Brief;
  private readonly jumps: ReadonlyMap<number, readonly number[]>;
  private readonly sites = new Map<number, Site>();
  /** For a call, the copy of its subroutine. */
  private readonly copies = new Map<Site, Map<number, Site>>();
  private readonly frontier = new Frontier<Site>();

  constructor(state: State, brief: Brief) {
    this.state = state;
    this.brief = brief;
    this.jumps = seenJumps(state.memory, CODE_LIMIT);
  }

  find(): Region {
    const { G } = this.state.registers;
    const root = this.siteAt(this.brief.root);
    for (const address of this.brief.scope?.seeds ?? []) {
      if (address % 4 === 0 && address >>> 0 < CODE_LIMIT) this.frontier.far(this.outline(address));
    }
    this.frontier.explore((site, isFar) => this.admit(site, isFar));
    const withCopies = (site: Site): Site[] => [
      site,
      ...byAddress(this.copies.get(site) ?? new Map()).flatMap(withCopies),
    ];
    const sites = byAddress(this.sites).flatMap(withCopies);
    boundLocals(sites, this.brief.floors, G, (address) => this.tetraAt(address));
    const followsCopy = ({ address }: Site): boolean => {
      const before = this.sites.get(address - 4);
      return before !== undefined && this.copies.has(before);
    };
    const entered = sites.flatMap(({ tetra, resumptions }) =>
      resumptions.filter((next) => !(isPop(tetra) && followsCopy(next))),
    );
    const partial = sites.some(({ kind }) => kind === 'beyond');
    // Other regions will call these.
    const called = sites.flatMap(({ kind, target }) => (kind === 'call' && target && !target.caller ? [target] : []));
    return { sites, entered: partial ? [...entered, ...called, root] : entered, partial, G, root: root.address };
  }

  private tetraAt(address: number): number {
    const { memory } = this.state;
    return memory.tetraAt(memory.placeOfCode(this.state.pcHi, address));
  }

  private habitsAt(address: number): number {
    return this.state.memory.bytes[habitsOf(this.state.pcHi, address)];
  }

  private kindAt(address: number): Site['kind'] {
    const tetra = this.tetraAt(address);
    if (address >= CODE_LIMIT) return 'beyond';
    if (this.brief.scope?.has(address) === false) return 'cold';
    if (this.brief.isVolatile(address)) return 'volatile';
    const usesDevice = (this.habitsAt(address) & Habit.device) !== 0;
    return usesDevice || this.brief.isProbed(address, tetra) ? 'foreign' : kindOf(address, tetra, this.state.pcHi < 0);
  }

  /** The site for an address, in the region proper or in the copy for a call. A new one is `beyond`. */
  private outline(address: number, caller?: Site): Site {
    const sites = (caller && this.copies.get(caller)) ?? this.sites;
    const known = sites.get(address);
    if (known) return known;
    const { registers } = this.state;
    const tetra = this.tetraAt(address);
    const foreseen = this.brief.reloads && isPop(tetra) ? Habit.spills : 0;
    const habits = this.habitsAt(address) | foreseen;
    const site: Site = { address, tetra, kind: 'beyond', habits, caller, resumptions: [], least: registers.G + 1 };
    sites.set(address, site);
    return site;
  }

  /** A far site is in another subroutine. */
  private admit(site: Site, isFar: boolean): boolean {
    const { address, tetra, caller } = site;
    const { size } = this.frontier;
    if (address >= CODE_LIMIT || (isFar && (size >= FULL || this.brief.isTaken(address)))) return false;
    // Ending where another region begins keeps the regions of a long stretch of code from chasing each other.
    if (!caller && size > 0 && (size >= MOST_SITES || this.brief.isRoot(address))) return false;
    site.kind = caller && isPop(tetra) ? 'return' : this.kindAt(address);
    if (site.kind !== 'cold') this.follow(site);
    return true;
  }

  private siteAt(address: number, caller?: Site): Site {
    return this.frontier.near(this.outline(address, caller));
  }

  /** How many sites a copy of the subroutine that the PUSHJ at an address calls would have; Infinity if over `room`. */
  private copySize(call: number, room: number): number {
    if (fieldX(this.tetraAt(call)) >= this.state.registers.G) return Number.POSITIVE_INFINITY;
    const reached = new Set([targetOf(call, this.tetraAt(call))]);
    let size = 0;
    for (const address of reached) {
      const [tetra, kind] = [this.tetraAt(address), this.kindAt(address)];
      const jumps = kind === 'branch' || kind === 'jump';
      const returns = kind === 'computed' && isPop(tetra) && (tetra & 0xffff) === 0;
      const fits = jumps ? targetOf(address, tetra) > address : returns || kind === 'plain' || kind === 'call';
      if (!fits || ++size > room) return Number.POSITIVE_INFINITY;
      if (kind === 'call') size += this.copySize(address, room - size);
      if (jumps) reached.add(targetOf(address, tetra));
      if (kind !== 'jump' && !returns) reached.add(address + 4);
    }
    return size > room ? Number.POSITIVE_INFINITY : size;
  }

  private follow(site: Site): void {
    const { address, tetra, kind, caller } = site;
    if (caller && kind === 'return') site.target = this.siteAt(caller.address + 4, caller.caller);
    else if (kind === 'call' && (caller || this.copySize(address, LONGEST_COPY) <= LONGEST_COPY)) {
      this.copies.set(site, new Map());
      site.target = this.siteAt(targetOf(address, tetra), site);
    } else this.followPlainly(site);
  }

  private followPlainly(site: Site): void {
    const { address, tetra, caller } = site;
    const flow = kindOf(address, tetra, this.state.pcHi < 0);
    const reach = (to: number): Site =>
      isPush(tetra) || isPop(tetra) ? this.frontier.far(this.outline(to)) : this.siteAt(to, caller);
    const resumes = tetra >>> 24 === RESUME;
    const continues = flow === 'plain' || flow === 'branch' || (flow === 'foreign' && tetra !== 0 && !resumes);
    const next = continues ? this.siteAt(address + 4, caller) : undefined;
    const target =
      flow === 'branch' || flow === 'jump' || flow === 'call' ? reach(targetOf(address, tetra)) : undefined;
    if (isTranslated(site)) Object.assign(site, { next, target });
    else site.resumptions.push(...[next ?? [], target ?? []].flat());
    if (isPush(tetra)) site.resumptions.push(this.siteAt(address + 4));
    const seen = flow === 'computed' || resumes ? (this.jumps.get(address) ?? []) : [];
    const byInserted = resumes ? seen.flatMap((to) => this.jumps.get(to - 4) ?? []) : [];
    site.resumptions.push(...[...seen, ...byInserted].map(reach));
  }
}

/** If all that can be reached fits, the region takes it in, whatever other regions hold. */
export function findRegion(state: State, brief: Brief): Region {
  const whole = new RegionFinder(state, { ...brief, isTaken: () => false, isRoot: () => false }).find();
  return whole.partial ? new RegionFinder(state, brief).find() : whole;
}

/** Equal for regions that would give the same code. */
export function fingerprint({ sites }: Region): string {
  return sites.map((site) => [site.address, site.kind, site.habits, site.least, site.resumptions.length]).join();
}
