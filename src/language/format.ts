// Formats source into columns by changing only the blanks between fields. Blanks can carry meaning, so the result is
// assembled first: a line that would then read differently stays as it was.
import { expandTabs } from '../core/diagnostic.ts';
import { InputError } from '../core/errors.ts';
import type { Columns } from '../core/language.ts';
import { encodeText } from '../core/source.ts';
import type { Analysis, Edit } from './analysis.ts';
import { newFaults, sameProgram } from './comparison.ts';
import { type Field, type Row, rowsOf } from './fields.ts';

/** Lines from `first` to `last`, both counted from 1. */
export interface LineRange {
  readonly first: number;
  readonly last: number;
}

/** A paragraph's columns move right in steps, and only so far, to make room for its long labels and operands. */
const STEP = 4;
const MOST_SHIFT = 16;
const REMARK_GAP = 2;
/** Each round of putting lines back costs an assembly. */
const MAX_ROUNDS = 4;

/** A line being set: its new text, and the edits that make it. */
class Setting {
  readonly row: Row;
  readonly edits: Edit[] = [];
  private readonly file: string;
  private text = '';
  private taken = 0;

  constructor(file: string, row: Row) {
    this.file = file;
    this.row = row;
  }

  get width(): number {
    return widthOf(this.text);
  }

  /** Whether what has been set has moved right, and ends after byte `limit`. */
  overruns(limit: number): boolean {
    return this.text.length > this.taken && encodeText(this.text).length > limit;
  }

  /** Puts a field in `column`, or `gap` blanks after the last if that is further. Returns where it went. */
  put(field: Field | undefined, column: number, gap: number): number {
    if (!field) return column;
    const { width } = this;
    const blanks = Math.max(column - width, width > 0 ? gap : 0);
    this.replaceUpTo(field.start, ' '.repeat(blanks));
    this.keep(field);
    return width + blanks;
  }

  keep({ end }: Field): void {
    this.text += this.row.text.slice(this.taken, end);
    this.taken = end;
  }

  /** Drops the blanks at the end, but not a page break. */
  finish(): void {
    if (!this.row.text.includes('\f', this.taken)) this.replaceUpTo(this.row.text.length, '');
  }

  private replaceUpTo(end: number, text: string): void {
    const { file, row, taken } = this;
    if (row.text.slice(taken, end) !== text)
      this.edits.push({ file, line: row.line, column: taken + 1, length: end - taken, text });
    this.text += text;
    this.taken = end;
  }
}

/** In columns of the screen: a combining mark has none, and a surrogate pair one. */
function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : expandTabs(text.replace(/\p{M}/gu, '').replace(/[^\t]/gu, ' ')).length;
}

/** How far to move a column so that it is at or past all of `needs` that are within reach. */
function shiftFor(column: number, needs: readonly number[]): number {
  const shift = needs.reduce((most, need) => (need - column <= MOST_SHIFT ? Math.max(most, need - column) : most), 0);
  return Math.ceil(shift / STEP) * STEP;
}

const hasCode = ({ label, operation, code }: Row): boolean => (label ?? operation ?? code) !== undefined;

function setParagraph(file: string, rows: readonly Row[], columns: Columns): Setting[] {
  const labelWidths = rows.flatMap(({ text, label, operation }) =>
    label && operation ? widthOf(text.slice(label.start, label.end)) + 1 : [],
  );
  const shift = shiftFor(columns.operation, labelWidths);
  const settings = rows.flatMap((row) => {
    if (row.fixed) return [];
    const setting = new Setting(file, row);
    if (row.code) setting.keep(row.code);
    setting.put(row.label, 0, 0);
    const column = setting.put(row.operation, columns.operation + shift, 1);
    setting.put(row.operands, column + columns.operandDistance, 1);
    return columns.limit && setting.overruns(columns.limit) ? [] : setting;
  });
  const codeWidths = settings.filter(({ row }) => row.remark && hasCode(row)).map(({ width }) => width + REMARK_GAP);
  const remarkColumn = columns.remark + shift + shiftFor(columns.remark + shift, codeWidths);
  // A line that holds only a remark stays, unless it goes on with the remark above it.
  let above: { readonly line: number; readonly from: number; readonly to: number } | undefined;
  for (const setting of settings) {
    const { line, text, remark } = setting.row;
    if (remark) {
      const from = widthOf(text.slice(0, remark.start));
      if (hasCode(setting.row)) above = { line, from, to: setting.put(remark, remarkColumn, REMARK_GAP) };
      else if (above?.line === line - 1 && above.from === from)
        above = { line, from, to: setting.put(remark, above.to, 0) };
      else setting.keep(remark);
    }
    setting.finish();
  }
  return settings;
}

/** Runs of lines, each up to and with an empty one. */
function paragraphsOf(rows: readonly Row[]): Row[][] {
  const paragraphs: Row[][] = [[]];
  for (const row of rows) {
    paragraphs[paragraphs.length - 1].push(row);
    if (row.text.trim() === '') paragraphs.push([]);
  }
  return paragraphs;
}

/** The lines that read differently in `after`, or have a new fault. */
function changedLines(before: Analysis, after: Analysis): Set<number> {
  const reads = (line: number): boolean => {
    const [old, fresh] = [before.tokensOn(line), after.tokensOn(line)];
    return (
      old.length === fresh.length &&
      old.every(
        (token, i) =>
          token.kind === fresh[i].kind && before.textOf(token).trimEnd() === after.textOf(fresh[i]).trimEnd(),
      )
    );
  };
  const faulty = newFaults(before, after).map(({ file, line }) => (file === before.file ? line : 0));
  return new Set([...faulty, ...before.lines.map((_, index) => index + 1).filter((line) => !reads(line))]);
}

/**
 * The edits that put the file, or some lines of it, in columns. Lines with errors stay as they are.
 * @throws InputError when that cannot be done without changing the program.
 */
export function formatEdits(analysis: Analysis, range?: LineRange): Edit[] {
  const { file, definition } = analysis;
  let edits = paragraphsOf(rowsOf(analysis))
    .flatMap((rows) => setParagraph(file, rows, definition.language.columns))
    .flatMap((setting) => setting.edits)
    .filter(({ line }) => !range || (range.first <= line && line <= range.last));
  let culprit: number | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (edits.length === 0) return edits;
    const after = analysis.withEdits(edits);
    const changed = changedLines(analysis, after);
    if (changed.size === 0 && sameProgram(analysis, after)) return edits;
    [culprit] = changed;
    const rest = edits.filter(({ line }) => !changed.has(line));
    if (rest.length === edits.length) break;
    edits = rest;
  }
  const cause = culprit ? `line ${culprit} would be read differently` : 'the assembled program would change';
  throw new InputError(`nothing was formatted, because ${cause}`);
}
