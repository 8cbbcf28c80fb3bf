// Translated code against the interpreter, on random programs that loop, call, overflow, fault and rewrite themselves.
import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { MemoryHost, runReport } from '../../src/index.ts';
import { mix } from '../../src/machines/mix/index.ts';
import { modelFor } from '../../src/machines/mix/model.ts';
import { numberOf, wordOf } from '../../src/machines/mix/word.ts';
import { tuning } from '../../src/wasm/dispatcher.ts';
import { WasmModule } from '../../src/wasm/module.ts';
import { program, run, start } from './support.ts';

const RUNS = Number(process.env.RUNS ?? 200);
const [CODE, DATA, DATA_CELLS] = [20, 70, 40];
const SETTINGS = [
  {},
  {},
  { byteSize: 100 },
  { byteSize: 73 },
  { byteSize: 85 },
  { model: 'peterson' },
  { model: 'mixture' },
];

/** What real loops are made of. Runs of these let the translator learn ranges, and meet the same cell again. */
const COMMON = 'LDA LDX STA STX ST1 LD1 LD2 ADD SUB DIV ENTA ENT1 INC1 DEC1 DEC2 DECA J1P J1NN J2Z JAN SRAX'.split(' ');

const seeds = fc.noShrink(fc.noBias(fc.nat()));

/** Counts the calls of translated code, so that no comparison passes for want of any. */
let entered = 0;
let translations = 0;
const { instantiate } = WasmModule.prototype;
beforeEach(() => {
  entered = translations = 0;
  WasmModule.prototype.instantiate = function (memory) {
    translations++;
    const exported = instantiate.call(this, memory);
    return (fn) =>
      (...args) => {
        entered++;
        return exported(fn)(...args);
      };
  };
});
afterEach(() => {
  WasmModule.prototype.instantiate = instantiate;
  tuning.eager = false;
});

function generator(seed) {
  let state = seed >>> 0 || 1;
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  return { below, pick: (list) => list[below(list.length)] };
}

function randomProgram({ below, pick }, settings) {
  const model = modelFor(settings);
  const { words } = model;
  const length = 4 + below(30);
  const value = () => {
    const size = words.powers[1 + below(5)];
    const magnitude = pick([
      0,
      1,
      below(20),
      size - 1,
      size - 1 - below(50),
      size / words.byteSize,
      below(size),
      below(words.wordSize),
    ]);
    return below(3) ? magnitude : -magnitude;
  };
  const usable = model.operations.filter((row) => row.mnemonic !== 'HLT' && !(row.binary && !words.bits));
  // One row from each family, so that the many jumps and address transfers do not crowd out the rest.
  const names = usable.map(family);
  const families = [...new Set(names)].map((name) => usable.filter((_, i) => names[i] === name));
  const encode = (row, address, index = 0, field = row.field) =>
    numberOf(words.pack({ address: wordOf(address), index, field, code: row.code }));
  const instruction = () => {
    const row = below(3) ? pick(pick(families)) : model.named(pick(COMMON));
    const right = below(6);
    const fields = {
      field: below(2) ? row.field : 8 * below(right + 1) + right,
      unit: pick([0, 18]),
      count: pick([0, 1, 3, 9, 20]),
    };
    const index = pick([0, 0, 0, 0, 1, 2, 1 + below(6), below(12) ? 0 : 8 * below(8) + below(8)]);
    const inCode = CODE + below(length);
    if (row.addressRole === 'jump') return encode(row, inCode, below(6) ? 0 : index, fields[row.fieldRole]);
    if (row.addressRole === 'number')
      return encode(
        row,
        pick([0, -0, 1, 2, 5, below(12), below(70), -below(4), below(9) ? 3 : words.addressSize - 1]),
        index,
        fields[row.fieldRole],
      );
    if (row.addressRole === 'write' && !below(5))
      return encode(row, inCode, index, pick([2, 2, 10, 18, 27, 36, 45, 5]));
    return encode(row, below(12) ? DATA + below(pick([3, DATA_CELLS])) : inCode, index, fields[row.fieldRole]);
  };
  const cells = new Map();
  for (let i = 0; i < length; i++) cells.set(CODE + i, instruction());
  cells.set(CODE + length, encode(model.named('JMP'), CODE));
  for (let i = 0; i < DATA_CELLS; i++)
    cells.set(DATA + i, below(5) ? value() : encode(model.named('NOP'), DATA + below(9), pick([0, 0, 1])));
  if (below(2)) {
    // A subroutine, with two calls.
    const entry = CODE + length + 1;
    for (const [i, word] of [
      encode(model.named('STJ'), entry + 3),
      instruction(),
      instruction(),
      encode(model.named('JMP'), entry),
    ].entries())
      cells.set(entry + i, word);
    for (let i = 0; i < 2; i++) cells.set(CODE + below(length), encode(model.named('JMP'), entry));
  }
  if (model.hasInterrupts) {
    // Each interrupt winds the clock up again and returns.
    for (const [i, word] of [
      encode(model.named('ENTA'), 1),
      encode(model.named('STA'), -10),
      encode(model.named('INT'), 0),
    ].entries())
      cells.set(-50 + i, word);
    for (const vector of [-11, -12, -20, -38]) cells.set(vector, encode(model.named('JMP'), -50));
  }
  return {
    machine: 'mix',
    model: model.name,
    byteSize: words.byteSize,
    entry: BigInt(CODE),
    cells,
    sources: [],
    symbols: [],
    placements: [...cells.keys()].map((address) => ({
      address: BigInt(address),
      size: 1,
      kind: address < DATA ? 'code' : pick(['data', 'literal', 'reserved']),
    })),
  };
}

