// MMIXware's commands deal in bytes, whatever they encode. Here such text is a string with one byte in each character.

export const byteString = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

export const bytesOfString = (text: string): Uint8Array => Buffer.from(text, 'latin1');

/** A name from the command line, as a byte string. */
export const nameBytes = (name: string): string => byteString(Buffer.from(name));

/** The digits of an octa or, with `width`, of something shorter. */
export const hexDigits = (value: bigint | number, width = 16): string => value.toString(16).padStart(width, '0');
