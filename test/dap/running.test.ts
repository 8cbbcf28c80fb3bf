// A run as the client sees it: pausing, faults, hit counts, logpoints, macros, input and output.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, mixlab, root } from '../support/command.ts';
import { atEntry, Client, launched } from './client.ts';
import { mix } from './programs.ts';

const SPIN = { 'p.mixal': 'GO JMP SUB\n HLT\nSUB STJ 9F\n1H INC1 1\n DEC1 1\n JMP 1B\n9H JMP *\n END GO\n' };

test('an endless loop can be paused, stepped back in, given a breakpoint as it runs, and terminated', async () => {
  const { client, path } = await launched(SPIN);
  await client.request('configurationDone');
  expect(await client.refusal('next', { threadId: 1 })).toBe('the program is running; pause it first');
  expect(await client.refusal('setExpression', { expression: 'rA', value: '1' })).toContain('pause it first');
  expect(await client.move('pause')).toMatchObject({ reason: 'pause' });
  const done = Number(await client.value('instructions'));
  await client.move('stepBack');
  expect(await client.value('instructions')).toBe(String(done - 1));

  await client.request('stepOut', { threadId: 1 });
  await client.breakAt(path, 5);
  expect(await client.outcome()).toMatchObject({ reason: 'breakpoint', line: 5 });
  expect(await client.value('rI1')).toBe('1');

  await client.breakAt(path);
  await client.request('continue', { threadId: 1 });
  await client.request('terminate');
  await client.event('terminated');
  expect(await client.refusal('continue', { threadId: 1 })).toContain('has ended');
});

test('the limit on instructions stops the run as a fault does, and going on ends it with 4', async () => {
  const { client } = await launched(SPIN, { maxSteps: 1000 });
  expect(await client.move('configurationDone')).toMatchObject({
    reason: 'exception',
    description: 'Paused on a limit',
  });
  expect(await client.value('instructions')).toBe('1000');
  expect(await client.move('continue')).toEqual({ event: 'exited', exitCode: 4 });
});

test('a response comes before the stop that it leads to', async () => {
  const { client } = await atEntry(mix.files);
  await client.move('next');
  const order = client.messages.map((message) => message.command ?? message.event);
  expect(order.filter((name) => name !== 'stackTrace').slice(-4)).toEqual([
    'configurationDone',
    'stopped',
    'next',
    'stopped',
  ]);
});

const FAULTS = {
  'p.mixal': ['GO ENT1 1\n NOP\n LDA 3999,1\n HLT\n END GO\n', 3, 'rI1', '0', /4000/],
  'p.asm': [
    '_start: xor edx, edx\n xor ebx, ebx\n div ebx\n mov eax, 1\n mov ebx, 0\n int 0x80\n',
    3,
    'EBX',
    '1',
    /zero/,
  ],
  'p.nar2': ['mua n, 1\naum 101\ndelf 100\nzar\n', 3, '[100]', '1', /zero/],
};

test.each(Object.keys(FAULTS))('%s: a fault is an exception, to step back from and to mend', async (name) => {
  const [text, line, place, mended, cause] = FAULTS[name];
  const { client } = await launched({ [name]: text });
  const fault = { reason: 'exception', line, text: expect.stringMatching(cause) };
  expect(await client.move('configurationDone')).toMatchObject(fault);
  expect(await client.request('exceptionInfo', { threadId: 1 })).toMatchObject({
    exceptionId: 'fault',
    description: fault.text,
  });
  expect(await client.move('next')).toMatchObject(fault);
  expect(await client.move('stepBack')).toMatchObject({ reason: 'step', line: line - 1 });
  expect(await client.move('next')).toMatchObject({ reason: 'step', line });
  expect(await client.move('next')).toMatchObject(fault);
  expect(await client.move('stepBack')).toMatchObject({ reason: 'step', line: line - 1 });
  expect(await client.move('continue')).toMatchObject(fault);
  await client.value(`set ${place} = ${mended}`, 'repl');
  expect(await client.move('continue')).toEqual({ event: 'exited', exitCode: 0 });

  expect(await client.move('restart')).toMatchObject(fault);
  expect(await client.move('continue')).toEqual({ event: 'exited', exitCode: 3 });
});

