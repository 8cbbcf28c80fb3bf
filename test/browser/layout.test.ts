import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { link, useIde } from './ide.ts';

const { open, visitor } = useIde();

/** The largest words that MIX has, under long names. */
const WIDE = await link('mix', {
  'wide.mixal': [
    'LONGNAME01 CON  -1073741823',
    'LONGNAME02 CON  0',
    ...Array.from({ length: 60 }, () => '* so that the program is below the first screen'),
    'START      LDA  LONGNAME01',
    '           STA  LONGNAME02',
    '           LDX  LONGNAME02',
    '           HLT',
    '           END  START',
  ].join('\n'),
});

/** The text of the elements that are not wholly on the screen, or are cut by a box around them. */
const cutOff = (page: Page, selector: string) =>
  page.locator(selector).evaluateAll((elements) => {
    const isCut = (element: Element) => {
      const own = element.getBoundingClientRect();
      // A line is as wide as the longest, and its start is what counts.
      const right = element.matches('.cm-line') ? own.left : own.right;
      const boxes = [new DOMRect(0, 0, innerWidth, innerHeight)];
      for (let box = element.parentElement; box; box = box.parentElement)
        if (getComputedStyle(box).overflow !== 'visible') boxes.push(box.getBoundingClientRect());
      return (
        own.width === 0 ||
        boxes.some((box) => right > box.right + 1 || own.top < box.top - 1 || own.bottom > box.bottom + 1)
      );
    };
    return elements.length === 0 ? ['there is none'] : elements.filter(isCut).map(({ textContent }) => textContent);
  });

async function expectWhole(page: Page, ...selectors: string[]) {
  for (const selector of selectors) await expect.poll(() => cutOff(page, selector), { message: selector }).toEqual([]);
}

const STEP = ['[aria-label=Step]', '.cm-current', '.registers .value'];

test('on a projector no value is cut off, at any size of text, and on a phone the registers are in view with Step', async () => {
  const ide = await open(WIDE, await visitor({ viewport: { width: 1024, height: 768 } }));
  await ide.move('Step', '1 instruction');
  await ide.move('Step', '2 instructions');
  await ide.shows('.memory', /LONGNAME02.*-1073741823/);
  for (const size of ['projector', 'large', 'normal']) {
    await ide.press('View');
    await ide.page.getByLabel('Text size').selectOption(size);
    await ide.press('Close');
    await expectWhole(ide.page, ...STEP, '.memory .value');
  }
  await ide.page.setViewportSize({ width: 390, height: 740 });
  await expectWhole(ide.page, ...STEP);
  await ide.page.locator('.side').scrollIntoViewIfNeeded();
  await ide.move('Step', '3 instructions');
  await expectWhole(ide.page, '[aria-label=Step]', '.memory .value');
});

test('buttons and columns are named in words, and what is hidden stays hidden', async () => {
  const ide = await open(WIDE);
  const { page } = ide;
  for (const button of await page.locator('.controls button').all()) expect(await button.innerText()).toMatch(/\w/);
  const headings = () => page.locator('.cm-headings > :visible:not(:empty)').allInnerTexts();
  const rightOf = async (selector: string) =>
    page.locator(selector).evaluate((box) => box.getBoundingClientRect().right);
  await expect.poll(headings).toEqual(['Line', 'Times run', 'Address', 'Machine code', 'Source']);
  await ide.shows('.cm-addresses', '0001');
  await expect.poll(() => rightOf('.cm-headings > :text("Address")')).toBeCloseTo(await rightOf('.cm-addresses'), 0);
  expect(await ide.text('.tools [role=tab]')).not.toMatch('Sweep');

  await ide.press('More tabs');
  await ide.press('View');
  for (const part of ['Address', 'Registers', 'Console, and the tabs beside it'])
    await page.getByRole('checkbox', { name: part }).uncheck();
  await ide.press('Close');
  await page.getByLabel('Width of the registers').press('ArrowLeft');
  const edge = await rightOf('.source');
  await page.reload();
  await ide.status('Ready');
  await expect.poll(headings).toEqual(['Line', 'Times run', 'Machine code', 'Source']);
  expect(await page.locator('.registers, .console').count()).toBe(0);
  expect(await rightOf('.source')).toBeCloseTo(edge, 0);
  await ide.shows('.tools [role=tab]', 'Sweep');

  // The hidden panel comes back by itself to say why the program cannot run.
  await ide.typeAtStart(' LDQ 1\n');
  await ide.press('Run');
  await ide.shows('.tools', 'LDQ is not');
  await ide.press('View');
  await ide.press('Reset the layout');
  await ide.shows('.registers', 'rA');
});

test('a presentation is opened by its address, stepped by a clicker, and ended by Escape', async () => {
  const context = await visitor({ viewport: { width: 1024, height: 768 } });
  // As version 1 stored them, with nothing of the layout.
  await context.addInitScript(
    () => location.host && localStorage.setItem('mixlab.preferences', '{"version":1,"theme":"dark","size":"normal"}'),
  );
  const ide = await open(`?present${WIDE}`, context);
  const { page } = ide;
  const look = () =>
    page
      .locator('.cm-scroller')
      .evaluate((box) => [Number.parseFloat(getComputedStyle(box).fontSize), getComputedStyle(box).color] as const);
  const [size, colour] = await look();
  expect(size).toBeGreaterThan(18);
  expect(colour).toBe('rgb(255, 255, 255)');
  const clicks = { PageDown: '1 instruction', ArrowRight: '2 instructions', Space: '3 instructions', PageUp: '2 of 3' };
  for (const [key, status] of Object.entries(clicks)) {
    await page.keyboard.press(key);
    await ide.status(status);
  }
  await expectWhole(page, ...STEP, '.memory .value');
  await page.keyboard.press('F5');
  await ide.status('Halted');
  await page.keyboard.press('Escape');
  await expect.poll(async () => (await look())[0]).toBeLessThan(14);
  expect(page.url()).not.toMatch('present');
  await page.keyboard.press('PageUp');
  await ide.move('Step back', '3 of 4');
});

test('Tab passes through the editor and changes nothing, until something else is typed there', async () => {
  const ide = await open(await link('mix', { 'a.mixal': 'S HLT\n END S\n' }));
  const { keyboard } = ide.page;
  const isInEditor = () => ide.page.locator('.cm-content').evaluate((editor) => editor === document.activeElement);
  const firstLine = () => ide.page.locator('.cm-line').first().textContent();
  await ide.page.locator('.source .pane-head button').last().focus();
  await keyboard.press('Tab');
  expect(await isInEditor()).toBe(true);
  await keyboard.press('Tab');
  expect([await isInEditor(), await firstLine()]).toEqual([false, 'S HLT']);
  for (const key of ['Shift+Tab', 'End', 'Tab']) await keyboard.press(key);
  expect([await isInEditor(), await firstLine()]).toEqual([true, 'S HLT\t']);
});

test('beside a lesson the instructions show whole, also on a projector', async () => {
  const ide = await open('?present#lesson=mix/tables', await visitor({ viewport: { width: 1024, height: 768 } }));
  await ide.shows('.lesson-title', 'Tables');
  await ide.press('Step');
  await ide.move('Step', '2 instructions');
  await expectWhole(ide.page, '.cm-current span', '.picture .cell', '.registers .value');
});
