// The programs that are saved in this browser.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MACHINES } from '../../../src/machines/registry.ts';
import { isReadable, type Saved, type Unreadable } from '../../project/library.ts';
import { blankOpening, openingFor, savedOpening } from '../../state/address.ts';
import { useApp } from '../../state/app.ts';
import { counted } from '../figures.ts';
import { download, FilePicker, IconButton, Modal } from '../widgets.tsx';

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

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
      <span class="faint">{[title, counted(project.files.length, 'file'), WHEN.format(time)].join(' · ')}</span>
    </button>
  );
}

export function ProgramsDialog(): JSX.Element {
  const app = useApp();
  const { workspace } = app;
  const [records, setRecords] = useState(() => workspace.library?.list() ?? []);
  const nameOf = (record: Saved | Unreadable): string => (isReadable(record) ? record.project.name : 'this program');
  const remove = (record: Saved | Unreadable): void => {
    if (!confirm(`Delete ${nameOf(record)} for good?`)) return;
    workspace.library?.remove(record.id);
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
      <p class="faint">
        A program is saved in this browser as soon as you change it. To keep it elsewhere, download or share it.
      </p>
    </Modal>
  );
}
