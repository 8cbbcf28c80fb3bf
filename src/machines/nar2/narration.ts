// The terms of the instructions of NAR 2 and NAR 1, for the narrator: the operand V, and the index register X.
import type { Narration, Scene, Term } from '../../core/narration.ts';
import type { Value } from '../../core/value.ts';
import { FLAGS, type Mnemonic } from './instructions.ts';
import type { NarMachine } from './machine.ts';
import { type Fields, MODELS } from './model.ts';
import { counterAt } from './program.ts';
import { floatText } from './text.ts';

const FLOATING: readonly Mnemonic[] = ['SAB', 'ODU', 'MNO', 'DEL', 'PZA'];

/** A constant is given without its index. Nothing for one that is found by indirection. */
function operandOf(machine: NarMachine, scene: Scene, { flags, index, parameter }: Fields): Term | undefined {
  const register = flags & FLAGS.P ? scene.register(`X${index}`) : undefined;
  const [first, last] = [scene.accesses[0], scene.accesses.at(-1)];
  const note = register && `with ${scene.shown(register)}`;
  if (!(flags & FLAGS.N) && last) {
    if (!(flags & FLAGS.I)) return scene.cell(last.address, 1, register ? 'indexed' : 'direct', { note });
    return scene.cell(last.address, 1, 'pointed', { note: `by way of ${scene.cell(first.address).name}` });
  }
  if (flags & FLAGS.I) return undefined;
  const counter = flags & FLAGS.R ? counterAt(machine.program, Number(scene.instruction.address)) : 0;
  return scene.number(parameter + counter);
}

export const narration: Narration<NarMachine> = {
  scriptOf(machine, scene) {
    const model = MODELS[machine.program.machine];
    const fields = model.unpack(machine.readCell(scene.instruction.address));
    const operation = model.operations[fields.code];
    if (!operation) return {};
    const { phrase, role, mnemonic } = operation;
    const V = role === 'none' || role === 'jump' ? undefined : operandOf(machine, scene, fields);
    const reading = FLOATING.includes(mnemonic) ? (word: Value): string => floatText(Number(word)) : 'signed';
    const X = mnemonic === 'PIR' ? scene.register(`X${fields.index}`) : undefined;
    if (!V) return { phrase: phrase.replace('V', 'the address that indirection gives'), terms: { X }, reading };
    if (!(fields.flags & FLAGS.N)) return { phrase, terms: { V, X }, reading };
    // A constant is an integer even in floating point, and may have an index register added to it.
    const constant = reading === 'signed' ? V : { ...V, reading: 'signed' as const };
    if (!(fields.flags & FLAGS.P)) return { phrase, terms: { V: constant, X }, reading };
    const INDEX = scene.register(`X${fields.index}`, { reading: 'signed' });
    const sum = V.before === 0 ? 'INDEX' : `INDEX ${V.before < 0 ? '−' : '+'} V`;
    const size = V.before < 0 ? { before: -V.before, after: -V.before, reading: 'signed' as const } : constant;
    return {
      phrase: phrase.replace(/(← )?V/, (_, alone) => (alone ? `← ${sum}` : `(${sum})`)),
      terms: { V: size, X, INDEX },
      reading,
    };
  },
  pattern: (value, _, { program }) =>
    `0x${BigInt.asUintN(MODELS[program.machine].wordBits, BigInt(value)).toString(16)}`,
};
