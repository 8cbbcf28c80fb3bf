// The reference is a plain run, whose calls and returns are known from marks in the source.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadFiles } from '../../src/core/load.ts';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { placementAt, sourceText } from '../../src/core/program.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { mmix } from '../../src/machines/mmix/definition.ts';
import { root } from '../support/command.ts';
import { CALLS, SUMS } from './programs.ts';
import { debugging } from './support.ts';

describe.each(Object.entries(CALLS))('on %s', (machine, text) => {
  /** For each time, the addresses of the calls under way, innermost first. */
  async function traced() {
    const { debug, definition, program } = await debugging(machine, text);
    const plain = definition.create(program);
    const calls: bigint[][] = [[]];
    for (let running = true; running; ) {
      const { address, stop } = plain.step();
      const [line, open] = [sourceText(program, placementAt(program, address)), calls.at(-1)];
      calls.push(line.includes('call!') ? [address, ...open] : line.includes('return!') ? open.slice(1) : open);
      running = !stop;
    }
    expect(Math.max(...calls.map(({ length }) => length))).toBeGreaterThan(1);
    return { debug, calls, depths: calls.map(({ length }) => length) };
  }

  it('from every point, a step over or out ends at the nearest point of the right depth', async () => {
    const { debug, depths } = await traced();
    const reached = (from: number, move: () => { finish(): unknown }) => {
      debug.goTo(from).finish();
      move().finish();
      return debug.time;
    };
    for (const [time, depth] of depths.entries()) {
      const later = (most: number) => depths.findIndex((other, at) => at > time && other <= most);
      const earlier = (most: number) => depths.findLastIndex((other, at) => at < time && other <= most);
      if (time + 1 < depths.length) expect(reached(time, () => debug.stepOver())).toBe(later(depth));
      if (time > 0) expect(reached(time, () => debug.stepOver('backward'))).toBe(earlier(depth));
      if (depth === 0) expect(() => reached(time, () => debug.stepOut())).toThrow('this is the main program');
      else {
        expect(reached(time, () => debug.stepOut())).toBe(later(depth - 1));
        expect(reached(time, () => debug.stepOut('backward'))).toBe(earlier(depth - 1));
      }
    }
  });

  it('the call stack has the calls under way, also in the past', async () => {
    const { debug, calls } = await traced();
    const fib = machine === 'mix' ? BigInt(debug.evaluate('FIB')) : undefined;
    const { stop } = debug.continue().finish();
    expect(debug.callStack()).toMatchObject([{ address: stop.address }]);
    for (let time = calls.length - 2; time >= 0; time--) {
      debug.goTo(time).finish();
      const [innermost, ...callers] = debug.callStack().map(({ address }) => address);
      expect(innermost).toBe(debug.machine.pc);
      // A recursive MIX subroutine keeps its earlier calls in a stack of its own, which no tool can know.
      if (fib === undefined || (!calls[time].some((call) => call > fib) && debug.machine.pc < fib))
        expect(callers).toEqual(calls[time]);
    }
  });

  it('a breakpoint inside a call stops a step over it, in both directions', async () => {
    const { debug } = await traced();
    const once = BigInt(debug.evaluate('ONCE'));
    debug.breakpoints.add({ kind: 'address', address: once });
    expect([debug.stepOver('forward', 99).finish().reason, debug.machine.pc]).toEqual(['breakpoint', once]);
    debug.goTo(10_000).finish();
    expect([debug.stepOver('backward', 99).finish().reason, debug.machine.pc]).toEqual(['breakpoint', once]);
  });
});

it('on NAR 1, which has no calls, a step over is a step', async () => {
  const { debug } = await debugging('nar1', SUMS.nar1.text);
  debug.stepOver('forward', 12).finish();
  debug.stepOver('backward', 2).finish();
  expect([debug.time, debug.machine.callStack().length]).toEqual([10, 1]);
  expect(() => debug.stepOut()).toThrow('this is the main program');
});

