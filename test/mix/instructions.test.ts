// The instructions of TAOCP 1.3.1, one behaviour each. Values follow from the book's definitions.

import { describe, expect, test } from 'vitest';
import { mix } from '../../src/machines/mix/definition.ts';
import { run, start, word } from './support.ts';

const cell = word('- 1 16 3 5 4');

describe('loading and storing', () => {
  test.each([
    ['LDA 2000', '- 1 16 3 5 4'],
    ['LDA 2000(1:5)', '+ 1 16 3 5 4'],
    ['LDA 2000(3:5)', '+ 0 0 3 5 4'],
    ['LDA 2000(0:3)', '- 0 0 1 16 3'],
    ['LDA 2000(4:4)', '+ 0 0 0 0 5'],
    ['LDA 2000(0:0)', '- 0 0 0 0 0'],
    ['LDAN 2000(4:5)', '- 0 0 0 5 4'],
  ])('%s moves the field to the right', (source, expected) => {
    expect(run(source, { cells: { 2000: cell } }).rA).toBe(word(expected));
  });

  test.each([
    ['STA 2000', '+ 6 7 8 9 0'],
    ['STA 2000(1:5)', '- 6 7 8 9 0'],
    ['STA 2000(5:5)', '- 1 2 3 4 0'],
    ['STA 2000(2:3)', '- 1 9 0 4 5'],
    ['STA 2000(0:1)', '+ 0 2 3 4 5'],
    ['STZ 2000(0:2)', '+ 0 0 3 4 5'],
    ['JMP *+1; STJ 2000', '+ 1 37 3 4 5'],
  ])('%s stores the rightmost bytes', (source, expected) => {
    const { machine } = run(source, { cells: { 2000: word('- 1 2 3 4 5') }, registers: { rA: word('+ 6 7 8 9 0') } });
    expect(machine.readCell(2000)).toBe(word(expected));
  });
});

describe.each([64, 73, 100])('arithmetic at byte size %i', (byteSize) => {
  const most = byteSize ** 5 - 1;

  test('ADD overflows and keeps the last five bytes', () => {
    expect(run(`LDA =${most}=; ADD =3=`, { byteSize })).toMatchObject({ rA: 2, OV: 1 });
    expect(run(`LDAN =${most}=; DECA 1`, { byteSize })).toMatchObject({ rA: -0, OV: 1 });
  });

  test('a zero sum keeps the sign of the register', () => {
    expect(run('ENTA 5; SUB =5=; ENTX -5; INCX 5; ENT1 -1; INC1 1', { byteSize })).toMatchObject({
      rA: 0,
      rX: -0,
      rI1: -0,
    });
  });

  test('the largest product is exact, and dividing undoes it', () => {
    expect(run(`LDAN =${most}=; MUL =${most}=`, { byteSize })).toMatchObject({ rA: 1 - most, rX: -1 });
    expect(run(`LDAN =${most}=; MUL =${most}=; DIV =${most}=`, { byteSize })).toMatchObject({
      rA: -most,
      rX: -0,
      OV: 0,
    });
  });

  test('DIV takes its sign from rA, not rX', () => {
    expect(run('ENTA 0; ENTX -17; DIV =-3=', { byteSize })).toMatchObject({ rA: -5, rX: 2 });
  });

  test('a quotient that does not fit turns overflow on', () => {
    expect(run('ENTA 3; DIV =3=', { byteSize }).OV).toBe(1);
  });

  test('CHAR and NUM undo each other, and keep the signs', () => {
    const digits = run('LDAN =12977699=; CHAR', { byteSize });
    expect([digits.rA, digits.rX]).toEqual([word('- 30 30 31 32 39', byteSize), word('+ 37 37 36 39 39', byteSize)]);
    expect(run('LDAN =12977699=; CHAR; NUM', { byteSize }).rA).toBe(-12977699);
  });

  test.each([
    ['SRAX 1', '+ 0 1 2 3 4', '- 5 6 7 8 9'],
    ['SLA 2', '+ 3 4 5 0 0', '- 6 7 8 9 10'],
    ['SRA 9', '+ 0 0 0 0 0', '- 6 7 8 9 10'],
    ['SLAX 7', '+ 8 9 10 0 0', '- 0 0 0 0 0'],
    ['SRC 4', '+ 7 8 9 10 1', '- 2 3 4 5 6'],
    ['SLC 501', '+ 2 3 4 5 6', '- 7 8 9 10 1'],
  ])('%s moves bytes and leaves the signs', (source, a, x) => {
    const registers = { rA: word('+ 1 2 3 4 5', byteSize), rX: word('- 6 7 8 9 10', byteSize) };
    expect(run(source, { byteSize, registers })).toMatchObject({ rA: word(a, byteSize), rX: word(x, byteSize) });
  });
});

test('NUM keeps the remainder of a number too large for a word', () => {
  const nines = word('+ 39 39 39 39 39');
  expect(run('NUM', { registers: { rA: nines, rX: nines } })).toMatchObject({ rA: 9999999999 % 2 ** 30, OV: 1 });
});

