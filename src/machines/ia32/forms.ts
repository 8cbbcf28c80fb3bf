// What a row of the instruction table holds, and the notation in which instructions.ts writes one.
import type { Feature } from './models.ts';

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
 *
 * The shapes that came after the 80386 are in `FIXED_SHAPES`.
 */
// biome-ignore format: a line for each family
export type Shape =
  | 'r/m' | 'r/m8' | 'r/m16' | 'r/m:sel' | 'm' | 'm:far' | 'm:bounds' | 'moffs' | 'moffs8'
  | 'r' | 'r8' | 'r16' | '+r' | '+r8' | 'sreg' | 'r32:rm' | 'cr' | 'dr' | 'tr'
  | 'imm' | 'imm8' | 'imm16' | 'simm8' | 'rel' | 'rel8' | 'ptr'
  | 'acc' | 'al' | 'cl' | 'dx' | '1' | 'es' | 'cs' | 'ss' | 'ds' | 'fs' | 'gs' | 'ax' | 'st0'
  | keyof typeof FIXED_SHAPES;

/** An operand that has the same size whatever the operand size is. */
export interface FixedShape {
  /** Where the encoding holds it. */
  readonly field: 'reg' | 'rm' | 'opcode';
  /** The registers that it may be, if any. A general register has 32 bits. */
  readonly bank?: 'general' | 'st' | 'mm' | 'xmm';
  /** Its bytes, if it may be in memory; 0 for a block whose size is never written. */
  readonly bytes?: number;
}

// biome-ignore format: a line for each family
const FIXED_SHAPES = {
  m8: { field: 'rm', bytes: 1 }, m16: { field: 'rm', bytes: 2 }, m32: { field: 'rm', bytes: 4 }, m64: { field: 'rm', bytes: 8 },
  m80: { field: 'rm', bytes: 10 }, m128: { field: 'rm', bytes: 16 }, 'm:block': { field: 'rm', bytes: 0 },
  r32: { field: 'reg', bank: 'general' }, '+r32': { field: 'opcode', bank: 'general' },
  'r/m32': { field: 'rm', bank: 'general', bytes: 4 }, 'r32/m16': { field: 'rm', bank: 'general', bytes: 2 },
  '+st': { field: 'opcode', bank: 'st' },
  mm: { field: 'reg', bank: 'mm' }, 'mm:rm': { field: 'rm', bank: 'mm' }, 'mm/m64': { field: 'rm', bank: 'mm', bytes: 8 },
  xmm: { field: 'reg', bank: 'xmm' }, 'xmm:rm': { field: 'rm', bank: 'xmm' }, 'xmm/m32': { field: 'rm', bank: 'xmm', bytes: 4 },
  'xmm/m64': { field: 'rm', bank: 'xmm', bytes: 8 }, 'xmm/m128': { field: 'rm', bank: 'xmm', bytes: 16 },
} as const satisfies Record<string, FixedShape>;

export function fixedShape(shape: Shape): FixedShape | undefined {
  const shapes: Partial<Record<Shape, FixedShape>> = FIXED_SHAPES;
  return shapes[shape];
}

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
  /** What it does; `movsb` and `movsd` are both `movs`, and `jz` is `jcc`. Of a `UnitForm`, the unit that runs it. */
  readonly operation: Name;
  readonly mnemonic: string;
  /** One byte, or two with the first in the high half: 0x0fXX, or 0xd8XX to 0xdfXX for the x87. */
  readonly opcode: number;
  /** The prefix that is part of the opcode: 66, F2 or F3, or 0 if none of them may come. */
  readonly prefix?: number;
  /** A byte that follows all the rest, and is part of the opcode too. */
  readonly suffix?: number;
  /** What the processor must have, if an 80386 alone will not do. */
  readonly feature?: Feature;
  /** What the reg field of ModR/M must be. */
  readonly extension?: number;
  readonly operands: readonly Shape[];
  readonly clocks: Clocks;
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the meaning will not serve. %1 is the first operand. */
  readonly phrase?: string;
  /** Set when the mnemonic names the width: 1 for `movsb`, 4 for `cdq`. */
  readonly width?: 1 | 2 | 4;
  /** Set when the mnemonic names the address size, in bytes. */
  readonly addressSize?: 2 | 4;
  /** For `jcc` and `setcc`: the low four bits of the opcode. */
  readonly condition?: number;
  /** May follow LOCK when it has an operand in memory. */
  readonly lockable?: boolean;
  /** Belongs to system programming, which a program under Linux may not do. */
  readonly system?: boolean;
  /** The processor runs it, but an assembler picks another encoding. */
  readonly duplicate?: boolean;
  /** An assembler takes it, but the processor sees another form: `fadd` alone is `faddp st1, st0`. */
  readonly shorthand?: boolean;
  /** An assembler puts a `wait` before it. */
  readonly waits?: boolean;
}

