// One move through a run, in either direction, that stops for the user's breakpoints and for a goal of its own.
import { type Change, changesOf } from '../core/changes.ts';
import { type Probes, runningProgram, type Step, type Stop } from '../core/machine.ts';
import { type Placement, placementAt } from '../core/program.ts';
import type { Breakpoints, Hit } from './breakpoints.ts';
import type { PauseFlag, Work } from './move.ts';
import { unlessRefused } from './names.ts';
import { mergeProbes } from './place.ts';
import type { Routine } from './routines.ts';
import { type Lookout, type Sighting, searchBackward, searchForward } from './search.ts';
import type { Timeline } from './timeline.ts';

/** One instruction of the run, and what it changed. */
export interface Effect {
  /** Counted from 1: the time just after it. */
  readonly number: number;
  readonly address: bigint;
  /** As memory held it then. */
  readonly text: string;
  /** Its source line, if that is known. */
  readonly line?: Placement;
  readonly changes: readonly Change[];
  /** Set if control then went to an operating system's handler: why, as a phrase. */
  readonly trap?: string;
}

export interface Arrival {
  /**
   * `done`: the move got where it was going. `breakpoint`: see `hits`. `start`: it went back as far as there is.
   * `halt`, `fault` and `limit`: see `stop`.
   */
  readonly reason: 'done' | 'breakpoint' | 'start' | 'paused' | 'halt' | 'fault' | 'limit';
  readonly hits: readonly Hit[];
  readonly stop?: Stop;
  /** The instruction that fired a watchpoint, or that a single step did or undid. */
  readonly effect?: Effect;
}

interface Event {
  readonly hits: readonly Hit[];
  readonly depthChange: number;
  /** Set in front of one of the route's `stops`. */
  readonly stop?: Stops;
  readonly effect?: Effect;
  /** Set if a watch fired, but the instruction's effect was not recorded. */
  readonly sifted?: boolean;
}

export const DONE: Arrival = { reason: 'done', hits: [] };

/** Of the instruction just done. */
export function effectOf({ machine, now }: Pick<Timeline, 'machine' | 'now'>, step: Step): Effect {
  return {
    number: now,
    address: step.address,
    text: unlessRefused(() => machine.decode(step.address).text) ?? '',
    line: placementAt(runningProgram(machine), step.address),
    changes: changesOf(machine, step),
    ...(step.trap && { trap: step.trap }),
  };
}

export function stoppedBy(stop: Stop): Arrival {
  return { reason: stop.reason === 'halt' || stop.reason === 'fault' ? stop.reason : 'limit', hits: [], stop };
}

/** Instructions in front of which a move forward ends. */
export interface Stops {
  readonly addresses: readonly bigint[];
  /** Whether they count inside a recursive call of the route's routine too. */
  readonly anyDepth: boolean;
}

export interface Route {
  /** Ends the move on leaving this routine. */
  readonly routine?: Routine;
  readonly stops?: Stops;
  /** Is shown each instruction that was stepped; the effect of the last one is then part of the arrival. */
  readonly observe?: (step: Step) => void;
}

export class Travel {
  private readonly timeline: Timeline;
  private readonly breakpoints: Breakpoints;
  private readonly flag: PauseFlag;

  constructor(timeline: Timeline, breakpoints: Breakpoints, flag: PauseFlag) {
    this.timeline = timeline;
    this.breakpoints = breakpoints;
    this.flag = flag;
  }

  /** With `leave`, a breakpoint on the first instruction does not count. */
  *forward(end: number, route: Route = {}, leave = true): Work<Arrival> {
    const { timeline, breakpoints, flag } = this;
    const start = timeline.now;
    const tally = new Tally(breakpoints, 1);
    const ending = yield* searchForward(
      timeline,
      end,
      { lookout: this.lookout(route), accept: tally.accept, flag },
      leave,
    );
    if (tally.siftedAt === timeline.now) tally.effect = yield* this.replayed(timeline.now);
    if (typeof ending === 'object') return { ...stoppedBy(ending), effect: tally.effectAt(timeline.now) };
    // The next move will leave a breakpoint here unseen, so it is this one's to report.
    const unseen = timeline.now > start && tally.lastTime !== timeline.now && !timeline.ending();
    const hits = [...tally.hits, ...(unseen ? breakpoints.count(breakpoints.before()) : [])];
    const reason = hits.length > 0 ? 'breakpoint' : ending === 'paused' ? 'paused' : 'done';
    return { reason, hits, stop: timeline.ending(), effect: tally.effectAt(timeline.now) };
  }

