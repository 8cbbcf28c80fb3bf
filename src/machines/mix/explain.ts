// The whole message of a fault: the instruction, what is wrong with it, and the values that led there.
import { placementAt } from '../../core/program.ts';
import { formatValue } from '../../core/value.ts';
import { rJ, type State } from './cpu/state.ts';
import { decodeAt, indexRegisters } from './decoded.ts';
import { instructionText } from './disassemble.ts';
import { REGISTER_NAMES } from './instructions.ts';
import { MEMORY_SIZE } from './model.ts';
import type { MixProgram } from './program.ts';
import { numberOf } from './word.ts';

/** Zero words are NOPs, so a program without a HLT slides to the end of memory. */
function ranOff(state: State, program: MixProgram, problem: string): string {
  const code = program.placements.filter(({ kind }) => kind === 'code');
  const last = code.reduce((best, place) => (place.address > best.address ? place : best), code[0]);
  const lastJump = numberOf(state.register(rJ)) - 1;
  const jump = lastJump >= 0 && placementAt(program, lastJump);
  return `the program ${problem}${last ? `; is a HLT missing after line ${last.line}?` : ''}${jump ? ` (the last jump was on line ${jump.line})` : ''}`;
}

/** `problem` continues a sentence about the next instruction. */
export function explainFault(state: State, program: MixProgram, problem: string): string {
  const { location, words, model } = state;
  if (location >= MEMORY_SIZE) return ranOff(state, program, problem);
  const word = state.peek(location);
  const decoded = decodeAt(state, location);
  const involved = new Set(indexRegisters(decoded?.index ?? 0));
  if (decoded?.operation.mnemonic === 'MOVE') involved.add(1);
  if (decoded && /^(INC|DEC)\d/.test(decoded.operation.mnemonic)) involved.add(decoded.code & 7);
  const notes = [...involved].map(
    (register) => `${REGISTER_NAMES[register]} = ${formatValue(numberOf(state.register(register)))}`,
  );

  const kind = placementAt(program, location)?.kind;
  if (kind === 'data' || kind === 'literal')
    notes.push(`cell ${location} is data; is a HLT or a jump missing before it?`);
  else if (!decoded && kind === 'code' && !Object.is(program.cells.get(location), numberOf(word)))
    notes.push('the program has overwritten this instruction');
  return `${instructionText(word, model) ?? `the word ${words.format(word)}`} ${problem}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}
