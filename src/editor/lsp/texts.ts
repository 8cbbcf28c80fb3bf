// The text of files as the editor sees them: an open buffer, saved or not, comes before what is on disk.
// A file's name is its path, or its URI if it has no path.
import { readdirSync, type Stats, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TextDocuments } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { decodeText, type Encoding, MAX_SOURCE_BYTES } from '../../core/source.ts';
import { readInputFile } from '../../node/files.ts';

/** The result of `action`, unless the system refuses it. */
function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function nameOf(uri: string): string {
  return quietly(() => fileURLToPath(uri)) ?? uri;
}

/** Only a regular file is read: a pipe could block the server, and /dev/stdin holds its messages. */
function regularFile(name: string): Stats | undefined {
  const stats = isAbsolute(name) ? quietly(() => statSync(name, { throwIfNoEntry: false })) : undefined;
  return stats?.isFile() && stats.size <= MAX_SOURCE_BYTES ? stats : undefined;
}

/** The paths of what is in a folder. */
export function filesIn(folder: string): string[] {
  return (quietly(() => readdirSync(folder)) ?? []).sort().map((name) => join(folder, name));
}

export class Texts {
  private readonly open = new Map<string, TextDocument>();

  /** Calls `changed` after a buffer was opened, edited or closed. */
  constructor(documents: TextDocuments<TextDocument>, changed: () => void) {
    documents.onDidChangeContent(({ document }) => {
      this.open.set(nameOf(document.uri), document);
      changed();
    });
    documents.onDidClose(({ document }) => {
      this.open.delete(nameOf(document.uri));
      changed();
    });
  }

  get openNames(): string[] {
    return [...this.open.keys()];
  }

  document(name: string): TextDocument | undefined {
    return this.open.get(name);
  }

  /** For an open file, spelled as the editor spells it. */
  uriOf(name: string): string {
    return this.open.get(name)?.uri ?? (isAbsolute(name) ? pathToFileURL(name).href : name);
  }

  read(name: string): { readonly text: string; readonly encoding?: Encoding } | undefined {
    const document = this.open.get(name);
    if (document) return { text: document.getText() };
    return regularFile(name) && quietly(() => decodeText(readInputFile(name).bytes));
  }

  /** As it is on disk. */
  bytes(name: string): Uint8Array | undefined {
    return regularFile(name) && quietly(() => readInputFile(name).bytes);
  }

  /** Changes whenever what `read` gives does. */
  stamp(name: string): string | undefined {
    const document = this.open.get(name);
    if (document) return document.getText();
    const stats = regularFile(name);
    return stats && `\0${stats.mtimeMs} ${stats.size} ${stats.ino}`;
  }
}
