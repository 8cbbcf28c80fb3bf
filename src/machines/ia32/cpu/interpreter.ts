// The loop that runs instructions and counts them, and what becomes of the signals that they throw.

import type { Op } from './ops/op.ts';
import { isHooked } from './ops/vectors.ts';
import { deliver, exceptionFor } from './privileged/exceptions.ts';
import type { Processor } from './processor.ts';
import { BY_STEP } from './state/control.ts';
import { IF, TF } from './state/flags.ts';
import { SS } from './state/numbers.ts';
import {
  Fault,
  FaultInNewTask,
  Halt,
  INVALID_TSS,
  MAY_FIRE_PROBE,
  Refusal,
  RUN_ALONE,
  SINGLE_STEP,
} from './state/signals.ts';
import type { Event, State } from './state/state.ts';

/** The loop runs this many instructions at a time, which keeps its sums within 31 bits. */
const SLICE = 1 << 15;
/** What the manual gives for INT in real mode. */
const EXCEPTION_CLOCKS = 37;

/** Why the interpreter stopped short of its budget. */
export interface Interruption {
  /** One of those in signals.ts, or an error from the host. */
  readonly signal: unknown;
  /** The instruction that threw it. */
  readonly op: Op;
}

/** A way to run instructions that no trap or interrupt can follow. It may stop short of `count`, but makes progress. */
export type Engine = (count: number) => Interruption | undefined;

const STEP_TRAP: Event = { vector: SINGLE_STEP, kind: 'trap', why: 'single-step trap (#DB)' };

/** Nothing may come between a load of SS and the next instruction, which loads the stack pointer. */
function loadsStack({ decoded, destination }: Op): boolean {
  const operation = decoded?.form.operation;
  const loads = (operation === 'mov' || operation === 'pop') && decoded?.operands[0].kind === 'segment';
  return loads && destination.segment === SS;
}

/** No single-step trap follows an interrupt, which clears TF. */
function interrupts(cpu: State, { decoded }: Op): boolean {
  const operation = decoded?.form.operation;
  return operation === 'int' || operation === 'int3' || (operation === 'into' && cpu.flags.of() === 1);
}

export class Interpreter {
  /** Whether a probe is set, and so the rare things that no probe can foresee are left to `step`. */
  probing = false;
  private readonly cpu: Processor;
  readonly profiling: boolean;

  constructor(cpu: Processor, profiling: boolean) {
    this.cpu = cpu;
    this.profiling = profiling;
  }

  /** `engine` runs the undisturbed stretches. */
  run(budget: number, engine: Engine = (count) => this.burst(this.current(), count)): Interruption | undefined {
    const { cpu } = this;
    for (const end = cpu.instructions + budget; cpu.instructions < end; ) {
      cpu.code.trim();
      const count = Math.min(end - cpu.instructions, this.undisturbed());
      if (count > 0) {
        const stop = engine(count);
        if (!stop) continue;
        if (stop.signal !== RUN_ALONE && !this.isHandled(stop.signal)) return stop;
      }
      const stop = this.probing ? { signal: MAY_FIRE_PROBE, op: this.current() } : this.step();
      if (stop) return stop;
    }
    return undefined;
  }

  /**
   * Runs one instruction whatever the probes, with the exception that it causes or the interrupt that follows it.
   * `announce` is told of the instruction just before it runs, and then of none if an exception takes its place.
   */
  step(announce?: (op: Op | undefined) => void): Interruption | undefined {
    const { cpu } = this;
    const op = this.current();
    cpu.alone = true;
    try {
      if (cpu.owed) this.raise(cpu.owed, op);
      else this.execute(op, announce);
      return undefined;
    } catch (signal) {
      return this.interrupted(signal, op);
    } finally {
      cpu.alone = false;
    }
  }

  /** Runs at most `count` undisturbed instructions from `op` on. If `seeking`, it stops on coming to an entry. */
  burst(op: Op, count: number, seeking = false): Interruption | undefined {
    const most = Math.min(count, SLICE) | 0;
    return this.profiling ? this.loopAndCount(op, most, seeking) : this.loop(op, most, seeking);
  }

  current(): Op {
    return this.cpu.code.here(this.cpu.eip);
  }

  /** How many instructions the loop may run before one that a trap or an interrupt could follow. */
  private undisturbed(): number {
    const { flags, board, owed, instructions } = this.cpu;
    if (flags.control & TF || owed || (flags.control & IF && board?.requesting)) return 0;
    return board ? board.due - instructions - 1 : Number.POSITIVE_INFINITY;
  }

