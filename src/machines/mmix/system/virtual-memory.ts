// Memory as instructions see it in system mode (sections 44 to 46 of the MMIX document). Physical memory is the
// sparse memory of user mode, at the negative addresses; any other address goes through rV and a translation cache.
import {
  CODE_MARKS,
  CODE_TABLE_SIZE,
  HABITS,
  Habit,
  PAGE_SIZE,
  SMALL_PAGE,
  SMALL_PAGE_BITS,
  SPACE_SALT,
  scatter,
  ZERO_PAGE,
} from '../cpu/layout.ts';
import { Memory, type MemorySnapshot } from '../cpu/memory.ts';
import { highTetra, joinOcta, lowTetra } from '../cpu/octa.ts';
import { globalSlot } from '../cpu/registers.ts';
import { rC } from '../cpu/specials.ts';
import { type CacheContents, TranslationCache } from './caches.ts';
import { AccessFault, TranslationMiss } from './faults.ts';
import { Bit, EXECUTE, isDeviceSpace, KERNEL, PROTECTION_SHIFT, READ, WRITE } from './map.ts';
import { Mapping, protectionText, spaceNumber, type TableReader } from './page-table.ts';
import { MISS, NEGATIVE, NO_SPACE, SHORTCUTS_SIZE, Shortcuts, saltOfSpace } from './shortcuts.ts';

const IN_PAGE = SMALL_PAGE - 1;
const TABLES = 3;
const MOST_MAPPINGS = 1024;

interface VirtualSnapshot extends MemorySnapshot {
  readonly mapping: Mapping;
  readonly forInstructions: CacheContents;
  readonly forData: CacheContents;
}

/** What the translator needs to hear of. */
export interface CodeWatcher {
  /** Some address of code may lead to another place than before. */
  remapped(): void;
  /** Whether the page at this place holds translated code. */
  guards(page: number): boolean;
  /** Comes before a store that `CODE_MARKS` marks. */
  storing(place: number, size: number): void;
}

export class VirtualMemory extends Memory {
  override readonly pageBits: number = SMALL_PAGE_BITS;
  /** Whether the instruction under way may use negative addresses. */
  privileged = true;
  mapping = new Mapping(0n);
  watcher: CodeWatcher | undefined = undefined;
  /** Told when the register stack has used the continuation page. */
  onOverflow: () => void = () => {};
  /** Told after `mapping` has changed. */
  onRemap: () => void = () => {};
  /** Supplies the tools with the bytes of a page that has no translation. */
  unmapped: (address: bigint, size: number) => bigint = () => 0n;

  /** Of the present address space. */
  salt = NO_SPACE;

  readonly forInstructions = new TranslationCache((key, isNew) => {
    if (!isNew) this.forget([this.fetches], key);
    this.watcher?.remapped();
  });
  readonly forData = new TranslationCache((key, isNew) => {
    if (!isNew) this.forget([this.reads, this.writes], key);
  });

  readonly reads: Shortcuts;
  readonly writes: Shortcuts;
  private readonly fetches: Shortcuts;
  /** By address space number: the size of page, as a power of 2, for which its shortcuts were made. */
  private readonly pageSizes: (number | undefined)[] = [];
  /** By the low tetra of rV, since a kernel keeps going between the same few values. */
  private readonly mappings = new Map<number, Mapping>();

  constructor(start: number, maxMiB: number) {
    super(start + TABLES * SHORTCUTS_SIZE, maxMiB);
    this.fetches = new Shortcuts(start);
    this.reads = new Shortcuts(start + SHORTCUTS_SIZE);
    this.writes = new Shortcuts(start + 2 * SHORTCUTS_SIZE);
    this.bytes.fill(Habit.sparse, HABITS, HABITS + CODE_TABLE_SIZE);
    this.adopt(this.mapping);
  }

  readonly readTable: TableReader = (address) => super.read(address, 8);

  override inWindow(): boolean {
    return false;
  }

  /** For a new value of rV. The translation caches keep what they have. */
  remap(rV: bigint): void {
    const { mappings } = this;
    if (rV === this.mapping.rV) return;
    const known = mappings.get(lowTetra(rV));
    const mapping = known?.rV === rV ? known : new Mapping(rV);
    if (mappings.size > MOST_MAPPINGS) mappings.clear();
    if (mapping !== known) mappings.set(lowTetra(rV), mapping);
    this.adopt(mapping);
    this.onRemap();
  }

  /** Unlike in user mode, this is the fetch itself: it may fill the cache, or be refused. */
  override fetch(hi: number, lo: number): number {
    const place = this.placeFetched(hi, lo);
    return this.tetraAt(place === MISS ? this.locate(hi, lo, EXECUTE) : place);
  }

  /** The place of an instruction, if its page has been fetched from lately; otherwise `MISS`. */
  placeFetched(hi: number, lo: number): number {
    return this.fetches.find(this.words, hi < 0 ? NEGATIVE : this.salt, hi, lo);
  }

