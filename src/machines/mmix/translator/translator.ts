// Keeps a machine's translations: finds the one to run, drops those whose code is rewritten, and makes one anew when
// it keeps running into something that it was not made for. Each is made for one value of rG and one set of probes.
import { CODE_MARKS, CODE_TABLE_SIZE, TRANSLATOR_AREA, TRANSLATOR_AREA_SIZE } from '../cpu/layout.ts';
import { NOT_RESUMING, type State } from '../cpu/state.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import { planBlocks } from './blocks.ts';
import { SLICE } from './exchange.ts';
import { findRegion, fingerprint } from './region.ts';
import { CODE_LIMIT } from './site.ts';
import { hasQuickStatus, roomFor, Translation } from './translation.ts';

const MOST_TRANSLATIONS = 256;
/** A translation is looked at again after this many surprises for each of its instructions, doubling each time. */
const PATIENCE = 40;
const MOST_DOUBLINGS = 8;
/** Code that is left for this often, and once more for each translation there is, gets a translation too. */
const KNOCKS = 32;
/** An instruction that is rewritten n times, for n of 2 or more, stays untranslated for 2^n times this many steps. */
const QUARANTINE = 2 ** 20;
/** After the probes change, this many translations that were in use are made again without waiting. */
const FREE_TRANSLATIONS = 16;
/** No translation is made for the sake of a shorter run. */
const WORTHWHILE_BUDGET = 10_000;

export interface Held {
  readonly translation: Translation;
  /** Tells the value of rG and the probes that it is for. */
  readonly setting: string;
  readonly root: number;
  readonly partial: boolean;
  /** All that its region takes in, translated or not. */
  readonly addresses: readonly number[];
  readonly fingerprint: string;
  surprises: number;
  reviews: number;
}

export class Translator {
  protected readonly state: State;
  private filter: ProbeFilter | undefined;
  protected held: Held[] = [];
  private free = TRANSLATOR_AREA;

  /** These three are for the present setting, and are drawn up again when `G` is not rG. */
  private G = 0;
  private readonly entries = new Map<number, { readonly held: Held; readonly node: number }>();
  private readonly covered = new Map<number, Held>();

  /** For each address that has been an entry in any setting, the root of its region. */
  private readonly hot = new Map<number, number>();
  private credit = 0;
  /** How often a partial region has been left for each address that has no entry. */
  private readonly knocks = new Map<number, number>();
  private readonly floors = new Map<number, number>();
  private readonly rewrites = new Map<number, { readonly count: number; readonly at: number }>();
  private trustsStatus = true;

  constructor(state: State, filter: ProbeFilter | undefined) {
    this.state = state;
    this.filter = filter;
    state.memory.onCodeWrite = (address) => this.noteRewrite(address);
  }

  setFilter(filter: ProbeFilter | undefined): void {
    this.filter = filter;
    this.G = 0;
    this.credit = FREE_TRANSLATIONS;
    this.knocks.clear();
  }

  /** To be called after memory has been replaced. */
  verify(): void {
    this.drop(({ translation }) => !translation.isCurrent());
    this.credit = FREE_TRANSLATIONS;
  }

  settleProfile(): void {
    for (const { translation } of this.held) translation.settleProfile();
  }

  /** As `Engines.enter`. */
  enter(budget: number): number {
    const { state } = this;
    if (!this.canStart()) return 0;
    const start = state.instructions;
    for (let done = 0; ; ) {
      const entry = this.entries.get(state.pcLo) ?? this.revive(budget - done);
      if (!entry) return done;
      const { held, node } = entry;
      if (held.translation.needsQuickStatus && !hasQuickStatus(state)) {
        this.trustsStatus = false;
        this.surprise(held);
        return done;
      }
      const { reason } = held.translation.run(node, Math.min(budget - done, SLICE));
      const before = done;
      done = state.instructions - start;
      if (reason === 'few-locals') this.noteFloor();
      if (held.partial && (reason === 'lost' || reason === 'onward')) this.knock();
      else if (reason === 'few-locals' || reason === 'lost' || reason === 'surprise') this.surprise(held);
      if (done === before || reason === 'foreign' || reason === 'surprise') return done;
    }
  }

  /** As `Engines.translate`. */
  translate(): number {
    if (!this.canStart()) return 0;
    const held = this.covered.get(this.state.pcLo);
    if (!held) return this.makeHere();
    return held.surprises > 0 ? this.review(held) : 0;
  }

  private get setting(): string {
    return `${this.state.registers.G} ${this.filter?.signature}`;
  }

  private canStart(): boolean {
    const { state } = this;
    if (state.registers.G !== this.G) this.drawUp();
    return state.pcHi === 0 && state.ropcode === NOT_RESUMING;
  }

  /** Whether a translation is of the code that its addresses now lead to. */
  protected applies(_held: Held): boolean {
    return true;
  }

  protected drawUp(): void {
    const { setting } = this;
    this.G = this.state.registers.G;
    this.entries.clear();
    this.covered.clear();
    for (const held of this.held) if (held.setting === setting && this.applies(held)) this.list(held);
  }

