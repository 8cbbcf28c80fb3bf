// NAR 2 and NAR 1 under the Machine contract. They have no input or output, and one engine.
import { BaseMachine, PROBED } from '../../core/base-machine.ts';
import { InputError } from '../../core/errors.ts';
import type {
  Cost,
  Frame,
  Instruction,
  Machine,
  MachineOptions,
  MemoryAccess,
  Part,
  ProfileEntry,
  RegisterInfo,
  Snapshot,
  Step,
  Stop,
} from '../../core/machine.ts';
import { PageCopier } from '../../core/page-copies.ts';
import type { Address, Value } from '../../core/value.ts';
import { A, BN, CALLED, Cpu, HALTED_AT, RUNNING, TOOL_RETURN } from './cpu.ts';
import { fitsWord, MODELS, type Model, signed } from './model.ts';
import type { NarProgram } from './program.ts';
import { Subroutines } from './subroutines.ts';
import { addressText, bitsText, encodingOf, floatText, instructionText } from './text.ts';

interface NarSnapshot extends Snapshot {
  readonly pages: readonly Int32Array[];
  readonly cycles: number;
}

const nameOf = (slot: number): string => (slot === A ? 'A' : slot === BN ? 'BN' : `X${slot}`);

export class NarMachine extends BaseMachine implements Machine {
  readonly program: NarProgram;
  readonly cellSize = 1;
  readonly regions: Machine['regions'];
  readonly lacksReturn: boolean;
  private readonly model: Model;
  private readonly cpu: Cpu;
  private readonly slots: readonly number[];
  private readonly subroutines: Subroutines;
  private readonly copier = new PageCopier();
  private readonly counts: Map<number, { count: number; taken: number; cycles: number }> | undefined;

  constructor(program: NarProgram, options: MachineOptions = {}) {
    super();
    this.program = program;
    this.model = MODELS[program.machine];
    this.regions = [{ name: 'Memory', start: 0n, end: BigInt(this.model.memorySize) }];
    this.lacksReturn = this.model.indexRegisters === 0;
    this.cpu = new Cpu(this.model, program);
    this.slots = [A, BN, ...Array.from({ length: this.model.indexRegisters }, (_, index) => index)];
    this.subroutines = new Subroutines(this.cpu, program);
    this.counts = options.profile ? new Map() : undefined;
  }

  get pc(): bigint {
    return BigInt(this.cpu.registers[BN]);
  }

  set pc(address: bigint) {
    this.cpu.registers[BN] = this.cellAt(address);
    this.cpu.registers[HALTED_AT] = RUNNING;
  }

  get instructions(): number {
    return this.cpu.instructions;
  }

  get cost(): Cost {
    return { cycles: this.cpu.cycles };
  }

  protected advance(budget: number): Stop | typeof PROBED | undefined {
    return this.cpu.run(0) ?? (this.probing ? PROBED : this.execute(budget));
  }

  private execute(budget: number): Stop | undefined {
    const { cpu, counts } = this;
    if (!counts) return cpu.run(budget);
    let stop: Stop | undefined;
    for (let i = 0; i < budget && !stop; i++) {
      const { instructions, cycles } = cpu;
      const address = cpu.registers[BN];
      stop = cpu.run(1);
      if (cpu.instructions === instructions) break;
      const totals = counts.get(address) ?? { count: 0, taken: 0, cycles: 0 };
      counts.set(address, totals);
      totals.count++;
      totals.taken += Number(cpu.jumped);
      totals.cycles += cpu.cycles - cycles;
    }
    return stop;
  }

  step(): Step {
    const { cpu, pc: address } = this;
    const accesses: MemoryAccess[] = [];
    const registers: Step['registers'][number][] = [];
    cpu.listener = {
      memory: (kind, cell) =>
        accesses.push({
          kind,
          address: BigInt(cell),
          size: 1,
          ...(kind === 'write' && { before: [cpu.memory[cell]] }),
        }),
      register: (slot) => registers.push({ name: nameOf(slot), before: cpu.registers[slot] }),
    };
    const stop = this.execute(1);
    cpu.listener = undefined;
    return { address, accesses: stop ? [] : accesses, registers, stop };
  }

