// MMIX's translation caches (section 46 of the MMIX document). A kernel can tell what they hold.

/** The entries of each translation cache. */
const CAPACITY = 0x4000;

export type CacheContents = ReadonlyMap<bigint, bigint>;

/** Told of each key whose translation comes, changes or goes; of none when all may have. */
type Listener = (key: bigint | undefined, isNew: boolean) => void;

/** Translations by key. When it is full the oldest goes, so using an entry changes nothing. */
export class TranslationCache {
  private entries = new Map<bigint, bigint>();
  /** The last copy, while it is up to date. */
  private copy: CacheContents | undefined;
  private readonly onChange: Listener;

  constructor(onChange: Listener) {
    this.onChange = onChange;
  }

  get(key: bigint): bigint | undefined {
    return this.entries.get(key);
  }

  set(key: bigint, translation: bigint): void {
    const isNew = !this.entries.has(key);
    if (isNew && this.entries.size >= CAPACITY) {
      const [oldest] = this.entries.keys();
      this.delete(oldest);
    }
    this.entries.set(key, translation);
    this.changed(key, isNew);
  }

  delete(key: bigint): void {
    if (this.entries.delete(key)) this.changed(key);
  }

  clear(): void {
    this.entries.clear();
    this.changed();
  }

  capture(): CacheContents {
    this.copy ??= new Map(this.entries);
    return this.copy;
  }

  restore(contents: CacheContents): void {
    if (contents !== this.copy) this.entries = new Map(contents);
    this.changed();
    this.copy = contents;
  }

  private changed(key?: bigint, isNew = false): void {
    this.copy = undefined;
    this.onChange(key, isNew);
  }
}
