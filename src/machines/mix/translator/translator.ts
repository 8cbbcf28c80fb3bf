// Keeps the translations of a running MIX program: what to translate next, and when a translation is no longer true.
// MIX's memory is small, so all the hot code is one function, which is made again when more is found.
import { tuning } from '../../../wasm/dispatcher.ts';
import { type Entry, Stock } from '../../../wasm/stock.ts';
import type { Processor } from '../cpu/processor.ts';
import type { Profile } from '../cpu/profile.ts';
import type { State } from '../cpu/state.ts';
import { decodeAt } from '../decoded.ts';
import type { MixProbes } from '../probes.ts';
import type { MixProgram } from '../program.ts';
import { Knowledge } from './knowledge.ts';
import { roomFor, TABLE_AREA } from './layout.ts';
import { findRegion, isTranslatable } from './region.ts';
import { Translation } from './translation.ts';

/** How many times translated code must give up at one place before that is worth translating again for. */
const OFTEN = 32;

export class Translator {
  private readonly knowledge: Knowledge;
  private readonly processor: Processor;
  private readonly profile: Profile | undefined;
  /** It has at most one translation for each set of probes. */
  private readonly stock: Stock<Translation>;
  private probes: MixProbes;

  constructor(
    state: State,
    program: MixProgram,
    processor: Processor,
    profile: Profile | undefined,
    probes: MixProbes,
  ) {
    this.knowledge = new Knowledge(state, program);
    this.processor = processor;
    this.profile = profile;
    this.probes = probes;
    this.stock = new Stock({
      memory: state.memory,
      area: TABLE_AREA,
      applies: ({ probes }) => probes.key === this.probes.key,
      mark: ({ fixed }, isMarked) => state.markTranslated(fixed.keys(), isMarked),
    });
    state.onCodeChange = (address) => this.noteChanges([address]);
  }

  private get present(): Translation | undefined {
    return this.stock.all.find(({ probes }) => probes.key === this.probes.key);
  }

  setProbes(probes: MixProbes): void {
    this.probes = probes;
    this.stock.select();
    // The code of one translation may have written to cells that only another relies on.
    this.revalidate();
  }

  enter(budget: number): number {
    const entry = this.stock.entryAt(this.knowledge.state.location) ?? this.revive(budget);
    if (!entry) return 0;
    const done = entry.translation.run(entry.node, budget, this.processor.span());
    this.processor.interrupts.tick();
    return done;
  }

  private revive(budget: number): Entry<Translation> | undefined {
    const { location } = this.knowledge.state;
    if (this.stock.revive(location, budget) === undefined || this.present) return undefined;
    this.make();
    return this.stock.entryAt(location);
  }

  translate(): number {
    const { knowledge, probes } = this;
    const { state, roots, wanted } = knowledge;
    const translation = this.present;
    const often = tuning.eager ? 1 : OFTEN;
    const translatable = (location: number): boolean => {
      const decoded = decodeAt(state, location);
      return decoded !== undefined && isTranslatable(state, probes, decoded);
    };
    const unknown = !this.stock.covering(state.location) && translatable(state.location);
    const missed =
      translation?.missedEntries(often).filter((location) => !wanted.has(location) && translatable(location)) ?? [];
    const lost = translation?.lostBets(often) ?? [];
    if (!unknown && missed.length + lost.length === 0 && !translation?.isOutdated(often)) return 0;
    knowledge.noteLostBets(lost, translation?.addresses.length ?? 0);
    if (unknown) roots.add(state.location);
    for (const location of missed) wanted.add(location);
    return this.make();
  }

  private make(): number {
    const { knowledge, probes, stock, present, profile } = this;
    const region = findRegion(knowledge, probes);
    stock.drop((translation) => translation === present);
    const room = roomFor(region.blocks.length + [...region.otherForms.values()].flat().length);
    stock.add(room, (place) => new Translation(knowledge, region, probes, place, profile));
    return region.instructions.size;
  }

  /** Drops the translations that memory no longer agrees with, after it has changed behind the interpreter's back. */
  revalidate(): void {
    this.noteChanges(this.stock.all.flatMap((translation) => translation.changedCells()));
    this.stock.allowRevivals();
  }

  private noteChanges(cells: readonly number[]): void {
    for (const cell of cells) this.knowledge.patched.add(cell);
    if (cells.length > 0) this.stock.drop(() => true);
  }

  settleProfile(): void {
    this.stock.settleProfile();
  }
}
