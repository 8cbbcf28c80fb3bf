// The terms of the PDP-11's instructions, for the narrator: operands in their modes, the stack, and RT-11's requests.
import type { MemoryAccess } from '../../core/machine.ts';
import { mapped, type Narration, type Scene, type Term } from '../../core/narration.ts';
import { MEMORY_SIZE } from './bus.ts';
import {
  fieldOf,
  hasMode,
  type Operand,
  PC,
  REGISTERS,
  type Row,
  readsDestination,
  rowOf,
  V,
  writesDestination,
} from './instructions.ts';
import type { Pdp11Machine } from './machine.ts';
import { EMT, EXIT, GTLIN, PRINT, RCTRLO, TTYIN, TTYOUT } from './rt11.ts';
import { DEFERRED, IMMEDIATE } from './text.ts';

const [PUSHED, POPPED] = [0o46, 0o26];

/** A register of a device does not keep what is stored in it, so no result can be told. */
const TO_DEVICE: Readonly<Record<string, string>> = {
  MOV: 'send SRC to &DST',
  CLR: 'send 0 to &DST',
  BIS: 'set the bits SRC in &DST',
  BIC: 'clear the bits SRC in &DST',
};

const REQUESTS: Readonly<Record<number, string>> = {
  [TTYIN]: 'ask RT-11 for a character (.TTYIN)',
  [TTYOUT]: 'ask RT-11 to print a character (.TTYOUT)',
  [GTLIN]: 'ask RT-11 for a line (.GTLIN)',
  [EXIT]: 'ask RT-11 to end the run (.EXIT)',
  [PRINT]: 'ask RT-11 to print a string (.PRINT)',
  [RCTRLO]: 'ask RT-11 to let output through (.RCTRLO)',
};

function registerTerm(scene: Scene, number: number): Term {
  const name = REGISTERS[number];
  return scene.register(name, { name: scene.alias(number) ?? name, ...(name === 'SP' && { reading: 'address' }) });
}

/** The operands in order. Each takes its own accesses from those of the step, and its own word from the instruction. */
function operandsOf(machine: Pdp11Machine, scene: Scene, row: Row, word: number): Record<string, Term> {
  const { address, size: length } = scene.instruction;
  const accesses: MemoryAccess[] = scene.accesses.filter(
    (each) => each.address < address || each.address >= address + BigInt(length),
  );
  const size = row.mnemonic === row.family ? 2 : 1;
  const terms: Record<string, Term> = {};
  let next = address + 2n;
  for (const operand of row.operands) {
    const field = fieldOf(word, operand);
    const [mode, number] = [field >> 3, field & 7];
    if (operand === 'REG') terms.REG = registerTerm(scene, field);
    if (!hasMode(operand)) continue;
    const register =
      number === PC
        ? { name: 'PC', before: next, after: scene.register('PC').after, bits: 16 }
        : registerTerm(scene, number);
    const extra = mode >= 6 || (number === PC && mode >> 1 === 1) ? machine.readCell(next) : undefined;
    if (extra !== undefined) next += 2n;
    if (mode === 0) {
      // MOVB fills the whole register.
      const isWhole = size === 2 || (row.family === 'MOV' && operand === 'DST');
      terms[operand] = isWhole
        ? register
        : mapped(register, (value) => Number(value) & 0xff, { bits: 8, name: `the low byte of ${register.name}` });
    } else if (field === IMMEDIATE) terms[operand] = scene.number((extra ?? 0) % 256 ** size, { bits: 8 * size });
    else {
      const isAbsolute = number === PC && mode !== 7;
      const pointer = field & DEFERRED && mode > 1 && !isAbsolute ? accesses.shift() : undefined;
      const count = operand === 'DST' ? Number(readsDestination(row)) + Number(writesDestination(row)) : 1;
      const [own] = accesses.splice(0, count);
      if (!own) continue;
      const way = pointer ? scene.cell(pointer.address, 2, 'pointed').name : register.name;
      const isIndexed = mode === 6 && !isAbsolute && scene.number(extra ?? 0).reading === 'address';
      const onStack = !pointer && REGISTERS[number] === 'SP';
      const note = isAbsolute || onStack ? undefined : isIndexed ? `with ${scene.shown(register)}` : `by way of ${way}`;
      const cell = scene.cell(own.address, size, isAbsolute ? 'direct' : isIndexed ? 'indexed' : 'pointed', { note });
      terms[operand] = onStack
        ? { ...cell, name: mode === 6 ? `${extra?.toString(8)}(SP)` : 'the top of the stack' }
        : cell;
      if (mode > 1 && mode < 6 && number !== PC) terms[`${operand} pointer`] = { ...register, reading: 'address' };
    }
  }
  return terms;
}

export const narration: Narration<Pdp11Machine> = {
  scriptOf(machine, scene) {
    const word = machine.readCell(scene.instruction.address);
    const row = rowOf(word);
    if (row?.word === EMT && scene.instruction.flow !== 'call') return { phrase: REQUESTS[word - EMT], quiet: ['SP'] };
    const { trap } = scene.step;
    if (trap && !/interrupt|trace/.test(trap)) return { phrase: 'trap' };
    if (!row?.phrase) return {};
    const terms = operandsOf(machine, scene, row, word);
    // An instruction that computes with PC, or on its own words, is left to its meaning.
    const isOdd = (operand: Operand): boolean =>
      operand === 'REG' ? fieldOf(word, operand) === PC : hasMode(operand) && !terms[operand];
    if (row.operands.some(isOdd)) return {};
    if (row.family === 'MOV' && fieldOf(word, 'DST') === PUSHED) return { phrase: 'push SRC', terms, quiet: true };
    if (row.family === 'MOV' && fieldOf(word, 'SRC') === POPPED)
      return { phrase: "pop DST' into &DST", terms, quiet: ['SP'] };
    const places = terms.DST?.places ?? [];
    if (writesDestination(row) && places.some((place) => typeof place === 'bigint' && place >= MEMORY_SIZE))
      return { phrase: TO_DEVICE[row.family] ?? 'change &DST', terms, quiet: places };
    if (row.operands[0] === 'VALUE') {
      const ODD = registerTerm(scene, fieldOf(word, 'REG') | 1);
      const isPair = ODD.name !== terms.REG.name;
      const PAIR = isPair ? scene.joined(`${terms.REG.name}:${ODD.name}`, terms.REG, ODD) : ODD;
      const fails = row.family === 'DIV' && Number(scene.register('PSW').after) & V;
      return {
        phrase: fails ? 'end in overflow, since the quotient of PAIR by VALUE does not fit in a word' : row.phrase,
        terms: { ...terms, ODD, PAIR },
      };
    }
    return { phrase: row.phrase, terms, reading: row.family === 'BIT' ? 'bits' : undefined };
  },
  quiet: /^PSW$/,
  carries: ['V', 'C'],
};
