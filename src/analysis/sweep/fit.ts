// Fits a cost to terms among 1, log N, N, N log N, N^2 and N^3, with logarithms to base 2. A formula is exact only if
// it gives every point in integer arithmetic, and there are enough points to rule out chance.
import { describeGrowth, fasterGrowth, type Growth, type Sample } from './growth.ts';
import { type Fraction, leastSquares, solveExactly } from './solve.ts';

export type TermName = '1' | 'log N' | 'N' | 'N log N' | 'N^2' | 'N^3';

export interface Fit {
  /** `instructions`, or a unit of cost. */
  readonly measure: string;
  /** As in "5N + 7 u". */
  readonly formula: string;
  /** Whether it gives the cost at every point. */
  readonly exact: boolean;
  /** A value between the points, at which an exact formula was tried and proved wrong. */
  readonly exception?: number;
  /** Set when the terms cannot describe the cost, and the formula is only the least bad. */
  readonly poor: boolean;
  /** How such a cost grows, if that could be made out, as in "2^N". */
  readonly growth?: Growth & { readonly formula: string };
  /** The largest deviation at any point, as a share of the cost there. */
  readonly error: number;
  /** The same over the upper half of the points. The smallest values are often a law to themselves. */
  readonly upperError: number;
  /** The fastest-growing first. */
  readonly terms: readonly { readonly term: TermName; readonly coefficient: number }[];
}

export type { Sample };

interface Term {
  readonly name: TermName;
  readonly power: number;
  readonly log: boolean;
}

const TERMS: readonly Term[] = [
  { name: 'N^3', power: 3, log: false },
  { name: 'N^2', power: 2, log: false },
  { name: 'N log N', power: 1, log: true },
  { name: 'N', power: 1, log: false },
  { name: 'log N', power: 0, log: true },
  { name: '1', power: 0, log: false },
];

/** The shortest first; among equals, those that grow slowest. */
const CHOICES: readonly (readonly Term[])[] = Array.from({ length: 2 ** TERMS.length - 1 }, (_, i) =>
  TERMS.filter((_, bit) => ((i + 1) >> (TERMS.length - 1 - bit)) & 1),
).sort((a, b) => a.length - b.length);

const MOST_APPROXIMATE_TERMS = 3;
/** A further term can always bend to the noise, so it must cut the error by this factor. */
const WORTH_A_TERM = 2;
/** The leading term is read as the order of growth, so it must make up this much of the last cost. */
const LEAST_LEADING_SHARE = 0.2;
/** Beyond this error a formula says little, unless it is fair over the upper half. */
const POOR_FIT = 0.25;
const FAIR_FIT = 0.1;
/** Within this error a formula serves, even if another shape would serve better. */
const GOOD_FIT = 0.01;

const termAt = ({ power, log }: Term, n: number): number => n ** power * (log ? Math.log2(n) : 1);
const isPowerOfTwo = (n: number): boolean => n > 0 && (BigInt(n) & BigInt(n - 1)) === 0n;

export function evaluateFit({ terms }: Pick<Fit, 'terms'>, n: number): number {
  return terms.reduce(
    (sum, { term, coefficient }) => sum + coefficient * termAt(TERMS.find(({ name }) => name === term) ?? TERMS[0], n),
    0,
  );
}

/** `factors` are the coefficients as text, each with its minus sign. */
function formula(terms: readonly Term[], factors: readonly string[], symbol: string, measure: string): string {
  const text = terms.map(({ name }, i) => {
    const size = factors[i].replace('-', '');
    const sign = factors[i].startsWith('-') ? (i > 0 ? ' - ' : '-') : i > 0 ? ' + ' : '';
    if (name === '1') return sign + size;
    const gap = name.startsWith('log') || symbol.length > 1 || /e/.test(size) ? ' ' : '';
    const factor = size === '1' ? '' : (size.includes('/') ? `(${size})` : size) + gap;
    return sign + factor + name.replaceAll('N', () => symbol);
  });
  return `${text.join('')} ${measure}`;
}

/** A decimal if it has a short one, else a fraction. */
function fractionText({ numerator, denominator }: Fraction): string {
  if (denominator === 1n) return String(numerator);
  return 1000n % denominator === 0n ? String(Number(numerator) / Number(denominator)) : `${numerator}/${denominator}`;
}

/**
 * One point to spare confirms the polynomial of the lowest degree through the others. Any other set of terms was picked
 * from many, of which one may meet a spare point by chance: three terms give 2^N from 1 to 4.
 */
function isConfirmed(terms: readonly Term[], points: number): boolean {
  return points >= terms.length + 2 || (!terms.some(({ log }) => log) && points >= terms[0].power + 2);
}

