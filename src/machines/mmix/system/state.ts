// What system mode adds to the state of a processor: interrupt requests, the clocks, the devices, and what the tools
// are told of traps. All of it is plain fields and frozen objects, so that `State.capture` takes it along.
import { UNSEEN } from '../cpu/layout.ts';
import { highTetra, lowTetra } from '../cpu/octa.ts';
import { ringEnd } from '../cpu/registers.ts';
import { rI, rK, rQ, rV } from '../cpu/specials.ts';
import { State } from '../cpu/state.ts';
import { CheckedRegisters } from './checked-registers.ts';
import { BOOT_STACK, Request } from './map.ts';
import type { Mapping } from './page-table.ts';
import type { Trap } from './traps.ts';
import { VirtualMemory } from './virtual-memory.ts';
import type { Streak, Stuck } from './watchdog.ts';

export const NEVER = Number.POSITIVE_INFINITY;
/** An interval longer than this will not be waited for. */
const LONGEST_WAIT = 2n ** 50n;

/** What the keyboard register reads as when it has no byte. */
export const END_OF_INPUT = -1;
export const NO_KEY = -2;

export const waitOf = (interval: bigint): number =>
  interval > 0n && interval < LONGEST_WAIT ? Number(interval) : NEVER;

/** A copy of a list, with another item at an index that may be past its end. */
export function replaced<T>(list: readonly (T | undefined)[], index: number, item: T): (T | undefined)[] {
  const copy = list.slice();
  copy[index] = item;
  return copy;
}

export class SystemState extends State {
  declare readonly memory: VirtualMemory;

  /** The instructions that rU has passed over. */
  uncounted = 0;
  /** The time spent asleep in SYNC 4. The clock is this and the oops. */
  slept = 0;

  /** The oops at which each of these is next due. */
  intervalDue = NEVER;
  timerDue = NEVER;
  keyDue = NEVER;
  screenDue = NEVER;
  /** The earliest of them; 0 when the machine is stuck. */
  due = NEVER;

  timerPeriod = 0n;
  key = NO_KEY;
  inputPosition = 0;
  screenInterrupts = false;
  /** The exit status, after a halt. */
  status = 0;
  /** Rises whenever the program meets something outside registers and memory: a device, or the time. */
  contacts = 0;

  /** The traps that no RESUME 1 has ended, earliest first. */
  traps: readonly Trap[] = [];
  /** rO in the outermost frame of the kernel's present stack. */
  stackBottom = BOOT_STACK;
  /** The count of instructions at the last trap or RESUME 1. */
  crossedAt = 0;
  /** After a RESUME 1, the time of the trap that had interrupted what it resumed. */
  interruptedAt: number | undefined = undefined;
  /** By address space number: the time of the last trap from a user program. */
  departures: readonly (number | undefined)[] = [];
  streak: Streak = { length: 0 };
  stuck: Stuck | undefined = undefined;
  /** By address space number: the last mapping that had it. */
  mappings: readonly (Mapping | undefined)[] = [];

  constructor(ringSize: number, maxMiB: number) {
    const memory = new VirtualMemory(ringEnd(ringSize), maxMiB);
    super(memory, new CheckedRegisters(memory, ringSize));
    memory.onOverflow = () => this.request(Request.stackOverflow);
  }

  protected override get usage(): number {
    return this.instructions - this.uncounted;
  }

  /** Whether rQ and rK have a bit in common. */
  get interrupted(): boolean {
    const { registers } = this;
    return ((registers.low(rQ) & registers.low(rK)) | (registers.high(rQ) & registers.high(rK))) !== 0;
  }

  /** Sets bits of rQ. */
  request(bits: bigint): void {
    this.requestHalves(highTetra(bits), lowTetra(bits));
  }

  requestHalves(hi: number, lo: number): void {
    const { registers } = this;
    const { words } = this.memory;
    words[UNSEEN >> 2] |= lo & ~registers.low(rQ);
    words[(UNSEEN >> 2) + 1] |= hi & ~registers.high(rQ);
    registers.setGlobal(rQ, hi | registers.high(rQ), lo | registers.low(rQ));
  }

  override setGlobal(k: number, value: bigint): void {
    super.setGlobal(k, value);
    if (k === rI) {
      this.intervalDue = this.oops + waitOf(value);
      this.reschedule();
    } else if (k === rV) {
      this.memory.remap(value);
      const { mapping } = this.memory;
      if (this.mappings[mapping.space]?.rV === value) return;
      this.mappings = replaced(this.mappings, mapping.space, mapping);
    }
  }

  reschedule(): void {
    this.due = this.stuck ? 0 : Math.min(this.intervalDue, this.timerDue, this.keyDue, this.screenDue);
  }

  setStuck(stuck: Stuck | undefined): void {
    this.stuck = stuck;
    this.streak = { length: 0 };
    this.reschedule();
  }
}