test('the two zeros compare equal, and so do any two signs', () => {
  expect(run('ENNA 0; CMPA =0=').CI).toBe('E');
  expect(run('ENTA 1; CMPA =2=; CMPA =-2=(0:0)').CI).toBe('E');
  expect(run('ENTA -3; CMPA =2=(1:5)').CI).toBe('G');
});

test.each([
  ['N', [-1]],
  ['Z', [-0, 0]],
  ['P', [1]],
  ['NN', [-0, 0, 1]],
  ['NZ', [-1, 1]],
  ['NP', [-1, -0, 0]],
])('JA%s and its kin jump on %j', (suffix, values) => {
  for (const [letter, name] of [
    ['A', 'rA'],
    ['3', 'rI3'],
    ['X', 'rX'],
  ]) {
    expect(
      [-1, -0, 0, 1].filter((value) => run(`J${letter}${suffix} *+1`, { registers: { [name]: value } }).rJ === 101),
    ).toEqual(values);
  }
});

test('JSJ leaves rJ alone, and JOV and JNOV turn the toggle off', () => {
  expect(run('JSJ *+1').rJ).toBe(0);
  expect(run('JOV *+1', { registers: { OV: 1 } })).toMatchObject({ rJ: 101, OV: 0 });
  expect(run('JNOV *+1', { registers: { OV: 1 } })).toMatchObject({ rJ: 0, OV: 0 });
});

test.each([
  ['NOP', 1],
  ['ENTA 1', 1],
  ['JMP *+1', 1],
  ['IOC 0(0)', 1],
  ['LDA 0', 2],
  ['STZ 0', 2],
  ['ADD 0', 2],
  ['CMPX 0', 2],
  ['SLC 1', 2],
  ['MUL 0', 10],
  ['DIV 0', 12],
  ['NUM', 10],
  ['CHAR', 10],
  ['MOVE 0(7)', 15],
  ['LDA 0,7', 3],
  ['FADD 0', 4],
  ['FMUL 0', 9],
  ['FDIV 0', 11],
  ['FLOT', 3],
  ['FIX', 3],
  ['FCMP 0', 4],
  ['AND 0', 2],
  ['SLB 1', 2],
])('%s takes %iu, and HLT 10u', (source, time) => {
  expect(run(source).u).toBe(time + 10);
});

describe('addressing', () => {
  // The cells and registers of Peterson's section 3.2, in decimal.
  const table =
    'ENT1 527; ENT2 5; JMP GO; ORIG 523; NOP 15; NOP 128,1; NOP 0,2:1; NOP 523,7; NOP -1,1:7; NOP 527,7:1; GO: ';
  test.each([
    ['523,2', 528],
    ['523,7', 15],
    ['524,7', 655],
    ['525,7', 532],
    ['526,7', 15],
    ['0,1:7', 15],
    ['523,2:7', 542],
  ])('%s is the address %i', (operand, address) => {
    expect(run(`${table}ENTA ${operand}`).rA).toBe(address);
  });

  test("7:7 goes indirect twice, but halts Peterson's MIX", () => {
    const source = 'JMP GO; P: NOP Q; Q: NOP 77; GO: ENTA P,7:7';
    expect(run(source).rA).toBe(77);
    expect(run(source, { model: 'peterson' }).stop.reason).toBe('fault');
  });

  test('a chain through thousands of cells resolves', () => {
    const cells = Object.fromEntries(
      Array.from({ length: 3000 }, (_, i) => [500 + i, (501 + i) * 64 ** 3 + 7 * 64 ** 2]),
    );
    expect(run('ENTA 500,7', { cells: { ...cells, 3500: 9 * 64 ** 3 } })).toMatchObject({ rA: 9, u: 3012 });
  });
});