function family({ mnemonic, code, fieldRole }) {
  if (fieldRole === 'unit' || mnemonic === 'INT') return 'outside';
  if (/^F32CVT/.test(mnemonic)) return 'convert';
  return code < 8 && code !== 6 ? mnemonic : mnemonic.replace(/[1-6]/, 'i').replace(/^(J[AXi]|LD[AXi]|J).*/, '$1');
}

function stateOf({ machine, host }, stop) {
  const cells = [...Array(260).keys()].map((i) => machine.readCell(machine.program.model === 'knuth' ? i - 12 : i));
  const { cost, registers, instructions } = runReport(machine, stop);
  return { stop, pc: machine.pc, instructions, cost, registers, cells, output: host.stdout };
}

/** Runs both engines in the same random slices, stepping over faults so that the programs keep going. */
function compare(seed, withProbes, settings = SETTINGS) {
  const random = generator(seed);
  const { below, pick } = random;
  const made = randomProgram(random, pick(settings));
  const [io, profile] = [below(5) ? 'instant' : 'timed', below(2) === 0];
  const sides = ['interpreter', 'auto'].map((engine) => {
    const host = new MemoryHost();
    return { host, machine: mix.create(made, { io, profile: profile || engine === 'interpreter', engine, host }) };
  });
  const both = (action) => sides.map(({ machine }, i) => action(machine, i));
  const cell = () => [{ address: BigInt(DATA + below(DATA_CELLS)), size: 2 }];
  let snapshots = both((machine) => machine.snapshot());
  for (let round = 0; round < 25; round++) {
    if (withProbes && round % 4 === 0) {
      const probes = pick([
        {},
        { addresses: [BigInt(CODE + below(9))] },
        { mnemonics: ['MUL'] },
        { reads: cell() },
        { writes: cell() },
        { registers: [pick(['rX', 'rI2', 'OV', 'CI', 'rJ'])] },
      ]);
      both((machine) => machine.setProbes(probes));
    }
    if (below(8) === 0) snapshots = both((machine) => machine.snapshot());
    if (below(12) === 0) both((machine, i) => machine.restore(snapshots[i]));
    const budget = below(pick([10, 100, 1500]));
    const [expected, actual] = sides.map((side) => stateOf(side, side.machine.run(budget)));
    deepStrictEqual(actual, expected);
    const { reason } = expected.stop;
    if (reason === 'breakpoint') both((machine) => machine.step());
    else if (reason !== 'limit') {
      const small = below(4);
      both((machine) => {
        for (let i = 1; i <= 6; i++) machine.writeRegister(`rI${i}`, small);
        const at = Number(machine.pc);
        if (at >= CODE && at < DATA) machine.writeCell(at, 0);
        else machine.pc = BigInt(CODE);
      });
    }
  }
  const [expected, actual] = both((machine) => [
    profile && machine.profile(),
    [...Array(4000).keys()].map((i) => machine.readCell(i)).join(),
  ]);
  deepStrictEqual(actual, expected);
}

test.each([
  ['registers, memory, counts, times, faults and the profile are the same at any step limit', false],
  ['probes fire at the same instructions', true],
])('%s', (_, withProbes) => {
  tuning.eager = true;
  fc.assert(
    fc.property(seeds, (seed) => compare(seed, withProbes)),
    { numRuns: withProbes ? RUNS / 2 : RUNS },
  );
  expect(entered).toBeGreaterThan(20 * RUNS);
});

