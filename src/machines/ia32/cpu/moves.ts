// Instructions that move data, use the stack or set flags.
import type { Cpu } from './cpu.ts';
import { AF, CF, DF, IF, IOPL, NT, PF, SF, STATUS_FLAGS, TF, ZF } from './flags.ts';
import { READ, WRITE } from './memory.ts';
import { DS, EAX, EBP, EDX, ES, ESP, FS, GS, type Handler, type Handlers, maskOf, type Op, SS } from './op.ts';
import { Fault, GENERAL_PROTECTION, TRAP_FLAG_SET } from './signals.ts';

const SELECTOR_BYTES = 2;
const GENERAL_REGISTER_COUNT = 8;
const AH_BITS = 0xff00;

/** Throws unless `count` items can be pushed. */
export function checkPushes(cpu: Cpu, count: number, size: number): void {
  for (let i = 1; i <= count; i++) cpu.memory.check(cpu.stackAddress(-i * size, size), size, WRITE);
}

/** Loads the flags as POPF and IRET do, and goes on to `next`. A Linux program may not change IF and IOPL. */
export function loadFlags(cpu: Cpu, value: number, next: Op): Op {
  cpu.flags.setEflags(value, STATUS_FLAGS | TF | DF | NT | (cpu.realMode ? IF | IOPL : 0));
  if ((value & TF) === 0) return next;
  cpu.eip = next.eip;
  throw TRAP_FLAG_SET;
}

export function privileged(): Fault {
  return new Fault('is privileged, so a Linux program may not run it', GENERAL_PROTECTION);
}

const setFlag =
  (flag: number, value: number): Handler =>
  (cpu, op) => {
    if (flag === IF && !cpu.realMode) throw privileged();
    cpu.flags.setEflags(value ? flag : 0, flag);
    return op.next;
  };

const loadFarPointer =
  (segment: number): Handler =>
  (cpu, op) => {
    const address = cpu.addressOf(op.b);
    const offset = cpu.memory.load(address, op.size);
    const selector = cpu.memory.load((address + op.size) | 0, SELECTOR_BYTES) & 0xffff;
    cpu.checkSelector(segment, selector);
    cpu.setSelector(segment, selector);
    cpu.writeDirect(op.a, offset);
    return op.next;
  };

function enter(cpu: Cpu, op: Op): Op {
  const { registers, memory, stackMask } = cpu;
  const { size } = op;
  const level = op.b.value & 31;
  const outerFrame = (i: number): number => cpu.linear(SS, (registers[EBP] - i * size) & stackMask, size);
  checkPushes(cpu, level + 1, size);
  for (let i = 1; i < level; i++) memory.check(outerFrame(i), size, READ);
  cpu.push(registers[EBP], size);
  const frame = registers[ESP];
  for (let i = 1; i < level; i++) cpu.push(memory.load(outerFrame(i), size), size);
  if (level > 0) cpu.push(frame, size);
  cpu.writeBits(EBP, maskOf(size), frame);
  cpu.moveStack(-(op.a.value & 0xffff));
  return op.next;
}

/** An operand in memory is addressed with the stack pointer as it is after the pop. */
function pop(cpu: Cpu, op: Op): Op {
  const value = cpu.readStack(0, op.size);
  const before = cpu.registers[ESP];
  cpu.moveStack(op.size);
  try {
    cpu.write(op.a, value);
  } catch (signal) {
    cpu.registers[ESP] = before;
    throw signal;
  }
  return op.next;
}

