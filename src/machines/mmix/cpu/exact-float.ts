// Floating point with BigInt, for the cases that the host's own arithmetic cannot settle: results near the ends of
// the range, conversions that lose bits, and close epsilon comparisons. All operands here are finite.
import type { Result } from './octa.ts';
import { FLOAT_OVERFLOW, INEXACT, ROUND_DOWN, ROUND_NEAR, ROUND_UP, UNDERFLOW } from './specials.ts';

/** The number `digits * 2^scale`. */
export interface Dyadic {
  readonly digits: bigint;
  readonly scale: number;
}

export interface Format {
  /** Significant bits, with the hidden one. */
  readonly precision: number;
  /** The scale of the least subnormal number. */
  readonly leastScale: number;
  readonly leastNormal: number;
  readonly greatest: number;
}

export const DOUBLE: Format = { precision: 53, leastScale: -1074, leastNormal: 2 ** -1022, greatest: Number.MAX_VALUE };
export const SHORT: Format = { precision: 24, leastScale: -149, leastNormal: 2 ** -126, greatest: 2 ** 128 - 2 ** 104 };

/** Bits kept below a quotient or root: more than enough to round it. */
const EXTRA_BITS = 120;

const scratch = new DataView(new ArrayBuffer(8));
const magnitude = (digits: bigint): bigint => (digits < 0n ? -digits : digits);
const bitLength = (digits: bigint): number => digits.toString(2).length;

/** 2^scale, which `**` does not promise to give exactly. */
function power(scale: number): number {
  if (scale > 1023) return Number.POSITIVE_INFINITY;
  scratch.setBigUint64(0, scale < -1022 ? 1n << BigInt(scale + 1074) : BigInt(scale + 1023) << 52n);
  return scratch.getFloat64(0);
}

export function dyadic(value: number): Dyadic {
  scratch.setFloat64(0, value);
  const exponent = (scratch.getUint16(0) >> 4) & 0x7ff;
  const digits = BigInt.asUintN(52, scratch.getBigUint64(0)) | (exponent > 0 ? 1n << 52n : 0n);
  return { digits: value < 0 ? -digits : digits, scale: Math.max(exponent, 1) - 1075 };
}

/** The digits of both numbers at the finer of their scales, and that scale. */
function aligned(y: Dyadic, z: Dyadic): [y: bigint, z: bigint, scale: number] {
  const scale = Math.min(y.scale, z.scale);
  return [y.digits << BigInt(y.scale - scale), z.digits << BigInt(z.scale - scale), scale];
}

/**
 * Rounds a number that is not zero, and adds its exceptions to `result`. A tiny result raises UNDERFLOW even if exact.
 * As in MMIXware, an overflow gives infinity in every rounding mode.
 */
export function round({ digits, scale }: Dyadic, format: Format, mode: number, result: Result): number {
  const size = magnitude(digits);
  const target = Math.max(scale + bitLength(size) - format.precision, format.leastScale);
  const dropped = BigInt(target - scale);
  let kept = size >> dropped;
  const rest = dropped > 0n ? size - (kept << dropped) : 0n;
  if (rest > 0n) {
    const half = 1n << (dropped - 1n);
    const nearerAbove = rest > half || (rest === half && (kept & 1n) === 1n);
    if (mode === ROUND_NEAR ? nearerAbove : mode === (digits < 0n ? ROUND_DOWN : ROUND_UP)) kept++;
    result.raised |= INEXACT;
  }
  let value = Number(kept) * power(target);
  if (value > format.greatest) {
    value = Number.POSITIVE_INFINITY;
    result.raised |= FLOAT_OVERFLOW | INEXACT;
  } else if (value < format.leastNormal) result.raised |= UNDERFLOW;
  return digits < 0n ? -value : value;
}

export function sum(y: number, z: number): Dyadic {
  const [a, b, scale] = aligned(dyadic(y), dyadic(z));
  return { digits: a + b, scale };
}

export function product(y: number, z: number): Dyadic {
  const [a, b] = [dyadic(y), dyadic(z)];
  return { digits: a.digits * b.digits, scale: a.scale + b.scale };
}

/** A number that rounds as the quotient does: its last bit tells whether the division left anything. */
export function quotient(y: number, z: number): Dyadic {
  const [a, b] = [dyadic(Math.abs(y)), dyadic(Math.abs(z))];
  const dividend = a.digits << BigInt(EXTRA_BITS);
  const digits = (dividend / b.digits) | (dividend % b.digits === 0n ? 0n : 1n);
  return { digits: y < 0 === z < 0 ? digits : -digits, scale: a.scale - b.scale - EXTRA_BITS };
}

/** Whether x is in the neighbourhood of u that section 25 of the MMIX document defines. Epsilon may be infinite. */
export function isNear(x: number, u: number, epsilon: number): boolean {
  if (u === 0) return x === 0;
  if (epsilon === Number.POSITIVE_INFINITY) return true;
  const bound = dyadic(epsilon);
  const [distance, radius] = aligned(sum(x, -u), { digits: bound.digits, scale: bound.scale + dyadic(u).scale + 53 });
  return magnitude(distance) <= radius;
}
