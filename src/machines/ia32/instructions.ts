// The instruction set, for the assembler, the decoder, the disassembler and the interpreter.
// Encodings and clocks follow chapter 17 of Intel's 80386 Programmer's Reference Manual; forms.ts has the legend.
// Where several forms fit an instruction, the first is the one that NASM picks.
import { once } from '../../core/once.ts';
import { amd3dnowRows } from './cpu/amd3dnow/rows.ts';
import { mmxRows } from './cpu/mmx/rows.ts';
import { sseRows } from './cpu/sse/rows.ts';
import { x87Rows } from './cpu/x87/rows.ts';
import {
  AS_ADD,
  type Clocks,
  type Form,
  forms,
  type Row,
  type Shape,
  type Time,
  type Traits,
  type UnitForm,
  type UnitName,
  type Words,
} from './forms.ts';

/** By condition number: the names, the usual one first, and when it holds. */
export const CONDITIONS: readonly (readonly [readonly string[], string])[] = [
  [['o'], 'overflow (OF = 1)'],
  [['no'], 'no overflow (OF = 0)'],
  [['c', 'b', 'nae'], 'carry, or below as unsigned (CF = 1)'],
  [['nc', 'ae', 'nb'], 'no carry, or above or equal as unsigned (CF = 0)'],
  [['z', 'e'], 'zero or equal (ZF = 1)'],
  [['nz', 'ne'], 'not zero or not equal (ZF = 0)'],
  [['na', 'be'], 'below or equal as unsigned (CF = 1 or ZF = 1)'],
  [['a', 'nbe'], 'above as unsigned (CF = 0 and ZF = 0)'],
  [['s'], 'negative (SF = 1)'],
  [['ns'], 'not negative (SF = 0)'],
  [['pe', 'p'], 'parity even (PF = 1)'],
  [['po', 'np'], 'parity odd (PF = 0)'],
  [['l', 'nge'], 'less as signed (SF differs from OF)'],
  [['nl', 'ge'], 'greater or equal as signed (SF = OF)'],
  [['ng', 'le'], 'less or equal as signed (ZF = 1, or SF differs from OF)'],
  [['g', 'nle'], 'greater as signed (ZF = 0 and SF = OF)'],
];

/** How the narrator words the first of each pair of those. */
const TESTS = [
  'the last result {overflowed|did not overflow} (OF)',
  '[<u] the carry is {set|clear} (CF)',
  '[=] the last result {was|was not} zero (ZF)',
  '[≤u] (CF, ZF)',
  'the last result {was|was not} negative (SF)',
  'the low byte of the last result had an {even|odd} number of 1 bits (PF)',
  '[<s] (SF, OF)',
  '[≤s] (ZF, SF, OF)',
];
const provided = (condition: number): string => `${condition & 1 ? 'unless' : 'if'} ${TESTS[condition >> 1]}`;

const LOCKABLE: Traits = { lockable: true };
const SYSTEM: Traits = { system: true };
const DUPLICATE: Traits = { duplicate: true };
const I486: Traits = { feature: '486' };
const PENTIUM: Traits = { feature: 'pentium' };
const P6: Traits = { feature: 'p6' };

const jump = (register: number, memory: number = register): Clocks => ({ register, memory, plus: 'next' });
const branch = (taken: number, otherwise: number): Clocks => ({ ...jump(otherwise), taken });
const MULTIPLY: Clocks = { register: 9, memory: 12, plus: 'multiplier' };
const SCAN: Clocks = { register: 10, memory: 10, plus: 'scan' };

/** The eight operations of the first 64 opcodes, and of 80 to 83. */
function arithmetic(n: number, toMemory: number = 7, traits: Traits = LOCKABLE): Row[] {
  return [
    [8 * n, ['r/m8', 'r8'], [2, toMemory], traits],
    [8 * n + 1, ['r/m', 'r'], [2, toMemory], traits],
    [8 * n + 2, ['r8', 'r/m8'], [2, 6]],
    [8 * n + 3, ['r', 'r/m'], [2, 6]],
    [[0x83, n], ['r/m', 'simm8'], [2, toMemory], traits],
    [8 * n + 4, ['al', 'imm8'], 2],
    [8 * n + 5, ['acc', 'imm'], 2],
    [[0x80, n], ['r/m8', 'imm8'], [2, toMemory], traits],
    [[0x81, n], ['r/m', 'imm'], [2, toMemory], traits],
    [[0x82, n], ['r/m8', 'imm8'], [2, toMemory], { ...traits, ...DUPLICATE }],
  ];
}

