// Translates the register stack: growth, pushes and pops. cpu/registers.ts is their specification.
// The ring spills and reloads in helper functions, which do all that is needed or, to hand over, nothing.
import {
  brIf,
  type Expr,
  Label,
  type Local,
  loop,
  type Operand,
  ret,
  type Statement,
  when,
} from '../../../wasm/code.ts';
import type { WasmFunction } from '../../../wasm/module.ts';
import { i32, i64, memory } from '../../../wasm/operators.ts';
import { PAGE_SIZE, READ_CACHE, WRITE_CACHE } from '../cpu/layout.ts';
import { rS } from '../cpu/specials.ts';
import type { BlockWriter } from './block-writer.ts';
import { OLDEST } from './exchange.ts';
import { lookUp } from './memory-code.ts';
import { CODE_LIMIT, fieldX } from './region.ts';
import { globalPlace, overlapsAny, type Unit } from './unit.ts';

/** The most bytes that one instruction spills or reloads. */
const REACH = 8 * 257;
/** Up to this many skipped registers are cleared one by one. */
const FEW = 4;

const failure = ret(i32.const(0));
const failIf = (condition: Expr<'i32'> | undefined): Statement => (condition ? when(condition, failure) : []);

/** Spills until the ring has room for the register at a place, and one more. Tells whether it did. */
function spiller({ module, assumptions: { ring, writes } }: Unit): WasmFunction<readonly ['i32'], 'i32'> {
  const fn = module.function(['i32'], 'i32');
  const [last] = fn.parameters;
  const [oldest, goal, place] = [fn.local('i32'), fn.local('i32'), fn.local('i32')];
  const [S, octa] = [fn.local('i64'), fn.local('i64')];
  const again = new Label();
  const bytes = i32.sub(goal, oldest);
  fn.body = [
    oldest.set(i32.load(OLDEST)),
    S.set(i64.load(globalPlace(rS))),
    failIf(i32.gt_u(goal.tee(i32.add(last, 16 - 8 * ring.ringSize)), 4 * ring.highest)),
    failIf(i64.lt_u(S, CODE_LIMIT)),
    failIf(overlapsAny(writes, S, REACH)),
    lookUp(WRITE_CACHE, S, place, failure),
    failIf(i32.gt_u(i32.add(i32.and(place, PAGE_SIZE - 1), bytes), PAGE_SIZE)),
    i64.store(globalPlace(rS), i64.add(S, i64.extend_i32_u(bytes))),
    i32.store(OLDEST, goal),
    loop(
      again,
      i64.store(place, octa.tee(i64.load(oldest))),
      i64.store(oldest, octa, 8 * ring.ringSize),
      place.set(i32.add(place, 8)),
      brIf(i32.lt_u(oldest.tee(i32.add(oldest, 8)), goal), again),
    ),
    ret(i32.const(1)),
  ];
  return fn;
}

/** Reloads the frame below the one whose $0 is at a place. Tells whether it did. */
function reloader({ module, assumptions: { ring, reads } }: Unit): WasmFunction<readonly ['i32'], 'i32'> {
  const fn = module.function(['i32'], 'i32');
  const [base] = fn.parameters;
  const [oldest, goal, place] = [fn.local('i32'), fn.local('i32'), fn.local('i32')];
  const top = fn.local('i64');
  const again = new Label();
  const bytes = i32.sub(oldest, goal);
  const hole = i32.load8_u(i32.select(i32.eq(base, oldest), place, i32.sub(base, 8)));
  fn.body = [
    oldest.set(i32.load(OLDEST)),
    top.set(i64.sub(i64.load(globalPlace(rS)), 8)),
    failIf(overlapsAny(reads, i64.sub(top, REACH), REACH + 8)),
    lookUp(READ_CACHE, top, place, failure),
    failIf(i32.lt_u(goal.tee(i32.sub(i32.sub(base, 8), i32.shl(hole, 3))), 4 * ring.lowest)),
    failIf(i32.gt_u(bytes, i32.add(i32.and(place, PAGE_SIZE - 1), 8))),
    i64.store(globalPlace(rS), i64.sub(i64.add(top, 8), i64.extend_i32_u(bytes))),
    i32.store(OLDEST, goal),
    loop(
      again,
      i64.store(oldest.tee(i32.sub(oldest, 8)), i64.load(place)),
      place.set(i32.sub(place, 8)),
      brIf(i32.gt_u(oldest, goal), again),
    ),
    ret(i32.const(1)),
  ];
  return fn;
}

