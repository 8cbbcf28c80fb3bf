// A hash of all that the build reads, to tell whether dist/ is current.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const STAMP = join(root, 'dist/.stamp');

const INPUTS = [
  'package.json',
  'tsconfig.json',
  'tsconfig.lib.json',
  'LICENSE',
  'docs',
  'examples',
  'lessons',
  'scripts',
  'src',
  'templates',
  'web',
];

/** @returns {string} */
export function fingerprint() {
  const hash = createHash('sha1');
  /** @param {string} name */
  const visit = (name) => {
    const path = join(root, name);
    if (!statSync(path).isDirectory()) hash.update(name).update(readFileSync(path));
    else for (const child of readdirSync(path).sort()) visit(`${name}/${child}`);
  };
  for (const name of INPUTS) visit(name);
  return hash.digest('hex');
}
