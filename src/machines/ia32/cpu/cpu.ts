// The processor's state, and the ways in which instructions reach it: operands, segments and the stack.
// In the flat environment every usable segment starts at 0 and spans 4 GiB; in real mode it starts at 16 times its
// selector and spans 64 KiB.
import { SEGMENT_REGISTERS } from '../register-names.ts';
import { Calls } from './calls.ts';
import type { Code } from './code.ts';
import { Flags } from './flags.ts';
import type { Memory } from './memory.ts';
import { CS, DS, ES, ESP, NO_REGISTER, type Place, SS } from './op.ts';
import { Fault, GENERAL_PROTECTION, hex, STACK_EXCEPTION } from './signals.ts';

/** The selectors that Linux gives a 32-bit program. Their low two bits are the privilege level. */
export const USER_CODE = 0x23;
export const USER_DATA = 0x2b;
const PRIVILEGE = 3;
export const REAL_SEGMENT_SIZE = 0x10000;

/** What the processor asks of the operating system. */
export interface Services {
  /** Does what the system does for this interrupt, or throws a fault if it does nothing. */
  serve(cpu: Cpu, vector: number): void;
}

export class Cpu {
  /** The general registers by number, and then one that is always zero. */
  readonly registers = new Int32Array(NO_REGISTER + 1);
  readonly selectors = new Int32Array(SEGMENT_REGISTERS.length);
  readonly flags = new Flags();
  readonly calls = new Calls();
  /** Up to date between runs of the interpreter's loop, and when an instruction ends the run. */
  eip = 0;
  /** Clocks that depend on the operands, which the loop has yet to collect. */
  extraClocks = 0;
  /** While a subroutine that a tool called is under way: EIP as it was. */
  resumeAt: number | undefined = undefined;
  /** A bit for each segment register through which an offset is not simply the address. */
  guarded = 0;
  readonly realMode: boolean;
  /** The bits of ESP that are the stack pointer. */
  readonly stackMask: number;
  readonly memory: Memory;
  readonly code: Code;
  readonly services: Services;

  constructor(realMode: boolean, memory: Memory, code: Code, services: Services) {
    this.realMode = realMode;
    this.stackMask = realMode ? 0xffff : -1;
    this.memory = memory;
    this.code = code;
    this.services = services;
  }

  /** The address of `size` bytes at an offset of a segment. */
  linear(segment: number, offset: number, size: number): number {
    if (((this.guarded >> segment) & 1) === 0) return offset;
    if (this.realMode && offset >>> 0 <= REAL_SEGMENT_SIZE - size) return (this.selectors[segment] << 4) + offset;
    throw this.segmentFault(segment, offset, size);
  }

  baseOf(segment: number): number {
    return this.realMode ? this.selectors[segment] << 4 : 0;
  }

  offsetOf(place: Place): number {
    return (this.registers[place.base] + (this.registers[place.index] << place.scale) + place.value) & place.offsetMask;
  }

  addressOf(place: Place): number {
    return this.linear(place.segment, this.offsetOf(place), place.size);
  }

  /** An operand, with its sign extended. */
  read(place: Place): number {
    return place.inMemory ? this.memory.load(this.addressOf(place), place.size) : this.readDirect(place);
  }

  /** An operand that is a register or a constant. */
  readDirect(place: Place): number {
    return ((this.registers[place.base] << place.above) >> place.spare) | place.value;
  }

  /** An operand that the instruction will write, which after this cannot fail. */
  readToUpdate(place: Place): number {
    return place.inMemory ? this.memory.loadToUpdate(this.addressOf(place), place.size) : this.readDirect(place);
  }

  write(place: Place, value: number): void {
    if (place.inMemory) this.memory.store(this.addressOf(place), place.size, value);
    else this.writeDirect(place, value);
  }

  writeDirect(place: Place, value: number): void {
    this.writeBits(place.base, place.mask, value << place.below);
  }

  writeBits(register: number, mask: number, value: number): void {
    this.registers[register] = (this.registers[register] & ~mask) | (value & mask);
  }

  /** The address of `size` bytes, `distance` bytes above the top of the stack. */
  stackAddress(distance: number, size: number): number {
    return this.linear(SS, (this.registers[ESP] + distance) & this.stackMask, size);
  }

  readStack(distance: number, size: number): number {
    return this.memory.load(this.stackAddress(distance, size), size);
  }

  moveStack(distance: number): void {
    this.writeBits(ESP, this.stackMask, this.registers[ESP] + distance);
  }

  push(value: number, size: number): void {
    this.memory.store(this.stackAddress(-size, size), size, value);
    this.moveStack(-size);
  }

  /** Why the selector cannot go in that segment register, if it cannot. */
  objection(segment: number, selector: number): string | undefined {
    if (this.realMode) return undefined;
    const entry = selector | PRIVILEGE;
    const allowed =
      segment === SS
        ? selector === USER_DATA
        : entry === USER_CODE || (segment !== CS && (entry === USER_DATA || entry === PRIVILEGE));
    if (allowed) return undefined;
    const name = SEGMENT_REGISTERS[segment].toUpperCase();
    return `${name} cannot hold ${hex(selector, 4)}: a Linux program has the selectors 0x23 for code and 0x2b for data`;
  }

  checkSelector(segment: number, selector: number): void {
    const objection = this.objection(segment, selector);
    if (objection) throw new Fault(`fails, since ${objection}`, GENERAL_PROTECTION);
  }

  holdsCode(segment: number): boolean {
    return !this.realMode && (this.selectors[segment] | PRIVILEGE) === USER_CODE;
  }

  setSelector(segment: number, selector: number): void {
    const usedWithoutCheck = segment === DS || segment === ES;
    const guard = this.realMode || selector <= PRIVILEGE ? 1 << segment : 0;
    const guarded = (this.guarded & ~(1 << segment)) | guard;
    const heldCode = this.holdsCode(segment);
    this.selectors[segment] = selector;
    if ((guarded !== this.guarded && usedWithoutCheck) || heldCode !== this.holdsCode(segment))
      this.code.invalidateAll();
    this.guarded = guarded;
  }

  private segmentFault(segment: number, offset: number, size: number): Fault {
    const name = SEGMENT_REGISTERS[segment].toUpperCase();
    if (!this.realMode) return new Fault(`goes through ${name}, which holds the null selector`, GENERAL_PROTECTION);
    const cause = `reaches offset ${hex(offset + size - 1, 4)} of ${name}, but a segment ends at 0xffff`;
    return new Fault(cause, segment === SS ? STACK_EXCEPTION : GENERAL_PROTECTION);
  }
}
