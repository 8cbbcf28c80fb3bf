// Interrupts, and the other instructions that need a system around the processor.
// In real mode, entry n of the interrupt table starts out pointing at a stub in ROM, `int n` and `iret`. While it
// does, the system serves the interrupt within the instruction; a program's own handler can pass one on to the stub.
import type { Cpu } from './cpu.ts';
import { IF, OF, STATUS_FLAGS, TF } from './flags.ts';
import { dropReturn, farTarget, noteCall } from './jumps.ts';
import { READ, WRITE } from './memory.ts';
import { checkPushes, loadFlags, privileged } from './moves.ts';
import { CS, type Handlers, maskOf, type Op } from './op.ts';
import { BOUNDS_CHECK, BREAKPOINT, Fault, Halt, OVERFLOW } from './signals.ts';

export const VECTOR_COUNT = 256;
export const VECTOR_BYTES = 4;
/** The stub for interrupt n is at offset 4n, so the stubs are laid out like the table. */
export const STUB_SEGMENT = 0xf000;
const WORD = 2;
/** The flags lie above IP and CS. */
const STACKED_FLAGS = 2 * WORD;

export const stubVector = (vector: number): number => STUB_SEGMENT * 0x10000 + VECTOR_BYTES * vector;

/** Whether the program has a handler of its own for the interrupt. */
export function isHooked(cpu: Cpu, vector: number): boolean {
  return cpu.realMode && cpu.memory.peekNumber(VECTOR_BYTES * vector, VECTOR_BYTES) !== stubVector(vector);
}

/** Goes to the program's handler, which will return to `back`. */
export function enterHandler(cpu: Cpu, vector: number, op: Op, back: Op): Op {
  cpu.memory.attribute('machine');
  checkPushes(cpu, 3, WORD);
  const pointer = cpu.memory.load(VECTOR_BYTES * vector, VECTOR_BYTES);
  const target = farTarget(cpu, pointer >>> 16, pointer & 0xffff);
  cpu.push(cpu.flags.eflags(), WORD);
  cpu.push(back.selector, WORD);
  cpu.push(back.eip, WORD);
  cpu.flags.setEflags(0, IF | TF);
  cpu.setSelector(CS, target.selector);
  noteCall(cpu, op, target, back);
  return target;
}

/** The service may answer in the flags, so the stub puts them where its IRET will find them. */
function serveInStub(cpu: Cpu, vector: number): void {
  const address = cpu.stackAddress(STACKED_FLAGS, WORD);
  cpu.memory.check(address, WORD, READ | WRITE);
  cpu.services.serve(cpu, vector);
  const stacked = cpu.memory.load(address, WORD);
  cpu.memory.store(address, WORD, (stacked & ~STATUS_FLAGS) | (cpu.flags.eflags() & STATUS_FLAGS));
}

function interrupt(cpu: Cpu, op: Op, vector: number): Op {
  const inStub = cpu.realMode && op.selector === STUB_SEGMENT;
  if (!inStub && isHooked(cpu, vector)) {
    const target = enterHandler(cpu, vector, op, op.next);
    op.taken++;
    return target;
  }
  cpu.eip = op.next.eip;
  cpu.memory.attribute('device');
  if (inStub) serveInStub(cpu, vector);
  else cpu.services.serve(cpu, vector);
  return op.next;
}

function port(cpu: Cpu): never {
  throw cpu.realMode ? new Fault('uses a port, and this machine has no devices on its ports') : privileged();
}

export const INTERRUPTS = {
  int: (cpu, op) => interrupt(cpu, op, op.a.value & 0xff),
  int3: (cpu, op) => interrupt(cpu, op, BREAKPOINT),
  into(cpu, op) {
    if ((cpu.flags.eflags() & OF) === 0) return op.next;
    const next = interrupt(cpu, op, OVERFLOW);
    cpu.extraClocks += op.jumpClocks;
    return next;
  },
  iret(cpu, op) {
    const { size } = op;
    const offset = cpu.readStack(0, size) & maskOf(size);
    const target = farTarget(cpu, cpu.readStack(size, size), offset);
    const flags = cpu.readStack(2 * size, size);
    dropReturn(cpu, op, 3);
    cpu.setSelector(CS, target.selector);
    op.taken++;
    return loadFlags(cpu, flags, target);
  },
  bound(cpu, op) {
    const address = cpu.addressOf(op.b);
    const lowest = cpu.memory.load(address, op.size);
    const highest = cpu.memory.load((address + op.size) | 0, op.size);
    const index = cpu.readDirect(op.a);
    if (lowest <= index && index <= highest) return op.next;
    throw new Fault(`finds ${index} outside the bounds ${lowest} to ${highest}`, BOUNDS_CHECK);
  },
  hlt(cpu, op) {
    if (!cpu.realMode) throw privileged();
    cpu.eip = op.next.eip;
    throw new Halt('halted');
  },
  in: port,
  out: port,
  ins: port,
  outs: port,
} satisfies Handlers;
