import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findEntry, loadFiles } from '../../src/core/load.ts';
import { sourceFile } from '../../src/core/source.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { remarkProblems } from '../../src/pictures/pins.ts';
import { remarksIn, withoutRemark } from '../../src/pictures/remarks.ts';
import { root } from '../support/command.ts';
import { pictured } from './support.ts';

const found = (text: string) => remarksIn([sourceFile('p', text)]);

test.each([
  '* @table X',
  '  % @TABLE X',
  'x: dd 1;@table X',
  '# @table X ',
  '// @table X',
  '/* @table X */',
  '/@table X',
])('%s is a remark', (line) => {
  expect(found(`\n${line}\n`)).toMatchObject([{ kind: 'table', text: 'X', line: 2 }]);
});

test.each(['MOV @TABLE ,R0', 'MOV @#LIST,R0', '; @param x', '; @link x', '* see @table X', '.type f, @function'])(
  '%s is none',
  (line) => {
    expect(found(line)).toEqual([]);
  },
);

test.each([
  ['@table', 'say what to draw, as in @table X+1..X+N'],
  ['@tabel X', 'there is no picture @tabel; there are @table, @bars, @list, @tree'],
  ['@table XX', 'XX is neither a symbol nor a register'],
  ['@table X length 3', 'put a comma before length'],
  ['@table X, lenght 3', 'did you mean length?'],
  ['@table X, length', 'something must follow length, as in length N'],
  ['@table X, length 1, length 2', 'length is given twice'],
  ['@table X..X+1, length 2', 'either the last item or a length'],
  ['@table X, pointers rI1, rI2', 'only blanks between them'],
  ['@table 2000', 'the source does not tell how long 2000 is'],
  ['@table X, size byte', 'whole words only'],
  ['@table X, step 0', 'the step must be at least 1'],
  ['@table X, as roman', 'one of decimal, signed'],
  ['@table X+', 'expected a number'],
  ['@list X', 'say which fields are links'],
  ['@list X, link 4:9', '(4:9) is not a field'],
  ['@list X, link rI1', 'must be a constant'],
  ['@list X, link 1(', 'is not a field'],
  ['@tree X, link 4:5', 'two links or more'],
])('%s gets a warning at its line, and the program runs', async (remark, message) => {
  const run = await pictured('mix', ` ORIG 100\nSTART HLT\n* ${remark}\nX CON 1\n END START\n`);
  expect(run.problems()).toMatchObject([
    { line: 3, column: 1, severity: 'warning', message: expect.stringContaining(message) },
  ]);
  expect(run.picture().problem).toContain(message);
  expect(run.debug.continue().finish().reason).toBe('halt');
});

test.each([
  ['a\n* @table X\nb\n', 'a\nb\n', 'a\n*\nb\n'],
  ['a\n* @table X\n', 'a\n', 'a\n'],
  ['x: dd 1 ; @table x\nb', 'x: dd 1\nb', 'x: dd 1\nb'],
  ['/* @table x */\nb', 'b', '/* */\nb'],
  ['/* one\n * @table x */\nb', '/* one\n * */\nb', '/* one\n * */\nb'],
])('unpinning %j takes out the remark alone', (text, shorter, inPlace) => {
  const [remark] = found(text);
  expect([false, true].map((keepsLines) => withoutRemark(text, remark, keepsLines))).toEqual([shorter, inPlace]);
});

test('every remark in the examples and the lessons is right', async () => {
  const files = ['examples', 'lessons']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && !entry.name.endsWith('.md'))
    .map(({ parentPath, name }) => ({ name: join(parentPath, name), bytes: readFileSync(join(parentPath, name)) }))
    .filter(({ bytes }) => found(bytes.toString()).length > 0);
  expect(files.length).toBeGreaterThan(30);
  for (const file of files) {
    const definition = await findEntry(MACHINES, file).load();
    const { program } = loadFiles(definition, [file], {});
    expect(remarkProblems(definition.create(program), remarksIn(program.sources))).toEqual([]);
  }
});
