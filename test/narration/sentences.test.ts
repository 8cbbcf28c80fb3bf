// Sentences for small programs, with the values worked out from each machine's manual.
import { describe, expect, test } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { Narrator } from '../../src/debug/narration/narrator.ts';
import { assembled, debugging } from '../debug/support.ts';

/** The sentence of each step, up to a stop. */
async function story(machine: string, lines: string, { input = '', name = 'p', plain = false } = {}) {
  const { definition, program } = await assembled(machine, `${lines.replaceAll('|', '\n')}\n`, name);
  const debug = new Debugger(definition, program, { host: new MemoryHost({ input }) });
  const narrator = plain ? new Narrator(definition, debug) : await Narrator.of(definition, debug);
  const sentences = [];
  do sentences.push(narrator.sentence());
  while (debug.step().finish().reason === 'done' && sentences.length < 40);
  return sentences;
}

describe('MIX', () => {
  test('a table that EQU places, an index, a sum and a store have their names and values', async () => {
    const program =
      'X EQU 1000|Z CON 0| ORIG X+3| CON 5| ORIG 100|S ENT1 3| ENTA 12| STA Z| ADD X,1|LOOP J1P DONE| NOP|DONE HLT| END S';
    expect(await story('mix', program)).toEqual([
      'rI1 ← 3',
      'rA ← 12',
      'Z ← rA, which is 12',
      'rA ← rA + X[3] = 12 + 5 = 17 (with rI1 = 3)',
      'jumps to DONE, because rI1 = 3 is positive',
      'halts',
    ]);
  });

  test('a jump tells of the comparison before it, unless control may have come from elsewhere', async () => {
    const said = await story('mix', 'N CON 7|S ENTA 9| CMPA N| JL S| JGE 1F| NOP|1H JE S| HLT| END S');
    expect(said.slice(1, 5)).toEqual([
      'compares rA = 9 with N = 7: rA is greater',
      'does not jump to S, because rA = 9 is at least N = 7',
      'jumps to 1F, because rA = 9 is at least N = 7',
      'does not jump to S, because the last comparison gave greater',
    ]);
  });

  test('fields go by their symbols, and a store into one takes bytes from the right', async () => {
    const said = await story('mix', 'LINK EQU 4:5|NODE CON 1(3:3),70(4:5)|S LDA NODE(LINK)| STA NODE(1:1)| HLT| END S');
    expect(said.slice(0, 2)).toEqual([
      'rA ← the LINK field of NODE, which is 70',
      'the field (1:1) of NODE ← the last byte of rA, which is 6',
    ]);
  });

  test('a call, its linkage and its return have names', async () => {
    expect(await story('mix', 'SUB STJ EXIT|EXIT JMP *|S JMP SUB| HLT| END S')).toEqual([
      'calls SUB',
      'the field (0:2) of EXIT ← rJ, which is 3 (line 4); makes EXIT read JMP 3',
      'returns from SUB to line 4',
      'halts',
    ]);
  });

  test('overflow, a device and a fault are told beforehand', async () => {
    const said = await story(
      'mix',
      'BIG CON 1073741823|T ALF HELLO| ORIG 100|S LDA BIG| INCA 2| OUT T(19)| OUT T| LDA 3999,1| ENT1 1| LDA 3999,1| END S',
    );
    expect(said[1]).toBe('rA ← rA + 2 = 1073741823 + 2, which does not fit: rA becomes 1, and OV is set');
    expect(said[2]).toBe('sends the block at T to the typewriter (unit 19), which prints the line "HELLO"');
    expect(said[3]).toBe('sends the block at T to tape 0');
    expect(said.at(-1)).toMatch(/^cannot run: LDA 3999,1 reads address 4000/);
  });

  test('explaining neither uses up input nor waits for it', async () => {
    const source = 'B EQU 100|S IN B(19)| HLT| END S'.replaceAll('|', '\n');
    const { debug, definition, host } = await debugging('mix', source, { interactive: true });
    const narrator = await Narrator.of(definition, debug);
    expect(narrator.sentence()).toMatch(/^reads a block from the typewriter .*; it needs input that has not come yet$/);
    host.type('AB\n');
    expect([narrator.sentence(), debug.inputPosition]).toEqual([
      expect.stringMatching(/; the input is the line "AB"$/),
      0,
    ]);
    debug.step().finish();
    expect(debug.inputPosition).toBe(3);
  });
});

