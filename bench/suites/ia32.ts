// IA-32 beside qemu-i386, which translates to native code, on the same ELF files: compiled C, and assembly language.
// A DOS program and a kernel, which qemu-i386 cannot run, are timed beside the interpreter.
import { chmodSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { Report } from '../../src/core/report.ts';
import {
  figure,
  geometricMean,
  ours,
  peakMemory,
  peer,
  printTable,
  quick,
  root,
  round,
  type Suite,
  scratch,
  time,
} from '../harness.ts';

const FOLDER = join(root, 'bench/ia32');
const ASSEMBLY = ['sieve', 'calls', 'sort', 'mixed'];
const SYSTEMS = ['real-mode', 'paging'];
/** The x87 is interpreted, so this one is shown but is not in the mean. */
const FLOATS = 'floats';
const BUILDS: readonly (readonly string[])[] = [
  ['-O2', '-fno-pie'],
  ['-O0', '-fpie'],
  ['-Os', '-fpie'],
];
/** Our speed over qemu's. */
const TARGET = 0.6;
const RUNS = quick ? 1 : 3;

interface Result {
  readonly name: string;
  readonly millions: number;
  readonly speed: number;
  readonly peerSpeed: number | undefined;
}

function contest(name: string, file: string, qemu: string | undefined): Result {
  const run = time(ours('mixlab', 'run', file, '--json'), RUNS);
  const { instructions, output }: Report = JSON.parse(run.stdout);
  const theirs = qemu === undefined ? undefined : time([qemu, file], RUNS);
  if (theirs && theirs.stdout !== output) throw new Error(`${name} prints ${output}, but under qemu ${theirs.stdout}`);
  const millions = instructions / 1e6;
  return { name, millions, speed: millions / run.seconds, peerSpeed: theirs && millions / theirs.seconds };
}

const ratioOf = ({ speed, peerSpeed = Number.NaN }: Result): number => speed / peerSpeed;

function show(results: readonly Result[], peerName: string): void {
  printTable([
    ['Workload', 'Millions', 'mixlab', peerName, 'Ratio'],
    ...results.map((row) => [row.name, ...[row.millions, row.speed, row.peerSpeed, ratioOf(row)].map(round)]),
  ]);
}

/** The quick form builds each workload in one way, taking the ways in turn. */
function runCompiled(compiler: string, qemu: string | undefined): void {
  const files: string[] = [];
  const results = readdirSync(join(FOLDER, 'c')).flatMap((source, i) => {
    const { name } = parse(source);
    return (quick || name === FLOATS ? [BUILDS[i % BUILDS.length]] : BUILDS).map((options) => {
      const file = join(scratch, `${name}${options[0]}.elf`);
      time([compiler, '-m32', '-static', ...options, '-o', file, join(FOLDER, 'c', source)], 1);
      if (!quick && options === BUILDS[0]) files.push(file);
      return contest(`${name} ${options.join(' ')}`, file, qemu);
    });
  });
  show(results, 'qemu-i386');
  const ratios = results.filter(({ name }) => !name.startsWith(FLOATS)).map(ratioOf);
  figure('Compiled C against qemu-i386', geometricMean(ratios), { atLeast: TARGET });
  if (files.length > 0)
    figure('Peak memory, MB', Math.max(...files.map((file) => peakMemory(ours('mixlab', 'run', file)))), {
      atMost: 200,
    });
}

function runAssembled(name: string, qemu: string | undefined): Result {
  const file = join(scratch, `${name}.elf`);
  time(ours('mixlab', 'asm', join(FOLDER, `${name}.asm`), '-o', file), 1);
  chmodSync(file, 0o755);
  return contest(name, file, qemu);
}

function runSystem(name: string): Result {
  const command = ours('mixlab', 'run', join(FOLDER, `${name}.asm`), '--json');
  const [translated, interpreted] = [time(command, RUNS), time([...command, '--engine', 'interpreter'], 1)];
  if (translated.stdout !== interpreted.stdout) throw new Error(`the engines disagree on ${name}`);
  const { instructions }: Report = JSON.parse(translated.stdout);
  const millions = instructions / 1e6;
  return { name, millions, speed: millions / translated.seconds, peerSpeed: millions / interpreted.seconds };
}

export const suite: Suite = {
  title: 'IA-32: whole commands, in millions of instructions a second',
  run(): void {
    const [qemu, compiler] = [peer('qemu-i386'), peer('gcc')];
    if (compiler) runCompiled(compiler, qemu);
    show(
      ASSEMBLY.map((name) => runAssembled(name, qemu)),
      'qemu-i386',
    );
    show(SYSTEMS.map(runSystem), 'Interpreter');
  },
};
