// The general and special registers, and the register stack (sections 29, 42 and 43 of the MMIX document).
// The ring of local registers is kept unrolled, sliding along a longer buffer, so that $k is always k octas past $0.
import { PageCopier } from '../../../core/page-copies.ts';
import { GLOBALS, REGISTERS_END, RING, SMALL_PAGE, ZERO } from './layout.ts';
import type { Memory } from './memory.ts';
import { carried, highTetra, joinOcta, lowTetra } from './octa.ts';
import { rA, rB, rD, rE, rH, rJ, rM, rP, rR, rS, rW, rX, rY, rZ } from './specials.ts';

/** How many octas the ring can slide, end to end. */
const PLAY = 2048;

export const LEAST_G = 32;

/** The special registers that SAVE stores above the global ones, before the octa that packs rG and rA. */
export const SAVED_SPECIALS = [rB, rD, rE, rH, rJ, rM, rR, rP, rW, rX, rY, rZ];

/** The first place past the ring's buffer. */
export function ringEnd(ringSize: number): number {
  return RING + Math.ceil((ringSize + PLAY) / 512) * 4096;
}

/** Told of each access to memory, before it happens. */
export type AccessListener = (kind: 'read' | 'write', address: bigint, size: number, by?: 'machine' | 'device') => void;

export interface RegistersSnapshot {
  readonly globals: readonly Int32Array[];
  readonly ring: readonly Int32Array[];
  readonly pointers: readonly [L: number, G: number, base: number, oldest: number];
}

/** A "slot" is the index in `memory.words` of an octa's low half; the high half follows it. */
export class Registers {
  L = 0;
  G = 255;
  /** The slot of $0, whose address is rO. */
  base: number;
  /** The slot of the oldest register still in the ring, whose address is rS. The ring starts here. */
  oldest: number;
  listener: AccessListener | undefined = undefined;

  readonly ringSize: number;
  /** The bounds of `oldest`. */
  readonly lowest = RING >> 2;
  readonly highest = this.lowest + 2 * PLAY;
  protected readonly memory: Memory;
  private readonly copiers = { globals: new PageCopier(), ring: new PageCopier() };

  constructor(memory: Memory, ringSize: number) {
    this.memory = memory;
    this.ringSize = ringSize;
    this.oldest = this.lowest;
    this.base = this.oldest;
  }

  /** The slot from which $r reads. */
  slot(r: number): number {
    return r >= this.G ? globalSlot(r) : r < this.L ? this.base + 2 * r : ZERO >> 2;
  }

  /** The slot of the ring's l[k]. */
  ringSlot(k: number): number {
    return this.oldest + 2 * ((k - (this.low(rS) >>> 3)) & (this.ringSize - 1));
  }

  isMarginal(r: number): boolean {
    return r >= this.L && r < this.G;
  }

  /** The low half of special or global register g[k]. */
  low(k: number): number {
    return this.memory.words[globalSlot(k)];
  }

  high(k: number): number {
    return this.memory.words[globalSlot(k) + 1];
  }

  setGlobal(k: number, hi: number, lo: number): void {
    this.fill(globalSlot(k), hi, lo);
  }

  /** Sets $r, making it local if it is marginal. */
  set(r: number, hi: number, lo: number): void {
    if (this.isMarginal(r)) this.grow(r + 1);
    this.fill(r >= this.G ? globalSlot(r) : this.base + 2 * r, hi, lo);
  }

  read(slot: number): bigint {
    return joinOcta(this.memory.words[slot + 1], this.memory.words[slot]);
  }

  write(slot: number, value: bigint): void {
    this.fill(slot, highTetra(value), lowTetra(value));
  }

  copy(to: number, from: number): void {
    const { words } = this.memory;
    words[to] = words[from];
    words[to + 1] = words[from + 1];
  }

  get rS(): bigint {
    return this.read(globalSlot(rS));
  }

  get rO(): bigint {
    return BigInt.asUintN(64, this.rS + BigInt(4 * (this.base - this.oldest)));
  }

  /** Makes sure that `grow(L)` will not be refused for want of memory. */
  prepareToGrow(L: number): void {
    this.prepareToStore(this.spillsFor(L));
  }

  /** Raises rL. The new local registers are zero. */
  grow(L: number): void {
    if (this.spillsFor(L) > 0) {
      this.prepareToGrow(L);
      while (this.spillsFor(L) > 0) this.spill();
    }
    for (; this.L < L; this.L++) this.fill(this.base + 2 * this.L, 0, 0);
  }

  /** Sets rG to a value that is known to be allowed. Registers that become global are zero. */
  setG(G: number): void {
    for (let k = G; k < this.G; k++) this.setGlobal(k, 0, 0);
    this.G = G;
  }

  /** The stack's part of PUSHJ and PUSHGO. */
  push(x: number): void {
    const hole = x >= this.G ? this.L : x;
    if (hole >= this.L) this.grow(hole + 1);
    this.fill(this.base + 2 * hole, 0, hole);
    this.base += 2 * (hole + 1);
    this.L -= hole + 1;
  }

  /** Pushes nothing but a hole, so that the local registers keep their numbers. */
  pushBeneath(): void {
    this.grow(this.L + 1);
    this.memory.words.copyWithin(this.base + 2, this.base, this.base + 2 * (this.L - 1));
    this.push(0);
  }

