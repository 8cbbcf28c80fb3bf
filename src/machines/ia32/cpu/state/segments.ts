// The segment registers, and the way from an offset to a linear address. Beside its selector, each register keeps the
// base, limit and rights that it got when it was loaded, so a later change to a table or to the mode leaves it alone.

import { SEGMENT_REGISTERS } from '../../register-names.ts';
import {
  BIG,
  CODE_RIGHTS,
  DATA_RIGHTS,
  type Extent,
  endOf,
  expandsDown,
  isNull,
  isReadable,
  isWritable,
  kindOf,
  NO_EXTENT,
  PRESENT,
  RING_3,
  RPL,
  startOf,
} from './descriptor.ts';
import { READ, WRITE } from './memory.ts';
import { CS, SS } from './numbers.ts';
import { Fault, GENERAL_PROTECTION, hex, STACK_EXCEPTION } from './signals.ts';

/** `hosted` is a user's program in protected mode, under a system that is simulated and has no tables in memory. */
export type Mode = 'hosted' | 'real' | 'protected' | 'virtual';

/** The selectors that Linux gives a 32-bit program. */
export const USER_CODE = 0x23;
export const USER_DATA = 0x2b;
export const REAL_SEGMENT_SIZE = 0x10000;

export const FLAT_CODE: Extent = { base: 0, limit: 2 ** 32 - 1, rights: CODE_RIGHTS | BIG };
export const FLAT_DATA: Extent = { base: 0, limit: 2 ** 32 - 1, rights: DATA_RIGHTS | BIG };

const COUNT = SEGMENT_REGISTERS.length;

export const segmentName = (segment: number): string => SEGMENT_REGISTERS[segment].toUpperCase();

export interface SegmentsSnapshot {
  readonly mode: Mode;
  readonly selectors: Int32Array;
  readonly extents: readonly Extent[];
  readonly threadAreas: ReadonlyMap<number, Extent>;
}

/** Why `size` bytes at an offset are out of a segment's reach, as the end of a sentence about an instruction. */
export function overstepping({ limit, rights }: Extent, name: string, offset: number, size: number): string {
  const first = startOf(limit, rights);
  if (offset >>> 0 < first) return `reaches offset ${hex(offset, 4)} of ${name}, which starts at ${hex(first, 4)}`;
  const end = hex(endOf(limit, rights) - 1, 4);
  const bound = limit === REAL_SEGMENT_SIZE - 1 && !expandsDown(rights) ? 'but a segment ends' : 'which ends';
  return `reaches offset ${hex(offset + size - 1, 4)} of ${name}, ${bound} at ${end}`;
}

export class Segments {
  mode: Mode;
  readonly selectors = new Int32Array(COUNT);
  /** The bits of ESP that are the stack pointer. */
  stackMask = 0xffff;
  /** Goes up with each load of a register. */
  loads = 0;
  private readonly bases = new Int32Array(COUNT);
  private readonly limits = new Uint32Array(COUNT);
  private readonly rights = new Int32Array(COUNT);
  /** For each register, how many bytes from offset 0 on can surely be read, and then the same for writing. */
  private readonly reaches = new Int32Array(2 * COUNT);
  /** A bit for each segment register through which an offset is not simply the address. */
  private guarded = -1;
  /** By selector. It is replaced, never changed, so snapshots share it. */
  private threadAreas: ReadonlyMap<number, Extent> = new Map();

  constructor(mode: Mode) {
    this.mode = mode;
    const real = { base: 0, limit: REAL_SEGMENT_SIZE - 1, rights: DATA_RIGHTS };
    for (let segment = 0; segment < COUNT; segment++) this.fill(segment, 0, mode === 'real' ? real : NO_EXTENT);
  }

  /** The address of `size` bytes at an offset of a segment. */
  linear(segment: number, offset: number, size: number, access: number = READ): number {
    if (((this.guarded >> segment) & 1) === 0) return offset;
    const isWithin = offset >= 0 && offset <= ((this.reaches[2 * segment + (access >> 1)] - size) | 0);
    return isWithin ? (this.bases[segment] + offset) | 0 : this.checked(segment, offset, size, access);
  }

  baseOf(segment: number): number {
    return this.bases[segment];
  }

  extentOf(segment: number): Extent {
    return { base: this.bases[segment], limit: this.limits[segment], rights: this.rights[segment] };
  }

  /** Whether offsets are addresses, and all may be written. */
  isFlat(segment: number): boolean {
    return ((this.guarded >> segment) & 1) === 0;
  }

