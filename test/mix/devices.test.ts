// The units of TAOCP 1.3.1, instant and timed, and the interrupts of exercise 1.4.4-18.
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/index.ts';
import { run, start, word } from './support.ts';

const COPY = 'L: IN 1000(16); JBUS *(16); OUT 1000(18); JBUS *(18); JMP L';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const text = (host, name) => new TextDecoder().decode(host.files.contents(name));

describe.each(['instant', 'timed'])('%s input-output', (io) => {
  test.each([
    ['LF', 'one\n\nΔ-2\n'],
    ['CRLF', 'one\r\n\r\nΔ-2\r\n'],
    ['CR, and no last line end', 'one\r\rΔ-2'],
    ['a byte-order mark and a typographic minus', '\ufeffone\n\nΔ−2\n'],
    ['UTF-16', utf16('one\r\n\r\nΔ-2\r\n')],
    ['big-endian UTF-16', utf16('one\n\nΔ-2').swap16()],
  ])('cards with %s read the same from standard input and from a file', (_, input) => {
    for (const options of [{ input }, { files: { deck: input }, unit: ['16=deck'] }]) {
      const { output, stop } = run(COPY, { io, ...options });
      expect(output).toBe('ONE\n\nΔ-2\n');
      expect(stop).toMatchObject({
        reason: 'fault',
        line: 3,
        message: expect.stringContaining('the card reader, which has no more input'),
      });
    }
  });

  test('reading one card too many is harmless until the program waits for it', () => {
    const ahead = 'IN 1000(16); JBUS *(16); IN 1100(16); JRED *+1(16); OUT 1000(18)';
    expect(run(ahead, { io, input: 'A\n' })).toMatchObject({ output: 'A\n', stop: { reason: 'halt' } });
    expect(run(`${ahead}; IN 1000(16)`, { io, input: 'A\n' }).stop.reason).toBe('fault');
    expect(run('IN 1000(16); L: JRED *+2(16); JMP L', { io }).stop.message).toContain('no more input');
  });

  test('a machine waits for input that has not come, and goes on when it has', () => {
    const { machine, host } = start('IN 1000(19); JBUS *(19); OUT 1000(19)', { io, interactive: true });
    host.type('hal');
    expect([machine.run().reason, machine.instructions]).toEqual(['input', 0]);
    host.type('f\n');
    expect([machine.run().reason, host.stdout]).toEqual(['halt', 'HALF\n']);
  });

  test('a tape keeps signs, skips both ways, and loses what follows a write', () => {
    const write = (n) => `ENNA ${n}; JBUS *(2); STA 1099; OUT 1000(2)`;
    const three = [0, 1, 2].map(write).join(';');
    const readBack = 'IN 2000(2); JBUS *(2); LDX 2099';
    expect(run(`${three}; IOC -9(2); ${readBack}`, { io }).rX).toBe(-0);
    expect(run(`${three}; IOC 0(2); IOC 2(2); ${readBack}`, { io }).rX).toBe(-2);
    expect(run(`${three}; IOC -2(2); ${write(7)}; ${readBack}`, { io }).stop.message).toContain(
      'holds 2 blocks and stands after the last',
    );
    expect(run(`${three}; IOC 1(2)`, { io }).stop.message).toContain('cannot skip');
  });

  test('a disk block is the one that rX named when the instruction was issued', () => {
    expect(
      run(
        'ENTA 9; STA 1000; ENTX 5; OUT 1000(8); ENTX 6; IN 2000(8); ENTX 5; IN 2100(8); JBUS *(8); LDA 2000; LDX 2100',
        { io },
      ),
    ).toMatchObject({ rA: 0, rX: 9 });
  });

  test('a new page is a form feed, except at the top of one', () => {
    expect(run('IOC 0(18); OUT T(18); IOC 0(18); IOC 0(18); OUT T(18); HLT; T: ALF "X"; ORIG 200', { io }).output).toBe(
      'X\n\fX\n',
    );
  });

  test('paper tape is punched, rewound and read', () => {
    expect(run('ENNA 5; STA 1000; OUT 1000(20); IOC 0(20); IN 2000(20); JBUS *(20); LDX 2000', { io }).rX).toBe(5);
  });
});

test.each([
  ['hi!\n', 'line 1 of standard input has "!" in column 3, which is not a MIX character'],
  [`OK\n${'X'.repeat(81)}\n`, 'line 2 of standard input has 81 characters, and a block holds 80'],
])('input that a card cannot hold is refused', (input, message) => {
  expect(run(COPY, { input }).stop.message).toContain(message);
});

test('input has a plus sign, and output ignores signs', () => {
  expect(
    run('IN 1000(16); LDA 1000; LDXN 1000; STX 1000; OUT 1000(18)', { input: '    A', cells: { 1000: -5 } }),
  ).toMatchObject({ rA: 1, output: '    A\n' });
});

