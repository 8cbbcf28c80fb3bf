// Input, output and files while the run goes back and forth.
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { Checkpoints } from '../../src/debug/checkpoints.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { tuning } from '../../src/debug/timeline.ts';
import { assembled, debugging } from './support.ts';

afterEach(() => {
  tuning.spacing = Number.POSITIVE_INFINITY;
});

/** Each copies three lines of two bytes from its input to its output and to a file. */
const COPIERS = {
  mix: `GO ENT1 3
1H IN BUF(19)
 OUT BUF(18)
 OUT BUF(17)
 DEC1 1
 J1P 1B
 HLT
BUF ORIG *+24
 END GO`,
  mmix: ` LOC Data_Segment
 GREG @
BUF OCTA 0
Open OCTA Name,BinaryWrite
Two OCTA BUF,2
Name BYTE "log",0
 LOC #100
Main LDA $255,Open
 TRAP 0,Fopen,3
 SET $1,3
1H LDA $255,Two
 TRAP 0,Fread,StdIn
 LDA $255,Two
 TRAP 0,Fwrite,StdOut
 LDA $255,Two
 TRAP 0,Fwrite,3
 SUB $1,$1,1
 PBP $1,1B
 TRAP 0,Fclose,3
 TRAP 0,Halt,0`,
  ia32: `%macro sys 4
 mov ebx, %2
 mov ecx, %3
 mov edx, %4
 mov eax, %1
 int 0x80
%endmacro
_start: sys 5, name, 0x241, 0o644
 mov esi, eax
 mov edi, 3
again: sys 3, 0, BUF, 2
 sys 4, 1, BUF, 2
 sys 4, esi, BUF, 2
 dec edi
 jnz again
 sys 6, esi, 0, 0
 sys 1, 0, 0, 0
section .data
BUF: dd 0
name: db "log", 0`,
};

const INPUT = 'A\nB\nC\n';
const settingsOf = (machine: string) => (machine === 'mix' ? { unit: ['17=log'] } : {});
const logOf = (host: MemoryHost) => new TextDecoder().decode(host.files.contents('log'));

/** Notes all that is done to the files, other than reading. */
function spiedHost() {
  const host = new MemoryHost({ input: INPUT, files: {} });
  const writes: string[] = [];
  const write = host.files.write.bind(host.files);
  host.files.write = (handle, position, bytes) => {
    writes.push(new TextDecoder().decode(bytes));
    return write(handle, position, bytes);
  };
  return { host, writes };
}

describe.each(Object.entries(COPIERS))('on %s', (machine, text) => {
  it('any mix of moves writes each byte of output and of a file once', async () => {
    const { definition, program } = await assembled(machine, text);
    const times = fc.array(fc.nat(80), { minLength: 4, maxLength: 20 });
    fc.assert(
      fc.property(times, fc.constantFrom(3, Number.POSITIVE_INFINITY), (goals, spacing) => {
        tuning.spacing = spacing;
        const { host, writes } = spiedHost();
        const debug = new Debugger(definition, program, { host, ...settingsOf(machine) });
        for (const goal of [...goals, 1000, goals[0]]) {
          debug.goTo(goal).finish();
          debug.lastWrite('BUF').finish();
          debug.stepOver('backward').finish();
        }
        debug.close();
        expect([host.stdout, logOf(host), writes.join('')]).toEqual([INPUT, INPUT, INPUT]);
      }),
      { numRuns: 15 },
    );
  });

  it('a move waits for input, and a replay does not', async () => {
    const { debug, host } = await debugging(machine, text, { interactive: true, files: {} }, settingsOf(machine));
    const move = debug.continue();
    for (const line of ['A\n', 'B\n', 'C\n']) {
      expect(move.proceed(Number.POSITIVE_INFINITY)).toBe('input');
      host.type(line);
    }
    expect(move.finish().reason).toBe('halt');
    const asked = vi.spyOn(host, 'input');
    debug.goTo(0).finish();
    expect([debug.inputPosition, debug.outputPosition]).toEqual([0, 0]);
    expect(debug.continue().finish().reason).toBe('halt');
    expect([debug.inputPosition, debug.outputPosition, host.stdout]).toEqual([6, 6, INPUT]);
    expect(asked).not.toHaveBeenCalled();
  });

  it('a new future reads the same input, prints anew, and leaves the file as it alone would', async () => {
    const { debug, host } = await debugging(machine, text, { input: INPUT, files: {} }, settingsOf(machine));
    debug.continue().finish();
    debug.goTo(0).finish();
    const { id } = debug.breakpoints.add({ kind: 'watch', place: debug.place('BUF'), access: 'write' }, { ignore: 1 });
    debug.continue().finish();
    debug.breakpoints.remove(id);
    // The second line has just been read. Z is 29 in MIX's code.
    if (machine === 'mix') debug.set('[BUF](1:1)', 29);
    else debug.set('byte[BUF]', "'Z'");
    debug.continue().finish();
    debug.close();
    expect([host.stdout, logOf(host)]).toEqual([`${INPUT}Z\nC\n`, 'A\nZ\nC\n']);
  });
});