test('runs agree when the dispatcher itself chooses the moment to translate', () => {
  fc.assert(
    fc.property(seeds, (seed) => compare(seed, false, [{}, { model: 'peterson' }])),
    { numRuns: RUNS },
  );
});

test('floating point is the same at ties, carries, cancellations and the ends of the exponent', () => {
  tuning.eager = true;
  const property = (seed) => {
    const { below, pick } = generator(seed);
    const byteSize = pick([64, 100, 65 + below(35)]);
    const { words } = modelFor({ byteSize });
    const byte = () => pick([0, 0, 1, byteSize >> 1, byteSize - 1, below(byteSize)]);
    const exponent = () => (below(6) ? (byteSize >> 1) - 3 + below(8) : byte());
    const float = () => numberOf(words.fromBytes([exponent(), byte(), byte(), byte(), byte()], below(2) === 0));
    const cells = Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [1000 + i, float()]));
    const compares = 'FCMP 1001,1; ENTA 1; JG G; ENTA 2; JE G; ENTA 3; G: NOP';
    const operation = pick(['FADD 1001,1', 'FSUB 1001,1', 'FMUL 1001,1', 'FDIV 1001,1', 'FLOT', 'FIX', compares]);
    // The tolerance of FCMP.
    cells[0] = pick([0, 1, byteSize, float()]);
    const loop = `ENT1 999; L: LDA 1000,1; ${operation}; STA 2001,1; JNOV N; ST1 3000,1; N: DEC1 1; J1NN L`;
    const [expected, actual] = ['interpreter', 'auto'].map((engine) => {
      const { machine } = run(loop, { byteSize, cells, engine });
      return Array.from({ length: 2000 }, (_, i) => machine.readCell(2000 + i));
    });
    expect(actual).toEqual(expected);
  };
  fc.assert(fc.property(seeds, property), { numRuns: RUNS / 4 });
  expect(entered).toBeGreaterThanOrEqual(RUNS / 4);
});

test('a short program is not translated', () => {
  expect(run('ENT1 4000; L: DEC1 1; J1P L').u).toBe(8011);
  expect(entered).toBe(0);
});

test('a hot loop is translated, and sees itself being rewritten', () => {
  // The INCA becomes a DECA half way through.
  const result = run(
    `ENT2 400; O: ENT1 1000; L: INCA 3; DEC1 1; J1P L; CMP2 =101=; JNE N; ENT3 1; ENT4 L; ST3 0,4(4:4); N: DEC2 1; J2P O`,
  );
  expect(result.rA).toBe(3 * 1000 * (300 - 100));
  expect(entered).toBeGreaterThan(0);
});

/** Runs in slices, between which an eager dispatcher looks for reasons to translate again. */
function runEagerly(fragment: string, options = {}) {
  tuning.eager = true;
  const { machine } = start(fragment, options);
  while (machine.run(50).reason === 'limit');
  return machine;
}

test('an instruction whose field keeps changing is translated once for each field', () => {
  const machine = runEagerly(
    'ENT2 100; O: ENT5 5:5; P: ST5 L(4:4); ENT1 10; L: ADD W(5:5); DEC1 1; J1P L; DEC5 1:1; J5P P; DEC2 1; J2P O; HLT; W: CON 1(1:1),2(2:2),3(3:3),4(4:4),5(5:5)',
  );
  expect(machine.readRegister('rA')).toBe(100 * 10 * (1 + 2 + 3 + 4 + 5));
  expect(translations).toBeLessThanOrEqual(6);
});

test('an instruction that is by turns a jump, a NOP and an ADD takes the time of each', () => {
  const machine = runEagerly(
    'ENT2 90; O: ENT1 2; P: LDX F,1; STX S; S: NOP; INC3 1; N: DEC1 1; J1NN P; DEC2 1; J2P O; HLT; F: JMP N; NOP; ADD =7=',
    { profile: true },
  );
  expect([machine.readRegister('rA'), machine.readRegister('rI3')]).toEqual([90 * 7, 90 * 2]);
  expect(machine.profile().find(({ address }) => address === 104n)).toMatchObject({
    count: 270,
    taken: 90,
    cost: { u: 90 * (1 + 1 + 2) },
  });
  expect(translations).toBeLessThanOrEqual(8);
});

