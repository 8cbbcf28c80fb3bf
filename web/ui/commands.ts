// The ways to move through a run, with their keys.
import type { App } from '../state/app.ts';
import type { Motion } from '../view.ts';
import { preferences, present } from './preferences.ts';

export interface Command extends Motion {
  readonly label: string;
  /** The label as its button shows it. */
  readonly caption: string;
  readonly help: string;
  readonly key: string;
}

function command(kind: Motion['kind'], key: string, label: string, help: string, caption = label): Command {
  return { kind, key, label, help, caption, backward: key.startsWith('Shift') };
}

export const FORWARD: readonly Command[] = [
  command('step', 'F7', 'Step', 'do one instruction'),
  command('over', 'F8', 'Step over', 'do one instruction, or a whole call of a subroutine'),
  command('out', 'F9', 'Step out', 'run until this subroutine returns'),
  command('run', 'Control+Enter', 'Run', 'go on to the end, or to a breakpoint'),
];

export const BACKWARD: readonly Command[] = [
  command('step', 'Shift+F7', 'Step back', 'undo one instruction'),
  command('over', 'Shift+F8', 'Step back over', 'undo one instruction, or a whole call of a subroutine', 'Back over'),
  command('out', 'Shift+F9', 'Step back out', 'go back to the call of this subroutine', 'Back out'),
  command('run', 'Shift+Control+Enter', 'Run backward', 'go back to the start, or to a breakpoint'),
];

/** Where the arrow keys, Space and Escape have a use of their own. */
const TAKES_KEYS = '.pane :focus, input:focus, select:focus, .splitter:focus, .timeline :focus';

/** The key that another stands for in a presentation. A clicker sends the page keys or the arrows, and F5 to start. */
function clickerKey(key: string): string | undefined {
  const anywhere: Record<string, string> = {
    PageDown: 'F7',
    PageUp: 'Shift+F7',
    F5: 'Control+Enter',
    'Shift+F5': 'Control+Enter',
  };
  if (key in anywhere || document.querySelector(TAKES_KEYS)) return anywhere[key];
  if (key === ' ') return document.activeElement === document.body ? 'F7' : undefined;
  return { ArrowRight: 'F7', ArrowDown: 'F7', ArrowLeft: 'Shift+F7', ArrowUp: 'Shift+F7', Escape: 'Escape' }[key];
}

export function handleShortcut({ runner, shell }: App, event: KeyboardEvent): void {
  if (event.altKey || shell.state.dialog) return;
  const struck = `${event.shiftKey ? 'Shift+' : ''}${event.ctrlKey || event.metaKey ? 'Control+' : ''}${event.key}`;
  const meant = preferences.state.presenting ? clickerKey(struck) : undefined;
  if (meant === 'Escape') present(false);
  const wanted = [...FORWARD, ...BACKWARD].find(({ key }) => key === (meant ?? struck));
  if (!wanted) return;
  event.preventDefault();
  event.stopPropagation();
  if (runner.running) runner.send('pause');
  else void runner.move(wanted);
}