test('from a fault in a call that was being stepped over, Step Back goes to the instruction before it', async () => {
  const { client } = await atEntry({
    'p.mixal': 'GO JMP SUB\n HLT\nSUB STJ 9F\n ENT1 1\n LDA 3999,1\n9H JMP *\n END GO\n',
  });
  expect(await client.lines('next', 'stepBack')).toEqual([5, 4]);
});

test('the exception breakpoint Halt stops at the end, from where one can go back', async () => {
  const { client } = await launched(mix.files);
  await client.request('setExceptionBreakpoints', { filters: ['halt'] });
  expect(await client.move('configurationDone')).toMatchObject({ reason: 'halt', line: mix.line.last });
  expect(await client.lines('stepBack', 'stepBack')).toEqual([mix.line.last, mix.line.last - 1]);
  expect(await client.move('continue')).toMatchObject({ reason: 'halt' });
  expect(await client.move('next')).toMatchObject({ event: 'exited' });
});

const COUNT = { 'p.mixal': 'GO INC1 1\n CMP1 =6=\n JL GO\n HLT\n END GO\n' };

test('hit counts pick the hits that stop', async () => {
  const { client, path } = await atEntry(COUNT);
  const expected = { '5': '56', '>= 5': '56', '>5': '6', '== 2': '2', '<3': '12', '<=1': '1', '%3': '36' };
  for (const [hitCondition, stops] of Object.entries(expected)) {
    await client.breakAt(path, { line: 2, hitCondition });
    let seen = '';
    while ((await client.move('continue')).event === 'stopped') seen += await client.value('rI1');
    expect([hitCondition, seen]).toEqual([hitCondition, stops]);
    await client.move('restart');
  }
});

test('a breakpoint keeps its count when another is added, and a wrong one says why', async () => {
  const { client, path } = await atEntry(COUNT);
  const even = { line: 2, hitCondition: '%2' };
  await client.breakAt(path, even, { line: 3, condition: 'rI1 == 3' });
  await client.lines('continue', 'continue');
  const wrong = [{ condition: 'rQ' }, { hitCondition: 'often' }, { hitCondition: '%0' }, { logMessage: '{1 +}' }];
  const answers = await client.breakAt(path, even, ...wrong.map((one) => ({ line: 4, ...one })));
  expect(answers.map(({ message }) => message)).toEqual([
    undefined,
    expect.stringContaining('rQ is neither a symbol nor a register'),
    expect.stringContaining('not "often"'),
    expect.stringContaining('not "%0"'),
    expect.stringContaining('expected a number'),
  ]);
  await client.move('continue');
  expect(await client.value('rI1')).toBe('4');

  await client.breakAt(path, { line: 3, condition: '1 / (rI1 - 5) == 7' });
  await client.move('continue');
  expect(await client.value('rI1')).toBe('5');
  expect(client.output('console')).toContain('division by zero');
});

test('a logpoint prints without stopping, even inside a call that is stepped over, and not when going back', async () => {
  const { client, path } = await atEntry(mix.files);
  await client.breakAt(path, { line: mix.line.store, logMessage: 'k={rI1} sum={rA} {CI}' });
  expect(await client.lines('next', 'next', 'reverseContinue')).toEqual([
    mix.line.call,
    mix.line.after,
    mix.line.first,
  ]);
  expect(client.output('console')).toBe('k=3 sum=3 E\n');
  await client.move('continue');
  expect(client.output('console')).toContain('k=3 sum=3 E\nk=2 sum=5 E\nk=1 sum=6 E\nhalted');
});