test('a divisor that was taken for a constant can be changed through an index', () => {
  const machine = runEagerly(
    'ENT1 100; ENT2 D; L: ENTA 0; ENTX 60; DIV D; ADD S; STA S; CMP1 =51=; JNE N; ENT3 5; ST3 0,2; N: DEC1 1; J1P L; HLT; D: CON 3; S: CON 0',
  );
  expect(machine.readRegister('rA')).toBe(50 * 20 + 50 * 12);
  expect(entered).toBeGreaterThan(0);
});

test('a cell is fetched again after a store that may have reached it by another name', () => {
  const machine = runEagerly(
    'ENT1 100; ENT2 1000; L: STZ 1000; ST1 0,2; ADD 1000; STZ 0,2; ST1 1000; ADD 0,2; INC2 1; ADD 0,2; DEC2 1; DEC1 1; J1P L',
  );
  expect(machine.readRegister('rA')).toBe(2 * 5050);
  expect(entered).toBeGreaterThan(0);
});

test('an indexed jump into a table of jumps needs no translation for each target', () => {
  const steps = [1, 2, 3, 4, 5, 6].map((k) => `S${k}: INCA ${k}; JMP N`).join('; ');
  const machine = runEagerly(
    `ENT2 20; O: ENT1 5; L: JMP T,1; T: JMP S1; JMP S2; JMP S3; JMP S4; JMP S5; JMP S6; ${steps}; N: DEC1 1; J1NN L; DEC2 1; J2P O`,
  );
  expect(machine.readRegister('rA')).toBe(20 * 21);
  expect(translations).toBe(1);
});

test('what is known of a register never hides a minus zero, an overflow or a fault', () => {
  // Each step is one that the translator draws a conclusion from, or one that relies on such a conclusion.
  const steps =
    `ENT1 0; ENN1 0; ENT1 1; ENN1 0,2; ENT2 0,1; INC1 1; DEC1 1; INC1 0,2; DEC2 0,1; INC2 4000; DEC1 4000; LD1 V(5:5); LD2N V(0:1);
    ENTA 0; ENTA 0,1; ENNA 0,2; DECA 1; INCA 0,1; LDA V; LDA V(2:5); LDX V(4:5); ADD V(1:5); SUB V(3:5); MUL V(3:5); DIV V; DIV =2=;
    SRAX 5; SLAX 5; SRA 2; SLA 1,1; LDX 3999,1; LDX 0,2; STA V; ST1 V(0:2); STX 3998,2; CMP1 V;
    J1P *+2; J1NN *+2; J1Z *+2; J2NP *+2; J2N *+2; J2NZ *+2; JAZ *+2; JAP *+2; JANN *+2; JXNZ *+2`.split(';');
  const property = (seed) => {
    const { pick } = generator(seed);
    const byteSize = pick([64, 64, 100]);
    const source = program(`${Array.from({ length: 9 }, () => pick(steps)).join(';')}; NOP; HLT; V: CON 0`, {
      byteSize,
    });
    const machines = ['interpreter', 'auto'].map((engine) => mix.create(source, { engine }));
    for (let round = 0; round < 12; round++) {
      const edge = (size) => pick([1, -1]) * pick([0, 0, 1, 2, size - 1]);
      const [index, word] = [() => edge(byteSize ** 2), () => edge(byteSize ** 5)];
      const [registers, v] = [{ rA: word(), rX: word(), rI1: index(), rI2: index() }, word()];
      const [expected, actual] = machines.map((machine) => {
        for (const [name, value] of Object.entries(registers)) machine.writeRegister(name, value);
        machine.writeCell(111, v);
        machine.pc = 100n;
        const stop = machine.run(100);
        return [stop, runReport(machine, stop).registers, machine.cost, machine.readCell(111)];
      });
      deepStrictEqual(actual, expected);
    }
  };
  tuning.eager = true;
  fc.assert(fc.property(seeds, property), { numRuns: RUNS });
  expect(entered).toBeGreaterThan(10 * RUNS);
});

test('a fault in a hot loop names its line and leaves the state as it was', () => {
  const result = run('ENT1 1000; O: ENT2 200; L: LDA 0,1; DEC2 1; J2P L; INC1 1; JMP O');
  expect(result.stop).toMatchObject({ reason: 'fault', line: 4 });
  expect([result.rI1, result.rI2, result.machine.instructions]).toEqual([4000, 200, 1 + 3000 * 603 + 1]);
  expect(entered).toBeGreaterThan(0);
});

test('where WebAssembly may not be compiled, the interpreter carries on', () => {
  WasmModule.prototype.instantiate = () => undefined;
  const { machine } = start('L: INCA 1; JMP L');
  machine.run(1_000_000);
  expect(machine.readRegister('rA')).toBe(500_000);
});
