// The code for the SSE2 instructions that move, compare and add whole numbers. The C library's string functions are
// made of these, so nearly every compiled program runs them. The XMM registers stay in memory.
import { i32, i64 } from '../../../wasm/operators.ts';
import { i8x16, i16x8, i32x4, i64x2, type Vector, v128 } from '../../../wasm/vectors.ts';
import { laneTypeAfter, needsAlignment } from '../cpu/float/packed.ts';
import { SLOT_BYTES } from '../cpu/state/float-registers.ts';
import { Place } from '../cpu/state/place.ts';
import type { Decoded, Operand } from '../decoder.ts';
import { LANE_TYPES, VECTORS, VECTORS_USED } from './layout.ts';
import { type Bytes, bytesAt, type Coder, linear, offsetOf } from './operands.ts';
import type { Writer } from './writer.ts';

/** Makes the result from the destination and the source. `constant` is the last operand. */
type Kernel = (left: Vector, right: Vector, constant: number, isStore: boolean) => Vector;

const HALF = SLOT_BYTES / 2;

const copying: Kernel = (_, right) => right;

const extending =
  (bytes: number): Kernel =>
  (_, right) =>
    i8x16.shuffle(right, v128.zero, (i) => (i < bytes ? i : SLOT_BYTES + i));

const movingLow: Kernel = (left, right) => i8x16.shuffle(right, left, (i) => (i < HALF ? i : SLOT_BYTES + i));

const movingHigh: Kernel = (left, right, _, isStore) =>
  i8x16.shuffle(left, right, (i) => (isStore ? SLOT_BYTES + (i ^ HALF) : i < HALF ? i : HALF + i));

const interleaving =
  (bytes: number, from: number): Kernel =>
  (left, right) =>
    i8x16.shuffle(left, right, (i) => from + ((i >> 1) & -bytes) + (i % bytes) + (i & bytes ? SLOT_BYTES : 0));

/** `direction` is 1 for left, and -1 for right. */
const shiftingBytes =
  (direction: number): Kernel =>
  (left, _, count) =>
    i8x16.shuffle(left, v128.zero, (i) => Math.min((i - direction * count) >>> 0, SLOT_BYTES));

// biome-ignore format: a line for each family
const KERNELS: Readonly<Record<string, Kernel | undefined>> = {
  movdqa: copying, movdqu: copying, movntdq: copying, movaps: copying, movups: copying, movapd: copying, movupd: copying,
  movd: extending(4), movq: extending(8), movlps: movingLow, movlpd: movingLow, movhps: movingHigh, movhpd: movingHigh,
  pmovmskb: (_, right) => i32x4.splat(i8x16.bitmask(right)),
  pand: v128.and, pandn: (left, right) => v128.andnot(right, left), por: v128.or, pxor: v128.xor, xorps: v128.xor,
  paddb: i8x16.add, paddw: i16x8.add, paddd: i32x4.add, paddq: i64x2.add,
  psubb: i8x16.sub, psubw: i16x8.sub, psubd: i32x4.sub, psubq: i64x2.sub,
  pcmpeqb: i8x16.eq, pcmpeqw: i16x8.eq, pcmpeqd: i32x4.eq, pcmpgtb: i8x16.gt_s, pcmpgtw: i16x8.gt_s, pcmpgtd: i32x4.gt_s,
  pminub: i8x16.min_u, pmaxub: i8x16.max_u, pslldq: shiftingBytes(1), psrldq: shiftingBytes(-1),
  punpcklbw: interleaving(1, 0), punpcklwd: interleaving(2, 0), punpckldq: interleaving(4, 0), punpcklqdq: interleaving(8, 0),
  punpckhbw: interleaving(1, HALF), punpckhwd: interleaving(2, HALF), punpckhdq: interleaving(4, HALF), punpckhqdq: interleaving(8, HALF),
  pshufd: (_, right, order) => i8x16.shuffle(right, v128.zero, (i) => 4 * ((order >> ((i >> 2) << 1)) & 3) + (i & 3)),
};

/** There is no cache, so these have nothing to do. */
const isHint = ({ form }: Decoded): boolean => /^prefetch[nt]|fence$/.test(form.mnemonic);

export function hasVectorCode(decoded: Decoded): boolean {
  const { form, operands } = decoded;
  const usesMmx = operands.some((operand) => operand.kind === 'unit' && operand.bank !== 'xmm');
  return isHint(decoded) || (KERNELS[form.mnemonic] !== undefined && !usesMmx);
}

function bytesOf(w: Writer, decoded: Decoded, operand: Operand, writes: boolean): Pick<Bytes, 'place' | 'offset'> {
  if (operand.kind === 'unit') return { place: 0, offset: VECTORS + SLOT_BYTES * operand.number };
  const place = Place.of(operand, decoded.addressSize);
  if (needsAlignment(decoded, place)) w.leaveIf(i32.and(linear(w, place.segment, offsetOf(w, place)), SLOT_BYTES - 1));
  return bytesAt(w, place, place.size, writes);
}

function fetch(w: Writer, decoded: Decoded, operand: Operand): Vector {
  if (operand.kind === 'register') return i32x4.splat(w.get(operand.number));
  if (operand.kind === 'immediate') return v128.zero;
  const { place, offset } = bytesOf(w, decoded, operand, false);
  const load = operand.size === SLOT_BYTES ? v128.load : operand.size === HALF ? v128.load64_zero : v128.load32_zero;
  return load(place, offset);
}

function store(w: Writer, decoded: Decoded, operand: Operand, value: Vector): void {
  if (operand.kind === 'register') {
    w.set(operand.number, i32x4.extract_lane(value, 0));
    return;
  }
  const { place, offset } = bytesOf(w, decoded, operand, true);
  if (operand.size === SLOT_BYTES) w.emit(v128.store(place, value, offset));
  else if (operand.size === HALF) w.emit(i64.store(place, i64x2.extract_lane(value, 0), offset));
  else w.emit(i32.store(place, i32x4.extract_lane(value, 0), offset));
}

export const vectorCode: Coder = (w, { decoded }) => {
  const kernel = decoded && KERNELS[decoded.form.mnemonic];
  if (!decoded || !kernel) return;
  const [destination, source, last = source] = decoded.operands;
  const isStore = destination.kind !== 'unit';
  const left = isStore ? v128.zero : fetch(w, decoded, destination);
  const constant = last.kind === 'immediate' ? last.value : 0;
  store(w, decoded, destination, kernel(left, fetch(w, decoded, source), constant, isStore));
  const type = laneTypeAfter(decoded);
  if (destination.kind === 'unit' && type !== undefined) w.emit(i32.store8(LANE_TYPES + destination.number, type));
  w.emit(i32.store(VECTORS_USED, 1));
};
