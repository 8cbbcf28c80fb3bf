// The ways to move through a run, with their keys.
import type { App } from '../state/app.ts';
import type { Motion } from '../view.ts';

export interface Command extends Motion {
  readonly label: string;
  readonly key: string;
}

const BOTH_WAYS = [
  { kind: 'step', labels: ['Step', 'Step back'], key: 'F7' },
  { kind: 'over', labels: ['Step over', 'Step back over'], key: 'F8' },
  { kind: 'out', labels: ['Step out', 'Step back out'], key: 'F9' },
  { kind: 'run', labels: ['Run', 'Run backward'], key: 'Control+Enter' },
] as const;

export const FORWARD: readonly Command[] = BOTH_WAYS.map(({ kind, labels, key }) => ({ kind, label: labels[0], key }));

export const BACKWARD: readonly Command[] = BOTH_WAYS.map(({ kind, labels, key }) => ({
  kind,
  backward: true,
  label: labels[1],
  key: `Shift+${key}`,
}));

export function handleShortcut({ runner, shell }: App, event: KeyboardEvent): void {
  const key = `${event.shiftKey ? 'Shift+' : ''}${event.ctrlKey || event.metaKey ? 'Control+' : ''}${event.key}`;
  const command = [...FORWARD, ...BACKWARD].find((candidate) => candidate.key === key);
  if (!command || event.altKey || shell.state.dialog) return;
  event.preventDefault();
  event.stopPropagation();
  if (runner.running) runner.send('pause');
  else void runner.move(command);
}
