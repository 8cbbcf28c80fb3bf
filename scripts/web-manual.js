// Makes the IDE's manual of docs/. The links between pages become addresses in the IDE, and an example that a page
// names or runs becomes a link that opens it.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { root } from './fingerprint.js';

const FENCED = /(^ *```.*?^ *```$)/ms;
/** Pictures, which are all of the IDE itself, and comments. */
const LEFT_OUT = /^(!\[.*\)|<!--.*-->)\n/gm;
/** Code is matched as well, because what looks like a link inside it is none. */
const CODE_OR_LINK = /``.+?``|`([^`\n]+)`|(?<!\\)\[((?:`[^`\n]*`|[^\]`])+)\]\(([^)#\s]*)(?:#([^)]+))?\)/g;

/**
 * @param {string} name The page's path below docs/, without `.md`.
 * @param {string} text
 * @param {ReadonlySet<string>} examples The paths below examples/ that the gallery has.
 * @returns {string}
 */
export function manualPage(name, text, examples) {
  /** @type {(path: string) => string | undefined} */
  const exampleAt = (path) => {
    const id = path.replace(/^examples\//, '');
    return id !== path && examples.has(id) ? `#example=${id}` : undefined;
  };

  /** @type {(whole: string, code?: string, words?: string, path?: string, anchor?: string) => string} */
  function relinked(whole, code, words, path = '', anchor) {
    if (words === undefined) return code && exampleAt(code) ? `[${whole}](${exampleAt(code)})` : whole;
    if (/^[a-z]+:/.test(path)) return whole;
    const target = path ? posix.join('docs', posix.dirname(name), path) : `docs/${name}.md`;
    const page = /^docs\/(.*)\.md$/.exec(target)?.[1];
    const address = page ? `#manual=${page}${anchor ? `:${anchor}` : ''}` : exampleAt(target);
    return address ? `[${words}](${address})` : words;
  }

  // The commands of a page follow one another, so a `cd` holds for the blocks below it.
  let folder = '.';
  /** @type {(block: string) => string} */
  function withExamples(block) {
    /** @type {Set<string>} */
    const links = new Set();
    for (const [, line] of block.matchAll(/^\$ (.*)/gm)) {
      const [command, ...words] = line.split(' ');
      if (command === 'cd') folder = posix.join(folder, words[0]);
      for (const word of words) {
        const address = exampleAt(posix.join(folder, word));
        if (address) links.add(`[${posix.basename(word)}](${address})`);
      }
    }
    return links.size > 0 ? `${block}\n\nOpen ${[...links].join(' or ')} here.` : block;
  }

  return text
    .replaceAll('\r\n', '\n')
    .split(FENCED)
    .map((part, i) => (i % 2 ? withExamples(part) : part.replace(LEFT_OUT, '').replace(CODE_OR_LINK, relinked)))
    .join('');
}

/**
 * @param {ReadonlySet<string>} examples
 * @returns {import('../web/manual/pages.ts').Pages}
 */
export function manualPages(examples) {
  const paths = readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    paths
      .filter((path) => path.endsWith('.md'))
      .sort()
      .map((path) => {
        const name = path.replaceAll('\\', '/').slice(0, -'.md'.length);
        return [name, manualPage(name, readFileSync(join(root, 'docs', path), 'utf8'), examples)];
      }),
  );
}
