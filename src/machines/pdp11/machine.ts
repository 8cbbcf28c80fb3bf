// The PDP-11 under the Machine contract. A tool calls a subroutine as JSR PC does.

import { InputError } from '../../core/errors.ts';
import type { Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm } from '../../core/panels.ts';
import { placementAt } from '../../core/program.ts';
import { formatDecimal } from '../../core/radix.ts';
import type { Address, Value } from '../../core/value.ts';
import type { ImageProgram } from '../../kit/assembler/image.ts';
import { StackMachine } from '../../kit/processor/stack-machine.ts';
import { signed } from './arithmetic.ts';
import { MEMORY_SIZE } from './bus.ts';
import { Cpu, VECTORS } from './cpu.ts';
import { changesCodes, FIELDS, fieldOf, hasMode, PC, REGISTERS, rowOf, SP, WORD } from './instructions.ts';
import { EXIT } from './rt11.ts';
import { decode, octal } from './text.ts';

/** Its cells are bytes. */
export type Pdp11Program = ImageProgram;

/** Where RT-11 puts a program, with its stack below it. */
export const USUAL_START = 0o1000;
const VECTORS_END = 0o400;
/** Modes of an operand. */
const [AUTOINCREMENT, INDEXED] = [2, 6];

/** The start of a program that names none: its lowest address above the vectors. */
export function defaultStart(cells: ReadonlyMap<number, number>): number {
  const addresses = [...cells.keys()].sort((a, b) => a - b);
  return (addresses.find((address) => address >= VECTORS_END) ?? addresses[0] ?? 0) & ~1;
}

const FLOWS: Readonly<Record<string, Instruction['flow']>> = {
  ...{ BR: 'jump', JMP: 'jump', MARK: 'jump', SOB: 'branch', HALT: 'halt' },
  ...{ JSR: 'call', EMT: 'call', TRAP: 'call', BPT: 'call', IOT: 'call' },
  ...{ RTS: 'return', RTI: 'return', RTT: 'return' },
};

export class Pdp11Machine extends StackMachine<Cpu, Pdp11Program> {
  /** @throws InputError for a program that needs more memory. */
  constructor(program: Pdp11Program, options: MachineOptions = {}) {
    super(program, new Cpu(options.host), options);
    const { cpu } = this;
    for (const [address, byte] of program.cells) {
      if (address >= MEMORY_SIZE)
        throw new InputError(
          `the program has a byte at ${octal(address)}, but memory ends at ${octal(MEMORY_SIZE - 1)}`,
        );
      cpu.bytes[address] = byte;
    }
    const isRequest = (at: number): boolean =>
      at % 2 === 0 && cpu.isRequest(cpu.peek(at)) && placementAt(program, at)?.kind !== 'data';
    if ([...program.cells.keys()].some(isRequest)) cpu.registers[SP] = USUAL_START;
  }

  /** The first trap that found no handler. */
  get unhandledTrap(): Cpu['unhandled'] {
    return this.cpu.unhandled;
  }

  protected override prepareStack(): void {
    const { sp, registers } = this.cpu;
    if (sp === 0) registers[SP] = MEMORY_SIZE;
    else if (sp % 2 || sp > MEMORY_SIZE) throw new InputError(`nothing can be pushed, since SP is ${octal(sp)}`);
  }

  /** A trap pushes a word more than a call. */
  override callerRegister(depth: number, name: string): Value | undefined {
    const sp = super.callerRegister(depth, name);
    if (sp === undefined) return undefined;
    const [callee, caller] = this.callStack().slice(depth - 1);
    const isCall =
      !caller || (caller.address !== callee.returnAddress && this.decode(caller.address).mnemonic === 'JSR');
    return Number(sp) + (isCall ? 0 : 2);
  }

  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const { cpu } = this;
    if (address % 2)
      return { size: 1, text: `.BYTE ${octal(this.readCell(address, 1), 8)}`, encoding: [], flow: 'next' };
    const word = cpu.peek(address);
    const row = rowOf(word);
    const { text, size, target: named } = decode(address, (at) => cpu.peek(at));
    const encoding = [
      { name: 'code', text: octal(row?.word ?? word) },
      ...(row?.operands ?? []).map((name) => ({
        name: name.toLowerCase(),
        text: octal(fieldOf(word, name), FIELDS[name].bits),
      })),
      ...[2, 4]
        .filter((offset) => offset < size)
        .map((offset) => ({ name: 'word', text: octal(cpu.peek((address + offset) & WORD)) })),
    ];
    const mnemonic = row?.mnemonic ?? (changesCodes(word) ? text : undefined);
    const instruction = { size, text, encoding, ...(mnemonic && { mnemonic }) };
    if (cpu.isRequest(word)) return { ...instruction, flow: (word & 0xff) === EXIT ? 'halt' : 'next' };
    const flow = FLOWS[mnemonic ?? ''] ?? (row?.holds ? 'branch' : 'next');
    const vector: number | undefined = VECTORS[mnemonic as keyof typeof VECTORS];
    const target = vector ? cpu.peek(vector) : flow === 'next' ? undefined : named;
    return { ...instruction, flow, ...(target !== undefined && { target: BigInt(target) }) };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    const { cpu } = this;
    const word = cpu.peek(Number(address) & ~1);
    const row = rowOf(word);
    if (!row || row.mnemonic in FLOWS) return [];
    const size = row.mnemonic === `${row.family}B` ? 1 : 2;
    let extra = Number(address);
    return row.operands.filter(hasMode).flatMap((operand) => {
      const [mode, register] = [fieldOf(word, operand) >> 3, fieldOf(word, operand) & 7];
      if (mode >= INDEXED || (register === PC && mode >= AUTOINCREMENT)) extra += 2;
      if (mode === 0 || register >= SP) return [];
      const offset = mode >= INDEXED ? cpu.peek(extra & WORD & ~1) : 0;
      // Memory ends below the page of the devices, so a greater number is a negative one.
      const displacement = BigInt(offset >= MEMORY_SIZE ? signed(offset) : offset);
      return { displacement, index: REGISTERS[register], size };
    });
  }

  /** JSR with another register than PC pushes that, and leaves the return address in it. */
  protected override pushesRegister(site: bigint): boolean {
    const word = this.cpu.peek(Number(site) & ~1);
    return rowOf(word)?.mnemonic === 'JSR' && fieldOf(word, 'REG') !== PC;
  }

  formatAddress(address: Address): string {
    return octal(address);
  }

  views(value: Value): readonly Part[] {
    if (value < -0x8000 || value > WORD) return [];
    const word = Number(value) & WORD;
    const characters = String.fromCharCode(...(word > 0xff ? [word & 0xff, word >> 8] : [word]));
    const views = [{ name: 'decimal', text: formatDecimal(this, signed(word)) }];
    return /^[ -~]+$/.test(characters) ? [...views, { name: 'characters', text: `"${characters}"` }] : views;
  }
}
