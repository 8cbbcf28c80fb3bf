// The vectors are those of chapter 7 of Peterson's book.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mix } from '../../src/machines/mix/definition.ts';
import { link, makeLibrary } from '../../src/machines/mix/linker/link.ts';
import { formatCrossReference, formatMap } from '../../src/machines/mix/linker/map.ts';
import { accepted, brief, build, diagnose, file, run, text } from './support.ts';

const relocatable = { relocatable: true };
const moduleText = (source, options = {}) => text(mix.writeObject(build(source, { ...options, ...relocatable })));
const asFile = (name, content) => ({ name, bytes: Buffer.from(content) });
const sources = (...texts) => texts.map((source, i) => file(`${'abcdefgh'[i]}.mixal`, source));

// The book's object has F = 2 on ST1 and LD1, where its source has no field; here they have the 5 that the source gives.
const SUM10 = `+0000000002 +2630163736 +0000000000
  +0001010011 +0011000240 +0000000531 +0012000261 +0000000260 -0001010501 +0001000161 +0005000251 +0000000511 +0011000047
  +0000020005 +0000000001 +0000000002 +0000000007 +0000000010 +0000000011
  +0001030002 +2630163736 +0000000000 +0005040002 +0123230134 +0000000000 +0012060000`.split(/\s+/);
const SUM10_SOURCE = ` NAME SUM10| ENT SUM10| EXT ARRAY|T BSS 1|SUM10 STJ X| ST1 T| ENT1 10| ENTA 0|L ADD ARRAY-1,1| DEC1 1| J1P L| LD1 T|X JMP *| END`;
const SUM10_CALLER = ` ENT ARRAY|SUM10 EXT|ARRAY CON 1${'| CON 2'.repeat(9)}|S JMP SUM10| HLT| END S`;

describe('relocatable assembly', () => {
  test("SUM10 comes out as the book's module", () => {
    expect(moduleText(SUM10_SOURCE).match(/^[+-]\d+/gm)).toEqual(SUM10);
  });

  test('the module as the book prints it can be linked', () => {
    const typed = SUM10.map((word) => `${word.slice(0, 5)} ${word.slice(5, 7)} ${word.slice(7)} A REMARK`).join('\n');
    expect(run(accepted(link([file('main.mixal', SUM10_CALLER), asFile('sum10.txt', typed)]))).rA).toBe(19);
  });

  test('relocation adds the base to relocatable addresses only', () => {
    const source = 'S LDA A| ADD B|L STA B| ENTA 1| JMP L-1| HLT|A CON 10|B CON B-A| END S';
    const { cells, entry } = accepted(link(sources(source), { base: 1000 }));
    const values = [...cells.values()];
    expect(values.slice(0, 6).map((value) => Math.floor(value / 64 ** 3))).toEqual([1006, 1007, 1007, 1, 1001, 0]);
    expect([...values.slice(6), entry]).toEqual([10, 1, 1000n]);
  });

  test.each(['R+1', '1+R', 'R-1', 'R-R', 'R-R-1+R+1-R+R', 'R-R*2', 'E+1', 'E-1'])('%s is allowed', (expression) => {
    expect(diagnose(` EXT E|R LDA ${expression}| END`, relocatable)).toEqual([]);
  });

  test.each([
    ...['R+R', 'R*2', '2*R', 'R/2', '1-R', '-R', 'R:1', 'E+R', 'E-R', 'E*2', '0,R', '0(R)'].map(
      (operand) => ` LDA ${operand}`,
    ),
    ' CON R(5:5)',
    ' CON R(0:2),R(4:5)',
    ' ORIG 100',
    ' ORIG E',
    ' BSS R',
    'K EQU 1| ENT K',
    ' END 5',
  ])('%j is not', (statement) => {
    expect(diagnose(` EXT E|R NOP|${statement}| END`, relocatable).map(({ code }) => code)).toEqual(['relocation']);
  });

  test('an entry point must be defined, and shared names must fit two words', () => {
    expect(brief(diagnose(' ENT X,ELEVENCHARS|ELEVENCHARS NOP| END', relocatable))).toEqual([
      '1:6 error undefined-symbol',
      '1:8 error shared-name',
    ]);
  });

  test('a module that uses another is no program by itself', () => {
    expect(brief(diagnose(' EXT X| JMP X| END 0'))).toEqual(['1:6 error undefined-external']);
    expect(() => run(build(' EXT X| JMP X| END', relocatable))).toThrow('must be linked');
  });
});

