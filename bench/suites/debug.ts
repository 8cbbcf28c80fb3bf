// The debugger on runs of over a billion instructions: its speed against `mixlab run`, how long going back takes, and
// the memory that history holds.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entryFor, loadFiles } from '../../src/core/load.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { parsePlace } from '../../src/debug/expression.ts';
import type { Move } from '../../src/debug/move.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { figure, ours, peakMemory, printTable, root, round, type Suite, scratch, time } from '../harness.ts';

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
const WORKLOADS: readonly Workload[] = [
  { file: 'mix/sort.mixal', define: ['ROUNDS', '300'], ...MIX },
  { file: 'mix/calls.mixal', define: ['N', '38'], ...MIX },
  { file: 'mix/lists.mixal', define: ['ROUNDS', '75'], ...MIX },
  { file: 'mmix/sieve.mms', define: ['Rounds', '17'], ...MMIX },
  { file: 'mmix/calls.mms', define: ['N', '39'], ...MMIX },
  { file: 'mmix/mandel.mms', define: ['Size', '1230'], ...MMIX },
  { file: 'mmix/hash.mms', define: ['Steps', '#3c0'], ...MMIX },
];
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

async function moves({
  file,
  define,
  mnemonic,
  cell,
}: Workload): Promise<Record<'done' | 'back' | 'jump' | 'mb', number>> {
  const source = { name: file, bytes: readFileSync(join(root, 'bench', file)) };
  const definition = await entryFor(MACHINES, source).load();
  const { program } = loadFiles(definition, [source], { defines: Object.fromEntries([define]) });
  if (!program) throw new Error(`${file} does not assemble`);
  const debug = new Debugger(definition, program);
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
  },
};
