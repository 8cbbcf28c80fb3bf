// The 8080 under the Machine contract.

import type { Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm } from '../../core/panels.ts';
import { formatDecimal } from '../../core/radix.ts';
import type { Address, Value } from '../../core/value.ts';
import type { ImageProgram } from '../../kit/assembler/image.ts';
import { StackMachine } from '../../kit/processor/stack-machine.ts';
import { Cpu, PAIRS } from './cpu.ts';
import { hex, instructionText, OPCODES, type Row, WORD } from './instructions.ts';

export type I8080Program = ImageProgram;

/** A program that leaves the addresses below this alone runs under CP/M. */
const CPM_JUMPS = 8;

const FLOWS: Partial<Record<Row['action'], Instruction['flow']>> = {
  JMP: 'jump',
  PCHL: 'jump',
  JUMP_IF: 'branch',
  CALL: 'call',
  CALL_IF: 'call',
  RST: 'call',
  RET: 'return',
  RETURN_IF: 'return',
  HLT: 'halt',
};

export const lowestOf = (cells: ReadonlyMap<number, number>): number =>
  [...cells.keys()].reduce((lowest, address) => Math.min(lowest, address), WORD);

export class I8080Machine extends StackMachine<Cpu, I8080Program> {
  constructor(program: I8080Program, options: MachineOptions = {}) {
    super(program, new Cpu(options.host), options);
    const lowest = lowestOf(program.cells);
    if (lowest >= CPM_JUMPS) this.cpu.cpm.load(lowest);
    for (const [address, byte] of program.cells) this.cpu.memory[address] = byte;
  }

  get hasCpm(): boolean {
    return this.cpu.cpm.isLoaded;
  }

  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const { memory, cpm } = this.cpu;
    const [code, data] = [memory[address], this.cpu.wordAt(address + 1)];
    const { row, size } = OPCODES[code];
    const encoding = [{ name: 'opcode', text: hex(code, 8) }];
    for (let i = 1; i < size; i++)
      encoding.push({
        name: size === 2 ? 'byte' : i === 1 ? 'low' : 'high',
        text: hex(memory[(address + i) & WORD], 8),
      });
    const instruction = { size, mnemonic: row.mnemonic, text: instructionText(code, data), encoding };
    const flow = FLOWS[row.action] ?? 'next';
    const target = row.action === 'RST' ? code & 0x38 : size === 3 && flow !== 'next' ? data : undefined;
    if (target === undefined) return { ...instruction, flow };
    if (cpm.entryAt(target) === undefined) return { ...instruction, flow, target: BigInt(target) };
    // A service of CP/M is part of the instruction that asks for it.
    const isSure = row.action !== 'JUMP_IF' && row.action !== 'CALL_IF';
    if (cpm.isExit(target)) return { ...instruction, flow: isSure ? 'halt' : 'next' };
    return { ...instruction, flow: flow === 'call' ? 'next' : 'return' };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    const { row, names } = OPCODES[this.cpu.memory[Number(address)]];
    if (row.action === 'LDAX' || row.action === 'STAX') return [{ displacement: 0n, base: PAIRS[names[0]] }];
    return names.includes('M') ? [{ displacement: 0n, base: PAIRS.H }] : [];
  }

  formatAddress(address: Address): string {
    return hex(address);
  }

  views(value: Value): readonly Part[] {
    if (value < 0 || value > WORD) return [];
    const number = Number(value);
    const views = [{ name: 'decimal', text: formatDecimal(this, number) }];
    if (number >= 0x80 && number <= 0xff) views.push({ name: 'signed', text: formatDecimal(this, number - 0x100) });
    if (number >= 0x20 && number < 0x7f) views.push({ name: 'characters', text: `'${String.fromCharCode(number)}'` });
    return views;
  }
}
