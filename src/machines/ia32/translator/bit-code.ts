// The code for shifts, rotations and the instructions on single bits. cpu/integer/alu.ts says what they do.
import { i32, i64 } from '../../../wasm/operators.ts';
import { NIBBLE_CARRY, ZF } from '../cpu/state/flags.ts';
import { bytesAtOffset, type Coder, type Coders, isConstant, offsetOf, operandOf, read } from './operands.ts';
import { fromParts, fromWords, lowFlags, type Status, withCarryAndOverflow, wordsFor } from './status.ts';
import { bitOf, inverted, masked, plus, shiftedLeft, signed, signOf, spareOf, unsigned, type Value } from './values.ts';
import type { Writer } from './writer.ts';

/** Makes these the two words of the flags. They may depend on the flags as they are. */
export function setWords(w: Writer, [result, carries]: readonly [Value, Value], isPlain: boolean): void {
  const pending = w.hold('pending', result);
  const held = w.hold('whole carries', carries);
  w.status = fromWords(w.hold('whole result', pending), () => held, isPlain);
}

/** Sets CF to a value that may depend on the flags as they are. */
export function setCarry(w: Writer, value: Value): void {
  const pending = w.hold('pending', value);
  const of = w.hold('kept overflow', w.status.of());
  const cf = w.hold('set carry', pending);
  w.status = withCarryAndOverflow(
    w.status,
    () => cf,
    () => of,
  );
}

interface Shifted {
  readonly result: Value;
  readonly status: Status;
}

/** For a count from 1 to 31. Whatever the status needs must be held, under names that begin with `prefix`. */
type Shift = (w: Writer, prefix: string, value: Value, count: Value, size: number, fill: Value) => Shifted;

const overflowLeft = (result: Value, cf: Value): Value => i32.xor(signOf(result), cf);
const overflowRight = (result: Value, size: number): Value =>
  signOf(i32.add(shiftedLeft(result, spareOf(size)), 1 << 30));

function shifted(result: Value, cf: () => Value, of: () => Value): Shifted {
  return { result, status: fromParts({ result, cf, of, rest: () => NIBBLE_CARRY, isPlain: true }) };
}

const toLeft = (result: Value, cf: () => Value): Shifted => shifted(result, cf, () => overflowLeft(result, cf()));

/** One less than the count, where a byte that is shifted by 16 or 24 counts as shifted by 8. */
const lastStep = (count: Value, size: number): Value =>
  size === 1 ? i32.select(i32.and(count, 7), plus(count, -1), 7) : plus(count, -1);

const shiftLeft: Shift = (_w, _prefix, value, count, size) =>
  toLeft(signed(i32.shl(value, count), size), () =>
    signOf(i32.shl(shiftedLeft(value, spareOf(size)), lastStep(count, size))),
  );

const shiftRight: Shift = (_w, _prefix, value, count, size) => {
  const bits = unsigned(value, size);
  const result = signed(i32.shr_u(bits, count), size);
  return shifted(
    result,
    () => bitOf(bits, lastStep(count, size)),
    () => overflowRight(result, size),
  );
};

const shiftRightSigned: Shift = (_w, _prefix, value, count) =>
  shifted(
    i32.shr_s(value, count),
    () => bitOf(value, plus(count, -1)),
    () => 0,
  );

/** The 64 bits through which SHLD and SHRD shift. */
const pair = (high: Value, low: Value): ReturnType<typeof i64.or> =>
  i64.or(i64.shl(i64.extend_i32_u(high), 32), i64.extend_i32_u(low));
const words = (high: Value, low: Value): Value => i32.or(i32.shl(high, 16), masked(low, 0xffff));

const shiftLeftDouble: Shift = (w, prefix, value, count, size, fill) => {
  const high = size === 4 ? value : words(value, fill);
  const moved = i64.shl(pair(high, shiftedLeft(fill, spareOf(size))), i64.extend_i32_u(count));
  const result = w.hold(`${prefix} result`, i32.wrap_i64(i64.shr_s(moved, 32 + spareOf(size))));
  return toLeft(result, () => bitOf(high, i32.sub(32, count)));
};

const shiftRightDouble: Shift = (w, prefix, value, count, size, fill) => {
  const low = size === 4 ? value : words(fill, value);
  const moved = i64.shr_u(pair(fill, low), i64.extend_i32_u(count));
  const result = w.hold(`${prefix} result`, signed(i32.wrap_i64(moved), size));
  return shifted(
    result,
    () => bitOf(low, plus(count, -1)),
    () => overflowRight(result, size),
  );
};

/** A short operand is repeated to fill 32 bits, which then rotate as it would. */
const repeated = (value: Value, size: number): Value =>
  size === 4 ? value : i32.mul(unsigned(value, size), size === 2 ? 0x10001 : 0x1010101);

