// The tabs on which the program has put out something while they were not on show.
import type { MachineView } from '../view.ts';
import { Observable } from './observable.ts';
import type { Runner } from './runner.ts';
import type { Shell } from './shell.ts';

type Outlet = 'console' | 'screen' | 'devices';

/** What each shows of the output. It is empty while there is none. */
const OUTPUT: Readonly<Record<Outlet, (view: MachineView) => string>> = {
  console: ({ transcript }) =>
    transcript.passages.flatMap(({ stream, text }) => (stream === 'typed' ? [] : text)).join(''),
  screen: ({ screen }) => (screen ? JSON.stringify(screen) : ''),
  devices: ({ devices, written }) =>
    [...written, ...devices.flatMap(({ unit, length }) => (length ? `${unit}:${length}` : []))].join(),
};

export class News extends Observable<{ readonly unseen: readonly string[] }> {
  constructor(runner: Runner, shell: Shell) {
    super({ unseen: [] });
    const show = (unseen: readonly string[]): void => {
      if (unseen.join() !== this.state.unseen.join()) this.set({ unseen });
    };
    shell.subscribe(() => show(this.state.unseen.filter((tab) => tab !== shell.state.tool)));
    runner.subscribe(({ view: was }) => {
      const { view } = runner.state;
      const { tool } = shell.state;
      if (view === was) return;
      if (!view || !was || view.instructions === 0) return show([]);
      const hasNews = ([tab, outputOf]: [string, (view: MachineView) => string]): boolean => {
        // What a PC prints is on its screen too.
        if (tab === tool || (tab === 'console' && tool === 'screen')) return false;
        const output = outputOf(view);
        const isNew = (): boolean => view.instructions > was.instructions && output !== outputOf(was);
        return output !== '' && (this.state.unseen.includes(tab) || isNew());
      };
      show(Object.entries(OUTPUT).flatMap((entry) => (hasNews(entry) ? entry[0] : [])));
    });
  }

  badge(tab: Outlet): string | undefined {
    return this.state.unseen.includes(tab) ? 'new' : undefined;
  }
}
