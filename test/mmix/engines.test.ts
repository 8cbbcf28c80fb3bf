// Translated code against the interpreter, on random programs.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { MmixMachine } from '../../src/machines/mmix/machine.ts';
import { tuning } from '../../src/wasm/dispatcher.ts';
import { randomProgram, randomSource } from './random-program.ts';
import { DATA, meter, POOL, programOf, STACK, stepUntilProbe } from './run-support.ts';

const RUNS = Number(process.env.RUNS ?? 1);
const seeds = fc.noShrink(fc.noBias(fc.nat()));

beforeEach(() => {
  tuning.eager = true;
});
afterEach(() => {
  tuning.eager = false;
});

/** All that can be seen of a machine, with the slots of the ring that are not in use. */
function wholeState(machine) {
  const { registers, memory } = machine.state;
  const { pc, instructions, cost, guesses } = machine;
  const page = (address) => {
    const place = memory.peek(Number(BigInt.asIntN(32, address >> 32n)), Number(BigInt.asIntN(32, address)));
    return memory.words
      .subarray(place >> 2, (place >> 2) + 4096)
      .reduce((sum, word) => (Math.imul(sum, 31) + word) | 0);
  };
  return {
    counts: { pc, instructions, cost, guesses },
    registers: machine
      .registers()
      .map(({ name }) => `${name}=${machine.readRegister(name)}`)
      .join(' '),
    ring: memory.words.subarray(registers.oldest, registers.oldest + 512).join(),
    memory: memory
      .pages()
      .map((address) => `${address}:${page(address)}`)
      .join(' '),
  };
}

const profileText = (machine) =>
  machine
    .profile()
    .map(({ address, count, taken, cost }) => [address, count, taken, cost.mems, cost.oops].join(' '))
    .join('\n');

function pair(seed, options = {}) {
  const program = programOf(randomProgram(seed, seed % 3 === 0));
  return ['interpreter', 'auto'].map((engine) => new MmixMachine(program, { engine, maxMemory: 2, ...options }));
}

const DEEP = ` LOC #100
Down BZ $0,1F; GET $1,rJ; SUB $21,$0,1; PUSHJ $20,Down; ADDU $0,$0,$20; PUT rJ,$1
1H POP 1,0
Main SET $2,1200; PUSHJ $1,Down; ADDU $0,$0,$1; JMP Main`;
const SCATTERED = ` LOC #100
Main SETH $1,#4000; SET $2,40
1H LDO $3,$1,0; ADDU $3,$3,$2; STO $3,$1,0; INCMH $1,#101; SUB $2,$2,1; PBP $2,1B; JMP Main`;

const randomBudget = (below) => below([10, 300, 3000][below(3)]);

test('both engines have the same state and profile at any limit on steps', () => {
  let [total, interpreted] = [0, 0];
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const [plain, fast] = pair(seed, { profile: seed % 2 === 0 });
      const count = meter(fast);
      for (let round = 0; round < 12; round++) {
        const budget = randomBudget(below);
        const stop = plain.run(budget);
        expect(fast.run(budget)).toEqual(stop);
        expect(wholeState(fast)).toEqual(wholeState(plain));
        if (round % 4 === 3) expect(profileText(fast)).toBe(profileText(plain));
        if (stop.limit !== 'steps') break;
      }
      expect(profileText(fast)).toBe(profileText(plain));
      total += fast.instructions;
      interpreted += count.interpreted;
    }),
    { numRuns: 30 * RUNS },
  );
  expect(interpreted).toBeLessThan(total / 2);
});

function randomProbes(below, program) {
  const pick = (list) => list[below(list.length)];
  const range = () => ({
    address: pick([DATA, DATA, POOL + 0x7f80n, STACK, 0x10000n]) + BigInt(below(256)),
    size: 1 + below(16),
  });
  const code = program.placements.filter(({ kind }) => kind === 'code');
  return pick([
    () => ({ addresses: [pick(code).address, pick(code).address] }),
    () => ({ mnemonics: [pick(['POP', 'STBU', 'PBP', 'FADD', 'GET'])] }),
    () => ({ reads: [range(), range()] }),
    () => ({ writes: Array.from({ length: pick([1, 2, 9]) }, range) }),
    () => ({ registers: [pick(['$1', '$5', '$20', '$210', '$255', 'rA', 'rH', 'rJ', 'rL', 'rO', 'rR', 'rS', 'rW'])] }),
  ])();
}

test.each([
  ['a recursion through many pages of the stack', DEEP],
  ['arrays that differ only in their high tetras', SCATTERED],
])('translated code keeps hold of %s', (_, text) => {
  const [plain, fast] = ['interpreter', 'auto'].map((engine) => new MmixMachine(programOf(text), { engine }));
  const start = fast.snapshot();
  plain.run(150_000);
  fast.run(100_000);
  const count = meter(fast);
  fast.run(50_000);
  expect(wholeState(fast)).toEqual(wholeState(plain));
  expect(count.interpreted).toBeLessThan(100);
  fast.restore(start);
  fast.run(150_000);
  expect(wholeState(fast)).toEqual(wholeState(plain));
});

test('sums and products raise the inexact exception at the same point on both engines', () => {
  const bits = fc.integer({ min: 20, max: 34 });
  fc.assert(
    fc.property(bits, bits, fc.constantFrom('FADD', 'FSUB'), (a, b, sum) => {
      // The factors have all their bits set, and the sum grows until it is rounded.
      const program = programOf(` LOC #100
Main SET $0,1; SET $1,1
1H FLOT $2,$0; FLOT $3,$1; FMUL $4,$2,$3; ${sum} $5,$5,$4; GET $6,rA; ADDU $7,$7,$6
 SRU $8,$0,${a}; 2ADDU $10,$0,1; CSZ $0,$8,$10; SRU $8,$1,${b}; 2ADDU $10,$1,1; CSZ $1,$8,$10; JMP 1B`);
      const [plain, fast] = ['interpreter', 'auto'].map((engine) => new MmixMachine(program, { engine }));
      expect(fast.run(3000)).toEqual(plain.run(3000));
      expect(wholeState(fast)).toEqual(wholeState(plain));
    }),
    {
      numRuns: 6 * RUNS,
      examples: [
        [26, 26, 'FADD'],
        [25, 27, 'FSUB'],
      ],
    },
  );
});

