// The filter of probes in system mode. It knows addresses without their spaces, which costs only false alarms.
import type { AddressRange, Probes } from '../../../core/machine.ts';
import { withoutSpace } from '../../../core/spaces.ts';
import { ProbeFilter } from '../inspect/probe-filter.ts';

/** What a trap, a device or the clock may write, during any instruction. */
const UNFORESEEN = ['$255', 'rBB', 'rWW', 'rXX', 'rYY', 'rZZ', 'rK', 'rQ', 'rF', 'rI'];

const plain = (ranges: readonly AddressRange[] = []): AddressRange[] =>
  ranges.map(({ address, size }) => ({ address: withoutSpace(address), size }));

export class SystemProbeFilter extends ProbeFilter {
  private readonly everywhere: boolean;

  constructor(probes: Probes) {
    super({ ...probes, reads: plain(probes.reads), writes: plain(probes.writes) });
    this.everywhere = probes.registers?.some((name) => UNFORESEEN.includes(name)) ?? false;
  }

  override concerns(lo: number, tetra: number): boolean {
    return this.everywhere || super.concerns(lo, tetra);
  }
}
