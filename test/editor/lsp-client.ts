// An editor's side of the Language Server Protocol, spoken to the built command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { createMessageConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { binary, folder } from '../support/command.ts';

/** What a modern editor says it can take. */
export const MODERN = {
  workspace: { workspaceEdit: { documentChanges: true } },
  textDocument: {
    hover: { contentFormat: ['markdown'] },
    rename: { prepareSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } },
  },
};

export const range = (line: number, from: number, to: number) => ({
  start: { line, character: from },
  end: { line, character: to },
});

export const edited = (text: string, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

/** Starts a server whose workspace is a new folder that holds `files`. */
export async function startServer({
  files = {},
  capabilities = MODERN as object,
  initializationOptions = undefined,
} = {}) {
  const path = folder(files);
  const child = spawn(process.execPath, [binary('mixlab'), 'lsp', '--stdio']);
  const exited = once(child, 'exit').then(([status]) => status);
  let stderr = '';
  child.stderr.on('data', (data) => (stderr += data));
  const connection = createMessageConnection(child.stdout, child.stdin);
  onTestFinished(() => {
    connection.dispose();
    child.kill();
    expect(stderr).toBe('');
  });
  const published = new Map();
  const messages: string[] = [];
  const versions = new Map<string, number>();
  connection.onNotification('textDocument/publishDiagnostics', (params) => void published.set(params.uri, params));
  connection.onNotification('window/showMessage', ({ message }) => void messages.push(message));
  connection.listen();
  const rootUri = pathToFileURL(path).href;
  const started = await connection.sendRequest('initialize', {
    processId: null,
    rootUri,
    capabilities,
    initializationOptions,
  });
  await connection.sendNotification('initialized', {});

  const uri = (name: string) => (name.includes(':') ? name : pathToFileURL(join(path, name)).href);
  const next = (name: string) => ({
    uri: uri(name),
    version: versions.set(name, (versions.get(name) ?? 0) + 1).get(name),
  });
  const ask = (method: string, name: string, params = {}) =>
    connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uri(name) }, ...params });
  return {
    path,
    child,
    connection,
    exited,
    messages,
    capabilities: started.capabilities,
    uri,
    ask,
    askAt: (method: string, name: string, line: number, character: number, params = {}) =>
      ask(method, name, { position: { line, character }, ...params }),
    open: (name: string, text: string, languageId = '') =>
      connection.sendNotification('textDocument/didOpen', { textDocument: { ...next(name), languageId, text } }),
    /** Without a range, the text is the whole file's. */
    change: (name: string, text: string, range?) =>
      connection.sendNotification('textDocument/didChange', {
        textDocument: next(name),
        contentChanges: [{ range, text }],
      }),
    close(name: string) {
      versions.delete(name);
      return connection.sendNotification('textDocument/didClose', { textDocument: { uri: uri(name) } });
    },
    /** Waits until the file's present version has diagnostics with these codes, and returns them. */
    async diagnostics(name: string, ...codes: string[]) {
      const shown = () => {
        const params = published.get(uri(name));
        return params && [params.version, params.diagnostics.map(({ code }) => code)];
      };
      await expect.poll(shown, { timeout: 60_000, interval: 10 }).toEqual([versions.get(name), codes]);
      return published.get(uri(name)).diagnostics;
    },
  };
}
