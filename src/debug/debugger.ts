// The debugger: one machine, its whole past, and the moves through it. Every front end is a view of this.
import type { Change } from '../core/changes.ts';
import type { AnyMachine } from '../core/definition.ts';
import { InputError } from '../core/errors.ts';
import type { Frame, Machine, MachineOptions, ProfileEntry, Step } from '../core/machine.ts';
import type { Program } from '../core/program.ts';
import type { Value } from '../core/value.ts';
import { Breakpoints, type BreakpointTable } from './breakpoints.ts';
import { Comparison } from './comparison.ts';
import { placeOf } from './expression/cells.ts';
import { converted } from './expression/notated.ts';
import type { Convenience, Expression } from './expression/types.ts';
import { parseExpression, parsePlace } from './expression.ts';
import { Move, type PauseFlag, type Work } from './move.ts';
import { notationAt, type Place, placesMeet, readPlace, touches, writePlace, writeProbes } from './place.ts';
import { ReplayHost, type Traffic } from './replay-host.ts';
import { searchBackward, searchForward } from './search.ts';
import { type Direction, Stepping } from './stepping.ts';
import { NO_PROBES, Timeline } from './timeline.ts';
import { type Arrival, DONE, type Effect, effectOf, stoppedBy, Travel } from './travel.ts';

export type { Direction };

/** With the machine's own settings, as `create` takes them. */
export interface DebuggerOptions extends MachineOptions {
  /** The memory that history may take, in MiB; 128 by default. With less, going back takes longer. */
  readonly historyMemory?: number;
  /** A move that would go past this many instructions stops there, with the reason `limit`. */
  readonly maxSteps?: number;
  /** For a front end with gdb's syntax: its variables. Conditions are then read as gdb reads them. */
  readonly convenience?: Convenience;
}

export interface Outcome extends Arrival {
  /**
   * The registers, then the cells, that differ from when the move began. In a large memory, only the program's own
   * data and the cells of `effect` are compared.
   */
  readonly changes: readonly Change[];
}

export type LastWrite =
  | { readonly by: 'instruction'; readonly effect: Effect }
  /** With `set`, after that many instructions. */
  | { readonly by: 'user'; readonly time: number }
  /** It still holds what it held when the program was loaded. */
  | { readonly by: 'nobody' }
  | { readonly by: 'unknown'; readonly paused: true };

type Route = (travel: Travel, flag: PauseFlag) => Work<Arrival>;

const DEFAULT_HISTORY_MIB = 128;
const FOR_EVER = Number.POSITIVE_INFINITY;
const MAX_RECALLED = 10_000;

function checkCount(count: number, what: string, least: number): void {
  if (!Number.isSafeInteger(count) || count < least)
    throw new InputError(`${what} must be a whole number of at least ${least}, not ${count}`);
}

export class Debugger {
  /** To look at between moves. Running or changing it directly would falsify the history. */
  readonly machine: Machine;
  readonly breakpoints: BreakpointTable;
  private readonly table: Breakpoints;
  private readonly host: ReplayHost;
  private readonly timeline: Timeline;
  private readonly stepping: Stepping;
  private moving = false;

  /** The host's `input` is asked once for each position, and its `output` gets each byte once. */
  constructor(definition: AnyMachine, program: Program, options: DebuggerOptions = {}) {
    const { historyMemory = DEFAULT_HISTORY_MIB, maxSteps, host, convenience, ...rest } = options;
    if (!(historyMemory > 0)) throw new InputError(`history needs more than ${historyMemory} MiB`);
    if (maxSteps !== undefined) checkCount(maxSteps, 'the limit on instructions', 0);
    this.host = new ReplayHost(host);
    this.machine = definition.create(program, { ...rest, host: this.host });
    this.timeline = new Timeline(this.machine, this.host, historyMemory * 2 ** 20);
    this.timeline.limit = maxSteps ?? FOR_EVER;
    this.stepping = new Stepping(this.timeline);
    this.table = new Breakpoints(
      this.machine,
      {
        // A program records the settings that shaped it, such as the model.
        mnemonics: () =>
          definition.operations(program).flatMap(({ kind, mnemonic }) => (kind === 'instruction' ? mnemonic : [])),
        wouldStopFor: (mnemonic) => this.timeline.wouldStop({ mnemonics: [mnemonic] }),
      },
      convenience,
    );
    this.breakpoints = this.table;
  }

  /** The number of instructions done at the present point. */
  get time(): number {
    return this.timeline.now;
  }

  /** The latest time reached. Up to there, running is replay. */
  get furthest(): number {
    return this.timeline.furthest;
  }

  /** Bytes of input used up to the present point. */
  get inputPosition(): number {
    return this.host.inputPosition;
  }

  /** Bytes of output, on all streams together, up to the present point. After `set`, new output follows these. */
  get outputPosition(): number {
    return this.host.outputPosition;
  }

  get historyUsage(): { readonly checkpoints: number; readonly bytes: number } {
    return this.timeline.usage;
  }

