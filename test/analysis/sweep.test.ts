import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chartOf, sweepRows } from '../../src/analysis/sweep/chart.ts';
import { describeFit, fitCost } from '../../src/analysis/sweep/fit.ts';
import { textPlot } from '../../src/analysis/sweep/plot.ts';
import { svgPlot } from '../../src/analysis/sweep/svg.ts';
import { Sweep } from '../../src/analysis/sweep/sweep.ts';
import { parseSweepValues } from '../../src/analysis/sweep/values.ts';
import { complete } from '../../src/analysis/task.ts';
import { MemoryHost } from '../../src/index.ts';
import { EXIT_LINUX, load, source } from './support.ts';

async function sweep(name: string, text: string, values: string, options = {}) {
  const { definition, assemble } = await load(name, text);
  const given = {
    symbol: 'N',
    values: parseSweepValues(values),
    assemble: (defines) => assemble({ defines }),
    ...options,
  };
  return complete(new Sweep(definition, given).run());
}

const fit = (values: string, cost: (n: number) => number) =>
  fitCost(
    parseSweepValues(values).map((n) => [n, Math.round(cost(n))]),
    'N',
    'u',
  );

const COUNT_DOWN = source('N: EQU 1; S: ENT1 N; 1H: ADD S; DEC1 1; J1P 1B; HLT; END S');

describe('values', () => {
  test.each([
    ['10..35:10', [10, 20, 30]],
    ['-1..1', [-1, 0, 1]],
    ['3..24:x2', [3, 6, 12, 24]],
    ['1..1e3:*10', [1, 10, 100, 1000]],
    ['9, 1..2, 2', [1, 2, 9]],
  ])('%s', (text, values) => expect(parseSweepValues(text)).toEqual(values));

  test.each(['', '5..1', '1..9:0', '0..8:x2', '1..8:x1', '1.5', '1..', '1..1e15', '1,,2', 'ten'])(
    '"%s" is refused',
    (text) => {
      expect(() => parseSweepValues(text)).toThrow(expect.objectContaining({ name: 'InputError' }));
    },
  );
});

