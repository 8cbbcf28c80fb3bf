// The `defines` option, as lexemes to put in place of a constant's value.
import { NewValues } from '../../../core/defines.ts';
import { type Lexeme, lexAt } from './lexer.ts';

export class Overrides extends NewValues {
  /** The new value of the constant that `name` defines, if it has one. With `once`, only the first time. */
  valueFor(name: Lexeme, once: boolean = false): Lexeme[] | undefined {
    const text = once && this.hasMet(name.text) ? undefined : this.textFor(name.text);
    return text === undefined ? undefined : lexAt(text, name);
  }
}
