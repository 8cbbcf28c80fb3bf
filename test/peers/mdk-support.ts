// Runs GNU MDK's own mixasm and mixvm in a folder that is also the home folder.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';

/** Our commands have the same names, so the path cannot tell which are MDK's. */
const MDK = process.env.MDK ?? '/usr/bin';

function real(name: string, cwd: string, args: string[], input = '') {
  const env = {
    PATH: MDK + delimiter + process.env.PATH,
    HOME: cwd,
    GUILE_AUTO_COMPILE: '0',
    LC_ALL: 'C',
    TERM: 'dumb',
    COLUMNS: '500',
  };
  const options = { argv0: name, cwd, env, input, encoding: 'utf8', timeout: 60_000, maxBuffer: 2 ** 26 } as const;
  const { status, stdout, stderr, error } = spawnSync(join(MDK, name), args, options);
  // With -r it may have finished before its commands were written, which it never reads.
  if (error && error.code !== 'EPIPE') throw new Error(`GNU MDK's ${name} did not run: ${error.message}`);
  return { status, stdout, stderr };
}

export const mdkAsm = (cwd: string, args: string[]) => real('mixasm', cwd, args);

export const mdkVm = (cwd: string, args: string[], script: string[] = []) =>
  real('mixvm', cwd, args, script.map((line) => `${line}\n`).join(''));
