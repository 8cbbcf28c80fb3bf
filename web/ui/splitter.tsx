// A divider between two panes, moved by dragging or with the arrow keys. Once it has been moved, it sets a CSS property
// of its parent; until then the style sheet decides.
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useObserved } from '../state/observable.ts';
import { arrange, arrangement, preferences } from './preferences.ts';

interface SplitterProps {
  readonly label: string;
  readonly property: string;
  /** The pane whose share the property holds. */
  readonly sizes: 'previous' | 'next';
  readonly vertical?: boolean;
}

/** In percent. */
const [LEAST, MOST] = [10, 80];
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -3, ArrowUp: -3, ArrowRight: 3, ArrowDown: 3 };

const limited = (share: number): number => Math.min(Math.max(share, LEAST), MOST);

export function Splitter({ label, property, sizes, vertical }: SplitterProps): JSX.Element {
  const bar = useRef<HTMLHRElement>(null);
  useObserved(preferences);
  const chosen: number | undefined = arrangement().shares[property];
  const [actual, setActual] = useState(LEAST);

  /** The pane's share if its edge were at a point, or else as it is. */
  const shareAt = (point?: PointerEvent): number => {
    const whole = bar.current?.parentElement?.getBoundingClientRect();
    const pane = bar.current?.[`${sizes}ElementSibling`]?.getBoundingClientRect();
    if (!whole?.width || !pane) return LEAST;
    const [at, start, end] = vertical ? [point?.x, pane.left, pane.right] : [point?.y, pane.top, pane.bottom];
    const size = sizes === 'next' ? end - (at ?? start) : (at ?? end) - start;
    return limited((100 * size) / (vertical ? whole.width : whole.height));
  };
  useLayoutEffect(() => {
    bar.current?.parentElement?.style.setProperty(property, chosen === undefined ? null : `${limited(chosen)}%`);
  }, [chosen]);
  useEffect(() => setActual(shareAt()), [chosen]);

  const move = (share: number): void => arrange({ shares: { [property]: limited(share) } });
  return (
    <hr
      ref={bar}
      class="splitter"
      tabIndex={0}
      aria-label={label}
      aria-orientation={vertical ? 'vertical' : 'horizontal'}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      aria-valuenow={Math.round(actual)}
      onPointerDown={({ pointerId }) => bar.current?.setPointerCapture(pointerId)}
      onPointerMove={(event) => bar.current?.hasPointerCapture(event.pointerId) && move(shareAt(event))}
      onKeyDown={({ key }) => key in KEY_STEPS && move(shareAt() + (sizes === 'next' ? -1 : 1) * KEY_STEPS[key])}
    />
  );
}
