import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sourceFile } from '../../src/core/source.ts';
import { mmix } from '../../src/machines/mmix/definition.ts';
import { root } from '../support/command.ts';

function outputOf(name: string, { defines = {}, args = [], input = new Uint8Array() } = {}) {
  const source = sourceFile(name, readFileSync(join(root, 'examples/mmix', name)));
  const { program, diagnostics } = mmix.assemble(source, { defines });
  expect(diagnostics).toEqual([]);
  let output = '';
  const host = {
    input: (position: number) => input.subarray(position),
    output: (bytes: Uint8Array) => {
      output += Buffer.from(bytes).toString('latin1');
    },
  };
  expect(mmix.create(program, { host, args: [name, ...args] }).run(1e7)).toMatchObject({ reason: 'halt', status: 0 });
  return output;
}

test('hello greets its arguments, or the world', () => {
  expect(outputOf('hello.mms')).toBe('Hello, world!\n');
  expect(outputOf('hello.mms', { args: ['Ada', 'Grace'] })).toBe('Hello, Ada!\nHello, Grace!\n');
});

test('sieve agrees with trial division', () => {
  const numbers = Array.from({ length: 998 }, (_, i) => i + 2);
  const primes = numbers.filter((n) => numbers.every((d) => d >= n || n % d !== 0));
  expect(outputOf('sieve.mms', { defines: { N: '1000' } })).toBe(`${primes.join('\n')}\n`);
});

test('hanoi moves the tower by legal moves, and as few as can be', () => {
  const pegs = { A: [5, 4, 3, 2, 1], B: [], C: [] };
  const moves = [...outputOf('hanoi.mms', { defines: { Discs: '5' } }).matchAll(/disc (.): (.) -> (.)\n/g)];
  for (const [, disc, from, to] of moves) {
    expect(pegs[from].pop()).toBe(Number(disc));
    expect(pegs[to].at(-1) ?? 9).toBeGreaterThan(Number(disc));
    pegs[to].push(Number(disc));
  }
  expect([moves.length, pegs.C]).toEqual([31, [5, 4, 3, 2, 1]]);
});

test('heapsort sorts', () => {
  expect(outputOf('heapsort.mms')).toBe(`${[...'pack my box with five dozen liquor jugs'].sort().join('')}\n`);
});

test('upper changes the small letters and no other byte', () => {
  const input = Uint8Array.from({ length: 9001 }, (_, i) => i);
  const expected = Buffer.from(input)
    .toString('latin1')
    .replace(/[a-z]/g, (letter) => letter.toUpperCase());
  expect(outputOf('upper.mms', { input })).toBe(expected);
});

test('newton ends at the square root', () => {
  const guesses = outputOf('newton.mms', { defines: { A: '10' } })
    .trim()
    .split('\n');
  expect(Number(guesses.at(-1))).toBeCloseTo(Math.sqrt(10), 13);
});

test('overflow finds that 20! is the last factorial below 2^63', () => {
  expect(outputOf('overflow.mms')).toBe('21! is the first to overflow\n');
});

test('queens gives the known counts', () => {
  expect(['3', '6', '8'].map((N) => outputOf('queens.mms', { defines: { N } }))).toEqual(
    [0, 4, 92].map((count) => `${count} solutions\n`),
  );
});

test('list counts out every third letter', () => {
  const ring = [...'ABCDE'];
  let [order, at] = ['', 0];
  while (ring.length > 0) {
    at = (at + 2) % ring.length;
    order += ring.splice(at, 1);
  }
  expect(outputOf('list.mms')).toBe(`${order}\n`);
});

test('tree prints its letters in order', () => {
  expect(outputOf('tree.mms')).toBe(`${[...'LOGARITHM'].sort().join('')}\n`);
});
