// The manual that the IDE's build makes of docs/, and its search.
import { describe, expect, test } from 'vitest';
import { manualPage, manualPages } from '../../scripts/web-manual.js';
import { ManualSearch } from '../../web/manual/search.ts';

describe('a page of docs/ in the IDE', () => {
  const examples = new Set(['mix/primes.mixal', 'mix/hello.mixal']);
  const shown = (text: string) => manualPage('learning/ide', text, examples);

  test.each([
    ['[MIX](../machines/mix.md#faults)', '[MIX](#manual=machines/mix:faults)'],
    ['[`run`](../cli.md)', '[`run`](#manual=cli)'],
    ['[below](#limits)', '[below](#manual=learning/ide:limits)'],
    ['[primes](../../examples/mix/primes.mixal)', '[primes](#example=mix/primes.mixal)'],
    ['`examples/mix/primes.mixal`', '[`examples/mix/primes.mixal`](#example=mix/primes.mixal)'],
    ['[the licence](../../LICENSE)', 'the licence'],
    ['![A picture](../ide.png)\n<!-- A comment -->\n', ''],
  ])('%j becomes %j', (text, wanted) => expect(shown(text)).toBe(wanted));

  test.each([
    '[a site](https://example.org/page.md)',
    '`T[i](1:3)` and `examples/mix/absent.mixal`',
    '```\n[not a link](cli.md)\n```',
  ])('%j stays as it is', (text) => expect(shown(text)).toBe(text));

  test('a command offers the examples that it names, from the folder of an earlier cd', () => {
    const blocks = ['```console\n$ cd examples/mix\n```', '```console\n$ mixlab run hello.mixal absent.mixal\n```'];
    expect(shown(blocks.join('\n'))).toBe(`${blocks.join('\n')}\n\nOpen [hello.mixal](#example=mix/hello.mixal) here.`);
  });
});

describe('the search', () => {
  const search = new ManualSearch(manualPages(new Set()));
  const instructions = (query: string, machine: string) =>
    search.find(query, machine).instructions.map((row) => `${row.machine} ${row.name}`);

  test("a name finds the instruction of the reader's machine first, with its cost", () => {
    expect(search.find('div', 'mix').instructions[0]).toMatchObject({ machine: 'mix', name: 'DIV', cost: '12u' });
    expect(instructions('div', 'mmix')[0]).toBe('mmix DIV');
  });

  test("a name that the machine lacks finds another machine's instruction", () => {
    expect(instructions('pushj', 'mix')).toEqual(['mmix PUSHJ']);
  });

  test('a verb finds an instruction', () => {
    expect(instructions('multiply', 'mix')).toContain('mix MUL');
    expect(instructions('jump overflow', 'mix').sort()).toEqual(['mix JNOV', 'mix JOV']);
  });

  test.each(['watchpoints', 'what is a watchpoint', 'watchp', 'wachpoint'])('%j finds the section on them', (query) => {
    expect(search.find(query, 'mix').sections[0]).toMatchObject({ page: 'learning/debugger', anchor: 'watchpoints' });
  });

  test("the pages of the reader's machine come first", () => {
    expect(search.find('floating point', 'mix').sections[0].page).toBe('machines/mix');
    expect(search.find('floating point', 'ia32').sections[0].page).toBe('machines/ia32-floating-point');
  });

  test.each(['zzzzqq', '((', '__proto__ zzzzqq'])('%j finds nothing', (query) => {
    expect(search.find(query, 'mix')).toEqual({ instructions: [], sections: [] });
  });
});
