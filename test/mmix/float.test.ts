// Floating point against a model in exact rational arithmetic, which knows only the order of the floats.
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { tuning } from '../../src/wasm/dispatcher.ts';
import { DATA, machineFor } from './run-support.ts';

const [NEAR, OFF, UP, DOWN] = [0, 1, 2, 3];
const [W, I, O, U, Z, X] = [0x20, 0x10, 0x08, 0x04, 0x02, 0x01];
const SIGN = 1n << 63n;
const DOUBLE = { fraction: 52n, infinity: 0x7ffn << 52n, shift: 0n };
const SHORT = { fraction: 23n, infinity: 0xffn << 23n, shift: 925n };
/** Values are integers, in units of the least subnormal double. */
const ONE = 1n << 1074n;

const abs = (n) => (n < 0n ? -n : n);

function sizeOf(bits, { fraction, shift } = DOUBLE) {
  const [exponent, rest] = [bits >> fraction, bits % (1n << fraction)];
  return (exponent === 0n ? rest : (rest + (1n << fraction)) << (exponent - 1n)) << shift;
}
const exactly = (bits) => (bits >= SIGN ? -sizeOf(bits - SIGN) : sizeOf(bits));

/** `excess(v)` has the sign of twice the true magnitude less v. Bisects for the float below, then picks a neighbour. */
function rounded(negative, excess, mode, format = DOUBLE) {
  let [low, high] = [0n, format.infinity + 1n];
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    if (excess(2n * sizeOf(middle, format)) >= 0n) low = middle;
    else high = middle;
  }
  const inexact = excess(2n * sizeOf(low, format)) !== 0n;
  const side = excess(sizeOf(low, format) + sizeOf(high, format));
  const away = mode === NEAR ? side > 0n || (side === 0n && low % 2n === 1n) : mode === (negative ? DOWN : UP);
  const bits = inexact && away ? high : low;
  if (bits >= format.infinity) return { bits: format.infinity, events: O | X };
  return { bits, events: inexact ? X | (bits >> format.fraction === 0n ? U : 0) : 0 };
}

function ratio(negative, top, bottom, mode) {
  const { bits, events } = rounded(negative, (v) => 2n * abs(top) - v * abs(bottom), mode);
  return [negative ? bits | SIGN : bits, events];
}

function whole(value, mode) {
  const floor = value >> 1074n;
  const twice = 2n * (value - floor * ONE);
  const up = [twice > ONE || (twice === ONE && floor % 2n !== 0n), value < 0n, true, false][mode];
  return twice > 0n && up ? floor + 1n : floor;
}

function sum(y, z, mode) {
  const total = exactly(y) + exactly(z);
  if (total !== 0n) return ratio(total < 0n, total, 1n, mode);
  return [mode === DOWN ? (y | z) & SIGN : y & z & SIGN, 0];
}

function fromInteger(n, mode, format) {
  const { bits, events } = rounded(n < 0n, (v) => 2n * abs(n) * ONE - v, mode, format);
  return [ratio(n < 0n, sizeOf(bits, format), 1n, NEAR)[0], events];
}

const EPSILON = 0x3f50000000000001n;

function isNear(x, u) {
  const exponent = (u % SIGN) >> 52n;
  const radius = u % SIGN === 0n ? 0n : exactly(EPSILON) << (exponent > 0n ? exponent : 1n);
  return abs(exactly(x) - exactly(u)) << 1022n <= radius;
}

const order = (y, z) => BigInt.asUintN(64, BigInt(Math.sign(Number(exactly(y) - exactly(z)))));

