// The Machine contract for IA-32: a program under Linux or DOS, a boot sector or a kernel. All addresses here are linear.

import { BaseMachine, PROBED } from '../../core/base-machine.ts';
import { InputError } from '../../core/errors.ts';
import type { Host } from '../../core/host.ts';
import type {
  Cost,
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
import type { AddressForm, MemoryStack } from '../../core/panels.ts';
import type { RegisterNotation } from '../../core/radix.ts';
import type { Screen } from '../../core/screen.ts';
import type { AddressWalk } from '../../core/spaces.ts';
import type { SystemTable } from '../../core/system-tables.ts';
import type { Address, Value } from '../../core/value.ts';
import { MNEMONICS } from './assembler/keywords.ts';
import { callerRegister } from './callers.ts';
import { EIP_BIT, FLOAT_BIT, mayWrite, willWrite } from './cpu/effects.ts';
import { type Engine, Interpreter, type Interruption } from './cpu/interpreter.ts';
import { runsRoutine } from './cpu/library-calls.ts';
import { TOOL_RETURN } from './cpu/ops/transfers.ts';
import { Processor } from './cpu/processor.ts';
import { Memory } from './cpu/state/memory.ts';
import { CS, ESP, SS } from './cpu/state/numbers.ts';
import { REAL_SEGMENT_SIZE } from './cpu/state/segments.ts';
import { hex, MAY_FIRE_PROBE } from './cpu/state/signals.ts';
import type { StateSnapshot } from './cpu/state/state.ts';
import { NO_TRAPS } from './cpu/state/traps.ts';
import { MAX_INSTRUCTION_BYTES } from './decoder.ts';
import { describeInstruction } from './describe.ts';
import { instructionTextFor } from './dialects.ts';
import { contextOf, framesOf } from './inspect/frames.ts';
import { SYSTEM_REGISTERS } from './inspect/system-registers.ts';
import { systemTable, TABLE_NAMES } from './inspect/tables.ts';
import { extentFor, walk } from './inspect/walk.ts';
import {
  type FloatRegister,
  floatRegisterNamed,
  floatRegistersInUse,
  floatWrites,
  writeFloatRegister,
} from './lanes/registers.ts';
import { withRoutine } from './library/describe.ts';
import { type Debt, Routines } from './library/routines.ts';
import { isDoor } from './library/stub.ts';
import { reaching, regionsOf, wideHex } from './memory-access.ts';
import { modelNamed } from './models.ts';
import { addressForms, memoryStack, pointerBase } from './panels.ts';
import { consoleWindowIn, openConsoleWindow } from './pc/console-window.ts';
import { Pc } from './pc/pc.ts';
import { bitsOf, type Ia32Program } from './program.ts';
import { fitted, isFloatName, REGISTERS, type Register, registerNamed } from './registers.ts';
import { stopFor } from './stops.ts';
import { Descriptors, type DescriptorsSnapshot } from './system/descriptors.ts';
import { Dos } from './system/dos.ts';
import { DEVICE_MEMORY, Firmware } from './system/firmware.ts';
import { Kernel } from './system/kernel.ts';
import { Linux } from './system/linux.ts';
import type { System } from './system/system.ts';
import { translatingEngine } from './translator/engine.ts';

const DEFAULT_MAX_MEMORY = 1024;
const MIB = 2 ** 20;
const NO_HOST: Host = { input: () => new Uint8Array(), output: () => {} };

/** The pointers into the stack and the code, the flags together, and the segments. */
const IN_HEX = /^(E[SBI]P|EFLAGS|[C-GS]S)$/;
const HEX = { radix: 16 } as const;

interface Saved {
  readonly cpu: StateSnapshot;
  readonly halt: Stop | undefined;
  readonly descriptors: DescriptorsSnapshot;
  readonly system: unknown;
  readonly debt: Debt | undefined;
}

const bytesOf = (value: number, size: number): number[] =>
  Array.from({ length: size }, (_, i) => (value >>> (8 * i)) & 0xff);

/** What the decoder calls the instructions of that name: `je` is `jz`. */
const decodedMnemonics = (name: string): string[] =>
  MNEMONICS.get(name.toLowerCase())?.map(({ mnemonic }) => mnemonic) ?? [];

/** A step does not report EIP unless it is watched, since every instruction writes it. */
const REPORTED = REGISTERS.filter(({ set }) => set !== EIP_BIT);

function pcSystemFor(program: Ia32Program, memory: Memory, descriptors: Descriptors, host: Host): System {
  if (program.loader === 'reset') return new Firmware(new Pc(memory, descriptors, host, DEVICE_MEMORY));
  const pc = new Pc(memory, descriptors, host);
  return program.loader ? new Kernel(pc) : new Dos(descriptors, pc, program);
}

export class Ia32Machine extends BaseMachine implements Machine {
  readonly program: Ia32Program;
  /** A doubleword under Linux, and a word in real mode. */
  readonly cellSize: number;
  private readonly cpu: Processor;
  private readonly interpreter: Interpreter;
  /** Absent if the interpreter is to run everything. */
  private readonly engine: Engine | undefined;
  private readonly descriptors: Descriptors;
  private readonly system: System;
  private readonly routines: Routines;
  private readonly maxMemory: number;
  private readonly states = new WeakMap<Snapshot, Saved>();
  /** Those that a step reports: the registers of a report, and any parts of them that are watched. */
  private reported: readonly Register[];
  private watchedFloats: readonly FloatRegister[] = [];
  private halt: Stop | undefined;

  /** @throws InputError when the program or its arguments do not fit in memory. */
  constructor(program: Ia32Program, options: MachineOptions & { readonly cpu?: string } = {}) {
    super();
    const { host = NO_HOST, maxMemory = DEFAULT_MAX_MEMORY, args, profile = false } = options;
    if (!(maxMemory > 0)) throw new InputError(`the limit on memory must be above 0 MiB, not ${maxMemory}`);
    const hosted = program.environment === 'linux' && !program.loader;
    const memory = new Memory(maxMemory * MIB);
    this.program = program;
    this.maxMemory = maxMemory;
    this.cellSize = bitsOf(program.environment) / 8;
    this.descriptors = new Descriptors(host);
    this.system = hosted ? new Linux(this.descriptors) : pcSystemFor(program, memory, this.descriptors, host);
    this.routines = new Routines(this.descriptors);
    this.cpu = new Processor(hosted, memory, this.system, this.routines);
    this.cpu.model = modelNamed(options.cpu);
    const image = program.segments.at(-1);
    if (!hosted && image) this.cpu.code.imageEnd = image.address + image.bytes.length;
    this.reported = this.alwaysReported;
    this.interpreter = new Interpreter(this.cpu, profile);
    if (options.engine !== 'interpreter') this.engine = translatingEngine(this.cpu, this.interpreter);
    this.system.load(this.cpu, program, args ?? [program.sources[0]?.name ?? 'program']);
    if (hosted && program.syntax === 'masm') openConsoleWindow(memory);
  }

  get pc(): bigint {
    return BigInt(this.cpu.pc);
  }

  /** In real mode, CS changes only if the address is outside its segment. */
  set pc(address: bigint) {
    const { cpu } = this;
    const linear = this.checked(address);
    const offset = linear - cpu.segments.baseOf(CS);
    if (cpu.realMode && (offset < 0 || offset >= REAL_SEGMENT_SIZE))
      cpu.segments.set(CS, Math.min(linear >> 4, 0xffff));
    cpu.eip = (linear - cpu.segments.baseOf(CS)) | 0;
    cpu.owed = this.routines.debt = undefined;
    this.halt = undefined;
  }

  get instructions(): number {
    return this.cpu.instructions;
  }

  get cost(): Cost {
    return { clocks: this.cpu.clocks };
  }

  get regions(): Machine['regions'] {
    return regionsOf(this.cpu, this.program);
  }

  protected advance(budget: number): Stop | typeof PROBED | undefined {
    if (this.halt) return this.halt;
    const most = Math.min(budget, this.system.keepTime?.(this.instructions) ?? budget);
    const interruption = this.interpreter.run(most, this.engine);
    this.system.keepTime?.(this.instructions);
    return interruption?.signal === MAY_FIRE_PROBE ? PROBED : this.stopAfter(interruption);
  }

  step(): Step {
    const { cpu, interpreter, reported } = this;
    const address = this.pc;
    if (this.halt) return { address, accesses: [], registers: [], stop: this.halt };
    cpu.code.trim();
    const before = reported.map((register) => register.read(cpu));
    const accesses: MemoryAccess[] = [];
    const count = cpu.instructions;
    let written = 0;
    let floatsWritten: (() => Step['registers']) | undefined;
    const interruption = cpu.memory.trace(accesses, this.cellSize, () =>
      interpreter.step((op) => {
        written = op ? willWrite(cpu, op) : EIP_BIT;
        const usesFloats = op && (written & FLOAT_BIT || runsRoutine(op));
        floatsWritten = usesFloats ? floatWrites(cpu.floats, op.decoded, this.watchedFloats) : undefined;
      }),
    );
    this.system.keepTime?.(this.instructions);
    const stop = this.stopAfter(interruption);
    if (cpu.instructions === count) return { address, accesses: [], registers: [], stop };
    const registers = reported.flatMap(({ name, set, read }, i) =>
      written & set || read(cpu) !== before[i] ? [{ name, before: before[i] }] : [],
    );
    const trap = cpu.traps.open.at(-1);
    const trapped = trap?.since === cpu.instructions && { trap: trap.why, resumption: BigInt(trap.resumption) };
    return {
      address,
      accesses,
      registers: [...registers, ...(floatsWritten?.() ?? [])],
      ...trapped,
      ...(stop && { stop }),
    };
  }

  override setProbes(probes: Probes): void {
    const names = probes.registers ?? [];
    const watched = names.filter((name) => !isFloatName(name)).map(registerNamed);
    this.watchedFloats = names.filter(isFloatName).map((name) => floatRegisterNamed(name));
    const addresses = new Set(probes.addresses?.map(Number));
    const mnemonics = new Set(probes.mnemonics?.flatMap(decodedMnemonics));
    const registers = watched.reduce((all, { set }) => all | set, this.watchedFloats.length > 0 ? FLOAT_BIT : 0);
    super.setProbes({
      ...probes,
      mnemonics: [...mnemonics],
      registers: [...watched, ...this.watchedFloats].map(({ name }) => name),
    });
    this.reported = [...new Set([...this.alwaysReported, ...watched])];
    this.interpreter.probing = this.probing;
    this.cpu.memory.watch(probes.reads ?? [], probes.writes ?? []);
    this.cpu.code.setProbes(
      (op) =>
        addresses.has(op.address >>> 0) ||
        mnemonics.has(op.decoded?.form.mnemonic ?? '') ||
        (registers !== 0 && (runsRoutine(op) || (mayWrite(op) & registers) !== 0)),
    );
  }

  registers(): readonly RegisterInfo[] {
    return [
      ...REGISTERS.map(({ name, group, pieces }) => ({
        name,
        group,
        // Code of 32 bits seldom uses SI, DI, BP and SP by themselves.
        ...(pieces && (pieces.length > 1 || this.cellSize === 2) && { pieces }),
        ...(group === 'Control' && { redundant: true }),
        ...(IN_HEX.test(name) && HEX),
      })),
      ...(this.cpu.floats.used === 0 ? [] : floatRegistersInUse(this.cpu.floats)),
      ...(this.cpu.protectedMode
        ? SYSTEM_REGISTERS.map(({ name, group, fields }) => ({ name, group, fields, ...HEX }))
        : []),
    ];
  }

  readRegister(name: `${'ST' | 'MM' | 'XMM'}${string}`): bigint;
  readRegister(name: string): number;
  readRegister(name: string): Value {
    return isFloatName(name) ? floatRegisterNamed(name).read(this.cpu.floats) : registerNamed(name).read(this.cpu);
  }

  notationOf(name: string): RegisterNotation | undefined {
    return isFloatName(name) ? floatRegisterNamed(name).notation?.(this.cpu.floats) : undefined;
  }

  writeRegister(name: string, value: Value): void {
    if (isFloatName(name)) {
      writeFloatRegister(this.cpu.floats, floatRegisterNamed(name), value);
      return;
    }
    const register = registerNamed(name);
    register.write(this.cpu, fitted(value, register.bits, register.name));
    if (register.set === EIP_BIT) this.halt = undefined;
  }

  /** A cell starts at any address, as an operand does. */
  readCell(address: Address, size: number = this.cellSize): number {
    return reaching(this.cpu, this.program, address, size, (at) => this.cpu.memory.peekNumber(at, size));
  }

  /** Also where the program itself may not write. */
  writeCell(address: Address, value: Value, size: number = this.cellSize): void {
    reaching(this.cpu, this.program, address, size, (at) =>
      this.cpu.memory.poke(at, bytesOf(fitted(value, 8 * size, size === 1 ? 'a byte' : `${size} bytes`), size)),
    );
  }

  /** With the operand size of the code that is running. A page that is missing reads as zeros, since it may yet come. */
  decode(address: Address): Instruction {
    const { cpu, program } = this;
    const { base, limit, bits } = this.interpreter.current().segment;
    const peek = (at: number): Uint8Array => cpu.memory.peekBytes(at, MAX_INSTRUCTION_BYTES);
    const at = Number(address);
    const bytes = cpu.memory.paging && at === at >>> 0 ? peek(at) : reaching(cpu, program, address, 1, peek);
    const start = (at - base) >>> 0 <= limit ? base >>> 0 : at - (at % REAL_SEGMENT_SIZE);
    const instruction = describeInstruction(bytes, at, bits, start, instructionTextFor(program));
    const door = instruction.flow === 'call' ? Number(instruction.target ?? at) : at;
    return cpu.hosted && isDoor(cpu.memory, door) ? withRoutine(instruction, cpu.memory, door) : instruction;
  }

  segmented(segment: Value, offset: Value): bigint {
    const { cpu } = this;
    if (cpu.realMode) return 16n * BigInt(segment) + BigInt.asUintN(16, BigInt(offset));
    const base = extentFor(cpu, Number(segment))?.base;
    if (base === undefined) throw new InputError(`the selector ${hex(Number(segment), 4)} has no descriptor`);
    return base === 0 ? BigInt(offset) : BigInt((base + Number(offset)) >>> 0);
  }

  /** Boot sectors and kernels have these from the start, and a DOS program once it is in protected mode. */
  get explainAddress(): Machine['explainAddress'] {
    const { cpu } = this;
    if (!this.systemTables) return undefined;
    return (address) => (Number(address) === cpu.pc ? walk(cpu, cpu.eip >>> 0, 'cs') : walk(cpu, Number(address)));
  }

  get systemTables(): readonly string[] | undefined {
    return this.cpu.protectedMode || this.cpu.board?.idlesInJumps ? TABLE_NAMES : undefined;
  }

  systemTable(name: string): SystemTable {
    return systemTable(this.cpu, this.program, name);
  }

  explainOffset(segment: string, offset: Value): AddressWalk {
    return walk(this.cpu, Number(offset), segment);
  }

  get context(): Machine['context'] {
    return this.cpu.protectedMode ? (): string => contextOf(this.cpu) : undefined;
  }

  get interruptedAt(): Machine['interruptedAt'] {
    const { cpu } = this;
    if (cpu.traps === NO_TRAPS && !this.systemTables) return undefined;
    return () => (cpu.traps.closed?.at === cpu.instructions ? cpu.traps.closed.trap.since : undefined);
  }

  addressForms(address: bigint): readonly AddressForm[] {
    return addressForms(this.cpu, Number(address), this.interpreter.current().segment.bits);
  }

  pointerBase(): bigint {
    return pointerBase(this.cpu);
  }

  memoryStack(most: number): MemoryStack {
    return memoryStack(this, this.cpu, this.wordSize, most);
  }

  formatAddress(address: Address): string {
    return wideHex(address, this.cellSize === 2 ? 5 : 8);
  }

  views(value: Value): readonly Part[] {
    const size = Number(value) >>> 0 > 0xffff ? 4 : this.cellSize;
    const bytes = bytesOf(Number(value), size);
    const spare = 32 - 8 * size;
    return [
      { name: 'hexadecimal', text: hex(Number(value), 2 * size) },
      { name: 'signed', text: String((Number(value) << spare) >> spare) },
      { name: 'bytes', text: bytes.map((byte) => hex(byte, 2).slice(2)).join(' ') },
      { name: 'characters', text: String.fromCharCode(...bytes).replace(/[^ -~]/g, '.') },
    ];
  }

  callStack(most?: number): readonly Frame[] {
    return framesOf(this.cpu, this.program.entry, most);
  }

  callerRegister(depth: number, name: string): number | undefined {
    const { cpu } = this;
    if (this.wordSize !== this.cellSize) return undefined;
    return callerRegister(this, cpu.calls.list(cpu.stackTop, depth), cpu.stackTop, name);
  }

  /** The size of operands and addresses in the code that is running. */
  get codeBits(): 16 | 32 {
    return this.interpreter.current().segment.bits;
  }

  /** What the code that is running pushes. */
  private get wordSize(): number {
    return this.codeBits / 8;
  }

  /** A near call. Arguments go in registers, or on the stack beforehand. */
  call(address: Address): void {
    const { cpu } = this;
    const [from, entry] = [Number(this.pc), this.checked(address)];
    if (cpu.realMode && (entry - cpu.segments.baseOf(CS)) >>> 0 >= REAL_SEGMENT_SIZE) {
      throw new InputError(`cannot call ${this.formatAddress(entry)}, which is outside the code segment`);
    }
    cpu.calls.enter(Number(this.push(TOOL_RETURN)), from, entry, from);
    cpu.resumeAt = cpu.eip;
    this.pc = BigInt(entry);
  }

  push(value: Value): bigint {
    const { cpu, wordSize } = this;
    const slot = (cpu.segments.baseOf(SS) + ((cpu.registers[ESP] - wordSize) & cpu.stackMask)) >>> 0;
    this.writeCell(slot, value, wordSize);
    cpu.moveStack(-wordSize);
    return BigInt(slot);
  }

  screen(always?: boolean): Screen | undefined {
    return this.system.screen?.(always) ?? consoleWindowIn(this.cpu.memory)?.video.screen(always);
  }

  get wantsKeys(): boolean {
    return this.system.wantsKeys ?? consoleWindowIn(this.cpu.memory)?.variables.get('wantsKeys') === 1;
  }

  clock(): number | undefined {
    return this.system.clock?.() ?? consoleWindowIn(this.cpu.memory)?.clock.felt;
  }

  snapshot(): Snapshot {
    const { cpu } = this;
    const state = cpu.snapshot();
    const { memory, calls } = state;
    const snapshot = { instructions: this.instructions, pages: [...memory.contents, ...calls.pages, memory.numbers] };
    this.states.set(snapshot, {
      cpu: state,
      halt: this.halt,
      descriptors: this.descriptors.snapshot(),
      system: this.system.state,
      debt: this.routines.debt,
    });
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const { cpu } = this;
    const state = this.states.get(snapshot);
    if (!state) throw new InputError('the snapshot was made by another machine');
    cpu.code.forget();
    cpu.restore(state.cpu);
    this.halt = state.halt;
    this.descriptors.restore(state.descriptors);
    this.system.state = state.system;
    this.routines.debt = state.debt;
  }

  profile(): readonly ProfileEntry[] {
    return [...this.cpu.code.tallies()]
      .sort(([a], [b]) => a - b)
      .map(([address, { count, taken, clocks }]) => ({ address: BigInt(address), count, taken, cost: { clocks } }));
  }

  close(): void {
    this.descriptors.closeFiles();
  }

  private get alwaysReported(): readonly Register[] {
    return this.cpu.hosted ? REPORTED : [...REPORTED, ...SYSTEM_REGISTERS];
  }

  private stopAfter(interruption: Interruption | undefined): Stop | undefined {
    const stop = interruption && stopFor(this.program, this.cpu, interruption, this.maxMemory);
    if (stop?.reason === 'halt') this.halt = stop;
    return stop;
  }

  /** The address as a number, if it is mapped. */
  private checked(address: Address): number {
    return reaching(this.cpu, this.program, address, 1, () => Number(address));
  }
}
