// The page's side of `mixlab ide`: whether it still runs, and how the open program stands to the file that it serves.
// Three texts are compared: the program's, the disk's, and the one on which they last agreed. A side that alone has
// changed is copied to the other, to the disk only if this page has the key. If both have changed, the user is asked.
import { fileNamed, fileOf, type ProjectFile, withFile } from '../../src/project/project.ts';
import { messageOf } from '../rpc.ts';
import { EMBEDDED, FILE_ADDRESS, fileDigest, fileOrigin, type Opening, SERVED_FILE } from './address.ts';
import { Observable } from './observable.ts';
import type { Shell } from './shell.ts';
import type { Workspace, WorkspaceState } from './workspace.ts';

const SAVE_DELAY_MS = 400;
const LOOK_MS = 2000;
const PATIENCE_MS = 10_000;
const KEY_NAME = 'mixlab.key';
const [FORBIDDEN, GONE, CHANGED] = [403, 410, 412];

interface OnDisk {
  readonly file: ProjectFile;
  readonly version: string;
}

export type Trouble =
  /** The server does not answer; or it is another than the one that opened this page. */
  | { readonly kind: 'stopped' | 'replaced' }
  | { readonly kind: 'failed'; readonly problem: string }
  /** Both sides have changed; or only the program has, but not in this page. */
  | { readonly kind: 'changed' | 'differs'; readonly disk: OnDisk };

export const hasKey = (fragment: string): boolean => fragment.startsWith('key=');

/** Moves the key of `mixlab ide --save` out of the address, to where only this tab finds it, also after a reload. */
export function takeKey(): string | undefined {
  const fragment = location.hash.slice(1);
  const given = hasKey(fragment) ? encodeURIComponent(fragment.slice('key='.length)) : undefined;
  if (given !== undefined) history.replaceState(null, '', location.pathname + location.search);
  if (!('saves' in document.documentElement.dataset) || EMBEDDED || parent !== window) return undefined;
  try {
    if (given !== undefined) sessionStorage.setItem(KEY_NAME, given);
    return sessionStorage.getItem(KEY_NAME) ?? undefined;
  } catch {
    return given;
  }
}

export class DiskFile extends Observable<{ readonly trouble?: Trouble }> {
  private readonly workspace: Workspace;
  private readonly shell: Shell;
  private readonly key: string | undefined;
  /** Whether all that the program has beyond the agreed text was typed in this page. */
  private isOwn: boolean;
  private queue = Promise.resolve();
  private timer: number | undefined;

  constructor(workspace: Workspace, shell: Shell, key: string | undefined) {
    super({});
    this.workspace = workspace;
    this.shell = shell;
    this.key = key;
    this.isOwn = this.agrees(this.file);
    if (SERVED_FILE === undefined || EMBEDDED) return;
    workspace.subscribe((before) => this.follow(before));
    addEventListener('keydown', (event) => {
      if (!this.saves || !(event.ctrlKey || event.metaKey) || event.key !== 's') return;
      event.preventDefault();
      this.look();
    });
    addEventListener('focus', () => this.look());
    document.addEventListener('visibilitychange', () => this.look());
    this.look();
  }

  /** Whether changes to the open program go to the disk. */
  get saves(): boolean {
    return this.key !== undefined && this.file !== undefined;
  }

  /** Whether there are some that have not got there. */
  get isBehind(): boolean {
    return this.saves && !this.agrees(this.file);
  }

  /** Replaces the version of the file that the user was asked about, but no later one. */
  overwrite({ version }: OnDisk): void {
    this.look(version);
  }

  /** The program with the disk's text, as a draft, so that the copy stays as it is. */
  openingOf({ file }: OnDisk): Opening {
    return { project: withFile(this.workspace.state.project, file), origin: fileOrigin(file), fragment: '' };
  }

  /** Compares the two sides now, and from then on at intervals. */
  private look(overwritten?: string): void {
    this.queue = this.queue.then(async () => {
      clearTimeout(this.timer);
      const trouble = await this.compare(overwritten).catch(
        (error: unknown): Trouble => ({ kind: 'failed', problem: messageOf(error) }),
      );
      if (trouble || this.state.trouble) this.set({ trouble });
      if (!document.hidden || this.isBehind) this.lookIn(this.isBehind && !trouble ? SAVE_DELAY_MS : LOOK_MS);
    });
  }

