// What the writer and the reader of module files share: the blocks of section 7.2 of Peterson's book, and how a word is
// written as a line of text.

import { crc32 } from '../../../core/sealed-json.ts';
import { codeOf, textOf } from '../characters.ts';
import { NAME_LENGTH } from '../linker/module.ts';
import type { Model } from '../model.ts';
import { isNegative, type Word, type WordFormat } from '../word.ts';

export const MODULE_VERSION = 1;

/** The code in byte 3 of a block's first word. Its (0:2) is an address, and its (4:5) counts the words that follow. */
export const CODE = {
  begin: 0,
  words: 1,
  relocate: 2,
  entry: 3,
  external: 4,
  start: 5,
  end: 6,
  endOfInput: 7,
} as const;

/** Opens the line, after a module's last block, that holds its source and symbols. */
export const DEBUG_MARK = '*DEBUG ';

export interface Header {
  readonly address: Word;
  readonly code: number;
  readonly count: number;
}

/** Absolute tapes lay out their headers in the same way. */
export function packHeader(words: WordFormat, { address, code, count }: Header): Word {
  return words.pack({ address, index: code, field: Math.floor(count / words.byteSize), code: count % words.byteSize });
}

export function unpackHeader(words: WordFormat, word: Word): Header {
  const { address, index, field, code } = words.unpack(word);
  return { address, code: index, count: field * words.byteSize + code };
}

export function nameWords(words: WordFormat, name: string): Word[] {
  const codes = [...name.padEnd(NAME_LENGTH)].map((character) => codeOf(character) ?? 0);
  return [words.fromBytes(codes.slice(0, 5)), words.fromBytes(codes.slice(5, NAME_LENGTH))];
}

export function nameIn({ words, characters }: Model, [first, second]: readonly Word[]): string {
  return (textOf(first, words, characters) + textOf(second, words, characters)).trimEnd();
}

/** Each byte is written in octal on a machine of 6-bit bytes, as in the book, and otherwise in decimal. */
function digitsOf({ byteSize }: WordFormat): { radix: number; width: number } {
  const radix = byteSize === 64 ? 8 : 10;
  return { radix, width: (byteSize - 1).toString(radix).length };
}

export function wordToDigits(words: WordFormat, word: Word): string {
  const { radix, width } = digitsOf(words);
  const bytes = words.bytesOf(word).map((byte) => byte.toString(radix).padStart(width, '0'));
  return (isNegative(word) ? '-' : '+') + bytes.join('');
}

/** The word at the start of a line. Single blanks may part its digits. */
export function wordFromDigits(words: WordFormat, line: string): Word | undefined {
  const { radix, width } = digitsOf(words);
  const match = new RegExp(`^([+-])((?: ?[0-${radix - 1}]){${5 * width}})(?!\\S)`).exec(line);
  const digits = match?.[2].replaceAll(' ', '') ?? '';
  const bytes = [0, 1, 2, 3, 4].map((i) => Number.parseInt(digits.slice(i * width, (i + 1) * width), radix));
  return match && bytes.every((byte) => byte < words.byteSize) ? words.fromBytes(bytes, match[1] === '-') : undefined;
}

/** The book's format has no checksum, so ours goes in the remark. `ordinal` counts the blocks of one module. */
export function blockCheck(ordinal: number, block: readonly Word[]): string {
  return crc32(`${ordinal}:${block.join()}`).slice(0, 6);
}
