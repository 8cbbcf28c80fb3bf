// One instruction, tried and taken back. What it left behind is kept, to be read beside the state in front of it.
import type { Instruction, Machine, Step } from '../../core/machine.ts';
import type { Value } from '../../core/value.ts';
import type { Debugger } from '../debugger.ts';
import { unlessRefused } from '../names.ts';
import { isOneDatum } from '../place.ts';
import type { Traffic } from '../replay-host.ts';

/** No sentence shows more of memory than this many addresses, from the start of each of this many writes. */
const [LONGEST_FIELD, MOST_WRITES] = [256, 32];

export interface Trial extends Traffic {
  readonly instruction: Instruction;
  readonly step: Step;
  /** Where the machine then stands. */
  readonly pc: bigint;
  /** The registers that the step wrote, as they then are; with `text` if one has a notation of its own. */
  readonly registers: ReadonlyMap<string, { readonly value: Value; readonly text?: string }>;
  /** The memory that it wrote, by `keyOf`: each address by itself, and each datum whole. */
  readonly memory: ReadonlyMap<string, Value | undefined>;
}

export const keyOf = (address: bigint, size: number): string => `${address} ${size}`;

function memoryAfter(machine: Machine, { accesses }: Step): Trial['memory'] {
  const memory = new Map<string, Value | undefined>();
  const keep = (address: bigint, size: number): unknown =>
    memory.set(
      keyOf(address, size),
      unlessRefused(() => machine.readCell(address, size)),
    );
  for (const write of accesses.filter(({ kind }) => kind === 'write').slice(0, MOST_WRITES)) {
    for (let i = 0; i < Math.min(write.size, LONGEST_FIELD); i++) keep(write.address + BigInt(i), 1);
    if (isOneDatum(machine, write)) keep(write.address, write.size);
  }
  return memory;
}

/** Tries an instruction, be it the next or another. Nothing comes of it. */
export function tryInstruction(debug: Debugger, instruction: Instruction): Trial {
  const { machine } = debug;
  const { result, ...traffic } = debug.rehearse(() => {
    // Setting `pc` also undoes a halt, as the button on the console would.
    const isHalted = machine.resumeButton && machine.run(0).reason === 'halt';
    if (isHalted || machine.pc !== instruction.address) machine.pc = instruction.address;
    const step = machine.step();
    const registers = step.registers.map(({ name }) => {
      const value = machine.readRegister(name);
      return [name, { value, text: machine.notationOf?.(name)?.text(value) }] as const;
    });
    return { step, pc: machine.pc, registers: new Map(registers), memory: memoryAfter(machine, step) };
  });
  return { instruction, ...result, ...traffic };
}
