// The interrupt facility of TAOCP exercise 1.4.4-18: control state, the cells -1 to -12, and the clock.
// A source has at most one request waiting, and requests are served in the order they came.

import { MEMORY_SIZE } from '../model.ts';
import { fieldSpec, integerOf, magnitudeOf } from '../word.ts';
import { isIndexRegister } from './arithmetic.ts';
import { Fault } from './fault.ts';
import { GREATER, rA, rJ, rX, type State } from './state.ts';

/** rA, rI1 to rI6 and rX are saved from here on. */
const SAVED_REGISTERS = -9;
/** Holds the next address in (1:2), 8 × overflow + comparison in (3:3), and rJ in (4:5). */
const SAVED_STATUS = -1;
export const CLOCK = -10;
const CLOCK_VECTOR = -11;
const INT_VECTOR = -12;
const TICK = 1000;

export const unitVector = (unit: number): number => -20 - unit;

export interface InterruptState {
  /** The vectors of the waiting requests. */
  readonly waiting: readonly number[];
  /** The clock has had its ticks up to this time. */
  readonly tickedUntil: number;
  /** No interrupt is taken until this many instructions have run: after a return, the program gets one first. */
  readonly heldUntil: number;
}

export class Interrupts {
  private readonly state: State;
  private waiting: readonly number[] = [];
  private tickedUntil = 0;
  private heldUntil = 0;
  /** Makes each tick an event, for a tool that watches the clock. Otherwise a program in normal state cannot tell. */
  everyTick = false;

  constructor(state: State) {
    this.state = state;
  }

  request(vector: number): void {
    if (!this.waiting.includes(vector)) this.waiting = [...this.waiting, vector];
  }

  /** When `tick` or `serve` next has something to do. */
  nextEvent(): number {
    const { state } = this;
    if (this.waiting.length > 0 && !state.inControlState) return state.now + 1;
    // Control state can set the clock at any moment.
    const ticks = state.inControlState ? 1 : integerOf(state.peek(CLOCK));
    if (ticks <= 0) return Number.POSITIVE_INFINITY;
    return (Math.floor(this.tickedUntil / TICK) + (this.everyTick ? 1 : ticks)) * TICK;
  }

  /** Brings the clock up to now. It counts down while it is positive. */
  tick(): void {
    const { state } = this;
    const ticks = Math.floor(state.now / TICK) - Math.floor(this.tickedUntil / TICK);
    this.tickedUntil = state.now;
    const clock = state.peek(CLOCK);
    if (ticks === 0 || clock <= 0) return;
    state.store(CLOCK, Math.max(clock - ticks, 0));
    if (clock <= ticks) this.request(CLOCK_VECTOR);
  }

  /** Takes the oldest request, if the machine is free to. */
  serve(): void {
    const { state } = this;
    if (this.waiting.length === 0 || state.inControlState || state.instructions < this.heldUntil) return;
    this.enter(state.location);
    [state.location, ...this.waiting] = this.waiting;
  }

  /** INT. Returns the address of the next instruction. */
  instruction(): number {
    if (this.state.inControlState) return this.leave();
    this.enter(this.state.location + 1);
    return INT_VECTOR;
  }

  private enter(resumeAt: number): void {
    const { state } = this;
    for (let register = rA; register <= rX; register++)
      state.store(SAVED_REGISTERS + register, state.register(register));
    const flags = 8 * Number(state.overflowToggle) + state.comparison;
    const { byteSize, addressSize } = state.words;
    state.store(SAVED_STATUS, (resumeAt * byteSize + flags) * addressSize + magnitudeOf(state.register(rJ)));
    state.inControlState = true;
  }

  private leave(): number {
    const { state } = this;
    const status = state.load(SAVED_STATUS);
    const [resumeAt, flags, jump] = [fieldSpec(1, 2), fieldSpec(3, 3), fieldSpec(4, 5)].map((spec) =>
      state.words.fieldOf(status, spec),
    );
    if (resumeAt > Math.max(state.highest, MEMORY_SIZE)) throw state.outOfRange('returns to', resumeAt);
    if (flags >> 3 > 1 || (flags & 7) > GREATER)
      throw new Fault(`finds ${flags} in byte 3 of cell -1, which is not 8 × overflow + comparison`);
    const saved = Array.from({ length: rX + 1 }, (_, register) => state.load(SAVED_REGISTERS + register));
    const tooLarge = saved.findIndex(
      (word, register) => isIndexRegister(register) && magnitudeOf(word) >= state.words.addressSize,
    );
    if (tooLarge >= 0)
      throw new Fault(
        `finds ${integerOf(saved[tooLarge])} in cell ${SAVED_REGISTERS + tooLarge}, too large for rI${tooLarge}`,
      );

    for (const [register, word] of saved.entries()) state.setRegister(register, word);
    state.setRegister(rJ, jump);
    state.overflowToggle = flags >= 8;
    state.comparison = flags & 7;
    state.inControlState = false;
    this.heldUntil = state.instructions + 2;
    return resumeAt;
  }

  save(): InterruptState {
    return { waiting: this.waiting, tickedUntil: this.tickedUntil, heldUntil: this.heldUntil };
  }

  restore({ waiting, tickedUntil, heldUntil }: InterruptState): void {
    [this.waiting, this.tickedUntil, this.heldUntil] = [waiting, tickedUntil, heldUntil];
  }
}
