// What may stand in the operation field, and the operands that each operation takes.
import type { OperationInfo } from '../../../core/definition.ts';
import { MNEMONICS, type Shape } from '../instructions.ts';
import type { FieldName } from './problems.ts';

/**
 * `immediate`: a register, or a pure value, which picks the odd opcode of the pair. `relative`: an address near the
 * instruction. `address`: a register, or an address near a base address.
 */
export type Accepts = 'register' | 'pure' | 'either' | 'immediate' | 'relative' | 'address';

/** One way to write the operands: the field that each goes to, and what it accepts. */
export type Form = readonly (readonly [field: FieldName, accepts: Accepts])[];

const one = (xyz: Accepts): Form => [['XYZ', xyz]];
const two = (x: Accepts, yz: Accepts): Form => [
  ['X', x],
  ['YZ', yz],
];
const three = (x: Accepts, y: Accepts, z: Accepts): Form => [
  ['X', x],
  ['Y', y],
  ['Z', z],
];
/** Y may be left out, and is then 0. */
const optionalY = (x: Accepts, y: Accepts, z: Accepts): Form[] => [
  three(x, y, z).filter(([field]) => field !== 'Y'),
  three(x, y, z),
];
const memory = (x: Accepts): Form[] => [two(x, 'address'), three(x, 'register', 'immediate')];

const FORMS: Readonly<Record<Shape, readonly Form[]>> = {
  integer: [three('register', 'register', 'immediate')],
  float: [three('register', 'register', 'register')],
  round: optionalY('register', 'pure', 'register'),
  convert: optionalY('register', 'pure', 'immediate'),
  negate: optionalY('register', 'pure', 'immediate'),
  memory: memory('register'),
  hint: memory('pure'),
  pushgo: memory('either'),
  wyde: [two('register', 'pure')],
  branch: [two('register', 'relative')],
  pushj: [two('either', 'relative')],
  jump: [one('relative')],
  get: [two('register', 'pure')],
  put: [two('pure', 'immediate')],
  pop: [one('pure'), two('pure', 'pure')],
  save: [two('register', 'pure')],
  unsave: [one('register'), two('pure', 'register')],
  code: [one('pure')],
  free: [one('either'), ...optionalY('either', 'either', 'either')],
};

export interface Operation {
  readonly name: string;
  /** The even opcode of an instruction; absent for a directive. */
  readonly code?: number;
  /** Empty for a list of data. */
  readonly forms: readonly Form[];
  /** The bytes in each item that it assembles, to which the location is aligned; 0 if it assembles nothing. */
  readonly size: number;
}

type Row = readonly [name: string, operands: string, takes: Accepts | number, meaning: string];

/** A list of data has the size of its items in place of what it accepts. */
const DIRECTIVES: readonly Row[] = [
  ['IS', 'value|$register', 'either', 'Make the label a name for this value or register.'],
  ['LOC', 'address', 'either', 'Go on assembling at this address.'],
  [
    'GREG',
    'value',
    'pure',
    'Take the next global register and start it with this value; unless 0, it is a base address.',
  ],
  ['LOCAL', '$register', 'register', 'Demand that this register is not global when the program starts.'],
  ['PREFIX', 'symbol', 'pure', 'Put this in front of each symbol that does not start with a colon.'],
  ['BYTE', 'value,...', 1, 'Assemble one byte for each value, or for each byte of a string.'],
  ['WYDE', 'value,...', 2, 'Assemble two bytes for each value, at an even address.'],
  ['TETRA', 'value,...', 4, 'Assemble four bytes for each value, at a multiple of 4.'],
  ['OCTA', 'value,...', 8, 'Assemble eight bytes for each value, at a multiple of 8. A symbol may be defined later.'],
  ['BSPEC', 'type', 'either', 'Start special data, which goes to the object file but is not loaded.'],
  ['ESPEC', '', 'pure', 'End special data.'],
];

export function opcodeOf(mnemonic: string): number {
  const opcode = MNEMONICS.get(mnemonic);
  if (!opcode) throw new Error(`${mnemonic} is not in the instruction table`);
  return opcode.code;
}

const ALL: readonly Operation[] = [
  ...[...MNEMONICS].map(([name, { code, shape }]) => ({ name, code, forms: FORMS[shape], size: 4 })),
  { name: 'SET', code: opcodeOf('SETL'), forms: [two('register', 'either')], size: 4 },
  { name: 'LDA', code: opcodeOf('ADDU'), forms: FORMS.memory, size: 4 },
  ...DIRECTIVES.map(([name, , takes]) =>
    typeof takes === 'number' ? { name, forms: [], size: takes } : { name, forms: [one(takes)], size: 0 },
  ),
];

export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(ALL.map((operation) => [operation.name, operation]));

/** The operations that the assembler adds to those of the machine. */
export const ASSEMBLER_OPERATIONS: readonly OperationInfo[] = [
  {
    mnemonic: 'SET',
    kind: 'instruction',
    operands: '$X,$Y|YZ',
    meaning: 'Copy $Y to $X (as OR $X,$Y,0), or set $X to a constant below 65536 (as SETL).',
    cost: '1 oop',
  },
  {
    mnemonic: 'LDA',
    kind: 'instruction',
    operands: '$X,address',
    meaning: 'Set $X to an address, as ADDU of a base register and an offset.',
    cost: '1 oop',
  },
  ...DIRECTIVES.map(([mnemonic, operands, , meaning]) => ({ mnemonic, kind: 'directive' as const, operands, meaning })),
];
