// The registers of the x87, MMX and SSE. They lie in one buffer, which is viewed as lanes of every type.

/** Each register has a slot of this many bytes. An x87 register fills ten, and its first eight are the MM register. */
export const SLOT_BYTES = 16;
/** Where slots start. Those of the x87 are in their physical order, whatever TOP is. */
export const [FIRST_MM, FIRST_XMM] = [0, 8 * SLOT_BYTES];
/** A byte for each register tells which of `LANE_TYPES` it was last given, so that the tools can show it so. */
const TYPES = 16 * SLOT_BYTES;
export const XMM_TYPES = TYPES + FIRST_XMM / SLOT_BYTES;
export const LANE_TYPES = ['dword', 'byte', 'word', 'qword', 'float', 'double'] as const;
export type LaneType = (typeof LANE_TYPES)[number];
/** Two more slots hold an operand that is not in these registers, and a result until it is known to be good. */
export const [OPERAND, RESULT] = [17 * SLOT_BYTES, 18 * SLOT_BYTES];
/** Where the sign and exponent of an x87 register are in its slot. */
export const HEAD = 8;

/** The exceptions, as bits of the status word and of MXCSR. */
export const [INVALID, DENORMAL, ZERO_DIVIDE, OVERFLOW, UNDERFLOW, INEXACT] = [1, 2, 4, 8, 16, 32];
export const EXCEPTIONS = 0x3f;
/** The rest of the status word. */
export const [STACK_FAULT, C0, C1, C2, C3] = [0x40, 0x100, 0x200, 0x400, 0x4000];
const [TOP_SHIFT, SUMMARY_AND_BUSY] = [11, 0x8080];
const KEPT_STATUS = EXCEPTIONS | STACK_FAULT | C0 | C1 | C2 | C3;

const FIRST_CONTROL = 0x037f;
const [CONTROL_BITS, CONTROL_ALWAYS_SET] = [0x1f3f, 0x40];
const FIRST_MXCSR = 0x1f80;
export const MXCSR_BITS = 0xffff;

const [VALID, ZERO, SPECIAL, EMPTY] = [0, 1, 2, 3];

/** The bits of `used`. */
export const USES = { x87: 1, mm: 2, xmm: 4 } as const;

/** All but the buffer. */
class Words {
  /** Which kinds of register the program has used, and so are worth showing. */
  used = 0;
  control = FIRST_CONTROL;
  /** The status word without TOP and the summary of exceptions. */
  flags = 0;
  top = 0;
  /** A bit for each physical register that is not empty. */
  filled = 0;
  mxcsr = FIRST_MXCSR;
  /** Of the last x87 instruction that computed or moved something: where it was, and where its operand was. */
  lastOffset = 0;
  lastSelector = 0;
  dataOffset = 0;
  dataSelector = 0;
}

export interface FloatSnapshot {
  readonly words: Readonly<Words>;
  readonly bytes: Uint8Array;
}

export class FloatRegisters extends Words {
  readonly u8 = new Uint8Array(RESULT + SLOT_BYTES);
  readonly i8 = new Int8Array(this.u8.buffer);
  readonly u16 = new Uint16Array(this.u8.buffer);
  readonly i16 = new Int16Array(this.u8.buffer);
  readonly u32 = new Uint32Array(this.u8.buffer);
  readonly i32 = new Int32Array(this.u8.buffer);
  readonly u64 = new BigUint64Array(this.u8.buffer);
  readonly f32 = new Float32Array(this.u8.buffer);
  readonly f64 = new Float64Array(this.u8.buffer);

  /** The exceptions that have happened and are not masked. The next x87 instruction that waits reports them. */
  get pending(): number {
    return this.flags & ~this.control & EXCEPTIONS;
  }

  get status(): number {
    return this.flags | (this.top << TOP_SHIFT) | (this.pending === 0 ? 0 : SUMMARY_AND_BUSY);
  }

  set status(word: number) {
    this.flags = word & KEPT_STATUS;
    this.top = (word >> TOP_SHIFT) & 7;
  }

