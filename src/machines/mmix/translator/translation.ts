// One compiled region, and how to run it on the machine's state.
import { COUNTER_BYTES, type Counters } from '../../../wasm/counters.ts';
import { EntryTable } from '../../../wasm/entry-table.ts';
import type { Exits } from '../../../wasm/exits.ts';
import type { Translated } from '../../../wasm/stock.ts';
import { noteJump } from '../cpu/jump-log.ts';
import { joinOcta } from '../cpu/octa.ts';
import { rA, rH, rL } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import { OPCODES } from '../instructions.ts';
import type { Plan } from './blocks.ts';
import { compile } from './compile.ts';
import {
  addCounts,
  addTally,
  BASE,
  type Exit,
  FIRST_OLDEST,
  JUMPER,
  LEFT,
  LOCALS,
  OLDEST,
  type Passage,
  PC,
  TALLY,
} from './exchange.ts';
import { QUICK_BITS, QUICK_STATUS, rounds } from './float-code.ts';
import { fingerprint, type Region } from './region.ts';
import { fieldX, fieldZ, isTranslated, type Site, setsStatus } from './site.ts';
import { openStack, reachOf } from './stack-window.ts';
import { type Paging, Unit } from './unit.ts';

export function hasQuickStatus({ registers }: State): boolean {
  return (registers.low(rA) & QUICK_BITS) === QUICK_STATUS;
}

function usesHimult({ tetra }: Site): boolean {
  const { shape } = OPCODES[tetra >>> 24];
  return (shape === 'get' && fieldZ(tetra) === rH) || (shape === 'put' && fieldX(tetra) === rH);
}

const addressesOf = ({ entries }: Plan): number[] => entries.map(({ sites }) => sites[0].address);
const tableFor = (plan: Plan): EntryTable => EntryTable.fitting(addressesOf(plan), 2);

/** The bytes that the translation of a plan needs for its table and counters, at most. */
export function roomFor(plan: Plan, profiled: boolean): number {
  const passages = plan.blocks.reduce((sum, { sites }) => sum + sites.length + 2, 0);
  return tableFor(plan).bytes + (profiled ? COUNTER_BYTES * passages : 0);
}

export interface Circumstances {
  readonly paging: Paging | undefined;
  readonly filter: ProbeFilter | undefined;
  /** Whether the code may count on rA being as it is, if that lets floating point be quick. */
  readonly trustsStatus: boolean;
  /** The start of `roomFor` bytes of zeros. */
  readonly place: number;
}

export class Translation implements Translated {
  readonly entries = new Map<number, number>();
  readonly addresses: readonly number[];
  readonly root: number;
  readonly partial: boolean;
  readonly fingerprint: string;
  /** The high tetra of its addresses. */
  readonly home: number;
  /** How often it has met what it was not made for since it was last looked at, and how often it has been looked at. */
  surprises = 0;
  reviews = 0;
  /** The instructions that it was made from, by address. */
  readonly code: ReadonlyMap<number, number>;
  /** Whether it may run only while `hasQuickStatus`. */
  readonly needsQuickStatus: boolean;
  /** Whether it is worth making again as soon as that holds. */
  awaitsQuickStatus: boolean;
  /** Absent where WebAssembly cannot be compiled. */
  private readonly main: ((node: number) => number) | undefined;
  private readonly state: State;
  private readonly exits: Exits<Exit>;
  private readonly counters: Counters<Passage>;
  private readonly filter: ProbeFilter | undefined;
  /** For `openStack`, if the code can spill or reload. */
  private readonly stackReach: number | undefined;
  private readonly G: number;
  /** By node. */
  private readonly strides: readonly number[];
  private readonly inOops: boolean;
  /** Whether it has run since the profile was last brought up to date. */
  private hasRun = false;

