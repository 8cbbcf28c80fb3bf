// MMIX's workloads as processes of the example kernel, with paging and the timer on, against MMIXware's `mmix`, which
// has neither. A rate counts only the program's own instructions, so the kernel's work is a cost.
import { join } from 'node:path';
import type { Report } from '../../src/core/report.ts';
import { figure, geometricMean, ours, printTable, root, round, type Suite, time } from '../harness.ts';
import { MMIXWARE } from '../peers.ts';
import { workloads } from '../workloads.ts';

const KERNEL = join(root, 'examples/mmix/system/kernel.mms');

function run(runs: number, ...args: string[]): Report & { readonly seconds: number } {
  const { seconds, stdout } = time(ours('mixlab', 'run', '--json', ...args), runs);
  return { ...JSON.parse(stdout), seconds };
}

export const suite: Suite = {
  title: 'MMIX in system mode',
  run() {
    const startUp = run(9, '--system', KERNEL, MMIXWARE.idle).seconds;

    const results = workloads('mmix').map((workload) => {
      const { name, file } = workload;
      const { instructions, output } = run(1, file);
      const rateOf = (runs: number, copies: number): number => {
        const report = run(runs, '--system', KERNEL, ...Array.from({ length: copies }, () => file));
        if (report.output !== output.repeat(copies)) throw new Error(`${name} printed ${report.output} on the kernel`);
        return (copies * instructions) / (report.seconds - startUp) / 1e6;
      };
      return { name, theirs: MMIXWARE.run(workload).rate, one: rateOf(2, 1), two: rateOf(1, 2) };
    });

    console.log("Millions of the programs' own instructions a second.");
    printTable([
      ['Workload', 'MMIXware', 'One process', 'Two processes', 'One, times MMIXware', 'Two, times MMIXware'],
      ...results.map(({ name, theirs, one, two }) => [
        name,
        ...[theirs, one, two, one / theirs, two / theirs].map(round),
      ]),
    ]);
    const ratios = results.flatMap(({ theirs, one, two }) => [one / theirs, two / theirs]);
    figure('System mode against MMIXware, mean', geometricMean(ratios), { atLeast: 2 });
    figure('System mode against MMIXware, worst', Math.min(...ratios), { atLeast: 2 });
  },
};
