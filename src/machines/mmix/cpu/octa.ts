// Octabytes as two signed 32-bit halves, which JavaScript computes with quickly, and their other forms.

export const TWO_TO_32 = 2 ** 32;
export const SIGN = 1 << 31;

/** Converting through memory spares the BigInts that shifts would make. */
const scratch = new DataView(new ArrayBuffer(8));

export function joinOcta(hi: number, lo: number): bigint {
  scratch.setInt32(0, hi);
  scratch.setInt32(4, lo);
  return scratch.getBigUint64(0);
}

export function highTetra(octa: bigint): number {
  scratch.setBigUint64(0, octa);
  return scratch.getInt32(0);
}

export function lowTetra(octa: bigint): number {
  scratch.setBigUint64(0, octa);
  return scratch.getInt32(4);
}

/** The high half of `(hi, lo) + amount`, for a signed amount of at most 32 bits. */
export function carried(hi: number, lo: number, amount: number): number {
  return (hi + (amount >> 31) + ((lo + amount) >>> 0 < lo >>> 0 ? 1 : 0)) | 0;
}

/** As MMIXAL writes it: `#` and 16 digits. */
export function hexOcta(octa: bigint): string {
  return `#${octa.toString(16).padStart(16, '0')}`;
}

export function floatOf(hi: number, lo: number): number {
  scratch.setInt32(0, lo, true);
  scratch.setInt32(4, hi, true);
  return scratch.getFloat64(0, true);
}

/** The octa that an operation gives, and the exceptions it raises. One object serves a machine for its whole run. */
export class Result {
  hi = 0;
  lo = 0;
  /** Event bits of rA. */
  raised = 0;

  set(hi: number, lo: number): void {
    this.hi = hi | 0;
    this.lo = lo | 0;
  }

  /** From a signed integer of at most 32 bits. */
  setSmall(value: number): void {
    this.set(value >> 31, value);
  }

  /** From an integer below 2^64 in magnitude, modulo 2^64. */
  setInteger(value: number): void {
    this.set(Math.floor(value / TWO_TO_32), value);
  }

  setOcta(value: bigint): void {
    this.set(highTetra(value), lowTetra(value));
  }

  setFloat(value: number): void {
    scratch.setFloat64(0, value, true);
    this.set(scratch.getInt32(4, true), scratch.getInt32(0, true));
  }

  setSum(yh: number, yl: number, zh: number, zl: number): void {
    this.set(yh + zh + ((yl + zl) >>> 0 < yl >>> 0 ? 1 : 0), yl + zl);
  }

  setDifference(yh: number, yl: number, zh: number, zl: number): void {
    this.set(yh - zh - (yl >>> 0 < zl >>> 0 ? 1 : 0), yl - zl);
  }
}
