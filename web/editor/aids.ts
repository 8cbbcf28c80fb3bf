// The parts of the editor that a reader does without: completion, search and the marks of errors. They are loaded when
// the editor first has the focus or an error to show.
import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  closeCompletion,
  currentCompletions,
  moveCompletionSelection,
  selectedCompletion,
} from '@codemirror/autocomplete';
import { lintKeymap, type Diagnostic as Mark, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { type Extension, Prec, type Text } from '@codemirror/state';
import { type EditorView, keymap } from '@codemirror/view';
import type { Diagnostic } from '../../src/core/diagnostic.ts';
import type { App } from '../state/app.ts';
import { rangeOf } from './annotations.ts';
import { cursorAt } from './assistance.ts';

function marksFor(doc: Text, diagnostics: readonly Diagnostic[]): Mark[] {
  return diagnostics.map((diagnostic) => {
    const { severity, message, hint, replacement: insert, fix } = diagnostic;
    const apply = (view: EditorView, from: number, to: number): void =>
      view.dispatch({ changes: { from, to, insert } });
    // The edits fit only the text for which they were made.
    const applyAll = (view: EditorView): void =>
      view.dispatch({
        changes: view.state.doc.eq(doc) ? fix?.edits.map((edit) => ({ ...rangeOf(doc, edit), insert: edit.text })) : [],
      });
    const own = insert === undefined ? [] : [{ name: insert === '' ? 'Remove' : `Change to ${insert}`, apply }];
    return {
      ...rangeOf(doc, diagnostic),
      severity,
      message: hint ? `${message}\n${hint}` : message,
      actions: fix ? [{ name: fix.title, apply: applyAll }] : own,
    };
  });
}

export function markProblems(view: EditorView, diagnostics: readonly Diagnostic[]): void {
  view.dispatch(setDiagnostics(view.state, marksFor(view.state.doc, diagnostics)));
}

/** Takes the chosen completion, or else the first, if the word is the start of it and is not itself on the list. */
function takeCompletion(view: EditorView): boolean {
  const { state } = view;
  if (selectedCompletion(state)) return acceptCompletion(view);
  const { head } = state.selection.main;
  const typed = state.sliceDoc(state.doc.lineAt(head).from, head).toLowerCase();
  const word = /[^\s,()[\]+\-*/=]*$/.exec(typed)?.[0] ?? '';
  const labels = currentCompletions(state).map(({ label }) => label.toLowerCase());
  if (labels[0]?.startsWith(word) && !labels.includes(word))
    return moveCompletionSelection(true)(view) && acceptCompletion(view);
  closeCompletion(view);
  return false;
}

export function aids({ workspace, language }: App, file: string): Extension {
  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { state, pos, explicit } = context;
    // In a long file, a question about text that has changed since would hold up the next one.
    context.addEventListener('abort', () => {}, { onDocChange: true });
    await language.refresh();
    if (context.aborted) return null;
    const found = await language.remote
      .call('complete', workspace.state.project, cursorAt(state, file, pos))
      .catch(() => {});
    if (!found) return null;
    const from = state.doc.lineAt(pos).from + found.span.column - 1;
    // A word in the first column is most often a new label, which Tab must not turn into an operation.
    if (!explicit && (from >= pos || found.span.column === 1)) return null;
    const options = found.items.map(({ label, detail, documentation }) => ({ label, detail, info: documentation }));
    return { from: Math.min(from, pos), options, validFor: /^\w*$/ };
  }

  return [
    // Enter ends most lines right after a name, and must not pick a longer one that nobody chose.
    autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
    Prec.high(keymap.of([{ key: 'Tab', run: takeCompletion }])),
    keymap.of([...searchKeymap, ...lintKeymap]),
  ];
}