  /** Stops in front of the instruction that fired a watchpoint, so that it has been undone. */
  *backward(earliest: number, route: Route = {}): Work<Arrival> {
    const { timeline, breakpoints, flag } = this;
    const tally = new Tally(breakpoints, -1);
    const found = yield* searchBackward(timeline, earliest, {
      lookout: this.lookout(route),
      accept: tally.accept,
      flag,
    });
    const time = typeof found === 'number' ? found : found.time;
    if (tally.siftedAt === time + 1) tally.effect = yield* this.replayed(time + 1);
    yield* timeline.seek(time);
    if (typeof found === 'number') {
      return { reason: found > earliest ? 'paused' : 'done', hits: [], effect: tally.effectAt(found + 1) };
    }
    const { effect, sifted, depthChange } = found.event;
    const unseen = effect !== undefined || sifted || depthChange !== 0;
    const hits = [...tally.hits, ...(unseen ? breakpoints.count(breakpoints.before()) : [])];
    return { reason: hits.length > 0 ? 'breakpoint' : 'done', hits, effect: tally.effectAt(found.time + 1) };
  }

  /** Runs the instruction with this number again, to see its effect. */
  private *replayed(number: number): Work<Effect> {
    const { timeline } = this;
    yield* timeline.seek(number - 1, undefined, true);
    return effectOf(timeline, timeline.step());
  }

  private lookout({ routine, stops, observe }: Route): Lookout<Event> {
    const { timeline, breakpoints } = this;
    const addresses = stops ? [...stops.addresses, ...(routine?.addresses ?? [])] : routine?.addresses;
    let known: { readonly own: Probes; readonly all: Probes } | undefined;
    const glance = (): Event | undefined => {
      const hits = breakpoints.after();
      return hits.length > 0 ? { hits, depthChange: 0, sifted: true } : undefined;
    };
    return {
      // Breakpoints may be set and removed while the move is under way.
      get probes(): Probes {
        const own = breakpoints.probes;
        if (known?.own !== own) known = { own, all: addresses ? mergeProbes([own, { addresses }]) : own };
        return known.all;
      },
      get stepsAll(): boolean {
        return breakpoints.stepsAll;
      },
      get glance(): (() => Event | undefined) | undefined {
        return breakpoints.sifts && !observe ? glance : undefined;
      },
      resume: () => breakpoints.resume(),
      before(): Event | undefined {
        const hits = breakpoints.before();
        if (stops?.addresses.includes(timeline.machine.pc)) return { hits, depthChange: 0, stop: stops };
        return hits.length > 0 ? { hits, depthChange: 0 } : undefined;
      },
      after(step: Step): Event | undefined {
        observe?.(step);
        const [hits, depthChange] = [breakpoints.after(step), routine?.depthChange(step) ?? 0];
        if (hits.length > 0 || observe) return { hits, depthChange, effect: effectOf(timeline, step) };
        return depthChange === 0 ? undefined : { hits, depthChange };
      },
    };
  }
}

/** Goes through the events of a move, and knows when it is over. */
class Tally {
  hits: readonly Hit[] = [];
  effect: Effect | undefined;
  lastTime = -1;
  /** The number of the last instruction that fired a watch, if its effect is not known. */
  siftedAt: number | undefined;
  private depth = 0;
  private readonly breakpoints: Breakpoints;
  private readonly direction: 1 | -1;

  constructor(breakpoints: Breakpoints, direction: 1 | -1) {
    this.breakpoints = breakpoints;
    this.direction = direction;
  }

  readonly accept = ({ time, event }: Sighting<Event>): boolean => {
    this.lastTime = time;
    this.effect = event.effect ?? this.effect;
    if (event.effect || event.sifted) this.siftedAt = event.sifted ? time + 1 : undefined;
    this.depth += this.direction * event.depthChange;
    this.hits = this.breakpoints.count(event.hits);
    return (
      this.hits.length > 0 || this.depth < 0 || (event.stop !== undefined && (event.stop.anyDepth || this.depth === 0))
    );
  };

  effectAt(number: number): Effect | undefined {
    return this.effect?.number === number ? this.effect : undefined;
  }
}
