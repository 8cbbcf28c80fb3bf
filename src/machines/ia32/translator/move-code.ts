// The code for instructions that move data, use the stack or set flags. cpu/integer says what they do.
import { i32 } from '../../../wasm/operators.ts';
import type { Op } from '../cpu/ops/op.ts';
import { DF } from '../cpu/state/flags.ts';
import { EAX, EBP, EDX, ESP, NO_REGISTER } from '../cpu/state/numbers.ts';
import { maskOf } from '../cpu/state/place.ts';
import { setCarry, setWords } from './bit-code.ts';
import { CONTROL, Segment, segmentPlace } from './layout.ts';
import {
  bytesAt,
  bytesAtOffset,
  type Coders,
  isWhole,
  moveStack,
  offsetOf,
  operandOf,
  read,
  register,
  stackItem,
  stackPlace,
} from './operands.ts';
import { holds, lowFlags, wordsFor } from './status.ts';
import { masked, plus, type Value } from './values.ts';
import type { Writer } from './writer.ts';

const AH = 4;
const GENERAL_REGISTER_COUNT = 8;

/** The source, which may be a segment register. */
function sourceOf(w: Writer, { decoded, source }: Op): Value {
  const isSegment = decoded?.operands.at(-1)?.kind === 'segment';
  return isSegment ? i32.load(segmentPlace(source.segment) + Segment.selector) : read(w, source);
}

function push(w: Writer, value: Value, size: number): void {
  stackItem(w, -size, size, true).set(value);
  moveStack(w, -size);
}

export const MOVES: Coders = {
  mov(w, op) {
    const { destination, source } = op;
    if (isWhole(destination) && isWhole(source)) w.derive(destination.base, source.base, 0);
    else operandOf(w, destination, true).set(sourceOf(w, op));
  },
  movsx: (w, { destination, source }) => operandOf(w, destination).set(read(w, source)),
  movzx: (w, { destination, source }) => operandOf(w, destination).set(operandOf(w, source).getUnsigned()),
  nop: () => {},
  xchg(w, { destination, source }) {
    const [first, second] = [operandOf(w, destination), operandOf(w, source, true)];
    const value = w.hold('value', second.get());
    second.set(first.get());
    first.set(value);
  },
  lea(w, { destination, source }) {
    const isSum = isWhole(destination) && source.index === NO_REGISTER && source.offsetMask === -1;
    if (isSum) w.derive(destination.base, source.base, source.value);
    else operandOf(w, destination).set(offsetOf(w, source));
  },
  xlat(w, { source }) {
    const al = register(w, EAX, 1);
    const offset = masked(plus(offsetOf(w, source), al.getUnsigned()), source.offsetMask);
    al.set(bytesAtOffset(w, source, offset, 1, false).at(0, 1).get());
  },
  cbw: (w, { size }) => register(w, EAX, size).set(register(w, EAX, size / 2).get()),
  cwd: (w, { size }) => register(w, EDX, size).set(i32.shr_s(register(w, EAX, size).get(), 31)),
  bswap(w, { destination: { base } }) {
    const value = w.get(base);
    w.set(base, i32.or(i32.rotr(masked(value, 0x00ff00ff), 8), masked(i32.rotl(value, 8), 0x00ff00ff)));
  },
  setcc: (w, { destination, condition }) => operandOf(w, destination, true).set(holds(w.status, condition)),
  cmovcc(w, { destination, source, condition }) {
    const target = operandOf(w, destination);
    target.set(i32.select(holds(w.status, condition), read(w, source), target.get()));
  },

  clc: (w) => setCarry(w, 0),
  stc: (w) => setCarry(w, 1),
  cmc: (w) => setCarry(w, i32.eqz(w.status.cf())),
  cld: (w) => w.emit(i32.store(CONTROL, i32.and(i32.load(CONTROL), ~DF))),
  std: (w) => w.emit(i32.store(CONTROL, i32.or(i32.load(CONTROL), DF))),
  sahf: (w) => setWords(w, wordsFor(register(w, AH, 1).get(), w.status.of()), false),
  lahf: (w) => register(w, AH, 1).set(lowFlags(w.status)),
  salc: (w) => register(w, EAX, 1).set(i32.sub(0, w.status.cf())),

  push: (w, op) => push(w, sourceOf(w, op), op.size),
  pop(w, { destination, size }) {
    const item = stackItem(w, 0, size, false);
    const target = operandOf(w, destination, true);
    moveStack(w, size);
    target.set(item.get());
  },
  pusha(w, { size }) {
    const all = GENERAL_REGISTER_COUNT * size;
    const bytes = bytesAt(w, stackPlace(w, -all), all, true);
    for (let i = 0; i < GENERAL_REGISTER_COUNT; i++) bytes.at(all - (i + 1) * size, size).set(w.get(i));
    moveStack(w, -all);
  },
  popa(w, { size }) {
    const all = GENERAL_REGISTER_COUNT * size;
    const bytes = bytesAt(w, stackPlace(w, 0), all, false);
    for (let i = 0; i < GENERAL_REGISTER_COUNT; i++)
      if (i !== ESP) w.setBits(i, maskOf(size), bytes.at(all - (i + 1) * size, size).get());
    moveStack(w, all);
  },
  /** Only at nesting level 0. */
  enter(w, { source, size }) {
    const locals = source.value & 0xffff;
    stackItem(w, -size - locals, 1, true);
    push(w, w.get(EBP), size);
    if (size === 4) w.derive(EBP, ESP, 0);
    else w.setBits(EBP, 0xffff, w.get(ESP));
    moveStack(w, -locals);
  },
  leave(w, { size }) {
    const { stackMask } = w.unit.context;
    const saved = bytesAt(w, stackPlace(w, 0, EBP), size, false).at(0, size);
    if (stackMask === -1) w.derive(ESP, EBP, size);
    else w.setBits(ESP, stackMask, plus(w.get(EBP), size));
    w.setBits(EBP, maskOf(size), saved.get());
  },
};
