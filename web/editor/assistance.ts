// Hover and go to definition: CodeMirror's ends of the language service.
import type { EditorState, Extension } from '@codemirror/state';
import { activateHover, EditorView, hoverTooltip, keymap, type Tooltip } from '@codemirror/view';
import type { Hover } from '../../src/language/index.ts';
import type { Project } from '../../src/project/project.ts';
import type { App } from '../state/app.ts';
import type { Cursor } from '../worker/language-service.ts';
import { rangeOf } from './annotations.ts';

function element(tag: string, ...content: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

function explanationBox({ title, summary, facts }: Hover): HTMLElement {
  const rows = facts.flatMap(({ name, text }) => [element('dt', name), element('dd', text)]);
  const box = element('div', element('strong', title));
  if (summary) box.append(element('p', summary));
  if (rows.length > 0) box.append(element('dl', ...rows));
  box.className = 'explanation';
  return box;
}

export function cursorAt({ doc }: EditorState, file: string, offset: number): Cursor {
  const { number, from } = doc.lineAt(offset);
  return { file, line: number, column: offset - from + 1 };
}

/** A failure of the service is shown among the problems, so here it only means that there is no answer. */
export function assistance({ workspace, language: { remote } }: App, file: string): Extension {
  const question = (state: EditorState, offset: number): [Project, Cursor] => [
    workspace.state.project,
    cursorAt(state, file, offset),
  ];
  const none = (): undefined => undefined;

  async function hover({ state }: EditorView, offset: number, side: number): Promise<Tooltip | null> {
    const found = await remote.call('hover', ...question(state, side < 0 ? offset - 1 : offset)).catch(none);
    if (!found) return null;
    const { from, to } = rangeOf(state.doc, found.span);
    return { pos: from, end: to, above: true, create: () => ({ dom: explanationBox(found) }) };
  }

  function goToDefinition({ state }: EditorView, offset: number): boolean {
    void remote.call('definition', ...question(state, offset)).then((span) => span && workspace.reveal(span), none);
    return true;
  }

  function explain(view: EditorView): boolean {
    const { head } = view.state.selection.main;
    activateHover(view, head, /\S/.test(view.state.sliceDoc(head, head + 1)) ? 1 : -1, {
      until: ({ docChanged, selection }) => docChanged || selection !== undefined,
    });
    void remote.call('hover', ...question(view.state, head)).then((found) => {
      const facts = found?.facts.map(({ name, text }) => `${name}: ${text}`) ?? [];
      if (found) view.dispatch({ effects: EditorView.announce.of([found.title, found.summary, ...facts].join('. ')) });
    }, none);
    return true;
  }

  return [
    hoverTooltip(hover, { hideOnChange: true }),
    keymap.of([
      { key: 'F4', run: (view) => goToDefinition(view, view.state.selection.main.head) },
      { key: 'F1', run: explain },
    ]),
    EditorView.domEventHandlers({
      mousedown(event, view) {
        const offset = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
        return offset !== null && goToDefinition(view, offset);
      },
    }),
  ];
}