  /** Two bits for each physical register. As on every processor since the Pentium, they follow from its contents. */
  get tags(): number {
    let word = 0;
    for (let n = 0; n < 8; n++) word |= this.tagOf(n) << (2 * n);
    return word;
  }

  set tags(word: number) {
    this.filled = 0;
    for (let n = 0; n < 8; n++) if (((word >> (2 * n)) & 3) !== EMPTY) this.filled |= 1 << n;
  }

  /** The x87's registers are shown in the way that they were used last, as a stack or as MM registers. */
  use(uses: number): void {
    const shared = USES.x87 | USES.mm;
    this.used = (uses & shared ? this.used & ~shared : this.used) | uses;
  }

  loadControl(word: number): void {
    this.control = (word & CONTROL_BITS) | CONTROL_ALWAYS_SET;
  }

  /** The slot of ST(i). */
  slotOf(i: number): number {
    return FIRST_MM + ((this.top + i) & 7) * SLOT_BYTES;
  }

  isEmpty(i: number): boolean {
    return (this.filled & (1 << ((this.top + i) & 7))) === 0;
  }

  mark(i: number, filled: boolean): void {
    const bit = 1 << ((this.top + i) & 7);
    this.filled = filled ? this.filled | bit : this.filled & ~bit;
  }

  laneTypeOf(slot: number): LaneType {
    return LANE_TYPES[this.u8[TYPES + slot / SLOT_BYTES]];
  }

  /** `type` is a place in `LANE_TYPES`. */
  setLaneType(slot: number, type: number): void {
    this.u8[TYPES + slot / SLOT_BYTES] = type;
  }

  /** Copies a number of bytes that is a multiple of 4. */
  copy(to: number, from: number, size: number): void {
    for (let i = 0; i < size; i += 4) this.i32[(to + i) >> 2] = this.i32[(from + i) >> 2];
  }

  clear(slot: number): void {
    for (let i = 0; i < SLOT_BYTES; i += 4) this.i32[(slot + i) >> 2] = 0;
  }

  /** An unsigned number of `size` bytes. */
  bitsAt(offset: number, size: number): bigint {
    const low = offset % 8 === 0 && size >= 8 ? 8 : 1;
    const first = low === 8 ? this.u64[offset >> 3] : BigInt(this.u8[offset]);
    return size === low ? first : first | (this.bitsAt(offset + low, size - low) << BigInt(8 * low));
  }

  setBits(offset: number, size: number, bits: bigint): void {
    for (let i = 0; i < size; i++) this.u8[offset + i] = Number(BigInt.asUintN(8, bits >> BigInt(8 * i)));
  }

  /** What `fninit` does. */
  resetX87(): void {
    Object.assign(this, new Words(), { used: this.used, mxcsr: this.mxcsr });
  }

  /** Nothing while the program has not used these registers. */
  snapshot(): FloatSnapshot | undefined {
    if (this.used === 0) return undefined;
    const { used, control, flags, top, filled, mxcsr, lastOffset, lastSelector, dataOffset, dataSelector } = this;
    const words = { used, control, flags, top, filled, mxcsr, lastOffset, lastSelector, dataOffset, dataSelector };
    return { words, bytes: this.u8.slice(0, OPERAND) };
  }

  restore(snapshot: FloatSnapshot | undefined): void {
    if (!snapshot && this.used === 0) return;
    Object.assign(this, snapshot?.words ?? new Words());
    if (snapshot) this.u8.set(snapshot.bytes);
    else this.u8.fill(0);
  }

  private tagOf(n: number): number {
    if ((this.filled & (1 << n)) === 0) return EMPTY;
    const slot = FIRST_MM + n * SLOT_BYTES;
    const exponent = this.u16[(slot + HEAD) >> 1] & 0x7fff;
    if (exponent === 0) return this.u64[slot >> 3] === 0n ? ZERO : SPECIAL;
    return exponent === 0x7fff || this.i8[slot + 7] >= 0 ? SPECIAL : VALID;
  }
}
