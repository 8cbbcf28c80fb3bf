// Word and floating point arithmetic against BigInt, at every byte size.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as float from '../../src/machines/mix/cpu/floating-point.ts';
import { magnitudeOf, numberOf, signed, wordFormat } from '../../src/machines/mix/word.ts';
import { run, word } from './support.ts';

const sizes = fc.oneof(fc.constantFrom(64, 100), fc.integer({ min: 64, max: 100 }));
const byte = (size) => fc.oneof(fc.constantFrom(0, 1, size >> 1, size - 1), fc.nat(size - 1));
const anyWord = (size) =>
  fc
    .tuple(fc.array(byte(size), { minLength: 5, maxLength: 5 }), fc.boolean())
    .map(([bytes, minus]) => wordFormat(size).fromBytes(bytes, minus));
const withWords = (sizes, make = anyWord) =>
  sizes.chain((size) => fc.tuple(fc.constant(wordFormat(size)), make(size), make(size), anyWord(size)));
const everySize = withWords(fc.oneof(sizes, fc.constant(256)));
const big = (word) => BigInt(magnitudeOf(word));
const check = (...args) => fc.assert(fc.property(...args), { numRuns: 1500 });

test('products and quotients are exact', () => {
  check(everySize, ([words, u, v, w]) => {
    const size = BigInt(words.wordSize);
    expect(words.multiply(magnitudeOf(u), magnitudeOf(v)).map(BigInt)).toEqual([
      (big(u) * big(v)) / size,
      (big(u) * big(v)) % size,
    ]);
    if (big(u) >= big(v)) return;
    const dividend = big(u) * size + big(w);
    expect(words.divide(magnitudeOf(u), magnitudeOf(w), magnitudeOf(v)).map(BigInt)).toEqual([
      dividend / big(v),
      dividend % big(v),
    ]);
  });
});

test('fields are slices of the list of bytes', () => {
  check(everySize, fc.nat(5), fc.nat(5), ([words, u, v], i, j) => {
    const [left, right] = [Math.min(i, j), Math.max(i, j)];
    const base = BigInt(words.byteSize);
    const bytesOf = (word) => [4n, 3n, 2n, 1n, 0n].map((place) => Number((big(word) / base ** place) % base));
    const from = Math.max(left, 1) - 1;
    expect(words.fieldOf(u, 8 * left + right)).toBe(
      words.fromBytes(bytesOf(u).slice(from, right), left === 0 && u < 0),
    );
    const replaced = bytesOf(u).toSpliced(from, right - from, ...bytesOf(v).slice(5 - right + from));
    expect(words.withField(u, 8 * left + right, v)).toBe(words.fromBytes(replaced, (left === 0 ? v : u) < 0));
  });
});

/** Exponents mostly near one another, so that the operands overlap. */
const anyFloat = (size) =>
  fc
    .tuple(
      anyWord(size),
      fc.oneof({ weight: 5, arbitrary: fc.integer({ min: -2, max: 6 }).map((e) => e + (size >> 1)) }, byte(size)),
    )
    .map(([w, e]) => wordFormat(size).withField(w, 9, e));
const floats = withWords(sizes, anyFloat);
const abs = (n) => (n < 0n ? -n : n);

/** The value of a floating point word times b^(q + 4). */
function scaled(words, word) {
  const b = BigInt(words.byteSize);
  return (word < 0 ? -1n : 1n) * (big(word) % b ** 4n) * b ** (big(word) / b ** 4n);
}

function nearest(words, numerator, denominator) {
  const [whole, twice] = [numerator / denominator, 2n * (numerator % denominator)];
  return twice > denominator || (twice === denominator && (whole + BigInt(words.byteSize >> 1)) % 2n === 0n)
    ? whole + 1n
    : whole;
}

/** The magnitude and overflow that 4.2.1 prescribes for the value numerator / denominator / b^(q + 4). */
function rounded(words, numerator, denominator) {
  const b = BigInt(words.byteSize);
  if (numerator === 0n) return [0, false];
  let [n, d, e] = [abs(numerator), abs(denominator), 0n];
  for (; n < d * b ** 3n; e--) n *= b;
  for (; n >= d * b ** 4n; e++) d *= b;
  let f = nearest(words, n, d);
  if (f === b ** 4n) [f, e] = [b ** 3n, e + 1n];
  return [Number((((e % b) + b) % b) * b ** 4n + f), e < 0n || e >= b];
}

