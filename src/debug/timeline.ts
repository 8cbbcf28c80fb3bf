// A machine that can be at any point of its run. Time is the number of instructions done. Going back is restoring a
// checkpoint and running forward again; the user's changes are part of the run, and are made again on the way.

import type { Machine, Probes, Snapshot, Step, Stop } from '../core/machine.ts';
import { PACED_SLICE } from '../core/pacer.ts';
import { releasePages } from '../core/page-copies.ts';
import { blamedAddress } from '../core/report.ts';
import { type Checkpoint, Checkpoints } from './checkpoints.ts';
import type { PauseFlag, Work } from './move.ts';
import { unlessRefused } from './names.ts';
import type { Place } from './place.ts';
import { extendProfile, type Profile } from './profile.ts';
import type { HostState, ReplayHost, Traffic } from './replay-host.ts';
import { countUpTo } from './sorted.ts';

interface Moment extends Checkpoint {
  readonly snapshot: Snapshot;
  readonly host: HostState;
  readonly profile: Profile;
}

export interface Edit {
  readonly time: number;
  readonly place: Place;
  apply(): void;
}

/** For tests: the most instructions between checkpoints, whatever the clock says. */
export const tuning = { spacing: Number.POSITIVE_INFINITY };

export const NO_PROBES: Probes = {};

const SMALLEST_SLICE = 1 << 10;
const LARGEST_SLICE = 1 << 20;
/**
 * A machine may count its instructions only at the end of a slice. So that the time of its output is known all the
 * same, a slice on new ground is at most this fraction of the run so far.
 */
const [NEW_SLICES, FINEST_SLICE] = [64, 16];
const SLICE_MS = 2;
/**
 * Running time between checkpoints, which is also the most that a jump has to replay. It is at least 8 ms. Up to 40 ms
 * it keeps their cost to a fifth of it; beyond that, quick jumps matter more, and they may cost as much again. The
 * dearest are those that take new memory, which ends when that is full.
 */
const spacingMs = (costMs: number): number => Math.max(8, Math.min(5 * costMs, 40), costMs);
/** A slow run, such as one that stops often, will be replayed at full speed, so it needs no more than this many. */
const LEAST_SPACING = 1 << 14;
/** Going back leaves a checkpoint this far short of its goal, for the steps back that tend to follow. */
const NEAR = 1 << 12;
/** Changing the probes costs a new translation, so a seek keeps them until they have stopped it this often. */
const TOLERATED_STOPS = 200;
const MOMENT_BYTES = 4096;
const PROFILE_ENTRY_BYTES = 160;

export class Timeline {
  readonly machine: Machine;
  /** The latest time reached. */
  furthest = 0;
  /** No search goes past this time. */
  limit = Number.POSITIVE_INFINITY;
  private readonly host: ReplayHost;
  private readonly checkpoints: Checkpoints<Moment>;
  private readonly origin: Moment;
  /** The checkpoint that the last seek left short of its goal. */
  private foothold: Moment | undefined;
  private edits: Edit[] = [];
  private probes = NO_PROBES;
  private slice = SMALLEST_SLICE;
  /** Milliseconds run since the last checkpoint made or passed, and how long the last two regular ones took. */
  private unsaved = 0;
  private checkpointCosts = [0, 0];
  /** The profile at the last restore, and what the machine had counted by then. */
  private profiled: { readonly base: Profile; readonly counted: Profile } = { base: [], counted: [] };

  constructor(machine: Machine, host: ReplayHost, budgetBytes: number) {
    this.machine = machine;
    this.host = host;
    this.checkpoints = new Checkpoints(budgetBytes, (moment) => {
      if (moment === this.foothold) this.foothold = undefined;
      if (moment !== this.origin) releasePages(moment.snapshot.pages);
    });
    this.origin = this.capture();
    this.checkpoints.add(this.origin);
  }

  get now(): number {
    return this.machine.instructions;
  }

  get usage(): { readonly checkpoints: number; readonly bytes: number } {
    return { checkpoints: this.checkpoints.count, bytes: this.checkpoints.bytes };
  }

