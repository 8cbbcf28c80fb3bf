import { describe, expect, it } from 'vitest';
import type { Trigger } from '../../src/debug/breakpoints.ts';
import type { Debugger, Direction } from '../../src/debug/debugger.ts';
import { SUMS } from './programs.ts';
import { debugging } from './support.ts';

/** The value of `expression` at each stop, from here to an end of the run. */
function stops(debug: Debugger, expression: string, direction: Direction = 'forward') {
  const values: number[] = [];
  while (debug.continue(direction).finish().reason === 'breakpoint') values.push(Number(debug.evaluate(expression)));
  return values;
}

describe.each(Object.entries(SUMS))('on %s', (machine, { text, sum, add }) => {
  const start = async () => (await debugging(machine, text)).debug;
  const store: Trigger = { kind: 'line', file: 'p', line: 5 };
  const watch = (debug: Debugger, place: string, access: 'write' | 'read' | 'any' = 'write', condition = '') =>
    debug.breakpoints.add({ kind: 'watch', place: debug.place(place), access }, { condition });

  it('a line stops the run in front of its instruction, in both directions', async () => {
    const debug = await start();
    const { id } = debug.breakpoints.add(store);
    expect(stops(debug, sum)).toEqual([4, 7, 9, 10]);
    expect(stops(debug, '[TOTAL]', 'backward')).toEqual([9, 7, 4, 0]);
    expect(debug.time).toBe(0);
    expect(debug.breakpoints.list()).toMatchObject([{ id, hits: 8 }]);
  });

  it('a line without code stands for the next, and a symbol for its address', async () => {
    const debug = await start();
    const address = BigInt(debug.evaluate('STORE'));
    expect(debug.breakpoints.add({ ...store, line: 4 })).toMatchObject({ trigger: store, addresses: [address] });
    debug.breakpoints.clear();
    debug.breakpoints.add({ kind: 'address', address });
    expect(stops(debug, '[COUNT]')).toEqual([4, 3, 2, 1]);
  });

  it('an opcode stops it wherever that is next', async () => {
    const debug = await start();
    debug.breakpoints.add({ kind: 'opcode', mnemonic: add.toLowerCase() });
    expect(stops(debug, '[TOTAL]')).toEqual(add === 'BES' ? [4, 7, 9, 10] : [0, 4, 7, 9]);
    expect(stops(debug, 'pc', 'backward')).toHaveLength(4);
  });

  it('a condition picks among the hits, and only those are counted', async () => {
    const debug = await start();
    const breakpoint = debug.breakpoints.add(store, { condition: `${sum} % 2 == 1` });
    expect(stops(debug, sum)).toEqual([7, 9]);
    expect(breakpoint.hits).toBe(2);
    expect(stops(debug, sum, 'backward')).toEqual([9, 7]);
  });

  it('a condition without a value stops the run and says why', async () => {
    const debug = await start();
    debug.breakpoints.add(store, { condition: '1 / ([COUNT] - 3) == 5' });
    expect(debug.continue().finish().hits).toMatchObject([{ problem: 'division by zero' }]);
    expect(Number(debug.evaluate(sum))).toBe(7);
  });

  it('hits can be passed over, in both directions', async () => {
    const debug = await start();
    const { id } = debug.breakpoints.add(store, { ignore: 2 });
    expect(stops(debug, sum)).toEqual([9, 10]);
    debug.breakpoints.update(id, { ignore: 3 });
    expect(stops(debug, sum, 'backward')).toEqual([4]);
  });

  it('a temporary breakpoint stops once, and a disabled one never', async () => {
    const debug = await start();
    debug.breakpoints.add(store, { temporary: true });
    const { id } = debug.breakpoints.add(store, { enabled: false });
    expect(stops(debug, sum)).toEqual([4]);
    expect(debug.breakpoints.list()).toMatchObject([{ id, hits: 0 }]);
  });

  it('a breakpoint on the first instruction stops a start, but not a continue', async () => {
    const debug = await start();
    debug.breakpoints.add({ kind: 'address', address: debug.machine.pc });
    expect([debug.start().finish().reason, debug.time]).toEqual(['breakpoint', 0]);
    expect(stops(debug, '[TOTAL]')).toEqual([4, 7, 9]);
  });

  it('a watch stops after a write, and going back, in front of it', async () => {
    const debug = await start();
    watch(debug, 'TOTAL');
    const { effect } = debug.continue().finish();
    expect(effect).toMatchObject({ line: { line: 5 }, number: debug.time, changes: [{ before: '0', after: '4' }] });
    expect(stops(debug, '[TOTAL]')).toEqual([7, 9, 10]);
    expect(stops(debug, '[TOTAL]', 'backward')).toEqual([9, 7, 4, 0]);
  });

  it('reads, writes and ranges are watched apart', async () => {
    const seen = async (place: string, access: 'write' | 'read' | 'any', condition = '') => {
      const debug = await start();
      watch(debug, place, access, condition);
      return stops(debug, '[TOTAL]');
    };
    expect(await seen('TOTAL', 'read')).toEqual([0, 4, 7, 9]);
    expect(await seen('TOTAL', 'any')).toEqual([0, 4, 4, 7, 7, 9, 9, 10]);
    expect(await seen('TOTAL..COUNT', 'write')).toEqual([4, 4, 7, 7, 9, 9, 10, 10]);
    expect(await seen('TOTAL', 'write', '[TOTAL] > 8')).toEqual([9, 10]);
    expect(await seen('SPARE', 'any')).toEqual([]);
  });

  it('a watch on a register stops when its value changes, as a plain run shows it to', async () => {
    const { debug, definition, program } = await debugging(machine, text);
    const plain = definition.create(program);
    const changes: number[] = [];
    for (let running = true; running; ) {
      const before = plain.readRegister(sum);
      running = !plain.step().stop;
      if (!Object.is(plain.readRegister(sum), before)) changes.push(plain.instructions);
    }
    watch(debug, sum);
    expect(changes.length).toBeGreaterThan(3);
    expect(stops(debug, 'instructions')).toEqual(changes);
    expect(stops(debug, 'instructions + 1', 'backward')).toEqual(changes.toReversed());
  });

  it('the last write is found after a halt, and the present stays', async () => {
    const debug = await start();
    expect(debug.lastWrite('TOTAL').finish()).toEqual({ by: 'nobody' });
    expect(debug.continue().finish().reason).toBe('halt');
    const end = debug.time;
    const found = debug.lastWrite('TOTAL').finish();
    expect(found).toMatchObject({ effect: { line: { line: 5 }, changes: [{ before: '9', after: '10' }] } });
    expect(debug.lastWrite('SPARE').finish()).toEqual({ by: 'nobody' });
    expect(debug.time).toBe(end);
    debug.goTo(found.effect.number - 1).finish();
    expect(debug.lastWrite(sum).finish()).toMatchObject({ effect: { line: { line: 3 }, number: debug.time } });
  });

  it('a change in the past starts a new future, and is made again on the way there', async () => {
    const debug = await start();
    debug.breakpoints.add(store, { condition: '[COUNT] == 2' });
    debug.goTo(1000).finish();
    debug.continue('backward').finish();
    debug.breakpoints.clear();
    const { time } = debug;
    debug.set(sum, 50);
    expect(debug.furthest).toBe(time);
    expect(debug.lastWrite(sum).finish()).toEqual({ by: 'user', time });
    for (let round = 0; round < 2; round++) {
      expect(debug.continue().finish().reason).toBe('halt');
      expect(Number(debug.evaluate('[TOTAL]'))).toBe(51);
      debug.goTo(time - 1).finish();
      expect(Number(debug.evaluate(sum))).toBe(7);
      debug.goTo(0).finish();
    }
    debug.restart();
    debug.continue().finish();
    expect(Number(debug.evaluate('[TOTAL]'))).toBe(10);
  });

  it('a value that does not fit changes nothing, and keeps the future', async () => {
    const debug = await start();
    debug.continue().finish();
    const end = debug.time;
    debug.goTo(3).finish();
    expect(() => debug.set('TOTAL', 2n ** 70n)).toThrow(/fit|hold/);
    expect([debug.time, debug.furthest]).toEqual([3, end]);
  });

  it('a move tells the cells that differ, old and new', async () => {
    const debug = await start();
    const cells = ({ changes }) =>
      changes.filter(({ address }) => address !== undefined).map(({ before, after }) => `${before} ${after}`);
    expect(cells(debug.continue().finish())).toEqual(['0 10', '4 0']);
    expect(cells(debug.goTo(0).finish())).toEqual(['10 0', '0 4']);
  });

  it('no move passes the limit on instructions', async () => {
    const { debug } = await debugging(machine, text, {}, { maxSteps: 6 });
    for (const move of [() => debug.continue(), () => debug.step(), () => debug.goTo(7), () => debug.stepOver()])
      expect([move().finish().reason, debug.time]).toEqual(['limit', 6]);
    expect([debug.step('backward').finish().reason, debug.time]).toEqual(['done', 5]);
  });
});

