// On every machine's examples: explaining changes nothing, and what a sentence claims is what then happens.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { registerValues } from '../../src/core/report.ts';
import { cellAddress } from '../../src/core/slots.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { Narrator } from '../../src/debug/narration/narrator.ts';
import { INPUT, SUBJECTS } from '../machines/examples.ts';
import { falseClaims } from './claims.ts';

/** Each instruction among the first so many steps is explained the first time that it runs. */
const STEPS = 50 * Number(process.env.RUNS ?? 1);

function started(definition, program) {
  const host = new MemoryHost({ input: INPUT });
  const debug = new Debugger(definition, program, { host, profile: true, engine: 'interpreter' });
  const state = () => ({
    registers: registerValues(debug.machine),
    at: [debug.machine.pc, debug.time, debug.furthest, debug.inputPosition, debug.outputPosition],
    cost: debug.machine.cost,
    profile: debug.profile(),
    memory: program.placements.slice(-40).map(({ address }) => debug.machine.readCell(address, 1)),
    output: host.stdout,
  });
  return { debug, host, state };
}

describe.each(SUBJECTS)('$title', ({ definition, examples }) => {
  test('every sentence comes true, and the run is that of a program that nobody explained', async () => {
    for (const { file, program } of examples) {
      const [told, plain] = [started(definition, program), started(definition, program)];
      const narrator = await Narrator.of(definition, told.debug);
      const seen = new Set();
      for (let stopped = false; !stopped && told.debug.time < STEPS; ) {
        const { pc } = told.debug.machine;
        if (seen.has(pc)) stopped = told.debug.step().finish().reason !== 'done';
        else {
          const sentence = narrator.sentence();
          const outcome = falseClaims(told.debug, sentence, () => told.host.stdout);
          expect(outcome.wrong, `${file}: ${sentence}`).toEqual([]);
          stopped = outcome.stopped;
        }
        seen.add(pc);
      }
      plain.debug.goTo(STEPS).finish();
      expect(told.state(), file).toEqual(plain.state());
    }
  });
});

test.each([
  ['rA ← rA + 1 = 0 + 1 = 2', ['sum', 'value of rA']],
  ['jumps to S, because rA = 0 is positive', ['reason', 'way', 'goal']],
  ['rA ← &V; this prints "x"', ['unfilled', 'output']],
  ['halts', ['end']],
])('the reader of claims catches the false sentence %s', (sentence, wrong) => {
  const { definition } = SUBJECTS[0];
  const { debug, host } = started(definition, definition.assemble('S INCA 1\n HLT\n END S\n').program);
  expect(falseClaims(debug, sentence, () => host.stdout).wrong).toEqual(wrong);
});

test.each(SUBJECTS)('on $title, any word at all gets a sentence that comes true', async ({ definition, examples }) => {
  const { program } = examples[0];
  const { debug, host } = started(definition, program);
  const { machine } = debug;
  const narrator = await Narrator.of(definition, debug);
  const address = cellAddress(program, machine.pc);
  const limit =
    2n ** BigInt(machine.cellBits ?? { mix: 30, nar1: 8, nar2: 29 }[program.machine] ?? 8 * machine.cellSize);
  const names = machine.registers().slice(0, 4);
  fc.assert(
    fc.property(fc.array(fc.bigInt(0n, 2n ** 64n), { minLength: 7, maxLength: 7 }), (drawn) => {
      // Small draws are the likelier ones, so they are spread over all the bits.
      const words = drawn.map((each) => ((each + 1n) * 0x9e3779b97f4a7c15f39cc0605cedc835n) >> 40n);
      debug.restart();
      for (const [i, word] of words.slice(0, 3).entries())
        debug.set(
          { kind: 'memory', address: address + BigInt(i * machine.cellSize), size: machine.cellSize },
          word % limit,
        );
      for (const [i, { name }] of names.entries())
        unlessRefused(() => debug.set({ kind: 'register', name }, words[3 + i] % 128n));
      const sentence = narrator.sentence();
      expect(falseClaims(debug, sentence, () => host.stdout).wrong, sentence).toEqual([]);
    }),
    { numRuns: 10 * Number(process.env.RUNS ?? 1) },
  );
});
