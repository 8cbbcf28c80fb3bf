// Starting, restarting and ending, and what is said when a launch cannot be.
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ATTRIBUTES } from '../../src/editor/dap/attributes.ts';
import { folder, mixlab, root } from '../support/command.ts';
import { atEntry, Client, launched } from './client.ts';
import { mix, mmix, nar2 } from './programs.ts';

async function initialized(more?) {
  const client = new Client();
  await client.initialize(more);
  return client;
}

test('breakpoints sent before the launch are verified after it, and one on the first instruction stops', async () => {
  const path = join(folder(mix.files), 'sum.mixal');
  const client = await initialized();
  const early = await client.breakAt(path, 1, 15);
  expect(early).toMatchObject([{ verified: false, reason: 'pending' }, { verified: false }]);
  await client.request('configurationDone');
  await client.request('launch', { program: path });
  expect((await client.event('breakpoint')).breakpoint).toMatchObject({ id: early[0].id, verified: true, line: 3 });
  expect((await client.event('breakpoint')).breakpoint).toMatchObject({
    verified: false,
    message: 'sum.mixal has no instruction on line 15 or after it',
  });
  expect(await client.outcome()).toMatchObject({ reason: 'breakpoint', line: 3 });
});

test('a client may count lines from 0, name files by URI, and write null for what it leaves out', async () => {
  const path = join(folder({ 'a é#.mixal': mix.files['sum.mixal'] }), 'a é#.mixal');
  const uri = pathToFileURL(path).href;
  const client = await initialized({ linesStartAt1: false, columnsStartAt1: false, pathFormat: 'uri' });
  await client.request('launch', { program: path, args: null, defines: [] });
  await client.breakAt(uri, { line: mix.line.store - 1, condition: null });
  await client.move('configurationDone');
  expect((await client.frames())[0]).toMatchObject({ line: mix.line.store - 1, column: 0, source: { path: uri } });
});

test('a file is named as the client named it, even through a link', async () => {
  const dir = folder({ 'real/sum.mixal': mix.files['sum.mixal'] });
  symlinkSync(join(dir, 'real'), join(dir, 'link'), 'junction');
  const path = join(dir, 'link/sum.mixal');
  const client = await initialized();
  await client.request('launch', { program: path });
  await client.breakAt(join(dir, 'real/sum.mixal'), mix.line.store);
  await client.move('configurationDone');
  expect((await client.frames())[0]).toMatchObject({ line: mix.line.store, source: { path } });
});

test('errors in the source fail the launch, and each is shown with its place', async () => {
  const path = join(folder({ 'p.mixal': 'GO LDQ 1\n HLT\n JMP {NO}\n END GO\n' }), 'p.mixal');
  const client = await initialized();
  const response = await client.send('launch', { program: path });
  expect(response).toMatchObject({ success: false, body: { error: { showUser: true } } });
  expect(response.message).toMatch(/^p\.mixal:1:4: LDQ is not a MIX operation.*1 more error in the debug console/);
  expect(await client.event('output')).toMatchObject({ category: 'stderr', source: { path }, line: 1, column: 4 });
  expect(await client.event('output')).toMatchObject({ line: 3, output: expect.stringContaining('JMP {NO}') });
});

test('a wrong attribute is refused by its name, and the adapter can then launch', async () => {
  const dir = folder({ ...mix.files, ...mmix.files, 'notes.txt': 'hello' });
  const program = join(dir, 'sum.mixal');
  const client = await initialized();
  for (const [attributes, message] of [
    [{ program: undefined }, '"program" is missing'],
    [{ program: '' }, '"program" is empty'],
    [{ program: join(dir, 'no.mixal') }, 'cannot read no.mixal'],
    [{ program: join(dir, 'no/no.mixal') }, `cannot read ${join(dir, 'no/no.mixal')}`],
    [{ program: dir }, 'folder'],
    [{ program: join(dir, 'notes.txt') }, 'name one with "machine"'],
    [{ cwd: join(dir, 'no') }, 'cannot use the folder'],
    [{ args: 'a b' }, '"args" must be Array, not "a b"'],
    [{ args: ['x'] }, 'MIX programs have no command line'],
    [{ program: join(dir, 'sum.mms'), files: ['sum.mixal'] }, '"files" names sum.mixal'],
    [{ program: join(dir, 'sum.mms'), byteSize: 100 }, '"byteSize" is an option for MIX'],
    [{ byteSize: 1.5 }, '"byteSize" needs a whole number'],
    [{ model: 'knut' }, 'did you mean knuth?'],
    [{ strict: 'yes' }, '"strict" must be boolean'],
    [{ defines: { M: 1 } }, /\bM\b/],
    [{ input: 'no.txt' }, 'cannot read no.txt'],
    [{ outputLimit: 0 }, '"outputLimit" must be >0'],
  ])
    expect(await client.refusal('launch', { program, ...attributes })).toMatch(message);
  expect(await client.refusal('attach', {})).toContain('"launch"');

  await client.request('launch', { type: 'mixlab', request: 'launch', name: 'x', program, stopOnEntyr: true });
  expect(client.output('important')).toBe('the attribute "stopOnEntyr" is ignored; did you mean "stopOnEntry"?\n');
  expect(await client.move('configurationDone')).toMatchObject({ event: 'exited' });
});