test('breakpoints on an operation, on a read and on a register; and a jump to a line', async () => {
  const { client, path } = await atEntry(mix.files);
  await client.request('setFunctionBreakpoints', { breakpoints: [{ name: 'op inca' }] });
  expect(await client.lines('continue')).toEqual([mix.line.store - 1]);
  await client.request('setFunctionBreakpoints', { breakpoints: [] });

  const watch = async (name, accessType) => {
    const { dataId, accessTypes } = await client.request('dataBreakpointInfo', { name });
    expect(accessTypes).toContain(accessType);
    await client.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType }] });
  };
  await watch('rI1', 'write');
  expect(await client.lines('continue')).toEqual([mix.line.after + 1]);
  await watch('total', 'read');
  expect(await client.lines('continue')).toEqual([mix.line.sub + 2]);
  expect(await client.request('dataBreakpointInfo', { name: 'pc' })).toMatchObject({ dataId: null });

  const { targets } = await client.request('gotoTargets', { source: { path }, line: mix.line.last });
  expect(await client.move('goto', { targetId: targets[0].id })).toMatchObject({ reason: 'goto', line: mix.line.last });
  expect(await client.move('next')).toMatchObject({ event: 'exited' });
});

const MACROS = `%macro twice 1
  inc %1
  inc %1
%endmacro
%macro both 0
  twice eax
  twice ebx
%endmacro
_start: both
  both
  mov eax, 1
  int 0x80
`;

test('a macro call is one line to step over, and a frame to step into and out of', async () => {
  const { client, path } = await atEntry({ 'p.asm': MACROS });
  const stack = async () => (await client.frames()).map(({ line }) => line);
  expect(await stack()).toEqual([9]);
  expect(await client.lines('next')).toEqual([10]);
  expect(await client.value('EAX + EBX')).toBe('4');
  expect(await client.lines('stepIn', 'stepIn', 'stepIn')).toEqual([6, 2, 3]);
  expect(await stack()).toEqual([3, 6, 10]);
  expect(await client.lines('stepOut', 'next')).toEqual([7, 11]);
  expect(await client.lines(...Array(6).fill('stepBack'))).toEqual([7, 3, 2, 6, 10, 9]);
  await client.breakAt(path, 2);
  await client.move('continue');
  expect(await stack()).toEqual([2, 7, 9]);
});

test('a line of several instructions is one step, unless the client steps by instructions', async () => {
  const { client, path } = await atEntry({
    'p.mms': ' LOC #100\nMain SET $1,1; SET $2,2; SET $3,3\n SWYM\n TRAP 0,Halt,0\n',
  });
  await client.breakAt(path, 3);
  expect(await client.lines('continue', 'stepBack')).toEqual([3, 2]);
  expect(await client.value('instructions')).toBe('0');
  await client.move('stepIn', { granularity: 'instruction' });
  expect(await client.value('instructions')).toBe('1');
  expect(await client.lines('next')).toEqual([3]);
});

test('MMIX system mode: breakpoints are by process, and a handler is a frame above the program', async () => {
  const cwd = join(root, 'examples/mmix/system');
  const client = new Client();
  await client.initialize();
  await client.request('launch', { cwd, program: 'kernel.mms', files: ['ping.mms', 'pong.mms'], system: true });
  const path = join(cwd, 'pong.mms');
  const line =
    readFileSync(path, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('Fputs')) + 1;
  await client.breakAt(path, line);
  await client.lines('configurationDone', 'continue');
  expect(client.output().match(/pong/g)).toHaveLength(1);
  const variables = await client.children(await client.variable('Variables'));
  expect(variables.map(({ name, value }) => `${name} ${value}`)).toEqual(['pong:Done 1', 'pong:Word "pong\\n"']);
  expect(await client.value('explain', 'repl')).toMatch(/^At .*:\n {2}\S.*\n\n +Encoding /);
  expect(await client.value('translate Word', 'repl')).toMatch(/PTE.*physical address/s);
  await client.move('stepIn');
  expect(await client.frames()).toMatchObject([
    { name: expect.stringContaining('forced trap'), source: { name: 'kernel.mms' } },
    { line, source: { path } },
  ]);
  expect(await client.lines('stepBack', 'next')).toEqual([line, line + 1]);
  expect((await client.frames())[0].source.path).toBe(path);
});

