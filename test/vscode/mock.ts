// Enough of the `vscode` module for the extension and the real language client to run. What the test does not look
// at accepts anything and does nothing.
import { fileURLToPath, pathToFileURL } from 'node:url';

const disposable = () => ({ dispose() {} });

class Uri {
  url: URL;
  constructor(text) {
    this.url = new URL(text);
  }
  static parse = (text) => new Uri(text);
  static file = (path) => new Uri(pathToFileURL(path).href);
  get scheme() {
    return this.url.protocol.slice(0, -1);
  }
  get fsPath() {
    return fileURLToPath(this.url);
  }
  toString() {
    return this.url.href;
  }
}

class EventEmitter {
  listeners = new Set<(value) => void>();
  event = (listener, self?) => {
    const bound = listener.bind(self);
    this.listeners.add(bound);
    return { dispose: () => this.listeners.delete(bound) };
  };
  fire(value) {
    for (const listener of this.listeners) listener(value);
  }
  dispose() {}
}

/** A class whose constructor keeps its arguments under these names. */
const record = (...names) =>
  class {
    constructor(...values) {
      for (const [i, name] of names.entries()) this[name] = values[i];
    }
  };

/** Any other member is a function that registers something. */
const namespace = (members) => new Proxy(members, { get: (target, key) => (key in target ? target[key] : disposable) });

export function documentAt(path, languageId, text) {
  return { uri: Uri.file(path), languageId, version: 1, isUntitled: false, getText: () => text };
}

/** `settings` is nested, as in `{ mixlab: { mix: { byteSize: 100 } } }`. */
export function mockEditor(documents, settings = {}) {
  const seen = { errors: [], log: [], diagnostics: new Map(), providers: {} as Record<string, object> };
  const at = (path) => path.split('.').reduce((section, key) => (key === '' ? section : section?.[key]), settings);
  const log = (line) => seen.log.push(line);
  const keep = (name) => (_, provider) => {
    seen.providers[name] = provider;
    return disposable();
  };
  const members = {
    version: '1.91.0',
    env: { language: 'en', appName: 'mock' },
    Uri,
    EventEmitter,
    Disposable: Object.assign(record('dispose'), { from: disposable }),
    Range: record('line', 'character', 'endLine', 'endCharacter'),
    Diagnostic: record('range', 'message', 'severity'),
    Hover: record('contents', 'range'),
    MarkdownString: record('value'),
    DebugAdapterExecutable: record('command', 'args', 'options'),
    CancellationError: class extends Error {},
    CancellationTokenSource: class {
      token = { isCancellationRequested: false, onCancellationRequested: disposable };
      cancel() {}
      dispose() {}
    },
    CodeActionKind: new Proxy({}, { get: (_, value) => ({ value, append: () => ({ value }) }) }),
    window: namespace({
      activeTextEditor: documents[0] && { document: documents[0] },
      visibleTextEditors: documents.map((document) => ({ document })),
      tabGroups: namespace({ all: [] }),
      showErrorMessage: async (message) => void seen.errors.push(message),
      showWarningMessage: async (message) => void seen.errors.push(message),
      createOutputChannel: () => namespace({ logLevel: 3, appendLine: log, error: log, warn: log }),
    }),
    workspace: namespace({
      textDocuments: documents,
      notebookDocuments: [],
      workspaceFolders: undefined,
      rootPath: undefined,
      createFileSystemWatcher: () => namespace({}),
      getConfiguration: (section = '') => ({ get: (key, fallback) => at(`${section}.${key}`) ?? fallback }),
    }),
    languages: namespace({
      match: (selector, { languageId, uri }) =>
        Number(selector.some(({ language, scheme }) => language === languageId && scheme === uri.scheme)),
      createDiagnosticCollection: () => namespace({ set: (uri, list) => seen.diagnostics.set(uri.fsPath, list) }),
      registerHoverProvider: keep('hover'),
    }),
    commands: namespace({}),
    debug: {
      registerDebugConfigurationProvider: keep('configuration'),
      registerDebugAdapterDescriptorFactory: keep('adapter'),
    },
  };
  // The bundle copies the module's members by their names, so each that the client uses has to be listed.
  const others = `CallHierarchyItem CodeAction CodeLens CompletionItem DocumentLink InlayHint SymbolInformation
    TypeHierarchyItem SemanticTokensLegend TabInputText TabInputTextDiff TabInputCustom TabInputNotebook
    DiagnosticSeverity DiagnosticTag LogLevel Position Location DiagnosticRelatedInformation`;
  return { vscode: { ...Object.fromEntries(others.split(/\s+/).map((name) => [name, record()])), ...members }, seen };
}
