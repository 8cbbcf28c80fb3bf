// MMIX behind the Machine contract. Expected values are worked out from the MMIX document.
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { MmixMachine } from '../../src/machines/mmix/machine.ts';
import { DATA, machineFor, POOL, programOf, ran, STACK } from './run-support.ts';

describe('the start', () => {
  test('$0 and $1 lead to the arguments in the pool segment', () => {
    const { machine, read } = machineFor('', { args: ['prog', 'eight ch'] });
    expect(read('$0', '$1', 'rL', 'rO', 'rS', '$255')).toEqual([2n, POOL + 8n, 2n, STACK, STACK, 0x100n]);
    const octas = [0, 1, 2, 3, 4, 5].map((k) => machine.readCell(POOL + BigInt(8 * k)));
    expect(octas).toEqual([POOL + 56n, POOL + 32n, POOL + 40n, 0n, 0x70726f6700000000n, 0x6569676874206368n]);
  });

  test('code at #f0 runs before Main, and Main may be at 0', () => {
    expect(new MmixMachine(programOf(' LOC #f0\n SWYM\n LOC #100\nMain TRAP 0,Halt,0')).pc).toBe(0xf0n);
    expect(new MmixMachine(programOf('Main SET $255,259\n TRAP 0,Halt,0')).run()).toMatchObject({
      reason: 'halt',
      address: 4n,
      status: 3,
    });
  });

  test.each([{ ringSize: 300 }, { ringSize: 128 }, { maxMemory: 0 }, { maxMemory: 0.01 }])(
    '%o is refused',
    (options) => {
      expect(() => machineFor('', options)).toThrow(InputError);
    },
  );
});

describe('counts', () => {
  test('a bad guess costs 2 oops more', () => {
    const { machine } = ran(' SET $0,3\n1H LDO $1,Data,0\n SUB $0,$0,1\n PBP $0,1B\n BZ $0,@+4\n MUL $0,$0,$0');
    expect([machine.instructions, machine.cost, machine.guesses]).toEqual([
      13,
      { mems: 3, oops: 30 },
      { good: 2, bad: 2 },
    ]);
  });

  test.each(['interpreter', 'auto'])('they go past 2^32 with the %s engine', (engine) => {
    const { machine, read } = machineFor(
      ' SETML $0,2\n1H DIV $1,$0,7\n SUB $0,$0,1\n PBP $0,1B\n GET $0,rU\n GET $1,rI',
      { engine },
    );
    const start = 2 ** 32 - 300_000;
    Object.assign(machine.state, { instructions: start, plainOops: start });
    machine.run();
    expect(machine.cost.oops).toBe(start + 1 + 62 * 2 ** 17 + 2 + 7);
    expect(read('$0', '$1')).toEqual([BigInt(start + 1 + 3 * 2 ** 17), BigInt(6 - machine.cost.oops)]);
  });

  test('the profile has counts, jumps and costs', () => {
    const { machine } = ran(' SET $0,3\n1H SUB $0,$0,1\n STO $0,Data,0\n BP $0,1B', { profile: true });
    expect(machine.profile().slice(2, 4)).toEqual([
      { address: 0x108n, count: 3, taken: 0, cost: { mems: 3, oops: 3 } },
      { address: 0x10cn, count: 3, taken: 2, cost: { mems: 0, oops: 7 } },
    ]);
  });
});

