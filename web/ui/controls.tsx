// The buttons that move through a run, its timeline, and the line that says where it stands.
import type { JSX } from 'preact';
import { type App, useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import type { Status } from '../view.ts';
import { BACKWARD, type Command, FORWARD } from './commands.ts';
import { capitalised, costText, counted, grouped } from './figures.ts';
import { Icon } from './icons.tsx';
import { preferences, present } from './preferences.ts';
import { Timeline } from './timeline.tsx';
import { IconButton } from './widgets.tsx';

const PACES = [1, 2, 4, 10, 30];

const STATUS_WORDS: Readonly<Record<Status, string>> = {
  ready: 'Ready',
  running: 'Running',
  paused: 'Paused',
  waiting: 'Waiting',
  halted: 'Halted',
  fault: 'Fault',
};

function standing({ runner, workspace }: App): [tone: Status, word: string, message: string] {
  const { view, problem, loaded } = runner.state;
  const { project } = workspace.state;
  if (problem && project.files.every(({ text }) => text?.trim() === ''))
    return ['ready', 'Empty', 'write a program, or pick one from the examples'];
  if (problem) return ['fault', 'Cannot run', problem];
  if (!view || !loaded) return ['ready', 'Loading', ''];
  const { status, message, furthest } = view;
  if (!runner.stale || furthest === 0) return [status, STATUS_WORDS[status], message];
  return status === 'running' || status === 'waiting'
    ? [status, STATUS_WORDS[status], 'as it was before the edit; Restart takes the new version']
    : ['ready', 'Edited', 'the next run or step starts again'];
}

function StatusLine(): JSX.Element {
  const app = useApp();
  const { view } = app.runner.state;
  const [tone, word, message] = standing(app);
  return (
    <div class="status-line">
      <p role="status" title={message}>
        <strong class={`status ${tone}`}>{word}</strong> <span>{message}</span>
        {view?.status === 'paused' && (
          <span class="unseen">
            {view.place && `. Line ${view.place.line}`}. Next: {view.next?.text}
          </span>
        )}
      </p>
      {view && (
        <p class="counts">
          {view.instructions < view.furthest && `${grouped(view.instructions)} of `}
          {[counted(view.furthest, 'instruction'), costText(view.cost), view.context].filter(Boolean).join(' · ')}
        </p>
      )}
    </div>
  );
}

export function Controls(): JSX.Element {
  const { runner, workspace, shell } = useApp();
  const { presenting } = useObserved(preferences);
  const { view, pace } = useObserved(runner);
  useObserved(workspace);
  const { running, ended } = runner;
  const button = (command: Command): JSX.Element => (
    <IconButton
      key={command.label}
      icon={command.kind}
      mirrored={command.backward}
      label={command.label}
      caption={command.caption}
      help={command.help}
      class={command.backward && command.kind !== 'step' ? 'further' : ''}
      shortcut={command.key}
      off={running || (command.backward ? !view?.instructions : ended)}
      onClick={() => runner.move(command)}
    />
  );
  return (
    <section class="controls" aria-label="Run">
      <div class="row">
        <button
          type="button"
          class="primary run"
          aria-keyshortcuts="Control+Enter"
          title="Run or pause (Ctrl+Enter)"
          onClick={() => runner.runOrPause()}
        >
          <Icon name={running ? 'pause' : 'run'} />
          {running ? 'Pause' : 'Run'}
        </button>
        <IconButton
          icon="restart"
          label="Restart"
          caption="Restart"
          help="load the program afresh"
          onClick={() => runner.load()}
        />
        <div class="group">{BACKWARD.toReversed().map(button)}</div>
        <div class="group">{FORWARD.filter(({ kind }) => kind !== 'run').map(button)}</div>
        <div class="group further">
          <IconButton
            icon="animate"
            label="Run slowly"
            caption="Run slowly"
            help="step by itself, at the pace beside this"
            off={running}
            onClick={() => runner.animate()}
          />
          <select
            aria-label="Pace of a slow run"
            title="Instructions a second in a slow run"
            value={pace}
            onChange={({ currentTarget }) => runner.setPace(Number(currentTarget.value))}
          >
            {PACES.map((option) => (
              <option key={option} value={option}>
                {option}/s
              </option>
            ))}
          </select>
        </div>
        <Timeline view={view} />
        {ended && view?.resumeButton && (
          <button type="button" title="Go on with the instruction after the halt" onClick={() => runner.send('resume')}>
            {capitalised(view.resumeButton.toLowerCase())}
          </button>
        )}
        <IconButton
          icon="view"
          label="View"
          caption="View"
          help="theme, panels, columns and presentation"
          onClick={() => shell.set({ dialog: { kind: 'view' } })}
        />
        {presenting && (
          <IconButton
            icon="close"
            label="End the presentation"
            caption="End"
            shortcut="Escape"
            onClick={() => present(false)}
          />
        )}
      </div>
      <StatusLine />
    </section>
  );
}