  /** The counts of a plain run up to the present point. Empty without the `profile` option. */
  profile(): readonly ProfileEntry[] {
    return this.timeline.profile();
  }

  /** The subroutines under way, innermost first. Unlike the machine's own list, it is also right after a halt. */
  callStack(most?: number): readonly Frame[] {
    this.checkIdle();
    return this.timeline.atLastInstruction(() => this.machine.callStack(most));
  }

  /** Lets `action` run or change the machine, and takes it all back: nothing reaches the host, the history or the profile. */
  rehearse<T>(action: () => T): Traffic & { readonly result: T } {
    this.checkIdle();
    return this.timeline.rehearse(action);
  }

  /** Like `continue`, but a breakpoint on the very next instruction counts too. */
  start(): Move<Outcome> {
    return this.travel('forward', (travel) => travel.forward(FOR_EVER, {}, false));
  }

  /** To the next or the previous breakpoint or watchpoint. */
  continue(direction: Direction = 'forward'): Move<Outcome> {
    return this.travel(direction, (travel) =>
      direction === 'forward' ? travel.forward(FOR_EVER) : this.stepping.backTo(travel, -1),
    );
  }

  /** By `count` instructions, unless a breakpoint comes first. */
  step(direction: Direction = 'forward', count = 1): Move<Outcome> {
    checkCount(count, 'the number of steps', 1);
    return this.travel(direction, (travel) => this.stepping.by(travel, direction, count), count === 1);
  }

  /** Like `step`, but a call or a trap and all that it runs count as one. */
  stepOver(direction: Direction = 'forward', count = 1): Move<Outcome> {
    checkCount(count, 'the number of steps', 1);
    return this.travel(direction, (travel) => this.stepping.over(travel, direction, count));
  }

  /**
   * To just after the return of the subroutine at that depth of the call stack, or back to its call.
   * @throws InputError for the main program.
   */
  stepOut(direction: Direction = 'forward', depth = 0): Move<Outcome> {
    this.checkIdle();
    checkCount(depth, 'the depth', 0);
    return this.travel(direction, this.stepping.out(direction, depth));
  }

  /**
   * Forward to one of the addresses, or else to just after the return of the subroutine at that depth. Without
   * `anyDepth`, it passes the addresses inside a recursive call of that subroutine.
   */
  runTo(addresses: readonly bigint[], { depth = 0, anyDepth = false } = {}): Move<Outcome> {
    checkCount(depth, 'the depth', 0);
    return this.travel('forward', (travel) => this.stepping.toward(travel, { addresses, anyDepth }, depth));
  }

  /** Like `stepOver`, but at the end of a loop it runs the remaining rounds. */
  stepPastLoop(): Move<Outcome> {
    return this.travel('forward', (travel) => this.stepping.pastLoop(travel));
  }

  /** To the point at which `time` instructions are done, past any breakpoints. */
  goTo(time: number): Move<Outcome> {
    checkCount(time, 'an instruction number', 0);
    return this.travel('forward', (_, flag) => this.jump(time, flag));
  }

  /** Finds what last wrote a register or memory, and returns to the present. */
  lastWrite(place: Place | string): Move<LastWrite> {
    const target = typeof place === 'string' ? parsePlace(this.machine, place) : place;
    if (target.kind === 'pc') throw new InputError('every instruction writes pc');
    if (target.kind === 'register') this.machine.readRegister(target.name);
    return this.begin((flag) => this.findWrite(target, flag));
  }

  /** The last `count` instructions before the present, earliest first. */
  recall(count: number): Move<Effect[]> {
    checkCount(count, 'the number of instructions', 1);
    if (count > MAX_RECALLED) throw new InputError(`at most ${MAX_RECALLED} instructions can be shown at once`);
    return this.begin(() => this.replayLast(count));
  }

  /**
   * Takes the machine through the last `count` instructions again, and shows `look` each just after it has run. It may
   * also be used while a move forward waits for input.
   */
  lookBack(count: number, look: (step: Step) => void): void {
    checkCount(count, 'the number of instructions', 0);
    if (count > 0 && this.time > 0) this.timeline.lookBack(Math.max(this.time - count, 0), look);
  }

  /** The register, cell or range `FIRST..LAST` that the text names now. @throws InputError if it names none. */
  place(text: string): Place {
    return parsePlace(this.machine, text);
  }

  /** @throws InputError for a wrong expression. */
  evaluate(expression: string): Value {
    return parseExpression(this.machine, expression).value();
  }

