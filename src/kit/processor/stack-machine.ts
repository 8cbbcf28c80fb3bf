// A machine whose calls push a return address of two bytes on a stack in memory, which SP points to and which grows down.

import { InputError } from '../../core/errors.ts';
import type { Frame } from '../../core/machine.ts';
import type { MemoryStack } from '../../core/panels.ts';
import type { Program } from '../../core/program.ts';
import type { Address, Value } from '../../core/value.ts';
import { BY_TOOL, type CallStack } from './call-stack.ts';
import { ProcessorMachine } from './machine.ts';
import type { Processor } from './processor.ts';

export const SLOT = 2;

export interface StackProcessor extends Processor {
  /** The link of a call is the address at which it pushed. */
  readonly calls: CallStack;
  readonly sp: number;
  push(word: number): void;
}

export abstract class StackMachine<C extends StackProcessor, P extends Program> extends ProcessorMachine<C, P> {
  /** Before a tool pushes: gives SP a value, if the one it starts with will not do. */
  protected prepareStack(): void {}

  /** Whether the call at this address pushes a register, in place of the return address. */
  protected pushesRegister(_site: bigint): boolean {
    return false;
  }

  memoryStack(most: number): MemoryStack {
    const { calls, layout, sp } = this.cpu;
    const frames = this.callStack();
    const links = frames.slice(0, Math.min(most, frames.length - 1)).map(({ returnAddress }, depth) => {
      const link = calls.linkOf(depth) ?? 0;
      const [low, high] = [link, (link + 1) & 0xffff].map((at) => BigInt(layout.memory.get(at, 1)));
      const other = this.pushesRegister(frames[depth + 1].address) ? 'register' : 'overwritten';
      return { address: BigInt(link), holds: (high << 8n) + low === returnAddress ? 'return' : other } as const;
    });
    return { wordSize: SLOT, top: { name: 'SP', address: BigInt(sp) }, links };
  }

  callStack(): readonly Frame[] {
    return this.cpu.calls.frames(this.program.entry);
  }

  callerRegister(depth: number, name: string): Value | undefined {
    const link = depth > 0 && name.toUpperCase() === 'SP' ? this.cpu.calls.linkOf(depth - 1) : undefined;
    return link === undefined ? undefined : (link + SLOT) & 0xffff;
  }

  push(value: Value): bigint {
    if (!(value >= -0x8000 && value <= 0xffff)) throw new InputError(`${value} does not fit in a word of 16 bits`);
    this.prepareStack();
    this.cpu.push(Number(value) & 0xffff);
    return BigInt(this.cpu.sp);
  }

  /** The return address is that of the last word of memory. */
  call(address: Address): void {
    const { cpu } = this;
    const back = cpu.layout.memory.size - SLOT;
    this.pc = BigInt(address);
    cpu.calls.enter(BY_TOOL, cpu.pc, back, Number(this.push(back)));
  }
}
