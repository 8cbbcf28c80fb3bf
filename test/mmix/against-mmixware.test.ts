// Random programs against MMIXware's simulator: their registers and data at the end, and their counts.
// Its results are recorded in mmixware-runs.json. With MMIXWARE set they are checked against the real one too;
// RECORD=1 then rewrites the file, as it must be after a change to the generator.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MmixMachine } from '../../src/machines/mmix/machine.ts';
import { randomProgram } from './random-program.ts';
import { programOf } from './run-support.ts';

const RECORDING = new URL('mmixware-runs.json', import.meta.url);
const SEEDS = Array.from({ length: 100 * Number(process.env.RUNS ?? 1) }, (_, seed) => seed);
const OUTPUT_BYTES = 768;

const summary = (output, counts) =>
  `${createHash('sha256').update(output).digest('hex').slice(0, 16)} ${counts.join(' ')}`;

function ours(seed) {
  const parts = [];
  const host = { input: () => new Uint8Array(0), output: (bytes) => parts.push(bytes.slice()) };
  const machine = new MmixMachine(programOf(randomProgram(seed)), { host, engine: 'interpreter', args: ['p'] });
  expect(machine.run(10_000_000).reason).toBe('halt');
  const { instructions, cost, guesses } = machine;
  return summary(Buffer.concat(parts), [instructions, cost.mems, cost.oops, guesses.good, guesses.bad]);
}

function theirs(seed, cwd) {
  writeFileSync(join(cwd, 'p.mms'), randomProgram(seed));
  execFileSync(join(process.env.MMIXWARE, 'mmixal'), ['p.mms'], { cwd, stdio: 'pipe' });
  const output = execFileSync(join(process.env.MMIXWARE, 'mmix'), ['-s', 'p'], { cwd });
  const counts = /(\d+) instructions, (\d+) mems, (\d+) oops; (\d+) good guess\w*, (\d+) bad/.exec(
    output.subarray(OUTPUT_BYTES).toString(),
  );
  return summary(output.subarray(0, OUTPUT_BYTES), counts.slice(1));
}

function expected() {
  if (!process.env.MMIXWARE) return JSON.parse(readFileSync(RECORDING, 'utf8'));
  const folder = mkdtempSync(join(tmpdir(), 'mixlab-'));
  try {
    const runs = SEEDS.map((seed) => theirs(seed, folder));
    if (process.env.RECORD) writeFileSync(RECORDING, `${JSON.stringify(runs, null, 2)}\n`);
    return runs;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test('random programs end with the registers, data and counts that MMIXware gives', () => {
  const runs = expected();
  const numbered = (list) => list.map((run, seed) => `${seed}: ${run}`);
  expect(numbered(runs.map((_, seed) => ours(seed)))).toEqual(numbered(runs));
});
