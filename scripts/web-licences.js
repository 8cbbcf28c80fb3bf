// The licences that must go with the site: ours, and those of the libraries bundled into it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './fingerprint.js';

/** @type {(name: string, folder: string) => string} */
function notice(name, folder) {
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled into the site, but has no licence file`);
  return `${name}\n${'='.repeat(name.length)}\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

/**
 * @param {readonly string[]} modules The paths of the bundled modules.
 * @returns {string}
 */
export function licences(modules) {
  /** @type {Map<string, string>} */
  const folders = new Map();
  for (const path of modules) {
    const match = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll('\\', '/'));
    if (match) folders.set(match[1], match[0]);
  }
  return [['mixlab', root], ...[...folders].sort()].map(([name, folder]) => notice(name, folder)).join('\n');
}
