// A sweep's chart, drawn to the size of its box and in the colours of the theme.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Chart, curve, tickLabel } from '../../../src/analysis/sweep/chart.ts';
import { grouped } from '../figures.ts';

const MARGIN = { left: 52, right: 20, top: 24, bottom: 26 };

export function Plot({ chart: { x, y, series } }: { chart: Chart }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [{ width, height }, setSize] = useState({ width: 400, height: 160 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize(contentRect));
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const across = (value: number): number => MARGIN.left + (right - MARGIN.left) * x.place(value);
  const down = (value: number): number => bottom - (bottom - MARGIN.top) * y.place(value);
  const [{ samples, fit }] = series;
  const fitted = (fit && !fit.poor ? curve(fit, samples) : samples).filter(
    ([, cost]) => y.place(cost) >= 0 && y.place(cost) <= 1,
  );
  return (
    <div class="plot" ref={box}>
      <svg width={width} height={height} role="img" aria-label={`${y.title} against ${x.title}`}>
        <path
          class="grid"
          d={y.ticks.map((tick) => `M${MARGIN.left} ${Math.round(down(tick)) + 0.5}H${right}`).join('')}
        />
        {y.ticks.map((tick) => (
          <text key={tick} x={MARGIN.left - 8} y={down(tick) + 4} text-anchor="end">
            {tickLabel(tick)}
          </text>
        ))}
        {x.ticks.map((tick) => (
          <text key={tick} x={across(tick)} y={bottom + 17} text-anchor="middle">
            {tickLabel(tick)}
          </text>
        ))}
        <text x={MARGIN.left} y={15}>
          {y.title} against {x.title}
        </text>
        <polyline points={fitted.map(([n, cost]) => `${across(n)},${down(cost)}`).join(' ')} />
        {samples.map(([n, cost]) => (
          <circle key={n} cx={across(n)} cy={down(cost)} r={3}>
            <title>{`${n}: ${grouped(cost)}`}</title>
          </circle>
        ))}
      </svg>
    </div>
  );
}