describe('flags', () => {
  it.each([
    ['mix', 'CI', 'GO CMPA =1=\n CMPA =2=\n CMPA =0=\n HLT\n END GO', [1, 3]],
    ['mix', 'OV', 'GO LDA M\n INCA 1\n NOP\n JOV *+1\n HLT\nM CON 1073741823\n END GO', [2, 4]],
    ['mmix', 'rA', ' LOC #100\nMain SET $1,1\n DIV $2,$1,0\n DIV $2,$1,0\n PUT rA,0\n TRAP 0,Halt,0', [2, 4]],
    ['ia32', 'ZF', '_start: xor eax, eax\n xor ebx, ebx\n inc eax\n int 0x80', [1, 3]],
    ['ia32', 'AH', '_start: mov al, 5\n mov ax, 0x105\n mov ah, 1\n mov eax, 1\n int 0x80', [2, 4]],
  ])('on %s, a watch on %s stops at each change and no other write', async (machine, name, text, times) => {
    const { debug } = await debugging(machine, text);
    debug.breakpoints.add({ kind: 'watch', place: debug.place(name), access: 'write' });
    expect(stops(debug, 'instructions')).toEqual(times);
  });
});

describe('in translated code', () => {
  const LONG = {
    mix: 'GO LDA N\n1H DECA 1\n STA X\n JAP 1B\n STA LAST\n HLT\nN CON 1000000\nX CON 0\nLAST CON 1\n END GO',
    mmix: ` LOC Data_Segment\n GREG @\nN OCTA 1000000\nX OCTA 0\nLAST OCTA 1\n LOC #100
Main LDO $1,N\n1H SUB $1,$1,1\n STO $1,X\n PBP $1,1B\n STO $1,LAST\n TRAP 0,Halt,0`,
  };

  it.each(Object.entries(LONG))('%s finds a rare write, and any point of a long run', async (machine, text) => {
    const { debug } = await debugging(machine, text);
    debug.breakpoints.add({ kind: 'watch', place: debug.place('LAST'), access: 'write' });
    expect([debug.continue().finish().reason, debug.time]).toEqual(['breakpoint', 3_000_002]);
    for (const round of [999_999, 1, 500_000, 123_456]) {
      debug.goTo(1 + 3 * round).finish();
      expect(Number(debug.evaluate('[X]'))).toBe(1_000_000 - round);
      expect(debug.lastWrite('X').finish()).toMatchObject({ effect: { number: 3 * round } });
    }
  });
});

it.each([
  [{ kind: 'line', file: 'p', line: 99 }, 'p has no instruction on line 99 or after it'],
  [{ kind: 'line', file: 'q', line: 1 }, 'the program has no file q; it has p'],
  [{ kind: 'address', address: 4000n }, 'there is no cell 4000'],
  [{ kind: 'opcode', mnemonic: 'LDQ' }, 'LDQ is not an instruction; did you mean LDA?'],
  [{ kind: 'watch', place: { kind: 'register', name: 'rA' }, access: 'read' }, 'not for reading'],
  [{ kind: 'watch', place: { kind: 'pc' }, access: 'write' }, 'set a breakpoint instead'],
])('%o is refused', async (trigger, message) => {
  const { debug } = await debugging('mix', SUMS.mix.text);
  expect(() => debug.breakpoints.add(trigger)).toThrow(message);
  expect(debug.breakpoints.list()).toEqual([]);
});
