// `check` beside a plain run of the peer, and `analyze` on every permutation of ten keys.
import { join } from 'node:path';
import { figure, ours, printTable, quick, root, round, type Suite, time } from '../harness.ts';
import { MDK, MMIXWARE, type Peer } from '../peers.ts';
import { workloads } from '../workloads.ts';

function compare(folder: string, rival: Peer, atLeast: number): void {
  const rows = workloads(folder)
    .filter(({ standard }) => standard)
    .map((workload) => {
      const checked = time(ours('mixlab', 'check', workload.slowFile), 1, [0, 1]).seconds;
      return { name: workload.name, checked, ran: rival.run(workload).seconds };
    });
  printTable([
    ['Workload', 'check, s', `${rival.name}, s`, "Share of the peer's speed"],
    ...rows.map(({ name, checked, ran }) => [name, ...[checked, ran, ran / checked].map(round)]),
  ]);
  figure(`Least share of ${rival.name}'s speed`, Math.min(...rows.map(({ checked, ran }) => ran / checked)), {
    atLeast,
  });
}

function permutations(): void {
  const file = join(root, 'examples/analysis/insertion.mixal');
  const words = ['analyze', file, '--in', 'SORT', '-D', 'N=10', '--fill', 'KEY+1..KEY+N=permutations'];
  const [alone, shared] = [['--jobs', '1'], []].map((jobs) => time(ours('mixlab', ...words, ...jobs), 1).seconds);
  printTable([
    ['Straight insertion', 'One thread, s', 'All cores, s', 'Ratio'],
    ['10! permutations', ...[alone, shared, alone / shared].map(round)],
  ]);
}

export const suite: Suite = {
  title: 'Checking beside the peers, and analysing',
  run() {
    compare('mix', MDK, 0.25);
    compare('mmix', MMIXWARE, 0.5);
    if (!quick) permutations();
  },
};
