// New values from outside, for symbols that the source defines with IS.

import { NewValues } from '../../../core/defines.ts';
import type { AssembleOptions } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import { evaluateOperands } from './expressions.ts';
import { type BytesOf, type Lexeme, lexemesOf } from './lexemes.ts';
import { MESSAGES } from './messages.ts';
import { type Extent, GIVE_UP, type Reporter } from './problems.ts';
import { scanStatement } from './statements.ts';
import { SymbolTable } from './symbols.ts';

/** Refuses what is not one expression. Symbols and their kinds can be judged only in their place in the source. */
function lexValue(name: string, value: string, bytesOf: BytesOf): Lexeme[] {
  const refuse = (why: string): never => {
    throw new InputError(`cannot define ${name} as "${value}": ${why}`);
  };
  const text = ` IS ${value.replace(/^([+-]?)0x/i, '$1#')}`;
  const line = { text, plain: text };
  const { operands, comment, next } = scanStatement(line, 0);
  if (!operands || comment || next !== undefined) return refuse('the value must be an expression without blanks');
  const lexemes = lexemesOf(line, operands, bytesOf);
  if (lexemes.some((lexeme) => lexeme.text === ',')) refuse('the value must be a single expression');
  const reporter: Reporter = {
    span: ({ at, length }) => ({ file: name, line: 1, column: at + 1, length }),
    note: () => {},
    fail: (code, _, details) => {
      if (code === 'bad-arithmetic') throw GIVE_UP;
      return refuse(MESSAGES[code](details).message);
    },
  };
  try {
    evaluateOperands(lexemes, { reporter, symbols: new SymbolTable(), location: 0n });
  } catch (error) {
    if (error !== GIVE_UP) throw error;
  }
  return lexemes;
}

export class Defines extends NewValues {
  private readonly bytesOf: BytesOf;

  constructor(defines: AssembleOptions['defines'], bytesOf: BytesOf) {
    super(defines, (name) => name.replace(/^:/, ''));
    this.bytesOf = bytesOf;
  }

  /**
   * The new operand of the IS that defines `name`, if any. All of it is put at the place of the old one.
   * @throws InputError for a value that is not an expression.
   */
  override(name: string, { at, length }: Extent): Lexeme[] | undefined {
    const text = this.textFor(name);
    if (text === undefined) return undefined;
    return lexValue(name, text, this.bytesOf).map((lexeme) => ({ ...lexeme, at, length }));
  }
}
