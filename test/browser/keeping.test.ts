import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useIde } from './ide.ts';

const { open, visitor } = useIde();

const fixture = (name: string) => readFileSync(new URL(`../web/fixtures/${name}`, import.meta.url), 'utf8').trim();

test('files are saved as they are typed, and are back after a reload', async () => {
  const ide = await open();
  await ide.typeAtStart('* mine\n');
  await ide.press('Add a file');
  await ide.enter('Name', 'notes.txt');
  await ide.shows('.source [aria-selected=true]', 'notes.txt');
  await ide.typeAtStart('remember');
  await ide.page.reload();
  await ide.shows('.cm-line', /^\* mine \* The first 500/);
  await ide.tab('notes.txt');
  expect(await ide.download('Download this file')).toEqual({ name: 'notes.txt', text: 'remember' });
  await (await open('', ide.page.context())).shows('.cm-line', /^\* mine/);
});

test('a second tab follows the first, and when both change at once both versions are kept', async () => {
  const context = await visitor();
  // The browser tells a tab of another's saves a little later; this holds the news back for as long as the test needs.
  await context.addInitScript(() =>
    addEventListener('storage', (event) => 'deaf' in window && event.stopImmediatePropagation()),
  );
  const first = await open('#example=mix/primes.mixal', context);
  await first.typeAtStart('* one\n');
  const second = await open('', context);
  await first.typeAtStart('* two\n');
  await second.shows('.cm-line', /^\* two \* one/);

  await second.page.evaluate('window.deaf = true');
  await first.typeAtStart('* first\n');
  await second.typeAtStart('* second\n');
  await second.shows('.notice', 'Both are kept');
  for (const [ide, own] of [
    [first, 'first'],
    [second, 'second'],
  ] as const) {
    await ide.page.reload();
    await ide.shows('.cm-line', new RegExp(`^\\* ${own} \\* two \\* one`));
  }
});

test("a share link carries program and input, and leaves the visitor's own work alone", async () => {
  const author = await open('#new=mix');
  await author.replaceSource('S IN 100(16)\n OUT 100(18)\n HLT\n END S\n');
  await author.tab('Input');
  await author.page.getByLabel('Standard input').fill('SHARED\n');
  await author.press('Share');
  const address = await author.field('Link').inputValue();

  const own = await open('#new=mix');
  await own.typeAtStart('* my own');
  const guest = await open(address, own.page.context());
  await guest.move('Run', 'Halted');
  await guest.shows('.console', 'SHARED');
  await guest.typeAtStart('* changed\n');
  await guest.press('My programs');
  await guest.shows('.programs strong', 'untitled-2.mixal untitled.mixal');
  await own.page.reload();
  await own.shows('.cm-line', /^\* my own$/);
});

test('a link and a stored program of version 1 open and run', async () => {
  const context = await visitor();
  await context.addInitScript(
    (record) => location.host && localStorage.setItem('mixlab.project.p1', record),
    fixture('stored-v1.json'),
  );
  for (const place of ['', fixture('link-v1.txt')]) {
    const ide = await open(place, context);
    await ide.move('Run', 'Halted');
    await ide.shows('.console', /^FROM THE DECK FROM THE INPUT$/);
    await ide.shows('.registers', 'rA + 00 00 00 01 23 123');
  }
});

test('a damaged link and a full store are said plainly', async () => {
  const ide = await open(fixture('link-v1.txt').slice(0, -9));
  await ide.shows('.notice', 'This link is damaged');
  await ide.page.evaluate(() => {
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler${size}`, 'x'.repeat(size));
      } catch {}
    }
  });
  await ide.typeAtStart('* precious\n');
  await ide.shows('.notice', "Your changes are not saved: the browser's storage is full");
  expect((await ide.download('Download the files')).text).toMatch(/^\* precious\n/);
  await ide.page.evaluate(() => localStorage.clear());
  await ide.press('Try again');
  await ide.shows('header', /mixalsaved/);
});

test('files are opened and dropped, and their names and output stay text', async () => {
  const ide = await open();
  const markup = '<img src=x onerror=alert(1)>';
  const source = ` LOC #100\nMain GETA $255,T\n TRAP 0,Fputs,StdOut\n TRAP 0,Halt,0\nT BYTE "${markup}",0\n`;
  await ide.press('My programs');
  const buffer = Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`, 'utf16le');
  await ide.page.getByLabel('Open files').setInputFiles({ name: `${markup}.mms`, mimeType: '', buffer });
  await ide.shows('.registers', '$255');
  await ide.move('Run', 'Halted');
  await ide.shows('.console', markup);
  const dataTransfer = await ide.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['dropped'], 'data.txt'));
    return transfer;
  });
  await ide.page.dispatchEvent('.cm-content', 'drop', { dataTransfer });
  await ide.shows('.source [role=tab]', `${markup}.mms main data.txt`);
  await ide.shows('.cm-line', /^dropped$/);
  expect(await ide.page.locator('img[src=x]').count()).toBe(0);

  // A boot sector is known by its last two bytes. This one is HLT.
  const sector = Buffer.concat([Buffer.from([0xf4]), Buffer.alloc(509), Buffer.from([0x55, 0xaa])]);
  await ide.press('My programs');
  await ide.page.getByLabel('Open files').setInputFiles({ name: 'disk', mimeType: '', buffer: sector });
  await ide.shows('.next', /7c00 hlt/i);
});
