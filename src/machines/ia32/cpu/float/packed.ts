// The frame of an MMX, 3DNow! or SSE instruction. It fetches the source, lets a kernel work out the result, and stores
// that. So a kernel sees only slots of the registers' buffer, wherever its operands are.
import type { Decoded, Operand } from '../../decoder.ts';
import type { Handler, Op } from '../ops/op.ts';
import {
  FIRST_MM,
  FIRST_XMM,
  type FloatRegisters,
  HEAD,
  LANE_TYPES,
  type LaneType,
  OPERAND,
  RESULT,
  SLOT_BYTES,
  USES,
} from '../state/float-registers.ts';
import { READ, WRITE } from '../state/memory.ts';
import { Place } from '../state/place.ts';
import type { State } from '../state/state.ts';
import { checkAvailable, loadSlot, memoryOperand, reach, reportPending, storeSlot } from './access.ts';

/**
 * Changes the slot RESULT, which starts as a copy of the destination if that is an MM or XMM register. `left` is that
 * register's slot and `right` the source's. They are `size` bytes wide. `constant` is the third operand.
 */
export type Kernel = (floats: FloatRegisters, left: number, right: number, size: number, constant: number) => void;

type Lanes = 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32' | 'f32';

/** The shift that turns a byte offset into the number of a lane. */
export const LANE_SHIFTS: Readonly<Record<Lanes, number>> = { i8: 0, u8: 0, i16: 1, u16: 1, i32: 2, u32: 2, f32: 2 };

/** A kernel that combines each lane with its like. A result that is too wide loses its high bits. */
export function lanewise(type: Lanes, combine: (left: number, right: number) => number): Kernel {
  const shift = LANE_SHIFTS[type];
  return (floats, left, right, size) => {
    const lanes = floats[type];
    for (let i = 0; i < size; i += 1 << shift)
      lanes[(RESULT + i) >> shift] = combine(lanes[(left + i) >> shift], lanes[(right + i) >> shift]);
  };
}

export const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
/** The lane that a comparison gives. */
export const mask = (holds: boolean): number => (holds ? -1 : 0);
export const average = (left: number, right: number): number => (left + right + 1) >> 1;

/** The logical operations, by the stem that their mnemonics share. */
export function logic(): Record<'and' | 'andn' | 'or' | 'xor', Kernel> {
  return {
    and: lanewise('i32', (left, right) => left & right),
    andn: lanewise('i32', (left, right) => ~left & right),
    or: lanewise('i32', (left, right) => left | right),
    xor: lanewise('i32', (left, right) => left ^ right),
  };
}

/** Copies `bytes` bytes from an offset of the source to an offset of the result. */
export const inserting =
  (bytes: number, to = 0, from = 0): Kernel =>
  (floats, _, right) =>
    floats.copy(RESULT + to, right + from, bytes);

/** Copies the first bytes of the source, and clears the rest. */
export const extending =
  (bytes: number): Kernel =>
  (floats, _, right) => {
    floats.clear(RESULT);
    floats.copy(RESULT, right, bytes);
  };

/** Takes lanes of `bytes` bytes from the two operands in turn, starting at the low or the high half of each. */
export const interleaving =
  (bytes: number, half: 0 | 1): Kernel =>
  ({ u8 }, left, right, size) => {
    for (let i = 0; i < size / 2; i++) {
      const to = RESULT + 2 * i - (i % bytes);
      u8[to] = u8[left + (half * size) / 2 + i];
      u8[to + bytes] = u8[right + (half * size) / 2 + i];
    }
  };

/** Gathers the top bit of each lane of `bytes` bytes. */
export const gatheringSigns =
  (bytes: number): Kernel =>
  ({ u8, i32 }, _, right, size) => {
    i32[RESULT >> 2] = 0;
    for (let i = 0; i < size / bytes; i++) i32[RESULT >> 2] |= (u8[right + (i + 1) * bytes - 1] >> 7) << i;
  };

export function slotOf(operand: Operand): number | undefined {
  return operand.kind === 'unit'
    ? (operand.bank === 'mm' ? FIRST_MM : FIRST_XMM) + operand.number * SLOT_BYTES
    : undefined;
}

/** Which of `USES` the operands make. */
export function usesOf({ operands }: Decoded): number {
  return operands.reduce(
    (uses, operand) => uses | (operand.kind === 'unit' ? USES[operand.bank === 'mm' ? 'mm' : 'xmm'] : 0),
    0,
  );
}

/** Comes first in every instruction with MM or XMM registers. */
export function begin(cpu: State, uses: number): void {
  checkAvailable(cpu, uses);
  if (uses & USES.mm) reportPending(cpu);
}

