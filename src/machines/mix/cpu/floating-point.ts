// The floating point attachment of TAOCP 4.2.1. A word is a sign, an exponent e and four fraction bytes, and stands for
// 0.ffff × b^(e - q) with q = ⌊b/2⌋. Every result is the exact one rounded to nearest; a tie goes to the f that makes
// f + q odd. Exponent overflow and underflow turn the overflow toggle on and leave e modulo b.
import { isNegative, magnitudeOf, negate, signed, type Word, type WordFormat } from '../word.ts';
import { EQUAL, GREATER, LESS } from './state.ts';

export interface FloatUnit {
  readonly words: WordFormat;
  overflowToggle: boolean;
}

/** Normalised; the exponent may then be negative, and that of zero is minus infinity. */
interface Unpacked {
  readonly negative: boolean;
  readonly exponent: number;
  /** Four bytes. */
  readonly fraction: number;
}

const excess = ({ byteSize }: WordFormat): number => byteSize >> 1;

function unpack(words: WordFormat, word: Word): Unpacked {
  let fraction = words.bytesAt(magnitudeOf(word), 0, 4);
  let exponent = fraction === 0 ? Number.NEGATIVE_INFINITY : words.bytesAt(magnitudeOf(word), 4, 1);
  for (; fraction !== 0 && fraction < words.powers[3]; exponent--) fraction *= words.byteSize;
  return { negative: isNegative(word), exponent, fraction };
}

/** The integer nearest to `whole` + `numerator` / `denominator`. */
function round(words: WordFormat, whole: number, numerator: number, denominator: number): number {
  if (2 * numerator === denominator) return (whole + excess(words)) % 2 === 1 ? whole : whole + 1;
  return 2 * numerator < denominator ? whole : whole + 1;
}

/** Algorithm N, for the five-byte fraction `whole` followed by `numerator` / `denominator` of its last byte. */
function normalise(
  unit: FloatUnit,
  negative: boolean,
  exponent: number,
  whole: number,
  numerator: number,
  denominator: number,
): Word {
  const { byteSize, powers } = unit.words;
  if (whole === 0 && numerator === 0) return signed(negative, 0);
  let [e, high, rest] = [exponent, whole, numerator];
  for (; high < powers[4]; e--) {
    const digit = Math.floor((rest * byteSize) / denominator);
    rest = rest * byteSize - digit * denominator;
    high = high * byteSize + digit;
  }
  const kept = Math.floor(high / byteSize);
  let fraction = round(unit.words, kept, (high - kept * byteSize) * denominator + rest, byteSize * denominator);
  if (fraction === powers[4]) [fraction, e] = [powers[3], e + 1];
  if (e < 0 || e >= byteSize) unit.overflowToggle = true;
  return signed(negative, (((e % byteSize) + byteSize) % byteSize) * powers[4] + fraction);
}

/** The operand of greater magnitude first. */
function ordered(u: Unpacked, v: Unpacked): readonly [Unpacked, Unpacked] {
  return u.exponent > v.exponent || (u.exponent === v.exponent && u.fraction >= v.fraction) ? [u, v] : [v, u];
}

/** A zero sum keeps the sign of `left`, as in ADD. */
export function floatAdd(unit: FloatUnit, left: Word, right: Word): Word {
  const { words } = unit;
  const [u, v] = ordered(unpack(words, left), unpack(words, right));
  const distance = u.exponent - v.exponent;
  // A v that far down cannot reach half a unit in the last place, even of a difference that loses a byte.
  if (v.fraction === 0 || distance > 5) return normalise(unit, u.negative, u.exponent + 1, u.fraction, 0, 1);
  const scale = words.powers[distance];
  const whole = Math.floor(v.fraction / scale);
  const rest = v.fraction - whole * scale;
  if (u.negative === v.negative) return normalise(unit, u.negative, u.exponent + 1, u.fraction + whole, rest, scale);
  const borrow = rest > 0 ? 1 : 0;
  return normalise(unit, u.negative, u.exponent + 1, u.fraction - whole - borrow, borrow * scale - rest, scale);
}

export function floatSubtract(unit: FloatUnit, left: Word, right: Word): Word {
  return floatAdd(unit, left, negate(right));
}

export function floatMultiply(unit: FloatUnit, left: Word, right: Word): Word {
  const { words } = unit;
  const [u, v] = [unpack(words, left), unpack(words, right)];
  const [high, low] = words.multiply(u.fraction, v.fraction);
  return normalise(
    unit,
    u.negative !== v.negative,
    u.exponent + v.exponent - excess(words) + 2,
    high,
    low,
    words.wordSize,
  );
}

/** Division by zero turns the overflow toggle on, and leaves the dividend. */
export function floatDivide(unit: FloatUnit, left: Word, right: Word): Word {
  const { words } = unit;
  const [u, v] = [unpack(words, left), unpack(words, right)];
  if (v.fraction === 0) {
    unit.overflowToggle = true;
    return left;
  }
  const exponent = u.exponent - v.exponent + excess(words) + 5;
  return normalise(
    unit,
    u.negative !== v.negative,
    exponent,
    Math.floor(u.fraction / v.fraction),
    u.fraction % v.fraction,
    v.fraction,
  );
}

/** FLOT. */
export function toFloat(unit: FloatUnit, word: Word): Word {
  return normalise(unit, isNegative(word), excess(unit.words) + 5, magnitudeOf(word), 0, 1);
}

/** FIX. An integer too large for a word turns the overflow toggle on, and leaves its last five bytes. */
export function toInteger(unit: FloatUnit, word: Word): Word {
  const { words } = unit;
  const { negative, exponent, fraction } = unpack(words, word);
  const places = exponent - excess(words) - 4;
  if (places < -4) return signed(negative, 0);
  if (places < 0) {
    const scale = words.powers[-places];
    return signed(negative, round(words, Math.floor(fraction / scale), fraction % scale, scale));
  }
  if (places > 1) unit.overflowToggle = true;
  return signed(negative, places < 5 ? words.bytesAt(fraction, 0, 5 - places) * words.powers[places] : 0);
}

/** FCMP: equal when |u - v| ≤ ε × b^(max(eu, ev) - q), where `epsilon` is the five bytes of the fraction ε. */
export function floatCompare(words: WordFormat, left: Word, right: Word, epsilon: number): number {
  const first = unpack(words, left);
  const [u, v] = ordered(first, unpack(words, right));
  if (u.fraction === 0) return EQUAL;
  // In units of ε's last byte; rounding the difference up does not change whether it is within a whole number.
  const aligned = (v.fraction * words.byteSize) / words.powers[Math.min(u.exponent - v.exponent, 5)];
  const difference =
    u.fraction * words.byteSize + (u.negative === v.negative ? -Math.floor(aligned) : Math.ceil(aligned));
  if (difference <= epsilon) return EQUAL;
  return (u === first) !== u.negative ? GREATER : LESS;
}
