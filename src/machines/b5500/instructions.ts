// The syllables, with the names of the Reference Manual. A syllable has twelve bits. In word mode its low two bits are 00
// for a literal, 10 for an operand call, 11 for a descriptor call and 01 for an operator. In character mode its low six
// bits are the operator, and the others a count.
import type { Instruction } from '../../core/machine.ts';

export const SYLLABLE_BITS = 12;
export const [LITC, OPERATOR, OPDC, DESC] = [0, 1, 2, 3];
/** Inside a procedure, an index from 512 on counts up from F, on from the syllable's word, or down from F. */
export const [ABOVE_F, AFTER_C, BELOW_F] = [0o1000, 0o1400, 0o1600];
export const MAX_LITERAL = 0o1777;

/**
 * What follows the mnemonic. `index`: ten bits. `count`: the upper six bits. `length`: the upper four. `character` and `text`
 * are counts that may be written in quotes. A branch in word mode takes its distance from the stack, so its label makes a LITC.
 */
export type Shape = 'none' | 'index' | 'count' | 'length' | 'character' | 'text' | 'forward' | 'backward';

/** The phrase is for the narrator (see core/narration.ts). TOP and SECOND are on the stack, and NEW is then on top. */
type Row = readonly [code: number, shape: Shape, meaning: string, phrase?: string];

const IF_FALSE = "if the second word's low bit is 0";

