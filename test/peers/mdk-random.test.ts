// Seeded random programs, run by our library and by GNU MDK. A program is grown one instruction at a time; one that
// would meet a known defect of MDK (docs/machines/mdk.md), or a result that the book leaves undefined, is drawn again.
// Whether it would is judged from the state before it, not from what our machine makes of it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MixMachine } from '../../src/machines/mix/machine.ts';
import { programOf } from '../mdk/support.ts';
import { folder } from '../support/command.ts';
import { mdkAsm, mdkVm } from './mdk-support.ts';

const PROGRAMS = 120;
const LENGTH = 150;
const DATA = 32;
const CODE = 100;
const WORD = 2 ** 30;
const LETTERS = [...'A123456X'];

const each = (...patterns: string[]) => patterns.flatMap((pattern) => LETTERS.map((r) => pattern.replace('?', r)));
const GROUPS = {
  memory: [...each('LD?', 'LD?N', 'ST?', 'CMP?'), 'STJ', 'STZ'],
  arithmetic: ['ADD', 'SUB', 'MUL', 'DIV', 'LDA', 'LDX', 'CMPA'],
  transfer: each('INC?', 'DEC?', 'ENT?', 'ENN?'),
  jump: each('J?N', 'J?Z', 'J?P', 'J?NN', 'J?NZ', 'J?NP'),
  flagJump: 'JMP JSJ JOV JNOV JL JE JG JGE JNE JLE JAE JAO JXE JXO JBUS JRED'.split(' '),
  shift: 'SLA SRA SLAX SRAX SLC SRC SLB SRB'.split(' '),
  other: ['MOVE', 'MOVE', 'NUM', 'CHAR', 'NOP'],
};
const FIELDS = [0, 1, 2, 3, 4, 5].flatMap((right) => Array.from({ length: right + 1 }, (_, left) => [left, right]));

const minus = (value: number) => value < 0 || Object.is(value, -0);
const bytesOf = (value: number) => [24, 18, 12, 6, 0].map((shift) => (Math.abs(value) >> shift) & 63);
const registerOf = (op: string) =>
  op.replace(/^(?:LD|ST|CMP|INC|DEC|ENT|ENN)(.)N?$/, (_, r) => (/\d/.test(r) ? `rI${r}` : `r${r}`));

function fieldOf(value: number, [left, right]: number[]) {
  const magnitude = bytesOf(value)
    .slice(Math.max(left, 1) - 1, right)
    .reduce((sum, byte) => 64 * sum + byte, 0);
  return left === 0 && minus(value) ? -magnitude : magnitude;
}

/** Whether both machines must agree on `op` with the address M, or the operand V in this field. */
function isSafe(machine: MixMachine, op: string, m: number, field: number[], count: number) {
  const read = (name: string) => machine.readRegister(name);
  const v = () => fieldOf(machine.readCell(m), field);
  const isIndex = /\d/.test(op);
  // Defect: a zero sum does not keep the sign of the register.
  const sumIsSafe = (old: number, addend: number) =>
    (old + addend !== 0 || !(minus(old) || minus(addend))) && (!isIndex || Math.abs(old + addend) < 4096);
  if (/^LD/.test(op)) return !isIndex || Math.abs(v()) < 4096;
  // Defect: a difference of exactly 2^30 is taken as equality.
  if (/^CMP/.test(op)) return Math.abs(fieldOf(read(registerOf(op)), field) - v()) !== WORD;
  if (op === 'ADD' || op === 'SUB') return sumIsSafe(read('rA'), op === 'ADD' ? v() : -v());
  if (op === 'DIV') return Math.abs(read('rA')) < Math.abs(v());
  if (/^(?:INC|DEC)/.test(op)) return sumIsSafe(read(registerOf(op)), op[0] === 'I' ? m : -m);
  if (op === 'MOVE') return !minus(read('rI1')) && read('rI1') + count <= DATA && m + count <= DATA;
  // Defect: NUM never turns overflow on.
  if (op === 'NUM')
    return [read('rA'), read('rX')].flatMap(bytesOf).reduce((sum, byte) => 10 * sum + (byte % 10), 0) < WORD;
  return true;
}

