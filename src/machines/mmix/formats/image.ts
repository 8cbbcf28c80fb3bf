// The memory image of a program: built a tetra at a time, in any order, and then read as sorted blocks.
import type { MemoryBlock } from '../program.ts';

export const compareAddresses = (a: bigint, b: bigint): number => (a < b ? -1 : a > b ? 1 : 0);

export function bytesOfTetras(tetras: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * tetras.length));
  for (const [index, tetra] of tetras.entries()) view.setInt32(4 * index, tetra);
  return new Uint8Array(view.buffer);
}

export class ImageBuilder {
  /** Runs of consecutive tetras, in the order of loading. They may overlap. */
  private readonly runs: { readonly address: bigint; readonly tetras: number[] }[] = [];
  private next: bigint | undefined;

  /** Combines a tetra with what memory holds, as the loader does. The low two bits of the address are ignored. */
  xor(address: bigint, tetra: number): void {
    const aligned = BigInt.asUintN(64, address) & ~3n;
    if (aligned === this.next) this.runs[this.runs.length - 1].tetras.push(tetra);
    else this.runs.push({ address: aligned, tetras: [tetra] });
    this.next = aligned + 4n;
  }

  blocks(): MemoryBlock[] {
    const merged: typeof this.runs = [];
    for (const { address, tetras } of this.runs.toSorted((a, b) => compareAddresses(a.address, b.address))) {
      const last = merged.at(-1);
      const offset = last ? Number((address - last.address) >> 2n) : 0;
      if (!last || offset > last.tetras.length) merged.push({ address, tetras: [...tetras] });
      else for (const [index, tetra] of tetras.entries()) last.tetras[offset + index] ^= tetra;
    }
    return merged.map(({ address, tetras }) => ({ address, bytes: bytesOfTetras(tetras) }));
  }
}

/** The `size` bytes from `address`, or fewer where its block ends. Nothing if no block holds the address. */
export function bytesAt(blocks: readonly MemoryBlock[], address: bigint, size: number): Uint8Array | undefined {
  let low = 0;
  for (let high = blocks.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (blocks[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  if (low === 0) return undefined;
  const { address: start, bytes } = blocks[low - 1];
  const offset = Number(address - start);
  return offset < bytes.length ? bytes.subarray(offset, offset + size) : undefined;
}
