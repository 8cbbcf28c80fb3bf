// MMIX's 256 opcodes and 32 special registers, as in the opcode chart and sections 43 and 50 of the MMIX document.
// Assembler, disassembler, interpreter, translator and hover texts all read this table.

/** How an instruction's operands are written: see `OPERANDS`. */
export type Shape =
  | 'integer'
  | 'float'
  | 'round'
  | 'convert'
  | 'negate'
  | 'memory'
  | 'hint'
  | 'pushgo'
  | 'wyde'
  | 'branch'
  | 'pushj'
  | 'jump'
  | 'get'
  | 'put'
  | 'pop'
  | 'save'
  | 'unsave'
  | 'code'
  | 'free';

/** The operands of each shape, as the books write them. */
export const OPERANDS: Readonly<Record<Shape, string>> = {
  integer: '$X,$Y,$Z|Z',
  float: '$X,$Y,$Z',
  round: '$X,[mode,]$Z',
  convert: '$X,[mode,]$Z|Z',
  negate: '$X,[Y,]$Z|Z',
  memory: '$X,$Y,$Z|Z',
  hint: 'X,$Y,$Z|Z',
  pushgo: '$X,$Y,$Z|Z',
  wyde: '$X,YZ',
  branch: '$X,address',
  pushj: '$X,address',
  jump: 'address',
  get: '$X,Z',
  put: 'X,$Z|Z',
  pop: 'X,YZ',
  save: '$X,0',
  unsave: '0,$Z',
  code: 'XYZ',
  free: 'X,Y,Z',
};

/** What an instruction does with register $X. */
export type Role = 'none' | 'reads' | 'writes' | 'updates';

export interface Opcode {
  readonly code: number;
  /** As written in MMIXAL: `ADD` for both #20 and #21. */
  readonly mnemonic: string;
  /** As in the opcode chart: `ADD`, `ADDI`, `BZB`. */
  readonly name: string;
  readonly shape: Shape;
  /** Z is a constant, in the odd opcode of a pair. */
  readonly immediate: boolean;
  /** The relative address is negative, in the odd opcode of a pair. */
  readonly backward: boolean;
  readonly x: Role;
  /** Whether the Y field names a register that is read. */
  readonly readsY: boolean;
  readonly readsZ: boolean;
  readonly mems: number;
  /** A branch that goes against its guess costs `BAD_GUESS_OOPS` more. */
  readonly oops: number;
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the meaning will not serve. M is the cell. */
  readonly phrase?: string;
}

export const BAD_GUESS_OOPS = 2;

type Row = readonly [
  mnemonic: string,
  shape: Shape,
  x: Role,
  mems: number,
  oops: number,
  meaning: string,
  phrase?: string,
];

type Words = readonly [meaning: string, phrase: string];

const float = (mnemonic: string, oops: number, ...words: Words): Row => [
  mnemonic,
  'float',
  'writes',
  0,
  oops,
  ...words,
];
const round = (mnemonic: string, oops: number, ...words: Words): Row => [
  mnemonic,
  'round',
  'writes',
  0,
  oops,
  ...words,
];
const convert = (mnemonic: string, meaning: string): Row => [
  mnemonic,
  'convert',
  'writes',
  0,
  4,
  meaning,
  '$X ← $Z as a float',
];
const integer = (mnemonic: string, meaning: string, phrase: string, oops = 1): Row => [
  mnemonic,
  'integer',
  'writes',
  0,
  oops,
  meaning,
  phrase,
];
const load = (mnemonic: string, meaning: string, phrase = '$X ← M'): Row => [
  mnemonic,
  'memory',
  'writes',
  1,
  1,
  meaning,
  phrase,
];
const store = (mnemonic: string, meaning: string, phrase = 'M ← $X'): Row => [
  mnemonic,
  'memory',
  'reads',
  1,
  1,
  meaning,
  phrase,
];
const hint = (mnemonic: string, meaning: string): Row => [
  mnemonic,
  'hint',
  'none',
  0,
  1,
  meaning,
  'give the caches a hint, which changes no value',
];

