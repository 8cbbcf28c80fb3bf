// From words back to MIXAL: one instruction for traces and the debugger, or a whole program as source text.
import { formatValue } from '../../core/value.ts';
import type { Operation } from './instructions.ts';
import type { Model } from './model.ts';
import { formatFieldSpec, numberOf, type Word } from './word.ts';

const LAST_DOUBLE_INDEX = 63;

function fieldText({ field: usual, fieldRole }: Operation, field: number): string {
  if (field === usual && fieldRole !== 'unit') return '';
  return `(${fieldRole === 'field' ? formatFieldSpec(field) : field})`;
}

function indexText(index: number, model: Model): string {
  if (index === 0) return '';
  return `,${model.hasIndirection && index > 7 && index <= LAST_DOUBLE_INDEX ? formatFieldSpec(index) : index}`;
}

/** The operation and operand of an instruction word. `name` may supply a symbol for its address. */
function instructionParts(
  word: Word,
  model: Model,
  name?: (address: number, operation: Operation) => string | undefined,
): [mnemonic: string, operand: string] | undefined {
  const { address, index, field, code } = model.words.unpack(word);
  const operation = model.decode(code, field);
  if (!operation) return undefined;
  const rest = indexText(index, model) + fieldText(operation, field);
  if (operation.addressRole === 'none' && address === 0 && !rest) return [operation.mnemonic, ''];
  const value = numberOf(address);
  return [operation.mnemonic, (name?.(value, operation) ?? formatValue(value)) + rest];
}

/** A word as the instruction that assembles to it, such as `LDA 2000,2(0:3)`, or nothing if it is no instruction. */
export function instructionText(word: Word, model: Model): string | undefined {
  return instructionParts(word, model)?.join(' ').trimEnd();
}
