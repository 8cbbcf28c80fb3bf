// What the tools see of a kernel and its processes.
import { describe, expect, test } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { findSymbol, placementAt, sourceText } from '../../src/core/program.ts';
import { registerValues } from '../../src/core/report.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { parsePlace } from '../../src/debug/expression.ts';
import { mmix } from '../../src/machines/mmix/index.ts';
import { folder, mixlab } from '../support/command.ts';
import { hex, KERNEL, PAGE, rig, set } from './rig.ts';
import { example, filesOf, KERNEL_SOURCE, linked, PING_PONG } from './support.ts';

function debugging(programs = PING_PONG, defines = { Work: '2000', Quantum: '5000' }) {
  const host = new MemoryHost();
  const debug = new Debugger(mmix, linked(programs, defines), { host });
  const { machine } = debug;
  const lineAt = (address = machine.pc) => {
    const place = placementAt(machine.program, address);
    return `${place.file} ${/^\S*\s+(\S+\s+\S+)/.exec(sourceText(machine.program, place))[1].replace(/\s+/, ' ')}`;
  };
  const breakAt = (file: string, text: string) => {
    const line = programs[file].split('\n').findIndex((row) => row.includes(text)) + 1;
    return debug.breakpoints.add({ kind: 'line', file, line });
  };
  return { debug, machine, host, lineAt, breakAt };
}

describe('the debugger', () => {
  test('stops in one process only, follows its TRAP in and out, and goes back across it', () => {
    const { debug, machine, host, lineAt, breakAt } = debugging();
    breakAt('pong.mms', 'Fputs');
    debug.continue().finish();
    const before = registerValues(machine);
    expect([lineAt(), host.stdout]).toEqual(['pong.mms TRAP 0,Fputs,StdOut', 'ping\n']);
    expect(debug.step().finish().effect.trap).toBe('forced trap: TRAP 0,Fputs,StdOut');
    debug.step('forward', 4).finish();
    expect(machine.callStack().map(({ address, trap }) => [lineAt(address), trap])).toEqual([
      ['kernel.mms SETH io,#8001', undefined],
      ['kernel.mms PUSHJ $0,Enter', 'forced trap: TRAP 0,Fputs,StdOut'],
      ['pong.mms TRAP 0,Fputs,StdOut', undefined],
    ]);
    debug.stepOut().finish();
    debug.stepOut().finish();
    expect([lineAt(), host.stdout]).toEqual(['pong.mms LDO $0,Done', 'ping\npong\n']);
    debug.continue('backward').finish();
    expect([lineAt(), registerValues(machine)]).toEqual(['pong.mms TRAP 0,Fputs,StdOut', before]);
  });

  test('steps over a TRAP, a page fault and other processes, in both directions', () => {
    const { debug, lineAt, breakAt } = debugging(PING_PONG, { Work: '5', Quantum: '300' });
    breakAt('ping.mms', 'LDA');
    debug.continue().finish();
    debug.breakpoints.clear();
    const walk = (direction) => Array.from({ length: 14 }, () => debug.stepOver(direction).finish() && lineAt());
    const forward = [lineAt(), ...walk('forward')];
    expect(forward.slice(0, 4)).toEqual(
      ['LDA $255,Word', 'TRAP 0,Fputs,StdOut', 'LDO $0,Done', 'INCL $0,1'].map((text) => `ping.mms ${text}`),
    );
    expect(forward.filter((line) => !line.startsWith('ping'))).toEqual([]);
    expect(walk('backward')).toEqual(forward.slice(0, -1).reverse());
  });

  test('finishes a recursive call that interrupts break into, and goes back out of a handler', () => {
    const sum = '1H BZ $0,2F\n GET $1,rJ\n SUB $3,$0,1\n PUSHJ $2,1B\n ADD $0,$0,$2\n PUT rJ,$1\n2H POP 1,0';
    const source = ` LOC #100\nMain SET $1,700\n PUSHJ $0,1F\n TRAP 0,Halt,0\n${sum}`;
    const { debug, machine, lineAt, breakAt } = debugging({ 'sum.mms': source }, { Quantum: '211' });
    breakAt('sum.mms', 'PUSHJ $0');
    debug.continue().finish();
    debug.breakpoints.clear();
    debug.stepOver().finish();
    expect([lineAt(), machine.readRegister('$0')]).toEqual(['sum.mms TRAP 0,Halt,0', 350n * 701n]);
    while (!debug.step().finish().effect.trap);
    const { time } = debug;
    debug.stepOver('forward', 2).finish();
    debug.stepOut('backward').finish();
    expect([debug.time, lineAt()]).toEqual([time - 1, 'sum.mms TRAP 0,Halt,0']);
    debug.stepOver('backward').finish();
    expect(lineAt()).toBe('sum.mms PUSHJ $0,1F');
  });

  test('watches and reads the variable of one process, whichever is running', () => {
    const { debug, machine, lineAt } = debugging();
    debug.breakpoints.add({ kind: 'watch', place: parsePlace(machine, 'pong:Done'), access: 'write' });
    const seen = [1, 2].map(() => lineAt(debug.continue().finish().effect.address));
    expect(seen).toEqual(['pong.mms STO $0,Done', 'pong.mms STO $0,Done']);
    debug.set('[ping:Done]', '77');
    const values = ['[ping:Done]', '[1:#2000000000000000]', '[#2000000000000000]', '[Done]'];
    expect(values.map((text) => debug.evaluate(text))).toEqual([77n, 77n, 2n, 2n]);
  });
});