test.each([
  ['floatAdd', float.floatAdd, (u, v) => [u + v, 1n]],
  ['floatSubtract', float.floatSubtract, (u, v) => [u - v, 1n]],
  ['floatMultiply', float.floatMultiply, (u, v, one) => [u * v, one]],
  ['floatDivide', float.floatDivide, (u, v, one) => [u * one, v]],
])('%s is the exact result, rounded', (_, operation, exact) => {
  check(floats, ([words, u, v]) => {
    const [numerator, denominator] = exact(
      scaled(words, u),
      scaled(words, v),
      BigInt(words.byteSize) ** BigInt((words.byteSize >> 1) + 4),
    );
    const unit = { words, overflowToggle: false };
    const result = operation(unit, u, v);
    if (denominator === 0n) return void expect(unit.overflowToggle).toBe(true);
    expect([magnitudeOf(result), unit.overflowToggle]).toEqual(rounded(words, numerator, denominator));
    if (numerator !== 0n) expect(result < 0).toBe(numerator * denominator < 0n);
  });
});

test('FLOT and FIX round to nearest', () => {
  check(floats, ([words, u, , integer]) => {
    const one = BigInt(words.byteSize) ** BigInt((words.byteSize >> 1) + 4);
    const unit = { words, overflowToggle: false };
    expect(float.toFloat(unit, integer)).toBe(signed(integer < 0, rounded(words, big(integer) * one, 1n)[0]));
    const fixed = nearest(words, abs(scaled(words, u)), one);
    expect([float.toInteger(unit, u), unit.overflowToggle]).toEqual([
      signed(u < 0, Number(fixed % BigInt(words.wordSize))),
      fixed >= words.wordSize,
    ]);
  });
});

test('FCMP follows the definition of approximate equality in 4.2.2', () => {
  check(floats, fc.nat(5), ([words, u, v, tolerance], below) => {
    const b = BigInt(words.byteSize);
    const epsilon = big(tolerance) / b ** BigInt(below);
    const [x, y] = [scaled(words, u), scaled(words, v)];
    // On this scale b^(max(eu, ev) - q) is the least power of b above both magnitudes.
    let bound = 1n;
    while (bound <= abs(x) || bound <= abs(y)) bound *= b;
    const expected = abs(x - y) * b ** 5n <= epsilon * bound ? 1 : x < y ? 0 : 2;
    expect(float.floatCompare(words, u, v, Number(epsilon))).toBe(expected);
  });
});

// What the book's own subroutines give, run under GNU MDK.
test.each([
  ['FLOT', '+ 0 0 0 0 1', '+ 0 0 0 0 0', '+ 33 1 0 0 0'],
  ['FLOT', '+ 1 0 0 0 32', '+ 0 0 0 0 0', '+ 37 1 0 0 1'],
  ['FLOT', '+ 1 0 0 1 32', '+ 0 0 0 0 0', '+ 37 1 0 0 1'],
  ['FDIV 1', '+ 33 1 0 0 0', '+ 33 3 0 0 0', '+ 32 21 21 21 21'],
  ['FDIV 1', '+ 33 2 0 0 0', '+ 33 3 0 0 0', '+ 32 42 42 42 43'],
  ['FMUL 1', '+ 32 21 21 21 21', '+ 33 3 0 0 0', '+ 32 63 63 63 63'],
  ['FADD 1', '+ 33 1 0 0 0', '+ 29 32 0 0 0', '+ 33 1 0 0 1'],
  ['FSUB 1', '+ 33 1 0 0 0', '+ 33 1 0 0 0', '+ 0 0 0 0 0'],
  ['FIX', '+ 33 1 32 0 0', '+ 0 0 0 0 0', '+ 0 0 0 0 1'],
  ['FIX', '+ 33 2 32 0 0', '+ 0 0 0 0 0', '+ 0 0 0 0 3'],
  ['FIX', '+ 33 3 32 0 0', '+ 0 0 0 0 0', '+ 0 0 0 0 3'],
])('%s of %s and %s is %s', (source, u, v, expected) => {
  expect(run(source, { registers: { rA: word(u) }, cells: { 1: word(v) } }).rA).toBe(word(expected));
});

test("FCMP takes its tolerance from cell 0, which Peterson's MIX does not", () => {
  const options = { registers: { rA: word('+ 33 1 0 0 1') }, cells: { 0: 64, 1: word('+ 33 1 0 0 0') } };
  expect([run('FCMP 1', options).CI, run('FCMP 1', { ...options, model: 'peterson' }).CI]).toEqual(['E', 'G']);
});

test('minus zero has a value of its own', () => {
  expect(numberOf(signed(true, 0))).toBe(-0);
});