  /**
   * Changes a register, cell, field or `pc`, given as a place or an expression. What came after this point is forgotten.
   * @throws InputError when the value does not fit; then nothing has changed.
   */
  set(target: Place | string, value: Value | string): Place {
    const { machine } = this;
    this.checkIdle();
    const named: Expression =
      typeof target === 'string' ? parseExpression(machine, target) : { place: () => target, value: () => 0 };
    if (named.field && !named.place) throw new InputError('to set a field of a cell, write [ADDRESS](L:R)');
    const place = placeOf(machine, named);
    const given =
      typeof value === 'string'
        ? (notationAt(machine, place)?.parse(value.trim()) ??
          converted(
            parseExpression(machine, value, { labels: named.labels, role: 'stored' }),
            notationAt(machine, place),
          ).value())
        : value;
    const word = named.field ? named.field.write(readPlace(machine, place), given) : given;
    this.timeline.edit(place, () => writePlace(machine, place, word));
    return place;
  }

  /**
   * Undoes a halt as the button on the console does, so that the next move goes on with the instruction after it.
   * @throws InputError when the machine has not halted, or has no such button.
   */
  resume(): void {
    const { machine, timeline } = this;
    this.checkIdle();
    if (!machine.resumeButton) throw new InputError('this machine cannot go on after its program has ended');
    if (!timeline.ending()) throw new InputError('the program has not halted; continue goes on from here');
    const { pc } = machine;
    timeline.edit({ kind: 'pc' }, () => {
      machine.pc = pc;
    });
  }

  /**
   * Back to the program as it was loaded, without history. The host's input is read afresh. With `keepChanges`, what
   * `set` changed before the first instruction stays.
   */
  restart({ keepChanges = false }: { readonly keepChanges?: boolean } = {}): void {
    const { timeline } = this;
    this.checkIdle();
    const kept = keepChanges ? timeline.pastEdits().filter(({ time }) => time === 0) : [];
    timeline.restart();
    for (const { place, apply } of kept) timeline.edit(place, apply);
    this.table.resetHits();
  }

  /** Ends the use of files, which are left as they were at the furthest point. No move may be under way. */
  close(): void {
    if (!this.moving) this.goTo(this.furthest).finish();
    try {
      this.machine.close();
    } finally {
      this.host.files?.closeRealHandles();
    }
  }

  private checkIdle(): void {
    if (this.moving) throw new InputError('the debugger is in the middle of a move; pause it first');
  }

  private begin<T extends object>(work: (flag: PauseFlag) => Work<T>): Move<T> {
    this.checkIdle();
    this.moving = true;
    return new Move((flag) => this.exclusively(work(flag)));
  }

  private *exclusively<T>(work: Work<T>): Work<T> {
    try {
      return yield* work;
    } finally {
      this.moving = false;
    }
  }

  private travel(direction: Direction, route: Route, single = false): Move<Outcome> {
    return this.begin((flag) =>
      this.compared(direction, route(new Travel(this.timeline, this.table, flag), flag), single),
    );
  }

  /** The effect of a `single` instruction says all that it did to memory. */
  private *compared(direction: Direction, work: Work<Arrival>, single: boolean): Work<Outcome> {
    const comparison = new Comparison(this.machine, !single);
    const arrival = yield* work;
    const own = (arrival.effect?.changes ?? []).map((change) =>
      direction === 'forward' ? change : { ...change, before: change.after, after: change.before },
    );
    return { ...arrival, changes: comparison.changes(own) };
  }

  private *jump(time: number, flag: PauseFlag): Work<Arrival> {
    const { timeline } = this;
    yield* timeline.seek(Math.min(time, timeline.furthest), flag, true);
    if (timeline.now < time) {
      const lookout = { probes: NO_PROBES, before: () => undefined, after: () => undefined };
      const ending = yield* searchForward(timeline, time, { lookout, accept: () => false, flag }, true);
      if (ending !== 'arrived') return typeof ending === 'object' ? stoppedBy(ending) : { reason: 'paused', hits: [] };
    }
    const halt = timeline.ending();
    return halt ? stoppedBy(halt) : DONE;
  }

  private *findWrite(place: Place, flag: PauseFlag): Work<LastWrite> {
    const { timeline, time } = this;
    const edit = timeline.pastEdits().findLast((made) => placesMeet(made.place, place));
    const earliest = edit?.time ?? 0;
    const after = (step: Step): Effect | undefined =>
      touches(step, place, 'write') ? effectOf(timeline, step) : undefined;
    const lookout = { probes: writeProbes(place), before: () => undefined, after };
    const found = yield* searchBackward(timeline, earliest, { lookout, accept: () => true, flag });
    yield* timeline.seek(time);
    if (typeof found === 'object') return { by: 'instruction', effect: found.event };
    if (found > earliest) return { by: 'unknown', paused: true };
    return edit ? { by: 'user', time: edit.time } : { by: 'nobody' };
  }

  private *replayLast(count: number): Work<Effect[]> {
    const { timeline, machine, time } = this;
    const effects: Effect[] = [];
    yield* timeline.seek(Math.max(time - count, 0), undefined, true);
    for (let left = time - timeline.now; left > 0; left--) {
      const { text } = machine.decode(machine.pc);
      effects.push({ ...effectOf(timeline, timeline.step()), text });
      yield 'busy';
    }
    return effects;
  }
}
