// Results and flags against a model in big integers, and against values measured on an 80386.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { linux } from './machine-support.ts';

const OPERANDS = { 8: ['al', 'cl', 'ah'], 16: ['ax', 'cx', 'dx'], 32: ['eax', 'ecx', 'edx'] };
const WIDTHS = [8, 16, 32] as const;

const operand = (bits: number) =>
  fc
    .oneof(
      fc.bigInt(0n, 2n ** 32n),
      fc.bigInt(-3n, 3n),
      fc.bigInt(-2n, 2n).map((n) => n + 2n ** BigInt(bits - 1)),
    )
    .map((n) => BigInt.asUintN(bits, n));

/** A function that runs the one instruction from these registers. */
function runner(instruction: string) {
  const { machine, read } = linux(instruction);
  return (registers: Record<string, number | bigint>, ...results: string[]) => {
    machine.pc = machine.program.entry;
    for (const [name, value] of Object.entries(registers)) machine.writeRegister(name, value);
    return machine.run(1).reason === 'fault' ? 'fault' : read(...results);
  };
}

describe.each(WIDTHS)('with %i bits', (bits) => {
  const [low, other, high] = OPERANDS[bits];
  const signed = (n: bigint) => BigInt.asIntN(bits, n);
  const unsigned = (n: bigint) => BigInt.asUintN(bits, n);
  const [width, value] = [BigInt(bits), operand(bits)];

  test.each([
    ['add', 1n, 0n],
    ['adc', 1n, 1n],
    ['sub', -1n, 0n],
    ['sbb', -1n, 1n],
  ])('%s gives the result and all six flags', (name, sign, usesCarry) => {
    const run = runner(`${name} ${low}, ${other}`);
    fc.assert(
      fc.property(value, value, fc.bigInt(0n, 1n), (a, b, cf) => {
        const combine = (x: bigint, y: bigint) => x + sign * (y + usesCarry * cf);
        const result = unsigned(combine(a, b));
        const ones = (result & 255n).toString(2).replaceAll('0', '').length;
        const expected = [
          result,
          result !== combine(a, b),
          signed(result) !== combine(signed(a), signed(b)),
          (result & 15n) !== combine(a & 15n, b & 15n),
          result === 0n,
          signed(result) < 0n,
          ones % 2 === 0,
        ];
        expect(run({ [low]: a, [other]: b, CF: cf }, low, 'CF', 'OF', 'AF', 'ZF', 'SF', 'PF')).toEqual(
          expected.map(Number),
        );
      }),
    );
  });

  test.each([
    ['mul', unsigned],
    ['imul', signed],
  ])('%s gives both halves, and CF and OF if the upper one matters', (name, as) => {
    const run = runner(`${name} ${other}`);
    fc.assert(
      fc.property(value, value, (a, b) => {
        const product = as(a) * as(b);
        const expected = [
          unsigned(product),
          unsigned(product >> width),
          as(product) !== product,
          as(product) !== product,
        ];
        expect(run({ [low]: a, [other]: b }, low, high, 'CF', 'OF')).toEqual(expected.map(Number));
      }),
      { numRuns: 300 },
    );
  });

  test.each([
    ['div', unsigned],
    ['idiv', signed],
  ])('%s rounds towards zero, and faults when the quotient does not fit', (name, as) => {
    const run = runner(`${name} ${other}`);
    fc.assert(
      fc.property(value, value, value, (upper, lower, divisor) => {
        const dividend = (as(upper) << width) + lower;
        const quotient = divisor === 0n ? undefined : dividend / as(divisor);
        const expected =
          quotient === undefined || as(quotient) !== quotient
            ? 'fault'
            : [quotient, dividend % as(divisor)].map((n) => Number(unsigned(n)));
        expect(run({ [high]: upper, [low]: lower, [other]: divisor }, low, high)).toEqual(expected);
      }),
      { numRuns: 600 },
    );
  });

  test.each(['rcl', 'rcr'])('%s rotates the operand and CF as one ring', (name) => {
    const run = runner(`${name} ${low}, cl`);
    fc.assert(
      fc.property(value, fc.bigInt(0n, 255n), fc.bigInt(0n, 1n), (a, count, cf) => {
        const steps = (count % 32n) % (width + 1n);
        const left = name === 'rcl' ? steps : width + 1n - steps;
        const before = (cf << width) | a;
        const after = (before << left) | (before >> (width + 1n - left));
        expect(run({ [low]: a, CL: count, CF: cf }, low, 'CF')).toEqual(
          [unsigned(after), (after >> width) & 1n].map(Number),
        );
      }),
    );
  });
});

