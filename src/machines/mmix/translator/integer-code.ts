// Translates the integer, bitwise and conditional operations. cpu/integer.ts is their specification.
import { brIf, type Expr, Label, loop, type Operand, ret, type Statement, when } from '../../../wasm/code.ts';
import type { WasmFunction } from '../../../wasm/module.ts';
import { f64, i32, i64 } from '../../../wasm/operators.ts';
import { Habit } from '../cpu/layout.ts';
import { ENABLE_SHIFT, INTEGER_OVERFLOW, rA, rD, rH, rM, rR } from '../cpu/specials.ts';
import type { BlockWriter } from './block-writer.ts';
import { FACTORS, PRODUCT_PENDING } from './exchange.ts';
import { fieldX } from './site.ts';
import { globalPlace, type Unit } from './unit.ts';

type Octa = Operand<'i64'>;

const LOW_TETRA = 0xffffffffn;
const not = (value: Octa): Expr<'i64'> => i64.xor(value, -1);
const lowHalf = (value: Octa): Expr<'i64'> => i64.extend_i32_u(i32.wrap_i64(value));
const highHalf = (value: Octa): Expr<'i64'> => i64.shr_u(value, 32);

/** The test of a branch, CS or ZS opcode. */
export function condition(op: number, value: Octa): Expr<'i32'> {
  const kind = (op >> 1) & 7;
  if (kind === 3) return i32.and(i32.wrap_i64(value), 1);
  if (kind === 7) return i32.eqz(i32.and(i32.wrap_i64(value), 1));
  return [i64.lt_s, i64.eq, i64.gt_s, i64.ne, i64.ge_s, i64.ne, i64.le_s][kind](value, 0);
}

/** Translated code never sets the event bit of an overflow: it goes on only if the bit is set already, and cannot trip. */
export function checkOverflow(writer: BlockWriter, overflows: Expr<'i32'>): Statement {
  if ((writer.site.habits & Habit.raises) === 0) return when(overflows, writer.bail('surprise'));
  const status = i32.and(i32.load(globalPlace(rA)), INTEGER_OVERFLOW | (INTEGER_OVERFLOW << ENABLE_SHIFT));
  return when(i32.ne(status, INTEGER_OVERFLOW), when(overflows, writer.bail()));
}

/** The high octa of the unsigned product. */
export function highProduct(unit: Unit, y: Octa, z: Octa): Expr<'i64'> {
  const cross = unit.variable('i64', 'cross');
  const first = cross.tee(i64.add(i64.mul(highHalf(y), lowHalf(z)), highHalf(i64.mul(lowHalf(y), lowHalf(z)))));
  const second = i64.add(i64.mul(lowHalf(y), highHalf(z)), lowHalf(cross));
  return i64.add(i64.add(highHalf(first), highHalf(second)), i64.mul(highHalf(y), highHalf(z)));
}

/** The quotient of (high, low) by a divisor above `high`, by Algorithm 4.3.1D in base 2^32. */
function longDivision({ module }: Unit): WasmFunction<readonly ['i64', 'i64', 'i64'], 'i64'> {
  const fn = module.function(['i64', 'i64', 'i64'], 'i64');
  const [high, low, divisor] = fn.parameters;
  const [shift, digit, rest, quotient] = Array.from({ length: 4 }, () => fn.local('i64'));
  const nextDigit = (incoming: Expr<'i64'>): Statement => {
    const again = new Label();
    const tooLarge = i32.or(
      i64.gt_u(digit, LOW_TETRA),
      i64.gt_u(i64.mul(digit, lowHalf(divisor)), i64.or(i64.shl(rest, 32), incoming)),
    );
    return [
      digit.set(i64.div_u(high, highHalf(divisor))),
      rest.set(i64.sub(high, i64.mul(digit, highHalf(divisor)))),
      loop(
        again,
        when(tooLarge, [
          digit.set(i64.sub(digit, 1)),
          brIf(i64.le_u(rest.tee(i64.add(rest, highHalf(divisor))), LOW_TETRA), again),
        ]),
      ),
      high.set(i64.sub(i64.or(i64.shl(high, 32), incoming), i64.mul(digit, divisor))),
      quotient.set(i64.or(i64.shl(quotient, 32), digit)),
    ];
  };
  fn.body = [
    divisor.set(i64.shl(divisor, shift.tee(i64.clz(divisor)))),
    high.set(i64.or(i64.shl(high, shift), i64.shr_u(i64.shr_u(low, 1), i64.sub(63, shift)))),
    low.set(i64.shl(low, shift)),
    nextDigit(highHalf(low)),
    nextDigit(lowHalf(low)),
    ret(quotient),
  ];
  return fn;
}