export const WORD_MODE = {
  LITC: [LITC, 'index', 'Push a number from 0 to 1023, such as an index in the PRT', "push NEW'"],
  OPDC: [
    OPDC,
    'index',
    'Push the operand there. An array takes an index from the stack, and a procedure is called',
    "push &CELL, which is CELL'",
  ],
  DESC: [
    DESC,
    'index',
    'Push a descriptor of the word there. An array takes an index, and a procedure is called',
    "push NEW'",
  ],
  ADD: [0o0101, 'none', 'Add the top two words', 'NEW ← SECOND + TOP'],
  SUB: [0o0301, 'none', 'Subtract the top word from the second', 'NEW ← SECOND − TOP'],
  MUL: [0o0401, 'none', 'Multiply the top two words', 'NEW ← SECOND × TOP'],
  DIV: [0o1001, 'none', 'Divide the second word by the top one', 'NEW ← SECOND / TOP'],
  IDV: [0o3001, 'none', 'Divide, and keep the whole part of the quotient', 'NEW ← the whole part of SECOND / TOP'],
  RDV: [0o7001, 'none', 'Divide, and keep the remainder', 'NEW ← the remainder of SECOND / TOP'],
  DLA: [0o0105, 'none', 'Add in double precision'],
  DLS: [0o0305, 'none', 'Subtract in double precision'],
  DLM: [0o0405, 'none', 'Multiply in double precision'],
  DLD: [0o1005, 'none', 'Divide in double precision'],
  COM: [0o1011, 'none', 'Pop a code for the console: 1 prints a number, 2 prints an array, and 3 reads a number'],
  ZP1: [0o2411, 'none', 'Halt; it does so in character mode too', 'halt'],
  LNG: [0o0115, 'none', 'Complement the top word, but for its flag', 'NEW ← not TOP'],
  LOR: [0o0215, 'none', 'The or of the top two words, with the flag of the second', 'NEW ← SECOND or TOP'],
  LND: [0o0415, 'none', 'The and of the top two words, with the flag of the second', 'NEW ← SECOND and TOP'],
  LQV: [
    0o1015,
    'none',
    'The bits in which the top two words agree, with the flag of the second',
    'NEW ← not (SECOND xor TOP)',
  ],
  MOP: [0o2015, 'none', "Clear the top word's flag, which makes it an operand"],
  MDS: [0o4015, 'none', "Set the top word's flag, which makes it a descriptor"],
  CID: [
    0o0121,
    'none',
    'As ISD, but only round for a relative address or a descriptor with the integer bit',
    "pop CELL' into &CELL",
  ],
  CIN: [0o0221, 'none', 'As CID, and keep the value on the stack', "store CELL' in &CELL, and keep it on the stack"],
  STD: [0o0421, 'none', 'Store the second word at the address on top, and pop both', "pop CELL' into &CELL"],
  SND: [0o1021, 'none', 'As STD, and keep the value on the stack', "store CELL' in &CELL, and keep it on the stack"],
  LOD: [
    0o2021,
    'none',
    'Replace the address on top by the word there, whatever it is',
    "replace the address on top by &CELL, which is CELL'",
  ],
  ISD: [0o4121, 'none', 'As STD, after rounding the value to an integer', "pop CELL' into &CELL"],
  ISN: [0o4221, 'none', 'As ISD, and keep the value on the stack', "store CELL' in &CELL, and keep it on the stack"],
  GEQ: [
    0o0125,
    'none',
    'Replace the top two words by 1 if the second ≥ the top, or else by 0',
    'NEW ← 1 if SECOND ≥ TOP, else 0',
  ],
  GTR: [
    0o0225,
    'none',
    'Replace the top two words by 1 if the second > the top, or else by 0',
    'NEW ← 1 if SECOND > TOP, else 0',
  ],
  NEQ: [
    0o0425,
    'none',
    'Replace the top two words by 1 if they differ in value, or else by 0',
    'NEW ← 1 if SECOND ≠ TOP, else 0',
  ],
  LEQ: [
    0o4125,
    'none',
    'Replace the top two words by 1 if the second ≤ the top, or else by 0',
    'NEW ← 1 if SECOND ≤ TOP, else 0',
  ],
  LSS: [
    0o4225,
    'none',
    'Replace the top two words by 1 if the second < the top, or else by 0',
    'NEW ← 1 if SECOND < TOP, else 0',
  ],
  EQL: [
    0o4425,
    'none',
    'Replace the top two words by 1 if they have one value, or else by 0',
    'NEW ← 1 if SECOND = TOP, else 0',
  ],
  XCH: [0o1025, 'none', 'Exchange the top two words', 'exchange the top two words, TOP and SECOND'],
  DUP: [0o2025, 'none', 'Push a copy of the top word', 'push a copy of TOP'],
  FTC: [0o1425, 'none', "Pop a word, and put its F field in the next word's C field"],
  FTF: [0o3425, 'none', "Pop a word, and put its F field in the next word's F field"],
  CTC: [0o5425, 'none', "Pop a word, and put its C field in the next word's C field"],
  CTF: [0o7425, 'none', "Pop a word, and put its C field in the next word's F field"],
  BBC: [
    0o0131,
    'backward',
    `Branch back by syllables ${IF_FALSE}`,
    'jump if the condition on the stack, SECOND, is {false|true}',
  ],
  BFC: [
    0o0231,
    'forward',
    `Branch forward by syllables ${IF_FALSE}`,
    'jump if the condition on the stack, SECOND, is {false|true}',
  ],
  BBW: [0o4131, 'backward', 'Branch back by syllables'],
  BFW: [0o4231, 'forward', 'Branch forward by syllables'],
  LBC: [
    0o2131,
    'backward',
    `Branch back by words ${IF_FALSE}`,
    'jump if the condition on the stack, SECOND, is {false|true}',
  ],
  LFC: [
    0o2231,
    'forward',
    `Branch forward by words ${IF_FALSE}`,
    'jump if the condition on the stack, SECOND, is {false|true}',
  ],
  LBU: [0o6131, 'backward', 'Branch back by words'],
  LFU: [0o6231, 'forward', 'Branch forward by words'],
  SSN: [0o0431, 'none', 'Make the top word negative', 'NEW ← minus the absolute value of TOP'],
  CHS: [0o1031, 'none', "Change the top word's sign", 'NEW ← −TOP'],
  SSP: [0o4431, 'none', 'Make the top word positive', 'NEW ← the absolute value of TOP'],
  TOP: [0o2031, 'none', 'Push 1 if the top word is an operand, or else 0'],
  FBS: [0o7031, 'none', 'Replace the address on top by a descriptor of the first word from there that has its flag'],
  BRT: [0o0135, 'none', 'Go to the descriptor on top, and cut the stack back to the mark that its F field names'],
  RTN: [0o0235, 'none', 'Return from a procedure with the top word as its value', 'jump with the value TOP'],
  XIT: [0o0435, 'none', 'Return from a procedure without a value'],
  RTS: [0o1235, 'none', 'Return from a thunk with the top word as its value', 'jump with the value TOP'],
  INX: [0o0141, 'none', "Add the second word's low 15 bits to the address in the top one, without a check"],
  COC: [
    0o0241,
    'none',
    'Do as OPDC does with the descriptor in the second word, and the index on top',
    "replace a descriptor and an index by &CELL, which is CELL'",
  ],
  MKS: [0o0441, 'none', 'Mark the stack, to begin a call'],
  CDC: [0o1241, 'none', 'Do as DESC does with the descriptor in the second word, and the index on top'],
  SSF: [0o2141, 'none', 'Pop a code: 0 and 1 store F and S in the top word, and 2 and 3 set them from it'],
  LLL: [
    0o2541,
    'none',
    'Follow a linked list from the second word to the first entry that is not less than the top word',
  ],
  CMN: [0o4441, 'none', 'Go on in character mode, with the top word as the destination'],
  DEL: [0o0051, 'none', 'Pop a word', 'pop TOP'],
  CFN: [
    0o0051,
    'length',
    'Pop a distance, and branch forward unless the field of the next word at G and H is zero',
    'jump unless the field that it tests is zero',
  ],
  CBN: [0o0151, 'length', 'As CFN, but branch back', 'jump unless the field that it tests is zero'],
  CFD: [0o0251, 'length', 'As CFN, and pop the word that was tested', 'jump unless the field that it tests is zero'],
  CBD: [0o0351, 'length', 'As CBN, and pop the word that was tested', 'jump unless the field that it tests is zero'],
  ISO: [
    0o0045,
    'count',
    'Keep a field of the top word from G and H: the digits give its characters, and the bits to drop',
  ],
  NOP: [0o0055, 'none', 'Do nothing; it does nothing in character mode too', 'do nothing'],
  DIA: [0o0055, 'count', 'Set G and H, the character and bit of the top word, from the two octal digits'],
  XRT: [0o0061, 'none', 'Let the next relative address reach the whole PRT from inside a procedure'],
  DIB: [0o0061, 'count', 'Set K and V, the character and bit of the second word, from the two octal digits'],
  TRB: [0o0065, 'count', 'Pop a word, and move so many of its bits from G and H to the next word at K and V'],
  FCL: [0o0071, 'count', "Replace the top word by 1 if the second word's field is less than its own, or else by 0"],
  FCE: [0o0075, 'count', "Replace the top word by 1 if the second word's field equals its own, or else by 0"],
} as const satisfies Record<string, Row>;

