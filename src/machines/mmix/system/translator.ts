// The translator in system mode, where it runs user programs. A translation is of certain physical pages, and applies
// while the instruction cache leads its addresses there; stores into those pages are heard of by whatever address.
import { SMALL_PAGE } from '../cpu/layout.ts';
import { rK, rU } from '../cpu/specials.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import { BAD_GUESS_OOPS, OPCODES } from '../instructions.ts';
import type { Translation } from '../translator/translation.ts';
import { Translator } from '../translator/translator.ts';
import { PROGRAM_BITS } from './map.ts';
import type { SystemState } from './state.ts';
import type { CodeWatcher } from './virtual-memory.ts';

const DEAREST = Math.max(...OPCODES.map(({ oops }) => oops), 1 + BAD_GUESS_OOPS);
const IN_PAGE = SMALL_PAGE - 1;

/** The place of each page of a region, by its address. */
type Pages = ReadonlyMap<number, number>;

export class SystemTranslator extends Translator implements CodeWatcher {
  declare protected readonly state: SystemState;
  private readonly pages = new Map<Translation, Pages>();
  /** For the place of a page, the translations that are made from it. */
  private guarded = new Map<number, Set<Translation>>();
  private stale = false;

  constructor(state: SystemState, filter: ProbeFilter | undefined) {
    super(state, filter);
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
      [...translation.code].some(([address, tetra]) => {
        const page = this.pages.get(translation)?.get(address & ~IN_PAGE) ?? 0;
        return memory.tetraAt(page + (address & IN_PAGE)) !== tetra;
      }),
    );
  }

  /** Translated code cannot be interrupted, so it gets only as many instructions as must end before anything is due. */
  override enter(budget: number): number {
    const { state } = this;
    if (!this.ready()) return 0;
    let done = 0;
    for (let ran = 1; ran > 0 && done < budget; done += ran) {
      const safe = Math.floor((state.due - state.oops - 1) / DEAREST);
      ran = safe > 0 ? super.enter(Math.min(budget - done, safe)) : 0;
    }
    return done;
  }

  override translate(): number {
    return this.ready() ? super.translate() : 0;
  }

  protected override applies(translation: Translation): boolean {
    const { memory } = this.state;
    return [...(this.pages.get(translation) ?? [])].every(([address, place]) => memory.placeOfCode(address) === place);
  }

  protected override mark(translation: Translation, isMarked: boolean): void {
    const { memory } = this.state;
    if (!isMarked) this.pages.delete(translation);
    else if (this.pages.has(translation)) return;
    else {
      const starts = new Set(translation.addresses.map((address) => address & ~IN_PAGE));
      this.pages.set(translation, new Map(Array.from(starts, (start) => [start, memory.placeOfCode(start)])));
      memory.forgetWrites();
    }
    this.guarded = new Map();
    for (const [each, pages] of this.pages) {
      for (const page of pages.values())
        this.guarded.set(page, (this.guarded.get(page) ?? new Set<Translation>()).add(each));
    }
  }

  /** Whether the machine is in a user program, with nothing to do but run it. */
  private ready(): boolean {
    const { state } = this;
    const { registers } = state;
    const secure = (registers.high(rK) & PROGRAM_BITS) === PROGRAM_BITS;
    if (state.pcHi !== 0 || !secure || state.interrupted || registers.high(rU) >>> 16 !== 0) return false;
    if (this.stale) this.drawUp();
    this.stale = false;
    return true;
  }
}
