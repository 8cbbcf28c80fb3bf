// A processor under the Machine contract. From its layout follow reading and writing by name, steps, probes, snapshots
// and the profile. A machine adds how its instructions and words read, and how it calls subroutines.
import { BaseMachine, hasRun, PROBED } from '../../core/base-machine.ts';
import { InputError } from '../../core/errors.ts';
import type * as Contract from '../../core/machine.ts';
import type { Program } from '../../core/program.ts';
import { formatWord, type Radix } from '../../core/radix.ts';
import type { Address, Value } from '../../core/value.ts';
import type { MemoryRow, RegisterRow } from './layout.ts';
import type { Processor } from './processor.ts';
import { Recorder } from './recorder.ts';
import { type State, StateCopier } from './state.ts';

/** Breakpoints are looked for by the low bits of their address. A false alarm costs only time. */
const MARKS = 1 << 16;

interface Tally {
  readonly size: number;
  count: number;
  taken: number;
  cost: number;
}

/** `V` is what its registers and cells give: `Value` if some are too wide for a number. */
export abstract class ProcessorMachine<C extends Processor, P extends Program, V extends Value = number>
  extends BaseMachine
  implements Contract.Machine
{
  readonly program: P;
  readonly radix: Radix | undefined;
  readonly cellSize: number;
  readonly cellBits: number | undefined;
  readonly alignsCells = true;
  readonly regions: Contract.Machine['regions'];
  protected readonly cpu: C;
  private readonly recorder: Recorder;
  private readonly copier: StateCopier;
  private readonly tallies: Map<number, Tally> | undefined;
  private marked: Processor['pausesAt'];
  private watching = false;

  /** What memory holds at an address that exists. */
  protected abstract instructionAt(address: number): Omit<Contract.Instruction, 'address'>;
  abstract formatAddress(address: Address): string;
  abstract views(value: Value): readonly Contract.Part[];
  abstract callStack(): readonly Contract.Frame[];
  abstract call(address: Address): void;

  /** The processor has the program in its memory. */
  constructor(program: P, cpu: C, options: Contract.MachineOptions) {
    super();
    const { radix, memory, parts = [] } = cpu.layout;
    this.program = program;
    this.cpu = cpu;
    this.radix = radix;
    this.cellSize = memory.cellSize ?? 1;
    this.cellBits = radix && memory.bits;
    this.regions = [{ name: 'Memory', start: 0n, end: BigInt(memory.size) }];
    this.recorder = new Recorder(cpu.layout);
    this.copier = new StateCopier([cpu, ...parts]);
    this.tallies = options.profile ? new Map() : undefined;
    cpu.pc = Number(program.entry);
  }

  get pc(): bigint {
    return BigInt(this.cpu.pc);
  }

  set pc(address: bigint) {
    this.cpu.pc = this.existing(address);
    this.cpu.halted = undefined;
    this.disturb();
  }

  get instructions(): number {
    return this.cpu.instructions;
  }

  get cost(): Contract.Cost {
    return { [this.cpu.layout.costUnit]: this.cpu.cost };
  }

  override setProbes(probes: Contract.Probes): void {
    super.setProbes(probes);
    const { addresses = [], reads, writes, registers } = probes;
    const marks = new Uint8Array(addresses.length > 0 ? MARKS : 0);
    for (const address of addresses) marks[Number(address) & (MARKS - 1)] = 1;
    this.marked = addresses.length > 0 ? (address) => marks[address & (MARKS - 1)] === 1 : undefined;
    this.watching = [reads, writes, registers].some((list) => list?.length);
  }

  protected advance(budget: number): Contract.Stop | typeof PROBED | undefined {
    const { cpu, recorder, marked } = this;
    if (cpu.halted) return cpu.halted;
    if (this.probes.mnemonics?.length) return PROBED;
    const end = cpu.instructions + budget;
    if (!this.watching && !this.tallies) {
      cpu.pausesAt = marked;
      const stop = cpu.run(budget);
      cpu.pausesAt = undefined;
      return stop ?? (cpu.instructions < end ? PROBED : undefined);
    }
    const { reads, writes } = this.probes;
    while (cpu.instructions < end) {
      const address = cpu.pc;
      if (marked?.(address)) return PROBED;
      const stop = this.runRecorded();
      const fired = this.watching && hasRun(stop) && recorder.fires(this.probes);
      if (fired && (!this.sieve || recorder.fires({ reads, writes }))) {
        const step = recorder.step(address, stop);
        return { reason: 'breakpoint', address: step.address, message: 'a watch fired', step };
      }
      const outcome = fired ? this.sifted(stop) : stop;
      if (outcome) return outcome;
    }
    return undefined;
  }

  private runRecorded(): Contract.Stop | undefined {
    const { cpu, recorder, tallies } = this;
    const { pc, instructions, cost } = cpu;
    const tally = tallies && (tallies.get(pc) ?? { size: this.decode(pc).size, count: 0, taken: 0, cost: 0 });
    recorder.begin();
    cpu.observer = recorder;
    const stop = cpu.run(1);
    cpu.observer = undefined;
    if (tally && cpu.instructions > instructions) {
      if (tally.count++ === 0) tallies.set(pc, tally);
      if (cpu.jumped(tally.size, recorder.trapped?.resumption ?? cpu.pc)) tally.taken++;
      tally.cost += cpu.cost - cost;
    }
    return stop;
  }

  step(): Contract.Step {
    return this.recorder.step(this.cpu.pc, this.runRecorded());
  }

  registers(): readonly Contract.RegisterInfo[] {
    return this.cpu.layout.registers.map(({ get, set, signed, isPc, group = 'Registers', ...info }) => ({
      ...info,
      group,
      ...(isPc && { redundant: true }),
    }));
  }

  private rowOf(name: string): RegisterRow {
    const { registers, title } = this.cpu.layout;
    const row = registers.find((candidate) => candidate.name.toUpperCase() === name.toUpperCase());
    if (row) return row;
    throw new InputError(`${title} has no register ${name}, only ${registers.map((each) => each.name).join(', ')}`);
  }

  protected existing(address: Address): number {
    const { size } = this.cpu.layout.memory;
    const cell = Number(address);
    if (Number.isInteger(cell) && cell >= 0 && cell < size) return cell;
    const [shown, last] = [address, size - 1].map((value) => formatWord({ radix: this.radix }, value));
    throw new InputError(`there is no cell ${shown}: memory goes from 0 to ${last}`);
  }

  /** A value fits if it does as a signed or as an unsigned number. */
  private fitted(value: Value, { bits, signed }: Pick<MemoryRow, 'bits' | 'signed'>, what: string): bigint {
    if (!Number.isInteger(Number(value)) || value < -(2 ** (bits - 1)) || value >= 2 ** bits) {
      const width = `${bits} bit${bits === 1 ? '' : 's'}`;
      throw new InputError(`${formatWord({ radix: this.radix }, value)} does not fit in ${what} of ${width}`);
    }
    return signed ? BigInt.asIntN(bits, BigInt(value)) : BigInt.asUintN(bits, BigInt(value));
  }

  /** A change from outside may end a wait, or allow an interrupt. */
  private disturb(): void {
    this.cpu.obstacle = undefined;
    this.cpu.attendIn(0);
  }

  readRegister(name: string): V {
    return this.rowOf(name).get() as V;
  }

  writeRegister(name: string, value: Value): void {
    const row = this.rowOf(name);
    if (row.isPc) this.pc = BigInt(this.existing(value));
    else row.set(this.fitted(value, row, 'a register'));
    this.disturb();
  }

  /** The first address of a cell of that size. */
  private cellAt(address: Address, size: number): number {
    if (size < 1 || this.cellSize % size !== 0)
      throw new InputError(`${this.cpu.layout.title} has no cell of size ${size}`);
    const cell = this.existing(address);
    return cell - (cell % size);
  }

  readCell(address: Address, size: number = this.cellSize): V {
    return this.cpu.layout.memory.get(this.cellAt(address, size), size) as V;
  }

  writeCell(address: Address, value: Value, size: number = this.cellSize): void {
    const { memory } = this.cpu.layout;
    const width = { bits: (memory.bits * size) / this.cellSize, signed: memory.signed };
    memory.set(this.cellAt(address, size), this.fitted(value, width, memory.bits > 8 ? 'a word' : 'a cell'), size);
    this.disturb();
  }

  decode(address: Address): Contract.Instruction {
    return address >= 0 && address < this.cpu.layout.memory.size
      ? { address: BigInt(address), ...this.instructionAt(Number(address)) }
      : { address: BigInt(address), size: 1, text: '(no such cell)', encoding: [], flow: 'halt' };
  }

  snapshot(): Contract.Snapshot & State {
    const state = this.copier.capture();
    return { instructions: this.instructions, pages: state.contents.flat(), ...state };
  }

  restore(snapshot: Contract.Snapshot): void {
    this.copier.restore(snapshot as Contract.Snapshot & State);
  }

  profile(): readonly Contract.ProfileEntry[] {
    const unit = this.cpu.layout.costUnit;
    return [...(this.tallies ?? [])]
      .sort(([a], [b]) => a - b)
      .map(([address, { count, taken, cost }]) => ({ address: BigInt(address), count, taken, cost: { [unit]: cost } }));
  }

  /** A machine with files overrides this. */
  close(): void {}
}
