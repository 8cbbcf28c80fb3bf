// Translates floating point. cpu/float.ts is its specification, and gets every NaN, overflow and underflow.
// Most programs round to nearest and have long since raised the inexact exception: then the host's result is all.
import { type Expr, either, type Local, type Operand, ret, type Statement, when } from '../../../wasm/code.ts';
import type { Callee, WasmFunction } from '../../../wasm/module.ts';
import { f32, f64, i32, i64 } from '../../../wasm/operators.ts';
import { SHORT } from '../cpu/exact-float.ts';
import {
  compareWithin,
  MODERATE_GREATEST,
  MODERATE_LEAST,
  remainderOf,
  SPLITTER,
  takesRoundingMode,
} from '../cpu/float.ts';
import {
  ENABLE_SHIFT,
  INEXACT,
  ROUND_DOWN,
  ROUND_NEAR,
  ROUND_UP,
  ROUNDING_SHIFT,
  rA,
  rE,
  UNDERFLOW,
} from '../cpu/specials.ts';
import type { BlockWriter } from './block-writer.ts';
import { ordering } from './integer-code.ts';
import { fieldX, fieldY, fieldZ } from './site.ts';
import { globalPlace, type Unit } from './unit.ts';

const INEXACT_BITS = INEXACT | (INEXACT << ENABLE_SHIFT);
/** Floating point is quick when these bits of rA are `QUICK_STATUS`. */
export const QUICK_BITS = (3 << ROUNDING_SHIFT) | (UNDERFLOW << ENABLE_SHIFT) | INEXACT_BITS;
export const QUICK_STATUS = INEXACT;

type Float = Expr<'f64'>;
/** Takes y, z and a rounding mode. It gives a NaN to hand over to the interpreter. */
type Careful = WasmFunction<readonly ['f64', 'f64', 'i32'], 'f64'>;

const status = (): Expr<'i32'> => i32.load(globalPlace(rA));
const isQuick = (): Expr<'i32'> => i32.eq(i32.and(status(), QUICK_BITS), QUICK_STATUS);
const currentMode = (): Expr<'i32'> => i32.shr_u(status(), ROUNDING_SHIFT);
const isZero = (value: Float): Expr<'i32'> => f64.eq(value, 0);
const isUnordered = (y: Float, z: Float): Expr<'i32'> => i32.or(f64.ne(y, y), f64.ne(z, z));
const isInfinite = (value: Float): Expr<'i32'> => f64.eq(f64.abs(value), Number.POSITIVE_INFINITY);
const hasInfinity = (y: Float, z: Float): Expr<'i32'> => i32.or(isInfinite(y), isInfinite(z));
const handOver = ret(f64.const(Number.NaN));

/** Whether the instruction needs rA to be quick, if its region is to assume so. */
export function rounds(tetra: number): boolean {
  const op = tetra >>> 24;
  return (op >= 0x04 && op < 0x18) || op >> 1 === 0xb0 >> 1;
}

function productError(y: Float, z: Float, product: Float): Float {
  const upper = (value: Float): Float => f64.sub(f64.mul(value, SPLITTER), f64.sub(f64.mul(value, SPLITTER), value));
  const lower = (value: Float): Float => f64.sub(value, upper(value));
  const terms = [f64.mul(upper(y), lower(z)), f64.mul(lower(y), upper(z)), f64.mul(lower(y), lower(z))];
  return terms.reduce((sum, term) => f64.add(sum, term), f64.sub(f64.mul(upper(y), upper(z)), product));
}

interface Recipe {
  nearest(y: Float, z: Float): Float;
  /** When the result needs no rounding although it is not moderate. */
  trivial(y: Float, z: Float, nearest: Float, mode: Expr<'i32'>): Expr<'i32'>;
  /** Whether the operands must be moderate too. */
  readonly splits: boolean;
  /** Has the sign of the true result less `nearest`. */
  error(y: Float, z: Float, nearest: Float): Float;
}