test('an address is explained by its walk, and by a cache that disagrees', () => {
  const { machine } = rig({
    kernel: ` SET c,${hex(PAGE.data)}; LDO t,c,0; ${set('t', KERNEL + 0x100028n)}; STCO 0,t,0`,
  });
  machine.run();
  const rowsOf = (address) =>
    machine.explainAddress(address).rows.map(({ name, address, value }) => [name, address, value]);
  expect(machine.explainAddress(0x4321n)).toMatchObject({ physical: 0x4321n, summary: 'physical address #4321, r--' });
  expect(rowsOf(0x4321n).at(-1)).toEqual(['PTE', KERNEL + 0x100010n, 0x400cn]);
  expect(rowsOf(0x2000000001800000n).at(-1)).toEqual(['PTP, level 1', KERNEL + 0x108018n, 0n]);
  expect(machine.explainAddress(PAGE.foreign).summary).toBe('no translation: its PTE has n = 2, not 1');
  expect(machine.explainAddress(PAGE.data).rows.at(-1).meaning).toContain('stale');
  expect(() => machine.writeCell(PAGE.absent, 1)).toThrow('cannot write #8000: no translation: its PTE is zero');
});

test('a profile keeps the processes apart, and adds up', () => {
  const machine = mmix.create(linked(PING_PONG), { profile: true });
  machine.run();
  const countAt = (name) =>
    machine.profile().find(({ address }) => address === findSymbol(machine.program, name).value + 4n).count;
  expect([countAt('ping:Main'), countAt('pong:Main')]).toEqual([3 * 20000, 3 * 22000]);
  expect(machine.profile().reduce((sum, { cost }) => sum + cost.oops, 0)).toBe(machine.cost.oops);
});