  registers(): readonly RegisterInfo[] {
    return this.slots.map((slot) => ({
      name: nameOf(slot),
      group: slot < A ? 'Index registers' : 'Registers',
      ...(slot === BN && { redundant: true }),
    }));
  }

  private slotOf(name: string): number {
    const slot = this.slots.find((candidate) => nameOf(candidate) === name.toUpperCase());
    if (slot !== undefined) return slot;
    throw new InputError(
      `${this.model.title} has no register ${name}, only ${this.model.indexRegisters ? 'A, BN and X0 to X15' : 'A and BN'}`,
    );
  }

  private cellAt(address: Address): number {
    const cell = Number(address);
    if (Number.isInteger(cell) && cell >= 0 && cell < this.model.memorySize) return cell;
    throw new InputError(`there is no cell ${address}: memory goes from 0 to ${this.model.memorySize - 1}`);
  }

  private wordOf(value: Value): number {
    if (fitsWord(this.model, Number(value))) return signed(Number(value), this.model.wordBits);
    throw new InputError(`${value} does not fit in a word of ${this.model.wordBits} bits`);
  }

  readRegister(name: string): number {
    return this.cpu.registers[this.slotOf(name)];
  }

  writeRegister(name: string, value: Value): void {
    const slot = this.slotOf(name);
    if (slot === BN) this.pc = BigInt(this.cellAt(value));
    else this.cpu.registers[slot] = this.wordOf(value);
  }

  readCell(address: Address): number {
    return this.cpu.memory[this.cellAt(address)];
  }

  writeCell(address: Address, value: Value): void {
    this.cpu.memory[this.cellAt(address)] = this.wordOf(value);
  }

  decode(address: Address): Instruction {
    const { model } = this;
    const range = { address: BigInt(address), size: 1 };
    if (address < 0 || address >= model.memorySize)
      return { ...range, text: '(no such cell)', encoding: [], flow: 'halt' };
    const word = this.readCell(address);
    const [text, encoding] = [instructionText(model, word), encodingOf(model, word)];
    if (text === undefined) return { ...range, text: `WORD ${word}`, encoding, flow: 'next' };
    const { flow, target } = this.subroutines.flowAt(Number(address));
    const mnemonic = model.operations[model.unpack(word).code]?.mnemonic;
    return { ...range, mnemonic, text, encoding, flow, ...(target !== undefined && { target: BigInt(target) }) };
  }

  formatAddress(address: Address): string {
    return addressText(this.model, address);
  }

  views(value: Value): readonly Part[] {
    const { model } = this;
    if (!fitsWord(model, Number(value))) return [];
    const word = this.wordOf(value);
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
    const { registers } = this.cpu;
    this.pc = BigInt(address);
    registers[CALLED] = 1;
    for (const { flow, link } of this.subroutines.body(registers[BN]).values()) {
      if (flow === 'return' && link !== undefined) registers[link] = TOOL_RETURN;
    }
  }

  snapshot(): Snapshot {
    const { state, instructions, cycles } = this.cpu;
    const snapshot: NarSnapshot = {
      instructions,
      cycles,
      pages: this.copier.capture(state.buffer, 0, state.byteLength),
    };
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const { pages, instructions, cycles } = snapshot as NarSnapshot;
    this.copier.restore(pages, this.cpu.state.buffer, 0);
    this.cpu.instructions = instructions;
    this.cpu.cycles = cycles;
  }

  profile(): readonly ProfileEntry[] {
    return [...(this.counts ?? [])]
      .sort(([a], [b]) => a - b)
      .map(([address, { count, taken, cycles }]) => ({ address: BigInt(address), count, taken, cost: { cycles } }));
  }

  /** There are no files to close. */
  close(): void {}
}
