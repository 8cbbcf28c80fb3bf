import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { serveIde } from '../support/chromium.ts';
import { folder, root } from '../support/command.ts';
import { expectAccessible, useIde } from './ide.ts';

const { open, visitor } = useIde();

/** A plain web server with the site deep in a course's pages. */
async function host() {
  const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
  const sent = new Map<string, Buffer>();
  const server = createServer(({ url = '' }, response) => {
    const path = join(root, 'dist/web', url.replace('/course/week1/', '') || 'index.html');
    if (!url.startsWith('/course/week1/') || !existsSync(path)) return void response.writeHead(404).end();
    sent.set(path, readFileSync(path));
    response.writeHead(200, { 'Content-Type': types[extname(path)] ?? 'text/plain', 'Cache-Control': 'no-store' });
    response.end(sent.get(path));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/week1/`, sent, close };
}

test('the first load is under 400 KB compressed, and holds no other machine', async () => {
  const { address, sent } = await host();
  const ide = await open(address, await visitor({ serviceWorkers: 'block' }));
  await ide.shows('.cm-words', '+ 0002');
  await ide.shows('dialog', 'Take a lesson');
  await ide.press('Close');
  await ide.page.evaluate(() => document.fonts.ready);
  expect([...sent.values()].reduce((sum, body) => sum + gzipSync(body).length, 0)).toBeLessThan(400_000);
  const hasMmix = () => [...sent.values()].some((body) => body.includes('PUSHGO'));
  expect(hasMmix()).toBe(false);
  await ide.page.getByLabel('Machine').selectOption('mmix');
  await ide.page.getByRole('button', { name: 'Open another MMIX program' }).click();
  await ide.shows('.registers', '$255');
  expect(hasMmix()).toBe(true);
});

test('under any path, it works offline after one visit, also for a machine not yet used', async () => {
  const { address, close } = await host();
  const ide = await open(address, await visitor());
  await ide.page.waitForFunction(() => navigator.serviceWorker.controller);
  close();
  const offline = await open(`${address}#example=mmix/hanoi.mms`, ide.page.context());
  await offline.move('Run', 'Halted');
  await offline.shows('.console', 'disc 3: A -> C');
  await offline.press('Start here');
  await offline.page.getByRole('button', { name: /^Take a lesson/ }).click();
  await offline.press('Check my program');
  await offline.shows('.task-check', 'rA should be 29');
  await offline.press('Manual');
  await offline.field('Search the manual').fill('pushj');
  await offline.shows('.findings', 'PUSHJ $X');
});

test('the policy of the page lets no text run as code', async () => {
  const { page } = await open((await host()).address);
  const policy = await page.locator('meta[http-equiv=Content-Security-Policy]').getAttribute('content');
  expect(policy?.split('; ')).toEqual(
    expect.arrayContaining(["default-src 'self'", "script-src 'self' 'wasm-unsafe-eval'"]),
  );
});

test('mixlab ide FILE opens that file as it is on the disk, and never changes it', async () => {
  const source = 'S ENTA 41\n HLT\n END S\n';
  const path = join(folder({ 'mine.mixal': source }), 'mine.mixal');
  const served = await serveIde(path);
  onTestFinished(async () => void (await served.stop()));
  const ide = await open(served.address);
  await ide.move('Run', 'Halted');
  await ide.holds('rA', '41');
  writeFileSync(path, source.replace('41', '42'));
  await ide.page.reload();
  await ide.shows('.cm-line', 'ENTA 42');
  await ide.typeAtStart('* changed\n');
  await ide.shows('header', /mixalsaved/);
  expect(readFileSync(path, 'utf8')).toBe(source.replace('41', '42'));
});

test.each([
  { example: 'exercises/gcd/wrong.mixal', colorScheme: 'light', width: 1280 },
  { example: 'mmix/hanoi.mms', colorScheme: 'dark', width: 800 },
] as const)(
  'axe finds no violation in any panel: $colorScheme, $width wide',
  async ({ example, colorScheme, width }) => {
    const ide = await open(`#example=${example}`, await visitor({ colorScheme, viewport: { width, height: 900 } }));
    await ide.breakpoint(1);
    await ide.move('Step', '1 instruction');
    await ide.move('Step', '2 instructions');
    await expectAccessible(ide);
    const results = {
      Problems: ['Check', /finding/],
      Analysis: ['Analyze', /Kirchhoff/],
      Sweep: ['Sweep', /CSV/],
      Exercise: ['Run the cases', /cases pass/],
    } as const;
    await ide.press('More tabs');
    for (const pane of ['.tools', '.side']) {
      for (const tab of await ide.page.locator(`${pane} [role=tab]`).all()) {
        await tab.click();
        const name = (await tab.innerText()).split(/\s/)[0];
        if (name in results && (await ide.page.locator('.tools [type=submit]').count()) > 0) {
          await ide.press(results[name][0]);
          await ide.shows(pane, results[name][1]);
        }
        await expectAccessible(ide, pane);
      }
    }
    for (const name of [
      'Examples',
      'My programs',
      'Share',
      'Settings',
      'View',
      'Help',
      'Rename, link or delete this file',
    ]) {
      await ide.press(name);
      await expectAccessible(ide, 'dialog');
      await ide.page.keyboard.press('Escape');
    }
  },
);

test('the keyboard alone sets a breakpoint, runs, leaves the editor and asks about a register', async () => {
  const ide = await open();
  const { keyboard } = ide.page;
  const tabTo = async (selector: string) => {
    for (let left = 60; left > 0 && (await ide.page.locator(`${selector}:focus`).count()) === 0; left--)
      await keyboard.press('Tab');
  };
  await tabTo('.cm-content');
  for (let line = 1; line < 16; line++) await keyboard.press('ArrowDown');
  await keyboard.press('Control+b');
  await keyboard.press('Control+Enter');
  await ide.status('breakpoint on line 16');
  await keyboard.press('Escape');
  await tabTo('.registers .word');
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'Enter']) await keyboard.press(key);
  await ide.shows('dialog h2', 'rI2');
  await expectAccessible(ide, 'dialog');
  await tabTo('dialog .primary');
  await keyboard.press('Enter');
  await ide.status('wrote rI2 · rI2: 2 → 3. Line 15.');
  await ide.shows('.word:focus', /^rI2/);
});
