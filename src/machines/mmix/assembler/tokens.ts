// The tokens of a statement, for highlighting and for the editor's questions.
import { type Token, tokenOf } from '../../../core/program.ts';
import type { Assembler } from './assembler.ts';
import { type BytesOf, type Lexeme, lexemesOf } from './lexemes.ts';
import { OPERATIONS } from './operations.ts';
import type { Extent } from './problems.ts';
import type { Line, Statement } from './statements.ts';

const KINDS: Readonly<Record<Lexeme['kind'], Token['kind']>> = {
  number: 'number',
  character: 'string',
  symbol: 'symbol',
  mark: 'operator',
};

/** Appends to `tokens`. `$` with a number is one token, and so is a string. */
export function addTokens(
  tokens: Token[],
  { label, operation, operands, comment, next }: Statement,
  line: Line,
  assembler: Assembler,
  bytesOf: BytesOf,
): void {
  const add = (kind: Token['kind'], where: Extent): void => {
    tokens.push(tokenOf(kind, assembler.span(where)));
  };
  if (label) add('label', label);
  if (operation) {
    const known = OPERATIONS.get(operation.text);
    add(known && known.code === undefined ? 'directive' : 'operation', operation);
  }
  const lexemes = operands ? lexemesOf(line, operands, bytesOf) : [];
  for (let i = 0; i < lexemes.length; i++) {
    const { kind, text, at } = lexemes[i];
    if (i > 0 && at === lexemes[i - 1].at) continue;
    if (text === '$' && lexemes.at(i + 1)?.kind === 'number') add('register', { at, length: 1 + lexemes[++i].length });
    else add(text === '@' ? 'number' : KINDS[kind], lexemes[i]);
  }
  if (next !== undefined) add('operator', { at: next - 1, length: 1 });
  if (comment) add('comment', comment);
}
