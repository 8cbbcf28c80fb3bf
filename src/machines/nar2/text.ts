// Words as text: an instruction in the standard syntax, its fields, and a floating-point number.
import type { Part } from '../../core/machine.ts';
import type { Address } from '../../core/value.ts';
import { FLAGS } from './instructions.ts';
import { type Fields, floatOf, type Model } from './model.ts';

const flagNames = (flags: number): string[] =>
  Object.entries(FLAGS).flatMap(([name, bit]) => (flags & bit ? name : []));

/** "X1, P, N, 5". `parameter` may name the parameter; `withIndex` shows the register even if it is X0. */
export function operandText(
  fields: Fields,
  parameter: string = String(fields.parameter),
  withIndex: boolean = false,
): string {
  const { index, flags } = fields;
  return [...(withIndex || index !== 0 || flags & FLAGS.P ? [`X${index}`] : []), ...flagNames(flags), parameter].join(
    ', ',
  );
}

/** Nothing if the word is no instruction that the assembler would take. */
export function instructionText(model: Model, word: number, parameter?: string): string | undefined {
  const fields = model.unpack(word);
  const operation = model.operations[fields.code];
  if (!operation || (operation.role === 'store' && fields.flags & FLAGS.N)) return undefined;
  const { mnemonic, role } = operation;
  const operand = operandText(fields, parameter, mnemonic === 'PIR');
  return role === 'none' && operand === '0' ? mnemonic : `${mnemonic} ${operand}`;
}

export function encodingOf(model: Model, word: number): Part[] {
  const { code, index, flags, parameter } = model.unpack(word);
  const binary = (value: number, digits: number): string => value.toString(2).padStart(digits, '0');
  if (model.indexRegisters === 0) {
    return [
      { name: 'code', text: binary(code, 3) },
      { name: 'address', text: binary(parameter, 5) },
    ];
  }
  return [
    { name: 'code', text: String(code).padStart(2, '0') },
    { name: 'index', text: String(index).padStart(2, '0') },
    { name: 'PRIN', text: binary(flags, 4) },
    { name: 'parameter', text: String(parameter) },
  ];
}

/** The bits of a word: in hexadecimal on NAR 2, in binary on NAR 1. */
export function bitsText({ wordBits }: Model, word: number): string {
  const text = wordBits === 8 ? (word & 0xff).toString(2) : (word >>> 0).toString(16).toUpperCase();
  return text.padStart(8, '0');
}

const MAX_FLOAT_DIGITS = 9;

/** The shortest decimal number that stands for this word. */
export function floatText(word: number): string {
  const value = floatOf(word);
  if (Object.is(value, -0)) return '-0.0';
  let digits = 1;
  while (digits < MAX_FLOAT_DIGITS && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return String(Number(value.toPrecision(digits))).replace(/^-?\d+$/, '$&.0');
}

/** In decimal, as addresses are typed. */
export function addressText({ memorySize }: Model, address: Address): string {
  return String(address).padStart(String(memorySize).length, '0');
}