it('a MIX tape rewinds with the run', async () => {
  const text = 'GO OUT A(0)\n IOC 0(0)\n OUT B(0)\n IOC 0(0)\n IN C(0)\n HLT\nA CON 1\nB CON 2\nC EQU 500\n END GO';
  const { debug } = await debugging('mix', text);
  debug.continue().finish();
  expect(debug.evaluate('[C]')).toBe(2);
  debug.goTo(2).finish();
  debug.set('pc', 'pc + 1');
  debug.continue().finish();
  expect(debug.evaluate('[C]')).toBe(1);
});

const gapAt = (checkpoints, time: number) => (checkpoints.after(time)?.time ?? time) - checkpoints.before(time).time;

describe('history', () => {
  it('stays within its memory, and still reaches every point', async () => {
    // Each round writes its number on 16 pages.
    const text = ` LOC #100\nMain SETH $2,#2000\n SET $0,0\n1H INCL $0,1\n SETML $1,1
2H STO $0,$2,$1\n SUBU $1,$1,#80\n PBP $1,2B\n JMP 1B`;
    tuning.spacing = 1000;
    const { debug } = await debugging('mmix', text, {}, { historyMemory: 1 });
    const perRound = 3 + 3 * 512;
    debug.goTo(2 + 100 * perRound).finish();
    expect(debug.historyUsage.bytes).toBeLessThanOrEqual(2 ** 20);
    for (const round of [99, 3, 50, 1, 77]) {
      debug.goTo(2 + round * perRound).finish();
      expect(debug.evaluate('[#2000000000000080]')).toBe(BigInt(round));
    }
  });

  it('is thinned out evenly, so that no gap is much longer than the others', () => {
    const checkpoints = new Checkpoints(100 * 1000);
    for (let time = 0; time <= 10_000; time++) checkpoints.add({ time, pages: [], ownBytes: 1000 });
    const gaps = Array.from({ length: 10_001 }, (_, time) => time - checkpoints.before(time).time);
    expect(checkpoints.count).toBe(100);
    expect(Math.max(...gaps)).toBeLessThan(3 * (10_000 / 100));
  });

  it('with room for few checkpoints takes few, and its longest gap stays well under twice the mean', () => {
    const checkpoints = new Checkpoints(16 * 1000);
    let [taken, worst] = [0, 0];
    for (let time = 0; time <= 10_000; time++) {
      if (checkpoints.wants(time) && ++taken) checkpoints.add({ time, pages: [], ownBytes: 1000 });
      if (time > 200) worst = Math.max(worst, ...[1, 2, 3, 5].map((k) => gapAt(checkpoints, time / k) / (time / 16)));
    }
    expect(taken).toBeLessThan(150);
    expect(worst).toBeLessThan(1.75);
  });
});
