// MMIX in system mode, behind the Machine contract. With several user programs, the k-th is taken to run in address
// space k, and the tools get its addresses with that number (see core/spaces.ts). With one, addresses are plain.
import { InputError } from '../../../core/errors.ts';
import type { Frame, Instruction, Probes, ProfileEntry, Step, Stop } from '../../../core/machine.ts';
import type { RegisterFrame } from '../../../core/panels.ts';
import { type AddressWalk, inSpace, spaceOf, withoutSpace } from '../../../core/spaces.ts';
import { didYouMean } from '../../../core/suggest.ts';
import type { Address, Value } from '../../../core/value.ts';
import { Profile } from '../cpu/profile.ts';
import type { Refusal } from '../cpu/refusal.ts';
import { decodeInstruction } from '../disassembler.ts';
import { compareAddresses } from '../formats/image.ts';
import { callStack, presentTop, registerStack, type Top } from '../inspect/call-stack.ts';
import type { ProbeFilter } from '../inspect/probe-filter.ts';
import { OPCODES } from '../instructions.ts';
import {
  type Builder,
  checkedAddress,
  checkedSize,
  MmixMachine,
  type MmixOptions,
  NO_HOST,
  REGIONS,
} from '../machine.ts';
import type { MmixProgram } from '../program.ts';
import { boot, Image } from './boot.ts';
import { Devices } from './devices.ts';
import { explain } from './explain.ts';
import { SystemInterpreter } from './interpreter.ts';
import { DEVICES, KERNEL } from './map.ts';
import type { Mapping } from './page-table.ts';
import { SystemProbeFilter } from './probes.ts';
import { SystemState } from './state.ts';
import { SystemTranslator } from './translator.ts';
import { describeOffence, describeTrap } from './traps.ts';

const SWYM = 0xfd << 24;

const plain = (value: Value): Value => (typeof value === 'bigint' ? withoutSpace(value) : value);

/** By opcode, whether it is one of the mnemonics. Only what computes $X from two operands can be left to a kernel. */
function emulatedOpcodes(list: readonly string[] = []): Uint8Array {
  const able = OPCODES.filter(({ code }) => (code > 0 && code < 0x40) || code >> 5 === 0xc0 >> 5);
  const known = new Set(able.map(({ mnemonic }) => mnemonic));
  const names = list.flatMap((item) => item.toUpperCase().split(','));
  const wrong = names.find((name) => !known.has(name));
  if (wrong !== undefined) {
    throw new InputError(
      `"${wrong}" is not an arithmetic or bitwise operation, so it cannot be emulated${didYouMean(wrong, known)}`,
    );
  }
  return Uint8Array.from(OPCODES, ({ mnemonic }) => Number(names.includes(mnemonic)));
}

function builder(images: readonly Image[]): Builder {
  return (kernel, { host = NO_HOST, ringSize, maxMemory, emulate }) => {
    const state = new SystemState(ringSize, maxMemory);
    const emulated = emulatedOpcodes(emulate);
    const interpreter = new SystemInterpreter(state, new Devices(state, host), emulated);
    boot(state, kernel, images);
    return {
      state,
      interpreter,
      translator: emulated.includes(1) ? undefined : (filter) => new SystemTranslator(state, filter, interpreter),
    };
  };
}

export class SystemMachine extends MmixMachine {
  declare protected readonly state: SystemState;
  declare protected readonly interpreter: SystemInterpreter;
  override readonly regions: MmixMachine['regions'];
  private readonly images: readonly Image[];
  /** By the number of the space. */
  private readonly profiles = new Map<number, Profile>();

  /** `args`, after the first, go to every user program. */
  constructor(kernel: MmixProgram, options: MmixOptions = {}) {
    const images = (kernel.programs ?? []).map((named) => new Image(named, options.args?.slice(1) ?? []));
    super(kernel, options, builder(images));
    this.images = images;
    this.regions = [
      ...REGIONS,
      { name: 'kernel', start: KERNEL, end: DEVICES },
      { name: 'devices', start: DEVICES, end: 1n << 64n },
    ];
    const { state } = this;
    state.memory.unmapped = (address, size) => this.imageOf(this.space)?.read(address, size) ?? 0n;
    if (!state.profile) return;
    this.profiles.set(0, state.profile);
    state.memory.onRemap = () => {
      this.translator?.settleProfile();
      state.profile = this.profiles.get(this.space) ?? new Profile();
      this.profiles.set(this.space, state.profile);
    };
  }

