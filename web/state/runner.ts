// The page's side of a run. The machine follows the source for as long as it has not started; after that an edit leaves
// the run on show, marked as stale, and the next move forward starts again, unless the edit is undone.
import type { CaseView } from '../../src/analysis/grade/case-start.ts';
import type { Profile } from '../../src/analysis/profile/profile.ts';
import { fileNamed, type Project, sameProgram } from '../../src/project/project.ts';
import { type ArgumentsOf, type MethodName, messageOf, Remote } from '../rpc.ts';
import type { MachineView, MemoryRequest, Motion, Times } from '../view.ts';
import type { RunEvent, RunService } from '../worker/run-service.ts';
import { Observable } from './observable.ts';
import type { Shell } from './shell.ts';
import type { Workspace, WorkspaceState } from './workspace.ts';

interface RunnerState {
  readonly view?: MachineView;
  readonly times?: Times;
  readonly profile?: Profile;
  /** The project that the machine was made from. */
  readonly loaded?: Project;
  /** The case of an exercise that it started in. */
  readonly caseView?: CaseView;
  /** Why the present project has no machine. */
  readonly problem?: string;
  /** Instructions a second in an animated run. */
  readonly pace: number;
}

const RELOAD_DELAY_MS = 200;

export class Runner extends Observable<RunnerState> {
  readonly remote = new Remote<RunService, RunEvent>('run', (event) => this.receive(event));
  private readonly workspace: Workspace;
  private readonly shell: Shell;
  private reloadTimer: number | undefined;
  private loadsUnderWay = 0;

  constructor(workspace: Workspace, shell: Shell) {
    super({ pace: 4 });
    this.workspace = workspace;
    this.shell = shell;
    workspace.subscribe((before) => this.follow(before));
    void this.load(true);
  }

  get stale(): boolean {
    return !sameProgram(this.state.loaded, this.workspace.state.project);
  }

  /** Whether the program as it is now has run to its halt. */
  get ended(): boolean {
    return this.state.view?.status === 'halted' && !this.stale;
  }

  get running(): boolean {
    return this.state.view?.status === 'running';
  }

  /** Makes a new machine of the project as it is now. A `fresh` one also forgets the place in memory. */
  async load(fresh = false): Promise<boolean> {
    clearTimeout(this.reloadTimer);
    const { project, breakpoints, watches } = this.workspace.state;
    if (fresh) this.set({ loaded: undefined, problem: undefined });
    this.loadsUnderWay++;
    try {
      const caseView = await this.remote.call('load', project, { breakpoints, watches }, fresh);
      this.set({ loaded: project, caseView, problem: undefined });
      return true;
    } catch (error) {
      if (fresh) this.set({ view: undefined, times: undefined, profile: undefined, loaded: undefined });
      if (sameProgram(project, this.workspace.state.project)) this.set({ problem: messageOf(error) });
      return false;
    } finally {
      this.loadsUnderWay--;
    }
  }

  /** Only a run starts a halted program again: one step too many must not cost its history. */
  async move(motion: Motion): Promise<void> {
    if (this.ended && !motion.backward && motion.kind !== 'run') return;
    if (motion.backward || (await this.prepare())) await this.shell.attempt(() => this.remote.call('move', motion));
  }

  async animate(): Promise<void> {
    if (await this.prepare()) await this.shell.attempt(() => this.remote.call('animate', this.state.pace));
  }

  setPace(pace: number): void {
    this.set({ pace });
    this.send('setPace', pace);
  }

  runOrPause(): void {
    if (this.running) this.send('pause');
    else void this.move({ kind: 'run' });
  }

  showMemory(request: MemoryRequest): void {
    this.send('showMemory', request);
  }

  /** Calls the worker, for the sake of the view that will follow. */
  send<K extends MethodName<RunService>>(method: K, ...args: ArgumentsOf<RunService[K]>): void {
    void this.shell.attempt(() => this.remote.call(method, ...args));
  }

  /** Whether there is a machine that can go forward. A run that has halted starts again. */
  private async prepare(): Promise<boolean> {
    if (!(this.stale || this.ended) || (await this.load())) return true;
    this.shell.set({ tool: 'problems' });
    return false;
  }

  /** It waits for a load that is under way, or typing in a long program would build up a queue of them. */
  private reloadSoon(): void {
    this.reloadTimer = setTimeout(() => (this.loadsUnderWay > 0 ? this.reloadSoon() : this.load()), RELOAD_DELAY_MS);
  }

  private follow(before: WorkspaceState): void {
    const { project, opening, breakpoints } = this.workspace.state;
    if (opening !== before.opening) void this.load(true);
    else if (!sameProgram(before.project, project)) {
      clearTimeout(this.reloadTimer);
      if (project.settings !== before.project.settings && project.files === before.project.files) void this.load();
      else if (!this.stale) {
        this.set({ problem: undefined });
        this.send('setBreakpoints', breakpoints);
      } else if (!this.state.loaded || !this.state.view?.furthest) this.reloadSoon();
      else this.set({ problem: undefined });
    } else if (breakpoints !== before.breakpoints && !this.stale) this.send('setBreakpoints', breakpoints);
  }

  /** Watches are set in the worker, which alone can tell whether they name a place. */
  private keepWatches(...views: readonly [was: MachineView, now: MachineView]): void {
    const [before, watches] = views.map(({ points }) => points.watches.map(({ place, access }) => ({ place, access })));
    if (JSON.stringify(before) !== JSON.stringify(watches)) this.workspace.set({ watches });
  }

  private receive(event: RunEvent): void {
    const was = this.state.view;
    this.set(event);
    const { view } = event;
    if (!view) return;
    if (was && this.state.loaded) this.keepWatches(was, view);
    if (view.status === 'waiting' && was?.status !== 'waiting')
      this.shell.set({ tool: view.screen ? 'screen' : 'console' });
    else if (view.screen && !was?.screen && this.shell.state.tool === 'console') this.shell.set({ tool: 'screen' });
    const moved = view.furthest > 0 && (view.instructions !== was?.instructions || view.status !== was.status);
    const isQuick = view.status === 'running' && view.instructions !== (was?.instructions ?? 0) + 1;
    const { project, active } = this.workspace.state;
    const file = view.place?.file ?? active;
    if (moved && !isQuick && !this.stale && file !== active && fileNamed(project, file))
      this.workspace.set({ active: file });
  }
}