describe('formulas', () => {
  test.each([
    ['10..100:10', (n) => 5 * n + 7, '5N + 7 u'],
    ['1..9', (n) => (n * (n - 1)) / 2, '0.5N^2 - 0.5N u'],
    ['1..9', (n) => (n * (n + 1) * (2 * n + 1)) / 6, '(1/3)N^3 + 0.5N^2 + (1/6)N u'],
    ['1..1024:x2', (n) => 3 * n * Math.log2(n) - n + 4 * Math.log2(n) + 1, '3N log N - N + 4 log N + 1 u'],
    ['1..5', () => 42, '42 u'],
    ['1..5', () => 0, '0 u'],
    ['0..5', (n) => 100 - n, '-N + 100 u'],
  ])('%s: exact', (values, cost, formula) => {
    expect(fit(values, cost)).toMatchObject({ formula, exact: true, error: 0 });
  });

  test('any cubic is recovered, and one unit off at one point makes it inexact', () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(50), { minLength: 4, maxLength: 4 }),
        fc.integer({ min: 1, max: 10 }),
        ([a, b, c, d], odd) => {
          const cubic = (n: number) => (a + 1) * n ** 3 + b * n ** 2 + c * n + d;
          const { exact, terms } = fit('5000..50000:5000', cubic);
          expect([exact, ...terms.map(({ coefficient }) => coefficient)]).toEqual([
            true,
            ...[a + 1, b, c, d].filter(Boolean),
          ]);
          expect(fit('5000..50000:5000', (n) => cubic(n) + Number(n === 5000 * odd)).exact).toBe(false);
        },
      ),
      { numRuns: 25 },
    );
  });

  test.each([
    ['log N', (n) => 4000 * Math.log2(n)],
    ['N', (n) => 17 * n + 300],
    ['N log N', (n) => 23 * n * Math.log2(n)],
    ['N^2', (n) => 2.25 * n * n + 7.75 * n],
    ['N^3', (n) => n ** 3 / 3],
  ])('growth like %s is seen through noise of 1%', (term, cost) => {
    for (const values of ['10..1000:10', '8..8192:x2']) {
      const found = fit(values, (n) => cost(n) * (1 + 0.01 * Math.sin(n * n)));
      expect([found.exact, found.terms[0].term]).toEqual([false, term]);
      expect(found.error).toBeGreaterThan(0.003);
      expect(found.error).toBeLessThan(0.03);
    }
  });

  test('a formula with as many terms as points proves nothing', () => {
    expect(fit('1,2', (n) => n)).toBeUndefined();
    expect(fit('3,5,6', (n) => n * n + 3 * n + 7).exact).toBe(false);
  });

  test('terms that meet a spare point by chance are not called exact', () => {
    // N^3/3 - N^2 + 8N/3 is 2, 4, 8, 16 and then 30.
    const found = fit('1..4', (n) => 2 ** n);
    expect([found.exact, describeFit(found)]).toEqual([false, expect.stringContaining('too few points')]);
  });

  test.each([
    ['1..20', (n) => 2 ** n, '2^N'],
    ['1..8', (n) => 19 * 2 ** n + 40, '2^N'],
    ['10..16', (n) => 7 * 2 ** n - 3, '2^N'],
    ['2..12:2', (n) => 5 * 3 ** n, '3^N'],
    ['5..25', (n) => (9 * ((1 + Math.sqrt(5)) / 2) ** n) / Math.sqrt(5), '1.62^N'],
    ['10..100:10', (n) => n ** 4 + 50, 'N^4'],
    ['2..64:x2', (n) => 3 * n ** 5, 'N^5'],
  ])('%s: no term fits %s', (values, cost, growth) => {
    expect(describeFit(fit(values, cost))).toBe(`no formula fits the cost in u; growth is like ${growth}`);
  });

  test('odd costs at the smallest values do not hide the growth', () => {
    const found = fit('1..300', (n) => (n < 4 ? [0, 9, 90, 60][n] : 20 * n * Math.log2(n)));
    expect(describeFit(found)).toMatch(/^[\d.]+N log N.* \(approximate, within .*; upper half within/);
  });

  test('a cost without a trend has no formula', () => {
    const found = fit('1..30', (n) => (n % 2 ? 10 : 1000));
    expect([found.poor, describeFit(found)]).toEqual([true, expect.stringMatching(/^no formula fits.* off by/)]);
  });

  test('no noisy sum of the terms is taken for faster growth', () => {
    const ranges = fc.constantFrom('1..8', '10..100:10', '50..60', '4..4096:x2', '100..1000:100');
    fc.assert(
      fc.property(
        ranges,
        fc.array(fc.nat(30), { minLength: 4, maxLength: 4 }),
        fc.nat(99),
        (values, [a, b, c, d], seed) => {
          const cost = (n: number) =>
            (a * n ** 3 + b * n ** 2 + c * n * Math.log2(n) + d + 50) * (1 + 0.02 * Math.sin(seed * n * n));
          expect(fit(values, cost).growth).toBeUndefined();
        },
      ),
    );
  });
});

