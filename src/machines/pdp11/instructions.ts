// The instructions of the PDP-11/40 with its extended instruction set, as in DEC's Processor Handbook. Numbers are octal.

export const [R0, R5, SP, PC] = [0, 5, 6, 7];
export const REGISTERS = ['R0', 'R1', 'R2', 'R3', 'R4', 'R5', 'SP', 'PC'];
export const WORD = 0o177777;
/** The condition codes, as bits of the status word. */
export const [N, Z, V, C] = [8, 4, 2, 1];

/** The kinds of operand: how many bits each has in the instruction, and how many lie to its right. */
export const FIELDS = {
  // These three have a mode and a register.
  SRC: { bits: 6, shift: 6 },
  DST: { bits: 6, shift: 0 },
  VALUE: { bits: 6, shift: 0 },
  REG: { bits: 3, shift: 6 },
  LINK: { bits: 3, shift: 0 },
  AC: { bits: 2, shift: 6 },
  LABEL: { bits: 8, shift: 0 },
  LOOP: { bits: 6, shift: 0 },
  CODE: { bits: 8, shift: 0 },
  COUNT: { bits: 6, shift: 0 },
  LEVEL: { bits: 3, shift: 0 },
} as const;

export type Operand = keyof typeof FIELDS;

export const hasMode = (operand: Operand): boolean => operand === 'SRC' || operand === 'DST' || operand === 'VALUE';

export const fieldOf = (word: number, operand: Operand): number =>
  (word >> FIELDS[operand].shift) & ((1 << FIELDS[operand].bits) - 1);

/** The operations of arithmetic.ts. They are numbered without gaps, so that it can choose by a table of jumps. */
// biome-ignore format: one line for each group
export const OPERATIONS = {
  MOV: 0, CMP: 1, BIT: 2, BIC: 3, BIS: 4, ADD: 5, SUB: 6, XOR: 7,
  CLR: 8, COM: 9, INC: 10, DEC: 11, NEG: 12, ADC: 13, SBC: 14, TST: 15, ROR: 16, ROL: 17, ASR: 18, ASL: 19, SWAB: 20, SXT: 21,
} as const;

export interface Row {
  readonly mnemonic: string;
  /** With its operands zero. */
  readonly word: number;
  readonly operands: readonly Operand[];
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the meaning will not serve. */
  readonly phrase?: string;
  /** Without the B of an instruction for bytes. */
  readonly family: string;
  /** For a branch: whether it is taken with these condition codes. */
  readonly holds?: (codes: number) => boolean;
}

function row(mnemonic: string, word: number, operands: string, meaning: string, phrase?: string): Row {
  const kinds = operands ? (operands.split(',') as Operand[]) : [];
  return { mnemonic, word, operands: kinds, meaning, phrase, family: mnemonic };
}

function withBytes(...parts: Parameters<typeof row>): Row[] {
  const plain = row(...parts);
  return [
    plain,
    { ...plain, mnemonic: `${plain.family}B`, word: plain.word | 0o100000, meaning: `${plain.meaning}, for bytes` },
  ];
}

/** A branch and its opposite, which comes 400 later. `holds` and the narrator's `condition` are about the second. */
function branches(
  names: string,
  word: number,
  meanings: readonly string[],
  condition: string,
  holds: (codes: number) => unknown,
): Row[] {
  return names.split(' ').map((name, i) => ({
    ...row(
      name,
      word + i * 0o400,
      'LABEL',
      `branch if ${meanings[i]}`,
      `jump ${i === 1 ? 'if' : 'unless'} ${condition}`,
    ),
    holds: (codes) => Boolean(holds(codes)) === (i === 1),
  }));
}

const isLess = (codes: number): boolean => !(codes & N) !== !(codes & V);

