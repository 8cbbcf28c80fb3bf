// examples/mix/systems/assembler.mixal, judged against mixlab's own assembler.
import { expect, test } from 'vitest';
import { mix } from '../../src/machines/mix/definition.ts';
import { build, example, lines, load, run } from './support.ts';

const SOURCE = example('systems/assembler.mixal');

function assembleOnMix(assembler, source) {
  const { host, output, rA, stop } = run(assembler, {
    input: `${source}\n`,
    files: {},
    unit: ['0=new.tape'],
    engine: 'auto',
  });
  expect(stop.reason).toBe('halt');
  const bytes = host.files.contents('new.tape');
  return {
    listing: output.split('\n'),
    faults: rA,
    bytes,
    tape: () => mix.readObject({ name: 'new.tape', bytes }, { unit: ['0=next.tape'] }),
  };
}

/** What the tape loader, running on the machine, puts in the cells that `program` fills. */
function loaded(tape, program) {
  const machine = load(tape, Number(program.entry));
  return new Map([...program.cells.keys()].map((address) => [address, machine.readCell(address)]));
}

test.each([64, 100])(
  'it assembles itself, and the result does so again, word for word, at byte size %d',
  (byteSize) => {
    const original = build(SOURCE, { byteSize });
    const first = assembleOnMix(original, SOURCE);
    const second = assembleOnMix(first.tape(), SOURCE);
    expect(first.faults).toBe(0);
    expect(loaded(first.tape(), original)).toEqual(original.cells);
    expect(second.bytes).toEqual(first.bytes);
    expect(second.listing).toEqual(first.listing);
  },
);

test('it knows every operation', () => {
  const mnemonics = mix
    .operations()
    .filter(({ kind }) => kind === 'instruction')
    .map(({ mnemonic }) => ` ${mnemonic} 1,2`);
  const source = lines(`${mnemonics.join('|')}| END 0`);
  expect(assembleOnMix(build(SOURCE), source).tape().loads.cells).toEqual(build(source).cells);
});

test('it has all of the language', () => {
  const source =
    lines(`* REMARK||N EQU -1+5*20/6|T ORIG *+N|2H JMP 2F| JMP 2F|2H LDA -N,7:1(1:3)| JMP 2B|2H EQU 2B-1| ENTA 2B
 LDA =1//3=| LDX U| STX U(4:4)| ENTX LAST| ENT1 NEG| IOC (18)| ENTA ,1| ENTA -0| HLT    ALL DONE|S ALF   FIVE| ALF RED P
 CON 1,-1000(0:2),***(4:5)|NEG EQU -7|LAST END S`);
  const expected = build(source);
  const { faults, tape } = assembleOnMix(build(SOURCE), source);
  expect(faults).toBe(0);
  expect(loaded(tape(), expected)).toEqual(expected.cells);
});

test("it lists in the book's columns, and flags faults", () => {
  const source = lines(' ORIG 100|A LDA -9,1|A NOP|12 NOP| LDQ 1| CON LATER| ENTA 5000| LDA 1(2|LATER END A');
  const { listing, faults } = assembleOnMix(build(SOURCE), source);
  expect(listing[1]).toBe(`       +0144  -0011 01 05 10  ${'A LDA -9,1'.padEnd(85)}00002`);
  expect(listing.slice(0, 9).map((line) => line.slice(0, 5).trim())).toEqual([
    '',
    '',
    'M',
    'L',
    'U',
    'F',
    'O',
    'S',
    '',
  ]);
  expect([faults, listing[9]]).toEqual([6, '00006 FAULTY LINES']);
});
