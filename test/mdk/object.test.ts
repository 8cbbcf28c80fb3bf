import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readMdkObject, writeMdkObject } from '../../src/machines/mix/formats/mdk-object.ts';
import { mixal, programOf } from './support.ts';

const SOURCE = mixal('N EQU -5; ORIG 100;S LDA =7=; CON -65; END S');
const hex = (text: string) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
const ascii = (text: string) => Buffer.from(text).toString('hex');
const TEXT = ascii('/p,N =-5,S =100;');
/** Laid out by the description of the format in docs/machines/mdk.md. */
const OBJECT = hex(
  `addeefbe 01000000 03000000 64000000 0200000000000000 ${TEXT} 64000080 48019801 0300 41000040 0400 07000000 0000`,
);
const read = (bytes: Uint8Array) => readMdkObject({ name: 'p.mix', bytes });
const patched = (at: number, bytes: string) => {
  const copy = OBJECT.slice();
  copy.set(hex(bytes), at);
  return copy;
};

test('writes the header, symbols, words and lines', () => {
  expect(writeMdkObject({ program: programOf(SOURCE), sourcePath: '/p.mixal', debug: true })).toEqual(OBJECT);
});

test.each([
  ['a 64-bit host', OBJECT],
  [
    'a 32-bit host',
    hex(`addeefbe 01000000 02000000 6400ffff 02000000 ${TEXT} 64000080 48019801 0300 41000040 0400 07000000 0000`),
  ],
  [
    'a big-endian host',
    hex(
      `beefdead 00000001 00000003 00640000 0000000000000002 ${TEXT} 80000064 01980148 0003 40000041 0004 00000007 0000`,
    ),
  ],
])('reads the file of %s', (_, bytes) => {
  const { program, sourcePath } = read(bytes);
  expect([sourcePath, program.entry]).toEqual(['/p.mixal', 100n]);
  expect(Object.fromEntries(program.cells)).toEqual({ 100: 102 * 2 ** 18 + 5 * 64 + 8, 101: -65, 102: 7 });
  expect(program.symbols.map(({ name, value }) => `${name} ${value}`)).toEqual(['N -5', 'S 100']);
  expect(program.placements.map(({ address, line }) => `${address} ${line}`)).toEqual(['100 3', '101 4']);
});

test('any image comes back as it was, minus zero included', () => {
  const word = fc.oneof(fc.constant(-0), fc.integer({ min: 1 - 2 ** 30, max: 2 ** 30 - 1 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3999), word)), fc.boolean(), (entries, debug) => {
      const program = { ...programOf(SOURCE), cells: new Map(entries) };
      expect(read(writeMdkObject({ program, sourcePath: '/ü;,.mixal', debug })).program.cells).toEqual(program.cells);
    }),
  );
});

test('names that would overflow the reader of MDK are left out', () => {
  const program = programOf(mixal('TENLETTERS HLT;ELEVENCHARS NOP; END 0'));
  const { symbols } = read(writeMdkObject({ program, sourcePath: 'p', debug: true })).program;
  expect(symbols.map(({ name }) => name)).toEqual(['TENLETTERS']);
});

describe('damage', () => {
  test.each([
    [OBJECT.slice(0, 10), 'at byte 8: it ends within the header'],
    [OBJECT.slice(0, 30), 'at byte 26: it ends within the symbol table'],
    [OBJECT.slice(0, -1), 'it ends within a line number'],
    [OBJECT.slice(0, -3), 'it ends within a word'],
    [patched(8, '04'), 'is of MDK 1.4'],
    [patched(12, 'a00f'), 'the start address 4000 is not in memory'],
    [patched(16, 'ffffff7f'), 'it ends within the path of the source'],
    [patched(30, '78'), 'symbol 1 is not NAME =VALUE'],
    [patched(40, '9f0f'), 'a word for cell 4000'],
    [patched(40, '0000ff'), 'it sets the load address'],
  ])('%#: is named with its place', (bytes, message) => {
    expect(() => read(bytes)).toThrow(message);
  });
});
