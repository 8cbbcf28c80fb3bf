// The editor's debug console as the program's world: typed lines are its input, and its output goes out in batches. An
// editor stalls under a flood, so past a limit only the end of the output is kept, and shown at the next stop.

import type { DebugProtocol } from '@vscode/debugprotocol';
import { ByteBuffer } from '../../core/byte-buffer.ts';
import { InputError } from '../../core/errors.ts';
import { askingAgain, type FileSystem, type Host } from '../../core/host.ts';
import { plural } from '../../core/value.ts';

type OutputBody = DebugProtocol.OutputEvent['body'];
type Category = 'stdout' | 'stderr' | 'console';

interface Piece {
  readonly category: Category;
  readonly content: ByteBuffer;
}

const EVENT_BYTES = 1 << 16;
const TAIL_BYTES = 1 << 14;
const BATCH_MS = 30;
/** Output that keeps changing streams needs an event for each change, which costs an editor as much as these bytes. */
const PIECE_COST = 256;

export class DebugConsole implements Host {
  readonly files: FileSystem | undefined;
  private readonly send: (body: OutputBody) => void;
  private readonly limit: number;
  private readonly typed = new ByteBuffer();
  private ended: boolean;
  private readonly isTyped: boolean;
  private readonly decoders = { stdout: new TextDecoder(), stderr: new TextDecoder(), console: new TextDecoder() };
  private pending: Piece[] = [];
  private timer: NodeJS.Timeout | undefined;
  /** What may still be shown before the next stop. */
  private allowance: number;
  /** The bytes that came after the allowance was spent, and the last of them. */
  private excess = 0;
  private readonly tail = new ByteBuffer();
  private atLineStart = true;

  constructor(send: (body: OutputBody) => void, files: FileSystem | undefined, limitMiB: number, input?: Uint8Array) {
    this.send = send;
    this.files = files;
    this.limit = this.allowance = Math.ceil(limitMiB * 2 ** 20);
    this.isTyped = input === undefined;
    this.ended = !this.isTyped;
    if (input) this.typed.write(input);
  }

  get takesInput(): boolean {
    return !this.ended;
  }

  input(position: number): Uint8Array | undefined {
    const rest = this.typed.bytes.subarray(position);
    return rest.length > 0 || this.ended ? rest : undefined;
  }

  poll(position: number): boolean {
    return this.input(position) !== undefined;
  }

  askAgain(_position: number, reason: string): boolean {
    if (this.isTyped) this.say(askingAgain(reason).trimEnd());
    return this.isTyped;
  }

  /** Without a line, the input ends. */
  type(line?: string): void {
    if (this.ended) throw new InputError("the program's input has ended, or comes from a file");
    if (line === undefined) this.ended = true;
    else this.typed.write(Buffer.from(`${line}\n`));
  }

  output(bytes: Uint8Array, category: Category): void {
    const shown = bytes.subarray(0, Math.max(this.allowance, 0));
    if (shown.length > 0) this.enqueue(shown, category);
    if (shown.length === bytes.length) return;
    if (this.excess === 0) this.say('The output has passed "outputLimit". Its end will be shown at the next stop.');
    this.excess += bytes.length - shown.length;
    const { tail } = this;
    tail.write(bytes.subarray(shown.length).subarray(-TAIL_BYTES));
    if (tail.length > 4 * TAIL_BYTES) {
      tail.bytes.copyWithin(0, tail.length - TAIL_BYTES);
      tail.length = TAIL_BYTES;
    }
  }

  /** A line from a logpoint, which may flood like the program's own. */
  log(line: string): void {
    this.output(Buffer.from(`${line}\n`), 'console');
  }

  /** A word from the debugger, on a line of its own. */
  say(text: string, more: Partial<OutputBody> = {}): void {
    this.flush();
    this.send({ category: 'console', output: `${this.atLineStart ? '' : '\n'}${text}\n`, ...more });
    this.atLineStart = true;
  }

  /** At a stop: shows all that is held, and renews the allowance. */
  settle(): void {
    if (this.excess > 0) {
      const last = this.tail.bytes.subarray(-TAIL_BYTES);
      const lineEnd = last.length < this.excess ? last.subarray(0, -1).indexOf(0x0a) : -1;
      const kept = last.subarray(lineEnd + 1);
      if (kept.length < this.excess) {
        this.say(`[${plural(this.excess - kept.length, 'byte')} of output left out]`);
        this.decoders.stdout = new TextDecoder();
      }
      this.enqueue(kept, 'stdout');
    }
    this.flush();
    this.excess = this.tail.length = 0;
    this.allowance = this.limit;
  }

  private enqueue(bytes: Uint8Array, category: Category): void {
    let piece = this.pending.at(-1);
    if (piece?.category !== category) {
      if (piece) this.allowance -= PIECE_COST;
      piece = { category, content: new ByteBuffer() };
      this.pending.push(piece);
    }
    piece.content.write(bytes);
    this.allowance -= bytes.length;
    this.timer ??= setTimeout(() => this.flush(), BATCH_MS);
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const { category, content } of this.pending.splice(0)) {
      const { bytes } = content;
      for (let at = 0; at < bytes.length; at += EVENT_BYTES) {
        const output = this.decoders[category].decode(bytes.subarray(at, at + EVENT_BYTES), { stream: true });
        if (output !== '') this.send({ category, output });
      }
      this.atLineStart = bytes.at(-1) === 0x0a;
    }
  }
}
