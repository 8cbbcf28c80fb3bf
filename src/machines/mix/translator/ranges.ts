// What is known of a number while translating: the least and the most that it can be. A check that the code has passed,
// or a jump that it has taken, narrows a range, and a check that the range makes needless is not written.

/** In code that is never reached, `low` may be above `high`. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

export const exactly = (value: number): Range => ({ low: value, high: value });

/** The integers whose magnitude is below `size`. */
export const below = (size: number): Range => ({ low: 1 - size, high: size - 1 });

export const sumOf = (a: Range, b: Range): Range => ({ low: a.low + b.low, high: a.high + b.high });

export const opposite = ({ low, high }: Range): Range => ({ low: 0 - high, high: 0 - low });

export const isWithin = (inner: Range, outer: Range): boolean => inner.low >= outer.low && inner.high <= outer.high;

export const overlap = (a: Range, b: Range): Range => ({ low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) });

/** The range of a register's integer. */
export interface Bounds extends Range {
  /** Whether its sign is sure to be plus, which for a zero the range cannot say. */
  readonly isPlus: boolean;
}

/** `zeroIsPlus` says that it cannot be minus zero. */
export const bounded = ({ low, high }: Range, zeroIsPlus = false): Bounds => ({
  low,
  high,
  isPlus: low > 0 || (low === 0 && zeroIsPlus),
});

/** By register number. */
export type Facts = readonly Bounds[];

/** What is so where two paths meet. */
export function joined(one: Facts, other: Facts): Facts {
  return one.map((a, register) => {
    const b = other[register];
    return a === b ? a : { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high), isPlus: a.isPlus && b.isPlus };
  });
}

/** The stretches of `whole` that have none of the `taken` numbers. */
export function gapsIn(whole: Range, taken: Iterable<number>): Range[] {
  const gaps: Range[] = [];
  let { low } = whole;
  for (const number of [...Int32Array.from(taken).sort(), whole.high + 1]) {
    if (number > low) gaps.push({ low, high: number - 1 });
    low = Math.max(low, number + 1);
  }
  return gaps;
}
