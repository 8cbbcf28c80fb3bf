// The first line of a NAR object file. The machines' entries import this, so it stays small.
import { decodeBytes, utf16Order } from '../../core/source.ts';
import type { ModelName } from './model.ts';

const HEAD_BYTES = 128;

export const magicOf = (machine: ModelName): string => `MIXLAB-${machine.toUpperCase()}-PROGRAM`;

/** An object file is text, so an editor may have saved it again in any encoding. */
export function objectText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  return (order ? new TextDecoder(order).decode(bytes) : decodeBytes(bytes).text).trim();
}

export function isObjectOf(machine: ModelName, bytes: Uint8Array): boolean {
  return objectText(bytes.subarray(0, HEAD_BYTES)).startsWith(magicOf(machine));
}