test("Peterson's MIX has its own Greek letters, twenty units, and disks addressed by rX(4:5)", () => {
  const greek = { cells: { 0: word('+ 10 20 21 0 0') } };
  expect([run('OUT 0(18)', greek).output, run('OUT 0(18)', { ...greek, model: 'peterson' }).output]).toEqual([
    'ΔΣΠ\n',
    'ΘΦΠ\n',
  ]);
  expect(run('IN 0(20)', { model: 'peterson' }).stop.message).toContain('units go from 0 to 19');
  const far = 'ENTA 3; STA 1000; ENTX 1; OUT 1000(8); LDX =4097=; IN 2000(8); LDX 2000';
  expect([run(far, { model: 'peterson' }).rX, run(far).stop.reason]).toEqual([3, 'fault']);
});

test('a tape that grows without end meets the limit on memory', () => {
  expect(run('L: OUT 0(0); JMP L', { maxMemory: 1 }).stop).toMatchObject({
    reason: 'limit',
    message: 'tape 0 has reached the limit on memory',
  });
});

describe('timed input-output', () => {
  const io = 'timed';

  test('computing overlaps a transfer, and only the rest is idle', () => {
    // The OUT ends at 1u, and its line takes 7500u more.
    expect(run('OUT 0(18); ENT1 1000; L: DEC1 1; J1P L', { io })).toMatchObject({ u: 2012, idle: 7501 - 2002 });
  });

  test('an instruction for a busy unit waits, and JBUS counts as computing', () => {
    expect(run('OUT 0(18); OUT 0(18)', { io })).toMatchObject({ u: 12, idle: 15000 });
    expect(run('OUT 0(18); JBUS *(18)', { io })).toMatchObject({ u: 1 + 7501 + 10, idle: 0 });
  });

  test('words arrive one at a time', () => {
    const input = `${'A'.repeat(80)}\n`;
    // After 5000u of the card's 10000u, 8 of its 16 words are in.
    expect(run('IN 1000(16); ENT1 2500; L: DEC1 1; J1P L; LDA 1007(5:5); LDX 1008(5:5)', { io, input })).toMatchObject({
      rA: 1,
      rX: 0,
    });
  });

  test('a line that is changed too early is printed changed', () => {
    expect(run('OUT 1000(18); ENTA 1; STA 1000', { io }).output).toBe('    A\n');
    expect(run('OUT 1000(18); ENTA 1; STA 1000').output).toBe('\n');
  });
});

describe('attached files', () => {
  const fill = 'ENNA 0; STA 1000; ENTA 77; STA 1099; ENTX 2; OUT 1000(8); OUT 1000(0)';
  const VERSION_1 = `mixlab-medium 1 byte-size 64\nblock 0\n-0 ${'0 '.repeat(98)}77\nend\n`;

  test.each(['t.tape', 'tape0.dev'])(
    'what is written to %s is there for the next run, once the machine is closed',
    (name) => {
      const { machine, host } = run(fill, { files: {}, unit: [`0=${name}`, '8=d'] });
      expect(host.files.contents(name)).toBeUndefined();
      machine.close();
      const files = { [name]: host.files.contents(name), d: host.files.contents('d') };
      expect(
        run('IN 1000(0); ENTX 2; IN 200(8); LDA 1000; LDX 299', { files, unit: [`0=${name}`, '8=d'] }),
      ).toMatchObject({ rA: -0, rX: 77 });
    },
  );

  test('version 1 of the format opens, also as Windows saves it', () => {
    for (const t of [VERSION_1, utf16(VERSION_1.replaceAll('\n', '\r\n'))]) {
      expect(run('IN 1000(0); LDA 1000; LDX 1099', { files: { t }, unit: ['0=t'] })).toMatchObject({ rA: -0, rX: 77 });
    }
  });

  test("MDK's format has little-endian words with the sign in bit 30", () => {
    const t = new Uint8Array(400);
    t.set([0x41, 0, 0, 0x40]);
    expect(run('IN 1000(0); LDA 1000', { files: { t }, unit: ['0=t'] }).rA).toBe(-65);
  });

  test.each([
    [VERSION_1.replace('77', '7x'), 't:3: block 0 has "7x"'],
    [VERSION_1.replace('77', ''), 't:4: block 0 has 99 words'],
    [VERSION_1.replace('end\n', ''), 'cut short'],
    [VERSION_1.replace('64', '100'), 'written at byte size 100'],
    [VERSION_1.replace('medium 1', 'medium 2'), 'needs a newer mixlab'],
    [new Uint8Array(500), 'block 1 is cut short'],
    [new Uint8Array(400).fill(255), 'block 0 is damaged at word 0'],
  ])('a damaged file is refused before anything runs', (t, message) => {
    expect(() => start('NOP', { files: { t }, unit: ['0=t'] })).toThrow(message);
  });

  test('the printer and the punch write to their files, and a file that gets nothing stays', () => {
    const { machine, host, output } = run('ENTA 1; STA 1000; OUT 1000(18)', {
      files: { cards: 'MINE' },
      unit: ['18=paper', '17=cards'],
    });
    machine.close();
    expect([output, text(host, 'paper'), text(host, 'cards')]).toEqual(['', '    A\n', 'MINE']);
  });

  test.each([['16'], ['21=x'], ['16=missing'], ['0=x', '0=y'], ['16=x', '17=x']])('%s is refused', (...unit) => {
    expect(() => start('NOP', { files: { x: '' }, unit })).toThrow(InputError);
  });
});

