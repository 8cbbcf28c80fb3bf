// What the page says about the user's work: where it is saved, that they have a copy, and how it stands to the disk.
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Copy } from '../project/library.ts';
import { EMBEDDED, SERVED_FILE, savedOpening } from '../state/address.ts';
import { useApp } from '../state/app.ts';
import type { Trouble } from '../state/disk-file.ts';
import { useObserved } from '../state/observable.ts';
import { timeText } from './figures.ts';
import { IconButton } from './widgets.tsx';

export function SaveStatus(): JSX.Element | null {
  const { workspace, disk, persistence, shell } = useApp();
  const { saved, saveFailure } = useObserved(workspace);
  const { trouble } = useObserved(disk);
  const { isRefused } = useObserved(persistence);
  if (disk.saves && trouble) return <span class="save-status failure">not saved to {SERVED_FILE}</span>;
  if (disk.saves) return <span class="save-status">{disk.isBehind ? 'saving to the disk…' : 'saved to the disk'}</span>;
  if (saveFailure) return <span class="save-status failure">not saved</span>;
  if (!saved) return null;
  if (!isRefused) return <span class="save-status">saved in this browser</span>;
  return (
    <button type="button" class="save-status link" onClick={() => shell.set({ dialog: { kind: 'programs' } })}>
      saved in this browser, which may erase it
    </button>
  );
}

function Offer({ copy }: { copy: Copy }): JSX.Element {
  const app = useApp();
  const { workspace } = app;
  const { saved, notes } = copy;
  const take = (): void => {
    if (!EMBEDDED) return void app.open(savedOpening(saved));
    workspace.change(saved.project);
    workspace.set({ breakpoints: notes.breakpoints, watches: notes.watches });
  };
  const { digest } = workspace.state.origin ?? {};
  const isOutdated = notes.origin !== undefined && notes.origin.digest !== digest;
  return (
    <div class="notice">
      <p>
        This is {digest === undefined ? 'the original' : 'the file as it is on the disk'}. You have a copy with changes
        of your own, saved in this browser on {timeText(saved.time)}.
        {isOutdated && ' The file has changed since you made that copy.'}
      </p>
      <button type="button" class="primary" onClick={take}>
        Open my copy
      </button>
      <IconButton icon="close" label="Dismiss" onClick={() => workspace.set({ offer: undefined })} />
    </div>
  );
}

/** It can be dismissed, unless the user counts on the page to save to the disk. */
function DiskTrouble({ trouble }: { trouble: Trouble }): JSX.Element | null {
  const app = useApp();
  const { disk } = app;
  const [isDismissed, setDismissed] = useState(false);
  if (isDismissed && !disk.saves) return null;
  const kept = app.workspace.state.saveFailure ? '' : 'Your changes are still saved in this browser.';
  const notice = (text: string, buttons?: ComponentChildren): JSX.Element => (
    <div class={disk.saves ? 'notice error' : 'notice'}>
      <p>{text}</p>
      {buttons}
      {!disk.saves && <IconButton icon="close" label="Dismiss" onClick={() => setDismissed(true)} />}
    </div>
  );
  if (trouble.kind === 'failed') return notice(`${disk.saves ? 'Not saved: ' : ''}${trouble.problem}. ${kept}`);
  if (!('disk' in trouble)) {
    const loss = disk.saves ? `nothing is saved to ${SERVED_FILE}` : 'parts of this page may not load';
    return trouble.kind === 'stopped'
      ? notice(`The command mixlab ide has stopped, so ${loss}. ${kept} Start the command again, and open its address.`)
      : notice(
          `The command mixlab ide was started anew, so this page has lost ${SERVED_FILE}. ${kept} Open its new address.`,
        );
  }
  return notice(
    trouble.kind === 'changed'
      ? `${SERVED_FILE} has changed on the disk, and you have changed it here too. ${kept}`
      : `This copy has changes that ${SERVED_FILE} on the disk does not have.`,
    <>
      <button type="button" onClick={() => app.open(disk.openingOf(trouble.disk))}>
        Open the file from the disk
      </button>
      {disk.saves && (
        <button type="button" onClick={() => disk.overwrite(trouble.disk)}>
          Replace the file with my copy
        </button>
      )}
    </>,
  );
}

export function KeepingNotices(): JSX.Element {
  const { workspace, disk } = useApp();
  const { offer } = useObserved(workspace);
  const { trouble } = useObserved(disk);
  return (
    <>
      {trouble && <DiskTrouble key={trouble.kind} trouble={trouble} />}
      {offer && <Offer copy={offer} />}
    </>
  );
}