  private list(held: Held): void {
    for (const [address, node] of held.translation.entries) this.entries.set(address, { held, node });
    for (const address of held.addresses) this.covered.set(address, held);
  }

  /** Makes an entry here again if there was one in another setting. */
  private revive(budget: number): { readonly held: Held; readonly node: number } | undefined {
    const { pcLo } = this.state;
    const wanted = this.credit > 0 && budget >= WORTHWHILE_BUDGET && !this.covered.has(pcLo);
    const root = wanted ? this.hot.get(pcLo) : undefined;
    if (root === undefined) return undefined;
    this.credit--;
    this.make(root);
    return this.entries.get(pcLo);
  }

  private knock(): void {
    const { pcLo } = this.state;
    if (this.entries.has(pcLo)) return;
    const knocks = (this.knocks.get(pcLo) ?? 0) + 1;
    const due = knocks >= KNOCKS + this.held.length;
    // If no entry comes of it, the next try is a long way off.
    this.knocks.set(pcLo, due ? -PATIENCE * KNOCKS * KNOCKS : knocks);
    if (due) this.makeHere();
  }

  private makeHere(): number {
    const { pcLo } = this.state;
    if (pcLo % 4 !== 0 || pcLo >>> 0 >= CODE_LIMIT) return 0;
    this.noteFloor();
    return this.make(pcLo);
  }

  private noteFloor(): void {
    const { pcLo, registers } = this.state;
    this.floors.set(pcLo, Math.min(this.floors.get(pcLo) ?? registers.L, registers.L));
  }

  private surprise(held: Held): void {
    const patience = PATIENCE * held.translation.code.size * 2 ** Math.min(held.reviews, MOST_DOUBLINGS);
    if (++held.surprises > patience) this.review(held);
  }

  private review(held: Held): number {
    held.surprises = 0;
    held.reviews++;
    return this.make(held.root, held);
  }

  /** Returns how many instructions it translated: none if the result would be no different from `old`. */
  private make(root: number, old?: Held): number {
    const { state, filter, floors, trustsStatus } = this;
    const region = findRegion(state, {
      root,
      floors,
      isTaken: (address) => (this.covered.get(address) ?? old) !== old,
      isRoot: (address) => {
        const other = this.entries.get(address)?.held;
        return other !== old && other?.root === address && other.partial;
      },
      isVolatile: (address) => this.isVolatile(address),
      isProbed: (address, tetra) => filter?.concerns(address, tetra) ?? false,
    });
    const print = fingerprint(region);
    if (print === old?.fingerprint && (trustsStatus || !old.translation.needsQuickStatus)) return 0;
    const plan = planBlocks(region, root);
    if (plan.entries.every(({ sites }) => !old && this.entries.has(sites[0].address))) return 0;

    const room = roomFor(plan, state.profile !== undefined);
    const full = this.held.length >= MOST_TRANSLATIONS || this.free + room > TRANSLATOR_AREA + TRANSLATOR_AREA_SIZE;
    this.drop((held) => full || held === old);
    if (this.held.length === 0) this.free = TRANSLATOR_AREA;
    state.memory.bytes.fill(0, this.free, this.free + room);
    const translation = new Translation(state, region, plan, { filter, trustsStatus, place: this.free });
    this.free += room;

    const held = {
      translation,
      setting: this.setting,
      root,
      partial: region.partial,
      addresses: region.sites.filter(({ kind }) => kind !== 'beyond').map(({ address }) => address),
      fingerprint: print,
      surprises: 0,
      reviews: old?.reviews ?? 0,
    };
    this.held.push(held);
    this.list(held);
    this.mark(held, 1);
    for (const address of translation.entries.keys()) this.hot.set(address, root);
    return translation.code.size;
  }

  protected mark({ translation }: Held, value: number): void {
    const { bytes } = this.state.memory;
    for (const address of translation.code.keys()) bytes[CODE_MARKS + ((address >> 2) % CODE_TABLE_SIZE)] = value;
  }

  protected drop(isStale: (held: Held) => boolean): void {
    const stale = this.held.filter(isStale);
    if (stale.length === 0) return;
    this.held = this.held.filter((held) => !stale.includes(held));
    for (const held of stale) {
      held.translation.settleProfile();
      this.mark(held, 0);
    }
    for (const held of this.held) this.mark(held, 1);
    this.drawUp();
  }

  protected noteRewrite(address: number, holds = ({ translation }: Held) => translation.code.has(address)): void {
    if (!this.held.some(holds)) return;
    this.rewrites.set(address, { count: (this.rewrites.get(address)?.count ?? 0) + 1, at: this.state.instructions });
    this.drop(holds);
  }

  private isVolatile(address: number): boolean {
    const { count = 0, at = 0 } = this.rewrites.get(address) ?? {};
    return count >= 2 && Math.abs(this.state.instructions - at) < QUARANTINE * 2 ** count;
  }
}