/** In opcode order: the suffix of the mnemonic, and the test. */
const CONDITIONS = [
  ['N', 'negative'],
  ['Z', 'zero'],
  ['P', 'positive'],
  ['OD', 'odd'],
  ['NN', 'not negative'],
  ['NZ', 'not zero'],
  ['NP', 'not positive'],
  ['EV', 'even'],
] as const;

/** A question mark in the words is the test. */
const conditional = (prefix: string, shape: Shape, x: Role, ...words: Words): Row[] =>
  CONDITIONS.map(([suffix, test]) => [
    prefix + suffix,
    shape,
    x,
    0,
    1,
    words[0].replace('?', test),
    words[1].replace('?', test),
  ]);

const WYDES = [
  ['H', 'high'],
  ['MH', 'medium high'],
  ['ML', 'medium low'],
  ['L', 'low'],
] as const;

const wydes = (prefix: string, x: Role, meaning: (wyde: string) => string, phrase: string): Row[] =>
  WYDES.map(([suffix, wyde]) => [prefix + suffix, 'wyde', x, 0, 1, meaning(wyde), phrase]);

/** In opcode order. A row whose shape has an immediate or a backward form takes two opcodes. */
const ROWS: readonly Row[] = [
  ['TRAP', 'free', 'none', 0, 5, 'Call the operating system: Y picks the service and Z the file.'],
  float('FCMP', 1, 'Set $X to -1, 0 or 1 as the float $Y is below, equal to or above $Z.', 'compare $Y with $Z'),
  float('FUN', 1, 'Set $X to 1 if $Y or $Z is a NaN, else to 0.', 'test whether $Y and $Z are unordered'),
  float('FEQL', 1, 'Set $X to 1 if the floats $Y and $Z are equal, else to 0.', 'compare $Y with $Z'),
  float('FADD', 4, 'Set $X to the floating sum $Y + $Z.', '$X ← $Y + $Z'),
  round('FIX', 4, 'Round the float $Z to a signed integer; W if it does not fit.', '$X ← $Z rounded to an integer'),
  float('FSUB', 4, 'Set $X to the floating difference $Y - $Z.', '$X ← $Y − $Z'),
  round('FIXU', 4, 'Round the float $Z to an integer modulo 2^64.', '$X ← $Z rounded to an integer'),
  convert('FLOT', 'Turn the signed integer $Z into a float.'),
  convert('FLOTU', 'Turn the unsigned integer $Z into a float.'),
  convert('SFLOT', 'Turn the signed integer $Z into a float of short precision.'),
  convert('SFLOTU', 'Turn the unsigned integer $Z into a float of short precision.'),
  float('FMUL', 4, 'Set $X to the floating product $Y * $Z.', '$X ← $Y × $Z'),
  float(
    'FCMPE',
    4,
    'Compare floats like FCMP, giving 0 if either is within rE of the other.',
    'compare $Y with $Z, to within rE',
  ),
  float(
    'FUNE',
    1,
    'Set $X to 1 if $Y, $Z or rE is a NaN or rE is negative, else to 0.',
    'test whether $Y and $Z are unordered',
  ),
  float(
    'FEQLE',
    4,
    'Set $X to 1 if each of the floats $Y and $Z is within rE of the other, else to 0.',
    'compare $Y with $Z, to within rE',
  ),
  float('FDIV', 40, 'Set $X to the floating quotient $Y / $Z.', '$X ← $Y / $Z'),
  round('FSQRT', 40, 'Set $X to the square root of the float $Z.', '$X ← the square root of $Z'),
  float('FREM', 4, 'Set $X to the IEEE remainder of the float $Y by $Z.', '$X ← the remainder of $Y by $Z'),
  round('FINT', 4, 'Round the float $Z to a whole number, still a float.', '$X ← $Z rounded to a whole number'),
  integer('MUL', 'Set $X to the signed product $Y * $Z; V if it does not fit.', '$X ← $Y × $Z', 10),
  integer('MULU', 'Put the unsigned 128-bit product $Y * $Z in rH (high half) and $X.', '$X ← $Y × $Z', 10),
  integer(
    'DIV',
    'Put the floor of the signed $Y / $Z in $X and the remainder in rR.',
    '$X ← $Y / $Z; rR ← the remainder',
    60,
  ),
  integer(
    'DIVU',
    'Divide the 128 bits of rD and $Y by $Z: quotient in $X, remainder in rR.',
    '$X ← DIVIDEND / $Z; rR ← the remainder',
    60,
  ),
  integer('ADD', 'Set $X to the signed sum $Y + $Z; V if it does not fit.', '$X ← $Y + $Z'),
  integer('ADDU', 'Set $X to $Y + $Z modulo 2^64.', '$X ← $Y + $Z'),
  integer('SUB', 'Set $X to the signed difference $Y - $Z; V if it does not fit.', '$X ← $Y − $Z'),
  integer('SUBU', 'Set $X to $Y - $Z modulo 2^64.', '$X ← $Y − $Z'),
  ...[2, 4, 8, 16].map((times) =>
    integer(`${times}ADDU`, `Set $X to ${times} * $Y + $Z modulo 2^64.`, `$X ← ${times} × $Y + $Z`),
  ),
  integer('CMP', 'Set $X to -1, 0 or 1 as the signed $Y is below, equal to or above $Z.', 'compare $Y with $Z'),
  integer('CMPU', 'Set $X to -1, 0 or 1 as the unsigned $Y is below, equal to or above $Z.', 'compare $Y with $Z'),
  ['NEG', 'negate', 'writes', 0, 1, 'Set $X to the signed difference Y - $Z; V if it does not fit.', '$X ← Y − $Z'],
  ['NEGU', 'negate', 'writes', 0, 1, 'Set $X to Y - $Z modulo 2^64.', '$X ← Y − $Z'],
  integer('SL', 'Shift $Y left by $Z bits; V if the signed result does not fit.', '$X ← $Y shifted left by $Z'),
  integer('SLU', 'Shift $Y left by $Z bits, dropping what leaves.', '$X ← $Y shifted left by $Z'),
  integer('SR', 'Shift $Y right by $Z bits, copying its sign.', '$X ← $Y shifted right by $Z'),
  integer('SRU', 'Shift $Y right by $Z bits, bringing in zeros.', '$X ← $Y shifted right by $Z'),
  ...conditional('B', 'branch', 'reads', 'Jump if $X is ?; 2 oops more if it jumps.', 'jump if $X is ?'),
  ...conditional('PB', 'branch', 'reads', 'Jump if $X is ?; 2 oops more if it does not jump.', 'jump if $X is ?'),
  ...conditional('CS', 'integer', 'updates', 'Set $X to $Z if $Y is ?, else leave it.', '$X ← $Z if $Y is ?'),
  ...conditional('ZS', 'integer', 'writes', 'Set $X to $Z if $Y is ?, else to 0.', '$X ← $Z if $Y is ?, else 0'),
  load('LDB', 'Load the signed byte at $Y + $Z.'),
  load('LDBU', 'Load the unsigned byte at $Y + $Z.'),
  load('LDW', 'Load the signed wyde at $Y + $Z.'),
  load('LDWU', 'Load the unsigned wyde at $Y + $Z.'),
  load('LDT', 'Load the signed tetra at $Y + $Z.'),
  load('LDTU', 'Load the unsigned tetra at $Y + $Z.'),
  load('LDO', 'Load the octa at $Y + $Z.'),
  load('LDOU', 'Load the octa at $Y + $Z, just as LDO does.'),
  load('LDSF', 'Load the short float at $Y + $Z and widen it.'),
  load(
    'LDHT',
    'Load the tetra at $Y + $Z into the high half of $X, and clear the low half.',
    '$X ← M in its high half',
  ),
  [
    'CSWAP',
    'memory',
    'updates',
    2,
    2,
    'If the octa at $Y + $Z equals rP, store $X there; else load rP. $X tells which.',
    'test whether M equals rP, and store $X there if so',
  ],
  load('LDUNC', 'Load the octa at $Y + $Z, without keeping it in the cache.'),
  ['LDVTS', 'memory', 'writes', 0, 1, 'Look up and update the translation key $Y + $Z in the caches (privileged).'],
  hint('PRELD', 'Hint that the X + 1 bytes from $Y + $Z will soon be loaded or stored.'),
  hint('PREGO', 'Hint that the X + 1 bytes from $Y + $Z will soon be run.'),
  ['GO', 'memory', 'writes', 0, 3, 'Jump to $Y + $Z, leaving the address of the next instruction in $X.'],
  store('STB', 'Store the low byte of $X at $Y + $Z; V if $X is not a signed byte.'),
  store('STBU', 'Store the low byte of $X at $Y + $Z.'),
  store('STW', 'Store the low wyde of $X at $Y + $Z; V if $X is not a signed wyde.'),
  store('STWU', 'Store the low wyde of $X at $Y + $Z.'),
  store('STT', 'Store the low tetra of $X at $Y + $Z; V if $X is not a signed tetra.'),
  store('STTU', 'Store the low tetra of $X at $Y + $Z.'),
  store('STO', 'Store $X in the octa at $Y + $Z.'),
  store('STOU', 'Store $X in the octa at $Y + $Z, just as STO does.'),
  store('STSF', 'Round the float $X to a short float and store it at $Y + $Z.'),
  store('STHT', 'Store the high tetra of $X at $Y + $Z.', 'M ← the high half of $X'),
  ['STCO', 'hint', 'none', 1, 1, 'Store the constant X in the octa at $Y + $Z.', 'M ← X'],
  store('STUNC', 'Store $X in the octa at $Y + $Z, without keeping it in the cache.'),
  hint('SYNCD', 'Write the X + 1 bytes from $Y + $Z out of the data cache.'),
  hint('PREST', 'Hint that the X + 1 bytes from $Y + $Z will be stored before they are loaded.'),
  hint('SYNCID', 'Make the instruction cache agree with the X + 1 bytes from $Y + $Z.'),
  ['PUSHGO', 'pushgo', 'none', 0, 3, 'Push $0 to $X on the register stack and call $Y + $Z; rJ gets the way back.'],
  integer('OR', 'Set $X to the bits that are in $Y or in $Z.', '$X ← $Y or $Z'),
  integer('ORN', 'Set $X to the bits that are in $Y or not in $Z.', '$X ← $Y or not $Z'),
  integer('NOR', 'Set $X to the bits that are in neither $Y nor $Z.', '$X ← not ($Y or $Z)'),
  integer('XOR', 'Set $X to the bits in which $Y and $Z differ.', '$X ← $Y xor $Z'),
  integer('AND', 'Set $X to the bits that are in both $Y and $Z.', '$X ← $Y and $Z'),
  integer('ANDN', 'Set $X to the bits that are in $Y and not in $Z.', '$X ← $Y and not $Z'),
  integer('NAND', 'Set $X to the bits that are not in both $Y and $Z.', '$X ← not ($Y and $Z)'),
  integer('NXOR', 'Set $X to the bits in which $Y and $Z agree.', '$X ← not ($Y xor $Z)'),
  integer(
    'BDIF',
    'Subtract each byte of $Z from that of $Y, stopping at 0.',
    '$X ← $Y less $Z in each byte, stopping at 0',
  ),
  integer(
    'WDIF',
    'Subtract each wyde of $Z from that of $Y, stopping at 0.',
    '$X ← $Y less $Z in each wyde, stopping at 0',
  ),
  integer(
    'TDIF',
    'Subtract each tetra of $Z from that of $Y, stopping at 0.',
    '$X ← $Y less $Z in each tetra, stopping at 0',
  ),
  integer('ODIF', 'Subtract the unsigned $Z from $Y, stopping at 0.', '$X ← $Y less $Z, stopping at 0'),
  integer(
    'MUX',
    'Take the bits of $Y where rM has ones and the bits of $Z elsewhere.',
    '$X ← the bits of $Y where rM has ones and of $Z elsewhere',
  ),
  integer(
    'SADD',
    'Count the bits that are in $Y and not in $Z.',
    '$X ← the number of bits that are in $Y but missing from $Z',
  ),
  integer(
    'MOR',
    'Multiply $Z by $Y as 8 by 8 matrices of bits, adding with or.',
    '$X ← the matrix product of $Z and $Y, adding with or',
  ),
  integer(
    'MXOR',
    'Multiply $Z by $Y as 8 by 8 matrices of bits, adding with exclusive or.',
    '$X ← the matrix product of $Z and $Y, adding with xor',
  ),
  ...wydes('SET', 'writes', (wyde) => `Set the ${wyde} wyde of $X to YZ, and clear the rest.`, '$X ← YZ'),
  ...wydes('INC', 'updates', (wyde) => `Add YZ to $X at its ${wyde} wyde, modulo 2^64.`, '$X ← $X + YZ'),
  ...wydes('OR', 'updates', (wyde) => `Turn on the bits of YZ in the ${wyde} wyde of $X.`, '$X ← $X or YZ'),
  ...wydes('ANDN', 'updates', (wyde) => `Turn off the bits of YZ in the ${wyde} wyde of $X.`, '$X ← $X and not YZ'),
  ['JMP', 'jump', 'none', 0, 1, 'Jump to a relative address.'],
  ['PUSHJ', 'pushj', 'none', 0, 1, 'Push $0 to $X on the register stack and call; rJ gets the way back.'],
  ['GETA', 'branch', 'writes', 0, 1, 'Set $X to a relative address.', '$X ← ADDRESS'],
  ['PUT', 'put', 'none', 0, 1, 'Set special register X to $Z.', 'SPECIAL ← $Z'],
  ['POP', 'pop', 'none', 0, 3, 'Return X results to the caller, at rJ + 4 * YZ.'],
  ['RESUME', 'code', 'none', 0, 5, 'Go on at rW after an interrupt, first doing what rX asks for.'],
  [
    'SAVE',
    'save',
    'writes',
    20,
    1,
    'Store all registers on the register stack, and put its top address in $X.',
    'store all registers on the register stack; $X ← its top',
  ],
  [
    'UNSAVE',
    'unsave',
    'none',
    20,
    1,
    'Restore the registers that SAVE stored, from the top address $Z.',
    'restore the registers that were saved at $Z',
  ],
  ['SYNC', 'code', 'none', 0, 1, 'Wait for earlier memory operations (XYZ 0 to 3), or control caches and power.'],
  ['SWYM', 'free', 'none', 0, 1, 'Do nothing.'],
  ['GET', 'get', 'writes', 0, 1, 'Set $X to special register Z.', '$X ← SPECIAL'],
  ['TRIP', 'free', 'none', 0, 5, 'Interrupt the program and run its own handler at address 0.'],
];

