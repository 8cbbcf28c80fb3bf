// In system mode too, translated code, probes and snapshots must change nothing.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { registerValues } from '../../src/core/report.ts';
import { inSpace } from '../../src/core/spaces.ts';
import { mmix } from '../../src/machines/mmix/index.ts';
import { tuning } from '../../src/wasm/dispatcher.ts';
import { randomProgram, randomSource } from '../mmix/random-program.ts';
import { DATA, meter, STACK, stepUntilProbe } from '../mmix/run-support.ts';
import { programAsKernel, restlessKernel } from './random-kernels.ts';
import { hex, KERNEL, kernelOf, octaAt, PAGE, put, rig, set } from './rig.ts';
import { linked, userProgram } from './support.ts';

const RUNS = Number(process.env.RUNS ?? 1);
const seeds = fc.noShrink(fc.noBias(fc.nat()));

const BUSY = userProgram('1H LDO $1,Data,0; INCL $1,1; STO $1,Data,0; JMP 1B');
const LONG = userProgram(`1H ${'ADDU $1,$1,$2; XOR $2,$2,$1\n '.repeat(200)}JMP 1B`);
const TEXT = ` BYTE "${'text '.repeat(12)}",0`;

beforeEach(() => {
  tuning.eager = true;
});
afterEach(() => {
  tuning.eager = false;
});

function wholeState(machine) {
  const { frames, forData, forInstructions } = machine.state.memory.capture();
  return {
    counts: [machine.pc, machine.instructions, machine.cost, machine.guesses],
    registers: JSON.stringify(registerValues(machine)),
    memory: frames.map((page) => page.reduce((sum, word) => (Math.imul(sum, 31) + word) | 0)).join(),
    caches: [...forData, ...forInstructions].join(),
  };
}

/** Two random programs at the same addresses, on each engine. */
function pair(seed, options = {}) {
  const programs = { 'a.mms': randomProgram(seed, seed % 4 === 0), 'b.mms': randomProgram(seed + 1) };
  const program = linked(programs, { Quantum: String(4000 + (seed % 20000)) });
  return ['interpreter', 'auto'].map((engine) =>
    mmix.create(program, { engine, host: new MemoryHost(), maxMemory: 8, ...options }),
  );
}

test('both engines have the same state and profile, also after going back to a snapshot', () => {
  let translated = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const [plain, fast] = pair(seed, { profile: seed % 2 === 0 });
      const count = meter(fast);
      const start = fast.snapshot();
      for (let round = 0; round < 8; round++) {
        const budget = below(8000);
        expect(fast.run(budget)).toEqual(plain.run(budget));
        expect(wholeState(fast)).toEqual(wholeState(plain));
      }
      expect(fast.profile()).toEqual(plain.profile());
      translated += fast.instructions - count.interpreted;
      fast.restore(start);
      fast.run(plain.instructions);
      expect(wholeState(fast)).toEqual(wholeState(plain));
    }),
    { numRuns: 6 * RUNS },
  );
  expect(translated).toBeGreaterThan(5000);
});

test.each([
  ['a random program runs as a kernel, with interrupts', programAsKernel, 4, 2000],
  ['a kernel keeps changing the page tables and the code of its user', restlessKernel, 2, 5000],
])('both engines agree when %s', (_, sourceFor, runs, stretch) => {
  let [total, translated] = [0, 0];
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const program = kernelOf(sourceFor(seed));
      const [plain, fast] = ['interpreter', 'auto'].map((engine) => mmix.create(program, { engine, profile: true }));
      // Without shortcuts, every access asks the translation caches.
      for (const table of ['reads', 'writes', 'fetches']) plain.state.memory[table].add = () => {};
      const count = meter(fast);
      for (let round = 0; round < 8; round++) {
        const budget = below(stretch);
        expect(fast.run(budget)).toEqual(plain.run(budget));
        expect(wholeState(fast)).toEqual(wholeState(plain));
      }
      expect(fast.profile()).toEqual(plain.profile());
      total += fast.instructions;
      translated += fast.instructions - count.interpreted;
    }),
    { numRuns: runs * RUNS },
  );
  expect(translated).toBeGreaterThan(total / 4);
});

