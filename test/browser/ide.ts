// The IDE in Chromium, handled as a user would: by the roles and names of its controls.

import { readFileSync } from 'node:fs';
import { AxeBuilder } from '@axe-core/playwright';
import type { Browser, BrowserContext, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { newProject, type Project } from '../../src/project/project.ts';
import { shareFragment } from '../../src/project/share.ts';
import { launchChromium, type Served, serveIde } from '../support/chromium.ts';

const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

export class Ide {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  press = (name: string) => this.page.getByRole('button', { name, exact: true }).click();
  field = (name: string) => this.page.getByLabel(name, { exact: true });
  text = async (selector: string) => squeezed((await this.page.locator(selector).allTextContents()).join(' '));

  /** Waits until the elements' text, with single blanks, holds this. */
  shows = (selector: string, wanted: string | RegExp) => expect.poll(() => this.text(selector)).toMatch(wanted);
  status = (wanted: string | RegExp) => this.shows('.status-line', wanted);

  register = (name: string) =>
    this.page.locator('.registers .word', { hasText: new RegExp(`^${name.replace('$', '\\$')} `) });
  holds = (name: string, value: string) =>
    expect.poll(() => this.register(name).locator('.value').textContent()).toBe(value);

  /** Chooses a tab, which may wait behind More. */
  async tab(name: string) {
    const more = this.page.locator(`button[aria-label="More tabs"][title*="${name}"]`);
    if (await more.count()) await more.click();
    await this.page.getByRole('tab', { name }).click();
  }

  /** Presses a button, and waits for the status line. */
  async move(button: string, status: string | RegExp) {
    await this.press(button);
    await this.status(status);
  }

  async enter(field: string, text: string) {
    await this.field(field).fill(text);
    await this.field(field).press('Enter');
  }

  breakpoint = (line: number) =>
    this.page.locator('.cm-lineNumbers').getByText(String(line), { exact: true }).last().click();

  async replaceSource(text: string) {
    await this.page.locator('.cm-content').press('Control+a');
    await this.page.keyboard.insertText(text);
  }

  async typeAtStart(text: string) {
    await this.page.locator('.cm-content').press('Control+Home');
    await this.page.keyboard.type(text);
  }

  async download(button: string) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    return { name: file.suggestedFilename(), text: readFileSync(await file.path(), 'utf8') };
  }
}

/** Axe finds no violation in that part of the page. */
export async function expectAccessible({ page }: Ide, within = 'html') {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().include(within).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
}

/** The fragment of a share link to these files, of which the first is the main one. */
export async function link(machine: string, files: Record<string, string>, more: Partial<Project> = {}) {
  const list = Object.entries(files).map(([name, text]) => ({ name, text }));
  return `#${await shareFragment({ ...newProject(machine, list), ...more })}`;
}

/** One browser and one `mixlab ide` for a file of tests. A test fails on any error in a page, or request to another host. */
export function useIde() {
  let browser: Browser;
  let served: Served;
  beforeAll(async () => {
    served = await serveIde();
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await served?.stop();
  });

  const faults: string[] = [];
  afterEach(() => expect(faults.splice(0)).toEqual([]));

  async function profile(options: BrowserContextOptions = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    context.setDefaultTimeout(30_000);
    context.on('weberror', (error) => faults.push(String(error.error())));
    context.on(
      'console',
      (message) => /Content Security|CodeMirror/.test(message.text()) && faults.push(message.text()),
    );
    context.on(
      'request',
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
    );
    return context;
  }

  /** A browser profile of its own. */
  async function visitor(options?: BrowserContextOptions) {
    const context = await profile(options);
    onTestFinished(() => context.close());
    return context;
  }

  /** A tab with nothing stored. One that has shown the IDE before starts it in half the time, so tests hand it on. */
  const spareTabs: Page[] = [];
  async function cleanTab() {
    const page = spareTabs.pop() ?? (await (await profile()).newPage());
    onTestFinished(async () => {
      for (const other of page.context().pages()) if (other !== page) await other.close();
      await page.goto(new URL('licences.txt', served.address).href);
      await page.evaluate(() => localStorage.clear());
      await page.mouse.move(0, 0);
      spareTabs.push(page);
    });
    return page;
  }

  /** The bare address, `''`, offers a newcomer the way in. */
  async function open(place = '#example=mix/primes.mixal', context?: BrowserContext) {
    const ide = new Ide(await (context?.newPage() ?? cleanTab()));
    await ide.page.goto(new URL(place, served.address).href);
    await ide.status(/^(Ready|Empty|Cannot run)/);
    return ide;
  }

  return { open, visitor };
}
