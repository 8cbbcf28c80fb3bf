// The package as a user gets it: from the tarball and from a git URL, in folders of their own, on each Node we support.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { folder, root } from '../support/command.ts';

const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'mixlab-package-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const QUIET = ['--no-audit', '--no-fund', '--prefer-offline'];
const PRIMES = /^FIRST FIVE HUNDRED PRIMES\n 0002 .* 3571\n$/s;

/** Runs a command, which must succeed, with `path` in front of PATH. */
function sh(cwd, [command, ...args], { path = [], input = '', env = {} } = {}) {
  const PATH = [...path, process.env.PATH].join(delimiter);
  return execFileSync(command, args, {
    cwd,
    input,
    env: { ...process.env, ...env, PATH },
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

function project(name) {
  const path = join(scratch, name);
  mkdirSync(path);
  writeFileSync(join(path, 'package.json'), '{ "type": "module" }');
  return path;
}

/** The folder of a `node` of this major version. */
function nodeFolder(major) {
  if (process.version.startsWith(`v${major}.`)) return dirname(process.execPath);
  const [home, name] = [project(`node${major}`), `node-${process.platform}-${process.arch}`];
  sh(home, ['npm', 'install', ...QUIET, '--ignore-scripts', '--no-bin-links', `${name}@${major}`]);
  return join(home, 'node_modules', name, 'bin');
}

const clone = join(scratch, 'clone');
let firstRun: string;
let packed: { filename: string; files: { path: string }[] };

beforeAll(() => {
  // The files under version control as they are now, with nothing installed or built.
  for (const name of sh(root, ['git', 'ls-files', '-z']).split('\0'))
    if (name && existsSync(join(root, name))) cpSync(join(root, name), join(clone, name));
  sh(clone, ['git', 'init', '-q']);
  sh(clone, ['git', 'add', '-A']);
  sh(clone, ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'test']);
  firstRun = sh(clone, ['npm', 'start', '--silent', '--', 'run', 'examples/mix/primes.mixal']);
  [packed] = JSON.parse(sh(clone, ['npm', 'pack', '--json']));
}, 600_000);

test('npm start installs, builds and runs in a fresh clone', () => {
  expect(firstRun).toMatch(PRIMES);
});

test('the tarball holds only what users need', () => {
  const paths = packed.files.map(({ path }) => path);
  expect(paths).toEqual(expect.arrayContaining([...Object.values(bin), 'dist/web/index.html', 'LICENSE']));
  const wanted = /^(dist\/(bin|lib|web)\/(?!cache\/)|docs\/|examples\/|(package\.json|README\.md|LICENSE)$)/;
  expect(paths.filter((path) => !wanted.test(path))).toEqual([]);
});

/** Starts a server, sends it `input`, and waits until it has printed something that matches. */
async function serve(cwd, path, args, input, pattern) {
  const child = spawn('mixlab', args, {
    cwd,
    env: { ...process.env, PATH: [...path, process.env.PATH].join(delimiter) },
  });
  onTestFinished(() => void child.kill());
  child.stdin.write(input);
  let printed = '';
  const found = new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => {
        printed += data;
        if (pattern.test(printed)) resolve(undefined);
      });
  });
  await Promise.race([found, once(child, 'close')]);
  expect(printed).toMatch(pattern);
  return pattern.exec(printed)[0];
}

const framed = (message) => `Content-Length: ${JSON.stringify(message).length}\r\n\r\n${JSON.stringify(message)}`;

