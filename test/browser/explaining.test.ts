// The sentence for the next instruction, the lines of call frames, and the radix of each place.
import { expect, test } from 'vitest';
import { link, useIde } from './ide.ts';

const { open } = useIde();

test('the sentence follows the run forward and back, and a symbol stays text', async () => {
  const source = 'Z CON 0\nT ALF <B>HI\n ORIG 100\nS ENTA 12\n STA Z\n OUT T(19)\n HLT\n END S\n';
  const ide = await open(await link('mix', { 'p.mixal': source }));
  await ide.shows('.meaning', /^rA ← 12$/);
  await ide.press('Step');
  await ide.shows('.meaning', /^Z ← rA, which is 12$/);
  await ide.press('Step');
  await ide.shows('.meaning', 'which prints the line "<B>HI"');
  expect(await ide.text('.console')).not.toContain('HI');
  await ide.press('Step back');
  await ide.shows('.meaning', /^Z ← rA, which is 12$/);
});

test('a frame names the line that uses a macro, and each register keeps its radix', async () => {
  const source = '%macro go 0\n call f\n%endmacro\nglobal _start\n_start: mov eax,0x7fffffff\n go\n nop\nf: hlt\n';
  const ide = await open(await link('ia32', { 'p.asm': source }));
  await ide.press('Step');
  await ide.holds('EAX', '2147483647');
  await ide.holds('EFLAGS', '0x202');
  await ide.press('Step');
  await ide.tab('Call stack');
  await ide.shows('.frames li:nth-child(2)', /^_start.*\b6$/);
});
