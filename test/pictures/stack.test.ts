import { expect, test } from 'vitest';
import { piecesOf } from '../../src/pictures/register-pieces.ts';
import { example, pictured } from './support.ts';

const rows = ({ frames }) =>
  frames.map(({ name, rows }) => [
    name,
    ...rows.map(({ pointers, name, text, meaning, kind }) =>
      [...pointers, name, kind === 'operand' || kind === 'gap' ? text : '', meaning].filter(Boolean).join(' | '),
    ),
  ]);

const X86 = `section .data
msg: db 0
section .text
global _start
_start: push msg
 push 7
 call f
back: hlt
f: push ebp
 mov ebp, esp
 push -1
 mov dword [ebp+4], 0x41414141
 sub esp, 4000`;

test('IA-32: arguments, the return address, the saved frame pointer and a local', async () => {
  const run = await pictured('ia32', X86);
  run.goTo(6);
  expect(rows(run.stack())).toEqual([
    ['f', 'ESP | EBP-4 | -1', "EBP | the caller's EBP", 'EBP+4 | return to back, after line 7'],
    ['_start', 'EBP+8 | 7', 'EBP+12 | 0x804a000 | address of msg'],
  ]);
  expect([run.stack().more, run.stack().frames[0].rows[0].fresh]).toEqual([false, true]);
  run.goTo(8);
  const [inner] = rows(run.stack());
  expect([inner[17], inner.at(-1)]).toEqual([
    '971 more words',
    'EBP+4 | overwritten: was to return to back, after line 7',
  ]);
});

test('under DOS the words have 16 bits', async () => {
  const run = await pictured('ia32', 'org 100h\nmain: push 5\n call f\nback: int 20h\nf: push bp\n mov bp, sp\n');
  run.goTo(4);
  expect(rows(run.stack())).toEqual([
    ['f', "SP | BP | the caller's BP", 'BP+2 | return to back, after line 3'],
    ['main', 'BP+4 | 5'],
  ]);
});

test('the stack of an 8080 ends where the source says', async () => {
  const run = await pictured(
    'i8080',
    ' ORG 0\nGO: LXI SP,TOP\n LXI H,12H\n PUSH H\n CALL F\nBACK: HLT\nF: RET\n DS 16\nTOP: DS 4\n END GO\n',
  );
  expect(rows(run.stack())).toEqual([]);
  run.goTo(4);
  expect(rows(run.stack())).toEqual([
    ['F', 'SP | return to BACK, after line 5'],
    ['GO', 'SP+2 | 0012'],
  ]);
});

test("the PDP-11's JSR may push a register in place of the return address", async () => {
  const run = await pictured(
    'pdp11',
    'GO: MOV #GO,SP\n JSR R5,F\nA: HALT\nF: JSR PC,G\nB: RTS R5\nG: RTS PC\n .END GO\n',
  );
  run.goTo(3);
  expect(rows(run.stack())).toEqual([
    ['G', 'SP | return to B, after line 4'],
    ['F', 'SP+2 | the old link register, which now says: return to A, after line 2'],
  ]);
});

test("MMIX's register stack has the program's names, the holes and the ways back", async () => {
  const text =
    'n IS $0\n LOC #100\nMain SET n,5\n SET $2,6\n PUSHJ $1,F\nA TRAP 0,Halt,0\nback IS $1\nF GET back,rJ\n POP 0,0\n';
  const run = await pictured('mmix', text);
  const caller = ['Main', 'the hole, where the result will go', 'rS | n | 5'];
  run.goTo(3);
  expect(rows(run.stack())).toEqual([['F', 'return to A, after line 5', 'rO | 6'], caller]);
  run.goTo(4);
  expect(rows(run.stack())).toEqual([['F', 'back | return to A, after line 5', 'rO | 6'], caller]);
});

test('the save areas of the System/360 are chained', async () => {
  const run = await pictured('s360', example('s360/linkage.bal'));
  run.reach('AGAIN');
  const [own, outer, ...others] = rows(run.stack());
  expect([own[0], own[1], own[4], own[5]]).toEqual([
    'save area MAINSAVE',
    expect.stringMatching(/^R13 \| spare/),
    expect.stringMatching(/^R14 \| return to MAIN\+/),
    expect.stringMatching(/^R15 .* entry of GCD$/),
  ]);
  expect([outer[3], others]).toEqual([expect.stringMatching(/^next .* save area MAINSAVE$/), []]);
});

test('EAX holds AX, which holds AH and AL; a PDP-11 register has two bytes, in octal', async () => {
  const piecesIn = async (name: string, text: string, register: string, value: number, before: number) => {
    const { machine } = (await pictured(name, text)).debug;
    return piecesOf(
      machine,
      machine.registers().find((info) => info.name === register),
      value,
      before,
    );
  };
  expect(await piecesIn('ia32', X86, 'EAX', 0x12345678, 0x12340078)).toEqual([
    { text: '1234', changed: false },
    {
      name: 'AX',
      pieces: [
        { name: 'AH', text: '56', changed: true },
        { name: 'AL', text: '78', changed: false },
      ],
    },
  ]);
  expect(await piecesIn('pdp11', 'A: HALT\n .END A\n', 'R0', 0o177401, 0)).toMatchObject([
    { text: '377' },
    { text: '001' },
  ]);
});
