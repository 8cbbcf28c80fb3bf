// What each name in an assembly stands for. The assembler knows that of the symbols on the lines that it assembled.
// Macros, their parameters, and names on lines that were skipped or are faulty, are matched by spelling.
import type { SourceLine, Span } from '../core/diagnostic.ts';
import type { MacroHeader, Word } from '../core/language.ts';
import type { Assembly, ProgramSymbol, Token } from '../core/program.ts';
import { countUpTo } from '../debug/sorted.ts';
import { type Analysis, isName } from './analysis.ts';

export interface Macro extends MacroHeader {
  /** The last line of its body. */
  lastLine: number;
}

export interface Meaning {
  readonly kind: ProgramSymbol['kind'] | 'macro' | 'parameter';
  /** Several where a macro was called several times; none for a macro or its parameter. */
  readonly symbols: readonly ProgramSymbol[];
  readonly definition?: Span;
}

export const placeKey = ({ file, line, column }: Span): string => `${line}:${column}:${file}`;

export function samePlace(a: Span | undefined, b: Span | undefined): boolean {
  return a !== undefined && b !== undefined && a.line === b.line && a.column === b.column && a.file === b.file;
}

export function mentionsOf({ definition, references }: Pick<ProgramSymbol, 'definition' | 'references'>): Span[] {
  return definition ? [definition, ...references] : [...references];
}

function add<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/** A value for some of the lines of some files. */
class ByLine<T> {
  private readonly files = new Map<string, T[]>();

  get({ file, line }: SourceLine): T | undefined {
    return this.files.get(file)?.[line];
  }

  set({ file, line }: SourceLine, value: T): T {
    const lines = this.files.get(file) ?? [];
    this.files.set(file, lines);
    lines[line] = value;
    return value;
  }
}

/** Beyond this depth of macros defined in macros, the outer ones are not asked for their parameters. */
const MAX_NESTING = 32;

const meaningOfSymbols = (symbols: readonly ProgramSymbol[]): Meaning => ({
  kind: symbols[0].kind,
  symbols,
  definition: symbols[0].definition,
});

export class Meanings {
  /** In the order of the source. */
  readonly macros: Macro[] = [];
  private readonly analysis: Analysis;
  /** By line, then by column. */
  private readonly mentions = new ByLine<Map<number, { readonly span: Span; readonly symbols: ProgramSymbol[] }>>();
  /** For each line of a macro, the innermost one. */
  private readonly bodies = new ByLine<Macro>();
  private readonly outer = new Map<Macro, Macro | undefined>();
  /** By name, and also by name, a blank and file. */
  private readonly macrosNamed = new Map<string, Macro[]>();
  private spellings: Map<string, ProgramSymbol[]> | undefined;
  private owners: Map<Token, string> | undefined;

  constructor(analysis: Analysis) {
    this.analysis = analysis;
    for (const symbol of analysis.assembly.symbols) {
      for (const span of mentionsOf(symbol)) {
        const row = this.mentions.get(span) ?? this.mentions.set(span, new Map());
        const symbols = row.get(span.column)?.symbols;
        if (!symbols) row.set(span.column, { span, symbols: [symbol] });
        else if (symbols.at(-1) !== symbol) symbols.push(symbol);
      }
    }
    if (analysis.definition.language.macroIn) this.findMacros();
  }

  /** A name as the language compares it. */
  fold(name: string): string {
    return this.analysis.definition.language.foldsCase ? name.toUpperCase() : name;
  }

  /** The mentions that the assembler recorded on a line. */
  mentionsOn(line: SourceLine): readonly Span[] {
    return [...(this.mentions.get(line)?.values() ?? [])].map(({ span }) => span);
  }

  /** The macros in whose definition a line is, innermost first. */
  macrosAround(line: SourceLine): Macro[] {
    const found: Macro[] = [];
    for (let macro = this.bodies.get(line); macro && found.length < MAX_NESTING; macro = this.outer.get(macro))
      found.push(macro);
    return found;
  }

  /** What the assembler took a span for. */
  recorded(span: Span): Meaning | undefined {
    const here = this.mentions.get(span)?.get(span.column);
    return here && meaningOfSymbols(here.symbols);
  }

