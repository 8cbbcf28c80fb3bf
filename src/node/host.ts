// The Host on Node: the process's standard streams, and real files.
import { fstatSync, readSync } from 'node:fs';
import { askingAgain, concatBytes, type FileSystem, type Host } from '../core/host.ts';
import { Keyboard } from './keyboard.ts';
import { isTerminal, Output, pause, stderr, stdout } from './output.ts';
import { errorCode } from './system-error.ts';

export interface NodeHostOptions {
  readonly files?: FileSystem;
  /** Takes the program's standard output in place of the process's. */
  readonly capture?: (bytes: Uint8Array) => void;
  /** At a terminal, keys reach the program one by one, without echo. */
  readonly teletype?: boolean;
  /** The same, for as long as this holds. */
  readonly wantsKeys?: () => boolean;
}

/** How long a program that only polls is held up for a pipe that has nothing yet. It happens at most once in a run. */
const PATIENCE_MS = 500;
/** Between looks into a silent pipe, which would otherwise take most of the time of a program that polls. */
const LOOK_MS = 10;
const RETRY_MS = 2;

export class NodeHost implements Host {
  readonly files: FileSystem | undefined;
  private readonly capture: NodeHostOptions['capture'];
  /** The input from `heldFrom` on that has come. */
  private held: Uint8Array = new Uint8Array();
  private heldFrom = 0;
  private ended = false;
  private readonly keyboard = new Keyboard((bytes) => this.receive(bytes));
  private readonly wantsKeys: () => boolean;
  /** Whether standard input is a terminal, once that has had to be asked. */
  private isTyped: boolean | undefined;
  /** Set once a pipe has kept silent. Until then a poll waits for it, so that piped input gives the same run every time. */
  private nextLook: number | undefined;
  private wake = (): void => {};
  private unlisten: (() => void) | undefined;

  constructor({ files, capture, teletype = false, wantsKeys = () => false }: NodeHostOptions = {}) {
    this.files = files;
    this.capture = capture;
    this.wantsKeys = () => teletype || wantsKeys();
  }

  /** Whether the terminal is now the program's teletype, which nothing else should write on. */
  get takesKeys(): boolean {
    return this.keyboard.isOpen;
  }

  input(position: number): Uint8Array | undefined {
    const rest = this.held.subarray(position - this.heldFrom);
    return rest.length > 0 || this.ended ? rest : undefined;
  }

  poll(position: number): boolean {
    const hasCome = (): boolean => this.ended || position < this.heldFrom + this.held.length;
    if (hasCome()) return true;
    this.isTyped ??= isTerminal(0);
    if (this.isTyped) this.listen();
    else this.lookIntoPipe();
    return hasCome();
  }

  askAgain(_position: number, reason: string): boolean {
    this.isTyped ??= isTerminal(0);
    if (this.isTyped) stderr.write(askingAgain(reason));
    return this.isTyped;
  }

  release(position: number): void {
    if (position <= this.heldFrom) return;
    this.held = this.held.subarray(position - this.heldFrom);
    this.heldFrom = position;
  }

  output(bytes: Uint8Array, stream: 'stdout' | 'stderr'): void {
    if (stream === 'stderr') stderr.write(bytes);
    else if (this.capture) this.capture(bytes);
    else stdout.write(bytes);
  }

  private receive(bytes: Uint8Array): void {
    if (bytes.length === 0) this.ended = true;
    else if (!this.ended) this.held = concatBytes([this.held, bytes]);
    this.wake();
  }

  /** Blocks until more input comes, or its end. Input that does not block is given up after `patience` milliseconds. */
  readInput(patience: number = Number.POSITIVE_INFINITY): boolean {
    Output.flush();
    // Reading as much again as is held keeps one huge read by the program linear.
    const chunk = Buffer.allocUnsafe(Math.max(1 << 16, this.held.length));
    for (let waited = 0; ; waited += RETRY_MS) {
      try {
        this.receive(chunk.subarray(0, readSync(0, chunk)));
        return true;
      } catch (error) {
        this.ended ||= errorCode(error) !== 'EAGAIN';
        if (this.ended || waited >= patience) return this.ended;
        pause(RETRY_MS);
      }
    }
  }

  /** Waits until more input comes, or its end, or `cancel` settles. Meanwhile signals are heard. */
  async awaitInput(cancel: Promise<void>): Promise<void> {
    if (fstatSync(0).isFile()) return void this.readInput();
    Output.flush();
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      void cancel.then(() => {
        this.stopListening();
        resolve();
      });
      this.listen();
    });
  }

  /** Gives the terminal back as it was, and lets the process end though standard input is open. */
  stopListening(): void {
    this.keyboard.close();
    this.unlisten?.();
  }

  private lookIntoPipe(): void {
    if (Date.now() < (this.nextLook ?? 0)) return;
    // Making this stream is what keeps reads of a pipe from blocking. It may have read ahead during a wait.
    const { stdin } = process;
    if (stdin.readableLength > 0) this.receive(stdin.read());
    else if (!this.readInput(this.nextLook === undefined ? PATIENCE_MS : 0)) this.nextLook = Date.now() + LOOK_MS;
  }

  /** Takes the next input that comes, while the machine runs or waits. A keyboard takes all, since Ctrl-C is among it. */
  private listen(): void {
    this.isTyped ??= isTerminal(0);
    if (this.isTyped && this.wantsKeys()) {
      this.unlisten?.();
      this.keyboard.open();
    } else {
      this.keyboard.close();
      this.unlisten ??= this.listenOnce();
    }
  }

  private listenOnce(): () => void {
    const { stdin } = process;
    const stop = (): void => {
      stdin.off('data', data).off('end', end).off('error', end).pause();
      stdin.unref?.();
      this.unlisten = undefined;
    };
    const data = (bytes: Uint8Array): void => {
      stop();
      this.receive(bytes);
    };
    const end = (): void => data(new Uint8Array());
    if (stdin.readableEnded || stdin.destroyed) queueMicrotask(end);
    stdin.ref?.();
    stdin.on('data', data).on('end', end).on('error', end).resume();
    return stop;
  }
}
