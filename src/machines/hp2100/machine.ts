// The HP 2100 under the Machine contract. A subroutine starts with the word in which JSB leaves the return address.

import type { Frame, Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm } from '../../core/panels.ts';
import { formatDecimal } from '../../core/radix.ts';
import type { Address, Value } from '../../core/value.ts';
import type { ImageProgram } from '../../kit/assembler/image.ts';
import { BY_TOOL } from '../../kit/processor/call-stack.ts';
import { ProcessorMachine } from '../../kit/processor/machine.ts';
import { ReturnWords, type Transfer } from '../../kit/processor/return-words.ts';
import { Cpu } from './cpu.ts';
import { ADDRESS, codeOf, directAddress, INDIRECT, JMP, JSB, SIGN, WORD } from './instructions.ts';
import { skipsOf } from './micro.ts';
import { encodingOf, instructionText, octal, operationOf } from './text.ts';

export type Hp2100Program = ImageProgram;

function transferIn(word: number, at: number): Transfer | undefined {
  if (codeOf(word) !== JSB && codeOf(word) !== JMP) return undefined;
  return { isCall: codeOf(word) === JSB, isIndirect: (word & INDIRECT) !== 0, address: directAddress(word, at) };
}

/** Of an instruction that is neither JSB nor JMP. */
function flowOf(word: number, at: number): Pick<Instruction, 'flow' | 'target'> {
  const { mnemonic = '' } = operationOf(word) ?? {};
  const skips = mnemonic || word & SIGN ? /^(ISZ|CP.|S[FO][CS])$/.test(mnemonic) && 'maybe' : skipsOf(word);
  if (!skips || skips === 'never') return { flow: mnemonic === 'HLT' ? 'halt' : 'next' };
  return { flow: skips === 'always' ? 'jump' : 'branch', target: BigInt((at + 2) & ADDRESS) };
}

export class Hp2100Machine extends ProcessorMachine<Cpu, Hp2100Program> {
  private readonly subroutines: ReturnWords;

  constructor(program: Hp2100Program, options: MachineOptions = {}) {
    super(program, new Cpu(options.host), options);
    this.subroutines = new ReturnWords(program, this.cpu, transferIn);
    for (const [address, word] of program.cells) this.cpu.memory[address] = word;
  }

  holdsReturn(address: bigint): boolean {
    return this.subroutines.holds(Number(address));
  }

  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const { memory } = this.cpu;
    const word = memory[address];
    const text = instructionText(word, memory[(address + 1) & ADDRESS], address) ?? `OCT ${octal(word, 16)}`;
    const size = operationOf(word)?.form === 'second' ? 2 : 1;
    const flow = this.subroutines.flowAt(address) ?? flowOf(word, address);
    return { size, mnemonic: text.slice(0, 3), text, encoding: encodingOf(word), ...flow };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    const at = Number(address);
    const word = this.cpu.memory[at];
    const isIndirect = operationOf(word)?.form === 'address' && !transferIn(word, at) && (word & INDIRECT) !== 0;
    return isIndirect ? [{ displacement: 0n, cell: BigInt(directAddress(word, at)) }] : [];
  }

  formatAddress(address: Address): string {
    return octal(address);
  }

  views(value: Value): readonly Part[] {
    if (value < -SIGN || value > WORD) return [];
    const word = Number(value) & WORD;
    const characters = String.fromCharCode(...[word >> 8, word & 0o377].filter((code) => code > 0));
    return [
      { name: 'decimal', text: formatDecimal(this, (word << 16) >> 16) },
      ...(/^[ -~]+$/.test(characters) ? [{ name: 'characters', text: `"${characters}"` }] : []),
    ];
  }

  callStack(): readonly Frame[] {
    return this.cpu.calls.frames(this.program.entry);
  }

  call(address: Address): void {
    this.pc = BigInt(address);
    this.cpu.jumpToSubroutine(this.cpu.pc, BY_TOOL);
  }
}