test("a deck's loader is shown from its own source, and then the program runs", async () => {
  const dir = folder(mix.files);
  mixlab(['asm', 'sum.mixal', '--format', 'deck', '-o', 'sum.deck'], { cwd: dir });
  const { client } = await atEntry({ 'sum.deck': readFileSync(join(dir, 'sum.deck')) }, { stopOnHalt: true });
  const [{ source, line }] = await client.frames();
  const { content } = await client.request('source', { source });
  expect(content.split('\n')[line - 1]).toMatch(/\bIN\b/);
  await client.move('continue');
  expect(await client.value('rA')).toBe('6');
});

const example = (name) => ({ [name.split('/')[1]]: readFileSync(join(root, 'examples', name)) });

test('typed lines are input while the program waits, and replay neither asks nor prints again', async () => {
  const { client } = await launched(example('mix/copy.mixal'), { stopOnHalt: true });
  await client.request('configurationDone');
  await client.until(() => client.output('console').includes('waits for input'));
  await client.value('rA', 'repl');
  await client.until(() => client.output() === 'RA\n');

  await client.move('pause');
  expect(await client.value('READER', 'repl')).toBe('16');
  await client.value('>', 'repl');
  await client.value('>*EOF*', 'repl');
  expect(await client.move('continue')).toMatchObject({ reason: 'halt' });
  await client.lines('reverseContinue', 'continue');
  expect(client.output()).toBe('RA\n\n');
});

test('^D ends typed input, and an input file takes its place', async () => {
  const { client, path } = await launched({ ...example('mmix/upper.mms'), 'in.txt': 'from a file' });
  await client.request('configurationDone');
  await client.value('déjà vu', 'repl');
  await client.value('^D', 'repl');
  await client.outcome();
  expect(client.output()).toBe('DéJà VU\n');
  await client.move('restart', { arguments: { program: path, input: 'in.txt', stopOnEntry: true } });
  expect(await client.refusal('evaluate', { expression: '>more', context: 'repl' })).toContain('comes from a file');
  await client.move('continue');
  expect(client.output()).toMatch(/\nFROM A FILE$/);
});

/** Prints `é` and a line end a byte at a time, N times. */
const CHATTER = {
  'p.mms': `N IS 30000
 LOC Data_Segment
 GREG @
Bytes BYTE #c3,0,#a9,0,#a,0
k GREG N
 LOC #100
Main LDA $255,Bytes; TRAP 0,Fputs,StdOut
 LDA $255,Bytes+2; TRAP 0,Fputs,StdOut
 LDA $255,Bytes+4; TRAP 0,Fputs,StdOut
 SUB k,k,1; BNZ k,Main
 TRAP 0,Halt,0
`,
};

test('much output arrives whole and in few events; past the limit, every byte is shown or counted', async () => {
  const { client, path } = await launched(CHATTER);
  await client.move('configurationDone');
  expect(client.output()).toBe('é\n'.repeat(30000));
  expect(client.messages.length).toBeLessThan(3000);

  client.messages.length = 0;
  await client.move('restart', { arguments: { program: path, outputLimit: 3000 / 2 ** 20 } });
  const [, leftOut] = /\[(\d+) bytes of output left out\]/.exec(client.output('console'));
  expect(client.output()).toMatch(/^(é\n){1001,7000}$/);
  expect(Buffer.byteLength(client.output()) + Number(leftOut)).toBe(90000);
});

test('an endless flood of output can be paused', async () => {
  const { client } = await launched(
    { 'p.mixal': 'L ALF "FLOOD"\n ORIG 100\nGO OUT L(18)\n JMP GO\n END GO\n' },
    { outputLimit: 0.05 },
  );
  await client.request('configurationDone');
  await client.until(() => client.output('console').includes('"outputLimit"'));
  expect(await client.move('pause')).toMatchObject({ reason: 'pause' });
  expect(client.output().length).toBeLessThan(0.07 * 2 ** 20);
});