describe('linking', () => {
  test("the book's linkage editor example", () => {
    const main = ' NAME MAIN| ENT START| EXT ONE,TWO|START JMP ONE| JMP TWO| BSS 41| END';
    const zero = ' NAME ZERO| ENT TWO,ZERO| EXT START,STOP|TWO JMP START|ZERO JMP STOP| BSS 13| END';
    const { module } = accepted(link(sources(main, zero), relocatable));
    expect(module.length).toBe(58);
    expect(module.entries.map(({ name, address }) => [name, address])).toEqual([
      ['START', 0],
      ['TWO', 43],
      ['ZERO', 44],
    ]);
    expect(module.externals.map(({ name, address }) => [name, address])).toEqual([
      ['ONE', 0],
      ['STOP', 44],
    ]);
    expect(module.relocations.map(({ address }) => address)).toEqual([1, 43]);
  });

  test('the map, the cross reference and the source lines cover every file', () => {
    const { map, program } = link([file('main.mixal', SUM10_CALLER), asFile('sum.mixo', moduleText(SUM10_SOURCE))], {
      base: 100,
    });
    const squeezed = (table) => table.replace(/ +/g, ' ').trimEnd().split('\n').slice(1);
    expect(squeezed(formatMap(map))).toEqual([
      'MAIN 100 12 main.mixal',
      ' ARRAY 100',
      'SUM10 112 10 sum.mixo',
      ' SUM10 113',
      'Start: 110',
    ]);
    expect(squeezed(formatCrossReference(map))).toEqual(['ARRAY 100 MAIN SUM10 117', 'SUM10 113 SUM10 MAIN 110']);
    expect(program.placements.find(({ address }) => address === 113n)).toMatchObject({
      file: 'program.mixal',
      line: 5,
    });
    expect(program.symbols.find(({ name }) => name === 'L').value).toBe(117);
  });

  test('a source with a fixed ORIG stays where it is, and the modules follow it', () => {
    const { program, map } = link(sources(SUM10_SOURCE, ` ORIG 3000|${SUM10_CALLER}`));
    expect(map.modules.map(({ address }) => address)).toEqual([3012, 3000]);
    expect(run(program).rA).toBe(19);
  });

  test('defines reach the file that has the symbol', () => {
    const files = sources(' EXT V|S LDA V| HLT| END S', ' ENT V|N EQU 1|V CON N| END');
    expect(run(accepted(link(files, { defines: { N: '8' } }))).rA).toBe(8);
    expect(() => link(files, { defines: { Q: '8' } })).toThrow('does not define Q with EQU');
  });

  test.each([
    [
      'duplicate-module',
      [' NAME M|S HLT| END S', ' NAME M| NOP| END'],
      /two modules are named M, in a.mixal and in b.mixal/,
    ],
    ['duplicate-entry', [' ENT S|S HLT| END S', ' ENT S|S NOP| END'], /S is an entry point of both A and B/],
    [
      'undefined-external',
      [' EXT X|S JMP X| JMP X| END S', 'X NOP| END'],
      /module A uses X.*B has such a symbol, but no ENT X/,
    ],
    ['missing-start', [' NOP| END', ' NOP| END'], /not A, nor B/],
    ['duplicate-start', ['S HLT| END S', 'S HLT| END S'], /modules A and B both give a start/],
    ['outside-memory', ['S BSS 3000| END S', ' BSS 1001| END'], /module B has 1001 words and starts at 3000/],
    ['out-of-range', ['S BSS 3000| END S', 'X LDA X+2000| END'], /in module B, the address in word 0 does not fit/],
    ['overlap', [' ORIG 5|S HLT| END S', ' ORIG 5| NOP| END'], /modules A and B both use cell 5/],
  ])('%s names the modules', (code, texts, message) => {
    const { program, diagnostics } = link(sources(...texts));
    expect(program).toBeUndefined();
    expect(diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]);
    expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toMatch(message);
  });

  test('modules for different machines are refused', () => {
    const files = [
      asFile('a.mixo', moduleText('S HLT| END S')),
      asFile('b.mixo', moduleText(' NOP| END', { byteSize: 100 })),
    ];
    expect(() => link(files)).toThrow(/in b.mixo was assembled for byte size 100, not 64/);
  });

  test('a program split into modules and linked in any order behaves like the whole', () => {
    // Routine i works on rA with the data of another, in one of several ways, and may call a later routine.
    const uses = [
      (d) => ` ADD D${d}`,
      (d) => ` ENT1 1| SUB D${d}-1,1`,
      (d) => ` LD1 =D${d}=| ADD 0,1`,
      (d) => ` LD1 =7(1:1),D${d}-9(4:5)=(4:5)| ADD 9,1`,
      (d) => ` STA D${d}| INCA 1`,
    ];
    const routine = fc.record({
      value: fc.integer({ min: -999, max: 999 }),
      data: fc.nat(),
      use: fc.nat(4),
      next: fc.nat(),
      gap: fc.nat(9),
      module: fc.nat(3),
    });
    const plan = fc.record({
      routines: fc.array(routine, { minLength: 2, maxLength: 8 }),
      order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
      byteSize: fc.constantFrom(64, 100),
      base: fc.integer({ min: 10, max: 3000 }),
      partly: fc.integer({ min: 1, max: 5 }),
    });
    fc.assert(
      fc.property(plan, ({ routines, order, byteSize, base, partly }) => {
        const count = routines.length;
        const code = routines.map(({ value, data, use, next, gap }, i) => {
          const call = i + 1 < count ? `| JMP R${i + 1 + (next % (count - i - 1))}` : '';
          return `D${i} CON ${value}| BSS ${gap}|R${i} STJ 9F|${uses[use](data % count)}${call}|9H JMP *`;
        });
        const main = `S ENTA 0${routines.map((_, i) => `| JMP R${i}`).join('')}| HLT`;
        const whole = run(build(` ORIG 10|${code.join('|')}|${main}| END S`, { byteSize }));

        const parts = order.map((number) => {
          const declared = routines.map(({ module }, i) => ` ${module === number ? 'ENT' : 'EXT'} R${i},D${i}`);
          const body =
            number === 4 ? [main, ' END S'] : [...code.filter((_, i) => routines[i].module === number), ' END'];
          const source = [` NAME M${number}`, ...declared, ...body].join('|');
          return number % 2
            ? file(`m${number}.mixal`, source)
            : asFile(`m${number}.mixo`, moduleText(source, { byteSize }));
        });
        const joined = mix.writeObject(accepted(link(parts.slice(0, partly), { byteSize, ...relocatable })));
        const linked = run(accepted(link([...parts.slice(partly), asFile('part.mixo', joined)], { base })));
        expect(whole.stop.reason).toBe('halt');
        expect([linked.stop.reason, linked.rA, linked.machine.cost]).toEqual(['halt', whole.rA, whole.machine.cost]);
      }),
      { numRuns: 60 },
    );
  });
});

