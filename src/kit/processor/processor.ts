// The base of an interpreter: counting, halts and faults, and the timing of devices. A machine adds its state as plain
// fields, which is all that snapshots need (see state.ts), and its instruction cycle.
import type { Stop } from '../../core/machine.ts';
import type { Layout } from './layout.ts';

/**
 * Thrown by an instruction that cannot run, before it changes a register or memory. Its count, its cost and `pc` are put
 * back. `stop` can give another reason, such as `input`.
 */
export class Fault extends Error {
  readonly stop: Partial<Stop>;

  constructor(message: string, stop: Partial<Stop> = {}) {
    super(message);
    this.stop = stop;
  }
}

/** While a tool watches, the processor tells it of each access but the fetch, before the access is made. */
export interface Observer {
  read(address: number, size?: number, by?: 'device' | 'machine'): void;
  write(address: number, size?: number, by?: 'device' | 'machine'): void;
  /** Needed only for a write that may leave the value as it was: a change is noticed anyway. */
  register(name: string): void;
  /**
   * Control is about to go to a handler, and the accesses from now on are the machine's. `why` is a phrase, and the
   * interrupted code will go on at `resumption`.
   */
  trap(why: string, resumption: number): void;
}

/**
 * The longest stretch without a look at the budget, which grows as a run goes on. If V8 finds a cycle still running when
 * its optimised form is due, it replaces it on the stack, by slower code that it then keeps for good.
 */
const stretchAfter = (instructions: number): number => Math.min(32 + instructions / 2 ** 15, 2 ** 20);

export abstract class Processor {
  abstract readonly layout: Layout;
  /** The address of the next instruction. */
  pc = 0;
  /** The address of the instruction under way, or else of the last. */
  at = 0;
  cost = 0;
  halted: Stop | undefined = undefined;
  /** Set by a device for which the program is waiting: why it cannot go on yet, or nothing if it can. */
  obstacle: (() => Pick<Stop, 'reason' | 'message'> | undefined) | undefined = undefined;
  observer: Observer | undefined = undefined;
  /** Where `run` is to return early, in front of an instruction that may have a breakpoint. */
  pausesAt: ((address: number) => boolean) | undefined = undefined;
  /** The instructions that `next` will still allow, and the count when it has. */
  private fuel = 0;
  private empty = 0;
  private costBefore = 0;
  /** The count at which `attend` is next called. */
  private due = Number.POSITIVE_INFINITY;

  /** The instruction cycle: `while (this.next()) { ... }`, whose body runs the instruction at `pc` and adds its cost. */
  protected abstract execute(): void;

  /**
   * Called between two instructions at the times that `attendIn` asked for: brings the devices up to date, and takes an
   * interrupt if one is due. Each call clears the requests, so whoever still waits for something must ask again.
   */
  protected attend(): void {}

  /** It is also the clock of the devices. It includes the instruction under way. */
  get instructions(): number {
    return this.empty - this.fuel;
  }

  /** Whether some device other than the teletype will yet do something by itself, as a running clock will. */
  get expectsEvent(): boolean {
    return false;
  }

  /** Whether the last instruction, which has `size` addresses, jumped or skipped, given that `next` follows it. */
  jumped(size: number, next: number): boolean {
    return next !== (this.at + size) % this.layout.memory.size;
  }

  /**
   * Begins an instruction, unless it is time to return from `execute`. A cycle that keeps its busiest registers in local
   * variables is about half as fast again. It passes its own `pc`, and stores them all before it returns or throws.
   */
  protected next(pc: number = this.pc): boolean {
    if (this.fuel === 0 || this.pausesAt?.(pc)) return false;
    this.fuel--;
    this.at = pc;
    this.costBefore = this.cost;
    return true;
  }

  /** Has `attend` called when `delay` more instructions have run; with 0, as soon as the one under way has. */
  attendIn(delay: number): void {
    this.due = Math.min(this.due, this.instructions + delay);
    this.limit(delay);
  }

  /** Ends the run when the instruction under way is done. */
  halt(message: string = 'halted', status?: number): void {
    this.halted = { reason: 'halt', address: BigInt(this.at), message, ...(status !== undefined && { status }) };
    this.limit(0);
  }

  private limit(fuel: number): void {
    if (fuel >= this.fuel) return;
    this.empty -= this.fuel - fuel;
    this.fuel = fuel | 0;
  }

  /** Runs at most `budget` instructions. Returns nothing if the machine can go on. */
  run(budget: number): Stop | undefined {
    const end = this.instructions + budget;
    try {
      while (!this.halted && this.empty < end) {
        if (this.pausesAt?.(this.pc)) return undefined;
        const obstacle = this.obstacle?.();
        if (obstacle) return { ...obstacle, address: BigInt(this.pc) };
        this.obstacle = undefined;
        this.fuel = Math.max(Math.min(end - this.empty, this.due - this.empty, stretchAfter(this.empty)), 1) | 0;
        this.empty += this.fuel;
        this.execute();
        this.limit(0);
        if (this.halted || this.empty < this.due) continue;
        this.due = Number.POSITIVE_INFINITY;
        this.attend();
      }
      return this.halted;
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      this.limit(0);
      this.empty--;
      this.pc = this.at;
      this.cost = this.costBefore;
      return { reason: 'fault', address: BigInt(this.at), message: fault.message, ...fault.stop };
    }
  }
}
