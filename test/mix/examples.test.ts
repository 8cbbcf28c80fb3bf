// Each example prints what its algorithm gives when worked out here, on binary and decimal machines alike.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MemoryHost } from '../../src/index.ts';
import { mix } from '../../src/machines/mix/index.ts';
import { root } from '../support/command.ts';

const folder = join(root, 'examples/mix');
const read = (name) => readFileSync(join(folder, name), 'utf8');
const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);
const digits = (value, width) => String(value).padStart(width, '0');
const lines = (list) => list.map((line) => `${line}\n`).join('');

function example(name, settings = {}) {
  const { program, diagnostics } = mix.assemble(read(`${name}.mixal`), settings);
  expect(diagnostics).toEqual([]);
  const host = new MemoryHost({ input: read('cards.txt') });
  const machine = mix.create(program, { ...settings, host, profile: true });
  expect(machine.run(5_000_000).reason).toBe('halt');
  return { machine, output: host.stdout };
}

/** The anonymous Gregorian algorithm of 1876, which shares no step with the example's. */
function easter(year) {
  const [a, b, c] = [year % 19, Math.floor(year / 100), year % 100];
  const h = (19 * a + b - (b >> 2) - Math.floor((b - Math.floor((b + 8) / 25) + 1) / 3) + 15) % 30;
  const l = (32 + 2 * (b % 4) + 2 * (c >> 2) - h - (c % 4)) % 7;
  const days = h + l - 7 * Math.floor((a + 11 * h + 22 * l) / 451) + 114;
  return ` ${year}  ${digits((days % 31) + 1, 2)} ${days < 124 ? 'MARCH' : 'APRIL'}`;
}

function keys(count) {
  const list = [1];
  while (list.length < count) list.push((75 * list.at(-1)) % 65537);
  return list.sort((a, b) => a - b);
}

function product(formula) {
  const cycles = formula.match(/\w+/g);
  const image = (letter) =>
    cycles.reduce((x, cycle) => (cycle.includes(x) ? cycle[(cycle.indexOf(x) + 1) % cycle.length] : x), letter);
  let text = '';
  for (const first of [...new Set(cycles.join(''))].sort()) {
    let cycle = first;
    while (image(cycle.at(-1)) !== first) cycle += image(cycle.at(-1));
    if (cycle.length > 1 && !text.includes(first)) text += `(${cycle})`;
  }
  return [formula, text];
}

const primes = range(3570, 2).filter((n) => range(Math.floor(Math.sqrt(n)) - 1, 2).every((d) => n % d));
const EXPECTED = {
  copy: read('cards.txt').split('\n').slice(0, 3),
  easter: range(8, 2024).map(easter),
  heapsort: [
    keys(200)
      .slice(0, 10)
      .map((key) => digits(key, 5))
      .join('     '),
  ],
  hello: ['HELLO, MIX'],
  list: ['   59   53   41   31   26'],
  maximum: ['MAXIMUM   00904  AT 00005'],
  permutation: product('(MIX)(ALGO)(MAX)(LOGIC)'),
  pointers: ['    1    4    6    4    1', '    1    4    6    4    1'],
  primes: [
    'FIRST FIVE HUNDRED PRIMES',
    ...range(50).map((row) =>
      primes
        .slice(10 * row, 10 * row + 10)
        .map((p) => ` ${digits(p, 4)}`)
        .join(''),
    ),
  ],
  'square-roots': range(10, 1).map((n) => `${digits(n, 2)}       ${Math.sqrt(n).toFixed(3)}`),
  tape: [digits((500 * 501 * 1001) / 6, 10)],
  tree: ['   14   26   31   41   53   62   79   84   97'],
};

describe.each([{ byteSize: 64 }, { byteSize: 81, io: 'timed' }, { byteSize: 100 }])('with %j', (settings) => {
  test.each(Object.entries(EXPECTED))('%s', (name, expected) => {
    expect(example(name, settings).output).toBe(lines(expected));
  });
});

test('every example is tested', () => {
  const names = readdirSync(folder).flatMap((name) => (name.endsWith('.mixal') ? name.replace('.mixal', '') : []));
  expect(names.sort()).toEqual([...Object.keys(EXPECTED), 'interrupts'].sort());
});

test('two processes take turns, the one with half the work speaking twice as often', () => {
  expect(example('interrupts').output.trim().split(/\s+/).join(' ')).toBe(Array(4).fill('TICK').join(' TOCK TOCK '));
});

test('the first 500 primes take 9538 divisions, as in the book', () => {
  const { machine } = example('primes');
  expect(machine.profile().filter(({ address }) => machine.decode(address).mnemonic === 'DIV')).toMatchObject([
    { count: 9538 },
  ]);
});

test('Easter is right for four centuries, and heapsort for any size', () => {
  expect(example('easter', { defines: { FIRST: '1800', YEARS: '400' } }).output).toBe(
    lines(range(400, 1800).map(easter)),
  );
  for (const count of [1, 2, 3, 2000]) {
    const { machine } = example('heapsort', { defines: { N: String(count) } });
    expect(range(count, 1001).map((cell) => machine.readCell(cell))).toEqual(keys(count));
  }
});
