// The package as a user gets it: from the tarball and from a git URL, in folders of their own.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folder, root } from '../support/command.ts';

const sh = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
const QUIET = ['--no-audit', '--no-fund', '--prefer-offline'];

/** A repository of the files under version control, as they are now, with nothing installed or built. */
function freshClone() {
  const clone = folder();
  for (const name of sh(root, 'git', 'ls-files', '-z').split('\0'))
    if (name && existsSync(join(root, name))) cpSync(join(root, name), join(clone, name));
  sh(clone, 'git', 'init', '-q');
  sh(clone, 'git', 'add', '-A');
  sh(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'test');
  return clone;
}

function installed(what) {
  const project = folder({ 'package.json': '{ "type": "module" }' });
  sh(project, 'npm', 'install', ...QUIET, what);
  const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(readdirSync(join(project, 'node_modules/.bin'))).toEqual(expect.arrayContaining(Object.keys(bin)));
  const primes = sh(
    folder(),
    join(project, 'node_modules/.bin/mixlab'),
    'run',
    join(project, 'node_modules/mixlab/examples/mix/primes.mixal'),
  );
  expect(primes).toMatch(/^FIRST FIVE HUNDRED PRIMES\n 0002 .* 3571\n$/s);
  return project;
}

const CLIENT = `
import { MemoryHost, type Stop } from 'mixlab';
import { mix } from 'mixlab/mix';
const { program } = mix.assemble('GO ENTA 7\\n HLT\\n END GO');
if (!program) throw new Error('rejected');
const machine = mix.create(program, { host: new MemoryHost(), io: 'timed' });
const stop: Stop = machine.run();
const value: number = machine.readRegister('rA');
console.log(stop.reason, value);
`;

test('npm start works in a fresh clone, and its tarball serves a strict TypeScript project and a Vite page', () => {
  const clone = freshClone();
  expect(sh(clone, 'npm', 'start', '--', 'run', 'examples/mix/primes.mixal')).toContain(' 3571\n');
  const tarball = sh(clone, 'npm', 'pack', '--silent').trim().split('\n').at(-1);
  const project = installed(join(clone, tarball));

  writeFileSync(join(project, 'client.ts'), CLIENT);
  writeFileSync(join(project, 'index.html'), '<script type="module" src="client.ts"></script>');
  sh(
    project,
    join(root, 'node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'client.ts',
  );
  expect(sh(project, process.execPath, 'client.js')).toBe('halt 7\n');
  sh(project, join(root, 'node_modules/.bin/vite'), 'build');
  const bundle = readdirSync(join(project, 'dist/assets')).map((name) =>
    readFileSync(join(project, 'dist/assets', name), 'utf8'),
  );
  expect(bundle.join('')).toContain('ENTA');
  expect(bundle.join('')).not.toMatch(/["'`]node:|browser-external/);
}, 600_000);

test('it installs from a git URL', () => {
  installed(`git+${pathToFileURL(freshClone())}`);
}, 600_000);
