// Second handlers for the commonest cases: 32-bit operands in registers or flat memory, and each condition of Jcc.
// They do what the general ones do, without asking each time what kind of operand they have.
import type { Decoded } from '../decoder.ts';
import { add, increment, logical, shiftLeft, shiftRight, shiftRightSigned, subtract } from './alu.ts';
import type { Cpu } from './cpu.ts';
import { jump, land, reach, ret } from './jumps.ts';
import { DS, ES, ESP, type Handler, type Handlers, NO_REGISTER, type Op, type Place, SS } from './op.ts';

const flatAddress = (registers: Int32Array, place: Place): number =>
  (registers[place.base] + (registers[place.index] << place.scale) + place.value) | 0;

/** The first operand is a register, and any second a register or a constant. */
const DIRECT: Handlers = {
  mov({ registers }, { a, b, next }) {
    registers[a.base] = registers[b.base] | b.value;
    return next;
  },
  add({ registers, flags }, { a, b, next }) {
    registers[a.base] = add(flags, registers[a.base], registers[b.base] | b.value, 0, 0);
    return next;
  },
  sub({ registers, flags }, { a, b, next }) {
    registers[a.base] = subtract(flags, registers[a.base], registers[b.base] | b.value, 0, 0);
    return next;
  },
  cmp({ registers, flags }, { a, b, next }) {
    subtract(flags, registers[a.base], registers[b.base] | b.value, 0, 0);
    return next;
  },
  and({ registers, flags }, { a, b, next }) {
    registers[a.base] = logical(flags, registers[a.base] & (registers[b.base] | b.value));
    return next;
  },
  or({ registers, flags }, { a, b, next }) {
    registers[a.base] = logical(flags, registers[a.base] | registers[b.base] | b.value);
    return next;
  },
  xor({ registers, flags }, { a, b, next }) {
    registers[a.base] = logical(flags, registers[a.base] ^ (registers[b.base] | b.value));
    return next;
  },
  test({ registers, flags }, { a, b, next }) {
    logical(flags, registers[a.base] & (registers[b.base] | b.value));
    return next;
  },
  inc({ registers, flags }, { a, next }) {
    registers[a.base] = increment(flags, registers[a.base], 1, 0);
    return next;
  },
  dec({ registers, flags }, { a, next }) {
    registers[a.base] = increment(flags, registers[a.base], -1, 0);
    return next;
  },
};

/** A register, and a constant count other than 0. */
const SHIFTS: Handlers = {
  shl({ registers, flags }, { a, b, next }) {
    registers[a.base] = shiftLeft(flags, registers[a.base], b.value & 31, 0);
    return next;
  },
  shr({ registers, flags }, { a, b, next }) {
    registers[a.base] = shiftRight(flags, registers[a.base], b.value & 31, 0);
    return next;
  },
  sar({ registers, flags }, { a, b, next }) {
    registers[a.base] = shiftRightSigned(flags, registers[a.base], b.value & 31);
    return next;
  },
};

/** The first operand is a register, and the second is in memory. */
const FROM_MEMORY: Handlers = {
  lea({ registers }, { a, b, next }) {
    registers[a.base] = flatAddress(registers, b);
    return next;
  },
  mov({ registers, memory }, { a, b, next }) {
    registers[a.base] = memory.load32(flatAddress(registers, b));
    return next;
  },
  add({ registers, flags, memory }, { a, b, next }) {
    registers[a.base] = add(flags, registers[a.base], memory.load32(flatAddress(registers, b)), 0, 0);
    return next;
  },
  cmp({ registers, flags, memory }, { a, b, next }) {
    subtract(flags, registers[a.base], memory.load32(flatAddress(registers, b)), 0, 0);
    return next;
  },
};

/** The first operand is in memory. */
const TO_MEMORY: Handlers = {
  mov({ registers, memory }, { a, b, next }) {
    memory.store32(flatAddress(registers, a), registers[b.base] | b.value);
    return next;
  },
  cmp({ registers, flags, memory }, { a, b, next }) {
    subtract(flags, memory.load32(flatAddress(registers, a)), registers[b.base] | b.value, 0, 0);
    return next;
  },
};

/** The stack is flat, and any operand is a register, a constant or a distance. */
const STACK: Handlers = {
  push({ registers, memory }, { a, next }) {
    const top = (registers[ESP] - 4) | 0;
    memory.store32(top, registers[a.base] | a.value);
    registers[ESP] = top;
    return next;
  },
  pop({ registers, memory }, { a, next }) {
    const value = memory.load32(registers[ESP]);
    registers[ESP] += 4;
    registers[a.base] = value;
    return next;
  },
  call(cpu, op) {
    const target = reach(cpu, op.target);
    const top = (cpu.registers[ESP] - 4) | 0;
    cpu.memory.store32(top, op.next.eip);
    cpu.registers[ESP] = top;
    if (target !== op.next) cpu.calls.enter(top, op.address, target.address, op.next.address);
    return land(cpu, op, target);
  },
  ret(cpu, op) {
    if (cpu.resumeAt !== undefined) return ret(cpu, op);
    const top = cpu.registers[ESP];
    const target = cpu.code.at(op.selector, cpu.memory.load32(top));
    if (target.components === 0) cpu.code.prepare(cpu, target, 'returns to');
    cpu.calls.leave(top);
    cpu.registers[ESP] = top + 4 + (op.a.value & 0xffff);
    return land(cpu, op, target);
  },
};

/** By the number of the condition, without its low bit, which asks for the opposite. */
const BRANCHES: readonly Handler[] = [
  (cpu, op) => (cpu.flags.of() !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => (cpu.flags.cf() !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => (cpu.flags.zf() !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => ((cpu.flags.cf() | cpu.flags.zf()) !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => (cpu.flags.sf() !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => (cpu.flags.pf() !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => ((cpu.flags.sf() ^ cpu.flags.of()) !== (op.condition & 1) ? jump(cpu, op) : op.next),
  (cpu, op) => (((cpu.flags.sf() ^ cpu.flags.of()) | cpu.flags.zf()) !== (op.condition & 1) ? jump(cpu, op) : op.next),
];

/** A change to DS or ES that makes this false has every instruction decoded again, and SS cannot change so. */
function isFlat(cpu: Cpu, { segment, offsetMask }: Place): boolean {
  return (
    (segment === DS || segment === ES || segment === SS) && ((cpu.guarded >> segment) & 1) === 0 && offsetMask === -1
  );
}

export function quickHandler(cpu: Cpu, op: Op, { form: { operation }, operands }: Decoded): Handler | undefined {
  const { a, b } = op;
  if (operation === 'jcc') return BRANCHES[op.condition >> 1];
  if (op.size !== 4 || operands.some(({ kind }) => kind === 'segment')) return undefined;
  if (operation in STACK) {
    const indirect = operation === 'call' && operands[0].kind !== 'relative';
    return cpu.realMode || a.inMemory || indirect ? undefined : STACK[operation];
  }
  if (a.size !== 4) return undefined;
  if (a.inMemory) return isFlat(cpu, a) ? TO_MEMORY[operation] : undefined;
  if (b.inMemory) return isFlat(cpu, b) ? FROM_MEMORY[operation] : undefined;
  return b.base === NO_REGISTER && (b.value & 31) !== 0 && operation in SHIFTS ? SHIFTS[operation] : DIRECT[operation];
}
