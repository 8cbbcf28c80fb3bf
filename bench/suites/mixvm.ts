// Our mixvm against GNU MDK's, as whole commands on one object file: a plain run, and one under breakpoints.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ours, peer, printTable, root, round, type Suite, scratch, time } from '../harness.ts';

/** A breakpoint and a watch that never fire. */
const GUARDED = 'sbpa 3999\nsbpm 3998\nrun\n';

export const suite: Suite = {
  title: 'mixvm',
  run() {
    const theirs = peer('mixvm', process.env.MDK ?? '/usr/bin');
    if (!theirs) return;
    copyFileSync(join(root, 'bench/mix/sort.mixal'), join(scratch, 'long.mixal'));
    writeFileSync(join(scratch, 'idle.mixal'), 'START HLT\n END START\n');
    writeFileSync(join(scratch, 'guarded.txt'), GUARDED);
    for (const name of ['long', 'idle']) time(ours('mixasm', name), 1);
    const row = (title: string, runs: number, line: (mixvm: string[]) => string[]): string[] => {
      const [mdk, mixlab] = [time(line([theirs]), runs).seconds, time(line(ours('mixvm')), 3).seconds];
      return [title, ...[mdk, mixlab, mdk / mixlab].map(round)];
    };
    printTable([
      ['Command', 'MDK (s)', 'mixlab (s)', 'Ratio'],
      row('mixvm -r, one HLT', 3, (mixvm) => [...mixvm, '-r', 'idle']),
      row('mixvm -r, sort', 1, (mixvm) => [...mixvm, '-r', 'long']),
      row('sort under sbpa and sbpm', 1, (mixvm) => [
        'sh',
        '-c',
        'GUILE_AUTO_COMPILE=0 "$@" long < guarded.txt',
        'sh',
        ...mixvm,
      ]),
    ]);
  },
};
