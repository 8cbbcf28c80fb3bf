// What a row of the instruction table holds, and the notation in which instructions.ts writes one.

/**
 * The shape of an operand. Without a width it has the operand size, 16 or 32 bits.
 *
 *   r/m  r/m8  r/m16   a register or memory, in ModR/M      r  r8  r16   a register, in the reg field
 *   r/m:sel            a register, or 16 bits of memory     +r  +r8      a register, added to the opcode
 *   m                  an address                           sreg         a segment register, in the reg field
 *   m:far  m:bounds    a far pointer, or two limits         moffs  moffs8   memory at an offset, without ModR/M
 *   imm  imm8  imm16   a constant                           simm8        a byte, sign-extended to the operand size
 *   rel  rel8          a distance from the next instruction ptr          a constant segment:offset
 *   acc                AX or EAX                            r32:rm       a 32-bit register, in the r/m field
 *   cr  dr  tr         a control, debug or test register    the rest     stand for themselves
 */
// biome-ignore format: a line for each family
export type Shape =
  | 'r/m' | 'r/m8' | 'r/m16' | 'r/m:sel' | 'm' | 'm:far' | 'm:bounds' | 'moffs' | 'moffs8'
  | 'r' | 'r8' | 'r16' | '+r' | '+r8' | 'sreg' | 'r32:rm' | 'cr' | 'dr' | 'tr'
  | 'imm' | 'imm8' | 'imm16' | 'simm8' | 'rel' | 'rel8' | 'ptr'
  | 'acc' | 'al' | 'cl' | 'dx' | '1' | 'es' | 'cs' | 'ss' | 'ds' | 'fs' | 'gs';

/** Clocks in real mode, as the 80386 manual estimates them. */
export interface Clocks {
  /** With no operand in memory. For a conditional jump: when it falls through. */
  readonly register: number;
  readonly memory: number;
  /** Added when the operands have 32 bits. */
  readonly wide?: number;
  /** In place of `register` when a conditional jump, or INTO, is taken. */
  readonly taken?: number;
  /** After a REP prefix: once, and for each element. */
  readonly repeated?: readonly [number, number];
  /**
   * What else adds to it. `next`: after a jump, the manual's m, the number of components of the next instruction.
   * `multiplier`: one for each significant bit of the multiplier after the third. `scan`: three for each bit passed
   * over. `levels`: 2 for nesting level 1, and 4n + 1 for a level n above that.
   */
  readonly plus?: 'next' | 'multiplier' | 'scan' | 'levels';
}

/** One encoding of one instruction. */
export interface Form<Name extends string = string> {
  /** What it does; `movsb` and `movsd` are both `movs`, and `jz` is `jcc`. */
  readonly operation: Name;
  readonly mnemonic: string;
  /** One byte, or 0F and a byte as 0x0fXX. */
  readonly opcode: number;
  /** What the reg field of ModR/M must be. */
  readonly extension?: number;
  readonly operands: readonly Shape[];
  readonly clocks: Clocks;
  readonly meaning: string;
  /** Set when the mnemonic names the width: 1 for `movsb`, 4 for `cdq`. */
  readonly width?: 1 | 2 | 4;
  /** Set when the mnemonic names the address size, in bytes. */
  readonly addressSize?: 2 | 4;
  /** For `jcc` and `setcc`: the low four bits of the opcode. */
  readonly condition?: number;
  /** May follow LOCK when it has an operand in memory. */
  readonly lockable?: boolean;
  /** Belongs to protected-mode system programming: it assembles and decodes, but does not run. */
  readonly system?: boolean;
  /** The processor runs it, but an assembler picks another encoding. */
  readonly duplicate?: boolean;
}

export type Traits = Partial<Omit<Form, 'operation' | 'opcode' | 'extension' | 'operands' | 'clocks' | 'meaning'>>;

/** The opcode, alone or with its extension. */
type Code = number | readonly [number, number];

/** Clocks: one figure, those for a register and for memory, or all the details. */
export type Time = number | readonly [number, number] | Clocks;

export type Row = readonly [Code, readonly Shape[], Time, Traits?];

function clocksOf(time: Time): Clocks {
  if (typeof time === 'number') return { register: time, memory: time };
  return 'register' in time ? time : { register: time[0], memory: time[1] };
}

/** The forms of one operation. `shared` applies to every row. */
export function forms<const Name extends string>(
  operation: Name,
  meaning: string,
  rows: readonly Row[],
  shared?: Traits,
): Form<Name>[] {
  return rows.map(([code, operands, time, traits]) => ({
    operation,
    mnemonic: operation,
    opcode: typeof code === 'number' ? code : code[0],
    extension: typeof code === 'number' ? undefined : code[1],
    operands,
    clocks: clocksOf(time),
    meaning,
    ...shared,
    ...traits,
  }));
}

const IN_MODRM = /^(r\/m|m$|m:|r32:rm)/;

/** Whether the operand is in the mod and r/m fields. */
export function isRm(shape: Shape): boolean {
  return IN_MODRM.test(shape);
}

const SIZED = /^(r\/m|r|\+r|acc|imm|simm8|rel|ptr|moffs|m:far|r\/m:sel)$/;

/** Whether an operand of the form has 16 or 32 bits, as the mode and a prefix say. */
export function dependsOnOperandSize({ operands }: Form): boolean {
  return operands.some((shape) => SIZED.test(shape));
}

// biome-ignore format: a line for each family
const SHAPE_TEXTS: Partial<Record<Shape, string>> = {
  'r/m': 'r/m16/32', 'r/m:sel': 'r/m16', 'm:far': 'm16:16/32', 'm:bounds': 'm16/32&16/32', moffs: 'moffs16/32',
  r: 'r16/32', '+r': 'r16/32', '+r8': 'r8', 'r32:rm': 'r32', acc: 'ax/eax',
  imm: 'imm16/32', simm8: 'imm8', rel: 'rel16/32', ptr: 'ptr16:16/32',
};

/** The operands as the manual writes them. */
export function operandsText({ operands }: Form): string {
  return operands.map((shape) => SHAPE_TEXTS[shape] ?? shape).join(', ');
}