const compares = (relation: string): string =>
  `Set the toggle if so many source characters ${relation} the destination's`;
const tests = (relation: string): string => `Set the toggle if the source character ${relation} this one`;

export const CHARACTER_MODE = {
  EXC: [0o000, 'none', 'Return from character mode'],
  CMX: [0o100, 'none', 'Leave character mode, and go on with the next syllable'],
  BSD: [0o02, 'count', 'Skip so many bits of the destination'],
  BSS: [0o03, 'count', 'Skip so many bits of the source'],
  RDA: [0o04, 'count', 'Take the destination from the word at F-n'],
  TRW: [0o05, 'count', 'Move so many words'],
  SED: [0o06, 'count', 'Make the word at F-n itself the destination'],
  TDA: [0o07, 'none', 'Take the destination from its own next three characters'],
  TBN: [0o12, 'count', 'Blank at most so many characters, up to a digit from 1 to 9; set the toggle if there is none'],
  SDA: [0o14, 'count', "Store the destination's address at F-n"],
  SSA: [0o15, 'count', "Store the source's address at F-n"],
  SFD: [0o16, 'count', 'Skip so many characters of the destination'],
  SRD: [0o17, 'count', 'Go back so many characters in the destination'],
  SES: [0o22, 'count', 'Make the word at F-n itself the source'],
  TEQ: [0o24, 'character', tests('=')],
  TNE: [0o25, 'character', tests('≠')],
  TEG: [0o26, 'character', tests('≥')],
  TGR: [0o27, 'character', tests('>')],
  SRS: [0o30, 'count', 'Go back so many characters in the source'],
  SFS: [0o31, 'count', 'Skip so many characters of the source'],
  TEL: [0o34, 'character', tests('≤')],
  TLS: [0o35, 'character', tests('<')],
  TAN: [0o36, 'character', 'With "A": set the toggle if the source character is a letter, a digit or ?'],
  BIT: [0o37, 'count', 'Set the toggle if the source bit is this one, 0 or 1'],
  INC: [0o40, 'count', 'Add to the tally, which is R and has six bits'],
  STC: [0o41, 'count', 'Store the tally at F-n'],
  SEC: [0o42, 'count', 'Set the tally'],
  CRF: [0o43, 'count', "Take the next syllable's count from F-n; if that is 0, jump forward by its own count"],
  JNC: [0o44, 'forward', 'Unless the toggle is set, leave the loop and jump forward', 'jump unless the toggle is set'],
  JFC: [0o45, 'forward', 'Unless the toggle is set, jump forward', 'jump unless the toggle is set'],
  JNS: [0o46, 'forward', 'Leave the loop and jump forward'],
  JFW: [0o47, 'forward', 'Jump forward'],
  RCA: [0o50, 'count', 'Go to the address at F-n; after SCA, to the second syllable after that'],
  ENS: [0o51, 'none', 'End a loop', 'jump if the loop has {more|no more} rounds to run'],
  BNS: [0o52, 'count', 'Begin a loop that runs so many times, and at least once'],
  RSA: [0o53, 'count', 'Take the source from the word at F-n'],
  SCA: [0o54, 'count', "Store the next syllable's address at F-n"],
  JRC: [0o55, 'backward', 'Unless the toggle is set, jump back', 'jump unless the toggle is set'],
  TSA: [0o56, 'none', 'Take the source from its own next three characters'],
  JRV: [0o57, 'backward', 'Jump back'],
  CEQ: [0o60, 'count', compares('=')],
  CNE: [0o61, 'count', compares('≠')],
  CEG: [0o62, 'count', compares('≥')],
  CGR: [0o63, 'count', compares('>')],
  BIS: [0o64, 'count', 'Set so many bits of the destination'],
  BIR: [0o65, 'count', 'Clear so many bits of the destination'],
  OCV: [0o66, 'count', 'Write the source word as so many decimal digits, at most 8; set the toggle if they hold it'],
  ICV: [0o67, 'count', 'Turn so many decimal digits of the source, at most 8, into a word of the destination'],
  CEL: [0o70, 'count', compares('≤')],
  CLS: [0o71, 'count', compares('<')],
  FSU: [0o72, 'count', 'Subtract so many decimal digits of the source from the destination; overflow sets the toggle'],
  FAD: [0o73, 'count', 'Add so many decimal digits of the source to the destination; overflow sets the toggle'],
  TRP: [0o74, 'text', 'Move characters that follow in the program to the destination'],
  TRN: [0o75, 'count', 'Move the low four bits of so many characters; set the toggle if the last has the sign minus'],
  TRZ: [0o76, 'count', 'Move the top two bits of so many characters'],
  TRS: [0o77, 'count', 'Move so many characters'],
} as const satisfies Record<string, Row>;

