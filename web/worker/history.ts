// Looking through a run: the steps around the present, the very instruction of a mark, and the way to a link's moment.
// Nothing is recorded for the list of steps while the program runs. They are done again when they are asked for.
import { InputError } from '../../src/core/errors.ts';
import { type Machine, runningProgram } from '../../src/core/machine.ts';
import { sourceText } from '../../src/core/program.ts';
import type { Debugger, Outcome } from '../../src/debug/debugger.ts';
import { Move, type PauseFlag, type Work } from '../../src/debug/move.ts';
import { type Effect, effectOf } from '../../src/debug/travel.ts';
import type { Deed, Moment } from '../project/moment.ts';
import { counted } from '../ui/figures.ts';
import type { Mark, StepView, Target } from '../view.ts';
import { changesText, shortAddress } from './readings.ts';
import type { Session } from './session.ts';

const [STEPS_BEFORE, STEPS_AFTER] = [40, 20];
/** Going forward is cheap and going back is not, so a search goes forward in ever shorter strides. */
const STRIDES = [1 << 14, 1 << 7, 1];

function stepView(machine: Machine, { number, address, text, line, changes, trap }: Effect, prints: boolean): StepView {
  const source = line && sourceText(runningProgram(machine), line);
  return {
    number,
    location: line ? String(line.line) : shortAddress(machine, address),
    file: line?.file,
    text: source?.trim().replace(/\s+/g, ' ') ?? text,
    outcome: [prints && 'prints', trap ?? changesText(machine, changes)].filter(Boolean).join(' · '),
  };
}

/** The machine must stand still or wait for input, and is left where it was. */
export function stepsAround({ debug, machine, status }: Session): StepView[] {
  const { time } = debug;
  const ahead = status === 'waiting' ? 0 : Math.min(STEPS_AFTER, debug.furthest - time);
  const steps: StepView[] = [];
  let written = 0;
  try {
    if (ahead > 0) debug.goTo(time + ahead).finish();
    // The one step more tells how much output there was before the first.
    debug.lookBack(STEPS_BEFORE + ahead + 1, (step) => {
      steps.push(stepView(machine, effectOf({ machine, now: debug.time }, step), debug.outputPosition > written));
      written = debug.outputPosition;
    });
  } finally {
    if (ahead > 0) debug.goTo(time).finish();
  }
  return steps.slice(-STEPS_BEFORE - ahead);
}

/** For output, that is just after the instruction that printed it. The machine is left anywhere. */
export function exactTime(debug: Debugger, mark: Mark): number {
  if (mark.kind === 'stop') return mark.time;
  const isPrintedBy = (time: number): boolean => {
    if (time >= debug.furthest) return true;
    debug.goTo(time).finish();
    return debug.outputPosition > mark.position;
  };
  let before = Math.max(mark.time - 1, 0);
  for (const stride of STRIDES) while (!isPrintedBy(before + stride)) before += stride;
  return before + 1;
}

function assignmentIn(text: string): [Target, string] {
  const [, address, register, value] = /^(?:\[(\d+)\]|([^=]+))=(.*)$/s.exec(text) ?? [];
  if (value === undefined) throw new InputError('it should read REGISTER=VALUE or [ADDRESS]=VALUE');
  return [address === undefined ? { register } : { address: BigInt(address) }, value];
}

function redo(session: Session, { kind, text }: Deed): void {
  if (kind === 'set') session.set(...assignmentIn(text));
  else if (kind === 'resume') session.resume();
  else session.give(kind, text);
}

/** Stops short where the program waits for input. */
function* runTo(debug: Debugger, time: number, flag: PauseFlag): Work<Outcome> {
  for (const move = debug.goTo(time); ; yield 'busy') {
    if (flag.paused) move.pause();
    const result = move.proceed(0);
    if (typeof result === 'object') return result;
    if (result === 'input') move.pause();
  }
}

export interface Reached {
  readonly outcome: Outcome;
  /** Why this is not the moment, unless the user paused. */
  readonly shortfall?: string;
}

function* replay(session: Session, { time, deeds }: Moment, flag: PauseFlag): Work<Reached> {
  const { debug } = session;
  for (const deed of deeds) {
    const outcome = yield* runTo(debug, deed.time, flag);
    if (flag.paused) return { outcome };
    try {
      redo(session, deed);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { outcome, shortfall: `the link's "${deed.kind}" cannot be done here: ${error.message}` };
    }
    yield 'busy';
  }
  // The last step is taken by itself, so that the page shows what it changed.
  const isAhead = time > debug.time;
  let outcome = yield* runTo(debug, isAhead ? time - 1 : time, flag);
  if (isAhead && debug.time === time - 1 && outcome.reason === 'done' && !flag.paused) {
    session.depart();
    outcome = debug.step().finish();
  }
  if (flag.paused || debug.time === time) return { outcome };
  const why = outcome.stop ? 'ends' : 'needs more input';
  return { outcome, shortfall: `the link leads to ${counted(time, 'instruction')}, but the run ${why} before that` };
}

/** From the start of the run. It goes in slices like any run, so a moment that is never reached can be paused. */
export function moveTo(session: Session, moment: Moment): Move<Reached> {
  return new Move((flag) => replay(session, moment, flag));
}
