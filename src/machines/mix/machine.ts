// MIX under the Machine contract.
import { BaseMachine, PROBED } from '../../core/base-machine.ts';
import { InputError } from '../../core/errors.ts';
import type { Host } from '../../core/host.ts';
import type {
  Cost,
  Explanation,
  Frame,
  Instruction,
  Machine,
  MachineOptions,
  MemoryAccess,
  Part,
  Probes,
  ProfileEntry,
  RegisterInfo,
  Snapshot,
  Step,
  Stop,
} from '../../core/machine.ts';
import { PageCopier } from '../../core/page-copies.ts';
import type { AddressForm, DeviceView, FieldMark } from '../../core/panels.ts';
import { oneOf } from '../../core/settings.ts';
import { type Address, formatValue, type Value } from '../../core/value.ts';
import { Dispatcher } from '../../wasm/dispatcher.ts';
import { textOf } from './characters.ts';
import { CLOCK } from './cpu/interrupts.ts';
import { Processor, type Recovery } from './cpu/processor.ts';
import { Profile } from './cpu/profile.ts';
import { createState, MEMORY_PAGES, REGISTERS, rJ, STATE_BYTES, type State } from './cpu/state.ts';
import { decodeAt, registersWritten } from './decoded.ts';
import type { Device } from './devices/device.ts';
import { type Mount, standardDevices } from './devices/standard.ts';
import { instructionText } from './disassemble.ts';
import { explain } from './explain.ts';
import { explainFault } from './fault-message.ts';
import { language } from './language.ts';
import { MEMORY_SIZE, modelFor } from './model.ts';
import { addressForms, fieldMarks, partsOf } from './panels.ts';
import { MixProbes } from './probes.ts';
import type { MixProgram } from './program.ts';
import { REGISTER_INFO, SLOT_NAMES, slotOf, wordFor } from './registers.ts';
import { Stages } from './stages.ts';
import { Translator } from './translator/translator.ts';
import { isNegative, magnitudeOf, numberOf, wordOf } from './word.ts';

export interface MixRunSettings {
  /** `instant` by default. `timed` overlaps input-output and computing, and adds `idle` to the cost. */
  readonly io?: 'instant' | 'timed';
  /** Files to attach, each as `N=FILE`. They are opened through the host. */
  readonly unit?: readonly string[];
  /** How long an operation keeps a unit busy, each as `N=TIME` or `N..M=TIME`. It makes `timed` the default. */
  readonly unitTime?: readonly string[];
  /** Run on a MIX without optional equipment, whatever the program was assembled for. */
  readonly basic?: boolean;
}

interface MixSnapshot extends Snapshot {
  readonly pages: readonly Int32Array[];
  readonly restoreProcessor: () => void;
}

const NO_HOST: Host = { input: () => new Uint8Array(), output: () => {} };
/** A subroutine may return a few cells past the address it was given, to skip its arguments or take another exit. */
const RETURN_CELLS = 32;

export class MixMachine extends BaseMachine implements Machine {
  readonly program: MixProgram;
  readonly cellSize = 1;
  readonly resumeButton = 'BEGIN';
  readonly regions: Machine['regions'];
  private readonly state: State;
  private readonly processor: Processor;
  private readonly stages: Stages;
  private readonly counts: Profile | undefined;
  private readonly timed: boolean;
  private readonly copier = new PageCopier();
  /** Made when it is first needed, which for a short run is never. */
  private translator: Translator | undefined;
  private readonly dispatcher: Dispatcher<Stop | typeof PROBED> | undefined;
  private mixProbes = new MixProbes({});