test('MMIX has aliases, bits in hexadecimal, choices, calls and the services of TRAP', async () => {
  const program = `n IS $1|t IS $2| LOC Data_Segment| GREG @|Text BYTE "hi",10,0|Sum OCTA 40| LOC #100|Twice ADD $0,$0,$0| POP 1,0
Main SET n,6| LDO t,Sum| DIV t,t,n| AND t,n,#c| CSZ n,t,1| SET $4,21| PUSHJ $3,Twice| LDA $255,Text| TRAP 0,Fputs,StdOut| BN n,Main| TRAP 0,Halt,0`;
  expect(await story('mmix', program)).toEqual([
    'n ← 6',
    't ← Sum, which is 40',
    't ← t / n = 40 / 6 = 6; rR ← the remainder, which is 4',
    't ← n and #c = #6 and #c = #4',
    'n stays 6, because t = 4 is not zero',
    '$4 ← 21',
    'calls Twice, with the argument $4 = 21',
    '$0 ← $0 + $0 = 21 + 21 = 42',
    'returns from Twice to line 17, with the result $0 = 42',
    '$255 ← the address of Text, which is #2000000000000000',
    `calls the system's Fputs on StdOut, which prints the line "hi"; $255 ← 3`,
    'does not jump to Main, because n = 6 is not negative',
    'halts; the program ends with status 3',
  ]);
});

describe('IA-32', () => {
  const linux = (code: string) =>
    story(
      'ia32',
      `section .data|msg: db "ok",10|section .text|global _start|_start:|${code}|mov eax,1|mov ebx,0|int 0x80`,
    );

  test('the same flags read with signs for jl and without for jb', async () => {
    expect((await linux('mov eax,-1|cmp eax,1|jb _start|jl less|nop|less:')).slice(1, 4)).toEqual([
      'compares EAX = -1 with 1: EAX is less as a signed number',
      'does not jump to _start, because EAX = 4294967295 is at least 1 (CF = 0)',
      'jumps to less, because EAX = -1 is less than 1 (SF = 1, OF = 0)',
    ]);
  });

  test('arguments and locals are those of the frame, and a carry is told', async () => {
    const said = await linux(
      'push 200|call f|jmp out|f: push ebp|mov ebp,esp|mov al,[ebp+8]|add al,100|mov [ebp-4],al|pop ebp|ret|out:',
    );
    expect([...said.slice(0, 2), ...said.slice(4, 7), said[8]]).toEqual([
      'pushes 200',
      'calls f',
      'AL ← [ebp+8], which is 200 ([ebp+8] is argument 1)',
      'AL ← AL + 100 = 200 + 100, which does not fit: AL becomes 44, and CF is set',
      "[ebp-4] ← AL, which is 44 (','; [ebp-4] is a local)",
      'returns from f to line 8',
    ]);
  });

  test('a system call has its name and its arguments', async () => {
    const said = await linux('mov eax,4|mov ebx,1|mov ecx,msg|mov edx,3|int 0x80');
    expect(said[4]).toMatch(
      /^asks Linux for write with EBX = 1, ECX = 0x\w+ \(the address of msg\), EDX = 3, which prints the line "ok"; EAX ← 3$/,
    );
    expect(said.at(-1)).toBe('asks Linux for exit with EBX = 0; the program ends');
  });
});

