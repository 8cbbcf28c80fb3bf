// mixlab run, asm and disasm, as built.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { binary, command, folder, mixlab } from '../support/command.ts';

const source = (...lines) => `${[' ORIG 100', ...lines, ' END 100'].join('\n')}\n`;
const FILES = {
  'p.mixal': source('N EQU 5', ' ENNA N', ' STA X', ' OUT T(19)', ' HLT', 'X CON 0', 'T ALF "HI"'),
  'fault.mixal': source(' ENT1 1', ' LDA 3999,1', ' HLT'),
  'wrong.mixal': source(' LDQ 5', ' ENTA 5000', ' HLT'),
  'loop.mixal': source(' OUT T(19)', ' JMP *', 'T ALF "GO"'),
  'flood.mixal': source(' OUT T(19)', ' JMP 100', 'T ALF "Y"'),
  'ask.mixal': source(' OUT T(19)', ' IN T(19)', ' OUT T(19)', ' HLT', 'T ALF "WHO"'),
};
const inFolder = (args, options) => mixlab(args, { cwd: folder(FILES), ...options });

describe('run', () => {
  test("the program's output goes to standard output, and the summary to standard error", () => {
    expect(inFolder(['run', 'p.mixal'])).toEqual({
      status: 0,
      stdout: 'HI\n',
      stderr: 'halted after 4 instructions, 14 u\n',
    });
  });

  test('--json prints one report and nothing else', () => {
    const { stdout, stderr } = inFolder([
      'run',
      'p.mixal',
      '--json',
      '--define',
      'N=0',
      '--dump',
      'X-X+1',
      '--dump',
      '-2--1',
    ]);
    expect([JSON.parse(stdout), stderr]).toMatchObject([
      {
        machine: 'mix',
        stop: { reason: 'halt', line: 6 },
        instructions: 4,
        cost: { u: 14 },
        registers: { rA: '-0', rX: '0', rI1: '0', rI6: '0', rJ: '0', OV: '0', CI: 'E' },
        memory: { 104: '-0', 105: String((8 * 64 + 9) * 64 ** 3), '-2': '0', '-1': '0' },
        output: 'HI\n',
        diagnostics: [],
      },
      '',
    ]);
  });

  test('a fault names its line and its values, and exits with 3', () => {
    const { status, stderr } = inFolder(['run', 'fault.mixal']);
    expect([status, stderr.split('\n')[0]]).toEqual([
      3,
      'fault.mixal:3 fault: LDA 3999,1 reads address 4000, but memory ends at 3999 (rI1 = 1)',
    ]);
  });

  test('a rejected source shows every error, and exits with 1', () => {
    const { status, stderr } = inFolder(['run', 'wrong.mixal']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/wrong.mixal:2:2 error: .*\n.*\n.*\^\^\^ did you mean LDA\?\nwrong.mixal:3:7 error/);
  });

  test('--max-steps stops exactly, and exits with 4', () => {
    const { status, stdout } = inFolder(['run', 'loop.mixal', '--max-steps', '12345678', '--json']);
    expect([status, JSON.parse(stdout)]).toMatchObject([
      4,
      { instructions: 12345678, stop: { reason: 'limit', line: 3 } },
    ]);
  });

  test('--trace shows each instruction with what it changed', () => {
    expect(inFolder(['run', 'p.mixal', '--trace']).stderr).toMatch(
      /1 +0100 +line 3 +ENNA 5 +rA: 0 → -5\n +2 +0101 +line 4 +STA 104 +\[0104\]: 0 → -5\n/,
    );
  });

  test('--unit reaches a file outside --dir, since the user named it', () => {
    const cwd = folder({ ...FILES, 'names.txt': 'ada\n', 'jail/x': '' });
    expect(mixlab(['run', 'ask.mixal', '--dir', 'jail', '--unit', '19=names.txt'], { cwd }).stdout).toBe('WHO\nADA\n');
  });

  test.each([
    [['rnu'], 'did you mean run?'],
    [['p.mixal'], 'did you mean mixlab run p.mixal?'],
    [['run'], 'name the file'],
    [['run', 'none.mixal'], 'cannot read none.mixal: no such file'],
    [['run', 'p.mixal', '--max-step', '5'], 'did you mean --max-steps?'],
    [['run', 'p.mixal', '--max-steps', '-5'], 'needs a whole number'],
    [['run', 'p.mixal', '--dump', '--json'], '--dump needs a value'],
    [['run', 'p.mixal', '--dump', '3999-4000'], 'there is no cell 4000'],
    [['run', 'p.mixal', '--byte-size', '63'], 'from 64 to 100'],
    [['run', 'p.mixal', '--model', 'knut'], 'did you mean knuth?'],
    [['run', 'p.mixal', '--machine', 'mmix', '--io', 'timed'], '--io is an option for MIX'],
  ])('%j is wrong usage', (args, message) => {
    expect(inFolder(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe('a run in progress', () => {
  async function started(name) {
    const child = spawn(process.execPath, [binary('mixlab'), 'run', name], { cwd: folder(FILES) });
    const text = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (text[stream] += chunk));
    await once(child.stdout, 'data');
    return { child, text, ended: async () => (await once(child, 'close'))[0] };
  }

  test.each([
    ['loop.mixal', 'loop.mixal:3 stopped: interrupted\n'],
    ['ask.mixal', 'ask.mixal:3 stopped: interrupted while waiting for input\n'],
  ])('Ctrl-C stops %s and says where it was', async (name, message) => {
    const { child, text, ended } = await started(name);
    child.kill('SIGINT');
    expect([await ended(), text.stderr]).toEqual([130, expect.stringContaining(message)]);
  });

  test('a prompt appears before the answer is given, and the run ends though input stays open', async () => {
    const { child, text, ended } = await started('ask.mixal');
    child.stdin.write('me\n');
    expect([await ended(), text.stdout]).toEqual([0, 'WHO\nME\n']);
  });

  test('a closed pipe ends it quietly', async () => {
    const { child, text, ended } = await started('flood.mixal');
    child.stdout.destroy();
    expect([await ended(), text.stderr]).toEqual([0, '']);
  });
});

describe('asm and disasm', () => {
  test('an object file and its disassembly run like the source', () => {
    const cwd = folder(FILES);
    const report = (file) => JSON.parse(mixlab(['run', file, '--json', '--byte-size', '100'], { cwd }).stdout);
    expect(mixlab(['asm', 'p.mixal', '--byte-size', '100'], { cwd }).status).toBe(0);
    expect(mixlab(['disasm', 'p.mix', '-o', 'again.mixal'], { cwd }).status).toBe(0);
    const { registers, output, cost, stop } = report('p.mixal');
    expect(report('p.mix')).toMatchObject({ registers, output, cost, stop: { line: stop.line } });
    expect(report('again.mixal')).toMatchObject({ registers, output, cost });
  });

  test('a listing and a cross reference leave no file', () => {
    const cwd = folder(FILES);
    const { stdout } = mixlab(['asm', 'p.mixal', '--listing', '--xref'], { cwd });
    expect(stdout).toMatch(/ENNA N[\s\S]*\nN +5 +2 +3\nT +105 +8 +5\nX +104 +7 +4\n$/);
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(FILES).sort());
  });

  test('source saved as .mix is never overwritten', () => {
    const cwd = folder({ ...FILES, 'p.mix': FILES['p.mixal'] });
    for (const args of [['p.mix'], ['p.mixal'], ['p.mix', '-o', './p.mix']])
      expect(mixlab(['asm', ...args], { cwd }).status).toBe(2);
    expect(readFileSync(join(cwd, 'p.mix'), 'utf8')).toBe(FILES['p.mixal']);
  });
});

test('every command has help with an example', () => {
  const commands = /Commands:\n([^:]*?)\n\n/s
    .exec(mixlab(['--help']).stdout.replace(/^( {2}\w+) .*/gm, '$1'))[1]
    .trim()
    .split(/\s+/);
  expect(commands).toContain('run');
  for (const name of commands)
    expect(mixlab([name, '--help']).stdout).toMatch(new RegExp(`Examples:\\n  .*mixlab ${name}`));
});

test.each([
  ['p.mixal', 'S NOP\n ENTA 1\n END S'],
  ['p.nar2', 'mua n, 1\nsabf n, 1\n'],
  ['p.asm', '_start: nop\nmov eax, 1\n'],
  ['dos.asm', 'org 0x100\nmov ax, 1\n'],
])('%s runs off its code, and the report has its last line', (name, source) => {
  const { stdout } = mixlab(['run', name, '--json'], { cwd: folder({ [name]: source }) });
  expect(JSON.parse(stdout).stop).toMatchObject({ reason: 'fault', file: name, line: 2 });
});

test.each([
  ['p.mixal', FILES['p.mixal']],
  ['p.mms', 'Main TRAP 0,Halt,0\n'],
])('a short run of %s loads none of the code that it does not call, and a listing does', (name, text) => {
  const spy = `const fs = require('node:fs'), { readFileSync } = fs;
    fs.readFileSync = (path, how) => (console.error(path), readFileSync(path, how));`;
  const options = { cwd: folder({ [name]: text, 'spy.cjs': spy }), env: { NODE_OPTIONS: '--require ./spy.cjs' } };
  expect(mixlab(['run', name], options).stderr).not.toContain('-rare');
  expect(mixlab(['disasm', name], options).stderr).toContain('-rare');
});

test.each([['-D N=7'], ['-DN=7'], ['-tDN=7'], ['--define N=7'], ['--define=N=7']])('%s sets a value', (words) => {
  const { stdout } = mixlab(['run', ...words.split(' '), 'p.mixal', '--json'], { cwd: folder(FILES) });
  expect(JSON.parse(stdout).registers.rA).toBe('-7');
});

test.each(['mixasm', 'mixvm', 'mmixal', 'mmix', 'mmotype'])('%s has help with an example', (name) => {
  const { status, stderr } = command(name, ['--help'], { env: { HOME: folder() } });
  expect([status, stderr.includes(`\nExample: ${name} `)]).toEqual([0, true]);
});

test.each(['fualt.mixal', 'fault'])('the missing file %s gets a suggestion', (name) => {
  const { status, stderr } = mixlab(['run', name], { cwd: folder(FILES) });
  expect([status, stderr]).toEqual([2, expect.stringContaining('; did you mean fault.mixal?')]);
});
