// The floating point operations (sections 21 to 28 of the MMIX document). The host rounds to nearest; the sign of its
// rounding error, which can be had exactly, gives the inexact exception and the other three modes.
import { type Dyadic, dyadic } from '../../../kit/numbers/dyadic.ts';
import * as exact from './exact-float.ts';
import { floatOf, joinOcta, type Result, SIGN, TWO_TO_32 } from './octa.ts';
import type { Registers } from './registers.ts';
import {
  FIX_OVERFLOW,
  INEXACT,
  INVALID,
  ROUND_DOWN,
  ROUND_NEAR,
  ROUND_OFF,
  ROUND_UP,
  ROUNDING_SHIFT,
  rA,
  rE,
  UNDERFLOW,
  ZERO_DIVIDE,
} from './specials.ts';

/** In the high tetra of a float. */
const QUIET = 0x80000;
const INFINITE = 0x7ff00000;

/** Between these, no step of `productError` can overflow or underflow. */
export const MODERATE_LEAST = 2 ** -900;
export const MODERATE_GREATEST = 2 ** 900;
/** Splits a double into two halves whose products are exact (Dekker, 1971). */
export const SPLITTER = 2 ** 27 + 1;

const isModerate = (value: number): boolean => Math.abs(value) > MODERATE_LEAST && Math.abs(value) < MODERATE_GREATEST;
const isOrdinary = (value: number): boolean => value !== 0 && Number.isFinite(value);

/** Exactly y * z - product, where `product` is y * z as the host rounds it. */
function productError(y: number, z: number, product: number): number {
  const y1 = y * SPLITTER - (y * SPLITTER - y);
  const z1 = z * SPLITTER - (z * SPLITTER - z);
  return y1 * z1 - product + y1 * (z - z1) + (y - y1) * z1 + (y - y1) * (z - z1);
}

