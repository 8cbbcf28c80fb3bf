// The projects kept in this browser, a storage key each. Every record counts the saves of each tab that has led to it
// (a vector clock), so a tab can tell a continuation of its own work from a rival version, and keeps both.
import * as v from 'valibot';
import { InputError } from '../../src/core/errors.ts';
import { fileNamed, freeName, type Project, parseProject } from '../../src/project/project.ts';
import { NO_NOTES, Notebook, type Notes, type Store } from './notes.ts';

const VERSION = 1;
/** The tabs that a record remembers. Forgetting one can only cause a needless copy. */
const MOST_WRITERS = 32;

type Clock = Readonly<Record<string, number>>;

export interface Saved {
  readonly id: string;
  /** In milliseconds since 1970. */
  readonly time: number;
  /** The latest writer is last. */
  readonly clock: Clock;
  readonly project: Project;
}

/** A record that cannot be read. It is left as it is. */
export interface Unreadable {
  readonly id: string;
  readonly problem: string;
  readonly raw: string;
}

export interface Copy {
  readonly saved: Saved;
  readonly notes: Notes;
}

const Envelope = v.object({ time: v.number(), clock: v.record(v.string(), v.number()), project: v.unknown() });

const randomId = (): string =>
  `p${Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join('')}`;

/** Whether `later` includes every save that `earlier` does. */
function follows(later: Clock, earlier: Clock): boolean {
  const [writer, count] = Object.entries(earlier).at(-1) ?? ['', 0];
  return (later[writer] ?? 0) >= count;
}

function parseRecord(id: string, raw: string): Saved | Unreadable {
  try {
    const data: unknown = JSON.parse(raw);
    const { version } = v.parse(v.object({ version: v.number() }), data);
    if (version > VERSION) return { id, raw, problem: 'it was saved by a later mixlab' };
    const { time, clock, project } = v.parse(Envelope, data);
    return { id, time, clock, project: parseProject(project) };
  } catch (error) {
    return { id, raw, problem: error instanceof InputError ? `it is damaged: ${error.message}` : 'it is damaged' };
  }
}

/** Whether it is for the same machine, and has a file of the name of the original's main one, with most of its lines. */
function resembles(copy: Project, original: Project): boolean {
  if (copy.machine !== original.machine) return false;
  const [kept, lines] = [copy, original].map(
    (project) => new Set(fileNamed(project, original.program[0])?.text?.match(/\S.*/g)),
  );
  return [...lines].filter((line) => kept.has(line)).length > lines.size / 2;
}

export const isReadable = (record: Saved | Unreadable | undefined): record is Saved =>
  record !== undefined && 'project' in record;

/** One tab's view of the store. Without a store, the library is empty and every save fails. */
export class Library {
  readonly notebook: Notebook;
  private readonly store: Store | undefined;
  private readonly isEmbedded: boolean;
  private readonly prefix: string;
  private readonly tab = randomId();
  private saves = 0;

  /** What embedded pages store lies apart from the user's programs. */
  constructor(store: Store | undefined, isEmbedded = false) {
    const family = isEmbedded ? 'mixlab.embedded' : 'mixlab';
    this.store = store;
    this.isEmbedded = isEmbedded;
    this.prefix = `${family}.project.`;
    this.notebook = new Notebook(store, `${family}.notes.`);
  }

  read(id: string): Saved | Unreadable | undefined {
    const raw = this.store?.getItem(this.prefix + id);
    return typeof raw === 'string' ? parseRecord(id, raw) : undefined;
  }

  /** The latest first. */
  list(): (Saved | Unreadable)[] {
    const keys = Array.from({ length: this.store?.length ?? 0 }, (_, i) => this.store?.key(i) ?? '');
    const time = (record: Saved | Unreadable): number => (isReadable(record) ? record.time : 0);
    return keys
      .flatMap((key) => (key.startsWith(this.prefix) ? (this.read(key.slice(this.prefix.length)) ?? []) : []))
      .sort((a, b) => time(b) - time(a));
  }

  /** The programs that began as what `source` names, the latest first. */
  copiesOf(source: string | undefined): Copy[] {
    return this.list()
      .filter(isReadable)
      .map((saved) => ({ saved, notes: this.notebook.read(saved.id) }))
      .filter(({ notes }) => notes.origin?.source === source);
  }

  /**
   * The programs of unknown origin that look like changed copies of this one, the latest first. Earlier releases noted no
   * origins. It is a guess, so they are only to be offered.
   */
  likelyCopiesOf(original: Project): Copy[] {
    return this.copiesOf(undefined).filter(({ saved }) => resembles(saved.project, original));
  }

  remove(id: string): void {
    this.store?.removeItem(this.prefix + id);
    this.notebook.write(id, NO_NOTES);
  }

  /** Whether this tab made the last save of it. */
  wrote({ clock }: Saved): boolean {
    return Object.keys(clock).at(-1) === this.tab;
  }

  /**
   * Saves `project` as the successor of `base`. It gets a new id and a name of its own if there is no `base`, or if the
   * store holds something that this tab has not seen.
   * @throws InputError when the browser refuses; the store is then as it was.
   */
  save(project: Project, base?: Saved, time: number = Date.now()): Saved {
    const stored = base && this.read(base.id);
    const inPlace = base && (!stored || (isReadable(stored) && follows(base.clock, stored.clock)));
    const others = Object.entries(inPlace ? base.clock : {}).filter(([writer]) => writer !== this.tab);
    const saved: Saved = {
      id: inPlace ? base.id : randomId(),
      time,
      clock: Object.fromEntries([...others, [this.tab, ++this.saves]].slice(-MOST_WRITERS)),
      project: inPlace || this.isEmbedded ? project : { ...project, name: freeName(project.name, this.names()) },
    };
    if (!this.store) throw new InputError('this browser allows the page no storage');
    const { id, ...record } = saved;
    try {
      this.store.setItem(this.prefix + id, JSON.stringify({ version: VERSION, ...record }));
    } catch (error) {
      const full = error instanceof Error && error.name === 'QuotaExceededError';
      throw new InputError(full ? "the browser's storage is full" : 'the browser refused to store it');
    }
    return saved;
  }

  /**
   * What other tabs have made of `base`: a `later` version, which includes it; or a `rival`, which was saved at the same
   * moment and has taken its place, so that this tab must save again to keep its work.
   */
  compare(base: Saved): { readonly later: Saved } | 'rival' | 'same' {
    const stored = this.read(base.id);
    if (!isReadable(stored) || follows(base.clock, stored.clock)) return 'same';
    return this.wrote(base) && !follows(stored.clock, base.clock) ? 'rival' : { later: stored };
  }

  private names(): string[] {
    return this.list().flatMap((record) => (isReadable(record) ? record.project.name : []));
  }
}