function careful(recipe: Recipe): (unit: Unit) => Careful {
  return ({ module, assumptions }) => {
    const fn = module.function(['f64', 'f64', 'i32'], 'f64');
    const [y, z, mode] = fn.parameters;
    const [nearest, error, larger] = [fn.local('f64'), fn.local('f64'), fn.local('i32')];
    const requireModerate = (value: Float): Statement =>
      when(
        i32.eqz(i32.and(f64.gt(f64.abs(value), MODERATE_LEAST), f64.lt(f64.abs(value), MODERATE_GREATEST))),
        handOver,
      );
    const negative = f64.lt(nearest, 0);
    fn.body = [
      nearest.set(recipe.nearest(y, z)),
      when(recipe.trivial(y, z, nearest, mode), ret(nearest)),
      (recipe.splits ? [nearest, y, z] : [nearest]).map(requireModerate),
      when(isZero(error.tee(recipe.error(y, z, nearest))), ret(nearest)),
      when(i32.ne(i32.and(status(), INEXACT_BITS), INEXACT), [
        assumptions.maySetStatus ? when(i32.and(status(), INEXACT << ENABLE_SHIFT), handOver) : handOver,
        i32.store(globalPlace(rA), i32.or(status(), INEXACT)),
      ]),
      larger.set(i32.eq(mode, i32.select(negative, ROUND_DOWN, ROUND_UP))),
      when(i32.or(i32.eq(mode, ROUND_NEAR), i32.ne(i32.eq(f64.lt(error, 0), negative), larger)), ret(nearest)),
      ret(f64.reinterpret_i64(i64.add(i64.reinterpret_f64(nearest), i64.select(larger, 1, -1)))),
    ];
    return fn;
  };
}

const sumError = (y: Float, z: Float, sum: Float): Float =>
  f64.add(f64.sub(y, f64.sub(sum, f64.sub(sum, y))), f64.sub(z, f64.sub(sum, y)));

/** Whether both have at most 26 significant bits, as small integers do, so that their product needs no rounding. */
const areShort = (y: Float, z: Float): Expr<'i32'> =>
  i32.eqz(i32.and(i32.wrap_i64(i64.or(i64.reinterpret_f64(y), i64.reinterpret_f64(z))), 2 ** 27 - 1));

const carefulSum = careful({
  nearest: f64.add,
  trivial: (y, z, sum, mode) => i32.or(i32.and(isZero(sum), i32.ne(mode, ROUND_DOWN)), hasInfinity(y, z)),
  splits: false,
  error: sumError,
});

const carefulProduct = careful({
  nearest: f64.mul,
  trivial: (y, z) => i32.or(isZero(y), isZero(z)),
  splits: true,
  error: productError,
});

const carefulQuotient = careful({
  nearest: f64.div,
  trivial: isZero,
  splits: true,
  error: (y, z, quotient) => {
    const rest = f64.sub(f64.sub(y, f64.mul(quotient, z)), productError(quotient, z, f64.mul(quotient, z)));
    return f64.mul(rest, f64.copysign(1, z));
  },
});

const carefulRoot = careful({
  nearest: (_, z) => f64.sqrt(z),
  trivial: isZero,
  splits: true,
  error: (_, z, root) => f64.sub(f64.sub(z, f64.mul(root, root)), productError(root, root, f64.mul(root, root))),
});

/** The mode that the Y field asks for, or nothing if it is the current one. */
function forcedMode({ site }: BlockWriter): number | undefined {
  return fieldY(site.tetra) === 0 ? undefined : fieldY(site.tetra) & 3;
}

/** Works out a rounded result, which may yet be a NaN, infinite or tiny. `isExact` need not find every exact one. */
function rounded(
  writer: BlockWriter,
  plain: Float,
  helper: (unit: Unit) => Careful,
  y: Float,
  z: Float,
  { mode, isExact }: { readonly mode?: number; readonly isExact?: Expr<'i32'> } = {},
): Local<'f64'> {
  const { unit } = writer;
  if (mode !== undefined) return writer.keep('result', unit.helper(helper).call(y, z, mode));
  if (unit.assumptions.quickFloat) return writer.keep('result', plain);
  // A program that computes only with small integers never raises the inexact exception, and has no need to.
  const bits = i32.and(status(), QUICK_BITS);
  const isGood = i32.eq(isExact ? i32.or(bits, i32.mul(isExact, INEXACT)) : bits, QUICK_STATUS);
  return writer.keep('result', either(isGood, plain, unit.helper(helper).call(y, z, currentMode())));
}

