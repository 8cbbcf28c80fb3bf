// A CodeMirror view that is kept in step with the page's state. Each file keeps its own cursor and undo history.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { indentUnit } from '@codemirror/language';
import { Annotation, Compartment, EditorState, type StateEffect, Transaction } from '@codemirror/state';
import {
  drawSelection,
  EditorView,
  highlightSpecialChars,
  keymap,
  placeholder,
  type ViewUpdate,
} from '@codemirror/view';
import type { SourceLine } from '../../src/core/diagnostic.ts';
import { fileNamed } from '../../src/project/project.ts';
import { excerptAround } from '../excerpt.ts';
import type { App } from '../state/app.ts';
import { problemsOf } from '../state/problems.ts';
import {
  annotations,
  rangeOf,
  showCurrentLine,
  showFormulas,
  showListing,
  showTimes,
  showTokens,
} from './annotations.ts';
import { assistance } from './assistance.ts';
import { breakpoints, breakpointsIn, showBreakpoints } from './breakpoints.ts';
import { headings } from './headings.ts';
import { scrolling } from './scrolling.ts';
import { typing } from './typing.ts';

/** Marks a change that came from the state, and so need not go back to it. */
const fromState = Annotation.define<boolean>();

type Aids = typeof import('./aids.ts');

const aidsSlot = new Compartment();

const SCROLL_MARGIN = 60;

