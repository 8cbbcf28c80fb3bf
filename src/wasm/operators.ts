// The numeric and memory operators of WebAssembly, under the names of the specification: `i64.shr_u(x, 3)`.
// Conversions are named for their source: `i64.extend_i32_s`.
import { type Code, type Expr, type Operand, operand, type Statement, unsigned, type ValueType } from './code.ts';

type Unary<A extends ValueType, R extends ValueType> = (a: Operand<A>) => Expr<R>;
type Binary<A extends ValueType, R extends ValueType> = (a: Operand<A>, b: Operand<A>) => Expr<R>;
type Load<T extends ValueType> = (address: Operand<'i32'>, offset?: number) => Expr<T>;
type Store<T extends ValueType> = (address: Operand<'i32'>, value: Operand<T>, offset?: number) => Statement;

function unary<A extends ValueType, R extends ValueType>(from: A, type: R, opcode: Code): Unary<A, R> {
  return (a) => ({ type, code: [operand(from, a), opcode] });
}

function binary<A extends ValueType, R extends ValueType>(from: A, type: R, opcode: number): Binary<A, R> {
  return (a, b) => ({ type, code: [operand(from, a), operand(from, b), opcode] });
}

/** The alignment is only a hint, so every access claims none. */
const UNALIGNED = 0;

function load<T extends ValueType>(type: T, opcode: number): Load<T> {
  return (address, offset = 0) => ({ type, code: [operand('i32', address), opcode, UNALIGNED, unsigned(offset)] });
}

function store<T extends ValueType>(type: T, opcode: number): Store<T> {
  return (address, value, offset = 0) => ({
    effect: [operand('i32', address), operand(type, value), opcode, UNALIGNED, unsigned(offset)],
  });
}

/** Operators whose opcodes run on from `first`. */
function run<Name extends string, F>(
  first: number,
  names: readonly Name[],
  make: (opcode: number) => F,
): Record<Name, F> {
  return Object.fromEntries(names.map((name, i) => [name, make(first + i)])) as Record<Name, F>;
}

interface Common<T extends ValueType> {
  const(value: Operand<T>): Expr<T>;
  /** Evaluates both sides, and need not branch. */
  select(condition: Expr<'i32'>, yes: Operand<T>, no: Operand<T>): Expr<T>;
}

function common<T extends ValueType>(type: T): Common<T> {
  return {
    const: (value) => ({ type, code: operand(type, value) }),
    select: (condition, yes, no) => ({ type, code: [operand(type, yes), operand(type, no), condition.code, 0x1b] }),
  };
}

const INTEGER_TESTS = ['eq', 'ne', 'lt_s', 'lt_u', 'gt_s', 'gt_u', 'le_s', 'le_u', 'ge_s', 'ge_u'] as const;
const BIT_COUNTS = ['clz', 'ctz', 'popcnt'] as const;
const INTEGER_ARITHMETIC = [
  'add',
  'sub',
  'mul',
  'div_s',
  'div_u',
  'rem_s',
  'rem_u',
  'and',
  'or',
  'xor',
  'shl',
  'shr_s',
  'shr_u',
  'rotl',
  'rotr',
] as const;
const FLOAT_TESTS = ['eq', 'ne', 'lt', 'gt', 'le', 'ge'] as const;
const FLOAT_FUNCTIONS = ['abs', 'neg', 'ceil', 'floor', 'trunc', 'nearest', 'sqrt'] as const;
const FLOAT_ARITHMETIC = ['add', 'sub', 'mul', 'div', 'min', 'max', 'copysign'] as const;

