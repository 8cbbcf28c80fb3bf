// An instruction word taken apart, and what can be said of it without running it.
import { INDIRECT } from './cpu/addressing.ts';
import { rA, rI1, rJ, rX, type State } from './cpu/state.ts';
import { type Operation, REGISTER_NAMES } from './instructions.ts';
import { MEMORY_SIZE } from './model.ts';
import { type InstructionFields, integerOf, type Word } from './word.ts';

export interface Decoded extends InstructionFields {
  readonly location: number;
  readonly word: Word;
  readonly operation: Operation;
  /** M, when the instruction is not indexed. */
  readonly target: number | undefined;
}

/** The instruction in a cell, or nothing if there is no such cell or it holds none. */
export function decodeAt(state: State, location: number): Decoded | undefined {
  if (Math.abs(location) >= MEMORY_SIZE) return undefined;
  const word = state.peek(location);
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

export function isUnconditional({ mnemonic }: Operation): boolean {
  return mnemonic === 'JMP' || mnemonic === 'JSJ';
}

/** The index registers that the I byte names. */
export function indexRegisters(index: number): number[] {
  return [index >> 3, index & 7].filter((modifier) => modifier > 0 && modifier < INDIRECT);
}

const names = (...registers: number[]): string[] => registers.map((register) => REGISTER_NAMES[register]);

/** The registers and indicators that an operation always writes; rJ only if it `jumps`. Overflow is not among them. */
export function registersWritten({ mnemonic, code, addressRole }: Operation, jumps: boolean): string[] {
  if (addressRole === 'jump')
    return [...(jumps && mnemonic !== 'JSJ' ? names(rJ) : []), ...(mnemonic.endsWith('OV') ? ['OV'] : [])];
  if (code >= 56) return ['CI'];
  if ((code >= 8 && code < 24) || code >= 48) return names(code & 7);
  if (code === 7) return names(rI1);
  if (code === 0 || code > 7 || mnemonic === 'HLT' || mnemonic === 'INT') return [];
  return /^(MUL|DIV|CHAR|OCT|S[LR](AX|C|B))$/.test(mnemonic) ? names(rA, rX) : names(rA);
}
