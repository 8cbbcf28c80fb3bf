// The one operation of linking: adding an address to a field of a word.
import { fieldSpec, integerOf, numberOf, type WordFormat, wordOf } from '../word.ts';

/** The number of bytes in a field, leaving out the sign. */
export function byteCount(field: number): number {
  return (field & 7) + 1 - Math.max(field >> 3, 1);
}

/**
 * `value` with `address` added to its field, or nothing if the sum does not fit. A field without the sign holds a
 * negative addend as its complement, so there the sum wraps round.
 */
export function relocated(words: WordFormat, value: number, field: number, address: number): number | undefined {
  const word = wordOf(value);
  const size = words.powers[byteCount(field)];
  const sum = integerOf(words.fieldOf(word, field)) + address;
  if (field >= fieldSpec(1, 0)) return numberOf(words.withField(word, field, (sum + size) % size));
  return Math.abs(sum) < size ? numberOf(words.withField(word, field, wordOf(sum))) : undefined;
}
