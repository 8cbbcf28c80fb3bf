// Tells MIX's kinds of object file from each other and from source text, by their content.
// The machine's entry imports this, so it stays small.
import { decodeBytes, utf16Order } from '../../../core/source.ts';

export type ObjectKind = 'program';

export const PROGRAM_MAGIC = 'MIXLAB-MIX-PROGRAM';

const HEAD_BYTES = 4096;

/** The text of a file in any common encoding, with LF for line ends. Unlike source, it may be of any size. */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  const text = order ? new TextDecoder(order).decode(bytes) : decodeBytes(bytes).text;
  return text.replace(/\r\r\n|\r\n?/g, '\n');
}

export function objectKind(bytes: Uint8Array): ObjectKind | undefined {
  const head = decodeText(bytes.subarray(0, HEAD_BYTES)).trimStart();
  return head.startsWith(PROGRAM_MAGIC) ? 'program' : undefined;
}