describe('files that cannot boot are refused', () => {
  const kernel = ' LOC #8000000000000000\nMain SWYM\n';
  test.each([
    [{ a: example('hello.mms') }, 'a', /a kernel starts at a negative address/],
    [{ k: `${kernel} LOC Data_Segment\n OCTA 1` }, 'k', /kernel cannot be loaded at #2000000000000000/],
    [{ k: `${kernel} LOC 0\n OCTA 1` }, 'k', /#0 and #8000000000000000 are the same physical address/],
    [{ k: kernel, again: kernel }, 'again', /user program cannot be loaded at the negative address/],
    [{ k: kernel, u: 'Main WRONG' }, 'u', /WRONG/],
  ])('%#', (sources, file, message) => {
    const { program, diagnostics } = mmix.link(filesOf(sources), { system: true });
    expect([program, diagnostics[0].file]).toEqual([undefined, file]);
    expect(diagnostics[0].message).toMatch(message);
  });

  test('and so are settings that mean nothing', () => {
    expect(() => linked(PING_PONG, { Wrok: '1' })).toThrow(/Wrok.*Work/);
    expect(() => mmix.create(linked({}), { emulate: ['LDO'] })).toThrow('cannot be emulated');
    expect(() => mmix.link(filesOf(PING_PONG))).toThrow('pong.mms is a second');
  });
});

describe('the command line', () => {
  const files = { 'kernel.mms': KERNEL_SOURCE, 'hello.mms': example('hello.mms'), ...PING_PONG };

  test('boots source and object files, and gives arguments to each program', () => {
    const cwd = folder(files);
    for (const name of ['kernel.mms', 'hello.mms']) expect(mixlab(['asm', name], { cwd }).status).toBe(0);
    const { stdout, status } = mixlab(['run', '--system', 'kernel.mmo', 'hello.mmo', 'hello.mms', '--', 'Ada'], {
      cwd,
    });
    expect([status, stdout]).toEqual([0, 'Hello, Ada!\n'.repeat(2)]);
  });

  test('reports an address as the program knows it, with its space beside it', () => {
    const args = [
      'run',
      '--system',
      'kernel.mms',
      'ping.mms',
      'pong.mms',
      '--json',
      '--max-steps=70000',
      '--dump=ping:Done',
    ];
    const { stop, memory } = JSON.parse(mixlab(args, { cwd: folder(files) }).stdout);
    expect(stop).toMatchObject({ file: 'pong.mms', space: 2, address: expect.stringMatching(/^26[04]$/) });
    expect(memory).toEqual({ '1:2305843009213693952': '1' });
  });

  test('debugs: a label has its space, and an address its walk', () => {
    const input = 'break pong.mms:18\nrun\nprint Word\nprint pc\ntranslate #4000000000800000\n';
    const { stdout } = mixlab(['debug', '--system', 'kernel.mms', 'ping.mms', 'pong.mms'], {
      cwd: folder(files),
      input,
    });
    for (const text of ['Word = 2:#2000000000000008', 'pc = 2:#110', 'no translation: its PTP of level 1 is zero']) {
      expect(stdout).toContain(text);
    }
  });

  test('profiles each program apart from the kernel', () => {
    const args = ['profile', '--system', 'kernel.mms', 'ping.mms', 'pong.mms', '--json'];
    const { subroutines } = JSON.parse(mixlab(args, { cwd: folder(files) }).stdout);
    expect(subroutines.slice(0, 2)).toMatchObject([
      { name: 'pong:Main', address: '2:256' },
      { name: 'ping:Main', address: '1:256' },
    ]);
  });

  test('checks each process, and finds nothing wrong with the kernel', () => {
    const bad = ' LOC #100\nMain PUSHJ $0,1F\n TRAP 0\n1H TRAP 0,Fclose,9\n ADD $0,$5,1\n POP 0,0\n';
    const args = ['check', '--system', 'kernel.mms', 'hello.mms', 'bad.mms', '--json'];
    const { diagnostics } = JSON.parse(mixlab(args, { cwd: folder({ ...files, 'bad.mms': bad }) }).stdout);
    expect(diagnostics.map(({ file, line, code }) => [file, line, code])).toEqual([
      ['bad.mms', 5, 'marginal-register'],
    ]);
  });

  test('reports the faults of a kernel that rK masks, and not one that traps', () => {
    const kernel = ` LOC #8000000000000000
Main SET $1,#100
 STO $1,$1,0
 PUT rN,1
 GETA $1,1F; PUT rTT,$1; GET $1,rQ; PUT rQ,0; SETMH $1,4; PUT rK,$1
 SYNC 9
1H TRAP 0,Halt,0`;
    const { stdout } = mixlab(['check', '--system', 'k.mms', '--json'], { cwd: folder({ 'k.mms': kernel }) });
    expect(JSON.parse(stdout).diagnostics).toMatchObject([
      { line: 3, code: 'masked-fault', message: expect.stringContaining('cannot write #100: rV has s = 0') },
      { line: 4, code: 'masked-fault', message: expect.stringContaining('PUT rN,1') },
    ]);
  });
});