/** The form for bytes, and at the next opcode the form for words and doublewords. */
function bothWidths(opcode: number, n: number, time: Time, ...more: Shape[]): Row[] {
  return [
    [[opcode, n], ['r/m8', ...more], time],
    [[opcode + 1, n], ['r/m', ...more], time],
  ];
}

function shift(n: number, time: Time = [3, 7]): Row[] {
  return [...bothWidths(0xd0, n, time, '1'), ...bothWidths(0xd2, n, time, 'cl'), ...bothWidths(0xc0, n, time, 'imm8')];
}

function doubleShift(opcode: number): Row[] {
  return [
    [opcode, ['r/m', 'r', 'imm8'], [3, 7]],
    [opcode + 1, ['r/m', 'r', 'cl'], [3, 7]],
  ];
}

function divide(n: number, clocks: number): Row[] {
  return [
    [[0xf6, n], ['r/m8'], [clocks, clocks + 3]],
    [[0xf7, n], ['r/m'], { register: clocks + 8, memory: clocks + 11, wide: 16 }],
  ];
}

function bitTest(n: number, byRegister: Time = [6, 13], byConstant: Time = [6, 8]): Row[] {
  return [
    [0x0f83 + 8 * n, ['r/m', 'r'], byRegister],
    [[0x0fba, n], ['r/m', 'imm8'], byConstant],
  ];
}

function extend(opcode: number): Row[] {
  return [
    [opcode, ['r', 'r/m8'], [3, 6]],
    [opcode + 1, ['r', 'r/m16'], [3, 6]],
  ];
}

function exchanging(opcode: number): Row[] {
  return [
    [opcode, ['r/m8', 'r8'], AS_ADD, LOCKABLE],
    [opcode + 1, ['r/m', 'r'], AS_ADD, LOCKABLE],
  ];
}

/** An opcode with one name for 16-bit operands and another for 32. */
function named(opcode: number, time: Time, word: string, doubleword: string): Row[] {
  return [
    [opcode, [], time, { mnemonic: word, width: 2 }],
    [opcode, [], time, { mnemonic: doubleword, width: 4 }],
  ];
}

function strings<const Name extends string>(
  name: Name,
  words: Words,
  opcode: number,
  alone: number,
  repeated: readonly [number, number],
): Form<Name>[] {
  const time: Clocks = { register: alone, memory: alone, repeated };
  return forms(name, words, [
    [opcode, [], time, { mnemonic: `${name}b`, width: 1 }],
    ...named(opcode + 1, time, `${name}w`, `${name}d`),
  ]);
}