  /** The stack's part of POP. */
  pop(x: number): void {
    const from = x > 0 && x <= this.L ? this.base + 2 * (x - 1) : ZERO >> 2;
    const lo = this.memory.words[from];
    const hi = this.memory.words[from + 1];
    if (this.base === this.oldest) this.unspill();
    const hole = this.memory.words[this.base - 2] & 0xff;
    while (this.base - this.oldest <= 2 * hole) this.unspill();
    this.L = Math.min(hole + Math.min(x, this.L + 1), this.G);
    if (this.L > hole) this.fill(this.base - 2, hi, lo);
    this.base -= 2 * (hole + 1);
  }

  /** SAVE $x, for a global $x. */
  save(x: number): void {
    this.prepareToStore(((this.base - this.oldest) >> 1) + this.L + 256 - this.G + SAVED_SPECIALS.length + 2);
    this.push(255);
    while (this.oldest < this.base) this.spill();
    const start = this.low(rS);
    for (let k = this.G; k < 256; k++) this.store(this.high(k), this.low(k));
    for (const k of SAVED_SPECIALS) this.store(this.high(k), this.low(k));
    this.copy(globalSlot(x), globalSlot(rS));
    this.store(this.G << 24, this.low(rA));
    this.realign(start);
  }

  unsave(top: bigint): void {
    const start = this.low(rS);
    this.write(globalSlot(rS), (top & ~7n) + 8n);
    this.load(globalSlot(rA));
    this.G = Math.max(this.high(rA) >>> 24, LEAST_G);
    this.setGlobal(rA, 0, this.low(rA) & 0x3ffff);
    for (let i = SAVED_SPECIALS.length - 1; i >= 0; i--) this.load(globalSlot(SAVED_SPECIALS[i]));
    for (let k = 255; k >= this.G; k--) this.load(globalSlot(k));
    this.realign(start);
    this.unspill();
    const count = this.memory.words[this.oldest] & 0xff;
    for (let k = 0; k < count; k++) this.unspill();
    this.base = this.oldest;
    this.L = Math.min(count, this.G);
  }

  capture(): RegistersSnapshot {
    const { buffer } = this.memory.wasm;
    return {
      globals: this.copiers.globals.capture(buffer, GLOBALS, REGISTERS_END),
      ring: this.copiers.ring.capture(buffer, RING, ringEnd(this.ringSize) - RING),
      pointers: [this.L, this.G, this.base, this.oldest],
    };
  }

  restore({ globals, ring, pointers }: RegistersSnapshot): void {
    this.copiers.globals.restore(globals, this.memory.wasm.buffer, GLOBALS);
    this.copiers.ring.restore(ring, this.memory.wasm.buffer, RING);
    [this.L, this.G, this.base, this.oldest] = pointers;
  }

  fill(slot: number, hi: number, lo: number): void {
    const { words } = this.memory;
    words[slot] = lo;
    words[slot + 1] = hi;
  }

  /** Makes sure of the pages for so many octas from rS on. */
  private prepareToStore(octas: number): void {
    const [hi, lo] = [this.high(rS), this.low(rS)];
    for (let offset = 0; offset < 8 * octas; offset += SMALL_PAGE - ((lo + offset) & (SMALL_PAGE - 1))) {
      this.memory.placeToSpill(carried(hi, lo, offset), (lo + offset) | 0, false);
    }
  }

  /** The ring is never left quite full. */
  private spillsFor(L: number): number {
    return Math.max(((this.base - this.oldest) >> 1) + L + 1 - this.ringSize, 0);
  }

  /** Stores an octa at rS, and advances rS. */
  private store(hi: number, lo: number): void {
    this.listener?.('write', this.rS, 8, 'machine');
    this.fill(this.memory.placeToSpill(this.high(rS), this.low(rS), true) >> 2, hi, lo);
    this.moveS(8);
  }

  /** Takes rS back, and loads the octa there. */
  private load(slot: number): void {
    this.moveS(-8);
    this.listener?.('read', this.rS, 8, 'machine');
    this.copy(slot, this.memory.placeToRead(this.high(rS), this.low(rS)) >> 2);
  }

  moveS(amount: number): void {
    this.setGlobal(rS, carried(this.high(rS), this.low(rS), amount), this.low(rS) + amount);
  }

  private spill(): void {
    const { words } = this.memory;
    this.store(words[this.oldest + 1], words[this.oldest]);
    this.turnForward();
  }

  /** In a real ring the oldest slot stays where it is, holding its value, and is now the newest. */
  private turnForward(): void {
    if (this.oldest === this.highest) this.slide();
    this.copy(this.oldest + 2 * this.ringSize, this.oldest);
    this.oldest += 2;
  }

  private unspill(): void {
    this.turnBack();
    this.load(this.oldest);
  }

  private turnBack(): void {
    if (this.oldest === this.lowest) this.slide();
    this.oldest -= 2;
    this.copy(this.oldest, this.oldest + 2 * this.ringSize);
  }

  private slide(): void {
    const middle = this.lowest + PLAY;
    this.memory.words.copyWithin(middle, this.oldest, this.oldest + 2 * this.ringSize);
    this.base += middle - this.oldest;
    this.oldest = middle;
  }

  /** Empties the ring after rS has jumped from `before`, keeping what each l[k] holds. */
  private realign(before: number): void {
    let turns = ((this.low(rS) - before) >> 3) & (this.ringSize - 1);
    if (turns > this.ringSize / 2) for (; turns < this.ringSize; turns++) this.turnBack();
    else for (; turns > 0; turns--) this.turnForward();
    this.base = this.oldest;
  }
}

/** The slot of g[k]: a special register below 32, else a global one. */
export function globalSlot(k: number): number {
  return (GLOBALS >> 2) + 2 * k;
}
