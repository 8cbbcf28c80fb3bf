// A program that only halts, against Node doing nothing.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, medianSeconds, ours, round, type Suite, scratch } from '../harness.ts';

const PROGRAMS = { 'idle.mixal': 'START HLT\n END START\n', 'idle.mms': 'Main TRAP 0,Halt,0\n' };
const RUNS = 101;

export const suite: Suite = {
  title: 'Start-up',
  run() {
    for (const [name, text] of Object.entries(PROGRAMS)) writeFileSync(join(scratch, name), text);
    const names = Object.keys(PROGRAMS);
    const commands = names.map((name) => ours('mixlab', 'run', name));
    const [bare, ...times] = medianSeconds([[process.execPath, '-e', '0'], ...commands], RUNS);
    for (const [i, name] of names.entries())
      figure(`${name} against node -e 0 (${round(1000 * bare)} ms)`, times[i] / bare, { atMost: 1.5 });
  },
};
