// Sends the diagnostics of the open files, and of the files that they include, soon after each change.
import * as lsp from 'vscode-languageserver';
import type { Analysis } from '../../language/index.ts';
import { diagnostic } from './answers.ts';
import { Places } from './places.ts';
import type { Texts } from './texts.ts';
import type { Workspace } from './workspace.ts';

/** Keystrokes that piled up during one check are all read in this time, and share the next. */
const DELAY_MS = 3;

export class Publisher {
  private readonly connection: lsp.Connection;
  private readonly texts: Texts;
  private readonly workspace: Workspace;
  /** What the editor shows, by URI. */
  private shown = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;
  private changes = 0;

  constructor(connection: lsp.Connection, texts: Texts, workspace: Workspace) {
    this.connection = connection;
    this.texts = texts;
    this.workspace = workspace;
  }

  schedule(): void {
    this.changes++;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.publish(), DELAY_MS);
  }

  private async publish(): Promise<void> {
    const { texts, changes } = this;
    const places = new Places(texts);
    const lists = new Map<string, lsp.Diagnostic[]>();
    for (const name of texts.openNames) {
      try {
        const analysis = await this.workspace.analysisOf(name);
        // A later call has the later text.
        if (this.changes !== changes) return;
        lists.set(name, []);
        if (analysis) this.collect(analysis, places, lists);
      } catch (error) {
        const message = `internal error, please report it: ${error instanceof Error ? error.message : error}`;
        lists.set(name, [{ range: lsp.Range.create(0, 0, 0, 0), source: 'mixlab', code: 'internal-error', message }]);
      }
    }
    const old = this.shown;
    this.shown = new Map();
    for (const [name, diagnostics] of lists) {
      const params = { uri: texts.uriOf(name), version: texts.document(name)?.version, diagnostics };
      const text = JSON.stringify(params);
      this.shown.set(params.uri, text);
      if (old.get(params.uri) !== text) void this.connection.sendDiagnostics(params);
    }
    for (const uri of old.keys())
      if (!this.shown.has(uri)) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  /** Those of the analysed file, and of the program's files that are not open. */
  private collect(analysis: Analysis, places: Places, lists: Map<string, lsp.Diagnostic[]>): void {
    const files = [analysis.file, ...new Set(analysis.diagnostics.map(({ file }) => file))];
    for (const file of files.filter((each, i) => i === 0 || !this.texts.document(each))) {
      const own = analysis.diagnostics.filter((found) => found.file === file);
      lists.set(
        file,
        own.map((found) => diagnostic(places, found)),
      );
    }
  }
}