function multiplySigned(writer: BlockWriter, y: Octa, z: Octa): Octa {
  const product = writer.keep('result', i64.mul(y, z));
  const wide = (value: Octa): Expr<'i64'> => i64.xor(value, i64.extend32_s(value));
  const error = f64.sub(f64.mul(f64.convert_i64_s(y), f64.convert_i64_s(z)), f64.convert_i64_s(product));
  writer.emit(when(i64.ne(i64.or(wide(y), wide(z)), 0), checkOverflow(writer, f64.gt(f64.abs(error), 2 ** 63))));
  return product;
}

function multiplyUnsigned(writer: BlockWriter, y: Octa, z: Octa): Octa {
  if (writer.unit.assumptions.eagerProduct) writer.emit(i64.store(globalPlace(rH), highProduct(writer.unit, y, z)));
  else writer.emit(i64.store(FACTORS, y), i64.store(FACTORS + 8, z), i32.store(PRODUCT_PENDING, 1));
  return i64.mul(y, z);
}

function divide(writer: BlockWriter, signed: boolean, y: Octa, z: Octa): Octa {
  const { unit } = writer;
  const quotient = unit.variable('i64', 'result');
  // Many processors divide 32 bits several times as fast as 64.
  const short = quotient.set(i64.extend_i32_u(i32.div_u(i32.wrap_i64(y), i32.wrap_i64(z))));
  const remainder = i64.sub(y, i64.mul(quotient, z));
  if (signed) {
    writer.bailIf(i64.le_u(i64.add(z, 1), 1));
    const roundedUp = i32.and(i64.ne(remainder, 0), i64.lt_s(i64.xor(y, z), 0));
    const long = [quotient.set(i64.div_s(y, z)), quotient.set(i64.sub(quotient, i64.extend_i32_u(roundedUp)))];
    writer.emit(when(i64.eqz(highHalf(i64.or(y, z))), short, long));
  } else {
    const high = writer.keep('high', i64.load(globalPlace(rD)));
    writer.bailIf(i64.ge_u(high, z));
    const plain = when(i64.eqz(highHalf(i64.or(y, z))), short, quotient.set(i64.div_u(y, z)));
    writer.emit(when(i64.eqz(high), plain, quotient.set(unit.helper(longDivision).call(high, y, z))));
  }
  writer.emit(i64.store(globalPlace(rR), remainder));
  return quotient;
}

function addSigned(writer: BlockWriter, subtract: boolean, y: Octa, z: Octa): Octa {
  const result = writer.keep('result', subtract ? i64.sub(y, z) : i64.add(y, z));
  const signs = i64.and(i64.xor(y, result), subtract ? i64.xor(y, z) : i64.xor(z, result));
  const wrapped = typeof z === 'number' ? (subtract ? i64.gt_s : i64.lt_s)(result, y) : i64.lt_s(signs, 0);
  writer.emit(checkOverflow(writer, wrapped));
  return result;
}

/** WebAssembly takes a shift count modulo 64; MMIX does not. */
function shift(kind: 'shl' | 'shr_u' | 'shr_s', y: Octa, z: Octa): Expr<'i64'> {
  const beyond = kind === 'shr_s' ? i64.shr_s(y, 63) : i64.const(0);
  if (typeof z === 'number') return z < 64 ? i64[kind](y, z) : beyond;
  return i64.select(i64.lt_u(z, 64), i64[kind](y, z), beyond);
}

/** -1, 0 or 1, given which of the two holds. */
export function ordering(below: Expr<'i32'>, above: Expr<'i32'>): Expr<'i64'> {
  return i64.extend_i32_s(i32.sub(above, below));
}

