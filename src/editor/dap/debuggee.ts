// One loaded program: its moves, and what the client is told when each ends.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { formatChanges } from '../../core/changes.ts';
import { InputError } from '../../core/errors.ts';
import { type Machine, runningProgram, type Stop } from '../../core/machine.ts';
import { type Program, placementAt } from '../../core/program.ts';
import { blamedAddress, formatCost, formatRegister, lineOrAddress } from '../../core/report.ts';
import { plural } from '../../core/value.ts';
import { Debugger, type Direction, type Outcome } from '../../debug/debugger.ts';
import type { Move } from '../../debug/move.ts';
import { EXIT } from '../../node/arguments.ts';
import type { BreakpointBook } from './breakpoints.ts';
import { type Channel, describeError } from './channel.ts';
import { DebugConsole } from './console.ts';
import { Inspector } from './inspector.ts';
import { type Configuration, inLaunchTerms, type Launch } from './launch.ts';
import { leaveLine, linesAt, previousLine, sameLine, usualLevel } from './lines.ts';
import { Pilot } from './pilot.ts';
import type { Sources } from './sources.ts';

export const THREAD = 1;

/** What outlives a restart. */
export interface Surroundings {
  readonly channel: Channel;
  readonly book: BreakpointBook;
  /** Whether the client has switched on the exception breakpoint for a halt. */
  stopOnHalt: boolean;
}

type Route = (pilot: Pilot) => Promise<Outcome>;
type Stopped = Omit<DebugProtocol.StoppedEvent['body'], 'threadId'>;

const REASONS = {
  source: 'breakpoint',
  function: 'function breakpoint',
  instruction: 'instruction breakpoint',
  data: 'data breakpoint',
} as const;

export class Debuggee {
  readonly configuration: Configuration;
  readonly definition: Launch['definition'];
  readonly debug: Debugger;
  readonly machine: Machine;
  readonly sources: Sources;
  readonly console: DebugConsole;
  readonly inspector: Inspector;
  /** Of the move under way. */
  direction: Direction = 'forward';
  /** The innermost level of macros that is shown. */
  level = 0;
  /** The fault or halt that the program is stopped at. Going on from there ends it. */
  ending: Stop | undefined;
  private readonly around: Surroundings;
  private state: 'loaded' | 'started' | 'closed' = 'loaded';
  private journey: { readonly pilot: Pilot; done?: Promise<void> } | undefined;
  /** The forward steps that led to the present, for Step Back to undo. */
  private trail: { readonly time: number; readonly level: number }[] = [];
  private toldOfInput = false;

  constructor(around: Surroundings, launch: Launch, program: Program, sources: Sources) {
    const { configuration, definition, options, files, input } = launch;
    this.around = around;
    this.configuration = configuration;
    this.definition = definition;
    this.sources = sources;
    const send = (body: object): void => around.channel.event('output', body);
    this.console = new DebugConsole(send, files, configuration.outputLimit, input);
    this.debug = new Debugger(definition, program, { ...options, host: this.console });
    this.machine = this.debug.machine;
    sources.add(runningProgram(this.machine));
    this.inspector = new Inspector(this.debug, sources);
  }

  get running(): boolean {
    return this.journey !== undefined;
  }

  /** The first move, once the client has sent its breakpoints. */
  start(): void {
    if (this.state !== 'loaded') return;
    this.state = 'started';
    const { stopOnEntry, noDebug } = this.configuration;
    if (stopOnEntry && !noDebug) this.stay('entry');
    else this.travel('forward', (pilot) => pilot.drive(this.debug.start()));
  }

  continue(direction: Direction): void {
    this.checkStopped();
    const { ending } = this;
    if (ending && direction === 'forward') this.around.channel.afterResponse(() => this.exit(ending));
    else this.travel(direction, (pilot) => pilot.drive(this.debug.continue(direction)));
  }

