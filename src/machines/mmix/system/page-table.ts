// The walk from a virtual address through the page tables that rV describes (section 45 of the MMIX document).
import type { WalkRow } from '../../../core/spaces.ts';
import { hex } from '../disassembler.ts';
import { KERNEL, MEMORY_END } from './map.ts';

const TABLE_BITS = 13n;
const DIGIT_BITS = 10n;
const [LEAST_PAGE_BITS, MOST_PAGE_BITS] = [13n, 48n];
const IN_SEGMENT = (1n << 61n) - 1n;
const SEGMENTS = ['text', 'data', 'pool', 'stack'];

/** The n field of rV, a PTP, a PTE or a key. */
export const spaceNumber = (octa: bigint): number => Number((octa >> 3n) & 0x3ffn);

/** "rw-", for the last three bits of a translation. */
export function protectionText(translation: bigint): string {
  return [...'rwx'].map((letter, i) => (translation & (4n >> BigInt(i)) ? letter : '-')).join('');
}

/** Reads the octa at a negative address. */
export type TableReader = (address: bigint) => bigint;

/** One value of rV. A "translation" is the physical address of a page plus its protection bits. */
export class Mapping {
  readonly rV: bigint;
  readonly pageBits: bigint;
  readonly space: number;
  readonly inSoftware: boolean;
  /** Why no address at all can be translated. */
  readonly flaw: string | undefined;
  private readonly inPage: bigint;

  constructor(rV: bigint) {
    this.rV = rV;
    this.pageBits = (rV >> 40n) & 0xffn;
    this.space = spaceNumber(rV);
    this.inSoftware = (rV & 7n) === 1n;
    this.inPage = (1n << this.pageBits) - 1n;
    if (this.pageBits < LEAST_PAGE_BITS || this.pageBits > MOST_PAGE_BITS) {
      this.flaw = `rV has s = ${this.pageBits}, and s must be ${LEAST_PAGE_BITS} to ${MOST_PAGE_BITS}`;
    } else this.flaw = (rV & 7n) > 1n ? `rV has f = ${rV & 7n}, and f must be 0 or 1` : undefined;
  }

  /** Under which the translation caches keep the page of an address (section 46). */
  key(address: bigint): bigint {
    return (address & ~this.inPage) | (this.rV & 0x1ff8n);
  }

  translationOf(entry: bigint): bigint {
    return entry & (((MEMORY_END - 1n) & ~this.inPage) | 7n);
  }

  physical(translation: bigint, address: bigint): bigint {
    return (translation & ~this.inPage) | (address & this.inPage);
  }

  /** The translation of a nonnegative address, or why it has none. `rows` gets each step. */
  walk(address: bigint, read: TableReader, rows?: WalkRow[]): bigint | string {
    const segment = Number(address >> 61n);
    const [first, next] = [this.bound(segment), this.bound(segment + 1)];
    const page = (address & IN_SEGMENT) >> this.pageBits;
    const digits = [page & 0x3ffn];
    for (let rest = page >> DIGIT_BITS; rest > 0n; rest >>= DIGIT_BITS) digits.push(rest & 0x3ffn);
    rows?.push({
      name: 'address',
      value: address,
      meaning: `${SEGMENTS[segment]} segment, page ${page} (digits ${digits.toReversed().join(' ')}), byte ${hex(address & this.inPage)}`,
    });
    if (first > next) return `rV leaves the ${SEGMENTS[segment]} segment empty`;
    if (page > 0n && first + digits.length > next) {
      return `rV lets the ${SEGMENTS[segment]} segment end at page ${1024n ** BigInt(next - first) - 1n}`;
    }

    let table = KERNEL + ((this.root + BigInt(first + digits.length - 1)) << TABLE_BITS);
    for (let level = digits.length - 1; level > 0; level--) {
      const at = table + 8n * digits[level];
      const pointer = read(at);
      table = (pointer >> TABLE_BITS) << TABLE_BITS;
      const flaw = this.flawOfPointer(pointer);
      const meaning = flaw ?? `the next table is at ${hex(table - KERNEL)}`;
      rows?.push({ name: `PTP, level ${level}`, address: at, value: pointer, meaning });
      if (flaw) return `its PTP of level ${level} ${flaw}`;
    }
    const at = table + 8n * digits[0];
    const entry = read(at);
    const flaw = entry === 0n ? 'is zero' : (this.otherSpace(entry) ?? (entry & 7n ? undefined : 'allows nothing'));
    const translation = this.translationOf(entry);
    rows?.push({ name: 'PTE', address: at, value: entry, meaning: flaw ?? describeTranslation(translation) });
    return flaw ? `its PTE ${flaw}` : translation;
  }

  describe(): string {
    const common = `pages of 2^${this.pageBits} bytes, n = ${this.space}`;
    if (this.flaw || this.inSoftware) return this.flaw ?? `${common}, translated in software`;
    const bounds = [1, 2, 3, 4].map((i) => this.bound(i)).join(' ');
    return `b = ${bounds}, ${common}, tables from ${hex(this.root << TABLE_BITS)}`;
  }

  private get root(): bigint {
    return (this.rV >> TABLE_BITS) & 0x7ffffffn;
  }

  /** b0 to b4. */
  private bound(i: number): number {
    return Number((this.rV >> BigInt(64 - 4 * i)) & 0xfn);
  }

  private otherSpace(octa: bigint): string | undefined {
    return spaceNumber(octa) === this.space ? undefined : `has n = ${spaceNumber(octa)}, not ${this.space}`;
  }

  private flawOfPointer(pointer: bigint): string | undefined {
    if (pointer < KERNEL) return pointer === 0n ? 'is zero' : 'lacks the sign bit';
    return this.otherSpace(pointer) ?? (pointer - KERNEL >= MEMORY_END ? 'points beyond memory' : undefined);
  }
}

export function describeTranslation(translation: bigint): string {
  return `the page is at ${hex(translation & ~7n)}, ${protectionText(translation)}`;
}
