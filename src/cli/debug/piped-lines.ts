// Standard input, when it is a pipe or a file, line by line as it comes.
import { type Host, peekInput } from '../../core/host.ts';
import { MemoryHost } from '../../core/memory-host.ts';
import { MAX_SOURCE_BYTES, sourceFile, utf16Order } from '../../core/source.ts';
import { NodeHost } from '../../node/host.ts';

const LF = 0x0a;
const CR = 0x0d;
/** A longer line comes in pieces. */
const LONGEST_LINE = 1 << 16;

export class PipedLines {
  private readonly pipe = new NodeHost();
  private source: Host = this.pipe;
  private position = 0;

  /** With its line end. Nothing at the end of input, or once `signal` has aborted. */
  async readLine(signal: AbortSignal): Promise<Uint8Array | undefined> {
    const line = await this.peek(signal, LONGEST_LINE, LF);
    if (!line?.length) return undefined;
    const isFirst = this.position === 0 && this.source === this.pipe;
    if (isFirst && (utf16Order(line) || line.subarray(0, -2).includes(CR))) {
      // Its lines do not end in the byte LF. So it comes from a file, and can be read whole.
      const whole = await this.peek(signal, MAX_SOURCE_BYTES + 1);
      this.source = new MemoryHost({ input: sourceFile('standard input', whole ?? '').text });
      return this.readLine(signal);
    }
    this.position += line.length;
    this.source.release?.(this.position);
    return line;
  }

  private async peek(signal: AbortSignal, limit: number, delimiter?: number): Promise<Uint8Array | undefined> {
    while (!signal.aborted) {
      const bytes = peekInput(this.source, this.position, limit, delimiter);
      if (bytes) return bytes;
      let cancel = (): void => {};
      const cancelled = new Promise<void>((resolve) => (cancel = resolve));
      signal.addEventListener('abort', cancel);
      await this.pipe.awaitInput(cancelled);
      signal.removeEventListener('abort', cancel);
    }
    return undefined;
  }
}
