// What a name in the source stands for, where it is defined and where it is used. The assembler knows that of symbols,
// local labels such as 2H included. Macros and their parameters are not symbols, so they are matched by spelling.
import type { Span } from '../core/diagnostic.ts';
import type { ProgramSymbol, Token } from '../core/program.ts';
import { type Analysis, isName, isOperation, type Position, touches } from './analysis.ts';

export interface Name {
  /** The mention that was asked about. */
  readonly span: Span;
  /** Several where a macro was called several times; none for a macro or its parameter. */
  readonly symbols: readonly ProgramSymbol[];
  readonly definition?: Span;
  /** Without the definition, in order, each once. */
  readonly references: readonly Span[];
}

export const placeKey = ({ file, line, column }: Span): string => `${line}:${column}:${file}`;

function distinct(spans: readonly Span[], except: Span | undefined): Span[] {
  const found = new Map(spans.map((span) => [placeKey(span), span]));
  if (except) found.delete(placeKey(except));
  return [...found.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
}

export function mentionsOf({ definition, references }: Pick<ProgramSymbol, 'definition' | 'references'>): Span[] {
  return definition ? [definition, ...references] : [...references];
}

/** Directives whose first operand is a name that they define, such as NASM's `%define`, say so in the table. */
const DEFINES_OPERAND = /^NAME\b/;
const LISTS_PARAMETERS = /PARAMETER/;

/** The tokens of all files that bring in a name which is no symbol: a macro, or a parameter of one. */
export function macroDefinitions(analysis: Analysis): Token[] {
  const { tokens, symbols } = analysis.assembly;
  const taken = new Set(symbols.flatMap(mentionsOf).map(placeKey));
  const found: Token[] = [];
  tokens.forEach((token, i) => {
    if (token.kind !== 'directive') return;
    const operands = analysis.operationOf(token)?.operands ?? '';
    const beside = (other: Token | undefined): other is Token =>
      other?.line === token.line && other.file === token.file;
    if (LISTS_PARAMETERS.test(operands)) {
      if (beside(tokens[i - 1])) found.push(tokens[i - 1]);
      for (let next = i + 1; beside(tokens[next]); next++) found.push(tokens[next]);
    } else if (DEFINES_OPERAND.test(operands) && beside(tokens[i + 1])) found.push(tokens[i + 1]);
  });
  return found.filter((token) => isName(token) && !taken.has(placeKey(token)));
}

function macroAt(analysis: Analysis, token: Token): Name | undefined {
  const text = analysis.textOf(token);
  const alike = (other: Token): boolean => other.length === token.length && analysis.textOf(other) === text;
  const definitions = macroDefinitions(analysis).filter(alike);
  if (definitions.length === 0) return undefined;
  const governing = ({ file, line }: Span): Token =>
    definitions.findLast((other) => other.file === file && other.line <= line) ?? definitions[0];
  const definition = governing(token);
  const taken = new Set(analysis.assembly.symbols.flatMap(mentionsOf).map(placeKey));
  const uses = analysis.assembly.tokens.filter(
    (other) =>
      (isName(other) || isOperation(other)) &&
      alike(other) &&
      !taken.has(placeKey(other)) &&
      governing(other) === definition,
  );
  return { span: token, symbols: [], definition, references: distinct(uses, definition) };
}

export function nameAt(analysis: Analysis, position: Position): Name | undefined {
  const token = analysis.tokenAt(position);
  if (token?.kind === 'comment') return undefined;
  const here = (span: Span): boolean => span.file === analysis.file && touches(span, position);
  const symbols = analysis.assembly.symbols.filter((symbol) => mentionsOf(symbol).some(here));
  const span = symbols.flatMap(mentionsOf).find(here);
  if (!span) return token && (isName(token) || isOperation(token)) ? macroAt(analysis, token) : undefined;
  const { definition } = symbols[0];
  return { span, symbols, definition, references: distinct(symbols.flatMap(mentionsOf), definition) };
}

/** Where the name at `position` is defined, perhaps in an included file. */
export function definitionAt(analysis: Analysis, position: Position): Span | undefined {
  return nameAt(analysis, position)?.definition;
}

/** The uses of the name at `position`, without its definition. */
export function referencesAt(analysis: Analysis, position: Position): readonly Span[] {
  return nameAt(analysis, position)?.references ?? [];
}
