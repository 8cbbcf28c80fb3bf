// The example kernel. User mode, which is checked against MMIXware, tells what a program on it must do.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { programOf } from '../mmix/run-support.ts';
import { root } from '../support/command.ts';
import { example, linked, outcomeOf, PING_PONG, userProgram } from './support.ts';

function expectAsInUserMode(source: string, input: string | Uint8Array = '', args: string[] = []) {
  const options = { input, args: ['p.mms', ...args] };
  const alone = outcomeOf(programOf(source), options);
  expect(alone.reason).toBe('halt');
  expect(outcomeOf(linked({ 'p.mms': source }, { Quantum: '700' }), options)).toEqual(alone);
  return alone;
}

const EXAMPLES = readdirSync(join(root, 'examples/mmix')).filter((name) => name.endsWith('.mms'));

test.each(EXAMPLES)('%s runs on it unchanged', (name) => {
  expect(expectAsInUserMode(example(name), 'Some text\nto read').stdout).not.toBe('');
});

test('programs get the command line', () => {
  expect(expectAsInUserMode(example('hello.mms'), '', ['Ada', 'Grace']).stdout).toContain('Grace');
});

test('any series of console calls gives the results and bytes that user mode gives', () => {
  const call = fc.record({
    name: fc.constantFrom(...'Fread Fgets Fgets Fgetws Fwrite Fputs Fputws Fclose Fseek Ftell'.split(' ')),
    handle: fc.constantFrom(0, 0, 1, 1, 2, 3, 200),
    offset: fc.nat(24),
    size: fc.nat(9),
  });
  const input = fc
    .uint8Array({ maxLength: 30, size: 'max' })
    .map((bytes) => bytes.map((byte) => [0, 10, 65, byte][byte % 4]));
  fc.assert(
    fc.property(fc.array(call, { minLength: 6, maxLength: 12 }), input, (calls, bytes) => {
      // The buffer lies across two pages that have not been touched, and the results follow it.
      const code = calls.map(({ name, handle, offset, size }, i) => {
        const argument = name.startsWith('Fput') ? 'SET $255,$1' : `STO $1,Data,0; STCO ${size},Data,8; SET $255,Data`;
        return ` ADDU $1,Far,${offset}; ${argument}; TRAP 0,${name},${handle}; STO $255,Far,${48 + 8 * i}`;
      });
      const show = [1, 2].map((to) => ` STO Far,Data,0; STCO 160,Data,8; SET $255,Data; TRAP 0,Fwrite,${to}`);
      expectAsInUserMode(userProgram([...code, ...show].join('\n'), 'Far GREG Data_Segment+#5ff0'), bytes);
    }),
    { numRuns: 60 },
  );
});

test('a default trip handler warns as in user mode', () => {
  const handler = ' LOC V_Handler\n TRAP 1; GET $255,rB; RESUME 0';
  const source = userProgram(' SET $0,#4000; PUT rA,$0; SETH $0,#4000; ADD $0,$0,$0; SET $255,3', handler);
  expect(expectAsInUserMode(source)).toMatchObject({ status: 3, stderr: expect.stringContaining('integer overflow') });
});

test('a deep recursion gets its stack page by page', () => {
  const sum = '1H BZ $0,2F; GET $1,rJ; SUB $3,$0,1; PUSHJ $2,1B; ADD $0,$0,$2; PUT rJ,$1\n2H POP 1,0';
  const source = userProgram(` SET $1,5001; PUSHJ $0,1F; SET $255,$0; TRAP 0\n${sum}`);
  expect(expectAsInUserMode(source).status).toBe(((5001 * 5002) / 2) % 256);
});

test('a ring that overruns the continuation page kills the process, and gives no wrong sum', () => {
  const sum = '1H BZ $0,2F; GET $1,rJ; SUB $201,$0,1; PUSHJ $200,1B; ADD $0,$0,$200; PUT rJ,$1\n2H POP 1,0';
  const program = linked({ 'p.mms': userProgram(` SET $1,30; PUSHJ $0,1F; SET $255,$0; TRAP 0\n${sum}`) });
  expect(outcomeOf(program, { ringSize: 512 }).status).toBe(((30 * 31) / 2) % 256);
  expect(outcomeOf(program, { ringSize: 1024 })).toMatchObject({
    status: 255,
    stderr: expect.stringContaining('killed'),
  });
});