export const i32 = {
  ...common('i32'),
  eqz: unary('i32', 'i32', 0x45),
  ...run(0x46, INTEGER_TESTS, (opcode) => binary('i32', 'i32', opcode)),
  ...run(0x67, BIT_COUNTS, (opcode) => unary('i32', 'i32', opcode)),
  ...run(0x6a, INTEGER_ARITHMETIC, (opcode) => binary('i32', 'i32', opcode)),
  ...run(0xc0, ['extend8_s', 'extend16_s'], (opcode) => unary('i32', 'i32', opcode)),
  wrap_i64: unary('i64', 'i32', 0xa7),
  reinterpret_f32: unary('f32', 'i32', 0xbc),
  load: load('i32', 0x28),
  ...run(0x2c, ['load8_s', 'load8_u', 'load16_s', 'load16_u'], (opcode) => load('i32', opcode)),
  store: store('i32', 0x36),
  ...run(0x3a, ['store8', 'store16'], (opcode) => store('i32', opcode)),
};

export const i64 = {
  ...common('i64'),
  eqz: unary('i64', 'i32', 0x50),
  ...run(0x51, INTEGER_TESTS, (opcode) => binary('i64', 'i32', opcode)),
  ...run(0x79, BIT_COUNTS, (opcode) => unary('i64', 'i64', opcode)),
  ...run(0x7c, INTEGER_ARITHMETIC, (opcode) => binary('i64', 'i64', opcode)),
  ...run(0xc2, ['extend8_s', 'extend16_s', 'extend32_s'], (opcode) => unary('i64', 'i64', opcode)),
  ...run(0xac, ['extend_i32_s', 'extend_i32_u'], (opcode) => unary('i32', 'i64', opcode)),
  ...run(0xb0, ['trunc_f64_s', 'trunc_f64_u'], (opcode) => unary('f64', 'i64', opcode)),
  ...run(6, ['trunc_sat_f64_s', 'trunc_sat_f64_u'], (opcode) => unary('f64', 'i64', [0xfc, opcode])),
  reinterpret_f64: unary('f64', 'i64', 0xbd),
  load: load('i64', 0x29),
  ...run(0x30, ['load8_s', 'load8_u', 'load16_s', 'load16_u', 'load32_s', 'load32_u'], (opcode) => load('i64', opcode)),
  store: store('i64', 0x37),
  ...run(0x3c, ['store8', 'store16', 'store32'], (opcode) => store('i64', opcode)),
};

export const f32 = {
  ...common('f32'),
  ...run(0x5b, FLOAT_TESTS, (opcode) => binary('f32', 'i32', opcode)),
  ...run(0x8b, FLOAT_FUNCTIONS, (opcode) => unary('f32', 'f32', opcode)),
  ...run(0x92, FLOAT_ARITHMETIC, (opcode) => binary('f32', 'f32', opcode)),
  ...run(0xb4, ['convert_i64_s', 'convert_i64_u'], (opcode) => unary('i64', 'f32', opcode)),
  demote_f64: unary('f64', 'f32', 0xb6),
  reinterpret_i32: unary('i32', 'f32', 0xbe),
};

export const f64 = {
  ...common('f64'),
  ...run(0x61, FLOAT_TESTS, (opcode) => binary('f64', 'i32', opcode)),
  ...run(0x99, FLOAT_FUNCTIONS, (opcode) => unary('f64', 'f64', opcode)),
  ...run(0xa0, FLOAT_ARITHMETIC, (opcode) => binary('f64', 'f64', opcode)),
  ...run(0xb7, ['convert_i32_s', 'convert_i32_u'], (opcode) => unary('i32', 'f64', opcode)),
  ...run(0xb9, ['convert_i64_s', 'convert_i64_u'], (opcode) => unary('i64', 'f64', opcode)),
  promote_f32: unary('f32', 'f64', 0xbb),
  reinterpret_i64: unary('i64', 'f64', 0xbf),
  load: load('f64', 0x2b),
  store: store('f64', 0x39),
};

export const memory = {
  copy: (to: Operand<'i32'>, from: Operand<'i32'>, length: Operand<'i32'>): Statement => ({
    effect: [operand('i32', to), operand('i32', from), operand('i32', length), 0xfc, 10, 0, 0],
  }),
  fill: (to: Operand<'i32'>, byte: Operand<'i32'>, length: Operand<'i32'>): Statement => ({
    effect: [operand('i32', to), operand('i32', byte), operand('i32', length), 0xfc, 11, 0],
  }),
};
