// The shelf of pictures, which is there only while the source pins some. All that draws them is loaded on demand.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { onDemand } from '../on-demand.tsx';
import { Shelf } from '../shelf.tsx';

const Pictures = onDemand(async () => (await import('./figures.tsx')).Pictures);

export function PinnedPictures(): JSX.Element | null {
  const { language, workspace } = useApp();
  const remarks = useObserved(language).report?.remarks ?? [];
  if (remarks.length === 0) return null;
  return (
    <Shelf>
      <Pictures key={workspace.state.opening} remarks={remarks} />
    </Shelf>
  );
}
