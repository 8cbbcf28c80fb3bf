// Cuts an operand field into constants, symbols and marks.
import type { Extent } from './problems.ts';
import { closingQuote, type Line, wordEnd } from './statements.ts';

export interface Lexeme extends Extent {
  /** A `mark` is an operator, a comma, a parenthesis, `@`, or a character that has no meaning. */
  readonly kind: 'number' | 'character' | 'symbol' | 'mark';
  /** For a `character`, the quote that opened it. */
  readonly text: string;
  readonly value?: bigint;
  readonly flaw?: 'number-too-large' | 'empty-string' | 'bad-character';
}

/** The bytes that a piece of the source had in its file. */
export type BytesOf = (text: string) => ArrayLike<number>;

const NUMBER = /\d+|#[\da-fA-F]+/y;
const LONG_MARKS = ['//', '<<', '>>'];

/** Earlier digits, in either base, do not affect a number modulo 2^64. */
const SIGNIFICANT_DIGITS = 64;

function numberLexeme(text: string, at: number): Lexeme {
  const hexadecimal = text[0] === '#';
  const digits = text.replace(/^#?0*/, '') || '0';
  const exact = BigInt((hexadecimal ? '0x' : '') + digits.slice(-SIGNIFICANT_DIGITS));
  const value = BigInt.asUintN(64, exact);
  const flaw = value !== exact || digits.length > SIGNIFICANT_DIGITS ? 'number-too-large' : undefined;
  return { kind: 'number', text, at, length: text.length, value, flaw };
}

/** A string becomes its bytes with commas between them, each with the extent of the whole string. */
export function lexemesOf(line: Line, field: Extent, bytesOf: BytesOf): Lexeme[] {
  const { plain } = line;
  const lexemes: Lexeme[] = [];
  for (let at = field.at; at < field.at + field.length; at += lexemes[lexemes.length - 1].length) {
    const first = plain[at];
    if (first === '"' || first === "'") {
      const close = first === '"' ? closingQuote(line, at) : at + 2;
      const bytes = bytesOf(line.text.slice(at + 1, close));
      const quoted = { kind: 'character', text: first, at, length: close + 1 - at } as const;
      if (bytes.length === 0) lexemes.push({ ...quoted, value: 0n, flaw: 'empty-string' });
      else if (first === "'" && bytes.length > 1) lexemes.push({ ...quoted, value: 0n, flaw: 'bad-character' });
      else {
        for (let i = 0; i < bytes.length; i++) {
          if (i > 0) lexemes.push({ kind: 'mark', text: ',', at, length: quoted.length });
          lexemes.push({ kind: 'character', text: first, at, length: quoted.length, value: BigInt(bytes[i]) });
        }
      }
      continue;
    }
    const pair = plain.slice(at, at + 2);
    NUMBER.lastIndex = at;
    const number = NUMBER.exec(plain)?.[0];
    const end = number === undefined ? wordEnd(plain, at) : at;
    if (number?.length === 1 && /[BF]/.test(pair)) lexemes.push({ kind: 'symbol', text: pair, at, length: 2 });
    else if (number !== undefined) lexemes.push(numberLexeme(number, at));
    else if (end > at) lexemes.push({ kind: 'symbol', text: plain.slice(at, end), at, length: end - at });
    else if (LONG_MARKS.includes(pair)) lexemes.push({ kind: 'mark', text: pair, at, length: 2 });
    else lexemes.push({ kind: 'mark', text: first, at, length: 1 });
  }
  return lexemes;
}
