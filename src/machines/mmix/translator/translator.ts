// Keeps a machine's translations: finds the one to run, drops those whose code is rewritten, and makes one anew when
// it keeps running into something that it was not made for. Each is made for one value of rG and one set of probes,
// and for addresses with one high tetra, its home.
import { Rewrites } from '../../../wasm/rewrites.ts';
import { type Entry, Stock } from '../../../wasm/stock.ts';
import { CODE_MARKS, CODE_TABLE_SIZE, TRANSLATOR_AREA, TRANSLATOR_AREA_SIZE } from '../cpu/layout.ts';
import { NOT_RESUMING, type State } from '../cpu/state.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import { planBlocks } from './blocks.ts';
import { SLICE } from './exchange.ts';
import { findRegion, fingerprint, type Scope } from './region.ts';
import { CODE_LIMIT } from './site.ts';
import { hasQuickStatus, roomFor, Translation } from './translation.ts';
import type { Paging } from './unit.ts';

/** A translation is looked at again after this many surprises for each of its instructions, doubling each time. */
const PATIENCE = 40;
const MOST_DOUBLINGS = 8;
/** Code that is left for this often, and once more for each translation there is, gets a translation too. */
const KNOCKS = 32;

export class Translator {
  protected readonly state: State;
  private filter: ProbeFilter | undefined;
  protected readonly stock: Stock<Translation>;
  private readonly paging: Paging | undefined;
  /** What the stock has selected for: the value of rG, and the home. */
  private G = 0;
  private home = 0;
  /** How often a partial region has been left for each address that has no entry. */
  private readonly knocks = new Map<number, number>();
  private readonly floors = new Map<number, number>();
  private readonly rewrites = new Rewrites();
  private trustsStatus = true;
  /** What the translations assume of memory. */
  private isScattered = false;

  constructor(state: State, filter: ProbeFilter | undefined, paging?: Paging) {
    this.state = state;
    this.paging = paging;
    this.filter = filter;
    this.stock = new Stock({
      memory: state.memory.wasm,
      area: { start: TRANSLATOR_AREA, size: TRANSLATOR_AREA_SIZE },
      applies: (translation) => translation.isFor(this.G, this.home, this.filter) && this.applies(translation),
      mark: (translation, isMarked) => this.mark(translation, isMarked),
    });
    state.memory.onCodeWrite = (address) => this.noteRewrite(address);
  }

  setFilter(filter: ProbeFilter | undefined): void {
    this.filter = filter;
    this.stock.doubt();
    this.stock.allowRevivals();
    this.knocks.clear();
  }

  /** To be called after memory has been replaced. */
  verify(): void {
    this.stock.drop((translation) => !translation.isCurrent());
    this.stock.allowRevivals();
  }

  settleProfile(): void {
    this.stock.settleProfile();
  }

  /** As `Engines.enter`. */
  enter(budget: number): number {
    const { state } = this;
    if (!this.canStart()) return 0;
    const start = state.instructions;
    for (let done = 0; ; ) {
      const entry = this.stock.entryAt(state.pcLo) ?? this.revive(budget - done);
      if (!entry) return done;
      const { translation, node } = entry;
      if (translation.needsQuickStatus && !hasQuickStatus(state)) {
        this.trustsStatus = false;
        this.surprise(translation);
        return done;
      }
      if (translation.awaitsQuickStatus && hasQuickStatus(state)) {
        translation.awaitsQuickStatus = false;
        if (this.trustsStatus && this.make(translation.root, translation, true) > 0) continue;
      }
      const allowed = this.allowance(Math.min(budget - done, SLICE));
      if (allowed < translation.leastBudget(node)) return done;
      const { reason } = translation.run(node, allowed);
      const before = done;
      done = state.instructions - start;
      if (reason === 'few-locals') this.noteFloor();
      if (translation.partial && (reason === 'lost' || reason === 'onward')) this.knock();
      else if (reason === 'few-locals' || reason === 'lost' || reason === 'surprise') this.surprise(translation);
      if (done === before || reason === 'foreign' || reason === 'surprise') return done;
    }
  }

  /** As `Engines.translate`. */
  translate(): number {
    if (!this.canStart()) return 0;
    const translation = this.stock.covering(this.state.pcLo);
    if (!translation) return this.makeHere();
    return translation.surprises > 0 ? this.review(translation) : 0;
  }

  private canStart(): boolean {
    if (this.state.ropcode !== NOT_RESUMING || !this.isReady()) return false;
    this.follow();
    return true;
  }

