// What the benchmark suites share: timing whole commands, finding peers, and printing figures beside their targets.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatTable } from '../src/core/table.ts';

/** A file of bench/suites exports one as `suite`. */
export interface Suite {
  readonly title: string;
  run(): void | Promise<void>;
}

/** Whether this is the quick form, in which a suite leaves out what takes long. */
export const quick = process.argv.includes('--quick');

export const root = fileURLToPath(new URL('..', import.meta.url));

/** A folder that is removed at exit. It is also HOME for the commands, since MDK keeps settings there. */
export const scratch = mkdtempSync(join(tmpdir(), 'mixlab-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Extra certificates add tens of milliseconds to every start of Node, which would flatter the start-up ratio. */
const env = { ...process.env, HOME: scratch, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export interface Timing {
  /** Wall time of the quickest run. */
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a command `runs` times in the scratch folder. It must exit with one of `statuses`. */
export function time([command, ...args]: readonly string[], runs = 3, statuses: readonly number[] = [0]): Timing {
  const timings = Array.from({ length: runs }, (): Timing => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: scratch,
      env,
      encoding: 'utf8',
      input: '',
      maxBuffer: 2 ** 28,
    });
    const seconds = (performance.now() - start) / 1000;
    if (status === null || !statuses.includes(status))
      throw new Error(`${command} ${args.join(' ')} ended with ${status}: ${stderr}`);
    return { seconds, stdout, stderr };
  });
  return timings.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

/** The median times of several commands that take turns, so that a change in the computer's load falls on all alike. */
export function medianSeconds(commands: readonly (readonly string[])[], runs: number): number[] {
  const rounds = Array.from({ length: runs }, () => commands.map((command) => time(command, 1).seconds));
  return commands.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[runs >> 1]);
}

/** The command line that runs one of our built commands. */
export function ours(name: string, ...args: string[]): string[] {
  return [process.execPath, join(root, 'dist/bin', `${name}.cjs`), ...args];
}

/** The peak resident memory, in MB, of a command line made by `ours`. */
export function peakMemory([node, ...args]: readonly string[]): number {
  // On Linux maxRSS starts from the size of the parent, whereas VmHWM is the command's own.
  const peak = existsSync('/proc/self/status')
    ? "/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]"
    : 'process.resourceUsage().maxRSS';
  const probe = `process.on('exit', () => console.error(String(${peak}))); require(process.argv[1])`;
  return (
    Number(
      time([node, '-e', probe, ...args], 1)
        .stderr.trim()
        .split('\n')
        .at(-1),
    ) / 1000
  );
}

/** The path of a peer's command, in `folder` or else on PATH. A missing peer is announced, and its columns stay empty. */
export function peer(name: string, folder?: string): string | undefined {
  const folders = folder === undefined ? (process.env.PATH ?? '').split(delimiter) : [folder];
  const found = folders.map((path) => join(path, name)).find(existsSync);
  if (!found) console.log(`${name} was not found, so there is no comparison with it.`);
  return found;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Three significant digits, or a dash for what was not measured. */
export function round(value: number | undefined): string {
  return value === undefined || Number.isNaN(value) ? '-' : value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** The first row is the heading, and the first column names the rows. */
export function printTable(rows: readonly (readonly string[])[]): void {
  console.log(formatTable(rows, `l${'r'.repeat(rows[0].length)}`));
}

/** Prints a figure, and whether it meets its target. */
export function figure(
  name: string,
  value: number,
  target: { readonly atLeast: number } | { readonly atMost: number },
): void {
  const [wanted, met] =
    'atLeast' in target
      ? [`at least ${target.atLeast}`, value >= target.atLeast]
      : [`at most ${target.atMost}`, value <= target.atMost];
  console.log(`${name}: ${round(value)} (${wanted}: ${Number.isNaN(value) ? 'not measured' : met ? 'met' : 'MISSED'})`);
}
