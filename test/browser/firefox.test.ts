// What differs most between browsers, in Firefox: workers, WebAssembly, links, storage and requests to the server.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { type Served, serveIde } from '../support/chromium.ts';
import { folder } from '../support/command.ts';
import { launchFirefox } from '../support/firefox.ts';
import { link } from './ide.ts';

const [ENTER, SHIFT, CONTROL, HOME, DOWN] = ['\ue006', '\ue008', '\ue009', '\ue011', '\ue015'];

const ANSWER = ' LOC #100\nMain SET $1,42\n TRAP 0,Halt,0\n';
/** It runs long enough to be translated, and leaves 1000 × 2000 in rA. */
const COUNT = `S ENT1 1000
1H ENT2 2000
2H INCA 1
 DEC2 1
 J2P 2B
 DEC1 1
 J1P 1B
 OUT T(18)
 HLT
T ALF DONE
 END S
`;

let firefox: Awaited<ReturnType<typeof launchFirefox>>;
beforeAll(async () => {
  firefox = await launchFirefox();
});
afterAll(() => firefox?.stop());
afterEach(() => expect(firefox.errors.splice(0)).toEqual([]));

const shows = (selector: string, wanted: string | RegExp) => expect.poll(() => firefox.text(selector)).toMatch(wanted);

async function visit(served: Served, fragment = '') {
  await firefox.visit(served.address + fragment);
  await shows('.status-line', 'Ready');
  await firefox.click('.cm-line');
  await firefox.press(CONTROL + HOME);
}

test('a link loads, runs and rewinds, and an edit and a breakpoint outlast a reload', async ({ onTestFinished }) => {
  const served = await serveIde();
  onTestFinished(async () => void (await served.stop()));
  await visit(served, await link('mix', { 'count.mixal': COUNT }));
  await firefox.click('.controls .run');
  await shows('.status-line', 'Halted');
  await shows('.registers', / 2000000/);
  await shows('.console', 'DONE');
  await firefox.click('.cm-line');
  await firefox.press(CONTROL + HOME, DOWN, DOWN, `${CONTROL}b`, SHIFT + CONTROL + ENTER);
  await shows('.status-line', 'breakpoint on line 3');
  await shows('.registers', / 1999999/);
  expect(await firefox.text('.console')).not.toContain('DONE');
  await firefox.press(CONTROL + HOME, '*', ENTER);
  await shows('header', 'saved in this browser');
  await firefox.reload();
  await shows('.status-line', 'Ready');
  await firefox.click('.controls .run');
  await shows('.status-line', 'breakpoint on line 4');
});

test('mixlab ide --save writes an MMIX program to its file', async ({ onTestFinished }) => {
  const path = join(folder({ 'a.mms': ANSWER }), 'a.mms');
  const served = await serveIde(path, '--save');
  onTestFinished(async () => void (await served.stop()));
  await visit(served);
  await firefox.press(ENTER, CONTROL + HOME, '%');
  await expect.poll(() => readFileSync(path, 'utf8')).toMatch(/^%\n\s*LOC #100\nMain/);
  await firefox.press(CONTROL + ENTER);
  await shows('.status-line', 'Halted');
  await shows('.registers', /\$1 [^$]*42/);
});
