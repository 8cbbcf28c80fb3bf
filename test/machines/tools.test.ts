// Where the tools meet the habits of one machine or another.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { strayedNote } from '../../src/cli/messages.ts';
import { findEntry, otherMachineHint } from '../../src/core/load.ts';
import { reportStop } from '../../src/core/report.ts';
import { profileOf } from '../../src/index.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { analyze, column } from '../analysis/analyze-support.ts';
import { load } from '../analysis/support.ts';
import { replies } from '../debug/prompt.ts';

const lines = (source: string) => `${source.replaceAll('|', '\n')}\n`;
const HP = lines('ASMB,A| ORG 100B|GO JSB SUB| HLT|SUB NOP| INA| JMP SUB,I|IDLE NOP| END GO');

test.each([
  ['A.COM', '0e 02 1e 41 cd 05 00 c9', 'i8080'],
  ['a.com', 'c3 04 01 00 76', 'i8080'],
  ['a.com', 'b4 02 b2 41 cd 21 c3', 'ia32'],
  ['a.com', 'b4 4c cd 21 cd 05 00', 'ia32'],
  ['a.com', 'c3', 'ia32'],
  ['a.mmo', 'cd 05 00', 'mmix'],
])('%s with the bytes %s is for %s', (name, text, machine) => {
  expect(findEntry(MACHINES, { name, bytes: Buffer.from(text.replaceAll(' ', ''), 'hex') }).name).toBe(machine);
});

test.each([
  ['ia32', 'P.COM', 'if this .com file is for the Intel 8080, add --machine i8080'],
  ['i8080', 'p.com', undefined],
  ['ia32', 'p.exe', undefined],
])('after a fault on %s, %s gets the hint %s', (machine, file, hint) => {
  expect(otherMachineHint(MACHINES, machine, file)).toBe(hint);
});

test('an empty source for the HP 2100 is not taken for a tape', async () => {
  const { definition } = await load('hp2100', HP);
  const isTape = (length: number) => definition.isObject({ name: 'p.asmb', bytes: new Uint8Array(length) });
  expect([isTape(0), isTape(4)]).toEqual([false, true]);
});

test("the 8080's RET does not run on into the next subroutine, but its RZ may", async () => {
  const source = lines(' ORG 100H| LXI SP,200H| CALL ONE| HLT|ONE: CALL TWO| RET|TWO: XRA A| RZ| RET| END');
  const report = await analyze('i8080', source);
  expect(report.lines.filter(({ taken }) => taken !== undefined).map(({ line }) => line)).toEqual([8]);
  expect(column(report)[7]).toBe('1');
});

test("the NOP that holds an HP 2100's return address is not code that never ran", async () => {
  const { definition, program } = await load('hp2100', HP);
  const machine = definition.create(program, { profile: true });
  machine.run(10);
  expect(profileOf(machine).lines.flatMap(({ line, count }) => (count === 0 ? line : []))).toEqual([8]);
});

test("a change of the HP 2100's A is not shown again as one of cell 0", async () => {
  const [, step] = await replies({ 'p.asmb': HP }, ['step', 'step']);
  expect(step).toMatch(/^ {2}A: 000000 → 000001\np\.asmb:7 /);
});

test.each([
  ['mix', 'GO JMP SUB| HLT|SUB STJ 1F|1H JMP *| END GO', 4],
  ['pdp8', 'GO, HLT|SUB, 0|IAC|JMP I SUB', 4],
  ['i8080', ' ORG 100H|GO: HLT|SUB1: INR A| RET| END GO', 4],
])("on %s, a tool's call ends at the subroutine's return", async (name, source, line) => {
  const { definition, program } = await load(name, lines(source));
  const machine = definition.create(program);
  const sub = BigInt(program.symbols.find((symbol) => symbol.name.startsWith('SUB')).value);
  machine.call(sub);
  expect(reportStop(machine, machine.run(10))).toMatchObject({ reason: 'halt', line });
  // The debugger looks at a halted machine from its last instruction.
  machine.pc = BigInt(program.placements.find((placement) => placement.line === line).address);
  expect(machine.callStack().map(({ entry }) => entry)).toEqual([name === 'pdp8' ? sub + 1n : sub]);
});

test.each([
  ['pdp11', 'GO: JSR PC,S| HALT|S: RTS PC| .END GO', /^the program has no instruction at 000004; mixlab check/],
  ['pdp11', 'GO: MOV #GO,SP| JSR PC,S| HALT|S: RTS PC| .END GO', /^$/],
  ['pdp8', 'CLA', /^the program has no instruction at 0212;/],
  ['i8080', ' ORG 100H| JMP 0| END', /^$/],
])('a run on %s of %s says whether it ended outside the program', async (name, source, note) => {
  const { definition, program } = await load(name, lines(source));
  const machine = definition.create(program);
  expect(strayedNote(machine, machine.run(10))).toMatch(note);
});

test.each(['lua', 'toml', 'elisp'])("the editor's settings in %s name the sources of every machine", (language) => {
  const page = readFileSync(new URL('../../docs/learning/editors.md', import.meta.url), 'utf8');
  const words = page.split(`\`\`\`${language}\n`)[1].split('```')[0].split(/\W+/);
  // Helix knows .asm as the language nasm.
  const missing = MACHINES.map(({ extensions }) => extensions[0].slice(1)).filter((type) => !words.includes(type));
  expect(missing).toEqual(language === 'toml' ? ['asm'] : []);
});
