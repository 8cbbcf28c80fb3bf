// Words, instructions, characters and symbols as MDK writes them. Its MIX is Knuth's, with 6-bit bytes.
import { formatValue } from '../../core/value.ts';
import { KNUTH_CHARACTERS, textOf } from '../../machines/mix/characters.ts';
import { modelFor } from '../../machines/mix/model.ts';
import { formatFieldSpec, numberOf, wordOf } from '../../machines/mix/word.ts';

const ASCII_CHARACTERS = KNUTH_CHARACTERS.replace('Δ', '~').replace('Σ', '[').replace('Π', '#');

export function digits(magnitude: number, width: number): string {
  return String(magnitude).padStart(width, '0');
}

export function signOf(value: number): '+' | '-' {
  return wordOf(value) < 0 ? '-' : '+';
}

/** `+ 00 00 00 01 36 (0000000100)`, or `+ 01 36 (0100)` for a register of two bytes. */
export function wordText(value: number, bytes: 2 | 5 = 5): string {
  const shown = modelFor().words.bytesOf(wordOf(value)).slice(-bytes);
  return `${signOf(value)} ${shown.map((byte) => digits(byte, 2)).join(' ')} (${digits(Math.abs(value), 2 * bytes)})`;
}

export function characterText(value: number): string {
  return textOf(wordOf(value), modelFor().words, ASCII_CHARACTERS);
}

/** `LDA`, a tab, and `2000,1(1:3)`. A unit or a count is written as if it were a field. */
export function instructionText(value: number): string {
  const model = modelFor();
  const { address, index, field, code } = model.words.unpack(wordOf(value));
  const operation = model.decode(code, field) ?? model.operations.find((row) => row.code === code);
  const fieldPart = field === operation?.field ? '' : `(${formatFieldSpec(field)})`;
  return `${operation?.mnemonic}\t${formatValue(numberOf(address))},${index}${fieldPart}`;
}

export function symbolRows(symbols: Iterable<readonly [name: string, value: number]>): string {
  return Array.from(symbols, ([name, value]) => `${name.padEnd(20)}:  ${formatValue(value)}\n`).join('');
}
