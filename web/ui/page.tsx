// The layout of the page.

import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { EMBEDDED } from '../state/address.ts';
import { useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { CaseBar } from './case-bar.tsx';
import { Controls } from './controls.tsx';
import { Dialogs } from './dialogs/dialogs.tsx';
import { Header } from './header.tsx';
import { Notices } from './notices.tsx';
import { SourcePane } from './panels/source.tsx';
import { GuidePane, StateColumn, ToolPane } from './panes.tsx';
import { PinnedPictures } from './pictures/pinned.tsx';

export function Page(): JSX.Element {
  const { name } = useObserved(useApp().workspace).project;
  useEffect(() => {
    document.title = `${name} · mixlab`;
  }, [name]);
  return (
    <div class={EMBEDDED ? 'page embedded' : 'page'}>
      <Header />
      <main>
        <Notices />
        <CaseBar />
        <Controls />
        <div class="panes">
          <GuidePane />
          <div class="column work">
            <SourcePane />
            <PinnedPictures />
            <ToolPane />
          </div>
          <StateColumn />
        </div>
      </main>
      <Dialogs />
    </div>
  );
}