/** The smallest single change that turns `old` into `text`, so that the cursor and the breakpoints stay put. */
function difference(old: string, text: string): { from: number; to: number; insert: string } {
  let from = 0;
  while (from < old.length && old[from] === text[from]) from++;
  let tail = 0;
  while (tail < Math.min(old.length, text.length) - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
}

export class SourceEditor {
  private readonly app: App;
  private readonly view: EditorView;
  private readonly parked = new Map<string, EditorState>();
  /** What each kind of thing on show was last drawn from. */
  private readonly drawn = new Map<string, readonly unknown[]>();
  /** The current line stays in view when the panes around the editor change. */
  private readonly resizes = new ResizeObserver(() => {
    if (!this.view.hasFocus && this.drawn.delete('line')) this.update();
  });
  private aids: Aids | undefined;
  private file = '';
  private opening = -1;
  private destroyed = false;

  constructor(app: App, parent: HTMLElement) {
    this.app = app;
    this.view = new EditorView({ parent });
    this.resizes.observe(parent);
  }

  destroy(): void {
    this.destroyed = true;
    this.resizes.disconnect();
    this.view.destroy();
  }

  /** Brings the view up to date with the state. */
  update(): void {
    if (this.destroyed) return;
    const { view } = this;
    const { project, active, opening, revealed } = this.app.workspace.state;
    const text = fileNamed(project, active)?.text ?? '';
    if (active !== this.file || opening !== this.opening) this.switchTo(active, opening, text);
    if (this.changed('text', text)) this.showText(text);
    const effects = [...this.sourceEffects(), ...this.runEffects()];
    if (effects.length > 0) view.dispatch({ effects, annotations: fromState.of(true) });
    if (this.aids && this.changed('aids'))
      view.dispatch({ effects: aidsSlot.reconfigure(this.aids.aids(this.app, this.file)) });
    this.markProblems();
    if (revealed?.file === active && this.changed('revealed', revealed)) {
      const { from } = rangeOf(view.state.doc, { column: 1, ...revealed, length: 0 });
      view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: 'center' }) });
      view.focus();
    }
  }

  private loadAids(): void {
    if (this.aids) return;
    const { doc } = this.view.state;
    const loaded = (aids: Aids): void => {
      this.aids = aids;
      this.update();
      // What was typed meanwhile gets its completions now.
      if (!this.destroyed && this.view.hasFocus && this.view.state.doc !== doc)
        this.view.dispatch({ userEvent: 'input.type' });
    };
    // The editor works without them, and asks again at the next occasion.
    import('./aids.ts').then(loaded, () => {});
  }

  /** A link may hold text with any line ends, where the editor has only one kind. */
  private showText(text: string): void {
    const [old, plain] = [this.view.state.doc.toString(), text.replace(/\r\n?/g, '\n')];
    if (old === plain) return;
    const annotations = [fromState.of(true), Transaction.addToHistory.of(false)];
    this.view.dispatch({ changes: difference(old, plain), annotations });
  }

  private changed(kind: string, ...sources: readonly unknown[]): boolean {
    const last = this.drawn.get(kind);
    this.drawn.set(kind, sources);
    return !last || sources.some((source, i) => source !== last[i]);
  }

  private switchTo(file: string, opening: number, text: string): void {
    if (opening === this.opening) this.parked.set(this.file, this.view.state);
    else this.parked.clear();
    this.file = file;
    this.opening = opening;
    for (const kind of this.drawn.keys()) if (kind !== 'revealed') this.drawn.delete(kind);
    this.view.setState(this.parked.get(file) ?? this.newState(file, text));
    this.view.dispatch({ effects: EditorView.scrollIntoView(this.view.state.selection.main.head, { y: 'center' }) });
    this.tellView();
  }

  private newState(file: string, doc: string): EditorState {
    const extensions = [
      breakpoints,
      annotations,
      headings,
      scrolling,
      assistance(this.app, file),
      history(),
      drawSelection(),
      highlightSpecialChars(),
      EditorState.tabSize.of(8),
      indentUnit.of('\t'),
      placeholder('Type here. Tab moves to the next field.'),
      typing,
      keymap.of([...defaultKeymap, ...historyKeymap]),
      aidsSlot.of([]),
      EditorView.domEventObservers({ focus: () => this.loadAids() }),
      EditorView.contentAttributes.of({
        'aria-label': `Source of ${file}`,
        'aria-describedby': 'editor-hint',
        tabindex: '0',
      }),
      EditorView.updateListener.of((update) => this.report(update)),
      EditorView.updateListener.of(({ viewportChanged }) => viewportChanged && this.tellView()),
    ];
    return EditorState.create({ doc, extensions });
  }

  /** Only the lines around those in view are annotated. */
  private tellView(): void {
    const { state, viewport } = this.view;
    const line = state.doc.lineAt((viewport.from + viewport.to) >> 1).number;
    const excerpt = excerptAround({ file: this.file, line });
    if (!this.changed('excerpt', excerpt.file, excerpt.last)) return;
    this.app.language.lookAt(line);
    this.app.runner.send('showCounts', { excerpt });
  }

  /** Passes the user's changes on to the state. */
  private report({ state, startState, docChanged, transactions }: ViewUpdate): void {
    if (transactions.some((transaction) => transaction.annotation(fromState))) return;
    const { file } = this;
    const { workspace } = this.app;
    if (docChanged) {
      const text = state.doc.toString();
      this.changed('text', text);
      workspace.edit(file, text);
    }
    const marks = breakpointsIn(state);
    if (JSON.stringify(marks) === JSON.stringify(breakpointsIn(startState))) return;
    workspace.setBreakpoints(
      file,
      marks.map((mark) => ({ file, ...mark })),
    );
  }

  private sourceEffects(): StateEffect<unknown>[] {
    const { language, workspace } = this.app;
    const { doc } = this.view.state;
    const { report } = language.state;
    const points = workspace.state.breakpoints;
    const effects = this.changed('breakpoints', points)
      ? [showBreakpoints(points.filter(({ file }) => file === this.file))]
      : [];
    if (!language.current || !this.changed('report', report)) return effects;
    // While there is an error the old listing stays, so that the text does not jump sideways.
    return [
      ...effects,
      showTokens(doc, report?.tokens ?? []),
      ...(report?.listing ? showListing(doc, report.listing) : []),
    ];
  }

  private runEffects(): StateEffect<unknown>[] {
    const { runner } = this.app;
    const { doc } = this.view.state;
    const { view, times } = runner.stale ? { view: undefined, times: undefined } : runner.state;
    const effects: StateEffect<unknown>[] = [];
    const formulas = this.app.shell.state.showsFormulas ? this.app.formulas : undefined;
    if (this.changed('times', formulas ?? times)) {
      const most = formulas?.reduce((highest, { count }) => Math.max(highest, count), 0) ?? times?.most ?? 0;
      const isHere = ({ file }: SourceLine): boolean => most > 0 && file === this.file;
      effects.push(
        formulas
          ? showFormulas(doc, formulas.filter(isHere), most)
          : showTimes(doc, times?.lines.filter(isHere) ?? [], most),
      );
    }
    const line = view?.place?.file === this.file ? view.place.line : undefined;
    if (this.changed('line', line, view?.status, view?.instructions)) {
      const calls = view?.calls.filter(({ file }) => file === this.file).map((call) => call.line) ?? [];
      effects.push(showCurrentLine(doc, line, calls, view?.status === 'fault'));
      if (
        line !== undefined &&
        line <= doc.lines &&
        view?.furthest &&
        !(view.status === 'running' && view.message === '')
      )
        effects.push(EditorView.scrollIntoView(doc.line(line).from, { yMargin: SCROLL_MARGIN }));
    }
    return effects;
  }

  private markProblems(): void {
    const { language, check } = this.app;
    if (!language.current) return;
    const own = problemsOf(this.app).filter(({ file }) => file === this.file);
    if (own.length > 0) this.loadAids();
    if (this.aids && this.changed('problems', language.state.report, check.state.result))
      this.aids.markProblems(this.view, own);
  }
}
