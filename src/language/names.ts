// The name under the cursor: where it is defined and where it is used, local labels such as 2H included.
import type { Span } from '../core/diagnostic.ts';
import { type Analysis, type Position, touches } from './analysis.ts';
import { type Meaning, meaningsOf, mentionsOf, placeKey, samePlace } from './meanings.ts';

export interface Name extends Meaning {
  /** The mention that was asked about. */
  readonly span: Span;
  /** Without the definition, in order, each once. */
  readonly references: readonly Span[];
}

export const spanOf = ({ file, line, column, length }: Span): Span => ({ file, line, column, length });

/** Every mention of what `meaning` is, its definition among them. The definitions of a macro's name are one thing. */
export function mentionsWith(analysis: Analysis, { kind, symbols, definition }: Meaning): Span[] {
  const meanings = meaningsOf(analysis);
  const spelling = (span: Span): string => meanings.fold(analysis.textOf(span));
  const spellings = new Set([
    ...symbols.map(({ name }) => meanings.fold(name)),
    ...(definition ? [spelling(definition)] : []),
  ]);
  const lengths = new Set([...spellings].map(({ length }) => length));
  const spelled = analysis.assembly.tokens.filter((token) => {
    const other = lengths.has(token.length) && spellings.has(spelling(token)) && meanings.of(token);
    return other && (kind === 'macro' ? other.kind === kind : samePlace(other.definition, definition));
  });
  const found = new Map([...spelled, ...symbols.flatMap(mentionsOf)].map((span) => [placeKey(span), spanOf(span)]));
  return [...found.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
}

export function nameAt(analysis: Analysis, position: Position): Name | undefined {
  const token = analysis.tokenAt(position);
  if (token?.kind === 'comment') return undefined;
  const meanings = meaningsOf(analysis);
  const mention = meanings
    .mentionsOn({ file: analysis.file, line: position.line })
    .find((span) => touches(span, position));
  const span = mention ?? token;
  const meaning = mention ? meanings.recorded(mention) : token && meanings.of(token);
  if (!span || !meaning) return undefined;
  const { kind, symbols, definition } = meaning;
  const references = mentionsWith(analysis, meaning).filter((other) => !samePlace(other, definition));
  return { kind, symbols, definition: definition && spanOf(definition), span: spanOf(span), references };
}

/** Where the name at `position` is defined, perhaps in an included file. */
export function definitionAt(analysis: Analysis, position: Position): Span | undefined {
  return nameAt(analysis, position)?.definition;
}

/** The uses of the name at `position`, without its definition. */
export function referencesAt(analysis: Analysis, position: Position): readonly Span[] {
  return nameAt(analysis, position)?.references ?? [];
}