// biome-ignore format: a row of the table is a line
const TABLE = [
  // Moves
  ...forms('mov', ['copy the second operand to the first', '%1 ← %2'], [
    [0xa0, ['al', 'moffs8'], 4], [0xa1, ['acc', 'moffs'], 4], [0xa2, ['moffs8', 'al'], 2], [0xa3, ['moffs', 'acc'], 2],
    [0x88, ['r/m8', 'r8'], 2], [0x89, ['r/m', 'r'], 2], [0x8a, ['r8', 'r/m8'], [2, 4]], [0x8b, ['r', 'r/m'], [2, 4]],
    [0xb0, ['+r8', 'imm8'], 2], [0xb8, ['+r', 'imm'], 2],
    [[0xc6, 0], ['r/m8', 'imm8'], 2], [[0xc7, 0], ['r/m', 'imm'], 2],
    [0x8c, ['r/m:sel', 'sreg'], 2], [0x8e, ['sreg', 'r/m16'], [2, 5]],
  ]),
  ...forms('movzx', ['copy to a wider register, filling with zeros', '%1 ← %2'], extend(0x0fb6)),
  ...forms('movsx', ['copy to a wider register, filling with the sign', '%1 ← %2'], extend(0x0fbe)),
  ...forms('nop', 'do nothing, and hint that this is a waiting loop', [[0xf30090, [], 3]], { mnemonic: 'pause' }),
  ...forms('nop', 'do nothing', [[0x90, [], 3]]),
  ...forms('xchg', ['exchange the operands', 'exchange %1 and %2'], [
    [0x90, ['acc', '+r'], 3], [0x86, ['r8', 'r/m8'], [3, 5], LOCKABLE], [0x87, ['r', 'r/m'], [3, 5], LOCKABLE],
  ]),
  ...forms('lea', ['load the address of the second operand, not its contents', '%1 ← ADDRESS'], [[0x8d, ['r', 'm'], 2]]),
  ...forms('xlat', ['replace AL by the byte at EBX + AL', 'AL ← SOURCE'], [[0xd7, [], 5, { mnemonic: 'xlatb' }]]),
  ...forms('les', 'load a far pointer into ES and a register', [[0xc4, ['r', 'm:far'], 7]]),
  ...forms('lds', 'load a far pointer into DS and a register', [[0xc5, ['r', 'm:far'], 7]]),
  ...forms('lss', 'load a far pointer into SS and a register', [[0x0fb2, ['r', 'm:far'], 7]]),
  ...forms('lfs', 'load a far pointer into FS and a register', [[0x0fb4, ['r', 'm:far'], 7]]),
  ...forms('lgs', 'load a far pointer into GS and a register', [[0x0fb5, ['r', 'm:far'], 7]]),
  ...forms('cbw', ['extend the sign of AL to AX (cbw), or of AX to EAX (cwde)', 'WIDE ← NARROW'], named(0x98, 3, 'cbw', 'cwde')),
  ...forms('cwd', ['extend the sign of AX to DX:AX (cwd), or of EAX to EDX:EAX (cdq)', 'PAIR ← ACC'], named(0x99, 2, 'cwd', 'cdq')),

  // The stack
  ...forms('push', ['put the operand on the stack', 'push %1'], [
    [0x50, ['+r'], 2], [[0xff, 6], ['r/m'], [2, 5]], [0x6a, ['simm8'], 2], [0x68, ['imm'], 2],
    [0x06, ['es'], 2], [0x0e, ['cs'], 2], [0x16, ['ss'], 2], [0x1e, ['ds'], 2], [0x0fa0, ['fs'], 2], [0x0fa8, ['gs'], 2],
  ]),
  ...forms('pop', ['take the operand off the stack', "pop %1' into &%1"], [
    [0x58, ['+r'], 4], [[0x8f, 0], ['r/m'], [4, 5]],
    [0x07, ['es'], 7], [0x17, ['ss'], 7], [0x1f, ['ds'], 7], [0x0fa1, ['fs'], 7], [0x0fa9, ['gs'], 7],
  ]),
  ...forms('pusha', 'push the eight general registers', named(0x60, 18, 'pushaw', 'pushad')),
  ...forms('popa', 'pop the general registers, except the stack pointer', named(0x61, 24, 'popaw', 'popad')),
  ...forms('pushf', 'push the flags', named(0x9c, 4, 'pushfw', 'pushfd')),
  ...forms('popf', 'pop the flags', named(0x9d, 5, 'popfw', 'popfd')),
  ...forms('enter', ['make a stack frame with so many bytes of locals, at a nesting level', 'make a stack frame with %1 bytes of locals'], [
    [0xc8, ['imm16', 'imm8'], { register: 10, memory: 10, plus: 'levels' }],
  ]),
  ...forms('leave', ['drop the stack frame: copy EBP to ESP, then pop EBP', "drop the stack frame, and pop the caller's &BP"], [[0xc9, [], 4]]),

  // Arithmetic
  ...forms('add', ['add the second operand to the first', '%1 ← %1 + %2'], arithmetic(0)),
  ...forms('adc', ['add the second operand and CF to the first', '%1 ← %1 + %2 + CF'], arithmetic(2)),
  ...forms('sbb', ['subtract the second operand and CF from the first', '%1 ← %1 − %2 − CF'], arithmetic(3)),
  ...forms('sub', ['subtract the second operand from the first', '%1 ← %1 − %2'], arithmetic(5)),
  ...forms('cmp', ['set the flags as for the first operand minus the second', 'compare %1 with %2'], arithmetic(7, 5, {})),
  ...forms('inc', ['add 1, leaving CF alone', '%1 ← %1 + 1'], [[0x40, ['+r'], 2], ...bothWidths(0xfe, 0, [2, 6])], LOCKABLE),
  ...forms('dec', ['subtract 1, leaving CF alone', '%1 ← %1 − 1'], [[0x48, ['+r'], 2], ...bothWidths(0xfe, 1, [2, 6])], LOCKABLE),
  ...forms('neg', ["change the sign, in two's complement", '%1 ← −%1'], bothWidths(0xf6, 3, [2, 6]), LOCKABLE),
  ...forms('mul', ['multiply AL, AX or EAX as unsigned, into AX, DX:AX or EDX:EAX', 'PAIR ← ACC × %1'], bothWidths(0xf6, 4, MULTIPLY)),
  ...forms('imul', ['multiply AL, AX or EAX as signed, into AX, DX:AX or EDX:EAX', 'PAIR ← ACC × %1'], bothWidths(0xf6, 5, MULTIPLY)),
  ...forms('imul', ['multiply the last two operands as signed, into the first', '%1 ← FACTOR × LAST'], [
    [0x0faf, ['r', 'r/m'], MULTIPLY], [0x6b, ['r', 'r/m', 'simm8'], MULTIPLY], [0x69, ['r', 'r/m', 'imm'], MULTIPLY],
  ]),
  ...forms('div', ['divide AX, DX:AX or EDX:EAX as unsigned: quotient in the low half, remainder in the high', 'ACC ← PAIR / %1; HIGH ← the remainder'], divide(6, 14)),
  ...forms('idiv', ['divide AX, DX:AX or EDX:EAX as signed: quotient in the low half, remainder in the high', 'ACC ← PAIR / %1; HIGH ← the remainder'], divide(7, 19)),
  ...forms('daa', 'make AL two decimal digits again after an addition', [[0x27, [], 4]]),
  ...forms('das', 'make AL two decimal digits again after a subtraction', [[0x2f, [], 4]]),
  ...forms('aaa', 'make AL one decimal digit after an addition, carrying into AH', [[0x37, [], 4]]),
  ...forms('aas', 'make AL one decimal digit after a subtraction, borrowing from AH', [[0x3f, [], 4]]),
  ...forms('aam', 'split AL into two digits in AH and AL; the base is 10 unless given', [[0xd4, ['imm8'], 17]]),
  ...forms('aad', 'join the digits in AH and AL into AL; the base is 10 unless given', [[0xd5, ['imm8'], 19]]),

  // Logic, shifts and bits
  ...forms('or', ['set the bits of the first operand that are 1 in the second', '%1 ← %1 or %2'], arithmetic(1)),
  ...forms('and', ['clear the bits of the first operand that are 0 in the second', '%1 ← %1 and %2'], arithmetic(4)),
  ...forms('xor', ['flip the bits of the first operand that are 1 in the second', '%1 ← %1 xor %2'], arithmetic(6)),
  ...forms('not', ['flip every bit', '%1 ← not %1'], bothWidths(0xf6, 2, [2, 6]), LOCKABLE),
  ...forms('test', ['set the flags as for the AND of the operands', 'test the bits %2 in %1; ZF ← 1 if they are all 0, else 0'], [
    [0x84, ['r/m8', 'r8'], [2, 5]], [0x85, ['r/m', 'r'], [2, 5]], [0xa8, ['al', 'imm8'], 2], [0xa9, ['acc', 'imm'], 2],
    [[0xf6, 0], ['r/m8', 'imm8'], [2, 5]], [[0xf7, 0], ['r/m', 'imm'], [2, 5]],
    [[0xf6, 1], ['r/m8', 'imm8'], [2, 5], DUPLICATE], [[0xf7, 1], ['r/m', 'imm'], [2, 5], DUPLICATE],
  ]),
  ...forms('rol', ['rotate left', '%1 ← %1 rotated left by %2'], shift(0)),
  ...forms('ror', ['rotate right', '%1 ← %1 rotated right by %2'], shift(1)),
  ...forms('rcl', ['rotate left through CF', '%1 ← %1 rotated left through CF by %2'], shift(2, [9, 10])),
  ...forms('rcr', ['rotate right through CF', '%1 ← %1 rotated right through CF by %2'], shift(3, [9, 10])),
  ...forms('shl', ['shift left, filling with zeros', '%1 ← %1 shifted left by %2'], shift(4)),
  ...forms('shl', ['shift left, filling with zeros', '%1 ← %1 shifted left by %2'], shift(6), DUPLICATE),
  ...forms('shr', ['shift right, filling with zeros', '%1 ← %1 shifted right by %2'], shift(5)),
  ...forms('sar', ['shift right, filling with the sign', '%1 ← %1 shifted right by %2'], shift(7)),
  ...forms('shld', ['shift left, filling from the top of the second operand', '%1 ← %1 shifted left by %3 with bits from %2'], doubleShift(0x0fa4)),
  ...forms('shrd', ['shift right, filling from the bottom of the second operand', '%1 ← %1 shifted right by %3 with bits from %2'], doubleShift(0x0fac)),
  ...forms('bt', ['copy a bit to CF', 'CF ← bit %2 of %1'], bitTest(4, [3, 12], [3, 6])),
  ...forms('bts', ['copy a bit to CF, then set it', 'CF ← bit %2 of %1; set that bit'], bitTest(5), LOCKABLE),
  ...forms('btr', ['copy a bit to CF, then clear it', 'CF ← bit %2 of %1; clear that bit'], bitTest(6), LOCKABLE),
  ...forms('btc', ['copy a bit to CF, then flip it', 'CF ← bit %2 of %1; flip that bit'], bitTest(7), LOCKABLE),
  ...forms('bsf', ['find the lowest bit that is 1; set ZF if there is none', 'find the lowest bit that is 1 in %2'], [[0x0fbc, ['r', 'r/m'], SCAN]]),
  ...forms('bsr', ['find the highest bit that is 1; set ZF if there is none', 'find the highest bit that is 1 in %2'], [[0x0fbd, ['r', 'r/m'], SCAN]]),
  ...CONDITIONS.flatMap(([[name], when], condition) =>
    forms('setcc', [`store 1 if ${when}, else 0`, `%1 ← 1 ${provided(condition)}, else 0`], [[0x0f90 + condition, ['r/m8'], [4, 5]]], { mnemonic: `set${name}`, condition }),
  ),

  // Jumps, calls and interrupts
  ...forms('jmp', 'jump', [[0xeb, ['rel8'], jump(7)], [0xe9, ['rel'], jump(7)], [[0xff, 4], ['r/m'], jump(7, 10)]]),
  ...forms('jmpf', 'jump to another segment', [[0xea, ['ptr'], jump(12)], [[0xff, 5], ['m:far'], jump(43)]], { mnemonic: 'jmp' }),
  ...CONDITIONS.flatMap(([[name], when], condition) =>
    forms('jcc', [`jump if ${when}`, `jump ${provided(condition)}`], [
      [0x70 + condition, ['rel8'], branch(7, 3)], [0x0f80 + condition, ['rel'], branch(7, 3)],
    ], { mnemonic: `j${name}`, condition }),
  ),
  ...forms('jcxz', ['jump if CX (jcxz) or ECX (jecxz) is 0', 'jump if COUNT = 0'], [
    [0xe3, ['rel8'], branch(9, 5), { addressSize: 2 }], [0xe3, ['rel8'], branch(9, 5), { mnemonic: 'jecxz', addressSize: 4 }],
  ]),
  ...forms('loop', ['subtract 1 from ECX, and jump unless it is 0', 'COUNT ← COUNT − 1; jump if that is not zero'], [[0xe2, ['rel8'], branch(11, 11)]]),
  ...forms('loope', ['subtract 1 from ECX, and jump if it is not 0 and ZF = 1', 'COUNT ← COUNT − 1; jump if that is {not zero, and|zero, or else} ZF is {set|clear}'], [[0xe1, ['rel8'], branch(11, 11)]]),
  ...forms('loopne', ['subtract 1 from ECX, and jump if it is not 0 and ZF = 0', 'COUNT ← COUNT − 1; jump if that is {not zero, and|zero, or else} ZF is {clear|set}'], [[0xe0, ['rel8'], branch(11, 11)]]),
  ...forms('call', 'push the address of the next instruction, and jump', [[0xe8, ['rel'], jump(7)], [[0xff, 2], ['r/m'], jump(7, 10)]]),
  ...forms('callf', 'push CS and the address of the next instruction, and jump to another segment', [
    [0x9a, ['ptr'], jump(17)], [[0xff, 3], ['m:far'], jump(22)],
  ], { mnemonic: 'call' }),
  ...forms('ret', 'pop an address and jump to it, then drop so many bytes', [[0xc3, [], jump(10)], [0xc2, ['imm16'], jump(10)]]),
  ...forms('retf', 'pop an address and CS and jump there, then drop so many bytes', [[0xcb, [], jump(18)], [0xca, ['imm16'], jump(18)]]),
  ...forms('int', 'raise an interrupt, such as a system call', [[0xcd, ['imm8'], 37]]),
  ...forms('int3', 'raise interrupt 3, the breakpoint', [[0xcc, [], 33]]),
  ...forms('into', 'raise interrupt 4 if OF = 1', [[0xce, [], { register: 3, memory: 3, taken: 35 }]]),
  ...forms('iret', 'return from an interrupt: pop the address, CS and the flags', named(0xcf, 22, 'iretw', 'iretd')),
  ...forms('bound', 'raise interrupt 5 unless the register lies between two signed limits', [[0x62, ['r', 'm:bounds'], 10]]),
  ...forms('hlt', 'stop the processor', [[0xf4, [], 5]]),
  ...forms('wait', 'wait for the coprocessor', [[0x9b, [], 6]]),

  // Strings and ports
  ...strings('movs', ['copy [ESI] to [EDI], and step both', 'TARGET ← SOURCE'], 0xa4, 7, [5, 4]),
  ...strings('cmps', ['compare [ESI] with [EDI], and step both', 'compare SOURCE with TARGET'], 0xa6, 10, [5, 9]),
  ...strings('stos', ['store AL, AX or EAX at [EDI], and step EDI', 'TARGET ← ACC'], 0xaa, 4, [5, 5]),
  ...strings('lods', ['load AL, AX or EAX from [ESI], and step ESI', 'ACC ← SOURCE'], 0xac, 5, [5, 6]),
  ...strings('scas', ['compare AL, AX or EAX with [EDI], and step EDI', 'compare ACC with TARGET'], 0xae, 7, [5, 8]),
  ...strings('ins', 'read port DX into [EDI], and step EDI', 0x6c, 15, [13, 6]),
  ...strings('outs', 'write [ESI] to port DX, and step ESI', 0x6e, 14, [5, 12]),
  ...forms('in', ['read a port', "load %1' from port %2 into &%1"], [
    [0xe4, ['al', 'imm8'], 12], [0xe5, ['acc', 'imm8'], 12], [0xec, ['al', 'dx'], 13], [0xed, ['acc', 'dx'], 13],
  ]),
  ...forms('out', ['write to a port', 'send %2 to port %1'], [
    [0xe6, ['imm8', 'al'], 10], [0xe7, ['imm8', 'acc'], 10], [0xee, ['dx', 'al'], 11], [0xef, ['dx', 'acc'], 11],
  ]),

  // Flags
  ...forms('clc', 'clear CF', [[0xf8, [], 2]]),
  ...forms('stc', 'set CF', [[0xf9, [], 2]]),
  ...forms('cmc', ['flip CF', 'CF ← not CF'], [[0xf5, [], 2]]),
  ...forms('cli', 'clear IF, so that devices cannot interrupt', [[0xfa, [], 3]]),
  ...forms('sti', 'set IF, so that devices can interrupt', [[0xfb, [], 3]]),
  ...forms('cld', 'clear DF, so that string instructions step upwards', [[0xfc, [], 2]]),
  ...forms('std', 'set DF, so that string instructions step downwards', [[0xfd, [], 2]]),
  ...forms('sahf', 'copy AH to SF, ZF, AF, PF and CF', [[0x9e, [], 3]]),
  ...forms('lahf', 'copy the low byte of the flags to AH', [[0x9f, [], 2]]),
  ...forms('salc', 'fill AL with CF (not in the manual)', [[0xd6, [], 2]]),

  // The additions of the 80486, the Pentium and the Pentium Pro
  ...forms('bswap', ['reverse the order of the four bytes', '%1 ← %1 with its bytes reversed'], [[0x0fc8, ['+r32'], AS_ADD]], I486),
  ...forms('xadd', ['exchange the operands, then put their sum in the first', '%1 ← %1 + %2'], exchanging(0x0fc0), I486),
  ...forms('cmpxchg', ['if the first operand equals AL, AX or EAX, store the second there; else load it', 'test whether %1 equals ACC, and store %2 there if so'], exchanging(0x0fb0), I486),
  ...forms('cmpxchg8b', 'if the operand equals EDX:EAX, store ECX:EBX there; else load it', [[[0x0fc7, 1], ['m64'], AS_ADD, LOCKABLE]], PENTIUM),
  ...forms('cpuid', 'describe the processor in EAX, EBX, ECX and EDX; EAX says which part', [[0x0fa2, [], AS_ADD]], PENTIUM),
  ...forms('rdtsc', 'load the clocks so far into EDX:EAX', [[0x0f31, [], AS_ADD]], PENTIUM),
  ...CONDITIONS.flatMap(([[name], when], condition) =>
    forms('cmovcc', [`copy the second operand to the first if ${when}`, `%1 ← %2 ${provided(condition)}`], [[0x0f40 + condition, ['r', 'r/m'], AS_ADD, P6]], { mnemonic: `cmov${name}`, condition }),
  ),
  ...forms('nop', 'do nothing, and mark the target of an indirect jump', [[0xf30f1e, [], 3, P6]], { mnemonic: 'endbr32', suffix: 0xfb }),
  ...forms('nop', 'do nothing', [[[0x0f1f, 0], ['r/m'], 3]], P6),
  ...forms('nop', 'do nothing', [0x19, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f].map((low) => [0x0f00 + low, ['r/m'], 3, DUPLICATE]), P6),
  ...forms('ud2', 'raise interrupt 6, the invalid opcode, on purpose', [[0x0f0b, [], AS_ADD]]),

  // System programming
  ...forms('invd', 'empty the caches, losing what they hold', [[0x0f08, [], AS_ADD, I486]], SYSTEM),
  ...forms('wbinvd', 'write the caches to memory, and empty them', [[0x0f09, [], AS_ADD, I486]], SYSTEM),
  ...forms('invlpg', 'forget the translation of the page with this address', [[[0x0f01, 7], ['m'], AS_ADD, I486]], SYSTEM),
  ...forms('wrmsr', 'copy EDX:EAX to the model-specific register ECX', [[0x0f30, [], AS_ADD, PENTIUM]], SYSTEM),
  ...forms('rdmsr', 'copy the model-specific register ECX to EDX:EAX', [[0x0f32, [], AS_ADD, PENTIUM]], SYSTEM),
  ...forms('mov', ['copy to or from a control, debug or test register', '%1 ← %2'], [
    [0x0f20, ['r32:rm', 'cr'], 6], [0x0f22, ['cr', 'r32:rm'], 10], [0x0f21, ['r32:rm', 'dr'], 22],
    [0x0f23, ['dr', 'r32:rm'], 22], [0x0f24, ['r32:rm', 'tr'], 12], [0x0f26, ['tr', 'r32:rm'], 12],
  ], SYSTEM),
  ...forms('sldt', 'store the selector of the local descriptor table', [[[0x0f00, 0], ['r/m:sel'], 2]], SYSTEM),
  ...forms('str', 'store the task register', [[[0x0f00, 1], ['r/m:sel'], [23, 27]]], SYSTEM),
  ...forms('lldt', 'load the selector of the local descriptor table', [[[0x0f00, 2], ['r/m16'], 20]], SYSTEM),
  ...forms('ltr', 'load the task register', [[[0x0f00, 3], ['r/m16'], [23, 27]]], SYSTEM),
  ...forms('verr', 'set ZF if a segment can be read', [[[0x0f00, 4], ['r/m16'], [10, 11]]], SYSTEM),
  ...forms('verw', 'set ZF if a segment can be written', [[[0x0f00, 5], ['r/m16'], [15, 16]]], SYSTEM),
  ...forms('sgdt', 'store the limit and base of the global descriptor table', [[[0x0f01, 0], ['m'], 9]], SYSTEM),
  ...forms('sidt', 'store the limit and base of the interrupt table', [[[0x0f01, 1], ['m'], 9]], SYSTEM),
  ...forms('lgdt', 'load the limit and base of the global descriptor table', [[[0x0f01, 2], ['m'], 11]], SYSTEM),
  ...forms('lidt', 'load the limit and base of the interrupt table', [[[0x0f01, 3], ['m'], 11]], SYSTEM),
  ...forms('smsw', 'store the machine status word', [[[0x0f01, 4], ['r/m:sel'], [2, 3]]], SYSTEM),
  ...forms('lmsw', 'load the machine status word', [[[0x0f01, 6], ['r/m16'], [10, 13]]], SYSTEM),
  ...forms('lar', 'load the access rights of a segment', [[0x0f02, ['r', 'r/m16'], [15, 16]]], SYSTEM),
  ...forms('lsl', 'load the limit of a segment', [[0x0f03, ['r', 'r/m16'], [20, 21]]], SYSTEM),
  ...forms('clts', 'clear the task-switched flag', [[0x0f06, [], 5]], SYSTEM),
  ...forms('arpl', "lower a selector's privilege to that of another", [[0x63, ['r/m16', 'r16'], [20, 21]]], SYSTEM),
];

