// The last steps, and after rewinding the next ones. A click on one goes to just before it.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { MachineView, StepView } from '../../view.ts';
import { useAwaited } from '../awaited.ts';
import { grouped } from '../figures.ts';
import { Failure, moveFocus } from '../widgets.tsx';

interface Listing {
  readonly steps: readonly StepView[];
  readonly view: MachineView;
}

function Steps({ steps, view: { instructions, furthest } }: Listing): JSX.Element {
  const { runner, workspace } = useApp();
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [list, row] = [box.current, box.current?.querySelector<HTMLElement>('[aria-current=step]')];
    if (!list || !row) return;
    const [top, height] = [row.offsetTop, row.offsetHeight];
    // With a row to spare on either side, below the headings.
    list.scrollTop = Math.min(Math.max(list.scrollTop, top + 2 * height - list.clientHeight), top - 2 * height);
  }, [steps]);
  const row = (time: number, cells: JSX.Element): JSX.Element => (
    <button
      type="button"
      key={time}
      class={time > instructions ? 'step-row later' : 'step-row'}
      aria-current={time === instructions ? 'step' : undefined}
      tabIndex={time === instructions ? 0 : -1}
      onClick={() => runner.send('seek', time)}
    >
      {cells}
    </button>
  );
  const rows = steps.map(({ number, location, file, text, outcome }) =>
    row(
      number - 1,
      <>
        <span class="faint">{grouped(number)}</span>{' '}
        <span class="faint">{file && file !== workspace.state.active ? `${file}:${location}` : location}</span>{' '}
        <code title={text}>{text}</code> <span title={outcome}>{outcome}</span>
      </>,
    ),
  );
  if (steps.at(-1)?.number === furthest)
    rows.push(row(furthest, <span class="latest">The end of the run so far</span>));
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for forms
    <div
      ref={box}
      class="scroller steps"
      role="group"
      aria-label="Steps"
      onKeyDown={(event) => moveFocus(event, 'button')}
    >
      <div class="step-row step-headings">
        <span>Step</span> <span>Line</span> <span>Source</span> <span>What it changed</span>
      </div>
      {rows}
    </div>
  );
}

export function HistoryPanel(): JSX.Element {
  const { runner } = useApp();
  const { view, loaded } = useObserved(runner);
  const { value, problem } = useAwaited(
    async () => view && { view, steps: await runner.remote.call('steps') },
    [loaded, view?.instructions, view?.furthest, view?.status, view?.message],
  );
  if (problem) return <Failure>{problem}</Failure>;
  if (!view?.furthest) return <p class="empty">Step or run, and each step is listed here, with what it changed.</p>;
  if (value?.steps) return <Steps steps={value.steps} view={value.view} />;
  return (
    <p class="empty">
      {value && (
        <>
          The steps are listed when the run stands still.{' '}
          <button type="button" class="link" onClick={() => runner.send('pause')}>
            Pause it
          </button>
        </>
      )}
    </p>
  );
}
