import { expect, test } from 'vitest';
import { expectAccessible, link, useIde } from './ide.ts';

const { open } = useIde();

const DOUBLE = await link('mix', {
  'double.mixal': 'S IN 100(19)\n JBUS *(19)\n ENTA 5 <b>five</b>\n INCA 5\n OUT 100(19)\n JBUS *(19)\n HLT\n END S\n',
});

test('the list of steps and the marks lead through a run, and Share makes a link to the moment reached', async () => {
  const ide = await open(DOUBLE);
  const { page } = ide;
  await ide.breakpoint(4);
  await ide.move('Run', 'Waiting');
  await ide.enter('Type to the program', 'HELLO');
  await ide.status('breakpoint on line 4');
  await ide.move('Run', 'Halted');
  await ide.tab('History');
  await page.getByRole('button', { name: '3 ENTA 5 <b>five</b> rA: 0 → 5' }).click();
  await ide.shows('.cm-current', 'ENTA 5');
  await ide.shows('.steps [aria-current]', 'ENTA 5');
  await ide.shows('.steps .later', /INCA 5 rA: 5 → 10.*HLT/);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await ide.holds('rA', '5');
  await expectAccessible(ide, '.tools, .controls');

  await ide.field('Timeline').focus();
  await page.keyboard.press('Tab');
  expect(await page.locator('.mark:focus').getAttribute('aria-label')).toMatch('Breakpoint on line 4');
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  await ide.holds('rA', '10');

  await ide.press('Share');
  await page.getByLabel('Open at this moment').check();
  await expect.poll(() => ide.field('Link').inputValue()).toMatch('&at=');
  const address = await ide.field('Link').inputValue();
  await page.goto('about:blank');
  await page.goto(address.replace('#', '?embed#'));
  await ide.status('Paused');
  await ide.holds('rA', '10');
  await ide.shows('.console', /HELLO.*HELLO/);

  await page.goto(address.replace(/#.*/, '?embed#example=mix/primes.mixal&at=5'));
  await ide.status('5 instructions');
  await page.goto(address.replace(/#.*/, '?embed#example=mmix/hanoi.mms&at=soon'));
  await ide.shows('.notice', '"soon" is not a number of instructions');
  await ide.shows('.cm-content', 'PUSHJ');
});

test('a long file is annotated wherever it is scrolled to', async () => {
  const text = ` LOC #100\nMain SWYM\n${' ADDU $1,$1,1\n'.repeat(2999)} XOR $2,$1,7\n TRAP 0,Halt,0\n`;
  const ide = await open(await link('mmix', { 'long.mms': text }));
  await ide.move('Run', 'Halted');
  await ide.shows('.token-operation', 'XOR');
  await ide.shows('.cm-addresses', `#${(0x100 + 4 * 3000).toString(16)}`);
  await ide.shows('.cm-words', 'c7 02 01 07');
  await ide.shows('.cm-times [title^="Ran 1 time"]', '1 1 1');
  await ide.page.locator('.cm-content').press('Control+Home');
  await ide.shows('.token-label', 'Main');
  await ide.shows('.cm-addresses', '#104');
  await ide.shows('.cm-times [title^="Ran 1 time"]', '1 1 1');
});
