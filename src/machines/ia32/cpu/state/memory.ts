// Loads and stores. Two small tables, like the processor's TLB, lead straight to the storage of ordinary pages. All
// that is special takes the slow way, simply by staying out of them: faults, watches, traces and writes to code.
// Addresses are linear; with paging on, the pages underneath are physical.
import type { AddressRange, MemoryAccess } from '../../../../core/machine.ts';
import { type Area, PAGE_SIZE, type Page, Pages, type PagesSnapshot, pageOf, roundUpToPage } from './pages.ts';
import type { Paging } from './paging.ts';
import { Fault, hex, MAY_FIRE_PROBE, PAGE_FAULT } from './signals.ts';

export const READ = 1;
export const WRITE = 2;
const FETCH = 4;

const verbFor = (access: number): string => (access & WRITE ? 'writes' : access & FETCH ? 'fetches' : 'reads');

/** Each entry is a page's number, then what to add to an address in it to get an offset into the storage. */
const SHORTCUT_WORDS = 2048;
const NO_SHORTCUTS = new Int32Array(SHORTCUT_WORDS).fill(-1);

/** Fewer bytes are quicker to copy one by one. */
const LONG_COPY = 64;

const slotOf = (address: number): number => (address >>> 11) & (SHORTCUT_WORDS - 2);

/** `ranges` holds the start and end of each. */
function overlapsAny(ranges: Float64Array, address: number, size: number): boolean {
  const start = address >>> 0;
  for (let i = 0; i < ranges.length; i += 2) if (start < ranges[i + 1] && ranges[i] < start + size) return true;
  return false;
}

const bounds = (ranges: readonly AddressRange[]): Float64Array =>
  Float64Array.from(ranges.flatMap(({ address, size }) => [Number(address), Number(address) + size]));

interface Trace {
  readonly accesses: MemoryAccess[];
  readonly cellSize: number;
  by?: MemoryAccess['by'];
}

interface Shortcuts {
  readonly reads: Int32Array;
  readonly writes: Int32Array;
}

const NONE: Shortcuts = { reads: NO_SHORTCUTS, writes: NO_SHORTCUTS };
const newShortcuts = (): Shortcuts => ({ reads: NO_SHORTCUTS.slice(), writes: NO_SHORTCUTS.slice() });

/** One who keeps shortcuts of its own, as translated code does. */
export interface Follower {
  /** The page of `address` may be read directly, and written if `access` says so, but for bytes marked as code. */
  open(address: number, page: Page, access: number, user: boolean): void;
  /** A page that is open for reading, and has no code, may be written too where it is not watched. */
  openAround(address: number, user: boolean, isWatched: (address: number) => boolean): void;
  /** Takes that back for one page, or for all. */
  close(address?: number): void;
}

/** Addresses and values are signed 32-bit numbers; a shorter value is loaded with its sign extended. */
export class Memory extends Pages {
  /** Told before bytes that are marked as code change, with their physical address. */
  onCodeWrite: (address: number, size: number) => void = () => {};
  /** Told when addresses may lead elsewhere than before. */
  onRemap: () => void = () => {};
  follower: Follower | undefined = undefined;
  /** Absent while paging is off. */
  paging: Paging | undefined = undefined;
  /** Whether a page that is not mapped is an exception for the program, as it is under Linux. */
  absenceFaults = true;
  /** Whether accesses are those of ring 3, which has shortcuts of its own. */
  private user = false;
  private readonly shortcuts = [newShortcuts()];
  /** The shortcuts in force: none during a trace. */
  private reads = this.shortcuts[0].reads;
  private writes = this.shortcuts[0].writes;
  private watchedReads = bounds([]);
  private watchedWrites = bounds([]);
  private tracing: Trace | undefined = undefined;

  load32(address: number): number {
    return this.load(address, 4);
  }

  store32(address: number, value: number): void {
    this.store(address, 4, value);
  }

  load(address: number, size: number): number {
    const slot = slotOf(address);
    return this.reads[slot] === (address + size - 1) >>> 12
      ? this.get((address + this.reads[slot + 1]) >>> 0, size)
      : this.loadSlowly(address, size, READ);
  }

