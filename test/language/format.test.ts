import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatEdits } from '../../src/language/index.ts';
import { AWKWARD_PROGRAMS, analyse, applied, loaded, PROGRAMS } from './support.ts';

const format = (language, text, range?) => applied(text, formatEdits(analyse(language, text), range));
const lines = (...list) => list.join('\n');

test('a %define that is a whole statement is set as an operation, not as a label', () => {
  expect(format('asm', lines('%define EXIT int 0x80', '_start:', '  __SECT__', '  EXIT'))).toBe(
    lines('%define EXIT int 0x80', '_start:', '        __SECT__', '        EXIT'),
  );
});

test('MIXAL goes in the columns of a card: 1, 12 and 17', () => {
  expect(format('mixal', lines('* Title  ', 'ORIG 100', 'START\tLDA\t=1=\tload  it', ' 1H HLT', ' END START'))).toBe(
    lines(
      '* Title',
      '           ORIG 100',
      'START      LDA  =1=            load  it',
      '1H         HLT',
      '           END  START',
    ),
  );
});

test.each([
  ['ALF   FIVE', 'ALF   FIVE'],
  ['ALF HELLO', 'ALF  HELLO'],
  ['ALF\tAB\tremark', 'ALF  AB             remark'],
  ['ALF  A B C remark', 'ALF  A B C          remark'],
  ['ALF    "A  B" remark', 'ALF  "A  B"         remark'],
])('the text of %j keeps its blanks', (written, expected) => {
  expect(format('mixal', `START HLT\n ${written}\n END START`).split('\n')[1]).toBe(' '.repeat(11) + expected);
});

test('an ALF in a file with wider columns keeps its leading blank, even on a line that is skipped', () => {
  const wide = lines(
    'START   JMP     START',
    '        IF      Z,1',
    '        ALF      FIVE',
    '        ENDI',
    '        END     START',
  );
  expect(format('mixal', wide).split('\n')[2]).toBe('           ALF   FIVE');
});

test('the blanks in the argument of a macro stay, also in the body of another', () => {
  const source = lines(
    'A MACR T',
    ' ALF T',
    ' ENDM',
    'B MACR',
    ' A (X Y) remark',
    ' ENDM',
    'START HLT',
    ' B',
    ' END START',
  );
  expect(format('mixal', source).split('\n')[4]).toBe('           A    (X Y)          remark');
});

test('a remark that may be the rest of an operand stays beside it, and so does its warning', () => {
  expect(format('mixal', 'START LDA 5 +1\n END START').split('\n')[0]).toBe('START      LDA  5 +1');
});

test('in MMIXAL the statements after a semicolon keep their blanks, which tell a label from an operation', () => {
  expect(format('mms', lines(' LOC #100', 'Main SET $1,1;1H SWYM 0; SWYM', ' BYTE \' \',"a ; b" two;  items'))).toBe(
    lines('        LOC   #100', 'Main    SET   $1,1;1H SWYM 0; SWYM', '        BYTE  \' \',"a ; b"     two;  items'),
  );
});

test("no MMIXAL statement is pushed past byte 72, where Knuth's mmixal would cut it", () => {
  const [fits, overruns] = [56, 57].map((length) => ` BYTE "${'x'.repeat(length)}"`);
  expect(
    format('mms', lines('Main SWYM', fits, overruns))
      .split('\n')
      .slice(1)
      .map(({ length }) => length),
  ).toEqual([72, overruns.length]);
});

test('NASM directives keep their indentation, and continued lines all of their blanks', () => {
  const kept = lines('section .text', '  %define A  1 + \\  ', '  %define B  1 + \\', '   2');
  expect(format('asm', lines(kept, '_start:mov   eax,  1;one', '   .x:', 'int 0x80'))).toBe(
    lines(kept, '_start: mov eax,  1                     ;one', '.x:', '        int 0x80'),
  );
});

test('a long label moves the columns of its paragraph only', () => {
  expect(format('nar2', lines('a: mua x', 'zar', '', 'x: word 1', 'remainder: word 2 ; two'))).toBe(
    lines('a:      mua x', '        zar', '', 'x:          word 1', 'remainder:  word 2                  ; two'),
  );
});

test('a remark that goes on in the next line moves with its first line', () => {
  expect(format('nar2', lines('zar ; stop', '    ; here', '  ; apart'))).toBe(
    lines('        zar                     ; stop', '                                ; here', '  ; apart'),
  );
});

test('a line with an error stays as it is, and a range limits the rest', () => {
  const source = lines('START LDA 1', 'This is not code', ' HLT', ' END START');
  expect(format('mixal', source, { first: 2, last: 3 })).toBe(
    lines('START LDA 1', 'This is not code', '           HLT', ' END START'),
  );
});

test('formatting is refused when a line that it did not touch would be read differently', () => {
  const wide = lines('START   JMP     START', '        ALF      FIVE', '        END     START');
  expect(() => format('mixal', wide, { first: 1, last: 1 })).toThrow('line 2 would be read differently');
});

function checkFormatting({ language, files }, text: string) {
  const before = analyse(language, text, { files });
  const formatted = applied(text, formatEdits(before));
  const after = analyse(language, formatted, { files });
  expect(formatted.replace(/[ \t]/g, '')).toBe(text.replace(/[ \t]/g, ''));
  expect(loaded(after)).toEqual(loaded(before));
  expect(formatEdits(after)).toEqual([]);
}

test.each(AWKWARD_PROGRAMS)('$name assembles, and formatting has work to do on it', ({ language, text }) => {
  const analysis = analyse(language, text);
  expect(analysis.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(formatEdits(analysis)).not.toEqual([]);
});

test('formatting leaves each program of the repository the same, and is idempotent', () => {
  for (const program of PROGRAMS) checkFormatting(program, program.text);
});

test('formatting leaves a program the same whatever its blanks, and is idempotent', () => {
  const blanks = fc.constantFrom(' ', ' ', '  ', '   ', '\t', '\t\t', ' \t ', ' '.repeat(9), undefined);
  const programs = fc.oneof(fc.constantFrom(...AWKWARD_PROGRAMS), fc.constantFrom(...PROGRAMS));
  fc.assert(
    fc.property(programs, fc.array(blanks, { minLength: 1, maxLength: 40 }), (program, choices) => {
      let count = 0;
      const text = program.text.replace(/[ \t]+/g, (old) => choices[count++ % choices.length] ?? old);
      checkFormatting(program, text);
    }),
    { numRuns: 200 },
  );
});
