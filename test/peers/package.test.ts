// The package as a user gets it: by each route that the manual names, from a fresh clone, on each npm and Node we support.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { folder, root } from '../support/command.ts';
import { nodeFolder, tool } from '../support/tools.ts';

const { bin, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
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

const repository = join(scratch, 'repository');
let clone: string;
let firstRun: string;
let packed: { filename: string; files: { path: string }[] };

function freshClone(home: string) {
  sh(home, ['git', 'clone', '-q', repository, 'clone']);
  return join(home, 'clone');
}

beforeAll(() => {
  // The files under version control as they are now, with nothing installed or built.
  for (const name of sh(root, ['git', 'ls-files', '-z']).split('\0'))
    if (name && existsSync(join(root, name))) cpSync(join(root, name), join(repository, name));
  sh(repository, ['git', 'init', '-q']);
  sh(repository, ['git', 'add', '-A']);
  sh(repository, ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'test']);
  clone = freshClone(scratch);
  firstRun = sh(clone, ['npm', 'start', '--silent', '--', 'run', 'examples/mix/primes.mixal']);
  [packed] = Object.values(JSON.parse(sh(clone, ['npm', 'pack', '--json'])));
}, 600_000);

test('npm start installs, builds and runs in a fresh clone', () => {
  expect(firstRun).toMatch(PRIMES);
});

test('the tarball holds only what users need', () => {
  const paths = packed.files.map(({ path }) => path);
  expect(paths).toEqual(expect.arrayContaining([...Object.values(bin), 'dist/web/index.html', 'LICENSE']));
  const wanted =
    /^(dist\/(bin|lib|web)\/(?!cache\/)|(docs|examples|lessons|templates)\/|(package\.json|README\.md|LICENSE)$)/;
  expect(paths.filter((path) => !wanted.test(path))).toEqual([]);
});

/** Starts a server, sends it `input`, and waits until it has printed something that matches. */
async function serve(cwd, path, args, input, pattern) {
  const child = spawn('mixlab', args, {
    cwd,
    env: { ...process.env, PATH: [...path, process.env.PATH].join(delimiter) },
  });
  // A server writes its cache as it ends, so it must have ended before its folder is removed.
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  child.stdin.write(input);
  let printed = '';
  const found = new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => {
        printed += data;
        if (pattern.test(printed)) resolve(undefined);
      });
  });
  await Promise.race([found, closed]);
  expect(printed).toMatch(pattern);
  return pattern.exec(printed)[0];
}

const framed = (message) => `Content-Length: ${JSON.stringify(message).length}\r\n\r\n${JSON.stringify(message)}`;

async function useEveryCommand(prefix, node) {
  const path = [join(prefix, 'bin'), node];
  const cwd = folder();
  cpSync(join(prefix, 'lib/node_modules/mixlab/examples'), cwd, { recursive: true });
  const run = (line, input?) => sh(cwd, line.split(' '), { path, input, env: { HOME: cwd } });

  expect(Object.keys(bin).filter((name) => !existsSync(join(prefix, 'bin', name)))).toEqual([]);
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

const ROUTES = readFileSync(join(root, 'docs/learning/installing.md'), 'utf8').match(/^npm install .*?(?= +#)/gm);

test('the manual names the three routes', () => {
  expect(ROUTES.map((route) => route.split(' ').at(-1))).toEqual(['.', 'TARBALL', 'GIT-URL']);
});

describe.each([
  [10, 20],
  [11, 22],
  [12, 24],
])('with npm %i on Node %i', (npmMajor, nodeMajor) => {
  let path: string[];
  beforeAll(() => {
    const npm = project(`npm${npmMajor}`);
    symlinkSync(join(tool('npm', `${npmMajor}`), 'bin/npm-cli.js'), join(npm, 'npm'));
    path = [nodeFolder(nodeMajor), npm];
    const versions = ['npm', 'node'].map((name) => /\d+/.exec(sh(scratch, [name, '--version'], { path }))[0]);
    expect(versions.map(Number)).toEqual([npmMajor, nodeMajor]);
  });

  /** An npm that knows nothing of the one that runs these tests, and whose global folder is `prefix`. */
  function npmFor(prefix: string) {
    const inherited = Object.keys(process.env).filter((name) =>
      /^npm_(?!config_(registry|cache|userconfig)$)/.test(name),
    );
    const env = {
      ...Object.fromEntries(inherited.map((name) => [name, undefined])),
      npm_config_prefix: prefix,
      npm_config_prefer_offline: 'true',
      npm_config_audit: 'false',
    };
    return (cwd: string, words: string[]) => sh(cwd, words, { path, env });
  }

  test.each(ROUTES)('every command works after %s', { timeout: 600_000 }, async (route) => {
    const [prefix, fresh] = [folder(), freshClone(folder())];
    const npm = npmFor(prefix);
    if (route.endsWith('TARBALL')) npm(fresh, ['npm', 'pack']);
    const sources = { TARBALL: `mixlab-${version}.tgz`, 'GIT-URL': `git+${pathToFileURL(repository)}` };
    npm(
      fresh,
      route.split(' ').map((word) => sources[word] ?? word),
    );
    rmSync(fresh, { recursive: true });
    await useEveryCommand(prefix, path[0]);
  });

  test('without the flag, a clone that has been built is linked', () => {
    const prefix = folder();
    npmFor(prefix)(clone, ['npm', 'install', '--global', '.']);
    expect(sh(clone, [join(prefix, 'bin/mixlab'), 'run', 'examples/mix/primes.mixal'], { path })).toMatch(PRIMES);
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
