// The devices and the boot, as docs/machines/mmix-system.md describes them; and trap loops.
import { describe, expect, test } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { placementAt, sourceText } from '../../src/core/program.ts';
import { mmix } from '../../src/machines/mmix/index.ts';
import { hex, KERNEL, kernelOf, PAGE, put, rig, set, USER } from './rig.ts';
import { example, filesOf } from './support.ts';

const IO = ' SETH f,#8001';
const [POWER, CLOCK, TIMER, KEYBOARD, SCREEN, ERRORS, CONTROL] = [0, 8, 16, 24, 32, 40, 48];
const KEY = 1n << 40n;

function ran(rule, host?: MemoryHost) {
  const made = rig({ ...rule, kernel: `${IO}\n${rule.kernel ?? ''}` }, host);
  const stop = made.machine.run(3e6);
  return { ...made, stop, values: (...names) => names.map((name) => BigInt.asIntN(64, made.read(name))) };
}

const bare = (code: string) => mmix.create(kernelOf(` LOC #8000000000000000\nMain IS @\n${code}`));

describe('devices', () => {
  test('a store to the power register halts, with its low byte as the status', () => {
    expect(ran({ kernel: ` SET a,#105; STO a,f,${POWER}` }).stop).toMatchObject({ reason: 'halt', status: 5 });
  });

  test('the clock counts oops, and time asleep', () => {
    const kernel = ` LDO a,f,${CLOCK}; DIV t,f,1; LDO b,f,${CLOCK}; SET t,5000; STO t,f,${TIMER}; SYNC 4; LDO c,f,${CLOCK}`;
    const { values, machine } = ran({ kernel });
    const [a, b, c] = values('a', 'b', 'c');
    expect([b - a, c - b]).toEqual([61n, 2n + 5000n + 1n]);
    expect(machine.cost.oops).toBeLessThan(1000);
  });

  test('the timer interrupts once a period, without drift, until it is set to zero', () => {
    const { values } = ran({
      kernel: ` SET t,1000; LDO a,f,${CLOCK}; STO t,f,${TIMER}`,
      user: '1H DIV e,e,1; BZ d,1B; SET e,5000\n1H SUB e,e,1; PBP e,1B',
      dynamic: ` CMP t,dynamic,50; BN t,Back; LDO b,f,${CLOCK}; STCO 0,f,${TIMER}; SET d,1; JMP Back`,
    });
    const [a, b, ...rest] = values('a', 'b', 'dynamic', 'Q');
    expect([(b - a) / 100n, ...rest]).toEqual([500n, 50n, 0x100n]);
  });

  test('a key comes when it is asked for, with an interrupt, and is read once', () => {
    const next = (to) => ` STCO 0,f,${KEYBOARD}; SYNC 4; GET e,rQ; PUT rQ,0; LDO ${to},f,${KEYBOARD}`;
    const kernel = ` LDO a,f,${KEYBOARD}\n${next('b')}; LDO c,f,${KEYBOARD}\n${next('d')}`;
    const { values } = ran({ kernel }, new MemoryHost({ input: Uint8Array.of(0xff) }));
    expect(values('a', 'b', 'c', 'd', 'e')).toEqual([-2n, 255n, -2n, -1n, KEY]);
  });

  test('time stands still until the key has been typed', () => {
    const rule = { kernel: ` STCO 0,f,${KEYBOARD}`, user: '1H INCL a,1; JMP 1B', dynamic: ` LDBU b,f,${KEYBOARD}` };
    const host = new MemoryHost({ interactive: true });
    const { machine, stop, values } = ran(rule, host);
    expect([stop.reason, machine.run().reason]).toEqual(['input', 'input']);
    host.type('x');
    expect(machine.run().reason).toBe('halt');
    expect(values('a', 'b', 'Q')).toEqual([ran(rule, new MemoryHost({ input: 'x' })).read('a'), 120n, KEY]);
  });

  test('the screen takes the low byte of any store, and interrupts when idle if it is told to', () => {
    const kernel = ` SET t,'a'; STB t,f,${SCREEN}; INCL t,#101; STO t,f,${SCREEN}; STCO 'e',f,${ERRORS}; LDO a,f,${SCREEN}
 DIV t,t,1; DIV t,t,1; LDO b,f,${SCREEN}; GET c,rQ; STCO 1,f,${CONTROL}; STCO 'c',f,${SCREEN}; SYNC 4; GET d,rQ`;
    const { values, host } = ran({ kernel });
    expect([host.stdout, host.stderr, ...values('a', 'b', 'c', 'd')]).toEqual(['abc', 'e', 0n, 1n, 0n, 2n * KEY]);
  });

  test('looking at a device from outside changes nothing', () => {
    const { machine } = ran({ kernel: ` STCO 0,f,${KEYBOARD}; SYNC 4; SWYM` }, new MemoryHost({ input: 'x' }));
    const keyboard = KERNEL + (1n << 48n) + BigInt(KEYBOARD);
    expect([machine.readCell(keyboard), machine.readCell(keyboard)]).toEqual([120n, 120n]);
    expect(() => machine.writeCell(keyboard, 0)).toThrow('belongs to the devices');
  });

  test('a sleep that nothing can end is a fault', () => {
    expect(bare(' SYNC 4').run()).toMatchObject({
      reason: 'fault',
      message: expect.stringContaining('sleep for ever'),
    });
  });
});

