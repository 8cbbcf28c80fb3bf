// The panes whose contents the user chooses among those of tabs.ts.
import type { JSX } from 'preact';
import { useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { Splitter } from './splitter.tsx';
import { GUIDES, type PaneTab, SIDES, TOOLS } from './tabs.ts';
import { IconButton, Tabs } from './widgets.tsx';

interface TabbedPaneProps<K extends string> {
  readonly label: string;
  readonly class: string;
  readonly all: Readonly<Record<K, PaneTab>>;
  /** If the program has no use for it, the first is shown. */
  readonly wanted: K;
  readonly onChoose: (key: K) => void;
}

function TabbedPane<K extends string>({ all, wanted, ...rest }: TabbedPaneProps<K>): JSX.Element {
  const app = useApp();
  const { view } = useObserved(app.runner);
  useObserved(app.workspace);
  useObserved(app.language);
  useObserved(app.check);
  const isOffered = (key: K): unknown =>
    !all[key].when || all[key].when(view, app) || (all[key].stays && key === wanted);
  const keys = (Object.keys(all) as K[]).filter(isOffered);
  const tabs = keys.map((key) => ({ key, label: all[key].label, badge: all[key].badge?.(app) }));
  const chosen = keys.includes(wanted) ? wanted : keys[0];
  const { Panel }: PaneTab = all[chosen];
  return (
    <Tabs {...rest} tabs={tabs} chosen={chosen}>
      <Panel />
    </Tabs>
  );
}

export function ToolPane(): JSX.Element {
  const { shell } = useApp();
  const { tool } = useObserved(shell);
  return (
    <TabbedPane label="Tools" class="tools" all={TOOLS} wanted={tool} onChoose={(key) => shell.set({ tool: key })} />
  );
}

export function SidePane(): JSX.Element {
  const { shell } = useApp();
  const { side } = useObserved(shell);
  return (
    <TabbedPane label="State" class="side" all={SIDES} wanted={side} onChoose={(key) => shell.set({ side: key })} />
  );
}

/** Something to read while one works: beside the source, or above it where the page is narrow. */
export function GuidePane(): JSX.Element | null {
  const { shell } = useApp();
  const { guide, coveredGuide } = useObserved(shell);
  if (guide === undefined) return null;
  const { label, Panel } = GUIDES[guide];
  return (
    <>
      <section class="pane guide" aria-label={label}>
        <div class="pane-head">
          <h2>{label}</h2>
          <span class="grow" />
          <IconButton
            icon="close"
            label={`Close the ${label.toLowerCase()}`}
            onClick={() => shell.set({ guide: coveredGuide, coveredGuide: undefined })}
          />
        </div>
        <div class="pane-body">
          <Panel />
        </div>
      </section>
      <Splitter
        label={`Width of the ${label.toLowerCase()}`}
        property="--guide-share"
        initial={28}
        sizes="previous"
        vertical
      />
    </>
  );
}
