// Runs a program for each value of one symbol, and fits its cost.
import type { AnyMachine } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import type { Machine, MachineOptions, Stop } from '../../core/machine.ts';
import type { Assembly } from '../../core/program.ts';
import { type ReportedStop, rejectedReport, reportStop } from '../../core/report.ts';
import type { Settings } from '../../core/settings.ts';
import { didYouMean } from '../../core/suggest.ts';
import { mainMeasure, measuresOf, runInSlices, type Task, type Totals } from '../task.ts';
import { World } from '../world.ts';
import { type Fit, fitCost } from './fit.ts';

export interface SweepPoint extends Totals {
  readonly value: number;
}

export interface SweepFailure {
  readonly value: number;
  readonly stop: ReportedStop;
}

export interface SweepResult {
  /** The runs that halted. */
  readonly points: readonly SweepPoint[];
  /** The others. */
  readonly failures: readonly SweepFailure[];
  /** Of the chosen measure; null with fewer than three points. */
  readonly fit: Fit | null;
  /** Of every measure. */
  readonly fits: readonly Fit[];
}

export interface SweepOptions extends MachineOptions {
  readonly symbol: string;
  readonly values: readonly number[];
  /** Assembles the program with these definitions added. */
  readonly assemble: (defines: Readonly<Record<string, string>>) => Assembly;
  readonly settings?: Settings;
  /** For each run. */
  readonly maxSteps?: number;
  /** `instructions` or a unit of cost; by default the machine's unit of time. */
  readonly measure?: string;
}

/** Every run gets the same input and files from the host. Output is dropped, and changes to files stay in memory. */
export class Sweep {
  private readonly points: SweepPoint[] = [];
  private readonly failures: SweepFailure[] = [];
  private readonly definition: AnyMachine;
  private readonly options: SweepOptions;
  /** Whether the last slice ended for want of input, which the host must be given before the next. */
  awaitsInput = false;

  constructor(definition: AnyMachine, options: SweepOptions) {
    this.definition = definition;
    this.options = options;
  }

  /** @throws InputError when the program does not define the symbol, or the machine lacks the measure. */
  *run(): Task<SweepResult> {
    const { definition, options } = this;
    const { symbol, assemble } = options;
    const values = [...new Set(options.values)].sort((a, b) => a - b);
    const world = new World(options.host);
    for (const [i, value] of values.entries()) {
      if (!Number.isSafeInteger(value)) throw new InputError(`${symbol} can take only whole numbers, not ${value}`);
      const { program, diagnostics } = assemble({ [symbol]: String(value) });
      if (!program) this.failures.push({ value, stop: rejectedReport(definition.name, diagnostics).stop });
      else {
        const machine = definition.create(program, {
          ...options.settings,
          ...options,
          host: world.host(undefined, true),
        });
        this.checkMeasure(machine);
        const stop = yield* this.runToEnd(machine, i / values.length);
        if (stop.reason !== 'halt') this.failures.push({ value, stop: reportStop(machine, stop) });
        else this.points.push({ value, instructions: machine.instructions, cost: machine.cost });
      }
      yield (i + 1) / values.length;
    }
    return this.result();
  }

  private *runToEnd(machine: Machine, progress: number): Task<Stop> {
    for (;;) {
      const stop = yield* runInSlices(machine, this.options.maxSteps ?? Number.POSITIVE_INFINITY);
      if (stop.reason !== 'input') return stop;
      this.awaitsInput = true;
      yield progress;
      this.awaitsInput = false;
    }
  }

  private checkMeasure(totals: Totals): void {
    const { measure } = this.options;
    const known = Object.keys(measuresOf(totals));
    if (measure === undefined || known.includes(measure)) return;
    throw new InputError(
      `${this.definition.name} counts ${known.join(', ')}, not ${measure}${didYouMean(measure, known)}`,
    );
  }

  /** Of the runs so far. */
  result(): SweepResult {
    const { points, failures, options } = this;
    const last = points.at(-1);
    const fits = Object.keys(last ? measuresOf(last) : {}).flatMap(
      (measure) =>
        fitCost(
          points.map((point) => [point.value, measuresOf(point)[measure]]),
          options.symbol,
          measure,
        ) ?? [],
    );
    const chosen = options.measure ?? (last && mainMeasure(last));
    return {
      points: [...points],
      failures: [...failures],
      fit: fits.find(({ measure }) => measure === chosen) ?? null,
      fits,
    };
  }
}