  /** Gives a hosted program one more data segment, as that entry of the GDT. */
  setThreadArea(entry: number, base: number): void {
    const selector = 8 * entry + RPL;
    this.threadAreas = new Map(this.threadAreas).set(selector, { ...FLAT_DATA, base: base | 0 });
    for (const [segment, held] of this.selectors.entries()) if ((held | RPL) === selector) this.set(segment, held);
  }

  /** Why a hosted program cannot put the selector in that segment register, if it cannot. */
  objection(segment: number, selector: number): string | undefined {
    if (this.mode !== 'hosted') return undefined;
    const entry = selector | RPL;
    const isData = entry === USER_DATA || isNull(selector) || this.threadAreas.has(entry);
    if (segment === SS ? selector === USER_DATA : entry === USER_CODE || (segment !== CS && isData)) return undefined;
    const selectors = 'a Linux program has the selectors 0x23 for code and 0x2b for data';
    return `${segmentName(segment)} cannot hold ${hex(selector, 4)}: ${selectors}`;
  }

  check(segment: number, selector: number): void {
    const objection = this.objection(segment, selector);
    if (objection) throw new Fault(`fails, since ${objection}`, GENERAL_PROTECTION);
  }

  /** What a selector stands for in the modes that look in no table. Real mode keeps the limit and the size. */
  implied(segment: number, selector: number): Extent {
    const base = selector << 4;
    if (this.mode === 'virtual') return { base, limit: REAL_SEGMENT_SIZE - 1, rights: DATA_RIGHTS | RING_3 };
    if (this.mode === 'hosted') {
      if (isNull(selector)) return NO_EXTENT;
      return (selector | RPL) === USER_CODE ? FLAT_CODE : (this.threadAreas.get(selector | RPL) ?? FLAT_DATA);
    }
    const limit = this.rights[segment] & PRESENT ? this.limits[segment] : REAL_SEGMENT_SIZE - 1;
    return { base, limit, rights: DATA_RIGHTS | (this.rights[segment] & BIG) };
  }

  /** Loads a register in one of those modes. */
  set(segment: number, selector: number): void {
    this.fill(segment, selector, this.implied(segment, selector));
  }

  fill(segment: number, selector: number, { base, limit, rights }: Extent): void {
    const [start, end] = [startOf(limit, rights), endOf(limit, rights)];
    const guard = base === 0 && end - start === 2 ** 32 && isWritable(rights) ? 0 : 1 << segment;
    this.guarded = (this.guarded & ~(1 << segment)) | guard;
    this.selectors[segment] = selector;
    this.bases[segment] = base;
    this.limits[segment] = limit;
    this.rights[segment] = rights;
    const reach = start === 0 ? Math.min(end, 2 ** 31 - 1) : 0;
    this.reaches[2 * segment] = isReadable(rights) ? reach : 0;
    this.reaches[2 * segment + 1] = isWritable(rights) ? reach : 0;
    if (segment === SS) this.stackMask = rights & BIG ? -1 : 0xffff;
    this.loads++;
  }

  snapshot(): SegmentsSnapshot {
    const { mode, threadAreas, selectors } = this;
    return {
      mode,
      threadAreas,
      selectors: selectors.slice(),
      extents: Array.from(selectors, (_, i) => this.extentOf(i)),
    };
  }

  restore({ mode, threadAreas, selectors, extents }: SegmentsSnapshot): void {
    this.mode = mode;
    this.threadAreas = threadAreas;
    for (let segment = 0; segment < COUNT; segment++) this.fill(segment, selectors[segment], extents[segment]);
  }

  private checked(segment: number, offset: number, size: number, access: number): number {
    const [start, limit, rights] = [offset >>> 0, this.limits[segment], this.rights[segment]];
    const isAllowed = access & WRITE ? isWritable(rights) : isReadable(rights);
    if (isAllowed && startOf(limit, rights) <= start && start + size <= endOf(limit, rights))
      return (this.bases[segment] + offset) | 0;
    const vector = segment === SS ? STACK_EXCEPTION : GENERAL_PROTECTION;
    throw new Fault(this.refusal(segment, offset, size, access), vector);
  }

  private refusal(segment: number, offset: number, size: number, access: number): string {
    const [name, extent] = [segmentName(segment), this.extentOf(segment)];
    const { rights } = extent;
    if (!(rights & PRESENT)) return `goes through ${name}, which holds the null selector`;
    if (access & WRITE && !isWritable(rights))
      return `writes through ${name}, but ${kindOf(rights) === 'code' ? 'a code' : 'its'} segment is read-only`;
    if (!isReadable(rights)) return `reads through ${name}, but its segment is execute-only`;
    return overstepping(extent, name, offset, size);
  }
}
