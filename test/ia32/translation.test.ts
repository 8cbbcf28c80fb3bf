// Translated code against the interpreter, which is the specification.
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Probes } from '../../src/core/machine.ts';
import { Interpreter } from '../../src/machines/ia32/cpu/interpreter.ts';
import type { Ia32Machine } from '../../src/machines/ia32/machine.ts';
import { Translator } from '../../src/machines/ia32/translator/translator.ts';
import { tuning } from '../../src/wasm/dispatcher.ts';
import { dos, linux, load, stateOf } from './machine-support.ts';
import { loopingProgram, randomNumbers, type Setting } from './translation-programs.ts';

const SEED = Number(process.env.SEED ?? 1);
const PROGRAMS = Number(process.env.PROGRAMS ?? 2);

afterEach(() => {
  tuning.eager = false;
  vi.restoreAllMocks();
});

/** Counts from now on the instructions that the interpreter's loop runs, and those that translated code runs. */
function countByEngine() {
  const counts = { interpreted: 0, translated: 0 };
  const { burst } = Interpreter.prototype;
  const { run } = Translator.prototype;
  Interpreter.prototype.burst = function (...args) {
    const before = this.cpu.instructions;
    const stop = burst.apply(this, args);
    counts.interpreted += this.cpu.instructions - before;
    return stop;
  };
  Translator.prototype.run = function (count) {
    const before = this.cpu.instructions - counts.interpreted;
    const stop = run.call(this, count);
    counts.translated += this.cpu.instructions - counts.interpreted - before;
    return stop;
  };
  onTestFinished(() => {
    Interpreter.prototype.burst = burst;
    Translator.prototype.run = run;
  });
  return counts;
}

function compareEngines(seed: number, setting: Setting) {
  const source = loopingProgram(seed, setting, 24);
  const below = randomNumbers(seed + 1);
  const profile = seed % 2 === 0;
  const [expected, actual] = (['interpreter', 'auto'] as const).map((engine) => load(source, { engine, profile }));
  const machines = [expected.machine, actual.machine];
  const both = <T>(what: string, action: (machine: Ia32Machine, i: number) => T) => {
    const [first, second] = machines.map(action);
    expect(second, `${setting} program ${seed}: ${what}`).toEqual(first);
    return first;
  };
  const arena = expected.machine.segmented(expected.machine.readRegister('CS'), 0x9000);
  const cell = () => (setting === 'dos' ? arena : expected.at('arena') + 4096n) + BigInt(below(40) - 20);
  const probes: (() => Probes)[] = [
    () => ({ addresses: [expected.machine.pc] }),
    () => ({ writes: [{ address: cell(), size: 2 }] }),
    () => ({ reads: [{ address: cell(), size: 1 }] }),
    () => ({ registers: ['EDI'], mnemonics: ['ret'] }),
    () => ({}),
    () => ({}),
  ];
  let snapshots = machines.map((machine) => machine.snapshot());
  for (let round = 0; round < 24; round++) {
    const budget = 1 + below([100, 300, 3000][below(3)]);
    const stop = both(`the stop of round ${round}`, (machine) => machine.run(budget));
    expect(stop.reason, stop.message).toMatch(/limit|breakpoint/);
    both(`the state after round ${round}`, stateOf);
    const choice = round < 8 ? -1 : below(8);
    if (choice === 0) snapshots = machines.map((machine) => machine.snapshot());
    if (choice === 1) both('a restore', (machine, i) => machine.restore(snapshots[i]));
    if (choice === 2 || stop.reason === 'breakpoint') {
      const next = probes[below(probes.length)]();
      both('a step', (machine) => [machine.setProbes(next), machine.step()]);
    }
  }
  both('the profile', (machine) => machine.profile());
}

describe('both engines agree on random programs, cut anywhere, probed and rewound', () => {
  test.each(['linux', 'dos', 'kernel'] as const)('%s', (setting) => {
    tuning.eager = true;
    const counts = countByEngine();
    for (let i = 0; i < PROGRAMS; i++) compareEngines(1000 * SEED + i, setting);
    // The interpreter's count takes in the whole run of the machine that has no other engine.
    expect(counts.translated).toBeGreaterThan(counts.interpreted / 4);
  });
});

describe('the choice of engine', () => {
  const FIBONACCI = `mov ecx, 30 | call fibonacci | mov esi, eax | jmp done
fibonacci: mov eax, ecx | cmp ecx, 2 | jb .end | push ecx | dec ecx | call fibonacci | xchg eax, [esp]
lea ecx, [eax - 2] | call fibonacci | pop edx | add eax, edx | .end: ret`;

  test('a long run is translated by itself', () => {
    const counts = countByEngine();
    const { machine, read } = linux(FIBONACCI);
    expect(machine.run().reason).toBe('halt');
    expect(read('ESI')).toEqual([832040]);
    expect(counts.translated).toBeGreaterThan(0.75 * machine.instructions);
  });

  test('the interpreter runs all of it when asked', () => {
    const counts = countByEngine();
    const { machine } = linux(FIBONACCI, '', { engine: 'interpreter' });
    machine.run(2e6);
    expect(counts).toEqual({ interpreted: 2e6, translated: 0 });
  });

  test('the interpreter carries on where WebAssembly may not be compiled', () => {
    tuning.eager = true;
    vi.spyOn(WebAssembly, 'Module').mockImplementation(
      class {
        constructor() {
          throw new WebAssembly.CompileError('forbidden');
        }
      },
    );
    expect(linux(FIBONACCI.replace('30', '12')).finish().read('ESI')).toEqual([144]);
  });
});

test.each([
  ['a division that overflows', 'mov esi, 900 | next: mov edx, 5 | div esi | dec esi | jmp next'],
  ['a store past the end of the data', 'mov esi, cell | next: add ecx, 7 | mov [esi], ecx | add esi, 3 | jmp next'],
  ['a copy past the end of the data', 'mov esi, cell + 64 | mov edi, cell | mov ecx, 9000 | rep movsd'],
  ['a return to nowhere', 'mov ecx, 99 | next: call sub | jmp next | sub: dec ecx | jnz .end | push ecx | .end: ret'],
  ['recursion without end', 'sub esp, 0x7f0000 | next: inc eax | sub esp, 50 | call next | nop'],
])('translated code stops at %s as the interpreter does', (_, code) => {
  tuning.eager = true;
  const [expected, actual] = (['interpreter', 'auto'] as const).map((engine) => {
    const { machine } = linux(code, 'cell: dd 0', { engine });
    return { stop: machine.run(1e6), state: stateOf(machine) };
  });
  expect(expected.stop.reason).toBe('fault');
  expect(actual).toEqual(expected);
});

test('the profile keeps what ran just before the interpreter changed the translated code', () => {
  tuning.eager = true;
  const code = 'mov ecx, 2 | next: inc ax | fnstcw [after - 2] | mov dx, 0 | after: loop next';
  const { machine } = dos(code, '', { profile: true });
  expect(machine.run(1000).reason).toBe('halt');
  expect(machine.profile().map(({ count }) => count)).toEqual([1, 2, 2, 2, 2, 1]);
});
