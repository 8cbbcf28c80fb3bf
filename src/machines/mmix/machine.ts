// MMIX in user mode, behind the Machine contract. The parts that do the work are in cpu/, os/ and translator/.

import { BaseMachine, PROBED } from '../../core/base-machine.ts';
import { InputError } from '../../core/errors.ts';
import type { Host } from '../../core/host.ts';
import type {
  Cost,
  Frame,
  Instruction,
  Machine,
  MachineOptions,
  Part,
  Probes,
  ProfileEntry,
  RegisterInfo,
  Snapshot,
  Step,
  Stop,
} from '../../core/machine.ts';
import type { AddressForm, RegisterFrame } from '../../core/panels.ts';
import type { Address, Value } from '../../core/value.ts';
import { Dispatcher } from '../../wasm/dispatcher.ts';
import { CALLER_SEGMENT, Interpreter } from './cpu/interpreter.ts';
import { Memory } from './cpu/memory.ts';
import { hexOcta } from './cpu/octa.ts';
import { Profile } from './cpu/profile.ts';
import { Refusal } from './cpu/refusal.ts';
import { Registers, ringEnd } from './cpu/registers.ts';
import { rJ } from './cpu/specials.ts';
import { State, type StateSnapshot } from './cpu/state.ts';
import { decodeInstruction } from './disassembler.ts';
import { addressForms } from './inspect/address-forms.ts';
import { callerRegister, callStack, registerStack } from './inspect/call-stack.ts';
import { ProbeFilter } from './inspect/probe-filter.ts';
import { effective, Recorder } from './inspect/recorder.ts';
import { listRegisters, readRegister, writeRegister } from './inspect/register-names.ts';
import { views } from './inspect/views.ts';
import type { Files, FileTable } from './os/files.ts';
import { load } from './os/loader.ts';
import { SystemCalls } from './os/system-calls.ts';
import type { MmixProgram } from './program.ts';
import { Translator } from './translator/translator.ts';

export interface MmixOptions extends MachineOptions {
  /** How many local registers the ring holds: a power of 2, by default and at least 256. */
  readonly ringSize?: number;
  /** In system mode: the mnemonics of operations that the machine leaves to the kernel, by a forced trap. */
  readonly emulate?: readonly string[];
}

interface MmixSnapshot extends Snapshot {
  readonly state: StateSnapshot;
  readonly files: FileTable | undefined;
}

const LEAST_RING = 256;
const LARGEST_RING = 2 ** 20;
const DEFAULT_MAX_MIB = 1024;
/** In interpreted instructions, which are slow with octas in halves. */
const SWITCH_PRICE = 2;

export const NO_HOST: Host = { input: () => new Uint8Array(0), output: () => undefined };

export const REGIONS = ['text', 'data', 'pool', 'stack'].map((name, index) => ({
  name,
  start: BigInt(index) << 61n,
  end: BigInt(index + 1) << 61n,
}));

export function checkedAddress(address: Address): bigint {
  if ((typeof address === 'bigint' || Number.isInteger(address)) && address >= 0 && address < 2n ** 64n) {
    return BigInt(address);
  }
  throw new InputError(`${address} is not an MMIX address: they run from 0 to 2^64 - 1`);
}

export function checkedSize(size: number): number {
  if ([1, 2, 4, 8].includes(size)) return size;
  throw new InputError(`an MMIX cell has 1, 2, 4 or 8 bytes, not ${size}`);
}

/** The unsigned form of a value that fits `size` bytes, signed or unsigned. */
function checkedValue(value: Value, size: number): bigint {
  const limit = 1n << BigInt(8 * size);
  if ((typeof value === 'bigint' || Number.isInteger(value)) && value >= -limit / 2n && value < limit) {
    return BigInt.asUintN(8 * size, BigInt(value));
  }
  throw new InputError(`${value} is not an integer that fits ${8 * size} bits`);
}

/** Makes a change that a user asked for, and which may take memory. */
export function change<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Refusal ? new InputError(error.cause) : error;
  }
}

/** The processor of one mode, with its program loaded. */
export interface Processor {
  readonly state: State;
  readonly interpreter: Interpreter;
  /** The files that TRAP opens, where the simulator serves it. */
  readonly files?: Files;
  /** Absent if all must be interpreted. */
  translator?(filter: ProbeFilter | undefined): Translator;
}

export type Builder = (program: MmixProgram, options: MmixOptions & Sizes) => Processor;
type Sizes = { readonly ringSize: number; readonly maxMemory: number };

