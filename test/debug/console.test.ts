// `explain` and `begin`, which stand for what the console of a machine shows and does.
import { expect, test } from 'vitest';
import { replies } from './prompt.ts';

const TWICE = { 'p.mixal': 'S ENTA 1\n HLT\n INCA 10\n INCA 100\n HLT\n END S\n' };
const MMIX = { 'p.mms': ' LOC #100\nMain ADDU $1,$2,3\n TRAP 0,Halt,0\n' };

test("explain gives MIX's cycle in a table, and does not move", async () => {
  const [, explained, pc] = await replies(TWICE, ['start', 'explain', 'output pc']);
  expect(explained).toMatch(/^At 0000 <S>, ENTA 1:\n {2}rA ← 1\n\n +Fetch +MAR ← P +0\n/);
  expect(explained).toMatch(/\n +Address +M ← I\(0:2\) +1\n/);
  expect(explained).toMatch(/\n +Cost +1u\n$/);
  expect(pc).toBe('0');
});

test('on another machine, explain gives the sentence and the encoding, but not after a halt', async () => {
  const [explained, , halted] = await replies(MMIX, ['explain', 'run', 'explain']);
  expect(explained).toMatch(/ADDU \$1,\$2,3:\n {2}\$1 ← \$2 \+ 3 = 0 \+ 3 = 3\n\n +Encoding [^$]*Cost +1 oop/);
  expect(halted).toContain('no instruction is next');
});

test('begin goes on after HLT, by so many instructions or up to a breakpoint', async () => {
  const said = await replies(TWICE, [
    'run',
    'continue',
    'begin 1',
    'output rA',
    'run',
    'break 3',
    'begin',
    'output rA',
    'c',
    'output rA',
  ]);
  expect(said[1]).toContain('begin goes on after the halt');
  expect([said[3], said[7], said[9]]).toEqual(['11', '1', '111']);
});

test('the past can be replayed across a halt that begin has undone', async () => {
  const said = await replies(TWICE, ['run', 'begin', 'goto 1', 'output rA', 'goto end', 'output rA']);
  expect([said[3], said[5]]).toEqual(['1', '111']);
  expect(said[4]).toContain('Halted, at a cost of 23 u');
});

test('begin is refused before a halt, and on a machine without the button', async () => {
  expect((await replies(TWICE, ['begin']))[0]).toContain('has not halted');
  expect((await replies(MMIX, ['run', 'begin']))[1]).toContain('cannot go on');
});
