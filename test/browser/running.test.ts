import { describe, expect, test } from 'vitest';
import { link, useIde } from './ide.ts';

const { open } = useIde();

/** Adds 3 + 2 + 1 in a subroutine. By TAOCP 1.3.1 it takes 1 + 3 × (1 + 2 + 1 + 2 + 1 + 1 + 1) + 10 = 38 u. */
const MIX_SUM = ` ORIG 100
START ENT1 3
LOOP JMP ADD
 DEC1 1
 J1P LOOP
 HLT
ADD STJ EXIT
 INCA 0,1
 STA TOTAL(4:5)
EXIT JMP *
TOTAL CON 0
 END START
`;

const MMIX_FACTORIAL = ` LOC #100
Main SET $1,4
 PUSHJ $0,Fact
 SET $255,0
 TRAP 0,Halt,0
Fact BZ $0,One
 GET $1,rJ
 SUB $3,$0,1
 PUSHJ $2,Fact
 PUT rJ,$1
 MUL $0,$0,$2
 POP 1,0
One SET $0,1
 POP 1,0
`;

const openSum = async () => open(await link('mix', { 'sum.mixal': MIX_SUM }));

describe('MIX', () => {
  test('it opens on an example that is ready to run', async () => {
    const ide = await open();
    await ide.move('Run', 'Halted');
    await ide.shows('.console', /0002 0003 0005 0007 .* 3559 3571$/);
    await ide.tab('Devices');
    await ide.shows('.paper.printer', '3559 3571');
  });

  test('it steps into, over and out of a subroutine, in both directions', async () => {
    const ide = await openSum();
    await ide.move('Step', 'rI1: 0 → 3');
    await ide.shows('.registers .changed', 'rI1 + 00 03 3 was 0');
    await ide.move('Step over', 'Line 4.');
    await ide.holds('rA', '3');
    await ide.move('Step back over', 'Line 3.');
    await ide.holds('rA', '0');
    await ide.move('Step', 'Line 7.');
    await ide.move('Step', 'Line 8.');
    await ide.tab('Call stack');
    await ide.shows('.frames', /^ADD0106sum.mixal:8START0101sum.mixal:3$/);
    await ide.move('Step out', 'Line 4.');
    await ide.move('Step back', 'Line 10.');
    await ide.move('Step back out', 'Line 3.');
    await ide.move('Run', /Halted.* 23 instructions · 38 u/);
    await ide.shows('.cm-times', /1 ?3 ?3 ?3 ?1 ?3 ?3 ?3 ?3$/);
    await ide.move('Run backward', /at the start.*0 of 23 instructions/);
  });

  test('breakpoints, conditions and watchpoints stop it, forward and backward', async () => {
    const ide = await openSum();
    await ide.breakpoint(4);
    await ide.move('Run', 'breakpoint on line 4');
    await ide.holds('rA', '3');
    await ide.tab('Breakpoints');
    await ide.enter('Condition for line 4', 'rI1 == 1');
    await ide.move('Run', /20 instructions/);
    await ide.holds('rA', '6');
    await ide.press('Remove the breakpoint on line 4');
    await ide.enter('What to watch', 'TOTL');
    await ide.shows('.side .failure', 'did you mean TOTAL');
    await ide.enter('What to watch', 'TOTAL');
    await ide.move('Run backward', 'watchpoint on TOTAL · TOTAL: 6 → 5');
  });

  test('the timeline and "who wrote this?" go to a moment, where a value can be changed', async () => {
    const ide = await openSum();
    await ide.move('Run', 'Halted');
    await ide.field('Timeline').fill('15');
    await ide.status('15 of 23');
    await ide.holds('rA', '5');
    const top = () => ide.page.locator('.memory .word .location').first().textContent();
    await ide.enter('Go to an address or symbol', '0');
    await expect.poll(top).toBe('0000');
    await ide.enter('Go to an address or symbol', 'TOTAL');
    // The rows are reused, so a click before they have moved would meet another cell.
    await expect.poll(top).toBe('0109');
    await ide.page.locator('.memory .word', { hasText: 'TOTAL' }).click();
    await ide.move('Who wrote this?', /wrote TOTAL · TOTAL: 3 → 5. Line 9.*11 of 23/);
    await ide.shows('.memory .word:has(.field)', /TOTAL .* parts 4 5/);
    await ide.register('rA').click();
    await ide.enter('Value', '+ 0 0 0 1 64');
    await ide.shows('dialog .failure', 'holds 0 to 63, not 64');
    await ide.enter('Value', '+ 0 0 0 1 2');
    await ide.holds('rA', '66');
    await ide.move('Run', 'Halted');
    await ide.holds('rA', '67');
  });

  test('the Cycle tab follows the next instruction, and Begin goes on after a halt', async () => {
    const ide = await open(await link('mix', { 'twice.mixal': 'S ENTA 1\n HLT\n INCA 10\n HLT\n END S\n' }));
    await ide.tab('Cycle');
    await ide.shows('.cycle', /^rA ← 1.*rA becomes 1\..*FetchMAR ← P0MDR ← memory\[MAR\]/);
    await ide.move('Run', /Halted.*2 instructions/);
    await ide.shows('.cycle', /has halted.*INCA 10 .*rA becomes 11\./);
    await ide.move('Begin', /Halted.*4 instructions/);
    await ide.holds('rA', '11');
  });

  test.each([
    ['loader', '0000000385'],
    ['interpreter', 'THE GUEST HAS HALTED'],
    ['monitor', 'END OF BATCH'],
  ])("the gallery's %s comes with its files, and runs", async (name, text) => {
    const ide = await open();
    await ide.press('Examples');
    await ide.page.getByRole('button', { name: `${name}.mixal` }).click();
    await ide.shows('.source', `${name}.mixal`);
    await ide.move('Run', 'Halted');
    await ide.shows('.console', text);
  });

  test('a slow run goes step by step, and keys move it too', async () => {
    const ide = await openSum();
    await ide.page.keyboard.press('F7');
    await ide.status('Line 3.');
    await ide.page.keyboard.press('Shift+F7');
    await ide.status('Line 2.');
    await ide.field('Pace of a slow run').selectOption('1');
    await ide.move('Run slowly', /Running.*[2-9] instructions/);
    await ide.field('Pace of a slow run').selectOption('30');
    await ide.status('Halted');
  });

  test('a fault is shown on its line, and the byte size is one click away', async () => {
    const ide = await open(await link('mix', { 'a.mixal': 'S ENT1 1\n ENTA 100\n LDA 3999,1\n END S\n' }));
    await ide.move('Run', /Fault .*4000/);
    await ide.shows('.cm-fault', 'LDA 3999,1');
    await ide.shows('.registers', 'rA + 00 00 00 01 36 100');
    await ide.page.getByLabel('Byte size').selectOption('100');
    await ide.status('Ready');
    await ide.move('Run', 'Fault');
    await ide.shows('.registers', 'rA + 00 00 00 01 00 100');
  });

  test('the console takes typing while the program waits, and rewinding takes the output back', async () => {
    const ide = await open(await link('mix', { 'echo.mixal': 'S IN 100(19)\n OUT 100(18)\n HLT\n END S\n' }));
    await ide.move('Run', 'Waiting');
    await ide.page.keyboard.type('KNUTH\n');
    await ide.status('Halted');
    await ide.shows('.console .stdout', /^KNUTH$/);
    await ide.move('Run backward', 'at the start');
    expect(await ide.text('.console pre')).toBe('');
    await ide.move('Run', 'Halted');
    await ide.shows('.console pre', /^KNUTH KNUTH$/);
  });

  test('pasted lines stay lines, and the end of input keeps a half-typed one', async () => {
    const ide = await open(await link('mix', { 'echo.mixal': 'S IN 100(19)\n OUT 100(18)\n JMP S\n END S\n' }));
    await ide.move('Run', 'Waiting');
    await ide.page.keyboard.type('O');
    await ide.field('Type to the program').evaluate((field) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text', 'NE\r\nTWO\nTHR');
      field.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
    });
    await ide.page.keyboard.type('EE');
    await ide.page.keyboard.press('Control+d');
    await ide.status('input has ended');
    await ide.shows('.console .stdout', /^ONE TWO THREE$/);
  });

  test('a run survives an edit that is undone, and a step past its halt', async () => {
    const ide = await open(await link('mix', { 'sum.mixal': MIX_SUM.replaceAll('\n', '\r\n') }));
    const { keyboard } = ide.page;
    expect(await ide.page.locator('.cm-line').count()).toBe(MIX_SUM.split('\n').length);
    await ide.typeAtStart('*\n');
    await ide.move('Run', 'Halted');
    await ide.page.locator('.cm-line').last().click();
    await keyboard.type('?');
    await ide.status('Edited');
    await keyboard.press('Control+z');
    await ide.status('Halted');
    await keyboard.press('F7');
    await ide.move('Step back', '22 of 23 instructions');
  });

  test('a deck is edited or uploaded, and a tape shows its position and blocks', async () => {
    const source = 'S IN 100(16)\n OUT 100(18)\n OUT 100(1)\n OUT 100(1)\n IOC -1(1)\n HLT\n END S\n';
    const ide = await open(await link('mix', { 'copy.mixal': source }));
    await ide.tab('Devices');
    await ide.field('Card deck, a card on each line').pressSequentially('ABCDE');
    await ide.move('Run', 'Halted');
    await ide.shows('.unit', 'cards.txt · 1 card read');
    await ide.page.getByRole('button', { name: /^Tape 1\b/ }).click();
    await ide.shows('.unit', 'at block 1 of 2');
    await ide.shows('.block-words', /^0 \+ 01 02 03 04 05 /);
    await ide.press('New file');
    await ide.status('Ready');
    await ide.page.getByRole('button', { name: 'Card reader' }).click();
    await ide.page
      .getByLabel('Upload')
      .setInputFiles({ name: 'mine.txt', mimeType: '', buffer: Buffer.from('OTHER\r\n') });
    await ide.shows('.unit', 'mine.txt');
    await ide.move('Run', 'Halted');
    await ide.page.getByRole('button', { name: 'Line printer' }).click();
    await ide.shows('.paper', /^OTHER$/);
    await ide.page.getByRole('button', { name: /^Tape 1\b/ }).click();
    expect((await ide.download('End the run and download')).text.length).toBeGreaterThan(200);
  });

  test('several files link, and the editor follows the run into each', async () => {
    const ide = await open('#example=mix/systems/main.mixal');
    await ide.tab('sum.mixal');
    await ide.breakpoint(5);
    await ide.tab('main.mixal');
    await ide.move('Run', 'breakpoint');
    await ide.shows('.source [aria-selected=true]', 'sum.mixal');
    await ide.tab('Breakpoints');
    await ide.press('Remove the breakpoint on line 5');
    await ide.move('Run', 'Halted');
    await ide.shows('.console', '385');
  });

  test('inside a macro, both the line and its call are marked', async () => {
    const ide = await open('#example=mix/systems/macros.mixal');
    await ide.field('Pace of a slow run').selectOption('1');
    for (let steps = 1; (await ide.text('.macro')) === '' && steps < 20; steps++)
      await ide.move('Step', new RegExp(`\\b${steps} instruction`));
    await ide.shows('.macro', /^Macro line macros.mixal:\d+, called at macros.mixal:\d+/);
  });
});