/** Opcodes #18 to #3f. */
export function arithmetic(writer: BlockWriter, op: number): Octa {
  const { y, z } = writer;
  switch (op & ~1) {
    case 0x18: // MUL
      return multiplySigned(writer, y, z);
    case 0x1a: // MULU
      return multiplyUnsigned(writer, y, z);
    case 0x1c: // DIV
    case 0x1e: // DIVU
      return divide(writer, op < 0x1e, y, z);
    case 0x20: // ADD
    case 0x24: // SUB
    case 0x34: // NEG
      return addSigned(writer, op >= 0x24, y, z);
    case 0x22: // ADDU
      return i64.add(y, z);
    case 0x26: // SUBU
    case 0x36: // NEGU
      return i64.sub(y, z);
    case 0x30: // CMP
      return ordering(i64.lt_s(y, z), i64.gt_s(y, z));
    case 0x32: // CMPU
      return ordering(i64.lt_u(y, z), i64.gt_u(y, z));
    case 0x38: {
      // SL
      const result = writer.keep('result', shift('shl', y, z));
      writer.emit(checkOverflow(writer, i64.ne(shift('shr_s', result, z), y)));
      return result;
    }
    case 0x3a: // SLU
      return shift('shl', y, z);
    case 0x3c: // SR
      return shift('shr_s', y, z);
    case 0x3e: // SRU
      return shift('shr_u', y, z);
    default: // 2ADDU, 4ADDU, 8ADDU, 16ADDU
      return i64.add(i64.shl(y, ((op >> 1) & 3) + 1), z);
  }
}

/** Opcodes #60 to #7f. */
export function conditional(writer: BlockWriter, op: number): Octa {
  const otherwise = op < 0x70 ? writer.integer(fieldX(writer.site.tetra)) : 0;
  return i64.select(condition(op, writer.y), writer.z, otherwise);
}

/** Subtracts all fields at once, keeping borrows from crossing, and then clears the fields that borrowed. */
function saturatingDifference(writer: BlockWriter, bits: number, y: Octa, z: Octa): Expr<'i64'> {
  const field = (1n << BigInt(bits)) - 1n;
  const tops = (BigInt.asUintN(64, -1n) / field) << BigInt(bits - 1);
  const alike = not(i64.xor(y, z));
  const difference = writer.keep('result', i64.xor(i64.sub(i64.or(y, tops), i64.and(z, ~tops)), i64.and(alike, tops)));
  const borrows = i64.and(i64.or(i64.and(not(y), z), i64.and(alike, difference)), tops);
  return i64.and(difference, not(i64.mul(i64.shr_u(borrows, bits - 1), field)));
}

function matrixProduct(add: typeof i64.or, y: Octa, z: Octa): Expr<'i64'> {
  const term = (k: number): Expr<'i64'> =>
    i64.mul(i64.and(i64.shr_u(z, k), 0x0101010101010101n), i64.and(i64.shr_u(y, 8 * k), 0xff));
  return Array.from({ length: 8 }, (_, k) => term(k)).reduce((sum, next) => add(sum, next));
}

/** Opcodes #c0 to #df. */
export function bitwise(writer: BlockWriter, op: number): Octa {
  const { y, z } = writer;
  switch (op & ~1) {
    case 0xc0: // OR
      return i64.or(y, z);
    case 0xc2: // ORN
      return i64.or(y, not(z));
    case 0xc4: // NOR
      return not(i64.or(y, z));
    case 0xc6: // XOR
      return i64.xor(y, z);
    case 0xc8: // AND
      return i64.and(y, z);
    case 0xca: // ANDN
      return i64.and(y, not(z));
    case 0xcc: // NAND
      return not(i64.and(y, z));
    case 0xce: // NXOR
      return not(i64.xor(y, z));
    case 0xd6: // ODIF
      return i64.select(i64.gt_u(y, z), i64.sub(y, z), 0);
    case 0xd8: // MUX
      return i64.xor(z, i64.and(i64.xor(y, z), i64.load(globalPlace(rM))));
    case 0xda: // SADD
      return i64.popcnt(i64.and(y, not(z)));
    case 0xdc: // MOR
      return matrixProduct(i64.or, y, z);
    case 0xde: // MXOR
      return matrixProduct(i64.xor, y, z);
    default: // BDIF, WDIF, TDIF
      return saturatingDifference(writer, 8 << ((op >> 1) & 3), y, z);
  }
}

/** Opcodes #e0 to #ef. */
export function wyde(writer: BlockWriter, op: number): Octa {
  const { tetra } = writer.site;
  const value = BigInt(tetra & 0xffff) << BigInt(48 - 16 * (op & 3));
  if (op < 0xe4) return value;
  const x = writer.integer(fieldX(tetra));
  return op < 0xe8 ? i64.add(x, value) : op < 0xec ? i64.or(x, value) : i64.and(x, ~value);
}
