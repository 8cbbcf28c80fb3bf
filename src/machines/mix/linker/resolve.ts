// The linker's second pass: moves a module to its place, and completes each word that uses another module.

import { modelFor } from '../model.ts';
import type { LinkFaults } from './faults.ts';
import type { Placed } from './layout.ts';
import type { ExternalUse, Reference } from './module.ts';
import { relocated } from './relocate.ts';

/** A module at its place. Addresses here count from the start of the whole. */
export interface Resolved extends Placed {
  readonly cells: ReadonlyMap<number, number>;
  /** The fields that hold an address within the whole. */
  readonly relocations: readonly Reference[];
  /** The uses that nothing satisfied. */
  readonly externals: readonly ExternalUse[];
}

/** `addressOf` gives the address that a use in this module leads to, if any. */
export function resolve(
  placed: Placed,
  addressOf: (use: ExternalUse) => number | undefined,
  faults: LinkFaults,
): Resolved {
  const { module, base } = placed;
  const { words } = modelFor(module);
  const cells = new Map([...module.cells].map(([address, value]) => [base + address, value]));
  const relocations: Reference[] = [];
  const externals: ExternalUse[] = [];
  const add = ({ address, field }: Reference, amount: number, use?: ExternalUse): void => {
    const value = relocated(words, cells.get(base + address) ?? 0, field, amount);
    if (value !== undefined) cells.set(base + address, value);
    else {
      const line = module.debug.placements.findLast((placement) => Number(placement.address) === address);
      const place = use?.place ?? (line ? { file: line.file, line: line.line, column: 1, length: 0 } : module.place);
      const message = `in module ${module.name}, the address in word ${address} does not fit once ${use?.name ?? 'the base'} (${amount}) is added`;
      faults.add(place, 'out-of-range', message);
    }
    relocations.push({ address: base + address, field });
  };
  for (const reference of module.relocations) add(reference, base);
  for (const use of module.externals) {
    const target = addressOf(use);
    if (target === undefined) externals.push({ ...use, address: base + use.address });
    else add(use, target, use);
  }
  return { ...placed, cells, relocations, externals };
}
