// The debugged program's own input and output. The debugger asks for each byte of input once, and keeps it.
import { ByteBuffer } from '../../core/byte-buffer.ts';
import { askingAgain, type FileSystem, type Host } from '../../core/host.ts';
import { decodeBytes } from '../../core/source.ts';
import { readInputFile } from '../../node/files.ts';
import { isTerminal, stderr, stdout } from '../../node/output.ts';

const LF = 0x0a;
const LONGEST_PROMPT = 200;
/** A report holds the output as one string. */
const MOST_CAPTURED = 64 * 2 ** 20;

export class ProgramStreams implements Host {
  readonly files: FileSystem | undefined;
  /** Where input comes from, if it is not typed. */
  inputFile: string | undefined;
  /** Set when the program tests the keyboard without waiting. */
  polls = false;
  private readonly given: Uint8Array | undefined;
  private pending: Uint8Array[] = [];
  private unfinished: Uint8Array = new Uint8Array();
  /** Both streams in order, and for each byte whether it was for standard output. */
  private readonly capture: { readonly bytes: ByteBuffer; readonly isOutput: ByteBuffer } | undefined;

  /** With `capture`, standard output is kept for a report instead of being shown. `given` is input in place of typing. */
  constructor(files: FileSystem | undefined, capture: boolean, given?: Uint8Array) {
    this.given = given;
    this.files = files;
    this.capture = capture ? { bytes: new ByteBuffer(), isOutput: new ByteBuffer() } : undefined;
  }

  get isTyped(): boolean {
    return this.inputFile === undefined && !this.given;
  }

  /** What the program has printed on the present line. */
  get prompt(): string {
    return stdout.atLineStart ? '' : decodeBytes(this.unfinished).text;
  }

  /** For a run that starts over. @throws InputError when the file cannot be read; then nothing has changed. */
  rewind(inputFile: string | undefined = this.inputFile): void {
    const bytes = inputFile === undefined ? this.given : readInputFile(inputFile).bytes;
    this.pending = bytes ? [bytes, new Uint8Array()] : [];
    this.inputFile = inputFile;
  }

  /** No bytes at all are the end of input. */
  supply(bytes: Uint8Array): void {
    this.pending.push(bytes);
  }

  input(): Uint8Array | undefined {
    return this.pending.shift();
  }

  poll(): boolean {
    this.polls = true;
    return this.pending.length > 0;
  }

  askAgain(_position: number, reason: string): boolean {
    const hasTypist = this.isTyped && isTerminal(0);
    if (hasTypist) stderr.write(askingAgain(reason));
    return hasTypist;
  }

  output(bytes: Uint8Array, stream: 'stdout' | 'stderr'): void {
    const { capture } = this;
    if (capture && capture.bytes.length < MOST_CAPTURED) {
      capture.bytes.write(bytes);
      capture.isOutput.write(new Uint8Array(bytes.length).fill(Number(stream === 'stdout')));
    }
    if (stream === 'stderr') stderr.write(bytes);
    else if (!capture) {
      const tail = bytes.subarray(bytes.lastIndexOf(LF) + 1);
      const start = stdout.atLineStart || tail.length < bytes.length ? [] : [this.unfinished];
      if (tail.length > 0) this.unfinished = Buffer.concat([...start, tail]).subarray(-LONGEST_PROMPT);
      stdout.write(bytes);
    }
  }

  /** Drops what was captured from `position` on, which belongs to a future that has been given up. */
  forgetOutput(position: number): void {
    for (const buffer of Object.values(this.capture ?? {})) buffer.length = Math.min(buffer.length, position);
  }

  /** Standard output up to `position`. */
  captured(position: number): string {
    if (!this.capture) return '';
    const isOutput = this.capture.isOutput.bytes;
    return decodeBytes(this.capture.bytes.bytes.subarray(0, position).filter((_, i) => isOutput[i] === 1)).text;
  }
}
