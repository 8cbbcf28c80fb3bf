// Keeps a line in view by scrolling the editor alone. CodeMirror would scroll the page too, and on a phone every step
// would then pull it away from the panel that the user is looking at.
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';

export const scrolling: Extension = EditorView.scrollHandler.of((view, { head }, { y, yMargin }) => {
  if (view.hasFocus) return false;
  const box = view.scrollDOM;
  const line = view.lineBlockAt(head);
  const room = box.clientHeight - line.height;
  const margin = y === 'center' ? room / 2 : Math.min(yMargin, room / 2);
  const top = line.top + view.documentPadding.top;
  box.scrollTop = Math.min(Math.max(box.scrollTop, top - room + margin), top - margin);
  return true;
});
