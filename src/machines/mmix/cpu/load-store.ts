// The loads and stores (sections 7, 8, 26 and 31 of the MMIX document), once their address is known to be allowed.
import type { FloatUnit } from './float.ts';
import type { Memory } from './memory.ts';
import { joinOcta, type Result } from './octa.ts';
import type { Registers } from './registers.ts';
import { INTEGER_OVERFLOW, rP } from './specials.ts';

/** The bytes that a load, a store or CSWAP touches. */
export function accessSize(op: number): number {
  if ((op & 0x10) === 0) return 1 << ((op >> 2) & 3);
  return (op & 0x0c) === 0 ? 4 : 8;
}

export class LoadStoreUnit {
  private readonly result: Result;
  private readonly registers: Registers;
  private readonly memory: Memory;
  private readonly float: FloatUnit;

  constructor(result: Result, registers: Registers, memory: Memory, float: FloatUnit) {
    this.result = result;
    this.registers = registers;
    this.memory = memory;
    this.float = float;
  }

  /** LDB to LDHT, and LDUNC. */
  load(op: number, hi: number, lo: number): void {
    const { result, memory } = this;
    const size = accessSize(op);
    this.registers.listener?.('read', joinOcta(hi, lo & -size), size);
    const place = memory.placeToRead(hi, lo & -size);
    if (size === 8) {
      result.set(memory.words[(place >> 2) + 1], memory.words[place >> 2]);
      return;
    }
    const leftAligned = memory.tetraAt(place) << (8 * (place & 3));
    if (op >= 0x92) result.set(leftAligned, 0);
    else if (op >= 0x90) this.float.widen(leftAligned);
    else if (op & 2) result.set(0, leftAligned >>> (32 - 8 * size));
    else result.setSmall(leftAligned >> (32 - 8 * size));
  }

  /** STB to STUNC, of the octa (xh, xl). */
  store(op: number, hi: number, lo: number, xh: number, xl: number): void {
    const { memory } = this;
    const size = accessSize(op);
    this.registers.listener?.('write', joinOcta(hi, lo & -size), size);
    const place = memory.placeToWrite(hi, lo & -size, size);
    const { words } = memory;
    if (size === 8) {
      words[place >> 2] = xl;
      words[(place >> 2) + 1] = xh;
    } else if (op >= 0xb0) words[(place >> 2) ^ 1] = op >= 0xb2 ? xh : this.float.narrow(xh, xl);
    else {
      const unused = 32 - 8 * size;
      const mask = (-1 << unused) >>> (8 * (place & 3));
      words[(place >> 2) ^ 1] = (memory.tetraAt(place) & ~mask) | ((xl << unused) >>> (8 * (place & 3)));
      if ((op & 2) === 0 && (xh !== xl >> 31 || (xl << unused) >> unused !== xl)) this.result.raised = INTEGER_OVERFLOW;
    }
  }

  compareAndSwap(hi: number, lo: number, xh: number, xl: number): void {
    const { result, registers } = this;
    this.load(0x8c, hi, lo);
    const equal = result.hi === registers.high(rP) && result.lo === registers.low(rP);
    if (equal) this.store(0xac, hi, lo, xh, xl);
    else registers.setGlobal(rP, result.hi, result.lo);
    result.setSmall(equal ? 1 : 0);
  }
}
