// The code for jumps, calls and returns. A call of the program is a call in WebAssembly, which is told the address that
// its `ret` should find. Whatever else a `ret` finds, and any other target outside the region, is reached by its link.
import {
  br,
  brIf,
  brTable,
  close,
  type Expr,
  either,
  Label,
  open,
  ret,
  type Statement,
  when,
} from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { placeWritten } from '../cpu/effects.ts';
import type { Op } from '../cpu/ops/op.ts';
import { ECX, ESP, SS } from '../cpu/state/numbers.ts';
import { maskOf } from '../cpu/state/place.ts';
import { writePlain } from './coders.ts';
import { FRAME_BYTES, INNERMOST, Link, ONE_CLOCK, ONE_DEEPER, ONWARD, SPENT, STOPPED } from './layout.ts';
import { linear, moveStack, offsetOf, operandOf, stackItem, stackPlace } from './operands.ts';
import { isDirect } from './region.ts';
import { NO_RETURN, OUTERMOST } from './runtime.ts';
import { holds } from './status.ts';
import { joined, masked, plus, type Value } from './values.ts';
import type { Writer } from './writer.ts';

/** The region, as its jumps see it. */
export interface Paths {
  has(op: Op): boolean;
  /** Ends a path by going on at an instruction, which need not be in the region. */
  go(path: Writer, to: Op): void;
}

const [ZERO, NOT_ZERO] = [4, 5];
/** A computed jump with no more cases than this tries them in turn. */
const FEW_CASES = 3;
const LARGEST_TABLE = 512;

/** Ends a path by going on at a link. */
export function followLink(w: Writer, link: Value): void {
  const { surroundings, back, tally } = w.unit;
  w.settleState();
  w.settleCounts(ONE_DEEPER);
  w.emit(ret(i64.sub(surroundings.follow.call(link, back, tally), ONE_DEEPER)));
}

/**
 * The link of a jump's target. Without code there the jump is left to the interpreter, since it may fault. So it is
 * if it `isUnusual`.
 */
function reach(w: Writer, eip: Value, isUnusual: Value = 0): Value {
  const { surroundings, context } = w.unit;
  const found = typeof eip === 'number' ? surroundings.linkFor(eip) : surroundings.find.call(eip, context.number);
  const link = w.hold('link', found);
  w.leaveIf(i32.const(joined(i32.eqz(i32.load16_u(link, Link.code)), isUnusual)));
  return link;
}

/** Counts a jump that is taken, which pays for the components of its target. */
function land(w: Writer, op: Op, components: Value): void {
  w.retire(op.clocks + op.jumpClocks, 1);
  w.pay(components);
}

const componentsAt = (link: Value): Value => i32.load(link, Link.components);

/** `change` is what the instruction does besides. */
export function jump(w: Writer, op: Op, paths: Paths, change: (path: Writer) => void = () => {}): void {
  const { target } = op;
  if (!paths.has(target) && target.components === 0 && target.dormant === 0) {
    w.emit(w.leaving());
    return;
  }
  if (!paths.has(target)) w.settleState();
  const components = paths.has(target) ? target.components : componentsAt(reach(w, target.eip));
  change(w);
  land(w, op, components);
  paths.go(w, target);
}

export function branch(w: Writer, op: Op, paths: Paths): void {
  const operation = op.decoded?.form.operation;
  const counts = operation !== 'jcc' && operation !== 'jcxz';
  const change = (path: Writer): void => (counts ? path.advance(ECX, op.offsetMask, -1) : undefined);
  const left = (): Value => masked(plus(w.get(ECX), counts ? -1 : 0), op.offsetMask);
  const condition =
    operation === 'jcc'
      ? holds(w.status, op.condition)
      : operation === 'jcxz'
        ? i32.eqz(left())
        : operation === 'loop'
          ? i32.const(left())
          : i32.select(holds(w.status, operation === 'loope' ? ZERO : NOT_ZERO), left(), 0);
  w.branch(condition, (path) => jump(path, op, paths, change));
  change(w);
  w.retire(op.clocks);
  paths.go(w, op.next);
}

/** The cases by the low bits of their addresses, in the smallest table that keeps them apart, within reason. */
function bucketsOf(cases: readonly Op[]): Op[][] {
  for (let size = cases.length > FEW_CASES ? 4 : 1; ; size *= 2) {
    const buckets = Array.from({ length: size }, (): Op[] => []);
    for (const target of cases) buckets[target.eip & (size - 1)].push(target);
    if (size === 1 || size === LARGEST_TABLE || buckets.every(({ length }) => length <= 1)) return buckets;
  }
}

export function computedJump(w: Writer, op: Op, cases: readonly Op[], paths: Paths): void {
  const eip = w.hold('target', operandOf(w, op.source).getUnsigned());
  w.settleState();
  const otherwise = new Label();
  const buckets = bucketsOf(cases).map((targets) => ({ targets, label: targets.length > 0 ? new Label() : otherwise }));
  const used = buckets.filter(({ label }) => label !== otherwise);
  const labels = buckets.map(({ label }) => label);
  w.emit(open(otherwise), used.map(({ label }) => open(label)).reverse());
  w.emit(brTable(i32.and(eip, buckets.length - 1), labels, otherwise));
  for (const { targets, label } of used) {
    w.emit(close(label));
    for (const target of targets) {
      w.branch(i32.eq(eip, target.eip), (path) => {
        land(path, op, target.components);
        paths.go(path, target);
      });
    }
    w.emit(br(otherwise));
  }
  w.emit(close(otherwise));
  const link = reach(w, eip);
  land(w, op, componentsAt(link));
  followLink(w, link);
}

