// NASM's names: local labels, `extern`, and what to say of a name that nothing defines.
import { type Advice, Mistake } from '../../../kit/assembler/reporter.ts';
import { laterMessage, laterRegister } from '../later.ts';
import { UNKNOWN, type Value } from './expression.ts';
import { REGISTERS } from './keywords.ts';
import { type Lexeme, placeOf } from './lexer.ts';
import type { Surroundings } from './module.ts';
import { type Linker, SymbolTable } from './symbol-table.ts';

export class Symbols extends SymbolTable {
  readonly externs = new Set<string>();
  private readonly linker: Linker;
  private readonly libraries: readonly string[];
  /** The label to which names that start with a dot belong. */
  private owner = '';

  constructor({ earlier, reporter, linker, environment }: Surroundings) {
    super(earlier, reporter);
    this.linker = linker;
    this.libraries = environment === 'linux' ? ['c'] : [];
  }

  fullName({ text }: Lexeme): string {
    const name = text[0] === '$' ? text.slice(1) : text;
    return name.startsWith('.') && !name.startsWith('..@') ? this.owner + name : name;
  }

  /** Unless `owns` is false, the local labels that follow belong to this one. */
  define(lexeme: Lexeme, value: Value, owns: boolean = true): void {
    const name = this.fullName(lexeme);
    if (owns && !/^\$?\./.test(lexeme.text)) this.owner = name;
    const inMacro = this.defined.get(name)?.span === lexeme.span && this.reporter.calls.length > 0;
    const hint = inMacro ? `in a macro, %%${lexeme.text} is a new label at each call` : undefined;
    this.add(name, { value, span: lexeme.span, local: name.startsWith('..@') }, placeOf(lexeme), hint);
  }

  /** With `early`, only a definition above counts. */
  lookUp(lexeme: Lexeme, early: boolean): Value {
    const name = this.fullName(lexeme);
    const definition = this.use(name, lexeme.span);
    if (!definition && this.externs.has(name)) {
      const value = this.linker.find(name, placeOf(lexeme), this.libraries);
      if (value) return value;
      this.reporter.add(this.linker.missing(name, placeOf(lexeme), this.libraries));
    } else if (!definition) this.reporter.add(this.undefinedSymbol(lexeme, name));
    else if (early && !this.defined.has(name)) {
      const notes = [{ ...definition.span, message: 'its definition' }];
      this.reporter.add(
        new Mistake(placeOf(lexeme), 'forward-reference', `${name} must be defined before this line`, { notes }),
      );
    } else return definition.value;
    return UNKNOWN;
  }

  private undefinedSymbol(lexeme: Lexeme, name: string): Mistake {
    const { text } = lexeme;
    const span = placeOf(lexeme);
    const family = laterRegister(text.toLowerCase());
    if (family) return new Mistake(span, 'later-instruction', laterMessage(`an instruction with ${text}`, family));
    const fail = (advice: Advice): Mistake =>
      new Mistake(span, 'undefined-symbol', `${name} is not defined`, { ...advice, needsAllLines: true });
    if (this.linker.find(name, span, this.libraries))
      return fail({ hint: `to use the library's or another module's, write extern ${name}` });
    if (/^__.+__$/.test(text))
      return fail({ hint: "not all of NASM's standard macros exist: docs/machines/nasm.md lists those that do" });
    if (/^[a-f][\da-f]*h$/i.test(text))
      return fail({ hint: `a number starts with a digit: 0${text}`, replacement: `0${text}` });
    const { owner } = this;
    const prefix = `${owner}.`;
    const candidates = (): string[] => [
      ...[...this.defined.keys()].map((known) => (known.startsWith(prefix) ? known.slice(owner.length) : known)),
      ...REGISTERS.keys(),
    ];
    const hint = name === text ? undefined : `a label with a dot belongs to the last label without one, here ${owner}`;
    return fail({ hint, misspelt: { word: text, candidates } });
  }
}
