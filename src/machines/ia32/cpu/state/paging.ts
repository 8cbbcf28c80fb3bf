// From a linear address to a physical one, through two levels of tables (section 5.2 of the 80386 manual), with the
// 80486's write protection and the Pentium's pages of 4 MiB. The TLB holds every page used since it was last emptied, so
// a kernel that changes an entry and forgets to say so always sees the old one.
import { type Control, PSE, WP } from './control.ts';
import { type Pages, pageOf } from './pages.ts';
import { Fault, hex, PAGE_FAULT } from './signals.ts';

/** The bits of an entry. */
export const PAGE_PRESENT = 0x01;
export const PAGE_WRITABLE = 0x02;
export const PAGE_USER = 0x04;
export const PAGE_ACCESSED = 0x20;
export const PAGE_DIRTY = 0x40;
export const PAGE_LARGE = 0x80;
export const FRAME = ~0xfff;
const LARGE_FRAME = ~0x3fffff;
const PERMISSIONS = PAGE_WRITABLE | PAGE_USER;

export interface PageEntry {
  readonly level: 'directory' | 'table';
  readonly index: number;
  /** Where it lies, as a physical address. */
  readonly address: number;
  readonly value: number;
}

/** By page: its frame, what both levels allow, and whether it is known to be dirty. */
export type Tlb = ReadonlyMap<number, number>;

export const entryName = ({ level, index }: PageEntry): string => `entry ${index} of the page ${level}`;

export class Paging {
  /** Told when translations that were in use may no longer hold. */
  onFlush: () => void = () => {};
  private tlb = new Map<number, number>();
  private saved: Tlb | undefined = undefined;
  private readonly pages: Pages;
  private readonly control: Control;

  constructor(pages: Pages, control: Control) {
    this.pages = pages;
    this.control = control;
  }

  /** The entries on the way to an address, up to the first that is not present. It changes nothing. */
  walk(address: number): PageEntry[] {
    const first = this.entry('directory', this.control.cr3, address >>> 22);
    if (!(first.value & PAGE_PRESENT) || (first.value & PAGE_LARGE && this.control.cr4 & PSE)) return [first];
    return [first, this.entry('table', first.value, pageOf(address) & 0x3ff)];
  }

  /** What the TLB has for the page of an address. */
  cached(address: number): number | undefined {
    return this.tlb.get(pageOf(address));
  }

  /** The physical address for a read, if the TLB has it and allows it. */
  recall(address: number, user: boolean): number | undefined {
    const known = this.cached(address);
    return known === undefined || (user && !(known & PAGE_USER)) ? undefined : (known & FRAME) | (address & ~FRAME);
  }

  /** What the TLB would get from these entries, if the page is present. */
  static combine(address: number, entries: readonly PageEntry[]): number | undefined {
    const { value, level } = entries[entries.length - 1];
    if (!(value & PAGE_PRESENT)) return undefined;
    const frame = level === 'table' ? value & FRAME : (value & LARGE_FRAME) | (address & FRAME & ~LARGE_FRAME);
    return frame | (value & entries[0].value & PERMISSIONS) | (value & PAGE_DIRTY);
  }

  /** The physical address, whatever the protection. It changes nothing. */
  locate(address: number): number | undefined {
    const found = this.cached(address) ?? Paging.combine(address, this.walk(address));
    return found === undefined ? undefined : (found & FRAME) | (address & ~FRAME);
  }

  /** The physical address for an access, which marks the entries or throws a page fault. `act` is for the latter. */
  translate(address: number, writing: boolean, user: boolean, act: string): number {
    const needs = (user ? PAGE_USER : 0) | (writing && (user || this.control.cr0 & WP) ? PAGE_WRITABLE : 0);
    const wants = needs | (writing ? PAGE_DIRTY : 0);
    const known = this.cached(address);
    if (known !== undefined && (known & wants) === wants) return (known & FRAME) | (address & ~FRAME);
    const entries = this.walk(address);
    const found = Paging.combine(address, entries);
    if (found === undefined || (found & needs) !== needs) {
      const code = (found === undefined ? 0 : 1) | (writing ? 2 : 0) | (user ? 4 : 0);
      const cause = `${act} address ${hex(address)}, but ${objection(entries, needs)}`;
      throw new Fault(cause, PAGE_FAULT, code, address);
    }
    for (const entry of entries) this.mark(entry, PAGE_ACCESSED | (entry === entries.at(-1) ? wants & PAGE_DIRTY : 0));
    this.tlb.set(pageOf(address), found | (wants & PAGE_DIRTY));
    this.saved = undefined;
    if (known !== undefined && (known & ~PAGE_DIRTY) !== (found & ~PAGE_DIRTY)) this.onFlush();
    return (found & FRAME) | (address & ~FRAME);
  }

  /** As `invlpg` does. A large page has an entry here for each 4 KiB of it, and loses them all. */
  forget(address: number): void {
    const first = pageOf(address & LARGE_FRAME);
    const [directory] = this.walk(address);
    const whole = this.control.cr4 & PSE && (directory.value & PAGE_LARGE || !(directory.value & PAGE_PRESENT));
    if (whole) for (let page = first; page < first + 1024; page++) this.tlb.delete(page);
    else this.tlb.delete(pageOf(address));
    this.saved = undefined;
    this.onFlush();
  }

  snapshot(): Tlb {
    this.saved ??= new Map(this.tlb);
    return this.saved;
  }

  restore(tlb: Tlb): void {
    this.tlb = new Map(tlb);
    this.saved = tlb;
  }

  private entry(level: PageEntry['level'], table: number, index: number): PageEntry {
    const address = (table & FRAME) + 4 * index;
    const page = this.pages.touched(address);
    return { level, index, address, value: page ? this.pages.view.getInt32(page.offset + 4 * index, true) : 0 };
  }

  private mark({ address, index }: PageEntry, bits: number): void {
    const page = this.pages.touched(address);
    if (page) this.pages.bytes[page.offset + 4 * index] |= bits;
  }
}

/** The entry that stands in the way, and what is wrong with it. */
function objection(entries: readonly PageEntry[], needs: number): string {
  const lacking = (bit: number, why: string): string | undefined => {
    const entry = entries.find(({ value }) => !(value & bit));
    return entry && `${entryName(entry)} (${hex(entry.value)}, at physical ${hex(entry.address)}) ${why}`;
  };
  return (
    lacking(PAGE_PRESENT, 'is not present') ??
    (needs & PAGE_USER ? lacking(PAGE_USER, 'keeps ring 3 out') : undefined) ??
    lacking(PAGE_WRITABLE, 'is read-only') ??
    ''
  );
}
