import { expect, test } from 'vitest';
import { debugging } from './support.ts';

const SPIN = 'GO JMP SUB\n HLT\nSUB STJ 9F\n1H INCA 1\n JMP 1B\n9H JMP *\n END GO';

test.each(['continue', 'stepOver'] as const)('a breakpoint set in the middle of a %s stops it', async (kind) => {
  const { debug } = await debugging('mix', SPIN);
  const move = debug[kind]();
  expect(move.proceed(2)).toBe('busy');
  debug.breakpoints.add({ kind: 'line', file: 'p', line: 5 });
  const before = debug.time;
  let outcome = move.proceed(0);
  for (let slices = 0; slices < 100 && outcome === 'busy'; slices++) outcome = move.proceed(0);
  expect(outcome).toMatchObject({ reason: 'breakpoint' });
  expect(debug.machine.pc).toBe(4n);
  expect(debug.time - before).toBeLessThan(3);
});

test('a judge sees the machine at each hit, and picks the one that stops the run', async () => {
  const { debug } = await debugging('mix', SPIN);
  const seen = [];
  debug.breakpoints.add({ kind: 'line', file: 'p', line: 5 }, {}, ({ hits }) => {
    seen.push(debug.evaluate('rA'));
    return hits === 3;
  });
  expect(debug.continue().finish().reason).toBe('breakpoint');
  expect(seen).toEqual([1, 2, 3]);
});
