// Enter and Tab, for languages that are written in fields. A label must stand in the first column, so a new line starts
// there, and Tab moves on to the field that the statement above has next.
import { indentLess, insertNewline, insertTab } from '@codemirror/commands';
import type { EditorState, Extension } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { operationBefore } from './annotations.ts';

/** The blanks up to the operation or the operands of the statement above, if that is laid out with blanks. */
function paddingAt(state: EditorState, head: number): string | undefined {
  const own = state.doc.lineAt(head);
  const operation = operationBefore(state, own.from);
  if (operation === undefined) return undefined;
  const above = state.doc.lineAt(operation);
  if (above.text.includes('\t') || own.text.includes('\t')) return undefined;
  const start = operation - above.from;
  const operands = start + (/^\S+ +(?=\S)/.exec(above.text.slice(start))?.[0].length ?? 0);
  const column = head - own.from;
  const stop = [start, operands].find((next) => next > column);
  return stop === undefined ? undefined : ' '.repeat(stop - column);
}

function nextField(view: EditorView): boolean {
  const { state } = view;
  const { empty, head } = state.selection.main;
  const padding = empty ? paddingAt(state, head) : undefined;
  if (padding === undefined) return insertTab(view);
  view.dispatch(state.replaceSelection(padding), { scrollIntoView: true, userEvent: 'input' });
  return true;
}

/** CodeMirror lets Tab pass for this long, unless another key is pressed first. */
const PASSING_MS = 3_600_000;

/** Set while a Tab that was pressed elsewhere on the page moves the focus. */
let isTabbingIn = false;
addEventListener('keydown', ({ key }) => (isTabbingIn = key === 'Tab'), true);
for (const type of ['keyup', 'pointerdown']) addEventListener(type, () => (isTabbingIn = false), true);

export const typing: Extension = [
  keymap.of([
    { key: 'Enter', run: insertNewline, shift: insertNewline },
    { key: 'Tab', run: nextField, shift: indentLess },
  ]),
  // Someone who is only on the way through the page with Tab must neither be caught here nor change the program.
  EditorView.domEventObservers({
    focus: (_, view) => view.setTabFocusMode(isTabbingIn && PASSING_MS),
    pointerdown: (_, view) => view.setTabFocusMode(false),
  }),
];
