// The MIX instruction table, for the assembler, the disassembler, both engines and the reference page.
// Sources: TAOCP 1.3.1 (3rd edition), 4.2.1 and 4.5.2; chapter 3 of Peterson's book; the README of mixture.

export const MODEL_NAMES = ['knuth', 'peterson', 'mixture'] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

interface Entry<Name extends string> {
  readonly mnemonic: string;
  /** What it does, as the book names that: the mnemonic, or for one of a set, such as LDA to LDX, `LDr`. */
  readonly family: Name;
  /** The r of such a name, numbered as in the operation codes. Otherwise 0, which is rA. */
  readonly register: number;
  /** The C byte. */
  readonly code: number;
  /** The F byte: a default, unless `fieldRole` is `variant`. */
  readonly field: number;
  /** What F means: a field (L:R), part of the operation code, a unit, a number of words, or nothing. */
  readonly fieldRole: 'field' | 'variant' | 'unit' | 'count' | 'none';
  /** What M means: a cell read or written, a place to jump to, a number, the start of several cells, or nothing. */
  readonly addressRole: 'read' | 'write' | 'jump' | 'number' | 'block' | 'none';
  /** In units u, without MOVE's 2u a word, indirection's 1u a level, and waiting for a device. */
  readonly time: number;
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the meaning will not serve. */
  readonly phrase?: string;
  /** Has a meaning only when the byte size is a power of 2. */
  readonly binary?: boolean;
  /** The models that have it; all of them when absent. */
  readonly models?: readonly ModelName[];
}

/** The registers in the order of their operation codes. */
const REGISTER_LETTERS = ['A', '1', '2', '3', '4', '5', '6', 'X'] as const;
export const REGISTER_NAMES = ['rA', 'rI1', 'rI2', 'rI3', 'rI4', 'rI5', 'rI6', 'rX', 'rJ'] as const;

/** The states of the comparison indicator. */
export const COMPARISONS = ['less', 'equal', 'greater', 'unordered'] as const;

/** Family, C, F, time, meaning, phrase. With an `r` in the family, C is that for rA, and `?` in the meaning is the register. */
type Row<Name extends string> = readonly [Name, number, number, number, string, string?];

const EVERY_REGISTER = [0, 1, 2, 3, 4, 5, 6, 7];
const A_AND_X = [0, 7];

function rows<const Name extends string>(
  fieldRole: Entry<Name>['fieldRole'],
  addressRole: Entry<Name>['addressRole'],
  list: readonly Row<Name>[],
  { registers = EVERY_REGISTER, ...more }: Pick<Entry<Name>, 'binary' | 'models'> & { registers?: number[] } = {},
): Entry<Name>[] {
  return registers.flatMap((register) =>
    list
      .filter(([family]) => register === 0 || family.includes('r'))
      .map(([family, code, field, time, meaning, phrase]) => ({
        mnemonic: family.replace('r', REGISTER_LETTERS[register]),
        family,
        register,
        code: code + register,
        field,
        fieldRole,
        addressRole,
        time,
        meaning: meaning.replaceAll('?', REGISTER_NAMES[register]),
        phrase,
        ...more,
      })),
  );
}

const KNUTH = { models: ['knuth'] } as const;
const PETERSON = { models: ['peterson'] } as const;
const MIXTURE = { models: ['mixture'] } as const;
const BOOKS = { models: ['knuth', 'peterson'] } as const;

const GAVE = "the last comparison gave CI'";

