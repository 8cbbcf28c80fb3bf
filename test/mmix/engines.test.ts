// Translated code against the interpreter, on random programs.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { firesWatch } from '../../src/core/base-machine.ts';
import { MmixMachine } from '../../src/machines/mmix/index.ts';
import { tuning } from '../../src/wasm/dispatcher.ts';
import { randomProgram, randomSource } from './random-program.ts';
import { DATA, POOL, programOf, STACK } from './run-support.ts';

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

const randomBudget = (below) => below([10, 300, 3000][below(3)]);

test('both engines have the same state and profile at any limit on steps', () => {
  let [total, interpreted] = [0, 0];
  fc.assert(
    fc.property(seeds, (seed) => {
      const below = randomSource(seed);
      const [plain, fast] = pair(seed, { profile: seed % 2 === 0 });
      const run = fast.interpreter.run.bind(fast.interpreter);
      fast.interpreter.run = (budget) => {
        interpreted += budget;
        return run(budget);
      };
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
    }),
    { numRuns: 50 * RUNS },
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

/** What `run` must do under probes, by single steps. */
function stepUntilProbe(machine, probes, budget) {
  for (let left = budget; left > 0; left--) {
    const address = machine.pc;
    const waits = probes.addresses?.includes(address) || probes.mnemonics?.includes(machine.decode(address).mnemonic);
    if (waits) return { reason: 'breakpoint', address };
    const step = machine.step();
    if (step.stop && step.stop.reason !== 'halt') return step.stop;
    if (firesWatch(probes, step)) return { reason: 'breakpoint', address };
    if (step.stop) return step.stop;
  }
  return { reason: 'limit', limit: 'steps' };
}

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
    { numRuns: 20 * RUNS },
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
    { numRuns: 12 * RUNS },
  );
});
