import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sourceFile } from '../../src/core/source.ts';
import { rewritten } from '../../src/project/rewrite.ts';

const latin = (text: string) => Buffer.from(text, 'latin1');
const little = (text: string) => Buffer.from(text, 'utf16le');

const FORMS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark and CR LF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'CR alone': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'Windows-1252 with Ctrl-Z': (text) => latin(`${text.replaceAll('\n', '\r\n').replaceAll('€', '\x80')}\x1a`),
  'UTF-16 with a mark': (text) => little(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 without a mark': little,
  'big-endian UTF-16': (text) => little(`\ufeff${text}`).swap16(),
};

test.each(Object.keys(FORMS))('a file in %s stays so', (name) => {
  const text = '* 5 €, café\n\nS ENTA 5\n END S';
  expect(Buffer.from(rewritten('a', FORMS[name]('* é\nS HLT\n'), text))).toEqual(FORMS[name](text));
});

test('where line ends are mixed, old lines keep theirs and new ones get the commonest', () => {
  const bytes = rewritten('a', latin('A\r\nB\nC\r\nB\r\n'), 'N\nB\nA\nB\nB\n');
  expect(Buffer.from(bytes).toString()).toBe('N\r\nB\nA\r\nB\r\nB\r\n');
});

test('a text that its encoding would turn into another is refused', () => {
  expect(() => rewritten('a', latin('\xe9'), 'Ã©')).toThrow('would be read back as another');
  expect(() => rewritten('a', latin('\xe9'), 'a\n😀')).toThrow('line 2 has "😀"');
});

test('whatever the line ends, the new text is read back as it was given', () => {
  const textOf = (...parts: string[]) => fc.array(fc.constantFrom(...parts)).map((list) => list.join(''));
  fc.assert(
    fc.property(textOf('A', 'B', '\n', '\r', '\r\n'), textOf('A', 'B', 'é', '\n'), (old, text) => {
      expect(sourceFile('a', rewritten('a', Buffer.from(old), text)).text).toBe(text);
    }),
  );
});
