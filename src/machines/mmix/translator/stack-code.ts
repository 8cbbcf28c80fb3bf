// Translates the register stack: growth, pushes and pops. cpu/registers.ts is their specification.
// Only instructions that have been seen to spill or reload get the code for it, which works as far as stack-window.ts allows.
import { brIf, type Expr, Label, loop, type Operand, type Statement, when } from '../../../wasm/code.ts';
import { i32, i64, memory } from '../../../wasm/operators.ts';
import { Habit } from '../cpu/layout.ts';
import type { BlockWriter } from './block-writer.ts';
import { OLDEST, OLDEST_CEILING, OLDEST_FLOOR, STACK_OFFSET } from './exchange.ts';
import { fieldX } from './site.ts';
import type { Unit } from './unit.ts';

/** Up to this many skipped registers are cleared one by one. */
const FEW = 4;

const spills = ({ site }: BlockWriter): boolean => (site.habits & Habit.spills) !== 0;
const inStack = (place: Expr<'i32'>): Expr<'i32'> => i32.add(place, i32.load(STACK_OFFSET));

/** Makes room in the ring for the register `offset` bytes past `start`, and one more. */
function makeRoom(writer: BlockWriter, start: Expr<'i32'>, offset: number): Statement {
  const { unit } = writer;
  const ringBytes = 8 * unit.assumptions.ringSize;
  const goal = i32.add(start, offset + 16 - ringBytes);
  if (!spills(writer)) return when(i32.gt_s(goal, i32.load(OLDEST)), writer.bail('surprise'));
  const [oldest, octa, again] = [unit.variable('i32', 'oldest'), unit.variable('i64', 'spilt'), new Label()];
  return when(i32.gt_s(goal, oldest.tee(i32.load(OLDEST))), [
    when(i32.gt_s(goal, i32.load(OLDEST_CEILING)), writer.bail()),
    loop(
      again,
      i64.store(inStack(oldest), octa.tee(i64.load(oldest))),
      i64.store(oldest, octa, ringBytes),
      brIf(i32.lt_s(oldest.tee(i32.add(oldest, 8)), goal), again),
    ),
    i32.store(OLDEST, oldest),
  ]);
}

/** Makes sure that the frame below is in the ring, and tells how many registers it has besides its hole. */
function frameBelow(writer: BlockWriter): Expr<'i32'> {
  const { unit } = writer;
  const top = i32.sub(unit.base, 8);
  const hole = writer.keep('hole', i32.load8_u(top));
  const goal = i32.sub(top, i32.shl(hole, 3));
  const [oldest, again] = [unit.variable('i32', 'oldest'), new Label()];
  const reload = (): Statement => [
    when(i32.le_s(oldest, i32.load(OLDEST_FLOOR)), writer.bail()),
    when(i32.eq(oldest, unit.base), hole.set(i32.load8_u(inStack(top)))),
    when(i32.lt_s(goal, i32.load(OLDEST_FLOOR)), writer.bail()),
    loop(
      again,
      oldest.set(i32.sub(oldest, 8)),
      i64.store(oldest, i64.load(inStack(oldest))),
      brIf(i32.gt_s(oldest, goal), again),
    ),
    i32.store(OLDEST, oldest),
  ];
  writer.emit(when(i32.lt_s(goal, oldest.tee(i32.load(OLDEST))), spills(writer) ? reload() : writer.bail('surprise')));
  return hole;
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

/** Hands over if a watched register would change; `after` tells its new value. */
function guardWatched(writer: BlockWriter, after: (k: number) => Operand<'i64'>): void {
  for (const k of writer.unit.assumptions.watchedLocals) writer.bailIf(i64.ne(writer.integer(k), after(k)));
}

/** The stack's part of PUSHJ and PUSHGO. */
export function push(writer: BlockWriter): void {
  const { unit } = writer;
  const { base, L } = unit;
  const x = fieldX(writer.site.tetra);
  writer.flush();
  guardWatched(writer, (k) => (k + x + 1 < unit.assumptions.G ? writer.integer(k + x + 1) : 0));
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

/** The stack's part of POP. `pushed` is the X of its call, if that is known. */
export function pop(writer: BlockWriter, pushed?: number): void {
  const { unit, least } = writer;
  const { base, L } = unit;
  const { G } = unit.assumptions;
  const x = fieldX(writer.site.tetra);
  writer.flush();
  // A register that is marginal reads as the zero which the hole then gets; one that is global must not be read.
  const main: Operand<'i64'> = x === 0 || x > G ? 0 : writer.integer(x - 1);
  const kept: Operand<'i32'> = x <= least + 1 ? x : i32.select(i32.lt_u(L, x), i32.add(L, 1), x);
  const hole = pushed ?? frameBelow(writer);
  const caller = i32.sub(base, i32.shl(i32.add(hole, 1), 3));
  if (pushed !== undefined) writer.bailIf(i32.lt_s(caller, i32.load(OLDEST)));
  const count = writer.keep('count', i32.add(hole, kept));
  writer.bailIf(i32.gt_u(count, G));
  guardWatched(writer, (k) =>
    i64.select(i32.gt_u(count, k), i64.select(i32.eq(hole, k), main, i64.load(caller, 8 * k)), 0),
  );
  if (pushed === undefined && x > 0) writer.emit(i64.store(i32.sub(base, 8), main));
  writer.emit(base.set(caller), L.set(count));
  writer.renameLocals();
  writer.least = Math.min((pushed ?? 0) + Math.min(x, least + 1), G);
  if (pushed !== undefined && x > 0) writer.set(main, pushed);
}
