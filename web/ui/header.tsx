// The top bar: the program's name, the machine and its main settings, and the ways to other programs.
import type { JSX } from 'preact';
import { optionName, type Setting, type SettingInfo } from '../../src/core/settings.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { shareFragment } from '../../src/project/share.ts';
import { showManual } from '../manual/links.ts';
import { EMBEDDED } from '../state/address.ts';
import { type App, useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { capitalised } from './figures.ts';
import { SaveStatus } from './keeping.tsx';
import { IconButton } from './widgets.tsx';

export const settingLabel = ({ key }: SettingInfo): string =>
  key.length <= 2 ? key.toUpperCase() : capitalised(optionName(key).replaceAll('-', ' '));

/** Without a value, the machine's own default holds. */
function changeSetting({ workspace }: App, key: string, value: Setting | undefined): void {
  const { project } = workspace.state;
  const { [key]: _, ...others } = project.settings;
  workspace.change({ ...project, settings: value === undefined ? others : { ...others, [key]: value } });
}

function SettingChoice({ info }: { info: SettingInfo }): JSX.Element {
  const app = useApp();
  const inForce = useObserved(app.runner).view?.settings[info.key];
  const value = useObserved(app.workspace).project.settings[info.key] ?? inForce;
  const options = new Set([
    ...(info.choices ?? info.suggestions ?? []),
    ...(value === undefined ? [] : [String(value)]),
  ]);
  const choose = (text: string): void =>
    changeSetting(app, info.key, text === '' ? undefined : info.kind === 'integer' ? Number(text) : text);
  return (
    <label class="choice" title={info.help}>
      <span>{settingLabel(info)}</span>
      <select value={String(value ?? '')} onChange={({ currentTarget }) => choose(currentTarget.value)}>
        <option value="">default</option>
        {[...options].map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    </label>
  );
}

/** Brings the program's lesson back after it has been closed or covered. */
function LessonButton(): JSX.Element | null {
  const { workspace, shell } = useApp();
  const { guide } = useObserved(shell);
  if (!workspace.state.project.lesson || guide === 'lesson') return null;
  return (
    <button type="button" onClick={() => shell.set({ guide: 'lesson', coveredGuide: undefined })}>
      Lesson
    </button>
  );
}

function EmbeddedHeader(): JSX.Element {
  const { workspace, shell } = useApp();
  const { project, saved, saveFailure } = useObserved(workspace);
  const openWhole = async (): Promise<void> =>
    void open(`${location.pathname}#${await shareFragment(project)}`, '_blank', 'noopener');
  return (
    <header>
      <h1>mixlab</h1>
      <span class="grow title">
        <span class="project-name">{project.name}</span>
        {(saved || saveFailure) && (
          <span class="save-status">{saveFailure ? 'Changes here are not saved' : 'saved in this browser'}</span>
        )}
      </span>
      <LessonButton />
      {(saved || saveFailure) && (
        <button type="button" class="quiet" onClick={() => workspace.revert()}>
          Back to the original
        </button>
      )}
      <button type="button" class="quiet" onClick={() => shell.attempt(openWhole)}>
        Open in a new tab
      </button>
    </header>
  );
}

export function Header(): JSX.Element {
  const app = useApp();
  const { workspace, shell } = app;
  const { project } = useObserved(workspace);
  if (EMBEDDED) return <EmbeddedHeader />;
  const show = (kind: 'start' | 'examples' | 'programs' | 'share' | 'settings' | 'help') => (): void =>
    shell.set({ dialog: { kind } });
  const switchMachine = (select: HTMLSelectElement): void => {
    shell.set({ dialog: { kind: 'machine', machine: select.value } });
    select.value = project.machine;
  };
  const quick = app.entry.settings.filter((info) => info.stage === 'assemble' && (info.choices ?? info.suggestions));
  return (
    <header>
      <h1>mixlab</h1>
      <label class="choice">
        <span>Machine</span>
        <select value={project.machine} onChange={({ currentTarget }) => switchMachine(currentTarget)}>
          {MACHINES.map(({ name, title }) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
      </label>
      {quick.map((info) => (
        <SettingChoice key={info.key} info={info} />
      ))}
      <span class="grow title">
        <span class="project-name">{project.name}</span>
        <SaveStatus />
      </span>
      <LessonButton />
      <nav aria-label="Programs">
        <button type="button" class="quiet" onClick={show('start')}>
          Start here
        </button>
        <button type="button" class="quiet" onClick={show('examples')}>
          Examples
        </button>
        <button type="button" class="quiet" onClick={show('programs')}>
          My programs
        </button>
        <button type="button" class="quiet" onClick={show('share')}>
          Share
        </button>
        <button type="button" class="quiet" onClick={() => showManual(shell)}>
          Manual
        </button>
        <IconButton icon="settings" label="Settings" onClick={show('settings')} />
        <IconButton icon="help" label="Help" onClick={show('help')} />
      </nav>
    </header>
  );
}
