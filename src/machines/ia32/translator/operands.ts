// Operands in translated code. An access to memory tests the page's shortcut, and leaves if there is none. Accesses at
// constant distances from one another, as to a stack frame or the fields of a record, share one test.
import { type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import type { Op } from '../cpu/ops/op.ts';
import { EBP, ESP, NO_REGISTER, SS } from '../cpu/state/numbers.ts';
import { PAGE_SIZE } from '../cpu/state/pages.ts';
import { Place } from '../cpu/state/place.ts';
import type { Operation } from '../instructions.ts';
import { BIAS, MISSED, Segment, SHORTCUT_BITS, Shortcut, segmentPlace, shortcutsFor } from './layout.ts';
import { joined, masked, plus, shiftedLeft, signed, unsigned, type Value } from './values.ts';
import type { Window, Writer } from './writer.ts';

/** What it reads is good until the next change. Once it has been got, using it cannot fail. */
export interface Operand {
  /** With its sign extended. */
  get(): Value;
  getUnsigned(): Value;
  set(value: Value): void;
}

/** Bytes of memory that have passed their test. `distance` counts from the first. */
export interface Bytes {
  /** Their place in memory is the sum of these two. */
  readonly place: Value;
  readonly offset: number;
  at(distance: number, size: number): Operand;
}

const MOST_WINDOWS = 5;
/** A window stays within two pages, since a shortcut reaches no further. */
const WIDEST = PAGE_SIZE / 2;
/** Far from what is written may lie constants, in a page that cannot be written. */
const WIDEST_WRITTEN = 128;
/** In another block than its own a window may be widened for an access that never comes, so only on the stack. */
const WIDEST_GUESS = 512;

export const isFlat = (w: Writer, segment: number): boolean => ((w.unit.context.flat >> segment) & 1) === 1;

export function offsetOf(w: Writer, { base, index, scale, value, offsetMask }: Place): Value {
  return masked(plus(plus(w.get(base), shiftedLeft(w.get(index), scale)), value), offsetMask);
}

export function linear(w: Writer, segment: number, offset: Value): Value {
  return isFlat(w, segment) ? offset : i32.add(i32.load(segmentPlace(segment) + Segment.base), offset);
}

/** The place of a page's shortcut, less that of the table. */
export const shortcutOf = (address: Value): Value =>
  typeof address === 'number' ? (address >>> 12) << SHORTCUT_BITS : i32.shl(i32.shr_u(address, 12), SHORTCUT_BITS);

export const shortcutField = (w: Writer, shortcut: Value, field: number): Value =>
  i32.load(shortcut, shortcutsFor(w.unit.context.user) + field);

/** The code that leaves unless the bytes lie in a page with marks, and are not marked themselves. */
function sparingMarked(w: Writer, address: Value, shortcut: Value, size: number, miss: Statement): Statement {
  const marks = w.unit.variable('i32', 'marks');
  const within = masked(address, PAGE_SIZE - 1);
  const width = size % 4 === 0 ? 4 : size % 2 === 0 ? 2 : 1;
  const load = width === 4 ? i32.load : width === 2 ? i32.load16_u : i32.load8_u;
  const marked = Array.from({ length: size / width }, (_, i) => load(i32.add(marks, within), i * width));
  const isClosed = i32.eqz(marks.tee(shortcutField(w, shortcut, Shortcut.marks)));
  // What is not in the page is read from beyond its marks, to no effect.
  return when(i32.const(joined(isClosed, i32.gt_u(within, PAGE_SIZE - size), ...marked)), miss);
}

function openWindow(w: Writer, first: Value, size: number, writes: boolean, family?: Window['family']): Window {
  const { unit, block } = w;
  if (w.windows.length === MOST_WINDOWS) w.windows.shift();
  let number = 0;
  const placeFor = (): Window['place'] => unit.variable('i32', `window ${number}`);
  while (w.windows.some(({ place }) => place === placeFor())) number++;
  const window = { family, place: placeFor(), block, from: 0, to: size, writes };
  w.windows.push(window);

  const address = w.hold('address', first);
  const shortcut = unit.variable('i32', 'shortcut');
  const miss = w.leaving(w.eip, MISSED);
  const otherwise = writes && !family ? sparingMarked(w, address, shortcut, size, miss) : miss;
  w.emit(
    unit.later(() => {
      const field = window.writes ? Shortcut.writeEnd : Shortcut.readEnd;
      const end = shortcutField(w, shortcut.tee(shortcutOf(plus(address, window.from))), field);
      return when(i32.ge_u(plus(address, window.to - 1), end), otherwise);
    }),
    window.place.set(i32.add(address, shortcutField(w, shortcut, Shortcut.shift))),
  );
  return window;
}

/** Whether the window now covers these bytes. */
function widen(w: Writer, window: Window, distance: number, size: number, writes: boolean, onStack: boolean): boolean {
  const [from, to] = [Math.min(window.from, distance), Math.max(window.to, distance + size)];
  if (from === window.from && to === window.to && (window.writes || !writes)) return true;
  const inBlock = onStack || !(writes || window.writes) ? WIDEST : WIDEST_WRITTEN;
  if (to - from > (window.block === w.block ? inBlock : onStack ? WIDEST_GUESS : 0)) return false;
  window.from = from;
  window.to = to;
  window.writes ||= writes;
  return true;
}

function inWindow(w: Writer, { place }: Window, start: number): Bytes {
  return {
    place,
    offset: BIAS + start,
    at(distance, size) {
      const offset = BIAS + start + distance;
      const store = size === 4 ? i32.store : size === 2 ? i32.store16 : i32.store8;
      return {
        get: () => (size === 4 ? i32.load : size === 2 ? i32.load16_s : i32.load8_s)(place, offset),
        getUnsigned: () => (size === 4 ? i32.load : size === 2 ? i32.load16_u : i32.load8_u)(place, offset),
        set: (value) => w.emit(store(place, value, offset)),
      };
    },
  };
}

/** `size` bytes at an offset that is worked out as the code runs. They must not wrap around within `offsetMask`. */
export function bytesAtOffset(
  w: Writer,
  { segment, offsetMask }: Place,
  at: Value,
  size: number,
  writes: boolean,
): Bytes {
  const offset = w.hold('offset', at);
  if (!isFlat(w, segment)) {
    const end = i64.load(segmentPlace(segment) + (writes ? Segment.writeEnd : Segment.readEnd));
    w.leaveIf(i64.gt_u(i64.add(i64.extend_i32_u(offset), size), end));
  }
  if (offsetMask !== -1 && size > 4) w.leaveIf(i32.gt_u(offset, offsetMask + 1 - size));
  return inWindow(w, openWindow(w, linear(w, segment, offset), size, writes), 0);
}

export function bytesAt(w: Writer, place: Place, size: number, writes: boolean): Bytes {
  if (w.unit.isCareful || place.offsetMask !== -1 || !isFlat(w, place.segment))
    return bytesAtOffset(w, place, offsetOf(w, place), size, writes);
  const [base, index] = [w.origins[place.base], w.origins[place.index]];
  const { scale } = place;
  const at = (place.value + base.offset + (index.offset << scale)) | 0;
  const onStack = place.index === NO_REGISTER && base.root === w.origins[ESP].root;
  for (const [i, window] of w.windows.entries()) {
    const { family } = window;
    if (family?.base !== base.root || family.index !== index.root || family.scale !== scale) continue;
    const distance = (at - family.at) | 0;
    if (!widen(w, window, distance, size, writes, onStack || isFrame(w, place))) continue;
    w.windows.push(...w.windows.splice(i, 1));
    return inWindow(w, window, distance);
  }
  const family = { base: base.root, index: index.root, scale, at };
  return inWindow(w, openWindow(w, offsetOf(w, place), size, writes, family), 0);
}

const isFrame = (w: Writer, { base, index }: Place): boolean =>
  base === EBP && index === NO_REGISTER && w.unit.hasFramePointer;

/** The place of the stack, `distance` bytes above where a register points. */
export function stackPlace(w: Writer, distance: number, register: number = ESP): Place {
  const place = Place.memory(SS, register, 4, w.unit.context.stackMask === -1 ? 4 : 2);
  place.value = distance;
  return place;
}

export function stackItem(w: Writer, distance: number, size: number, writes: boolean): Operand {
  return bytesAt(w, stackPlace(w, distance), size, writes).at(0, size);
}

export function moveStack(w: Writer, distance: number): void {
  w.advance(ESP, w.unit.context.stackMask, distance);
}

export function operandOf(w: Writer, place: Place, writes = false): Operand {
  const { base, below, size } = place;
  if (place.inMemory) return bytesAt(w, place, size, writes).at(0, size);
  const bits = (): Value => (base === NO_REGISTER ? place.value : below ? i32.shr_u(w.get(base), below) : w.get(base));
  return {
    get: () => signed(bits(), size),
    getUnsigned: () => unsigned(bits(), size),
    set: (value) => w.setBits(base, place.mask, shiftedLeft(value, below)),
  };
}

export const read = (w: Writer, place: Place): Value => operandOf(w, place).get();

export const register = (w: Writer, number: number, size: number): Operand =>
  operandOf(w, Place.register(number, size));

/** Whether it is all of a general register. */
export const isWhole = ({ inMemory, base, size }: Place): boolean => !inMemory && base !== NO_REGISTER && size === 4;

export const isConstant = ({ inMemory, base }: Place): boolean => !inMemory && base === NO_REGISTER;

/** Writes the code of an instruction, which is counted afterwards. */
export type Coder = (w: Writer, op: Op) => void;
export type Coders = Partial<Record<Operation, Coder>>;
