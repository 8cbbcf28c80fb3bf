// Editor support on long files: the time from a keystroke to its diagnostics, through the real language server.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as lsp from 'vscode-languageserver/node';
import { figure, ours, printTable, round, type Suite, scratch } from '../harness.ts';
import { longSource, RECIPES } from '../long-sources.ts';

const LINES = 5000;
const FEWER_LINES = LINES / 4;
const KEYSTROKES = 21;

interface Times {
  readonly opening: number;
  readonly recheck: number;
  readonly highlighting: number;
  readonly formatting: number;
}

async function milliseconds(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function measure(extension: string, text: string): Promise<Times> {
  const [node, ...args] = ours('mixlab', 'lsp');
  const child = spawn(node, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const server = lsp.createProtocolConnection(child.stdout, child.stdin);
  let checked: (params: lsp.PublishDiagnosticsParams) => void;
  server.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => checked(params));
  server.listen();
  const check = async (method: string, params: object): Promise<void> => {
    const { diagnostics } = await new Promise<lsp.PublishDiagnosticsParams>((resolve) => {
      checked = resolve;
      void server.sendNotification(method, params);
    });
    // An error would spare the assembler some of its work.
    if (diagnostics.length > 0) throw new Error(`the long ${extension} file has a fault: ${diagnostics[0].message}`);
  };
  try {
    await server.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
    const uri = pathToFileURL(join(scratch, `long${extension}`)).href;
    const opening = await milliseconds(() =>
      check('textDocument/didOpen', { textDocument: { uri, version: 0, languageId: '', text } }),
    );
    const middle = { line: text.split('\n').length >> 1, character: 0 };
    const rechecks: number[] = [];
    for (let version = 1; version <= KEYSTROKES; version++) {
      const contentChanges = [{ range: { start: middle, end: middle }, text: '\n' }];
      rechecks.push(
        await milliseconds(() => check('textDocument/didChange', { textDocument: { uri, version }, contentChanges })),
      );
    }
    const ask = (method: string): Promise<number> =>
      milliseconds(() => server.sendRequest(method, { textDocument: { uri } }));
    return {
      opening,
      recheck: rechecks.sort((a, b) => a - b)[KEYSTROKES >> 1],
      highlighting: await ask('textDocument/semanticTokens/full'),
      formatting: await ask('textDocument/formatting'),
    };
  } finally {
    server.dispose();
    child.stdin.end();
  }
}

export const suite: Suite = {
  title: 'The language server',
  async run() {
    const rows: { name: string; long: Times; short: Times }[] = [];
    for (const [name, recipe] of Object.entries(RECIPES)) {
      const long = await measure(recipe.extension, longSource(recipe, LINES));
      rows.push({ name, long, short: await measure(recipe.extension, longSource(recipe, FEWER_LINES)) });
    }
    printTable([
      [
        `ms for ${LINES} lines`,
        'Opening',
        'Median recheck',
        `Ratio to ${FEWER_LINES} lines`,
        'Highlighting',
        'Formatting',
      ],
      ...rows.map(({ name, long, short }) => [
        name,
        ...[long.opening, long.recheck, long.recheck / short.recheck, long.highlighting, long.formatting].map(round),
      ]),
    ]);
    figure('The slowest recheck, in ms', Math.max(...rows.map(({ long }) => long.recheck)), { atMost: 100 });
  },
};
