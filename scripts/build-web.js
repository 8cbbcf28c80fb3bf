// Builds the browser IDE into dist/web. The page and its worker are entries of one build, so they share their chunks;
// every path is relative, so the site works wherever it is put.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'rolldown';
import { root } from './fingerprint.js';
import { galleries, load } from './web-gallery.js';
import { courses, templates } from './web-lessons.js';
import { licences } from './web-licences.js';
import { manualPages } from './web-manual.js';

/** @type {(content: string | Buffer) => string} */
const hashOf = (content) => createHash('sha256').update(content).digest('hex').slice(0, 10);

/** @type {(path: string) => string} */
const read = (path) => readFileSync(join(root, 'web', path), 'utf8');

/**
 * Drops the comments and the indentation, which is most of what compression would leave of a style sheet's layout.
 * @type {(css: string) => string}
 */
const minified = (css) =>
  css
    .replace(/\/\*.*?\*\//gs, '')
    .replace(/\s*\n\s*/g, ' ')
    .replace(/ ?([{};]) /g, '$1');

/**
 * @param {import('rolldown').InputOptions['input']} input
 * @param {Record<string, unknown>} constants
 * @param {import('rolldown').OutputOptions} output
 * @returns {Promise<import('rolldown').OutputChunk[]>}
 */
async function bundle(input, constants, output) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const result = await build({
    cwd: root,
    input,
    platform: 'browser',
    tsconfig: 'web/tsconfig.json',
    transform: { target: 'es2023', define },
    write: false,
    output: { minify: true, comments: false, ...output },
  });
  return result.output.filter((item) => item.type === 'chunk');
}

/**
 * @param {string} [folder]
 * @returns {Promise<void>}
 */
export async function buildWeb(folder = join(root, 'dist/web')) {
  /** @type {Map<string, string | Buffer>} */
  const site = new Map([['icon.svg', read('icon.svg')]]);
  /** @type {(name: string, extension: string, content: string | Buffer) => string} */
  const addAsset = (name, extension, content) => {
    const path = `assets/${name}-${hashOf(content)}${extension}`;
    site.set(path, content);
    return path;
  };

  const gallery = galleries();
  const examples = Object.entries(gallery).map(([machine, list]) => [
    machine,
    {
      all: addAsset(`examples-${machine}`, '.json', JSON.stringify(list)),
      first: addAsset(`example-${machine}`, '.json', JSON.stringify(list.slice(0, 1))),
    },
  ]);
  const exampleIds = new Set(Object.values(gallery).flatMap((list) => list.map(({ id }) => id)));
  const manual = addAsset('manual', '.json', JSON.stringify(manualPages(exampleIds)));
  const lessons = {
    courses: addAsset('courses', '.json', JSON.stringify(await courses())),
    templates: addAsset('templates', '.json', JSON.stringify(await templates())),
  };
  const sheets = readdirSync(join(root, 'web/styles')).sort();
  /** @type {string[]} */
  const fonts = [];
  const css = sheets
    .map((name) => read(`styles/${name}`))
    .join('')
    .replace(/url\("(@fontsource\/.*\/(.*)\.woff2)"\)/g, (_, path, name) => {
      const file = createRequire(import.meta.url).resolve(path);
      fonts.push(file);
      return `url("../${addAsset(name, '.woff2', readFileSync(file))}")`;
    });
  const styles = addAsset('styles', '.css', minified(css));
  const chunks = await bundle(
    { main: 'web/main.tsx', worker: 'web/worker/main.ts' },
    { MIXLAB_GALLERIES: Object.fromEntries(examples), MIXLAB_MANUAL: manual, MIXLAB_LESSONS: lessons },
    { entryFileNames: 'assets/[name]-[hash].js', chunkFileNames: 'assets/[name]-[hash].js' },
  );
  for (const { fileName, code } of chunks) site.set(fileName, code);
  /** @type {(name: string) => string} */
  const entry = (name) => chunks.filter((chunk) => chunk.isEntry && chunk.name === name)[0].fileName;
  site.set(
    'index.html',
    read('index.html')
      .replace('%MAIN%', entry('main'))
      .replace('%WORKER%', entry('worker'))
      .replace('%STYLES%', styles),
  );
  /** @type {typeof import('../src/analysis/grade/schema.ts')} */
  const { SPEC_JSON_SCHEMA } = await load('src/analysis/grade/schema.ts');
  site.set('spec.schema.json', JSON.stringify(SPEC_JSON_SCHEMA));
  site.set('licences.txt', licences([...fonts, ...chunks.flatMap(({ moduleIds }) => moduleIds)]));

  const MIXLAB_SITE = { files: [...site.keys()], hash: hashOf([...site.values()].join()) };
  const [offline] = await bundle('web/offline.ts', { MIXLAB_SITE }, { format: 'iife' });
  site.set('offline.js', offline.code);

  rmSync(folder, { recursive: true, force: true });
  for (const [path, content] of site) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}
