// `mixlab ide FILE`, with and without --save.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serveIde } from '../support/chromium.ts';
import { folder } from '../support/command.ts';
import { link, useIde } from './ide.ts';

const { open, visitor } = useIde();

const SOURCE = 'S ENTA 41\r\n HLT\r\n END S\r\n';

async function serve(...options: string[]) {
  const path = join(folder({ 'mine.mixal': SOURCE }), 'mine.mixal');
  const served = await serveIde(path, ...options);
  onTestFinished(async () => void (await served.stop()));
  return { ...served, path, onDisk: () => readFileSync(path, 'utf8') };
}

test("the address of a file offers the user's copy, also when the file has changed since", async () => {
  const { address, path, onDisk } = await serve();
  const ide = await open(address, await visitor());
  await ide.typeAtStart('* mine\n');
  await ide.shows('header', 'saved in this browser');
  expect(onDisk()).toBe(SOURCE);
  writeFileSync(path, SOURCE.replace('41', '42'));
  await ide.page.goto(address);
  await ide.shows('.cm-line', /^S ENTA 42/);
  await ide.shows('.notice', 'The file has changed since you made that copy');
  await ide.press('Open my copy');
  await ide.shows('.cm-line', /^\* mine S ENTA 41/);
});

test('--save writes from the page that it opened, asks when both sides have changed, and tells of its end', async () => {
  const { address, path, onDisk, stop } = await serve('--save');
  const ide = await open(address, await visitor());
  await ide.typeAtStart('* one\n');
  await expect.poll(onDisk).toBe(`* one\r\n${SOURCE}`);
  await ide.shows('header', 'saved to the disk');
  expect(ide.page.url()).not.toContain(address.split('=')[1]);

  writeFileSync(path, `* outside\r\n${SOURCE}`);
  await ide.page.reload();
  await ide.shows('.cm-line', /^\* outside S/);

  // The page learns of the disk's change only after the user's own.
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  await ide.page.route('**/file?*', async (route) => route.continue(await held));
  await ide.typeAtStart('* two\n');
  writeFileSync(path, `* theirs\r\n${SOURCE}`);
  release();
  await ide.shows('.notice', 'has changed on the disk, and you have changed it here too');
  await ide.shows('header', 'not saved to mine.mixal');
  expect(onDisk()).toBe(`* theirs\r\n${SOURCE}`);
  await ide.press('Replace the file with my copy');
  const agreed = `* two\r\n* outside\r\n${SOURCE}`;
  await expect.poll(onDisk).toBe(agreed);
  await ide.shows('header', 'saved to the disk');

  // Another tab works on the same copy, but has no key.
  const other = await open(address.replace(/#.*/, ''), ide.page.context());
  await other.typeAtStart('* other\n');
  await other.shows('header', 'saved in this browser');
  await ide.shows('.notice', 'This copy has changes that mine.mixal on the disk does not have');
  await other.page.close();
  await ide.press('Open the file from the disk');
  await ide.shows('.cm-line', /^\* two/);

  // A link to a file of the same name is another program.
  await ide.page.goto(address.replace(/#.*/, await link('mix', { 'mine.mixal': '* linked\n' })));
  await ide.shows('.cm-line', /^\* linked/);
  await ide.typeAtStart('*\n');
  await ide.shows('header', 'saved in this browser');
  await ide.page.goto(address);
  await ide.shows('.cm-line', /^\* two/);
  expect(onDisk()).toBe(agreed);

  await stop();
  await ide.typeAtStart('* late\n');
  await ide.shows('.notice', 'mixlab ide has stopped, so nothing is saved to mine.mixal');
});
