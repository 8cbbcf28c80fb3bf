// Expected values are from TAOCP 1.3.2 and Peterson's chapters 3 and 4.
import { describe, expect, test } from 'vitest';
import { sourceFile } from '../../src/core/source.ts';
import { mix } from '../../src/machines/mix/definition.ts';
import { accepted, addresses, brief, build, characters, diagnose, example, lines, octal, words } from './support.ts';

const symbol = (program, name) => program.symbols.find((candidate) => candidate.name === name);

describe('expressions', () => {
  test.each([
    ['1+2-3*4/5', 0],
    ['2*4-2*4', 24],
    ['3+5*6', 48],
    ['7+2:6', 78],
    ['7+2:6+1', 79],
    ['-1+5*20/6', 13],
    ['1//3', Math.floor(64 ** 5 / 3)],
    ['1:3', 11],
    ['-7/2', -3],
    ['-0', -0],
    ['-5+5', -0],
    ['5-5', 0],
    ['-3*0', -0],
    ['00042', 42],
  ])('%s is %d', (expression, value) => expect(words(` CON ${expression}`)).toEqual([value]));

  test('* is the location, and also multiplies', () => {
    expect(words(' ORIG 7| CON ***| CON *-3')).toEqual([49, 5]);
  });

  test('// and products are exact with decimal bytes', () => {
    expect(words(' CON 1//3| CON 99999*99999', { byteSize: 100 })).toEqual([3333333333, 9999800001]);
  });

  test("a product keeps its last five bytes, which Peterson's model refuses", () => {
    expect(words(' CON 1073741823*1073741823')).toEqual([1]);
    expect(brief(diagnose(' CON 1073741823*2| END 0', { model: 'peterson' }))).toEqual(['1:6 error out-of-range']);
  });

  test.each([
    ['100(3:4),23(4:5)', '+0000010027'],
    ['17(4:5),43(1:2)', '+0053000021'],
    ['1,-1000(0:2)', '-1750000001'],
    ['-1000(0:2),1', '+0000000001'],
    ['1(1:1),(1:1)', '+0000000000'],
  ])('the W-value %s is %s', (value, word) => expect(words(` CON ${value}`)).toEqual([octal(word)]));
});

describe('instructions', () => {
  test("Peterson's adder", () => {
    const source = `CARD ORIG *+16|TEMP ORIG *+1|LINE ORIG *+24|START IN CARD(16)| JBUS *(16)| LDA CARD| LDX CARD+1| NUM
 STA TEMP| LDA CARD+2| LDX CARD+3| NUM| ADD TEMP| CHAR| STA LINE| STX LINE+1| OUT LINE(18)| JBUS *(18)| HLT`;
    const expected = `+0000002044 +0052002042 +0000000510 +0001000517 +0000000005 +0020000530 +0002000510 +0003000517
      +0000000005 +0020000501 +0000000105 +0021000530 +0022000537 +0021002245 +0067002242 +0000000205`;
    expect(words(source)).toEqual(expected.split(/\s+/).map(octal));
  });

  test.each([
    ['LDA -2000,2(0:3)', '-3720020310'],
    ['STJ 1', '+0001000240'],
    ['ENTA -0', '-0000000260'],
    ['ENTA ,1', '+0000010260'],
    ['IOC (18)', '+0000002243'],
    ['MOVE 5', '+0005000107'],
    ['JMP 5(1)', '+0005000147'],
    ['LDA 1,7:2', '+0001720510'],
    ['STZ', '+0000000541'],
  ])('%s is %s', (instruction, word) => expect(words(` ${instruction}`)).toEqual([octal(word)]));

  test('the model decides what a mnemonic means', () => {
    expect(words(' XOR 0')).toEqual([5 * 64 + 5]);
    expect(words(' XOR 0', { model: 'peterson' })).toEqual([7 * 64 + 2]);
    expect(words(' XOR 1', { model: 'mixture' })).toEqual([256 ** 3 + 12 * 256 + 5]);
  });
});

