// Whole commands at a usual size and at ten times that. Time and memory may grow with the source; with output and with
// the length of a run only time may.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, ours, peakMemory, printTable, round, type Suite, scratch, time } from '../harness.ts';
import { longSource, RECIPES } from '../long-sources.ts';

const GROWTH = 10;

interface Workload {
  readonly name: string;
  readonly extension: string;
  readonly size: number;
  readonly unit: string;
  readonly text: (size: number) => string;
  readonly args: readonly string[];
}

/** MIX has too few cells for 50,000 lines of code. */
const mixConstants = (lines: number): string =>
  `${Array.from({ length: lines }, (_, i) => `C${i} EQU C${i + 1}+1(1:5) a remark\n`).join('')}C${lines} EQU 0\nS HLT\n END S\n`;

const SOURCES: Workload[] = Object.entries(RECIPES).map(([name, recipe]) => ({
  name: `Assemble and list, ${name}`,
  extension: recipe.extension,
  size: 5000,
  unit: 'lines',
  text: name === 'MIX' ? mixConstants : (lines) => longSource(recipe, lines),
  args: ['asm', '--listing', '--xref'],
}));

type Loop = readonly [extension: string, text: (rounds: number, prints: boolean) => string];

const LOOPS: Readonly<Record<string, Loop>> = {
  MIX: [
    '.mixal',
    (rounds, prints) =>
      `S LDA =${rounds}=\n1H ${prints ? 'OUT T(19)' : 'STA T'}\n DECA 1\n JAP 1B\n HLT\nT ALF HELLO\n ORIG *+14\n END S\n`,
  ],
  MMIX: [
    '.mms',
    (rounds, prints) =>
      `n GREG ${rounds}\n LOC #100\nT BYTE "Hello",10,0\nMain GETA $255,T\n ${prints ? 'TRAP 0,Fputs,StdOut' : 'LDB $1,$255'}\n SUB n,n,1\n PBP n,Main\n TRAP 0,Halt,0\n`,
  ],
  'IA-32': [
    '.asm',
    (rounds, prints) =>
      `t: db "Hello", 10\n_start: mov esi, ${rounds}\nmov ebx, 1\nmov ecx, t\nmov edx, 6\nl: mov eax, 4\n${prints ? 'int 0x80' : 'add eax, [t]'}\ndec esi\njnz l\nmov eax, 1\nint 0x80\n`,
  ],
  'NAR 2': ['.nar2', (rounds) => `mua n\nl: sabf n, 1\nnes l\nzar\nn: word ${-rounds}\n`],
};

function loops(job: string, size: number, unit: string, prints: boolean, args: readonly string[]): Workload[] {
  return Object.entries(LOOPS)
    .filter(([, [, text]]) => !prints || text(1, true) !== text(1, false))
    .map(([name, [extension, text]]) => ({
      name: `${job}, ${name}`,
      extension,
      size,
      unit,
      text: (rounds) => text(rounds, prints),
      args,
    }));
}

const RUNS: Workload[] = [
  ...loops('Print', 50_000, 'lines', true, ['run']),
  ...loops('Interpret', 2_000_000, 'rounds', false, ['run', '--engine', 'interpreter']),
  ...loops('Profile', 1_000_000, 'rounds', false, ['profile']),
];

function measure({ name, extension, size, unit, text, args: [command, ...options] }: Workload): {
  row: string[];
  time: number;
  memory: number;
} {
  const [small, large] = [size, GROWTH * size].map((count) => {
    const file = join(scratch, `scaling${extension}`);
    writeFileSync(file, text(count));
    const line = ours('mixlab', command, file, ...options);
    return { seconds: time(line, 2).seconds, megabytes: peakMemory(line) };
  });
  const figures = [small.seconds, large.seconds, small.megabytes, large.megabytes].map(round);
  return {
    row: [name, `${size} ${unit}`, ...figures],
    time: large.seconds / small.seconds,
    memory: large.megabytes / small.megabytes,
  };
}

export const suite: Suite = {
  title: 'Ten times the source, output and run',
  run() {
    const [sources, runs] = [SOURCES, RUNS].map((workloads) => workloads.map(measure));
    const all = [...sources, ...runs];
    printTable([['Job', 'Size', 's', 's at 10×', 'MB', 'MB at 10×'], ...all.map(({ row }) => row)]);
    figure('The worst growth of time', Math.max(...all.map(({ time }) => time)), { atMost: 1.2 * GROWTH });
    figure('Of memory, with the source', Math.max(...sources.map(({ memory }) => memory)), { atMost: GROWTH });
    figure('Of memory, with output and run', Math.max(...runs.map(({ memory }) => memory)), { atMost: 2 });
  },
};
