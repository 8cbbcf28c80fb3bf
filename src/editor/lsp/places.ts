// Between our spans and the protocol's ranges. Both count UTF-16 units, ours from 1 and the protocol's from 0.
import type * as lsp from 'vscode-languageserver';
import type { Span } from '../../core/diagnostic.ts';
import type { Analysis, Edit, LineRange, Position } from '../../language/index.ts';
import type { Texts } from './texts.ts';

export function linesIn({ start, end }: lsp.Range): LineRange {
  // A selection of whole lines ends at the start of the next.
  return { first: start.line + 1, last: end.character === 0 && end.line > start.line ? end.line : end.line + 1 };
}

/** Holds for the texts as they are now: make one for each answer. */
export class Places {
  private readonly texts: Texts;
  private readonly marks = new Map<string, readonly number[]>();

  constructor(texts: Texts) {
    this.texts = texts;
  }

  /** A position past the end of its line means that end. */
  position(analysis: Analysis, { line, character }: lsp.Position): Position {
    const offset = Math.max(character - this.marksOn(analysis.file, line + 1), 0);
    return { line: line + 1, column: Math.min(offset, analysis.lineText(line + 1).length) + 1 };
  }

  range({ file, line, column, length }: Span): lsp.Range {
    const character = column - 1 + this.marksOn(file, line);
    return { start: { line: line - 1, character }, end: { line: line - 1, character: character + length } };
  }

  endOfLine(analysis: Analysis, line: number): lsp.Position {
    return this.range({ file: analysis.file, line, column: 1, length: analysis.lineText(line).length }).end;
  }

  location(span: Span): lsp.Location {
    return { uri: this.texts.uriOf(span.file), range: this.range(span) };
  }

  textEdit(edit: Edit): lsp.TextEdit {
    return { range: this.range(edit), newText: edit.text };
  }

  /** With `versioned`, the editor refuses it if a buffer has changed since. */
  workspaceEdit(edits: readonly Edit[], versioned: boolean): lsp.WorkspaceEdit {
    const files = [...new Set(edits.map(({ file }) => file))].map((name) => ({
      textDocument: { uri: this.texts.uriOf(name), version: this.texts.document(name)?.version ?? null },
      edits: edits.filter(({ file }) => file === name).map((edit) => this.textEdit(edit)),
    }));
    if (versioned) return { documentChanges: files };
    return { changes: Object.fromEntries(files.map((file) => [file.textDocument.uri, file.edits])) };
  }

  /** The byte-order marks that start a line: the editor counts them, and the assembler never sees them. */
  private marksOn(file: string, line: number): number {
    let marks = this.marks.get(file);
    if (!marks) {
      const text = this.texts.read(file)?.text ?? '';
      marks = text.includes('\ufeff') ? text.split(/\r\n?|\n/).map((row) => row.search(/[^\ufeff]|$/)) : [];
      this.marks.set(file, marks);
    }
    return marks[line - 1] ?? 0;
  }
}
