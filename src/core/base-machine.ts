// The part of the Machine contract that is the same everywhere: budgets, halts and probes.

import { InputError } from './errors.ts';
import type { AddressRange, Instruction, Probes, Step, Stop } from './machine.ts';
import type { Address } from './value.ts';

export function overlaps(a: AddressRange, b: AddressRange): boolean {
  return a.address < b.address + BigInt(b.size) && b.address < a.address + BigInt(a.size);
}

/** Whether the step read or wrote something that the probes watch. */
export function firesWatch({ reads, writes, registers }: Probes, step: Step): boolean {
  return (
    step.accesses.some((access) =>
      (access.kind === 'read' ? reads : writes)?.some((range) => overlaps(range, access)),
    ) || step.registers.some(({ name }) => registers?.includes(name))
  );
}

/** Whether an instruction that came to this stop, or to none, was done. */
export const hasRun = (stop: Stop | undefined): boolean => !stop || stop.reason === 'halt';

/** Returned by `advance` in front of an instruction that a probe may concern. */
export const PROBED = 'probed';

export abstract class BaseMachine {
  abstract pc: bigint;
  abstract readonly instructions: number;
  abstract step(): Step;
  abstract decode(address: Address): Instruction;

  protected probes: Probes = {};
  /** Whether any probe is set. */
  protected probing = false;
  /** Set during `sift`. A machine that can tell when only registers are concerned may then use `sifted` in `advance`. */
  protected sieve: (() => boolean) | undefined;

  /**
   * Runs as fast as it can until `budget` (at most 2^30) instructions are done, the machine stops (at once, if it has
   * halted), or the next instruction may fire a probe. False alarms cost only speed: a machine may return `PROBED`
   * whenever `probing` is set.
   */
  protected abstract advance(budget: number): Stop | typeof PROBED | undefined;

  setProbes(probes: Probes): void {
    this.probes = probes;
    this.probing = Object.values(probes).some((list: readonly unknown[] | undefined) => list?.length);
  }

  run(budget: number = Number.POSITIVE_INFINITY): Stop {
    if (!(budget >= 0) || (Number.isFinite(budget) && !Number.isInteger(budget))) {
      throw new InputError(`the budget must be a whole number of instructions, not ${budget}`);
    }
    const end = this.instructions + budget;
    do {
      const outcome = this.advance(Math.min(end - this.instructions, 2 ** 30));
      const stop = outcome === PROBED ? this.instructions < end && this.stepUnderProbes() : outcome;
      if (stop) return stop;
    } while (this.instructions < end);
    return { reason: 'limit', limit: 'steps', address: this.pc, message: 'reached the limit on instructions' };
  }

  sift(budget: number, sieve: () => boolean): Stop {
    this.sieve = sieve;
    try {
      return this.run(budget);
    } finally {
      this.sieve = undefined;
    }
  }

  /** Asks the sieve about an instruction that has just been tried, and that came to `stop`. */
  protected sifted(stop: Stop | undefined): Stop | undefined {
    if (!hasRun(stop) || !this.sieve?.()) return stop;
    return { reason: 'breakpoint', address: this.pc, message: 'the sieve caught an instruction' };
  }

  /** A machine whose runs take many steps under probes may find it without decoding all of the instruction. */
  protected nextMnemonic(): string | undefined {
    return this.decode(this.pc).mnemonic;
  }

  private stepUnderProbes(): Stop | undefined {
    const { addresses, mnemonics, reads, writes } = this.probes;
    const address = this.pc;
    if (addresses?.includes(address) || (mnemonics?.length && mnemonics.includes(this.nextMnemonic() ?? ''))) {
      return { reason: 'breakpoint', address, message: 'reached a breakpoint' };
    }
    const step = this.step();
    const fired = hasRun(step.stop) && firesWatch(this.sieve ? { reads, writes } : this.probes, step);
    return fired ? { reason: 'breakpoint', address, message: 'a watch fired', step } : this.sifted(step.stop);
  }
}
