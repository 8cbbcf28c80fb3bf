import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../src/core/diagnostic.ts';
import { PageCopier, releasePages } from '../src/core/page-copies.ts';
import { placementAt } from '../src/core/program.ts';
import { formatCost } from '../src/core/report.ts';
import { encodeText, sourceFile } from '../src/core/source.ts';
import { suggest } from '../src/core/suggest.ts';

describe('source text', () => {
  const text = '* café – naïve\n\tHLT\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16 with a mark', utf16(`\ufeff${text}`)],
    ['UTF-16 without one', utf16(text)],
    ['big-endian UTF-16', utf16(text).swap16()],
    ['Windows-1252', Buffer.from(text.replace('–', '\x96'), 'latin1')],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['a closing Ctrl-Z', Buffer.from(`${text}\x1a`)],
  ])('reads the same as %s', (_, bytes) => {
    expect(sourceFile('p', bytes).text).toBe(text);
  });

  test('gives back the bytes of a single-byte file', () => {
    const bytes = Uint8Array.from({ length: 224 }, (_, i) => 32 + i);
    const { text, encoding } = sourceFile('p', bytes);
    expect(encodeText(text, encoding)).toEqual(bytes);
  });

  test('refuses what is binary or huge', () => {
    expect(() => sourceFile('p', Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, 1, 1, 0, 0, 0, 0))).toThrow(
      'p is a binary file',
    );
    expect(() => sourceFile('p', new Uint8Array(2 ** 24 + 1))).toThrow('over 16 MiB');
  });
});

test('a caret stands under its span, past tabs, and the line cannot steer the terminal', () => {
  const diagnostic = {
    severity: 'error',
    code: 'x',
    file: 'p',
    line: 1,
    column: 4,
    length: 3,
    message: 'wrong',
    hint: 'mend it',
  };
  expect(formatDiagnostic(diagnostic, [sourceFile('p', '4H\tLDQ \x1b[2J')])).toBe(
    'p:1:4 error: wrong\n    1 | 4H      LDQ \ufffd[2J\n      |         ^^^ mend it\n',
  );
});

test('a suggestion is near, or there is none', () => {
  expect(['ENTl', 'lda', 'SAT', 'QWERTY'].map((word) => suggest(word, ['LDA', 'ENTA', 'ENT1', 'STA']))).toEqual([
    'ENT1',
    'LDA',
    'STA',
    undefined,
  ]);
});

test('of two lines that fill one address, the later is in memory', () => {
  const placements = [
    [0, 100],
    [10, 1],
    [5, 10],
    [7, 1],
  ].map(([address, size], i) => ({ address: BigInt(address), size, line: i + 1 }));
  expect([0, 7, 10, 15, 100].map((address) => placementAt({ placements }, address)?.line)).toEqual([
    1,
    4,
    3,
    1,
    undefined,
  ]);
});

test('copies of memory share the pages that did not change', () => {
  const memory = new Uint8Array(3 * 4096).fill(1);
  const copier = new PageCopier();
  const first = copier.capture(memory.buffer, 0, memory.length);
  memory[8191] = 2;
  expect(copier.capture(memory.buffer, 0, memory.length).map((page, i) => page === first[i])).toEqual([
    true,
    false,
    true,
  ]);
  copier.restore(first, memory.buffer, 0);
  expect(memory[8191]).toBe(1);
});

test('the pages of a released copy are used again, but never while another copy has them', () => {
  let reused = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3), fc.nat()), { minLength: 40, maxLength: 80 }), (actions) => {
      const words = new Int32Array(3 * 1024);
      const copier = new PageCopier();
      const [kept, released] = [[], new Map()];
      const firsts = (pages) => pages.map((page) => page[0]);
      for (const [action, n] of actions) {
        if (action === 0) words[1024 * (n % 3)] = n;
        else if (action === 1 || kept.length === 0) {
          const pages = copier.capture(words.buffer, 0, words.byteLength);
          kept.push({ pages, values: [words[0], words[1024], words[2048]] });
          reused += pages.filter((page) => (released.get(page) ?? page[0]) !== page[0]).length;
        } else if (action === 2) copier.restore(kept[n % kept.length].pages, words.buffer, 0);
        else {
          const [{ pages }] = kept.splice(n % kept.length, 1);
          releasePages(pages);
          for (const page of pages) released.set(page, page[0]);
        }
        expect(kept.map(({ pages }) => firsts(pages))).toEqual(kept.map(({ values }) => values));
      }
    }),
    { numRuns: 30 },
  );
  expect(reused).toBeGreaterThan(0);
});

test('a cost of one has its unit in the singular', () => {
  expect(formatCost({ mems: 1, oops: 1, cycles: 1, u: 1 })).toBe('1 mem, 1 oop, 1 cycle, 1 u');
  expect(formatCost({ mems: 0, oops: 2 })).toBe('0 mems, 2 oops');
});
