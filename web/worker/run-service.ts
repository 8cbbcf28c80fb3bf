// Runs a project under the debugger. Whatever changes the machine is followed by an event with a new view of it.

import type { CaseView } from '../../src/analysis/grade/case-start.ts';
import { InputError } from '../../src/core/errors.ts';
import { Pacer } from '../../src/core/pacer.ts';
import { formatWord } from '../../src/core/radix.ts';
import type { LastWrite, Outcome } from '../../src/debug/debugger.ts';
import type { Move } from '../../src/debug/move.ts';
import { type ChartRow, chartRows } from '../../src/debug/timing-chart.ts';
import type { PinnedPicture } from '../../src/pictures/picture.ts';
import type { Remark } from '../../src/pictures/remarks.ts';
import type { StackPicture } from '../../src/pictures/stack.ts';
import type { Project } from '../../src/project/project.ts';
import type { Moment } from '../project/moment.ts';
import type { Notes } from '../project/notes.ts';
import { messageOf } from '../rpc.ts';
import type {
  Inspection,
  LineBreakpoint,
  MachineView,
  Mark,
  MemoryRequest,
  Motion,
  StepView,
  Target,
  WalkView,
  Watch,
  WordView,
} from '../view.ts';
import { Build } from './build.ts';
import { type Counts, countsOf, type Interest } from './counts.ts';
import { inspect, nameOf, tableOf, walkOf } from './describe.ts';
import { Driver } from './driver.ts';
import type { Reached } from './history.ts';
import { freshWindow } from './memory-window.ts';
import type { PinChoices } from './pictures.ts';
import { changesText, viewNamed } from './readings.ts';
import { narratorFor } from './sentences.ts';
import { Session } from './session.ts';

export interface RunEvent extends Counts {
  readonly view?: MachineView;
}

/** During a run, the least time between two views, and between two profiles. */
const VIEW_MS = 120;
const PROFILE_MS = 600;
/** Between the views of a program that animates its screen. */
const FRAME_MS = 40;
/** Drawing waits this many times as long as it took, so that it takes little from the run. */
const REST_FACTOR = 20;

export class RunService {
  private readonly emit: (event: RunEvent) => void;
  private readonly driver = new Driver();
  private window = freshWindow();
  private current: Session | undefined;
  /** The user's move that is under way. */
  private motion: Motion | undefined;
  /** During a search the machine is at no point worth showing, so the last view stays. */
  private searching = false;
  private shown: MachineView | undefined;
  private pace = 1;
  /** Set during an animated run. */
  private animation: { timer?: number } | undefined;
  private readonly due = { view: 0, profile: 0, pictures: 0, stack: 0 };
  /** Where the top of the stack was before the first instruction. */
  private stackStart: bigint | undefined;
  private interest: Interest = {};
  private profileTimer: number | undefined;

  constructor(emit: (event: RunEvent) => void) {
    this.emit = emit;
  }

  /**
   * Returns the case that it starts in, if any.
   * @throws InputError when the project cannot run; the machine before it then stays, unless `fresh` is set.
   */
  async load(project: Project, { breakpoints, watches }: Notes, fresh: boolean): Promise<CaseView | undefined> {
    this.pause();
    if (fresh) {
      this.current = undefined;
      this.window = freshWindow(this.window.rows);
    }
    const build = await Build.toRun(project);
    this.current = new Session(build, watches, this.window, await narratorFor(build.definition));
    this.stackStart = this.current.machine.memoryStack?.(0).top.address;
    this.current.points.setLines(breakpoints);
    this.publish();
    return build.start?.view;
  }

  move(motion: Motion): void {
    this.pause();
    try {
      this.travel(this.moveFor(motion), motion);
    } catch (error) {
      if (!(error instanceof InputError) || !this.current) throw error;
      this.current.message = error.message;
      this.show();
    }
  }

  /** Runs on after a halt. */
  resume(): void {
    this.pause();
    this.session.resume();
    this.travel(this.session.debug.start(), { kind: 'run' });
  }

  animate(pace: number): void {
    this.pause();
    this.pace = pace;
    this.animation = {};
    this.travel(this.session.debug.step());
  }

  setPace(pace: number): void {
    this.pace = pace;
  }

  pause(): void {
    const betweenSteps = this.animation && !this.driver.moving;
    clearTimeout(this.animation?.timer);
    this.animation = undefined;
    this.driver.stop();
    if (!betweenSteps) return;
    this.session.status = 'paused';
    this.publish();
  }

  seek(time: number): void {
    this.pause();
    const { session } = this;
    session.depart();
    session.arrive(session.debug.goTo(Math.min(time, session.debug.furthest)).finish());
    this.publish();
  }

  async seekMark(mark: Mark): Promise<void> {
    const { exactTime } = await import('./history.ts');
    this.pause();
    this.seek(exactTime(this.session.debug, mark));
  }

