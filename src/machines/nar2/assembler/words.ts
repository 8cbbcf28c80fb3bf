// The word that an instruction or an item of data assembles to.
import type { Span } from '../../../core/diagnostic.ts';
import { FLAGS, type Operation } from '../instructions.ts';
import { fitsWord, type Model, signed, wordOfFloat } from '../model.ts';
import { keyword } from './alphabet.ts';
import { indexOf, type Symbols } from './symbols.ts';
import { Mistake, spanOf, type Word } from './syntax.ts';

export interface Context {
  readonly model: Model;
  readonly symbols: Symbols;
  warn(place: Span, code: string, message: string, hint: string): void;
}

type Operands = readonly (readonly Word[])[];

const PARAMETER_LIMIT = 2 ** 15;

/** Reads the index register and the flags: all operands but the last, which is the parameter whatever its name. */
function readMode(
  operands: Operands,
  { model }: Context,
): { register?: Word; index: number; flags: Map<number, Word> } {
  const flags = new Map<number, Word>();
  let register: Word | undefined;
  for (const words of operands) {
    const [word] = words;
    if (model.indexRegisters === 0) {
      throw new Mistake(spanOf(words), 'bad-operand', 'an instruction of NAR 1 has only an address', {
        hint: 'flags and index registers came with NAR 2',
      });
    }
    const flag = Object.entries(FLAGS).find(([name]) => name === keyword(word.text))?.[1];
    const index = indexOf(word);
    if (words.length > 1 || (flag === undefined && index === undefined)) {
      const hint =
        words.length > 1 && (flag ?? index) !== undefined ? 'put a comma after each' : 'the parameter comes last';
      throw new Mistake(spanOf(words), 'bad-operand', 'expected an index register or one of the flags P, R, I and N', {
        hint,
      });
    }
    if (index !== undefined && index >= model.indexRegisters)
      throw new Mistake(word, 'bad-operand', `there is no ${word.text}: the index registers are X0 to X15`);
    if (flag === undefined ? register : flags.has(flag)) {
      throw new Mistake(
        word,
        'bad-operand',
        flag === undefined ? 'an instruction has one index register' : `the flag ${word.text} is given twice`,
      );
    }
    word.kind = flag === undefined ? 'register' : 'directive';
    if (flag === undefined) register = word;
    else flags.set(flag, word);
  }
  return { register, index: (register && indexOf(register)) ?? 0, flags };
}

function checkMode(
  name: Word,
  operation: Operation | undefined,
  { register, index, flags }: ReturnType<typeof readMode>,
  { warn }: Context,
): void {
  const [indexed, immediate] = [flags.get(FLAGS.P), flags.get(FLAGS.N)];
  const loadsIndex = operation?.mnemonic === 'PIR';
  if (immediate && operation?.role === 'store') {
    throw new Mistake(immediate, 'bad-operand', 'AUM stores into a cell, so its operand cannot be immediate', {
      hint: 'leave out the flag N',
    });
  }
  if (loadsIndex && !register)
    throw new Mistake(name, 'bad-operand', 'PIR needs the index register to load', { hint: 'as in PIR X1, N, 0' });
  if (register && !indexed && !loadsIndex)
    warn(register, 'unused-index', `${register.text} has no effect without the flag P`, 'add P after it');
  else if (index === 0 && (register ?? indexed)) {
    warn(
      register ?? indexed ?? name,
      'index-zero',
      'this uses X0, which programs for NAR 2 left alone',
      'name one of X1 to X15',
    );
  }
}

/** An instruction or, without `operation`, the word of ADDR. `counter` is what BN will be to the R flag. */
export function instructionWord(
  name: Word,
  operation: Operation | undefined,
  operands: Operands,
  counter: number,
  context: Context,
): number {
  const { model, symbols } = context;
  const code = operation ? model.operations.indexOf(operation) : 0;
  const last = operands.at(-1);
  if (!last) {
    if (operation?.role === 'none') return model.pack({ code, index: 0, flags: 0, parameter: 0 });
    if (operation?.role === 'count') return model.pack({ code, index: 0, flags: FLAGS.N, parameter: 1 });
    throw new Mistake(name, 'missing-parameter', `${name.text} needs a parameter`);
  }
  const mode = readMode(operands.slice(0, -1), context);
  const flags = [...mode.flags.keys()].reduce((all, flag) => all | flag, 0);
  const { value, labels } = symbols.evaluate(last);
  checkMode(name, operation, mode, context);
  // With R, a label becomes its distance. ADDR cannot know which instruction will use it.
  const isDistance = operation && flags & FLAGS.R && labels === 1;
  const parameter = isDistance ? value - counter : value;
  const isValue = (flags & (FLAGS.N | FLAGS.I)) === FLAGS.N && operation?.role !== 'jump';
  const least = model.indexRegisters === 0 ? 0 : isDistance && !isValue ? -model.memorySize : -PARAMETER_LIMIT;
  const most = (isValue ? PARAMETER_LIMIT : model.memorySize) - 1;
  if (parameter < least || parameter > most) {
    const advice = isValue ? { hint: 'put it in a cell with WORD, and leave out the flag N' } : {};
    throw new Mistake(
      spanOf(last),
      'out-of-range',
      `the parameter must be from ${least} to ${most}, not ${parameter}`,
      advice,
    );
  }
  return model.pack({ code, index: mode.index, flags, parameter });
}

export function integerWord(words: readonly Word[], { model, symbols }: Context): number {
  const { value } = symbols.evaluate(words);
  if (fitsWord(model, value)) return signed(value, model.wordBits);
  throw new Mistake(spanOf(words), 'out-of-range', `${value} does not fit in a word of ${model.wordBits} bits`);
}

/** A decimal number, or an integer expression. */
export function floatWord(words: readonly Word[], { symbols }: Context): number {
  const text = words
    .map((word) => word.text)
    .join(' ')
    .replace(/^([+-]) /, '$1');
  const value = /^[+-]?\d+(\.\d*)?(e[+-]?\d+)?$/i.test(text) ? Number(text) : symbols.evaluate(words).value;
  if (Number.isFinite(Math.fround(value))) return wordOfFloat(value);
  throw new Mistake(spanOf(words), 'out-of-range', `${text} is too large for a floating-point word`);
}
