import { expect, test } from 'vitest';
import { MACHINES } from '../../src/machines/registry.ts';
import { example, pictured, pointersOf, texts } from './support.ts';

const mix = (remark: string, code: string, data = ' CON 5\n CON -7\n CON 9\n CON 2') =>
  pictured(
    'mix',
    `* ${remark}\n ORIG 100\nSTART NOP\n${code}\n HLT\nN CON 3\nX EQU *-1\n${data}\nY CON 0\n CON 0\n END START\n`,
  );

const POINTERS = {
  mix: 'rI1',
  mmix: 'k',
  ia32: 'ECX',
  nar2: 'X1',
  pdp8: 'NEXT',
  i8080: 'HL',
  pdp11: 'R1',
  hp2100: 'B',
  s360: 'R3',
  cdc6600: 'B2',
  b5500: 'I',
};

test.each(MACHINES)('on $title, the pointer is at or beside each item as it is read', async ({ name, extensions }) => {
  const run = await pictured(name, example(`compare/maximum${extensions[0]}`));
  const read = new Set();
  for (let time = 1; run.goTo(time).reason === 'done'; time++) {
    const picture = run.picture();
    const at = picture.items.findIndex(({ fresh }) => fresh);
    if (at < 0) continue;
    read.add(picture.items[at].text);
    if (at === 0 || name === 'nar1') continue;
    expect(Object.keys(pointersOf(picture))).toEqual([POINTERS[name]]);
    // The PDP-11 steps its register as it reads.
    expect(pointersOf(picture)[POINTERS[name]]).toBe(at + Number(name === 'pdp11'));
  }
  expect([...read].filter((text) => text !== '0').sort()).toEqual(['26', '31', '41', '53', '58', '59', '79', '97']);
});

test('the last two reads and writes are marked, and the very last is fresh', async () => {
  const run = await mix('@bars X+1..X+4', ' LDA X+1\n LDA X+2\n LDX X+3\n STA X+4');
  run.goTo(5);
  const { items, range } = run.picture();
  expect(items.map(({ value, mark, fresh }) => [value, mark, fresh])).toEqual([
    [5, undefined, undefined],
    [-7, 'read', false],
    [9, 'read', false],
    [-7, 'written', true],
  ]);
  expect(range).toEqual([-7, 10]);
});

test('an index counts from the address that it is used with, and the next table has its own', async () => {
  const run = await mix(
    '@table X+1',
    ' ENT1 -1\n ENT2 2\n ENT3 1\n ENT4 X+4\n LDA X+4,1\n LDA X+1,2\n LDA X,2\n LDA Y,3\n LDA 0,4',
  );
  run.goTo(5);
  expect([texts(run.picture()), pointersOf(run.picture())]).toEqual(['5 -7 9 2', { rI1: 3, rI2: 2, rI4: 4 }]);
});

test('a named pointer is an index or an address, and one that is outside gets a note', async () => {
  const run = await mix('@table X+1, length N, pointers i=rI5 p=rI6 N far=rA', ' ENT5 2\n ENT6 X+1\n ENTA 50\n ST5 N');
  run.goTo(4);
  expect([texts(run.picture()), pointersOf(run.picture()), run.picture().notes]).toEqual([
    '5 -7 9',
    { i: 2, p: 1, N: 3 },
    ['far is outside'],
  ]);
  run.goTo(5);
  expect(texts(run.picture())).toBe('5 -7');
});

test('items may be fields of records', async () => {
  const run = await mix(
    '@table X+1..X+4, step 2, field 1(1:2), from 1, as characters',
    '',
    ' CON 1\n ALF "ABCDE"\n CON 2\n ALF "FGHIJ"',
  );
  expect([texts(run.picture()), run.picture().firstIndex]).toEqual(['AB FG', 1]);
});

test('a length that makes no sense yet is said, and is no fault of the remark', async () => {
  const run = await mix('@table X+1, length rI1-1', ' ENT1 3');
  expect([run.picture().problem, run.problems()]).toEqual(['its length is -1 at this moment', []]);
  run.goTo(2);
  expect(texts(run.picture())).toBe('5 -7');
});

test('a long table shows a window around the last access', async () => {
  const run = await mix('@table 1000, length 2000, pointers rI1 rI2', ' ENT1 700\n ST1 1000,1');
  run.goTo(3);
  const { items, firstIndex, notes } = run.picture();
  expect(items[700 - firstIndex]).toMatchObject({ text: '700', mark: 'written' });
  expect(notes).toEqual([`${firstIndex} to ${firstIndex + 47} of 2000 items`, 'rI2 is at 0']);
});

test('IA-32: base and scaled index, a register that holds an address, and the sizes of the source', async () => {
  const run = await pictured(
    'ia32',
    `section .data
a: dw 1, -2, 3, 4 ; @table a
s: db "hi", 0     ; @table s
f: dd 1.5, -0.25  ; @table f, as float
section .text
global _start
_start: mov ebx, a
 mov esi, 2
 lea edx, [a+6]
 mov ax, [ebx+esi*2]`,
  );
  run.goTo(4);
  expect([0, 1, 2].map((i) => texts(run.picture(i)))).toEqual(['1 -2 3 4', 'h i ·', '1.5 -0.25']);
  expect(pointersOf(run.picture())).toEqual({ ESI: 2, EDX: 3 });
});

test('under DOS, pointers count from the data segment', async () => {
  const run = await pictured(
    'ia32',
    'org 100h\nmov si, t\nlodsb\nmov bx, 2\nmov al, [t+bx]\nint 20h\nt: db 7, 8, 9\n; @table t\n; @table si, length 2\n',
  );
  run.goTo(4);
  expect([texts(run.picture()), pointersOf(run.picture()), texts(run.picture(1))]).toEqual([
    '7 8 9',
    { SI: 1, BX: 2 },
    '8 9',
  ]);
});

test("the 8080's words have two cells", async () => {
  const run = await pictured(
    'i8080',
    ' ORG 0\n LXI D,T+2\n LDAX D\n HLT\nT: DW 1234H,0FFFEH\n; @table T, as decimal\n END\n',
  );
  run.goTo(2);
  expect([texts(run.picture()), pointersOf(run.picture())]).toEqual(['4660 -2', { DE: 1 }]);
});

test("on MMIX, a caller's local register keeps its meaning during a call", async () => {
  const text = ` LOC Data_Segment\nT OCTA 1,2,3\ni IS $0\n LOC #100\nMain SET i,2\n PUSHJ $1,Sub\n TRAP 0,Halt,0\nSub SET $0,1\n POP 0,0\n% @table T, pointers i\n`;
  const run = await pictured('mmix', text);
  run.goTo(3);
  expect(pointersOf(run.picture())).toEqual({ i: 2 });
});

test('a string of MACRO-11 shows as characters, whatever encloses it', async () => {
  const run = await pictured('pdp11', '; @table T, length 4\nS: HALT\nT: .ASCIZ /CAT/\n .END S\n');
  expect(texts(run.picture())).toBe('C A T ·');
});
