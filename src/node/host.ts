// The Host on Node: the process's standard streams, and real files.
import { fstatSync, readSync } from 'node:fs';
import { concatBytes, type FileSystem, type Host } from '../core/host.ts';
import { Output, pause, stderr, stdout } from './output.ts';
import { errorCode } from './system-error.ts';

export interface NodeHostOptions {
  readonly files?: FileSystem;
  /** Takes the program's standard output in place of the process's. */
  readonly capture?: (bytes: Uint8Array) => void;
}

export class NodeHost implements Host {
  readonly files: FileSystem | undefined;
  private readonly capture: NodeHostOptions['capture'];
  /** The input from `heldFrom` on that has come. */
  private held: Uint8Array = new Uint8Array();
  private heldFrom = 0;
  private ended = false;

  constructor({ files, capture }: NodeHostOptions = {}) {
    this.files = files;
    this.capture = capture;
  }

  input(position: number): Uint8Array | undefined {
    const rest = this.held.subarray(position - this.heldFrom);
    return rest.length > 0 || this.ended ? rest : undefined;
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
    else this.held = concatBytes([this.held, bytes]);
  }

  /** Blocks until more input comes, or its end. */
  readInput(): void {
    Output.flush();
    // Reading as much again as is held keeps one huge read by the program linear.
    const chunk = Buffer.allocUnsafe(Math.max(1 << 16, this.held.length));
    for (;;) {
      try {
        this.receive(chunk.subarray(0, readSync(0, chunk)));
        return;
      } catch (error) {
        if (errorCode(error) !== 'EAGAIN') break;
        pause(2);
      }
    }
    this.ended = true;
  }

  /** Waits until more input comes, or its end, or `cancel` settles. Meanwhile signals are heard. */
  async awaitInput(cancel: Promise<void>): Promise<void> {
    if (fstatSync(0).isFile()) return this.readInput();
    Output.flush();
    const { stdin } = process;
    await new Promise<void>((resolve) => {
      const stop = (): void => {
        stdin.off('data', data).off('end', end).off('error', end).pause();
        stdin.unref?.();
        resolve();
      };
      const data = (bytes: Uint8Array): void => {
        this.receive(bytes);
        stop();
      };
      const end = (): void => data(new Uint8Array());
      if (stdin.readableEnded || stdin.destroyed) return end();
      stdin.ref?.();
      stdin.on('data', data).on('end', end).on('error', end).resume();
      void cancel.then(stop);
    });
  }
}