const WITH_IMMEDIATE: readonly Shape[] = ['integer', 'convert', 'negate', 'memory', 'hint', 'pushgo', 'put'];
const RELATIVE: readonly Shape[] = ['branch', 'pushj', 'jump'];
const WITH_REGISTER_Y: readonly Shape[] = ['integer', 'float', 'memory', 'hint', 'pushgo'];
const WITH_REGISTER_Z: readonly Shape[] = [...WITH_IMMEDIATE, 'float', 'round', 'unsave'];

function expand(rows: readonly Row[]): Opcode[] {
  const opcodes: Opcode[] = [];
  for (const [mnemonic, shape, x, mems, oops, meaning, phrase] of rows) {
    const suffixes = WITH_IMMEDIATE.includes(shape) ? ['', 'I'] : RELATIVE.includes(shape) ? ['', 'B'] : [''];
    for (const suffix of suffixes) {
      opcodes.push({
        code: opcodes.length,
        mnemonic,
        name: mnemonic + suffix,
        shape,
        immediate: suffix === 'I',
        backward: suffix === 'B',
        x,
        readsY: WITH_REGISTER_Y.includes(shape),
        readsZ: suffix === '' && WITH_REGISTER_Z.includes(shape),
        mems,
        oops,
        meaning,
        phrase,
      });
    }
  }
  return opcodes;
}