  override get pc(): bigint {
    return this.spaced(this.state.pc);
  }

  override set pc(address: bigint) {
    const space = spaceOf(address);
    if (space !== 0 && space !== this.space) {
      throw new InputError(`${this.formatAddress(address)} is not in the address space that rV names`);
    }
    super.pc = withoutSpace(address);
    this.state.setStuck(undefined);
  }

  override step(): Step {
    const { space, interpreter } = this;
    const step = super.step();
    // What a refused instruction was about to touch has been noted too.
    const made = interpreter.refusal ? step.accesses.filter(({ by }) => by) : step.accesses;
    const accesses = made.map((access) => ({ ...access, address: this.spaced(access.address, space) }));
    const { taken } = interpreter;
    return {
      ...step,
      accesses,
      ...(taken && { trap: describeTrap(taken), resumption: this.spaced(taken.resumption) }),
    };
  }

  /** Why the instruction of the last step was refused, if rK masked the trap. */
  maskedOffence(): string | undefined {
    const { masked } = this.interpreter;
    return masked && describeOffence(masked);
  }

  override writeRegister(name: string, value: Value): void {
    super.writeRegister(name, plain(value));
    this.state.setStuck(undefined);
  }

  /** A page that has no translation reads as it is in the program's file. */
  override readCell(address: Address, size: number = this.cellSize): bigint {
    const { space, mapping, virtual } = this.locate(address);
    const physical = mapping && this.state.memory.resolve(virtual, mapping);
    if (physical === undefined) return this.imageOf(space)?.read(virtual, checkedSize(size)) ?? 0n;
    if (physical < DEVICES) return super.readCell(physical, size);
    return BigInt.asUintN(8 * checkedSize(size), this.interpreter.devices.peek(physical));
  }

  override writeCell(address: Address, value: Value, size: number = this.cellSize): void {
    const { mapping, virtual } = this.locate(address);
    const physical = mapping && this.state.memory.resolve(virtual, mapping);
    if (physical === undefined || physical >= DEVICES) {
      const why = physical === undefined ? this.explainAddress(address).summary : 'it belongs to the devices';
      throw new InputError(`cannot write ${this.formatAddress(address)}: ${why}`);
    }
    super.writeCell(physical, plain(value), size);
    this.state.setStuck(undefined);
  }

  override decode(address: Address): Instruction {
    const { space, virtual } = this.locate(address);
    const instruction = decodeInstruction(virtual, Number(this.readCell(address, 4)));
    const { target } = instruction;
    return {
      ...instruction,
      address: this.spaced(virtual, space),
      target: target === undefined ? undefined : this.spaced(target, space),
    };
  }

  override formatAddress(address: Address): string {
    const space = spaceOf(address);
    return `${space === 0 ? '' : `${space}:`}${super.formatAddress(plain(address))}`;
  }

  override views(value: Value): ReturnType<MmixMachine['views']> {
    return super.views(plain(value));
  }

  qualify(address: Address): bigint {
    const { space, virtual } = this.locate(address);
    return this.spaced(virtual, space);
  }

  explainAddress(address: Address): AddressWalk {
    const { space, mapping, virtual } = this.locate(address);
    if (mapping) return explain(this.state.memory, mapping, virtual);
    return { rows: [], summary: `no translation: rV has not yet had n = ${space}` };
  }

  context(): string {
    const { state } = this;
    const user = this.imageOf(this.space)?.name ?? 'a user program';
    const space = `address space ${state.memory.mapping.space}`;
    if (state.pcHi >= 0) return `${user}, in ${space}`;
    return state.memory.mapping.flaw ? 'the kernel' : `the kernel, with ${space} (${user})`;
  }

  interruptedAt(): number | undefined {
    const { state } = this;
    return state.instructions === state.crossedAt ? state.interruptedAt : undefined;
  }