describe('the register stack', () => {
  test('POP 3 puts the last result in the hole', () => {
    const { read } = ran(' SET $0,9\n PUSHJ $1,1F\n JMP 2F\n1H SET $0,10\n SET $1,11\n SET $2,12\n POP 3,0\n2H SWYM');
    expect(read('$0', '$1', '$2', '$3', 'rL')).toEqual([9n, 12n, 10n, 11n, 4n]);
  });

  const DEEP =
    ' SET $1,3000\n PUSHJ $0,1F\n JMP 3F\n1H BZ $0,2F\n GET $1,rJ\n SUB $3,$0,1\n PUSHJ $2,1B\n ADD $0,$0,$2\n PUT rJ,$1\n2H POP 1,0\n3H SWYM';

  test.each([256, 1024])('a ring of %i spills just enough, and gets it all back', (ringSize) => {
    const { machine, read } = machineFor(DEEP, { ringSize });
    machine.run(2 + 4 * 3000);
    expect(read('rO', 'rS')).toEqual([STACK + 8n * 9001n, STACK + 8n * BigInt(9001 + 1 - (ringSize - 1))]);
    expect([1n, 3n, 4n].map((k) => machine.readCell(STACK + 8n * k))).toEqual([3000n, 2n, 2999n]);
    expect(machine.callStack()).toHaveLength(3002);
    expect(machine.registerStack(2)).toEqual([
      { values: [0n], spilled: 0, address: STACK + 8n * 9001n },
      { values: [1n, 0x11cn, 2n], spilled: 0, address: STACK + 8n * 8998n },
    ]);
    expect(machine.registerStack(5000).at(-1)).toEqual({ values: [0n], spilled: 1, address: STACK });
    machine.run();
    expect(read('$0', 'rO', 'rS')).toEqual([4501500n, STACK, STACK]);
  });

  test('UNSAVE brings back what SAVE stored, with the rounding mode', () => {
    const { machine, read } = ran(
      ' SET $2,7\n PUT rM,5\n SETML $3,2\n PUT rA,$3\n SAVE $255,0\n PUT rA,0\n PUT rM,0\n UNSAVE $255\n SETH $3,#3ff0\n FADD $3,$3,$2',
    );
    expect(read('$2', 'rM', 'rO', '$3')).toEqual([7n, 5n, STACK, 0x3ff0000000000001n]);
    expect(machine.readCell(STACK + 8n * (4n + 1n + 2n + 12n))).toBe((254n << 56n) | 0x20000n);
  });

  test('the call stack survives subroutines that have used rJ', () => {
    const { machine, address } = machineFor(
      ' PUSHJ $3,A\nBack TRAP 0,Halt,0\nC POP 0,0\nA GET $1,rJ\n GETA $2,B\n PUSHGO $3,$2,0\nInA SWYM\nB GET $0,rJ\n PUSHJ $3,C\nInB SWYM',
    );
    machine.run(7);
    expect(machine.callStack()).toEqual([
      { address: address('InB'), returnAddress: address('InA') },
      { address: address('InA') - 4n, entry: address('A'), returnAddress: address('Back') },
      { address: 0x100n },
    ]);
  });

  test('call passes the local registers to a subroutine, and halts at its POP', () => {
    const { machine, address, read } = machineFor('Add ADD $0,$0,$1\n POP 1,0');
    machine.writeRegister('$0', 40);
    machine.call(address('Add'));
    machine.writeRegister('$1', 2);
    expect(machine.callStack()).toHaveLength(1);
    expect(machine.run()).toMatchObject({ reason: 'halt', address: 0x104n });
    expect([...read('$0', 'rL'), machine.instructions]).toEqual([42n, 1n, 2]);
  });
});

