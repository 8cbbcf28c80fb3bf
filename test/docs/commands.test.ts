// Plays the `console` blocks of each page in order, in a folder with a copy of the examples, and compares what the
// commands print. A line of `...` stands for any lines, and what follows the debugger's prompt is typed.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { binary, folder, root } from '../support/command.ts';
import { blocks, pages } from './pages.ts';

const PROMPT = /^\(mixlab\) ?/;
const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const functions = Object.keys(bin).map((name) => `${name}() { '${process.execPath}' '${binary(name)}' "$@"; }\n`);

const linesOf = (text: string) => (text.trim() === '' ? [] : text.trimEnd().split('\n')).map((line) => line.trimEnd());

function exchanges(text: string) {
  return blocks(text, 'console').flatMap((block) => {
    const [before, ...parts] = block.split(/^\$ /m);
    expect(before, 'a console block starts with a command').toBe('');
    return parts.map((part) => {
      const [command, ...shown] = linesOf(part.replaceAll('\\\n', ''));
      const typed = shown.filter((line) => PROMPT.test(line)).map((line) => `${line.replace(PROMPT, '')}\n`);
      return { command, input: typed.join(''), shown: shown.filter((line) => !PROMPT.test(line)) };
    });
  });
}

/** Whether the printed lines are those shown, with any lines in place of each `...`. */
function fits(shown: string[], printed: string[]): boolean {
  const gap = shown.findIndex((line) => line.trim() === '...');
  if (gap < 0) return shown.join('\n') === printed.join('\n');
  if (!fits(shown.slice(0, gap), printed.slice(0, gap))) return false;
  for (let next = gap; next <= printed.length; next++) if (fits(shown.slice(gap + 1), printed.slice(next))) return true;
  return false;
}

test('a gap stands for any lines, and all else must match', () => {
  expect(fits(['a', '...', 'd'], ['a', 'b', 'c', 'd'])).toBe(true);
  expect(fits(['a', '...', 'c'], ['a', 'b', 'c', 'd'])).toBe(false);
  expect(fits(['a'], ['a', 'b'])).toBe(false);
});

// The pages are written for a POSIX shell.
describe.skipIf(process.platform === 'win32')('commands print what the page shows', () => {
  test.each(pages.filter(({ text }) => text.includes('```console')))('$name', ({ text }) => {
    const home = folder();
    let cwd = home;
    cpSync(join(root, 'examples'), join(home, 'examples'), { recursive: true });
    for (const { command, input, shown } of exchanges(text)) {
      if (/^cd \S+$/.test(command)) {
        cwd = join(cwd, command.slice(3));
        continue;
      }
      const { stdout } = spawnSync('sh', ['-c', `${functions.join('')}exec 2>&1\n${command}`], {
        cwd,
        input,
        env: { ...process.env, HOME: home, NO_COLOR: '1', COLUMNS: undefined },
        encoding: 'utf8',
        timeout: 120_000,
      });
      const printed = linesOf(stdout).filter((line) => !PROMPT.test(line));
      if (!fits(shown, printed)) expect.soft(printed.join('\n'), command).toBe(shown.join('\n'));
    }
  });
});
