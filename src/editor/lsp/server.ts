// The language server: its start, the editor's settings, and what a change sets off. It ends the process when the
// editor says so or goes away.
import * as lsp from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Publisher } from './publisher.ts';
import { answerRequests, CAPABILITIES } from './requests.ts';
import { SECTION, settingsFor } from './settings.ts';
import { nameOf, Texts } from './texts.ts';
import { Workspace } from './workspace.ts';

const ignore = (): undefined => undefined;

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, version: string): void {
  const connection = lsp.createConnection(input, output);
  const documents = new lsp.TextDocuments(TextDocument);
  let client: lsp.ClientCapabilities = {};
  /** Settings come at the start, in notifications, and in answer to a question about one file. */
  let initial: unknown;
  let pushed: unknown;
  const pulled = new Map<string, Promise<unknown>>();
  const complaints = new Set<string>();

  const complain = (message: string): void => {
    if (complaints.has(message)) return;
    complaints.add(message);
    void connection.sendNotification(lsp.ShowMessageNotification.type, { type: lsp.MessageType.Warning, message });
  };
  const texts = new Texts(documents, () => publisher.schedule());
  const workspace = new Workspace(texts, async (entry, name) => {
    if (client.workspace?.configuration && !pulled.has(name))
      pulled.set(
        name,
        connection.workspace.getConfiguration({ scopeUri: texts.uriOf(name), section: SECTION }).catch(ignore),
      );
    const own = await pulled.get(name);
    return settingsFor(entry, [initial, pushed, own], complain);
  });
  const publisher: Publisher = new Publisher(connection, texts, workspace);

  /** For a change that can alter files whose own text is as it was. */
  const reconsider = (): void => {
    workspace.forget();
    publisher.schedule();
    if (client.workspace?.inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(ignore);
    if (client.workspace?.semanticTokens?.refreshSupport) connection.languages.semanticTokens.refresh().catch(ignore);
  };

  connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
    client = capabilities ?? {};
    initial = initializationOptions;
    const roots = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    workspace.folders = [...roots.map(nameOf), process.cwd()];
    // The protocol allows these two their options only if the editor has asked for them.
    const { rename, codeAction } = client.textDocument ?? {};
    const plain = {
      ...(!rename?.prepareSupport && { renameProvider: true }),
      ...(!codeAction?.codeActionLiteralSupport && { codeActionProvider: false }),
    };
    return { capabilities: { ...CAPABILITIES, ...plain }, serverInfo: { name: 'mixlab', version } };
  });
  connection.onInitialized(() => {
    if (client.workspace?.didChangeConfiguration?.dynamicRegistration)
      connection.client.register(lsp.DidChangeConfigurationNotification.type, { section: SECTION }).catch(ignore);
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    pushed = settings;
    pulled.clear();
    complaints.clear();
    reconsider();
  });
  connection.onDidChangeWatchedFiles(reconsider);
  documents.onDidSave(reconsider);
  documents.onDidClose(({ document }) => {
    pulled.delete(nameOf(document.uri));
    reconsider();
  });
  answerRequests(connection, texts, workspace, () => client);
  documents.listen(connection);
  connection.listen();
}
