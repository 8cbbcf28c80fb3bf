// The instructions of the HP 2100A and ASMB's names for them, as in HP's Reference Manual. Numbers are octal.

export const [WORD, SIGN, ADDRESS] = [0o177777, 0o100000, 0o77777];
/** The parts of an address, and of a memory-reference instruction. */
export const [PAGE, OFFSET, CURRENT_PAGE, INDIRECT] = [0o76000, 0o1777, 0o2000, 0o100000];
/** The bit that picks B rather than A, and the one with which an input-output instruction also clears the flag. */
export const [B_BIT, CLEAR_FLAG] = [0o4000, 0o1000];

/** The address in the memory-reference instruction `word`, which stands at `at`. */
export const directAddress = (word: number, at: number): number =>
  (word & CURRENT_PAGE ? at & PAGE : 0) | (word & OFFSET);

/** Bits 14 to 11 of a memory-reference instruction. Where there is a pair, the next code does the same with B. */
export const [AND, JSB, XOR, JMP, IOR, ISZ, ADA, CPA, LDA, STA] = [2, 3, 4, 5, 6, 7, 8, 10, 12, 14];

export const codeOf = (word: number): number => (word >> 11) & 15;

/** The groups of the instructions whose code is 0 or 1. */
export const [GROUP, SHIFT_ROTATE, ALTER_SKIP, EXTENDED, INPUT_OUTPUT] = [0o172000, 0, 0o2000, 0o100000, 0o102000];

/**
 * What the operand is: an address in the instruction or in a second word, a select code, the letter C, a count of
 * places, or nothing. `micro` marks those that combine in one word.
 */
export type Form = 'address' | 'second' | 'select' | 'clear' | 'count' | 'none' | 'micro';

export interface Operation {
  readonly mnemonic: string;
  readonly word: number;
  readonly form: Form;
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the meaning will not serve. */
  readonly phrase?: string;
}

/** A small r in a row stands for A, and makes a second row for B. */
const ROWS: Readonly<Record<Form, readonly (readonly [string, number, string, string?])[]>> = {
  address: [
    ['AND', 0o10000, 'keep the bits of A that are 1 in the cell too', 'A ← A and M'],
    ['JSB', 0o14000, 'store the return address in the cell, and jump to the cell after it'],
    ['XOR', 0o20000, 'complement the bits of A that are 1 in the cell', 'A ← A xor M'],
    ['JMP', 0o24000, 'jump to the cell'],
    ['IOR', 0o30000, 'set the bits of A that are 1 in the cell', 'A ← A or M'],
    ['ISZ', 0o34000, 'add 1 to the cell, and skip if it is then zero', 'M ← M + 1; skip if that is zero'],
    ['ADr', 0o40000, 'add the cell to r; a carry sets E, and an overflow sets O', 'r ← r + M'],
    ['CPr', 0o50000, 'skip if r differs from the cell', 'skip if r ≠ M'],
    ['LDr', 0o60000, 'load r from the cell', 'r ← M'],
    ['STr', 0o70000, 'store r in the cell', 'M ← r'],
  ],
  micro: [
    ['rLS', 0o1000, 'shift r left, keeping its sign'],
    ['rRS', 0o1100, 'shift r right, keeping its sign'],
    ['RrL', 0o1200, 'rotate r left'],
    ['RrR', 0o1300, 'rotate r right'],
    ['rLR', 0o1400, 'shift r left, and clear its sign'],
    ['ERr', 0o1500, 'rotate E and r right'],
    ['ELr', 0o1600, 'rotate E and r left'],
    ['rLF', 0o1700, 'rotate r four places left'],
    ['CLr', 0o2400, 'clear r', 'r ← 0'],
    ['CMr', 0o3000, 'complement r', 'r ← not r'],
    ['CCr', 0o3400, 'set r to -1', 'r ← all ones'],
    ['SEZ', 0o2040, 'skip if E is 0'],
    ['CLE', 0o2100, 'clear E', 'E ← 0'],
    ['CME', 0o2200, 'complement E', 'E ← not E'],
    ['CCE', 0o2300, 'set E', 'E ← 1'],
    ['SSr', 0o2020, 'skip if the sign of r is 0', 'skip if r is not negative'],
    ['SLr', 0o2010, 'skip if the last bit of r is 0', 'skip if r is even'],
    ['INr', 0o2004, 'add 1 to r; a carry sets E, and an overflow sets O', 'r ← r + 1'],
    ['SZr', 0o2002, 'skip if r is zero'],
    ['RSS', 0o2001, 'reverse the tests before it; alone, skip', 'skip'],
  ],
  none: [
    ['NOP', 0, 'do nothing'],
    ['STO', 0o102101, 'set O', 'O ← 1'],
    ['CLO', 0o103101, 'clear O', 'O ← 0'],
    ['SWP', 0o101100, 'swap A and B'],
    ['FIX', 0o105100, 'floating point, which this machine lacks'],
    ['FLT', 0o105120, 'floating point, which this machine lacks'],
  ],
  clear: [
    ['SOC', 0o102201, 'skip if O is 0; with C, then clear it', 'skip if O is 0'],
    ['SOS', 0o102301, 'skip if O is 1; with C, then clear it', 'skip if O is 1'],
  ],
  select: [
    ['HLT', 0o102000, 'halt; by custom the code 77B means success', 'halt'],
    ['CLF', 0o103100, "clear the device's flag; CLF 0 turns interrupts off", 'clear the flag of &DEVICE'],
    ['STF', 0o102100, "set the device's flag; STF 0 turns interrupts on", 'set the flag of &DEVICE'],
    ['SFC', 0o102200, "skip if the device's flag is clear", 'skip if the flag of &DEVICE is clear'],
    ['SFS', 0o102300, "skip if the device's flag is set", 'skip if the flag of &DEVICE is set'],
    ['MIr', 0o102400, "set the bits of r that are 1 in the device's buffer"],
    [
      'LIr',
      0o102500,
      "load r from the device's buffer; device 1 is the switch register",
      "load r' from &DEVICE into &r",
    ],
    ['OTr', 0o102600, "copy r to the device's buffer", 'send r to &DEVICE'],
    ['STC', 0o102700, "set the device's control bit, which starts it", 'start &DEVICE'],
    ['CLC', 0o106700, "clear the device's control bit; CLC 0 resets every device", 'stop &DEVICE'],
  ],
  second: [
    ['MPY', 0o100200, 'multiply A by the cell; B gets the high half', 'BA ← A × M'],
    [
      'DIV',
      0o100400,
      'divide B and A by the cell; A gets the quotient and B the remainder',
      'A ← BA / M; B ← the remainder',
    ],
    ['DLD', 0o104200, 'load A and B from two cells', 'A ← M; B ← M2'],
    ['DST', 0o104400, 'store A and B in two cells', 'M ← A; M2 ← B'],
    ...['FAD', 'FSB', 'FMP', 'FDV'].map(
      (name, i) => [name, 0o105000 + 0o20 * i, 'floating point, which this machine lacks'] as const,
    ),
  ],
  count: [
    ['ASL', 0o100020, 'shift B and A left, keeping the sign; losing a significant bit sets O'],
    ['ASR', 0o101020, 'shift B and A right, keeping the sign'],
    ['LSL', 0o100040, 'shift B and A left'],
    ['LSR', 0o101040, 'shift B and A right'],
    ['RRL', 0o100100, 'rotate B and A left'],
    ['RRR', 0o101100, 'rotate B and A right'],
  ],
};