const BASE = [
  ...rows('none', 'none', [['NOP', 0, 0, 1, 'do nothing']]),
  ...rows('field', 'read', [
    ['ADD', 1, 5, 2, 'rA ← rA + V'],
    ['SUB', 2, 5, 2, 'rA ← rA − V'],
    ['MUL', 3, 5, 10, 'rAX ← rA × V'],
    ['DIV', 4, 5, 12, 'rA ← rAX / V, rX ← the remainder'],
    ['LDr', 8, 5, 2, '? ← V'],
    ['LDrN', 16, 5, 2, '? ← −V'],
    ['CMPr', 56, 5, 2, 'compare the field F of ? with V'],
  ]),
  ...rows('field', 'write', [['STr', 24, 5, 2, 'the field F of cell M ← ?']]),
  ...rows('field', 'write', [
    ['STJ', 32, 2, 2, 'the field F of cell M ← rJ'],
    ['STZ', 33, 5, 2, 'the field F of cell M ← +0'],
  ]),
  ...rows('variant', 'none', [
    ['NUM', 5, 0, 10, 'rA ← the number written by the ten characters in rAX', 'rA ← the number that rAX spells'],
    ['CHAR', 5, 1, 10, 'rAX ← the ten decimal digits of rA, as characters', "turn rA into the characters rAX'"],
    ['HLT', 5, 2, 10, 'stop the machine', 'halt'],
  ]),
  ...rows('variant', 'number', [
    ['SLA', 6, 0, 2, 'shift rA left by M bytes'],
    ['SRA', 6, 1, 2, 'shift rA right by M bytes'],
    ['SLAX', 6, 2, 2, 'shift rAX left by M bytes'],
    ['SRAX', 6, 3, 2, 'shift rAX right by M bytes'],
    ['SLC', 6, 4, 2, 'rotate rAX left by M bytes'],
    ['SRC', 6, 5, 2, 'rotate rAX right by M bytes'],
    ['INCr', 48, 0, 1, '? ← ? + M'],
    ['DECr', 48, 1, 1, '? ← ? − M'],
    ['ENTr', 48, 2, 1, '? ← M'],
    ['ENNr', 48, 3, 1, '? ← −M'],
  ]),
  ...rows('count', 'block', [
    ['MOVE', 7, 1, 1, 'copy F words from M to the address in rI1, and add F to rI1', 'copy &COUNT from &FIRST to &TO'],
  ]),
  ...rows('unit', 'number', [['IOC', 35, 0, 1, 'control unit F: rewind, skip M blocks, seek, or start a page']]),
  ...rows('unit', 'block', [
    [
      'IN',
      36,
      0,
      1,
      'read a block from unit F into the cells from M on',
      'read a block from &UNIT into memory at &FIRST',
    ],
    ['OUT', 37, 0, 1, 'write the cells from M on as a block on unit F', 'send the block at &FIRST to &UNIT'],
  ]),
  ...rows('unit', 'jump', [
    ['JBUS', 34, 0, 1, 'jump if unit F is busy', 'jump if &UNIT is busy'],
    ['JRED', 38, 0, 1, 'jump if unit F is ready', 'jump if &UNIT is ready'],
  ]),
  ...rows('variant', 'jump', [
    ['JMP', 39, 0, 1, 'jump, leaving the next address in rJ as every jump but JSJ does', 'jump'],
    ['JSJ', 39, 1, 1, 'jump without changing rJ', 'jump'],
    ['JOV', 39, 2, 1, 'jump if the overflow toggle is on, and turn it off', 'jump if the overflow toggle is on'],
    ['JNOV', 39, 3, 1, 'jump if the overflow toggle is off, and turn it off', 'jump if the overflow toggle is off'],
    ['JL', 39, 4, 1, 'jump if the last comparison gave less', `jump if [<] ${GAVE}`],
    ['JE', 39, 5, 1, 'jump if the last comparison gave equal', `jump if [=] ${GAVE}`],
    ['JG', 39, 6, 1, 'jump if the last comparison gave greater', `jump if [>] ${GAVE}`],
    ['JGE', 39, 7, 1, 'jump if the last comparison gave greater or equal', `jump if [≥] ${GAVE}`],
    ['JNE', 39, 8, 1, 'jump unless the last comparison gave equal', `jump if [≠] ${GAVE}`],
    ['JLE', 39, 9, 1, 'jump if the last comparison gave less or equal', `jump if [≤] ${GAVE}`],
    ['JrN', 40, 0, 1, 'jump if ? < 0'],
    ['JrZ', 40, 1, 1, 'jump if ? = 0'],
    ['JrP', 40, 2, 1, 'jump if ? > 0'],
    ['JrNN', 40, 3, 1, 'jump if ? ≥ 0'],
    ['JrNZ', 40, 4, 1, 'jump if ? ≠ 0'],
    ['JrNP', 40, 5, 1, 'jump if ? ≤ 0'],
  ]),
];