// The values are from the test386.asm project: its reference output, and its measurements of an 80386SX.
test.each([
  ['daa', 0x059f, 0x010, 0x0505, 0x015, 0x0d5],
  ['daa', 0x0503, 0x011, 0x0569, 0x015, 0x0d5],
  ['das', 0x0560, 0x010, 0x055a, 0x014, 0x0d5],
  ['das', 0x0506, 0x001, 0x05a6, 0x085, 0x0d5],
  ['aaa', 0x05fa, 0x010, 0x0700, 0x011, 0x011],
  ['aas', 0x05fa, 0x000, 0x0404, 0x011, 0x011],
  ['aaa', 0x007a, 0x000, 0x0100, 0x891, 0x8d5],
  ['aad', 0x0d8e, 0x000, 0x0010, 0x811, 0x8d5],
  ['shl al, 16', 0x0001, 0x000, 0x0000, 0x855, 0x8d5],
  ['shr al, 24', 0x0080, 0x000, 0x0000, 0x055, 0x8d5],
  ['shr al, 32', 0x0080, 0x000, 0x0080, 0x000, 0x8d5],
  ['rcl al, 9', 0x0080, 0x000, 0x0080, 0x800, 0x8d5],
])('%s of AX = %i with flags %i is as on an 80386', (instruction, AX, EFLAGS, result, flags, mask) => {
  const [ax, eflags] = runner(instruction)({ AX, EFLAGS }, 'AX', 'EFLAGS') as number[];
  expect([ax, eflags & mask]).toEqual([result, flags]);
});

test('every combination of the status flags survives POPF and PUSHF', () => {
  const { machine, read } = linux('push eax | popfd | pushfd | pop ebx');
  for (let flags = 0; flags <= 0x8d5; flags++) {
    if (flags & ~0x8d5) continue;
    machine.pc = machine.program.entry;
    machine.writeRegister('EAX', flags);
    machine.run(4);
    expect(read('EBX')).toEqual([flags | 0x202]);
  }
});

test('a bit number in a register reaches before and after an operand in memory, but a constant does not', () => {
  const { machine, at } = linux(
    'mov eax, -1 | bts [middle], eax | mov eax, 33 | bts [middle], eax | bts dword [middle], 34',
    'first: dd 0 | middle: dd 0 | last: dd 0',
  ).finish();
  expect(['first', 'middle', 'last'].map((name) => machine.readCell(at(name)))).toEqual([2 ** 31, 4, 2]);
});

// The figures are those of chapter 17 of the 80386 manual; m counts the components of the instruction jumped to.
test.each([
  ['mov eax, ebx', 2],
  ['mov eax, [cell]', 4],
  ['add [cell], eax', 7],
  ['imul eax, eax, 5', 9],
  ['imul eax, eax, -1000', 10 + 6],
  ['div dword [cell]', 41],
  ['jz done', 3],
  ['jnz done | nop', 7 + 2],
  ['jmp there | there: add dword [eax + 4*ebx + 8], 1', 7 + 5],
  ['enter 8, 3', 15 + 4 * 2],
  ['bsf eax, [cell]', 10 + 3 * 4],
  ['rep movsb', 5],
])('%s takes %i clocks', (code, clocks) => {
  const { machine } = linux(`mov ebp, esp | ${code}`, 'cell: dd 16');
  machine.run(2);
  expect(machine.cost).toEqual({ clocks: 2 + clocks });
});

test('REP MOVS of n elements takes 5 + 4n clocks', () => {
  const { machine } = linux('mov esi, cell | mov edi, cell | mov ecx, 10 | rep movsb', 'cell: times 10 db 0').finish();
  expect([machine.instructions, machine.cost.clocks]).toEqual([3 + 10, 3 * 2 + 5 + 4 * 10]);
});