/** Whether the exponent plus 1 has none of the bits of `mask`. */
function exponentLacks(value: Float, mask: number): Expr<'i32'> {
  return i32.eqz(i32.and(i32.add(i32.wrap_i64(i64.shr_u(i64.reinterpret_f64(value), 52)), 1), mask));
}

function setFinite(writer: BlockWriter, value: Float): void {
  writer.bailIf(exponentLacks(value, 0x7ff));
  writer.setFloat(value);
}

/** A result that is not finite or is near to underflow is good only if it is a zero that `isExact` vouches for. */
function setNormal(writer: BlockWriter, value: Float, isExact: Expr<'i32'>): void {
  writer.emit(when(exponentLacks(value, 0x7fc), when(i32.eqz(i32.and(isZero(value), isExact)), writer.bail())));
  writer.setFloat(value);
}

function toWhole(writer: BlockWriter, z: Float): Float {
  const ways = [f64.nearest(z), f64.trunc(z), f64.ceil(z), f64.floor(z)];
  const mode = forcedMode(writer) ?? (writer.unit.assumptions.quickFloat ? ROUND_NEAR : undefined);
  if (mode !== undefined) return ways[mode];
  return ways.reduceRight((otherwise, way, k) => either(i32.eq(currentMode(), k), way, otherwise));
}

/** Leaves a result that is not exact to the interpreter, unless rounding it to nearest is right and raises nothing. */
function requireExact(writer: BlockWriter, inexact: Expr<'i32'>, mode?: number): void {
  if (mode !== undefined && mode !== ROUND_NEAR) writer.bailIf(inexact);
  else if (!writer.unit.assumptions.quickFloat) writer.bailIf(i32.and(inexact, i32.eqz(isQuick())));
}

function fromInteger(writer: BlockWriter, op: number): void {
  const { z } = writer;
  const [unsigned, short] = [(op & 2) !== 0, op >= 0x0c];
  const exactBelow = short ? 2 ** 24 : 2 ** 53;
  requireExact(
    writer,
    unsigned ? i64.gt_u(z, exactBelow) : i64.gt_u(i64.add(z, exactBelow), 2 * exactBelow),
    forcedMode(writer),
  );
  const convert = unsigned ? 'convert_i64_u' : 'convert_i64_s';
  writer.setFloat(short ? f64.promote_f32(f32[convert](z)) : f64[convert](z));
}

/** The operands of FCMP, which are then known to be ordered. */
export function orderedOperands(writer: BlockWriter): [Float, Float] {
  const [y, z] = [writer.float(fieldY(writer.site.tetra)), writer.float(fieldZ(writer.site.tetra))];
  writer.bailIf(f64.ne(y, y));
  writer.bailIf(f64.ne(z, z));
  return [y, z];
}

function writeUnary(writer: BlockWriter, op: number): void {
  const z = writer.float(fieldZ(writer.site.tetra));
  if (op === 0x15) setFinite(writer, rounded(writer, f64.sqrt(z), carefulRoot, z, z, { mode: forcedMode(writer) }));
  else if (op === 0x17) setFinite(writer, writer.keep('result', toWhole(writer, z)));
  else {
    // FIX and FIXU.
    writer.bailIf(i32.eqz(f64.lt(f64.abs(z), 2 ** 63)));
    writer.set(i64.trunc_sat_f64_s(toWhole(writer, z)));
  }
}

function writeSum(writer: BlockWriter, y: Float, z: Float, sum: Float): void {
  const value = rounded(writer, sum, carefulSum, y, z, { isExact: isZero(sumError(y, z, sum)) });
  // An infinity that was there before, as for a distance not yet known, raises nothing.
  writer.emit(
    when(exponentLacks(value, 0x7ff), when(i32.eqz(i32.and(isInfinite(value), hasInfinity(y, z))), writer.bail())),
  );
  writer.setFloat(value);
}