  /** A load after which a store to the same place cannot fail. */
  loadToUpdate(address: number, size: number): number {
    const slot = slotOf(address);
    const page = (address + size - 1) >>> 12;
    return this.reads[slot] === page && this.writes[slot] === page
      ? this.get((address + this.reads[slot + 1]) >>> 0, size)
      : this.loadSlowly(address, size, READ | WRITE);
  }

  store(address: number, size: number, value: number): void {
    const slot = slotOf(address);
    if (this.writes[slot] === (address + size - 1) >>> 12)
      this.put((address + this.writes[slot + 1]) >>> 0, size, value);
    else this.storeSlowly(address, size, value);
  }

  /** Throws whatever the access would throw, so that an instruction with several can find out before its first. */
  check(address: number, size: number, access: number): void {
    this.announce(address, size, access);
    for (let done = 0; done < size; done += PAGE_SIZE - ((address + done) & (PAGE_SIZE - 1))) {
      this.pageFor((address + done) | 0, access);
    }
  }

  /** Throws the fault that an access to this byte would get, though none follows. */
  probe(address: number, access: number): void {
    this.physical(address, access);
  }

  /** Throws if the access may fire a watch. */
  announce(address: number, size: number, access: number): void {
    if (this.watches(address, size, access) && !this.tracing) throw MAY_FIRE_PROBE;
  }

  /** A read by the operating system. The bytes must be mapped. */
  readBlock(address: number, size: number): Uint8Array {
    if (size > 0) {
      this.announce(address, size, READ);
      this.record('read', address, size);
    }
    return this.peekBytes(address, size);
  }

  /** A write by the operating system. */
  writeBlock(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.check(address, bytes.length, WRITE);
    this.record('write', address, bytes.length);
    this.poke(address, bytes);
  }

  /** A write by the loader or a tool, to mapped memory, even if it is read-only. */
  poke(address: number, bytes: ArrayLike<number>): void {
    for (let done = 0; done < bytes.length; ) {
      const at = (address + done) | 0;
      const within = at & (PAGE_SIZE - 1);
      const count = Math.min(bytes.length - done, PAGE_SIZE - within);
      const located = this.locate(at);
      const page = located === undefined ? undefined : this.touch(located, false);
      if (!page) throw new Error(`${hex(at)} is not mapped`);
      this.beforeWrite(page, within, count);
      if (count >= LONG_COPY && bytes instanceof Uint8Array)
        this.bytes.set(bytes.subarray(done, done + count), page.offset + within);
      else for (let i = 0; i < count; i++) this.bytes[page.offset + within + i] = bytes[done + i];
      done += count;
    }
  }

  /** Asks for `onCodeWrite` before any of these bytes changes. */
  markAsCode(address: number, size: number): void {
    for (let at = address; at < address + size; at++) {
      const page = this.pageFor(at | 0, FETCH);
      if (page.code === undefined) {
        page.code = this.allocate();
        for (const { writes } of this.shortcuts) writes.fill(-1);
        // Under paging, any page may lead to the same frame.
        if (this.paging) this.forgetShortcuts();
        else this.follower?.close(at);
      }
      this.bytes[page.code + (at & (PAGE_SIZE - 1))] = 1;
    }
  }

  /** The physical address from which an instruction is fetched. */
  fetchAddress(address: number): number {
    return this.physical(address, FETCH);
  }

  /** The physical address of a byte that can be fetched without a fault, a walk of the tables or a new page. */
  atHand(address: number): number | undefined {
    const physical = this.paging ? this.paging.recall(address, this.user) : address;
    return physical !== undefined && this.touched(physical)?.readable ? physical : undefined;
  }

  override locate(address: number): number | undefined {
    return this.paging ? this.paging.locate(address | 0) : address;
  }

  override allows(address: number, size: number, writing: boolean): boolean {
    if (!this.paging) return super.allows(address, size, writing);
    for (let done = 0; done < size; done += PAGE_SIZE - ((address + done) & (PAGE_SIZE - 1))) {
      const located = this.locate(address + done);
      if (located === undefined || !super.allows(located, 1, writing)) return false;
    }
    return true;
  }