  /** Nothing while the machine is moving. */
  async steps(): Promise<StepView[] | undefined> {
    const { stepsAround } = await import('./history.ts');
    return this.driver.moving && this.current?.status !== 'waiting'
      ? undefined
      : this.current && stepsAround(this.current);
  }

  /** The present, for a link. */
  moment(): Moment {
    if (this.session.status === 'running') this.pause();
    return this.session.journal.momentAt(this.session.debug.time);
  }

  /** Runs a program that has just been loaded to the moment of a link. */
  async reach(moment: Moment): Promise<void> {
    const { moveTo } = await import('./history.ts');
    const session = this.current;
    if (!session) return;
    const arrive = ({ outcome, shortfall }: Reached): void => {
      session.arrive(outcome);
      session.message = [session.message, shortfall].filter(Boolean).join(' · ');
    };
    this.drive(moveTo(session, moment), arrive, true);
  }

  setBreakpoints(breakpoints: readonly LineBreakpoint[]): void {
    if (this.current) this.changePoints(() => this.session.points.setLines(breakpoints));
  }

  watch(watch: Watch): void {
    this.changePoints(() => this.session.points.watch(watch));
  }

  unwatch(index: number): void {
    this.changePoints(() => this.session.points.unwatch(index));
  }

  showCounts(interest: Interest): void {
    this.interest = { ...this.interest, ...interest };
    this.showProfile();
  }

  showMemory(request: MemoryRequest): void {
    if (!this.current) return;
    this.current.memory.change(request);
    if (request.follows || request.format) this.current.memory.follow(undefined);
    this.show();
  }

  /** A key on the screen, which the program shows if it wants to. */
  strike(key: string): void {
    this.give('key', key);
  }

  type(text: string): void {
    this.give('typed', text);
  }

  endInput(): void {
    this.give('end', '');
  }

  /** Stops the run, so that the answer stays true. */
  inspect(target: Target): Inspection {
    if (this.session.status === 'running') this.pause();
    return inspect(this.session.machine, target);
  }

  set(target: Target, text: string): void {
    this.pause();
    this.session.set(target, text);
    this.publish();
  }

  /** Goes back to just before the instruction that last wrote there. */
  whoWrote(target: Target): void {
    this.pause();
    const { session } = this;
    const { debug, machine } = session;
    const name = nameOf(machine, target);
    const tell = (found: LastWrite): string => {
      if (found.by === 'nobody') return `no instruction has written ${name}`;
      if (found.by === 'unknown') return 'the search was stopped';
      session.depart();
      session.arrive(debug.goTo(found.by === 'user' ? found.time : found.effect.number - 1).finish());
      if (found.by === 'user') return `you set ${name} at this point`;
      return `the next instruction wrote ${name} · ${changesText(machine, found.effect.changes) || 'with the value that it had'}`;
    };
    const { status } = session;
    this.drive(debug.lastWrite(session.placeOf(target)), (found) => {
      session.status = status;
      session.message = tell(found);
    });
  }

  walk(expression: string): WalkView | undefined {
    return walkOf(this.session.machine, expression);
  }

  table(name: string): WalkView | undefined {
    return tableOf(this.session.machine, name);
  }

  /** Nothing unless the machine keeps its times. */
  timing(most: number): ChartRow[] | undefined {
    const { machine } = this.session;
    const timings = machine.timing?.(most);
    return timings && chartRows(machine, timings);
  }

  async pictures(remarks: readonly Remark[]): Promise<PinnedPicture[] | undefined> {
    const { drawPictures } = await import('./pictures.ts');
    return this.drawn('pictures', (haste) => drawPictures(this.session.debug, remarks, haste));
  }

  async stack(): Promise<StackPicture | undefined> {
    const { drawStack } = await import('./pictures.ts');
    return this.drawn('stack', (haste) => drawStack(this.session.debug, this.stackStart, haste));
  }

  async pinChoices(target: Target | undefined): Promise<PinChoices> {
    return (await import('./pictures.ts')).pinChoices(this.session.machine, target);
  }

  /** The project with one more remark. @throws InputError saying what is wrong with that. */
  async pinned(project: Project, remark: Pick<Remark, 'kind' | 'text'>): Promise<Project> {
    return (await import('./pictures.ts')).pinned(this.session.machine, project, remark);
  }

  block(unit: number, block: number): WordView[] | undefined {
    const { machine } = this.session;
    return machine.deviceBlock?.(unit, block)?.map((value) => ({
      text: formatWord(machine, value),
      aside: viewNamed(machine, value, 'characters'),
      parts: machine.partsOf?.(value) ?? [],
      field: [],
    }));
  }

  /** The output so far, of one unit or of all. */
  output(unit?: number): Uint8Array {
    const { terminal, debug } = this.session;
    return terminal.bytes(debug.outputPosition, unit);
  }

  file(name: string): Uint8Array {
    return this.session.terminal.files.contents(name) ?? new Uint8Array();
  }

  /** A device writes its file when the run is over, so this ends the run: `load` must come next. */
  unload(name: string): Uint8Array {
    this.pause();
    this.session.debug.close();
    return this.file(name);
  }