describe('symbols', () => {
  test('a label on ORIG is the old location, and one on END follows the literals', () => {
    const program = build(' ORIG 2140|T ORIG *+20|S LDA =1=| LDA U|LAST END S');
    expect(['T', 'S', 'U', 'LAST'].map((name) => symbol(program, name).value)).toEqual([2140, 2160, 2163, 2164]);
    expect(program.cells.get(2163)).toBe(0);
    expect(program.entry).toBe(2160n);
  });

  test('a literal takes a W-value and a field', () => {
    expect(words(' LDA =63(3:3)=(1:5)| HLT')).toEqual(['+0002001510', '+0000000205', '+0000770000'].map(octal));
  });

  test('* in a literal is the place of its use', () => expect(words(' ORIG 9| LDA =*=')[1]).toBe(9));

  test("literals spelled alike are one word only in Peterson's model", () => {
    expect(addresses(' LDA =1=| LDA =1=').slice(0, 2)).toEqual([2, 3]);
    expect(addresses(' LDA =1=| LDA =1=| LDA =*=| LDA =*=', { model: 'peterson' }).slice(0, 4)).toEqual([4, 4, 5, 6]);
  });

  test("dB and dF never mean their own line, but Peterson's dB does", () => {
    const source = '2H NOP|2H JMP 2B|2H JMP 2F|2H NOP';
    expect(addresses(source)).toEqual([0, 0, 3, 0]);
    expect(addresses(source, { model: 'peterson' })).toEqual([0, 1, 3, 0]);
    expect(words('2H EQU 10|2H EQU 2B-2| CON 2B', { model: 'peterson' })).toEqual([8]);
  });

  test('a local label works on EQU and ORIG', () => {
    expect(addresses(' ORIG 100| ENTA 2F| HLT|2H ORIG 200|2H ENTA 2B')).toEqual([102, 0, 102]);
  });

  test('future references work in every operand', () => {
    const program = build(
      ' ORIG BASE|A EQU B+1|S LDA -T+1,I(F)| LDX =A*2=|T CON A|B EQU T|I EQU 2|F EQU 1:2|BASE EQU 50| END S',
    );
    expect([...program.cells.values()]).toEqual([octal('-0063021210'), octal('+0065000517'), 53, 106]);
  });

  test('a chain of 20000 future references needs no deep recursion', () => {
    const chain = Array.from({ length: 20000 }, (_, i) => `S${i} EQU S${i + 1}+1`).join('|');
    expect(words(` CON S0|${chain}|S20000 EQU 0`)).toEqual([20000]);
  });

  test('case matters only where it has to', () => {
    expect(words('Total EQU 1| con TOTAL|n EQU 2|N EQU 3| CON n| CON N|1h CON 1F|1H CON 1b')).toEqual([1, 2, 3, 4, 3]);
  });

  test("in MDK's reading, case always matters", () => {
    expect(addresses('N EQU 5| STA n', { alf: 'mdk' })).toEqual([1, 0]);
  });

  test('a symbol may be long, hold _, begin with a digit, or spell a mnemonic or a property of objects', () => {
    const source =
      'a_very_long_name EQU 1|20BY20 EQU 2|ADD EQU 4|__proto__ EQU 8| CON a_very_long_name+20BY20+ADD+__proto__';
    expect(words(source)).toEqual([15]);
  });

  test('symbols know where they are defined and used', () => {
    const span = (line, column) => ({ file: 'program.mixal', line, column, length: 1 });
    expect(symbol(build(' LDA 1+X|X CON X| END 0'), 'X')).toEqual({
      name: 'X',
      value: 1,
      kind: 'label',
      definition: span(2, 1),
      references: [span(1, 8), span(2, 7)],
    });
  });

  test('placements tell code, data, literals and reserved space apart', () => {
    const { placements } = build(' ORIG 10|B ORIG *+5| LDA =1=| CON 2| END 0');
    expect(placements.map(({ line, address, size, kind }) => [line, Number(address), size, kind])).toEqual([
      [2, 10, 5, 'reserved'],
      [3, 15, 1, 'code'],
      [4, 16, 1, 'data'],
      [3, 17, 1, 'literal'],
    ]);
  });
});

describe('defines', () => {
  const source = 'N EQU 5|M EQU N+1| CON M';
  test('replace the operand of an EQU', () => {
    expect(words(source, { defines: { N: '-2*3' } })).toEqual([-5]);
    expect(words(source, { defines: { n: '7' } })).toEqual([8]);
    expect(words('n EQU 1|N EQU 2| CON n| CON N', { defines: { n: '7' } })).toEqual([7, 2]);
  });

  test('are refused for other names, and for text that is no value', () => {
    expect(() => words('SIZE EQU 1| CON 1', { defines: { SIZ: '1' } })).toThrow(
      /does not define SIZ with EQU; did you mean SIZE/,
    );
    expect(() => words(source, { defines: { N: '1.5' } })).toThrow('cannot define N as "1.5"');
  });
});

describe('ALF', () => {
  test.each([
    [' ALF ABCDE', 'ABCDE'],
    [' ALF  HELLO remark', 'HELLO'],
    [' ALF   FIVE', ' FIVE'],
    [' ALF  A', 'A    '],
    [' ALF      (', '    ('],
    [' ALF RED P', 'RED P'],
    [' ALF', '     '],
    [' ALF        five blanks', '     '],
    [' ALF     HELLO', 'HELLO'],
    [' ALF " a"', ' A   '],
    [" ALF ' FIVE'", ' FIVE'],
    [" ALF 'TIS", "'TIS "],
    [' ALF __A␣B', '  A B'],
    [' ALF ΔΣΠ', 'ΔΣΠ  '],
    [' ALF ;*#;*', ';*Π;*'],
    ['\tALF\tAB\tremark', 'AB   '],
    ['\tALF\t FIVE', ' FIVE'],
    [' CON "ABCDE"', 'ABCDE'],
  ])('%j is "%s"', (statement, five) => expect(words(statement)).toEqual([characters(five)]));

  test('text starts in the column where the file has its operands', () => {
    const source = '   LDA     1|   ENTA    2|   STA     3|   ALF     AB|   ALF      FIVE';
    expect(words(source).slice(3)).toEqual(['AB   ', ' FIVE'].map(characters));
  });

  test("MDK's reading skips every blank", () => {
    expect(words(' ALF   FIVE| ALF      (', { alf: 'mdk' })).toEqual(['FIVE ', '(    '].map(characters));
  });
});

