// An exercise from the teacher's link to the graded class.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { zip } from '../grading/support.ts';
import { expectAccessible, type Ide, link, useIde } from './ide.ts';

const { open } = useIde();

const read = (name: string) => readFileSync(`examples/teaching/${name}`, 'utf8');
const FILES = Object.fromEntries(['solution.mms', 'starter.mms', 'draft.yaml'].map((name) => [name, read(name)]));
const WRONG = read('class/Student Två_102_assignsubmission_file/homework');

async function drop({ page }: Ide, files: Record<string, string | Uint8Array>) {
  const list = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]] as const);
  await page.evaluate((given) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of given) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, list);
}

test("a student debugs a case from the teacher's link, and hands in what the teacher then grades", async () => {
  const teacher = await open(await link('mmix', FILES));
  await teacher.press('For teachers');
  const student = await open(await teacher.field('Link for students').inputValue());
  expect(await student.text('.source [role=tab]')).toBe('starter.mms main draft.yaml');
  await student.replaceSource(WRONG);
  await student.press('Run the cases');
  await student.shows('.tools [role=status]', '1 of 2 cases pass');
  await student.press('Debug: an empty table');
  await student.shows('.case-bar', /an empty table.*calls Sum.*Table = 7.*expects \$0 = 0/);
  await expectAccessible(student, '.case-bar, dialog');
  await student.move('Run', 'Halted');
  await student.holds('$0', '7');
  await student.press('Leave the case');
  await expect.poll(() => student.page.locator('.case-bar').count()).toBe(0);

  await student.press('Hand in');
  const handed = await student.download('Download the file');
  expect(handed).toEqual({ name: 'starter.mms', text: WRONG });
  const archive = zip({
    'Student Één_1_assignsubmission_file/starter.mms': handed.text,
    'Student Två_2_assignsubmission_onlinetext/onlinetext.html': `<p>${await student.field('Link').inputValue()}</p>`,
    'Student <b>Três_3_assignsubmission_file/a.pdf': '%PDF-',
  });
  await teacher.press('Close');
  await drop(teacher, { 'class.zip': archive });
  await teacher.shows('dialog', '3 students (Moodle): 2 graded, 0 passed every case');
  await teacher.shows('.students', /<b>Três 3.*a.pdf is a PDF document.*Één 1 ?4 of 5.*Två 2 ?4 of 5/);
  await expectAccessible(teacher, '.case-bar, dialog');
  expect((await teacher.download('Class report')).text).toMatch(/100%<\/b> Student Één ↔ Student Två/);
});

test('an archive is graded under a spec that is dropped with it, and without one the page says so', async () => {
  const ide = await open();
  const archive = zip({ 'a.txt': FILES['solution.mms'], 'b.txt': WRONG });
  await drop(ide, { 'class.zip': archive });
  await ide.shows('.notice', "drop it together with the exercise's spec");
  await drop(ide, { ...FILES, 'class.zip': archive });
  await ide.shows('dialog', '2 graded, 1 passed every case');
});

test('the cases grade the program that is shown, but the main file while a part of it or the spec is', async () => {
  const spec = 'version: 1\nmachine: ia32\ncall: f\ncases:\n  - name: five\n    expect:\n      registers: { EAX: 5 }\n';
  const program = (body: string) => `f: ${body}\n ret\n`;
  const files = {
    'a.asm': program('\n%include "part.asm"'),
    'part.asm': 'mov eax, 4\n',
    'b.asm': program('mov eax, 5'),
  };
  const ide = await open(await link('ia32', { ...files, 'spec.yaml': spec }));
  for (const [shown, verdict] of [
    ['part.asm', 'a.asm: 0 of 1'],
    ['b.asm', 'b.asm: 1 of 1'],
  ]) {
    await ide.tab(shown);
    await ide.press('Run the cases');
    await ide.shows('.tools [role=status]', verdict);
    await ide.shows('.graded', verdict.slice(0, 5));
  }
  await ide.tab('spec.yaml');
  await ide.shows('.graded', 'on a.asm');
  await ide.press('Debug: five');
  await ide.shows('.source [aria-selected=true]', 'b.asm main');
});

test('a task keeps its paragraphs and lists, and its signs stay as they were written', async () => {
  const task = '# Return a*b*c if x<y.\n#\n# Take care of:\n# - `rA`\n# - <b>zero</b>\n';
  const ide = await open(
    await link('mmix', { ...FILES, 'draft.yaml': FILES['draft.yaml'].replace(/.*\n/, () => task) }),
  );
  await ide.shows('.task p', /^Return a\*b\*c if x<y\. Take care of:$/);
  expect(await ide.page.locator('.task li').allTextContents()).toEqual(['rA', '<b>zero</b>']);
});
