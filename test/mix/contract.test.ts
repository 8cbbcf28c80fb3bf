// What tools see of a MIX: steps, probes, calls and profiles.
import { expect, test } from 'vitest';
import { findSymbol, InputError } from '../../src/index.ts';
import { start } from './support.ts';

const NESTED = 'JMP OUTER; HLT; OUTER: STJ 9F; JMP INNER; 9H: JMP *; INNER: STJ 9F; ENTA 5; 9H: JMP *';
const at = (machine, name) => BigInt(findSymbol(machine.program, name).value);

test('a step tells what was read and written, and what was there before', () => {
  const { machine } = start('ENT1 2001; MOVE 2000(1); STA 2000(5:5); ENTA 0', { cells: { 2000: -7, 2001: 3 } });
  machine.step();
  expect(machine.step()).toMatchObject({
    address: 101n,
    accesses: [
      { kind: 'read', address: 2000n },
      { kind: 'write', address: 2001n, before: [3] },
    ],
    registers: [{ name: 'rI1', before: 2001 }],
  });
  expect(machine.step().accesses).toMatchObject([{ kind: 'write', address: 2000n, before: [-7] }]);
  expect(machine.step().registers).toEqual([{ name: 'rA', before: 0 }]);
});

test('a breakpoint stops before its instruction, and a watch after', () => {
  const { machine } = start('ENTA 1; STA 2000; LDX 2000; NUM');
  machine.setProbes({ addresses: [101n], reads: [{ address: 2000n, size: 1 }], mnemonics: ['NUM'] });
  expect([machine.run().address, machine.run().address, machine.instructions]).toEqual([101n, 101n, 1]);
  machine.step();
  expect([machine.run().step.address, machine.pc]).toEqual([102n, 103n]);
  expect(machine.run()).toMatchObject({ reason: 'breakpoint', address: 103n });
});

test('the call stack follows the addresses that STJ saved', () => {
  const { machine } = start(NESTED);
  const stacks = [];
  while (!machine.step().stop) stacks.push(machine.callStack().map(({ address }) => Number(address)));
  expect(stacks).toEqual([
    [102, 100],
    [103, 100],
    [105, 103, 100],
    [106, 103, 100],
    [107, 103, 100],
    [104, 100],
    [101],
  ]);
  expect([100, 101, 104].map((address) => machine.decode(address).flow)).toEqual(['call', 'halt', 'return']);
});

test('a subroutine can be called by itself, and costs only its own time', () => {
  const { machine } = start(NESTED);
  machine.call(at(machine, 'OUTER'));
  expect([machine.run().reason, machine.readRegister('rA'), machine.cost]).toEqual(['halt', 5, { u: 8 }]);
});

test('a halted machine stays halted until it is given an address', () => {
  const { machine } = start('HLT; ENTA 1');
  expect([machine.run().address, machine.run().address, machine.instructions]).toEqual([100n, 100n, 1]);
  machine.pc = 101n;
  expect([machine.run().address, machine.readRegister('rA')]).toEqual([102n, 1]);
});

test('the profile counts runs, jumps taken and time', () => {
  const { machine } = start('ENT1 3; L: MUL 0; DEC1 1; J1P L', { profile: true });
  machine.run();
  expect(machine.profile().map(({ count, taken, cost }) => [count, taken, cost.u])).toEqual([
    [1, 0, 1],
    [3, 0, 30],
    [3, 0, 3],
    [3, 2, 3],
    [1, 0, 10],
  ]);
});

test.each([
  [(machine) => machine.writeRegister('rI1', 4096), 'rI1 holds -4095 to 4095, not 4096'],
  [(machine) => machine.writeRegister('rJ', -1), 'rJ holds 0 to 4095'],
  [(machine) => machine.writeCell(0, 2 ** 30), 'cell 0 holds -1073741823 to 1073741823'],
  [(machine) => machine.writeCell(0, 0.5), 'not 0.5'],
  [(machine) => machine.readCell(4000), 'there is no cell 4000'],
  [(machine) => machine.readRegister('ra'), 'did you mean rA?'],
  [(machine) => machine.run(-1), 'the budget must be a whole number'],
])('a value or name that MIX cannot have is refused', (action, message) => {
  expect(() => action(start('NOP').machine)).toThrow(InputError);
  expect(() => action(start('NOP').machine)).toThrow(message);
});

test('a front end is told the boxes of a word, the field in use, and where each device stands', () => {
  const { machine } = start('OUT 0(1); OUT 0(1); IOC -1(1); ENT2 -70; STA 2070,2(2:3)', { cells: { 0: -9 } });
  machine.run(4);
  expect(machine.partsOf(machine.readRegister('rI2'), 'rI2')).toEqual(['-', '', '', '', '01', '06']);
  expect(machine.fields()).toEqual([
    { address: 2000n, first: 2, last: 3 },
    { register: 'rA', first: 4, last: 5 },
  ]);
  expect(machine.devices()[1]).toMatchObject({ name: 'Tape 1', kind: 'tape', position: 1, length: 2 });
  expect([machine.deviceBlock(1, 1)[0], machine.deviceBlock(1, 2), machine.devices().length]).toEqual([
    -9,
    undefined,
    21,
  ]);
});
