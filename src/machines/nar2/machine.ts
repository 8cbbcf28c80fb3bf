// NAR 2 and NAR 1 under the Machine contract. They have no input or output.

import type { Frame, Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm } from '../../core/panels.ts';
import type { Address, Value } from '../../core/value.ts';
import { ProcessorMachine } from '../../kit/processor/machine.ts';
import { Cpu, TOOL_RETURN } from './cpu.ts';
import { FLAGS } from './instructions.ts';
import { fitsWord, signed } from './model.ts';
import type { NarProgram } from './program.ts';
import { Subroutines } from './subroutines.ts';
import { addressText, bitsText, encodingOf, floatText, instructionText } from './text.ts';

export class NarMachine extends ProcessorMachine<Cpu, NarProgram> {
  readonly lacksReturn: boolean;
  private readonly subroutines: Subroutines;

  constructor(program: NarProgram, options: MachineOptions = {}) {
    super(program, new Cpu(program), options);
    this.lacksReturn = this.cpu.x.length === 0;
    this.subroutines = new Subroutines(this.cpu, program);
  }

  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const { model, memory } = this.cpu;
    const word = memory[address];
    const [text, encoding] = [instructionText(model, word), encodingOf(model, word)];
    if (text === undefined) return { size: 1, text: `WORD ${word}`, encoding, flow: 'next' };
    const { flow, target } = this.subroutines.flowAt(address);
    const mnemonic = model.operations[model.unpack(word).code]?.mnemonic;
    return { size: 1, mnemonic, text, encoding, flow, ...(target !== undefined && { target: BigInt(target) }) };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    const { model, memory } = this.cpu;
    const { code, index, flags, parameter } = model.unpack(memory[Number(address)]);
    if (model.operations[code]?.role === 'jump' || flags & (FLAGS.N | FLAGS.R)) return [];
    if (flags & FLAGS.P) return [{ displacement: BigInt(parameter), index: `X${index}` }];
    return flags & FLAGS.I ? [{ displacement: 0n, cell: BigInt(parameter) }] : [];
  }

  formatAddress(address: Address): string {
    return addressText(this.cpu.model, address);
  }

  views(value: Value): readonly Part[] {
    const { model } = this.cpu;
    if (!fitsWord(model, Number(value))) return [];
    const word = signed(Number(value), model.wordBits);
    const instruction = instructionText(model, word);
    return [
      { name: 'bits', text: bitsText(model, word) },
      ...(model.directives.includes('FLOAT') ? [{ name: 'float', text: floatText(word) }] : []),
      ...(instruction === undefined ? [] : [{ name: 'instruction', text: instruction }]),
    ];
  }

  callStack(): readonly Frame[] {
    return this.subroutines.callStack();
  }

  /** The return address goes in each register through which the subroutine returns. On NAR 1 it must end in ZAR. */
  call(address: Address): void {
    this.pc = BigInt(address);
    this.cpu.calledByTool = true;
    for (const { flow, link } of this.subroutines.body(this.cpu.pc).values()) {
      if (flow === 'return' && link !== undefined) this.cpu.x[link] = TOOL_RETURN;
    }
  }
}
