// MIX against GNU MDK, and decimal bytes against binary ones.
import { measure, runContest, startUp } from '../engines.ts';
import { figure, geometricMean, printTable, quick, round, type Suite } from '../harness.ts';
import { MDK } from '../peers.ts';
import { workloads } from '../workloads.ts';

function byteSizes(): void {
  const start = startUp(MDK.idle);
  const rows = workloads('mix').map(({ name, file }) => {
    const [binary, decimal] = ['64', '100'].map((size) => measure(file, start, 5, '--byte-size', size).rate);
    return { name, binary, decimal };
  });
  console.log();
  printTable([
    ['Workload', 'Byte size 64', 'Byte size 100', 'Ratio'],
    ...rows.map(({ name, binary, decimal }) => [name, ...[binary, decimal, decimal / binary].map(round)]),
  ]);
  figure('Byte size 100 against 64', geometricMean(rows.map(({ binary, decimal }) => decimal / binary)), {
    atLeast: 0.5,
  });
}

export const suite: Suite = {
  title: 'MIX',
  run() {
    runContest({ folder: 'mix', rival: MDK, targets: { mean: 70, each: 40 } });
    if (!quick) byteSizes();
  },
};
