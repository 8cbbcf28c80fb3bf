// The row of headings above the editor's columns. Each is kept as wide as its column, so it goes when that is hidden.
import type { Extension } from '@codemirror/state';
import { type EditorView, type Panel, showPanel } from '@codemirror/view';

/** By the class of the gutter. */
const HEADINGS = [
  ['cm-breakpoints', '', ''],
  ['cm-lineNumbers', 'Line', 'Click a line number to make the run stop there'],
  ['cm-times', 'Times run', 'How often the line has run so far'],
  ['cm-addresses', 'Address', 'Where the line is in memory'],
  ['cm-words', 'Machine code', 'What the assembler made of the line'],
] as const;

function headingRow(view: EditorView): Panel {
  const cell = (textContent: string, title = ''): HTMLElement =>
    Object.assign(document.createElement('span'), { textContent, title });
  const cells = HEADINGS.map(([, text, title]) => cell(text, title));
  const dom = Object.assign(document.createElement('div'), { className: 'cm-headings' });
  dom.append(...cells, cell('Source'));
  const gutters = (): (Element | null)[] => HEADINGS.map(([name]) => view.dom.querySelector(`.${name}`));
  const observer = new ResizeObserver(() => {
    const widths = gutters().map((gutter) => gutter?.getBoundingClientRect().width ?? 0);
    for (const [i, width] of widths.entries()) {
      cells[i].style.width = `${width}px`;
      cells[i].hidden = width === 0;
    }
  });
  const mount = (): void => {
    for (const gutter of gutters()) if (gutter) observer.observe(gutter);
  };
  // The gutters may be made after the panels.
  return { dom, top: true, mount: () => queueMicrotask(mount), destroy: () => observer.disconnect() };
}

export const headings: Extension = showPanel.of(headingRow);
