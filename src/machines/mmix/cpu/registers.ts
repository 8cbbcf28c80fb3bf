// The general and special registers, and the register stack (sections 29, 42 and 43 of the MMIX document).
// The ring of local registers is kept unrolled, sliding along a longer buffer, so that $k is always k octas past $0.
import { PageCopier } from '../../../core/page-copies.ts';
import { GLOBALS, REGISTERS_END, RING, SMALL_PAGE, ZERO } from './layout.ts';
import type { Memory } from './memory.ts';
import { carried, highTetra, joinOcta, lowTetra } from './octa.ts';
import { rA, rB, rD, rE, rH, rJ, rM, rP, rR, rS, rW, rX, rY, rZ } from './specials.ts';

/** How many octas the ring can slide, end to end. */
const PLAY = 0x8000;

/** The ring, in the whole pages that a snapshot copies. */
const ringBytes = (ringSize: number): number => Math.ceil(ringSize / 512) * 4096;

export const LEAST_G = 32;

/** The special registers that SAVE stores above the global ones, before the octa that packs rG and rA. */
export const SAVED_SPECIALS = [rB, rD, rE, rH, rJ, rM, rR, rP, rW, rX, rY, rZ];
/** By their numbers they are two runs, of these lengths. */
const FROM_B = rR + 1 - rB;
const FROM_P = rZ + 1 - rP;

