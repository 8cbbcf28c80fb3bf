// Looking for events in a run, forward and backward, at the speed of the machine's probes. A backward search runs
// forward through windows ever further in the past, and goes through what each held from the last event to the first.
import type { Probes, Step, Stop } from '../core/machine.ts';
import { plural } from '../core/value.ts';
import type { PauseFlag, Work } from './move.ts';
import type { Timeline } from './timeline.ts';

/** Says which of the probes' stops are events. It changes nothing, since it may see the same moment twice. */
export interface Lookout<E> {
  /** Read again after each slice: the same object until it changes. */
  readonly probes: Probes;
  /** Set while no probes can pick out the events, so that every instruction has to be stepped. */
  readonly stepsAll?: boolean;
  /** The search goes on from the present point, which may not be where it last looked. */
  resume?(): void;
  /** In front of an instruction that an address or mnemonic probe picked. */
  before(): E | undefined;
  /** After such an instruction, and after one that fired a watch. */
  after(step: Step): E | undefined;
  /** Set while it can stand in for `after` where only watched registers are concerned. It needs no step. */
  readonly glance?: () => E | undefined;
}

export interface Sighting<E> {
  /** The time in front of the instruction. */
  readonly time: number;
  readonly event: E;
}

export interface Search<E> {
  readonly lookout: Lookout<E>;
  /** Gets the events in the order of the search, each once, and says whether the search ends there. */
  accept(sighting: Sighting<E>): boolean;
  readonly flag: PauseFlag;
}

/** What ended a forward search: an event, the end of the way, a pause, or the machine's own stop. */
export type Ending = 'found' | 'arrived' | 'paused' | Stop;

/** A way of one instruction is stepped, as if a probe had picked it. */
const IN_FRONT: Stop = { reason: 'breakpoint', address: 0n, message: '' };
const STOPS_PER_SLICE = 64;
/** After this many stops in vain a search sifts, since the steps cost more than going back for the one that matters. */
const STOPS_BEFORE_SIFTING = 256;
const GLANCES_PER_SLICE = 1 << 12;
const FIRST_WINDOW = 1 << 10;
const WINDOW_GROWTH = 16;
const FEWEST_SIGHTINGS = 1 << 9;
const MOST_SIGHTINGS = 1 << 15;

/** For tests: the stops before a search sifts. */
export const tuning = { patience: STOPS_BEFORE_SIFTING };

/** With `leave`, an event in front of the first instruction does not count. */
export function* searchForward<E>(timeline: Timeline, end: number, search: Search<E>, leave: boolean): Work<Ending> {
  const { lookout, accept, flag } = search;
  const seen = (time: number, event: E | undefined): boolean => event !== undefined && accept({ time, event });
  const { limit } = timeline;
  const resume = (): void => {
    timeline.setProbes(lookout.probes);
    lookout.resume?.();
  };
  resume();
  const lone = end - timeline.now === 1;
  /** The last time at which `before` has had its turn. */
  let passed = leave ? timeline.now : -1;
  let [glances, found] = [0, false];
  const sieveOf = (glance: () => E | undefined) => (): boolean => {
    found = seen(timeline.now - 1, glance());
    return ++glances === GLANCES_PER_SLICE || found;
  };
  for (let stops = 0; timeline.now < end; ) {
    if (flag.paused) return 'paused';
    if (timeline.now >= limit) {
      const message = `reached the limit of ${plural(limit, 'instruction')}`;
      return timeline.ending() ?? { reason: 'limit', limit: 'steps', address: timeline.machine.pc, message };
    }
    const glance = stops >= tuning.patience ? lookout.glance : undefined;
    glances = 0;
    let stop = lone || lookout.stepsAll ? IN_FRONT : timeline.run(Math.min(end, limit), glance && sieveOf(glance));
    if (found) return 'found';
    if (glances === GLANCES_PER_SLICE) stop = timeline.ending();
    if (stop?.reason === 'breakpoint') {
      const time = stop.step ? timeline.now - 1 : timeline.now;
      if (!stop.step && time !== passed && seen(time, lookout.before())) return 'found';
      passed = time;
      const step = stop.step ?? timeline.step();
      if (timeline.now > time && seen(time, lookout.after(step))) return 'found';
      stop = step.stop?.reason === 'halt' ? timeline.ending() : step.stop;
      if (!stop && ++stops % STOPS_PER_SLICE !== 0) continue;
    }
    if (stop && stop.reason !== 'input') return stop;
    if (timeline.now < end) yield stop ? 'input' : 'busy';
    resume();
  }
  return 'arrived';
}

/**
 * Looks at the instructions from the present back to the time `earliest`. Returns the sighting accepted, or else the
 * time down to which it has looked. The machine is left anywhere.
 */
export function* searchBackward<E>(
  timeline: Timeline,
  earliest: number,
  { lookout, accept, flag }: Search<E>,
): Work<Sighting<E> | number> {
  let [end, size, most] = [timeline.now, FIRST_WINDOW, FEWEST_SIGHTINGS];
  while (end > earliest) {
    const start = Math.max(end - size, earliest, timeline.checkpointBefore(end - 1));
    yield* timeline.seek(start, flag, true);
    const sightings: Sighting<E>[] = [];
    const collect = (sighting: Sighting<E>): boolean => sightings.push(sighting) > most;
    const ending = yield* searchForward(timeline, end, { lookout, accept: collect, flag }, false);
    if (ending === 'paused') break;
    if (ending === 'found') {
      // Events are dense here, and it is the last ones that matter.
      size = Math.max(Math.floor((end - timeline.now) / 2), 1);
      continue;
    }
    const accepted = sightings.findLast(accept);
    if (accepted) return accepted;
    if (sightings.length > 0) most = Math.min(2 * most, MOST_SIGHTINGS);
    size = Math.ceil(size * Math.min(WINDOW_GROWTH, most / (2 * sightings.length + 1)));
    end = start;
    yield 'busy';
  }
  return end;
}
