import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { INDEX_PAGE, indexPage, pageOf, referencePage } from '../../scripts/references.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { root } from '../support/command.ts';
import { pages } from './pages.ts';

test.each(MACHINES)('the instruction reference of $title is what npm run references writes', async (entry) => {
  expect(readFileSync(pageOf(entry), 'utf8')).toBe(await referencePage(entry));
});

test('the list of machines is what npm run references writes', () => {
  expect(readFileSync(INDEX_PAGE, 'utf8')).toBe(indexPage());
});

const links = pages.flatMap(({ name, text }) =>
  [...text.replace(/```.*?```|`[^`\n]*`/gs, '').matchAll(/(?<!\\)\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].map(
    ([, path, anchor]) => ({ from: name, to: path ? posix.join(posix.dirname(name), path) : name, anchor }),
  ),
);

const anchorsOf = (path: string) =>
  [...readFileSync(join(root, path), 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file, and to a heading if it names one', () => {
  expect(links.length).toBeGreaterThan(20);
  const broken = links.filter(
    ({ to, anchor }) => !existsSync(join(root, to)) || (anchor && !anchorsOf(to).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the contents list every page of docs/, themselves or through the list of machines', () => {
  const lists = ['README.md', 'docs/README.md', 'docs/machines/README.md'];
  const listed = links.filter(({ from }) => lists.includes(from)).map(({ to }) => to);
  expect(pages.map(({ name }) => name).filter((name) => name.startsWith('docs/') && !listed.includes(name))).toEqual(
    [],
  );
});

test.each(MACHINES)('the README has a row for $title', (entry) => {
  expect(pages[0].text).toMatch(new RegExp(`^[|].*\\[${entry.title}\\].*${entry.extensions[0]}\\b`, 'm'));
});
