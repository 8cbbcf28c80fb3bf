// Breakpoints in the gutter. They keep to their lines as the text is edited.
import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from '@codemirror/state';
import { EditorView, GutterMarker, gutter, keymap, lineNumbers } from '@codemirror/view';
import type { LineBreakpoint } from '../view.ts';

type Mark = Omit<LineBreakpoint, 'file'>;

class Dot extends GutterMarker {
  readonly condition: string | undefined;
  override readonly elementClass: string;

  constructor(condition?: string) {
    super();
    this.condition = condition;
    this.elementClass = condition ? 'cm-breakpoint cm-conditional' : 'cm-breakpoint';
  }
}

const replace = StateEffect.define<readonly Mark[]>();

const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update(set, { effects, changes, newDoc, docChanged, startState }) {
    const moved = (): Mark[] =>
      marksOf(set, startState).map((mark) => ({
        ...mark,
        line: newDoc.lineAt(changes.mapPos(startState.doc.line(mark.line).from, 1)).number,
      }));
    const marks: readonly Mark[] | undefined =
      effects.findLast((effect) => effect.is(replace))?.value ?? (docChanged ? moved() : undefined);
    if (!marks) return set;
    const byLine = new Map(marks.filter(({ line }) => line <= newDoc.lines).map((mark) => [mark.line, mark]));
    return RangeSet.of(
      [...byLine.values()].map(({ line, condition }) => new Dot(condition).range(newDoc.line(line).from)),
      true,
    );
  },
});

function marksOf(set: RangeSet<Dot>, { doc }: EditorState): Mark[] {
  const marks: Mark[] = [];
  for (const cursor = set.iter(); cursor.value; cursor.next())
    marks.push({ line: doc.lineAt(cursor.from).number, condition: cursor.value.condition });
  return marks;
}

export function breakpointsIn(state: EditorState): Mark[] {
  return marksOf(state.field(dots), state);
}

export function showBreakpoints(marks: readonly Mark[]): StateEffect<unknown> {
  return replace.of(marks);
}

function toggle(view: EditorView, position: number): boolean {
  const line = view.state.doc.lineAt(position).number;
  const marks = breakpointsIn(view.state);
  const others = marks.filter((mark) => mark.line !== line);
  const added = others.length === marks.length;
  const news = EditorView.announce.of(`Breakpoint ${added ? 'set' : 'removed'} on line ${line}`);
  view.dispatch({ effects: [replace.of(added ? [...marks, { line }] : others), news] });
  return true;
}

const domEventHandlers = { click: (view: EditorView, { from }: { from: number }): boolean => toggle(view, from) };

export const breakpoints: Extension = [
  dots,
  gutter({ class: 'cm-breakpoints', markers: ({ state }) => state.field(dots), domEventHandlers }),
  lineNumbers({ domEventHandlers }),
  keymap.of([{ key: 'Mod-b', run: (view) => toggle(view, view.state.selection.main.head) }]),
];