  private get file(): ProjectFile | undefined {
    return this.fileIn(this.workspace.state);
  }

  private fileIn({ origin, project }: WorkspaceState): ProjectFile | undefined {
    const file = fileNamed(project, SERVED_FILE ?? '');
    return file && origin?.source === FILE_ADDRESS ? file : undefined;
  }

  private agrees(file: ProjectFile | undefined): boolean {
    return file !== undefined && fileDigest(file) === this.workspace.state.origin?.digest;
  }

  private lookIn(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.look(), delay);
  }

  private follow(before: WorkspaceState): void {
    const { opening, saved } = this.workspace.state;
    const [was, isOther] = [this.fileIn(before), opening !== before.opening];
    if (was === this.file && !isOther) return;
    const isFromOtherTab = saved && saved !== before.saved && !this.workspace.library.wrote(saved);
    if (isOther || !was || isFromOtherTab) this.isOwn = this.agrees(this.file);
    if (isOther && this.state.trouble?.kind !== 'stopped') this.set({ trouble: undefined });
    this.lookIn(isOther ? 0 : SAVE_DELAY_MS);
  }

  private async ask(address: string, request: RequestInit): Promise<Response | Trouble> {
    const headers = { ...request.headers, ...(this.key !== undefined && { Authorization: `Bearer ${this.key}` }) };
    const signal = AbortSignal.timeout(PATIENCE_MS);
    // Under the page's own policy for referrers, a browser may leave its origin out of a request.
    const response = await fetch(address, { ...request, headers, signal, referrerPolicy: 'same-origin' }).catch(
      () => {},
    );
    if (!response) return { kind: 'stopped' };
    if (response.status === FORBIDDEN || response.status === GONE) return { kind: 'replaced' };
    return response.ok || response.status === CHANGED ? response : { kind: 'failed', problem: await response.text() };
  }

  private async compare(overwritten: string | undefined): Promise<Trouble | undefined> {
    const { workspace } = this;
    const { opening, origin } = workspace.state;
    const isLinked = this.file !== undefined;
    const response = await (isLinked ? this.ask(FILE_ADDRESS, {}) : this.ask('./', { method: 'HEAD' }));
    if ('kind' in response) return response;
    if (!isLinked) return undefined;
    const bytes = new Uint8Array(await response.arrayBuffer());
    const mine = this.file;
    // Meanwhile another program may have been opened, or another tab may have saved this one.
    if (!mine || opening !== workspace.state.opening || origin?.digest !== workspace.state.origin?.digest)
      return undefined;
    const disk = { file: fileOf(mine.name, bytes), version: response.headers.get('ETag') ?? '' };
    if (fileDigest(mine) === fileDigest(disk.file)) return this.agreeOn(mine);
    if (disk.version === overwritten || (this.saves && this.isOwn && this.agrees(disk.file)))
      return this.write(mine, disk);
    if (!this.agrees(mine)) {
      if (!this.agrees(disk.file)) return { kind: 'changed', disk };
      return this.saves ? { kind: 'differs', disk } : undefined;
    }
    workspace.refresh(disk.file);
    this.shell.tell(`${mine.name} has changed on the disk, and is shown as it is now.`);
    return this.agreeOn(disk.file);
  }

  private async write(mine: ProjectFile, disk: OnDisk): Promise<Trouble | undefined> {
    const { opening } = this.workspace.state;
    if (mine.text === undefined) return { kind: 'failed', problem: `${mine.name} is not text here` };
    this.isOwn = true;
    const headers = { 'If-Match': disk.version };
    const response = await this.ask(FILE_ADDRESS, { method: 'PUT', headers, body: mine.text });
    if ('kind' in response) return response;
    if (response.status === CHANGED) return this.compare(undefined);
    if (opening === this.workspace.state.opening) this.workspace.set({ origin: fileOrigin(mine) });
    return undefined;
  }

  private agreeOn(file: ProjectFile): undefined {
    this.isOwn = true;
    if (!this.agrees(file)) this.workspace.set({ origin: fileOrigin(file) });
  }
}