test('a run under probes stops just where single steps would', () => {
  let fired = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const [plain, fast] = pair(seed);
      for (let round = 0; round < 3; round++) {
        const probes = randomProbes(below, plain.program);
        fast.setProbes(probes);
        for (let stops = 0; stops < 8; stops++) {
          const stop = stepUntilProbe(plain, probes, 300);
          expect(fast.run(300)).toMatchObject(stop);
          expect(fast.instructions).toBe(plain.instructions);
          if (stop.reason === 'breakpoint') fired++;
          else if (stop.limit !== 'steps') return;
          if (plain.step().stop) return;
          fast.step();
        }
        expect(wholeState(fast)).toEqual(wholeState(plain));
      }
    }),
    { numRuns: 15 * RUNS },
  );
  expect(fired).toBeGreaterThan(20);
});

test('a run from a snapshot, earlier or later, repeats itself', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const [plain, fast] = pair(seed);
      const moments = Array.from({ length: 5 }, () => {
        const snapshot = fast.snapshot();
        const budget = randomBudget(below);
        fast.run(budget);
        return { snapshot, budget, stop: plain.run(budget), state: wholeState(plain) };
      });
      for (let round = 0; round < 6; round++) {
        const { snapshot, budget, stop, state } = moments[below(moments.length)];
        fast.restore(snapshot);
        expect(fast.run(budget)).toEqual(stop);
        expect(wholeState(fast)).toEqual(state);
      }
    }),
    { numRuns: 8 * RUNS },
  );
});

/** A tree of 63 subroutines, which is too much for one translation. */
function largeProgram() {
  const below = randomSource(1);
  const work = () =>
    Array.from(
      { length: 12 },
      () => ` ${['ADDU', 'XOR', 'MULU'][below(3)]} $${below(3)},$${below(3)},${1 + below(99)}`,
    ).join('\n');
  const call = (k) => (k < 64 ? ` SET $6,$0\n PUSHJ $5,F${k}\n ADDU $0,$0,$5` : '');
  const routine = (k) =>
    `F${k} GET $3,rJ\n SET $4,4\n1H IS @\n${work()}\n SUB $4,$4,1\n PBP $4,1B\n${call(2 * k)}\n${call(2 * k + 1)}\n PUT rJ,$3\n POP 1,0`;
  return ` LOC #100\n${Array.from({ length: 63 }, (_, k) => routine(k + 1)).join('\n')}\nMain PUSHJ $1,F1\n SET $2,$1\n JMP Main`;
}

const loopOf = (body) =>
  ` LOC Data_Segment\nd GREG @\np GREG Pool_Segment\n LOC #100\nCell OCTA 0\nMain GETA $2,Cell\n SET $1,0\n1H INCL $1,1\n${body}\n JMP 1B`;

test.each([
  ['a program of many translations', largeProgram(), {}, 1_000_000],
  [
    'a loop that is longer than a translation',
    loopOf(' ADD $3,$3,1\n BOD $3,@+8\n ADDU $4,$4,$3\n'.repeat(700)),
    {},
    1_000_000,
  ],
  ['data beside the code', loopOf(' STO $1,$2,0\n LDB $3,$2,7')],
  ['a first visit to the pool, late in a run', loopOf(' SRU $3,$1,15\n SET $4,d\n CSP $4,$3,p\n STO $1,$4,64')],
  ['overflows that begin late', loopOf(' SRU $3,$1,8\n STB $3,d,0')],
  [
    'a late change of rounding mode',
    loopOf(
      ' FLOT $3,$1\n FLOT $4,3\n FDIV $3,$3,$4\n SRU $4,$1,15\n CSP $4,$4,2\n SLU $4,$4,16\n INCL $4,1\n PUT rA,$4',
    ),
  ],
  [
    'a recursion that spills',
    loopOf(
      ' SET $4,200\n PUSHJ $3,2F\n JMP 1B\n2H BZ $0,3F\n GET $1,rJ\n SUB $3,$0,1\n PUSHJ $2,2B\n PUT rJ,$1\n3H POP 0,0',
    ),
  ],
  [
    'calls, under probes that never fire',
    loopOf(' PUSHJ $3,2F\n JMP 1B\n2H STO $0,d,8\n LDO $0,p,64\n POP 0,0'),
    {
      addresses: [0x400n],
      mnemonics: ['DIV'],
      writes: [{ address: DATA, size: 8 }],
      reads: [{ address: POOL, size: 8 }],
      registers: ['$9', '$254', 'rP'],
    },
  ],
])('without being forced, translated code takes over %s', (_, source, probes = {}, warmUp = 400_000) => {
  tuning.eager = false;
  const program = programOf(source);
  const [plain, fast] = ['interpreter', 'auto'].map((engine) => new MmixMachine(program, { engine, profile: true }));
  fast.setProbes(probes);
  fast.run(warmUp);
  const count = meter(fast);
  expect(fast.run(200_000)).toEqual(plain.run(warmUp + 200_000));
  expect(wholeState(fast)).toEqual(wholeState(plain));
  expect(profileText(fast)).toBe(profileText(plain));
  expect(count.interpreted).toBeLessThan(4000);
});