function exactFit(samples: readonly Sample[], symbol: string, measure: string): Fit | undefined {
  const hasWholeLogs = samples.every(([n]) => isPowerOfTwo(n));
  for (const terms of CHOICES) {
    if (terms.length >= samples.length || (!hasWholeLogs && terms.some(({ log }) => log))) continue;
    const rows = function* (): Generator<bigint[]> {
      for (const [n, cost] of samples) {
        const exact = ({ power, log }: Term): bigint =>
          BigInt(n) ** BigInt(power) * BigInt(log ? Math.round(Math.log2(n)) : 1);
        yield [...terms.map(exact), BigInt(cost)];
      }
    };
    const solution = solveExactly(rows(), terms.length);
    if (!solution) continue;
    return {
      measure,
      formula: formula(terms, solution.map(fractionText), symbol, measure),
      exact: isConfirmed(terms, samples.length),
      poor: false,
      error: 0,
      upperError: 0,
      terms: solution.map(({ numerator, denominator }, i) => ({
        term: terms[i].name,
        coefficient: Number(numerator) / Number(denominator),
      })),
    };
  }
  return undefined;
}

interface Candidate {
  readonly terms: readonly Term[];
  readonly weights: readonly number[];
  /** The root mean square of the relative deviations, allowing for the terms spent. */
  readonly spread: number;
}

function candidate(samples: readonly Sample[], terms: readonly Term[]): Candidate | undefined {
  const scale = (cost: number): number => Math.max(cost, 1);
  const columns = terms.map((term) => samples.map(([n, cost]) => termAt(term, n) / scale(cost)));
  const target = samples.map(([, cost]) => cost / scale(cost));
  const weights = leastSquares(columns, target);
  if (!weights) return undefined;
  if (terms.length > 1 && Math.abs(weights[0] * (columns[0].at(-1) ?? 0)) < LEAST_LEADING_SHARE) return undefined;
  const rising = (samples.at(-1)?.[1] ?? 0) > samples[0][1];
  if (rising && weights[0] < 0) return undefined;
  const deviations = target.map((wanted, i) =>
    columns.reduce((sum, column, j) => sum + weights[j] * column[i], -wanted),
  );
  const squares = deviations.reduce((sum, deviation) => sum + deviation ** 2, 0);
  return { terms, weights, spread: Math.sqrt(squares / (samples.length - terms.length)) };
}

function approximateFit(samples: readonly Sample[], symbol: string, measure: string): Fit | undefined {
  const candidates = CHOICES.filter(
    (terms) =>
      terms.length <= Math.min(MOST_APPROXIMATE_TERMS, Math.max(samples.length - 2, 1)) &&
      (samples[0][0] > 0 || !terms.some(({ log }) => log)),
  ).flatMap((terms) => candidate(samples, terms) ?? []);
  const penalty = ({ terms, spread }: Candidate): number => spread * WORTH_A_TERM ** terms.length;
  const best = candidates.toSorted((a, b) => penalty(a) - penalty(b)).at(0);
  if (!best) return undefined;
  // The error is that of the formula as it is printed.
  const rounded = best.weights.map((weight) => Number(weight.toPrecision(4)));
  const terms = best.terms.map(({ name }, i) => ({ term: name, coefficient: rounded[i] }));
  const deviations = samples.map(([n, cost]) => Math.abs(evaluateFit({ terms }, n) - cost) / Math.max(cost, 1));
  const [error, upperError] = [0, samples.length >> 1].map((from) => Math.max(...deviations.slice(from)));
  const growth = error > GOOD_FIT ? fasterGrowth(samples, error) : undefined;
  return {
    measure,
    formula: formula(best.terms, rounded.map(String), symbol, measure),
    exact: false,
    poor: (error > POOR_FIT && upperError > FAIR_FIT) || growth !== undefined,
    ...(growth && { growth: { ...growth, formula: describeGrowth(growth, symbol) } }),
    error,
    upperError,
    terms,
  };
}

/** The samples are integers, by rising N. Nothing comes of fewer than three. */
export function fitCost(samples: readonly Sample[], symbol: string, measure: string): Fit | undefined {
  if (samples.length < 3) return undefined;
  return exactFit(samples, symbol, measure) ?? approximateFit(samples, symbol, measure);
}

/** "5N + 7 u (exact)", the formula with its error, or that there is none. */
export function describeFit({ measure, formula, exact, exception, poor, growth, error, upperError }: Fit): string {
  if (exact) return `${formula} (exact${exception === undefined ? '' : ` at these values, but not at ${exception}`})`;
  const [percent, upper] = [error, upperError].map((share) => `${Number((100 * share).toPrecision(2))}%`);
  if (growth) return `no formula fits the cost in ${measure}; growth is like ${growth.formula}`;
  if (poor) return `no formula fits the cost in ${measure}; the nearest is off by up to ${percent}`;
  if (error === 0) return `${formula} (unconfirmed: too few points)`;
  const settles = error > FAIR_FIT && upperError < error / 2;
  return `${formula} (approximate, within ${percent}${settles ? `; upper half within ${upper}` : ''})`;
}
