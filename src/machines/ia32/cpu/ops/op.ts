// An instruction as the interpreter keeps it: decoded once, with its handler and links to the instructions after it.
import type { Decoded } from '../../decoder.ts';
import type { Operation } from '../../instructions.ts';
import type { Extent } from '../state/descriptor.ts';
import { NOWHERE } from '../state/place.ts';
import type { State } from '../state/state.ts';

/** What the processor asks of the operating system. */
export interface Services {
  /** Does what the system does for this interrupt, or throws a fault if it does nothing. */
  serve(cpu: State, vector: number): void;
  /** False if the program is the ROM itself, so that the stubs of vectors.ts are not there. */
  readonly hasStubs?: boolean;
}

/** What the processor asks of the built-in libraries. */
export interface RoutineRunner {
  /**
   * Runs the routine whose door is at this linear address. `back` is the offset after the call, if this step is the call too.
   * @returns the offset of the next instruction, or nothing if this one is to run again.
   */
  run(cpu: State, door: number, back?: number): number | undefined;
}

/** How the program gets to an instruction, for the fault if there is no code. */
export type Arrival = 'jumps to' | 'returns to' | 'runs into';

/** All that CS can hold, with the instructions that have been reached through it, by EIP. */
export interface CodeSegment {
  readonly selector: number;
  readonly base: number;
  readonly limit: number;
  readonly bits: 16 | 32;
  readonly ops: Map<number, Op>;
}

/** Where instructions come from. */
export interface Fetcher {
  segmentFor(selector: number, extent: Extent): CodeSegment;
  /** The instruction at an offset, which need not be decoded yet. */
  at(segment: CodeSegment, eip: number): Op;
  /** The same, in the segment that CS holds now. */
  here(eip: number): Op;
  /** Decodes the instruction. */
  prepare(op: Op, arrival: Arrival): void;
}

/** All that a running instruction can reach. */
export interface Cpu extends State {
  readonly code: Fetcher;
  readonly services: Services;
  readonly routines: RoutineRunner;
}

/**
 * Runs an instruction and returns the next. Whatever can throw comes before the first change to the state, so that a
 * fault leaves none.
 */
export type Handler = (cpu: Cpu, op: Op) => Op;

export type Handlers = Partial<Record<Operation, Handler>>;

/**
 * A family of instructions, such as the integer ones. If the instruction is one of them, the unit puts its operands in
 * `op`, whose sizes and clocks are already there, and returns its handler.
 */
export type Unit = (op: Op, decoded: Decoded, state: State) => Handler | undefined;

export class Op {
  /** What the loop calls: `execute`, or what must come first, which is to decode or to stop for a probe. */
  run: Handler;
  execute: Handler;
  /** The clocks that it takes whatever happens, and those that a jump adds. */
  clocks = 0;
  jumpClocks = 0;
  next: Op = this;
  /** Where a relative jump goes. */
  target: Op = this;
  /** Where an indirect jump has gone so far. */
  destinations: Set<Op> | undefined = undefined;
  /** Whether translated code may start here. */
  isEntry = false;
  /** The manual's m, which a jump to this instruction pays for. It is 0 while the instruction is not decoded. */
  components = 0;
  /** The operand that is written; of a comparison, the left one. */
  destination = NOWHERE;
  /** The operand that is only read: also what is pushed, a divisor, or the target of an indirect jump. */
  source = NOWHERE;
  /** What qualifies the operation: a count of bits or bytes, a multiplier, a nesting level or a far selector. */
  extra = NOWHERE;
  /** The operand size in bytes, and the bits of the address size. */
  size = 4;
  offsetMask = -1;
  condition = 0;
  length = 0;
  /** Absent until it is decoded, and when the bytes are no instruction. */
  decoded: Decoded | undefined = undefined;
  /** For the profile. */
  count = 0;
  taken = 0;
  spent = 0;
  /** With paging: where it was decoded from, and its `components` while it waits to be found there again. */
  physical = 0;
  dormant = 0;
  /** CS and EIP, and the address that they make. */
  readonly segment: CodeSegment;
  readonly eip: number;
  readonly address: number;

  constructor(segment: CodeSegment, eip: number, run: Handler) {
    this.segment = segment;
    this.eip = eip;
    this.address = (segment.base + eip) | 0;
    this.run = run;
    this.execute = run;
  }
}
