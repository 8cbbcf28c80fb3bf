// Writes the code of one path through a region, and keeps what is known along it. Registers, flags and counts stay in
// variables, or are not computed at all, until the path joins another or leaves. An instruction that cannot go on
// leaves before it changes anything, and the interpreter runs it.
import { br, type Expr, type Local, type Statement, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import type { Op } from '../cpu/ops/op.ts';
import { NO_REGISTER } from '../cpu/state/numbers.ts';
import { ONE_CLOCK, SPENT } from './layout.ts';
import { STORED, type Status, storing } from './status.ts';
import type { Passage, Unit } from './unit.ts';
import { joined, masked, plus, type Value } from './values.ts';

export const ALL_REGISTERS = 0xff;

/** A register holds some unknown number plus `offset`. Those with the same `root` hold the same unknown number. */
export interface Origin {
  readonly root: object;
  readonly offset: number;
}

const ZERO: Origin = { root: {}, offset: 0 };
const unknown = (): Origin => ({ root: {}, offset: 0 });

/** A test that some bytes can be reached directly. Later accesses near them widen it, and need none of their own. */
export interface Window {
  /** The roots and scale of the addresses that it serves, and the constant of the first. None if it serves one alone. */
  readonly family?: { readonly base: object; readonly index: object; readonly scale: number; readonly at: number };
  /** Holds the place of the first address, less `BIAS`. */
  readonly place: Local<'i32'>;
  readonly block: object;
  /** The bytes that it covers, counted from the first address. */
  from: number;
  to: number;
  writes: boolean;
}

/** The paths that begin where others have joined. */
export interface Source {
  /** The registers whose values they expect to find in variables. */
  needs: number;
}

export class Writer {
  readonly unit: Unit;
  readonly source: Source;
  readonly code: Statement[] = [];
  /** The block and the instruction that are being written. */
  block: object = {};
  eip = 0;
  address = 0;
  status: Status = STORED;
  /** The least recently used first. */
  windows: Window[] = [];
  origins: Origin[] = Array.from({ length: NO_REGISTER + 1 }, (_, i) => (i === NO_REGISTER ? ZERO : unknown()));
  /** Sets of registers: those to be loaded before use, and those that do not come from the source. */
  stale = 0;
  own = 0;
  /** The most instructions that can have run since the budget was tested. */
  untested = 0;
  /** While a subroutine is written in line: the code that notes its call, which only a way out needs. */
  frame: Statement = [];
  /** The registers that memory does not have yet. */
  private dirty = 0;
  /** What the tally and the profile do not have yet. */
  private owed = 0;
  private passage: Passage | undefined = undefined;

  constructor(unit: Unit, source: Source) {
    this.unit = unit;
    this.source = source;
  }

  /** A path that begins where these have joined, each after `settle`. It knows what they all knew. */
  static joining(unit: Unit, source: Source, paths: readonly Writer[]): Writer {
    const writer = new Writer(unit, source);
    const [first] = paths;
    if (!first) return writer;
    const isShared = (origin: Origin, i: number): boolean =>
      paths.every(({ origins }) => origins[i].root === origin.root && origins[i].offset === origin.offset);
    writer.origins = first.origins.map((origin, i) => (isShared(origin, i) ? origin : unknown()));
    writer.windows = first.windows.filter((window) => paths.every(({ windows }) => windows.includes(window)));
    return writer;
  }

  /** The same path, with no code yet. */
  fork(): Writer {
    const fork: Writer = Object.create(Writer.prototype);
    return Object.assign(fork, this, { code: [], windows: [...this.windows], origins: [...this.origins] });
  }

  begin({ eip, address }: Op): void {
    this.eip = eip;
    this.address = address;
  }

  emit(...statements: Statement[]): void {
    this.code.push(...statements);
  }

  /** `write` gets the path on which the condition holds. That must end in a jump or a way out. */
  branch(condition: Expr<'i32'>, write: (path: Writer) => void): void {
    const path = this.fork();
    write(path);
    this.emit(when(condition, path.code));
  }

  /** Keeps a value under a name, until the name is used again. */
  hold(name: string, value: Value): Value {
    if (typeof value === 'number') return value;
    const variable = this.unit.variable('i32', name);
    this.emit(variable.set(value));
    return variable;
  }

  get(register: number): Value {
    if (register === NO_REGISTER) return 0;
    const bit = 1 << register;
    if (this.stale & bit) this.emit(this.loading(bit));
    else if (!(this.own & bit)) this.source.needs |= bit;
    this.stale &= ~bit;
    return this.unit.registers[register];
  }

  set(register: number, value: Value, origin: Origin = unknown()): void {
    const bit = 1 << register;
    this.emit(this.unit.registers[register].set(value));
    this.origins[register] = origin;
    this.dirty |= bit;
    this.own |= bit;
    this.stale &= ~bit;
  }

  /** Sets a register to another plus a constant. */
  derive(register: number, from: number, distance: number): void {
    const { root, offset } = this.origins[from];
    this.set(register, plus(this.get(from), distance), { root, offset: (offset + distance) | 0 });
  }

  setBits(register: number, mask: number, value: Value): void {
    this.set(register, mask === -1 ? value : joined(masked(this.get(register), ~mask), masked(value, mask)));
  }

  /** Adds a constant to the bits of a mask, which start at bit 0. */
  advance(register: number, mask: number, distance: number): void {
    if (mask === -1) this.derive(register, register, distance);
    else this.setBits(register, mask, plus(this.get(register), distance));
  }

  /** Counts the instruction as done. */
  retire(clocks: number, taken = 0): void {
    this.charge(this.address, 1, taken, clocks);
    this.untested++;
  }

  /** Adds constants to the counts, on behalf of the instruction at that address. */
  charge(address: number, count: number, taken: number, clocks: number): void {
    this.owed += count + clocks * ONE_CLOCK;
    if (this.unit.counters.isOn) this.passage = { address, count, taken, clocks, earlier: this.passage };
  }

  /** Adds to the tally what is nothing to the profile. */
  owe(amount: number): void {
    this.owed += amount;
  }

  /** The code that counts so many instructions and clocks, a number of times that is known only as it runs. */
  paying(times: Value, count: number, clocks: number): Statement {
    const { tally, counters } = this.unit;
    const factor = i64.extend_i32_u(times);
    return [
      tally.set(i64.add(tally, i64.mul(factor, count + clocks * ONE_CLOCK))),
      counters.count({ address: this.address, count, taken: 0, clocks }, factor),
    ];
  }

  /** Adds clocks to those of the instruction. It must not leave afterwards. */
  pay(clocks: Value): void {
    if (typeof clocks === 'number') this.charge(this.address, 0, 0, clocks);
    else this.emit(this.paying(clocks, 0, 1));
  }

  /** The code that stops at an EIP. `reason` is added to the tally. Storing the registers beforehand keeps it short. */
  leaving(eip: Value = this.eip, reason = 0): Statement {
    const { pc, out } = this.unit;
    this.settleRegisters();
    return [storing(this.status), this.frame, this.counting(reason), pc.set(eip), br(out)];
  }

  /** Leaves the instruction to the interpreter. */
  leaveIf(condition: Expr<'i32'>): void {
    this.emit(when(condition, this.leaving()));
  }

  /** Stops at that EIP if the budget is nearly spent. */
  testBudget(eip: number): void {
    this.settleCounts();
    this.emit(when(i32.and(i32.wrap_i64(this.unit.tally), SPENT), this.leaving(eip)));
    this.untested = 0;
  }

  /** Brings the tally up to date, and adds `more` to it. */
  settleCounts(more = 0): void {
    this.emit(this.counting(more));
    this.owed = 0;
    this.passage = undefined;
  }

  /** Brings the registers and flags in memory up to date. */
  settleState(): void {
    this.settleRegisters();
    this.emit(storing(this.status));
    this.status = STORED;
  }

  /** For after other code has run, which found the state in memory and has left it there. */
  forget(): void {
    this.stale = this.own = ALL_REGISTERS;
    this.windows = [];
    this.origins = this.origins.map((origin, i) => (i === NO_REGISTER ? origin : unknown()));
  }

  loading(set: number): Statement {
    return this.unit.loads.filter((_, i) => (set >> i) & 1);
  }

  private settleRegisters(): void {
    if (this.dirty !== 0) this.emit(this.unit.stores.filter((_, i) => (this.dirty >> i) & 1));
    this.dirty = 0;
  }

  private counting(more: number): Statement {
    const { tally, counters } = this.unit;
    const sum = this.owed + more;
    return [sum === 0 ? [] : tally.set(i64.add(tally, sum)), this.passage ? counters.count(this.passage) : []];
  }
}