describe('trips', () => {
  const withHandler = (at, handler, main) => ran(`${main}\n TRAP 0,Halt,0\n LOC ${at}\n${handler}`);

  test('an enabled overflow stores its result and runs the handler', () => {
    const { read, stop } = withHandler(
      'V_Handler',
      '',
      ' SETL $0,#4000\n PUT rA,$0\n PUT rJ,5\n SETH $1,#4000\n ADD $2,$1,$1',
    );
    expect(stop.address).toBe(0x20n);
    expect(read('$2', 'rA', 'rW', 'rY', 'rZ', 'rB', '$255')).toEqual([
      -(2n ** 63n),
      0x4000n,
      0x114n,
      2n ** 62n,
      2n ** 62n,
      0x100n,
      5n,
    ]);
  });

  test('an exact underflow trips only when that is enabled', () => {
    const main = (status) => ` SETL $0,${status}\n PUT rA,$0\n SET $1,1\n FADD $1,$1,$1`;
    expect(withHandler('U_Handler', '', main(0)).read('rA')).toEqual([0n]);
    expect(withHandler('U_Handler', '', main('#400')).stop.address).toBe(0x60n);
  });

  test.each([
    ['runs the instruction again', '#0000', 3n, 0n],
    ['gives it rY and rZ', '#0100', 30n, 0n],
    ['sets $X to rZ, and raises what rX says', '#0200', 20n, 0x80n],
  ])('RESUME %s', (_, high, result, events) => {
    const { read, machine } = ran(
      ` SET $0,1\n SET $1,2\n PUT rY,10\n PUT rZ,20\n SETH $2,${high}\n ORMH $2,#8000\n ORML $2,#2000\n ORL $2,#0001\n PUT rX,$2\n GETA $2,1F\n PUT rW,$2\n RESUME\n SET $0,0\n1H SWYM`,
    );
    expect([...read('$0', 'rA'), machine.instructions]).toEqual([result, events, 15]);
  });

  test('the default handler warns and goes on', () => {
    const { host, read } = withHandler(
      'D_Handler',
      ' TRAP 1\n GET $255,rB\n RESUME',
      ' SETL $0,#8000\n PUT rA,$0\n DIV $1,$0,0\n SET $1,7',
    );
    expect([host.stderr, ...read('$1')]).toEqual(['Warning: integer divide check at location 0000000000000108\n', 7n]);
  });
});

