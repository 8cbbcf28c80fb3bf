// The whole run as a line to drag along.
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useApp } from '../state/app.ts';
import type { MachineView } from '../view.ts';
import { counted, grouped } from './figures.ts';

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
    </div>
  );
}
