// A reader's journey: from a page of the manual to an example, its run and its analysis.
import { expect, test } from 'vitest';
import { expectAccessible, type Ide, link, useIde } from './ide.ts';

const { open } = useIde();

const follow = ({ page }: Ide, name: string | RegExp) =>
  page.locator('.guide').getByRole('link', { name }).first().click();

test('a reader finds a topic by keyboard, opens its example with one click, and runs and rewinds it', async () => {
  const ide = await open('#example=mix/primes.mixal');
  await ide.page.getByRole('button', { name: 'Manual', exact: true }).press('Enter');
  await ide.shows('.guide', 'For students and readers of the books');
  await ide.field('Search the manual').pressSequentially('formula variables');
  await ide.shows('.findings', 'Analysis');
  await expectAccessible(ide, '.guide');
  await ide.page.locator('.findings').getByRole('link', { name: 'Analysis', exact: true }).press('Enter');
  await expect.poll(() => ide.page.evaluate(() => document.activeElement?.ariaLabel)).toBe('Analysis');
  await expectAccessible(ide, '.guide');

  await follow(ide, 'maximum.mixal');
  await ide.shows('.project-name', 'maximum.mixal');
  await ide.shows('.guide', "By Kirchhoff's law");
  await ide.move('Run', 'Halted');
  await ide.move('Step back', 'Paused');

  await follow(ide, 'MIX instructions');
  await ide.shows('.guide', /DIV\s*ADDRESS,I\(L:R\).*?12u/);
  await ide.press('Back');
  await ide.shows('.guide', "By Kirchhoff's law");
});

test('an address of the manual opens at its heading, and leaves the program as it is', async () => {
  const ide = await open(await link('mix', { 'mine.mixal': 'START HLT\n END START\n' }));
  const before = ide.page.url();
  await ide.page.evaluate(() => {
    location.hash = 'manual=learning/debugger:watchpoints';
  });
  await expect.poll(() => ide.page.evaluate(() => document.activeElement?.textContent)).toBe('Watchpoints');
  expect(ide.page.url()).toBe(before);
  await ide.shows('.project-name', 'mine.mixal');

  const lost = await open('#manual=constructor');
  await lost.shows('.guide', 'The manual has no page named constructor.');
});
