// Translates loads and stores. An instruction that has only been seen to use the data window costs one comparison;
// any other looks in the caches of cpu/memory.ts, or in system mode in those of the page tables. Whatever is not found
// so is left to the interpreter.
import { type Expr, type Local, type Operand, type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import {
  CACHE_ENTRY_BITS,
  CACHE_SIZE,
  CODE_MARKS,
  CODE_TABLE_SIZE,
  DATA_SEGMENT,
  Habit,
  PAGE_BITS,
  PAGE_SIZE,
  READ_CACHE,
  SCATTER,
  SEGMENT_FOLD,
  WRITE_CACHE,
} from '../cpu/layout.ts';
import { accessSize } from '../cpu/load-store.ts';
import { joinOcta } from '../cpu/octa.ts';
import { rP } from '../cpu/specials.ts';
import type { Span } from '../inspect/probe-filter.ts';
import type { BlockWriter } from './block-writer.ts';
import { setFromShort, toShort } from './float-code.ts';
import { checkOverflow } from './integer-code.ts';
import { CODE_LIMIT, fieldX } from './site.ts';
import { globalPlace, type Unit } from './unit.ts';

const DATA_START = joinOcta(DATA_SEGMENT, 0);
const DATA_END = joinOcta(DATA_SEGMENT + 1, 0);

/** Nothing if there are no spans. */
function overlapsAny(spans: readonly Span[], address: Expr<'i64'>): Expr<'i32'> | undefined {
  const tests = spans.map(({ start, end }) => i64.lt_u(i64.sub(address, start), end - start));
  return tests.length === 0 ? undefined : tests.reduce((a, b) => i32.or(a, b));
}

/** The low tetra of `low`, mixed with the high tetra of the address as the caches of pages have it. */
export function folded(unit: Unit, low: Expr<'i64'>, address: Expr<'i64'>, segmentFold: number): Expr<'i32'> {
  const mixed = i32.wrap_i64(i64.xor(low, i64.shr_u(address, 32 + segmentFold)));
  if (!unit.assumptions.isScattered && !unit.inKernel) return mixed;
  return i32.xor(mixed, i32.shr_u(i32.mul(i32.wrap_i64(i64.shr_u(address, 32)), SCATTER), 3));
}

/** Sets `place` to the place of an address, by a cache of cpu/memory.ts, or does `miss`. */
function lookUp(unit: Unit, table: number, address: Expr<'i64'>, place: Local<'i32'>, miss: Statement): Statement {
  const mixed = folded(unit, address, address, SEGMENT_FOLD);
  const entry = i32.and(i32.shr_u(mixed, PAGE_BITS - CACHE_ENTRY_BITS), CACHE_SIZE - (1 << CACHE_ENTRY_BITS));
  return [
    when(i64.ne(i64.load(place.tee(entry), table), i64.or(address, PAGE_SIZE - 1)), miss),
    place.set(i32.add(i32.wrap_i64(address), i32.load(place, table + 8))),
  ];
}

/** Whether `CODE_MARKS` marks any of so many bytes. */
function isCode(where: Expr<'i32'>, size: number): Expr<'i32'> {
  const mark = i32.and(i32.shr_u(where, 2), CODE_TABLE_SIZE - (size === 8 ? 2 : 1));
  return (size === 8 ? i32.load16_u : i32.load8_u)(mark, CODE_MARKS);
}

/** The place of an address in any page, unless the access is one for the interpreter. */
function findPage(writer: BlockWriter, address: Expr<'i64'>, size: number, stores: boolean): Expr<'i32'> {
  const { unit } = writer;
  const { paging } = unit.assumptions;
  const place = unit.variable('i32', 'place');
  if (!paging) {
    writer.emit(lookUp(unit, stores ? WRITE_CACHE : READ_CACHE, address, place, writer.bail()));
    if (stores)
      writer.emit(when(i64.lt_u(address, CODE_LIMIT), when(isCode(i32.wrap_i64(address), size), writer.bail())));
    return place;
  }
  const found = (stores ? paging.writes : paging.reads).lookUp(unit, address, writer.bail());
  writer.emit(found.test, place.set(found.place));
  if (stores) writer.emit(when(found.isGuarded, when(isCode(place, size), writer.bail())));
  return place;
}

/** Where the instruction's operand is in WebAssembly's memory, as an address and a constant offset. */
function locate(writer: BlockWriter, size: number, stores: boolean): [address: Expr<'i32'>, offset: number] {
  const { unit, y, z } = writer;
  const watched = stores ? unit.assumptions.writes : unit.assumptions.reads;
  const inOctaOrder = (place: Expr<'i32'>): Expr<'i32'> => i32.xor(i32.and(place, -size), 8 - size);
  if ((writer.site.habits & Habit.sparse) === 0) {
    const sum = typeof z === 'number' ? i64.add(y, BigInt(z) - DATA_START) : i64.add(i64.add(y, z), -DATA_START);
    const offset = writer.keep('address', sum);
    writer.bailIf(i64.ge_u(offset, unit.windowSize), 'surprise');
    const near = watched.filter(({ start, end }) => end > DATA_START && start < DATA_END);
    writer.bailIf(
      overlapsAny(
        near.map(({ start, end }) => ({ start: start - DATA_START, end: end - DATA_START })),
        offset,
      ),
    );
    return [inOctaOrder(i32.wrap_i64(offset)), unit.assumptions.window];
  }
  const address = writer.keep('address', i64.add(y, z));
  const place = findPage(writer, address, size, stores);
  writer.bailIf(overlapsAny(watched, address));
  return [inOctaOrder(place), 0];
}

/** `claim` makes $X local, which must come after the address is known to be good and before the load. */
export function writeLoad(writer: BlockWriter, op: number, claim: () => void): void {
  const at = locate(writer, accessSize(op), false);
  claim();
  const kinds = [i64.load8_s, i64.load8_u, i64.load16_s, i64.load16_u, i64.load32_s, i64.load32_u];
  if (op >> 1 === 0x90 >> 1) setFromShort(writer, i32.load(...at));
  else if (op >> 1 === 0x92 >> 1) writer.set(i64.shl(i64.load32_u(...at), 32));
  else writer.set((kinds[(op - 0x80) >> 1] ?? i64.load)(...at));
}

/** CSWAP. `claim` is as for a load. */
export function writeSwap(writer: BlockWriter, claim: () => void): void {
  locate(writer, 8, false);
  const [address, offset] = locate(writer, 8, true);
  const value = writer.integer(fieldX(writer.site.tetra));
  claim();
  const found = writer.keep('result', i64.load(address, offset));
  const isEqual = writer.keep('equal', i64.eq(found, i64.load(globalPlace(rP))));
  writer.emit(when(isEqual, i64.store(address, value, offset), i64.store(globalPlace(rP), found)));
  writer.set(i64.extend_i32_u(isEqual));
}

export function writeStore(writer: BlockWriter, op: number): void {
  const size = accessSize(op);
  const x = fieldX(writer.site.tetra);
  const [address, offset] = locate(writer, size, true);
  if (op >> 1 === 0xb0 >> 1) {
    writer.emit(i32.store(address, toShort(writer), offset));
    return;
  }
  let value: Operand<'i64'> = op >> 1 === 0xb4 >> 1 ? x : writer.integer(x);
  if (op >> 1 === 0xb2 >> 1) value = i64.shr_u(value, 32);
  if (op < 0xac && (op & 2) === 0) {
    const extend = [i64.extend8_s, i64.extend16_s, i64.extend32_s][Math.log2(size)];
    writer.emit(checkOverflow(writer, i64.ne(extend(value), value)));
  }
  writer.emit([i64.store8, i64.store16, i64.store32, i64.store][Math.log2(size)](address, value, offset));
}