function roundToWhole(value: number, mode: number): number {
  if (mode === ROUND_OFF) return Math.trunc(value);
  if (mode === ROUND_UP) return Math.ceil(value);
  if (mode === ROUND_DOWN) return Math.floor(value);
  // Math.round sends a tie upward.
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

/** The IEEE remainder of numbers that are finite and not zero. `%` is exact, and so is each difference that is kept. */
export function remainderOf(y: number, z: number): number {
  const size = Math.abs(z);
  const twoRounds = Math.abs(y) % (2 * size);
  const odd = twoRounds >= size;
  const rest = odd ? twoRounds - size : twoRounds;
  return Math.sign(y) * (rest > size - rest || (rest === size - rest && odd) ? rest - size : rest);
}

function isNear(x: number, u: number, epsilon: number): boolean {
  if (x === u) return true;
  if (!Number.isFinite(u)) return epsilon >= (x === -u ? 2 : 1);
  if (!Number.isFinite(x)) return false;
  // The neighbourhood reaches between one and two times this far.
  const reach = Math.abs(u) * epsilon;
  const distance = Math.abs(x - u);
  if (isModerate(u) && isModerate(reach) && (distance < reach / 2 || distance > 4 * reach)) return distance < reach;
  return exact.isNear(x, u, epsilon);
}

/** Whether Y is a rounding mode in this opcode, which is below #18. */
export function takesRoundingMode(op: number): boolean {
  return (op >= 0x08 && op < 0x10) || (op & 0x0d) === 0x05;
}

/** What FCMPE or FEQLE gives if its operands are ordered. */
export function compareWithin(op: number, y: number, z: number, epsilon: number): number {
  if (op === 0x13) return isNear(y, z, epsilon) && isNear(z, y, epsilon) ? 1 : 0;
  return isNear(y, z, epsilon) || isNear(z, y, epsilon) ? 0 : y < z ? -1 : 1;
}

export class FloatUnit {
  private readonly result: Result;
  private readonly registers: Registers;
  private readonly short = new DataView(new ArrayBuffer(4));

  constructor(result: Result, registers: Registers) {
    this.result = result;
    this.registers = registers;
  }

  /** Opcodes #01 to #17. A rounding mode in y is known to be 0 to 4. */
  compute(op: number, yh: number, yl: number, zh: number, zl: number): void {
    const { result } = this;
    if (takesRoundingMode(op)) {
      const mode = yl === 0 ? this.mode() : yl & 3;
      if (op >= 0x08 && op < 0x10) this.fromInteger(op, zh, zl, mode);
      else this.unary(op, zh, zl, mode);
      return;
    }
    const y = floatOf(yh, yl);
    const z = floatOf(zh, zl);
    const unordered = Number.isNaN(y) || Number.isNaN(z);
    if (op === 0x01) {
      // FCMP
      result.setSmall(y < z ? -1 : y > z ? 1 : 0);
      if (unordered) result.raised = INVALID;
    } else if (op === 0x02) result.setSmall(unordered ? 1 : 0);
    else if (op === 0x03) result.setSmall(y === z ? 1 : 0);
    else if (op >= 0x11 && op <= 0x13) this.compareWithEpsilon(op, y, z);
    else if (unordered) {
      if (Number.isNaN(y)) this.quiet(yh, yl);
      if (Number.isNaN(z)) this.quiet(zh, zl);
    } else if (op === 0x04) this.add(y, z, zh);
    else if (op === 0x06) this.add(y, -z, zh ^ SIGN);
    else if (op === 0x10) this.multiply(y, z, yh ^ zh);
    else if (op === 0x14) this.divide(y, z, yh ^ zh);
    else this.remainder(y, z, yh);
  }

  /** LDSF: a NaN keeps its fraction, signalling or not. */
  widen(tetra: number): void {
    this.short.setInt32(0, tetra);
    const value = this.short.getFloat32(0);
    if (Number.isNaN(value)) this.result.set((tetra >> 3) | INFINITE, tetra << 29);
    else this.result.setFloat(value);
  }

  /** STSF: the tetra to store. */
  narrow(hi: number, lo: number): number {
    const value = floatOf(hi, lo);
    if (Number.isNaN(value)) {
      this.quiet(hi, lo);
      return (hi & SIGN) | (((hi | QUIET) << 3) & ~SIGN) | (lo >>> 29);
    }
    const plain = Math.abs(value) >= exact.SHORT.leastNormal && Math.abs(value) <= exact.SHORT.greatest;
    if (!isOrdinary(value) || (plain && (this.mode() === ROUND_NEAR || Math.fround(value) === value))) {
      if (Math.fround(value) !== value) this.result.raised = INEXACT;
      this.short.setFloat32(0, value);
    } else this.short.setFloat32(0, exact.round(dyadic(value), exact.SHORT, this.mode(), this.result));
    return this.short.getInt32(0);
  }

  private mode(): number {
    return this.registers.low(rA) >> ROUNDING_SHIFT;
  }

  private quiet(hi: number, lo: number): void {
    if ((hi & QUIET) === 0) this.result.raised = INVALID;
    this.result.set(hi | QUIET, lo);
  }

  /** NaN(1/2), with the sign of the tetra `sign`. */
  private invalid(sign: number): void {
    this.result.set((sign & SIGN) | INFINITE | QUIET, 0);
    this.result.raised = INVALID;
  }

  /** The result of an operation on a zero or an infinity, which needs no rounding. */
  private special(value: number, sign: number): void {
    if (Number.isNaN(value)) this.invalid(sign);
    else this.result.setFloat(value);
  }

  /** Takes a moderate result that is rounded to nearest. `error` has the sign of the true result less it. */
  private adjust(nearest: number, error: number, mode: number): void {
    const { result } = this;
    result.setFloat(nearest);
    if (error === 0) return;
    result.raised = INEXACT;
    if (mode === ROUND_NEAR) return;
    const wantsLarger = mode === (nearest < 0 ? ROUND_DOWN : ROUND_UP);
    if ((error < 0 === nearest < 0) === wantsLarger)
      result.setSum(result.hi, result.lo, wantsLarger ? 0 : -1, wantsLarger ? 1 : -1);
  }

  private roundExactly(value: Dyadic): void {
    this.result.setFloat(exact.round(value, exact.DOUBLE, this.mode(), this.result));
  }

  private add(y: number, z: number, zSign: number): void {
    const sum = y + z;
    if (isModerate(sum)) {
      // Theorem B of section 4.2.2 of Seminumerical Algorithms.
      const zPart = sum - y;
      this.adjust(sum, y - (sum - zPart) + (z - zPart), this.mode());
    } else if (sum === 0) this.result.setFloat(this.mode() === ROUND_DOWN ? -(-y - z) : sum);
    else if (Number.isFinite(y) && Number.isFinite(z)) this.roundExactly(exact.sum(y, z));
    else this.special(sum, zSign);
  }

  private multiply(y: number, z: number, sign: number): void {
    const product = y * z;
    if (isModerate(product) && isModerate(y) && isModerate(z)) {
      this.adjust(product, productError(y, z, product), this.mode());
    } else if (isOrdinary(y) && isOrdinary(z)) this.roundExactly(exact.product(y, z));
    else this.special(product, sign);
  }

  private divide(y: number, z: number, sign: number): void {
    const quotient = y / z;
    if (isModerate(quotient) && isModerate(y) && isModerate(z)) {
      const rest = y - quotient * z - productError(quotient, z, quotient * z);
      this.adjust(quotient, z < 0 ? -rest : rest, this.mode());
    } else if (isOrdinary(y) && isOrdinary(z)) this.roundExactly(exact.quotient(y, z));
    else {
      this.special(quotient, sign);
      if (z === 0 && isOrdinary(y)) this.result.raised = ZERO_DIVIDE;
    }
  }

  private remainder(y: number, z: number, ySign: number): void {
    if (!isOrdinary(y) || !isOrdinary(z)) {
      this.special(y % z, ySign);
      return;
    }
    const value = remainderOf(y, z);
    if (value === 0) this.result.set(ySign & SIGN, 0);
    else this.result.setFloat(value);
    if (value !== 0 && Math.abs(value) < exact.DOUBLE.leastNormal) this.result.raised = UNDERFLOW;
  }

  /** FIX, FIXU, FSQRT and FINT. */
  private unary(op: number, hi: number, lo: number, mode: number): void {
    const { result } = this;
    const z = floatOf(hi, lo);
    if (op < 0x08) {
      const whole = roundToWhole(z, mode);
      if (!Number.isFinite(z)) {
        result.set(hi, lo);
        result.raised = INVALID;
      } else result.setInteger(whole);
      if (op === 0x05 && Number.isFinite(z) && (whole < -(2 ** 63) || whole >= 2 ** 63)) result.raised = FIX_OVERFLOW;
    } else if (op === 0x15 && hi < 0 && z !== 0) this.invalid(SIGN);
    else if (Number.isNaN(z)) this.quiet(hi, lo);
    else if (op === 0x17) result.setFloat(roundToWhole(z, mode));
    else if (!isOrdinary(z)) result.set(hi, lo);
    else {
      // Scaling by an even power of 2 changes neither the root's digits nor the sign of its error.
      const scaled = isModerate(z) ? z : z < 1 ? z * 2 ** 300 : z / 2 ** 300;
      const root = Math.sqrt(scaled);
      this.adjust(Math.sqrt(z), scaled - root * root - productError(root, root, root * root), mode);
    }
  }

  /** FLOT, FLOTU, SFLOT and SFLOTU. */
  private fromInteger(op: number, hi: number, lo: number, mode: number): void {
    const unsigned = (op & 2) !== 0;
    const high = (unsigned ? hi >>> 0 : hi) * TWO_TO_32;
    const nearest = high + (lo >>> 0);
    const error = high - nearest + (lo >>> 0);
    if (op < 0x0c || (error === 0 && Math.fround(nearest) === nearest)) this.adjust(nearest, error, mode);
    else {
      const digits = unsigned ? joinOcta(hi, lo) : BigInt.asIntN(64, joinOcta(hi, lo));
      this.result.setFloat(exact.round({ digits, scale: 0 }, exact.SHORT, mode, this.result));
    }
  }

  /** FCMPE, FUNE and FEQLE. */
  private compareWithEpsilon(op: number, y: number, z: number): void {
    const { result, registers } = this;
    const epsilon = floatOf(registers.high(rE), registers.low(rE));
    const unordered = Number.isNaN(y) || Number.isNaN(z) || Number.isNaN(epsilon) || registers.high(rE) < 0;
    if (op === 0x12) result.setSmall(unordered ? 1 : 0);
    else if (unordered) {
      result.set(0, 0);
      result.raised = INVALID;
    } else result.setSmall(compareWithin(op, y, z, epsilon));
  }
}
