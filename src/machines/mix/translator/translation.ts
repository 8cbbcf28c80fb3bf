// One compiled region with its tables: entering it, keeping its counts, and telling whether it still fits memory.
import type { Profile } from '../cpu/profile.ts';
import { type State, UNORDERED } from '../cpu/state.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { MixProbes } from '../probes.ts';
import { magnitudeOf } from '../word.ts';
import { type Compiled, compile, TIME_BITS } from './compile.ts';
import { INSTRUCTIONS_LEFT, JUMP_TARGET, type Tables, TIME_SPENT } from './layout.ts';
import { findRegion, type Knowledge, type Region, timeOf } from './region.ts';

/** Leaves room in the bits for the time of a block that turns out not to fit. */
const LONGEST_SPAN = 2 ** TIME_BITS - 2 ** 21;

/** After this many translations have lost a bet on signs, no more bets are made. */
const MOST_SURPRISES = 3;

export class Translation {
  readonly region: Region;
  /** The cells whose whole contents the code relies on. */
  readonly fixed: readonly number[];
  private readonly state: State;
  private readonly profile: Profile | undefined;
  private readonly compiled: Compiled | undefined;
  private readonly entries: Uint16Array;
  private readonly counts: BigInt64Array;
  private readonly results: Int32Array;
  private readonly isHopeful: (location: number) => boolean;
  private readonly longestTime: number;
  /** How often a jump to each address found no way in. */
  private readonly misses = new Map<number, number>();

  constructor(knowledge: Knowledge, probes: MixProbes, tables: Tables, profile: Profile | undefined) {
    const { state, patched, surprises } = knowledge;
    const surprised = new Set(surprises.flat());
    const betting = surprises.length < MOST_SURPRISES;
    this.isHopeful = (location) => betting && !surprised.has(location);
    const { buffer } = state.memory;
    const region = findRegion(knowledge, probes);
    this.state = state;
    this.profile = profile;
    this.region = region;
    this.fixed = [...region.instructions.keys()].filter((location) => !patched.has(location));
    this.longestTime = Math.max(1, ...Array.from(region.instructions.values(), timeOf));
    this.entries = new Uint16Array(buffer, tables.entries, MEMORY_SIZE);
    this.counts = new BigInt64Array(buffer, tables.counts, 2 * region.blocks.length);
    this.results = new Int32Array(buffer);

    const guarded = { read: probes.reads, write: new Set([...this.fixed, ...probes.writes]) };
    const memory = new Uint8Array(buffer).fill(0, tables.writeGuards, tables.counts + this.counts.byteLength);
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
    if (this.compiled) for (const number of region.entries) this.entries[region.blocks[number].start] = number + 1;
  }

  canEnter(location: number): boolean {
    return location >= 0 && location < MEMORY_SIZE && this.entries[location] !== 0;
  }

  /** Runs from the next instruction, which must be an entry, and stays short of `span` units of time. Returns the count. */
  run(budget: number, span: number): number {
    const { state, results, compiled } = this;
    const allowed = Math.min(budget, Math.floor((Math.min(span, LONGEST_SPAN) - 1) / this.longestTime));
    if (allowed <= 0 || !compiled || state.comparison === UNORDERED) return 0;
    const exit = compiled.exits[compiled.run(this.entries[state.location] - 1, allowed)];
    const done = allowed - results[INSTRUCTIONS_LEFT / 4] - exit.count;
    state.instructions += done;
    state.time += results[TIME_SPENT / 4] - exit.time;
    state.location = exit.kind === 'jump' ? results[JUMP_TARGET / 4] : exit.location;
    exit.uses++;
    if (exit.kind === 'jump') this.misses.set(state.location, (this.misses.get(state.location) ?? 0) + 1);
    if (exit.kind === 'instruction' && this.profile) this.count(exit.location, exit.count, -1, 0);
    return done;
  }

  /** Adds runs of `length` instructions from `start` to the profile, the last of them having jumped `taken` times. */
  private count(start: number, length: number, runs: number, taken: number): void {
    for (let i = 0; i < length; i++) {
      const instruction = this.region.instructions.get(start + i);
      if (instruction) this.profile?.add(start + i, runs, i === length - 1 ? taken : 0, runs * timeOf(instruction));
    }
  }

  /** Moves the counts that the code has kept into the profile. */
  flush(): void {
    if (!this.profile) return;
    for (const [number, { start, instructions }] of this.region.blocks.entries()) {
      this.count(start, instructions.length, Number(this.counts[2 * number]), Number(this.counts[2 * number + 1]));
    }
    this.counts.fill(0n);
  }

  /** The addresses at which a way in has been missed at least `often` times. */
  missedEntries(often: number): number[] {
    const exits = (this.compiled?.exits ?? []).filter(
      ({ uses, kind, location }) =>
        uses >= often && (kind === 'edge' || (kind === 'instruction' && !this.isHopeful(location))),
    );
    return [
      ...exits.map(({ kind, location }) => (kind === 'edge' ? location : location + 1)),
      ...[...this.misses].filter(([, uses]) => uses >= often).map(([location]) => location),
    ].filter((location) => !this.canEnter(location));
  }

  /** The hopeful instructions at which the code has left, provided that it has done so `often` times at one. */
  lostBets(often: number): number[] {
    const exits = (this.compiled?.exits ?? []).filter(
      ({ kind, uses, location }) => kind === 'instruction' && uses > 0 && this.isHopeful(location),
    );
    return exits.some(({ uses }) => uses >= often) ? exits.map(({ location }) => location) : [];
  }

  /** Whether the code has left `often` times at an instruction that has become another operation. */
  isOutdated(often: number): boolean {
    const { state } = this;
    const operationOf = (word: number): number => state.words.bytesAt(magnitudeOf(word), 0, 3);
    return (this.compiled?.exits ?? []).some(({ kind, uses, location }) => {
      const instruction = kind === 'instruction' && uses >= often ? this.region.instructions.get(location) : undefined;
      return instruction !== undefined && operationOf(instruction.word) !== operationOf(state.peek(location));
    });
  }

  /** The fixed cells that no longer hold what was translated. */
  changedCells(): number[] {
    return this.fixed.filter((location) => this.state.peek(location) !== this.region.instructions.get(location)?.word);
  }
}
