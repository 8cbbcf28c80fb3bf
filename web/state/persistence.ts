// Whether the browser has promised to keep what the page stores. It is asked when the user first saves something.
import { Observable } from './observable.ts';
import type { Shell } from './shell.ts';
import type { Workspace } from './workspace.ts';

/** Every browser on an iPhone or iPad is Safari in this. */
const isSafari = (): boolean => navigator.vendor.startsWith('Apple');

export class Persistence extends Observable<{ readonly isRefused: boolean }> {
  constructor() {
    super({ isRefused: false });
  }

  /** Only pages that come over HTTPS, or from this computer, have `navigator.storage`. */
  async watch(workspace: Workspace, shell: Shell): Promise<void> {
    const firstSave = new Promise<void>((resolve) =>
      workspace.subscribe(({ saved }) => {
        const { saved: now } = workspace.state;
        if (now && now !== saved && workspace.library.wrote(now)) resolve();
      }),
    );
    if (await navigator.storage?.persisted?.().catch(() => false)) return;
    if (workspace.library.list().length > 0) this.set({ isRefused: true });
    await firstSave;
    // Firefox asks the user, who may never answer.
    this.set({ isRefused: true });
    if (await navigator.storage?.persist?.().catch(() => false)) this.set({ isRefused: false });
    else if (isSafari())
      shell.tell('Safari erases your programs after a week without a visit here. Export them from My programs.');
  }
}
