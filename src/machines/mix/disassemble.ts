// From words back to MIXAL: one instruction for traces and the debugger, or a whole program as source text.
import { InputError } from '../../core/errors.ts';
import { formatValue } from '../../core/value.ts';
import { NO_CHARACTER, textOf } from './characters.ts';
import type { Operation } from './instructions.ts';
import { type Model, modelFor } from './model.ts';
import { loadedBy, type MixPlacement, type MixProgram } from './program.ts';
import { formatFieldSpec, numberOf, type Word, wordOf } from './word.ts';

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

/** A word as an instruction if it is one, and else as a constant. */
export function wordText(word: Word, model: Model): string {
  return instructionText(word, model) ?? `CON ${formatValue(numberOf(word))}`;
}

/** Text in a word that was assembled as data: it must fill the first byte, or look unlike any small number. */
function dataParts(word: Word, model: Model): [mnemonic: string, operand: string] {
  const text = textOf(word, model.words, model.characters);
  const isText = word >= model.words.powers[3] && !text.includes(NO_CHARACTER) && /^[ -~]*$/.test(text);
  return isText ? ['ALF', `"${text}"`] : ['CON', formatValue(numberOf(word))];
}

/** The labels that can be written again: one for an address, each spelled differently. */
function labelsOf({ symbols }: Pick<MixProgram, 'symbols'>, model: Model): Map<number, string> {
  const labels = new Map<number, string>();
  const taken = new Set<string>();
  for (const { name, value, kind, local } of symbols) {
    const address = Number(value);
    const plain = /^(?!\d+$|\d[HBF]$)\w+$/i.test(name) && Math.abs(address) < model.words.addressSize;
    if (kind !== 'label' || local || !plain || labels.has(address) || taken.has(name)) continue;
    labels.set(address, name);
    taken.add(name);
  }
  return labels;
}

const LABEL_WIDTH = 10;
const MNEMONIC_WIDTH = 4;

function statement(label: string, mnemonic: string, operand: string): string {
  return `${`${label.padEnd(LABEL_WIDTH)} ${mnemonic.padEnd(MNEMONIC_WIDTH)} ${operand}`.trimEnd()}\n`;
}

/** Source text that assembles to the same cells and start address, for the program's model and byte size. */
export function disassemble(given: MixProgram): string {
  const program = loadedBy(given);
  if (program.go) throw new InputError('this deck has a loader of its own, so only running it can tell what it loads');
  const model = modelFor(program);
  const { cells } = program;
  const labels = labelsOf(program, model);
  const kinds = new Map<number, MixPlacement['kind']>();
  for (const { address, kind } of program.placements) if (kind !== 'reserved') kinds.set(Number(address), kind);
  // The label of cell 0 would give a false meaning to every address that is simply left out.
  const name = (address: number, { addressRole }: Operation): string | undefined =>
    addressRole === 'number' ||
    addressRole === 'none' ||
    (address === 0 && (Object.is(address, -0) || addressRole !== 'jump'))
      ? undefined
      : labels.get(address);

  const lines = [`* For --model ${model.name} --byte-size ${model.words.byteSize}\n`];
  for (const [address, label] of labels) if (!cells.has(address)) lines.push(statement(label, 'EQU', String(address)));
  let next: number | undefined;
  for (const [address, value] of [...cells].sort(([a], [b]) => a - b)) {
    if (address !== next) lines.push(statement('', 'ORIG', String(address)));
    next = address + 1;
    const word = wordOf(value);
    const isCode = (kinds.get(address) ?? (word === 0 ? 'data' : 'code')) === 'code';
    const parts = (isCode && instructionParts(word, model, name)) || dataParts(word, model);
    lines.push(statement(labels.get(address) ?? '', ...parts));
  }
  lines.push(statement('', 'END', labels.get(Number(program.entry)) ?? String(program.entry)));
  return lines.join('');
}
