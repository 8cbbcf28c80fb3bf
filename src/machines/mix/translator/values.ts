// MIX words in translated code: the counterpart of word.ts, on 64-bit integers. What is known of a value while
// translating (that it is not negative, that it is small) saves the code that would find out.
import type { Expr } from '../../../wasm/code.ts';
import { i64 } from '../../../wasm/operators.ts';
import { isNegative, magnitudeOf, WHOLE_WORD, type Word, type WordFormat } from '../word.ts';
import { type Bounds, bounded, exactly, type Range } from './ranges.ts';

export type Long = Expr<'i64'>;

/** Its parts are read off variables, so each may be used many times, until those variables change. */
export interface WordValue {
  readonly word: Long;
  readonly magnitude: Long;
  readonly integer: Long;
  /** All ones for minus, else zero. Absent when the sign is known to be plus. */
  readonly sign: Long | undefined;
  /** The magnitude has at most this many bytes. */
  readonly bytes: number;
}

export function plus(magnitude: Long, bytes = 5): WordValue {
  return { word: magnitude, magnitude, integer: magnitude, sign: undefined, bytes };
}

export const ZERO = plus(i64.const(0), 0);

export function fromWord(word: Long, bytes = 5): WordValue {
  const sign = i64.shr_s(word, 63);
  return { word, magnitude: i64.xor(word, sign), integer: i64.sub(word, sign), sign, bytes };
}

export function fromParts(sign: Long | undefined, magnitude: Long, bytes = 5): WordValue {
  if (!sign) return plus(magnitude, bytes);
  const word = i64.xor(magnitude, sign);
  return { word, magnitude, integer: i64.sub(word, sign), sign, bytes };
}

export function negated({ word, magnitude, integer, sign, bytes }: WordValue): WordValue {
  return {
    word: i64.xor(word, -1),
    magnitude,
    integer: i64.sub(0, integer),
    sign: sign ? i64.xor(sign, -1) : i64.const(-1),
    bytes,
  };
}

/** The sign of a product. */
export function signTimes(a: Long | undefined, b: Long | undefined): Long | undefined {
  return a && b ? i64.xor(a, b) : (a ?? b);
}

/** Arithmetic by whole bytes: shifts and masks on a binary MIX, and otherwise division by constants, which V8 makes cheap. */
export class Bytes {
  private readonly words: WordFormat;

  constructor(words: WordFormat) {
    this.words = words;
  }

  /** How many bytes the magnitudes of a range need. */
  countFor({ low, high }: Range): number {
    let count = 0;
    while (count < 5 && this.words.powers[count] <= Math.max(-low, high)) count++;
    return count;
  }

  boundsOf({ sign, bytes }: WordValue): Bounds {
    const high = this.words.powers[bytes] - 1;
    return bounded({ low: sign ? 0 - high : 0, high }, !sign);
  }

  constant(word: Word): WordValue {
    return (isNegative(word) ? fromWord : plus)(i64.const(word), this.countFor(exactly(magnitudeOf(word))));
  }

  up(magnitude: Long, count: number): Long {
    if (count === 0) return magnitude;
    return this.words.bits ? i64.shl(magnitude, this.words.bits * count) : i64.mul(magnitude, this.words.powers[count]);
  }

  down(magnitude: Long, count: number): Long {
    if (count === 0) return magnitude;
    return this.words.bits
      ? i64.shr_u(magnitude, this.words.bits * count)
      : i64.div_u(magnitude, this.words.powers[count]);
  }

  low(magnitude: Long, count: number): Long {
    const size = this.words.powers[count];
    return this.words.bits
      ? i64.and(magnitude, size - 1)
      : i64.sub(magnitude, this.up(this.down(magnitude, count), count));
  }

  /** The `count` bytes of a value that have `below` bytes to their right. */
  at({ magnitude, bytes }: WordValue, below: number, count: number): Long {
    if (count === 0 || below >= bytes) return i64.const(0);
    const high = this.down(magnitude, below);
    if (below + count >= bytes) return high;
    // Two divisions of the same number can run side by side.
    return this.words.bits ? this.low(high, count) : i64.sub(high, this.up(this.down(magnitude, below + count), count));
  }

  fieldOf(value: WordValue, spec: number): WordValue {
    if (spec === WHOLE_WORD) return value;
    const count = (spec & 7) + 1 - Math.max(spec >> 3, 1);
    return fromParts(spec < 8 ? value.sign : undefined, this.at(value, 5 - (spec & 7), count), count);
  }

  withField(old: WordValue, spec: number, source: WordValue): Long {
    const below = 5 - (spec & 7);
    const count = (spec & 7) + 1 - Math.max(spec >> 3, 1);
    const part = this.at(source, 0, count);
    if (this.words.bits && spec >= 8) {
      // The bits that change in the magnitude change in its complement too.
      const mask = (this.words.powers[count] - 1) * this.words.powers[below];
      return i64.xor(old.word, i64.and(i64.xor(old.magnitude, this.up(source.magnitude, below)), mask));
    }
    const rest =
      spec < 8 || spec >> 3 === 1
        ? this.at(old, 0, below)
        : i64.sub(old.magnitude, this.up(this.at(old, below, count), below));
    return fromParts(spec < 8 ? source.sign : old.sign, i64.add(rest, this.up(part, below))).word;
  }

  /** The five bytes that start `offset` bytes into the ten of `high` and `low`, with zeros on either side. */
  window(high: WordValue, low: WordValue, offset: number): WordValue {
    if (offset <= -5 || offset >= 10) return ZERO;
    if (offset <= 0) return plus(this.at(high, -offset, 5 + offset), Math.max(high.bytes + offset, 0));
    if (offset >= 5)
      return plus(this.up(this.at(low, 0, 10 - offset), offset - 5), Math.min(low.bytes + offset - 5, 5));
    return plus(i64.add(this.up(this.at(high, 0, 5 - offset), offset), this.at(low, 5 - offset, offset)));
  }
}