export type WordMnemonic = keyof typeof WORD_MODE;
export type CharacterMnemonic = keyof typeof CHARACTER_MODE;

export interface Operation {
  readonly mnemonic: WordMnemonic | CharacterMnemonic;
  readonly code: number;
  readonly shape: Shape;
  readonly meaning: string;
  readonly phrase?: string;
  readonly inCharacterMode: boolean;
  /** The operand is the syllable's bits from this one up. 12 if there is none. */
  readonly shift: number;
}

function operationsOf(table: Readonly<Record<string, Row>>, inCharacterMode: boolean): Operation[] {
  return Object.entries(table).map(([name, [code, shape, meaning, phrase]]) => {
    const isBare = shape === 'none' || (!inCharacterMode && (shape === 'forward' || shape === 'backward'));
    const shift = isBare ? SYLLABLE_BITS : shape === 'index' ? 2 : shape === 'length' ? 8 : 6;
    return { mnemonic: name as Operation['mnemonic'], code, shape, meaning, phrase, inCharacterMode, shift };
  });
}

export const OPERATIONS: readonly Operation[] = [
  ...operationsOf(WORD_MODE, false),
  ...operationsOf(CHARACTER_MODE, true),
];

/** The names in Peterson's book. */
export const SYNONYMS: Readonly<Record<string, WordMnemonic>> = {
  LITERAL: 'LITC',
  OPERAND: 'OPDC',
  DESCRIPTOR: 'DESC',
};

export const NOP: number = WORD_MODE.NOP[0];

/** By syllable. Where two rows fit one, the first has it. */
function tableOf(rows: readonly Operation[]): readonly (Operation | undefined)[] {
  const table: (Operation | undefined)[] = new Array(2 ** SYLLABLE_BITS).fill(undefined);
  for (const row of rows)
    for (let syllable = row.code; syllable < table.length; syllable += 1 << row.shift) table[syllable] ??= row;
  return table;
}

const isShared = ({ mnemonic }: Operation): boolean => mnemonic === 'NOP' || mnemonic === 'ZP1';

export const IN_WORD_MODE: readonly (Operation | undefined)[] = tableOf(
  OPERATIONS.filter((row) => !row.inCharacterMode),
);
export const IN_CHARACTER_MODE: readonly (Operation | undefined)[] = tableOf(
  OPERATIONS.filter((row) => row.inCharacterMode || isShared(row)),
);

export const isBranch = ({ shape }: Operation): boolean => shape === 'forward' || shape === 'backward';
/** Of a branch in word mode. */
export const countsWords = ({ mnemonic }: Operation): boolean => mnemonic[0] === 'L';

/** Of the operators that never go on to the next syllable. */
export const FLOWS: Readonly<Partial<Record<Operation['mnemonic'], Instruction['flow']>>> = {
  ZP1: 'halt',
  RTN: 'return',
  RTS: 'return',
  XIT: 'return',
  EXC: 'return',
  BRT: 'jump',
  RCA: 'jump',
  BFW: 'jump',
  BBW: 'jump',
  LFU: 'jump',
  LBU: 'jump',
  JFW: 'jump',
  JRV: 'jump',
  JNS: 'jump',
};
