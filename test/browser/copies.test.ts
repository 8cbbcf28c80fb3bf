// Coming back to one's work: by a link, an example, an embedded page or an export, and under another machine.
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { expectAccessible, Ide, link, useIde } from './ide.ts';

const { open, visitor } = useIde();

const SOURCE = 'S ENTA 7\n STA 100\n INCA 1\n HLT\n END S\n';
const choose = (ide: Ide, name: string) => ide.page.getByRole('button', { name }).click();

test('a link and an example that are opened again offer the copy, with its breakpoints and watches', async () => {
  const address = await link('mix', { 'a.mixal': SOURCE });
  const ide = await open(address);
  await ide.breakpoint(4);
  await ide.tab('Breakpoints');
  await ide.enter('What to watch', '100');
  await ide.shows('.points', /a.mixal:4.*100 ?when written/);
  await ide.page.reload();
  await ide.move('Run', 'watchpoint on 100');
  expect(await ide.text('.notice')).toBe('');

  await ide.typeAtStart('* mine\n');
  await ide.shows('header', 'saved in this browser');
  const again = await open(address, ide.page.context());
  await again.shows('.notice', 'This is the original. You have a copy');
  await again.shows('.cm-line', /^S ENTA 7/);
  await expectAccessible(again, '[role=alert], header');
  await again.press('Open my copy');
  await again.shows('.cm-line', /^\* mine/);
  await again.move('Run', 'watchpoint on 100');
  await again.move('Run', 'breakpoint on line 5');

  await ide.page.goto(ide.page.url().replace(/#.*/, '#example=mmix/hanoi.mms'));
  await ide.shows('.registers', '$255');
  await ide.typeAtStart('% mine\n');
  await ide.press('Examples');
  await choose(ide, 'hanoi.mms');
  await ide.press('Open my copy');
  await ide.shows('.cm-line', /^% mine/);
});

test('the Machine menu changes the machine of the program, with its name and settings', async () => {
  const source = ' LOC #100\nMain SET $1,42\n TRAP 0,Halt,0\n';
  const ide = await open(await link('mix', { 'a.mixal': source }, { settings: { byteSize: 100 } }));
  await ide.breakpoint(3);
  await ide.page.getByLabel('Machine').selectOption('mmix');
  await ide.shows('dialog', 'a.mixal becomes a.mms. It loses the setting byte-size.');
  await expectAccessible(ide, 'dialog');
  await choose(ide, 'Change this program to MMIX');
  await ide.shows('.source [role=tab]', /^a.mms$/);
  await ide.status('Ready');
  await ide.page.reload();
  await ide.move('Run', 'breakpoint on line 3');
  await ide.holds('$1', '42');
});

test('each embedding keeps its own edits, apart from My programs, and can go back to the original', async () => {
  const outer = await open();
  const { page } = outer;
  const address = new URL(`?embed${await link('mix', { 'a.mixal': SOURCE })}`, page.url()).href;
  const course = new URL('course.html', page.url()).href;
  const body = `<iframe src="${address}" width="1000" height="700"></iframe>`.repeat(2);
  await page.route(course, (route) => route.fulfill({ contentType: 'text/html', body }), { times: 2 });
  const frame = (i: number) => new Ide(page.frameLocator('iframe').nth(i));
  await page.goto(course);
  await frame(1).status('Ready');
  await frame(1).breakpoint(3);
  await page.frameLocator('iframe').nth(1).locator('.cm-content').press('Control+Home');
  await page.keyboard.type('* second\n');
  await frame(1).shows('header', 'saved in this browser');
  await page.reload();
  await frame(0).shows('.cm-line', /^S ENTA 7/);
  await frame(1).shows('.cm-line', /^\* second/);
  await frame(1).move('Run', 'breakpoint on line 4');
  const home = await open('#new=mix', page.context());
  await home.press('My programs');
  await home.shows('dialog', 'Export everything');
  expect(await home.text('.programs')).toBe('');

  await frame(1).press('Back to the original');
  await frame(1).shows('.cm-line', /^S ENTA 7/);
  await frame(1).press('Open my copy');
  await frame(1).shows('.cm-line', /^\* second/);
});

test('an embedded page works where storage is blocked, and says that it saves nothing', async () => {
  const context = await visitor();
  await context.addInitScript(() => {
    for (const name of ['localStorage', 'sessionStorage'])
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException('denied', 'SecurityError');
        },
      });
  });
  const ide = await open(`?embed${await link('mix', { 'a.mixal': SOURCE })}`, context);
  await ide.typeAtStart('* changed\n');
  await ide.breakpoint(4);
  await ide.move('Run', 'breakpoint on line 4');
  await ide.shows('header', 'Changes here are not saved');
  expect(await ide.text('.notice')).toBe('');
  await ide.press('Back to the original');
  await ide.shows('.cm-line', /^S ENTA 7/);
});

test('storage that is not persistent is warned of, and an export brings everything into another browser', async () => {
  const answering = async (granted: boolean) => {
    const context = await visitor();
    await context.addInitScript((answer) => {
      if (navigator.storage) navigator.storage.persist = async () => answer;
    }, granted);
    return context;
  };
  const ide = await open(await link('mix', { 'a.mixal': SOURCE }, { input: 'CARD\n' }), await answering(false));
  await ide.breakpoint(3);
  await ide.typeAtStart('* mine\n');
  await ide.press('saved in this browser, which may erase it');
  await ide.shows('dialog', 'Safari does after a week');
  await expectAccessible(ide, 'dialog');
  const [download] = await Promise.all([ide.page.waitForEvent('download'), ide.press('Export everything')]);
  const buffer = readFileSync(await download.path());
  expect(Buffer.from(unzipSync(buffer)['a.mixal/a.mixal']).toString()).toBe(`* mine\n${SOURCE}`);

  const other = await open('#new=mix', await answering(true));
  await other.press('My programs');
  await other.page.getByLabel('Import').setInputFiles({ name: 'all.zip', mimeType: '', buffer });
  await other.shows('dialog', 'Added 1 program.');
  await other.page.locator('.programs .entry').click();
  await other.shows('.cm-line', /^\* mine/);
  await other.move('Run', 'breakpoint on line 4');
  await other.typeAtStart('*\n');
  await expect.poll(() => other.text('header .title')).toMatch(/saved in this browser$/);
});

test('output behind another tab marks its own, tape 0 says how to print, and a bad line is asked for again', async () => {
  const ide = await open(await link('mix', { 'a.mixal': 'S IN 100(19)\n OUT 100(18)\n OUT 100\n HLT\n END S\n' }));
  await ide.move('Step', 'Waiting');
  await ide.enter('Type to the program', 'hi!');
  await ide.shows('.console', /hi! .*"!" in column 3, which is not a MIX character; type the line again/);
  await ide.status('Waiting');
  await ide.enter('Type to the program', 'hi');
  await ide.status('1 instruction');
  await ide.tab('Input');
  await ide.move('Run', 'Halted');
  await ide.shows('.tools [role=tab]', /Console new.*Devices new/);
  await ide.tab('Console');
  await ide.shows('.console', /again hi HI OUT wrote 1 block on tape 0.*OUT X\(18\)/);
  await ide.shows('.tools [role=tab]', /^Console Input/);
  await ide.move('Run backward', 'at the start');
  await ide.press('Hide this panel');
  await ide.move('Run', 'Halted');
  await ide.shows('.tools [role=tab]', /^Console new/);
  await ide.press('Show this panel');
  await ide.shows('.console', 'HI');
  expect((await ide.text('.console')).match(/again/g)).toHaveLength(1);
});
