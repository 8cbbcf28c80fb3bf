// The addresses of the last instructions run, for `pbt`. Noting each would forbid fast runs, so a run leaves a snapshot
// now and then, and the stretch that is asked for is run again: with the input it had, and without its output.
import type { Snapshot } from '../../core/machine.ts';
import type { Device } from '../../machines/mix/devices/device.ts';
import type { MixMachine } from '../../machines/mix/machine.ts';

type Block = ReturnType<NonNullable<Device['read']>>;

interface Stretch {
  readonly start: Snapshot;
  readonly input: Block[];
  length: number;
}

export class Backtrace {
  private readonly machine: MixMachine;
  /** Oldest first. */
  private readonly stretches: Stretch[] = [];
  /** The instructions in them all. */
  private held = 0;
  /** How many of those the limits so far let the user see. */
  private visible = 0;
  private replayed: Iterator<Block> | undefined;

  constructor(machine: MixMachine) {
    this.machine = machine;
  }

  /** The device, made fit for replay. */
  shield(device: Device): Device {
    const { read, write, checkWrite, control } = device;
    const live =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void =>
        void (this.replayed ?? action(...args));
    return {
      ...device,
      write: write && live(write),
      checkWrite: checkWrite && live(checkWrite),
      control: control && live(control),
      read:
        read &&
        ((rX) => {
          if (this.replayed) return this.replayed.next().value;
          const block = read(rX);
          if (block !== 'waiting') this.stretches.at(-1)?.input.push(block);
          return block;
        }),
    };
  }

  /** Calls `run`, which runs the machine, and keeps what it takes to list the last `limit` instructions. */
  record<T>(limit: number, run: () => T): T {
    const { machine, stretches } = this;
    const stretch: Stretch = { start: machine.snapshot(), input: [], length: 0 };
    stretches.push(stretch);
    const result = run();
    stretch.length = machine.instructions - stretch.start.instructions;
    if (stretch.length === 0) stretches.pop();
    this.held += stretch.length;
    this.visible = Math.min(this.visible + stretch.length, limit);
    while (stretches.length > 0 && this.held - stretches[0].length >= limit)
      this.held -= stretches.shift()?.length ?? 0;
    return result;
  }

  /** At most `count` addresses, newest first. It removes the machine's probes. */
  *latest(count: number): Generator<number> {
    let wanted = Math.min(count, this.visible);
    for (const stretch of [...this.stretches].reverse()) {
      if (wanted === 0) return;
      const tail = this.tail(stretch, Math.min(wanted, stretch.length));
      wanted -= tail.length;
      yield* tail.reverse();
    }
  }

  private tail({ start, input, length }: Stretch, count: number): number[] {
    const { machine } = this;
    const present = machine.snapshot();
    this.replayed = input.values();
    machine.setProbes({});
    machine.restore(start);
    machine.run(length - count);
    const addresses = Array.from({ length: count }, () => Number(machine.step().address));
    machine.restore(present);
    this.replayed = undefined;
    return addresses;
  }
}