it.each([
  ['mix', 'GO ENT1 2\n LDA 3999,1\n HLT\n END GO', 'rI1'],
  ['mmix', ' LOC #100\nMain NEG $1,0,8\n LDO $2,$1,0\n TRAP 0,Halt,0', '$1'],
  ['nar2', 'MUA N, 0\nDELF 9\nZAR', '[9]'],
  ['ia32', '_start: mov ecx, 0\n div ecx\n mov eax, 1\n int 0x80', 'ECX'],
])('on %s a fault can be rewound, and mended', async (machine, text, culprit) => {
  const { debug } = await debugging(machine, text);
  expect([debug.continue().finish().reason, debug.time]).toEqual(['fault', 1]);
  expect([debug.step().finish().reason, debug.time]).toEqual(['fault', 1]);
  expect([debug.continue('backward').finish().reason, debug.time]).toEqual(['start', 0]);
  debug.step().finish();
  debug.set(culprit, machine === 'mix' ? -1 : 8);
  expect(debug.continue().finish().reason).toBe('halt');
});

it('a pause ends an endless move at a point from which it can go either way', async () => {
  const { debug } = await debugging('mix', 'GO INCA 1\n JMP GO\n END GO');
  const move = debug.continue();
  expect(move.proceed(1)).toBe('busy');
  expect(() => debug.step()).toThrow('in the middle of a move');
  move.pause();
  expect(move.finish().reason).toBe('paused');
  debug.step('backward', 2).finish();
  expect(debug.evaluate('rA')).toBe(Math.ceil(debug.time / 2));
  expect(debug.furthest).toBe(debug.time + 2);
});

describe('under a kernel', () => {
  const PROCESS = ` LOC Data_Segment\n GREG @\nWord BYTE "x",0\n LOC #100
Main SET $0,3\n1H PUSHJ $1,Say\n SUB $0,$0,1\n PBP $0,1B\n SET $255,0\n TRAP 0,Halt,0
 LOC #4000
Say SET $0,40\n1H SUB $0,$0,1\n PBP $0,1B\n LDA $255,Word\n TRAP 0,Fputs,StdOut\n POP 0,0`;

  /** Two processes, switched so often that the timer interrupts instructions of every kind. */
  function booted(quantum: number) {
    const kernel = readFileSync(join(root, 'examples/mmix/system/kernel.mms'), 'utf8').replace(
      '50000',
      String(quantum),
    );
    const files = Object.entries({ 'k.mms': kernel, 'a.mms': PROCESS, 'b.mms': PROCESS });
    const { program } = loadFiles(
      mmix,
      files.map(([name, text]) => ({ name, bytes: Buffer.from(text) })),
      { system: true },
    );
    const host = new MemoryHost();
    const debug = new Debugger(mmix, program, { host });
    debug.breakpoints.add({ kind: 'line', file: 'a.mms', line: 5 }, { temporary: true });
    debug.start().finish();
    const where = () => {
      const { file, line } = placementAt(program, debug.machine.pc);
      return `${file}:${line}`;
    };
    return { debug, host, where };
  }

  it.each([251, 277, 300, 50_000])('steps over stay in the process, with a quantum of %d', (quantum) => {
    const { debug, host, where } = booted(quantum);
    const lines = [5, 6, 7, 8, 6, 7, 8, 6, 7, 8, 9, 10].map((line) => `a.mms:${line}`);
    const walk = (direction: 'forward' | 'backward') => [
      where(),
      ...lines.slice(1).map(() => debug.stepOver(direction).finish() && where()),
    ];
    expect(walk('forward')).toEqual(lines);
    expect(walk('backward')).toEqual(lines.toReversed());
    debug.continue().finish();
    expect(host.stdout).toBe('xxxxxx');
  });

  it('a step follows a trap into the kernel, and a step out comes back either way', () => {
    const { debug, where } = booted(50_000);
    debug.breakpoints.add({ kind: 'line', file: 'a.mms', line: 16 }, { temporary: true });
    debug.continue().finish();
    const { time } = debug;
    expect(debug.step().finish().effect.trap).toBe('forced trap: TRAP 0,Fputs,StdOut');
    debug.stepOver('forward', 2).finish();
    expect(where()).toMatch(/^k\.mms/);
    debug.stepOut('backward').finish();
    expect([where(), debug.time]).toEqual(['a.mms:16', time]);
    debug.step().finish();
    debug.stepOut().finish();
    expect(where()).toBe('a.mms:17');
  });
});