/** For finite operands: $X and the event bits. */
const MODELS = {
  'FADD $0,$1,$2': sum,
  'FSUB $0,$1,$2': (y, z, mode) => sum(y, z ^ SIGN, mode),
  'FMUL $0,$1,$2': (y, z, mode) => ratio((y ^ z) >= SIGN, exactly(y) * exactly(z), ONE, mode),
  'FDIV $0,$1,$2': (y, z, mode) => {
    if (z % SIGN !== 0n) return ratio((y ^ z) >= SIGN, exactly(y) * ONE, exactly(z), mode);
    return y % SIGN === 0n ? [((y ^ z) & SIGN) | (0x7ff8n << 48n), I] : [((y ^ z) & SIGN) | DOUBLE.infinity, Z];
  },
  'FREM $0,$1,$2': (y, z) => {
    if (z % SIGN === 0n) return [(y & SIGN) | (0x7ff8n << 48n), I];
    const [a, b] = [sizeOf(y % SIGN), sizeOf(z % SIGN)];
    const n = a / b + (2n * (a % b) > b || (2n * (a % b) === b && (a / b) % 2n === 1n) ? 1n : 0n);
    return ratio(y >= SIGN !== a < n * b, a - n * b, 1n, NEAR);
  },
  'FSQRT $0,$2': (_, z, mode) => {
    if (z > SIGN) return [0xfff8n << 48n, I];
    const { bits, events } = rounded(false, (v) => 4n * exactly(z) * ONE - v * v, mode);
    return [bits | (z & SIGN), events];
  },
  'FINT $0,$2': (_, z, mode) => ratio(z >= SIGN, whole(exactly(z), mode) * ONE, 1n, NEAR),
  'FINT $0,ROUND_UP,$2': (_, z) => ratio(z >= SIGN, whole(exactly(z), UP) * ONE, 1n, NEAR),
  'FIX $0,$2': (_, z, mode) => {
    const n = whole(exactly(z), mode);
    return [BigInt.asUintN(64, n), BigInt.asIntN(64, n) === n ? 0 : W];
  },
  'FIXU $0,ROUND_OFF,$2': (_, z) => [BigInt.asUintN(64, whole(exactly(z), OFF)), 0],
  'FLOT $0,$2': (_, z, mode) => fromInteger(BigInt.asIntN(64, z), mode, DOUBLE),
  'FLOTU $0,$2': (_, z, mode) => fromInteger(z, mode, DOUBLE),
  'SFLOT $0,$2': (_, z, mode) => fromInteger(BigInt.asIntN(64, z), mode, SHORT),
  'SFLOTU $0,ROUND_NEAR,$2': (_, z) => fromInteger(z, NEAR, SHORT),
  'STSF $2,Data,0; LDSF $0,Data,0': (_, z, mode) => {
    const { bits, events } = rounded(z >= SIGN, (v) => 2n * sizeOf(z % SIGN) - v, mode, SHORT);
    return [
      (z & SIGN) | (bits === SHORT.infinity ? DOUBLE.infinity : ratio(false, sizeOf(bits, SHORT), 1n, NEAR)[0]),
      events,
    ];
  },
  'FCMP $0,$1,$2': (y, z) => [order(y, z), 0],
  'FCMPE $0,$1,$2': (y, z) => [isNear(y, z) || isNear(z, y) ? 0n : order(y, z), 0],
  'FEQLE $0,$1,$2': (y, z) => [isNear(y, z) && isNear(z, y) ? 1n : 0n, 0],
};

const exponents = fc.oneof(
  fc.integer({ min: 1015, max: 1090 }),
  fc.integer({ min: 0, max: 2046 }),
  fc.constantFrom(
    0,
    0,
    1,
    2,
    54,
    123,
    511,
    512,
    873,
    896,
    897,
    1022,
    1023,
    1075,
    1086,
    1150,
    1151,
    1535,
    1923,
    2045,
    2046,
  ),
);
const fractions = fc.oneof(
  fc.noBias(fc.bigInt(0n, 2n ** 52n - 1n)),
  fc.tuple(fc.bigInt(-2n, 7n), fc.bigInt(0n, 52n)).map(([few, shift]) => BigInt.asUintN(52, few << shift)),
);
const floats = fc
  .tuple(fc.boolean(), exponents, fractions)
  .map(([minus, e, f]) => (minus ? SIGN : 0n) | (BigInt(e) << 52n) | f);
const neighbours = fc
  .tuple(floats, fc.bigInt(0n, 2n ** 44n), fc.boolean())
  .map(([y, noise, flip]) => [y, y ^ noise ^ (flip ? SIGN : 0n)]);
const operands = fc.oneof(fc.tuple(floats, floats), fc.tuple(floats, floats), neighbours);

