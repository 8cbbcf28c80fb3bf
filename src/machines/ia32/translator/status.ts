// The six status flags while translating. An instruction computes none of them: it only says how they could be had
// from its operands. A condition then becomes a comparison, and the two words of `Flags` are worked out only where
// the code leaves for a place that cannot know them.
import type { Expr, Statement } from '../../../wasm/code.ts';
import { i32 } from '../../../wasm/operators.ts';
import { AF, NIBBLE_CARRY, PARITY_INVERTED, SIGN_INVERTED, TOP_CARRIES } from '../cpu/state/flags.ts';
import { CARRIES, RESULT } from './layout.ts';
import { bitOf, inverted, joined, masked, plus, shiftedLeft, signed, signOf, spareOf, type Value } from './values.ts';

/** Its values must stay the same for as long as it is in force. */
export interface Status {
  /** As in `Flags`. */
  readonly result: Value;
  carries(): Value;
  /** Parts of `carries`: each of two flags as 0 or 1, and all the other bits. */
  cf(): Value;
  of(): Value;
  rest(): Value;
  /** Whether SF and PF are sure to be what the result implies. */
  readonly isPlain: boolean;
  /** The operands of a `cmp` that would give the same flags. */
  readonly compared?: readonly [Value, Value];
}

const carriesFor = (cf: Value, of: Value): Value =>
  cf === of ? shiftedLeft(cf, 31) : i32.xor(i32.mul(cf, TOP_CARRIES), shiftedLeft(of, 30));

export function fromWords(result: Value, carries: () => Value, isPlain: boolean): Status {
  return {
    result,
    carries,
    cf: () => signOf(carries()),
    of: () => signOf(i32.add(carries(), 1 << 30)),
    rest: () => masked(carries(), ~TOP_CARRIES),
    isPlain,
  };
}

export function fromParts(parts: Omit<Status, 'carries' | 'compared'>): Status {
  const { result, cf, of, rest, isPlain } = parts;
  return { result, cf, of, rest, isPlain, carries: () => joined(carriesFor(cf(), of()), rest()) };
}

/** The flags are in memory. */
export const STORED: Status = fromWords(i32.load(RESULT), () => i32.load(CARRIES), false);

/** Many ways out may need the same status, and share the code for it. */
const storings = new WeakMap<Status, Statement>([[STORED, []]]);

export function storing(status: Status): Statement {
  const code = storings.get(status) ?? [
    i32.store(CARRIES, status.carries()),
    status.result === STORED.result ? [] : i32.store(RESULT, status.result),
  ];
  storings.set(status, code);
  return code;
}

/** A bit of a sum carries out if two of these are set: the bits of both operands, and the opposite of the sum's. */
function carriesOf(left: Value, right: Value, notSum: Value, size: number): Value {
  const wanted = (TOP_CARRIES >>> spareOf(size)) | NIBBLE_CARRY;
  const both = i32.and(left, notSum);
  const all =
    typeof right === 'number' && (right & wanted) === 0 ? both : i32.or(both, i32.and(right, i32.or(left, notSum)));
  if (size === 4) return i32.and(all, wanted);
  // A product puts the top two carries in their place and keeps the third in its own.
  return i32.and(i32.mul(i32.and(all, wanted), (1 << spareOf(size)) + 1), TOP_CARRIES | NIBBLE_CARRY);
}

/** After ADC. */
export const ofSum = (left: Value, right: Value, sum: Value, size: number): Status =>
  fromWords(sum, () => carriesOf(left, right, inverted(sum), size), true);

/** After SBB. */
export const ofDifference = (left: Value, right: Value, difference: Value, size: number): Status =>
  fromWords(difference, () => carriesOf(inverted(left), right, difference, size), true);

export function ofAdd(right: Value, sum: Value, size: number): Status {
  return { ...ofSum(signed(i32.sub(sum, right), size), right, sum, size), cf: () => i32.lt_u(sum, right) };
}

export function ofCompare(left: Value, right: Value, difference: Value, size: number): Status {
  if (right === 0) return ofLogic(left);
  return { ...ofDifference(left, right, difference, size), cf: () => i32.lt_u(left, right), compared: [left, right] };
}

const zero = (): Value => 0;

export const ofLogic = (result: Value): Status => ({
  result,
  carries: zero,
  cf: zero,
  of: zero,
  rest: zero,
  isPlain: true,
  compared: [result, 0],
});

/** After INC for a `change` of 1, and DEC for -1. */
export function ofIncrement({ cf }: Status, result: Value, change: number, size: number): Status {
  const lowest = -(2 ** (8 * size - 1));
  return fromParts({
    result,
    cf,
    of: () => i32.eq(result, change > 0 ? lowest : ~lowest),
    rest: () => i32.and(i32.shr_u(i32.xor(result, plus(result, -change)), 1), NIBBLE_CARRY),
    isPlain: true,
  });
}

export const withCarryAndOverflow = (status: Status, cf: () => Value, of: () => Value): Status =>
  fromParts({ ...status, cf, of });

const sf = ({ result, rest, isPlain }: Status): Value =>
  isPlain ? signOf(result) : i32.xor(signOf(result), masked(rest(), SIGN_INVERTED));

function pf({ result, rest, isPlain }: Status): Value {
  const even = inverted(i32.popcnt(masked(result, 0xff)));
  return masked(isPlain ? even : i32.xor(even, i32.shr_u(rest(), 1)), 1);
}

/** The low byte of EFLAGS. */
export function lowFlags(status: Status): Value {
  const af = i32.shl(masked(status.rest(), NIBBLE_CARRY), 1);
  return joined(status.cf(), 2, i32.shl(pf(status), 2), af, i32.shl(i32.eqz(status.result), 6), i32.shl(sf(status), 7));
}

/** The two words of `Flags` for that low byte of EFLAGS and that OF. */
export function wordsFor(flags: Value, of: Value): [Value, Value] {
  const rest = joined(
    i32.shr_u(masked(flags, AF), 1),
    bitOf(flags, 7),
    masked(i32.shr_u(inverted(flags), 1), PARITY_INVERTED),
  );
  return [masked(i32.shl(inverted(flags), 2), 0x100), joined(carriesFor(masked(flags, 1), of), rest)];
}

/** By the number of a condition: the comparison that it is after a `cmp`. */
const COMPARISONS: Partial<Record<number, typeof i32.eq>> = {
  2: i32.lt_u,
  3: i32.ge_u,
  4: i32.eq,
  5: i32.ne,
  6: i32.le_u,
  7: i32.gt_u,
  12: i32.lt_s,
  13: i32.ge_s,
  14: i32.le_s,
  15: i32.gt_s,
};

/** By half the number of a condition. */
const TESTS: readonly ((status: Status) => Value)[] = [
  (status) => status.of(),
  (status) => status.cf(),
  (status) => i32.eqz(status.result),
  (status) => i32.or(status.cf(), i32.eqz(status.result)),
  sf,
  pf,
  (status) => i32.xor(sf(status), status.of()),
  (status) => i32.or(i32.xor(sf(status), status.of()), i32.eqz(status.result)),
];

/** As `Flags.holds`: 0 or 1. */
export function holds(status: Status, condition: number): Expr<'i32'> {
  const comparison = COMPARISONS[condition];
  if (status.compared && comparison) return comparison(...status.compared);
  const test = TESTS[condition >> 1](status);
  return condition & 1 ? i32.eqz(test) : i32.const(test);
}
