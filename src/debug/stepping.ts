// Steps, and steps over and out of subroutines and trap handlers, in either direction.
import { InputError } from '../core/errors.ts';
import { type Machine, runningProgram, type Step } from '../core/machine.ts';
import type { Work } from './move.ts';
import { unlessRefused } from './names.ts';
import { type Routine, Routines } from './routines.ts';
import type { Timeline } from './timeline.ts';
import { type Arrival, DONE, type Travel } from './travel.ts';

export type Direction = 'forward' | 'backward';

const FOR_EVER = Number.POSITIVE_INFINITY;

export class Stepping {
  private readonly timeline: Timeline;
  private readonly machine: Machine;
  private routines: Routines | undefined;

  constructor(timeline: Timeline) {
    this.timeline = timeline;
    this.machine = timeline.machine;
  }

  *by(travel: Travel, direction: Direction, count: number, observe: (step: Step) => void = () => {}): Work<Arrival> {
    const { now } = this.timeline;
    if (direction === 'forward') return yield* travel.forward(now + count, count === 1 ? { observe } : {});
    return yield* count === 1 && now > 0 ? travel.backward(now - 1, { observe }) : this.backTo(travel, now - count);
  }

  /** A time below 0 cannot be reached, which the arrival then says. */
  *backTo(travel: Travel, time: number): Work<Arrival> {
    const arrival = yield* travel.backward(Math.max(time, 0));
    const fellShort = time < 0 && this.timeline.now === 0 && arrival.reason === 'done';
    return fellShort ? { ...arrival, reason: 'start' } : arrival;
  }

  *over(travel: Travel, direction: Direction, count: number): Work<Arrival> {
    let arrival = DONE;
    for (let done = 0; done < count && arrival.reason === 'done'; done++) {
      arrival = yield* this.oneOver(travel, direction);
      if (done + 1 < count) yield 'busy';
    }
    return arrival;
  }

  /** The way out of the present subroutine or handler. @throws InputError in the main program. */
  out(direction: Direction): (travel: Travel) => Work<Arrival> {
    const { timeline, machine } = this;
    const routine = timeline.atLastInstruction(() => this.routine());
    const frames =
      routine.isMain || machine.interruptedAt ? timeline.atLastInstruction(() => machine.callStack(2)) : undefined;
    if (routine.isMain && frames?.length === 1)
      throw new InputError('this is the main program: no subroutine is under way');
    const since = direction === 'backward' ? frames?.[0].since : undefined;
    return (travel) => (since === undefined ? this.leave(travel, direction, routine) : travel.backward(since - 1));
  }

  /** A trap is passed over like a call, with all that other processes do meanwhile, and so are failed attempts. */
  private *oneOver(travel: Travel, direction: Direction): Work<Arrival> {
    const routines = this.mapped();
    for (;;) {
      const interrupted = direction === 'backward' ? this.machine.interruptedAt?.() : undefined;
      let arrival = interrupted === undefined ? DONE : yield* travel.backward(interrupted);
      if (arrival.reason !== 'done') return arrival;
      let seen: Partial<Step> & { readonly depthChange: number } = { depthChange: 0 };
      arrival = yield* this.by(travel, direction, 1, (step) => {
        seen = { ...step, depthChange: routines.depthChange(step) };
      });
      const { address, resumption, depthChange } = seen;
      if (arrival.reason === 'done' && direction === 'forward' && resumption !== undefined)
        arrival = yield* travel.forward(FOR_EVER, { goal: resumption });
      if (arrival.reason !== 'done') return arrival;
      if (depthChange === (direction === 'forward' ? 1 : -1))
        return yield* this.leave(travel, direction, this.routine());
      if (resumption === undefined || resumption !== address) return arrival;
      yield 'busy';
    }
  }

  private *leave(travel: Travel, direction: Direction, routine: Routine): Work<Arrival> {
    if (direction === 'backward') return yield* travel.backward(0, { routine });
    let last: Step | undefined;
    const depthChange = (step: Step): number => {
      last = step;
      return routine.depthChange(step);
    };
    const arrival = yield* travel.forward(FOR_EVER, { routine: { ...routine, depthChange } });
    // An interrupt may have followed the return.
    const resumption = arrival.reason === 'done' ? last?.resumption : undefined;
    return resumption === undefined ? arrival : yield* travel.forward(FOR_EVER, { goal: resumption });
  }

  /** The code as it was loaded, unless the machine is in code that has come since. */
  private mapped(): Routines {
    const { machine } = this;
    const { pc } = machine;
    const program = runningProgram(machine);
    const map = (): Routines => new Routines(machine, [pc]);
    if (!this.routines?.knows(pc) || this.routines.program !== program)
      this.routines = program === machine.program ? this.timeline.atOrigin(map) : map();
    if (!this.routines.knows(pc) && unlessRefused(() => machine.decode(pc).mnemonic)) this.routines = map();
    return this.routines;
  }

  private routine(): Routine {
    return this.mapped().around(this.machine.pc);
  }
}