/** By opcode. */
export const OPCODES: readonly Opcode[] = expand(ROWS);

/** By mnemonic; for a pair, its even opcode. */
export const MNEMONICS: ReadonlyMap<string, Opcode> = new Map(
  OPCODES.filter(({ name, mnemonic }) => name === mnemonic).map((opcode) => [opcode.mnemonic, opcode]),
);

/** The distance in tetras from an instruction with a relative address to its target. */
export function relativeDistance(tetra: number): number {
  // JMP alone has 24 bits, and the backward form of each is the odd opcode.
  const range = tetra >>> 25 === 0xf0 >> 1 ? 0x1000000 : 0x10000;
  return (tetra & (range - 1)) - (tetra & 0x1000000 ? range : 0);
}

export interface SpecialRegister {
  readonly name: string;
  readonly meaning: string;
}

const SPECIALS: readonly (readonly [name: string, meaning: string])[] = [
  ['rB', 'bootstrap register: $255 as it was before a trip'],
  ['rD', 'dividend register: the high half for DIVU'],
  ['rE', 'epsilon register: the tolerance of FCMPE and FEQLE'],
  ['rH', 'himult register: the high half from MULU'],
  ['rJ', 'return-jump register: where POP goes'],
  ['rM', 'multiplex mask register, for MUX'],
  ['rR', 'remainder register, from DIV and DIVU'],
  ['rBB', 'bootstrap register: $255 as it was before a trap'],
  ['rC', 'continuation register: the page for a stack overflow'],
  ['rN', 'serial number'],
  ['rO', 'register stack offset: the address of $0'],
  ['rS', 'register stack pointer: where the next register spills'],
  ['rI', 'interval counter'],
  ['rT', 'trap address register'],
  ['rTT', 'dynamic trap address register'],
  ['rK', 'interrupt mask register'],
  ['rQ', 'interrupt request register'],
  ['rU', 'usage counter'],
  ['rV', 'virtual translation register'],
  ['rG', 'global threshold register: the first global register'],
  ['rL', 'local threshold register: the number of local registers'],
  ['rA', 'arithmetic status register: rounding mode, enable bits and event bits'],
  ['rF', 'failure location register'],
  ['rP', 'prediction register, for CSWAP'],
  ['rW', 'where-interrupted register (trip)'],
  ['rX', 'execution register (trip)'],
  ['rY', 'Y operand (trip)'],
  ['rZ', 'Z operand (trip)'],
  ['rWW', 'where-interrupted register (trap)'],
  ['rXX', 'execution register (trap)'],
  ['rYY', 'Y operand (trap)'],
  ['rZZ', 'Z operand (trap)'],
];

/** By the number that GET and PUT use. */
export const SPECIAL_REGISTERS: readonly SpecialRegister[] = SPECIALS.map(([name, meaning]) => ({ name, meaning }));

/** The services of `TRAP 0,Y,Z`, by Y. */
export const TRAP_CALLS = [
  'Halt',
  'Fopen',
  'Fclose',
  'Fread',
  'Fgets',
  'Fgetws',
  'Fwrite',
  'Fputs',
  'Fputws',
  'Fseek',
  'Ftell',
] as const;
