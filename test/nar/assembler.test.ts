import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { sourceFile } from '../../src/core/source.ts';
import { nar1, nar2 } from '../../src/machines/nar2/index.ts';
import { build, examples, lines } from './support.ts';

const words = (source, options?) => [...build(source, options).cells.values()].map((word) => word >>> 0);

test('the fields of an instruction lie where the article puts them', () => {
  expect(words('mua X15, p, 1 / mua r, -1 / mua i, 0 / mua n, 32767 / mua 65535')).toEqual([
    0x04f80001, 0x0404ffff, 0x04020000, 0x04017fff, 0x0400ffff,
  ]);
});

test('the codes of the 22 operations are frozen', () => {
  const order = 'sabf pzaf aum mua nes zar nus bes pir oduf mnof delf sab odu mno del pza kon dis neg pol pod'.split(
    ' ',
  );
  expect(words(order.map((name) => `${name} X1, p, 0`).join(' / ')).map((word) => word >> 24)).toEqual(
    order.map((_, i) => i + 1),
  );
});

test('Cyrillic and either case mean the same', () => {
  const cyrillic = 'сабф пзаф аум муа нес зар нус бес пир одуф мноф делф саб оду мно дел пза кон дис нег пол под'.split(
    ' ',
  );
  expect(
    words(cyrillic.map((name) => `${name} 0`.replace('пир', 'ПИР Х1,')).join(' / ')).map((word) => word >> 24),
  ).toEqual(cyrillic.map((_, i) => i + 1));
  expect(words('МУА Х2, П, 1 / муа р, 1 / Муа И, 1 / MuA н, 1')).toEqual([
    0x04280001, 0x04040001, 0x04020001, 0x04010001,
  ]);
});

test('Cyrillic may be saved in Windows-1251', () => {
  expect(words(sourceFile('p.nar2', Uint8Array.of(0xcc, 0xd3, 0xc0, 0x20, 0xcd, 0x2c, 0x35)))).toEqual([0x04010005]);
});

test('the last operand is the parameter, so a label may have the name of a flag', () => {
  expect(words('mua n / mua n, n / mua i, N / n: word 0')).toEqual([0x04000003, 0x04010003, 0x04020003, 0]);
});

test('constants may come later, and can be defined from outside', () => {
  const source = 'word size, -(2 + 3) * 4 + 0x10, 7/2, 0b11 / size equ end - 1 / end:';
  expect(words(source)).toEqual([3, 2 ** 32 - 4, 3, 3]);
  expect(words(source, { defines: { SIZE: '2*end' } })[0]).toBe(8);
  expect(() => build(source, { defines: { sise: '1' } })).toThrow(/did you mean size/);
});

test('symbols, placements and tokens have their places', () => {
  const { symbols, placements, tokens } = nar2.assemble('go: mua X1, p, v ; load\nv: space 2', { tokens: true });
  expect(symbols[1]).toMatchObject({
    name: 'v',
    value: 1,
    kind: 'label',
    definition: { line: 2 },
    references: [{ line: 1, column: 16 }],
  });
  expect(placements).toMatchObject([
    { line: 1, kind: 'code' },
    { line: 2, address: 1n, size: 2, kind: 'reserved' },
  ]);
  expect(tokens.map(({ kind }) => kind).join(' ')).toBe(
    'label operator operation register operator directive operator symbol comment label operator directive number',
  );
});