function rotated(w: Writer, result: Value, cf: Value, size: number, isLeft: boolean): Shifted {
  const of = (): Value => (isLeft ? overflowLeft(result, cf) : overflowRight(result, size));
  return { result, status: withCarryAndOverflow(w.status, () => cf, of) };
}

const rotating =
  (isLeft: boolean): Shift =>
  (w, prefix, value, count, size) => {
    const result = w.hold(
      `${prefix} result`,
      signed((isLeft ? i32.rotl : i32.rotr)(repeated(value, size), count), size),
    );
    return rotated(w, result, isLeft ? masked(result, 1) : signOf(result), size, isLeft);
  };

/** The operand and CF make a ring of 9, 17 or 33 bits. */
const rotatingThroughCarry =
  (isLeft: boolean): Shift =>
  (w, prefix, value, count, size, carry) => {
    const width = 8 * size + 1;
    const ring = w.unit.variable('i64', 'ring');
    const steps = i64.extend_i32_u(isLeft ? i32.rem_u(count, width) : i32.sub(width, i32.rem_u(count, width)));
    w.emit(
      ring.set(i64.or(i64.shl(i64.extend_i32_u(carry), width - 1), i64.extend_i32_u(unsigned(value, size)))),
      ring.set(i64.or(i64.shl(ring, steps), i64.shr_u(ring, i64.sub(width, steps)))),
    );
    const cf = w.hold(`${prefix} carry`, masked(i32.wrap_i64(i64.shr_u(ring, width - 1)), 1));
    return rotated(w, w.hold(`${prefix} result`, signed(i32.wrap_i64(ring), size)), cf, size, isLeft);
  };

/** A count in CL may be 0, which leaves the flags as they are, so then the status cannot wait. */
const shifting =
  (kind: 'shift' | 'rotation', shift: Shift): Coder =>
  (w, { destination, source, extra }) => {
    const target = operandOf(w, destination, true);
    const count = w.hold('count', masked(read(w, extra), 31));
    if (count === 0) return;
    const prefix = typeof count === 'number' ? kind : 'passing';
    const fill = kind === 'rotation' ? w.hold('carry', w.status.cf()) : w.hold(`${prefix} fill`, read(w, source));
    const value = w.hold(`${prefix} value`, target.get());
    const { result, status } = shift(w, prefix, value, count, destination.size, fill);
    target.set(result);
    if (typeof count === 'number') w.status = status;
    else {
      const old = w.status;
      const carries = i32.select(count, status.carries(), old.carries());
      setWords(w, [i32.select(count, status.result, old.result), carries], old.isPlain);
    }
  };

const testingBit =
  (change?: (value: Value, bit: Value) => Value): Coder =>
  (w, { destination, source }) => {
    const { size, offsetMask } = destination;
    const number = read(w, source);
    const writes = change !== undefined;
    const reached = (): Value =>
      masked(plus(offsetOf(w, destination), i32.and(i32.shr_s(number, 3), -size)), offsetMask);
    const target =
      destination.inMemory && !isConstant(source)
        ? bytesAtOffset(w, destination, reached(), size, writes).at(0, size)
        : operandOf(w, destination, writes);
    const position = masked(number, 8 * size - 1);
    setCarry(w, bitOf(target.get(), position));
    if (change) target.set(change(target.get(), i32.shl(1, position)));
  };

const CLOCKS_PER_BIT_SCANNED = 3;

const scanning =
  (upwards: boolean): Coder =>
  (w, { destination, source }) => {
    const value = i32.const(w.hold('value', operandOf(w, source).getUnsigned()));
    const flags = w.hold('flags', i32.or(masked(lowFlags(w.status), ~ZF), i32.select(value, 0, ZF)));
    setWords(w, wordsFor(flags, w.status.of()), false);
    const scanned = upwards ? i32.ctz(value) : i32.sub(i32.clz(value), source.spare);
    const target = operandOf(w, destination);
    target.set(i32.select(value, upwards ? scanned : i32.sub(31, i32.clz(value)), target.get()));
    w.pay(i32.select(value, i32.mul(scanned, CLOCKS_PER_BIT_SCANNED), 0));
  };

export const BITS: Coders = {
  shl: shifting('shift', shiftLeft),
  shr: shifting('shift', shiftRight),
  sar: shifting('shift', shiftRightSigned),
  shld: shifting('shift', shiftLeftDouble),
  shrd: shifting('shift', shiftRightDouble),
  rol: shifting('rotation', rotating(true)),
  ror: shifting('rotation', rotating(false)),
  rcl: shifting('rotation', rotatingThroughCarry(true)),
  rcr: shifting('rotation', rotatingThroughCarry(false)),
  bt: testingBit(),
  bts: testingBit(i32.or),
  btr: testingBit((value, bit) => i32.and(value, inverted(bit))),
  btc: testingBit(i32.xor),
  bsf: scanning(true),
  bsr: scanning(false),
};
