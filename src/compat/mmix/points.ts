// Breakpoints and tracepoints, each on one tetra.
import type { AddressRange } from '../../core/machine.ts';
import { compareAddresses } from '../../machines/mmix/formats/image.ts';
import { hexDigits } from '../mmixal/byte-strings.ts';
import { addressOf, type TetraKey, tetraKey } from './simulator.ts';

/** Trace, or break on reading, writing or running. */
export type PointKind = 't' | 'r' | 'w' | 'x';

const KINDS: readonly PointKind[] = ['t', 'r', 'w', 'x'];

export class Points {
  readonly of: Readonly<Record<PointKind, Set<TetraKey>>> = { t: new Set(), r: new Set(), w: new Set(), x: new Set() };

  get watchesMemory(): boolean {
    return this.of.r.size + this.of.w.size > 0;
  }

  set(kind: PointKind, address: bigint, on: boolean): void {
    if (on) this.of[kind].add(tetraKey(address));
    else this.of[kind].delete(tetraKey(address));
  }

  /** Whether a point of this kind is on a tetra that holds any of the bytes. */
  covers(kind: PointKind, { address, size }: AddressRange): boolean {
    const [first, last] = [address >> 2n, (address + BigInt(size - 1)) >> 2n];
    for (const key of this.of[kind]) if (key >= first && key <= last) return true;
    return false;
  }

  /** In order. */
  addresses(kinds: readonly PointKind[]): bigint[] {
    return [...new Set(kinds.flatMap((kind) => [...this.of[kind]]))].map(addressOf).sort(compareAddresses);
  }

  list(): string {
    const marks = (address: bigint): string =>
      KINDS.map((kind) => (this.of[kind].has(tetraKey(address)) ? kind : '-')).join('');
    return this.addresses(KINDS)
      .map((address) => `  ${hexDigits(address)} ${marks(address)}\n`)
      .join('');
  }
}