export type Traits = Partial<Omit<Form, 'operation' | 'opcode' | 'extension' | 'operands' | 'clocks' | 'meaning'>>;

/** The opcode, alone or with its extension. Of three bytes, the first is the form's `prefix`. */
type Code = number | readonly [number, number];

/** Clocks: one figure, those for a register and for memory, or all the details. */
export type Time = number | readonly [number, number] | Clocks;

export type Row = readonly [Code, readonly Shape[], Time, Traits?];

function clocksOf(time: Time): Clocks {
  if (typeof time === 'number') return { register: time, memory: time };
  return 'register' in time ? time : { register: time[0], memory: time[1] };
}

const opcodeOf = (code: Code): number => (typeof code === 'number' ? code : code[0]);

/** A meaning, alone or with a phrase. */
export type Words = string | readonly [meaning: string, phrase: string];

/** The forms of one operation. `shared` applies to every row. */
export function forms<const Name extends string>(
  operation: Name,
  words: Words,
  rows: readonly Row[],
  shared?: Traits,
): Form<Name>[] {
  const [meaning, phrase] = typeof words === 'string' ? [words] : words;
  return rows.map(([code, operands, time, traits]) => ({
    operation,
    mnemonic: operation,
    opcode: opcodeOf(code) & 0xffff,
    prefix: opcodeOf(code) >> 16 || undefined,
    extension: typeof code === 'number' ? undefined : code[1],
    operands,
    clocks: clocksOf(time),
    meaning,
    phrase,
    ...shared,
    ...traits,
  }));
}

/** The 80386 manual has no clocks for what came after it, so all of that costs as much as `add` to a register. */
export const AS_ADD: Time = [2, 6];
export const WAIT_OPCODE = 0x9b;
export const SHORTHAND: Traits = { shorthand: true };

export type UnitName = 'x87' | 'mmx' | 'sse' | '3dnow';
/** A form of one of the units that keep their own rows. Its mnemonic says what it does. */
export type UnitForm = Form<UnitName>;
export type UnitRow = readonly [Code, readonly Shape[], Traits?];
type UnitForms = (mnemonic: string, meaning: string, rows: readonly UnitRow[], shared?: Traits) => UnitForm[];

/** The counterpart of `forms` for a unit, whose forms need `feature` unless they name another. */
export function unitForms(unit: UnitName, feature: Feature): UnitForms {
  return (mnemonic, meaning, rows, shared) =>
    forms(
      unit,
      meaning,
      rows.map(([code, operands, traits]): Row => {
        const prefix = unit === 'x87' ? undefined : opcodeOf(code) >> 16;
        return [code, operands, AS_ADD, { prefix, ...traits }];
      }),
      { mnemonic, feature, ...shared },
    );
}

const IN_MODRM = /^(r\/m|m$|m:|r32:rm)/;

/** Whether the operand is in the mod and r/m fields. */
export function isRm(shape: Shape): boolean {
  const fixed = fixedShape(shape);
  return fixed ? fixed.field === 'rm' : IN_MODRM.test(shape);
}

/** Whether the operand is in the reg field. */
export function isReg(shape: Shape): boolean {
  return fixedShape(shape)?.field === 'reg' || /^(r|r8|r16|sreg|[cdt]r)$/.test(shape);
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
  '+r32': 'r32', '+st': 'sti', 'mm:rm': 'mm', 'xmm:rm': 'xmm', 'm:block': 'm',
};

/** The operands as the manual writes them. */
export function operandsText({ operands }: Form): string {
  return operands.map((shape) => SHAPE_TEXTS[shape] ?? shape).join(', ');
}
