// Makes the IDE's courses of lessons/, and its templates of templates/. A folder of lessons/ is a course: the one that
// its course.md lists, or else its first.md alone.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { root } from './fingerprint.js';
import { load } from './web-gallery.js';

/** @type {typeof import('../src/machines/registry.ts')} */
const { MACHINES } = await load('src/machines/registry.ts');

/** @type {(name: string) => import('../src/core/definition.ts').InputFile} */
const fileAt = (name) => ({ name, bytes: readFileSync(join(root, name)) });

/** @returns {Promise<Record<string, import('../src/project/course.ts').Course>>} By machine, in the registry's order. */
export async function courses() {
  /** @type {typeof import('../src/analysis/lessons/read-course.ts')} */
  const { readCourse } = await load('src/analysis/lessons/read-course.ts', { machines: true });
  const all = MACHINES.map(async ({ name }) => {
    const top = [`lessons/${name}/course.md`, `lessons/${name}/first.md`].find((path) => existsSync(join(root, path)));
    const written = top && (await readCourse(fileAt(top), (from, other) => fileAt(join(dirname(from), other))));
    return written ? [[name, written.course]] : [];
  });
  return Object.fromEntries((await Promise.all(all)).flat());
}

/** @returns {Promise<import('../web/lessons/courses.ts').Template[]>} A file's name starts with that of its machine. */
export async function templates() {
  /** @type {typeof import('../src/project/comment.ts')} */
  const { openingComment } = await load('src/project/comment.ts');
  const files = readdirSync(join(root, 'templates'))
    .map((file) => parse(file))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return MACHINES.flatMap(({ name: machine }) =>
    files
      .filter(({ name }) => name.split('-')[0] === machine)
      .map(({ name: id, base, ext: extension }) => {
        const text = readFileSync(join(root, 'templates', base), 'utf8');
        const [dialect] = id === machine ? [] : openingComment(text).prose.split('.');
        return { id, machine, dialect, extension, text };
      }),
  );
}
