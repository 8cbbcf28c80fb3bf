// The role of every word of a source file as it is written, for editors.
import { type Token, tokenOf } from '../../../core/program.ts';
import { DIRECTIVES, PREFIXES, QUALIFIERS, REGISTERS, startsStatement } from './keywords.ts';
import type { Lexeme } from './lexer.ts';

/** Whether a name calls a macro. `alone` on its line, that of a %define does too. */
type IsMacro = (name: string, alone: boolean) => boolean;

function lineTokens(lexemes: readonly Lexeme[], isMacro: IsMacro): Token[] {
  let wantsOperation = lexemes[0]?.kind !== 'percent' || /^%[%$\d]/.test(lexemes[0].text);
  const alone = (lexemes[1]?.kind ?? 'comment') === 'comment';
  const kindOf = ({ kind, text }: Lexeme, i: number): Token['kind'] => {
    const word = text.toLowerCase();
    const beforeColon = i === 0 && lexemes[1]?.text === ':';
    if (kind === 'percent') return /^%[a-z]/.test(word) ? 'directive' : beforeColon ? 'label' : 'symbol';
    if (kind !== 'name') return kind;
    if (beforeColon) return 'label';
    if (wantsOperation && (startsStatement(word) || isMacro(text, alone))) {
      wantsOperation = PREFIXES.has(word) || ['times', 'at', 'align'].includes(word);
      return DIRECTIVES.has(word) ? 'directive' : 'operation';
    }
    if (REGISTERS.has(word)) return 'register';
    return QUALIFIERS.has(word) || word === 'dup' ? 'directive' : i === 0 ? 'label' : 'symbol';
  };
  return lexemes.map((lexeme, i) => tokenOf(kindOf(lexeme, i), lexeme.span));
}

export function tokensOf(lines: readonly (readonly Lexeme[])[], isMacro: IsMacro): Token[] {
  const tokens: Token[] = [];
  for (const lexemes of lines) for (const token of lineTokens(lexemes, isMacro)) tokens.push(token);
  return tokens;
}
