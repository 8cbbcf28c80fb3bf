// The programs that are saved in this browser.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../../src/core/errors.ts';
import { MACHINES } from '../../../src/machines/registry.ts';
import { isReadable, type Saved, type Unreadable } from '../../project/library.ts';
import { messageOf } from '../../rpc.ts';
import { blankOpening, openingFor, savedOpening } from '../../state/address.ts';
import { loadBackup, useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { counted, timeText } from '../figures.ts';
import { download, Failure, FilePicker, Form, IconButton, Modal } from '../widgets.tsx';

function Entry({ record }: { record: Saved | Unreadable }): JSX.Element {
  const app = useApp();
  if (!isReadable(record)) {
    return (
      <>
        <span class="failure grow">A program cannot be opened: {record.problem}.</span>
        <IconButton
          icon="download"
          label="Download what is stored"
          onClick={() => download('program.json', record.raw)}
        />
      </>
    );
  }
  const { project, time } = record;
  const title = MACHINES.find(({ name }) => name === project.machine)?.title ?? project.machine;
  const open = async (): Promise<boolean> =>
    app.open(await openingFor(savedOpening(record).fragment, app.workspace.library));
  return (
    <button type="button" class="entry grow" onClick={() => app.shell.attempt(open)}>
      <strong>{project.name}</strong>{' '}
      <span class="faint">{[title, counted(project.files.length, 'file'), timeText(time)].join(' · ')}</span>
    </button>
  );
}

function Backup({ isEmpty, onImport }: { isEmpty: boolean; onImport: () => void }): JSX.Element {
  const app = useApp();
  const { workspace, persistence } = app;
  const { isRefused } = useObserved(persistence);
  const [outcome, setOutcome] = useState<{ news?: string; problem?: string }>({});
  const unsaved = workspace.isAtRisk ? workspace.state.project : undefined;
  const save = async (): Promise<void> =>
    download('mixlab-programs.zip', (await loadBackup()).exportAll(workspace.library, unsaved));
  const restore = async ([file]: File[]): Promise<void> => {
    try {
      const news = await app.importPrograms(file);
      if (news === undefined) throw new InputError(`${file.name} is not a zip that “Export everything” has made.`);
      setOutcome({ news });
    } catch (error) {
      setOutcome({ problem: messageOf(error) });
    }
    onImport();
  };
  return (
    <>
      <p class={isRefused ? 'advice' : 'faint'}>
        A program is saved in this browser as soon as you change it.{' '}
        {isRefused
          ? 'The browser has not promised to keep it: it may erase your programs when space is short, and Safari does after a week without a visit. Export them now and then.'
          : 'To keep your programs elsewhere too, export them.'}
      </p>
      <Form onSubmit={save}>
        <button type="submit" disabled={isEmpty && !unsaved}>
          Export everything
        </button>
        <FilePicker label="Import…" onPick={restore} />
        <p role="status">{outcome.news}</p>
        {outcome.problem && <Failure>{outcome.problem}</Failure>}
      </Form>
    </>
  );
}

export function ProgramsDialog(): JSX.Element {
  const app = useApp();
  const { workspace } = app;
  const [records, setRecords] = useState(() => workspace.library.list());
  const nameOf = (record: Saved | Unreadable): string => (isReadable(record) ? record.project.name : 'this program');
  const remove = (record: Saved | Unreadable): void => {
    if (!confirm(`Delete ${nameOf(record)} for good?`)) return;
    workspace.library.remove(record.id);
    if (record.id === workspace.state.saved?.id) app.open(blankOpening(app.entry.name));
    setRecords(records.filter((other) => other !== record));
  };
  return (
    <Modal title="My programs">
      <div class="row">
        <button type="button" onClick={() => app.open(blankOpening(app.entry.name))}>
          New {app.entry.title} program
        </button>
        <FilePicker label="Open files…" multiple onPick={(files) => app.openFiles(files)} />
      </div>
      <ul class="programs">
        {records.map((record) => (
          <li key={record.id} class="row">
            <Entry record={record} />
            <IconButton icon="close" label={`Delete ${nameOf(record)}`} onClick={() => remove(record)} />
          </li>
        ))}
      </ul>
      <Backup isEmpty={records.length === 0} onImport={() => setRecords(workspace.library.list())} />
    </Modal>
  );
}
