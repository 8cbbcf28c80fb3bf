// The shelf of pictures, which is there only while the source pins some. All that draws them is loaded on demand.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { onDemand } from '../on-demand.tsx';
import { Shelf } from '../shelf.tsx';

const Pictures = onDemand(async () => (await import('./figures.tsx')).Pictures);

export function PinnedPictures(): JSX.Element | null {
  const { language, workspace } = useApp();
  const { report, project } = useObserved(language);
  const { opening, project: open } = useObserved(workspace);
  // For a moment after another program is opened, the report is still about the last one.
  if (!report?.remarks.length || project?.program[0] !== open.program[0]) return null;
  return (
    <Shelf fitted={report.remarks.every(({ kind }) => kind === 'table')}>
      <Pictures key={opening} remarks={report.remarks} />
    </Shelf>
  );
}