  constructor(state: State, region: Region, plan: Plan, { paging, filter, trustsStatus, place }: Circumstances) {
    const { memory, registers } = state;
    const sites = region.sites.filter(isTranslated);
    const table = tableFor(plan);
    this.addresses = region.sites.filter(({ kind }) => kind !== 'beyond').map(({ address }) => address);
    this.root = region.root;
    this.partial = region.partial;
    this.fingerprint = fingerprint(region);
    this.home = state.pcHi;
    this.G = region.G;
    this.strides = [...plan.blocks, ...plan.entries].map(({ stride }) => stride);
    this.inOops = paging !== undefined;
    this.state = state;
    this.code = new Map(sites.map(({ address, tetra }) => [address, tetra]));
    this.filter = filter;
    this.stackReach = reachOf(sites);
    const wantsQuickStatus =
      trustsStatus && sites.some(({ tetra }) => rounds(tetra)) && !sites.some(({ tetra }) => setsStatus(tetra));
    this.needsQuickStatus = wantsQuickStatus && hasQuickStatus(state);
    this.awaitsQuickStatus = wantsQuickStatus && !this.needsQuickStatus;
    const unit = new Unit({
      origin: joinOcta(this.home, 0),
      paging,
      G: region.G,
      ringSize: registers.ringSize,
      window: memory.window,
      isScattered: memory.isScattered,
      quickFloat: this.needsQuickStatus,
      eagerProduct: sites.some(usesHimult),
      reads: filter?.reads ?? [],
      writes: filter?.writes ?? [],
      watchedLocals: filter?.generals.filter((k) => k < region.G) ?? [],
      maySetStatus: !filter?.watchesSpecial(rA),
      mayGrow: !filter?.watchesSpecial(rL),
      counters: state.profile && place + table.bytes,
    });
    compile(unit, plan, (address) => table.lookUp(place, address));
    this.exits = unit.exits;
    this.counters = unit.counters;
    this.main = unit.module.instantiate(memory.wasm)?.(unit.main);
    if (!this.main) return;
    for (const [k, address] of addressesOf(plan).entries()) this.entries.set(address, plan.blocks.length + k);
    table.write(memory.wasm, place, this.entries);
  }

  isFor(G: number, home: number, filter: ProbeFilter | undefined): boolean {
    return G === this.G && home === this.home && filter?.signature === this.filter?.signature;
  }

  /** With less, nothing would run from this entry. */
  leastBudget(node: number): number {
    return this.strides[node];
  }

  /** Runs within `budget`, which is at most `SLICE`, from the entry for the next instruction. */
  run(node: number, budget: number): Exit {
    const { state } = this;
    const { registers, memory } = state;
    const { words } = memory;
    this.hasRun = true;
    if (this.stackReach !== undefined) openStack(state, this.stackReach, this.filter);
    words[LEFT >> 2] = budget;
    words[BASE >> 2] = 4 * registers.base;
    words[OLDEST >> 2] = 4 * registers.oldest;
    words[FIRST_OLDEST >> 2] = 4 * registers.oldest;
    words[LOCALS >> 2] = registers.L;
    words[PC >> 2] = state.pcLo;
    const exit = this.exits.taken(this.main?.(node) ?? 0);
    registers.base = words[BASE >> 2] >> 2;
    registers.moveS(words[OLDEST >> 2] - 4 * registers.oldest);
    registers.oldest = words[OLDEST >> 2] >> 2;
    registers.L = words[LOCALS >> 2];
    addTally(state, budget - words[LEFT >> 2], this.inOops, words[(TALLY >> 2) + 1], words[TALLY >> 2]);
    addCounts(state, exit.counts);
    state.pcLo = exit.reason === 'lost' ? words[PC >> 2] : exit.address;
    if (exit.reason === 'lost') noteJump(memory, words[JUMPER >> 2], state.pcLo);
    return exit;
  }

  settleProfile(): void {
    const { profile, memory } = this.state;
    if (!profile || !this.hasRun) return;
    this.hasRun = false;
    const add = ({ sites, taken }: Passage, times: number): void => {
      for (const site of sites)
        profile.add(this.home, site.address, site.tetra >>> 24, taken && site === sites.at(-1), times);
    };
    this.counters.settle(memory.wasm, add);
    this.exits.settle(add);
  }

  /** Whether memory still holds the instructions that it was made from. */
  isCurrent(): boolean {
    const { memory } = this.state;
    return [...this.code].every(([address, tetra]) => memory.tetraAt(memory.placeOfCode(0, address)) === tetra);
  }
}
