// The debugger on runs of over a billion instructions: its speed against `mixlab run`, how long going back takes, and
// the memory that history holds. Then its speed under a watch on a register that keeps firing without a stop.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entryFor, loadFiles } from '../../src/core/load.ts';
import type { BreakpointOptions } from '../../src/debug/breakpoints.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { parsePlace } from '../../src/debug/expression.ts';
import type { Move } from '../../src/debug/move.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import {
  figure,
  geometricMean,
  ours,
  peakMemory,
  printTable,
  quick,
  root,
  round,
  type Suite,
  scratch,
  time,
} from '../harness.ts';

interface Workload {
  readonly file: string;
  /** Makes it run for a billion instructions. */
  readonly define: readonly [string, string];
  /** Only the last few instructions meet a breakpoint on this operation, or write this cell. */
  readonly mnemonic: string;
  readonly cell: string;
}

const MIX = { mnemonic: 'CHAR', cell: 'LINE' };
const MMIX = { mnemonic: 'TRAP', cell: 'Line' };
const ALL: readonly Workload[] = [
  { file: 'mix/sort.mixal', define: ['ROUNDS', '300'], ...MIX },
  { file: 'mix/calls.mixal', define: ['N', '38'], ...MIX },
  { file: 'mix/lists.mixal', define: ['ROUNDS', '75'], ...MIX },
  { file: 'mmix/sieve.mms', define: ['Rounds', '17'], ...MMIX },
  { file: 'mmix/calls.mms', define: ['N', '39'], ...MMIX },
  { file: 'mmix/mandel.mms', define: ['Size', '1230'], ...MMIX },
  { file: 'mmix/hash.mms', define: ['Steps', '#3c0'], ...MMIX },
];
const WORKLOADS = quick ? ALL.filter(({ file }) => /sort|hash/.test(file)) : ALL;
const WATCHED = [
  ['mix/sort.mixal', 'rI2'],
  ['mix/lists.mixal', 'rA'],
  ['mmix/hash.mms', '$4'],
  ['mmix/calls.mms', '$0'],
];
const WATCHED_STEPS = quick ? 2e6 : 2e7;
const BILLION = 1e9;
const JUMPS = 40;
/** Its multiples, less their whole parts, spread evenly and in no order. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function milliseconds(move: () => Move<object>): number {
  const start = performance.now();
  move().finish();
  return performance.now() - start;
}

/** Whole commands, so start-up and translation count. */
function commands({ file, define, mnemonic, cell }: Workload): { ratio: number; extraMb: number } {
  const script = join(scratch, 'commands');
  writeFileSync(script, `break op ${mnemonic}\nwatch ${cell}\nrun\ndelete\ncontinue\n`);
  const shared = [join(root, 'bench', file), '--define', define.join('=')];
  const [plain, debugged] = [ours('mixlab', 'run', ...shared), ours('mixlab', 'debug', ...shared, '-x', script)];
  const [run, debug] = [time(plain), time(debugged)];
  if (!debug.stdout.includes(run.stdout)) throw new Error(`${file} printed something else under the debugger`);
  return { ratio: run.seconds / debug.seconds, extraMb: peakMemory(debugged) - peakMemory(plain) };
}

async function debuggerFor(file: string, defines: Readonly<Record<string, string>> = {}): Promise<Debugger> {
  const source = { name: file, bytes: readFileSync(join(root, 'bench', file)) };
  const definition = await entryFor(MACHINES, source).load();
  const { program } = loadFiles(definition, [source], { defines });
  if (!program) throw new Error(`${file} does not assemble`);
  return new Debugger(definition, program);
}

async function moves(workload: Workload): Promise<Record<'done' | 'back' | 'jump' | 'mb', number>> {
  const { file, define, mnemonic, cell } = workload;
  const debug = await debuggerFor(file, Object.fromEntries([define]));
  debug.breakpoints.add({ kind: 'opcode', mnemonic });
  debug.breakpoints.add({ kind: 'watch', place: parsePlace(debug.machine, cell), access: 'write' });
  debug.start().finish();
  const done = debug.time;
  if (done < BILLION) throw new Error(`${file} stopped after only ${done} instructions`);
  const [backs, jumps] = [[milliseconds(() => debug.step('backward'))], [0]];
  for (let jump = 1; jump <= JUMPS; jump++) {
    jumps.push(milliseconds(() => debug.goTo(Math.floor(done * ((jump * GOLDEN) % 1)))));
    backs.push(milliseconds(() => debug.step('backward')));
  }
  return { done, back: Math.max(...backs), jump: Math.max(...jumps), mb: debug.historyUsage.bytes / 1e6 };
}

/** Millions of instructions a second, forward and then backward. */
async function watchedRates(file: string, register: string, options: BreakpointOptions): Promise<number[]> {
  const debug = await debuggerFor(file);
  debug.breakpoints.add({ kind: 'watch', place: debug.place(register), access: 'write' }, options);
  return (['forward', 'backward'] as const).map((direction) => {
    const rate = WATCHED_STEPS / milliseconds(() => debug.step(direction, WATCHED_STEPS)) / 1000;
    if (debug.time !== (direction === 'forward' ? WATCHED_STEPS : 0)) throw new Error(`the watch stopped ${file}`);
    return rate;
  });
}

async function reportWatches(): Promise<void> {
  const rows = [];
  for (const [file, register] of WATCHED) {
    const rates = [
      ...(await watchedRates(file, register, { condition: `${register} == 7654321` })),
      ...(await watchedRates(file, register, { ignore: BILLION })),
    ];
    rows.push({ name: `${file}, ${register}`, rates });
  }
  console.log('Millions of instructions a second, under a watch on a register of the inner loop that never stops.');
  printTable([
    ['Workload', 'False condition', 'The same, backward', 'Ignore count', 'The same, backward'],
    ...rows.map(({ name, rates }) => [name, ...rates.map(round)]),
  ]);
  figure('Under a watch that keeps firing, mean', geometricMean(rows.flatMap(({ rates }) => rates)), { atLeast: 5 });
}

export const suite: Suite = {
  title: 'The debugger',
  async run() {
    const rows = [];
    for (const workload of WORKLOADS)
      rows.push({ name: workload.file, ...commands(workload), ...(await moves(workload)) });
    console.log(`With a breakpoint and a watchpoint set. Times are the worst of ${JUMPS} points of the run.`);
    printTable([
      ['Workload', 'Millions', 'Against run', 'Step back, ms', 'Jump, ms', 'History, MB', 'Peak over run, MB'],
      ...rows.map((row) => [
        row.name,
        ...[row.done / 1e6, row.ratio, row.back, row.jump, row.mb, row.extraMb].map(round),
      ]),
    ]);
    figure('Speed against mixlab run, worst', Math.min(...rows.map(({ ratio }) => ratio)), { atLeast: 0.5 });
    figure('Step back or jump, worst, ms', Math.max(...rows.flatMap(({ back, jump }) => [back, jump])), {
      atMost: 100,
    });
    figure('History, worst, MB', Math.max(...rows.map(({ mb }) => mb)), { atMost: 256 });
    figure('Peak memory over mixlab run, worst, MB', Math.max(...rows.map(({ extraMb }) => extraMb)), { atMost: 256 });
    await reportWatches();
  },
};
