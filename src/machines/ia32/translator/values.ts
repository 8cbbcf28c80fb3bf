// Values of 8, 16 and 32 bits in translated code. As in the interpreter, an operand has its sign extended to 32 bits.
import type { Expr } from '../../../wasm/code.ts';
import { i32 } from '../../../wasm/operators.ts';
import { maskOf } from '../cpu/state/place.ts';

/** A number is known while translating. */
export type Value = Expr<'i32'> | number;

export const spareOf = (size: number): number => 32 - 8 * size;

export function signed(value: Value, size: number): Value {
  if (typeof value === 'number') return (value << spareOf(size)) >> spareOf(size);
  return size === 4 ? value : size === 2 ? i32.extend16_s(value) : i32.extend8_s(value);
}

export function masked(value: Value, mask: number): Value {
  if (typeof value === 'number') return value & mask;
  return mask === -1 ? value : i32.and(value, mask);
}

export const unsigned = (value: Value, size: number): Value => masked(value, maskOf(size));

export function plus(left: Value, right: Value): Value {
  if (typeof left === 'number' && typeof right === 'number') return (left + right) | 0;
  return right === 0 ? left : left === 0 ? right : i32.add(left, right);
}

export function shiftedLeft(value: Value, count: number): Value {
  if (typeof value === 'number') return value << count;
  return count === 0 ? value : i32.shl(value, count);
}

export const inverted = (value: Value): Value => (typeof value === 'number' ? ~value : i32.xor(value, -1));

/** All the bits that are set in any. */
export const joined = (...values: Value[]): Value =>
  values.reduce((all, value) => (all === 0 ? value : value === 0 ? all : i32.or(all, value)), 0);

export const bitOf = (value: Value, number: Value): Value => i32.and(i32.shr_u(value, number), 1);

export const signOf = (value: Value): Value => i32.shr_u(value, 31);