/** Runs the instruction on one machine again and again, so that a translation of it is used many times. */
function evaluator(code, engine) {
  const { machine } = machineFor(` ${code}`, { engine });
  machine.writeCell(DATA, 0);
  machine.writeRegister('rE', EPSILON);
  return (y, z, status = 0) => {
    machine.pc = 0x100n;
    for (const [name, value] of [
      ['$1', y],
      ['$2', z],
      ['rA', status],
    ])
      machine.writeRegister(name, value);
    machine.run(100);
    return [machine.readRegister('$0'), Number(machine.readRegister('rA') & 0xffn)];
  };
}

afterAll(() => {
  tuning.eager = false;
});

test.each(Object.keys(MODELS))('%s is exact in every rounding mode, on both engines', (code) => {
  tuning.eager = true;
  const engines = ['interpreter', 'auto', 'auto'].map((engine) => evaluator(code, engine));
  // The last is first translated while an inexact result is on record, which allows shorter code.
  engines[2](0n, 0n, X);
  fc.assert(
    fc.property(operands, fc.constantFrom(NEAR, NEAR, OFF, UP, DOWN), ([y, z], mode) => {
      const [bits, events] = MODELS[code](y, z, mode);
      expect(engines[0](y, z, mode << 16)).toEqual([bits, events]);
      expect(engines[1](y, z, mode << 16)).toEqual([bits, events]);
      expect(engines[mode === NEAR ? 2 : 1](y, z, (mode << 16) | X)).toEqual([bits, events | X]);
    }),
    { numRuns: 250 * Number(process.env.RUNS ?? 1) },
  );
});

describe('NaNs and infinities follow sections 22 to 27', () => {
  const [INF, NAN, SIGNALLING, UNIT] = [0x7ffn << 52n, 0x7ff8n << 48n, (0x7ffn << 52n) | 5n, 0x3ffn << 52n];
  test.each([
    [
      'a NaN in $Z wins, and keeps its sign in a subtraction',
      'FSUB $0,$1,$2',
      NAN | 1n,
      SIGN | NAN | 2n,
      SIGN | NAN | 2n,
      0,
    ],
    ['a signalling NaN is quieted', 'FMUL $0,$1,$2', SIGNALLING, UNIT, NAN | 5n, I],
    ['a signalling NaN that loses is still invalid', 'FADD $0,$1,$2', SIGNALLING, NAN | 2n, NAN | 2n, I],
    ['opposite infinities add to a NaN with the sign of $Z', 'FADD $0,$1,$2', INF, SIGN | INF, SIGN | NAN, I],
    ['zero times infinity has the product of the signs', 'FMUL $0,$1,$2', SIGN, INF, SIGN | NAN, I],
    ['infinity over zero raises nothing', 'FDIV $0,$1,$2', INF, 0n, INF, 0],
    ['the remainder by infinity is $Y', 'FREM $0,$1,$2', UNIT, INF, UNIT, 0],
    ['the remainder of infinity is invalid', 'FREM $0,$1,$2', SIGN | INF, UNIT, SIGN | NAN, I],
    ['FIX copies an infinity', 'FIX $0,$2', 0n, INF, INF, I],
    ['FCMP gives 0 for a NaN', 'FCMP $0,$1,$2', NAN, UNIT, 0n, I],
    ['FEQL does not mind a signalling NaN', 'FEQL $0,$1,$2', SIGNALLING, SIGNALLING, 0n, 0],
    ['FUN finds a NaN', 'FUN $0,$1,$2', UNIT, SIGNALLING, 1n, 0],
    ['FUNE finds a negative epsilon', 'PUT rE,$2; FUNE $0,$1,$1', UNIT, SIGN | UNIT, 1n, 0],
    ['with an epsilon of 1, infinity is like any number', 'PUT rE,$2; FCMPE $0,$1,$2', INF, UNIT, 0n, 0],
    ['but it is not equivalent to one', 'PUT rE,$2; FEQLE $0,$1,$2', INF, UNIT, 0n, 0],
    ['STSF cuts and quiets a NaN', 'STSF $2,Data,0; LDTU $0,Data,0', 0n, INF | (3n << 28n), 0x7fc00001n, I],
    ['LDSF leaves a NaN signalling', 'STTU $2,Data,0; LDSF $0,Data,0', 0n, 0xff800001n, SIGN | INF | (1n << 29n), 0],
  ])('%s', (_, code, y, z, bits, events) => {
    expect(evaluator(code, 'interpreter')(y, z)).toEqual([bits, events]);
  });
});
