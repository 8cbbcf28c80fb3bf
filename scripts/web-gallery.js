// Makes the IDE's gallery of examples/. An example opens with a comment, whose first sentence is its summary; a line of
// it that starts `mixlab run` tells which other files belong to it. A folder with a test spec is an exercise.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { build } from 'rolldown';
import { parse } from 'yaml';
import { root } from './fingerprint.js';

/**
 * @typedef {import('../src/core/definition.ts').MachineEntry} MachineEntry
 * @typedef {import('../web/project/gallery.ts').Example} Example
 */

/**
 * Loads a module of TypeScript, by default without the machines that it imports on demand.
 * @template T
 * @param {string} input
 * @param {{ machines?: boolean }} [options]
 * @returns {Promise<T>}
 */
export async function load(input, { machines } = {}) {
  const external = machines ? [] : /definition\.ts$/;
  const { output } = await build({ cwd: root, input, external, write: false, output: { codeSplitting: false } });
  return import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
}

/** @type {typeof import('../src/machines/registry.ts')} */
const { MACHINES } = await load('src/machines/registry.ts');
/** @type {typeof import('../src/project/comment.ts')} */
const { openingComment } = await load('src/project/comment.ts');

/** The gallery starts with these, where a machine has them, and the IDE opens on the first. */
const FIRST = ['primes', 'hanoi', 'hello'];

/** Without the files of the guide for teachers, which are no programs to try. */
const PATHS = readdirSync(join(root, 'examples'), { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => !path.startsWith('teaching/'))
  .sort();

/** @type {(path: string) => string} */
const read = (path) => readFileSync(join(root, 'examples', path), 'utf8');

/** @type {(path: string) => string} */
const summaryOf = (path) =>
  openingComment(read(path))
    .prose.replace(/(?<=[\w)]\.)\s+[A-Z].*/s, '')
    .replace(/:$/, '.');

/** @type {(path: string) => boolean} */
const runsByItself = (path) =>
  openingComment(read(path)).commands.some((words) => words[1] === 'run' && words[2] === posix.basename(path));

/**
 * @param {MachineEntry} entry
 * @param {string} path
 * @returns {Example & { parts: string[] }} With the paths of the files beside it that belong to it.
 */
function exampleOf(entry, path) {
  const { dir, base: name } = posix.parse(path);
  /** @type {(other: string) => boolean} */
  const exists = (other) => PATHS.includes(posix.join(dir, other));
  const command =
    openingComment(read(path)).commands.find((words) => words[1] === 'run' && words.find(exists) === name) ?? [];
  const joined = entry.settings.filter(({ key, takesFiles }) => takesFiles && command.includes(`--${key}`));
  const sources = command.filter((word) => word.endsWith(entry.extensions[0]) && exists(word) && word !== name);
  const linked =
    joined.length > 0 || !entry.takesArguments
      ? sources
      : command.filter((word, i) => command[i - 1] === '--link' && exists(word));
  const attached = entry.settings.flatMap(({ key, fileIn }) => {
    const values = command.filter((word, i) => command[i - 1] === `--${key}` && fileIn && exists(fileIn(word)));
    if (!fileIn || values.length === 0) return [];
    // A project has no folders.
    const flat = values.map((value) => value.replace(fileIn(value), posix.basename(fileIn(value))));
    return { key, values: flat, files: values.map(fileIn) };
  });
  const chosen = entry.settings.flatMap(({ key, choices = [] }) =>
    choices.filter((choice) => command.join(' ').includes(`--${key} ${choice}`)).map((choice) => [key, choice]),
  );
  const included = [...read(path).matchAll(/include\s+["']?([\w.-]+)/gi)].map((match) => match[1]).filter(exists);
  const names = [...new Set([name, ...linked, ...included, ...attached.flatMap(({ files }) => files)])];
  const input = command.find((word, i) => command[i - 1] === '<' && exists(word));
  // An option's numbers are decimal, and those in the IDE's settings are in the machine's radix.
  const presets = ['--start', '--set'].map((option) =>
    command
      .filter((_, i) => command[i - 1] === option)
      .map((word) => (entry.radix ? word.replace(/\b\d+\b/g, '$&.') : word)),
  );
  const [[start], set] = presets;
  return {
    id: path,
    summary: summaryOf(path),
    exercise: false,
    parts: names.slice(1).flatMap((other) => (other.includes('/') ? [] : posix.join(dir, other))),
    project: {
      name,
      machine: entry.name,
      files: names.map((file) => ({ name: posix.basename(file), text: read(posix.join(dir, file)) })),
      program: [name, ...linked].map((file) => posix.basename(file)),
      settings: Object.fromEntries([
        ...attached.map(({ key, values }) => [key, values]),
        ...joined.map(({ key }) => [key, true]),
        ...chosen,
      ]),
      defines: {},
      input: input === undefined ? '' : read(posix.join(dir, input)),
      arguments: [],
      start,
      set: set.length > 0 ? Object.fromEntries(set.map((word) => word.split('='))) : undefined,
    },
  };
}

/**
 * It opens on an attempt to mend, if it has one besides the solution that the spec names.
 * @param {MachineEntry} entry
 * @param {string} spec
 * @returns {Example[]} Nothing if the spec is for another machine.
 */
function exerciseOf(entry, spec) {
  /** @type {{ machine: string, program?: string, solution: string, link?: string[] }} */
  const { machine, solution, program = solution, link = [] } = parse(read(spec));
  if (machine !== entry.name) return [];
  const dir = posix.dirname(spec);
  const names = PATHS.filter((path) => posix.dirname(path) === dir).map((path) => posix.basename(path));
  const main =
    names.find((name) => name.endsWith(entry.extensions[0]) && ![program, ...link].includes(name)) ?? program;
  const files = [...new Set([main, ...names])].map((name) => ({ name, text: read(posix.join(dir, name)) }));
  const project = { name: posix.basename(dir), machine, files, program: [main, ...link] };
  const plain = { settings: {}, defines: {}, input: '', arguments: [] };
  return [{ id: posix.join(dir, main), summary: summaryOf(spec), exercise: true, project: { ...project, ...plain } }];
}

/** @type {(entry: MachineEntry, path: string) => boolean} */
const isSource = ({ name, extensions }, path) =>
  path.endsWith(extensions[0]) || (path.startsWith(`${name}/`) && path.endsWith('.s') && extensions.includes('.s'));

/** @type {(example: Example) => number} */
const rank = ({ id }) => FIRST.indexOf(posix.parse(id).name) + 1 || FIRST.length + id.split('/').length;

/** @returns {Record<string, Example[]>} The examples by machine. */
export function galleries() {
  const specs = PATHS.filter((path) => /\.ya?ml$/.test(path));
  const plain = PATHS.filter((path) => specs.every((spec) => posix.dirname(spec) !== posix.dirname(path)));
  return Object.fromEntries(
    MACHINES.map((entry) => {
      const all = plain.filter((path) => isSource(entry, path)).map((path) => exampleOf(entry, path));
      const whole = all.filter(({ id }) => runsByItself(id) || all.every(({ parts }) => !parts.includes(id)));
      const examples = whole.map(({ parts, ...example }) => example).sort((a, b) => rank(a) - rank(b));
      return [entry.name, [...examples, ...specs.flatMap((spec) => exerciseOf(entry, spec))]];
    }),
  );
}
