// A debugger's probes, in the form in which MIX's two engines ask after them.
import type { AddressRange, Probes } from '../../core/machine.ts';
import { type Decoded, registersWritten } from './decoded.ts';
import { MEMORY_SIZE } from './model.ts';

function cellsOf(ranges: readonly AddressRange[] = []): Set<number> {
  const cells = new Set<number>();
  for (const { address, size } of ranges) {
    const end = Math.min(Number(address) + size, MEMORY_SIZE);
    for (let cell = Math.max(Number(address), -MEMORY_SIZE); cell < end; cell++) cells.add(cell);
  }
  return cells;
}

export class MixProbes {
  readonly addresses: ReadonlySet<number>;
  readonly reads: ReadonlySet<number>;
  readonly writes: ReadonlySet<number>;
  /** Whether an instruction must be run step by step to know if it fires. */
  readonly watching: boolean;
  readonly watchesCells: boolean;
  readonly watchesOverflow: boolean;
  /** Equal for equal probes. */
  readonly key: string;
  private readonly mnemonics: readonly string[];
  private readonly registers: readonly string[];

  constructor({ addresses = [], mnemonics = [], reads, writes, registers = [] }: Probes) {
    this.addresses = new Set(addresses.map(Number));
    this.mnemonics = mnemonics;
    this.reads = cellsOf(reads);
    this.writes = cellsOf(writes);
    this.registers = registers;
    this.watchesCells = this.reads.size + this.writes.size > 0;
    this.watching = this.watchesCells || registers.length > 0;
    this.watchesOverflow = registers.includes('OV');
    this.key = [this.addresses, mnemonics, this.reads, this.writes, registers]
      .map((list) => [...list].join())
      .join(';');
  }

  /** Whether the run is to stop in front of the instruction. */
  picks({ location, operation }: Decoded): boolean {
    return this.addresses.has(location) || this.mnemonics.includes(operation.mnemonic);
  }

  /** Whether a probe concerns the instruction, whatever cells it touches and whether it overflows. */
  concerns(decoded: Decoded): boolean {
    if (this.picks(decoded)) return true;
    const { operation } = decoded;
    return this.registers.length > 0 && registersWritten(operation, true).some((name) => this.registers.includes(name));
  }
}
