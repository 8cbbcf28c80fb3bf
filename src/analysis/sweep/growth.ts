// Recognises a cost that grows faster than any of the terms that a sweep fits: like a power above the third, or like b^N.
import { leastSquares } from './solve.ts';

export type Sample = readonly [n: number, cost: number];

export interface Growth {
  readonly kind: 'exponential' | 'power';
  /** The base of the exponential, or the exponent of the power. */
  readonly rate: number;
}

interface Rival extends Growth {
  /** The largest deviation at any point, as a share of the cost there. */
  readonly error: number;
}

/** A rival has a rate, a factor and a constant, and must leave a point over to be judged by. */
const LEAST_SAMPLES = 4;
const LEAST_POWER = 3.4;
const MOST_POWER = 12;
/** In natural logarithms: how much the exponential may rise over the range. Less than the least passes for a power. */
const LEAST_RISE = 2;
const MOST_RISE = 45;
const GRID = 24;
const REFINEMENTS = 5;
/** A rival must be this many times nearer than the formula. */
const MARGIN = 4;
const MOST_ERROR = 0.25;

/** Of the best sum of a constant and a rising multiple of `shape`. */
function errorOf(samples: readonly Sample[], shape: (n: number) => number): number {
  const columns = [shape, () => 1].map((term) => samples.map(([n, cost]) => term(n) / Math.max(cost, 1)));
  const weights = leastSquares(
    columns,
    samples.map(() => 1),
  );
  if (!weights || weights[0] <= 0) return Number.POSITIVE_INFINITY;
  return columns[0].reduce(
    (most, x, i) => Math.max(most, Math.abs(weights[0] * x + weights[1] * columns[1][i] - 1)),
    0,
  );
}

/** Where `error` is least between the two bounds, by ever finer grids. */
function minimise(error: (x: number) => number, low: number, high: number): { x: number; error: number } {
  let best = { x: low, error: Number.POSITIVE_INFINITY };
  for (let round = 0, [from, to] = [low, high]; round < REFINEMENTS; round++) {
    const step = (to - from) / GRID;
    for (let i = 0; i <= GRID; i++) {
      const tried = { x: from + i * step, error: error(from + i * step) };
      if (tried.error < best.error) best = tried;
    }
    [from, to] = [Math.max(best.x - step, low), Math.min(best.x + step, high)];
  }
  return best;
}

/** The growth that explains the samples far better than a formula that is off by `errorToBeat`, if there is one. */
export function fasterGrowth(samples: readonly Sample[], errorToBeat: number): Growth | undefined {
  if (samples.length < LEAST_SAMPLES || samples[0][0] < 0) return undefined;
  const [first, last] = [samples[0][0], samples[samples.length - 1][0]];
  const span = last - first;
  const rise = minimise((x) => errorOf(samples, (n) => Math.exp((x * (n - last)) / span)), LEAST_RISE, MOST_RISE);
  const power = minimise((x) => errorOf(samples, (n) => (n / last) ** x), LEAST_POWER, MOST_POWER);
  const { kind, rate, error }: Rival =
    rise.error <= power.error
      ? { kind: 'exponential', rate: Math.exp(rise.x / span), error: rise.error }
      : { kind: 'power', rate: power.x, error: power.error };
  if (error > MOST_ERROR || error * MARGIN >= errorToBeat) return undefined;
  // A base near 1 needs its digits after the 1.
  return {
    kind,
    rate: kind === 'power' ? Number(rate.toFixed(1)) : Number((1 + Number((rate - 1).toPrecision(2))).toPrecision(12)),
  };
}

export function describeGrowth({ kind, rate }: Growth, symbol: string): string {
  return kind === 'exponential' ? `${rate}^${symbol}` : `${symbol}^${rate}`;
}
