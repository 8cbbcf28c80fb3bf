// The tabs on which the program has put out something while they were not on show.
import type { MachineView } from '../view.ts';
import { Observable } from './observable.ts';
import type { Runner } from './runner.ts';
import type { Shell } from './shell.ts';

type Outlet = 'console' | 'screen' | 'devices';

/** What each shows of the output. It is empty while there is none. */
const OUTPUT: Readonly<Record<Outlet, (view: MachineView) => string>> = {
  console: ({ transcript }) =>
    transcript.passages
      .flatMap(({ stream, text }) => (stream === 'typed' || stream === 'refusal' ? [] : text))
      .join(''),
  screen: ({ screen }) => (screen ? JSON.stringify(screen) : ''),
  devices: ({ devices, written }) =>
    [...written, ...devices.flatMap(({ unit, length }) => (length ? `${unit}:${length}` : []))].join(),
};

export class News extends Observable<{ readonly unseen: readonly string[] }> {
  private readonly shell: Shell;
  private isFolded = false;

  constructor(runner: Runner, shell: Shell) {
    super({ unseen: [] });
    this.shell = shell;
    shell.subscribe(() => this.mark(this.state.unseen));
    runner.subscribe(({ view: was }) => runner.state.view !== was && this.compare(was, runner.state.view));
  }

  badge(tab: Outlet): string | undefined {
    return this.state.unseen.includes(tab) ? 'new' : undefined;
  }

  /** While the pane shows only its tabs, not even the chosen one is seen. */
  fold(isFolded: boolean): void {
    this.isFolded = isFolded;
    this.mark(this.state.unseen);
  }

  /** What a PC prints is on its screen too. */
  private isSeen(tab: string): boolean {
    const { tool } = this.shell.state;
    return !this.isFolded && (tab === tool || (tab === 'console' && tool === 'screen'));
  }

  private mark(tabs: readonly string[]): void {
    const unseen = tabs.filter((tab) => !this.isSeen(tab));
    if (unseen.join() !== this.state.unseen.join()) this.set({ unseen });
  }

  private compare(was: MachineView | undefined, view: MachineView | undefined): void {
    const marked = Object.entries(OUTPUT).filter(([tab, outputOf]) => {
      const output = view?.instructions && !this.isSeen(tab) ? outputOf(view) : '';
      if (!view || !was || output === '') return false;
      return this.state.unseen.includes(tab) || (view.instructions > was.instructions && output !== outputOf(was));
    });
    this.mark(marked.map(([tab]) => tab));
  }
}