describe('a refused instruction changes nothing, and says why', () => {
  test.each([
    [' LDO $9,$2,0', /^privileged instruction: LDO.* negative address #8000000000000000/],
    [' STB $9,$2,1', /negative address #8000000000000001/],
    [' LDVTS $9,$0,0', /^privileged.*operating system/],
    [' PUT rK,0', /^privileged/],
    [' SYNC 4', /^privileged/],
    [' TRAP 0,11,0', /no known service/],
    [' TRAP 0,Halt,1', /trip handler/],
    [' SYNC 8', /^illegal/],
    [' PUT rS,0', /cannot change rS/],
    [' PUT rG,31', /must be 32 to 255/],
    [' PUT rA,$2', /18 bits/],
    [' FIX $9,5,$0', /rounding mode 5/],
    [' TETRA #fe090020', /no special register/],
    [' SAVE $9,0', /global register/],
    [' RESUME 1', /RESUME 0/],
  ])('%s', (code, message) => {
    const { machine, stop, read } = ran(` SETH $2,#8000\n${code}`);
    expect(stop).toMatchObject({ reason: 'fault', address: 0x104n, message: expect.stringMatching(message) });
    expect([machine.pc, machine.instructions, machine.cost.oops, ...read('rL')]).toEqual([0x104n, 1, 1, 3n]);
  });

  test('code outside the text segment', () => {
    expect(ran(' GO $0,Data,0').stop).toMatchObject({
      reason: 'fault',
      address: DATA,
      message: expect.stringMatching(/text segment/),
    });
  });
});

describe('memory', () => {
  test('it is big-endian, and low address bits are ignored', () => {
    const { machine, read } = ran(' LDW $0,Data,3\n LDHT $1,Data,6\n STBU $0,Data,7', {
      data: ' OCTA #0123f56789abcdef',
    });
    expect(read('$0', '$1')).toEqual([-0xa99n, BigInt.asIntN(64, 0x89abcdefn << 32n)]);
    expect([machine.readCell(DATA + 5n), machine.readCell(DATA + 7n, 2)]).toEqual([0x0123f56789abcd67n, 0xcd67n]);
  });

  test('pages keep their contents while the data segment grows past them', () => {
    const { machine } = machineFor('');
    const addresses = [
      POOL + 0x5000n,
      1n << 40n,
      DATA + 0x30000n,
      DATA + 0x2000000n,
      DATA + 0x8000000n,
      2n ** 64n - 8n,
    ];
    const before = machine.snapshot();
    for (const address of addresses) machine.writeCell(address, address);
    const after = machine.snapshot();
    machine.restore(before);
    machine.writeCell(POOL + 0x9008n, 1);
    expect([POOL + 0x9000n, ...addresses].map((address) => machine.readCell(address))).toEqual(new Array(7).fill(0n));
    machine.restore(after);
    expect(addresses.map((address) => machine.readCell(address))).toEqual(addresses);
  });

  test.each([
    ['stores', ' SETML $1,1\n SET $0,Data\n1H STO $0,$0,0\n ADDU $0,$0,$1\n JMP 1B'],
    ['recursion', ' PUSHJ $20,@'],
  ])('runaway %s stop at the cap, at the same point on both engines', (_, code) => {
    const [slow, fast] = ['interpreter', 'auto'].map((engine) => ran(code, { maxMemory: 4, engine }));
    expect(slow.stop).toMatchObject({ reason: 'limit', limit: 'memory', message: expect.stringMatching(/4 MiB/) });
    expect([fast.machine.instructions, fast.read('rS', 'rL')]).toEqual([
      slow.machine.instructions,
      slow.read('rS', 'rL'),
    ]);
  });

  test('reading takes no memory', () => {
    expect(
      ran(' SETML $1,1\n SETH $0,#4000\n SET $2,1000\n1H LDO $3,$0,0\n ADDU $0,$0,$1\n SUB $2,$2,1\n PBP $2,1B', {
        maxMemory: 1,
      }).stop.reason,
    ).toBe('halt');
  });
});

describe('the tools', () => {
  test('a step tells its accesses and the registers it wrote', () => {
    const { machine } = machineFor(' STW $0,Data,3\n MULU $3,$0,0\n PUSHJ $0,Main', { data: ' OCTA 5' });
    expect(machine.step()).toEqual({
      address: 0x100n,
      accesses: [{ kind: 'write', address: DATA + 2n, size: 2, before: [5n] }],
      registers: [],
    });
    expect(machine.step().registers).toEqual([
      { name: '$3', before: 0n },
      { name: 'rH', before: 0n },
      { name: 'rL', before: 2n },
    ]);
    expect(
      machine
        .step()
        .registers.map(({ name }) => name)
        .sort(),
    ).toEqual(['$0', '$1', 'rJ', 'rL', 'rO']);
  });

  test('a spill is an access by the machine', () => {
    const { machine } = machineFor(' PUSHJ $200,@+4\n SET $54,1');
    machine.step();
    expect(machine.step().accesses).toEqual([{ kind: 'write', address: STACK, size: 8, by: 'machine', before: [1n] }]);
  });

  test('registers and cells take signed and unsigned values, and nothing else', () => {
    const { machine } = machineFor('');
    machine.writeRegister('$5', -1);
    expect([machine.readRegister('$5'), machine.readRegister('rL')]).toEqual([2n ** 64n - 1n, 6n]);
    expect(() => machine.readRegister('rj')).toThrow(/did you mean rJ/);
    expect(() => machine.readRegister('$256')).toThrow(InputError);
    expect(() => machine.writeRegister('$0', 2n ** 64n)).toThrow(/64 bits/);
    expect(() => machine.writeRegister('rG', 5)).toThrow(/32 to 255/);
    expect(() => machine.writeCell(0, 256, 1)).toThrow(/8 bits/);
    expect(() => machine.readCell(-1)).toThrow(InputError);
    expect(() => machine.readCell(0, 3)).toThrow(InputError);
  });

  test('a halt lasts until the next address is set', () => {
    const { machine, stop } = ran(' INCL $0,1');
    expect([machine.run(), machine.step().stop, machine.instructions]).toEqual([stop, stop, 2]);
    machine.pc = 0x100n;
    machine.run();
    expect(machine.readRegister('$0')).toBe(3n);
  });

  test('restoring keeps the translations whose code is unchanged, and only those', () => {
    const { machine, read } = machineFor(' SET $0,0\n SETML $1,8\n1H INCL $0,1\n SUB $1,$1,1\n PBP $1,1B');
    const start = machine.snapshot();
    machine.run();
    const [translation] = machine.translator.stock.all;
    machine.restore(start);
    expect(machine.translator.stock.all).toEqual([translation]);
    machine.writeCell(0x10b, 3, 1);
    machine.run();
    expect(read('$0')).toEqual([3n << 19n]);
    machine.restore(start);
    machine.run();
    expect(read('$0')).toEqual([1n << 19n]);
  });
});
