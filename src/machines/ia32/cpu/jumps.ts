// Jumps, calls and returns. A jump to where there is no code faults at the jump, which has a source line, and not at
// its target as the processor has it.
import type { Cpu } from './cpu.ts';
import { checkPushes } from './moves.ts';
import { CS, ECX, type Handlers, maskOf, type Op } from './op.ts';
import { Halt } from './signals.ts';

/** The return address, cut to the operand size, of a subroutine that a tool called. */
export const TOOL_RETURN = -1;

/** The target, decoded. This comes before any change to the state. */
export function reach(cpu: Cpu, target: Op): Op {
  if (target.components === 0) cpu.code.prepare(cpu, target, 'jumps to');
  return target;
}

/** Pays for a jump whose target has been reached. */
export function land(cpu: Cpu, op: Op, target: Op): Op {
  cpu.extraClocks += op.jumpClocks + target.components;
  op.taken++;
  return target;
}

export function jump(cpu: Cpu, op: Op): Op {
  return land(cpu, op, reach(cpu, op.target));
}

/** After the return address has been pushed. A call to the next instruction is only a way to read EIP. */
export function noteCall(cpu: Cpu, op: Op, target: Op, back: Op = op.next): void {
  if (target !== back) cpu.calls.enter(cpu.stackAddress(0, 1), op.address, target.address, back.address);
}

function nearTarget(cpu: Cpu, op: Op, offset: number): Op {
  return reach(cpu, cpu.code.at(op.selector, offset & maskOf(op.size)));
}

export function farTarget(cpu: Cpu, selector: number, offset: number): Op {
  cpu.checkSelector(CS, selector & 0xffff);
  return reach(cpu, cpu.code.at(selector & 0xffff, offset));
}

/** The target of a far pointer in memory, or of one in the instruction, whose selector is `b`. */
function pointedTo(cpu: Cpu, { a, b, size }: Op): Op {
  if (!a.inMemory) return farTarget(cpu, b.value, a.value & maskOf(size));
  const address = cpu.addressOf(a);
  const offset = cpu.memory.load(address, size) & maskOf(size);
  return farTarget(cpu, cpu.memory.load((address + size) | 0, 2), offset);
}

function callTo(cpu: Cpu, op: Op, target: Op): Op {
  cpu.push(op.next.eip, op.size);
  noteCall(cpu, op, target);
  return land(cpu, op, target);
}

/** Takes `count` items off the stack, and the bytes that the operand asks for. */
export function dropReturn(cpu: Cpu, op: Op, count: number): void {
  cpu.calls.leave(cpu.stackAddress(0, 1));
  cpu.moveStack(count * op.size + (op.a.value & 0xffff));
}

function returnToTool(cpu: Cpu, resumeAt: number): Halt {
  cpu.eip = resumeAt;
  cpu.resumeAt = undefined;
  return new Halt('the subroutine returned');
}

export function ret(cpu: Cpu, op: Op): Op {
  const offset = cpu.readStack(0, op.size);
  if (offset === TOOL_RETURN && cpu.resumeAt !== undefined) {
    dropReturn(cpu, op, 1);
    throw returnToTool(cpu, cpu.resumeAt);
  }
  const target = cpu.code.at(op.selector, offset & maskOf(op.size));
  if (target.components === 0) cpu.code.prepare(cpu, target, 'returns to');
  dropReturn(cpu, op, 1);
  return land(cpu, op, target);
}

function loop(cpu: Cpu, op: Op, goOn: boolean): Op {
  const left = (cpu.registers[ECX] - 1) & op.offsetMask;
  const next = left !== 0 && goOn ? jump(cpu, op) : op.next;
  cpu.writeBits(ECX, op.offsetMask, left);
  return next;
}

export const JUMPS = {
  jmp: jump,
  jcc: (cpu, op) => (cpu.flags.holds(op.condition) ? jump(cpu, op) : op.next),
  jcxz: (cpu, op) => ((cpu.registers[ECX] & op.offsetMask) === 0 ? jump(cpu, op) : op.next),
  loop: (cpu, op) => loop(cpu, op, true),
  loope: (cpu, op) => loop(cpu, op, cpu.flags.zf() === 1),
  loopne: (cpu, op) => loop(cpu, op, cpu.flags.zf() === 0),
  call: (cpu, op) => callTo(cpu, op, reach(cpu, op.target)),
  ret,
  jmpf(cpu, op) {
    const target = pointedTo(cpu, op);
    cpu.setSelector(CS, target.selector);
    return land(cpu, op, target);
  },
  callf(cpu, op) {
    const target = pointedTo(cpu, op);
    checkPushes(cpu, 2, op.size);
    cpu.push(op.selector, op.size);
    cpu.setSelector(CS, target.selector);
    return callTo(cpu, op, target);
  },
  retf(cpu, op) {
    const offset = cpu.readStack(0, op.size) & maskOf(op.size);
    const target = farTarget(cpu, cpu.readStack(op.size, op.size), offset);
    dropReturn(cpu, op, 2);
    cpu.setSelector(CS, target.selector);
    return land(cpu, op, target);
  },
} satisfies Handlers;

/** In place of those above when the target is in a register or in memory. */
export const INDIRECT: Handlers = {
  jmp(cpu, op) {
    const offset = cpu.read(op.a);
    if (offset === TOOL_RETURN && cpu.resumeAt !== undefined) throw returnToTool(cpu, cpu.resumeAt);
    return land(cpu, op, nearTarget(cpu, op, offset));
  },
  call: (cpu, op) => callTo(cpu, op, nearTarget(cpu, op, cpu.read(op.a))),
};