describe('MMIX', () => {
  test('the register stack shows its frames, and the run goes back through them', async () => {
    const ide = await open(await link('mmix', { 'fact.mms': MMIX_FACTORIAL }));
    await ide.breakpoint(13);
    await ide.move('Run', 'breakpoint on line 13');
    await ide.tab('Call stack');
    await expect.poll(() => ide.page.locator('.frames > li').count()).toBe(6);
    // Each caller holds its n, the way back (#120), and a hole that counts those two.
    await ide.shows('.frames > li:nth-child(3) dd', /^2 288 2$/);
    await ide.move('Step out', 'Line 10.');
    await ide.move('Run', 'Halted');
    await ide.holds('$0', '24');
    await ide.register('rJ').click();
    await ide.move('Who wrote this?', 'Line 10.');
    await ide.move('Run backward', 'breakpoint on line 13');
  });

  test('memory scrolls over the whole address space, in several forms', async () => {
    const ide = await open('#example=mmix/hanoi.mms');
    await ide.field('Show as').selectOption('characters');
    await ide.shows('.memory .word:first-child', 'Line Which disc ?:');
    await ide.field('Show as').selectOption('instructions');
    await ide.enter('Go to an address or symbol', 'Main');
    await ide.shows('.memory .current', '#100 Main SETL $1,');
    await ide.page.locator('.memory .word').first().press('ArrowUp');
    await ide.shows('.memory .word:first-child', '#fc');
    await ide.field('Show as').selectOption('numbers');
    await ide.field('Region').selectOption('stack');
    await ide.field('Place in the region').fill('100000');
    await ide.shows('.memory .word:last-child', '#7ffffffffffffff8');
    await ide.enter('Go to an address or symbol', '#9000000000000000');
    await ide.shows('.side .failure', 'no memory');
  });

  test('an endless flood of output leaves the page alive, and can be paused and rewound', async () => {
    const source = ' LOC #100\nMain GETA $255,Text\n TRAP 0,Fputs,StdOut\n JMP Main\nText BYTE "<b>again</b>",#a,0\n';
    const ide = await open(await link('mmix', { 'flood.mms': source }));
    await ide.move('Run', /Running.*\d{3},\d{3} instructions/);
    await ide.move('Pause', 'Paused');
    await ide.shows('.console', /^Earlier output is left out.*<b>again<\/b>$/);
    await ide.field('Timeline').fill('1');
    await ide.status(/ ?1 of /);
    expect(await ide.text('.console pre')).toBe('');
  });

  test('a breakpoint set during an endless run stops it', async () => {
    const ide = await open(await link('mmix', { 'loop.mms': ' LOC #100\nMain ADDU $1,$1,1\n JMP Main\n' }));
    await ide.move('Run', /Running.*,\d{3},\d{3} instructions/);
    await ide.breakpoint(3);
    await ide.status('breakpoint on line 3');
    await ide.breakpoint(3);
    await ide.move('Run', 'Running');
    await ide.typeAtStart('%');
    await ide.status(/^Running as it was before the edit/);
  });
});

