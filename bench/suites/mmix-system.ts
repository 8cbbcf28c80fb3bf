// MMIX's workloads as processes of the example kernel, with paging and the timer on, against MMIXware's `mmix`, which
// has neither. A rate counts only the program's own instructions, so the kernel's work is a cost. Each also runs as a
// kernel itself.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../../src/core/report.ts';
import { figure, geometricMean, ours, printTable, root, round, type Suite, scratch, time } from '../harness.ts';
import { MMIXWARE } from '../peers.ts';
import { workloads } from '../workloads.ts';

const KERNEL = join(root, 'examples/mmix/system/kernel.mms');
const SHORT_SLICE = 5000;

function run(runs: number, ...args: string[]): Report & { readonly seconds: number } {
  const { seconds, stdout } = time(ours('mixlab', 'run', '--json', ...args), runs);
  return { ...JSON.parse(stdout), seconds };
}

/** The workload at negative addresses. It leaves out its printing, for which a kernel has nobody to call. */
function asKernel(file: string): string {
  const copy = join(scratch, 'kernel.mms');
  const text = readFileSync(file, 'utf8')
    .replace(/LOC\s+#100\b/, 'LOC #8000000000000100')
    .replaceAll('Data_Segment', '#8000000100000000')
    .replaceAll('Pool_Segment', '#8000000200000000')
    .replace(/TRAP\s+0,Fputs,StdOut/, 'SWYM');
  writeFileSync(copy, text);
  return copy;
}

export const suite: Suite = {
  title: 'MMIX in system mode',
  run() {
    const startUp = run(9, '--system', KERNEL, MMIXWARE.idle).seconds;

    const results = workloads('mmix').map((workload) => {
      const { name, file } = workload;
      const { instructions, output } = run(1, file);
      const rateOf = (copies: number, ...options: string[]): number => {
        const report = run(2, '--system', KERNEL, ...Array.from({ length: copies }, () => file), ...options);
        if (report.output !== output.repeat(copies)) throw new Error(`${name} printed ${report.output} on the kernel`);
        return (copies * instructions) / (report.seconds - startUp) / 1e6;
      };
      const alone = run(2, '--system', asKernel(file));
      if (alone.instructions !== instructions) throw new Error(`${name} took another course as a kernel`);
      const rates = [
        rateOf(1),
        rateOf(2),
        rateOf(2, '--define', `Quantum=${SHORT_SLICE}`),
        instructions / (alone.seconds - startUp) / 1e6,
      ];
      const theirs = MMIXWARE.run(workload).rate;
      return { name, theirs, rates, ratios: rates.map((rate) => rate / theirs) };
    });

    const ways = ['One process', 'Two processes', `Two, ${SHORT_SLICE} oops each`, 'As a kernel'];
    console.log("Millions of the programs' own instructions a second, and in brackets times MMIXware.");
    printTable([
      ['Workload', 'MMIXware', ...ways],
      ...results.map(({ name, theirs, rates, ratios }) => [
        name,
        round(theirs),
        ...rates.map((rate, i) => `${round(rate)} (${round(ratios[i])})`),
      ]),
    ]);
    for (const [i, way] of ways.entries()) {
      figure(`${way}, against MMIXware, mean`, geometricMean(results.map(({ ratios }) => ratios[i])), { atLeast: 50 });
    }
  },
};