test("a machine's settings take effect: with bytes of 100, 1(4:4) is 100", async () => {
  const { client } = await atEntry({ 'p.txt': 'X CON 1(4:4)\nGO HLT\n END GO\n' }, { machine: 'mix', byteSize: 100 });
  expect(await client.value('[X]')).toBe('100');
});

test('a program gets its arguments and the files of its folder, and its status is the exit code', async () => {
  const upper = readFileSync(join(root, 'examples/mmix/upper.mms'));
  const { client, path } = await launched({ 'upper.mms': upper, '-a b.txt': 'quiet\n' }, { args: ['-a b.txt'] });
  expect(await client.move('configurationDone')).toMatchObject({ exitCode: 0 });
  expect(client.output()).toBe('QUIET\n');
  expect(await client.move('restart', { arguments: { program: path, args: ['missing'] } })).toMatchObject({
    exitCode: 1,
  });
  expect(client.output('stderr')).toBe('cannot read that file\n');
});

test('modules are linked, and the stack names the file of each frame', async () => {
  const cwd = join(root, 'examples/mix/systems');
  const client = await initialized();
  await client.request('launch', { cwd, program: 'main.mixal', files: ['sum.mixal', 'print.mixal'] });
  expect(await client.breakAt(join(root, 'examples/mix/hello.mixal'), 3)).toMatchObject([
    { verified: false, message: 'hello.mixal is not part of the program' },
  ]);
  await client.breakAt(join(cwd, 'print.mixal'), 7);
  await client.move('configurationDone');
  expect(await client.frames()).toMatchObject([
    { name: 'PRINT', source: { path: join(cwd, 'print.mixal') } },
    { source: { path: join(cwd, 'main.mixal') } },
  ]);
  expect(await client.value('rA')).toBe(String((10 * 11 * 21) / 6));
  expect((await client.request('loadedSources')).sources).toHaveLength(3);
});

test('an object file is debugged with the source beside it, or else by addresses alone', async () => {
  const dir = folder(mmix.files);
  mixlab(['asm', 'sum.mms'], { cwd: dir });
  const client = await initialized();
  await client.request('launch', { program: join(dir, 'sum.mmo') });
  await client.breakAt(join(dir, 'sum.mms'), mmix.line.store);
  expect(await client.move('configurationDone')).toMatchObject({ line: mmix.line.store });

  rmSync(join(dir, 'sum.mms'));
  await client.move('restart', { arguments: { program: join(dir, 'sum.mmo'), stopOnEntry: true } });
  await client.move('next');
  expect(await client.frames()).toEqual([
    { id: 1, name: 'Main', instructionPointerReference: '0x104', line: 0, column: 0 },
  ]);
});

test('source that only an object file holds is served by reference, and takes breakpoints', async () => {
  const dir = folder(mix.files);
  mixlab(['asm', 'sum.mixal', '-o', 'sum.mix'], { cwd: dir });
  rmSync(join(dir, 'sum.mixal'));
  const client = await initialized();
  await client.request('launch', { program: join(dir, 'sum.mix'), stopOnEntry: true });
  await client.move('configurationDone');
  const [{ source }] = await client.frames();
  const { content } = await client.request('source', { source, sourceReference: source.sourceReference });
  expect(content).toBe(mix.files['sum.mixal']);
  await client.request('setBreakpoints', { source, breakpoints: [{ line: mix.line.store }] });
  expect(await client.lines('continue')).toEqual([mix.line.store]);
});

