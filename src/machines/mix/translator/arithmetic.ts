// Translated code for arithmetic, shifts and conversions: the counterpart of cpu/arithmetic.ts.
import { block, br, brTable, close, Label, open, type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { DIGIT_ZERO, type Direction, leftward } from '../cpu/arithmetic.ts';
import { byteOffset, isNarrow, OVERFLOW, rA, rX } from '../cpu/state.ts';
import type { Decoded } from '../decoded.ts';
import { type Address, constantOf, fitted, outside, readCell } from './access.ts';
import type { Frame, Int } from './frame.ts';
import { zeroOf } from './layout.ts';
import { below, bounded, isWithin, type Range, sumOf } from './ranges.ts';
import { hopeFor, leaveIf, overflowReason, type Site } from './site.ts';
import { fromParts, type Long, plus, signTimes, type WordValue, ZERO } from './values.ts';

const setOverflow: Statement = i32.store(byteOffset(OVERFLOW), 1);

/** Adds to rA or rX. In ones' complement that takes a carry round the end, and a zero sum then keeps the old sign. */
export function addToWord(site: Site, register: number, amount: Long, amounts: Range): void {
  const { frame, words } = site;
  const size = words.wordSize;
  hopeFor(site, register);
  const old = frame.register(register);
  const range = sumOf(frame.facts[register], amounts);
  const staysPlus = !old.sign && range.low >= 0;
  const raw = frame.keep(i64.add(old.word, amount));
  const sum = staysPlus ? raw : frame.keep(i64.add(i64.sub(raw, old.sign ?? 0), i64.shr_s(raw, 63)));
  const fits = isWithin(range, below(size));
  const reason = overflowReason(site);
  if (!fits) {
    const overflows = range.low > -size ? i64.ge_s(sum, size) : i64.ge_u(i64.add(sum, size), 2 * size);
    const wrap = [setOverflow, sum.set(i64.add(sum, i64.select(i64.lt_s(sum, 0), size, -size)))];
    frame.emit(when(overflows, reason ? site.leave(reason) : wrap));
  }
  const wrapped = { low: Math.min(range.low, 0), high: Math.max(range.high, 0) };
  frame.setWord(register, sum, bounded(fits || reason ? range : wrapped, staysPlus));
}

export function addToIndex(site: Site, register: number, amount: Int, amounts: Range): void {
  const { frame, words } = site;
  if (amounts.low === 0 && amounts.high === 0) return;
  const [old, known] = [frame.index(register), frame.facts[register]];
  const [sum, range] = [frame.keep(i32.add(old, amount)), sumOf(known, amounts)];
  const overflows = outside(sum, range, below(words.addressSize));
  if (overflows) leaveIf(site, overflows);
  // A zero sum keeps the old sign, which the direction of the step often tells.
  const oldSign = amounts.low > 0 ? -1 : i32.select(old, i32.shr_s(old, 31), i32.load(zeroOf(register)));
  frame.setIndex(register, sum, known.isPlus || amounts.high < 0 ? 0 : oldSign, range);
}

/** Gives rA, and perhaps rX, the magnitudes of these values, either of which may be computed from both. */
function setMagnitudes(frame: Frame, ...values: WordValue[]): void {
  const results = values.map(({ magnitude, bytes }, i) => {
    const register = i === 0 ? rA : rX;
    const { sign } = frame.register(register);
    return { register, value: fromParts(sign, frame.keep(magnitude), bytes) };
  });
  for (const { register, value } of results) frame.setRegister(register, value);
}

/** Ten bytes fit in 64 bits only at the smallest byte sizes. At the others, the work is split at two and three bytes. */
const fitsLong = ({ words }: Site): boolean => words.wordSize <= 2 ** 32;

export function multiply(site: Site, v: WordValue): void {
  const { frame, bytes } = site;
  hopeFor(site, rA);
  const a = frame.register(rA);
  const product = signTimes(a.sign, v.sign);
  const sign = product && frame.keep(product);
  let high: Long;
  let low: Long;
  if (fitsLong(site)) {
    const whole = frame.keep(i64.mul(a.magnitude, v.magnitude));
    [high, low] = [bytes.down(whole, 5), bytes.low(whole, 5)];
  } else {
    const lower = frame.keep(i64.mul(a.magnitude, bytes.at(v, 0, 2)));
    const upper = frame.keep(i64.add(i64.mul(a.magnitude, bytes.at(v, 2, 3)), bytes.down(lower, 2)));
    [high, low] = [bytes.down(upper, 3), i64.add(bytes.up(bytes.low(upper, 3), 2), bytes.low(lower, 2))];
  }
  const length = a.bytes + v.bytes;
  frame.setRegister(rA, fromParts(sign, high, Math.max(length - 5, 0)));
  frame.setRegister(rX, fromParts(sign, low, Math.min(length, 5)));
}

/** Whether an instruction sets rA without a look at it. */
function discardsA(instruction: Decoded | undefined): boolean {
  const { family, register } = instruction?.operation ?? {};
  if (family === 'SLAX' || family === 'SLA') return (instruction?.target ?? 0) >= 5;
  return register === rA && (family === 'LDr' || family === 'LDrN' || family === 'ENTr' || family === 'ENNr');
}

/** The quotient and the remainder. With the host's own remainder, a quotient that is not used is never worked out. */
function division(site: Site, dividend: Long, divisor: Long, isShort: boolean): [Long, Long] {
  const apply = (operator: 'div_u' | 'rem_u'): Long =>
    isShort
      ? i64.extend_i32_u(i32[operator](i32.wrap_i64(dividend), i32.wrap_i64(divisor)))
      : i64[operator](dividend, divisor);
  const quotient = site.frame.keep(apply('div_u'));
  return [quotient, discardsA(site.following) ? apply('rem_u') : i64.sub(dividend, i64.mul(quotient, divisor))];
}

export function divide(site: Site, v: WordValue): void {
  const { frame, bytes, words } = site;
  hopeFor(site, rA, rX);
  const [a, x] = [frame.register(rA), frame.register(rX)];
  const isSingle = a.bytes === 0;
  const [high, divisor] = [frame.keep(isSingle ? ZERO.magnitude : a.magnitude), frame.keep(v.magnitude)];
  const work = (): void => {
    const dividend = frame.keep(fitsLong(site) ? i64.add(bytes.up(high, 5), x.magnitude) : x.magnitude);
    const upperQuotient = frame.keep(i64.const(0));
    if (!fitsLong(site) && !isSingle) {
      const upperPart = frame.branch(() => {
        const upper = frame.keep(i64.add(bytes.up(high, 3), bytes.at(x, 2, 3)));
        const quotient = frame.keep(i64.div_u(upper, divisor));
        const remainder = i64.sub(upper, i64.mul(quotient, divisor));
        frame.emit(
          upperQuotient.set(bytes.up(quotient, 2)),
          dividend.set(i64.add(bytes.up(remainder, 2), bytes.at(x, 0, 2))),
        );
      });
      frame.emit(when(i64.eqz(high), [], upperPart));
    }
    const [quotient, remainder] = division(site, dividend, divisor, isSingle && isNarrow(words));
    frame.setRegister(rX, fromParts(a.sign, remainder, v.bytes));
    frame.setRegister(
      rA,
      fromParts(signTimes(a.sign, v.sign), i64.add(upperQuotient, quotient), isSingle ? x.bytes : 5),
    );
  };
  const [overflows, reason] = [isSingle ? i64.eqz(divisor) : i64.ge_u(high, divisor), overflowReason(site)];
  if (reason) {
    leaveIf(site, overflows, reason);
    work();
  } else {
    const [overflow, divided] = frame.alternatives(() => frame.emit(setOverflow), work);
    frame.emit(when(overflows, overflow, divided));
  }
}

/** What a shift of whole bytes moves. */
export type Shifted = 'A' | 'AX' | 'circle';

function shiftLeft({ frame, bytes }: Site, shifted: Shifted, left: number): void {
  const [a, x] = [frame.register(rA), frame.register(rX)];
  if (shifted === 'A') setMagnitudes(frame, bytes.window(a, ZERO, left));
  else if (shifted === 'AX') setMagnitudes(frame, bytes.window(a, x, left), bytes.window(a, x, left + 5));
  else {
    const turn = ((left % 10) + 10) % 10;
    const [first, second] = turn < 5 ? [a, x] : [x, a];
    setMagnitudes(frame, bytes.window(first, second, turn % 5), bytes.window(second, first, turn % 5));
  }
}

/** A shift by a negative count is a fault. */
const countIn = (site: Site, address: Address): Address =>
  fitted(site, address, { low: 0, high: site.words.addressSize - 1 });

/** How many counts differ in their result. */
const DISTINCT_COUNTS = { A: 6, AX: 11, circle: 10 };

/** SLA to SRC. A count that varies picks among the code for each count. */
export function shift(site: Site, shifted: Shifted, direction: Direction, address: Address): void {
  const { frame } = site;
  hopeFor(site, ...(shifted === 'A' ? [rA] : [rA, rX]));
  const counted = countIn(site, address);
  const [{ value }, constant] = [counted, constantOf(counted)];
  const shiftBy = (count: number): void => shiftLeft(site, shifted, leftward(direction, count));
  if (constant !== undefined) {
    shiftBy(constant);
    return;
  }
  const cases = Array.from({ length: DISTINCT_COUNTS[shifted] }, () => new Label());
  const done = new Label();
  const table = brTable(shifted === 'circle' ? i32.rem_u(value, 10) : value, cases, cases[cases.length - 1]);
  const shifts = frame.alternatives(...cases.map((_, count) => () => shiftBy(count)));
  frame.emit(
    block(
      done,
      cases.map(open).reverse(),
      table,
      cases.map((label, count) => [close(label), shifts[count], br(done)]),
    ),
  );
}

/** SLB and SRB, where rAX fits in 64 bits. */
export function shiftBits(site: Site, direction: Direction, address: Address): void {
  const { frame, bytes, words } = site;
  hopeFor(site, rA, rX);
  const { value } = countIn(site, address);
  if (!fitsLong(site)) {
    frame.emit(site.callOut(value));
    return;
  }
  const [a, x] = [frame.register(rA), frame.register(rX)];
  const count = i64.extend_i32_u(i32.select(i32.lt_u(value, 10 * words.bits), value, 10 * words.bits));
  const whole = i64.add(bytes.up(a.magnitude, 5), x.magnitude);
  const shifted = frame.keep(direction === 'left' ? i64.shl(whole, count) : i64.shr_u(whole, count));
  const high = bytes.down(shifted, 5);
  setMagnitudes(
    frame,
    direction === 'left' ? plus(bytes.low(high, 5)) : plus(high, a.bytes),
    plus(bytes.low(shifted, 5)),
  );
}

/** A byte's quotient by 10 is its product with this, shifted right by 11 bits. */
const TENTH = 205;

export function toNumber(site: Site): void {
  const { frame, bytes, words } = site;
  hopeFor(site, rA, rX);
  let value: Long = i64.const(0);
  for (const register of [rA, rX]) {
    const source = plus(frame.keep(frame.register(register).magnitude));
    for (let below = 4; below >= 0; below--) {
      const byte = frame.keep(bytes.at(source, below, 1));
      const digit = i64.sub(byte, i64.mul(i64.shr_u(i64.mul(byte, TENTH), 11), 10));
      value = i64.add(value, i64.mul(digit, 10 ** (below + (register === rA ? 5 : 0))));
    }
  }
  const number = frame.keep(value);
  frame.emit(when(i64.lt_u(number, words.wordSize), [], [setOverflow, number.set(bytes.low(number, 5))]));
  setMagnitudes(frame, plus(number));
}

export function toCharacters(site: Site, radix: number): void {
  const { frame, words } = site;
  hopeFor(site, rA, rX);
  const magnitude = frame.keep(frame.register(rA).magnitude);
  const quotients = Array.from({ length: 11 }, (_, place) => frame.keep(i64.div_u(magnitude, radix ** place)));
  const half = (first: number): Long =>
    words.powers
      .slice(0, 5)
      .reduce(
        (sum, power, below) =>
          i64.add(sum, i64.mul(i64.sub(quotients[first + below], i64.mul(quotients[first + below + 1], radix)), power)),
        i64.const(words.fromBytes(Array(5).fill(DIGIT_ZERO))),
      );
  setMagnitudes(frame, plus(half(5)), plus(half(0)));
}

/** AND, OR and XOR. Only mixture counts the sign as a bit. */
export function bitwise(site: Site, combine: (x: Long, y: Long) => Long, address: Address): void {
  const { frame, instruction } = site;
  hopeFor(site, rA);
  const [a, v] = [frame.register(rA), readCell(site, address)];
  const withSign = instruction.operation.models?.includes('mixture');
  const sign = withSign ? combine(a.sign ?? i64.const(0), v.sign ?? i64.const(0)) : a.sign;
  frame.setRegister(rA, fromParts(sign, combine(a.magnitude, v.magnitude)));
}
