// All of a processor that changes as it runs: memory, registers, the next instruction and the counts.
import { BAD_GUESS_OOPS } from '../instructions.ts';
import type { Memory, MemorySnapshot } from './memory.ts';
import { highTetra, joinOcta, lowTetra } from './octa.ts';
import type { Profile } from './profile.ts';
import { globalSlot, type Registers, type RegistersSnapshot } from './registers.ts';
import { rG, rI, rL, rO, rU, rX } from './specials.ts';

/** `Progress.ropcode` when the next instruction comes from memory. */
export const NOT_RESUMING = -1;

const USAGE_COUNT = (1n << 47n) - 1n;

export class Progress {
  pcHi = 0;
  pcLo = 0;
  /** After a RESUME that inserts the instruction in rX: how. The location is then that of rW less 4. */
  ropcode = NOT_RESUMING;
  /** The register that holds that instruction: rX, or rXX after RESUME 1. Its operands are in the next two. */
  resumedFrom: number = rX;
  /** `returned`: the subroutine that `call` began has ended. */
  ended: 'halted' | 'returned' | undefined = undefined;
  /** The instruction that ended the run. */
  endedAt = 0n;
  /** rO in the subroutine that `call` began. */
  calledAt: bigint | undefined = undefined;
  instructions = 0;
  mems = 0;
  /** Without what bad guesses add. */
  plainOops = 0;
  goodGuesses = 0;
  badGuesses = 0;
}

export interface StateSnapshot {
  readonly progress: Readonly<Progress>;
  readonly memory: MemorySnapshot;
  readonly registers: RegistersSnapshot;
}

export class State extends Progress {
  readonly memory: Memory;
  readonly registers: Registers;
  profile: Profile | undefined = undefined;

  constructor(memory: Memory, registers: Registers) {
    super();
    this.memory = memory;
    this.registers = registers;
  }

  get pc(): bigint {
    return joinOcta(this.pcHi, this.pcLo);
  }

  /** Also undoes a halt, and drops an instruction that RESUME was to insert. */
  set pc(address: bigint) {
    this.pcHi = highTetra(address);
    this.pcLo = lowTetra(address);
    this.ropcode = NOT_RESUMING;
    this.ended = undefined;
  }

  get oops(): number {
    return this.plainOops + BAD_GUESS_OOPS * this.badGuesses;
  }

  /** How many instructions rU has counted. */
  protected get usage(): number {
    return this.instructions;
  }

  /** Special or global register g[k]. The slots of rI and rU hold what they would be with the counts at zero. */
  global(k: number): bigint {
    const { registers } = this;
    if (k === rL) return BigInt(registers.L);
    if (k === rG) return BigInt(registers.G);
    if (k === rO) return registers.rO;
    const held = registers.read(globalSlot(k));
    if (k === rI) return BigInt.asUintN(64, held - BigInt(this.oops));
    return k === rU ? (held & ~USAGE_COUNT) | ((held + BigInt(this.usage)) & USAGE_COUNT) : held;
  }

  /** Sets g[k] without any check. It cannot set rG, rL, rO or rS, which move the register stack. */
  setGlobal(k: number, value: bigint): void {
    const held = k === rU ? (value & ~USAGE_COUNT) | ((value - BigInt(this.usage)) & USAGE_COUNT) : value;
    this.registers.write(globalSlot(k), k === rI ? value + BigInt(this.oops) : held);
  }

  capture(): StateSnapshot {
    const { memory, registers, profile: _, ...progress } = this as State;
    return { progress, memory: memory.capture(), registers: registers.capture() };
  }

  restore({ progress, memory, registers }: StateSnapshot): void {
    Object.assign(this, progress);
    this.memory.restore(memory);
    this.registers.restore(registers);
  }
}