export const INSTRUCTIONS: readonly Row[] = [
  ...withBytes('MOV', 0o010000, 'SRC,DST', 'copy the source to the destination', 'DST ← SRC'),
  ...withBytes('CMP', 0o020000, 'SRC,DST', 'set the codes by the first less the second', 'compare SRC with DST'),
  ...withBytes(
    'BIT',
    0o030000,
    'SRC,DST',
    'set the codes by the bits that are 1 in both',
    'test the bits SRC in DST; Z ← 1 if they are all 0, else 0',
  ),
  ...withBytes('BIC', 0o040000, 'SRC,DST', 'clear the bits that are 1 in the source', 'DST ← DST and not SRC'),
  ...withBytes('BIS', 0o050000, 'SRC,DST', 'set the bits that are 1 in the source', 'DST ← DST or SRC'),
  row('ADD', 0o060000, 'SRC,DST', 'add the source to the destination', 'DST ← DST + SRC'),
  row('SUB', 0o160000, 'SRC,DST', 'subtract the source from the destination', 'DST ← DST − SRC'),
  row('XOR', 0o074000, 'REG,DST', 'complement the bits that are 1 in the register', 'DST ← DST xor REG'),
  ...withBytes('CLR', 0o005000, 'DST', 'make it zero', 'DST ← 0'),
  ...withBytes('COM', 0o005100, 'DST', 'complement its bits, and set C', 'DST ← not DST'),
  ...withBytes('INC', 0o005200, 'DST', 'add 1, and leave C alone', 'DST ← DST + 1'),
  ...withBytes('DEC', 0o005300, 'DST', 'subtract 1, and leave C alone', 'DST ← DST − 1'),
  ...withBytes('NEG', 0o005400, 'DST', 'negate it', 'DST ← −DST'),
  ...withBytes('ADC', 0o005500, 'DST', 'add C', 'DST ← DST + C'),
  ...withBytes('SBC', 0o005600, 'DST', 'subtract C', 'DST ← DST − C'),
  ...withBytes('TST', 0o005700, 'DST', 'set N and Z by it, and clear V and C', 'compare DST with 0'),
  ...withBytes('ROR', 0o006000, 'DST', 'rotate it and C right', 'DST ← DST rotated right through C'),
  ...withBytes('ROL', 0o006100, 'DST', 'rotate it and C left', 'DST ← DST rotated left through C'),
  ...withBytes('ASR', 0o006200, 'DST', 'shift right into C, and keep the sign', 'DST ← DST shifted right by 1'),
  ...withBytes('ASL', 0o006300, 'DST', 'shift left into C', 'DST ← DST shifted left by 1'),
  row(
    'SWAB',
    0o000300,
    'DST',
    'exchange its bytes, and set the codes by the new low one',
    'DST ← DST with its bytes exchanged',
  ),
  row('SXT', 0o006700, 'DST', 'fill it with copies of N', 'DST ← copies of N'),
  row(
    'MUL',
    0o070000,
    'VALUE,REG',
    'multiply; an even register gets the high word, and the odd one the low word',
    'PAIR ← REG × VALUE',
  ),
  row(
    'DIV',
    0o071000,
    'VALUE,REG',
    'divide the even register and the next; they get the quotient and the remainder',
    'REG ← PAIR / VALUE; ODD ← the remainder',
  ),
  row(
    'ASH',
    0o072000,
    'VALUE,REG',
    'shift the register left by the value, or right if that is negative',
    'REG ← REG shifted by VALUE',
  ),
  row(
    'ASHC',
    0o073000,
    'VALUE,REG',
    'the same for the even register and the next together',
    'PAIR ← PAIR shifted by VALUE',
  ),
  { ...row('BR', 0o000400, 'LABEL', 'branch, by at most 128 words'), holds: () => true },
  ...branches(
    'BNE BEQ',
    0o001000,
    ['not equal: Z is clear', 'equal: Z is set'],
    '[=] the last result {was|was not} zero (Z)',
    (codes) => codes & Z,
  ),
  ...branches('BGE BLT', 0o002000, ['greater or equal, with signs', 'less, with signs'], '[<s] (N, V)', isLess),
  ...branches(
    'BGT BLE',
    0o003000,
    ['greater, with signs', 'less or equal, with signs'],
    '[≤s] (Z, N, V)',
    (codes) => codes & Z || isLess(codes),
  ),
  ...branches(
    'BPL BMI',
    0o100000,
    ['plus: N is clear', 'minus: N is set'],
    'the last result {was|was not} negative (N)',
    (codes) => codes & N,
  ),
  ...branches(
    'BHI BLOS',
    0o101000,
    ['higher, without signs', 'lower or the same, without signs'],
    '[≤u] (C, Z)',
    (codes) => codes & (C | Z),
  ),
  ...branches(
    'BVC BVS',
    0o102000,
    ['V is clear', 'V is set: there was an overflow'],
    'the last result {overflowed|did not overflow} (V)',
    (codes) => codes & V,
  ),
  ...branches(
    'BCC BCS',
    0o103000,
    ['C is clear', 'C is set'],
    '[<u] the carry is {set|clear} (C)',
    (codes) => codes & C,
  ),
  ...branches(
    'BHIS BLO',
    0o103000,
    ['higher or the same, without signs', 'lower, without signs'],
    '[<u] (C)',
    (codes) => codes & C,
  ),
  row(
    'SOB',
    0o077000,
    'REG,LOOP',
    'subtract 1 from the register, and branch back unless it is then zero',
    'REG ← REG − 1; jump if that is not zero',
  ),
  row('JMP', 0o000100, 'DST', 'jump to its address'),
  row('JSR', 0o004000, 'REG,DST', 'push the register, put the return address in it, and jump'),
  row('RTS', 0o000200, 'LINK', 'jump to the address in the register, and pop the register'),
  row('CALL', 0o004700, 'DST', 'another name for JSR PC'),
  row('CALLR', 0o000100, 'DST', 'another name for JMP'),
  row('RETURN', 0o000207, '', 'another name for RTS PC'),
  row('MARK', 0o006400, 'COUNT', 'run on the stack: drop so many arguments, and return through R5'),
  row('EMT', 0o104000, 'CODE', 'trap through 30, to ask the system for a service'),
  row('TRAP', 0o104400, 'CODE', 'trap through 34'),
  row('BPT', 0o000003, '', 'trap through 14'),
  row('IOT', 0o000004, '', 'trap through 20'),
  row('RTI', 0o000002, '', 'return from a trap or an interrupt: pop PC and the status word'),
  row('RTT', 0o000006, '', 'the same, but let one instruction run before a trace trap'),
  row('HALT', 0o000000, '', 'end the run', 'halt'),
  row('WAIT', 0o000001, '', 'wait for an interrupt'),
  row('RESET', 0o000005, '', "turn off the devices' interrupts"),
  row('NOP', 0o000240, '', 'do nothing'),
  ...Object.entries({ C, V, Z, N }).flatMap(([name, bit]) => [
    row(`CL${name}`, 0o000240 | bit, '', `clear ${name}`),
    row(`SE${name}`, 0o000260 | bit, '', `set ${name}`),
  ]),
  row('CCC', 0o000257, '', 'clear all four codes'),
  row('SCC', 0o000277, '', 'set all four codes'),
];

