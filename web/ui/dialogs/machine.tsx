// After a choice in the Machine menu: change this program's machine, or open another program.
import type { JSX } from 'preact';
import { entryNamed } from '../../../src/core/load.ts';
import { MACHINES } from '../../../src/machines/registry.ts';
import { withMachine } from '../../../src/project/change-machine.ts';
import { blankOpening, usualOpening } from '../../state/address.ts';
import { useApp } from '../../state/app.ts';
import { useAwaited } from '../awaited.ts';
import { Failure, Modal } from '../widgets.tsx';

const LIST = new Intl.ListFormat('en');

function Choice({ title, detail, onClick }: { title: string; detail: string; onClick: () => void }): JSX.Element {
  return (
    <button type="button" class="entry" onClick={onClick}>
      <strong>{title}</strong> <span class="faint">{detail}</span>
    </button>
  );
}

export function MachineDialog({ machine }: { machine: string }): JSX.Element {
  const app = useApp();
  const { workspace, shell, disk } = app;
  const { project, saved } = workspace.state;
  const to = entryNamed(MACHINES, machine);
  const { value: other, problem } = useAwaited(() => usualOpening(workspace.library, machine), [machine]);
  // A file that is saved to the disk must keep the name that it has there.
  const change = withMachine(project, app.entry, to, !disk.saves);
  const effects = [
    'Its text stays as it is, and is not translated.',
    ...change.renamed.map(([from, name]) => `${from} becomes ${name}.`),
    change.dropped.length > 0 ? `It loses ${LIST.format(change.dropped)}.` : '',
  ];
  const convert = (): void => {
    shell.set({ dialog: undefined, variation: undefined, study: undefined, showsFormulas: false });
    workspace.changeMachine(change.project);
  };
  return (
    <Modal title={`From ${app.entry.title} to ${to.title}`}>
      <div class="programs">
        <Choice title={`Change this program to ${to.title}`} detail={effects.join(' ')} onClick={convert} />
        <Choice
          title={`Open another ${to.title} program`}
          detail={other ? `${other.project.name}, ${other.saved ? 'your latest' : 'an example'}` : '…'}
          onClick={() => shell.attempt(async () => app.open(other ?? (await usualOpening(workspace.library, machine))))}
        />
        <Choice title={`Start a new ${to.title} program`} detail="" onClick={() => app.open(blankOpening(machine))} />
      </div>
      {problem && <Failure>{problem}</Failure>}
      {saved && <p class="faint">If you open another, {project.name} stays in My programs.</p>}
    </Modal>
  );
}
