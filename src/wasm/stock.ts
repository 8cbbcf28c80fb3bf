// A machine's translations: the room for their tables, which of them can be entered where, and dropping those that are
// no longer true. Probes cost nothing in code that they do not concern, because each set of probes has translations of
// its own. Those for other sets are kept, since a debugger goes back and forth between a few.

export interface Translated {
  /** The node for each address at which it can be entered. */
  readonly entries: ReadonlyMap<number, number>;
  /** All that its region takes in. */
  readonly addresses: readonly number[];
  /** The hot address from which its region was found. */
  readonly root: number;
  /** Moves what it has counted into the profile. */
  settleProfile(): void;
}

export interface Entry<T> {
  readonly translation: T;
  readonly node: number;
}

/** What the stock asks of a machine. */
export interface Keeper<T> {
  readonly memory: WebAssembly.Memory;
  /** The part of that memory which is for the tables of translations. */
  readonly area: { readonly start: number; readonly size: number };
  /** Whether a translation may run now: it is for the present probes, and whatever else it assumes is so. */
  applies(translation: T): boolean;
  /** Sets or clears the marks by which a write to its instructions is noticed. Translations may share a mark. */
  mark(translation: T, isMarked: boolean): void;
}

/** The translations that apply in one context, by address. */
class Selection<T extends Translated> {
  readonly entries = new Map<number, Entry<T>>();
  readonly covered = new Map<number, T>();
  /** The stock's version when it was last known to be right. */
  version = -1;
  private members: readonly T[] = [];

  add(translation: T): void {
    this.members = [...this.members, translation];
    for (const [address, node] of translation.entries) this.entries.set(address, { translation, node });
    for (const address of translation.addresses) this.covered.set(address, translation);
  }

  update(members: readonly T[]): void {
    if (members.length === this.members.length && members.every((member, i) => member === this.members[i])) return;
    this.members = [];
    this.entries.clear();
    this.covered.clear();
    for (const translation of members) this.add(translation);
  }
}

const MOST_SELECTIONS = 256;
const MOST_TRANSLATIONS = 256;
/** After a change of probes or of memory, this many translations that were in use are made again without waiting. */
const FREE_TRANSLATIONS = 16;
/** No translation is made for the sake of a shorter run. */
const WORTHWHILE_BUDGET = 10_000;

export class Stock<T extends Translated> {
  private readonly keeper: Keeper<T>;
  /** Where the tables of each translation end. */
  private readonly ends = new Map<T, number>();
  private selection = new Selection<T>();
  private readonly selections = new Map<number, Selection<T>>();
  /** Rises whenever any selection may have become wrong. */
  private version = 0;
  private context = 0;
  /** For each address that has ever been an entry, the root of its region. */
  private readonly roots = new Map<number, number>();
  private credit = 0;

  constructor(keeper: Keeper<T>) {
    this.keeper = keeper;
  }

  /** With those that do not apply now. */
  get all(): T[] {
    return [...this.ends.keys()];
  }

  entryAt(address: number): Entry<T> | undefined {
    return this.selection.entries.get(address);
  }

  covering(address: number): T | undefined {
    return this.selection.covered.get(address);
  }

  /** To be called when `applies` may have changed its mind. */
  select(): void {
    this.version++;
    this.refresh();
  }

  /** A `select` that waits for the next `switchTo`. */
  doubt(): void {
    this.version++;
  }

  /**
   * A quick `select` for a machine that keeps going between a few contexts, such as a kernel and its processes. Until
   * the next `select`, `applies` must give the same answers whenever the context has this number.
   */
  switchTo(context: number): void {
    if (context === this.context && this.selection.version === this.version) return;
    this.context = context;
    const known = this.selections.get(context);
    if (!known && this.selections.size >= MOST_SELECTIONS) this.selections.clear();
    this.selection = known ?? new Selection();
    if (!known) this.selections.set(context, this.selection);
    if (this.selection.version !== this.version) this.refresh();
    this.selection.version = this.version;
  }

  /** Adds what `make` makes, given the place of `room` bytes of zeros. A stock that is full starts afresh. */
  add(room: number, make: (place: number) => T): T {
    const { memory, area } = this.keeper;
    const free = (): number => Math.max(area.start, ...this.ends.values());
    if (this.ends.size >= MOST_TRANSLATIONS || free() + room > area.start + area.size) this.drop(() => true);
    const place = free();
    new Uint8Array(memory.buffer, place, room).fill(0);
    const translation = make(place);
    this.ends.set(translation, place + 8 * Math.ceil(room / 8));
    this.keeper.mark(translation, true);
    this.version++;
    this.selection.add(translation);
    for (const address of translation.entries.keys()) this.roots.set(address, translation.root);
    return translation;
  }

  /** Returns whether any was stale. */
  drop(isStale: (translation: T) => boolean): boolean {
    const stale = this.all.filter(isStale);
    if (stale.length === 0) return false;
    for (const translation of stale) {
      this.ends.delete(translation);
      translation.settleProfile();
      this.keeper.mark(translation, false);
    }
    for (const translation of this.ends.keys()) this.keeper.mark(translation, true);
    this.select();
    return true;
  }

  settleProfile(): void {
    for (const translation of this.ends.keys()) translation.settleProfile();
  }

  /** To be called when a tool has changed the probes or restored memory: what was hot before is likely to be hot still. */
  allowRevivals(): void {
    this.credit = FREE_TRANSLATIONS;
  }

  /** The root to translate from at once, if an address that no translation covers has been an entry before. */
  revive(address: number, budget: number): number | undefined {
    const wanted = this.credit > 0 && budget >= WORTHWHILE_BUDGET && !this.selection.covered.has(address);
    const root = wanted ? this.roots.get(address) : undefined;
    if (root !== undefined) this.credit--;
    return root;
  }

  private refresh(): void {
    this.selection.update(this.all.filter((translation) => this.keeper.applies(translation)));
  }
}
