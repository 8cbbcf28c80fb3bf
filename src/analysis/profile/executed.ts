// The instructions that have run, each with its counts, its flow and its source.
import { InputError } from '../../core/errors.ts';
import type { Cost, Instruction, Machine, ProfileEntry } from '../../core/machine.ts';
import { type Placement, placementAt } from '../../core/program.ts';

export interface Executed extends ProfileEntry, Pick<Instruction, 'size' | 'text' | 'flow' | 'target'> {
  readonly placement: Placement | undefined;
  readonly conditional: boolean;
}

/** Code may have run in memory that the program has since given back. */
export function decodeIfMapped(machine: Machine, address: bigint): Instruction {
  try {
    return machine.decode(address);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { address, size: 1, text: '(unmapped)', encoding: [], flow: 'halt' };
  }
}

/** By address. */
export function executedBy(machine: Machine, counts: readonly ProfileEntry[]): Executed[] {
  return counts.map((entry) => {
    const { size, text, flow, target } = decodeIfMapped(machine, entry.address);
    const conditional = flow === 'branch' || (entry.taken > 0 && entry.taken < entry.count);
    return { ...entry, size, text, flow, target, conditional, placement: placementAt(machine.program, entry.address) };
  });
}

export function sumCosts(costs: readonly Cost[]): Cost {
  const sum: Record<string, number> = {};
  for (const cost of costs) for (const unit of Object.keys(cost)) sum[unit] = (sum[unit] ?? 0) + cost[unit];
  return sum;
}