/** An instruction with an MM register takes over the x87's stack, until `emms` empties it. */
export function finish({ floats }: State, uses: number): void {
  floats.use(uses);
  if ((uses & USES.mm) === 0) return;
  floats.top = 0;
  floats.filled = 0xff;
}

/** `emms` and `femms`. */
export const leaveMmx: Handler = (cpu, op) => {
  begin(cpu, USES.mm);
  finish(cpu, USES.mm);
  cpu.floats.filled = 0;
  return op.next;
};

export const doNothing: Handler = (_, op) => op.next;

/** A function that gives the slot of the source, having copied it to OPERAND if it is not in a slot. */
export function fetcher(op: Op, decoded: Decoded, bytes?: number): (cpu: State) => number {
  const source = decoded.operands[1];
  const slot = slotOf(source);
  if (slot !== undefined) return () => slot;
  const place = (source.kind === 'memory' && memoryOperand(op, decoded, false, bytes)) || Place.of(source, 4);
  const aligned = needsAlignment(decoded, place);
  const unsigned = source.kind === 'immediate' ? 0xff : -1;
  return (cpu) => {
    cpu.floats.clear(OPERAND);
    if (place.inMemory) loadSlot(cpu, OPERAND, reach(cpu, place, READ, aligned), place.size);
    else cpu.floats.i32[OPERAND >> 2] = cpu.readDirect(place) & unsigned;
    return OPERAND;
  };
}

export function needsAlignment({ form }: Decoded, { size }: Place): boolean {
  return size === SLOT_BYTES && !/^mov(up|dqu)/.test(form.mnemonic);
}

/** What the lanes of a result are, by the mnemonic. The first match counts, and one without a type changes nothing. */
// biome-ignore format: a line for each family
const RESULT_TYPES: readonly (readonly [RegExp, LaneType?])[] = [
  [/^(movq|movdq|p(and|x?or)|ps[lr]ldq|pswapd)/], [/2(pi|dq|i[dw])$|^pfcmp|^cmp.s$/, 'dword'], [/^cmp.d$/, 'qword'],
  [/^pf|^pi2f|[ps]s$/, 'float'], [/^[^p].*[ps]d$/, 'double'],
  [/^punpck.b|^pavgusb|b$/, 'byte'], [/^punpck.w|wa?$/, 'word'], [/^punpck.d|d$/, 'dword'], [/q$/, 'qword'],
];

/** The place in `LANE_TYPES` that the instruction gives its destination, if it gives any. */
export function laneTypeAfter({ form }: Decoded): number | undefined {
  const [, type] = RESULT_TYPES.find(([pattern]) => pattern.test(form.mnemonic)) ?? [];
  return type && LANE_TYPES.indexOf(type);
}

/** A function that copies RESULT to the destination. */
function storer(op: Op, decoded: Decoded): (cpu: State) => void {
  const [destination] = decoded.operands;
  const slot = slotOf(destination);
  if (slot !== undefined) {
    const typeNumber = laneTypeAfter(decoded);
    return ({ floats }) => {
      if (typeNumber !== undefined) floats.setLaneType(slot, typeNumber);
      floats.copy(slot, RESULT, destination.size);
      if (slot < FIRST_XMM) floats.u16[(slot + HEAD) >> 1] = 0xffff;
    };
  }
  const place = Place.of(destination, decoded.addressSize);
  const aligned = needsAlignment(decoded, place);
  op.destination = place;
  if (!place.inMemory) return (cpu) => cpu.writeDirect(place, cpu.floats.i32[RESULT >> 2]);
  return (cpu) => storeSlot(cpu, RESULT, reach(cpu, place, WRITE, aligned), place.size);
}

/** The handler of an instruction with a destination and a source. Of a source in memory it may read only `bytes`. */
export function packedHandler(op: Op, decoded: Decoded, kernel: Kernel, bytes?: number): Handler {
  const [destination, source, third] = decoded.operands;
  const [fetch, store] = [fetcher(op, decoded, bytes), storer(op, decoded)];
  const left = slotOf(destination) ?? RESULT;
  const { size } = destination.kind === 'unit' ? destination : source;
  const constant = third?.kind === 'immediate' ? third.value : 0;
  const uses = usesOf(decoded);
  return (cpu) => {
    if (uses !== 0) begin(cpu, uses);
    const right = fetch(cpu);
    cpu.floats.copy(RESULT, left, size);
    kernel(cpu.floats, left, right, size, constant);
    store(cpu);
    finish(cpu, uses);
    return op.next;
  };
}