  profile(): Profile {
    return extendProfile(this.profiled.base, this.profiled.counted, this.machine.profile());
  }

  /** The time of the latest checkpoint at or before `time`. */
  checkpointBefore(time: number): number {
    return this.checkpoints.before(time).time;
  }

  /** The user's changes up to the present, earliest first. */
  pastEdits(): readonly Edit[] {
    return this.edits.slice(0, this.editsUpTo(this.now));
  }

  setProbes(probes: Probes): void {
    if (probes !== this.probes) this.machine.setProbes(probes);
    this.probes = probes;
  }

  /**
   * Runs one slice toward `end`. Returns nothing if only the slice or the way is at its end. A `sieve` is used as
   * `Machine.sift` does, where that can be done.
   */
  run(end: number, sieve?: () => boolean): Stop | undefined {
    const from = this.now;
    const edit = this.edits[this.editsUpTo(from)];
    const slice = this.machine.clock?.() === undefined ? this.slice : PACED_SLICE;
    const fine = from < this.furthest ? slice : Math.max(Math.floor(from / NEW_SLICES), FINEST_SLICE);
    const budget = Math.min(end - from, slice, fine, tuning.spacing, (edit?.time ?? end) - from);
    const started = performance.now();
    // A watch is to see the user's change along with the instruction before it.
    const sifts = sieve !== undefined && from + budget !== edit?.time;
    const stop = (sifts && this.machine.sift?.(budget, sieve)) || this.machine.run(budget);
    const elapsed = performance.now() - started;
    if (elapsed > 2 * SLICE_MS) this.slice = Math.max(this.slice / 2, SMALLEST_SLICE);
    else if (elapsed < SLICE_MS && this.now - from === this.slice) this.slice = Math.min(2 * this.slice, LARGEST_SLICE);
    this.unsaved += elapsed;
    const edited = this.arrive(from);
    if (stop.limit === 'steps' || stop.reason === 'breakpoint') this.saveIfDue(from);
    return stop.limit === 'steps' || (edited && stop.reason === 'halt') ? undefined : stop;
  }

  step(): Step {
    const from = this.now;
    const step = this.machine.step();
    return this.arrive(from) && step.stop ? { ...step, stop: this.ending() } : step;
  }

  /** The halt, if the machine has halted. */
  ending(): Stop | undefined {
    const stop = this.machine.run(0);
    return stop.reason === 'halt' ? stop : undefined;
  }

  /**
   * Goes to `time`, which the run has reached before. Only with a `flag` can it be paused short of it. With
   * `comingBack`, it prepares for further visits to the same neighbourhood.
   */
  *seek(time: number, flag?: PauseFlag, comingBack = false): Work<void> {
    const start = this.checkpoints.before(time);
    if (time < this.now || start.time > this.now) this.restore(start);
    let near = comingBack && time - this.now > 16 * NEAR ? time - NEAR : time;
    for (let stops = 0; this.now < time && !flag?.paused; ) {
      let stop = this.run(near);
      if (stop?.reason === 'breakpoint') {
        if (++stops === TOLERATED_STOPS) this.setProbes(NO_PROBES);
        stop = stop.step ? undefined : this.step().stop;
      } else if (this.now < time) yield 'busy';
      if (stop && this.now < time) throw new Error(`the replay stopped at instruction ${this.now}: ${stop.message}`);
      if (this.now === near && near < time) {
        const foothold = this.capture();
        this.save(foothold, this.foothold);
        this.foothold = foothold;
        near = time;
      }
    }
  }

  /** Changes the present, and so drops the future. If `apply` throws, nothing has changed. */
  edit(place: Place, apply: () => void): void {
    const { now } = this;
    const before = this.capture();
    try {
      apply();
      this.host.forgetFuture();
    } catch (error) {
      this.restore(before);
      throw error;
    }
    this.edits = [...this.pastEdits(), { time: now, place, apply }];
    this.checkpoints.removeAfter(now);
    this.furthest = now;
    this.save();
  }