/** Makes room in the ring for the register `offset` bytes past `start`. */
function makeRoom(writer: BlockWriter, start: Expr<'i32'>, offset: number): Statement {
  const { unit } = writer;
  const isFull = i32.ge_s(i32.add(start, offset + 8 - 8 * unit.assumptions.ring.ringSize), i32.load(OLDEST));
  if (!unit.assumptions.maySpill) return when(isFull, writer.bail());
  return when(isFull, when(i32.eqz(unit.helper(spiller).call(i32.add(start, offset))), writer.bail()));
}

const pastLocals = ({ base, L }: Unit): Expr<'i32'> => i32.add(base, i32.shl(L, 3));

/** Makes $X local if it is marginal. */
export function claim(writer: BlockWriter): void {
  const { unit, least } = writer;
  const { base, L } = unit;
  const x = fieldX(writer.site.tetra);
  if (!writer.mayBeMarginal(x)) return;
  const clearFrom = (k: number): Statement => [
    i64.store(base, 0, 8 * k),
    k > least ? when(i32.lt_u(L, k), clearFrom(k - 1)) : [],
  ];
  const clear = x - least <= FEW ? clearFrom(x) : memory.fill(pastLocals(unit), 0, i32.shl(i32.sub(x + 1, L), 3));
  const grow = unit.assumptions.mayGrow ? [makeRoom(writer, base, 8 * x), clear, L.set(x + 1)] : writer.bail();
  writer.emit(when(i32.le_u(L, x), grow));
  writer.least = x + 1;
}

/** The stack's part of PUSHJ and PUSHGO. */
export function push(writer: BlockWriter): void {
  const { unit } = writer;
  const { base, L } = unit;
  const x = fieldX(writer.site.tetra);
  writer.flush();
  if (x < unit.assumptions.G) {
    claim(writer);
    writer.emit(i64.store(base, x, 8 * x), base.set(i32.add(base, 8 * (x + 1))), L.set(i32.sub(L, x + 1)));
    writer.renameLocals(x + 1);
    writer.least -= x + 1;
  } else {
    const hole = writer.keep('hole', pastLocals(unit));
    writer.emit(makeRoom(writer, hole, 0), i64.store(hole, i64.extend_i32_u(L)), base.set(i32.add(hole, 8)), L.set(0));
    writer.renameLocals();
    writer.least = 0;
  }
}

/** The stack's part of POP. */
export function pop(writer: BlockWriter): void {
  const { unit } = writer;
  const { base, L } = unit;
  const x = fieldX(writer.site.tetra);
  writer.flush();
  // A register that is marginal reads as the zero which the hole then gets; one that is global must not be read.
  const main: Operand<'i64'> = x === 0 || x > unit.assumptions.G ? 0 : writer.integer(x - 1);
  const kept: Operand<'i32'> = x <= writer.least + 1 ? x : i32.select(i32.lt_u(L, x), i32.add(L, 1), x);
  const hole: Local<'i32'> = writer.keep('hole', i32.load8_u(i32.sub(base, 8)));
  const below = i32.sub(base, i32.shl(hole, 3));
  const reload = unit.assumptions.maySpill
    ? [when(i32.eqz(unit.helper(reloader).call(base)), writer.bail()), hole.set(i32.load8_u(i32.sub(base, 8)))]
    : writer.bail();
  writer.emit(when(i32.le_s(below, i32.load(OLDEST)), reload));
  const count = writer.keep('count', i32.add(hole, kept));
  writer.bailIf(i32.gt_u(count, unit.assumptions.G));
  writer.emit(x > 0 ? i64.store(i32.sub(base, 8), main) : [], base.set(i32.sub(below, 8)), L.set(count));
  writer.renameLocals();
  writer.least = 0;
}
