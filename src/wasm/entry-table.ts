// How a computed jump finds its block without leaving translated code: a table of 16-bit nodes, by the low bits of the
// address. Where addresses can share a slot, the entry must check that it is the one that was meant.
import type { Expr } from './code.ts';
import { i32 } from './operators.ts';

const LARGEST = 0x1000;
const NO_NODE = 0xffff;

export class EntryTable {
  private readonly size: number;
  private readonly alignment: number;

  /** It has `size` slots, a power of 2 from 4 on. Instructions lie at multiples of 2 to the power `alignment`. */
  constructor(size: number, alignment: number) {
    this.size = size;
    this.alignment = alignment;
  }

  /** The smallest in which no two addresses collide, within reason. Of two that do, one is reached the slow way. */
  static fitting(addresses: readonly number[], alignment: number): EntryTable {
    for (let size = 4; ; size *= 2) {
      const table = new EntryTable(size, alignment);
      const slots = new Set(addresses.map((address) => table.slotOf(address)));
      if (size === LARGEST || slots.size === addresses.length) return table;
    }
  }

  get bytes(): number {
    return 2 * this.size;
  }

  /** The node in an address's slot of the table at `place`, or a number that is no node. */
  lookUp(place: number, address: Expr<'i32'>): Expr<'i32'> {
    return i32.load16_u(i32.shl(i32.and(i32.shr_u(address, this.alignment), this.size - 1), 1), place);
  }

  /** `entries` has the node for each address. */
  write(memory: WebAssembly.Memory, place: number, entries: ReadonlyMap<number, number>): void {
    const slots = new Uint16Array(memory.buffer, place, this.size).fill(NO_NODE);
    for (const [address, node] of entries) slots[this.slotOf(address)] = node;
  }

  private slotOf(address: number): number {
    return (address >>> this.alignment) & (this.size - 1);
  }
}
