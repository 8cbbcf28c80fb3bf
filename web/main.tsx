// Starts the page: opens what its address names, and connects it to the browser's events.
import { render } from 'preact';
import { MACHINES } from '../src/machines/registry.ts';
import { anyOpening, followLessons, offerWayIn } from './lessons/way-in.ts';
import { followManualLinks } from './manual/links.ts';
import { Library } from './project/library.ts';
import type { Store } from './project/notes.ts';
import { messageOf } from './rpc.ts';
import { blankOpening, EMBEDDED, type Opening, SERVED_FILE, SERVES_COURSE, usualOpening } from './state/address.ts';
import { App, AppContext } from './state/app.ts';
import { hasKey, takeKey } from './state/disk-file.ts';
import { Shell } from './state/shell.ts';
import { handleShortcut } from './ui/commands.ts';
import { Page } from './ui/page.tsx';
import { applyPreferences } from './ui/preferences.ts';

function browserStore(): Store | undefined {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

async function firstOpening(library: Library, shell: Shell): Promise<Opening> {
  for (const find of [() => anyOpening(location.hash.slice(1), library), () => usualOpening(library)]) {
    try {
      return await find();
    } catch (error) {
      shell.tell(messageOf(error), 'error');
    }
  }
  return blankOpening(MACHINES[0].name);
}

function listen(app: App): void {
  const { workspace, shell, disk } = app;
  addEventListener('keydown', (event) => handleShortcut(app, event), { capture: true });
  addEventListener('storage', () => workspace.synchronise());
  addEventListener('pageshow', () => workspace.synchronise());
  addEventListener('beforeunload', (event) => (workspace.isAtRisk || disk.isBehind) && event.preventDefault());
  addEventListener('hashchange', () => {
    const fragment = location.hash.slice(1);
    // A key comes from a `mixlab ide` that has been started anew, perhaps with another file.
    if (hasKey(fragment)) location.reload();
    else void shell.attempt(async () => app.open(await anyOpening(fragment, workspace.library)));
  });
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  addEventListener('dragover', (event) => hasFiles(event) && event.preventDefault());
  const drop = (event: DragEvent): void => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    const files = [...(event.dataTransfer?.files ?? [])];
    void shell.attempt(() => app.openFiles(files));
  };
  addEventListener('drop', drop, { capture: true });
}

async function start(): Promise<void> {
  applyPreferences();
  const shell = new Shell();
  followManualLinks(shell);
  const library = new Library(browserStore(), EMBEDDED);
  const key = takeKey();
  const asksForNothing = !(location.hash || shell.state.guide || EMBEDDED || SERVED_FILE || SERVES_COURSE);
  const app = new App(library, shell, await firstOpening(library, shell), key);
  listen(app);
  followLessons(app);
  if (asksForNothing) offerWayIn(app);
  document.body.replaceChildren();
  render(
    <AppContext.Provider value={app}>
      <Page />
    </AppContext.Provider>,
    document.body,
  );
  // A service worker would outlive `mixlab ide`, and answer for whatever used its port next.
  if (SERVED_FILE === undefined && !EMBEDDED) await navigator.serviceWorker?.register('offline.js').catch(() => {});
}

void start();
