// The keyboard of a DOS program, fed from standard input: a line feed, alone or after a carriage return, is Enter.
import { Fault } from '../cpu/signals.ts';
import type { Descriptors } from './descriptors.ts';

export const ENTER = 0x0d;
const LINE_FEED = 0x0a;
/** Ctrl-Z, which ends a text in DOS. */
const END_OF_TEXT = 0x1a;

export interface Line {
  /** Without the line end. */
  readonly text: Uint8Array;
  /** How many bytes of input it takes up; 0 at the end of the input. */
  readonly size: number;
}

export class Keyboard {
  /** Whether the program has been told that the input has ended. */
  ended = false;
  private readonly descriptors: Descriptors;

  constructor(descriptors: Descriptors) {
    this.descriptors = descriptors;
  }

  /** The next key, which is not used up, or nothing at the end of the input. */
  peekKey(): number | undefined {
    const [byte] = this.descriptors.peek(1);
    return byte === LINE_FEED ? ENTER : byte;
  }

  readKey(): number {
    const [byte] = this.descriptors.peek(1);
    if (byte === undefined) {
      this.use(0);
      return END_OF_TEXT;
    }
    this.use(byte === ENTER && this.descriptors.peek(2)[1] === LINE_FEED ? 2 : 1);
    return byte === LINE_FEED ? ENTER : byte;
  }

  /** The rest of the line, which is not used up. */
  peekLine(): Line {
    const bytes = this.descriptors.peek(Number.POSITIVE_INFINITY, LINE_FEED);
    if (bytes.length === 0) this.checkNotEnded();
    const ending = bytes.at(-1) !== LINE_FEED ? 0 : bytes.at(-2) === ENTER ? 2 : 1;
    return { text: bytes.slice(0, bytes.length - ending), size: bytes.length };
  }

  /** Uses up so many bytes of input; 0 stands for its end. */
  use(size: number): void {
    if (size === 0) this.checkNotEnded();
    this.ended = size === 0;
    this.descriptors.consume(size);
  }

  /** DOS would wait for ever. */
  private checkNotEnded(): void {
    if (this.ended) throw new Fault('waits for a key, but the input has ended');
  }
}
