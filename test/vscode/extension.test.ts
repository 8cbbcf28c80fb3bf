// The packaged extension, which `npm run vsix` makes: unpacked far from any node_modules, activated against a mock of
// the `vscode` module, and speaking to the server and the adapter that it carries.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MACHINES } from '../../src/machines/registry.ts';
import { Client } from '../dap/client.ts';
import { SAMPLES } from '../dap/programs.ts';
import { folder, root } from '../support/command.ts';
import { documentAt, mockEditor } from './mock.ts';

const files = Object.fromEntries(
  Object.entries(unzipSync(readFileSync(join(root, 'mixlab.vsix')))).flatMap(([name, bytes]) =>
    name.startsWith('extension/') ? [[name.slice('extension/'.length), bytes]] : [],
  ),
);
const textOf = (name) => Buffer.from(files[name]).toString();
const manifest = JSON.parse(textOf('package.json'));
const { languages, debuggers, breakpoints, configuration } = manifest.contributes;
const languageOf = (name) => languages.find(({ extensions }) => extensions.some((ending) => name.endsWith(ending)))?.id;

/** Activates the extension with these files open, the first in front. */
async function activated(texts, settings?, language = languageOf) {
  const [home, dir] = [folder(files), folder(texts)];
  const documents = Object.entries(texts).map(([name, text]) => documentAt(join(dir, name), language(name), text));
  const { vscode, seen } = mockEditor(documents, settings);
  const main = join(home, manifest.main);
  const module = { exports: {} as Record<string, (context?) => Promise<void>> };
  const load = (id) => (id === 'vscode' ? vscode : createRequire(main)(id));
  compileFunction(readFileSync(main, 'utf8'), ['module', 'exports', 'require'])(module, module.exports, load);
  await module.exports.activate({ subscriptions: [], asAbsolutePath: (name) => join(home, name) });
  onTestFinished(() => module.exports.deactivate());
  return { seen, documents, dir };
}

/** What VS Code does on F5 when there is no launch.json. */
async function pressF5({ seen, documents: [document] }, given = {}) {
  const { configuration, adapter } = seen.providers;
  const resolved = configuration.resolveDebugConfiguration(undefined, given);
  const program = resolved.program.replace(/\$\{file\}/, () => document.uri.fsPath);
  const attributes = configuration.resolveDebugConfigurationWithSubstitutedVariables(undefined, {
    ...resolved,
    program,
  });
  expect(attributes).toMatchObject({ type: debuggers[0].type, request: 'launch' });
  const { command, args, options } = adapter.createDebugAdapterDescriptor({});
  expect(options.env).toEqual({ ELECTRON_RUN_AS_NODE: '1' });
  const client = new Client(command, args, options);
  await client.initialize();
  await client.request('launch', attributes);
  return client;
}

test('the manifest has a language for every machine, with breakpoints, a debugger and the files that it names', () => {
  for (const { extensions } of MACHINES) {
    const id = languageOf(extensions[0]);
    expect(debuggers[0].languages).toContain(id);
    expect(breakpoints).toContainEqual({ language: id });
    expect(manifest.activationEvents).toContain(`onLanguage:${id}`);
  }
  for (const language of languages) expect(JSON.parse(textOf(language.configuration))).toHaveProperty('comments');
  expect(manifest.version).toBe(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version);
  expect(configuration.properties['mixlab.mix.model'].enum).toEqual([null, 'knuth', 'peterson', 'mixture']);
  expect(debuggers[0].configurationAttributes.launch.properties.byteSize.type).toBe('integer');
  expect(textOf('NOTICES.txt')).toMatch(/^vscode-languageclient$/m);
  for (const name of Object.keys(files)) expect(textOf(name)).not.toContain(root);
});

test.each(SAMPLES)('$machine: F5 debugs the open file', async ({ files, line }) => {
  const editor = await activated(files);
  const client = await pressF5(editor);
  await client.breakAt(editor.documents[0].uri.fsPath, line.store);
  expect(await client.move('configurationDone')).toMatchObject({ reason: 'breakpoint', line: line.store });
  await client.lines('continue', 'continue', 'reverseContinue');
  expect(await client.value('[total]')).toBe('3');
});

test('the language client shows the errors and hovers of the server', async () => {
  const { seen, documents } = await activated({ 'p.mixal': 'GO LDQ 0\n HLT\n END GO\n' });
  const [document] = documents;
  await vi.waitUntil(() => seen.diagnostics.get(document.uri.fsPath)?.length, 60_000);
  expect(seen.diagnostics.get(document.uri.fsPath)[0]).toMatchObject({
    message: expect.stringContaining('LDQ is not a MIX operation'),
    range: { line: 0, character: 3 },
  });
  const token = { isCancellationRequested: false, onCancellationRequested: () => ({ dispose() {} }) };
  const hover = await seen.providers.hover.provideHover(document, { line: 1, character: 2 }, token);
  expect(JSON.stringify(hover.contents)).toContain('HLT');
  expect([seen.errors, seen.log]).toEqual([[], []]);
});

test("the user's settings and choice of language reach the server and the adapter, and launch.json overrides them", async () => {
  const source = { 'p.txt': 'X CON 1(4:4)\n CON 70(5:5)\nGO HLT\n END GO\n' };
  const plain = await activated(source, {}, () => 'mixal');
  const editor = await activated(source, { mixlab: { mix: { byteSize: 100, strict: false } } }, () => 'mixal');
  await vi.waitUntil(() => plain.seen.diagnostics.size > 0 && editor.seen.diagnostics.size > 0, 60_000);
  expect([plain, editor].map(({ seen }) => [...seen.diagnostics.values()].flat().length)).toEqual([1, 0]);
  for (const [given, value] of [
    [{}, '100'],
    [{ byteSize: 80 }, '80'],
  ]) {
    const client = await pressF5(editor, given);
    expect(await client.value('[X]')).toBe(value);
  }
});

test('F5 on a file that is no program says so, and starts nothing', async () => {
  const { seen } = await activated({ 'notes.md': 'Hello' });
  expect(seen.providers.configuration.resolveDebugConfiguration(undefined, {})).toBeUndefined();
  expect(seen.errors).toEqual(['Open the source of a program, to debug it.']);
});
