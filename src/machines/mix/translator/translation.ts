// One compiled region with its tables: entering it, keeping its counts, and telling where it falls short.
import { Detours } from '../../../wasm/detours.ts';
import type { Translated } from '../../../wasm/stock.ts';
import type { Profile } from '../cpu/profile.ts';
import { UNORDERED } from '../cpu/state.ts';
import { type Decoded, formOf } from '../decoded.ts';
import type { MixProbes } from '../probes.ts';
import type { Word } from '../word.ts';
import { type Compiled, compile, type Exit, TIME_BITS } from './compile.ts';
import type { Knowledge } from './knowledge.ts';
import { ENTRY_TABLE, GOAL, INSTRUCTIONS_LEFT, JUMP_TARGET, MEMORY, TIME_SPENT, tablesAt } from './layout.ts';
import { gapsIn } from './ranges.ts';
import { type Region, timeOf } from './region.ts';
import type { Bet } from './site.ts';

const LONGEST_SPAN = 2 ** TIME_BITS;
const BETS: readonly Bet[] = ['sign', 'overflow', 'place'];

export class Translation implements Translated {
  readonly entries = new Map<number, number>();
  readonly addresses: readonly number[];
  readonly root: number;
  readonly probes: MixProbes;
  /** The cells whose whole contents the code relies on. */
  readonly fixed: Map<number, Word>;
  private readonly knowledge: Knowledge;
  private readonly region: Region;
  private readonly detours: Detours;
  private readonly profile: Profile | undefined;
  private readonly compiled: Compiled | undefined;
  private readonly exchange: Int32Array;
  private readonly longestTime: number;
  /** How often a computed jump to each address found no way in. */
  private readonly misses = new Map<number, number>();

  constructor(knowledge: Knowledge, region: Region, probes: MixProbes, place: number, profile: Profile | undefined) {
    const { state, patched } = knowledge;
    const { instructions, otherForms, blocks } = region;
    const [tables, detours] = [tablesAt(place), new Detours(region)];
    this.addresses = [...instructions.keys()];
    this.root = state.location;
    this.probes = probes;
    this.knowledge = knowledge;
    this.region = region;
    this.detours = detours;
    this.profile = profile;
    this.fixed = new Map(region.constants);
    for (const { location, word } of instructions.values()) if (!patched.has(location)) this.fixed.set(location, word);
    this.longestTime = Math.max(1, ...[...blocks, ...otherForms.values()].flat().map((each) => timeOf(each)));
    this.exchange = new Int32Array(state.memory.buffer);

    const guarded = { read: [...probes.reads], write: [...this.fixed.keys(), ...probes.writes] };
    const memory = new Uint8Array(state.memory.buffer);
    for (const cell of guarded.read) if (cell >= 0) memory[tables.readGuards + cell] = 1;
    for (const cell of guarded.write) if (cell >= 0) memory[tables.writeGuards + cell] = 1;
    const starts = region.entries.filter((node) => detours.startOf(node) === node);
    ENTRY_TABLE.write(state.memory, tables.entries, new Map(starts.map((node) => [blocks[node][0].location, node])));
    if (starts.length === 0) return;
    this.compiled = compile({
      state,
      region,
      detours,
      starts,
      tables,
      patched,
      open: { read: gapsIn(MEMORY, guarded.read), write: gapsIn(MEMORY, guarded.write) },
      watchesOverflow: probes.watchesOverflow,
      profiling: profile !== undefined,
      // A watched cell may well lie in the middle of a table.
      bets: (on, location) => knowledge.bets(on, location) && !(on === 'place' && probes.writes.size > 0),
    });
    if (this.compiled) for (const node of region.entries) this.entries.set(blocks[node][0].location, node);
  }

  /** Runs from the entry for the next instruction, and stays short of `span` units of time. Returns the count. */
  run(node: number, budget: number, span: number): number {
    const { knowledge, exchange, compiled } = this;
    const { state } = knowledge;
    const allowed = Math.min(budget, Math.floor((Math.min(span, LONGEST_SPAN) - 1) / this.longestTime));
    if (allowed <= 0 || !compiled || state.comparison === UNORDERED) return 0;
    const start = this.detours.startOf(node);
    exchange[GOAL / 4] = node;
    exchange[INSTRUCTIONS_LEFT / 4] = allowed;
    const { reason, location, unrun, time } = compiled.exits.taken(compiled.run(start, start === node ? allowed : -1));
    const done = allowed - exchange[INSTRUCTIONS_LEFT / 4] - unrun.length;
    state.instructions += done;
    state.time += exchange[TIME_SPENT / 4] - time;
    state.location = reason === 'jump' ? exchange[JUMP_TARGET / 4] : location;
    if (reason === 'jump') this.misses.set(state.location, (this.misses.get(state.location) ?? 0) + 1);
    if (reason === 'changed') knowledge.noteForms(location, unrun[0].word, state.peek(location));
    return done;
  }

  settleProfile(): void {
    const { profile, compiled } = this;
    if (!profile || !compiled) return;
    const add = (instructions: readonly Decoded[], times: number): void => {
      for (const each of instructions) profile.add(each.location, times, 0, times * timeOf(each));
    };
    compiled.counters.settle(this.knowledge.state.memory, (passage, times) => {
      if ('jumped' in passage) profile.add(passage.jumped.location, 0, times, 0);
      else add(passage.started, times);
    });
    compiled.exits.settle(({ unrun }, times) => add(unrun, -times));
  }

  private exitsTaken(often: number, ...reasons: Exit['reason'][]): Exit[] {
    return this.compiled?.exits.all.filter(({ uses, reason }) => uses >= often && reasons.includes(reason)) ?? [];
  }

  /** The addresses at which a way in has been missed at least `often` times. */
  missedEntries(often: number): number[] {
    const resumptions = [
      ...this.exitsTaken(often, 'edge').map(({ location }) => location),
      ...this.exitsTaken(often, 'rare').map(({ location }) => location + 1),
    ];
    return [
      ...resumptions.filter((location) => !this.entries.has(location)),
      ...[...this.misses].filter(([, uses]) => uses >= often).map(([location]) => location),
    ];
  }

  /**
   * The bets to make no more, provided that one has been lost `often` times. A lost bet hides those after it in its
   * block, which work on the same numbers, so they go with it.
   */
  lostBets(often: number): [on: Bet, location: number][] {
    if (this.exitsTaken(often, ...BETS).length === 0) return [];
    return BETS.flatMap((on) =>
      this.exitsTaken(1, on).flatMap(({ unrun }) => unrun.map(({ location }): [Bet, number] => [on, location])),
    );
  }

  /** Whether the code has left `often` times at an instruction that is now an operation which it does not have. */
  isOutdated(often: number): boolean {
    const { state } = this.knowledge;
    return this.exitsTaken(often, 'changed').some(({ location, unrun: [translated] }) =>
      [translated, ...(this.region.otherForms.get(location) ?? [])].every(
        ({ word }) => formOf(state.words, word) !== formOf(state.words, state.peek(location)),
      ),
    );
  }

  /** The fixed cells that no longer hold what was translated. */
  changedCells(): number[] {
    const changed: number[] = [];
    for (const [cell, word] of this.fixed) if (this.knowledge.state.peek(cell) !== word) changed.push(cell);
    return changed;
  }
}