describe('faults', () => {
  test.each([
    ['ENT1 1; LDA 3999,1', 'LDA 3999,1 reads address 4000, but memory ends at 3999 (rI1 = 1)'],
    ['NOP; STA -1', 'STA -1 writes address -1, but outside control state memory starts at 0'],
    ['ENT2 4095; INC2 1', 'would put 4096 in rI2'],
    ['NOP; LD3 =5000=', 'would put 5000 in rI3'],
    ['ENT1 4000; ENTA 100,1', 'forms the address 4100'],
    ['ENT1 3998; MOVE 0(3)', 'MOVE 0(3) writes address 4000'],
    ['NOP; SLA -1', 'a shift cannot be negative'],
    ['NOP; JMP 4000', 'jumps to address 4000'],
    ['NOP; CON 35(4:4),8(5:5)', 'has F = 35, or (4:3)'],
    ['NOP; CON 20(4:4),39(5:5)', 'no operation has C = 39 and F = 20 (cell 101 is data'],
    ['NOP; LDA *,7', 'never resolves: 101 → 101'],
    ['NOP; OUT 0(25)', 'names unit 25'],
    ['NOP; IN 0(18)', 'the line printer, which can only be written'],
    ['NOP; OUT 3990(18)', 'reads address 4000'],
  ])('%s says why, at its line, and changes nothing', (source, message) => {
    const before = start(source).machine;
    before.run(1);
    const { stop, machine } = run(source);
    expect(stop).toMatchObject({ reason: 'fault', line: 3, message: expect.stringContaining(message) });
    expect(machine.snapshot().pages).toEqual(before.snapshot().pages);
    expect([machine.pc, machine.instructions, machine.cost]).toEqual([101n, 1, before.cost]);
  });

  test('a jump that is not taken may name any address', () => {
    expect(run('JANZ 4050').stop.reason).toBe('halt');
  });

  test.each(['AND 0', 'SLB 1', 'JAE *+1'])('%s needs a binary MIX', (source) => {
    expect(run(source, { byteSize: 100 }).stop.message).toContain('needs a binary MIX, but the byte size is 100');
  });

  test('running off the end asks for the HLT', () => {
    const { program } = mix.assemble('S JMP 1F\n HLT\n1H ENTA 1\n END S');
    expect(mix.create(program).run().message).toMatch(
      /of memory; is a HLT missing after line 3.*last jump was on line 1/,
    );
  });

  test.each([
    ['200', 'after a jump to cell 200, beyond its last instruction'],
    ['DNOE', 'after a jump to cell 2 (DNOE, which is never defined), beyond'],
  ])('a jump to %s, past the code, is named as the cause', (target, words) => {
    const { program } = mix.assemble(`S JMP ${target}\nDONE HLT\n END S`);
    expect(mix.create(program).run()).toMatchObject({ after: 0n, message: expect.stringContaining(words) });
  });
});

describe('models', () => {
  test('the binary operations keep the sign', () => {
    expect(run('ENTA -12; AND =10=; STA 0; OR =-1=; LDX 0; XOR =3=')).toMatchObject({ rA: -10, rX: -8 });
    expect(run('ENTA -1; ENTX 1; SRB 1')).toMatchObject({ rA: -0, rX: 2 ** 29 });
    expect(run('ENTX 5; SLB 59')).toMatchObject({ rA: 2 ** 29, rX: 0 });
  });

  test("Peterson's OCT gives octal digits, in 1u", () => {
    expect(run('ENTA 83; OCT', { model: 'peterson' })).toMatchObject({ rX: word('+ 30 30 31 32 33'), u: 3 });
  });

  test('one word is a different instruction in each model', () => {
    const mnemonics = ['knuth', 'peterson', 'mixture'].map(
      (model) => start('CON 3(4:4),5(5:5)', { model }).machine.decode(100).mnemonic,
    );
    expect(mnemonics).toEqual(['AND', 'OCT', 'F32CVTF322I4B']);
  });

  const mixture = (source, a, v = 0) => run(source, { model: 'mixture', registers: { rA: a }, cells: { 0: v } });
  const [one, three, infinity, nan] = [0x3f800000, 0x40400000, 0x7f800000, 0x7fc00000];

  test("mixture's binary32 rounds as IEEE 754 does, ignores the sign of an operand and sets that of a result", () => {
    expect(mixture('F32DIV 0', -one, three).rA).toBe(0x3eaaaaab);
    expect(mixture('F32SUB 0', one, three).rA).toBe(-0xc0000000);
    expect(mixture('F32CVTI1B2F32', word('- 9 8 7 6 5', 256)).rA).toBe(0x40a00000);
  });

  test('an infinite result, a NaN, or an integer out of range turns overflow on', () => {
    expect(mixture('F32DIV 0', one, 0)).toMatchObject({ rA: infinity, OV: 1 });
    expect(mixture('F32CVTF322I1B', 0xc3960000)).toMatchObject({ rA: -255, OV: 1 });
    expect(mixture('F32CVTF322I2B', 0xc3960000)).toMatchObject({ rA: -300, OV: 0 });
    expect(mixture('F32CVTF322I4B', nan)).toMatchObject({ rA: 0, OV: 1 });
  });

  test('a NaN is unordered', () => {
    expect(mixture('F32CMPA 0; F32JORD *+2; F32JUNORD *+1', one, nan)).toMatchObject({ CI: 'U', rJ: 103 });
    expect(mixture('F32CMPA 0; F32JORD *+2; F32JUNORD *+1', one, three)).toMatchObject({ CI: 'L', rJ: 102 });
  });

  test("mixture's bitwise operations count minus as a 1 bit", () => {
    expect(mixture('NOT', 5).rA).toBe(-(2 ** 40 - 6));
    expect([mixture('AND 0', -6, 3).rA, mixture('OR 0', 6, -3).rA, mixture('XOR 0', -(2 ** 39), -3).rA]).toEqual([
      2,
      -7,
      2 ** 39 + 3,
    ]);
  });
});
