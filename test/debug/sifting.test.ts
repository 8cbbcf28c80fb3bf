// A watched register that fires without stopping is followed without steps. That must change nothing but the speed.
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Debugger } from '../../src/debug/debugger.ts';
import { tuning } from '../../src/debug/search.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { tuning as dispatching } from '../../src/wasm/dispatcher.ts';
import { randomProgram } from '../mmix/random-program.ts';
import { linked } from '../mmix-system/support.ts';
import { SUMS } from './programs.ts';
import { assembled, debugging, examplesOf } from './support.ts';

const { patience } = tuning;
afterEach(() => {
  tuning.patience = patience;
  dispatching.eager = false;
});

const scripts = fc.record({
  register: fc.nat(),
  modulus: fc.integer({ min: 1, max: 7 }),
  ignore: fc.nat(12),
  other: fc.constantFrom('none', 'cell', 'address', 'value'),
  moves: fc.array(fc.constantFrom('forward', 'forward', 'backward', 'edit'), { minLength: 4, maxLength: 8 }),
});

/** What a user sees of the moves. */
function play(definition, program, { register, modulus, ignore, other, moves }, stopsFirst: number) {
  tuning.patience = stopsFirst;
  const debug = new Debugger(definition, program, { maxSteps: 600 });
  const { machine, breakpoints } = debug;
  const last = debug.goTo(60).finish() && debug.recall(60).finish();
  const names = last.flatMap(({ changes }) =>
    changes.flatMap(({ name, address }) => (address === undefined ? name : [])),
  );
  const cell = last.flatMap(({ changes }) => changes).findLast(({ address }) => address !== undefined)?.address;
  debug.goTo(0).finish();
  if (names.length === 0) throw new Error('the program changes no register');
  const name = names[register % names.length];
  const watch = (place, options = {}) => breakpoints.add({ kind: 'watch', place, access: 'write' }, options);
  const { id } = watch({ kind: 'register', name }, { condition: `${name} % ${modulus} == 0` });
  if (other === 'cell' && cell !== undefined) watch({ kind: 'memory', address: cell, size: 1 }, { ignore: 3 });
  if (other === 'address') breakpoints.add({ kind: 'address', address: last.at(-1).address }, { ignore: 3 });
  if (other === 'value') breakpoints.add({ kind: 'value', expression: `${names[0]} / 4` }, { ignore: 3 });
  return moves.map((move) => {
    breakpoints.update(id, { ignore });
    const outcome = move === 'edit' ? debug.set({ kind: 'pc' }, machine.pc) : debug.continue(move).finish();
    return structuredClone([outcome, debug.time, breakpoints.list().map(({ hits }) => hits)]);
  });
}

function compare(definition, program, numRuns: number) {
  fc.assert(
    fc.property(scripts, fc.boolean(), (script, eager) => {
      const stepped = play(definition, program, script, Number.POSITIVE_INFINITY);
      dispatching.eager = eager;
      const sifted = play(definition, program, script, 0);
      dispatching.eager = false;
      expect(sifted).toEqual(stepped);
    }),
    { numRuns: numRuns * Number(process.env.RUNS ?? 1) },
  );
}

test.each(MACHINES.map((entry) => [entry.name, entry]))('on %s, sifting stops where steps do', async (name, entry) => {
  const { definition, program } = await assembled(name, SUMS[name]?.text ?? examplesOf(entry).at(-1).text);
  compare(definition, program, 3);
});

test('it does so under a kernel too', async () => {
  const { definition } = await assembled('mmix', SUMS.mmix.text);
  compare(definition, linked({ 'a.mms': randomProgram(1) }, { Quantum: '150' }), 4);
});

test.each([
  ['mix', 'rA', 'GO INCA 1\n JMP GO\n END GO'],
  ['mmix', '$9', ' LOC #100\nMain INCL $9,1\n JMP Main'],
])('on %s, few of the writes that do not stop the run are stepped', async (name, register, text) => {
  const { debug } = await debugging(name, text);
  const step = vi.spyOn(debug.machine, 'step');
  debug.breakpoints.add({ kind: 'watch', place: debug.place(register), access: 'write' }, { ignore: 19_999 });
  const { effect } = debug.continue().finish();
  expect(effect).toMatchObject({ number: 39_999, changes: [{ name: register, before: '19999', after: '20000' }] });
  expect(step.mock.calls.length).toBeLessThan(1000);
});
