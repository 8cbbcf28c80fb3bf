// The instruction that a watched MIX is about to run, or has just run, taken apart once for all the checks.
import { indexRegisters } from '../decoded.ts';
import { type Operation, REGISTER_NAMES } from '../instructions.ts';
import type { MixMachine } from '../machine.ts';
import { MEMORY_SIZE, type Model, modelFor } from '../model.ts';
import { integerOf, wordOf } from '../word.ts';

export class Cursor {
  readonly machine: MixMachine;
  readonly model: Model;
  location = 0;
  /** Absent when the cell holds no instruction. */
  operation: Operation | undefined;
  field = 0;
  index = 0;
  address = 0;

  constructor(machine: MixMachine) {
    this.machine = machine;
    this.model = modelFor(machine.program);
  }

  /** Moves to the machine's next instruction. */
  advance(): void {
    const { machine, model } = this;
    this.location = Number(machine.pc);
    const word = this.location < MEMORY_SIZE ? wordOf(machine.readCell(this.location)) : 0;
    const { address, index, field, code } = model.words.unpack(word);
    this.operation = model.decode(code, field);
    this.field = field;
    this.index = index;
    this.address = integerOf(address);
  }

  /** The names of the index registers in the I byte. */
  get indexes(): string[] {
    return indexRegisters(this.index).map((register) => REGISTER_NAMES[register]);
  }

  /** M, unless the address is indirect, for an instruction that changes no index register. */
  get m(): number | undefined {
    if (this.index >> 3 === 7 || (this.index & 7) === 7) return undefined;
    return this.indexes.reduce((sum, name) => sum + this.machine.readRegister(name), this.address);
  }

  /** A bit for the sign and each byte that the instruction takes of its operand. */
  get parts(): number {
    const [left, right] = this.operation?.fieldRole === 'field' ? [this.field >> 3, this.field & 7] : [0, 5];
    return (2 << right) - (1 << left);
  }
}
