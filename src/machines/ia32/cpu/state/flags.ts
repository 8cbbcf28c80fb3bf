// EFLAGS. Most results of arithmetic are never tested, so the six status flags are kept as the result and its carries,
// and worked out when an instruction asks.

export const CF = 0x001;
export const PF = 0x004;
export const AF = 0x010;
export const ZF = 0x040;
export const SF = 0x080;
export const TF = 0x100;
export const IF = 0x200;
export const DF = 0x400;
export const OF = 0x800;
export const IOPL = 0x3000;
export const NT = 0x4000;
export const VM = 0x20000;
/** Programs change these two to tell an 80486, and a processor with CPUID, from older ones. */
export const AC = 0x40000;
export const ID = 0x200000;
export const STATUS_FLAGS = CF | PF | AF | ZF | SF | OF;
const ALWAYS_SET = 0x002;

/** In `carries`: the carries out of the operand's top two bits. The first is CF, and OF is set if they differ. */
export const TOP_CARRIES = 3 << 30;
/** In `carries`: the carry out of bit 3, which is AF. */
export const NIBBLE_CARRY = 8;
/** In `carries`: SF or PF is the opposite of what the result implies. No result has, say, both ZF and SF. */
export const SIGN_INVERTED = 1;
export const PARITY_INVERTED = 2;

/** Bit n is set when n has an even number of ones. */
const EVEN_NIBBLES = 0x9669;

/** The bits of `carries` for these values, 0 or 1, of CF and OF. */
export const carriesFor = (cf: number, of: number): number => (cf << 31) | ((cf ^ of) << 30);

/** Each flag reads as 0 or 1. */
export class Flags {
  /** The last result, with its sign extended to 32 bits. */
  result = 1;
  carries = 0;
  /** The bits of EFLAGS other than the status flags. */
  control = IF;

  cf(): number {
    return this.carries >>> 31;
  }

  of(): number {
    return (this.carries ^ (this.carries << 1)) >>> 31;
  }

  af(): number {
    return (this.carries >> 3) & 1;
  }

  zf(): number {
    return this.result === 0 ? 1 : 0;
  }

  sf(): number {
    return (this.result >>> 31) ^ (this.carries & SIGN_INVERTED);
  }

  pf(): number {
    return ((EVEN_NIBBLES >> ((this.result ^ (this.result >> 4)) & 15)) ^ (this.carries >> 1)) & 1;
  }

  /** The outermost ring that may use ports and IF. */
  iopl(): number {
    return (this.control & IOPL) >> 12;
  }

  /** Leaves the other flags alone. */
  setCarryAndOverflow(cf: number, of: number): void {
    this.carries = (this.carries & ~TOP_CARRIES) | carriesFor(cf, of);
  }

  eflags(): number {
    const status = this.cf() * CF + this.pf() * PF + this.af() * AF + this.zf() * ZF + this.sf() * SF + this.of() * OF;
    return this.control | ALWAYS_SET | status;
  }

  /** Takes the bits in `mask` from `value`. */
  setEflags(value: number, mask: number): void {
    const flags = (this.eflags() & ~mask) | (value & mask);
    this.control = flags & ~(STATUS_FLAGS | ALWAYS_SET);
    // Both results are positive and have a low byte of zero, whose parity is even.
    this.result = flags & ZF ? 0 : 0x100;
    this.carries =
      carriesFor(flags & CF, flags & OF ? 1 : 0) |
      (flags & AF ? NIBBLE_CARRY : 0) |
      (flags & SF ? SIGN_INVERTED : 0) |
      (flags & PF ? 0 : PARITY_INVERTED);
  }

  /** Whether a condition holds, given its number in the opcodes of Jcc and SETcc. An odd one is the opposite. */
  holds(condition: number): boolean {
    return this.test(condition >> 1) !== (condition & 1);
  }

  private test(pair: number): number {
    switch (pair) {
      case 0:
        return this.of();
      case 1:
        return this.cf();
      case 2:
        return this.zf();
      case 3:
        return this.cf() | this.zf();
      case 4:
        return this.sf();
      case 5:
        return this.pf();
      case 6:
        return this.sf() ^ this.of();
      default:
        return (this.sf() ^ this.of()) | this.zf();
    }
  }
}
