// Runs the TypeScript examples of the docs against the built package, after checking their types.
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { folder, root } from '../support/command.ts';
import { blocks, pages } from './pages.ts';

const examples = pages.flatMap(({ name, text }) =>
  [...blocks(text, 'ts'), ...blocks(text, 'js')]
    .filter((code) => code.startsWith('import '))
    .map((code, i) => ({ name: `${parse(name).name}-${i + 1}`, code })),
);

test('the examples of the docs are well typed, and print what they say', () => {
  expect(examples.length).toBeGreaterThanOrEqual(5);
  const cwd = folder({
    'package.json': '{ "type": "module" }',
    ...Object.fromEntries(examples.map(({ name, code }) => [`${name}.ts`, code])),
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/mixlab'), 'junction');
  const node = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  node(
    join(root, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    ...examples.map(({ name }) => `${name}.ts`),
  );
  for (const { name, code } of examples) {
    expect(node(`${name}.js`), name).toBe([...code.matchAll(/\/\/ → (.*\n)/g)].map(([, line]) => line).join(''));
  }
});