const userMode: Builder = (program, { host = NO_HOST, ringSize, maxMemory, args, emulate }) => {
  if (program.programs) throw new InputError('this program is a kernel, which only mmix.create can boot');
  if (emulate?.length)
    throw new InputError('only a kernel can emulate instructions, and there is none without --system');
  const memory = new Memory(ringEnd(ringSize), maxMemory);
  const state = new State(memory, new Registers(memory, ringSize));
  const calls = new SystemCalls(state, host);
  load(state, program, args ?? [program.sources[0]?.name ?? '']);
  return {
    state,
    interpreter: new Interpreter(state, calls),
    files: calls.files,
    translator: (filter) => new Translator(state, filter),
  };
};

export class MmixMachine extends BaseMachine implements Machine {
  readonly program: MmixProgram;
  readonly cellSize = 8;
  readonly alignsCells = true;
  readonly regions: Machine['regions'] = REGIONS;

  protected readonly state: State;
  protected readonly interpreter: Interpreter;
  private readonly files: Files | undefined;
  private readonly dispatcher: Dispatcher<Stop | typeof PROBED> | undefined;
  /** Made when the first code gets hot. */
  protected translator: Translator | undefined;
  private recorder: Recorder | undefined;
  protected filter: ProbeFilter | undefined;
  /** For `sift`: the filter of all probes but those on registers. */
  private stepFilter: ProbeFilter | undefined;

  /** @throws InputError for an option out of range, or a program that does not fit in `maxMemory`. */
  constructor(program: MmixProgram, options: MmixOptions = {}, build: Builder = userMode) {
    super();
    const { ringSize = LEAST_RING, maxMemory = DEFAULT_MAX_MIB } = options;
    if (!Number.isInteger(Math.log2(ringSize)) || ringSize < LEAST_RING || ringSize > LARGEST_RING) {
      throw new InputError(`the ring size must be a power of 2 from ${LEAST_RING} to ${LARGEST_RING}, not ${ringSize}`);
    }
    if (!(maxMemory > 0)) throw new InputError(`the cap on memory must be a positive number of MiB, not ${maxMemory}`);
    this.program = program;
    const { state, interpreter, files, translator } = change(() => build(program, { ...options, ringSize, maxMemory }));
    this.state = state;
    if (options.profile) this.state.profile = new Profile();
    this.interpreter = interpreter;
    this.files = files;
    if (options.engine !== 'interpreter' && translator) {
      this.dispatcher = new Dispatcher({
        interpret: (budget) => this.interpret(budget),
        enter: (budget) => this.translator?.enter(budget) ?? 0,
        translate: () => {
          this.translator ??= translator(this.filter);
          return this.translator.translate();
        },
        switchPrice: SWITCH_PRICE,
      });
    }
  }

  /** For the checks, which watch every instruction and cannot afford a `Step` of each. */
  static insideOf({ state, interpreter }: MmixMachine): Pick<Processor, 'state' | 'interpreter'> {
    return { state, interpreter };
  }

  get pc(): bigint {
    return this.state.pc;
  }

  set pc(address: bigint) {
    this.state.pc = checkedAddress(address);
  }

  get instructions(): number {
    return this.state.instructions;
  }

  get cost(): Cost {
    return { mems: this.state.mems, oops: this.state.oops };
  }

  /** How many branches went the way their opcode guessed, and how many did not. */
  get guesses(): { readonly good: number; readonly bad: number } {
    return { good: this.state.goodGuesses, bad: this.state.badGuesses };
  }

  step(): Step {
    const { state, interpreter, pc: address } = this;
    const { instructions } = state;
    const tetra = effective(interpreter.peek(), state.ropcode);
    this.recorder ??= new Recorder(state);
    this.recorder.begin();
    const stop = this.stopFor(interpreter.run(1));
    const effects = this.recorder.end(state.instructions > instructions ? this.asDone(tetra) : undefined);
    return stop ? { address, ...effects, stop } : { address, ...effects };
  }

  override setProbes(probes: Probes): void {
    super.setProbes(probes);
    this.filter = this.probing ? this.filterFor(probes) : undefined;
    this.stepFilter = probes.registers?.length ? this.filterFor({ ...probes, registers: [] }) : this.filter;
    this.translator?.setFilter(this.filter);
  }

  registers(): readonly RegisterInfo[] {
    return listRegisters(this.state, this.program);
  }

