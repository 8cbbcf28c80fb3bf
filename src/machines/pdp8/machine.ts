// The PDP-8 under the Machine contract. A subroutine starts with the word in which JMS leaves the return address.

import { InputError } from '../../core/errors.ts';
import type { Frame, Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm } from '../../core/panels.ts';
import { formatDecimal } from '../../core/radix.ts';
import type { Address, Value } from '../../core/value.ts';
import type { ImageProgram } from '../../kit/assembler/image.ts';
import { BY_TOOL } from '../../kit/processor/call-stack.ts';
import { ProcessorMachine } from '../../kit/processor/machine.ts';
import { ReturnWords, type Transfer } from '../../kit/processor/return-words.ts';
import { Cpu, MEMORY_SIZE } from './cpu.ts';
import { directAddress, INDIRECT, IOT, ISZ, JMP, JMS, OPR, SIGN, WORD, WORDS } from './instructions.ts';
import { encodingOf, instructionText, octal, sixbitText } from './text.ts';

/** An address has its field above its twelve bits. */
export type Pdp8Program = ImageProgram;

const SKIPPING_TRANSFERS = [WORDS.SKON, WORDS.SRQ, WORDS.KSF, WORDS.TSF, WORDS.TSK];

const END_OF_INTERRUPT = WORDS.JMP | INDIRECT;

function transferIn(word: number, at: number): Transfer | undefined {
  if (word >> 9 !== JMS && word >> 9 !== JMP) return undefined;
  return { isCall: word >> 9 === JMS, isIndirect: (word & INDIRECT) !== 0, address: directAddress(word, at) };
}

/** Of an instruction that is neither JMS nor JMP. */
function flowOf(word: number, at: number): Pick<Instruction, 'flow' | 'target'> {
  const target = BigInt((at + 2) & WORD);
  const group2 = word >> 9 === OPR && (word & 0o401) === 0o400 ? word : 0;
  if ((group2 & WORDS.HLT) === WORDS.HLT) return { flow: 'halt' };
  if (word >> 9 === ISZ || SKIPPING_TRANSFERS.includes(word) || group2 & 0o160) return { flow: 'branch', target };
  return (group2 & WORDS.SKP) === WORDS.SKP ? { flow: 'jump', target } : { flow: 'next' };
}

export class Pdp8Machine extends ProcessorMachine<Cpu, Pdp8Program> {
  private readonly subroutines: ReturnWords;

  /** @throws InputError for a program that needs more memory. */
  constructor(program: Pdp8Program, options: MachineOptions = {}) {
    super(program, new Cpu(options.host), options);
    this.subroutines = new ReturnWords(program, this.cpu, transferIn);
    for (const [address, word] of program.cells) {
      if (address >= MEMORY_SIZE)
        throw new InputError(`the program has words in field ${address >> 12}, but this PDP-8 has only field 0`);
      this.cpu.memory[address] = word;
    }
  }

  holdsReturn(address: bigint): boolean {
    return address === 0n || this.subroutines.holds(Number(address));
  }

  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const word = this.cpu.memory[address];
    const text = instructionText(word, address);
    const mnemonic = /^[A-Z]+/.exec(text)?.[0] ?? (word >> 9 === IOT ? 'IOT' : 'OPR');
    const flow = word === END_OF_INTERRUPT ? { flow: 'return' as const } : this.subroutines.flowAt(address);
    return { size: 1, mnemonic, text, encoding: encodingOf(word), ...(flow ?? flowOf(word, address)) };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    const word = this.cpu.memory[Number(address)];
    const isIndirect = word >> 9 < JMS && (word & INDIRECT) !== 0;
    return isIndirect ? [{ displacement: 0n, cell: BigInt(directAddress(word, Number(address))) }] : [];
  }

  formatAddress(address: Address): string {
    return octal(address);
  }

  views(value: Value): readonly Part[] {
    if (value < -SIGN || value > WORD) return [];
    const word = Number(value) & WORD;
    const isAscii = word < 0o400 && (word & 0o177) >= 0o40 && (word & 0o177) < 0o177;
    return [
      { name: 'decimal', text: formatDecimal(this, word & SIGN ? word - 2 * SIGN : word) },
      { name: 'characters', text: `"${isAscii ? String.fromCharCode(word & 0o177) : sixbitText(word)}"` },
    ];
  }

  callStack(): readonly Frame[] {
    return this.cpu.calls.frames(this.program.entry);
  }

  call(address: Address): void {
    this.pc = BigInt(address);
    this.cpu.pc = this.cpu.jumpToSubroutine(this.cpu.pc, BY_TOOL, this.cpu.pc);
  }
}
