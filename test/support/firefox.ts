// The system's own Firefox, kept from every host but this one. It is driven by plain WebDriver BiDi, since Playwright
// sends commands that the extended-support release lacks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import WebSocket from 'ws';
import { findOnPath } from './chromium.ts';

const QUIET = {
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.region.network.url': '',
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  // Whatever else it may want to reach, it cannot look up a name, and has no proxy to do that.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
};

/** Starts it with a new profile, and returns the address at which it takes commands. */
async function start() {
  const program = process.env.FIREFOX ?? findOnPath(['firefox-esr', 'firefox']);
  if (!program) throw new Error('Firefox was not found: install it, or name it in the variable FIREFOX');
  const profile = mkdtempSync(join(tmpdir(), 'mixlab-firefox-'));
  const lines = Object.entries(QUIET).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  // With the first variable, Firefox ends rather than connect to another host.
  const env = { ...process.env, MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1', MOZ_CRASHREPORTER_DISABLE: '1', HOME: profile };
  const words = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port=0'];
  const child = spawn(program, words, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  };
  for await (const line of createInterface(child.stderr)) {
    const address = /listening on (ws:\S+)/.exec(line)?.[1];
    if (address) return { address, stop, child };
  }
  await stop();
  throw new Error('Firefox ended as it started');
}

/** One tab. `errors` gathers what its pages throw, or log as an error. */
export async function launchFirefox() {
  const { address, stop, child } = await start();
  child.stderr.resume();
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');
  const errors: string[] = [];
  socket.on('message', (data) => {
    const message = JSON.parse(String(data));
    if (message.params?.level === 'error') errors.push(message.params.text);
    socket.emit(`answer ${message.id}`, message);
  });
  let calls = 0;
  const send = async (method: string, params: object) => {
    const id = ++calls;
    socket.send(JSON.stringify({ id, method, params }));
    const [{ result, error, message }] = await once(socket, `answer ${id}`);
    if (error) throw new Error(`${method}: ${error}: ${message}`);
    return result;
  };
  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });
  const [{ context }] = (await send('browsingContext.getTree', {})).contexts;
  const inTab = (method: string, params: object = {}) => send(method, { context, ...params });
  const act = (type: string, actions: object[]) =>
    inTab('input.performActions', { actions: [{ type, id: type, actions }] });
  await inTab('browsingContext.setViewport', { viewport: { width: 1280, height: 800 } });
  const evaluate = async (expression: string) =>
    (await send('script.evaluate', { expression, target: { context }, awaitPromise: true })).result?.value;

  return {
    errors,
    stop,
    evaluate,
    visit: (url: string) => inTab('browsingContext.navigate', { url, wait: 'complete' }),
    reload: () => inTab('browsingContext.reload', { wait: 'complete' }),
    screenshot: async () => Buffer.from((await inTab('browsingContext.captureScreenshot')).data, 'base64'),
    /** Of all the elements that match, with single blanks. */
    text: (selector: string): Promise<string> =>
      evaluate(
        `[...document.querySelectorAll(${JSON.stringify(selector)})].map((e) => e.textContent).join(' ').replace(/\\s+/g, ' ')`,
      ),
    async click(selector: string) {
      const { nodes } = await inTab('browsingContext.locateNodes', { locator: { type: 'css', value: selector } });
      const origin = { type: 'element', element: { sharedId: nodes[0]?.sharedId } };
      const presses = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
      await act('pointer', [{ type: 'pointerMove', x: 0, y: 0, origin }, ...presses]);
    },
    /** Strikes each chord in turn. Each of a chord's characters is a key, by WebDriver's codes. */
    press: (...chords: string[]) =>
      act(
        'key',
        chords.flatMap((chord) => ['keyDown', 'keyUp'].flatMap((type) => [...chord].map((value) => ({ type, value })))),
      ),
  };
}