  readRegister(name: string): bigint {
    return readRegister(this.state, name);
  }

  writeRegister(name: string, value: Value): void {
    change(() => writeRegister(this.state, name, checkedValue(value, 8)));
  }

  readCell(address: Address, size: number = this.cellSize): bigint {
    return this.state.memory.read(checkedAddress(address), checkedSize(size));
  }

  writeCell(address: Address, value: Value, size: number = this.cellSize): void {
    change(() => this.state.memory.write(checkedAddress(address), checkedSize(size), checkedValue(value, size)));
  }

  decode(address: Address): Instruction {
    return decodeInstruction(checkedAddress(address), Number(this.readCell(address, 4)));
  }

  addressForms(address: bigint): readonly AddressForm[] {
    return addressForms(Number(this.readCell(address, 4)));
  }

  formatAddress(address: Address): string {
    return `#${checkedAddress(address).toString(16)}`;
  }

  views(value: Value): readonly Part[] {
    return views(checkedValue(value, 8));
  }

  callStack(most?: number): readonly Frame[] {
    return callStack(this.state, most);
  }

  registerStack(most: number): readonly RegisterFrame[] {
    return registerStack(this.state, most);
  }

  callerRegister(depth: number, name: string): Value | undefined {
    return callerRegister(this, depth, name);
  }

  /** The subroutine finds the local registers as they are, and its POP leaves its results from $0 on. */
  call(address: Address): void {
    const { state } = this;
    const entry = checkedAddress(address);
    change(() => state.registers.pushBeneath());
    state.registers.setGlobal(rJ, CALLER_SEGMENT, 0);
    state.pc = entry;
    state.calledAt = state.registers.rO;
  }

  snapshot(): Snapshot {
    const state = this.state.capture();
    const { memory, registers } = state;
    const pages = memory.window.concat(memory.frames, registers.globals, registers.ring);
    const snapshot: MmixSnapshot = {
      instructions: this.instructions,
      pages,
      state,
      files: this.files?.capture(),
    };
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const { state, files } = snapshot as MmixSnapshot;
    this.state.restore(state);
    if (files) this.files?.restore(files);
    this.translator?.verify();
  }

  profile(): readonly ProfileEntry[] {
    this.translator?.settleProfile();
    return this.state.profile?.entries() ?? [];
  }

  close(): void {
    const failure = this.files?.closeAll();
    if (failure !== undefined) throw new InputError(failure);
  }

  /** The instruction that has the effects on registers which `tetra` has just had. */
  protected asDone(tetra: number): number {
    return tetra;
  }

  protected filterFor(probes: Probes): ProbeFilter {
    return new ProbeFilter(probes);
  }

  protected advance(budget: number): Stop | typeof PROBED | undefined {
    if (this.state.ended) return this.stopFor('ended');
    return this.dispatcher ? this.dispatcher.advance(budget) : this.interpret(budget);
  }

  private interpret(budget: number): Stop | typeof PROBED | undefined {
    const { state, interpreter, filter } = this;
    if (!filter) return this.stopFor(interpreter.run(budget));
    for (let left = budget; left > 0; left--) {
      const tetra = interpreter.peek();
      const concerned = filter.concernsNext(state, tetra);
      if (concerned && (!this.sieve || this.stepFilter?.concernsNext(state, tetra))) return PROBED;
      const stop = this.stopFor(interpreter.run(1));
      const outcome = concerned ? this.sifted(stop) : stop;
      if (outcome) return outcome;
    }
    return undefined;
  }

  protected stopFor(outcome: Refusal | 'ended' | undefined): Stop | undefined {
    const { state } = this;
    if (outcome === undefined) return undefined;
    if (outcome === 'ended') {
      const stop = { reason: 'halt', address: state.endedAt } as const;
      if (state.ended === 'returned') return { ...stop, message: 'the subroutine returned' };
      return { ...stop, message: 'halted', status: state.registers.low(255) & 0xff };
    }
    const address = state.pc;
    if (outcome.kind === 'input') return { reason: 'input', address, message: outcome.cause };
    if (outcome.kind === 'memory') return { reason: 'limit', limit: 'memory', address, message: outcome.cause };
    const inText = address < REGIONS[0].end;
    const subject = inText ? decodeInstruction(address, this.interpreter.peek() >>> 0).text : hexOcta(address);
    return { reason: 'fault', address, message: `${outcome.kind} instruction: ${subject} ${outcome.cause}` };
  }
}
