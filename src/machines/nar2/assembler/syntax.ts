// Splits a line of NAR source into its parts: `[address:] [label:] operation operand, ... ; comment`.
import type { Diagnostic, Span } from '../../../core/diagnostic.ts';
import { type Token, tokenOf } from '../../../core/program.ts';
import { plainPunctuation } from '../../../core/source.ts';
import { keyword } from './alphabet.ts';

export interface Word extends Span {
  readonly text: string;
  /** Only `symbol`, `number`, `operator` and `comment` at first; the assembler tells the names apart. */
  kind: Token['kind'];
}

export interface Statement {
  /** Names and numbers, each of which had a colon after it or EQU. */
  readonly labels: readonly Word[];
  /** Absent on a line of labels, and on one that holds only numbers. */
  readonly operation?: Word;
  /** None is empty. */
  readonly operands: readonly (readonly Word[])[];
}

type Advice = Pick<Diagnostic, 'hint' | 'replacement' | 'notes'>;

/** Thrown to give up on a line. */
export class Mistake {
  readonly diagnostic: Diagnostic;

  constructor(place: Span, code: string, message: string, advice: Advice = {}) {
    this.diagnostic = { severity: 'error', code, ...spanOf([place]), message, ...advice };
  }
}

/** From the start of the first to the end of the last. */
export function spanOf(words: readonly Span[]): Span {
  const [{ file, line, column }, last] = [words[0], words[words.length - 1]];
  return { file, line, column, length: last.column + last.length - column };
}

const WORD = /(;.*)|(\d+(?:\.\d*)?[eE][+-]\d+|\d[\w.]*)|([\p{L}_][\p{L}\p{M}\d_]*)|\S/gsu;

export function splitLine(text: string, file: string, line: number): Word[] {
  const plain = plainPunctuation(text);
  const words: Word[] = [];
  for (let match = WORD.exec(plain); match; match = WORD.exec(plain)) {
    const { 0: whole, 1: comment, 2: number, 3: name, index } = match;
    const kind = comment ? 'comment' : number ? 'number' : name ? 'symbol' : 'operator';
    words.push({ file, line, column: index + 1, length: whole.length, text: whole, kind });
  }
  return words;
}

export function tokensOf(lines: readonly (readonly Word[])[]): Token[] {
  const tokens: Token[] = [];
  for (const words of lines) for (const word of words) tokens.push(tokenOf(word.kind, word));
  return tokens;
}

/** `report` is told of a missing operand, which is then left out. */
export function parseLine(line: readonly Word[], report: (mistake: Mistake) => void): Statement {
  const words = line.filter(({ kind }) => kind !== 'comment');
  const labels: Word[] = [];
  let at = 0;
  for (; words[at + 1]?.text === ':' && words[at].kind !== 'operator'; at += 2) labels.push(words[at]);
  if (words[at]?.kind === 'symbol' && keyword(words[at + 1]?.text ?? '') === 'EQU') labels.push(words[at++]);
  const operation = words[at]?.kind === 'symbol' ? words[at++] : undefined;
  const operands: Word[][] = at < words.length ? [[]] : [];
  for (const word of words.slice(at)) {
    const last = operands[operands.length - 1];
    if (word.text !== ',') last.push(word);
    else if (last.length === 0 || word === words.at(-1))
      report(new Mistake(word, 'syntax', 'an operand is missing at this comma'));
    else operands.push([]);
  }
  return { labels, operation, operands: operands.filter((operand) => operand.length > 0) };
}