async function useEveryCommand(home, node) {
  const path = [join(home, 'node_modules/.bin'), node];
  const cwd = folder();
  cpSync(join(home, 'node_modules/mixlab/examples'), cwd, { recursive: true });
  const run = (line, input?) => sh(cwd, line.split(' '), { path, input, env: { HOME: cwd } });

  expect(run('mixlab run mix/primes.mixal')).toMatch(PRIMES);
  expect(run('mixlab run mmix/sieve.mms -D N=1000000')).toMatch(/\n999983\n$/);
  expect(run('mixlab run ia32/count.asm', 'one two\n')).toBe('1 2 8\n');
  expect(JSON.parse(run('mixlab run nar1/product.nar1 -D X=9 --dump product --json')).memory).toEqual({ 13: '63' });
  run('mixlab asm mix/hello.mixal -o hello.mix');
  expect(run('mixlab disasm hello.mix')).toContain('HLT');
  run('mixlab link mix/systems/main.mixal mix/systems/sum.mixal mix/systems/print.mixal -o linked.mix');
  expect(run('mixlab run linked.mix')).toBe('0000000385\n');
  expect(run('mixlab debug tutorial/first.mixal', 'run\ngoto 3\nprint rA\n')).toContain('rA = 100');
  expect(run('mixlab profile mix/primes.mixal')).toMatch(/9538 .* DIV/);
  expect(JSON.parse(run('mixlab check mix/primes.mixal --json')).diagnostics).toEqual([]);
  expect(run('mixlab sweep tutorial/first.mixal --vary N=10..100:10')).toContain('3N + 25 u');
  const many = Array.from({ length: 40 }, (_, i) => `student${i}.mixal`);
  for (const name of many) cpSync(join(cwd, 'exercises/gcd/right.mixal'), join(cwd, name));
  expect(run(`mixlab test exercises/gcd/spec.yaml ${many.join(' ')}`)).toContain('student39');

  run('mixasm mix/hello');
  expect(run('mixvm -r mix/hello')).toContain('HELLO, MIX');
  run('mmixal mmix/hello.mms');
  expect(run('mmix mmix/hello Ada')).toBe('Hello, Ada!\n');
  expect(run('mmotype mmix/hello.mmo')).toContain('Main = #0100');

  const lsp = { jsonrpc: '2.0', id: 1, method: 'initialize', params: { processId: null, capabilities: {} } };
  await serve(cwd, path, ['lsp'], framed(lsp), /"hoverProvider"/);
  const dap = {
    seq: 1,
    type: 'request',
    command: 'initialize',
    arguments: { adapterID: 'mixlab', pathFormat: 'path' },
  };
  await serve(cwd, path, ['dap'], framed(dap), /"supportsStepBack":true/);
  const url = await serve(cwd, path, ['ide', '--no-open', '--port', '0'], '', /http:\/\/127\.0\.0\.1:\d+\/\S*(?=\s)/);
  expect(await (await fetch(url)).text()).toContain('<title>mixlab');
}

describe.each([20, 22, 24])('on Node %i', (major) => {
  let node: string;
  beforeAll(() => {
    node = nodeFolder(major);
    expect(sh(scratch, ['node', '--version'], { path: [node] })).toMatch(`v${major}.`);
  });

  test.each(['tarball', 'git URL'])('every command works from the %s', { timeout: 600_000 }, async (source) => {
    const home = project(`${major}-${source.slice(0, 3)}`);
    const what = source === 'tarball' ? join(clone, packed.filename) : `git+${pathToFileURL(clone)}`;
    sh(home, ['npm', 'install', ...QUIET, what], { path: [node] });
    await useEveryCommand(home, node);
  });
});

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

test('a strict TypeScript project and a Vite page can import the library', () => {
  const home = project('client');
  sh(home, ['npm', 'install', ...QUIET, join(clone, packed.filename)]);
  writeFileSync(join(home, 'client.ts'), CLIENT);
  writeFileSync(join(home, 'index.html'), '<script type="module" src="client.ts"></script>');
  sh(home, [
    join(root, 'node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'client.ts',
  ]);
  expect(sh(home, [process.execPath, 'client.js'])).toBe('halt 7\n');
  sh(home, [join(root, 'node_modules/.bin/vite'), 'build']);
  const assets = join(home, 'dist/assets');
  const bundle = readdirSync(assets).map((name) => readFileSync(join(assets, name), 'utf8'));
  expect(bundle.join('')).toContain('ENTA');
  expect(bundle.join('')).not.toMatch(/["'`]node:|browser-external/);
});