  step(kind: 'over' | 'in' | 'out', byInstruction: boolean): void {
    this.checkStopped();
    const { debug, machine, level } = this;
    const here = { time: debug.time, level };
    const byLine = (from: number, move: () => Move<Outcome>): void =>
      this.travel('forward', (pilot) => (byInstruction ? pilot.drive(move()) : leaveLine(debug, pilot, from, move)));
    // A plain step is far cheaper, which counts when a macro has a loop.
    const isPlain = (): boolean =>
      linesAt(machine, machine.pc).length > 1 && machine.decode(machine.pc).flow !== 'call';
    const over = (): Move<Outcome> => (isPlain() && !machine.context ? debug.step() : debug.stepOver());
    if (kind === 'over') byLine(level, over);
    else if (kind === 'out' && level > 0 && !byInstruction) byLine(level - 1, over);
    else if (kind === 'out') {
      const move = debug.stepOut();
      this.travel('forward', (pilot) => pilot.drive(move));
    } else if (!byInstruction && level < linesAt(machine, machine.pc).length - 1) this.stay('step', level + 1);
    else byLine(level, () => debug.step());
    this.trail.push(here);
  }

  /** Undoes the last step, if that is how the program got here. */
  stepBack(byInstruction: boolean): void {
    this.checkStopped();
    const { debug } = this;
    if (byInstruction) this.trail = [];
    const undone = this.trail.pop();
    if (undone) this.travel('backward', (pilot) => pilot.drive(debug.goTo(undone.time)), undone.level);
    else
      this.travel('backward', (pilot) =>
        byInstruction ? pilot.drive(debug.step('backward')) : previousLine(debug, pilot),
      );
  }

  pause(): void {
    this.journey?.pilot.pause();
  }

  /** A line of input for the program, or without one the end of its input. */
  type(line?: string): void {
    this.console.type(line);
    this.journey?.pilot.wake();
  }

  /** Makes a change to the machine, after which its future is open again. */
  change<T>(action: () => T): T {
    this.checkStopped();
    const { machine, ending } = this;
    const { pc } = machine;
    const result = action();
    if (machine.pc !== pc) this.level = usualLevel(machine, machine.pc);
    if (machine.pc !== pc || ending?.reason !== 'halt') this.ending = undefined;
    return result;
  }

  /** Tells of a stop that needs no move. */
  stay(reason: string, level: number = usualLevel(this.machine, this.machine.pc)): void {
    this.level = level;
    this.around.channel.afterResponse(() => this.stopped({ reason }));
  }

  /** Ends the run without a word to the client, and saves the program's files. */
  async close(): Promise<void> {
    const wasOpen = this.state !== 'closed';
    this.state = 'closed';
    this.pause();
    await this.journey?.done;
    if (wasOpen) this.release();
  }

  private checkStopped(): void {
    if (this.state === 'closed')
      throw new InputError('the program has ended; restart it, with "stopOnHalt" to stay at its end');
    if (this.state === 'loaded') throw new InputError('the program has not started: configurationDone comes first');
    if (this.running) throw new InputError('the program is running; pause it first');
  }

  private travel(direction: Direction, route: Route, level?: number): void {
    const journey: Debuggee['journey'] = { pilot: new Pilot(() => this.awaitInput()) };
    this.journey = journey;
    this.direction = direction;
    this.toldOfInput = false;
    this.inspector.forget();
    const run = async (): Promise<void> => {
      try {
        const outcome = await route(journey.pilot);
        this.journey = undefined;
        if (this.state !== 'closed') this.arrive(outcome, level);
      } catch (error) {
        this.journey = undefined;
        this.console.say(describeError(error), { category: 'important' });
        this.stopped({ reason: 'pause' });
      }
    };
    this.around.channel.afterResponse(() => {
      journey.done = run();
    });
  }

  private awaitInput(): void {
    this.console.settle();
    if (!this.toldOfInput) this.console.say('The program waits for input. Type a line here, or ^D to end the input.');
    this.toldOfInput = true;
  }

