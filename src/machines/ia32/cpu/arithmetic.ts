// Instructions that add, subtract, combine, shift and test bits, for operands of any kind and size.
// The common ones are written out one by one, since V8 specialises a function for the callees that it has seen.
import * as alu from './alu.ts';
import type { Cpu } from './cpu.ts';
import { adjustPacked, adjustUnpacked, joinDigits, splitDigits } from './decimal.ts';
import { type Flags, ZF } from './flags.ts';
import { EAX, type Handler, type Handlers, NO_REGISTER, type Op } from './op.ts';

const COUNT_MASK = 31;
const CLOCKS_PER_BIT_SCANNED = 3;

const { add, subtract, increment, logical } = alu;

const shifting =
  (shift: alu.Shift): Handler =>
  (cpu, { a, b, next }) => {
    const value = cpu.readToUpdate(a);
    const count = cpu.readDirect(b) & COUNT_MASK;
    if (count !== 0) cpu.write(a, shift(cpu.flags, value, count, a.spare));
    return next;
  };

const shiftingDouble =
  (shift: typeof alu.shiftLeftDouble): Handler =>
  (cpu, { a, b, c, next }) => {
    const value = cpu.readToUpdate(a);
    const count = cpu.readDirect(c) & COUNT_MASK;
    if (count !== 0) cpu.write(a, shift(cpu.flags, value, cpu.readDirect(b), count, a.spare));
    return next;
  };

const adjusting =
  (adjust: (flags: Flags, ax: number, base: number) => number): Handler =>
  (cpu, op) => {
    cpu.writeBits(EAX, 0xffff, adjust(cpu.flags, cpu.registers[EAX] & 0xffff, op.a.value & 0xff));
    return op.next;
  };

/** A bit number in a register is signed, and reaches any distance from an operand in memory. */
const testingBit =
  (change?: (value: number, bit: number) => number): Handler =>
  (cpu, { a, b, next }) => {
    const number = cpu.readDirect(b);
    const bit = 1 << (number & (8 * a.size - 1));
    let value = 0;
    if (a.inMemory) {
      const distance = b.base === NO_REGISTER ? 0 : (number >> 3) & -a.size;
      const address = cpu.linear(a.segment, (cpu.offsetOf(a) + distance) & a.offsetMask, a.size);
      value = change ? cpu.memory.loadToUpdate(address, a.size) : cpu.memory.load(address, a.size);
      if (change) cpu.memory.store(address, a.size, change(value, bit));
    } else {
      value = cpu.readDirect(a);
      if (change) cpu.writeDirect(a, change(value, bit));
    }
    cpu.flags.setCarryAndOverflow(value & bit ? 1 : 0, cpu.flags.of());
    return next;
  };

/** With no bit set, the first operand keeps its value. */
function scan(cpu: Cpu, { a, b, next }: Op, upwards: boolean): Op {
  const value = cpu.read(b) & (-1 >>> b.spare);
  cpu.flags.setEflags(value === 0 ? ZF : 0, ZF);
  if (value === 0) return next;
  const found = 31 - Math.clz32(upwards ? value & -value : value);
  cpu.writeDirect(a, found);
  cpu.extraClocks += CLOCKS_PER_BIT_SCANNED * (upwards ? found : 31 - b.spare - found);
  return next;
}

export const ARITHMETIC = {
  add(cpu, { a, b, next }) {
    cpu.write(a, add(cpu.flags, cpu.readToUpdate(a), cpu.read(b), 0, a.spare));
    return next;
  },
  adc(cpu, { a, b, next }) {
    cpu.write(a, add(cpu.flags, cpu.readToUpdate(a), cpu.read(b), cpu.flags.cf(), a.spare));
    return next;
  },
  sub(cpu, { a, b, next }) {
    cpu.write(a, subtract(cpu.flags, cpu.readToUpdate(a), cpu.read(b), 0, a.spare));
    return next;
  },
  sbb(cpu, { a, b, next }) {
    cpu.write(a, subtract(cpu.flags, cpu.readToUpdate(a), cpu.read(b), cpu.flags.cf(), a.spare));
    return next;
  },
  cmp(cpu, { a, b, next }) {
    subtract(cpu.flags, cpu.read(a), cpu.read(b), 0, a.spare);
    return next;
  },
  inc(cpu, { a, next }) {
    cpu.write(a, increment(cpu.flags, cpu.readToUpdate(a), 1, a.spare));
    return next;
  },
  dec(cpu, { a, next }) {
    cpu.write(a, increment(cpu.flags, cpu.readToUpdate(a), -1, a.spare));
    return next;
  },
  neg(cpu, { a, next }) {
    cpu.write(a, subtract(cpu.flags, 0, cpu.readToUpdate(a), 0, a.spare));
    return next;
  },
  daa: adjusting((flags, ax) => adjustPacked(flags, ax, add)),
  das: adjusting((flags, ax) => adjustPacked(flags, ax, subtract)),
  aaa: adjusting((flags, ax) => adjustUnpacked(flags, ax, add)),
  aas: adjusting((flags, ax) => adjustUnpacked(flags, ax, subtract)),
  aam: adjusting(splitDigits),
  aad: adjusting(joinDigits),

  or(cpu, { a, b, next }) {
    cpu.write(a, logical(cpu.flags, cpu.readToUpdate(a) | cpu.read(b)));
    return next;
  },
  and(cpu, { a, b, next }) {
    cpu.write(a, logical(cpu.flags, cpu.readToUpdate(a) & cpu.read(b)));
    return next;
  },
  xor(cpu, { a, b, next }) {
    cpu.write(a, logical(cpu.flags, cpu.readToUpdate(a) ^ cpu.read(b)));
    return next;
  },
  test(cpu, { a, b, next }) {
    logical(cpu.flags, cpu.read(a) & cpu.readDirect(b));
    return next;
  },
  not(cpu, { a, next }) {
    cpu.write(a, ~cpu.readToUpdate(a));
    return next;
  },
  rol: shifting(alu.rotateLeft),
  ror: shifting(alu.rotateRight),
  rcl: shifting(alu.rotateLeftThroughCarry),
  rcr: shifting(alu.rotateRightThroughCarry),
  shl: shifting(alu.shiftLeft),
  shr: shifting(alu.shiftRight),
  sar: shifting(alu.shiftRightSigned),
  shld: shiftingDouble(alu.shiftLeftDouble),
  shrd: shiftingDouble(alu.shiftRightDouble),
  bt: testingBit(),
  bts: testingBit((value, bit) => value | bit),
  btr: testingBit((value, bit) => value & ~bit),
  btc: testingBit((value, bit) => value ^ bit),
  bsf: (cpu, op) => scan(cpu, op, true),
  bsr: (cpu, op) => scan(cpu, op, false),
} satisfies Handlers;
