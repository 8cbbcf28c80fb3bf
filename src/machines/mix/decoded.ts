// An instruction word taken apart, and what can be said of it without running it.
import { INDIRECT } from './cpu/addressing.ts';
import type { State } from './cpu/state.ts';
import { type Family, type Operation, REGISTER_NAMES } from './instructions.ts';
import { MEMORY_SIZE } from './model.ts';
import { type InstructionFields, integerOf, magnitudeOf, type Word, type WordFormat } from './word.ts';

export interface Decoded extends InstructionFields {
  readonly location: number;
  readonly word: Word;
  readonly operation: Operation;
  /** M, when the instruction is not indexed. */
  readonly target: number | undefined;
}

/** The instruction in a cell, or nothing if there is no such cell or it holds none. */
export function decodeAt(state: State, location: number): Decoded | undefined {
  return Math.abs(location) < MEMORY_SIZE ? decodeWord(state, location, state.peek(location)) : undefined;
}

/** The same for a word that the cell need not hold now. */
export function decodeWord(state: State, location: number, word: Word): Decoded | undefined {
  const { address, index, field, code } = state.words.unpack(word);
  const operation = state.model.decode(code, field);
  return (
    operation && {
      address,
      index,
      field,
      code,
      location,
      word,
      operation,
      target: index === 0 ? integerOf(address) : undefined,
    }
  );
}

/** All of an instruction but its address: the bytes I, F and C, as one number. */
export function formOf(words: WordFormat, word: Word): number {
  return words.bytesAt(magnitudeOf(word), 0, 3);
}

export function isUnconditional({ mnemonic }: Operation): boolean {
  return mnemonic === 'JMP' || mnemonic === 'JSJ';
}

/** The index registers that the I byte names. */
export function indexRegisters(index: number): number[] {
  return [index >> 3, index & 7].filter((modifier) => modifier > 0 && modifier < INDIRECT);
}

const WRITE_AX: readonly Family[] = ['MUL', 'DIV', 'CHAR', 'OCT', 'SLAX', 'SRAX', 'SLC', 'SRC', 'SLB', 'SRB'];
const WRITE_NONE: readonly Family[] = ['NOP', 'HLT', 'INT', 'IOC', 'IN', 'OUT', 'STr', 'STJ', 'STZ'];

/** The registers and indicators that an operation always writes; rJ only if it `jumps`. Overflow is not among them. */
export function registersWritten({ family, register, addressRole }: Operation, jumps: boolean): string[] {
  if (addressRole === 'jump')
    return [...(jumps && family !== 'JSJ' ? ['rJ'] : []), ...(family === 'JOV' || family === 'JNOV' ? ['OV'] : [])];
  if (family.includes('CMP')) return ['CI'];
  if (family === 'MOVE') return ['rI1'];
  if (WRITE_NONE.includes(family)) return [];
  return WRITE_AX.includes(family) ? ['rA', 'rX'] : [REGISTER_NAMES[register]];
}