describe('the boot', () => {
  test('a kernel starts at Main with its globals, a stack, and rK = 0; without rT, Halt ends it', () => {
    const machine = bare('g GREG 7\n SET $255,g; TRAP 0,Halt,0');
    const registers = ['rK', 'rV', 'rL', 'rG', 'rO'].map((name) => machine.readRegister(name));
    expect([machine.pc, ...registers]).toEqual([KERNEL, 0n, 0n, 0n, 254n, 0x8000ff0000000000n]);
    expect(machine.run()).toMatchObject({ reason: 'halt', status: 7 });
  });

  test('the table tells where each program starts and where its pages are', () => {
    const files = filesOf({ k: ' LOC #8000000000000000\nMain SWYM', u: ' LOC #2004\nMain TETRA #abcd' });
    const machine = mmix.create(mmix.link(files, { system: true }).program);
    const octas = (address, count) =>
      Array.from({ length: count }, (_, i) => machine.readCell(address + BigInt(8 * i)));
    const [count, start, context, name, pages, list] = octas(0x8000fe0000000000n, 6);
    const [text, page, pool, , stack] = octas(list, 6);
    expect([count, start, context, pages]).toEqual([1n, 0x2004n, 0x6000000000000080n, 3n]);
    expect([text, pool, stack, page % 0x2000n]).toEqual([0x2000n, 1n << 62n, 3n << 61n, 0n]);
    expect([machine.readCell(page), machine.readCell(name, 2)]).toEqual([0xabcdn, 0x7500n]);
  });

  test('the cap on memory stops a kernel before the store', () => {
    const program = kernelOf(' LOC #8000000000000000\nMain SETH $0,#8000\n1H INCML $0,1; STO $0,$0,0; JMP 1B');
    expect(mmix.create(program, { maxMemory: 1 }).run()).toMatchObject({ limit: 'memory', address: KERNEL + 8n });
  });
});

describe('a trap loop', () => {
  const verdict = (machine, stop = machine.run(1e6)) => {
    expect(stop.reason).toBe('fault');
    expect(machine.run()).toEqual(stop);
    return `${sourceText(machine.program, placementAt(machine.program, stop.address)).trim()}: ${stop.message}`;
  };
  const STORE = ` SET a,${hex(PAGE.readOnly)}; LDO b,a,0\n STO b,a,0`;

  test('without a handler is blamed on the first trap', () => {
    expect(verdict(bare(' SWYM\n TRAP 0,Fputs,1'))).toMatch(/^TRAP 0,Fputs,1: .*forced trap.* no handler: rT is #0/);
    expect(verdict(bare(' SETMH $0,4; PUT rK,$0\n SYNC 9'))).toMatch(/^SYNC 9: .*\(b\).* no handler: rTT is #0/);
  });

  test('in a handler that traps itself is blamed on the trap that led there', () => {
    const { machine, stop } = ran({ kernel: `${put('rTT', KERNEL + 0x9000n)}; PUT rT,t`, user: STORE });
    expect(verdict(machine, stop)).toMatch(
      /^STO b,a,0: .*cannot write #4000: its page allows only r--.*at #8000000000009000/,
    );
  });

  test('in a handler that forgets LDVTS names the stale entry', () => {
    const dynamic = `${set('t', KERNEL + 0x100010n)}; SET c,#400e; STO c,t,0; SET dynamic,0; JMP Back`;
    const { machine, stop } = ran({ user: STORE, dynamic });
    expect(verdict(machine, stop)).toMatch(
      /^STO b,a,0: .*stale entry in the translation cache.*resumes with nothing changed/,
    );
  });

  test('in the example goes away as its comment says', () => {
    const run = (text) => mmix.create(kernelOf(text)).run(1e4).reason;
    const source = example('system/forgetful.mms');
    expect([run(source), run(source.replace('SWYM', 'SYNC 6'))]).toEqual(['fault', 'halt']);
  });

  test('is found even while a timer runs', () => {
    const { machine, stop } = ran({
      kernel: ` SET t,5000; STO t,f,${TIMER}`,
      user: STORE,
      dynamic: ' SET dynamic,0; JMP Back',
    });
    expect(verdict(machine, stop)).toMatch(/^STO b,a,0: trap loop/);
  });

  test('is not one if the handler counts its way out, in a register or in memory', () => {
    const inMemory = ' SET dynamic,0; LDO t,c,0; INCL t,1; STO t,c,0; SRU t,t,9; BZ t,Back';
    for (const dynamic of [' SRU t,dynamic,9; BZ t,Back', inMemory]) {
      expect(ran({ kernel: set('c', KERNEL + 0x9000n), user: STORE, dynamic }).stop.reason).toBe('halt');
    }
  });

  test('nor if it is waiting for an interrupt', () => {
    const dynamic = ' SET dynamic,0; AND t,Q,#40; BZ t,Back';
    expect(ran({ kernel: put('rI', 30000n), user: STORE, dynamic }).stop.reason).toBe('halt');
  });

  test('nor is a user program that goes round a TRAP', () => {
    expect(rig({ user: '1H TRAP 1; JMP 1B', forced: ' SET forced,0; JMP Back' }).machine.run(1e4).limit).toBe('steps');
  });

  test('can be mended from outside', () => {
    const { machine, stop } = ran({ user: STORE, dynamic: ' SET dynamic,0; JMP Back' });
    expect(stop).toMatchObject({ reason: 'fault', address: USER + 8n });
    machine.writeRegister('$210', PAGE.data);
    expect(machine.run().reason).toBe('halt');
  });
});