  of(token: Token): Meaning | undefined {
    const named = isName(token);
    if (!named && (token.kind !== 'operation' || this.macros.length === 0)) return undefined;
    const recorded = this.recorded(token);
    if (recorded) return recorded;
    const name = this.fold(this.analysis.textOf(token));
    for (const { parameters } of this.macrosAround(token)) {
      const definition = parameters.find(({ text }) => this.fold(text) === name);
      if (definition) return { kind: 'parameter', symbols: [], definition };
    }
    const macros = this.macrosNamed.get(name);
    if (!macros) return named ? this.bySpelling(token, name) : undefined;
    const own = this.macrosNamed.get(`${name} ${token.file}`) ?? [];
    const above = countUpTo(own, token.line, (each) => each.name.line);
    const macro = own[above - 1] ?? macros[0];
    return { kind: 'macro', symbols: [], definition: macro.name };
  }

  private bySpelling(token: Token, name: string): Meaning | undefined {
    const { language } = this.analysis.definition;
    const text = this.analysis.textOf(token);
    const wanted = language.isSubordinate?.(text) ? this.ownerOf(token) + name : name;
    const candidates = this.spelled(wanted);
    const macro = this.bodies.get(token);
    const own = candidates.filter(
      ({ local, definition }) =>
        macro && definition && this.bodies.get(definition) === macro && (!local || token.kind === 'symbol'),
    );
    if (own.length > 0)
      return meaningOfSymbols(own.filter(({ definition }) => samePlace(definition, own[0].definition)));
    const global = candidates.filter((symbol) => !symbol.local && this.fold(symbol.name) === wanted);
    const symbol = global.find((each) => each.name === text) ?? global[0];
    return symbol && meaningOfSymbols([symbol]);
  }

  /** The symbols that have this name, or were defined with it. */
  private spelled(name: string): readonly ProgramSymbol[] {
    if (!this.spellings) {
      this.spellings = new Map();
      for (const symbol of this.analysis.assembly.symbols) {
        const inMacro = symbol.definition && this.bodies.get(symbol.definition);
        const written = inMacro && symbol.definition ? [this.analysis.textOf(symbol.definition)] : [];
        for (const each of new Set([...(symbol.local ? [] : [symbol.name]), ...written]))
          add(this.spellings, this.fold(each), symbol);
      }
    }
    return this.spellings.get(name) ?? [];
  }

  /** The label to which a subordinate name here would belong. */
  private ownerOf(token: Token): string {
    if (!this.owners) {
      this.owners = new Map();
      const { language } = this.analysis.definition;
      let owner = '';
      for (const each of this.analysis.assembly.tokens.filter(isName)) {
        const text = this.analysis.textOf(each);
        if (language.isSubordinate?.(text)) this.owners.set(each, owner);
        else if (each.kind === 'label' && this.recorded(each)?.kind !== 'constant') owner = this.fold(text);
      }
    }
    return this.owners.get(token) ?? '';
  }

  private findMacros(): void {
    const { analysis } = this;
    const { tokens } = analysis.assembly;
    let open: Macro | undefined;
    for (let start = 0, end = 0; start < tokens.length; start = end) {
      const first = tokens[start];
      let hasDirective = false;
      for (; tokens[end]?.line === first.line && tokens[end].file === first.file; end++)
        hasDirective ||= tokens[end].kind === 'directive';
      if (open?.name.file !== first.file) open = undefined;
      const words = (): Word[] => tokens.slice(start, end).map((token) => ({ ...token, text: analysis.textOf(token) }));
      const found = hasDirective ? analysis.definition.language.macroIn?.(words()) : undefined;
      let macro = open;
      if (typeof found === 'object' && isName(found.name)) {
        macro = { ...found, lastLine: first.line };
        this.macros.push(macro);
        this.outer.set(macro, open);
        const name = this.fold(macro.name.text);
        for (const key of [name, `${name} ${first.file}`]) add(this.macrosNamed, key, macro);
        if (macro.block) open = macro;
      }
      if (macro) this.bodies.set(first, macro);
      if (open) open.lastLine = first.line;
      if (open && found === 'end') open = this.outer.get(open);
    }
  }
}

const known = new WeakMap<Assembly, Meanings>();

export function meaningsOf(analysis: Analysis): Meanings {
  const meanings = known.get(analysis.assembly) ?? new Meanings(analysis);
  known.set(analysis.assembly, meanings);
  return meanings;
}