  /** The instruction that a fetch would give, or whatever the tools see there. It has no effect. */
  peekInstruction(hi: number, lo: number): number {
    const place = this.placeFetched(hi, lo);
    if (place !== MISS) return this.tetraAt(place);
    const address = joinOcta(hi, lo);
    const physical = this.resolve(address, this.mapping, true);
    return Number(physical === undefined ? this.unmapped(address, 4) : super.read(physical, 4)) | 0;
  }

  override placeToRead(hi: number, lo: number): number {
    const place = this.reads.find(this.words, this.saltFor(hi), hi, lo);
    return place === MISS ? this.locate(hi, lo, READ) : place;
  }

  override placeToWrite(hi: number, lo: number, size: number): number {
    const known = this.writes.find(this.words, this.saltFor(hi), hi, lo);
    return this.announced(known === MISS ? this.locate(hi, lo, WRITE) : known, size);
  }

  /** Where the stack may not be written, the continuation page of rC takes its place, if that may be. */
  override placeToSpill(hi: number, lo: number, size: number): number {
    const known = this.writes.find(this.words, this.saltFor(hi), hi, lo);
    if (known !== MISS) return this.announced(known, size);
    const continuation = this.words[globalSlot(rC)];
    if (hi < 0 || (continuation & WRITE) === 0 || this.mapping.flaw) return this.placeToWrite(hi, lo, size);
    const address = joinOcta(hi, lo);
    const translation = this.translate(address, this.forData);
    if (typeof translation === 'bigint' && Number(translation & 7n) & WRITE) return this.placeToWrite(hi, lo, size);
    if (size > 0) this.onOverflow();
    const page = this.mapping.translationOf(joinOcta(this.words[globalSlot(rC) + 1], continuation));
    return this.announced(this.frameFor(KERNEL + this.mapping.physical(page, address)), size);
  }

  override placeOfCode(hi: number, lo: number): number {
    if (hi < 0) return this.peek(hi, lo);
    const known = this.placeFetched(hi, lo);
    if (known !== MISS) return known;
    const { mapping } = this;
    const address = joinOcta(hi, lo);
    const translation = mapping.flaw ? undefined : this.forInstructions.get(mapping.key(address));
    if (!translation || (Number(translation & 7n) & EXECUTE) === 0) return ZERO_PAGE + (lo & IN_PAGE);
    const physical = KERNEL + mapping.physical(translation, address);
    return this.peek(highTetra(physical), lowTetra(physical));
  }

  override placeOfStack(hi: number, lo: number): number {
    const { words, reads, writes } = this;
    const salt = this.saltFor(hi);
    const place = writes.find(words, salt, hi, lo);
    const free =
      place !== MISS && place === reads.find(words, salt, hi, lo) && !writes.isGuarded(this.bytes, salt, hi, lo);
    return free ? place : ZERO_PAGE + (lo & IN_PAGE);
  }

  /** Makes every store find its page afresh, so that the watcher is asked again. */
  forgetWrites(): void {
    this.writes.clear(this.words);
  }

  /** For the tools: the negative address that an address stands for, whatever its protection. It has no effect. */
  resolve(address: bigint, mapping: Mapping = this.mapping, asCode = false): bigint | undefined {
    if (address >= KERNEL) return address;
    if (mapping.flaw) return undefined;
    const key = mapping.key(address);
    const [data, code] = [this.forData.get(key), this.forInstructions.get(key)];
    const own = asCode ? code : data;
    const translation = own ?? (mapping.inSoftware ? (data ?? code) : mapping.walk(address, this.readTable));
    const found = typeof translation === 'bigint' && (translation & 7n) !== 0n;
    return found ? KERNEL + mapping.physical(translation, address) : undefined;
  }

  override read(address: bigint, size: number): bigint {
    const physical = this.resolve(address);
    return physical === undefined ? this.unmapped(address, size) : super.read(physical, size);
  }

  /** For the tools, and only at negative addresses. */
  override write(address: bigint, size: number, value: bigint): void {
    this.privileged = true;
    super.write(address, size, value);
  }

  override capture(): VirtualSnapshot {
    const { mapping, forInstructions, forData } = this;
    return { ...super.capture(), mapping, forInstructions: forInstructions.capture(), forData: forData.capture() };
  }

  override restore(snapshot: MemorySnapshot): void {
    const { mapping, forInstructions, forData } = snapshot as VirtualSnapshot;
    super.restore(snapshot);
    this.adopt(mapping);
    this.forInstructions.restore(forInstructions);
    this.forData.restore(forData);
    this.onRemap();
  }

