// Values and addresses in the short forms that fit a panel. The inspector has the full ones.

import { type Change, formatChanges } from '../../src/core/changes.ts';
import { type Machine, runningProgram } from '../../src/core/machine.ts';
import { placementAt } from '../../src/core/program.ts';
import { formatValue, parseValue, type Value } from '../../src/core/value.ts';
import { symbolicAddress } from '../../src/debug/locations.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { notationAt, type Place } from '../../src/debug/place.ts';
import { hexText, readsInHex, wordText } from '../../src/debug/wording.ts';
import { addressesBytes, wordBits } from '../../src/debug/words.ts';

/** A negative number below this may as well be an address in the upper half of memory. */
const LEAST_PLAIN = -(2n ** 24n);

/** A number of 16 digits has a long run of zeros left out, as in `#2…010`. */
const shortened = (hex: string): string => hex.replace(/[\da-f]{16}$/, (digits) => digits.replace(/0{6,}(?=...)/, '…'));

export function shortAddress(machine: Machine, address: Value): string {
  return shortened(machine.formatAddress(address));
}

/** `TOTAL` or `[X+3]`. A cell that has no label near it, or holds several items, keeps its address. */
export function cellName(machine: Machine, address: bigint): string {
  const { cellSize } = machine;
  const isOneItem = !addressesBytes(machine) || placementAt(runningProgram(machine), address)?.itemSize === cellSize;
  const symbolic = isOneItem ? symbolicAddress(machine, address) : undefined;
  return symbolic && !symbolic.includes('+') ? symbolic : `[${symbolic ?? machine.formatAddress(address)}]`;
}

/** Instructions and text are no numbers. */
function holdsBits(machine: Machine, place: Place | undefined): boolean {
  if (place?.kind !== 'memory') return place?.kind === 'pc' || readsInHex(machine, place);
  const { kind, size, itemSize = size } = placementAt(runningProgram(machine), place.address) ?? {};
  return (
    kind === 'code' ||
    (kind === 'data' && itemSize !== undefined && (itemSize < place.size || itemSize % place.size > 0))
  );
}

/**
 * The radix depends on the place, and never on the value. On a machine without one of its own, a mask or an address
 * register is in hexadecimal. Any other word of bits is a signed number, with its hexadecimal beside it.
 */
export function reading(
  machine: Machine,
  value: Value,
  place?: Place,
): { readonly text: string; readonly aside?: string } {
  if (machine.radix) return { text: wordText(machine, value, place) };
  const bits = wordBits(machine);
  if (!bits) return { text: formatValue(value) };
  const signed = BigInt.asIntN(bits, BigInt(value));
  const hex = shortened(hexText(machine, value));
  if (holdsBits(machine, place)) return { text: hex };
  // Where the hexadecimal is that of an address, nobody reads all 19 digits of the number.
  if (hex.includes('…')) return { text: String(signed).replace(/(?<=^-?\d{4})\d+(?=\d{3})/, '…'), aside: hex };
  return { text: String(signed), aside: signed > 9n || signed < LEAST_PLAIN ? hex : undefined };
}

/** For where there is no room beside a value: only a number that has been cut short brings its hexadecimal along. */
export function readingText(machine: Machine, value: Value, place?: Place): string {
  const { text, aside } = reading(machine, value, place);
  return aside?.includes('…') ? `${text} (${aside})` : text;
}

/** "rA: 0 → 5", with each value as its panel has it. */
export function changesText(machine: Machine, changes: readonly Change[]): string {
  return formatChanges(
    changes.map((change) => {
      const { name, address } = change;
      const place: Place =
        address === undefined ? { kind: 'register', name } : { kind: 'memory', address, size: machine.cellSize };
      const [before, after] = [change.before, change.after].map((text) => {
        const value = machine.radix || notationAt(machine, place) ? undefined : parseValue(text);
        return value === undefined ? text : readingText(machine, value, place);
      });
      return { name: address === undefined ? name : cellName(machine, address), before, after };
    }),
  );
}

/** The reading of that name among a word's views. */
export function viewNamed(machine: Machine, value: Value, name: string): string | undefined {
  return machine.views(value).find((view) => view.name === name)?.text;
}

export function cellAt(machine: Machine, address: bigint, size?: number): Value | undefined {
  return unlessRefused(() => machine.readCell(address, size));
}