describe('damaged modules', () => {
  const linking = (words) => () => link([asFile('m.mixo', words.join('\n'))], relocatable);
  const changed = (at, word) => SUM10.with(at, word);

  test.each([
    [changed(25, '+0011060000'), /m.mixo:4: block 2, in module SUM10, loads word 9, outside the module's 9 words/],
    [changed(14, '+0000000000'), /block 3, in module SUM10, changes word 0, which is not yet loaded/],
    [changed(19, '+0001110002'), /block 4, in module SUM10, has the code 9/],
    [changed(5, '+0000000581'), /m.mixo:6: block 2, in module SUM10, has "\+0000000581" where a word should be/],
    [[...SUM10, '+0001050000'], /block 7 has code 5 out of order: after the end of module SUM10/],
    [[...SUM10.slice(0, -1), ...SUM10], /block 6, in module SUM10, has code 0 out of order/],
    [SUM10.slice(0, 8), /block 2, in module SUM10, is cut short/],
    [SUM10.slice(0, -1), /cut short after block 5: module SUM10 has no end/],
  ])('are reported with the block (%#)', (words, message) => expect(linking(words)).toThrow(message));

  test('in our own files, any changed digit or lost word is found', () => {
    const rows = moduleText(SUM10_SOURCE).split('\n');
    for (let at = 1; at <= SUM10.length; at++) {
      const digit = rows[at][4] === '1' ? '2' : '1';
      expect(linking(rows.with(at, rows[at].slice(0, 4) + digit + rows[at].slice(5)))).toThrow(/block \d/);
      expect(linking(rows.toSpliced(at, 1))).toThrow(/block \d/);
    }
  });
});

describe('libraries', () => {
  const members = sources(
    ' ENT ONE|ONE CON 1| END',
    ' ENT UNUSED| EXT MISSING|UNUSED JMP MISSING| END',
    ' ENT GET| EXT ONE|GET STJ 9F| LDA ONE|9H JMP *| END',
  );
  const main = file('main.mixal', ' EXT GET|S JMP GET| HLT| END S');
  const library = asFile('l.mixlib', makeLibrary(members).bytes);

  test.each([
    ['a library among the files', () => link([library, main])],
    ['files given as libraries', () => link([main], { libraries: members })],
  ])('%s: only what is needed is taken, however indirectly', (_, linked) => {
    const { map, program } = linked();
    expect(map.modules.map(({ name }) => name)).toEqual(['MAIN', 'C', 'A']);
    expect(run(program).rA).toBe(1);
  });

  test("the program's own entry point comes before the library's", () => {
    expect(run(accepted(link([main, library, file('own.mixal', ' ENT ONE|ONE CON 2| END')]))).rA).toBe(2);
  });
});

describe('overlays', () => {
  // Each is 2500 words long, and adds the word after the call to rA.
  const section = (name, factor) =>
    file(
      `${name}.mixal`,
      ` ENT ${name}|${name} STJ 1F| STJ 9F|1H ADD *| MUL K| SLAX 5| ENT1 1|9H JMP *,1| BSS 2492|K CON ${factor}| END`,
    );
  const overlays = [[section('TWICE', 2)], [section('THRICE', 3)]];
  const main =
    ' EXT TWICE,THRICE|S JMP TWICE| CON 1| JMP TWICE| CON 2| JMP THRICE| CON 3| JAP TWICE| CON 4| HLT| END S';

  test.each(['instant', 'timed'])('let a program larger than memory run, with %s input-output', (io) => {
    expect(link([...sources(main), ...overlays.flat()]).diagnostics[0].code).toBe('outside-memory');
    const stored = mix.writeObject(accepted(link(sources(main), { overlays })));
    const { rA, stop } = run(mix.readObject(asFile('p.mix', stored)), { io });
    expect([stop.reason, rA]).toEqual(['halt', (((1 * 2 + 2) * 2 + 3) * 3 + 4) * 2]);
  });

  test('the monitor keeps rX, and does not read an overlay that is already there', () => {
    const count = file('count.mixal', ' ENT COUNT|COUNT STJ 9F| LDA N| INCA 1| STA N|9H JMP *|N CON 0| END');
    const { rA, machine } = run(
      accepted(link(sources(' EXT COUNT|S ENTX -7| JMP COUNT| JMP COUNT| HLT| END S'), { overlays: [[count]] })),
    );
    expect([rA, machine.readRegister('rX')]).toEqual([2, -7]);
  });

  test('one overlay may go to another by JSJ, but not call it or read it', () => {
    const linked = (statement) =>
      link(sources(' EXT P|S JMP P| END S'), {
        overlays: [
          [file('p.mixal', ` ENT P| EXT Q|P ${statement}| END`)],
          [file('q.mixal', ' ENT Q|Q ENTA 6| HLT| END')],
        ],
      });
    expect(run(accepted(linked('JSJ Q'))).rA).toBe(6);
    expect(linked('JMP Q').diagnostics[0].message).toMatch(/takes the place of P/);
    expect(linked('LDA Q').diagnostics[0].message).toMatch(/P can only jump straight to it/);
  });

  test.each([
    ['JMP Q', 1],
    ['JAZ Q', 1],
    ['JMP INNER', 1],
    ['JMP IDLE| JMP Q', 1],
    ['JMP P2| JMP Q', 1],
    ['JMP P2', 0],
    ['JMP IDLE', 0],
    ['JSJ Q', 0],
    ['JMP 9F| JMP Q', 0],
  ])('an overlay calls a resident subroutine that does %s: %i warnings', (body, count) => {
    const routines = 'INNER STJ 9F| JMP Q|9H JMP *|IDLE STJ 9F|9H JMP *';
    const resident = ` ENT R| EXT P,P2,Q|R STJ 9F| ${body}|9H JMP 0|S JMP P| JMP Q| HLT|${routines}| END S`;
    const { diagnostics, program } = link(sources(resident), {
      overlays: [
        [file('p.mixal', ' ENT P,P2| EXT R|P STJ 9F| JMP R|9H JMP *|P2 STJ 9F|9H JMP *| END')],
        [file('q.mixal', ' ENT Q|Q STJ 9F|9H JMP *| END')],
      ],
    });
    expect(program).toBeDefined();
    const warning = { severity: 'warning', file: 'p.mixal', line: 4, message: expect.stringMatching(/^R can call Q/) };
    expect(diagnostics).toMatchObject(Array(count).fill(warning));
  });
});
