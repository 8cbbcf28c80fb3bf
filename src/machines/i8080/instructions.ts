// The instructions of the 8080A, as in Intel's 8080 Microcomputer Systems User's Manual, and what each opcode is.
import { formatWord } from '../../core/radix.ts';
import type { Value } from '../../core/value.ts';

export const MEMORY_SIZE = 0x10000;
export const WORD = 0xffff;

export const hex = (value: Value, bits: number = 16): string => formatWord({ radix: 16 }, value, bits);

/** Registers as instructions number them. M is the byte at the address in H and L. A pair has the number of its first. */
export const [B, C, D, E, H, L, M, A] = [0, 1, 2, 3, 4, 5, 6, 7];
const REGISTERS = ['B', 'C', 'D', 'E', 'H', 'L', 'M', 'A'];

/** The operands that are part of the opcode: how far each is shifted, and the name of each value that it may have. */
export const FIELDS = {
  TO: { shift: 3, names: REGISTERS },
  FROM: { shift: 0, names: REGISTERS },
  PAIR: { shift: 3, names: ['B', '', 'D', '', 'H', '', 'SP'] },
  'B|D|H|PSW': { shift: 3, names: ['B', '', 'D', '', 'H', '', 'PSW'] },
  'B|D': { shift: 3, names: ['B', '', 'D'] },
  NUMBER: { shift: 3, names: [...'01234567'] },
} as const;

/** The operands that follow the opcode, and their bytes. */
export const DATA = { BYTE: 1, PORT: 1, WORD: 2, ADDRESS: 2 } as const;

export type Operand = keyof typeof FIELDS | keyof typeof DATA;

export const isField = (operand: Operand): operand is keyof typeof FIELDS => operand in FIELDS;

/** The cases of the instruction cycle. They are numbered without gaps, so that it can choose by a table of jumps. */
// biome-ignore format: one line for each group
export const ACTIONS = {
  MOV: 0, MVI: 1, LXI: 2, LDA: 3, STA: 4, LHLD: 5, SHLD: 6, LDAX: 7, STAX: 8, XCHG: 9,
  ALU: 10, ALU_IMMEDIATE: 11, INR: 12, DCR: 13, INX: 14, DCX: 15, DAD: 16, DAA: 17, ROTATE: 18, CMA: 19, CMC: 20, STC: 21,
  JMP: 22, JUMP_IF: 23, CALL: 24, CALL_IF: 25, RET: 26, RETURN_IF: 27, RST: 28, PCHL: 29,
  PUSH: 30, POP: 31, XTHL: 32, SPHL: 33, IN: 34, OUT: 35, EI: 36, DI: 37, HLT: 38, NOP: 39,
} as const;

export interface Row {
  readonly mnemonic: string;
  /** With its fields zero. */
  readonly opcode: number;
  readonly operands: readonly Operand[];
  /** Clock periods, and those when an operand is M or the condition holds. */
  readonly states: readonly [usual: number, longer?: number];
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the meaning will not serve. */
  readonly phrase?: string;
  readonly action: keyof typeof ACTIONS;
}

function row(
  mnemonic: string,
  opcode: number,
  operands: Operand[],
  states: Row['states'],
  meaning: string,
  phrase?: string,
  action = mnemonic,
): Row {
  return { mnemonic, opcode, operands, states, meaning, phrase, action: action as Row['action'] };
}

/** In the order of their codes, as are the conditions. */
const ARITHMETIC = [
  ['ADD', 'ADI', 'add % to A', 'A ← A + %'],
  ['ADC', 'ACI', 'add % and the carry to A', 'A ← A + % + CY'],
  ['SUB', 'SUI', 'subtract % from A; the carry shows a borrow', 'A ← A − %'],
  ['SBB', 'SBI', 'subtract % and the carry from A', 'A ← A − % − CY'],
  ['ANA', 'ANI', 'keep the bits of A that are 1 in % too, and clear the carry', 'A ← A and %'],
  ['XRA', 'XRI', 'complement the bits of A that are 1 in %, and clear the carry', 'A ← A xor %'],
  ['ORA', 'ORI', 'set the bits of A that are 1 in %, and clear the carry', 'A ← A or %'],
  ['CMP', 'CPI', 'compare A with %: Z is set if they are equal, and the carry if A is less', 'compare A with %'],
];

