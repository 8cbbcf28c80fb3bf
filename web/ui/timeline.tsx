// The whole run as a line to drag along, with marks where it printed and where it stopped at a breakpoint.
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useApp } from '../state/app.ts';
import type { MachineView, Mark } from '../view.ts';
import { capitalised, counted, grouped } from './figures.ts';
import { moveFocus } from './widgets.tsx';

const labelOf = (mark: Mark): string =>
  mark.kind === 'output'
    ? `Output, near instruction ${grouped(mark.time)}`
    : `${capitalised(mark.cause)}, after ${counted(mark.time, 'instruction')}`;

/** Tab stops at the last one up to the present; the arrow keys reach the others. */
function Marks({ view: { marks, instructions, furthest } }: { view: MachineView }): JSX.Element {
  const { runner } = useApp();
  const nearest = marks.findLast(({ time }) => time <= instructions) ?? marks[0];
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for forms
    <div class="marks" role="group" aria-label="Marks on the timeline" onKeyDown={(event) => moveFocus(event, '.mark')}>
      {marks.map((mark) => (
        <button
          type="button"
          key={`${mark.kind} ${mark.time}`}
          class={`mark ${mark.kind}`}
          style={{ left: `${(100 * mark.time) / Math.max(furthest, 1)}%` }}
          aria-label={labelOf(mark)}
          title={labelOf(mark)}
          tabIndex={mark === nearest ? 0 : -1}
          onClick={() => runner.send('seekMark', mark)}
        />
      ))}
    </div>
  );
}

/** While it is dragged, only the latest position is sent, and only when the one before has been reached. */
export function Timeline({ view }: { view: MachineView | undefined }): JSX.Element {
  const { runner, shell } = useApp();
  const { instructions = 0, furthest = 0 } = view ?? {};
  const [held, setHeld] = useState<number>();
  const wanted = useRef<number | undefined>(undefined);
  const seek = async (moment: number): Promise<void> => {
    const busy = wanted.current !== undefined;
    wanted.current = moment;
    setHeld(moment);
    if (busy) return;
    for (let sent = -1; sent !== wanted.current; ) {
      sent = wanted.current;
      await shell.attempt(() => runner.remote.call('seek', sent));
    }
    wanted.current = undefined;
    setHeld(undefined);
  };
  const moment = held ?? instructions;
  return (
    <div class="timeline">
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={`after ${grouped(moment)} of ${counted(furthest, 'instruction')}`}
        title="Drag through the run"
        min={0}
        max={furthest}
        value={moment}
        disabled={furthest === 0}
        style={{ '--done': `${furthest && (100 * moment) / furthest}%` }}
        onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
      />
      {view && view.marks.length > 0 && <Marks view={view} />}
    </div>
  );
}
