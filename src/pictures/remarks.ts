// The remarks that pin pictures, such as `* @table X+1, length N`: finding them in a source, taking them apart into
// clauses, and writing and removing them. See docs/learning/pictures.md.
import type { Span } from '../core/diagnostic.ts';
import { InputError } from '../core/errors.ts';
import { linesOf, plainPunctuation, type SourceFile } from '../core/source.ts';
import { didYouMean } from '../core/suggest.ts';

export const KINDS = ['table', 'bars', 'list', 'tree'] as const;

/** Its span reaches from the comment's mark to the end of the line. */
export interface Remark extends Span {
  /** The word after the `@`, in lower case: one of `KINDS`, or a slip for one. */
  readonly kind: string;
  readonly text: string;
}

/** The comment marks of all machines. A semicolon alone may touch the statement before it. */
const REMARK = /(?:(?<!\S)[*%;#/]{1,9}|;)\s*@([a-z]+)(?!\S)(.*)/i;

/** Other words after `@` are left alone, since people write `@param` and `@author` in comments too. */
function isMeant(word: string): boolean {
  const letters = (text: string): string => [...text.replace(/s$/, '')].sort().join('');
  return KINDS.some((kind) => letters(kind) === letters(word));
}

export function remarksIn(sources: readonly SourceFile[]): Remark[] {
  return sources.flatMap((source) =>
    source.text.includes('@')
      ? linesOf(source).flatMap((line, i) => {
          const match = REMARK.exec(line);
          if (!match || !isMeant(match[1].toLowerCase())) return [];
          const span = { file: source.name, line: i + 1, column: match.index + 1, length: match[0].length };
          const text = plainPunctuation(match[2]).replace(/\*\/\s*$/, '');
          return { ...span, kind: match[1].toLowerCase(), text: text.trim() };
        })
      : [],
  );
}

/** What a remark says: its subject, and then clauses that each begin with a word. */
export class Clauses {
  readonly subject: string;
  private readonly texts = new Map<string, string>();

  /** `known` has an example of each clause that may be used. A word means the same with an s at its end. */
  constructor({ kind, text }: Pick<Remark, 'kind' | 'text'>, example: string, known: Readonly<Record<string, string>>) {
    const [subject, ...others] = text.split(/(?<!'),|,(?!')/).map((part) => part.trim());
    if (subject === '') throw new InputError(`say what to draw, as in @${kind} ${example}`);
    this.subject = subject;
    const words = Object.keys(known);
    const wordFor = (written: string): string | undefined =>
      words.find((word) => word.replace(/s$/, '') === written.toLowerCase().replace(/s$/, ''));
    const unparted = subject.split(/\s+/).find((written, i) => i > 0 && words.includes(written));
    if (unparted) throw new InputError(`put a comma before ${unparted}`);
    for (const clause of others.filter(Boolean)) {
      const [written, ...rest] = clause.split(/\s+/);
      const word = wordFor(written);
      if (!word)
        throw new InputError(
          `@${kind} has no clause "${written}"${didYouMean(written, words) || `; it has ${words.join(', ')}, and the items of one clause have only blanks between them`}`,
        );
      if (rest.length === 0) throw new InputError(`something must follow ${written}, as in ${word} ${known[word]}`);
      if (this.texts.has(word)) throw new InputError(`${written} is given twice`);
      this.texts.set(word, rest.join(' '));
    }
  }

  text(word: string): string | undefined {
    return this.texts.get(word);
  }

  items(word: string): string[] | undefined {
    const text = this.text(word);
    return text === undefined ? text : itemsOf(text);
  }
}

export const itemsOf = (text: string): string[] => text.replace(/ ?= ?/g, '=').split(/\s+/);

/** `k=rI3` has a name of its own. */
export function splitName(item: string): { readonly name?: string; readonly text: string } {
  const [, name, text = item] = /^([^=<>!]+)=(?!=)(.*)$/.exec(item) ?? [];
  return { name, text };
}

/** The text with a remark as its last line, where it moves no other. */
export function withRemark(text: string, mark: string, { kind, text: words }: Pick<Remark, 'kind' | 'text'>): string {
  return `${text}${text === '' || text.endsWith('\n') ? '' : '\n'}${mark} @${kind} ${words}\n`;
}

/** The text without a remark. With `keepsLines`, a comment mark stays behind if lines would otherwise move. */
export function withoutRemark(text: string, { line, column }: Span, keepsLines: boolean): string {
  const lines = text.split(/\r\n?|\n/);
  const [before, own] = [lines[line - 1].slice(0, column - 1), lines[line - 1].slice(column - 1)];
  const isLast = lines.slice(line).every((later) => later.trim() === '');
  const mark = own.replace(/\s*@.*?(\s*\*\/)?\s*$/, '$1');
  // What stands before a remark that opens or closes a comment of several lines must stay inside or outside that.
  const isBracket = own.startsWith('/*') !== /\*\/\s*$/.test(own);
  if (isBracket) lines[line - 1] = before + mark;
  else if (before.trim() !== '') lines[line - 1] = before.trimEnd();
  else lines.splice(line - 1, 1, ...(keepsLines && !isLast ? [before + mark] : []));
  return lines.join('\n');
}