/** The first place past the ring's buffer. */
export function ringEnd(ringSize: number): number {
  return RING + 8 * PLAY + ringBytes(ringSize);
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
    this.oldest = this.lowest + PLAY;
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
      this.spill(this.spillsFor(L));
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
    if (this.base === this.oldest) this.unspill(1);
    const hole = this.memory.words[this.base - 2] & 0xff;
    this.unspill(hole + 1 - ((this.base - this.oldest) >> 1));
    this.L = Math.min(hole + Math.min(x, this.L + 1), this.G);
    if (this.L > hole) this.fill(this.base - 2, hi, lo);
    this.base -= 2 * (hole + 1);
  }

  /** SAVE $x, for a global $x. */
  save(x: number): void {
    this.prepareToStore(((this.base - this.oldest) >> 1) + this.L + 256 - this.G + SAVED_SPECIALS.length + 2);
    this.push(255);
    this.spill((this.base - this.oldest) >> 1);
    const start = this.low(rS);
    this.store(globalSlot(this.G), 256 - this.G);
    this.store(globalSlot(rB), FROM_B);
    this.store(globalSlot(rP), FROM_P);
    this.copy(globalSlot(x), globalSlot(rS));
    this.setGlobal(rA, this.G << 24, this.low(rA));
    this.store(globalSlot(rA), 1);
    this.setGlobal(rA, 0, this.low(rA));
    this.realign(start);
  }

  /** UNSAVE from the address (hi, lo). */
  unsave(hi: number, lo: number): void {
    const start = this.low(rS);
    this.setGlobal(rS, hi, lo & -8);
    this.moveS(8);
    this.load(globalSlot(rA), 1);
    this.G = Math.max(this.high(rA) >>> 24, LEAST_G);
    this.setGlobal(rA, 0, this.low(rA) & 0x3ffff);
    this.load(globalSlot(rP), FROM_P);
    this.load(globalSlot(rB), FROM_B);
    this.load(globalSlot(this.G), 256 - this.G);
    this.realign(start);
    this.unspill(1);
    const count = this.memory.words[this.oldest] & 0xff;
    this.unspill(count);
    this.base = this.oldest;
    this.L = Math.min(count, this.G);
  }

  capture(): RegistersSnapshot {
    const { buffer } = this.memory.wasm;
    return {
      globals: this.copiers.globals.capture(buffer, GLOBALS, REGISTERS_END),
      ring: this.copiers.ring.capture(buffer, 4 * this.oldest, ringBytes(this.ringSize)),
      pointers: [this.L, this.G, this.base, this.oldest],
    };
  }

  restore({ globals, ring, pointers }: RegistersSnapshot): void {
    this.copiers.globals.restore(globals, this.memory.wasm.buffer, GLOBALS);
    [this.L, this.G, this.base, this.oldest] = pointers;
    this.copiers.ring.restore(ring, this.memory.wasm.buffer, 4 * this.oldest);
  }

  fill(slot: number, hi: number, lo: number): void {
    const { words } = this.memory;
    words[slot] = lo;
    words[slot + 1] = hi;
  }

  /** Makes sure of the pages for so many octas from rS on. */
  private prepareToStore(octas: number): void {
    const hi = this.high(rS);
    const lo = this.low(rS);
    for (let offset = 0; offset < 8 * octas; offset += SMALL_PAGE - ((lo + offset) & (SMALL_PAGE - 1))) {
      this.memory.placeToSpill(carried(hi, lo, offset), (lo + offset) | 0, 0);
    }
  }

  /** The ring is never left quite full. */
  private spillsFor(L: number): number {
    return Math.max(((this.base - this.oldest) >> 1) + L + 1 - this.ringSize, 0);
  }

  /** Stores the octas from a slot on at rS, a page at a time, and advances rS. */
  private store(slot: number, count: number): void {
    for (let done = 0; done < count; ) {
      const hi = this.high(rS);
      const lo = this.low(rS);
      const run = Math.min(count - done, (SMALL_PAGE - (lo & (SMALL_PAGE - 1))) >> 3);
      for (let i = 0; this.listener && i < run; i++) this.listener('write', joinOcta(hi, lo + 8 * i), 8, 'machine');
      this.copyOctas(this.memory.placeToSpill(hi, lo, 8 * run) >> 2, slot + 2 * done, run);
      this.moveS(8 * run);
      done += run;
    }
  }

  /** Takes rS back by so many octas, a page at a time, and loads them from a slot on. */
  private load(slot: number, count: number): void {
    for (let left = count; left > 0; ) {
      const run = Math.min(left, (((this.low(rS) - 8) & (SMALL_PAGE - 1)) >> 3) + 1);
      this.moveS(-8 * run);
      left -= run;
      const hi = this.high(rS);
      const lo = this.low(rS);
      for (let i = run - 1; this.listener && i >= 0; i--) this.listener('read', joinOcta(hi, lo + 8 * i), 8, 'machine');
      this.copyOctas(slot + 2 * left, this.memory.placeToRead(hi, lo) >> 2, run);
    }
  }

  private copyOctas(to: number, from: number, count: number): void {
    if (count === 1) this.copy(to, from);
    else this.memory.words.copyWithin(to, from, from + 2 * count);
  }

  moveS(amount: number): void {
    this.setGlobal(rS, carried(this.high(rS), this.low(rS), amount), this.low(rS) + amount);
  }

  private spill(count: number): void {
    this.store(this.oldest, count);
    this.turnForward(count);
  }

  /** In a real ring the oldest slots stay where they are, holding their values, and are now the newest. */
  private turnForward(count: number): void {
    for (let left = count; left > 0; ) {
      if (this.oldest === this.highest) this.slide();
      const run = Math.min(left, (this.highest - this.oldest) >> 1);
      this.copyOctas(this.oldest + 2 * this.ringSize, this.oldest, run);
      this.oldest += 2 * run;
      left -= run;
    }
  }

  /** Does nothing unless the count is positive. */
  private unspill(count: number): void {
    this.turnBack(count);
    this.load(this.oldest, count);
  }

  private turnBack(count: number): void {
    for (let left = count; left > 0; ) {
      if (this.oldest === this.lowest) this.slide();
      const run = Math.min(left, (this.oldest - this.lowest) >> 1);
      this.oldest -= 2 * run;
      this.copyOctas(this.oldest, this.oldest + 2 * this.ringSize, run);
      left -= run;
    }
  }

  /** Gives the ring room to slide a long way in either direction. Nothing comes of it that a program could see. */
  loosen(): void {
    if (Math.abs(this.oldest - this.lowest - PLAY) > PLAY / 2) this.slide();
  }

  private slide(): void {
    const middle = this.lowest + PLAY;
    this.memory.words.copyWithin(middle, this.oldest, this.oldest + 2 * this.ringSize);
    this.base += middle - this.oldest;
    this.oldest = middle;
  }

  /** Empties the ring after rS has jumped from `before`, keeping what each l[k] holds. */
  private realign(before: number): void {
    const turns = ((this.low(rS) - before) >> 3) & (this.ringSize - 1);
    if (turns > this.ringSize / 2) this.turnBack(this.ringSize - turns);
    else this.turnForward(turns);
    this.base = this.oldest;
  }
}

/** The slot of g[k]: a special register below 32, else a global one. */
export function globalSlot(k: number): number {
  return (GLOBALS >> 2) + 2 * k;
}
