import { readFileSync } from 'node:fs';
import { crc32 as referenceCrc } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { mix } from '../../src/machines/mix/definition.ts';
import { instructionText } from '../../src/machines/mix/disassemble.ts';
import { modelFor } from '../../src/machines/mix/model.ts';
import { wordOf } from '../../src/machines/mix/word.ts';
import { accepted, build, example, octal, run, text } from './support.ts';

const fixture = (name) => ({ name, bytes: readFileSync(new URL(`fixtures/${name}`, import.meta.url)) });
const read = (content, settings = {}) => mix.readObject({ name: 'p.mix', bytes: Buffer.from(content) }, settings);

describe('the object file', () => {
  const program = build('* é|M MACR| CON -0| ENDM|Z EQU -0|S LDA =Z=| M|B ORIG *+3| END S', {
    model: 'peterson',
    byteSize: 100,
  });
  const written = text(mix.writeObject(program));

  test('keeps the whole program, minus zero included', () => {
    expect(read(written)).toEqual({ ...program, sources: [{ name: 'program.mixal', text: program.sources[0].text }] });
  });

  test('survives other line ends and encodings', () => {
    expect(read(Buffer.from(`\ufeff${written.replaceAll('\n', '\r\n')}`, 'utf16le')).cells).toEqual(program.cells);
  });

  test('is told from source by its content', () => {
    expect(mix.isObject({ name: 'p.mixal', bytes: Buffer.from(written) })).toBe(true);
    expect(mix.isObject({ name: 'p.mix', bytes: Buffer.from(example('primes.mixal')) })).toBe(false);
  });

  test('with any character changed or cut off is refused', () => {
    fc.assert(
      fc.property(fc.integer({ min: 19, max: written.length - 2 }), fc.boolean(), (at, cut) => {
        const damaged = written.slice(0, at) + (cut ? '' : `~${written.slice(at + 1)}`);
        expect(() => read(damaged)).toThrow(/p\.mix is a damaged object file/);
      }),
    );
  });

  test('with a right checksum but a wrong value is refused', () => {
    const json = written.split('\n')[1].slice(9).replace('"entry":0', '"entry":4000');
    const forged = `MIXLAB-MIX-PROGRAM 1\n${referenceCrc(json).toString(16).padStart(8, '0')} ${json}\n`;
    expect(() => read(forged)).toThrow('an address is missing or invalid');
  });

  test('of a later version, or for another MIX, is refused', () => {
    expect(() => read(written.replace('PROGRAM 1', 'PROGRAM 2'))).toThrow(/version 2 .* update mixlab/);
    expect(() => read(written, { byteSize: 64 })).toThrow(
      new InputError('p.mix was assembled for byte size 100, not 64; assemble its source again'),
    );
  });
});

// The fixtures are examples/mix/systems as version 1 wrote them. They must never be made again.
describe('files of version 1', () => {
  const SUM_OF_SQUARES = '0000000385\n';

  test.each(['v1.mix', 'v1.deck', 'v1.tape'])('%s still runs', (name) => {
    expect(run(mix.readObject(fixture(name))).output).toBe(SUM_OF_SQUARES);
  });

  test('the program still has its symbols and lines', () => {
    const { symbols, placements } = mix.readObject(fixture('v1.mix'));
    expect(symbols.find(({ name }) => name === 'START')).toMatchObject({
      value: 10,
      definition: { file: 'main.mixal', line: 7 },
    });
    expect(placements.find(({ address }) => address === 22n)).toMatchObject({ file: 'sum.mixal', line: 4 });
  });

  test('a module and a library still link', () => {
    expect(run(accepted(mix.link([fixture('v1.mixo'), fixture('v1.mixlib')]))).output).toBe(SUM_OF_SQUARES);
  });
});

describe('disassembly', () => {
  test.each([
    ['+0004002044', 'IN 4(16)'],
    ['+0001002042', 'JBUS 1(16)'],
    ['+0017040262', 'ENT2 15,4'],
    ['+0000020406', 'SLC 0,2'],
    ['+3736000267', 'ENTX 2014'],
    ['+0000000205', 'HLT'],
    ['-0000721310', 'LDA -0,7:2(1:3)'],
    ['+0000007710', undefined],
  ])('%s is %s', (word, expected) => expect(instructionText(wordOf(octal(word)), modelFor())).toBe(expected));

  test('uses the labels, and shows data as data', () => {
    const source = mix.disassemble(build('B ORIG *+2|S LDA X| ENTA 5| JMP S|X CON 8| ALF HELLO| END S'));
    expect(source.replace(/ +/g, ' ').split('\n').slice(1, -1)).toEqual([
      'B EQU 0',
      ' ORIG 2',
      'S LDA X',
      ' ENTA 5',
      ' JMP S',
      'X CON 8',
      ' ALF "HELLO"',
      ' END S',
    ]);
  });

  test.each([{}, { byteSize: 100 }, { byteSize: 77 }, { model: 'peterson' }, { model: 'mixture' }])(
    'of any image assembles to that image, for %j',
    (settings) => {
      const { name, words, hasInterrupts } = modelFor(settings);
      const address = fc.oneof(fc.nat(20), fc.integer({ min: hasInterrupts ? -3999 : 0, max: 3999 }));
      const byte = fc.oneof(fc.nat(9), fc.nat(words.byteSize - 1));
      const value = fc
        .tuple(fc.constantFrom(1, -1), fc.constantFrom(0, 0, 40), byte, byte, byte, byte)
        .map(([sign, ...bytes]) => sign * words.fromBytes(bytes));
      const label = fc.record({
        name: fc.constantFrom('A', 'a', 'ADD', 'END', 'HLT', 'IF', 'L@1', '2H'),
        value: address,
      });
      const cell = fc.tuple(address, value, fc.constantFrom('code', 'data'));
      fc.assert(
        fc.property(fc.array(cell, { maxLength: 30 }), fc.array(label), address, (image, labels, entry) => {
          const program = {
            machine: 'mix',
            model: name,
            byteSize: words.byteSize,
            entry: BigInt(entry),
            cells: new Map(image.map(([at, word]) => [at, word])),
            symbols: labels.map((symbol) => ({ ...symbol, kind: 'label' })),
            placements: image.map(([at, , kind]) => ({ address: BigInt(at), kind })),
          };
          const again = accepted(mix.assemble(mix.disassemble(program), settings));
          expect([again.cells, again.entry]).toEqual([program.cells, program.entry]);
        }),
      );
    },
  );
});

describe('the listing', () => {
  const source = 'N EQU 9| ORIG 100|S LDA =N=,1| END S';
  const rows = (settings) => mix.listing(build(source, settings)).replace(/ +/g, ' ').trimEnd().split('\n');

  test('shows addresses, words, constants and literals', () => {
    expect(rows({})).toEqual([
      ' = 9 1 N EQU 9',
      ' 2 ORIG 100',
      ' 0100 + 0101 01 05 08 3 S LDA =N=,1',
      ' 4 END S',
      ' 0101 + 00 00 00 00 09 =N=',
    ]);
  });

  test("is in octal for Peterson's model", () => {
    expect(rows({ model: 'peterson' })).toEqual([
      ' = 11 1 N EQU 9',
      ' 2 ORIG 100',
      ' 0144 + 0145 01 05 10 3 S LDA =N=,1',
      ' 4 END S',
      ' 0145 + 00 00 00 00 11 =N=',
    ]);
  });
});