// These two are too intricate to write twice, so translated code calls the interpreter's functions.
const comparison = ({ module }: Unit): Callee<readonly ['i32', 'f64', 'f64', 'f64'], 'i32'> =>
  module.import(['i32', 'f64', 'f64', 'f64'], 'i32', compareWithin);
const remainder = ({ module }: Unit): Callee<readonly ['f64', 'f64'], 'f64'> =>
  module.import(['f64', 'f64'], 'f64', remainderOf);

/** FCMPE, FUNE and FEQLE. */
function writeWithEpsilon(writer: BlockWriter, op: number, y: Float, z: Float): void {
  const epsilon = f64.load(globalPlace(rE));
  const isBad = i32.or(f64.ne(epsilon, epsilon), i64.lt_s(i64.load(globalPlace(rE)), 0));
  writer.bailIf(i32.or(isUnordered(y, z), isBad));
  writer.set(op === 0x12 ? 0 : i64.extend_i32_s(writer.unit.helper(comparison).call(op, y, z, epsilon)));
}

function writeRemainder(writer: BlockWriter, y: Float, z: Float): void {
  writer.bailIf(i32.or(exponentLacks(y, 0x7fe), exponentLacks(z, 0x7fe)));
  const value = writer.keep('result', writer.unit.helper(remainder).call(y, z));
  writer.emit(when(isZero(value), value.set(f64.copysign(0, y))));
  setNormal(writer, value, i32.const(1));
}

function writeBinary(writer: BlockWriter, op: number): void {
  const [y, z] = [writer.float(fieldY(writer.site.tetra)), writer.float(fieldZ(writer.site.tetra))];
  switch (op) {
    case 0x01: // FCMP
      orderedOperands(writer);
      writer.set(ordering(f64.lt(y, z), f64.gt(y, z)));
      break;
    case 0x02: // FUN
      writer.set(i64.extend_i32_u(isUnordered(y, z)));
      break;
    case 0x03: // FEQL
      writer.set(i64.extend_i32_u(f64.eq(y, z)));
      break;
    case 0x04: // FADD
      writeSum(writer, y, z, f64.add(y, z));
      break;
    case 0x06: // FSUB
      writeSum(writer, y, f64.neg(z), f64.sub(y, z));
      break;
    case 0x10: // FMUL
      setNormal(
        writer,
        rounded(writer, f64.mul(y, z), carefulProduct, y, z, { isExact: areShort(y, z) }),
        i32.or(isZero(y), isZero(z)),
      );
      break;
    case 0x11: // FCMPE
    case 0x12: // FUNE
    case 0x13: // FEQLE
      writeWithEpsilon(writer, op, y, z);
      break;
    case 0x16: // FREM
      writeRemainder(writer, y, z);
      break;
    default: // FDIV
      setNormal(writer, rounded(writer, f64.div(y, z), carefulQuotient, y, z), isZero(y));
  }
}

/** The opcodes from #01 to #17. */
export function writeFloat(writer: BlockWriter, op: number): void {
  if (op >= 0x08 && op < 0x10) fromInteger(writer, op);
  else if (takesRoundingMode(op)) writeUnary(writer, op);
  else writeBinary(writer, op);
}

/** The rest of LDSF. */
export function setFromShort(writer: BlockWriter, tetra: Expr<'i32'>): void {
  setFinite(writer, writer.keep('result', f64.promote_f32(f32.reinterpret_i32(tetra))));
}

/** The tetra that STSF stores. */
export function toShort(writer: BlockWriter): Operand<'i32'> {
  const x = writer.float(fieldX(writer.site.tetra));
  const inRange = i32.and(f64.ge(f64.abs(x), SHORT.leastNormal), f64.le(f64.abs(x), SHORT.greatest));
  writer.bailIf(i32.eqz(i32.or(inRange, isZero(x))));
  requireExact(writer, f64.ne(f64.promote_f32(f32.demote_f64(x)), x));
  return i32.reinterpret_f32(f32.demote_f64(x));
}
