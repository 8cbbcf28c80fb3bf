// The integer, bitwise and conditional operations (sections 9 to 20 of the MMIX document), on pairs of tetras.
// Each case is the even opcode of a pair: the odd one differs only in where Z comes from.
import { joinOcta, type Result, SIGN, TWO_TO_32 } from './octa.ts';
import { globalSlot, type Registers } from './registers.ts';
import { DIVIDE_CHECK, INTEGER_OVERFLOW, rD, rH, rM, rR } from './specials.ts';

/** The test that bits 1 to 3 of a branch, CS or ZS opcode pick: N, Z, P, OD, NN, NZ, NP, EV. */
export function holds(op: number, hi: number, lo: number): boolean {
  const kind = op & 6;
  const zero = (hi | lo) === 0;
  const test = kind === 0 ? hi < 0 : kind === 2 ? zero : kind === 4 ? hi >= 0 && !zero : (lo & 1) === 1;
  return test === ((op & 8) === 0);
}

function compareUnsigned(yh: number, yl: number, zh: number, zl: number): number {
  if (yh !== zh) return yh >>> 0 < zh >>> 0 ? -1 : 1;
  return yl === zl ? 0 : yl >>> 0 < zl >>> 0 ? -1 : 1;
}

/** Bits 32 to 63 of the product of two unsigned tetras. */
function highProduct(a: number, b: number): number {
  // The double is within 2^11 of the product, so taking the exact low half off leaves nearly a multiple of 2^32.
  return Math.round(((a >>> 0) * (b >>> 0) - (Math.imul(a, b) >>> 0)) / TWO_TO_32);
}

