// The translator in system mode, for user programs and the kernel alike. A translation is of certain physical pages, and
// applies while its addresses lead there; stores into its instructions are heard of by whatever address they come.
import { SMALL_PAGE } from '../cpu/layout.ts';
import { rK, rU } from '../cpu/specials.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import type { Scope } from '../translator/region.ts';
import type { Translation } from '../translator/translation.ts';
import { Translator } from '../translator/translator.ts';
import type { Devices } from './devices.ts';
import type { SystemInterpreter } from './interpreter.ts';
import { Bit, COUNTS_KERNEL, isDeviceSpace, PROGRAM_BITS, USAGE_FILTER } from './map.ts';
import { MISS } from './shortcuts.ts';
import type { SystemState } from './state.ts';
import type { CodeWatcher } from './virtual-memory.ts';
import type { Warmth } from './warmth.ts';

const IN_PAGE = SMALL_PAGE - 1;

/** The place of each page of a region, by its address. */
type Pages = ReadonlyMap<number, number>;

export class SystemTranslator extends Translator implements CodeWatcher {
  declare protected readonly state: SystemState;
  private readonly devices: Devices;
  private readonly warmth: Warmth;
  private readonly pages = new Map<Translation, Pages>();
  /** For the place of a page, the translations that are made from it. */
  private readonly guarded = new Map<number, Set<Translation>>();
  /** Set when a user's addresses may lead to other code than when the stock last selected. */
  private stale = false;

  constructor(state: SystemState, filter: ProbeFilter | undefined, { devices, warmth }: SystemInterpreter) {
    super(state, filter, state.memory);
    this.devices = devices;
    this.warmth = warmth;
    state.memory.watcher = this;
  }

  remapped(): void {
    this.stale = true;
  }

  guards(page: number): boolean {
    return this.guarded.has(page);
  }

  storing(place: number, size: number): void {
    const page = place & ~IN_PAGE;
    for (const translation of [...(this.guarded.get(page) ?? [])]) {
      for (const [start, at] of this.pages.get(translation) ?? []) {
        for (let offset = place & IN_PAGE & -4; at === page && offset < (place & IN_PAGE) + size; offset += 4) {
          if (translation.code.has(start + offset)) this.noteRewrite(start + offset, (other) => other === translation);
        }
      }
    }
  }

  override verify(): void {
    const { memory } = this.state;
    this.stock.drop((translation) =>
      [...translation.code].some(([address, tetra]) => memory.tetraAt(this.placeIn(translation, address)) !== tetra),
    );
    // The kernel's pages may be in other frames now.
    this.stock.doubt();
  }

  override enter(budget: number): number {
    const { state } = this;
    const done = super.enter(budget);
    if (done === 0) return 0;
    if (state.pcHi < 0 && (state.registers.high(rU) & COUNTS_KERNEL) === 0) state.uncounted += done;
    if (state.oops >= state.due) this.devices.tick();
    return done;
  }

  /** Translated code cannot be interrupted, so it must end before the next request. */
  protected override allowance(budget: number): number {
    return Math.min(budget, this.devices.nextRequest - this.state.oops - 1);
  }

  /** The machine must have nothing to do but run its instructions: no program bit, no trap, and nothing to tell rU. */
  protected override isReady(): boolean {
    const { registers, memory, pcHi, pcLo } = this.state;
    const enabled = registers.high(rK) & PROGRAM_BITS;
    const secure = pcHi < 0 ? (enabled & Bit.p) === 0 && !isDeviceSpace(pcHi) : pcHi === 0 && enabled === PROGRAM_BITS;
    if (!secure || this.state.interrupted || this.state.stuck || (registers.high(rU) & USAGE_FILTER) !== 0)
      return false;
    memory.privileged = pcHi < 0;
    // After the instruction cache has been cleared, a fetch usually brings back just what was there.
    return pcHi < 0 || !this.stale || memory.placeFetched(pcHi, pcLo) !== MISS;
  }

  protected override get space(): number {
    const { pcHi, memory } = this.state;
    return pcHi < 0 ? ~(pcHi & 0xffff) : memory.salt & IN_PAGE;
  }

  protected override follow(): void {
    if (this.stale && this.state.pcHi >= 0) {
      this.stale = false;
      this.stock.doubt();
    }
    super.follow();
  }

  protected override get scope(): Scope | undefined {
    const { pcHi, registers } = this.state;
    if (pcHi >= 0) return undefined;
    return { seeds: this.warmth.list(registers.G, pcHi), has: (address) => this.warmth.isWarm(registers.G, address) };
  }

  protected override applies(translation: Translation): boolean {
    const { memory } = this.state;
    for (const [address, place] of this.pages.get(translation) ?? []) {
      if (memory.placeOfCode(translation.home, address) !== place) return false;
    }
    return true;
  }

  protected override placeIn(translation: Translation, address: number): number {
    return (this.pages.get(translation)?.get(address & ~IN_PAGE) ?? 0) + (address & IN_PAGE);
  }

  protected override mark(translation: Translation, isMarked: boolean): void {
    if (isMarked && !this.pages.has(translation)) this.guard(translation);
    super.mark(translation, isMarked);
    if (isMarked) return;
    for (const page of this.pages.get(translation)?.values() ?? []) {
      this.guarded.get(page)?.delete(translation);
      if (this.guarded.get(page)?.size === 0) this.guarded.delete(page);
    }
    this.pages.delete(translation);
  }

  private guard(translation: Translation): void {
    const { memory } = this.state;
    const starts = new Set(translation.addresses.map((address) => address & ~IN_PAGE));
    const pages = new Map(Array.from(starts, (start) => [start, memory.placeOfCode(translation.home, start)]));
    this.pages.set(translation, pages);
    for (const page of pages.values()) {
      if (!this.guards(page)) memory.forgetWrites();
      this.guarded.set(page, (this.guarded.get(page) ?? new Set<Translation>()).add(translation));
    }
  }
}