const stackAddress = (w: Writer, distance: number): Value => linear(w, SS, offsetOf(w, stackPlace(w, distance)));

/** A call whose return address has room on the stack. */
interface Pending {
  readonly slot: Value;
  /** Whether earlier calls have ended without a return, which is for the interpreter to note. */
  readonly isUnusual: Expr<'i32'>;
  /** Pushes the return address, and gives the code that notes the call as `Calls.enter` does. */
  push(): Statement;
}

function prepareCall(w: Writer, op: Op, eip: Value): Pending {
  const item = stackItem(w, -op.size, op.size, true);
  const slot = w.hold('slot', stackAddress(w, -op.size));
  const frame = w.hold('frame', i32.load(INNERMOST));
  const push = (): Statement => {
    item.set(op.next.eip);
    moveStack(w, -op.size);
    const words = [slot, op.address, plus(op.segment.base, eip), op.next.address];
    const stores = words.map((word, i) => i32.store(frame, word, FRAME_BYTES + 4 * i));
    return [stores, i32.store(INNERMOST, plus(frame, FRAME_BYTES))];
  };
  return { slot, isUnusual: i32.le_u(i32.load(frame), slot), push };
}

const dropReturn = (w: Writer, op: Op): void => moveStack(w, op.size + (op.extra.value & 0xffff));

/** A call to a subroutine that runs straight through to its `ret`. */
export function callInLine(w: Writer, op: Op, leaf: readonly Op[]): void {
  const last = leaf[leaf.length - 1];
  const { slot, isUnusual, push } = prepareCall(w, op, op.target.eip);
  w.leaveIf(isUnusual);
  w.frame = push();
  land(w, op, op.target.components);
  const top = w.origins[ESP];
  let isIntact = true;
  for (const inner of leaf.slice(0, -1)) {
    writePlain(w, inner);
    isIntact &&= w.origins[ESP] === top && !placeWritten(inner);
  }
  w.begin(last);
  const found = stackItem(w, 0, last.size, false).getUnsigned();
  if (!isIntact) w.leaveIf(i32.or(i32.xor(found, op.next.eip), i32.xor(stackAddress(w, 0), slot)));
  w.frame = [];
  dropReturn(w, last);
  land(w, last, op.next.components);
}

export function call(w: Writer, op: Op, paths: Paths): void {
  const { surroundings, counters, tally, out } = w.unit;
  const { next } = op;
  if (isDirect(op) && op.target === next) {
    // This is only a way to read EIP.
    const item = stackItem(w, -op.size, op.size, true);
    jump(w, op, paths, () => {
      item.set(next.eip);
      moveStack(w, -op.size);
    });
    return;
  }
  const eip = w.hold('target', isDirect(op) ? op.target.eip : operandOf(w, op.source).getUnsigned());
  w.settleState();
  const known = isDirect(op) ? surroundings.known.get(op.target.eip) : undefined;
  const { isUnusual, push } = prepareCall(w, op, eip);
  const isRecursive = known?.callee === w.unit.main;
  if (isRecursive) w.leaveIf(isUnusual);
  const link = isRecursive
    ? undefined
    : reach(w, eip, isDirect(op) ? isUnusual : i32.or(isUnusual, i32.eq(eip, next.eip)));
  w.emit(push());
  land(w, op, link === undefined ? op.target.components : componentsAt(link));
  w.settleState();
  w.settleCounts(ONE_DEEPER);

  const back = paths.has(next) && (next.eip & maskOf(op.size)) === next.eip ? next.eip >>> 0 : NO_RETURN;
  const slowly = surroundings.follow.call(link ?? 0, back, tally);
  const directly = known?.callee.call(0, back, tally) ?? slowly;
  const isCurrent = known && link !== undefined && i32.eq(i32.load16_u(link, Link.code), known.code);
  w.emit(tally.set(isCurrent ? either(isCurrent, directly, slowly) : directly));
  if (back === NO_RETURN) {
    w.emit(br(out));
    return;
  }
  w.forget();
  // With a profile, the `ret` itself has paid for the components of its target.
  w.owe((counters.isOn ? 0 : next.components * ONE_CLOCK) - ONE_DEEPER);
  const state = i32.wrap_i64(tally);
  w.emit(when(i32.and(state, STOPPED | SPENT), [brIf(i32.and(state, STOPPED), out), w.leaving(next.eip)]));
  w.untested = 0;
  paths.go(w, next);
}

export function returnFrom(w: Writer, op: Op): void {
  const { back, tally, counters } = w.unit;
  w.settleState();
  const eip = w.hold('target', stackItem(w, 0, op.size, false).getUnsigned());
  const slot = w.hold('slot', stackAddress(w, 0));
  const frame = w.hold('frame', i32.load(INNERMOST));
  const innermost = w.hold('value', i32.load(frame));
  const isExpected = i64.eq(i64.extend_i32_u(eip), back);
  const finish = (path: Writer, used: Value, components: Value): void => {
    path.emit(i32.store(INNERMOST, i32.sub(frame, used)));
    dropReturn(path, op);
    land(path, op, components);
    path.settleState();
    path.settleCounts();
  };
  if (!counters.isOn) {
    w.branch(i32.and(isExpected, i32.eq(innermost, slot)), (path) => {
      finish(path, FRAME_BYTES, 0);
      path.emit(ret(tally));
    });
  }
  const link = reach(w, eip, i32.lt_u(innermost, slot));
  finish(w, i32.select(i32.eq(innermost, slot), FRAME_BYTES, 0), componentsAt(link));
  if (counters.isOn) w.emit(when(isExpected, ret(tally)));
  w.emit(when(i64.eq(back, OUTERMOST), [i32.store(ONWARD, link), ret(tally)]));
  followLink(w, link);
}
