// The card reader, card punch, line printer and typewriter (TAOCP 1.3.1). A block is a line of text.
import { ByteBuffer } from '../../../core/byte-buffer.ts';
import { InputError } from '../../../core/errors.ts';
import type { Host } from '../../../core/host.ts';
import { encodeText } from '../../../core/source.ts';
import { OutOfMemory } from '../cpu/fault.ts';
import type { Model } from '../model.ts';
import type { StandardDevice } from './device.ts';
import { blockOf, type LineSource, lineOf } from './lines.ts';
import type { UnitFile } from './unit-file.ts';

export interface TextSink {
  write(text: string): void;
  /** Throws OutOfMemory if no more may be written. */
  checkRoom?(): void;
  save?(): () => void;
  close?(): void;
}

export function streamSink(host: Host, stream: 'stdout' | 'stderr', unit: number): TextSink {
  return { write: (text) => host.output(encodeText(text), stream, unit) };
}

/** A file that nothing was written to stays as it was. */
export function fileSink(file: UnitFile, maxBytes: number): TextSink {
  const content = new ByteBuffer();
  return {
    write: (text) => content.write(encodeText(text)),
    checkRoom() {
      if (content.length >= maxBytes) throw new OutOfMemory(`the output for ${file.name}`);
    },
    save() {
      const { length } = content;
      return () => {
        content.length = length;
      };
    },
    close: () => void (content.length > 0 && file.replace(content.bytes)),
  };
}

/** A typed line that does not fit a block, or has a character that MIX lacks, is asked for again. */
export function readLine(source: LineSource, size: number, model: Model): number[] | 'waiting' | 'ended' {
  for (;;) {
    const line = source.peek();
    if (typeof line === 'string') return line;
    try {
      const block = blockOf(line, size, model);
      source.advance();
      return block;
    } catch (error) {
      if (!(error instanceof InputError && source.askAgain?.(error.message))) throw error;
      source.advance();
    }
  }
}

function writing(sink: TextSink, model: Model): Pick<StandardDevice, 'write' | 'checkWrite' | 'save' | 'close'> {
  return {
    write: (block) => sink.write(`${lineOf(block, model)}\n`),
    checkWrite: sink.checkRoom,
    save: sink.save,
    close: sink.close,
  };
}

export function requireZero(m: number): void {
  if (m !== 0) throw new InputError(`the address must be 0, not ${m}`);
}

export function cardReader(source: LineSource, model: Model): StandardDevice {
  let position = 0;
  return {
    name: 'the card reader',
    blockSize: 16,
    view: () => ({ kind: 'reader', position }),
    read() {
      const block = readLine(source, 16, model);
      if (typeof block !== 'string') position++;
      return block;
    },
    save() {
      const [was, restoreSource] = [position, source.save()];
      return () => {
        position = was;
        restoreSource();
      };
    },
  };
}

export function cardPunch(sink: TextSink, model: Model): StandardDevice {
  return {
    name: 'the card punch',
    blockSize: 16,
    view: () => ({ kind: 'punch' }),
    ...writing(sink, model),
  };
}

/** A new page is a form feed, unless the printer is at the top of one. */
export function printer(sink: TextSink, model: Model): StandardDevice {
  const base = writing(sink, model);
  let atTop = true;
  return {
    name: 'the line printer',
    blockSize: 24,
    view: () => ({ kind: 'printer' }),
    ...base,
    write(block, rX) {
      base.write?.(block, rX);
      atTop = false;
    },
    control(m) {
      requireZero(m);
      if (!atTop) sink.write('\f');
      atTop = true;
    },
    save() {
      const [was, restoreSink] = [atTop, sink.save?.()];
      return () => {
        atTop = was;
        restoreSink?.();
      };
    },
  };
}

/** Nobody reads ahead from a keyboard, so the end of its input is a fault at once. In Peterson's MIX it is also the paper tape. */
export function typewriter(source: LineSource, sink: TextSink, model: Model): StandardDevice {
  return {
    name: 'the typewriter',
    blockSize: 14,
    view: () => ({ kind: 'terminal' }),
    ...writing(sink, model),
    read() {
      const block = readLine(source, 14, model);
      if (block === 'ended') throw new InputError('its input has ended');
      return block;
    },
    control: () => void (model.name === 'peterson' && source.rewind?.()),
    save: () => source.save(),
  };
}
