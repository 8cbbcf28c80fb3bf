// A register as boxes within boxes: EAX holds AX, which holds AH and AL.
import type { BitField, Machine, RegisterInfo } from '../core/machine.ts';
import { formatWord } from '../core/radix.ts';
import type { Value } from '../core/value.ts';

/** It has either digits or pieces of its own. */
export interface Piece {
  /** Absent for bits that have no name by themselves. */
  readonly name?: string;
  readonly text?: string;
  readonly changed?: boolean;
  readonly pieces?: readonly Piece[];
}

/** From left to right; none if the register has no pieces. Those that differ from `before` are `changed`. */
export function piecesOf(
  machine: Machine,
  { pieces = [], bits = 32 }: RegisterInfo,
  value: Value,
  before: Value,
): Piece[] {
  const notation = { radix: machine.radix ?? 16 };
  const digits = (shift: number, width: number): Piece => {
    const [now, then] = [value, before].map((word) => BigInt.asUintN(width, BigInt(word) >> BigInt(shift)));
    return { text: formatWord(notation, now, width), changed: now !== then };
  };
  const within = (low: number, high: number, fields: readonly BitField[]): Piece[] => {
    const [first, ...others] = fields.filter((field) => field.shift >= low && field.shift + field.bits <= high);
    if (!first) return high > low ? [digits(low, high - low)] : [];
    const [start, end] = [first.shift, first.shift + first.bits];
    const inner = within(start, end, others);
    const own = { name: first.name, ...(inner.length > 1 ? { pieces: inner } : inner[0]) };
    return [...within(end, high, others), own, ...within(low, start, others)];
  };
  return pieces.length > 0 ? within(0, bits, pieces) : [];
}
