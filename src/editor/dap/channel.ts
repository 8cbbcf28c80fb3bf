// The protocol's plumbing: requests are checked against a schema and answered one at a time, in order, and whatever a
// handler throws becomes an error response.
import { setImmediate as breathe } from 'node:timers/promises';
import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as v from 'valibot';
import { InputError } from '../../core/errors.ts';

/** Takes a request's arguments, and returns the body of the response. */
export type Handler = (args: unknown) => unknown;

/** Of every error response. Clients want a number, but do nothing with it. */
const ERROR_ID = 1;

/** Some clients write `null` for what they leave out. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === null ? [] : [[key, withoutNulls(item)]])),
  );
}

/** @throws InputError naming the attribute that does not fit the schema. */
export function checked<T>(schema: v.GenericSchema<unknown, T>, args: unknown): T {
  const result = v.safeParse(schema, withoutNulls(args ?? {}));
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  if (path === null) throw new InputError(`the arguments must be an object, not ${issue.received}`);
  if (issue.input === undefined) throw new InputError(`"${path}" is missing`);
  const wanted = issue.type === 'safe_integer' ? 'a whole number' : issue.expected;
  throw new InputError(`"${path}" must be ${wanted}, not ${issue.received}`);
}

export function handler<T>(schema: v.GenericSchema<unknown, T>, answer: (args: T) => unknown): Handler {
  return (args) => answer(checked(schema, args));
}

export function describeError(error: unknown): string {
  if (error instanceof InputError) return error.message;
  const detail = error instanceof Error ? (process.env.MIXLAB_DEBUG ? error.stack : error.message) : String(error);
  return `internal error, please report it (MIXLAB_DEBUG=1 shows where): ${detail}`;
}

export class Channel extends DebugSession {
  private handlers: ReadonlyMap<string, Handler> = new Map();
  private queue: Promise<void> = Promise.resolve();
  /** Set once a write has failed. Reporting that would fail too, without end. */
  private unheard = false;
  private deferred: (() => void)[] = [];

  /** Serves on standard input and output, and settles when the client has gone and its last request is answered. */
  async serve(handlers: Readonly<Record<string, Handler>>): Promise<void> {
    this.handlers = new Map(Object.entries(handlers));
    this.on('error', ({ body }: DebugProtocol.Event) => this.event('output', { output: `${body}\n` }));
    const gone = new Promise((resolve) => {
      this.on('close', resolve);
      process.stdin.on('end', resolve);
      process.stdout.on('error', () => {
        this.unheard = true;
        resolve(undefined);
      });
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, resolve);
    });
    this.start(process.stdin, process.stdout);
    await gone;
    process.stdin.destroy();
    await this.queue;
  }

  /** Makes `serve` settle. */
  hangUp(): void {
    this.emit('close');
  }

  /** The base class would exit the process, before the program's files are saved. */
  override shutdown(): void {}

  event(name: string, body: object = {}): void {
    if (!this.unheard) this.sendEvent(new Event(name, body));
  }

  /** For the events that must follow the response to the request in hand. */
  afterResponse(action: () => void): void {
    this.deferred.push(action);
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    this.queue = this.queue.then(() => this.answer(request));
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const response: DebugProtocol.Response = new Response(request);
    try {
      const handle = this.handlers.get(request.command);
      if (!handle) throw new InputError(`mixlab has no request "${request.command}"`);
      response.body = await handle(request.arguments);
    } catch (error) {
      const message = describeError(error);
      // As a variable, braces in the message are not taken for placeholders. Only a failed start deserves a dialog.
      const showUser = ['launch', 'restart'].includes(request.command);
      const detail = { id: ERROR_ID, format: '{_message}', variables: { _message: message }, showUser };
      Object.assign(response, { success: false, message, body: { error: detail } });
    }
    this.sendResponse(response);
    for (const action of this.deferred.splice(0)) action();
    await breathe();
  }
}