  private execute(op: Op, announce?: (op: Op | undefined) => void): void {
    const { cpu } = this;
    const before = cpu.flags.control;
    if (before & TF && cpu.hosted) throw new Refusal('the trap flag is set, for which Linux ends a program');
    cpu.board?.advance();
    let late: Fault | undefined;
    try {
      if (op.components === 0) cpu.code.prepare(op, 'runs into');
      announce?.(op);
      cpu.eip = op.execute(cpu, op).eip;
    } catch (signal) {
      if (signal instanceof FaultInNewTask) late = signal.fault;
      else if (this.isHandled(signal)) {
        announce?.(undefined);
        cpu.eip = op.eip;
        this.raise(exceptionFor(signal, signal.vector), op);
        return;
      } else throw signal;
    }
    this.pay(op, op.clocks);
    const event = late ? exceptionFor(late, late.vector ?? INVALID_TSS) : this.eventAfter(op, before);
    if (event) this.follow(event, op);
  }

  /** The trap or interrupt at the end of an instruction that began with these flags. */
  private eventAfter(op: Op, before: number): Event | undefined {
    const { cpu } = this;
    if (loadsStack(op)) return undefined;
    if (before & TF && !interrupts(cpu, op) && isHooked(cpu, SINGLE_STEP)) {
      cpu.amend({ debug: cpu.control.debug.with(6, cpu.control.debug[6] | BY_STEP) });
      return STEP_TRAP;
    }
    const justEnabled = !(before & IF) && op.decoded?.form.operation === 'sti';
    const request = cpu.flags.control & IF && !justEnabled && cpu.board?.requesting && cpu.board.acknowledge();
    return request ? { ...request, kind: 'device' } : undefined;
  }

  private loop(first: Op, count: number, seeking: boolean): Interruption | undefined {
    const { cpu } = this;
    let op = first;
    let done = 0;
    let clocks = 0;
    try {
      while (done < count) {
        const next = op.run(cpu, op);
        clocks = (clocks + op.clocks) | 0;
        op = next;
        done++;
        if (seeking && op.isEntry) break;
      }
      cpu.eip = op.eip;
      return undefined;
    } catch (signal) {
      return this.interrupted(signal, op);
    } finally {
      cpu.instructions += done;
      cpu.clocks += clocks + cpu.extraClocks;
      cpu.extraClocks = 0;
    }
  }

  private loopAndCount(first: Op, count: number, seeking: boolean): Interruption | undefined {
    const { cpu } = this;
    let op = first;
    let done = 0;
    let clocks = 0;
    try {
      while (done < count) {
        const next = op.run(cpu, op);
        const spent = op.clocks + cpu.extraClocks;
        cpu.extraClocks = 0;
        clocks = (clocks + spent) | 0;
        op.spent += spent;
        op.count++;
        op = next;
        done++;
        if (seeking && op.isEntry) break;
      }
      cpu.eip = op.eip;
      return undefined;
    } catch (signal) {
      return this.interrupted(signal, op);
    } finally {
      cpu.instructions += done;
      cpu.clocks += clocks;
    }
  }

  private interrupted(signal: unknown, op: Op): Interruption {
    if (signal instanceof Halt) this.pay(op, op.clocks);
    else this.cpu.eip = op.eip;
    return { signal, op };
  }

  /** Counts one instruction outside the loops. */
  private pay(op: Op, clocks: number): void {
    const spent = clocks + this.cpu.extraClocks;
    this.cpu.extraClocks = 0;
    this.cpu.instructions++;
    this.cpu.clocks += spent;
    if (!this.profiling) return;
    op.count++;
    op.spent += spent;
  }

  private isHandled(signal: unknown): signal is Fault & { vector: number } {
    return signal instanceof Fault && signal.vector !== undefined && isHooked(this.cpu, signal.vector);
  }

  /** An exception that the program handles counts as the instruction; the handler returns to try it again. */
  private raise(event: Event, op: Op): void {
    const { cpu } = this;
    deliver(cpu, event, op.address, cpu.instructions + 1);
    cpu.owed = undefined;
    this.pay(op, EXCEPTION_CLOCKS);
  }

  /**
   * What follows an instruction is part of it. If that cannot be delivered, it stays owed, and the next step stops for
   * it: so a stop always leaves the state as the step found it.
   */
  private follow(event: Event, op: Op): void {
    const { cpu } = this;
    try {
      deliver(cpu, event, event.kind === 'device' ? cpu.pc : op.address, cpu.instructions);
    } catch {
      cpu.owed = event;
      return;
    }
    cpu.clocks += EXCEPTION_CLOCKS;
    if (this.profiling) op.spent += EXCEPTION_CLOCKS;
  }
}
