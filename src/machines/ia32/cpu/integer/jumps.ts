// Jumps, loops, calls and returns within a segment.

import type { Cpu, Handlers, Op } from '../ops/op.ts';
import { dropReturn, jump, land, noteCall, reach, TOOL_RETURN } from '../ops/transfers.ts';
import { ECX } from '../state/numbers.ts';
import { maskOf } from '../state/place.ts';
import { Halt } from '../state/signals.ts';

function nearTarget(cpu: Cpu, op: Op, offset: number): Op {
  return reach(cpu, cpu.code.at(op.segment, offset & maskOf(op.size)));
}

function callTo(cpu: Cpu, op: Op, target: Op): Op {
  cpu.push(op.next.eip, op.size);
  noteCall(cpu, op, target);
  return land(cpu, op, target);
}

function returnToTool(cpu: Cpu, resumeAt: number): Halt {
  cpu.eip = resumeAt;
  cpu.resumeAt = undefined;
  return new Halt('the subroutine returned');
}

function ret(cpu: Cpu, op: Op): Op {
  const offset = cpu.readStack(0, op.size);
  if (offset === TOOL_RETURN && cpu.resumeAt !== undefined) {
    dropReturn(cpu, op, 1);
    throw returnToTool(cpu, cpu.resumeAt);
  }
  const target = cpu.code.at(op.segment, offset & maskOf(op.size));
  if (target.components === 0) cpu.code.prepare(target, 'returns to');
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
} satisfies Handlers;

/** In place of those above when the target is in a register or in memory. */
export const INDIRECT: Handlers = {
  jmp(cpu, op) {
    const offset = cpu.read(op.source);
    if (offset === TOOL_RETURN && cpu.resumeAt !== undefined) throw returnToTool(cpu, cpu.resumeAt);
    const target = nearTarget(cpu, op, offset);
    op.destinations ??= new Set();
    op.destinations.add(target);
    return land(cpu, op, target);
  },
  call: (cpu, op) => callTo(cpu, op, nearTarget(cpu, op, cpu.read(op.source))),
};