  /** Turns paging on with an empty TLB, or off. */
  setPaging(paging: Paging | undefined): void {
    const flush = (): void => {
      this.forgetShortcuts();
      this.onRemap();
    };
    this.paging = paging;
    if (paging) paging.onFlush = flush;
    flush();
  }

  /** Runs `action`, which may only peek and poke, with physical addresses. */
  physically<T>(action: () => T): T {
    const { paging } = this;
    this.paging = undefined;
    try {
      return action();
    } finally {
      this.paging = paging;
    }
  }

  setUser(user: boolean): void {
    this.user = user;
    if (user) this.shortcuts[1] ??= newShortcuts();
    this.chooseShortcuts();
  }

  /** Runs `action` as the processor's own business with its tables and stacks, with the rights of a ring. */
  inRing<T>(ring: number, action: () => T): T {
    const { user } = this;
    const by = this.tracing?.by;
    this.setUser(ring === 3);
    this.attribute('machine');
    try {
      return action();
    } finally {
      this.setUser(user);
      this.attribute(by);
    }
  }

  /** Moves the end of an area. The pages that it gives up forget their contents. */
  resize(area: Area, end: number): void {
    const areas = this.areas.map((other) => (other === area ? { ...area, end } : other));
    if (roundUpToPage(end) >= area.end) this.areas = areas;
    else this.remap(areas);
  }

  /** Replaces the areas. The pages that they no longer map forget their contents. */
  remap(areas: readonly Area[]): void {
    this.areas = areas;
    for (const page of this.inUse) {
      if (!page.readable) continue;
      this.protect(page);
      if (page.readable) continue;
      if (page.code !== undefined) this.onCodeWrite((page.number * PAGE_SIZE) | 0, PAGE_SIZE);
      this.bytes.fill(0, page.offset, page.offset + PAGE_SIZE);
    }
    this.forgetShortcuts();
  }

  watch(reads: readonly AddressRange[], writes: readonly AddressRange[]): void {
    this.watchedReads = bounds(reads);
    this.watchedWrites = bounds(writes);
    this.forgetShortcuts();
  }

  /** Runs `action` with the watches off, and lists its accesses in `accesses`. */
  trace<T>(accesses: MemoryAccess[], cellSize: number, action: () => T): T {
    this.tracing = { accesses, cellSize };
    this.chooseShortcuts();
    try {
      return action();
    } finally {
      this.tracing = undefined;
      this.chooseShortcuts();
    }
  }

  /** Says who makes the remaining accesses of the instruction that is being traced. */
  attribute(by: MemoryAccess['by']): void {
    if (this.tracing) this.tracing.by = by;
  }

  override restore(snapshot: PagesSnapshot): void {
    super.restore(snapshot);
    this.forgetShortcuts();
  }

  override moveToWasm(reserved: number): WebAssembly.Memory | undefined {
    this.forgetShortcuts();
    return super.moveToWasm(reserved);
  }

  private forgetShortcuts(): void {
    this.follower?.close();
    for (const { reads, writes } of this.shortcuts) {
      reads.fill(-1);
      writes.fill(-1);
    }
  }

  private chooseShortcuts(): void {
    const { reads, writes } = this.tracing ? NONE : this.shortcuts[Number(this.user)];
    this.reads = reads;
    this.writes = writes;
  }

  private watches(address: number, size: number, access: number): boolean {
    return (
      ((access & READ) !== 0 && overlapsAny(this.watchedReads, address, size)) ||
      ((access & WRITE) !== 0 && overlapsAny(this.watchedWrites, address, size))
    );
  }

  private get(offset: number, size: number): number {
    const { view } = this;
    return size === 4 ? view.getInt32(offset, true) : size === 1 ? view.getInt8(offset) : view.getInt16(offset, true);
  }

  private put(offset: number, size: number, value: number): void {
    if (size === 4) this.view.setInt32(offset, value, true);
    else if (size === 1) this.view.setInt8(offset, value);
    else this.view.setInt16(offset, value, true);
  }

