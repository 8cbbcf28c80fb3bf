// Builds dist/: the library (ES modules with types) and the commands. The commands are CommonJS chunks that load on
// demand, because start-up is most of a short run and Node's ES module loader alone would add a fifth to it.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'rolldown';
import { fingerprint, root, STAMP } from './fingerprint.js';

process.chdir(root);
const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const stamp = fingerprint();
rmSync('dist', { recursive: true, force: true });

// Each folder of src/compat with a main.ts is a command of that name.
/** @type {Record<string, string>} */
const input = { mixlab: 'src/cli/main.ts' };
for (const name of readdirSync('src/compat')) {
  if (existsSync(`src/compat/${name}/main.ts`)) input[name] = `src/compat/${name}/main.ts`;
}

// Loaded as a worker thread, from beside the commands.
input['grading-worker'] = 'src/node/grading-worker.ts';

await build({
  input,
  platform: 'node',
  external: (id) => Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`)),
  transform: {
    target: 'node20',
    define: { MIXLAB_VERSION: JSON.stringify(version) },
  },
  output: {
    dir: 'dist/bin',
    format: 'cjs',
    strict: true,
    comments: false,
    dynamicImportInCjs: false,
    entryFileNames: '[name].cjs',
    chunkFileNames: 'chunks/[name].cjs',
    postBanner: (chunk) => (chunk.isEntry ? '#!/usr/bin/env node' : ''),
  },
});
for (const name of Object.keys(input)) chmodSync(`dist/bin/${name}.cjs`, 0o755);

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.lib.json'], { stdio: ['ignore', 2, 2] });

writeFileSync(STAMP, stamp);