describe('programs', () => {
  test('MIX: ADD, DEC1 and J1P take 4 units a round; ENT1 and HLT take 11', async () => {
    const { points, fit, fits } = await sweep('mix', COUNT_DOWN, '10..50:10');
    expect(points[0]).toEqual({ value: 10, instructions: 32, cost: { u: 51 } });
    expect([fit.formula, fits[0].formula]).toEqual(['4N + 11 u', '3N + 2 instructions']);
  });

  test('MMIX is measured in oops unless told otherwise', async () => {
    const text = source('N: IS 1; LOC #100; Main: SET $0,N; 1H: LDO $2,$1,0; SUB $0,$0,1; PBP $0,1B; TRAP 0,Halt,0');
    // The last PBP guesses wrong for 2, and TRAP takes 5.
    expect((await sweep('mmix', text, '1..5')).fit.formula).toBe('3N + 8 oops');
    expect((await sweep('mmix', text, '1..5', { measure: 'mems' })).fit.formula).toBe('N mems');
    await expect(sweep('mmix', text, '1..5', { measure: 'u' })).rejects.toThrow('instructions, mems, oops');
  });

  test('insertion sort of keys in falling order moves N(N - 1)/2 of them', async () => {
    // 4 units set each key; 7 start and end each of the N - 1 insertions; 9 move a key; 1 + 1 + 10 are paid once.
    const cost = (n: number) => 4 * n + 7 * (n - 1) + (9 * n * (n - 1)) / 2 + 12;
    const { points, fit } = await sweep('mix', readFileSync('examples/sweep/insertion.mixal', 'utf8'), '2..40:7');
    expect(points.map(({ cost }) => cost.u)).toEqual(points.map(({ value }) => cost(value)));
    expect(fit.formula).toBe('4.5N^2 + 6.5N + 5 u');
  });

  test('a formula that holds only for the values given says so', async () => {
    const halves = COUNT_DOWN.replace('DEC1 1', 'DEC1 2');
    expect(describeFit((await sweep('mix', halves, '10..50:10')).fit)).toBe(
      '2N + 11 u (exact at these values, but not at 11)',
    );
    expect(describeFit((await sweep('mix', COUNT_DOWN, '10..50:10')).fit)).toBe('4N + 11 u (exact)');
    // With an odd N this one never ends, which is nothing against the formula.
    const endless = source('N: EQU 2; S: ENTA N; 1H: DECA 2; JANZ 1B; HLT; END S');
    expect(describeFit((await sweep('mix', endless, '10..50:10')).fit)).toBe('N + 11 u (exact)');
  });

  test('IA-32', async () => {
    const { fits } = await sweep('ia32', `N equ 1\n_start: mov ecx, N\nl: dec ecx\njnz l\n${EXIT_LINUX}`, '1..5');
    expect(fits[0].formula).toBe('2N + 4 instructions');
  });

  test('a run that does not halt is told apart and left out of the fit', async () => {
    const { failures, fit } = await sweep('mix', COUNT_DOWN, '1..4,999,5000', { maxSteps: 100 });
    expect(failures.map(({ value, stop }) => [value, stop.reason])).toEqual([
      [999, 'limit'],
      [5000, 'rejected'],
    ]);
    expect(fit.formula).toBe('4N + 11 u');
  });

  test('each run reads the input from its start', async () => {
    const reader = source('N: EQU 1; S: ENT1 N; 1H: IN 99(16); JBUS *(16); DEC1 1; J1P 1B; HLT; END S');
    expect((await sweep('mix', reader, '1..3', { host: new MemoryHost({ input: 'A\nB\nC\n' }) })).failures).toEqual([]);
  });

  test('a symbol that the program lacks is refused', async () => {
    await expect(sweep('mix', COUNT_DOWN, '1..3', { symbol: 'M' })).rejects.toThrow(/M/);
  });
});

describe('plots', () => {
  const named = async (name: string, values: string) => ({ name, ...(await sweep('mix', COUNT_DOWN, values)) });

  test('a point lies level with its cost and above its value', async () => {
    const points = [
      { value: 2, instructions: 1, cost: { u: 30 } },
      { value: 5, instructions: 1, cost: { u: 50 } },
    ];
    const lines = textPlot(chartOf('N', [{ name: 'p', points, failures: [], fit: null, fits: [] }])).split('\n');
    const labels = lines[lines.findIndex((line) => line.includes('└')) + 1];
    expect(lines.find((line) => line.startsWith('30')).indexOf('●')).toBe(labels.indexOf('2'));
    expect(lines.find((line) => line.startsWith('50')).indexOf('●')).toBe(labels.indexOf('5'));
  });

  test('several sweeps share a table, and names stay text in the image', async () => {
    const sweeps = [await named('<a&b>', '1..3'), await named('c', '2..4')];
    expect(sweepRows('N', sweeps).slice(1)).toEqual([
      [1, 5, 15, '', ''],
      [2, 8, 19, 8, 19],
      [3, 11, 23, 11, 23],
      [4, '', '', 14, 27],
    ]);
    const image = svgPlot(chartOf('N', sweeps));
    expect(image).toContain('&lt;a&amp;b&gt;: 4N + 11 u (exact)');
    expect(image).not.toMatch(/<a&|NaN/);
  });
});
