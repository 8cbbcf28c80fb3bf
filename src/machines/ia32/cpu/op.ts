// An instruction as the interpreter keeps it: decoded once, with its handler and links to the instructions after it.
// There is one class for instructions and one for operands, which keeps every access to their fields fast.
import type { Decoded, Operand } from '../decoder.ts';
import type { Operation } from '../instructions.ts';
import type { Cpu } from './cpu.ts';

export const EAX = 0;
export const ECX = 1;
export const EDX = 2;
export const EBX = 3;
export const ESP = 4;
export const EBP = 5;
export const ESI = 6;
export const EDI = 7;
/** Reads as zero. */
export const NO_REGISTER = 8;

export const ES = 0;
export const CS = 1;
export const SS = 2;
export const DS = 3;
export const FS = 4;
export const GS = 5;

/** The bits of a number of `size` bytes. */
export const maskOf = (size: number): number => (size >= 4 ? -1 : (1 << (8 * size)) - 1);

/** An operand. A constant is `value` over the register that is always zero. */
export class Place {
  inMemory = false;
  size = 4;
  /** 32 less the operand's bits. */
  spare = 0;
  /** The register, be it the operand or the base of its offset. */
  base = NO_REGISTER;
  /** The constant, with its sign extended, or the displacement. */
  value = 0;
  /** The bits of the register that are the operand, and how many lie above and below them. */
  mask = -1;
  above = 0;
  below = 0;
  index = NO_REGISTER;
  /** As a shift. */
  scale = 0;
  offsetMask = -1;
  /** The segment register of an operand in memory, or the one that is the operand. */
  segment = DS;

  private constructor(size: number) {
    this.size = size;
    this.spare = size === 1 ? 24 : size === 2 ? 16 : 0;
  }

  static constant(value: number, size: number): Place {
    const place = new Place(size);
    place.value = (value << place.spare) >> place.spare;
    return place;
  }

  /** At size 1, the numbers 4 to 7 are AH, CH, DH and BH. */
  static register(number: number, size: number): Place {
    const place = new Place(size);
    place.base = size === 1 ? number & 3 : number;
    place.below = place.base === number ? 0 : 8;
    place.above = place.spare - place.below;
    place.mask = maskOf(size) << place.below;
    return place;
  }

  static memory(segment: number, base: number, size: number, addressSize: number): Place {
    const place = new Place(size);
    place.inMemory = true;
    place.segment = segment;
    place.base = base < 0 ? NO_REGISTER : base;
    place.offsetMask = maskOf(addressSize);
    return place;
  }

  static of(operand: Operand, addressSize: number): Place {
    switch (operand.kind) {
      case 'register':
        return Place.register(operand.number, operand.size);
      case 'immediate':
        return Place.constant(operand.value, operand.size);
      case 'pointer':
        return Place.constant(operand.offset, operand.size);
      case 'memory': {
        const place = Place.memory(operand.segment, operand.base, operand.size, addressSize);
        place.index = operand.index < 0 ? NO_REGISTER : operand.index;
        place.scale = 31 - Math.clz32(operand.scale);
        place.value = operand.displacement;
        return place;
      }
      case 'segment': {
        const place = new Place(operand.size);
        place.segment = operand.number;
        return place;
      }
      default:
        return NOWHERE;
    }
  }
}

export const NOWHERE: Place = Place.constant(0, 4);

/**
 * Runs an instruction and returns the next. Whatever can throw comes before the first change to the state, so that a
 * fault leaves none.
 */
export type Handler = (cpu: Cpu, op: Op) => Op;

export type Handlers = Partial<Record<Operation, Handler>>;

export class Op {
  /** What the loop calls: `execute`, or what must come first, which is to decode or to stop for a probe. */
  run: Handler;
  execute: Handler;
  /** The clocks that it takes whatever happens, and those that a jump adds. */
  clocks = 0;
  jumpClocks = 0;
  next: Op = this;
  /** Where a relative jump goes. */
  target: Op = this;
  /** The manual's m, which a jump to this instruction pays for. It is 0 while the instruction is not decoded. */
  components = 0;
  a = NOWHERE;
  b = NOWHERE;
  c = NOWHERE;
  /** The operand size in bytes, and the bits of the address size. */
  size = 4;
  offsetMask = -1;
  condition = 0;
  length = 0;
  /** Absent until it is decoded, and when the bytes are no instruction. */
  decoded: Decoded | undefined = undefined;
  /** For the profile. */
  count = 0;
  taken = 0;
  spent = 0;
  /** CS and EIP, and the address that they make. */
  readonly selector: number;
  readonly eip: number;
  readonly address: number;

  constructor(selector: number, eip: number, address: number, run: Handler) {
    this.selector = selector;
    this.eip = eip;
    this.address = address;
    this.run = run;
    this.execute = run;
  }
}
