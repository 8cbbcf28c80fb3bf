// uninitialised-read, for any machine. A read counts when no part of what it takes has a value, so a word with one field
// set passes, as does a string read a word at a time. So do a copy, which hands the lack on, and a device, which may
// print a partly filled line.
import type { CheckInfo, MachineWatcher, ReportFinding, Watcher } from '../../core/checks.ts';
import type { AddressRange, Machine, MemoryAccess, Step, Stop } from '../../core/machine.ts';
import { describeAddress } from './addresses.ts';
import { ALL_PARTS, Shadow } from './shadow.ts';

export const UNINITIALISED_CHECK: CheckInfo = {
  code: 'uninitialised-read',
  summary: 'an instruction reads memory that nothing has given a value',
};

export interface MemoryFacts {
  readonly watcher: MachineWatcher;
  readonly prefilled: readonly AddressRange[];
  readonly startsClear: boolean;
}

/** The reads without a value that one instruction has made. */
interface Suspect {
  readonly first: MemoryAccess;
  /** Whether other parts of that address had a value. */
  readonly partly: boolean;
  readonly expectsZero: boolean;
  lowest: bigint;
  highest: bigint;
}

export class UninitialisedReads implements Watcher {
  private readonly defined = new Shadow();
  private readonly suspects = new Map<bigint, Suspect>();
  /** One missing value is one mistake, however many lines read it. */
  private readonly reported = new Set<bigint>();
  private readonly machine: Machine;
  private readonly facts: MemoryFacts;
  private readonly report: ReportFinding;

  constructor(machine: Machine, facts: MemoryFacts, report: ReportFinding) {
    this.machine = machine;
    this.facts = facts;
    this.report = report;
    for (const placement of machine.program.placements) {
      if (placement.kind !== 'reserved') this.defined.add(placement, ALL_PARTS);
    }
  }

  private definedParts(access: MemoryAccess): number {
    const holds = ({ address, size }: AddressRange): boolean =>
      access.address >= address && access.address - address < size;
    return this.defined.union(access) || (this.facts.prefilled.some(holds) ? ALL_PARTS : 0);
  }

  after({ address, accesses }: Step): void {
    const { watcher } = this.facts;
    let lastRead = ALL_PARTS;
    for (const access of accesses) {
      const copied = !access.by && watcher.copied?.();
      const parts = (!access.by && watcher.partsOf?.(access)) || ALL_PARTS;
      if (access.kind === 'write') {
        if (copied) this.defined.set(access, lastRead);
        else this.defined.add(access, parts);
      } else if (!access.by) {
        lastRead = this.definedParts(access);
        if (!copied && (lastRead & parts) === 0) this.suspect(address, access, lastRead !== 0);
      }
    }
    const released = watcher.released?.();
    if (released) this.defined.set(released, 0);
  }

  private suspect(instruction: bigint, access: MemoryAccess, partly: boolean): void {
    const { address } = access;
    const known = this.suspects.get(instruction);
    if (known) {
      if (address < known.lowest) known.lowest = address;
      if (address > known.highest) known.highest = address;
    } else if (this.facts.startsClear || !this.facts.watcher.awaits?.(address)) {
      const expectsZero = this.facts.watcher.expectsZero?.() ?? false;
      const suspect = { first: access, partly, expectsZero, lowest: address, highest: address };
      this.suspects.set(instruction, suspect);
      if (!this.facts.startsClear) this.accuse(instruction, suspect);
    }
  }

  /**
   * Where memory starts clear, a table of counters or flags may be left to start so. Such a table is read at several
   * addresses, or in a way that expects zero, and is stored into; which is known only at the end. So may
   * a flag that input could have set, or that a run which was cut short might yet have set.
   */
  end({ reason }: Stop): void {
    if (!this.facts.startsClear) return;
    for (const [instruction, suspect] of this.suspects) {
      const { lowest, highest, expectsZero } = suspect;
      if (expectsZero && (reason === 'limit' || this.facts.watcher.awaits?.(lowest))) continue;
      const meant = expectsZero || lowest < highest;
      if (!meant || !this.defined.anyBetween(lowest, highest)) this.accuse(instruction, suspect);
    }
  }

  private accuse(address: bigint, { first, partly }: Suspect): void {
    if (this.reported.has(first.address)) return;
    this.reported.add(first.address);
    this.report({
      code: UNINITIALISED_CHECK.code,
      address,
      message: `this reads ${partly ? 'a field of ' : ''}address ${describeAddress(this.machine, first.address)}, which has not been given a value`,
      hint: 'store into it first, or assemble a value there; if the address is wrong, check the index',
    });
  }
}