describe('what people write', () => {
  test.each([
    [
      'a remark straight after HLT',
      ' HLT all done| HLT Done.| HLT * done| CHAR (convert) it| NUM # 1',
      [0, 0, 0, 0, 0],
    ],
    ['an operand after NOP', 'T EQU 9| NOP T(3) remark| HLT 1', [9, 1]],
    ['a remark in its own column', 'T EQU  9| LDA  T| STA  T| HLT           T is set', [9, 9, 0]],
    ['a mnemonic as a label', ' NOP|ADD STJ 7| JMP ADD', [0, 7, 1]],
    ['an operation in column 1', 'ORIG 5|OUT ENTA *|JMP OUT|HLT', [5, 5, 0]],
    ['a label alone', ' NOP|LOOP|OUT| JMP LOOP| JMP OUT', [0, 1, 1]],
    ['other marks for remarks', '# a|  * b|; c|// d|% e| \t| JMP 1 # f| STZ ; g', [1, 0]],
    ['text after END', ' JMP 1| END 0|Thank you.', [1]],
  ])('%s', (_, source, expected) => {
    expect(addresses(source)).toEqual(expected);
    expect(diagnose(`${source}| END 0`)).toEqual([]);
  });

  test('without END, the start is START or the first instruction', () => {
    expect(build(' ORIG 5| CON 1| NOP|START HLT').entry).toBe(7n);
    expect(build(' ORIG 5| CON 1| NOP| END').entry).toBe(6n);
    expect(build(' ORIG 5| NOP| END', { model: 'peterson' }).entry).toBe(0n);
  });

  const plain = 'N EQU -2 café\nS LDA N*3-1\n ALF "A B"\n END S\n';
  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${plain}`)],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['Latin-1', Buffer.from(plain, 'latin1')],
    ['CR', plain.replaceAll('\n', '\r').trim()],
    [
      'a PDF',
      plain
        .replaceAll(' ', '\u00a0')
        .replaceAll('-', '−')
        .replace('*', '∗')
        .replace(/"(.*)"/, '“$1”'),
    ],
  ])('%s makes no difference', (_, content) => {
    const { cells } = accepted(mix.assemble(sourceFile('p.mixal', content)));
    expect([...cells.values()]).toEqual([octal('-0007000510'), characters('A B  ')]);
  });
});

describe('strict', () => {
  test('accepts the assembler example, which is all in the language of the book', () => {
    expect(mix.assemble(example('systems/assembler.mixal'), { strict: true }).diagnostics).toEqual([]);
  });

  test.each([
    ' lda 1',
    'x NOP',
    '\tNOP',
    'A_B NOP',
    'ELEVENCHARS NOP',
    ' LDA X+1|X NOP',
    ' LDA -X|X NOP',
    ' LDA 0,X|X EQU 1',
    ' CON X|X NOP',
    ' LDA =X=|X NOP',
    ' LDA =1000+10000=',
    ' CON 00000000001',
    ' ALF "A"',
    ' ALF  a',
    'X',
    'ENTA 1',
    ' * remark',
    ' BSS 1',
    ' IF 1,0',
  ])('refuses %j, which is otherwise accepted', (source) => {
    expect(diagnose(`${source}| END 0`)).toEqual([]);
    expect(diagnose(`${source}| END 0`, { strict: true }).map(({ code }) => code)).toEqual(['not-strict']);
  });

  test("in Peterson's model it means his language", () => {
    const strict = { strict: true, model: 'peterson' };
    expect(diagnose('M MACR| ALF "A"| ENDM| M| BSS 1| END', strict)).toEqual([]);
    expect(brief(diagnose(' CON 1//2| IF Z,0| ELSE| ENDI| END', strict))).toEqual([
      '1:6 error not-strict',
      '3:2 error not-strict',
    ]);
  });
});

test('tokens cover labels, operations, operands and remarks', () => {
  const source = lines('* top|A LDA B+1,2 why| HLT all done|B ALF  X Y Z text| END A|after');
  const shown = mix
    .assemble(source, { tokens: true })
    .tokens.map(
      ({ kind, line, column, length }) => `${kind} ${source.split('\n')[line - 1].substr(column - 1, length)}`,
    );
  expect(shown.join('|')).toBe(
    'comment * top|label A|operation LDA|symbol B|operator +|number 1|operator ,|number 2|comment why|' +
      'operation HLT|comment all done|label B|directive ALF|string X Y Z|comment text|directive END|symbol A|comment after',
  );
});
