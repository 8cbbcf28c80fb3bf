// The operations of NAR 2 and NAR 1, for the assembler, the disassembler, the interpreter and the reference page.
// NAR 2's codes were never published. These keep NAR 1's, and are frozen: object files hold them.

export interface Operation {
  readonly mnemonic: Mnemonic;
  /** On NAR 2. */
  readonly code: number;
  /** Absent when NAR 1 lacks the operation. */
  readonly nar1Code?: number;
  /** What the operand is: a value, a value that is 1 if left out, a cell to write, a place to jump to, or nothing. */
  readonly role: 'value' | 'count' | 'store' | 'jump' | 'none';
  readonly meaning: string;
}

/** Mnemonic, code, role, meaning, code on NAR 1. */
const ROWS = [
  ['SABF', 1, 'value', 'add the operand to A, as integers', 1],
  ['PZAF', 2, 'none', 'change the sign of A, as an integer', 2],
  ['AUM', 3, 'store', 'store A in memory', 3],
  ['MUA', 4, 'value', 'load the operand into A', 4],
  ['NES', 5, 'jump', 'jump if A is negative', 5],
  ['ZAR', 6, 'none', 'stop the computer', 6],
  ['NUS', 7, 'jump', 'jump if A is zero', 7],
  ['BES', 8, 'jump', 'jump', 0],
  ['PIR', 9, 'value', 'load the operand into the index register'],
  ['ODUF', 10, 'value', 'subtract the operand from A, as integers'],
  ['MNOF', 11, 'value', 'multiply A by the operand, as integers'],
  ['DELF', 12, 'value', 'divide A by the operand, as integers, rounding towards zero'],
  ['SAB', 13, 'value', 'add the operand to A, in floating point'],
  ['ODU', 14, 'value', 'subtract the operand from A, in floating point'],
  ['MNO', 15, 'value', 'multiply A by the operand, in floating point'],
  ['DEL', 16, 'value', 'divide A by the operand, in floating point'],
  ['PZA', 17, 'none', 'change the sign of A, in floating point'],
  ['KON', 18, 'value', 'keep the bits of A that are 1 in the operand too'],
  ['DIS', 19, 'value', 'set the bits of A that are 1 in the operand'],
  ['NEG', 20, 'none', 'flip every bit of A'],
  ['POL', 21, 'count', 'shift A left by the operand, or by 1, filling with zeros'],
  ['POD', 22, 'count', 'shift A right by the operand, or by 1, filling with zeros'],
] as const;

export type Mnemonic = (typeof ROWS)[number][0];

export const OPERATIONS: readonly Operation[] = ROWS.map(([mnemonic, code, role, meaning, nar1Code]) => ({
  mnemonic,
  code,
  role,
  meaning,
  nar1Code,
}));

/** The addressing flags, as bits of their field: indexed, relative, indirect, immediate. */
export const FLAGS = { P: 8, R: 4, I: 2, N: 1 } as const;

/** The assembler's directives, all of them extensions: each with its operands and its meaning. */
export const DIRECTIVES = {
  EQU: ['VALUE', 'give the name before it this value'],
  WORD: ['VALUE, ...', 'store integers'],
  FLOAT: ['NUMBER, ...', 'store floating-point numbers'],
  ADDR: ['[Xi,] [FLAG, ...] VALUE', 'store an address with its flags, for indirection'],
  SPACE: ['COUNT', 'reserve so many cells'],
  ORG: ['ADDRESS', 'go on at this address'],
  START: ['ADDRESS', 'let the program begin here'],
} as const;

export type Directive = keyof typeof DIRECTIVES;
