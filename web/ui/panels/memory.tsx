// A window on the whole address space. The worker sends only the rows that fit, so scrolling is done here by hand.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { MemoryView } from '../../view.ts';
import { Form, moveFocus } from '../widgets.tsx';
import { WordButton } from '../word.tsx';

/** As in the style sheet. */
const ROW_REMS = 1.65;
const SCROLL_STEPS = 100_000;

const rowHeight = (): number => ROW_REMS * Number.parseFloat(getComputedStyle(document.documentElement).fontSize);

function Rows({ memory }: { memory: MemoryView }): JSX.Element {
  const { runner } = useApp();
  const box = useRef<HTMLDivElement>(null);
  /** Pixels scrolled that do not yet make a row, and where a finger last was. */
  const drag = useRef({ rest: 0, y: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      runner.showMemory({ rows: Math.floor(contentRect.height / rowHeight()) }),
    );
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, [runner]);

  const scroll = (pixels: number): void => {
    const total = drag.current.rest + pixels;
    const by = Math.trunc(total / rowHeight());
    drag.current.rest = total - by * rowHeight();
    if (by !== 0) runner.showMemory({ by });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const row = event.target as HTMLElement;
    const by = {
      PageUp: -memory.rows.length,
      PageDown: memory.rows.length,
      ArrowUp: row.previousElementSibling ? 0 : -1,
      ArrowDown: row.nextElementSibling ? 0 : 1,
    }[event.key];
    if (!by) return void moveFocus(event, '.word');
    event.preventDefault();
    runner.showMemory({ by });
  };
  const labelWidth = Math.min(Math.max(...memory.rows.map(({ labels }) => labels.length), 6), 12);
  const valueWidth = Math.max(...memory.rows.map(({ text }) => text.length), 1);
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for forms
    <div
      ref={box}
      class="memory-rows"
      role="group"
      aria-label="Cells"
      style={{ '--labels': `${labelWidth}ch`, '--value': `${valueWidth}ch` }}
      onKeyDown={onKeyDown}
      onWheel={(event) => {
        if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
        event.preventDefault();
        scroll(event.deltaY * (event.deltaMode === 0 ? 1 : rowHeight()));
      }}
      onPointerDown={({ clientY }) => Object.assign(drag.current, { y: clientY })}
      onPointerMove={({ clientY, pointerType }) => {
        if (pointerType === 'touch') scroll(drag.current.y - clientY);
        drag.current.y = clientY;
      }}
    >
      {memory.rows.map((row, i) => (
        <WordButton
          key={i}
          target={{ address: row.address }}
          word={row}
          class={row.current ? 'current' : ''}
          first={i === 0}
        >
          <span class="location">{row.location}</span>{' '}
          <span class="labels" title={row.labels}>
            {row.labels}
          </span>
        </WordButton>
      ))}
    </div>
  );
}

export function MemoryPanel(): JSX.Element {
  const { runner } = useApp();
  const memory = useObserved(runner).view?.memory;
  if (!memory) return <p class="empty">Memory appears when the program assembles.</p>;
  return (
    <>
      <Form class="row bar memory-bar" onSubmit={({ to }) => runner.remote.call('showMemory', { to })}>
        <input class="grow" name="to" aria-label="Go to an address or symbol" placeholder="Go to…" required />
        {memory.regions.length > 1 && (
          <select
            aria-label="Region"
            value={memory.region}
            onChange={({ currentTarget }) => runner.showMemory({ region: currentTarget.selectedIndex })}
          >
            {memory.regions.map((name, i) => (
              <option key={i} value={i}>
                {name}
              </option>
            ))}
          </select>
        )}
        <select
          aria-label="Show as"
          value={memory.format}
          onChange={({ currentTarget }) => runner.showMemory({ format: currentTarget.value })}
        >
          {memory.formats.map((format) => (
            <option key={format}>{format}</option>
          ))}
        </select>
        <label class="check" title="Move to the cells that the program works on">
          <input
            type="checkbox"
            checked={memory.follows}
            onChange={({ currentTarget }) => runner.showMemory({ follows: currentTarget.checked })}
          />
          Follow
        </label>
      </Form>
      <div class="memory">
        <Rows memory={memory} />
        <input
          type="range"
          class="scrollbar"
          aria-label="Place in the region"
          aria-valuetext={memory.rows[0]?.location}
          max={SCROLL_STEPS}
          value={Math.round(memory.share * SCROLL_STEPS)}
          tabIndex={-1}
          onInput={({ currentTarget }) => runner.showMemory({ share: currentTarget.valueAsNumber / SCROLL_STEPS })}
        />
      </div>
    </>
  );
}
