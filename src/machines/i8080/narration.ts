// The terms of the 8080's instructions, for the narrator: registers, pairs, cells, and the services of CP/M.
import type { Narration, Scene, Script, Term } from '../../core/narration.ts';
import { BIOS, BIOS_CALLS } from './cpm.ts';
import { isField, numeral, OPCODES } from './instructions.ts';
import type { I8080Machine } from './machine.ts';

const PAIRS: Readonly<Record<string, string>> = { B: 'BC', D: 'DE', H: 'HL', PSW: 'AF' };

/** By the number in C. */
const FUNCTIONS: Readonly<Record<number, string>> = {
  0: 'to end the run',
  1: 'for a key',
  2: 'to print a character',
  5: 'to list a character',
  6: 'to use the console directly',
  9: 'to print a string',
  10: 'for a line',
  11: 'whether a key is waiting',
  12: 'for its version',
};

function pairNamed(scene: Scene, name: string): Term {
  if (name === 'SP') return scene.register(name, { reading: 'address' });
  const [high, low] = [...PAIRS[name]].map((half) => scene.register(half));
  const pair = scene.joined(name === 'PSW' ? name : PAIRS[name], high, low);
  return { ...pair, reading: name === 'PSW' ? 'bits' : 'unsigned' };
}

/** CP/M serves a call within the instruction that makes it, and returns its answer in A, B and HL alike. */
function service(scene: Scene, target: number): Script {
  const number = Number(scene.register('C').before);
  const bios = target === 0 ? 'WBOOT' : BIOS_CALLS[(target - BIOS) / 3];
  const phrase = bios
    ? `call ${bios} of CP/M`
    : `ask CP/M ${FUNCTIONS[number] ?? 'for a service'} (function ${number})`;
  const answers = bios ? /^CON(IN|ST)$/.test(bios) : [1, 6, 11, 12].includes(number);
  const quiet = ['B', 'H', 'L', 'SP', ...(answers ? [] : ['A']), ...scene.accesses.map(({ address }) => address)];
  return { phrase: answers ? `${phrase}, and put A' in &A` : phrase, terms: { A: scene.register('A') }, quiet };
}

export const narration: Narration<I8080Machine> = {
  scriptOf(machine, scene) {
    const { address, size, target } = scene.instruction;
    const { row, names } = OPCODES[machine.readCell(address)];
    const data = size === 1 ? 0 : Number(scene.cell(address + 1n, size - 1).before);
    if (/^(CALL|JMP)/.test(row.action) && target === undefined) {
      const isServed = row.action !== 'CALL_IF' || scene.step.registers.length > 0 || scene.step.stop;
      if (isServed) return service(scene, data);
    }
    if (!row.phrase) return row.action === 'HLT' ? { phrase: scene.step.stop ? 'halt' : 'wait for an interrupt' } : {};
    const [HL, DE] = ['H', 'D'].map((name) => pairNamed(scene, name));
    const via = (pair: Term): Term => scene.cell(pair.before, 1, 'pointed', { note: `by way of ${pair.name}` });
    const terms: Record<string, Term> = { HL, DE, A: scene.register('A') };
    for (const [i, operand] of row.operands.entries()) {
      if (operand === 'TO' || operand === 'FROM')
        terms[operand] = names[i] === 'M' ? via(HL) : scene.register(names[i]);
      else if (operand === 'ADDRESS') terms.CELL = scene.cell(data, row.mnemonic.endsWith('HLD') ? 2 : 1);
      else if (operand === 'B|D') terms.CELL = via(pairNamed(scene, names[i]));
      else if (isField(operand)) terms.PAIR = pairNamed(scene, names[i]);
      else
        terms[operand] = scene.number(data, { bits: 8 * (size - 1), ...(operand === 'PORT' && { reading: 'bits' }) });
    }
    if (names[0] === 'A' && /^(ORA|ANA)$/.test(row.mnemonic)) return { phrase: 'compare A with 0', terms, quiet: true };
    if (names[0] === 'A' && /^(XRA|SUB)$/.test(row.mnemonic)) return { phrase: 'A ← 0', terms };
    const quiet = /^(PUSH|POP|XTHL|XCHG)$/.test(row.mnemonic) || undefined;
    return { phrase: row.phrase, terms, quiet, reading: row.mnemonic === 'DAA' ? 'bits' : 'unsigned' };
  },
  pattern: (value, bits) => numeral(Number(value), bits === 1 ? 16 : bits),
  isAddress: (value, { program }) => value > 0xffn && program.cells.has(Number(value)),
  quiet: /^(F|IE)$/,
  carries: ['CY'],
};
