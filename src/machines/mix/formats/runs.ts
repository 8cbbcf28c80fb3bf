// A memory image as a loader wants it: runs of consecutive cells, and the room that is left between them.
import { InputError } from '../../../core/errors.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { MixProgram } from '../program.ts';

export interface Run {
  readonly address: number;
  readonly values: number[];
}

/** In order of address, with at most `longest` words in each. */
export function runsOf(cells: ReadonlyMap<number, number>, longest: number = MEMORY_SIZE): Run[] {
  const runs: Run[] = [];
  for (const [address, value] of [...cells].sort(([a], [b]) => a - b)) {
    const last = runs.at(-1);
    if (last && last.address + last.values.length === address && last.values.length < longest) last.values.push(value);
    else runs.push({ address, values: [value] });
  }
  return runs;
}

/** The cells that a program fills or sets aside. */
export function usedCells({ cells, placements }: Pick<MixProgram, 'cells' | 'placements'>): Set<number> {
  const used = new Set(cells.keys());
  for (const { address, size } of placements) for (let i = 0; i < size; i++) used.add(Number(address) + i);
  return used;
}

/** The highest address, not below `lowest`, at which `size` cells in a row are unused. */
export function highestGap(used: { has(address: number): boolean }, size: number, lowest: number): number | undefined {
  let free = 0;
  for (let address = MEMORY_SIZE - 1; address >= lowest; address--) {
    free = used.has(address) ? 0 : free + 1;
    if (free === size) return address;
  }
  return undefined;
}

/** @throws InputError when the program needs more than a loader on `medium` can give it. */
export function checkLoadable({ cells, entry, tapes }: MixProgram, medium: string): void {
  if (tapes?.size) throw new InputError(`this program needs its overlays on a disk, which a ${medium} cannot fill`);
  const negative = [...cells.keys(), Number(entry)].find((address) => address < 0);
  if (negative !== undefined) {
    throw new InputError(`this program uses cell ${negative}, but the ${medium} loader cannot reach negative memory`);
  }
}