describe('diagnostics', () => {
  const only = (definition, source, options?) => {
    const found = definition.assemble(lines(source), options).diagnostics;
    expect(found).toHaveLength(1);
    const [{ severity, code, line, column, length, message, hint }] = found;
    return [severity, code, source.split(' / ')[line - 1].substr(column - 1, length), `${message} ${hint}`];
  };

  test.each([
    ['mau 5', 'unknown-operation', 'mau', 'did you mean MUA?'],
    ['again mua 5', 'unknown-operation', 'again', 'colon'],
    ['mua', 'missing-parameter', 'mua', 'needs a parameter'],
    ['mua X1, p', 'missing-parameter', 'p', 'a comma and the parameter'],
    ['mua 5, n', 'bad-operand', '5', 'comes last'],
    ['mua X1 p, 5', 'bad-operand', 'X1 p', 'comma'],
    ['mua X16, p, 5', 'bad-operand', 'X16', 'X0 to X15'],
    ['mua n, n, 5', 'bad-operand', 'n', 'twice'],
    ['mua X1, X2, 5', 'bad-operand', 'X2', 'one index register'],
    ['aum n, 5', 'bad-operand', 'n', 'immediate'],
    ['pir n, 5', 'bad-operand', 'pir', 'index register'],
    ['mua n,, 5', 'syntax', ',', 'missing'],
    ['mua 5 6', 'syntax', '6', 'comma'],
    ['mua #5', 'syntax', '#', 'MUA N, 5'],
    ['mua 5 # five', 'syntax', '#', 'starts with ;'],
    ['mua n, 32768', 'out-of-range', '32768', 'WORD'],
    ['mua 65536', 'out-of-range', '65536', '65535'],
    ['sab n, 1.5', 'bad-number', '1.5', 'FLOAT'],
    ['word 4294967296', 'out-of-range', '4294967296', '32 bits'],
    ['float 1e39', 'out-of-range', '1e39', 'too large'],
    ['word 1/0', 'division-by-zero', '/', 'zero'],
    ['bes agian / again: zar', 'undefined-symbol', 'agian', 'did you mean again?'],
    ['a: zar / A: zar', 'duplicate-symbol', 'A', 'already'],
    ['x1: zar', 'reserved-word', 'x1', 'index register'],
    ['a equ a + 1', 'circular-symbol', 'a', 'itself'],
    ['space b / b: zar', 'forward-reference', 'b', 'before it is known'],
    ['zar / 0: zar', 'overlap', 'zar', 'cell 0'],
    ['65535: word 1, 2 / zar', 'out-of-memory', 'word', 'ends at 65535'],
    ['; nothing', 'no-code', ';', 'empty'],
    [`word ${'('.repeat(500)}`, 'too-deep', '(', '200'],
  ])('%s is the error %s', (source, code, pointed, text) => {
    expect(only(nar2, source)).toEqual(['error', code, pointed, expect.stringContaining(text)]);
  });

  test.each([
    ['mua X1, 5 / zar', 'unused-index'],
    ['mua p, 5 / zar', 'index-zero'],
    ['pir X0, n, 5 / zar', 'index-zero'],
    ['mua 5', 'runs-on'],
    ['word 5 / zar', 'no-code'],
  ])('%s is the warning %s', (source, code) => {
    expect(only(nar2, source).slice(0, 2)).toEqual(['warning', code]);
  });

  test.each([
    ['oduf 5', 'NAR 2'],
    ['mua n, 5', 'only an address'],
    ['mua 32', 'from 0 to 31'],
    ['256', '8 bits'],
  ])('NAR 1 refuses %s', (source, text) => {
    expect(only(nar1, source)).toMatchObject({ 0: 'error', 3: expect.stringContaining(text) });
  });

  test.each(['x: zar', '0: zar', 'word 5', '5'])('the standard syntax of NAR 2 refuses %s', (source) => {
    expect(only(nar2, source, { strict: true })[1]).toBe('extension');
  });

  test('all errors come in one run', () => {
    expect(nar2.assemble(lines('a: mau 1 / bes a / word x, y')).diagnostics.map(({ line }) => line)).toEqual([1, 3, 3]);
  });
});

test('the listing shows each word, and the fields of an instruction', () => {
  expect(nar2.listing(build('mua X1, p, n, -2 / word 1, 2')).replace(/ +/g, ' ').split('\n')).toEqual([
    '1 00000 0419FFFE 04 01 1001 -2 mua X1, p, n, -2',
    '2 00001 00000001 word 1, 2',
    ' 00002 00000002',
    '',
  ]);
});

test.each([nar2, nar1])('any words of $name disassemble to source that gives them again', (definition) => {
  const word = definition === nar1 ? fc.integer({ min: -128, max: 127 }) : fc.integer({ min: -1, max: 24 << 24 });
  fc.assert(
    fc.property(fc.dictionary(fc.nat(31).map(String), word, { minKeys: 1 }), fc.nat(31), (contents, entry) => {
      const cells = new Map(Object.entries(contents).map(([address, value]) => [Number(address), value]));
      const program = { ...build('x: zar', {}, definition), placements: [], cells, entry: BigInt(entry) };
      expect(build(definition.disassemble(program), {}, definition)).toMatchObject({ cells, entry: BigInt(entry) });
    }),
  );
});

describe('object files', () => {
  const bytes = nar2.writeObject(build('mua r, x / zar / x: word -7', { relative: 'next' }));
  const text = new TextDecoder().decode(bytes);
  const read = (content, definition = nar2) =>
    definition.readObject({ name: 'p.nar2o', bytes: new TextEncoder().encode(content) });

  test.each(examples())('$name comes back whole', ({ text, definition }) => {
    const program = build(text, {}, definition);
    const file = { name: 'p', bytes: definition.writeObject(program) };
    expect(definition.isObject(file)).toBe(true);
    expect(definition.readObject(file)).toEqual({ ...program, sources: [{ name: program.sources[0].name, text }] });
  });

  test('keep the meaning of R, and survive other line ends', () => {
    expect(read(`\ufeff${text.replaceAll('\n', '\r\n')}`).relative).toBe('next');
  });

  test('of a later version or of the other machine are refused', () => {
    expect(() => read(text.replace(' 1\n', ' 2\n'))).toThrow('version 2');
    expect(() => read(text, nar1)).toThrow('not an object file of NAR 1');
  });

  test('show any damage', () => {
    for (let at = 0; at < text.length - 1; at++) {
      expect(() => read(text.slice(0, at))).toThrow(InputError);
      expect(() => read(`${text.slice(0, at)}~${text.slice(at + 1)}`)).toThrow(InputError);
    }
  });
});
