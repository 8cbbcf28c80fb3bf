// MIX's state as the books draw it: words in six boxes, and the field that the next instruction works on.
import type { AddressForm, FieldMark } from '../../core/panels.ts';
import { INDIRECT } from './cpu/addressing.ts';
import type { State } from './cpu/state.ts';
import { decodeAt, indexRegisters } from './decoded.ts';
import { REGISTER_NAMES } from './instructions.ts';
import { MEMORY_SIZE } from './model.ts';
import { integerOf, WHOLE_WORD, type Word } from './word.ts';

export function partsOf({ words }: State, word: Word, register: string | undefined): string[] {
  if (register === 'OV' || register === 'CI') return [];
  const short = register !== undefined && /^r[IJ]/.test(register);
  return words
    .format(word)
    .split(' ')
    .map((part, i) => (short && i >= 1 && i <= 3 ? '' : part));
}

export function fieldMarks(state: State): FieldMark[] {
  const next = decodeAt(state, state.location);
  if (!next || (next.operation.addressRole !== 'read' && next.operation.addressRole !== 'write')) return [];
  const { index, address, operation } = next;
  const field = operation.fieldRole === 'field' ? next.field : WHOLE_WORD;
  const [first, last] = [field >> 3, field & 7];
  const marks: FieldMark[] = [];
  const m = indexRegisters(index).reduce(
    (sum, register) => sum + integerOf(state.register(register)),
    integerOf(address),
  );
  const direct = index >> 3 < INDIRECT && (index & 7) < INDIRECT;
  if (direct && m >= state.lowest && m < MEMORY_SIZE) marks.push({ address: BigInt(m), first, last });
  const { family } = operation;
  const register = family === 'STJ' ? 'rJ' : REGISTER_NAMES[operation.register];
  if (family.includes('CMP')) marks.push({ register, first, last });
  else if (family === 'STr' || family === 'STJ') {
    // A store takes the register's sign if L is 0, and as many bytes as it needs from the right.
    if (first === 0) marks.push({ register, first: 0, last: 0 });
    if (last > 0) marks.push({ register, first: 5 - last + Math.max(first, 1), last: 5 });
  }
  return marks;
}

export function addressForms(state: State, location: number): AddressForm[] {
  const decoded = decodeAt(state, location);
  if (!decoded || !['read', 'write', 'block'].includes(decoded.operation.addressRole)) return [];
  const [index, base] = indexRegisters(decoded.index).map((number) => REGISTER_NAMES[number]);
  return index ? [{ displacement: BigInt(integerOf(decoded.address)), index, base }] : [];
}