  private get session(): Session {
    if (!this.current) throw new InputError('there is no program in the machine');
    return this.current;
  }

  private moveFor({ kind, backward }: Motion): Move<Outcome> {
    const { debug, status } = this.session;
    const direction = backward ? 'backward' : 'forward';
    if (kind === 'step') return debug.step(direction);
    if (kind === 'over') return debug.stepOver(direction);
    if (kind === 'out') return debug.stepOut(direction);
    return status === 'ready' && !backward ? debug.start() : debug.continue(direction);
  }

  private travel(move: Move<Outcome>, motion?: Motion): void {
    const { session } = this;
    session.depart();
    this.motion = motion;
    this.drive(move, (outcome) => {
      session.arrive(outcome);
      if (this.animation && outcome.reason === 'done' && session.status === 'paused') {
        session.status = 'running';
        session.message ||= 'slowly';
        this.animation.timer = setTimeout(() => this.travel(session.debug.step()), 1000 / this.pace);
      } else this.animation = undefined;
    });
  }

  /** A move that `hurries` goes forward without keeping to the program's clock. */
  private drive<T extends object>(move: Move<T>, arrive: (outcome: T) => void, hurries = false): void {
    const { session } = this;
    const forward = hurries || (this.motion !== undefined && !this.motion.backward);
    this.due.profile = performance.now() + PROFILE_MS;
    const end = (): void => {
      this.motion = undefined;
      this.searching = false;
      this.publish();
    };
    const pacer = new Pacer();
    pacer.restart(session.machine.clock?.());
    this.driver.start(move, {
      rest: () => (forward && !hurries ? pacer.lead(session.machine.clock?.(), performance.now()) : 0),
      busy: () => {
        const news = session.status !== 'running';
        Object.assign(session, { status: 'running', message: forward || this.animation ? '' : 'searching the past' });
        if (forward && performance.now() > this.due.profile) session.forgetChanges();
        this.searching = !forward;
        if (news || (forward && performance.now() > this.due.view)) this.show();
        if (forward && performance.now() > this.due.profile) this.showProfile();
      },
      waiting: () => {
        this.searching = false;
        Object.assign(session, {
          status: 'waiting',
          message: session.machine.wantsKeys ? 'for a key' : 'for input: type it in the console',
        });
        this.publish();
      },
      done: (outcome) => {
        const wasLong = session.status === 'running' && !this.animation;
        arrive(outcome);
        // Pause is answered first, and the sentence follows.
        if (wasLong && session.status === 'paused') this.emit({ view: session.view(false) });
        end();
      },
      failed: (error) => {
        this.animation = undefined;
        Object.assign(session, { status: 'fault', message: messageOf(error) });
        end();
      },
    });
  }

  /** A move keeps the probes that it started with, so a run starts afresh with the new ones. */
  private changePoints(change: () => void): void {
    const { motion } = this;
    change();
    if (motion?.kind === 'run') this.driver.stop();
    const { status, message } = this.session;
    if (motion?.kind === 'run' && status === 'paused' && message === '') this.move(motion);
    else this.show();
  }

  private give(...input: Parameters<Session['give']>): void {
    const { session } = this;
    session.give(...input);
    if (session.debug.time < session.debug.furthest)
      session.message = 'in the past; what you typed comes after the input that the run has had';
    if (session.status === 'waiting') this.driver.resume();
    else this.show();
  }

  /** The view goes at once. The profile takes longer, and waits for messages that may make it needless. */
  private publish(): void {
    this.show();
    clearTimeout(this.profileTimer);
    this.profileTimer = setTimeout(() => this.showProfile());
  }

  private show(): void {
    const started = performance.now();
    const { session, shown } = this;
    this.shown =
      this.searching && shown ? { ...shown, status: session.status, message: session.message } : session.view();
    this.emit({ view: this.shown });
    const rest = REST_FACTOR * (performance.now() - started);
    const animates = this.shown.screen && session.machine.clock?.() !== undefined;
    this.due.view = started + (animates ? FRAME_MS : Math.max(VIEW_MS, rest));
  }

  /** Nothing if the machine is at no point worth showing, or if drawing now would take too much from a run. */
  private drawn<T>(kind: 'pictures' | 'stack', draw: (haste: boolean) => T): T | undefined {
    const started = performance.now();
    const haste = this.driver.moving && this.current?.status !== 'waiting';
    if (!this.current || this.searching || (haste && started < this.due[kind])) return undefined;
    const picture = draw(haste);
    if (haste) this.due[kind] = started + 2 * REST_FACTOR * (performance.now() - started);
    return picture;
  }

  private showProfile(): void {
    if (!this.current || this.searching) return;
    const started = performance.now();
    this.emit(countsOf(this.current.debug, this.interest));
    this.due.profile = started + Math.max(PROFILE_MS, REST_FACTOR * (performance.now() - started));
  }
}