  private arrive(outcome: Outcome, level?: number): void {
    const { machine, around, configuration, ending: earlier } = this;
    const { reason, stop } = outcome;
    this.console.settle();
    this.level = level ?? usualLevel(machine, machine.pc);
    this.ending = undefined;
    if (reason !== 'done' || stop) this.trail = [];
    this.sources.add(runningProgram(machine));
    if (reason === 'breakpoint') this.atBreakpoint(outcome);
    else if (reason === 'paused') this.stopped({ reason: 'pause' });
    else if (reason === 'start') this.stopped({ reason: 'entry', description: 'Paused at the start of the run' });
    else if (!stop) this.stopped({ reason: 'step' });
    else {
      const halted = stop.reason === 'halt';
      if (earlier?.message !== stop.message) this.tell(stop);
      const stays = !halted || ((configuration.stopOnHalt || around.stopOnHalt) && earlier?.reason !== 'halt');
      if (stays && !configuration.noDebug) this.atEnding(stop);
      else this.exit(stop);
    }
  }

  private atEnding(stop: Stop): void {
    const { machine } = this;
    this.ending = stop;
    this.level = Math.max(
      linesAt(machine, stop.reason === 'halt' ? blamedAddress(machine, stop) : machine.pc).length - 1,
      0,
    );
    if (stop.reason === 'halt') this.stopped({ reason: 'halt', description: 'Paused after the halt' });
    else
      this.stopped({
        reason: 'exception',
        description: `Paused on a ${stop.reason}`,
        text: inLaunchTerms(stop.message),
      });
  }

  private atBreakpoint({ hits, effect }: Outcome): void {
    const { machine } = this;
    const entries = this.around.book.behind(hits);
    const lines = linesAt(machine, machine.pc);
    for (const { breakpoint, problem } of hits) {
      const { trigger, condition } = breakpoint;
      if (problem) this.console.say(`The condition ${condition} has no value: ${problem}`);
      const level = trigger.kind === 'line' ? lines.findIndex((line) => sameLine(line, trigger)) : -1;
      if (level >= 0) this.level = level;
    }
    const reason = REASONS[entries[0]?.wish.kind ?? 'source'];
    if (effect && entries.some(({ wish }) => wish.kind === 'data')) {
      const redundant = machine.registers().flatMap(({ name, redundant }) => (redundant ? name : []));
      const changes = formatChanges(effect.changes.filter(({ name }) => !redundant.includes(name))) || 'no change';
      this.sayAt(effect.address, `${lineOrAddress(machine, effect.address)}, instruction ${effect.number}: ${changes}`);
    }
    this.stopped({ reason, hitBreakpointIds: entries.map(({ id }) => id) });
  }

  private stopped(body: Stopped): void {
    this.around.channel.event('stopped', { ...body, threadId: THREAD, allThreadsStopped: true });
  }

  private sayAt(address: bigint, text: string, category = 'console'): void {
    const placement = placementAt(runningProgram(this.machine), address);
    this.console.say(text, { category, ...(placement && this.sources.locate(placement)) });
  }

  /** As `mixlab run` does. A program that printed nothing has its result in its registers. */
  private tell({ reason, address, message, status }: Stop): void {
    const { machine, debug } = this;
    const totals = `after ${plural(machine.instructions, 'instruction')}, ${formatCost(machine.cost)}`;
    if (reason !== 'halt') {
      const label = reason === 'fault' ? 'fault' : 'stopped';
      this.sayAt(
        address,
        `${lineOrAddress(machine, address)} ${label}: ${inLaunchTerms(message)}\n${totals}`,
        'stderr',
      );
      return;
    }
    this.console.say(`halted ${status ? `with status ${status} ` : ''}${totals}`);
    const main = machine.registers().filter(({ group }, _, [first]) => group === first.group);
    const values = main.map(
      (info) => `${info.name} = ${formatRegister(info, machine.readRegister(info.name), machine)}`,
    );
    if (debug.outputPosition === 0) this.console.say(values.join(', '));
  }

  private exit({ reason, status = 0 }: Stop): void {
    this.state = 'closed';
    const saved = this.release();
    const exitCode = !saved ? EXIT.usage : reason === 'halt' ? status : reason === 'fault' ? EXIT.fault : EXIT.limit;
    this.around.channel.event('exited', { exitCode });
    this.around.channel.event('terminated');
  }

  /** Returns whether the program's files could be saved. */
  private release(): boolean {
    try {
      this.debug.close();
      this.console.settle();
      return true;
    } catch (error) {
      this.console.say(describeError(error), { category: 'important' });
      return false;
    }
  }
}
