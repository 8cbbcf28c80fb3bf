// The MMIX machine as MMIXware's simulator presents it: open to inspection, started by a hidden UNSAVE, going on past
// an instruction that it refuses, and counting each instruction that it fetches.
import type { Stop } from '../../core/machine.ts';
import type { Interpreter } from '../../machines/mmix/cpu/interpreter.ts';
import type { Refusal } from '../../machines/mmix/cpu/refusal.ts';
import { rG, rS, rW, rX } from '../../machines/mmix/cpu/specials.ts';
import { NOT_RESUMING, type State } from '../../machines/mmix/cpu/state.ts';
import { OPCODES } from '../../machines/mmix/instructions.ts';
import { MmixMachine } from '../../machines/mmix/machine.ts';
import { startingContext } from '../../machines/mmix/os/loader.ts';

export const HIDDEN_UNSAVE = 0xfb0000ff;
export const RESUME = 0xf9000000;

/** The address of a tetra, as a number where that is exact: such keys are much faster. */
export type TetraKey = number | bigint;

export function tetraKey(address: bigint): TetraKey {
  return address >> 32n === 0n ? Number(address >> 2n) : address >> 2n;
}

export const addressOf = (key: TetraKey): bigint => BigInt(key) << 2n;

export class Simulator extends MmixMachine {
  declare readonly state: State;
  declare readonly interpreter: Interpreter;
  /** Whether the hidden UNSAVE has been done. */
  started = true;
  /** What the user has made rG before that, or else 0. It is put in place afterwards. */
  earlyG = 0;
  /** How often each tetra has been fetched, or nothing after a fast run, when the profile must be asked. */
  private fetches: Map<TetraKey, number> | undefined = new Map();
  /** What to add to the profile: it counts the instructions that RESUME inserts, and not those that are refused. */
  private readonly corrections = new Map<TetraKey, number>();

  get inserting(): boolean {
    return this.state.ropcode !== NOT_RESUMING;
  }

  get nextKey(): TetraKey {
    return this.state.pcHi === 0 ? this.state.pcLo >>> 2 : tetraKey(this.pc);
  }

  /** The address of the next instruction to be fetched from memory. */
  get nextFetch(): bigint {
    return BigInt.asUintN(64, this.pc + (this.inserting ? 4n : 0n));
  }

  /** The slot of the ring that holds the local register whose place in the stack is `address`. */
  ringIndex(address: bigint): number {
    return Number(BigInt.asUintN(32, address >> 3n)) & (this.state.registers.ringSize - 1);
  }

  /** The contents of $r. */
  general(r: number): bigint {
    return this.state.registers.read(this.state.registers.slot(r));
  }

  /** The contents of g[k]. */
  global(k: number): bigint {
    return k === rG && !this.started ? BigInt(this.earlyG) : this.state.global(k);
  }

  /** Empties the registers, which the machine has filled as the hidden UNSAVE will. */
  unstart(): void {
    const { registers } = this.state;
    for (let k = 0; k <= registers.L; k++) registers.write(registers.ringSlot(k), 0n);
    registers.L = 0;
    for (let k = registers.G; k < 255; k++) registers.setGlobal(k, 0, 0);
    registers.setGlobal(rS, 0, 0);
    registers.setGlobal(rX, 0, HIDDEN_UNSAVE);
    this.state.setGlobal(255, startingContext(this.program));
    this.started = false;
  }

  start(): void {
    const { registers } = this.state;
    registers.unsave(registers.high(255), registers.low(255));
    if (this.earlyG > 0) this.state.registers.setG(this.earlyG);
    this.started = true;
  }

  fetchCounts(): Map<TetraKey, number> {
    if (!this.fetches) {
      this.fetches = new Map(this.profile().map(({ address, count }) => [tetraKey(address), count]));
      for (const [key, change] of this.corrections) this.fetches.set(key, (this.fetches.get(key) ?? 0) + change);
    }
    return this.fetches;
  }

  override run(budget?: number): Stop {
    this.fetches = undefined;
    return super.run(budget);
  }

  /** Runs one instruction. One that is privileged or illegal is charged and passed over. */
  execute(): Refusal | 'ended' | undefined {
    const { inserting, nextKey: key } = this;
    const outcome = this.interpreter.run(1);
    const refused = typeof outcome === 'object';
    if (!inserting) this.fetches?.set(key, (this.fetches.get(key) ?? 0) + 1);
    if (inserting !== refused) this.corrections.set(key, (this.corrections.get(key) ?? 0) + (refused ? 1 : -1));
    if (refused && outcome.kind !== 'memory') this.passOver();
    return outcome;
  }

  private passOver(): void {
    const { state } = this;
    const tetra = this.interpreter.peek() >>> 0;
    const { mems, oops, x, shape } = OPCODES[tetra >>> 24];
    const register = (tetra >> 16) & 0xff;
    const writesX = x === 'writes' || x === 'updates' || shape === 'pushj' || shape === 'pushgo';
    if (writesX && state.registers.isMarginal(register)) state.registers.grow(register + 1);
    if (state.pcHi >= 0) state.instructions++;
    state.mems += mems;
    state.plainOops += oops;
    state.pc = tetra === RESUME ? state.global(rW) : BigInt.asUintN(64, state.pc + 4n);
  }
}