const OPTIONS = [
  ...rows(
    'variant',
    'read',
    [
      ['FADD', 1, 6, 4, 'rA ← rA + V in floating point'],
      ['FSUB', 2, 6, 4, 'rA ← rA − V in floating point'],
      ['FMUL', 3, 6, 9, 'rA ← rA × V in floating point'],
      ['FDIV', 4, 6, 11, 'rA ← rA / V in floating point'],
      ['FCMP', 56, 6, 4, 'compare rA with V in floating point'],
    ],
    BOOKS,
  ),
  ...rows('variant', 'none', [['FLOT', 5, 6, 3, 'rA ← the integer in rA as a floating point number']], BOOKS),
  ...rows(
    'variant',
    'none',
    [
      ['FIX', 5, 7, 3, 'rA ← the integer nearest to the floating point number in rA'],
      ['INT', 5, 9, 2, 'interrupt to control state, or return from it'],
    ],
    KNUTH,
  ),
  ...rows(
    'variant',
    'number',
    [
      ['SLB', 6, 6, 2, 'shift rAX left by M bits'],
      ['SRB', 6, 7, 2, 'shift rAX right by M bits'],
    ],
    { binary: true },
  ),
  ...rows(
    'variant',
    'jump',
    [
      ['JrE', 40, 6, 1, 'jump if ? is even'],
      ['JrO', 40, 7, 1, 'jump if ? is odd'],
    ],
    { binary: true, registers: A_AND_X },
  ),
  ...rows(
    'variant',
    'read',
    [
      ['AND', 5, 3, 2, 'rA ← rA and V, bit by bit; the sign stays'],
      ['OR', 5, 4, 2, 'rA ← rA or V, bit by bit; the sign stays'],
      ['XOR', 5, 5, 2, 'rA ← rA exclusive-or V, bit by bit; the sign stays'],
    ],
    { binary: true, ...KNUTH },
  ),
  ...rows(
    'variant',
    'read',
    [
      ['ORR', 1, 7, 2, 'rA ← rA or V, bit by bit; the sign stays'],
      ['XOR', 2, 7, 2, 'rA ← rA exclusive-or V, bit by bit; the sign stays'],
      ['AND', 3, 7, 2, 'rA ← rA and V, bit by bit; the sign stays'],
    ],
    { binary: true, ...PETERSON },
  ),
  ...rows(
    'variant',
    'none',
    [['OCT', 5, 3, 1, 'rAX ← the ten octal digits of rA, as characters', "turn rA into the octal characters rAX'"]],
    {
      binary: true,
      ...PETERSON,
    },
  ),
  ...rows(
    'variant',
    'read',
    [
      ['F32ADD', 1, 7, 4, 'rA ← rA + V in binary32'],
      ['F32SUB', 2, 7, 4, 'rA ← rA − V in binary32'],
      ['F32MUL', 3, 7, 9, 'rA ← rA × V in binary32'],
      ['F32DIV', 4, 7, 11, 'rA ← rA / V in binary32'],
      ['F32CMPr', 56, 7, 4, 'compare ? with V in binary32'],
      ['AND', 5, 10, 2, 'rA ← rA and V, bit by bit, minus being a 1 bit'],
      ['OR', 5, 11, 2, 'rA ← rA or V, bit by bit, minus being a 1 bit'],
      ['XOR', 5, 12, 2, 'rA ← rA exclusive-or V, bit by bit, minus being a 1 bit'],
    ],
    { ...MIXTURE, registers: A_AND_X },
  ),
  ...rows(
    'variant',
    'none',
    [
      ['F32CVTF322I4B', 5, 3, 3, 'rA ← the binary32 number in rA as a 4-byte integer'],
      ['F32CVTF322I2B', 5, 4, 3, 'rA ← the binary32 number in rA as a 2-byte integer'],
      ['F32CVTF322I1B', 5, 5, 3, 'rA ← the binary32 number in rA as a 1-byte integer'],
      ['F32CVTI4B2F32', 5, 6, 3, 'rA ← the lowest 4 bytes of rA as a binary32 number'],
      ['F32CVTI2B2F32', 5, 7, 3, 'rA ← the lowest 2 bytes of rA as a binary32 number'],
      ['F32CVTI1B2F32', 5, 8, 3, 'rA ← the lowest byte of rA as a binary32 number'],
      ['NOT', 5, 9, 1, 'invert every bit of rA, and its sign'],
    ],
    MIXTURE,
  ),
  ...rows(
    'variant',
    'jump',
    [
      ['F32JORD', 39, 11, 1, 'jump unless the last comparison was unordered'],
      ['F32JUNORD', 39, 12, 1, 'jump if the last comparison was unordered'],
    ],
    MIXTURE,
  ),
];

export type Family = (typeof BASE | typeof OPTIONS)[number]['family'];
export type Operation = Entry<Family>;

/** The time of an operation with this F byte, leaving aside indirection and waiting for a device. */
export function timeWith({ time, family }: Operation, field: number): number {
  return family === 'MOVE' ? time + 2 * field : time;
}

/** Peterson's book follows the first editions of TAOCP, where these take 1u. */
const QUICK_IN_PETERSON = ['NUM', 'CHAR', 'HLT'];

/** The operations of a model; of a `basic` one, only those of TAOCP 1.3.1. */
export function operationsOf(model: ModelName, basic = false): readonly Operation[] {
  return [...BASE, ...(basic ? [] : OPTIONS)]
    .filter(({ models }) => models?.includes(model) ?? true)
    .map((row) => (model === 'peterson' && QUICK_IN_PETERSON.includes(row.mnemonic) ? { ...row, time: 1 } : row));
}
