import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { ServedFile } from '../../src/node/served-file.ts';
import { LOOPBACK, listen, siteServer } from '../../src/node/site-server.ts';
import { folder, mixlab } from '../support/command.ts';

const NAME = "a&b's.mixal";

async function serve(key?: string) {
  const base = folder({
    'site/index.html': '<html lang="en">',
    'site/assets/a.js': 'code',
    [NAME]: 'mine',
    'other.txt': 'private',
  });
  const file = join(base, NAME);
  const server = siteServer({ folder: join(base, 'site'), file: new ServedFile(file, 'mix', key) });
  const port = await listen(server, [0]);
  onTestFinished(() => server.close().closeAllConnections());
  const ask = (path: string, host = `localhost:${port}`, method = 'GET', more = {}, body = '') =>
    new Promise<[number | undefined, string]>((resolve, reject) => {
      request({ host: LOOPBACK, port, path, method, headers: { host, ...more } }, async (response) =>
        resolve([response.statusCode, await text(response)]),
      )
        .on('error', reject)
        .end(body);
    });
  const version = async () => (await fetch(`http://${LOOPBACK}:${port}/file`)).headers.get('ETag') ?? '';
  /** As the page does it, but for the headers in `more`. */
  const save = async (body: string, more: Record<string, string | undefined> = {}) => {
    const usual = { origin: `http://localhost:${port}`, authorization: `Bearer ${key}`, 'if-match': await version() };
    const headers = Object.entries({ ...usual, ...more }).filter(([, value]) => value !== undefined);
    return ask('/file', undefined, 'PUT', Object.fromEntries(headers), body);
  };
  return { ask, save, version, file, port };
}

test('the server gives out the site and the named file, and nothing beside them', async () => {
  const { ask } = await serve();
  expect(await ask('/assets/a.js')).toEqual([200, 'code']);
  expect(await ask('/file')).toEqual([200, 'mine']);
  expect((await ask('/?embed'))[1]).toMatch(
    /^<html data-file="a&[#\w]+;b[^"]+s\.mixal" data-machine="mix" data-id="\w+" lang/,
  );
  for (const path of ['/other.txt', '/../other.txt', '/%2e%2e/other.txt', '/assets/../../other.txt', '/assets'])
    expect(await ask(path), path).toEqual([404, 'there is no such file']);
  expect((await ask('/file?id=another'))[0]).toBe(410);
  expect((await ask('/file', 'localhost', 'PUT'))[0]).toBe(405);
});

test('it answers only to the names of this computer', async () => {
  const { ask } = await serve();
  for (const host of ['127.0.0.1', 'LOCALHOST:8000']) expect((await ask('/file', host))[0], host).toBe(200);
  for (const host of ['example.test', 'localhost.example.test', 'a.localhost', '127a0a0a1'])
    expect((await ask('/file', host))[0], host).toBe(403);
});

test('a named file that has gone is reported', async () => {
  const { ask, file } = await serve();
  rmSync(file);
  expect(await ask('/file')).toEqual([404, expect.stringContaining(NAME)]);
});

test('a port that is in use is reported, with what to do', async () => {
  const { port } = await serve();
  const { status, stderr } = mixlab(['ide', '--no-open', '--port', String(port)]);
  expect(stderr).toContain(`cannot listen on port ${port}: it is in use; choose another with --port`);
  expect(status).toBe(2);
});

const KEY = '0123456789abcdef';

test("a save needs the key, the IDE's own origin and a name of this computer, and the key is never given out", async () => {
  const { ask, save, file, port } = await serve(KEY);
  for (const wrong of [
    { authorization: undefined },
    { authorization: 'Bearer ' },
    { authorization: `Bearer ${KEY}0` },
    { origin: undefined },
    { origin: 'null' },
    { origin: `http://localhost:${port + 1}` },
    { origin: 'http://example.test', host: 'example.test' },
  ])
    expect((await save('theirs', wrong))[0], JSON.stringify(wrong)).toBe(403);
  expect((await save('blind', { 'if-match': undefined }))[0]).toBe(400);
  expect((await ask('/file', undefined, 'OPTIONS'))[0]).toBe(405);
  expect(readFileSync(file, 'utf8')).toBe('mine');
  expect((await ask('/'))[1]).not.toContain(KEY);
  expect((await save('new'))[0]).toBe(200);
  expect(readFileSync(file, 'utf8')).toBe('new');
});

test('a save never replaces a version that the page has not seen, and makes no file that has gone', async () => {
  const { save, version, file } = await serve(KEY);
  const seen = await version();
  writeFileSync(file, 'from an editor');
  for (const tag of [seen, '*']) expect((await save('new', { 'if-match': tag }))[0]).toBe(412);
  expect(readFileSync(file, 'utf8')).toBe('from an editor');
  rmSync(file);
  expect(await save('new', { 'if-match': seen })).toEqual([422, expect.stringContaining('cannot read')]);
});

test('a save keeps the symbolic link and the mode, and line ends and encoding outlast an empty text', async () => {
  const { save, file } = await serve(KEY);
  const real = join(dirname(file), 'real.mixal');
  writeFileSync(file, Buffer.from('* \xe9\r\n', 'latin1'));
  renameSync(file, real);
  chmodSync(real, 0o640);
  symlinkSync('real.mixal', file);
  for (const text of ['', '* ü\n HLT\n']) expect((await save(text))[0]).toBe(200);
  expect(await save('* ü\n* Δ\n')).toEqual([422, expect.stringMatching(/line 2 has "Δ".*Windows-1252/)]);
  expect(readFileSync(real, 'latin1')).toBe('* \xfc\r\n HLT\r\n');
  expect([lstatSync(file).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
  expect(readdirSync(dirname(file)).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

test('--save needs a file of text', () => {
  const binary = join(folder({ 'a.mmo': '\0\0\0\0\0\0' }), 'a.mmo');
  expect(mixlab(['ide', '--save'])).toMatchObject({ status: 2, stderr: expect.stringContaining('needs a file') });
  expect(mixlab(['ide', '--save', binary])).toMatchObject({ status: 2, stderr: expect.stringContaining('not text') });
});
