// Sources that are far too long or too faulty end in a few diagnostics, and long ones that are sound assemble.
import { expect, test } from 'vitest';
import { entryNamed } from '../../src/core/load.ts';
import { MACHINES } from '../../src/machines/registry.ts';

const assemble = async (machine: string, text: string) => (await entryNamed(MACHINES, machine).load()).assemble(text);

test.each([
  ['mix', ' CON 1+2\n', 250_001, 2],
  ['nar2', 'word 1,"a b" ; not counted\n', 250_001, 1],
  ['ia32', 'db 1,2\n', 500_001, 1],
])('%s refuses a source at the word that is one too many', async (machine, line, count, column) => {
  const { diagnostics } = await assemble(machine, line.repeat(count + 5));
  expect(diagnostics).toMatchObject([{ code: 'too-large', line: count, column }]);
});

test.each([
  ['mix', '*', 'START HLT', ' END START'],
  ['nar2', ';', 'zar', ''],
])('%s takes a line of two million characters, and refuses a longer one', async (machine, mark, first, last) => {
  const source = (length: number) => `${first}\n${mark}${'ж'.repeat(length - 1)}\n${last}`;
  expect((await assemble(machine, source(2e6))).diagnostics).toEqual([]);
  expect((await assemble(machine, source(2e6 + 1))).diagnostics).toMatchObject([{ code: 'too-large', line: 2 }]);
});

test.each([
  ['mix', '*', 'START HLT\n END START'],
  ['nar2', ';', 'zar'],
  ['ia32', ';', '_start: nop'],
])('%s does not count remarks', async (machine, mark, program) => {
  const remarks = `${mark}${' a'.repeat(1000)}\n`.repeat(2100);
  expect((await assemble(machine, remarks + program)).diagnostics).toEqual([]);
});

test.each([
  [150, '50 more errors are not shown'],
  [20_000, '9901 more errors are not shown'],
])('MMIXAL shows the first 100 of %i errors, and reads no further than 10,000', async (count, message) => {
  const { diagnostics } = await assemble('mmix', `Main JMP End\n${' x\n'.repeat(count)}End SWYM`);
  expect(diagnostics.map(({ line }) => line).slice(0, 100)).toEqual(Array.from({ length: 100 }, (_, i) => i + 2));
  expect(diagnostics.slice(100)).toMatchObject([{ code: 'too-many', message }]);
});
