// MIX's character code (TAOCP 1.3.1). Peterson's book has other Greek letters at codes 10 and 20.
import type { Word, WordFormat } from './word.ts';

export const KNUTH_CHARACTERS = " ABCDEFGHIΔJKLMNOPQRΣΠSTUVWXYZ0123456789.,()+-*/=$<>@;:'";
export const PETERSON_CHARACTERS = " ABCDEFGHIΘJKLMNOPQRΦΠSTUVWXYZ0123456789.,()+-*/=$<>@;:'";

/** Stands for a byte that is no character. */
export const NO_CHARACTER = '?';

/** Other ways to write the Greek letters: either book's, their mathematical twins, and GNU MDK's ASCII. */
const ALIASES: Readonly<Record<string, number>> = {
  Δ: 10,
  Θ: 10,
  '∆': 10,
  '~': 10,
  Σ: 20,
  Φ: 20,
  '∑': 20,
  '[': 20,
  '∏': 21,
  '#': 21,
};

/** The code of a character in either case, or nothing if MIX lacks it. Both books' codes are the same. */
export function codeOf(character: string): number | undefined {
  const upper = character.toUpperCase();
  const code = upper.length === 1 ? KNUTH_CHARACTERS.indexOf(upper) : -1;
  return code >= 0 ? code : ALIASES[upper];
}

/** The five characters of a word. */
export function textOf(word: Word, words: WordFormat, characters: string): string {
  return words
    .bytesOf(word)
    .map((byte) => characters[byte] ?? NO_CHARACTER)
    .join('');
}
