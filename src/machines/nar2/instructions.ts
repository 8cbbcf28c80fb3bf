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
  /** For the narrator (see core/narration.ts). V is the operand, and X the index register. */
  readonly phrase: string;
}

/** Mnemonic, code, role, meaning, phrase, code on NAR 1. */
const ROWS = [
  ['SABF', 1, 'value', 'add the operand to A, as integers', 'A ← A + V', 1],
  ['PZAF', 2, 'none', 'change the sign of A, as an integer', 'A ← −A', 2],
  ['AUM', 3, 'store', 'store A in memory', 'V ← A', 3],
  ['MUA', 4, 'value', 'load the operand into A', 'A ← V', 4],
  ['NES', 5, 'jump', 'jump if A is negative', 'jump if A < 0', 5],
  ['ZAR', 6, 'none', 'stop the computer', 'halt', 6],
  ['NUS', 7, 'jump', 'jump if A is zero', 'jump if A = 0', 7],
  ['BES', 8, 'jump', 'jump', 'jump', 0],
  ['PIR', 9, 'value', 'load the operand into the index register', 'X ← V'],
  ['ODUF', 10, 'value', 'subtract the operand from A, as integers', 'A ← A − V'],
  ['MNOF', 11, 'value', 'multiply A by the operand, as integers', 'A ← A × V'],
  ['DELF', 12, 'value', 'divide A by the operand, as integers, rounding towards zero', 'A ← A / V'],
  ['SAB', 13, 'value', 'add the operand to A, in floating point', 'A ← A + V'],
  ['ODU', 14, 'value', 'subtract the operand from A, in floating point', 'A ← A − V'],
  ['MNO', 15, 'value', 'multiply A by the operand, in floating point', 'A ← A × V'],
  ['DEL', 16, 'value', 'divide A by the operand, in floating point', 'A ← A / V'],
  ['PZA', 17, 'none', 'change the sign of A, in floating point', 'A ← −A'],
  ['KON', 18, 'value', 'keep the bits of A that are 1 in the operand too', 'A ← A and V'],
  ['DIS', 19, 'value', 'set the bits of A that are 1 in the operand', 'A ← A or V'],
  ['NEG', 20, 'none', 'flip every bit of A', 'A ← not A'],
  ['POL', 21, 'count', 'shift A left by the operand, or by 1, filling with zeros', 'A ← A shifted left by V'],
  ['POD', 22, 'count', 'shift A right by the operand, or by 1, filling with zeros', 'A ← A shifted right by V'],
] as const;

export type Mnemonic = (typeof ROWS)[number][0];

export const OPERATIONS: readonly Operation[] = ROWS.map(([mnemonic, code, role, meaning, phrase, nar1Code]) => ({
  mnemonic,
  code,
  role,
  meaning,
  phrase,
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
