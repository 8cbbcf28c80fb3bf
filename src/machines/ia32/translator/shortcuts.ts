// The tables by which translated code reaches memory. They follow the interpreter's: a page is opened once the
// interpreter has used it, so faults, watches and the marks in page tables are never the business of translated code.
import { type Follower, type Memory, WRITE } from '../cpu/state/memory.ts';
import { PAGE_SIZE, type Page, pageOf } from '../cpu/state/pages.ts';
import { BIAS, SHORTCUT_BITS, Shortcut, shortcutsFor, WATCH_MARKS, WATCH_MARKS_END } from './layout.ts';

const ENTRY_BYTES = 1 << SHORTCUT_BITS;
/** The end of the last page is no 32-bit number. */
const LAST_PAGE = 0xfffff;

const entryOf = (address: number, user: boolean): number => shortcutsFor(user) + (pageOf(address) << SHORTCUT_BITS);

export class Shortcuts implements Follower {
  /** Goes up whenever an access becomes possible that was not. */
  openings = 0;
  private readonly memory: Memory;
  /** Whether each that there is belongs to ring 3. */
  private readonly tables: readonly boolean[];
  private readonly used: number[] = [];
  private nextMarks = WATCH_MARKS;

  constructor(memory: Memory, hasRings: boolean) {
    this.tables = hasRings ? [false, true] : [false];
    this.memory = memory;
  }

  open(address: number, page: Page, access: number, user: boolean): void {
    if (pageOf(address) === LAST_PAGE) return;
    const entry = entryOf(address, user);
    if (this.get(entry + Shortcut.readEnd) === 0) this.used.push(entry);
    this.set(entry + Shortcut.shift, page.offset - address - BIAS);
    this.allow(entry, Shortcut.readEnd, address);
    if (access & WRITE && page.code === undefined) this.allow(entry, Shortcut.writeEnd, address);
    else if (access & WRITE && page.code) this.set(entry + Shortcut.marks, page.code);
  }

  openAround(address: number, user: boolean, isWatched: (address: number) => boolean): void {
    const { nextMarks } = this;
    const entry = entryOf(address, user);
    const isOpen = this.get(entry + Shortcut.readEnd) !== 0;
    if (!isOpen || this.get(entry + Shortcut.marks) !== 0 || nextMarks === WATCH_MARKS_END) return;
    for (let i = 0; i < PAGE_SIZE; i++) this.memory.bytes[nextMarks + i] = Number(isWatched(address + i));
    this.set(entry + Shortcut.marks, nextMarks);
    this.nextMarks += PAGE_SIZE;
  }

  close(address?: number): void {
    if (address === undefined) {
      for (const entry of this.used) this.clear(entry);
      this.used.length = 0;
      this.nextMarks = WATCH_MARKS;
      return;
    }
    // The page before may reach into this one.
    for (const user of this.tables) for (const at of [address, address - PAGE_SIZE]) this.clear(entryOf(at, user));
  }

  /** An access may run on into the next page, if that is open too and lies next in the storage. */
  private allow(entry: number, field: number, address: number): void {
    if (this.get(entry + field) !== 0) return;
    const adjoins = (other: number): boolean =>
      this.get(other + field) !== 0 && this.get(other + Shortcut.shift) === this.get(entry + Shortcut.shift);
    this.set(entry + field, address + (adjoins(entry + ENTRY_BYTES) ? 2 * PAGE_SIZE : PAGE_SIZE));
    if (address !== 0 && adjoins(entry - ENTRY_BYTES)) this.set(entry - ENTRY_BYTES + field, address + PAGE_SIZE);
    this.openings++;
  }

  private clear(entry: number): void {
    for (let at = entry; at < entry + ENTRY_BYTES; at += 4) this.set(at, 0);
  }

  private get(place: number): number {
    return this.memory.view.getInt32(place, true);
  }

  private set(place: number, value: number): void {
    this.memory.view.setInt32(place, value, true);
  }
}