/** The name of everything that an instruction can do. */
export type Operation = (typeof TABLE)[number]['operation'] | UnitName;

/** The integer and system instructions. */
export const INSTRUCTIONS: readonly Form<Operation>[] = TABLE;

/** The rest of the table. It is as large again, so it is made only for a program that needs it. */
export const unitInstructions = once((): readonly UnitForm[] => [
  ...x87Rows(),
  ...mmxRows(),
  ...sseRows(),
  ...amd3dnowRows(),
]);

/** Matches every mnemonic of `unitInstructions`, and few labels. */
export const UNIT_MNEMONIC = new RegExp(
  `^(${[
    'fi?(add|sub|mul|div|com|ld|st)|fu?com|fcmov|fb(ld|stp)|fx|ffree|fn(st|op)|fn?(init|clex|save|eni|disi)|f(inc|dec)stp',
    'f(chs|abs|sqrt|rndint|scale|prem|sin|cos|pa?tan|2xm1|yl2x|tst|setpm|rstor)|f?emms|[lsm]fence|clflush|..mxcsr',
    'p(add[bwdqsu]|sub|mul|m(in|ax|add|ov)|cmp|avg|andn?$|x?or$|ack[su]|unpck|s(ll|rl|ra|huf|ad|wapd)|extrw|insrw|f|i2f|refetch)',
    '(add|sub|mul|div|min|max|r?sqrt|rcp|andn?|x?or|u?comi|shuf|unpck.|(mov|cmp)\\w*)[ps][sd]$|(mask)?mov(d|q|nt)|cvt',
  ].join('|')})`,
);
