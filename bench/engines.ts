// Times a machine's workloads on both engines, beside a peer and the same algorithms in C.
// A rate is instructions over wall time, less the time of a one-line program.
import { join } from 'node:path';
import type { Report } from '../src/core/report.ts';
import {
  figure,
  geometricMean,
  ours,
  peakMemory,
  peer,
  printTable,
  quick,
  root,
  round,
  scratch,
  type Timing,
  time,
} from './harness.ts';
import type { Peer } from './peers.ts';
import { workloads } from './workloads.ts';

export interface Contest {
  /** The folder of bench/ that holds the workloads. */
  readonly folder: string;
  readonly rival: Peer;
  readonly targets: { readonly interpreter?: number; readonly mean: number; readonly each: number };
}

const IDLE_RUNS = 21;

export interface Measured {
  readonly report: Report;
  /** Millions of instructions a second. */
  readonly rate: number;
}

export const startUp = (idle: string): Timing => time(ours('mixlab', 'run', idle, '--json'), IDLE_RUNS);

export function measure(file: string, idle: Timing, runs: number, ...options: string[]): Measured {
  const { seconds, stdout } = time(ours('mixlab', 'run', file, '--json', ...options), runs);
  const report: Report = JSON.parse(stdout);
  return { report, rate: report.instructions / (seconds - idle.seconds) / 1e6 };
}

function nativeProgram(): string | undefined {
  const compiler = peer('cc');
  if (compiler) time([compiler, '-O2', '-o', 'native', join(root, 'bench/native.c')], 1);
  return compiler && join(scratch, 'native');
}

export function runContest({ folder, rival, targets }: Contest): void {
  const native = nativeProgram();
  const idle = startUp(rival.idle);
  const peerName = rival.name;

  const results = workloads(folder).map((workload) => {
    const { name, file, standard } = workload;
    const auto = measure(file, idle, 5);
    const interpreter = quick ? undefined : measure(file, idle, 1, '--engine', 'interpreter');
    const inC = native && standard ? time([native, `${folder}/${name}`]) : undefined;
    const { output, instructions } = auto.report;
    if (interpreter && JSON.stringify(auto.report) !== JSON.stringify(interpreter.report))
      throw new Error(`the engines disagree on ${name}`);
    if (inC && !inC.stdout.includes(output.trim()))
      throw new Error(`${name} printed ${output}, but in C ${inC.stdout}`);
    const millions = instructions / 1e6;
    return {
      name,
      standard,
      millions,
      auto: auto.rate,
      interpreter: interpreter?.rate ?? Number.NaN,
      peer: rival.run(workload).rate,
      native: inC && millions / inC.seconds,
      memory: peakMemory(ours('mixlab', 'run', file)),
    };
  });

  console.log('Millions of instructions, and millions a second; C is credited with the same number.');
  printTable([
    ['Workload', 'Instructions', peerName, 'Interpreter', 'Translated', 'C', `Times ${peerName}`, 'Peak MB'],
    ...results.map((row) => [
      row.name,
      ...[row.millions, row.peer, row.interpreter, row.auto, row.native, row.auto / row.peer, row.memory].map(round),
    ]),
  ]);
  const ratios = results.map((row) => row.auto / row.peer);
  const standard = results.filter((row) => row.standard);
  if (targets.interpreter !== undefined && !quick) {
    figure(
      `Interpreter against ${peerName}, standard four`,
      geometricMean(standard.map((row) => row.interpreter / row.peer)),
      { atLeast: targets.interpreter },
    );
  }
  figure(`Translated against ${peerName}, standard four`, geometricMean(standard.map((row) => row.auto / row.peer)), {
    atLeast: targets.mean,
  });
  figure(`Translated against ${peerName}, all`, geometricMean(ratios), { atLeast: targets.mean });
  figure(`Translated against ${peerName}, worst`, Math.min(...ratios), { atLeast: targets.each });
  figure('Peak memory, MB', Math.max(...results.map((row) => row.memory)), { atMost: 200 });
}
