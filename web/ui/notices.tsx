// What the user must be told: work that is not saved, a damaged link, a file that cannot be opened.
import type { JSX } from 'preact';
import { bytesOf } from '../../src/project/project.ts';
import { useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { capitalised } from './figures.ts';
import { KeepingNotices } from './keeping.tsx';
import { download, IconButton } from './widgets.tsx';

export function Notices(): JSX.Element {
  const { shell, workspace } = useApp();
  const { notices } = useObserved(shell);
  const { saveFailure, project } = useObserved(workspace);
  const downloadAll = (): void => {
    for (const file of project.files) download(file.name, bytesOf(file));
  };
  return (
    <div role="alert">
      {workspace.isAtRisk && (
        <div class="notice error">
          <p>Your changes are not saved: {saveFailure}.</p>
          <button type="button" onClick={downloadAll}>
            Download the files
          </button>
          <button type="button" onClick={() => workspace.change(project)}>
            Try again
          </button>
        </div>
      )}
      <KeepingNotices />
      {notices.map((notice) => (
        <div class={`notice ${notice.tone}`} key={notice.text}>
          <p>{/^\S*\./.test(notice.text) ? notice.text : capitalised(notice.text)}</p>
          <IconButton icon="close" label="Dismiss" onClick={() => shell.dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
