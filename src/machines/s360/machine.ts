// The System/360 under the Machine contract. A subroutine is called by BAL or BALR, and returns through that register.

import type { Frame, Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm, DeviceView, SaveArea } from '../../core/panels.ts';
import { placementAt } from '../../core/program.ts';
import type { Address, Value } from '../../core/value.ts';
import { BY_TOOL } from '../../kit/processor/call-stack.ts';
import { ProcessorMachine } from '../../kit/processor/machine.ts';
import { type Cpu, EXIT, EXIT_LINK } from './cpu/cpu.ts';
import { CHARACTERS } from './data/ebcdic.ts';
import { hexBytes } from './data/hex.ts';
import { encodingOf, instructionText } from './disassembler.ts';
import { lengthOf } from './formats.ts';
import { type Code, operationIn } from './instructions.ts';
import { addressForms, saveAreas } from './panels.ts';
import { S360Processor } from './processor.ts';
import { addressText, type S360Program } from './program.ts';
import type { S360Settings } from './settings.ts';
import { PRINTER_UNIT, PUNCH_UNIT, READER_UNIT } from './system/units.ts';
import { fieldViews, wordViews } from './views.ts';

const LINKING: readonly number[] = [0x45, 0x05, 0x4d, 0x0d] satisfies Code<'BAL' | 'BALR' | 'BAS' | 'BASR'>[];
const COUNTING: readonly number[] = [0x46, 0x06, 0x86, 0x87] satisfies Code<'BCT' | 'BCTR' | 'BXH' | 'BXLE'>[];
const CONDITIONAL: readonly number[] = [0x47, 0x07] satisfies Code<'BC' | 'BCR'>[];

export class S360Machine extends ProcessorMachine<S360Processor, S360Program> {
  readonly dumpSize = 1;
  readonly characters = CHARACTERS;
  /** Whether XPRNT prints the first byte of a line. */
  readonly keepsCarriage: boolean;
  private links: ReadonlySet<number> | undefined;

  /** @throws InputError for a setting that it cannot use. */
  constructor(program: S360Program, options: MachineOptions & S360Settings = {}) {
    super(program, new S360Processor(program, options), options);
    this.keepsCarriage = this.cpu.assist.carriage === 'keep';
  }

  /** For the checks, which only look. */
  get processor(): Cpu {
    return this.cpu;
  }

  /** The registers in which the program's calls leave their return addresses. */
  private linkRegisters(): ReadonlySet<number> {
    const { cells, placements } = this.program;
    const linkOf = (at: number): number[] => {
      const [code = 0, second = 0] = [cells.get(at), cells.get(at + 1)];
      return LINKING.includes(code) && (code >= 0x40 || second & 15) && second >> 4 > 1 ? [second >> 4] : [];
    };
    this.links ??= new Set([
      14,
      ...placements.flatMap(({ kind, address }) => (kind === 'code' ? linkOf(Number(address)) : [])),
    ]);
    return this.links;
  }

  private flowOf(address: number, [code, second, third, fourth]: Uint8Array): Pick<Instruction, 'flow' | 'target'> {
    const [r1, r2] = [second >> 4, second & 15];
    if (code === (0x82 satisfies Code<'LPSW'>)) return { flow: 'jump' };
    const isBranch = [LINKING, COUNTING, CONDITIONAL].some((codes) => codes.includes(code));
    if (!isBranch || (code < 0x40 && r2 === 0) || (CONDITIONAL.includes(code) && r1 === 0)) return { flow: 'next' };
    const base = code >= 0x80 || (code >= 0x40 && r2 === 0) ? this.program.implicit.get(address + 2)?.base : undefined;
    const target = base !== undefined && { target: BigInt(base + 256 * (third & 15) + fourth) };
    if (LINKING.includes(code)) return { flow: r1 > 1 ? 'call' : 'jump', ...target };
    if (COUNTING.includes(code) || r1 !== 15) return { flow: 'branch', ...target };
    const through = code < 0x40 || third >> 4 === 0 ? r2 : third >> 4;
    return { flow: !target && this.linkRegisters().has(through) ? 'return' : 'jump', ...target };
  }

  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const bytes = this.cpu.bytes.subarray(address, address + lengthOf(this.cpu.bytes[address]));
    const operation = operationIn(bytes);
    if (!operation) return { size: 2, text: `DC X'${hexBytes(bytes.subarray(0, 2))}'`, encoding: [], flow: 'next' };
    const [text, encoding] = [instructionText(bytes, operation), encodingOf(bytes, operation)];
    return { size: bytes.length, mnemonic: operation.mnemonic, text, encoding, ...this.flowOf(address, bytes) };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    return addressForms(
      this.cpu.bytes.subarray(Number(address), Number(address) + lengthOf(this.cpu.bytes[Number(address)])),
    );
  }

  saveAreas(most: number): readonly SaveArea[] {
    return saveAreas(this.cpu, most);
  }

  formatAddress(address: Address): string {
    return addressText(address);
  }

  views(value: Value, address?: Address): readonly Part[] {
    const datum = address === undefined ? undefined : placementAt(this.program, address);
    if (!datum || datum.kind === 'code' || datum.address !== BigInt(address ?? 0)) return wordViews(BigInt(value));
    const { size, itemSize = size } = datum;
    const field = this.cpu.bytes.subarray(Number(address), Number(address) + (itemSize === 1 ? size : itemSize));
    return itemSize === 2 || itemSize === 4 ? wordViews(BigInt(value), itemSize) : fieldViews(field, itemSize);
  }

  callStack(): readonly Frame[] {
    return this.cpu.calls.frames(this.program.entry);
  }

  /**
   * R15 gets the entry, and R14 and the other link registers the return address. A subroutine within a section counts on
   * its caller's base register, so that gets what USING promised for the first address in the subroutine.
   */
  call(address: Address): void {
    const { cpu, program } = this;
    this.pc = BigInt(address);
    cpu.r[15] = cpu.pc;
    for (const register of this.linkRegisters()) cpu.r[register] = EXIT_LINK;
    const [field, { base = cpu.pc } = {}] = [...program.implicit].find(
      ([at, each]) => at > cpu.pc && 'base' in each,
    ) ?? [0];
    if (base < cpu.pc) cpu.r[cpu.bytes[field] >> 4] = base;
    cpu.calls.enter(BY_TOOL, cpu.pc, EXIT, EXIT);
  }

  devices(): readonly DeviceView[] {
    return [
      { unit: READER_UNIT, name: 'Card reader', kind: 'reader', position: this.cpu.reader.cardsRead },
      { unit: PUNCH_UNIT, name: 'Card punch', kind: 'punch' },
      { unit: PRINTER_UNIT, name: 'Printer', kind: 'printer' },
    ];
  }
}
