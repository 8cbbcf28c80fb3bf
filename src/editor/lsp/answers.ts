// The answers of src/language in the protocol's shapes.
import * as lsp from 'vscode-languageserver';
import type { Diagnostic } from '../../core/diagnostic.ts';
import type { Analysis, Completion, Completions, Highlight, Hint, Hover, OutlineItem } from '../../language/index.ts';
import type { Places } from './places.ts';

export function diagnostic(places: Places, found: Diagnostic): lsp.Diagnostic {
  const { severity, code, message, hint, notes } = found;
  return {
    range: places.range(found),
    severity: severity === 'error' ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    code,
    source: 'mixlab',
    message: hint === undefined ? message : `${message}; ${hint}`,
    relatedInformation: notes?.map((note) => ({ location: places.location(note), message: note.message })),
  };
}

/** Remarks are the user's text, and must not become links, images or markup. */
const escaped = (text: string): string => text.replace(/[\\`*_[\]<>&~|$#!:@]|^[-+=]|(?<=^\d+|www)[.)]/g, '\\$&');

export function hover(places: Places, { span, title, summary, facts }: Hover, markdown: boolean): lsp.Hover {
  const fence = '`'.repeat(Math.max(2, ...(title.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  const parts = markdown
    ? [
        `${fence}\n${title}\n${fence}`,
        escaped(summary),
        facts.map(({ name, text }) => `- ${escaped(name)}: ${escaped(text)}`).join('\n'),
      ]
    : [title, summary, facts.map(({ name, text }) => `${name}: ${text}`).join('\n')];
  const value = parts.filter((part) => part !== '').join('\n\n');
  return { contents: { kind: markdown ? 'markdown' : 'plaintext', value }, range: places.range(span) };
}

const COMPLETION_KINDS: Readonly<Record<Completion['kind'], lsp.CompletionItemKind>> = {
  instruction: lsp.CompletionItemKind.Keyword,
  directive: lsp.CompletionItemKind.Keyword,
  macro: lsp.CompletionItemKind.Method,
  label: lsp.CompletionItemKind.Function,
  constant: lsp.CompletionItemKind.Constant,
  register: lsp.CompletionItemKind.Variable,
};

export function completions(places: Places, { span, items }: Completions): lsp.CompletionItem[] {
  const range = places.range(span);
  return items.map(({ label, kind, detail, documentation }) => ({
    label,
    kind: COMPLETION_KINDS[kind],
    detail,
    documentation,
    textEdit: { range, newText: label },
  }));
}

const SYMBOL_KINDS: Readonly<Record<OutlineItem['kind'], lsp.SymbolKind>> = {
  code: lsp.SymbolKind.Function,
  data: lsp.SymbolKind.Variable,
  constant: lsp.SymbolKind.Constant,
  register: lsp.SymbolKind.Field,
  macro: lsp.SymbolKind.Method,
};

export function documentSymbol(places: Places, analysis: Analysis, item: OutlineItem): lsp.DocumentSymbol {
  const { name, kind, detail, span, lastLine, children } = item;
  return {
    name,
    kind: SYMBOL_KINDS[kind],
    detail,
    range: { start: { line: span.line - 1, character: 0 }, end: places.endOfLine(analysis, lastLine) },
    selectionRange: places.range(span),
    children: children.map((child) => documentSymbol(places, analysis, child)),
  };
}

/** For an editor that takes no tree. */
export function flatSymbols(
  places: Places,
  items: readonly OutlineItem[],
  containerName?: string,
): lsp.SymbolInformation[] {
  return items.flatMap(({ name, kind, span, children }) => [
    { name, kind: SYMBOL_KINDS[kind], location: places.location(span), containerName },
    ...flatSymbols(places, children, name),
  ]);
}

export function inlayHint(places: Places, analysis: Analysis, { line, address, cost }: Hint): lsp.InlayHint {
  const label = cost === undefined ? address : `${address} · ${cost}`;
  return { position: places.endOfLine(analysis, line), label, paddingLeft: true };
}

/** Standard types only, which every theme colours. */
const TOKEN_TYPES: Readonly<Record<Highlight['role'], `${lsp.SemanticTokenTypes}`>> = {
  operation: 'keyword',
  directive: 'macro',
  macro: 'macro',
  parameter: 'parameter',
  label: 'function',
  constant: 'enumMember',
  register: 'variable',
  symbol: 'variable',
  number: 'number',
  string: 'string',
  operator: 'operator',
  comment: 'comment',
};

export const LEGEND: lsp.SemanticTokensLegend = {
  tokenTypes: [...new Set(Object.values(TOKEN_TYPES))],
  tokenModifiers: ['declaration'],
};

export function semanticTokens(places: Places, highlights: readonly Highlight[]): lsp.SemanticTokens {
  const builder = new lsp.SemanticTokensBuilder();
  for (const { span, role, defines } of highlights) {
    const { line, character } = places.range(span).start;
    builder.push(line, character, span.length, LEGEND.tokenTypes.indexOf(TOKEN_TYPES[role]), Number(defines));
  }
  return { data: builder.build().data };
}
