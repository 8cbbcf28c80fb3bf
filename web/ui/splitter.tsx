// A divider between two panes, moved by dragging or with the arrow keys. It sets a CSS property of its parent.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

interface SplitterProps {
  readonly label: string;
  readonly property: string;
  /** The pane whose share the property holds. */
  readonly sizes: 'previous' | 'next';
  /** In percent. */
  readonly initial: number;
  readonly vertical?: boolean;
}

const [LEAST, MOST] = [10, 80];
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -3, ArrowUp: -3, ArrowRight: 3, ArrowDown: 3 };

export function Splitter({ label, property, sizes, initial, vertical }: SplitterProps): JSX.Element {
  const bar = useRef<HTMLHRElement>(null);
  const [share, setShare] = useState(initial);
  useLayoutEffect(() => bar.current?.parentElement?.style.setProperty(property, `${share}%`), [share]);
  const move = (to: number): void => setShare(Math.min(Math.max(to, LEAST), MOST));
  const drag = ({ clientX, clientY, pointerId }: PointerEvent): void => {
    if (!bar.current?.hasPointerCapture(pointerId)) return;
    const whole = bar.current.parentElement?.getBoundingClientRect();
    const pane = bar.current[`${sizes}ElementSibling`]?.getBoundingClientRect();
    if (!whole || !pane) return;
    const [at, start, end] = vertical ? [clientX, pane.left, pane.right] : [clientY, pane.top, pane.bottom];
    move((100 * (sizes === 'next' ? end - at : at - start)) / (vertical ? whole.width : whole.height));
  };
  return (
    <hr
      ref={bar}
      class="splitter"
      tabIndex={0}
      aria-label={label}
      aria-orientation={vertical ? 'vertical' : 'horizontal'}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      aria-valuenow={Math.round(share)}
      onPointerDown={({ pointerId }) => bar.current?.setPointerCapture(pointerId)}
      onPointerMove={drag}
      onKeyDown={({ key }) => move(share + (sizes === 'next' ? -1 : 1) * (KEY_STEPS[key] ?? 0))}
    />
  );
}