test('a restart reads the source afresh and keeps the breakpoints; with errors it ends the session', async () => {
  const { client, path } = await launched(mix.files);
  await client.breakAt(path, { line: mix.line.store, hitCondition: '==2' });
  await client.move('configurationDone');
  expect(await client.value('rA')).toBe('5');
  writeFileSync(path, mix.files['sum.mixal'].replace('EQU  3', 'EQU  10'));
  expect(await client.move('restart')).toMatchObject({ line: mix.line.store });
  expect(await client.value('rA')).toBe('19');
  writeFileSync(path, ' LDQ 0\n');
  expect(await client.refusal('restart')).toContain('sum.mixal:1:2');
  await client.event('terminated');
});

test('without debugging nothing stops the run, a result in registers is shown, and a fault ends it with 3', async () => {
  const { client, path, dir } = await launched(
    { ...nar2.files, 'p.mixal': 'GO LDA 4000\n END GO\n' },
    { noDebug: true, stopOnEntry: true, stopOnHalt: true },
  );
  await client.breakAt(path, nar2.line.store);
  expect(await client.move('configurationDone')).toEqual({ event: 'exited', exitCode: 0 });
  // Two instructions to begin, and three rounds of eleven, in the last of which ZAR takes the place of the jump back.
  expect(client.output('console')).toMatch(/^halted after 35 instructions.*\nA = 0, BN = \d+\n$/);
  const faulty = { program: join(dir, 'p.mixal'), noDebug: true };
  expect(await client.move('restart', { arguments: faulty })).toEqual({ event: 'exited', exitCode: 3 });
  expect(client.output('stderr')).toContain('p.mixal:1 fault: ');
});

const PUNCH_AND_SPIN = 'C ALF "CARD "\n ORIG 100\nGO OUT C(17)\n OUT C(19)\n JMP *\n END GO\n';

test.each([
  ['disconnect', (client) => client.request('disconnect')],
  ['the end of its input', (client) => client.process.stdin.end()],
  ['a closed output', (client) => client.process.stdout.destroy() && client.write('{"type":"request"}')],
  ['a signal', (client) => client.process.kill('SIGTERM')],
])("in an endless loop, the adapter ends on %s, and saves the program's files", async (_, end) => {
  const { client, dir } = await launched({ 'p.mixal': PUNCH_AND_SPIN }, { unit: ['17=cards.txt'] });
  await client.request('configurationDone');
  await client.until(() => client.output());
  expect(existsSync(join(dir, 'cards.txt'))).toBe(false);
  await end(client);
  expect(await client.exit).toBe(0);
  expect(readFileSync(join(dir, 'cards.txt'), 'utf8')).toBe('CARD\n');
});

test('the manual lists every launch attribute', () => {
  const manual = ['learning/vscode', 'machines/README']
    .map((page) => readFileSync(join(root, `docs/${page}.md`), 'utf8'))
    .join();
  expect(Object.keys(ATTRIBUTES).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('a file on the command line is refused, with what to do', () => {
  expect(mixlab(['dap', 'p.mixal'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('mixlab debug p.mixal'),
  });
});

test('a launch in a case has its arguments, input and files, and shows them', async () => {
  const spec = `version: 1\nmachine: ia32\nfiles: { n.inc: { text: N equ 2 } }\ncases:
  - { name: other, expect: { status: 0 } }
  - { name: sum, call: f, input: "(", set: { stack: [5] }, expect: { status: 47 } }`;
  const text = `%include "n.inc"
f: mov eax, 3\nxor ebx, ebx\nmov ecx, key\nmov edx, 9\nint 0x80
mov ebx, [key]\nadd ebx, [esp+4]\nadd ebx, N\nmov eax, 1\nint 0x80\nsection .data\nkey: dd 0, 0, 0\n`;
  const { client } = await launched({ 'mine.asm': text, 's.yaml': spec }, { spec: 's.yaml', case: 'sum' });
  expect(await client.move('configurationDone')).toMatchObject({ exitCode: '('.charCodeAt(0) + 5 + 2 });
  expect(client.output('console')).toMatch(/In the case "sum".*stack +5/s);
});