  private loadSlowly(address: number, size: number, access: number): number {
    const within = address & (PAGE_SIZE - 1);
    if (within + size > PAGE_SIZE || this.tracing) {
      this.check(address, size, access);
      this.record('read', address, size);
      return (this.peekNumber(address, size) << (32 - 8 * size)) >> (32 - 8 * size);
    }
    const page = this.pageFor(address, access);
    if (this.watches(address, size, access)) throw MAY_FIRE_PROBE;
    if (!overlapsAny(this.watchedReads, address - within, PAGE_SIZE)) this.addShortcut(this.reads, address, page);
    this.offer(address, page, !this.paging && page.writable);
    return this.get(page.offset + within, size);
  }

  private storeSlowly(address: number, size: number, value: number): void {
    const within = address & (PAGE_SIZE - 1);
    if (within + size > PAGE_SIZE || this.tracing) {
      this.check(address, size, WRITE);
      this.record('write', address, size);
      this.poke(address, [value, value >> 8, value >> 16, value >> 24].slice(0, size));
      return;
    }
    const page = this.pageFor(address, WRITE);
    if (overlapsAny(this.watchedWrites, address, size)) throw MAY_FIRE_PROBE;
    this.beforeWrite(page, within, size);
    if (page.code === undefined && !overlapsAny(this.watchedWrites, address - within, PAGE_SIZE))
      this.addShortcut(this.writes, address, page);
    this.offer(address, page, true);
    this.put(page.offset + within, size, value);
  }

  private beforeWrite({ code, number }: Page, within: number, size: number): void {
    if (code === undefined) return;
    let marks = 0;
    for (let i = 0; i < size; i++) marks |= this.bytes[code + within + i];
    if (marks !== 0) this.onCodeWrite((number << 12) | within, size);
  }

  private offer(address: number, page: Page, writable: boolean): void {
    const start = address & -PAGE_SIZE;
    if (!this.follower || this.watches(start, PAGE_SIZE, READ)) return;
    const isWatched = writable && this.watches(start, PAGE_SIZE, WRITE);
    this.follower.open(start, page, writable && !isWatched ? READ | WRITE : READ, this.user);
    if (isWatched && page.code === undefined)
      this.follower.openAround(start, this.user, (at) => this.watches(at, 1, WRITE));
  }

  private addShortcut(shortcuts: Int32Array, address: number, { offset }: Page): void {
    const slot = slotOf(address);
    shortcuts[slot] = pageOf(address);
    shortcuts[slot + 1] = offset - (address & -PAGE_SIZE);
  }

  private physical(address: number, access: number): number {
    return this.paging ? this.paging.translate(address, (access & WRITE) !== 0, this.user, verbFor(access)) : address;
  }

  private pageFor(address: number, access: number): Page {
    const physical = this.physical(address, access);
    const page = this.touch(physical);
    if (page && (page.writable || (access & WRITE) === 0)) return page;
    throw this.faultAt(address, physical, access);
  }

  private faultAt(address: number, physical: number, access: number): Fault {
    const act = `${verbFor(access)} address ${hex(address)}`;
    if (!this.absenceFaults) {
      const where = physical === address ? '' : `, which is physical ${hex(physical)}`;
      return new Fault(`${act}${where}, but memory ends at ${hex(Math.max(...this.areas.map(({ end }) => end)) - 1)}`);
    }
    const area = this.areaAt(address);
    if (area) return new Fault(`${act}, but ${area.name} is read-only`, PAGE_FAULT);
    const above = this.areas.find(({ start }) => pageOf(start) === pageOf(address) + 1);
    const below = this.areas.find(({ start, end }) => start < end && pageOf(end - 1) === pageOf(address) - 1);
    const hint =
      above?.name === 'stack'
        ? ': the stack has overflowed'
        : below
          ? `: ${below.name} ends at ${hex(below.end - 1)}`
          : '';
    return new Fault(`${act}, which is not mapped${hint}`, PAGE_FAULT);
  }

  private record(kind: 'read' | 'write', address: number, size: number): void {
    if (!this.tracing) return;
    const { accesses, cellSize, by } = this.tracing;
    const start = address >>> 0;
    const before: number[] = [];
    for (let cell = start - (start % cellSize); kind === 'write' && cell < start + size; cell += cellSize) {
      before.push(this.peekNumber(cell, cellSize));
    }
    accesses.push({ kind, address: BigInt(start), size, ...(by && { by }), ...(kind === 'write' && { before }) });
  }
}
