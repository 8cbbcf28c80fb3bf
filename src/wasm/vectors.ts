// The operators on vectors of 128 bits (WebAssembly Core 2.0, section 5.4.8), as far as a translator needs them.
import { type Code, drop, type Expr, type Operand, operand, type StackType, type Statement, unsigned } from './code.ts';
import { WasmModule } from './module.ts';

export type Vector = Expr<'v128'>;

const apply = <T extends StackType>(type: T, operands: Code, opcode: number, immediates: Code = []): Expr<T> => ({
  type,
  code: [operands, 0xfd, unsigned(opcode), immediates],
});

const binary =
  (opcode: number) =>
  (a: Vector, b: Vector): Vector =>
    apply('v128', [a.code, b.code], opcode);

const load =
  (opcode: number) =>
  (address: Operand<'i32'>, offset = 0): Vector =>
    apply('v128', operand('i32', address), opcode, [0, unsigned(offset)]);

export const v128 = {
  zero: apply('v128', [], 12, new Array<number>(16).fill(0)),
  load: load(0),
  load32_zero: load(92),
  load64_zero: load(93),
  store: (address: Operand<'i32'>, value: Vector, offset = 0): Statement => ({
    effect: apply('v128', [operand('i32', address), value.code], 11, [0, unsigned(offset)]).code,
  }),
  and: binary(78),
  andnot: binary(79),
  or: binary(80),
  xor: binary(81),
};

export const i8x16 = {
  /** `pick` gives for each byte of the result one of `a`, from 0 to 15, or one of `b`, from 16 to 31. */
  shuffle: (a: Vector, b: Vector, pick: (byte: number) => number): Vector =>
    apply(
      'v128',
      [a.code, b.code],
      13,
      Array.from({ length: 16 }, (_, byte) => pick(byte)),
    ),
  bitmask: (a: Vector): Expr<'i32'> => apply('i32', a.code, 100),
  eq: binary(35),
  gt_s: binary(39),
  add: binary(110),
  sub: binary(113),
  min_u: binary(119),
  max_u: binary(121),
};

export const i16x8 = { eq: binary(45), gt_s: binary(49), add: binary(142), sub: binary(145) };

export const i32x4 = {
  splat: (a: Operand<'i32'>): Vector => apply('v128', operand('i32', a), 17),
  extract_lane: (a: Vector, lane: number): Expr<'i32'> => apply('i32', a.code, 27, lane),
  eq: binary(55),
  gt_s: binary(59),
  add: binary(174),
  sub: binary(177),
};

export const i64x2 = {
  extract_lane: (a: Vector, lane: number): Expr<'i64'> => apply('i64', a.code, 29, lane),
  add: binary(206),
  sub: binary(209),
};

/** Some hosts have none, for want of a processor that suits them. */
export function hostHasVectors(): boolean {
  const module = new WasmModule();
  module.function([], undefined).body = drop(v128.zero);
  return WebAssembly.validate(module.encode());
}
