// The IDE in Chromium, with history and profile on: its speed against the command line's, how soon Pause answers, and
// how it copes with a very long file.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Page } from 'playwright-core';
import { newProject } from '../../src/project/project.ts';
import { shareFragment } from '../../src/project/share.ts';
import { findChromium, launchChromium, serveIde } from '../../test/support/chromium.ts';
import { figure, geometricMean, ours, printTable, root, round, type Suite, scratch, time } from '../harness.ts';

const PROGRAMS = [
  'mix/sort.mixal',
  'mix/calls.mixal',
  'mix/divide.mixal',
  'mmix/sieve.mms',
  'mmix/calls.mms',
  'mmix/hash.mms',
];
const RUNS = 2;
const PAUSES = 8;

const ENDLESS: Readonly<Record<string, string>> = {
  'loop.mixal': 'S INCA 1\n STA 100\n JMP S\n END S\n',
  'flood.mixal': 'S INCA 1\n ENTX 0\n STA 100(5:5)\n OUT T(18)\n JMP S\nT ALF AGAIN\n END S\n',
  'loop.mms': ' LOC #100\nMain ADDU $1,$1,1\n JMP Main\n',
  'flood.mms': ' LOC #100\nMain GETA $255,T\n TRAP 0,Fputs,StdOut\n JMP Main\nT BYTE "again",#a,0\n',
  'recursion.mms': ' LOC #100\nMain GET $0,rJ\n SET $1,200\n1H SUB $1,$1,1\n PBP $1,1B\n PUSHJ $1,Main\n',
};

const LONG_LINES = 40_000;
const STEPS = 10;

/** Straight code, every line of which runs once. */
function longProgram(): string {
  const line = (i: number): string => (i % 4 === 0 ? `L${i} ADDU $1,$1,${i % 200} the next number` : ' XOR $2,$1,$2');
  return ` LOC #100\nMain SWYM\n${Array.from({ length: LONG_LINES }, (_, i) => line(i)).join('\n')}\n TRAP 0,Halt,0\n`;
}

async function load(page: Page, address: string, name: string, text: string): Promise<void> {
  await page.goto('about:blank');
  const machine = name.endsWith('.mms') ? 'mmix' : 'mix';
  await page.goto(`${address}#${await shareFragment(newProject(machine, [{ name, text }]))}`);
  await page.locator('.status', { hasText: 'Ready' }).waitFor();
}

/** Milliseconds, by the page's clock, from a click on Run or Pause until the status line has this word. */
function clickUntil(page: Page, word: string): Promise<number> {
  return page.evaluate(
    (wanted) =>
      new Promise<number>((resolve) => {
        const start = performance.now();
        new MutationObserver((_, observer) => {
          if (document.querySelector('.status')?.textContent !== wanted) return;
          observer.disconnect();
          resolve(performance.now() - start);
        }).observe(document.body, { subtree: true, characterData: true, childList: true });
        document.querySelector<HTMLElement>('button.run')?.click();
      }),
    word,
  );
}

async function speeds(page: Page, address: string): Promise<void> {
  const rows: { path: string; command: number; ide: number }[] = [];
  for (const path of PROGRAMS) {
    const file = join(root, 'bench', path);
    // The command's start is left out, as is the page's.
    const start = time(ours('mixlab', 'run', file, '--max-steps', '1'), RUNS, [4]).seconds;
    const command = time(ours('mixlab', 'run', file), RUNS).seconds - start;
    const times: number[] = [];
    for (let run = 0; run < RUNS; run++) {
      await load(page, address, basename(path), readFileSync(file, 'utf8'));
      times.push((await clickUntil(page, 'Halted')) / 1000);
    }
    rows.push({ path, command, ide: Math.min(...times) });
  }
  printTable([
    ['Program', 'mixlab run, s', 'IDE, s', 'Share of the speed'],
    ...rows.map(({ path, command, ide }) => [path, ...[command, ide, command / ide].map(round)]),
  ]);
  const shares = rows.map(({ command, ide }) => command / ide);
  figure("Share of the command line's speed, geometric mean", geometricMean(shares), { atLeast: 0.5 });
}

async function pauses(page: Page, address: string): Promise<void> {
  const rows: { name: string; delays: number[] }[] = [];
  for (const [name, text] of Object.entries(ENDLESS)) {
    await load(page, address, name, text);
    const delays: number[] = [];
    for (let pause = 0; pause < PAUSES; pause++) {
      await clickUntil(page, 'Running');
      await page.waitForTimeout(300 + 37 * pause);
      delays.push(await clickUntil(page, 'Paused'));
    }
    rows.push({ name, delays: delays.sort((a, b) => a - b) });
  }
  printTable([
    ['Endless program', 'Pause, median ms', 'Slowest ms'],
    ...rows.map(({ name, delays }) => [name, round(delays[PAUSES / 2]), round(delays.at(-1))]),
  ]);
  figure('The slowest Pause, ms', Math.max(...rows.flatMap(({ delays }) => delays)), { atMost: 100 });
}

/** Each time runs until the page shows the result beside the source, and is set against one assembly by the command. */
async function longFile(page: Page, address: string): Promise<void> {
  const text = longProgram();
  writeFileSync(join(scratch, 'long.mms'), text);
  const command = time(ours('mixlab', 'asm', join(scratch, 'long.mms'), '-o', join(scratch, 'long.mmo')), RUNS).seconds;

  const shown = (selector: string, count = 1): Promise<unknown> =>
    page.waitForFunction(([wanted, least]) => document.querySelectorAll(wanted).length >= least, [
      selector,
      count,
    ] as const);
  const ran = '.cm-times [title^="Ran 1 time"]';
  const actions: Record<string, () => Promise<unknown>> = {
    async Open() {
      await load(page, address, 'long.mms', text);
      await shown('.token-label');
    },
    async [`${STEPS} steps`]() {
      for (let step = 1; step <= STEPS; step++) {
        await page.keyboard.press('F7');
        await shown(ran, step);
      }
    },
    async 'Run to the end'() {
      await clickUntil(page, 'Halted');
      await shown(ran, 2 * STEPS);
    },
    async 'Type a line'() {
      await page.locator('.cm-content').press('Control+End');
      await page.keyboard.type(' BYTE "typed"');
      await shown('.token-string');
    },
  };
  const rows: [string, number][] = [];
  for (const [name, action] of Object.entries(actions)) {
    const start = performance.now();
    await action();
    rows.push([name, (performance.now() - start) / 1000]);
  }
  printTable([
    [`In ${LONG_LINES} lines`, 'Seconds', 'Assemblies by the command'],
    ...rows.map(([name, seconds]) => [name, round(seconds), round(seconds / command)]),
  ]);
  figure('Opening and annotating the long file, s', rows[0][1], { atMost: 3 });
}

export const suite: Suite = {
  title: 'The IDE',
  async run() {
    if (!findChromium()) {
      console.log('Chromium was not found, so the IDE is not measured.');
      return;
    }
    const [served, browser] = [await serveIde(), await launchChromium()];
    try {
      const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
      await speeds(page, served.address);
      await pauses(page, served.address);
      await longFile(page, served.address);
    } finally {
      await browser.close();
      await served.stop();
    }
  },
};