  private adopt(mapping: Mapping): void {
    const { space, flaw } = mapping;
    const pageSize = Number(mapping.pageBits);
    this.mapping = mapping;
    this.salt = flaw ? NO_SPACE : saltOfSpace(space);
    this.words[SPACE_SALT >> 2] = this.salt;
    if (flaw || this.pageSizes[space] === pageSize) return;
    if (this.pageSizes[space] !== undefined) this.forget([this.reads, this.writes, this.fetches]);
    this.pageSizes[space] = pageSize;
    this.watcher?.remapped();
  }

  /** No shortcut has a negative address with the salt of a space, so a hit is also a permission. */
  private saltFor(hi: number): number {
    return hi < 0 && this.privileged ? NEGATIVE : this.salt;
  }

  /** The translation that the cache or the tables give, or why there is none. Only a success is cached. */
  private translate(address: bigint, cache: TranslationCache): bigint | string {
    const { mapping } = this;
    if (mapping.flaw) return mapping.flaw;
    const key = mapping.key(address);
    const known = cache.get(key);
    if (known !== undefined) return known & 7n ? known : 'the translation that the kernel gave allows nothing';
    if (mapping.inSoftware) throw new TranslationMiss(address);
    const found = mapping.walk(address, this.readTable);
    if (typeof found === 'bigint') cache.set(key, found);
    return found;
  }

  /** The translation of an address, if it gives that right. */
  private permitted(address: bigint, right: number): bigint {
    const cache = right === EXECUTE ? this.forInstructions : this.forData;
    const translation = this.translate(address, cache);
    const { mapping } = this;
    if (typeof translation === 'string') {
      // An empty translation from the kernel serves for one fault, so that it is asked again afterwards.
      if (!mapping.flaw) cache.delete(mapping.key(address));
      throw new AccessFault(right << PROTECTION_SHIFT, address, translation);
    }
    if (Number(translation & 7n) & right) return translation;
    const current = mapping.inSoftware ? translation : mapping.walk(address, this.readTable);
    const holder = current === translation ? 'its page' : 'its stale entry in the translation cache';
    throw new AccessFault(right << PROTECTION_SHIFT, address, `${holder} allows only ${protectionText(translation)}`);
  }

  /** Finds a place the long way, and leaves the shortcuts that the page allows. */
  private locate(hi: number, lo: number, right: number): number {
    const address = joinOcta(hi, lo);
    if (hi < 0 && right !== EXECUTE && !this.privileged) throw new AccessFault(Bit.n, address, 'it is negative');
    if (hi < 0 && isDeviceSpace(hi)) throw new AccessFault(right << PROTECTION_SHIFT, address, 'it is beyond memory');
    if (hi >= 0) {
      const translation = this.permitted(address, right);
      this.isScattered ||= scatter(hi) !== 0;
      const place = this.frameFor(KERNEL + this.mapping.physical(translation, address));
      return this.remember(
        this.salt,
        hi,
        lo,
        place,
        right === EXECUTE ? right : lowTetra(translation) & (READ | WRITE),
      );
    }
    // A kernel may look through memory that was never written without using any up.
    const looks = right === READ && this.isUnused(hi, lo);
    const rights = right === EXECUTE || looks ? right : READ | WRITE;
    return this.remember(NEGATIVE, hi, lo, looks ? this.peek(hi, lo) : this.frameFor(address), rights);
  }

  private remember(salt: number, hi: number, lo: number, place: number, rights: number): number {
    const { words } = this;
    if (rights & EXECUTE) this.fetches.add(words, salt, hi, lo, place, false);
    if (rights & READ) this.reads.add(words, salt, hi, lo, place, false);
    if (rights & WRITE) this.writes.add(words, salt, hi, lo, place, this.watcher?.guards(place & ~IN_PAGE) ?? false);
    return place;
  }

  private isUnused(hi: number, lo: number): boolean {
    return this.peek(hi, lo & -PAGE_SIZE) === ZERO_PAGE;
  }

  private frameFor(address: bigint): number {
    const [hi, lo] = [highTetra(address), lowTetra(address)];
    if (!this.isUnused(hi, lo)) return this.peek(hi, lo);
    // Both halves of the new frame may be remembered as all zeros.
    for (const half of [lo, lo ^ SMALL_PAGE]) this.reads.remove(this.words, NEGATIVE, hi, half);
    return super.placeToWrite(hi, lo, 1);
  }

  private announced(place: number, size: number): number {
    const { bytes } = this;
    let marks = 0;
    for (let at = place; at < place + size; at += 4) marks |= bytes[CODE_MARKS + ((at >> 2) & (CODE_TABLE_SIZE - 1))];
    if (marks !== 0) this.watcher?.storing(place, size);
    return place;
  }

  /** Drops the shortcuts that came from a key, or all. */
  private forget(tables: readonly Shortcuts[], key?: bigint): void {
    const space = spaceNumber(key ?? 0n);
    for (const table of tables) {
      if (key === undefined || this.pageSizes[space] !== SMALL_PAGE_BITS) table.clear(this.words);
      else table.remove(this.words, saltOfSpace(space), highTetra(key), lowTetra(key));
    }
  }
}