function grow(draws: Iterator<number>) {
  const below = (limit: number) => draws.next().value % limit;
  const pick = <T>(list: T[]) => list[below(list.length)];
  const data = Array.from({ length: DATA }, () => {
    const magnitude = pick([
      below(WORD),
      below(WORD),
      below(4096),
      below(DATA),
      0,
      WORD - 1 - below(3),
      64 ** below(5),
    ]);
    // Defect: CON -0 is +0.
    return magnitude * pick([1, -1]) || 0;
  });
  const head = [...data.map((value) => ` CON ${value}`), ` ORIG ${CODE}`];
  const source = (body: string[]) => `${[...head, ...body, ' HLT', ` END ${CODE}`].join('\n')}\n`;
  const machine = new MixMachine(programOf(source([])), { engine: 'interpreter' });
  const body: string[] = [];
  const used = new Set<string>();
  while (body.length < LENGTH) {
    const group = pick(Object.keys(GROUPS));
    const op = pick(GROUPS[group as keyof typeof GROUPS]);
    const here = CODE + body.length;
    const isJump = op[0] === 'J';
    const hasField = group === 'memory' || group === 'arithmetic';
    const field = below(3) === 0 ? [0, 5] : pick(FIELDS);
    const count = below(6);
    let m = below(DATA);
    if (isJump) m = here + 2;
    else if (group === 'shift') m = below(op.endsWith('B') ? 64 : 13);
    else if (group === 'transfer') m = pick([below(DATA), below(DATA), -below(DATA), below(8191) - 4095]) || 0;
    const index = below(2) * (1 + below(6));
    const address = m - (index ? machine.readRegister(`rI${index}`) : 0);
    // Defect: with M = 0, ENT and ENN ignore the sign of the instruction.
    const signOfZero = m === 0 && group === 'transfer' && (address < 0 || index > 0);
    if (Math.abs(address) > 4095 || signOfZero || !isSafe(machine, op, m, field, count)) continue;
    const fPart = hasField ? `(${field.join(':')})` : op === 'MOVE' ? `(${count})` : /JBUS|JRED/.test(op) ? '(18)' : '';
    // A jump skips one instruction, which leaves a mark in memory if it runs.
    const lines = [
      ` ${op} ${address},${index}${fPart}`,
      ...(isJump ? [` STJ ${DATA + below(DATA)}(${pick(['0:2', '4:5'])})`] : []),
    ];
    const { cells } = programOf(`${[` ORIG ${here}`, ...lines, ' END 0'].join('\n')}\n`);
    for (const [cell, value] of cells) machine.writeCell(cell, value);
    while (machine.pc < here + lines.length) expect(machine.step().stop, lines[0]).toBeUndefined();
    body.push(...lines);
    used.add(op);
  }
  return { source: source(body), used };
}

const REGISTERS = ['rA', 'rX', 'rJ', 'rI1', 'rI2', 'rI3', 'rI4', 'rI5', 'rI6'];

function ourResult(source: string) {
  const machine = new MixMachine(programOf(source));
  expect(machine.run(2 * LENGTH).reason).toBe('halt');
  return {
    time: machine.cost.u,
    flags: `${'FT'[machine.readRegister('OV')]} ${'LEG'[machine.readRegister('CI')]}`,
    words: [
      ...REGISTERS.map((name) => machine.readRegister(name)),
      ...Array.from({ length: 2 * DATA }, (_, cell) => machine.readCell(cell)),
    ],
  };
}

function theirResult(replies: string) {
  return {
    time: Number(/Elapsed time: (\d+)/.exec(replies)?.[1]),
    flags: /Overflow: (.)\nCmp: (.)/.exec(replies)?.slice(1).join(' '),
    words: [...replies.matchAll(/: ([+-])[ \d]+\((\d+)\)/g)].map(([, sign, magnitude]) => Number(sign + magnitude)),
  };
}

test('random programs leave the same registers, memory and time as under MDK', () => {
  const cwd = folder();
  const [stream] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), 1);
  const programs = Array.from({ length: PROGRAMS }, () => grow(stream));
  for (const [i, { source }] of programs.entries()) {
    writeFileSync(join(cwd, `p${i}.mixal`), source);
    expect(mdkAsm(cwd, [`p${i}`])).toMatchObject({ status: 0, stderr: '' });
  }
  const { stdout, stderr } = mdkVm(
    cwd,
    [],
    programs.flatMap((_, i) => [`run p${i}`, 'pall', `pmem 0-${2 * DATA - 1}`]),
  );
  expect(stderr).toBe('');
  const replies = stdout.split('MIX> run').slice(1);
  for (const [i, { source }] of programs.entries()) expect(ourResult(source), source).toEqual(theirResult(replies[i]));
  expect(new Set(programs.flatMap(({ used }) => [...used]))).toEqual(new Set(Object.values(GROUPS).flat()));
});
