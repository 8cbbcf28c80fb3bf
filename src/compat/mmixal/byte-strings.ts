// MMIXware's commands deal in bytes, whatever they encode. Here such text is a string with one byte in each character.
import { utf16Order } from '../../core/source.ts';

export const byteString = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

export const bytesOfString = (text: string): Uint8Array => Buffer.from(text, 'latin1');

/** A name from the command line, as a byte string. */
export const nameBytes = (name: string): string => byteString(Buffer.from(name));

/** The reverse, to open a file by a name that was read. */
export const nameOfBytes = (text: string): string => Buffer.from(text, 'latin1').toString();

/** A CR before LF stays in its line, where it counts as a blank and shows in the listing. */
export function sourceLines(bytes: Uint8Array): string[] {
  const order = utf16Order(bytes);
  const text = order ? nameBytes(new TextDecoder(order).decode(bytes)) : byteString(bytes);
  const lines = text.replace(/^\xef\xbb\xbf/gm, '').split(text.includes('\n') ? '\n' : '\r');
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

/** The digits of an octa or, with `width`, of something shorter. */
export const hexDigits = (value: bigint | number, width = 16): string => value.toString(16).padStart(width, '0');