  /** The kernel's frames, then those of each computation that a trap has interrupted. */
  override callStack(most?: number): readonly Frame[] {
    const { state } = this;
    const traps = state.traps.toReversed();
    const tops = [{ top: this.top, mapping: state.memory.mapping }, ...traps];
    return tops.flatMap(({ top, mapping }, depth) => {
      const space = this.spaceOf(mapping);
      const within = (address: bigint): bigint => this.spaced(address, space);
      // The stack of another address space is out of reach.
      const reachable = top.pc >= KERNEL || mapping.rV === state.memory.mapping.rV;
      const frames = (reachable ? callStack(state, most, top) : [{ address: top.pc }]).map(
        ({ address, entry, returnAddress }: Frame): Frame => ({
          address: this.spaced(address, space),
          ...(entry !== undefined && { entry: within(entry) }),
          ...(returnAddress !== undefined && { returnAddress: within(returnAddress) }),
        }),
      );
      const trap = traps.at(depth);
      if (!trap) return frames;
      const returnAddress = this.spaced(trap.resumption, this.spaceOf(trap.mapping));
      return frames.with(-1, {
        ...frames[frames.length - 1],
        entry: trap.handler,
        returnAddress,
        trap: describeTrap(trap),
        since: trap.time,
      });
    });
  }

  override registerStack(most: number): readonly RegisterFrame[] {
    return registerStack(this.state, most, this.top).map((frame) => ({
      ...frame,
      address: this.spaced(frame.address),
    }));
  }

  override call(address: Address): void {
    super.call(plain(address));
  }

  override profile(): readonly ProfileEntry[] {
    this.translator?.settleProfile();
    const entries = new Map<bigint, ProfileEntry>();
    for (const [space, profile] of this.profiles) {
      for (const { address: virtual, count, taken, cost } of profile.entries()) {
        const address = this.spaced(virtual, space);
        const known = entries.get(address) ?? { count: 0, taken: 0, cost: { mems: 0, oops: 0 } };
        entries.set(address, {
          address,
          count: known.count + count,
          taken: known.taken + taken,
          cost: { mems: known.cost.mems + cost.mems, oops: known.cost.oops + cost.oops },
        });
      }
    }
    return [...entries.values()].sort((a, b) => compareAddresses(a.address, b.address));
  }

  protected override asDone(tetra: number): number {
    const { refusal, zeroed } = this.interpreter;
    return refusal && !zeroed ? SWYM : tetra;
  }

  protected override filterFor(probes: Probes): ProbeFilter {
    return new SystemProbeFilter(probes);
  }

  protected override stopFor(outcome: Refusal | 'ended' | undefined): Stop | undefined {
    const { state } = this;
    if (typeof outcome === 'object' && outcome.kind === 'stuck') {
      const first = state.stuck?.first;
      const address = first ? this.spaced(first.address, this.spaceOf(first.mapping)) : this.pc;
      return { reason: 'fault', address, message: outcome.cause };
    }
    const stop = super.stopFor(outcome);
    return (
      stop && {
        ...stop,
        address: this.spaced(stop.address),
        ...(stop.status !== undefined && { status: state.status }),
      }
    );
  }

  private get top(): Top {
    return presentTop(this.state, this.state.pcHi < 0 ? this.state.stackBottom : undefined);
  }

  /** The number that the tools see on addresses now; 0 for none. */
  private get space(): number {
    return this.spaceOf(this.state.memory.mapping);
  }

  private spaceOf({ space }: Mapping): number {
    return this.images.length > 1 && space <= this.images.length ? space : 0;
  }

  private imageOf(space: number): Image | undefined {
    return this.images[this.images.length === 1 ? 0 : space - 1];
  }

  private spaced(address: bigint, space: number = this.space): bigint {
    return address < KERNEL ? inSpace(space, address) : address;
  }

  /** An address of the tools, taken apart. There is no mapping for a space that has never been in force. */
  private locate(address: Address): { space: number; mapping: Mapping | undefined; virtual: bigint } {
    const { memory, mappings } = this.state;
    const virtual = checkedAddress(plain(address));
    const named = virtual < KERNEL ? spaceOf(address) : 0;
    return named === 0
      ? { space: this.space, mapping: memory.mapping, virtual }
      : { space: named, mapping: mappings[named], virtual };
  }
}