/** The instructions of other models and of floating point. They are assembled, and trap when they are run. */
const FOREIGN = Object.entries({
  '': 'MFPT=7 CFCC=170000 SETF=170001 SETI=170002 SETD=170011 SETL=170012',
  LEVEL: 'SPL=230',
  LINK: 'FADD=75000 FSUB=75010 FMUL=75020 FDIV=75030',
  DST: `MFPI=6500 MTPI=6600 MFPD=106500 MTPD=106600 MTPS=106400 MFPS=106700 CSM=7000 TSTSET=7200 WRTLCK=7300
    LDFPS=170100 STFPS=170200 STST=170300 CLR?=170400 TST?=170500 ABS?=170600 NEG?=170700`,
  'VALUE,AC': `MUL?=171000 MOD?=171400 ADD?=172000 LD?=172400 SUB?=173000 CMP?=173400 DIV?=174400 LDEXP=176400
    LDCI?=177000 LDCL?=177000 LDCDF=177400 LDCFD=177400`,
  'AC,DST': 'ST?=174000 STEXP=175000 STC?I=175400 STC?L=175400 STCFD=176000 STCDF=176000',
}).flatMap(([operands, list]) =>
  // A question mark is F or D, for the two lengths of a number.
  [...list.matchAll(/(\S+)=(\d+)/g)].flatMap(([, name, word]) =>
    [...'FD'].map((length) => row(name.replace('?', length), Number.parseInt(word, 8), operands, '')),
  ),
);

export const ROW_NAMED: ReadonlyMap<string, Row> = new Map(
  [...FOREIGN, ...INSTRUCTIONS].map((each) => [each.mnemonic, each]),
);

/** For each word, 1 more than the index of its row. Where two rows fit, the first wins. */
const DECODED = new Uint8Array(WORD + 1);
for (const [index, { word, operands }] of [...INSTRUCTIONS.entries()].reverse())
  DECODED.fill(index + 1, word, word + 2 ** operands.reduce((sum, operand) => sum + FIELDS[operand].bits, 0));

/** Nothing for a reserved instruction, or for one that changes two or three condition codes. */
export const rowOf = (word: number): Row | undefined => (DECODED[word] ? INSTRUCTIONS[DECODED[word] - 1] : undefined);

/** Whether it sets or clears condition codes. */
export const changesCodes = (word: number): boolean => word >> 5 === 0o5;

/** What an instruction does with its destination. */
export const readsDestination = ({ family }: Row): boolean => !['MOV', 'CLR', 'SXT', 'JMP', 'JSR'].includes(family);
export const writesDestination = ({ family }: Row): boolean =>
  family in OPERATIONS && !['CMP', 'BIT', 'TST'].includes(family);
