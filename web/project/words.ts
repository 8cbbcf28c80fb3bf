// A list of words on one line, as in a shell: quotes keep blanks in a word.
import { InputError } from '../../src/core/errors.ts';

const QUOTED = /"([^"]*)"|'([^']*)'/g;

/** @throws InputError for a quote that is not closed. */
export function splitWords(line: string): string[] {
  if (/["']/.test(line.replace(QUOTED, ''))) throw new InputError(`a quote is not closed in ${line}`);
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  return words.map((word) => word.replace(QUOTED, '$1$2'));
}

export function joinWords(words: readonly string[]): string {
  return words.map((word) => (/^[^\s"']+$/.test(word) ? word : `"${word.replaceAll('"', `"'"'"`)}"`)).join(' ');
}
