// The panes whose contents the user chooses among those of tabs.ts.
import type { ComponentChildren, JSX, TargetedMouseEvent } from 'preact';
import { useEffect } from 'preact/hooks';
import { useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import type { ToolTab } from '../state/shell.ts';
import { RegistersPane } from './panels/registers.tsx';
import { arrange, arrangement, preferences, useShown } from './preferences.ts';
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
  /** Only the tabs are shown. */
  readonly folded?: boolean;
  readonly tools?: ComponentChildren;
}

/** The button goes, so the focus moves to the tabs beside it. */
function showAllTabs({ currentTarget }: TargetedMouseEvent<HTMLElement>): void {
  currentTarget.parentElement?.querySelector<HTMLElement>('[aria-selected=true]')?.focus();
  arrange({ shown: { 'more-tabs': true } });
}

function TabbedPane<K extends string>({ all, wanted, folded, tools, ...rest }: TabbedPaneProps<K>): JSX.Element {
  const app = useApp();
  const { view } = useObserved(app.runner);
  useObserved(app.workspace);
  useObserved(app.language);
  useObserved(app.check);
  useObserved(app.news);
  const isOffered = (key: K): unknown =>
    !all[key].when || all[key].when(view, app) || (all[key].stays && key === wanted);
  const showsAll = useShown('more-tabs');
  const offered = (Object.keys(all) as K[]).filter(isOffered);
  const keys = offered.filter((key) => showsAll || key === wanted || !all[key].advanced?.(app));
  const others = offered.filter((key) => !keys.includes(key)).map((key) => all[key].label);
  const tabs = keys.map((key) => ({ key, label: all[key].label, badge: all[key].badge?.(app) }));
  const chosen = keys.includes(wanted) ? wanted : keys[0];
  const { Panel }: PaneTab = all[chosen];
  const more = others.length > 0 && (
    <button type="button" class="quiet faint" aria-label="More tabs" title={others.join(', ')} onClick={showAllTabs}>
      More…
    </button>
  );
  return (
    <Tabs
      {...rest}
      tabs={tabs}
      chosen={chosen}
      tools={
        <>
          {more}
          {tools}
        </>
      }
    >
      {!folded && <Panel />}
    </Tabs>
  );
}

/** When it is hidden its tabs stay, and it comes back as soon as there is something to see or to type in it. */
export function ToolPane(): JSX.Element {
  const { shell, runner, news } = useApp();
  const { tool } = useObserved(shell);
  const { view } = useObserved(runner);
  const hasText = !!view?.transcript.passages.length;
  // A presentation has no room for an empty console, unless the speaker asks for it.
  const isIdle = preferences.state.presenting && tool === 'console' && !hasText && !arrangement().shown.tools;
  const shown = useShown('tools') && !isIdle;
  const show = (wanted: boolean): void => arrange({ shown: { tools: wanted } });
  useEffect(
    () =>
      shell.subscribe(
        (before) => !shown && before.tool !== shell.state.tool && shell.state.tool !== 'console' && show(true),
      ),
    [shown],
  );
  const choose = (key: ToolTab): void => {
    if (!shown) show(true);
    shell.set({ tool: key });
  };
  const folded = !shown && view?.status !== 'waiting';
  useEffect(() => news.fold(folded), [folded]);
  const tools = (
    <>
      <span class="grow" />
      <IconButton
        icon={shown ? 'fold' : 'unfold'}
        label={shown ? 'Hide this panel' : 'Show this panel'}
        onClick={() => show(!shown)}
      />
    </>
  );
  return (
    <>
      {!folded && <Splitter label="Height of the tools" property="--tools-share" sizes="next" />}
      <TabbedPane
        label="Tools"
        class={folded ? 'tools folded' : 'tools'}
        all={TOOLS}
        wanted={tool}
        onChoose={choose}
        folded={folded}
        tools={tools}
      />
    </>
  );
}

/** The registers above the side pane. Without either, the source takes their room. */
export function StateColumn(): JSX.Element | null {
  const { shell } = useApp();
  const { side } = useObserved(shell);
  const [hasRegisters, hasSide] = [useShown('registers'), useShown('side')];
  if (!hasRegisters && !hasSide) return null;
  return (
    <>
      <Splitter label="Width of the registers" property="--state-share" sizes="next" vertical />
      <div class="column state">
        {hasRegisters && <RegistersPane />}
        {hasRegisters && hasSide && (
          <Splitter label="Height of the registers" property="--registers-share" sizes="previous" />
        )}
        {hasSide && (
          <TabbedPane
            label="State"
            class="side"
            all={SIDES}
            wanted={side}
            onChoose={(key) => shell.set({ side: key })}
          />
        )}
      </div>
    </>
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
      <Splitter label={`Width of the ${label.toLowerCase()}`} property="--guide-share" sizes="previous" vertical />
    </>
  );
}
