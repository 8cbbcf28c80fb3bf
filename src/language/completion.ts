// What may be typed at the cursor: operations where a statement needs one, and names among its operands.
// Every candidate is given, and the editor narrows them by what has been typed.
import type { Span } from '../core/diagnostic.ts';
import type { ProgramSymbol, Token } from '../core/program.ts';
import { type Analysis, isOperation, type Position, touches } from './analysis.ts';
import { operationFacts, valueText } from './hover.ts';
import { meaningsOf } from './meanings.ts';

export interface Completion {
  /** The text to insert. */
  readonly label: string;
  readonly kind: 'instruction' | 'directive' | 'macro' | ProgramSymbol['kind'];
  /** A few words to stand beside it: the operands, or the value. */
  readonly detail: string;
  /** Plain text. */
  readonly documentation?: string;
}

export interface Completions {
  /** The start of a word, up to the cursor, which the chosen label replaces. */
  readonly span: Span;
  readonly items: readonly Completion[];
}

const WORD_CHARACTER = /[\p{L}\d_]/u;

/** Where the word that ends at the cursor starts. The assembler knows best which marks are part of a name. */
function wordStart(analysis: Analysis, position: Position): number {
  const token = analysis
    .tokensOn(position.line)
    .find((each) => each.kind !== 'operator' && each.column < position.column && touches(each, position));
  if (token && token.kind !== 'comment') return token.column;
  const text = analysis.lineText(position.line);
  let { column } = position;
  while (column > 1 && WORD_CHARACTER.test(text[column - 2] ?? '')) column--;
  return column;
}

/** Whether the file writes its operations in lower case, where it has shown a habit. */
function prefersLowerCase(analysis: Analysis, line: number): boolean | undefined {
  const sample = analysis.tokens.find(
    (token) => token.kind === 'operation' && token.line !== line && analysis.operationOf(token),
  );
  if (!sample || analysis.diagnostics.some((diagnostic) => diagnostic.line === sample.line)) return undefined;
  return /[a-z]/.test(analysis.textOf(sample));
}

function operations(analysis: Analysis, line: number): Completion[] {
  const lower = prefersLowerCase(analysis, line);
  return [...analysis.operations.values()].map((row) => ({
    label: lower === undefined ? row.mnemonic : lower ? row.mnemonic.toLowerCase() : row.mnemonic.toUpperCase(),
    kind: row.kind,
    detail: row.operands,
    documentation: [row.meaning, ...operationFacts(row).map(({ name, text }) => `${name}: ${text}`)].join('\n'),
  }));
}

/** The macros, and the parameters of those that `line` is in. */
function macros(analysis: Analysis, line: number): Completion[] {
  const meanings = meaningsOf(analysis);
  const around = meanings.macrosAround({ file: analysis.file, line });
  return [
    ...meanings.macros.map(({ name }) => ({ label: name.text, detail: `line ${name.line}` })),
    ...around.flatMap(({ name, parameters }) =>
      parameters.map(({ text }) => ({ label: text, detail: `parameter of ${name.text}` })),
    ),
  ].map((item) => ({ ...item, kind: 'macro' }));
}

/** `2B` for the last `2H` above `line`, and `2F` for the next below. */
function localLabels(analysis: Analysis, line: number): Completion[] {
  const found = new Map<string, Completion>();
  for (const { name, local, definition } of analysis.assembly.symbols) {
    const forms = local && analysis.definition.language.localLabel?.(name);
    if (!forms || definition?.file !== analysis.file || definition.line === line) continue;
    const backward = definition.line < line;
    const label = backward ? forms.below : forms.above;
    if (backward || !found.has(label)) found.set(label, { label, kind: 'label', detail: `line ${definition.line}` });
  }
  return [...found.values()];
}

/** Symbols by their full names, and by the short ones that they were defined with in the part round `line`. */
function symbols(analysis: Analysis, line: number): Completion[] {
  const named = analysis.assembly.symbols.filter(
    // A name that exists only because it is being typed on this line is no help.
    ({ local, definition, references }) => !local && (definition || references.some((use) => use.line !== line)),
  );
  const scopeOf = ({ name, definition }: ProgramSymbol): string =>
    definition && name.endsWith(analysis.textOf(definition)) ? name.slice(0, -definition.length) : '';
  let nearest: ProgramSymbol | undefined;
  for (const symbol of named) {
    const at = symbol.definition?.file === analysis.file ? symbol.definition.line : 0;
    if (at <= line && at > (nearest?.definition?.line ?? 0)) nearest = symbol;
  }
  return named.map((symbol) => {
    const scope = scopeOf(symbol);
    const inScope = nearest && (scope === scopeOf(nearest) || scope === nearest.name);
    const label = inScope ? symbol.name.slice(scope.length) : symbol.name;
    return { label, kind: symbol.kind, detail: valueText(analysis, symbol) };
  });
}

/** The registers that the file names. */
function registers(analysis: Analysis, line: number): Completion[] {
  const used = analysis.tokens.filter((token) => token.kind === 'register' && token.line !== line);
  return [...new Set(used.map((token) => analysis.textOf(token)))].map((label) => ({
    label,
    kind: 'register',
    detail: '',
  }));
}

export function completionsAt(analysis: Analysis, position: Position): Completions {
  const { line } = position;
  const column = wordStart(analysis, position);
  const span = { file: analysis.file, line, column, length: position.column - column };
  const before = analysis.tokensOn(line).filter((token) => token.column < position.column);
  const last = before.at(-1);
  if (last?.kind === 'comment' || (last?.kind === 'string' && touches(last, position))) return { span, items: [] };

  const earlier = before.filter((token) => token.column < column);
  const endsStatement = (token: Token): boolean => token.kind === 'operator' && analysis.textOf(token) === ';';
  const statement = earlier.slice(earlier.findLastIndex(endsStatement) + 1);
  // What follows a prefix such as `rep` is an operation again.
  const wantsOperands = statement.some((token) => isOperation(token) && analysis.operationOf(token)?.operands !== '');
  const items = wantsOperands
    ? [
        ...localLabels(analysis, line),
        ...symbols(analysis, line),
        ...registers(analysis, line),
        ...macros(analysis, line),
      ]
    : [...operations(analysis, line), ...macros(analysis, line)];
  return { span, items: [...new Map(items.map((item) => [item.label, item])).values()] };
}
