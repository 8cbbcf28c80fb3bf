// The IA-32 interpreter beside qemu-i386, which translates to native code, on the same ELF files.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../../src/core/report.ts';
import { figure, geometricMean, ours, peer, printTable, root, round, type Suite, scratch, time } from '../harness.ts';

const WORKLOADS = ['sieve', 'calls', 'sort', 'mixed'];
/** In millions of instructions a second. */
const TARGET = 60;

export const suite: Suite = {
  title: 'IA-32: whole commands, in millions of instructions a second',
  run(): void {
    const qemu = peer('qemu-i386');
    const results = WORKLOADS.map((name) => {
      const file = join(scratch, `${name}.elf`);
      time(ours('mixlab', 'asm', join(root, 'bench/ia32', `${name}.asm`), '-o', file), 1);
      chmodSync(file, 0o755);
      const run = time(ours('mixlab', 'run', file, '--json'));
      const { instructions, output }: Report = JSON.parse(run.stdout);
      const theirs = qemu === undefined ? undefined : time([qemu, file]);
      if (theirs && theirs.stdout !== output)
        throw new Error(`${name} prints ${output}, but under qemu ${theirs.stdout}`);
      const millions = instructions / 1e6;
      return { name, millions, speed: millions / run.seconds, peerSpeed: theirs && millions / theirs.seconds };
    });
    printTable([
      ['workload', 'millions', 'mixlab', 'qemu-i386', 'mixlab / qemu'],
      ...results.map(({ name, millions, speed, peerSpeed }) => [
        name,
        ...[millions, speed, peerSpeed, peerSpeed && speed / peerSpeed].map(round),
      ]),
    ]);
    const speeds = results.map(({ speed }) => speed);
    figure('Geometric mean', geometricMean(speeds), { atLeast: TARGET });
    figure('Slowest workload', Math.min(...speeds), { atLeast: TARGET });
  },
};
