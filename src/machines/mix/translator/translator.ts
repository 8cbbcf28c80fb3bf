// Keeps the translations of a running MIX program: what to translate next, and when a translation is no longer true.
// MIX's memory is small, so all the hot code is one function, which is made again when more is found.
import { tuning } from '../../../wasm/dispatcher.ts';
import type { Processor } from '../cpu/processor.ts';
import type { Profile } from '../cpu/profile.ts';
import type { State } from '../cpu/state.ts';
import { decodeAt } from '../decoded.ts';
import { MixProbes } from '../probes.ts';
import type { MixProgram } from '../program.ts';
import { MOST_TRANSLATIONS, tablesAt } from './layout.ts';
import { isTranslatable, type Knowledge } from './region.ts';
import { Translation } from './translation.ts';

/** How many times translated code must give up at one place before that is worth translating again for. */
const OFTEN = 32;

export class Translator {
  private readonly knowledge: Knowledge;
  private readonly processor: Processor;
  private readonly profile: Profile | undefined;
  /** The translations for the latest sets of probes. A translation's position says where its tables are. */
  private readonly slots: { key: string; translation?: Translation; lastUse: number }[] = [];
  private slot = 0;
  private uses = 0;
  private probes = new MixProbes({});

  constructor(state: State, program: MixProgram, processor: Processor, profile: Profile | undefined) {
    this.knowledge = { state, program, roots: new Set(), wanted: new Set(), patched: new Set(), surprises: [] };
    this.processor = processor;
    this.profile = profile;
    this.setProbes(this.probes);
    state.onCodeChange = (address) => {
      this.knowledge.patched.add(address);
      this.discard(() => true);
    };
  }

  private discard(which: (position: number) => boolean): void {
    const { state } = this.knowledge;
    state.translated.fill(0);
    for (const [position, slot] of this.slots.entries()) {
      if (which(position)) {
        slot.translation?.flush();
        slot.translation = undefined;
      }
      for (const location of slot.translation?.fixed ?? []) state.markTranslated(location);
    }
  }

  setProbes(probes: MixProbes): void {
    const { slots } = this;
    this.probes = probes;
    this.slot = slots.findIndex(({ key }) => key === probes.key);
    if (this.slot < 0) {
      const oldest = Math.min(...slots.map(({ lastUse }) => lastUse));
      this.slot =
        slots.length < MOST_TRANSLATIONS ? slots.length : slots.findIndex(({ lastUse }) => lastUse === oldest);
      if (slots[this.slot]) this.discard((position) => position === this.slot);
      slots[this.slot] = { key: probes.key, lastUse: 0 };
    }
    slots[this.slot].lastUse = ++this.uses;
    // The code of one translation may have written to cells that only another relies on.
    this.revalidate();
  }

  enter(budget: number): number {
    const { translation } = this.slots[this.slot];
    if (!translation?.canEnter(this.knowledge.state.location)) return 0;
    const done = translation.run(budget, this.processor.span());
    this.processor.interrupts.tick();
    return done;
  }

  translate(): number {
    const { knowledge, probes } = this;
    const { state, roots, wanted } = knowledge;
    const { translation } = this.slots[this.slot];
    const often = tuning.eager ? 1 : OFTEN;
    const translatable = (location: number): boolean => {
      const decoded = decodeAt(state, location);
      return decoded !== undefined && isTranslatable(state, probes, decoded);
    };
    const unknown = !translation?.region.instructions.has(state.location) && translatable(state.location);
    const missed =
      translation?.missedEntries(often).filter((location) => !wanted.has(location) && translatable(location)) ?? [];
    const lost = translation?.lostBets(often) ?? [];
    if (!unknown && missed.length + lost.length === 0 && !translation?.isOutdated(often)) return 0;
    if (lost.length > 0) knowledge.surprises.push(lost);
    if (unknown) roots.add(state.location);
    for (const location of missed) wanted.add(location);

    this.discard((position) => position === this.slot);
    const made = new Translation(knowledge, probes, tablesAt(this.slot), this.profile);
    for (const location of made.fixed) state.markTranslated(location);
    this.slots[this.slot].translation = made;
    return made.region.instructions.size;
  }

  /** Drops the translations that memory no longer agrees with, after it has changed behind the interpreter's back. */
  revalidate(): void {
    const changed = this.slots.flatMap(({ translation }) => translation?.changedCells() ?? []);
    for (const location of changed) this.knowledge.patched.add(location);
    if (changed.length > 0) this.discard(() => true);
  }

  flushProfile(): void {
    for (const { translation } of this.slots) translation?.flush();
  }
}