  constructor(program: MixProgram, options: MachineOptions & MixRunSettings = {}, mount?: Mount) {
    super();
    const { host = NO_HOST, unit: attachments = [], unitTime = [], maxMemory = 1024, engine = 'auto' } = options;
    const { io = unitTime.length > 0 ? 'timed' : 'instant' } = options;
    const model = modelFor({ ...program, basic: options.basic || program.basic });
    const state = createState(model, MEMORY_PAGES);
    this.program = program;
    this.state = state;
    this.timed = oneOf('io', io, ['instant', 'timed']) === 'timed';
    if (unitTime.length > 0 && !this.timed) throw new InputError('--unit-time has no effect with --io instant');
    this.regions = [
      ...(model.hasInterrupts ? [{ name: 'Control state', start: BigInt(1 - MEMORY_SIZE), end: 0n }] : []),
      { name: 'Memory', start: 0n, end: BigInt(MEMORY_SIZE) },
    ];
    for (const [address, value] of program.cells) this.writeCell(address, value);
    this.pc = program.go ? 0n : program.entry;
    this.stages = new Stages(state, program);
    this.counts = options.profile ? new Profile() : undefined;
    this.processor = new Processor(
      state,
      standardDevices({ program, model, host, attachments, unitTime, mount, maxBytes: maxMemory * 2 ** 20 }),
      {
        timed: this.timed,
        go: program.go ?? false,
        profile: this.counts,
        explain: (problem) => explainFault(state, program, problem),
      },
    );
    if (oneOf('the engine', engine, ['auto', 'interpreter']) === 'interpreter') return;
    this.dispatcher = new Dispatcher({
      interpret: (budget) => this.interpret(budget),
      enter: (budget) => this.translator?.enter(budget) ?? 0,
      translate: () => {
        this.translator ??= new Translator(state, program, this.processor, this.counts, this.mixProbes);
        return this.translator.translate();
      },
    });
  }

  /** For the checks, which watch every instruction and cannot afford a `Step` of each. */
  static insideOf({ state, processor }: MixMachine): { readonly state: State; readonly processor: Processor } {
    return { state, processor };
  }

  /** Puts a device of your own at a unit number below the byte size, in place of any that is there. */
  attach(unit: number, device: Device): void {
    this.processor.units.attach(unit, device);
  }

  /** Has `recover` carry out an instruction that would fault. It returns whether it has. */
  onFault(recover: Recovery): void {
    this.processor.recover = recover;
  }

  get pc(): bigint {
    return BigInt(this.state.location);
  }

  /** Only control state can run in negative memory, so an address there enters it. */
  set pc(address: bigint) {
    const { state } = this;
    if (Number(address) !== state.location) state.location = this.cellAt(address);
    if (state.location < 0) state.inControlState = true;
    state.halted = false;
  }

  get instructions(): number {
    return this.state.instructions;
  }

  get cost(): Cost {
    return this.timed ? { u: this.state.time, idle: this.state.idle } : { u: this.state.time };
  }

  protected advance(budget: number): Stop | typeof PROBED | undefined {
    return this.processor.run(0) ?? (this.dispatcher ? this.dispatcher.advance(budget) : this.interpret(budget));
  }

  private interpret(budget: number): Stop | typeof PROBED | undefined {
    const { state, processor, mixProbes } = this;
    if (!this.probing) return processor.run(budget);
    let stop: Stop | undefined;
    for (let count = 0; count < budget && !stop; count++) {
      const next = decodeAt(state, state.location);
      if (!next || mixProbes.picks(next) || (this.sieve ? mixProbes.watchesCells : mixProbes.watching)) return PROBED;
      stop = this.sifted(processor.run(1));
    }
    return stop;
  }

  protected override nextMnemonic(): string | undefined {
    return decodeAt(this.state, this.state.location)?.operation.mnemonic;
  }

  override setProbes(probes: Probes): void {
    super.setProbes(probes);
    this.mixProbes = new MixProbes(probes);
    this.processor.interrupts.everyTick = this.mixProbes.writes.has(CLOCK);
    this.translator?.setProbes(this.mixProbes);
  }

  step(): Step {
    const { state, processor } = this;
    const accesses: MemoryAccess[] = [];
    const stopped = processor.run(0);
    if (stopped) return { address: stopped.address, accesses, registers: [], stop: stopped };
    const { pc: address, instructions } = this;
    const operation = decodeAt(state, state.location)?.operation;
    const before = SLOT_NAMES.map((_, i) => state.register(i));
    state.listener = (kind, cell) => {
      const by = processor.units.moving ? 'device' : processor.housekeeping ? 'machine' : undefined;
      accesses.push({
        kind,
        address: BigInt(cell),
        size: 1,
        by,
        before: kind === 'write' ? [numberOf(state.peek(cell))] : undefined,
      });
    };
    let stop: Stop | undefined;
    try {
      stop = processor.run(1);
    } finally {
      state.listener = undefined;
    }
    const written =
      operation && state.instructions > instructions ? registersWritten(operation, processor.interpreter.jumped) : [];
    const registers = SLOT_NAMES.flatMap((name, i) =>
      written.includes(name) || state.register(i) !== before[i] ? { name, before: numberOf(before[i]) } : [],
    );
    return { address, accesses, registers, stop };
  }

  registers(): readonly RegisterInfo[] {
    return REGISTER_INFO;
  }

  readRegister(name: string): number {
    return numberOf(this.state.peek(slotOf(name)));
  }