  /** Back to the program as it was loaded, with no history. */
  restart(): void {
    const before = this.capture();
    this.restore(this.origin);
    try {
      this.host.forgetFuture();
    } catch (error) {
      this.restore(before);
      throw error;
    }
    this.host.forgetInput();
    this.edits = [];
    this.checkpoints.removeAfter(0);
    this.checkpoints.add(this.origin);
    this.furthest = 0;
  }

  /** What `look` finds in the program as it was loaded. */
  atOrigin<T>(look: () => T): T {
    const present = this.capture();
    this.restore(this.origin);
    try {
      return look();
    } finally {
      this.restore(present);
    }
  }

  /** Shows `look` each step from the time `from` up to the present, which then is just as it was. */
  lookBack(from: number, look: (step: Step) => void): void {
    const [present, usual] = [this.capture(), this.probes];
    try {
      for (const seeking = this.seek(from, undefined, true); !seeking.next().done; );
      for (let left = present.time - from; left > 0; left--) look(this.step());
    } finally {
      this.restore(present);
      this.setProbes(usual);
    }
  }

  /** What `look` finds now; after a halt, with `pc` on the halting instruction and not on whatever follows it. */
  atLastInstruction<T>(look: () => T): T {
    const halt = this.ending();
    if (!halt) return look();
    const present = this.capture();
    try {
      unlessRefused(() => {
        this.machine.pc = blamedAddress(this.machine, halt);
      });
      return look();
    } finally {
      this.restore(present);
    }
  }

  /** Whether the probes stop the machine in front of its next instruction. Nothing comes of the trial. */
  wouldStop(probes: Probes): boolean {
    const usual = this.probes;
    this.setProbes(probes);
    const { result } = this.rehearse(() => this.machine.run(1));
    this.setProbes(usual);
    return result.reason === 'breakpoint';
  }

  /** Lets `action` run the machine, and takes back all that it did. */
  rehearse<T>(action: () => T): Traffic & { readonly result: T } {
    const [present, { unsaved }] = [this.capture(), this];
    try {
      return this.host.rehearse(action);
    } finally {
      this.restore(present);
      this.unsaved = unsaved;
    }
  }

  private editsUpTo(time: number): number {
    return countUpTo(this.edits, time, (edit) => edit.time);
  }

  /** Returns whether the user had changed something at the time now reached. */
  private arrive(from: number): boolean {
    const { now, edits } = this;
    if (now > this.furthest) this.furthest = now;
    if (edits.length === 0) return false;
    const due = edits.slice(this.editsUpTo(from), this.editsUpTo(now));
    for (const edit of due) edit.apply();
    return due.length > 0;
  }

  private saveIfDue(from: number): void {
    const { now } = this;
    const last = this.checkpoints.before(now).time;
    if (last > from) this.unsaved = 0;
    // A replay adds checkpoints only where they have been thinned out.
    const dueMs = spacingMs(Math.min(...this.checkpointCosts)) * (now < this.furthest ? 2 : 1);
    const room = Math.min(now - last, 2 * ((this.checkpoints.after(now)?.time ?? 2 * now) - now));
    if (now - last < tuning.spacing && (this.unsaved < dueMs || room < LEAST_SPACING)) return;
    if (now - last < tuning.spacing && !this.checkpoints.wants(now)) return;
    const started = performance.now();
    this.save();
    this.checkpointCosts = [this.checkpointCosts[1], performance.now() - started];
  }

  private save(moment: Moment = this.capture(), expendable?: Moment): void {
    this.checkpoints.add(moment, expendable);
    this.unsaved = 0;
  }

  private capture(): Moment {
    const [snapshot, host, profile] = [this.machine.snapshot(), this.host.save(), this.profile()];
    const filePages = [...(host.files?.images.values() ?? [])].flatMap((image) => image.held());
    const pages = filePages.length > 0 ? snapshot.pages.concat(filePages) : snapshot.pages;
    const ownBytes = MOMENT_BYTES + PROFILE_ENTRY_BYTES * profile.length;
    return { time: this.now, snapshot, host, profile, pages, ownBytes };
  }

  private restore({ snapshot, host, profile }: Moment): void {
    this.machine.restore(snapshot);
    this.host.restore(host);
    this.profiled = { base: profile, counted: this.machine.profile() };
    this.unsaved = 0;
  }
}
