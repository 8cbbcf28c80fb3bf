// Turns an operation and its operands into an instruction: checks each operand against its field, and finds base
// addresses and relative addresses.
import { OPCODES, SPECIAL_REGISTERS } from '../instructions.ts';
import type { Operand } from './expressions.ts';
import { type Accepts, type Form, type Operation, opcodeOf } from './operations.ts';
import type { FieldName, Reporter } from './problems.ts';

export interface Target {
  readonly reporter: Reporter;
  readonly location: bigint;
  /** The starting values of $254, $253, ... so far. */
  readonly globals: readonly bigint[];
  /** Whether an address far from every base is built in $255, rather than refused. */
  readonly expand: boolean;
  /** Assembles a tetra whose last `open` bytes wait for a future reference. */
  emitTetra(tetra: number, open?: number): void;
  /** Has the instruction at the location mended when the operand gets its value. */
  awaitSymbol(operand: Operand, bits: 16 | 24): void;
}

const FIELDS: Readonly<Record<FieldName, { readonly shift: number; readonly bits: 8 | 16 | 24 }>> = {
  X: { shift: 16, bits: 8 },
  Y: { shift: 8, bits: 8 },
  Z: { shift: 0, bits: 8 },
  YZ: { shift: 0, bits: 16 },
  XYZ: { shift: 0, bits: 24 },
};

/** Added to an instruction, it picks the immediate or backward opcode. */
const ODD_OPCODE = 1 << 24;
const SCRATCH_REGISTER = 255;
export const FIRST_GREG = 254;
const MAX_ROUNDING_MODE = 4;

/** The form that has this many operands. */
export function formFor({ name, forms }: Operation, operands: readonly Operand[], reporter: Reporter): Form {
  const form = forms.find(({ length }) => length === operands.length);
  if (form) return form;
  const [{ at }, last] = [operands[0], operands[operands.length - 1]];
  const details = { operation: name, count: operands.length, allowed: forms.map(({ length }) => length) };
  return reporter.fail('operand-count', { at, length: last.at + last.length - at }, details);
}

/** Demands a value, and remarks on a register in place of a pure value or the reverse. */
export function checkKind(
  operation: string,
  [field, accepts]: Form[number],
  operand: Operand,
  reporter: Reporter,
): void {
  if (operand.kind === 'unknown' && operand.symbol) {
    reporter.fail('unknown-value', operand, { field, unknown: operand.symbol });
  }
  const wanted: Accepts = accepts === 'relative' ? 'pure' : accepts;
  if ((wanted === 'pure' || wanted === 'register') && operand.kind !== wanted) {
    reporter.note('wrong-kind', operand, { operation, field, wanted });
  }
}

/** Whether a distance in tetras fits a relative address of this width. */
export function reaches(distance: bigint, bits: number): boolean {
  return distance === BigInt.asIntN(bits + 1, distance);
}

function relativeAddress(operand: Operand, bits: number, { reporter, location }: Target): number {
  if (operand.value & 3n) reporter.note('misaligned-target', operand, { target: operand.value });
  const distance = (BigInt.asIntN(64, operand.value) >> 2n) - (BigInt.asIntN(64, location) >> 2n);
  if (!reaches(distance, bits)) reporter.fail('target-too-far', operand, { distance, bits });
  return Number(BigInt.asUintN(bits, distance)) + (distance < 0n ? ODD_OPCODE : 0);
}

/** Assembles the instructions that put `value` in $255. */
function buildInScratch(value: bigint, target: Target): void {
  let family = opcodeOf('SETH');
  for (let wyde = 0; wyde < 4; wyde++) {
    const part = Number((value >> BigInt(48 - 16 * wyde)) & 0xffffn);
    if (part === 0 && (value !== 0n || wyde < 3)) continue;
    target.emitTetra((family + wyde) * ODD_OPCODE + (SCRATCH_REGISTER << 16) + part);
    family = opcodeOf('ORH');
  }
}

/** The Y and Z that reach a memory address from the nearest base at or below it. */
function basedAddress(operand: Operand, target: Target): number {
  const address = operand.value;
  let base = 0n;
  for (const value of target.globals) if (value <= address && value > base) base = value;
  const register = base === 0n ? undefined : FIRST_GREG - target.globals.indexOf(base);
  const gap = address - base;
  if (register !== undefined && gap <= 0xffn) return ODD_OPCODE + (register << 8) + Number(gap);
  if (!target.expand) target.reporter.fail('no-base-address', operand, { address, gap: base === 0n ? undefined : gap });
  buildInScratch(gap, target);
  return register === undefined ? ODD_OPCODE + (SCRATCH_REGISTER << 8) : (register << 8) + SCRATCH_REGISTER;
}

/** What an operand adds to the instruction. */
function encodeOperand(operation: string, place: Form[number], operand: Operand, target: Target): number {
  const [field, accepts] = place;
  const { shift, bits } = FIELDS[field];
  const { kind, value } = operand;
  checkKind(operation, place, operand, target.reporter);
  if (accepts === 'relative' && kind === 'pure') return relativeAddress(operand, bits, target);
  if (accepts === 'address') return kind === 'pure' ? basedAddress(operand, target) : ODD_OPCODE + (Number(value) << 8);
  const kept = BigInt.asUintN(bits, value);
  if (kept !== value) target.reporter.note('field-too-large', operand, { operation, field, value });
  return (Number(kept) << shift) + (accepts === 'immediate' && kind === 'pure' ? ODD_OPCODE : 0);
}

/** Remarks on a constant that fits its field but that no machine accepts there. */
function checkLegal(code: number, operands: readonly Operand[], reporter: Reporter): void {
  const limit = (operand: Operand, most: number, rule: string): void => {
    if (operand.value > most && operand.value <= 0xffffn) reporter.note('illegal-operand', operand, { rule });
  };
  const { shape } = OPCODES[code];
  if (shape === 'get' || shape === 'put') {
    limit(operands[shape === 'get' ? 1 : 0], SPECIAL_REGISTERS.length - 1, 'special registers are numbered 0 to 31');
  }
  if (shape === 'put') limit(operands[1], 0xff, 'PUT takes a register or a constant up to 255');
  if ((shape === 'round' || shape === 'convert') && operands.length === 3) {
    limit(operands[1], MAX_ROUNDING_MODE, 'rounding modes are numbered 0 to 4');
  }
}

/** Assembles an instruction with the even opcode `code`. */
export function encodeInstruction(
  operation: Operation,
  code: number,
  operands: readonly Operand[],
  target: Target,
): void {
  const form = formFor(operation, operands, target.reporter);
  const last = operands[operands.length - 1];
  const [lastField, lastAccepts] = form[form.length - 1];
  const future = lastAccepts === 'relative' && last.kind === 'unknown';
  const copies = operation.name === 'SET' && last.kind === 'register';
  let tetra = copies ? (opcodeOf('OR') + 1) * ODD_OPCODE + (Number(last.value) << 8) : code * ODD_OPCODE;
  if (future) target.awaitSymbol(last, lastField === 'XYZ' ? 24 : 16);
  for (let i = form.length - (future || copies ? 2 : 1); i >= 0; i--) {
    tetra += encodeOperand(operation.name, form[i], operands[i], target);
  }
  checkLegal(code, operands, target.reporter);
  target.emitTetra(tetra, future ? FIELDS[lastField].bits / 8 : 0);
}
