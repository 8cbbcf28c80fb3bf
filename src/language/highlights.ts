// The role of every word, for semantic highlighting: unlike a token, a name says whether it is a label, a constant,
// a register, a macro or a parameter.
import type { Span } from '../core/diagnostic.ts';
import type { Token } from '../core/program.ts';
import type { Analysis } from './analysis.ts';
import type { LineRange } from './format.ts';
import { type Meaning, meaningsOf, samePlace } from './meanings.ts';

export interface Highlight {
  readonly span: Span;
  /** A `symbol` is a name that stands for nothing known. */
  readonly role: Token['kind'] | Meaning['kind'];
  /** The name is defined here. */
  readonly defines: boolean;
}

export function highlightsOf(analysis: Analysis, range?: LineRange): Highlight[] {
  const meanings = meaningsOf(analysis);
  return analysis.tokens
    .filter(({ line }) => !range || (range.first <= line && line <= range.last))
    .map((token) => {
      const meaning = meanings.of(token);
      return { span: token, role: meaning?.kind ?? token.kind, defines: samePlace(meaning?.definition, token) };
    });
}
