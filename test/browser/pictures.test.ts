// Pictures that follow the run, pinning by the form, the stack, and registers in their parts.
import { expect, test } from 'vitest';
import { expectAccessible, type Ide, link, useIde } from './ide.ts';

const { open } = useIde();

const describes = ({ page }: Ide, wanted: string | RegExp) =>
  expect.poll(() => page.locator('.picture > svg').first().getAttribute('aria-label')).toMatch(wanted);

test('an example opens with its list, which follows the run in both directions', async () => {
  const ide = await open('#example=mix/list.mixal');
  await describes(ide, 'FIRST is Λ');
  await ide.move('Run', 'Halted');
  await describes(ide, /FIRST points to 1002.*Node 1003: INFO is 26 \(read\), LINK is Λ/);
  await ide.shows('.picture .node', /1001 ?31.*1002 ?59.*1003 ?26/);
  expect(await ide.page.locator('.picture .arrow').count()).toBe(4);
  await expectAccessible(ide, '.shelf');
  await ide.page.locator('.picture .cell', { hasText: '41' }).click();
  await ide.shows('dialog h2', '[1005]');
  await ide.press('Close');
  for (const key of ['Home', 'ArrowRight', 'ArrowRight']) await ide.page.keyboard.press(key);
  expect(await ide.page.locator('.cell:focus').getAttribute('aria-label')).toBe('INFO of 1001: 31');
  await ide.page.keyboard.press('Enter');
  await ide.shows('dialog h2', '[1001]');
  await ide.press('Close');
  await ide.move('Run backward', 'at the start');
  await describes(ide, 'FIRST is Λ');
});

test('a table is pinned from a cell in the middle of a run, which goes on, also while it waits for input', async () => {
  const source = 'X CON 5\n CON 7\nS ENT1 1\n LDA X,1\n STA X\n IN 100(19)\n HLT\n END S\n';
  const ide = await open(await link('mix', { 'a.mixal': source }));
  await ide.move('Step', 'rI1');
  await ide.enter('Go to an address or symbol', 'X');
  await ide.page.locator('.memory-rows .word', { hasText: /^0000 X/ }).click();
  await ide.page.getByRole('dialog').getByRole('button', { name: 'Pin a picture' }).click();
  await ide.page.locator('dialog [name=length]').fill('M');
  await ide.page.keyboard.press('Enter');
  await ide.shows('dialog .failure', 'M is neither a symbol nor a register');
  await expectAccessible(ide, 'dialog');
  await ide.page.locator('dialog [name=length]').fill('');
  await ide.press('Pin');
  await ide.shows('.cm-content', /END S ?\* @table X$/);
  await describes(ide, 'Table X, from index 0: 5, 7. rI1 is at 1.');
  await ide.move('Step', 'rA: 0 → 7');
  await ide.move('Run', 'for input');
  await describes(ide, '7 (just written), 7 (read)');
  await ide.press('Unpin X');
  await ide.shows('.cm-content', /END S$/);
  await ide.page.locator('.shelf').waitFor({ state: 'detached' });
  await ide.press('End input');
  await ide.status(/Fault|Halted/);
});

test('a bad remark is a warning at its line and stays text, and the program runs', async () => {
  const ide = await open(await link('mix', { 'a.mixal': 'S HLT\n* @table S, <b>x</b> 1\n END S\n' }));
  await ide.shows('.picture-problem', 'has no clause "<b>x</b>"');
  await ide.tab('Problems');
  await ide.shows('.tools', /a.mixal:2.*cannot be drawn/);
  await ide.move('Run', 'Halted');
});

test('the stack has its frames, and EAX its parts', async () => {
  const source = 'global _start\n_start: mov ah, 12h\n push eax\n call f\nback: hlt\nf: hlt\n';
  const ide = await open(await link('ia32', { 'a.asm': source }));
  await ide.move('Step', 'EAX');
  await ide.shows('.registers .differs', /^AH 12$/);
  await ide.page.getByRole('tab', { name: 'Stack', exact: true }).click();
  await ide.move('Step', 'ESP');
  await ide.press('Step');
  await ide.shows('.stack-picture', /^f ?ESP .*return to back, after line 4.*_start.*ESP\+4 4608/);
  await expectAccessible(ide, '.state');
  await ide.press('hide parts');
  await ide.shows('.registers .pieces', /^$/);
});