test('pages come on demand at every level of the tables, and hold zeros', () => {
  const touches = [0x2000n, 1n << 23n, 1n << 33n, (1n << 43n) - 8n].flatMap((offset) =>
    [0n, 1n, 2n, 3n].map((segment) => (segment << 61n) + offset),
  );
  const visit = (body) =>
    ` SET $1,0\n1H LDO $2,Data,$1; LDO $3,$2,0; ADD $0,$0,$3; ${body}; INCL $1,8; CMP $2,$1,128; PBN $2,1B`;
  const source = userProgram(
    ` SET $0,0\n${visit('STCO 3,$2,0')}\n${visit('SWYM 0')}\n SET $255,$0`,
    ` OCTA ${touches}`,
  );
  expect(expectAsInUserMode(source).status).toBe(48);
});

test('the timer makes two processes take turns, each with its own memory', () => {
  expect(outcomeOf(linked(PING_PONG)).stdout).toBe('ping\npong\n'.repeat(3));
  expect(outcomeOf(linked(PING_PONG, { Quantum: '1000000' })).stdout).toBe('ping\n'.repeat(3) + 'pong\n'.repeat(3));
});

test('processes that use hundreds of pages at the same addresses keep their own', () => {
  const sweep = (amount) =>
    userProgram(` SET $3,0; SET $4,9\n1H SETML $0,#40\n2H LDO $1,Data,$0; INCL $1,${amount}; STO $1,Data,$0; ADD $3,$3,$1
 SET $2,#2000; SUB $0,$0,$2; PBP $0,2B; SUB $4,$4,1; PBP $4,1B; SRU $3,$3,9; STB $3,Data,0
 SET $255,Data; TRAP 0,Fputs,StdOut; SET $255,0`);
  const { stdout } = outcomeOf(linked({ 'a.mms': sweep(1), 'b.mms': sweep(2) }, { Quantum: '3000' }));
  expect([...Buffer.from(stdout)].sort()).toEqual([45, 90]);
});

test('two readers each get a whole line', () => {
  const echo = userProgram(
    ' SET $255,Data; TRAP 0,Fgets,StdIn; LDO $255,Data,0; TRAP 0,Fputs,StdOut; SET $255,0',
    ' OCTA Data_Segment+16,80',
  );
  const programs = { 'a.mms': echo, 'b.mms': echo, 'ping.mms': PING_PONG['ping.mms'] };
  const { stdout } = outcomeOf(linked(programs, { Quantum: '300' }), { input: 'first line\nsecond line\n' });
  expect(stdout.split('\n').sort()).toEqual(['', 'first line', 'ping', 'ping', 'ping', 'second line']);
});

test.each([
  ['a privileged instruction', ' PUT rK,0', 0x100n],
  ['a negative address', ' SETH $0,#8000; STCO 0,$0,0', 0x104n],
  ['a negative address in a call', ' SETH $255,#8000; TRAP 0,Fputs,StdOut', 0x104n],
  ['an unknown call', ' TRAP 0,11,0', 0x100n],
  ['running data', ' GO $0,Data,0', 0x2000000000000000n],
  ['a POP from Main', ' POP 0,0', 0x100n],
])('%s kills a process, and the others go on', (_, code, address) => {
  const outcome = outcomeOf(linked({ 'bad.mms': userProgram(code), 'hello.mms': example('hello.mms') }));
  expect(outcome).toEqual({
    reason: 'halt',
    status: 255,
    stdout: 'Hello, world!\n',
    stderr: `The kernel killed bad.mms at location ${address.toString(16).padStart(16, '0')}\n`,
  });
});

test('with no program it turns the machine off', () => {
  expect(outcomeOf(linked({}))).toEqual({ reason: 'halt', status: 0, stdout: '', stderr: '' });
});