function ones(tetra: number): number {
  const pairs = tetra - ((tetra >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Subtracts each field of `bits` bits, stopping at zero. */
function saturatingDifference(y: number, z: number, bits: number): number {
  let result = 0;
  for (let shift = 0; shift < 32; shift += bits) {
    const mask = (-1 >>> (32 - bits)) << shift;
    result |= Math.max(((y & mask) >>> 0) - ((z & mask) >>> 0), 0);
  }
  return result;
}

/** One tetra of MOR or MXOR: each byte of it combines the bytes of y that the bits of that byte of z pick. */
function matrixProduct(yh: number, yl: number, z: number, exclusive: boolean): number {
  let result = 0;
  for (let k = 0; k < 8; k++) {
    const term = Math.imul((z >>> k) & 0x01010101, ((k < 4 ? yl : yh) >>> (8 * (k & 3))) & 0xff);
    result = exclusive ? result ^ term : result | term;
  }
  return result;
}

/** Whether the octa with this high half, signed, is small enough to divide as a double. */
const fitsDouble = (hi: number): boolean => hi >= -0x100000 && hi < 0x100000;

/** The low tetra of (left, right) shifted right by `count` modulo 32. */
const funnel = (left: number, right: number, count: number): number => ((left << 1) << ~count) | (right >>> count);

const shiftCount = (zh: number, zl: number): number => (zh === 0 && zl >>> 0 < 64 ? zl : 64);

export class IntegerUnit {
  private readonly result: Result;
  private readonly registers: Registers;

  constructor(result: Result, registers: Registers) {
    this.result = result;
    this.registers = registers;
  }

  /** Opcodes #18 to #3f. */
  arithmetic(op: number, yh: number, yl: number, zh: number, zl: number): void {
    const { result } = this;
    switch (op & ~1) {
      case 0x18: // MUL
        this.multiplySigned(yh, yl, zh, zl);
        break;
      case 0x1a: // MULU
        this.multiplyHigh(yh, yl, zh, zl);
        this.registers.setGlobal(rH, result.hi, result.lo);
        this.multiplyLow(yh, yl, zh, zl);
        break;
      case 0x1c: // DIV
        this.divideSigned(yh, yl, zh, zl);
        break;
      case 0x1e: // DIVU
        this.divideUnsigned(yh, yl, zh, zl);
        break;
      case 0x20: // ADD
        result.setSum(yh, yl, zh, zl);
        if (((yh ^ result.hi) & (zh ^ result.hi)) < 0) result.raised = INTEGER_OVERFLOW;
        break;
      case 0x22: // ADDU
        result.setSum(yh, yl, zh, zl);
        break;
      case 0x24: // SUB
      case 0x34: // NEG
        result.setDifference(yh, yl, zh, zl);
        if (((yh ^ zh) & (yh ^ result.hi)) < 0) result.raised = INTEGER_OVERFLOW;
        break;
      case 0x26: // SUBU
      case 0x36: // NEGU
        result.setDifference(yh, yl, zh, zl);
        break;
      case 0x30: // CMP
        result.setSmall(compareUnsigned(yh ^ SIGN, yl, zh ^ SIGN, zl));
        break;
      case 0x32: // CMPU
        result.setSmall(compareUnsigned(yh, yl, zh, zl));
        break;
      case 0x38: // SL
        this.shiftLeftSigned(yh, yl, shiftCount(zh, zl));
        break;
      case 0x3a: // SLU
        this.shiftLeft(yh, yl, shiftCount(zh, zl));
        break;
      case 0x3c: // SR
        this.shiftRight(yh >> 31, yh, yl, shiftCount(zh, zl));
        break;
      case 0x3e: // SRU
        this.shiftRight(0, yh, yl, shiftCount(zh, zl));
        break;
      default: // 2ADDU, 4ADDU, 8ADDU, 16ADDU
        this.shiftLeft(yh, yl, ((op >> 1) & 3) + 1);
        result.setSum(result.hi, result.lo, zh, zl);
    }
  }

  /** Opcodes #c0 to #df. */
  bitwise(op: number, yh: number, yl: number, zh: number, zl: number): void {
    const { result, registers } = this;
    switch (op & ~1) {
      case 0xc0: // OR
        result.set(yh | zh, yl | zl);
        break;
      case 0xc2: // ORN
        result.set(yh | ~zh, yl | ~zl);
        break;
      case 0xc4: // NOR
        result.set(~(yh | zh), ~(yl | zl));
        break;
      case 0xc6: // XOR
        result.set(yh ^ zh, yl ^ zl);
        break;
      case 0xc8: // AND
        result.set(yh & zh, yl & zl);
        break;
      case 0xca: // ANDN
        result.set(yh & ~zh, yl & ~zl);
        break;
      case 0xcc: // NAND
        result.set(~(yh & zh), ~(yl & zl));
        break;
      case 0xce: // NXOR
        result.set(~(yh ^ zh), ~(yl ^ zl));
        break;
      case 0xd0: // BDIF
      case 0xd2: // WDIF
      case 0xd4: {
        // TDIF
        const bits = 8 << ((op >> 1) & 3);
        result.set(saturatingDifference(yh, zh, bits), saturatingDifference(yl, zl, bits));
        break;
      }
      case 0xd6: // ODIF
        if (compareUnsigned(yh, yl, zh, zl) > 0) result.setDifference(yh, yl, zh, zl);
        else result.set(0, 0);
        break;
      case 0xd8: // MUX
        result.set(zh ^ ((yh ^ zh) & registers.high(rM)), zl ^ ((yl ^ zl) & registers.low(rM)));
        break;
      case 0xda: // SADD
        result.set(0, ones(yh & ~zh) + ones(yl & ~zl));
        break;
      default: // MOR, MXOR
        result.set(matrixProduct(yh, yl, zh, op >= 0xde), matrixProduct(yh, yl, zl, op >= 0xde));
    }
  }

  /** Opcodes #e0 to #ef: SET, INC, OR and ANDN, where y is $X and z is the wyde in its place. */
  wyde(op: number, yh: number, yl: number, zh: number, zl: number): void {
    if (op < 0xe4) this.result.set(zh, zl);
    else if (op < 0xe8) this.result.setSum(yh, yl, zh, zl);
    else if (op < 0xec) this.result.set(yh | zh, yl | zl);
    else this.result.set(yh & ~zh, yl & ~zl);
  }

  private multiplyLow(yh: number, yl: number, zh: number, zl: number): void {
    this.result.set(highProduct(yl, zl) + Math.imul(yh, zl) + Math.imul(yl, zh), Math.imul(yl, zl));
  }

  /** The high octa of the unsigned product, by long multiplication in base 2^32. */
  private multiplyHigh(yh: number, yl: number, zh: number, zl: number): void {
    const second = highProduct(yl, zl) + (Math.imul(yh, zl) >>> 0) + (Math.imul(yl, zh) >>> 0);
    const third =
      Math.floor(second / TWO_TO_32) + highProduct(yh, zl) + highProduct(yl, zh) + (Math.imul(yh, zh) >>> 0);
    this.result.set(Math.floor(third / TWO_TO_32) + highProduct(yh, zh), third);
  }

  private multiplySigned(yh: number, yl: number, zh: number, zl: number): void {
    const { result } = this;
    this.multiplyLow(yh, yl, zh, zl);
    // A product that does not fit differs from its low octa by 2^64 or more, and by far more than doubles can err.
    const product = (yh * TWO_TO_32 + (yl >>> 0)) * (zh * TWO_TO_32 + (zl >>> 0));
    if (Math.abs(product - result.hi * TWO_TO_32) > 2 ** 63) result.raised = INTEGER_OVERFLOW;
  }

  private divideSigned(yh: number, yl: number, zh: number, zl: number): void {
    const { result, registers } = this;
    if ((zh | zl) === 0) {
      registers.setGlobal(rR, yh, yl);
      result.set(0, 0);
      result.raised = DIVIDE_CHECK;
    } else if (fitsDouble(yh) && fitsDouble(zh)) this.divideSmall(yh, yl, zh, zl);
    else {
      const [y, z] = [BigInt.asIntN(64, joinOcta(yh, yl)), BigInt.asIntN(64, joinOcta(zh, zl))];
      const remainder = ((y % z) + z) % z;
      registers.write(globalSlot(rR), remainder);
      result.setOcta((y - remainder) / z);
      if (yh === SIGN && yl === 0 && z === -1n) result.raised = INTEGER_OVERFLOW;
    }
  }

  private divideUnsigned(yh: number, yl: number, zh: number, zl: number): void {
    const { result, registers } = this;
    const [dh, dl] = [registers.high(rD), registers.low(rD)];
    if (compareUnsigned(dh, dl, zh, zl) >= 0) {
      registers.setGlobal(rR, yh, yl);
      result.set(dh, dl);
    } else if ((dh | dl) === 0 && (yh | zh) >= 0 && fitsDouble(yh | zh)) this.divideSmall(yh, yl, zh, zl);
    else {
      const [dividend, z] = [(joinOcta(dh, dl) << 64n) | joinOcta(yh, yl), joinOcta(zh, zl)];
      registers.write(globalSlot(rR), dividend % z);
      result.setOcta(dividend / z);
    }
  }

  private divideSmall(yh: number, yl: number, zh: number, zl: number): void {
    const y = yh * TWO_TO_32 + (yl >>> 0);
    const z = zh * TWO_TO_32 + (zl >>> 0);
    const quotient = Math.floor(y / z);
    this.result.setInteger(y - quotient * z);
    this.registers.setGlobal(rR, this.result.hi, this.result.lo);
    this.result.setInteger(quotient);
  }

  private shiftLeft(hi: number, lo: number, count: number): void {
    if (count >= 32) this.result.set(count < 64 ? lo << count : 0, 0);
    else this.result.set((hi << count) | ((lo >>> 1) >>> (31 - count)), lo << count);
  }

  /** `fill` is the tetra that comes in from the left. */
  private shiftRight(fill: number, hi: number, lo: number, count: number): void {
    if (count >= 32) this.result.set(fill, count < 64 ? funnel(fill, hi, count) : fill);
    else this.result.set(funnel(fill, hi, count), funnel(hi, lo, count));
  }

  private shiftLeftSigned(yh: number, yl: number, count: number): void {
    const { result } = this;
    this.shiftLeft(yh, yl, count);
    const { hi, lo } = result;
    this.shiftRight(hi >> 31, hi, lo, count);
    if (result.hi !== yh || result.lo !== yl) result.raised = INTEGER_OVERFLOW;
    result.set(hi, lo);
  }
}
