import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { profileHtml } from '../../src/analysis/profile/html.ts';
import { listingOf } from '../../src/analysis/profile/listing.ts';
import { profileOf } from '../../src/analysis/profile/profile.ts';
import { profileText } from '../../src/analysis/profile/text.ts';
import { findSymbol, runReport } from '../../src/index.ts';
import { EXIT_LINUX, load, source } from './support.ts';

async function profiled(name: string, texts: string | string[], options = {}) {
  const { definition, program } = await load(name, texts);
  const machine = definition.create(program, { profile: true, ...options });
  const stop = machine.run(1e6);
  const profile = profileOf(machine);
  const at = (line: number, file = 'p') => profile.lines.find((entry) => entry.line === line && entry.file === file);
  const totals = Object.fromEntries(
    profile.subroutines.map(({ name, calls, instructions }) => [name, [calls, instructions]]),
  );
  return { machine, stop, profile, at, totals };
}

test.each(['auto', 'interpreter'])('the first 500 primes take 9538 divisions (%s)', async (engine) => {
  const text = readFileSync('examples/mix/primes.mixal', 'utf8');
  const { at, profile, machine } = await profiled('mix', text, { engine });
  const line = text.split('\n').findIndex((row) => /\sDIV\s/.test(row)) + 1;
  expect(at(line)).toMatchObject({ count: 9538, cost: { u: 12 * 9538 } });
  // Of the 1784 odd numbers from 5 to 3571, 498 are prime.
  expect(at(line + 1)).toMatchObject({ taken: 1784 - 498, notTaken: 9538 - 1286 });
  expect(profile.lines.reduce((sum, { cost }) => sum + cost.u, 0)).toBe(machine.cost.u);
});

test('the search for a maximum costs 5 + 5n + 3A', async () => {
  const { definition, program } = await load('mix', readFileSync('examples/mix/maximum.mixal', 'utf8'));
  const table = Number(findSymbol(program, 'X').value);
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 8, maxLength: 8 }), (keys) => {
      const machine = definition.create(program, { profile: true });
      for (const [i, key] of keys.entries()) machine.writeCell(table + 1 + i, key);
      machine.run();
      const changes = keys.filter((key, i) => i < 7 && key > Math.max(...keys.slice(i + 1))).length;
      const search = profileOf(machine).subroutines.find(({ name }) => name === 'LARGEST');
      expect(search).toMatchObject({ calls: 1, cost: { u: 5 + 5 * 8 + 3 * changes } });
    }),
    { numRuns: 30 },
  );
});

test('a subroutine that returns by a conditional jump does not take over its caller', async () => {
  const { totals } = await profiled(
    'mix',
    source(
      'INNER: STJ 1F; 1H: JAZ *; OUTER: STJ 9F; NOP; NOP; NOP; JMP INNER; NOP; 9H: JMP *; MAIN: JMP OUTER; JMP OUTER; HLT; END MAIN',
    ),
  );
  expect(totals).toEqual({ MAIN: [1, 3], OUTER: [2, 14], INNER: [2, 4] });
});

test('a line in a macro has the sum of its expansions, and each call has its own', async () => {
  const { at, profile, machine } = await profiled(
    'ia32',
    `%macro spin 0\n%%l: dec ecx\njnz %%l\n%endmacro\n_start: mov ecx, 3\nspin\nmov ecx, 5\nspin\n${EXIT_LINUX}`,
  );
  expect(at(3)).toMatchObject({ count: 8, taken: 6, notTaken: 2 });
  expect(profile.macroCalls.map(({ line, count }) => [line, count])).toEqual([
    [6, 1],
    [8, 1],
  ]);
  expect(profile.macroCalls[0].cost.clocks + profile.macroCalls[1].cost.clocks).toBe(
    at(2).cost.clocks + at(3).cost.clocks,
  );
  expect(profileText(listingOf(machine, profile))).toMatch(/^ +1 +\(\d+\) +\([\d.]+%\).* 6 {2}spin$/m);
});

test('a repeated line counts every copy', async () => {
  const { at } = await profiled(
    'ia32',
    `_start: mov ecx, 3\nagain:\n%rep 4\ninc eax\n%endrep\nloop again\n${EXIT_LINUX}`,
  );
  expect([at(4).count, at(6).count]).toEqual([12, 3]);
});

test('a macro that calls itself counts every call, and is charged once', async () => {
  const { at, profile } = await profiled('mix', readFileSync('examples/mix/systems/macros.mixal', 'utf8'));
  // The exponent goes 13, 6, 3, 1. The power for 6 takes one LDA, two STAs and three of MUL with SLAX.
  expect(profile.macroCalls.find(({ line }) => line === 21)).toMatchObject({ count: 3, cost: { u: 2 + 4 + 36 } });
  expect(at(10).count).toBe(5);
});

test('linked files keep their own lines', async () => {
  const { at, totals } = await profiled('mix', [
    source('EXT TWICE; MAIN: JMP TWICE; JMP TWICE; HLT; END MAIN'),
    source('ENT TWICE; TWICE: STJ 1F; INCA 2; 1H: JMP *; END'),
  ]);
  expect([at(3).count, at(3, 'p1').count]).toEqual([1, 2]);
  expect(totals).toEqual({ MAIN: [1, 3], TWICE: [2, 6] });
});

test('MMIX has mems and oops, and finds a subroutine that is called through a register', async () => {
  const { at, totals } = await profiled(
    'mmix',
    source(
      'LOC #100; Sub: LDO $0,$0,0; POP 0,0; Main: SET $0,3; GETA $1,Sub; 1H: PUSHGO $2,$1,0; SUB $0,$0,1; BP $0,1B; TRAP 0,Halt,0',
    ),
  );
  expect(at(2).cost).toEqual({ mems: 3, oops: 3 });
  // A branch that is taken against its guess costs 2 more.
  expect(at(8)).toMatchObject({ count: 3, taken: 2, notTaken: 1, cost: { mems: 0, oops: 7 } });
  expect(totals).toEqual({ Main: [1, 12], Sub: [3, 6] });
});

test('lines that never ran are listed, and code without a line is kept apart', async () => {
  const { machine, profile } = await profiled(
    'mix',
    source('S: JMP 1F; NOP; NOP; 1H: JMP 9; NOP; ORIG 10; HLT; END S'),
  );
  expect(listingOf(machine, profile).neverRun).toEqual(['p: 2-3, 5']);
  expect(profile.elsewhere).toMatchObject([{ address: '9', count: 1, cost: { u: 1 } }]);
});

test('source text stays text in the page', async () => {
  const { machine, profile, stop } = await profiled(
    'mix',
    `* </td><script>alert("&")</script>\n${source('S: HLT; END S')}`,
  );
  const page = profileHtml('<img src=x>', listingOf(machine, profile), runReport(machine, stop));
  expect(page).toContain('&lt;/td&gt;&lt;script&gt;alert(&quot;&amp;&quot;)');
  expect(page).not.toMatch(/<script|<img|https?:/);
});
