import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mix } from '../../src/machines/mix/definition.ts';
import { brief, diagnose, lines } from './support.ts';

test.each([
  [' LDQ 1', '1:2 error unknown-operation', /LDQ is not a MIX operation/],
  [' ORR 1', '1:2 error unknown-operation', /--model peterson/],
  [' ENTA 5000', '1:7 error out-of-range', /at most 4095.*LDA =5000=/],
  [' CON 1073741824', '1:6 error out-of-range', /at most 1073741823/],
  [' LDA 0,64', '1:8 error out-of-range', /an index must be from 0 to 63/],
  [' CON 1(3:2)', '1:8 error bad-field', /\(3:2\) is not a field/],
  [' CON 5/0', '1:6 error division-by-zero', /zero/],
  [' CON 3//2', '1:6 error out-of-range', /3 must be less than 2/],
  [' LDA 2*(3+4)', '1:8 error syntax', /no parentheses/],
  [' LDA X, 1', '1:8 error syntax', /a blank ends the operand/],
  [' LDA 1(0:3),2', '1:12 error syntax', /index goes before/],
  [' JMP 2B', '1:6 error local-symbol', /no 2H before/],
  ['2H JMP 2F', '1:8 error local-symbol', /no 2H after.*never means the line/],
  ['2H JMP 2H', '1:8 error local-symbol', /can only be a label/],
  ['A NOP|A NOP', '2:1 error duplicate-symbol', /A is already defined/],
  ['A EQU B|B EQU A', '2:7 error circular', /depends on itself/],
  [' ORIG X|X NOP', '1:7 error circular', /depends on itself/],
  [' OUT 0(PRINTER)', '1:8 error undefined-symbol', /PRINTER is never defined/],
  ['12 NOP', '1:1 error bad-label', /line number/],
  [' ORIG 4001| NOP| NOP', '1:7 error outside-memory', /4001 is outside memory/],
  [' ORIG 3999| NOP| NOP| NOP', '3:2 error outside-memory', /cell 4000/],
  [' ORIG 3999| LDA =1=', '2:6 error outside-memory', /=1= would go in cell 4000/],
  [' ALF "SIXSIX"', '1:6 error alf-length', /has 6/],
  [' ALF "AB', '1:6 error alf-quote', /closing quote/],
  [' ALF  HI!', '1:9 error alf-character', /no character !/],
  [' ALF  HELLOWORLD', '1:12 warning alf-cut', /"HELLO"/],
  [' LDA X| STA X', '1:6 warning undefined-symbol', /holds zero/],
  [' LDA 1 +2', '1:8 warning split-operand', /\+2 is a remark/],
  [' LDA 0(3:1)', '1:8 warning bad-field', /not a field/],
  [' ENTA 0(0:1)', '1:9 warning changed-operation', /makes it DECA/],
  [' OUT 0(21)', '1:8 warning bad-unit', /last is 20/],
  [' CON 64(5:5)', '1:6 warning value-cut', /does not fit/],
  [' NOP| NOP| ORIG 0| NOP| NOP', '4:2 warning overwritten', /cell 0/],
  [' LOOP JMP LOOP', '1:2 warning indented-label', /column 1/],
  [' JMP 9F|9F NOP', '2:1 warning bad-label', /taken as 9H/],
])('%j gives just %s', (source, expected, text) => {
  const diagnostics = diagnose(`${source}| END 0`);
  expect(brief(diagnostics)).toEqual([expected]);
  expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toMatch(text);
});

test.each([
  [' LDQ 1', ' LDA 1'],
  [' ENTI1 1', ' ENT1 1'],
  [' 0RIG 1', ' ORIG 1'],
  [' HALT', ' HLT'],
  [' CMPX=4=', ' CMPX =4='],
  ['X 0', 'X CON 0'],
  ['LOOP: JMP LOOP', 'LOOP JMP LOOP'],
  ['COUNT LDA CONUT', 'COUNT LDA COUNT'],
  [' LDA 0,I1', ' LDA 0,1'],
  [' LDA 0(1.4)', ' LDA 0(1:4)'],
  [' LDA 0(3-4)', ' LDA 0(3:4)'],
  [' LDA =5', ' LDA =5='],
  ['1H JBUS 1B(16)', '1H JBUS *(16)'],
])('the replacement turns %j into %j', (wrong, right) => {
  const [{ column, length, replacement }] = diagnose(`${wrong}| END 0`);
  expect(wrong.slice(0, column - 1) + replacement + wrong.slice(column - 1 + length)).toBe(right);
  expect(diagnose(`${right}| END 0`)).toEqual([]);
});

test('errors of both passes come together, in order, and none causes another', () => {
  const source = ' ENTA 5000|A LDQ 1|B EQU 1/0| JMP A| LDA B+1| LDA (| END A';
  expect(diagnose(source).map(({ line }) => line)).toEqual([1, 2, 3, 6]);
});

test('symbols and placements are there in spite of errors', () => {
  const { program, symbols, placements } = mix.assemble(lines('A LDQ 1|B HLT| END B'));
  expect(program).toBeUndefined();
  expect(symbols.map(({ name, value }) => [name, value])).toEqual([
    ['A', 0],
    ['B', 1],
  ]);
  expect(placements.map(({ line }) => line)).toEqual([2]);
});

test('a file with no statement is an error', () => {
  expect(brief(diagnose('* nothing|'))).toEqual(['1:1 error empty']);
});

test('after a hundred errors only their number is given', () => {
  const diagnostics = diagnose(' LDQ 1|'.repeat(1000));
  expect(diagnostics).toHaveLength(101);
  expect(diagnostics[100].message).toBe('900 more errors are not shown');
});

test('any text gives a program or an error, and every span is on its line', () => {
  const word = fc.constantFrom(
    ...'LDA HLT CON ALF EQU ORIG END BSS MACR ENDM IF IFD ELSE ENDI LOCL ENT EXT NAME A B N 1H 1B 1F 0 7 99999999999'.split(
      ' ',
    ),
    ...[...'  \t*+-/:,()="é😀'],
  );
  const line = fc
    .array(fc.tuple(word, fc.constantFrom('', ' ')), { maxLength: 7 })
    .map((parts) => parts.flat().join(''));
  const options = fc.record({ strict: fc.boolean(), relocatable: fc.boolean(), tokens: fc.constant(true) });
  fc.assert(
    fc.property(fc.array(line, { minLength: 1, maxLength: 12 }), options, (source, settings) => {
      const { program, diagnostics, tokens } = mix.assemble(source.join('\n'), settings);
      expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
      const strays = [...diagnostics, ...tokens].filter(
        ({ line, column, length }) => !(column >= 1 && length >= 0 && column - 1 + length <= source[line - 1].length),
      );
      expect(strays).toEqual([]);
    }),
    { numRuns: 1500 },
  );
});
