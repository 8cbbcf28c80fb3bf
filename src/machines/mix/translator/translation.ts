// One compiled region with its tables: entering it, keeping its counts, and telling whether it still fits memory.
import type { Translated } from '../../../wasm/stock.ts';
import type { Profile } from '../cpu/profile.ts';
import { type State, UNORDERED } from '../cpu/state.ts';
import type { Decoded } from '../decoded.ts';
import type { MixProbes } from '../probes.ts';
import { magnitudeOf } from '../word.ts';
import { type Compiled, compile, TIME_BITS } from './compile.ts';
import { ENTRY_TABLE, INSTRUCTIONS_LEFT, JUMP_TARGET, TIME_SPENT, tablesAt } from './layout.ts';
import { type Knowledge, type Region, timeOf } from './region.ts';

/** Leaves room in the bits for the time of a block that turns out not to fit. */
const LONGEST_SPAN = 2 ** TIME_BITS - 2 ** 21;

/** After this many translations have lost a bet on signs, no more bets are made. */
const MOST_SURPRISES = 3;

export class Translation implements Translated {
  readonly entries = new Map<number, number>();
  readonly addresses: readonly number[];
  readonly root: number;
  readonly probes: MixProbes;
  readonly region: Region;
  /** The cells whose whole contents the code relies on. */
  readonly fixed: readonly number[];
  private readonly state: State;
  private readonly profile: Profile | undefined;
  private readonly compiled: Compiled | undefined;
  private readonly results: Int32Array;
  private readonly isHopeful: (location: number) => boolean;
  private readonly longestTime: number;
  /** How often a jump to each address found no way in. */
  private readonly misses = new Map<number, number>();

  constructor(knowledge: Knowledge, region: Region, probes: MixProbes, place: number, profile: Profile | undefined) {
    const { state, patched, surprises } = knowledge;
    const surprised = new Set(surprises.flat());
    const betting = surprises.length < MOST_SURPRISES;
    this.isHopeful = (location) => betting && !surprised.has(location);
    const { buffer } = state.memory;
    const tables = tablesAt(place);
    this.addresses = [...region.instructions.keys()];
    this.root = state.location;
    this.probes = probes;
    this.state = state;
    this.profile = profile;
    this.region = region;
    this.fixed = this.addresses.filter((location) => !patched.has(location));
    this.longestTime = Math.max(1, ...Array.from(region.instructions.values(), timeOf));
    this.results = new Int32Array(buffer);

    const guarded = { read: probes.reads, write: new Set([...this.fixed, ...probes.writes]) };
    const memory = new Uint8Array(buffer);
    for (const cell of guarded.read) if (cell >= 0) memory[tables.readGuards + cell] = 1;
    for (const cell of guarded.write) if (cell >= 0) memory[tables.writeGuards + cell] = 1;
    this.compiled =
      region.entries.length > 0
        ? compile({
            state,
            region,
            tables,
            patched,
            isHopeful: this.isHopeful,
            guarded,
            watchesOverflow: probes.watchesOverflow,
            profiling: profile !== undefined,
          })
        : undefined;
    if (this.compiled) for (const node of region.entries) this.entries.set(region.blocks[node][0].location, node);
    ENTRY_TABLE.write(state.memory, tables.entries, this.entries);
  }

  /** Runs from the entry for the next instruction, and stays short of `span` units of time. Returns the count. */
  run(node: number, budget: number, span: number): number {
    const { state, results, compiled } = this;
    const allowed = Math.min(budget, Math.floor((Math.min(span, LONGEST_SPAN) - 1) / this.longestTime));
    if (allowed <= 0 || !compiled || state.comparison === UNORDERED) return 0;
    const exit = compiled.exits.taken(compiled.run(node, allowed));
    const done = allowed - results[INSTRUCTIONS_LEFT / 4] - exit.count;
    state.instructions += done;
    state.time += results[TIME_SPENT / 4] - exit.time;
    state.location = exit.kind === 'jump' ? results[JUMP_TARGET / 4] : exit.location;
    if (exit.kind === 'jump') this.misses.set(state.location, (this.misses.get(state.location) ?? 0) + 1);
    return done;
  }

  settleProfile(): void {
    const { profile, compiled, region } = this;
    if (!profile || !compiled) return;
    const add = (instruction: Decoded | undefined, times: number): void => {
      if (instruction) profile.add(instruction.location, times, 0, times * timeOf(instruction));
    };
    compiled.counters.settle(this.state.memory, (passage, times) => {
      if ('jumped' in passage) profile.add(passage.jumped.location, 0, times, 0);
      else for (const instruction of passage.started) add(instruction, times);
    });
    compiled.exits.settle(({ kind, location, count }, times) => {
      for (let i = 0; kind === 'instruction' && i < count; i++) add(region.instructions.get(location + i), -times);
    });
  }

  /** The addresses at which a way in has been missed at least `often` times. */
  missedEntries(often: number): number[] {
    const exits = (this.compiled?.exits.all ?? []).filter(
      ({ uses, kind, location }) =>
        uses >= often && (kind === 'edge' || (kind === 'instruction' && !this.isHopeful(location))),
    );
    return [
      ...exits.map(({ kind, location }) => (kind === 'edge' ? location : location + 1)),
      ...[...this.misses].filter(([, uses]) => uses >= often).map(([location]) => location),
    ].filter((location) => !this.entries.has(location));
  }

  /** The hopeful instructions at which the code has left, provided that it has done so `often` times at one. */
  lostBets(often: number): number[] {
    const exits = (this.compiled?.exits.all ?? []).filter(
      ({ kind, uses, location }) => kind === 'instruction' && uses > 0 && this.isHopeful(location),
    );
    return exits.some(({ uses }) => uses >= often) ? exits.map(({ location }) => location) : [];
  }

  /** Whether the code has left `often` times at an instruction that has become another operation. */
  isOutdated(often: number): boolean {
    const { state } = this;
    const operationOf = (word: number): number => state.words.bytesAt(magnitudeOf(word), 0, 3);
    return (this.compiled?.exits.all ?? []).some(({ kind, uses, location }) => {
      const instruction = kind === 'instruction' && uses >= often ? this.region.instructions.get(location) : undefined;
      return instruction !== undefined && operationOf(instruction.word) !== operationOf(state.peek(location));
    });
  }

  /** The fixed cells that no longer hold what was translated. */
  changedCells(): number[] {
    return this.fixed.filter((location) => this.state.peek(location) !== this.region.instructions.get(location)?.word);
  }
}
