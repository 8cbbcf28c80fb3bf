// The way in, a beginner's first lessons, and a teacher's own.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { serveIde } from '../support/chromium.ts';
import { folder } from '../support/command.ts';
import { expectAccessible, type Ide, link, useIde } from './ide.ts';

const { open, visitor } = useIde();

const read = (path: string) => readFileSync(path, 'utf8');
const button = ({ page }: Ide, name: string | RegExp) => page.getByRole('button', { name, exact: true });
const hasFocus = (element: Locator) => element.evaluate((own) => own === document.activeElement);

/** Reaches an element with the keyboard alone. */
async function tabTo({ page }: Ide, element: Locator, key = 'Tab') {
  await element.waitFor();
  for (let presses = 0; !(await hasFocus(element)); presses++) {
    expect(presses).toBeLessThan(40);
    if (await hasFocus(page.locator('.cm-content'))) await page.keyboard.press('Escape');
    await page.keyboard.press(key);
  }
}

async function strike(ide: Ide, name: string, key?: string) {
  await tabTo(ide, button(ide, name), key);
  await ide.page.keyboard.press('Enter');
}

async function writeAndCheck(ide: Ide, text: string) {
  const { keyboard } = ide.page;
  await tabTo(ide, ide.page.locator('.cm-content'));
  await keyboard.press('Control+a');
  await keyboard.insertText(text);
  await strike(ide, 'Check my program', 'Shift+Tab');
}

test('a beginner goes from the first visit to the second lesson by keyboard, and finds all again after a reload', async () => {
  const ide = await open('');
  const { page } = ide;
  await expect.poll(() => hasFocus(button(ide, /^Take a lesson/))).toBe(true);
  await expectAccessible(ide, 'dialog');
  await page.keyboard.press('Enter');
  await ide.shows('.lesson-title:focus', 'Words and registers');
  await ide.shows('.cm-content', 'INCA 50');
  await ide.status('Ready');
  await page.keyboard.press('F7');
  await ide.holds('rA', '19');

  await tabTo(ide, page.getByRole('textbox', { name: /after two more steps/ }));
  await page.keyboard.type('69\n');
  await ide.shows('.question', 'It is not 69');
  await page.keyboard.press('Control+a');
  await page.keyboard.type('70\n');
  await ide.shows('.answer:focus', /Right: 70 ?It becomes 20/);

  const solution = read('lessons/mix/words-solution.mixal');
  await writeAndCheck(ide, solution.replace('LDX  AGE', 'ENTX 19'));
  await ide.shows(
    '.task-check',
    /Not yet: it is right in 1 of 3.*a pensioner.*AGE = 67.*rX should be 64, but it is 16.*load both/,
  );
  await strike(ide, 'Give me a hint');
  await ide.shows('.lesson-hint:focus', 'Hint 1 of 2');
  await expectAccessible(ide, '.guide');
  await writeAndCheck(ide, `* mine\n${solution}`);
  await ide.shows('.task-check', 'Passed: the program is right in all 3 cases');
  await strike(ide, 'Next lesson');
  await ide.shows('.lesson-title:focus', 'Loading and storing');

  await page.reload();
  await ide.shows('.lesson', /2 of 11.*Loading and storing/);
  expect(await page.locator('dialog').count()).toBe(0);
  await strike(ide, 'All lessons');
  await ide.shows('.course', /Words and registers passed ?2 Loading and storing ?3/);
  await expectAccessible(ide, 'dialog');
  await strike(ide, '1 Words and registers passed');
  await ide.shows('.lesson', /Answer: 70.*You have passed this lesson.*Hint 1 of 2/);
  await ide.shows('.cm-content', '* mine');
});

test("a lesson goes by its own spec, leads into a failed case, and starts again without losing the student's work", async () => {
  const ide = await open();
  await ide.page.goto(ide.page.url().replace(/#.*/, '#lesson=mix/subroutines&at=2'));
  await ide.holds('rJ', '102');
  await ide.tab('subroutines.yaml');
  await ide.replaceSource('version: 1\nmachine: mix\ncases: [{ expect: { registers: { rA: 18 } } }]');
  await ide.press('Check my program');
  await ide.shows('.task-check', /right in 0 of 4.*should end with a return from FIND/);
  await ide.press('Step through this case');
  await ide.shows('.case-bar', 'in the middle');
  await ide.holds('rA', '30');

  await ide.typeAtStart(' LDQ 1\n');
  await ide.press('Check my program');
  await ide.shows('.task-check', /does not assemble yet.*Line 1: LDQ/);
  await ide.press('Start this lesson again');
  await ide.shows('.cm-line', /^\* Triples/);
  await ide.press('My programs');
  await ide.page.getByRole('button', { name: /^A subroutine MIX/ }).click();
  await ide.shows('.cm-line', /^LDQ 1/);
  await ide.press('Close the lesson');
  await ide.press('Lesson');
  await ide.shows('.lesson-title', 'A subroutine');
});

test('the way in is offered once, never over a link or in a frame, and leads to a template that runs', async () => {
  const context = await visitor();
  const offers = async (place: string) => {
    const { page } = await open(place, context);
    await page.waitForLoadState('networkidle');
    return page.locator('dialog').count();
  };
  const places = [await link('mix', { 'a.mixal': 'S HLT\n END S' }), '?embed', '', ''];
  const counts: number[] = [];
  for (const place of places) counts.push(await offers(place));
  expect(counts).toEqual([0, 0, 1, 0]);

  const ide = await open('#new=nar2', context);
  await ide.press('Start here');
  await button(ide, /^Write a new program/).click();
  await button(ide, 'IA-32 MASM for DOS').click();
  await ide.shows('.project-name', 'untitled.masm');
  await ide.move('Run', 'Halted');
  await ide.shows('.tools', 'Ready');
});

test("a teacher's lesson opens from mixlab ide and from its files, and its link opens it for a student", async () => {
  const home = folder();
  cpSync('examples/teaching', home, { recursive: true });
  const served = await serveIde(join(home, 'lesson.md'));
  onTestFinished(() => served.stop());
  const teacher = await open(served.address, await visitor());
  await teacher.shows('.lesson-title', 'Adding up a table');
  const markup = '<img src=x onerror=alert(1)> [bad](javascript:alert(1)) ![far](https://example.org/a.png)';
  writeFileSync(join(home, 'lesson.md'), `${read('examples/teaching/lesson.md')}\n${markup}\n`);
  await teacher.page.reload();
  await teacher.shows('.lesson', '<img src=x onerror=alert(1)> bad far');
  expect(await teacher.page.locator('.lesson :is(img, a)').count()).toBe(0);

  const other = await open();
  const pick = async (...names: string[]) => {
    await other.press('My programs');
    await other.field('Open files…').setInputFiles(names.map((name) => join(home, name)));
  };
  await pick('lesson.md', 'draft.yaml', 'starter.mms');
  await other.shows('.notice', /draft.yaml:\d+: solution.mms is missing/);
  await other.press('Close');
  await pick('lesson.md', 'draft.yaml', 'starter.mms', 'solution.mms');
  await other.press('All lessons');

  const student = await open(await other.field('Link for students').inputValue(), await visitor());
  await student.replaceSource(read('examples/teaching/solution.mms'));
  await student.page.reload();
  await student.press('Check my program');
  await student.shows('.task-check', 'Passed: the program is right in all 2 cases');
  expect(await student.text('.lesson')).not.toContain('Show a solution');
});