test.each([
  ['a long loop with a short time slice', () => linked({ 'a.mms': LONG }, { Quantum: '3000' })],
  ['two processes with a short time slice', () => linked({ 'a.mms': BUSY, 'b.mms': BUSY }, { Quantum: '3000' })],
  [
    'a kernel that copies out strings',
    () => linked({ 'a.mms': userProgram('1H SET $255,Data; TRAP 0,Fputs,StdOut; JMP 1B', TEXT) }),
  ],
])('without being forced, translated code takes over %s', (_, program) => {
  tuning.eager = false;
  const machine = mmix.create(program());
  machine.run(2e6);
  const count = meter(machine);
  machine.run(1e5);
  expect(count.interpreted).toBeLessThan(5000);
});

test('a run under probes stops just where single steps would', () => {
  let fired = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const [plain, fast] = pair(seed);
      const code = plain.program.placements.filter(({ kind }) => kind === 'code');
      const range = (start) => ({ address: inSpace(1 + below(2), start + BigInt(below(128))), size: 16 });
      for (const probes of [
        { registers: [['rQ', 'rWW', '$1', 'rJ'][below(4)]] },
        { writes: [range(DATA), range(STACK), { address: KERNEL, size: 8 }] },
        { reads: [range(DATA), range(STACK)] },
        { addresses: Array.from({ length: 9 }, () => code[below(code.length)].address) },
      ]) {
        fast.setProbes(probes);
        for (let stops = 0; stops < 5; stops++) {
          const stop = stepUntilProbe(plain, probes, 500);
          expect(fast.run(500)).toMatchObject(stop);
          expect(fast.instructions).toBe(plain.instructions);
          if (stop.reason === 'breakpoint') fired++;
          expect(fast.step()).toEqual(plain.step());
        }
      }
    }),
    { numRuns: 3 * RUNS },
  );
  expect(fired).toBeGreaterThan(10);
});

/** Adds 1 to `a` 300 times, traps, and does it all again. */
const LOOP = '2H SET c,300\n1H INCL a,1; SUB c,c,1; PBP c,1B; BNZ d,3F; SET d,1; TRAP 1; JMP 2B\n3H SWYM';
const INCL_2 = set('b', 0xe7d20002n);
const OTHER_CODE = ` LOC ${hex(PAGE.absent)}\n${LOOP.replace('INCL a,1', 'INCL a,2')}\n TRAP 0`;
const remap = (entry) => `${set('t', KERNEL + 0x100008n)}; SET b,${entry}; STO b,t,0`;

test.each([
  [
    'the kernel rewrites it by its physical address',
    { forced: `${INCL_2}; ${set('t', KERNEL + 0x2004n)}; STTU b,t,0` },
    900n,
  ],
  [
    'it is rewritten through another page',
    { memory: octaAt(0x100038n, 0x200en), forced: `${INCL_2}; SET t,#e004; STTU b,t,0` },
    900n,
  ],
  ['its page is mapped elsewhere', { memory: OTHER_CODE, forced: `${remap('#800f')}; SYNC 6` }, 900n],
  ['its page is mapped elsewhere, but not in the cache', { memory: OTHER_CODE, forced: remap('#800f') }, 600n],
  ['it loses leave to run', { forced: ' SET t,#200e; LDVTS t,t,0' }, 300n],
  [
    'rU is to count some of it',
    { forced: `${put('rU', 0xe7ffn << 48n)}; GETA t,9F; PUT rT,t; JMP Back\n9H GET a,rU; ANDNH a,#ffff; JMP End` },
    300n,
  ],
])('translated code notices when %s', (_, rule, sum) => {
  const { machine, read } = rig({ ...rule, user: LOOP, forced: `${rule.forced}\n JMP Back` });
  const count = meter(machine);
  expect([machine.run(1e5).reason, read('a')]).toEqual(['halt', sum]);
  expect(machine.instructions - count.interpreted).toBeGreaterThan(800);
});

test('a page that has left a full translation cache is looked up again', () => {
  // Every page of 17 tables is the same; after they have all been used, the first is no longer known.
  const pointers = Array.from({ length: 17 }, (_, i) => octaAt(0x102008n + BigInt(8 * i), KERNEL + 0x300008n)).join('');
  const { machine, read } = rig({
    memory: `${pointers} LOC #300000\n OCTA ${Array(1024).fill('#a00e')}`,
    kernel: ` SETML c,#80; SET d,16385\n1H LDO t,c,0; INCL c,#2000; SUB d,d,1; PBP d,1B
 SETML c,#80; LDVTS a,c,#e; INCL c,#2000; LDVTS b,c,#e`,
  });
  machine.run();
  expect([read('a'), read('b')]).toEqual([0n, 2n]);
});