// biome-ignore format: a program, and then its sentences
test.each([
  ['nar1', 'MUA x|PZAF|NES done|AUM x|done: ZAR|x: WORD 42', [
    'A ← x, which is 42', 'A ← −A = −42', 'jumps to done, because A = -42 is negative', 'halts']],
  ['nar2', 'PIR X1, N, 1|MUA X1, P, t|MNOF N, -3|ZAR|t: WORD 4, 5', [
    'X1 ← 1', 'A ← t[1], which is 5 (with X1 = 1)', 'A ← A × (-3) = 5 × (-3) = -15', 'halts']],
  ['pdp8', '*200|TAD X|TAD I P|SMA SZA|DCA X|HLT|X, 14|P, Y|Y, 5|$', [
    'AC ← AC + X = 0000 + 0014 = 0014 (12 in decimal)', 'AC ← AC + Y = 0014 + 0005 = 0021 (17 in decimal; by way of P)',
    'does not skip, because AC = 0021 is positive', 'X ← AC, which is 0021 (17 in decimal); AC ← 0', 'halts']],
  ['pdp11', ' .ASECT| .=1000|S: MOV #700,SP| MOV X,-(SP)| MOV (SP)+,R1| CMP R1,#7| BLT L| NOP|L: HALT|X: .WORD 5| .END S', [
    'SP ← 700 (448 in decimal)', 'pushes X = 000005', 'pops 000005 into R1', 'compares R1 = 000005 with 7: R1 is less',
    'jumps to L, because R1 = 000005 is less than 7 (N = 1, V = 0)', 'halts']],
  ['hp2100', 'ASMB,A|      ORG 100B|      LDA X|      MPY X|      CPA X|      NOP|      HLT 77B|X     DEC 3|      END', [
    'A ← X, which is 3', 'B:A ← A × X = 3 × 3 = 9', 'skips the next instruction, because A = 9 (11B) differs from X = 3', 'halts']],
  ['i8080', " ORG 100H| MVI A,200| ADI 100| JNC 100H| MVI E,'!'| MVI C,2| CALL 5| HLT| END", [
    'A ← 200 (0C8H)', 'A ← A + 100 = 200 + 100, which does not fit: A becomes 44 (2CH), and CY is set',
    'does not jump to line 2, because the carry is set (CY = 1)', "E ← 33 (21H, '!')", 'C ← 2',
    'asks CP/M to print a character (function 2), which prints "!"', 'halts']],
  ['s360', "P CSECT| USING P,15|SUM EQU 5| L SUM,N| AP T,=P'25'| C SUM,=F'9'| BH P| BR 14|N DC F'7'|T DC PL3'100'| END P", [
    'SUM ← N, which is 7', 'T ← T + 25 = 100 + 25 = 125', 'compares SUM = 7 with 9: SUM is less',
    'does not jump to P, because SUM = 7 is at most 9 (CC = 1)', expect.stringMatching(/^returns to whatever started the program/)]],
  ['cdc6600', '  IDENT P|  ENTRY S|S SB2 1|  SA1 B2+V|  FX2 X1*X1|  NZ B2,E|  PS|E PS|V DATA 1.0,1.5|  END S', [
    'B2 ← 1', 'X1 ← V[1], which is 1.5 (with B2 = 1); leaves the address in A1', 'X2 ← X1 × X1 = 1.5 × 1.5 = 2.25',
    'jumps to E, because B2 = 1 is not zero', 'halts']],
  ['b5500', ' LITC 12| LITC 5| SUB| LITC 3| GTR| ZP1| END', [
    'pushes 12', 'pushes 5', 'the top of the stack ← 12 − 5 = 7', 'pushes 3', 'the top of the stack ← 1, because 7 is greater than 3', 'halts']],
])('%s tells its steps in the terms of the program', async (machine, program, sentences) => {
  expect((await story(machine, program)).filter((sentence) => sentence !== 'does nothing')).toEqual(sentences);
});

test('a machine that gives no phrases has sentences from the meanings in its table', async () => {
  expect(await story('pdp8', '*200|TAD X|SZA|DCA Y|JMP E|E, HLT|X, 14|Y, 0|$', { plain: true })).toEqual([
    "adds the cell to AC, in two's complement; a carry complements L: AC ← 0014 (12 in decimal)",
    'does not skip, because AC = 0014 is not zero',
    'stores AC in the cell, and clears AC: AC ← 0000, Y ← 0014 (12 in decimal)',
    'jumps to E',
    'halts',
  ]);
});
