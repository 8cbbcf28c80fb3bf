// The checks that any machine can have, made from what `step` tells and what the assembler placed.
import type { CheckInfo, MachineWatcher, ReportFinding, Watcher } from '../../core/checks.ts';
import type { AddressRange, Machine, MemoryAccess, Step } from '../../core/machine.ts';
import { type Placement, placementAt } from '../../core/program.ts';
import { decodeIfMapped } from '../profile/executed.ts';
import { ALL_PARTS, Shadow } from './shadow.ts';

export const MEMORY_CHECKS: readonly CheckInfo[] = [
  { code: 'uninitialised-read', summary: 'an instruction reads memory that nothing has given a value' },
  { code: 'executes-data', summary: 'control reaches data, or memory that holds no instruction' },
];

/** An address with the label at or shortly before it: "2003 (TABLE+3)". */
function describeAddress(machine: Machine, address: bigint): string {
  const label = machine.program.symbols
    .filter(({ kind, local }) => kind === 'label' && !local)
    .map(({ name, value }) => ({ name, offset: address - BigInt(value) }))
    .filter(({ offset }) => offset >= 0 && offset < 100 * machine.cellSize)
    .sort((a, b) => Number(a.offset - b.offset))
    .at(0);
  const place = label && placementAt(machine.program, address - label.offset);
  const named = label && place?.kind !== 'code' ? ` (${label.name}${label.offset ? `+${label.offset}` : ''})` : '';
  return machine.formatAddress(address) + named;
}

/**
 * A read counts when no part of what it takes has a value, so a word with one field set, or a string read a word at a
 * time, passes. So do a copy, which hands the lack on, and a device, which may print a partly filled line.
 */
export class UninitialisedReads implements Watcher {
  private readonly defined = new Shadow();
  private readonly reported = new Set<bigint>();
  private readonly machine: Machine;
  private readonly own: MachineWatcher;
  private readonly prefilled: readonly AddressRange[];
  private readonly report: ReportFinding;

  constructor(machine: Machine, own: MachineWatcher, prefilled: readonly AddressRange[], report: ReportFinding) {
    this.machine = machine;
    this.own = own;
    this.prefilled = prefilled;
    this.report = report;
    for (const placement of machine.program.placements) {
      if (placement.kind !== 'reserved') this.defined.add(placement, ALL_PARTS);
    }
  }

  private definedParts(access: MemoryAccess): number {
    const { address } = access;
    return (
      this.defined.union(access) ||
      (this.prefilled.some((range) => address >= range.address && address - range.address < range.size) ? ALL_PARTS : 0)
    );
  }

  after({ address, accesses }: Step): void {
    let lastRead = ALL_PARTS;
    for (const access of accesses) {
      const copied = !access.by && this.own.copied?.();
      const parts = (!access.by && this.own.partsOf?.(access)) || ALL_PARTS;
      if (access.kind === 'write') {
        if (copied) this.defined.set(access, lastRead);
        else this.defined.add(access, parts);
      } else if (!access.by) {
        lastRead = this.definedParts(access);
        if (!copied && (lastRead & parts) === 0) this.found(address, access, lastRead !== 0);
      }
    }
  }

  private found(address: bigint, access: MemoryAccess, partly: boolean): void {
    // One missing value is one mistake, however many lines read it.
    this.defined.add(access, ALL_PARTS);
    if (this.reported.has(address)) return;
    this.reported.add(address);
    this.report({
      code: 'uninitialised-read',
      address,
      message: `this reads ${partly ? 'a field of ' : ''}address ${describeAddress(this.machine, access.address)}, which has not been given a value`,
      hint: 'store into it first, or assemble a value there; if the address is wrong, check the index',
    });
  }
}

/**
 * Code made at run time is normal. So data that has been stored into passes if it was jumped to, or if the program has
 * read instructions from which to make it.
 */
export class ExecutedData implements Watcher {
  private readonly written = new Shadow();
  private readonly code = new Shadow();
  private readonly machine: Machine;
  private readonly report: ReportFinding;
  private handlesCode = false;
  private previous: bigint | undefined;
  /** Whether control is in data that it has been blamed, or excused, for entering. */
  private inData: 'blamed' | 'excused' | undefined;

  constructor(machine: Machine, systemCode: readonly AddressRange[], report: ReportFinding) {
    this.machine = machine;
    this.report = report;
    for (const range of systemCode) this.code.set(range, ALL_PARTS);
    for (const placement of machine.program.placements) {
      if (placement.kind !== 'reserved') this.code.set(placement, placement.kind === 'code' ? ALL_PARTS : 0);
    }
  }

  before(): void {
    const { machine, previous } = this;
    const here = { address: machine.pc, size: 1 };
    const isCode = this.code.union(here) !== 0;
    if (isCode) this.inData = undefined;
    if (isCode || this.inData === 'blamed') return;
    const from = previous === undefined ? undefined : decodeIfMapped(machine, previous);
    const fell = from !== undefined && from.address + BigInt(from.size) === here.address;
    if (this.written.union(here) && (this.handlesCode || this.inData || !fell)) {
      this.inData = 'excused';
      return;
    }
    const placement = placementAt(machine.program, here.address);
    if (!placement && this.isImplicitHalt(here.address)) return;
    // Where an instruction has no fixed length, data in the midst of code is how a prefix or a rare one is written.
    if (fell && placement?.kind === 'data' && this.isSpelledOut(placement)) return;
    this.inData = 'blamed';
    const where = describeAddress(machine, here.address);
    const what = placement?.kind === 'data' || placement?.kind === 'literal' ? 'data' : 'no instruction';
    this.report({
      code: 'executes-data',
      address: placement && placement.kind !== 'literal' ? here.address : (previous ?? here.address),
      message: `control ${fell ? 'runs on into' : from ? 'jumps to' : 'starts at'} address ${where}, which holds ${what}`,
      hint: fell ? 'halt or jump before it, or move the data out of the way' : 'check the address that leads here',
      notes:
        from && placement && placement.kind !== 'literal'
          ? [{ address: from.address, message: 'it came from here' }]
          : [],
    });
  }

  /** Where empty memory reads as a halt, a program may end by leaving it out. */
  private isImplicitHalt(address: bigint): boolean {
    return (
      this.code.union({ address: address - 1n, size: 1 }) !== 0 && decodeIfMapped(this.machine, address).flow === 'halt'
    );
  }

  /** Data without a label, which nothing can refer to, with code right after it. */
  private isSpelledOut({ address, size }: Placement): boolean {
    const { cellSize, program } = this.machine;
    const labelled = program.symbols.some(({ kind, value }) => kind === 'label' && BigInt(value) === address);
    return cellSize > 1 && !labelled && this.code.union({ address: address + BigInt(size), size: 1 }) !== 0;
  }

  after({ address, accesses }: Step): void {
    this.previous = address;
    for (const access of accesses) {
      if (access.kind === 'write') this.written.add(access, ALL_PARTS);
      else if (!access.by && this.code.union(access)) this.handlesCode = true;
    }
  }
}