test('NAR 2, NAR 1 and IA-32 run in the same panels', async () => {
  const ide = await open('#example=nar2/gcd.nar2');
  await ide.move('Run', 'Halted');
  await ide.shows('.memory, .registers', / 21 /);
  await ide.page.getByLabel('Machine').selectOption('nar1');
  await ide.page.getByRole('button', { name: 'Open another NAR 1 program' }).click();
  await ide.status('Ready');
  await ide.move('Run', 'Halted');
  await ide.page.getByLabel('Machine').selectOption('ia32');
  await ide.page.getByRole('button', { name: 'Open another IA-32 program' }).click();
  await ide.shows('.registers', 'EAX');
  await ide.replaceSource('global _start\n_start: mov word [ebx+ecx*4+8], 0x1234\n');
  // Intel's manual, volume 2, tables 2-2 and 2-3.
  await ide.shows('.encoding :is(dt, dd)', 'prefix 66 opcode C7 ModR/M 44 SIB 8B displacement 08 immediate 34 12');
});

test('a kernel runs two programs; a step follows a trap into it, and an address shows its page-table walk', async () => {
  const ide = await open('#example=mmix/system/kernel.mms');
  await ide.tab('ping.mms');
  await ide.page.locator('.cm-line', { hasText: 'Fputs' }).click();
  await ide.page.keyboard.press('Control+b');
  await ide.move('Run', 'breakpoint');
  await ide.tab('Page table');
  await ide.shows('.walk', /rV.*text segment.*PTE.*physical/i);
  // Pages come on demand, and nothing has touched this one.
  await ide.enter('Virtual address', 'Data_Segment+#10000');
  await ide.shows('.walk', /data segment, page 8.*No translation/);
  await ide.move('Step', /trap/i);
  await ide.shows('.source [aria-selected=true]', 'kernel.mms');
  await ide.tab('Call stack');
  await ide.shows('.frames', /kernel.mms:\d+.*TRAP.*ping.mms:\d+/i);
  await ide.press('Step back');
  await ide.shows('.source [aria-selected=true]', 'ping.mms');
  await ide.page.locator('.cm-content').press('Control+b');
  await ide.move('Run', 'Halted');
  await ide.shows('.console', /^(p[io]ng ?){6}$/);
});

test('an IA-32 kernel shows its descriptor tables, and walks an address through segment and page', async () => {
  const ide = await open('#example=ia32/kernel.asm');
  await ide.move('Run', 'Halted');
  await ide.tab('Page table');
  await ide.enter('Virtual address', 'ds:count');
  await ide.shows('.walk', /DS.*32-bit data, ring 3.*PDE.*PTE.*Physical address/);
  await ide.page.getByLabel('Table', { exact: true }).selectOption('IDT');
  await ide.shows('.walk', /interrupt gate.*on_page_fault.*on_timer.*on_call/);
});
