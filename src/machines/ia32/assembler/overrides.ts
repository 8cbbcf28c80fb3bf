// The `defines` option: new values for constants of the source, and which of them the source turned out to have.
import { InputError } from '../../../core/errors.ts';
import { didYouMean } from '../../../core/suggest.ts';
import { type Lexeme, lexAt } from './lexer.ts';

export class Overrides {
  private readonly values: ReadonlyMap<string, string>;
  private readonly asked = new Set<string>();

  constructor(values: Readonly<Record<string, string>> = {}) {
    this.values = new Map(Object.entries(values));
  }

  /** The new value of the constant that `name` defines, if it has one. With `once`, only the first time. */
  valueFor(name: Lexeme, once: boolean = false): Lexeme[] | undefined {
    const text = once && this.asked.has(name.text) ? undefined : this.values.get(name.text);
    this.asked.add(name.text);
    if (text === undefined) return undefined;
    const lexemes = lexAt(text, name);
    if (lexemes.length === 0) throw new InputError(`the new value of ${name.text} is empty`);
    return lexemes;
  }

  /** @throws InputError for a name that the source neither defines nor tests. */
  checkAllUsed(file: string): void {
    const unused = [...this.values.keys()].find((name) => !this.asked.has(name));
    if (unused === undefined) return;
    throw new InputError(
      `${file} does not define ${unused} with equ, %define or %assign${didYouMean(unused, this.asked)}`,
    );
  }
}