export const OPERATIONS: readonly Operation[] = Object.entries(ROWS).flatMap(([form, rows]) =>
  rows.flatMap(([name, word, meaning, phrase]) =>
    (name.includes('r') ? ['A', 'B'] : ['A']).map((register, i) => ({
      mnemonic: name.replace('r', register),
      word: word + i * B_BIT,
      form: form as Form,
      meaning: meaning.replace(/\br\b/g, register),
      phrase: phrase?.replace(/\br\b/g, register),
    })),
  ),
);

export const NAMED: ReadonlyMap<string, Operation> = new Map(OPERATIONS.map((each) => [each.mnemonic, each]));

/** The words of some operations, whose names are separated by blanks. */
export const wordsOf = (names: string): number[] => names.split(' ').map((name) => NAMED.get(name)?.word ?? 0);

export const isFloatingPoint = (word: number): boolean => word >= 0o105000 && word <= 0o105120;

const [MPY, DIV, DLD, DST] = wordsOf('MPY DIV DLD DST');
const LONG_CYCLES = new Map([
  [MPY, 11],
  [DIV, 17],
  [DLD, 6],
  [DST, 6],
]);

/** Of 0.98 microseconds, without the one that each indirection takes. The figures are estimates. */
export function cyclesOf(word: number): number {
  if ((word & GROUP) !== EXTENDED || (word & B_BIT && word !== DLD && word !== DST))
    return codeOf(word) === ISZ ? 3 : 2;
  return LONG_CYCLES.get(word) ?? 3 + Math.floor(((word - 1) & 15) / 3);
}

/** Each with its operands and its meaning. */
export const DIRECTIVES = {
  ORG: ['ADDRESS', 'go on at this address'],
  ORR: ['', 'go back to where the first ORG had got to'],
  END: ['[ADDRESS]', 'end the source; the program begins at that address, or else at 100B'],
  EQU: ['VALUE', 'give the label this value'],
  DEF: ['ADDRESS[,I]', 'store an address; I marks it as indirect'],
  ABS: ['VALUE', 'store the value of an expression'],
  DEC: ['NUMBER,...', 'store decimal integers, or in two words each, numbers with a point or an exponent'],
  OCT: ['NUMBER,...', 'store octal numbers'],
  ASC: ['COUNT,TEXT', 'store text in so many words, two characters to a word'],
  BSS: ['COUNT', 'reserve so many words'],
  REP: ['COUNT', 'assemble the next statement so many times'],
  IFN: ['', 'assemble the lines up to XIF only if the ASMB line has an N'],
  IFZ: ['', 'assemble the lines up to XIF only if the ASMB line has a Z'],
  XIF: ['', 'end IFN or IFZ'],
  ...Object.fromEntries(
    ['HED', 'SKP', 'SPC', 'SUP', 'UNS', 'UNL', 'LST'].map((name) => [
      name,
      ['', 'nothing here: it shaped the listing'],
    ]),
  ),
} as Readonly<Record<string, readonly [string, string]>>;
