// The code for string instructions. Under REP each element is an instruction of its own, but all except the last of a
// long copy or fill are done at once, as far as the shortcuts and the budget reach.
import { block, brIf, Label, type Local, type Statement } from '../../../wasm/code.ts';
import { i32, memory } from '../../../wasm/operators.ts';
import type { Op } from '../cpu/ops/op.ts';
import { DF } from '../cpu/state/flags.ts';
import { EAX, ECX } from '../cpu/state/numbers.ts';
import type { Place } from '../cpu/state/place.ts';
import { compare } from './arithmetic-code.ts';
import { BIAS, CONTROL, Shortcut, SPENT } from './layout.ts';
import { type Coder, type Coders, isFlat, operandOf, read, shortcutField, shortcutOf } from './operands.ts';
import { holds } from './status.ts';
import { masked, plus, unsigned, type Value } from './values.ts';
import type { Writer } from './writer.ts';

/** Fewer elements are quicker one by one. */
const FEWEST_AT_ONCE = 8;
const NOT_ZERO = 5;

const goesDown = i32.and(i32.load(CONTROL), DF);

function advance(w: Writer, { destination, source }: Op): void {
  const step = w.hold('step', i32.select(goesDown, -destination.size, destination.size));
  for (const { inMemory, base, offsetMask } of [destination, source])
    if (inMemory) w.setBits(base, offsetMask, plus(w.get(base), step));
}

const copy: Coder = (w, op) => {
  operandOf(w, op.destination, true).set(read(w, op.source));
  advance(w, op);
};

const match: Coder = (w, op) => {
  compare(w, read(w, op.destination), read(w, op.source), op.destination.size);
  advance(w, op);
};

export const STRINGS: Coders = { movs: copy, stos: copy, lods: copy, cmps: match, scas: match };

/** The code of a long MOVS or STOS. It leaves in `count` how many elements it has done, which may be none. */
function doingMany(w: Writer, { destination, source }: Op, count: Local<'i32'>): Statement {
  const { size } = destination;
  const [most, limit] = [w.unit.variable('i32', 'most'), w.unit.variable('i32', 'limit')];
  const atMost = (value: Value): Statement => [
    limit.set(value),
    most.set(i32.select(i32.lt_u(limit, most), limit, most)),
  ];
  const field = ({ base }: Place, name: number): Value => shortcutField(w, shortcutOf(w.get(base)), name);
  const placeOf = (place: Place): Value => plus(i32.add(w.get(place.base), field(place, Shortcut.shift)), BIAS);
  const done = new Label();
  const within = (place: Place, end: number): Statement => [
    brIf(i32.eqz(limit.tee(field(place, end))), done),
    atMost(i32.div_u(i32.sub(limit, w.get(place.base)), size)),
  ];
  const spent = i32.wrap_i64(w.unit.tally);
  const bytes = i32.mul(most, size);
  const filler = unsigned(w.get(EAX), size);
  return block(
    done,
    count.set(0),
    brIf(i32.or(i32.le_u(w.get(ECX), FEWEST_AT_ONCE), i32.or(goesDown, i32.and(spent, SPENT))), done),
    most.set(plus(w.get(ECX), -1)),
    atMost(i32.sub(SPENT - 1, i32.and(spent, SPENT - 1))),
    within(destination, Shortcut.writeEnd),
    source.inMemory
      ? [
          within(source, Shortcut.readEnd),
          // An element may be one that an earlier element has written.
          atMost(i32.div_u(i32.sub(placeOf(destination), placeOf(source)), size)),
          brIf(i32.lt_u(most, FEWEST_AT_ONCE), done),
          memory.copy(placeOf(destination), placeOf(source), bytes),
        ]
      : [
          brIf(i32.ne(filler, unsigned(i32.mul(masked(filler, 0xff), 0x1010101), size)), done),
          memory.fill(placeOf(destination), filler, bytes),
        ],
    count.set(most),
  );
}

function doMany(w: Writer, op: Op): void {
  const places = [op.destination, op.source].filter(({ inMemory }) => inMemory);
  if (!op.destination.inMemory || op.offsetMask !== -1 || !places.every(({ segment }) => isFlat(w, segment))) return;
  const count = w.unit.variable('i32', 'elements');
  w.settleCounts();
  w.emit(doingMany(w, op, count), w.paying(count, 1, op.clocks));
  for (const { base, size } of places) w.set(base, plus(w.get(base), i32.mul(count, size)));
  w.set(ECX, i32.sub(w.get(ECX), count));
}

/** A string instruction under REP, whose `jumpClocks` are the price of the prefix. `go` ends a path at an instruction. */
export function repeat(w: Writer, op: Op, element: Coder, go: (path: Writer, to: Op) => void): void {
  const left = (): Value => masked(w.get(ECX), op.offsetMask);
  w.branch(i32.eqz(left()), (path) => {
    path.retire(op.jumpClocks);
    go(path, op.next);
  });
  if (element === copy) doMany(w, op);
  element(w, op);
  w.advance(ECX, op.offsetMask, -1);
  w.retire(op.clocks);
  const goesOn = element === copy ? left() : i32.select(holds(w.status, NOT_ZERO - op.condition), left(), 0);
  w.branch(i32.const(goesOn), (path) => go(path, op));
  w.pay(op.jumpClocks);
  go(w, op.next);
}