test('a snapshot brings back tapes, input and transfers under way', () => {
  const { machine, host } = start(
    'L: IN 1000(16); JBUS *(16); OUT 1000(0); INC1 1; CMP1 =3=; JL L; IOC -2(0); IN 2000(0); JBUS *(0); LDA 2000(1:1)',
    { io: 'timed', input: 'A\nB\nC\n' },
  );
  machine.run(15_000);
  const snapshot = machine.snapshot();
  machine.run();
  const first = [machine.readRegister('rA'), machine.cost];
  machine.restore(snapshot);
  machine.run();
  expect([[machine.readRegister('rA'), machine.cost], first[0], host.stdout]).toEqual([first, 2, '']);
});

test("a device of the user's can refuse, or return nonsense, and that is a fault", () => {
  const { machine } = start('IOC 3(30); IN 0(30)');
  machine.attach(30, { name: 'the dial', blockSize: 2, read: () => [1.5, 2], control: () => {} });
  expect(machine.run().message).toBe('IN 0(30) gets something other than 2 MIX words from the dial');
  machine.attach(30, {
    name: 'the dial',
    blockSize: 2,
    read: () => {
      throw new InputError('it is stuck');
    },
  });
  expect(machine.run().message).toBe('IN 0(30) is refused by the dial: it is stuck');
});

describe('interrupts', () => {
  const supervisor = (vector, body) => `ORIG ${vector}; JMP H; ORIG -100; H: ${body}; ORIG 100`;

  test('INT saves the registers in -9 to -1, and INT in control state restores them', () => {
    const { machine, ...after } = run(
      `${supervisor(-12, 'ENTA 0; ENT6 0; CMPA =0=; JOV *+1; INT')}; ENTA 7; ENT6 -6; ENTX 8; CMPA =1=; JMP *+1; INT`,
      { registers: { OV: 1 } },
    );
    expect([-9, -3, -2, -1].map((cell) => machine.readCell(cell))).toEqual([7, -6, 8, word('+ 1 42 10 1 41')]);
    expect(after).toMatchObject({ rA: 7, rI6: -6, rJ: 105, OV: 1, CI: 'G' });
  });

  test.each(['auto', 'interpreter'])('the clock interrupts when it has counted down to zero (%s)', (engine) => {
    const { machine, u } = run(`${supervisor(-11, 'HLT')}; L: INCA 1; JMP L`, { engine, cells: { '-10': 2000 } });
    expect([machine.readCell(-9), machine.readCell(-10), u]).toEqual([1_000_000, 0, 2_000_011]);
  });

  test('a transfer started in control state interrupts when it ends, and one started in normal state does not', () => {
    const source = `${supervisor(-12, 'OUT 0(18); INT')}; ORIG -38; HLT; ORIG -39; HLT; ORIG 100; OUT 0(19); INT; L: JMP L`;
    expect(run(source, { io: 'timed' })).toMatchObject({ stop: { address: '-38' }, u: 5 + 7500 + 10 });
  });

  test('after a return the program gets one instruction before the next interrupt', () => {
    const { machine } = run(`${supervisor(-12, 'OUT 0(18); INT')}; ORIG -38; HLT; ORIG 100; INT; INCA 1; INCA 1`);
    expect(machine.readCell(-9)).toBe(1);
  });

  test('a status word that makes no sense is a fault', () => {
    expect(run(`${supervisor(-12, 'ENTA 5; STA -1(3:3); INT')}; INT`).stop.message).toContain(
      'finds 5 in byte 3 of cell -1',
    );
  });
});

test('an OUT without a unit leaves advice on tape 0, unless the tape is read back or has a file', () => {
  const adviceAfter = (fragment, options) =>
    run(fragment, options)
      .machine.devices()
      .flatMap(({ advice }) => advice ?? []);
  expect(adviceAfter('OUT 0(18); IOC 0; OUT 0; OUT 0')).toEqual([expect.stringMatching(/2 blocks on tape 0.*X\(18\)/)]);
  expect(adviceAfter('OUT 0(18); OUT 0(1)')).toEqual([]);
  expect(adviceAfter('OUT 0; IOC 0; IN 1000')).toEqual([]);
  expect(adviceAfter('OUT 0', { unit: ['0=tape.txt'], files: {} })).toEqual([]);
});
