// A client of the Debug Adapter Protocol, for the real process.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { binary, folder } from '../support/command.ts';

export class Client {
  /** Every message from the adapter, in order. */
  messages = [];
  stderr = '';
  process;
  /** Settles with the exit status. */
  exit;
  private sent = 0;
  private taken = new Set();
  private waiters = [];
  private gone = false;

  constructor(command = process.execPath, args = [binary('mixlab'), 'dap'], options = {}) {
    this.process = spawn(command, args, options);
    this.exit = new Promise((resolve) => this.process.on('close', resolve));
    let held = Buffer.alloc(0);
    const wake = () => {
      for (const waiter of this.waiters.splice(0)) waiter();
    };
    this.process.stdout.on('data', (chunk) => {
      held = Buffer.concat([held, chunk]);
      for (;;) {
        const header = /^Content-Length: (\d+)\r\n\r\n/.exec(held.toString('latin1', 0, 40));
        const end = header && header[0].length + Number(header[1]);
        if (!header || held.length < end) break;
        this.messages.push(JSON.parse(held.toString('utf8', header[0].length, end)));
        held = held.subarray(end);
      }
      wake();
    });
    this.process.stderr.on('data', (chunk) => {
      this.stderr += chunk;
    });
    this.process.stdin.on('error', () => {});
    void this.exit.then(() => {
      this.gone = true;
      wake();
    });
    onTestFinished(async () => {
      this.process.kill('SIGKILL');
      await this.exit;
      expect(this.stderr).toBe('');
      expect(JSON.stringify(this.messages)).not.toContain('internal error');
    });
  }

  async until(find) {
    for (;;) {
      const found = find();
      if (found) return found;
      if (this.gone) throw new Error(`the adapter has gone: ${this.stderr}${JSON.stringify(this.messages.slice(-3))}`);
      await new Promise((resolve) => this.waiters.push(resolve));
    }
  }

  write(text) {
    this.process.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  }

  /** The whole response. */
  send(command, args?) {
    const seq = ++this.sent;
    this.write(JSON.stringify({ type: 'request', seq, command, arguments: args }));
    return this.until(() => this.messages.findLast((message) => message.request_seq === seq));
  }

  /** The body of the response, which must be a success. */
  async request(command, args?) {
    const response = await this.send(command, args);
    if (!response.success) throw new Error(`${command}: ${response.message}`);
    return response.body;
  }

  /** The message of the response, which must be a failure. */
  async refusal(command, args?) {
    const response = await this.send(command, args);
    expect(response.success, JSON.stringify(response)).toBe(false);
    return response.message;
  }

  /** The first event of one of these names that has not been asked for yet. */
  async event(...names) {
    const found = await this.until(() => this.messages.find((m) => names.includes(m.event) && !this.taken.has(m)));
    this.taken.add(found);
    return { event: found.event, ...found.body };
  }

  output(category = 'stdout') {
    const events = this.messages.filter(({ event, body }) => event === 'output' && body.category === category);
    return events.map(({ body }) => body.output).join('');
  }

  /** The next stop with its innermost line, or the exit. */
  async outcome() {
    const event = await this.event('stopped', 'exited');
    return event.event === 'exited' ? event : { ...event, line: (await this.frames())[0].line };
  }

  async move(command, args = {}) {
    await this.request(command, { threadId: 1, ...args });
    return this.outcome();
  }

  /** The lines that these moves stop at. */
  async lines(...commands) {
    const lines = [];
    for (const command of commands) lines.push((await this.move(command)).line);
    return lines;
  }

  async frames() {
    return (await this.request('stackTrace', { threadId: 1 })).stackFrames;
  }

  async value(expression, context = 'watch') {
    return (await this.request('evaluate', { expression, context })).result;
  }

  async children({ variablesReference }) {
    return (await this.request('variables', { variablesReference })).variables;
  }

  /** The scope or variable at this path of names. */
  async variable(scope, ...path) {
    const { scopes } = await this.request('scopes', { frameId: (await this.frames())[0].id });
    let found = scopes.find(({ name }) => name === scope);
    for (const step of path) found = (await this.children(found)).find(({ name }) => name === step);
    return found;
  }

  /** Lines, or whole breakpoints. */
  async breakAt(path, ...wanted) {
    const breakpoints = wanted.map((one) => (typeof one === 'number' ? { line: one } : one));
    return (await this.request('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async initialize(more = {}) {
    const capabilities = await this.request('initialize', { adapterID: 'mixlab', pathFormat: 'path', ...more });
    await this.event('initialized');
    return capabilities;
  }
}

/** An adapter with the first of `files` launched but not yet started. */
export async function launched(files, attributes = {}) {
  const dir = folder(files);
  const path = join(dir, Object.keys(files)[0]);
  const client = new Client();
  await client.initialize();
  await client.request('launch', { program: path, ...attributes });
  return { client, dir, path };
}

/** An adapter stopped before the first instruction. */
export async function atEntry(files, attributes = {}) {
  const started = await launched(files, { stopOnEntry: true, ...attributes });
  expect(await started.client.move('configurationDone')).toMatchObject({ reason: 'entry' });
  return started;
}