const CONDITIONS = Object.entries({
  NZ: 'the result was not zero',
  Z: 'the result was zero',
  NC: 'the carry is clear',
  C: 'the carry is set',
  PO: 'the result had an odd number of 1 bits',
  PE: 'the result had an even number of 1 bits',
  P: 'the top bit of the result was 0',
  M: 'the top bit of the result was 1',
});

/** How the narrator words the second of each pair of those. */
const TESTS = [
  '[=] the last result {was|was not} zero (Z)',
  '[<u] the carry is {set|clear} (CY)',
  'the last result had an {even|odd} number of 1 bits (P)',
  'the top bit of the last result was {1|0} (S)',
];
const when = (verb: string, i: number): string => `${verb} ${i & 1 ? 'if' : 'unless'} ${TESTS[i >> 1]}`;

export const INSTRUCTIONS: readonly Row[] = [
  row('MOV', 0x40, ['TO', 'FROM'], [5, 7], 'copy the second register to the first', 'TO ← FROM'),
  row('MVI', 0x06, ['TO', 'BYTE'], [7, 10], 'put the byte in the register', 'TO ← BYTE'),
  row('LXI', 0x01, ['PAIR', 'WORD'], [10], 'put the word in the pair of registers', 'PAIR ← WORD'),
  row('LDA', 0x3a, ['ADDRESS'], [13], 'load A from the address', 'A ← CELL'),
  row('STA', 0x32, ['ADDRESS'], [13], 'store A at the address', 'CELL ← A'),
  row('LHLD', 0x2a, ['ADDRESS'], [16], 'load L from the address, and H from the next', 'HL ← CELL'),
  row('SHLD', 0x22, ['ADDRESS'], [16], 'store L at the address, and H at the next', 'CELL ← HL'),
  row('LDAX', 0x0a, ['B|D'], [7], 'load A from the address in the pair', 'A ← CELL'),
  row('STAX', 0x02, ['B|D'], [7], 'store A at the address in the pair', 'CELL ← A'),
  row('XCHG', 0xeb, [], [4], 'exchange DE and HL', 'exchange DE and HL'),
  ...ARITHMETIC.flatMap(([plain, immediate, meaning, phrase], i) => [
    row(
      plain,
      0x80 + 8 * i,
      ['FROM'],
      [4, 7],
      meaning.replace('%', 'the register'),
      phrase.replace('%', 'FROM'),
      'ALU',
    ),
    row(
      immediate,
      0xc6 + 8 * i,
      ['BYTE'],
      [7],
      meaning.replace('%', 'the byte'),
      phrase.replace('%', 'BYTE'),
      'ALU_IMMEDIATE',
    ),
  ]),
  row('INR', 0x04, ['TO'], [5, 10], 'add 1 to the register, and set all flags but the carry', 'TO ← TO + 1'),
  row('DCR', 0x05, ['TO'], [5, 10], 'subtract 1 from the register, and set all flags but the carry', 'TO ← TO − 1'),
  row('INX', 0x03, ['PAIR'], [5], 'add 1 to the pair; no flag changes', 'PAIR ← PAIR + 1'),
  row('DCX', 0x0b, ['PAIR'], [5], 'subtract 1 from the pair; no flag changes', 'PAIR ← PAIR − 1'),
  row('DAD', 0x09, ['PAIR'], [10], 'add the pair to HL; of the flags, only the carry changes', 'HL ← HL + PAIR'),
  row(
    'DAA',
    0x27,
    [],
    [4],
    'after an addition of decimal digits, make A two such digits again',
    'A ← A adjusted to two decimal digits',
  ),
  row(
    'RLC',
    0x07,
    [],
    [4],
    'rotate A left; the top bit also goes to the carry',
    'A ← A rotated left; CY ← the bit that leaves',
    'ROTATE',
  ),
  row(
    'RRC',
    0x0f,
    [],
    [4],
    'rotate A right; the lowest bit also goes to the carry',
    'A ← A rotated right; CY ← the bit that leaves',
    'ROTATE',
  ),
  row(
    'RAL',
    0x17,
    [],
    [4],
    'rotate A and the carry left, as nine bits',
    'A ← A rotated left through CY; CY ← the bit that leaves',
    'ROTATE',
  ),
  row(
    'RAR',
    0x1f,
    [],
    [4],
    'rotate A and the carry right, as nine bits',
    'A ← A rotated right through CY; CY ← the bit that leaves',
    'ROTATE',
  ),
  row('CMA', 0x2f, [], [4], 'complement A; no flag changes', 'A ← not A'),
  row('CMC', 0x3f, [], [4], 'complement the carry', 'CY ← not CY'),
  row('STC', 0x37, [], [4], 'set the carry', 'CY ← 1'),
  row('JMP', 0xc3, ['ADDRESS'], [10], 'jump to the address'),
  row('CALL', 0xcd, ['ADDRESS'], [17], 'push the address of the next instruction, and jump'),
  row('RET', 0xc9, [], [10], 'pop an address, and jump there'),
  ...CONDITIONS.flatMap(([name, holds], i) => [
    row(`J${name}`, 0xc2 + 8 * i, ['ADDRESS'], [10], `jump if ${holds}`, when('jump', i), 'JUMP_IF'),
    row(`C${name}`, 0xc4 + 8 * i, ['ADDRESS'], [11, 17], `call if ${holds}`, when('call', i), 'CALL_IF'),
    row(`R${name}`, 0xc0 + 8 * i, [], [5, 11], `return if ${holds}`, when('return', i), 'RETURN_IF'),
  ]),
  row('RST', 0xc7, ['NUMBER'], [11], 'call the address that is 8 times the number'),
  row('PCHL', 0xe9, [], [5], 'jump to the address in HL'),
  row(
    'PUSH',
    0xc5,
    ['B|D|H|PSW'],
    [11],
    'lower SP by 2, and store the pair there; PSW is A and the flags',
    'push PAIR',
  ),
  row(
    'POP',
    0xc1,
    ['B|D|H|PSW'],
    [10],
    'load the pair from the address in SP, and raise SP by 2',
    "pop PAIR' into &PAIR",
  ),
  row(
    'XTHL',
    0xe3,
    [],
    [18],
    'exchange HL and the word on top of the stack',
    "exchange HL and the top of the stack, which is HL'",
  ),
  row('SPHL', 0xf9, [], [5], 'copy HL to SP', 'SP ← HL'),
  row('IN', 0xdb, ['PORT'], [10], 'load A from the port', "load A' from port PORT into &A"),
  row('OUT', 0xd3, ['PORT'], [10], 'send A to the port', 'send A to port PORT'),
  row('EI', 0xfb, [], [4], 'turn interrupts on, after one more instruction'),
  row('DI', 0xf3, [], [4], 'turn interrupts off'),
  row('HLT', 0x76, [], [7], 'wait for an interrupt; if none can come, the run ends'),
  row('NOP', 0x00, [], [4], 'do nothing'),
];

