// What MMIXware does with programs of ours. The results are kept in recordings/, so that the tests need no MMIXware;
// with $MMIXWARE set to a folder of its built commands they are checked again, and with RECORD=1 as well, rewritten.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { folder, root } from '../support/command.ts';

export const MMIXWARE = process.env.MMIXWARE;

export const program = (name: string) => readFileSync(join(root, 'test/mmixware/programs', name));

/** MMIXware's commands in a scratch folder that holds `files`. */
export function peerIn(files: Record<string, string | Uint8Array>) {
  const cwd = folder(files);
  return {
    run(name: string, args: string[], input = '') {
      const options = { cwd, input, encoding: 'latin1', maxBuffer: 2 ** 28, timeout: 60_000 } as const;
      const { stdout, stderr, status } = spawnSync(join(MMIXWARE, name), args, options);
      return { stdout, stderr, status };
    },
    read: (name: string) => readFileSync(join(cwd, name)),
  };
}

type Result = Record<string, string | number>;

/** Text is stored as a list of lines. */
export function recorded(name: string, askMmixware: () => Result): Result {
  const path = join(root, 'test/mmixware/recordings', `${name}.json`);
  const fresh = MMIXWARE ? askMmixware() : undefined;
  if (fresh && process.env.RECORD) {
    const lines = (_, value) => (typeof value === 'string' && value.includes('\n') ? value.split('\n') : value);
    writeFileSync(path, `${JSON.stringify(fresh, lines, 2)}\n`);
  }
  const kept = JSON.parse(readFileSync(path, 'utf8'), (_, value) => (Array.isArray(value) ? value.join('\n') : value));
  if (fresh) expect(kept, `the recording ${name}`).toEqual(fresh);
  return kept;
}

/** The tetras of an object file in hexadecimal, eight to a line, with the time stamp cleared. */
export function tetras(object: Uint8Array) {
  const digits = Buffer.from(object).fill(0, 4, 8).toString('hex');
  return digits.replace(/.{8}/g, '$& ').replace(/(.{71}) /g, '$1\n');
}
