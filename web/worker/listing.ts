// The address and the machine word that stand beside the lines of a file.

import type { Machine } from '../../src/core/machine.ts';
import type { Placement } from '../../src/core/program.ts';
import { formatValue } from '../../src/core/value.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { wordText } from '../../src/debug/wording.ts';
import { wordBits } from '../../src/debug/words.ts';
import { type Excerpt, holds } from '../excerpt.ts';
import { cellAt, shortAddress } from './readings.ts';

export interface ListedLine {
  readonly line: number;
  readonly location: string;
  /** It ends in `…` when the line fills more. */
  readonly word: string;
}

const MOST_DATA_BYTES = 4;
const WIDEST_WORD = 20;
/** In bits. */
const WIDEST_CODE_CELL = 16;

/** The start of what a line put in memory, and how many addresses that covers. */
function opening(
  machine: Machine,
  { address, size, kind, itemSize = size }: Placement,
): { text: string; size: number } {
  const instruction = kind === 'code' ? unlessRefused(() => machine.decode(address)) : undefined;
  // The listings of a machine with a radix show whole cells, unless several instructions share one.
  const showsCells = machine.radix && (!instruction || (machine.cellBits ?? 0) <= WIDEST_CODE_CELL);
  if (instruction && !showsCells)
    return { text: instruction.encoding.map(({ text }) => text).join(' '), size: instruction.size };
  if (showsCells) {
    const unit = Math.min(itemSize, machine.cellSize);
    const isBytes = machine.cellBits === 8 || unit < machine.cellSize;
    const count = instruction ? instruction.size / unit : isBytes ? Math.min(size, MOST_DATA_BYTES) / unit : 1;
    const cells = Array.from({ length: count }, (_, i) => cellAt(machine, address + BigInt(i * unit), unit) ?? 0);
    const texts = cells.map((value) => wordText(machine, value, { kind: 'memory', address, size: unit }));
    return { text: texts.join(' '), size: count * unit };
  }
  if (!wordBits(machine)) {
    const value = cellAt(machine, address) ?? 0;
    return { text: machine.partsOf?.(value).join(' ') ?? formatValue(value), size: 1 };
  }
  const bytes = Array.from({ length: Math.min(size, MOST_DATA_BYTES) }, (_, i) =>
    (cellAt(machine, address + BigInt(i), 1) ?? 0).toString(16).padStart(2, '0'),
  );
  return { text: bytes.join(' '), size: bytes.length };
}

/** A macro call shows the start of its expansion, and a line of a macro shows its first use. */
export function listingOf(machine: Machine, excerpt: Excerpt): ListedLine[] {
  const lines = new Map<number, { first: Placement; more: boolean }>();
  for (const placement of machine.program.placements) {
    if (placement.kind === 'literal' || placement.size === 0) continue;
    for (const place of [placement, ...(placement.calls ?? [])].filter((one) => holds(excerpt, one))) {
      const known = lines.get(place.line);
      if (known) known.more = true;
      else lines.set(place.line, { first: placement, more: false });
    }
  }
  return [...lines].map(([line, { first, more }]) => {
    const location = shortAddress(machine, first.address);
    if (first.kind === 'reserved') return { line, location, word: '' };
    const { text, size } = opening(machine, first);
    const whole = !more && size >= first.size && text.length <= WIDEST_WORD;
    return { line, location, word: whole ? text : `${text.slice(0, WIDEST_WORD).trimEnd()}…` };
  });
}
