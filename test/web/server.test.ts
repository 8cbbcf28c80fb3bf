import { rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { LOOPBACK, listen, siteServer } from '../../src/node/site-server.ts';
import { folder, mixlab } from '../support/command.ts';

const NAME = "a&b's.mixal";

async function serve() {
  const base = folder({
    'site/index.html': '<html lang="en">',
    'site/assets/a.js': 'code',
    [NAME]: 'mine',
    'other.txt': 'private',
  });
  const file = join(base, NAME);
  const server = siteServer({ folder: join(base, 'site'), file: { path: file, machine: 'mix' } });
  const port = await listen(server, [0]);
  onTestFinished(() => server.close().closeAllConnections());
  const ask = (path: string, host = `localhost:${port}`, method = 'GET') =>
    new Promise<[number | undefined, string]>((resolve, reject) => {
      request({ host: LOOPBACK, port, path, method, headers: { host } }, async (response) =>
        resolve([response.statusCode, await text(response)]),
      )
        .on('error', reject)
        .end();
    });
  return { ask, file, port };
}

test('the server gives out the site and the named file, and nothing beside them', async () => {
  const { ask } = await serve();
  expect(await ask('/assets/a.js')).toEqual([200, 'code']);
  expect(await ask('/file')).toEqual([200, 'mine']);
  expect((await ask('/?embed'))[1]).toMatch(/^<html data-file="a&[#\w]+;b[^"]+s\.mixal" data-machine="mix" lang/);
  for (const path of ['/other.txt', '/../other.txt', '/%2e%2e/other.txt', '/assets/../../other.txt', '/assets'])
    expect(await ask(path), path).toEqual([404, 'there is no such file']);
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