  /** Whether the next instruction is one that translated code may do. */
  protected isReady(): boolean {
    return this.state.pcHi === 0;
  }

  /** A small number that differs wherever the same low tetra may lead to other code. */
  protected get space(): number {
    return 0;
  }

  /** Has the stock select for where the machine is now. */
  protected follow(): void {
    const { registers, memory, pcHi } = this.state;
    if (memory.isScattered !== this.isScattered) {
      this.isScattered = true;
      this.stock.drop(({ home }) => home === 0);
      this.stock.allowRevivals();
    }
    this.G = registers.G;
    this.home = pcHi;
    this.stock.switchTo(256 * this.space + registers.G);
  }

  /** The budget for translated code, if so many instructions are wanted. */
  protected allowance(budget: number): number {
    return budget;
  }

  /** Set where a region is not simply all that can be reached. */
  protected get scope(): Scope | undefined {
    return undefined;
  }

  /** Whether a translation is of the code that its addresses now lead to. */
  protected applies(_translation: Translation): boolean {
    return true;
  }

  private revive(budget: number): Entry<Translation> | undefined {
    const root = this.stock.revive(this.state.pcLo, budget);
    if (root === undefined) return undefined;
    this.make(root);
    return this.stock.entryAt(this.state.pcLo);
  }

  private knock(): void {
    const { pcLo } = this.state;
    if (this.stock.entryAt(pcLo)) return;
    const knocks = (this.knocks.get(pcLo) ?? 0) + 1;
    const due = knocks >= KNOCKS + this.stock.all.length;
    // If no entry comes of it, the next try is a long way off.
    this.knocks.set(pcLo, due ? -PATIENCE * KNOCKS * KNOCKS : knocks);
    if (due) this.makeHere();
  }

  private makeHere(): number {
    const { pcLo } = this.state;
    if (pcLo % 4 !== 0 || pcLo >>> 0 >= CODE_LIMIT || this.scope?.has(pcLo) === false) return 0;
    this.noteFloor();
    return this.make(pcLo);
  }

  private noteFloor(): void {
    const { pcLo, registers } = this.state;
    this.floors.set(pcLo, Math.min(this.floors.get(pcLo) ?? registers.L, registers.L));
  }

  private surprise(translation: Translation): void {
    const patience = PATIENCE * translation.code.size * 2 ** Math.min(translation.reviews, MOST_DOUBLINGS);
    if (++translation.surprises > patience) this.review(translation);
  }

  private review(translation: Translation): number {
    translation.surprises = 0;
    translation.reviews++;
    return this.make(translation.root, translation);
  }

  /** Returns how many instructions it translated: none if the result would be no different from `old`. */
  private make(root: number, old?: Translation, isOutdated = old?.needsQuickStatus && !this.trustsStatus): number {
    const { state, stock, paging, filter, floors, trustsStatus } = this;
    const region = findRegion(state, {
      root,
      floors,
      scope: this.scope,
      reloads: paging !== undefined,
      isTaken: (address) => (stock.covering(address) ?? old) !== old,
      isRoot: (address) => {
        const other = stock.entryAt(address)?.translation;
        return other !== old && other?.root === address && other.partial;
      },
      isVolatile: (address) => this.rewrites.isVolatile(address, state.instructions),
      isProbed: (address, tetra) => filter?.concerns(address, tetra) ?? false,
    });
    if (old && !isOutdated && fingerprint(region) === old.fingerprint) return 0;
    const plan = planBlocks(region, paging !== undefined);
    if (plan.entries.every(({ sites }) => !old && stock.entryAt(sites[0].address))) return 0;
    stock.drop((translation) => translation === old);
    const made = stock.add(
      roomFor(plan, state.profile !== undefined),
      (place) => new Translation(state, region, plan, { paging, filter, trustsStatus, place }),
    );
    made.reviews = old?.reviews ?? 0;
    return made.code.size;
  }

  /** Where `CODE_MARKS` has one of a translation's instructions. */
  protected placeIn(_translation: Translation, address: number): number {
    return address;
  }

  protected mark(translation: Translation, isMarked: boolean): void {
    const { bytes } = this.state.memory;
    for (const address of translation.code.keys()) {
      bytes[CODE_MARKS + ((this.placeIn(translation, address) >> 2) % CODE_TABLE_SIZE)] = Number(isMarked);
    }
  }

  protected noteRewrite(address: number, holds = ({ code }: Translation) => code.has(address)): void {
    if (this.stock.drop(holds)) this.rewrites.note(address, this.state.instructions);
  }
}
