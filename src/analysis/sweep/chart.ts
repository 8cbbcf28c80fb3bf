// What the table, the terminal plot and the SVG of a sweep have in common: series, axes and rows.
import { mainMeasure, measuresOf } from '../task.ts';
import { evaluateFit, type Fit, type Sample } from './fit.ts';
import type { SweepResult } from './sweep.ts';

export interface NamedSweep extends SweepResult {
  readonly name: string;
}

export interface Axis {
  readonly title: string;
  readonly ticks: readonly number[];
  /** From 0 to 1. */
  place(value: number): number;
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly {
    readonly name: string;
    readonly samples: readonly Sample[];
    readonly fit: Fit | undefined;
  }[];
}

const TICKS = 5;
const CURVE_STEPS = 120;
/** Values that multiply and span this factor would crowd into a corner of a linear plot. */
const WIDE_SPAN = 100;

/** Ticks at 1, 2 or 5 times a power of ten, from 0 or below to `high` or above. */
function linearAxis(title: string, low: number, high: number): Axis {
  const from = Math.min(low, 0);
  const rough = Math.max((high - from) / TICKS, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10) * power;
  const first = Math.floor(from / step);
  const count = Math.max(Math.ceil(high / step) - first, 1);
  const ticks = Array.from({ length: count + 1 }, (_, i) => (first + i) * step);
  return { title, ticks, place: (value) => (value / step - first) / count };
}

function logAxis(title: string, low: number, high: number): Axis {
  const first = Math.floor(Math.log10(low));
  const decades = Math.max(Math.ceil(Math.log10(high)) - first, 1);
  const stride = Math.ceil(decades / (TICKS + 1));
  const count = Math.ceil(decades / stride);
  const ticks = Array.from({ length: count + 1 }, (_, i) => 10 ** (first + i * stride));
  return { title: `${title} (log scale)`, ticks, place: (value) => (Math.log10(value) - first) / (count * stride) };
}

/** Points along the formula, dense at the start too, for the sake of a logarithmic axis. */
export function curve(fit: Fit, samples: readonly Sample[]): Sample[] {
  const [low, high] = [samples[0][0], samples[samples.length - 1][0]];
  const shares = Array.from({ length: CURVE_STEPS + 1 }, (_, i) => i / CURVE_STEPS);
  return shares.map((share) => low - 1 + (high - low + 1) ** share).map((n) => [n, evaluateFit(fit, n)]);
}

export function tickLabel(value: number): string {
  const [size, suffix] = (
    [
      [1e12, 'T'],
      [1e9, 'G'],
      [1e6, 'M'],
      [1e3, 'k'],
    ] as const
  ).find(([least]) => Math.abs(value) >= least) ?? [1, ''];
  return `${Number((value / size).toPrecision(6))}${suffix}`;
}

/** Each series shows `measure`, or else its own machine's unit of time. Nothing if there is no point to show. */
export function chartOf(symbol: string, sweeps: readonly NamedSweep[], measure?: string): Chart | undefined {
  const series = sweeps.flatMap(({ name, points, fits }) => {
    const last = points.at(-1);
    if (!last) return [];
    const unit = measure ?? mainMeasure(last);
    const samples = points.map((point): Sample => [point.value, measuresOf(point)[unit]]);
    return { name, unit, samples, fit: fits.find((fit) => fit.measure === unit) };
  });
  if (series.length === 0) return undefined;
  const [xs, ys] = [0, 1].map((i) =>
    [...new Set(series.flatMap(({ samples }) => samples.map((sample) => sample[i])))].sort((a, b) => a - b),
  );
  const [low, high] = [xs[0], xs[xs.length - 1]];
  const multiplies = low > 0 && high >= WIDE_SPAN * low && xs[xs.length >> 1] < high / 8;
  const explodes =
    series.some(({ fit }) => fit?.growth?.kind === 'exponential') && ys[ys.length - 1] >= WIDE_SPAN * ys[0];
  const units = [...new Set(series.map(({ unit }) => unit))].join(', ');
  return {
    x: (multiplies ? logAxis : linearAxis)(symbol, low, high),
    y: ((multiplies || explodes) && ys[0] > 0 ? logAxis : linearAxis)(units, ys[0], ys[ys.length - 1]),
    series,
  };
}

/** The headings, then a row for each value. A run that did not halt leaves its cells empty. */
export function sweepRows(symbol: string, sweeps: readonly NamedSweep[]): (string | number)[][] {
  const columns = sweeps.flatMap(({ name, points }) =>
    Object.keys(points[0] ? measuresOf(points[0]) : {}).map((measure) => ({
      heading: sweeps.length > 1 ? `${name} ${measure}` : measure,
      figures: new Map(points.map((point) => [point.value, measuresOf(point)[measure]])),
    })),
  );
  const values = [...new Set(sweeps.flatMap(({ points }) => points.map(({ value }) => value)))].sort((a, b) => a - b);
  return [
    [symbol, ...columns.map(({ heading }) => heading)],
    ...values.map((value) => [value, ...columns.map(({ figures }) => figures.get(value) ?? '')]),
  ];
}