export const MOVES = {
  mov(cpu, op) {
    cpu.write(op.a, cpu.read(op.b));
    return op.next;
  },
  movsx(cpu, op) {
    cpu.writeDirect(op.a, cpu.read(op.b));
    return op.next;
  },
  movzx(cpu, op) {
    cpu.writeDirect(op.a, cpu.read(op.b) & (-1 >>> op.b.spare));
    return op.next;
  },
  nop: (_, op) => op.next,
  wait: (_, op) => op.next,
  xchg(cpu, op) {
    const value = cpu.readToUpdate(op.b);
    cpu.write(op.b, cpu.readDirect(op.a));
    cpu.writeDirect(op.a, value);
    return op.next;
  },
  lea(cpu, op) {
    cpu.writeDirect(op.a, cpu.offsetOf(op.b));
    return op.next;
  },
  xlat(cpu, op) {
    const offset = (cpu.offsetOf(op.a) + (cpu.registers[EAX] & 0xff)) & op.offsetMask;
    cpu.writeBits(EAX, 0xff, cpu.memory.load(cpu.linear(op.a.segment, offset, 1), 1));
    return op.next;
  },
  les: loadFarPointer(ES),
  lds: loadFarPointer(DS),
  lss: loadFarPointer(SS),
  lfs: loadFarPointer(FS),
  lgs: loadFarPointer(GS),
  cbw(cpu, op) {
    const spare = 32 - 4 * op.size;
    cpu.writeBits(EAX, maskOf(op.size), (cpu.registers[EAX] << spare) >> spare);
    return op.next;
  },
  cwd(cpu, op) {
    cpu.writeBits(EDX, maskOf(op.size), (cpu.registers[EAX] << (32 - 8 * op.size)) >> 31);
    return op.next;
  },

  push(cpu, op) {
    cpu.push(cpu.read(op.a), op.size);
    return op.next;
  },
  pop,
  pusha(cpu, op) {
    checkPushes(cpu, GENERAL_REGISTER_COUNT, op.size);
    const top = cpu.registers[ESP];
    for (let i = 0; i < GENERAL_REGISTER_COUNT; i++) cpu.push(i === ESP ? top : cpu.registers[i], op.size);
    return op.next;
  },
  popa(cpu, op) {
    const { size } = op;
    const last = GENERAL_REGISTER_COUNT - 1;
    for (let i = 0; i <= last; i++) cpu.memory.check(cpu.stackAddress(i * size, size), size, READ);
    for (let i = 0; i <= last; i++) {
      const value = cpu.readStack(i * size, size);
      if (last - i !== ESP) cpu.writeBits(last - i, maskOf(size), value);
    }
    cpu.moveStack(GENERAL_REGISTER_COUNT * size);
    return op.next;
  },
  pushf(cpu, op) {
    cpu.push(cpu.flags.eflags(), op.size);
    return op.next;
  },
  popf(cpu, op) {
    const value = cpu.readStack(0, op.size);
    cpu.moveStack(op.size);
    return loadFlags(cpu, value, op.next);
  },
  enter,
  leave(cpu, op) {
    const frame = cpu.registers[EBP] & cpu.stackMask;
    cpu.writeBits(EBP, maskOf(op.size), cpu.memory.load(cpu.linear(SS, frame, op.size), op.size));
    cpu.writeBits(ESP, cpu.stackMask, frame + op.size);
    return op.next;
  },

  clc: setFlag(CF, 0),
  stc: setFlag(CF, 1),
  cli: setFlag(IF, 0),
  sti: setFlag(IF, 1),
  cld: setFlag(DF, 0),
  std: setFlag(DF, 1),
  cmc({ flags }, op) {
    flags.setCarryAndOverflow(flags.cf() ^ 1, flags.of());
    return op.next;
  },
  sahf(cpu, op) {
    cpu.flags.setEflags(cpu.registers[EAX] >> 8, SF | ZF | AF | PF | CF);
    return op.next;
  },
  lahf(cpu, op) {
    cpu.writeBits(EAX, AH_BITS, cpu.flags.eflags() << 8);
    return op.next;
  },
  salc(cpu, op) {
    cpu.writeBits(EAX, 0xff, -cpu.flags.cf());
    return op.next;
  },
  setcc(cpu, op) {
    cpu.write(op.a, cpu.flags.holds(op.condition) ? 1 : 0);
    return op.next;
  },
} satisfies Handlers;

/** In place of those above when the first operand is a segment register. */
export const WITH_SEGMENT: Handlers = {
  mov(cpu, op) {
    const selector = cpu.read(op.b) & 0xffff;
    cpu.checkSelector(op.a.segment, selector);
    cpu.setSelector(op.a.segment, selector);
    return op.next;
  },
  push(cpu, op) {
    cpu.push(cpu.selectors[op.a.segment], op.size);
    return op.next;
  },
  pop(cpu, op) {
    const selector = cpu.readStack(0, SELECTOR_BYTES) & 0xffff;
    cpu.checkSelector(op.a.segment, selector);
    cpu.setSelector(op.a.segment, selector);
    cpu.moveStack(op.size);
    return op.next;
  },
};

export function moveFromSegment(cpu: Cpu, op: Op): Op {
  cpu.write(op.a, cpu.selectors[op.b.segment]);
  return op.next;
}