  writeRegister(name: string, value: Value): void {
    const slot = slotOf(name);
    this.state.setRegister(slot - REGISTERS, wordFor(this.state, slot, name, value));
  }

  private cellAt(address: Address): number {
    const [cell, lowest] = [Number(address), this.state.model.hasInterrupts ? 1 - MEMORY_SIZE : 0];
    if (Number.isInteger(cell) && cell >= lowest && cell < MEMORY_SIZE) return cell | 0;
    throw new InputError(`there is no cell ${address}: memory goes from ${lowest} to ${MEMORY_SIZE - 1}`);
  }

  readCell(address: Address): number {
    return numberOf(this.state.peek(this.cellAt(address)));
  }

  writeCell(address: Address, value: Value): void {
    const cell = this.cellAt(address);
    this.state.poke(cell, wordFor(this.state, cell, `cell ${cell}`, value));
  }

  decode(address: Address): Instruction {
    const { state } = this;
    const location = Number(address);
    const range = { address: BigInt(address), size: 1 };
    if (Math.abs(location) >= MEMORY_SIZE) return { ...range, text: '(no such cell)', encoding: [], flow: 'halt' };
    const word = state.peek(location);
    const { address: a, index, field, code } = state.words.unpack(word);
    const encoding = [
      { name: '±', text: isNegative(a) ? '-' : '+' },
      { name: 'AA', text: this.digits(magnitudeOf(a), 4) },
      ...Object.entries({ I: index, F: field, C: code }).map(([name, byte]) => ({ name, text: this.digits(byte, 2) })),
    ];
    const decoded = decodeAt(state, location);
    const text = instructionText(word, state.model) ?? `CON ${formatValue(numberOf(word))}`;
    if (!decoded) return { ...range, text, encoding, flow: 'next' };
    const { operation, target } = decoded;
    const goesTo = operation.addressRole === 'jump' && target !== undefined ? BigInt(target) : undefined;
    return {
      ...range,
      mnemonic: operation.mnemonic,
      text,
      encoding,
      flow: this.stages.present.subroutines.flowOf(decoded),
      target: goesTo,
    };
  }

  private digits(value: number, width: number): string {
    return String(value).padStart(width, '0');
  }

  addressForms(address: bigint): readonly AddressForm[] {
    return addressForms(this.state, Number(address));
  }

  formatAddress(address: Address): string {
    return language.addressText(BigInt(address));
  }

  views(value: Value): readonly Part[] {
    const { model, words } = this.state;
    const word = wordOf(Number(value));
    if (magnitudeOf(word) >= words.wordSize) return [];
    const instruction = instructionText(word, model);
    return [
      { name: 'bytes', text: words.format(word) },
      { name: 'characters', text: `"${textOf(word, words, model.characters)}"` },
      ...(instruction === undefined ? [] : [{ name: 'instruction', text: instruction }]),
    ];
  }

  partsOf(value: Value, register?: string): readonly string[] {
    return partsOf(this.state, wordOf(Number(value)), register);
  }

  fields(): readonly FieldMark[] {
    return fieldMarks(this.state);
  }

  explain(): Explanation {
    return explain(this.state, (unit) => this.processor.units.peekBusy(unit));
  }

  devices(): readonly DeviceView[] {
    return this.processor.units.views();
  }

  deviceBlock(unit: number, block: number): readonly number[] | undefined {
    return this.processor.units.block(unit, block);
  }

  stage(): MixProgram {
    return this.stages.present.program;
  }

  callStack(): readonly Frame[] {
    return this.stages.present.subroutines.callStack();
  }

  /** The return address in rJ is the one just past memory. */
  call(address: Address): void {
    this.pc = BigInt(address);
    this.state.setRegister(rJ, MEMORY_SIZE);
    this.state.highest = MEMORY_SIZE + RETURN_CELLS;
  }

  snapshot(): Snapshot {
    const pages = this.copier.capture(this.state.memory.buffer, 0, STATE_BYTES);
    const snapshot: MixSnapshot = { instructions: this.instructions, pages, restoreProcessor: this.processor.save() };
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const { pages, restoreProcessor } = snapshot as MixSnapshot;
    this.copier.restore(pages, this.state.memory.buffer, 0);
    restoreProcessor();
    this.translator?.revalidate();
  }

  profile(): readonly ProfileEntry[] {
    this.translator?.settleProfile();
    return this.counts?.entries() ?? [];
  }

  close(): void {
    this.processor.units.close();
  }
}
