// The code for sums, logic, multiplication and division. cpu/integer says what they do.
// Each kind of status keeps its values under names of its own, since one may be built on another.
import { type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { EAX, EDX } from '../cpu/state/numbers.ts';
import { maskOf, type Place } from '../cpu/state/place.ts';
import { type Coder, type Coders, isConstant, isWhole, operandOf, read, register } from './operands.ts';
import { ofAdd, ofCompare, ofDifference, ofIncrement, ofLogic, ofSum, withCarryAndOverflow } from './status.ts';
import { inverted, joined, masked, plus, signed, unsigned, type Value } from './values.ts';
import type { Writer } from './writer.ts';

/** Sets the flags as CMP does. */
export function compare(w: Writer, first: Value, second: Value, size: number): void {
  const [left, right] = [w.hold('left', first), w.hold('right', second)];
  w.status = ofCompare(left, right, signed(i32.sub(left, right), size), size);
}

const adding =
  (sign: 1 | -1): Coder =>
  (w, { destination, source }) => {
    const { size, base } = destination;
    const target = operandOf(w, destination, true);
    const right = w.hold('right', read(w, source));
    const moves = isWhole(destination) && isConstant(source);
    if (moves) w.derive(base, base, sign * source.value);
    const result = w.hold(
      'result',
      moves ? w.get(base) : signed((sign > 0 ? i32.add : i32.sub)(target.get(), right), size),
    );
    if (!moves) target.set(result);
    w.status =
      sign > 0 ? ofAdd(right, result, size) : ofCompare(signed(plus(result, right), size), right, result, size);
  };

const addingWithCarry =
  (combine: typeof i32.add, statusOf: typeof ofSum): Coder =>
  (w, { destination, source }) => {
    const [target, other] = [operandOf(w, destination, true), operandOf(w, source)];
    const carry = w.hold('carry', w.status.cf());
    const [left, right] = [w.hold('left', target.get()), w.hold('right', other.get())];
    const result = w.hold('result', signed(combine(combine(left, right), carry), destination.size));
    target.set(result);
    w.status = statusOf(left, right, result, destination.size);
  };

const incrementing =
  (change: number): Coder =>
  (w, { destination }) => {
    const { size, base } = destination;
    const target = operandOf(w, destination, true);
    if (isWhole(destination)) w.derive(base, base, change);
    const result = w.hold('counted', isWhole(destination) ? w.get(base) : signed(plus(target.get(), change), size));
    if (!isWhole(destination)) target.set(result);
    w.status = ofIncrement(w.status, result, change, size);
  };

const combining =
  (combine: typeof i32.and, writes = true): Coder =>
  (w, { destination, source }) => {
    const target = operandOf(w, destination, writes);
    const isSame = !destination.inMemory && !source.inMemory && destination.base === source.base;
    const clears = combine === i32.xor && isSame && destination.below === source.below;
    const other = operandOf(w, source);
    const result = w.hold('result', clears ? 0 : combine(target.get(), other.get()));
    if (writes) target.set(result);
    w.status = ofLogic(result);
  };

/** Three steps are in the instruction's own clocks. */
function payForMultiplier(w: Writer, multiplier: Value, isSigned: boolean): void {
  if (typeof multiplier === 'number') {
    w.pay(29 - Math.clz32((Math.max(Math.abs(multiplier), 1) - 1) | 7));
    return;
  }
  const sign = i32.shr_s(multiplier, 31);
  const magnitude = isSigned ? i32.sub(i32.xor(multiplier, sign), sign) : multiplier;
  w.pay(i32.sub(29, i32.clz(i32.or(i32.sub(magnitude, i32.ne(multiplier, 0)), 7))));
}

/** Returns the product, and sets the flags. */
function multiply(w: Writer, first: Value, second: Value, size: number, isSigned: boolean): ReturnType<typeof i64.mul> {
  const [multiplicand, multiplier] = [w.hold('multiplicand', first), w.hold('multiplier', second)];
  const extend = isSigned ? i64.extend_i32_s : i64.extend_i32_u;
  const product = w.unit.variable('i64', 'product');
  w.emit(product.set(i64.mul(extend(multiplicand), extend(multiplier))));
  const overflows = (): Value => i64.ne(product, extend((isSigned ? signed : unsigned)(i32.wrap_i64(product), size)));
  w.status = withCarryAndOverflow(w.status, overflows, overflows);
  payForMultiplier(w, multiplier, isSigned);
  return product;
}

/** Writes AL and AH, AX and DX, or EAX and EDX. */
function writeHalves(w: Writer, size: number, low: Value, high: Value): void {
  if (size === 1) w.setBits(EAX, 0xffff, joined(i32.shl(high, 8), masked(low, 0xff)));
  else {
    w.setBits(EAX, maskOf(size), low);
    w.setBits(EDX, maskOf(size), high);
  }
}

function multiplyAccumulator(w: Writer, source: Place, isSigned: boolean): void {
  const { size } = source;
  const way = isSigned ? 'get' : 'getUnsigned';
  const other = operandOf(w, source);
  const product = multiply(w, register(w, EAX, size)[way](), other[way](), size, isSigned);
  writeHalves(w, size, i32.wrap_i64(product), i32.wrap_i64(i64.shr_u(product, 8 * size)));
}

/** A dividend that fits in 32 bits is common, and much quicker. The interpreter has whatever may overflow. */
const dividing =
  (isSigned: boolean): Coder =>
  (w, { source }) => {
    const { size } = source;
    const way = isSigned ? 'get' : 'getUnsigned';
    const divisor = w.hold('divisor', operandOf(w, source)[way]());
    const words = (): Value => joined(i32.shl(w.get(EDX), 16), masked(w.get(EAX), 0xffff));
    const low = w.hold('dividend', size === 2 ? words() : register(w, EAX, size === 1 ? 2 : 4)[way]());
    w.leaveIf(isSigned ? i32.le_u(plus(divisor, 1), 1) : i32.eqz(divisor));
    const quotient = w.unit.variable('i32', 'quotient');
    const short = quotient.set((isSigned ? i32.div_s : i32.div_u)(low, divisor));
    if (size === 4) {
      const high = w.get(EDX);
      w.emit(
        when(i32.eq(high, isSigned ? i32.shr_s(low, 31) : 0), short, dividingLong(w, high, low, divisor, isSigned)),
      );
    } else {
      w.emit(short);
      w.leaveIf(i32.ne(quotient, (isSigned ? signed : unsigned)(quotient, size)));
    }
    writeHalves(w, size, quotient, i32.sub(low, i32.mul(quotient, divisor)));
  };

function dividingLong(w: Writer, high: Value, low: Value, divisor: Value, isSigned: boolean): Statement {
  const [extend, divide] = isSigned ? [i64.extend_i32_s, i64.div_s] : [i64.extend_i32_u, i64.div_u];
  const [long, quotient] = [w.unit.variable('i64', 'long quotient'), w.unit.variable('i32', 'quotient')];
  return [
    long.set(divide(i64.or(i64.shl(i64.extend_i32_u(high), 32), i64.extend_i32_u(low)), extend(divisor))),
    when(i64.ne(long, extend(quotient.tee(i32.wrap_i64(long)))), w.leaving()),
  ];
}

export const ARITHMETIC: Coders = {
  add: adding(1),
  sub: adding(-1),
  adc: addingWithCarry(i32.add, ofSum),
  sbb: addingWithCarry(i32.sub, ofDifference),
  cmp: (w, { destination, source }) => compare(w, read(w, destination), read(w, source), destination.size),
  inc: incrementing(1),
  dec: incrementing(-1),
  neg(w, { destination }) {
    const target = operandOf(w, destination, true);
    compare(w, 0, target.get(), destination.size);
    target.set(i32.sub(0, target.get()));
  },
  and: combining(i32.and),
  or: combining(i32.or),
  xor: combining(i32.xor),
  test: combining(i32.and, false),
  not(w, { destination }) {
    const target = operandOf(w, destination, true);
    target.set(inverted(target.get()));
  },
  xadd(w, { destination, source }) {
    const [target, other] = [operandOf(w, destination, true), operandOf(w, source)];
    const right = w.hold('right', target.get());
    const sum = w.hold('result', signed(plus(right, other.get()), destination.size));
    other.set(right);
    target.set(sum);
    w.status = ofAdd(right, sum, destination.size);
  },
  cmpxchg(w, { destination, source }) {
    const [target, accumulator] = [operandOf(w, destination, true), register(w, EAX, destination.size)];
    const value = w.hold('value', target.get());
    const isEqual = w.hold('condition', i32.eq(accumulator.get(), value));
    compare(w, accumulator.get(), value, destination.size);
    const replacement = w.hold('replacement', i32.select(i32.const(isEqual), read(w, source), value));
    accumulator.set(value);
    target.set(replacement);
  },
  mul: (w, { source }) => multiplyAccumulator(w, source, false),
  imul(w, { decoded, destination, source, extra }) {
    if (decoded?.operands.length === 1) multiplyAccumulator(w, source, true);
    else
      operandOf(w, destination).set(i32.wrap_i64(multiply(w, read(w, source), read(w, extra), destination.size, true)));
  },
  div: dividing(false),
  idiv: dividing(true),
};
