// Runs GNU MDK's own mixasm and mixvm in a folder that is also the home folder.
import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';

/** npm puts the commands of packages first on the path, and ours have the same names. */
const PATH = process.env.PATH?.split(delimiter)
  .filter((entry) => !entry.includes('node_modules'))
  .join(delimiter);

function real(name: string, cwd: string, args: string[], input = '') {
  const env = { PATH, HOME: cwd, GUILE_AUTO_COMPILE: '0', LC_ALL: 'C', TERM: 'dumb', COLUMNS: '500' };
  const options = { cwd, env, input, encoding: 'utf8', timeout: 60_000, maxBuffer: 2 ** 26 } as const;
  const { status, stdout, stderr, error } = spawnSync(name, args, options);
  if (error) throw new Error(`GNU MDK's ${name} did not run: ${error.message}`);
  return { status, stdout, stderr };
}

export const mdkAsm = (cwd: string, args: string[]) => real('mixasm', cwd, args);

export const mdkVm = (cwd: string, args: string[], script: string[] = []) =>
  real('mixvm', cwd, args, script.map((line) => `${line}\n`).join(''));
