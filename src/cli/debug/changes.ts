// Changes as the prompt shows them: without the registers that say nothing new, and by datum rather than by cell.
import type { Change } from '../../core/changes.ts';
import type { Machine } from '../../core/machine.ts';
import { placementAt } from '../../core/program.ts';
import { printable } from '../../core/source.ts';
import type { Place } from '../../debug/place.ts';
import { placeText, steadyText } from '../../debug/wording.ts';

export interface PlacedChange {
  readonly place: Place;
  readonly before: string;
  readonly after: string;
}

/** In the order of their addresses. */
function bytesOf(machine: Machine, value: bigint): string[] | undefined {
  return machine
    .views(value)
    .find(({ name }) => name === 'bytes')
    ?.text.split(' ');
}

/** A cell that holds text or several short data is taken apart, so that storing a letter does not read as a huge number. */
function byDatum(machine: Machine, address: bigint, { before, after }: Change): PlacedChange[] {
  const { cellSize, program } = machine;
  const whole = [{ place: { kind: 'memory', address, size: cellSize }, before, after }] as const;
  const [old, fresh] =
    cellSize > 1 && !machine.radix ? [before, after].map((text) => bytesOf(machine, BigInt(text))) : [];
  if (!old || !fresh) return [...whole];
  const isBigEndian = bytesOf(machine, 1n)?.[0] === '00';
  const parts = new Map<number, PlacedChange>();
  for (const offset of old.keys()) {
    if (old[offset] === fresh[offset]) continue;
    const datum = placementAt(program, address + BigInt(offset));
    if (!datum || datum.kind === 'code' || (datum.size % cellSize === 0 && datum.address % BigInt(cellSize) === 0n))
      return [...whole];
    const isNumber = [2, 4, 8].includes(datum.size);
    const [start, size] = isNumber ? [Number(datum.address - address), datum.size] : [offset, 1];
    if (start < 0 || start + size > cellSize) return [...whole];
    const [was, is] = [old, fresh].map((bytes) => {
      const own = bytes.slice(start, start + size);
      return String(BigInt(`0x${(isBigEndian ? own : own.toReversed()).join('')}`));
    });
    parts.set(start, { place: { kind: 'memory', address: address + BigInt(start), size }, before: was, after: is });
  }
  return [...parts.values()];
}

/**
 * Registers that only repeat what is shown elsewhere are left out, unless they are among the `wanted`.
 * So are cells that are registers.
 */
export function placedChanges(
  machine: Machine,
  changes: readonly Change[],
  wanted: readonly Place[] = [],
): PlacedChange[] {
  const redundant = machine.registers().flatMap(({ name, redundant }) => (redundant ? name : []));
  const registerCells = machine.registers().flatMap(({ cell }) => (cell === undefined ? [] : BigInt(cell)));
  return changes.flatMap((change): PlacedChange[] => {
    const { name, address, before, after } = change;
    if (address !== undefined) return registerCells.includes(address) ? [] : byDatum(machine, address, change);
    const isWanted = wanted.some((place) => place.kind === 'register' && place.name === name);
    return redundant.includes(name) && !isWanted ? [] : [{ place: { kind: 'register', name }, before, after }];
  });
}

/** `$4 (sum)`: with the name that the line at `address` has for the register. */
function registerText({ program }: Machine, name: string, address: bigint | undefined): string {
  const line = address === undefined ? undefined : placementAt(program, address);
  const alias = program.symbols.find(
    ({ kind, value, references }) =>
      kind === 'register' &&
      `$${value}` === name &&
      references.some((span) => span.file === line?.file && span.line === line.line),
  );
  return alias ? `${name} (${printable(alias.name.replace(/.*:/, ''))})` : name;
}

/** "rA: 0 → 5". `by` is the address of the instruction that made the change. */
export function changeText(machine: Machine, { place, before, after }: PlacedChange, by?: bigint): string {
  const subject = place.kind === 'register' ? registerText(machine, place.name, by) : placeText(machine, place);
  return `${subject}: ${printable(steadyText(machine, before, place))} → ${printable(steadyText(machine, after, place))}`;
}