export const ROW_NAMED: ReadonlyMap<string, Row> = new Map(INSTRUCTIONS.map((each) => [each.mnemonic, each]));

export interface Opcode {
  readonly row: Row;
  /** Its operands that are fields, by name. */
  readonly names: readonly string[];
  readonly size: number;
  /** If it has a condition, when that fails. */
  readonly states: number;
  /** Set on the twelve that Intel left out, and which the chip takes for others. */
  readonly isSpare?: boolean;
}

function opcodes(): Opcode[] {
  const table: Opcode[] = [];
  const fill = (row: Row, code: number, names: readonly string[]): void => {
    const operand = row.operands.at(names.length);
    if (operand && isField(operand)) {
      const { shift, names: all } = FIELDS[operand];
      for (const [value, name] of all.entries()) if (name) fill(row, code | (value << shift), [...names, name]);
    } else {
      const states = row.states[Number(names.includes('M'))] ?? 0;
      table[code] = { row, names, size: 1 + (operand ? DATA[operand] : 0), states };
    }
  };
  // HLT comes after MOV, and so takes the place of MOV M,M.
  for (const each of INSTRUCTIONS) fill(each, each.opcode, []);
  const twinOf = (code: number): number => (code < 0x40 ? 0x00 : code === 0xcb ? 0xc3 : code === 0xd9 ? 0xc9 : 0xcd);
  return Array.from({ length: 256 }, (_, code) => table[code] ?? { ...table[twinOf(code)], isSpare: true });
}

export const OPCODES: readonly Opcode[] = opcodes();

/** A number as source writes it. */
export const numeral = (value: number, bits: number): string => `${hex(value, bits).replace(/^[A-F]/, '0$&')}H`;

/** `data` is the word after the opcode. */
export function instructionText(code: number, data: number, nameOf?: (address: number) => string | undefined): string {
  const { row, names, size } = OPCODES[code];
  const last = size === 1 ? [] : size === 2 ? numeral(data & 0xff, 8) : (nameOf?.(data) ?? numeral(data, 16));
  return `${row.mnemonic} ${names.concat(last).join(',')}`.trimEnd();
}
