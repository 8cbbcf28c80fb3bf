// Memory as instructions see it in system mode (sections 44 to 46 of the MMIX document). Physical memory is the
// sparse memory of user mode, at the negative addresses; any other address goes through rV and a translation cache.
import {
  CACHE_SIZE,
  CODE_TABLE_SIZE,
  HABITS,
  Habit,
  PAGE_SIZE,
  READ_CACHE,
  SMALL_PAGE,
  SMALL_PAGE_BITS,
  WRITE_CACHE,
  ZERO_PAGE,
} from '../cpu/layout.ts';
import { Memory, type MemorySnapshot } from '../cpu/memory.ts';
import { highTetra, joinOcta, lowTetra } from '../cpu/octa.ts';
import { globalSlot } from '../cpu/registers.ts';
import { rC } from '../cpu/specials.ts';
import { type CacheContents, type Contents, MISS, Shortcuts, TranslationCache } from './caches.ts';
import { AccessFault, TranslationMiss } from './faults.ts';
import { Bit, EXECUTE, isDeviceSpace, KERNEL, PROTECTION_SHIFT, READ, WRITE } from './map.ts';
import { Mapping, protectionText, spaceNumber, type TableReader } from './page-table.ts';

const IN_PAGE = SMALL_PAGE - 1;
const OWN_TABLES = 3;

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
  /** Comes before a store into such a page. */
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

  readonly forInstructions = new TranslationCache((key) => {
    this.forget([this.fetches], key);
    this.watcher?.remapped();
  });
  readonly forData = new TranslationCache((key) => this.forget([this.reads, this.writes], key));

  private readonly reads = new Shortcuts(READ_CACHE);
  private readonly writes = new Shortcuts(WRITE_CACHE);
  private readonly fetches: Shortcuts;
  /** Negative addresses have tables of their own, so that a hit in the others is also a permission. */
  private readonly kernelReads: Shortcuts;
  private readonly kernelWrites: Shortcuts;
  /** By address space number: the shortcuts of a process that is not running, so that a switch loses none. */
  private readonly shelved = new Map<number, { readonly rV: bigint; readonly contents: readonly Contents[] }>();

  constructor(start: number, maxMiB: number) {
    super(start + OWN_TABLES * CACHE_SIZE, maxMiB);
    this.fetches = new Shortcuts(start);
    this.kernelReads = new Shortcuts(start + CACHE_SIZE);
    this.kernelWrites = new Shortcuts(start + 2 * CACHE_SIZE);
    this.bytes.fill(Habit.sparse, HABITS, HABITS + CODE_TABLE_SIZE);
  }

  readonly readTable: TableReader = (address) => super.read(address, 8);

  override inWindow(): boolean {
    return false;
  }

  /** For a new value of rV. The translation caches keep what they have. */
  remap(rV: bigint): void {
    const { mapping: old, shelved, words } = this;
    if (rV === old.rV) return;
    const tables = [this.reads, this.writes, this.fetches];
    shelved.set(old.space, { rV: old.rV, contents: tables.map((table) => table.takeOut(words)) });
    this.mapping = new Mapping(rV);
    const kept = shelved.get(this.mapping.space);
    shelved.delete(this.mapping.space);
    if (kept?.rV === rV) for (const [i, table] of tables.entries()) table.putBack(words, kept.contents[i]);
    this.watcher?.remapped();
    this.onRemap();
  }

  /** Unlike in user mode, this is the fetch itself: it may fill the cache, or be refused. */
  override fetch(hi: number, lo: number): number {
    const place = this.fetches.find(this.words, hi, lo);
    return this.tetraAt(place === MISS ? this.locate(this.fetches, hi, lo, EXECUTE) : place);
  }

  /** The instruction that a fetch would give, or whatever the tools see there. It has no effect. */
  peekInstruction(hi: number, lo: number): number {
    const place = this.fetches.find(this.words, hi, lo);
    if (place !== MISS) return this.tetraAt(place);
    const address = joinOcta(hi, lo);
    const physical = this.resolve(address, this.mapping, true);
    return Number(physical === undefined ? this.unmapped(address, 4) : super.read(physical, 4)) | 0;
  }

  override placeToRead(hi: number, lo: number): number {
    const table = hi < 0 && this.privileged ? this.kernelReads : this.reads;
    const place = table.find(this.words, hi, lo);
    return place === MISS ? this.locate(table, hi, lo, READ) : place;
  }

  override placeToWrite(hi: number, lo: number, size: number): number {
    const table = hi < 0 && this.privileged ? this.kernelWrites : this.writes;
    const known = table.find(this.words, hi, lo);
    return known === MISS ? this.announced(this.locate(table, hi, lo, WRITE), size) : known;
  }

  /** Where the stack may not be written, the continuation page of rC takes its place, if that may be. */
  override placeToSpill(hi: number, lo: number, storing: boolean): number {
    const known = this.writes.find(this.words, hi, lo);
    if (known !== MISS) return known;
    const continuation = this.words[globalSlot(rC)];
    if (hi < 0 || (continuation & WRITE) === 0 || this.mapping.flaw) return this.placeToWrite(hi, lo, 8);
    const address = joinOcta(hi, lo);
    const translation = this.translate(address, this.forData);
    if (typeof translation === 'bigint' && Number(translation & 7n) & WRITE) return this.placeToWrite(hi, lo, 8);
    if (storing) this.onOverflow();
    const page = this.mapping.translationOf(joinOcta(this.words[globalSlot(rC) + 1], continuation));
    return this.announced(this.frameFor(KERNEL + this.mapping.physical(page, address)), 8);
  }

  override placeOfCode(address: number): number {
    const { mapping } = this;
    const translation = mapping.flaw ? undefined : this.forInstructions.get(mapping.key(BigInt(address)));
    if (!translation || (Number(translation & 7n) & EXECUTE) === 0) return ZERO_PAGE + (address & IN_PAGE);
    const physical = KERNEL + mapping.physical(translation, BigInt(address));
    return this.peek(highTetra(physical), lowTetra(physical));
  }

  override placeOfStack(hi: number, lo: number): number {
    const place = this.writes.find(this.words, hi, lo);
    return place !== MISS && place === this.reads.find(this.words, hi, lo) ? place : ZERO_PAGE + (lo & IN_PAGE);
  }

  /** Makes every store find its page afresh, so that the watcher is asked again. */
  forgetWrites(): void {
    this.forget([this.writes, this.kernelWrites]);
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
    this.mapping = mapping;
    this.forInstructions.restore(forInstructions);
    this.forData.restore(forData);
    this.forget([this.kernelReads, this.kernelWrites]);
    this.onRemap();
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

  private permitted(address: bigint, right: number): bigint {
    const cache = right === EXECUTE ? this.forInstructions : this.forData;
    const translation = this.translate(address, cache);
    const { mapping } = this;
    if (typeof translation === 'string') {
      // An empty translation from the kernel serves for one fault, so that it is asked again afterwards.
      if (!mapping.flaw) cache.delete(mapping.key(address));
      throw new AccessFault(right << PROTECTION_SHIFT, address, translation);
    }
    if (Number(translation & 7n) & right) return KERNEL + mapping.physical(translation, address);
    const current = mapping.inSoftware ? translation : mapping.walk(address, this.readTable);
    const holder = current === translation ? 'its page' : 'its stale entry in the translation cache';
    throw new AccessFault(right << PROTECTION_SHIFT, address, `${holder} allows only ${protectionText(translation)}`);
  }

  /** Finds a place the long way, and leaves a shortcut. */
  private locate(table: Shortcuts, hi: number, lo: number, right: number): number {
    const address = joinOcta(hi, lo);
    if (hi < 0 && right !== EXECUTE && !this.privileged) throw new AccessFault(Bit.n, address, 'it is negative');
    if (hi < 0 && isDeviceSpace(hi)) throw new AccessFault(right << PROTECTION_SHIFT, address, 'it is beyond memory');
    // A kernel may look through memory that was never written without using any up.
    if (hi < 0 && right === READ && this.peek(hi, lo & -PAGE_SIZE) === ZERO_PAGE) return this.peek(hi, lo);
    const place = this.frameFor(hi < 0 ? address : this.permitted(address, right));
    if (right !== WRITE || !this.watcher?.guards(place & ~IN_PAGE)) table.add(this.words, hi, lo, place);
    return place;
  }

  private frameFor(address: bigint): number {
    return super.placeToWrite(highTetra(address), lowTetra(address), 1);
  }

  private announced(place: number, size: number): number {
    if (this.watcher?.guards(place & ~IN_PAGE)) this.watcher.storing(place, size);
    return place;
  }

  /** Drops the shortcuts that came from a key, or all. */
  private forget(tables: readonly Shortcuts[], key?: bigint): void {
    const { mapping, words } = this;
    if (key === undefined) this.shelved.clear();
    else if (spaceNumber(key) !== mapping.space) {
      this.shelved.delete(spaceNumber(key));
      return;
    }
    for (const table of tables) {
      if (key === undefined || mapping.pageBits > SMALL_PAGE_BITS) table.clear(words);
      else table.remove(words, highTetra(key), lowTetra(key));
    }
  }
}
