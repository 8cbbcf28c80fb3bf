// A field of a node, or of an item of a table: where it lies, as a remark or the program's own use of its name says, and
// how its value reads.
import { characterOf } from '../core/characters.ts';
import { InputError } from '../core/errors.ts';
import type { Machine } from '../core/machine.ts';
import { type ProgramSymbol, sourceText } from '../core/program.ts';
import { formatWord } from '../core/radix.ts';
import { signedValue } from '../core/signs.ts';
import { printable } from '../core/source.ts';
import { formatValue, type Value } from '../core/value.ts';
import { CELL_SIZES } from '../debug/expression/cells.ts';
import { parseExpression } from '../debug/expression.ts';
import { unlessRefused } from '../debug/names.ts';
import { briefText, hexText } from '../debug/wording.ts';
import { addressesBytes, type Field as Bytes, FieldAccess } from '../debug/words.ts';
import { splitName } from './remarks.ts';
import { commonest, type Survey } from './survey.ts';

export interface Field {
  readonly name: string;
  /** Of its word from the start of the node, in addresses. */
  readonly offset: bigint;
  readonly size: number;
  /** Set if it is (L:R) of that word. */
  readonly part?: Bytes & { readonly access: FieldAccess };
  /** The program's name for it. */
  readonly symbol?: ProgramSymbol;
}

export const FORMATS = ['decimal', 'signed', 'unsigned', 'hex', 'characters', 'float'] as const;
export type Format = (typeof FORMATS)[number];

/** A greater displacement is the address of a table, and not the place of a word in a node. */
export const LARGEST_OFFSET = 64n;

const FIELD = /^(?:(\w*)\[(.+)\]|([^()]*))(?:\((.+)\))?$/;

/** Cells that are single bytes make a word with the low one first. Nothing where there is no memory. */
export function readDatum(machine: Machine, address: bigint, size: number): Value | undefined {
  return unlessRefused(() => {
    if (size <= machine.cellSize) return machine.readCell(address, size);
    const bytes = Array.from({ length: size }, (_, i) => BigInt(machine.readCell(address + BigInt(i), 1)));
    return bytes.reduceRight((high, low) => (high << 8n) + low);
  });
}

export function readField(machine: Machine, { offset, size, part }: Field, node: bigint): Value | undefined {
  const word = readDatum(machine, node + offset, size);
  return word === undefined || !part ? word : part.access.read(word);
}

/** @throws InputError unless it is the name of a size, or a number of bytes. */
export function parseSize(machine: Machine, text: string): number {
  if (!addressesBytes(machine))
    throw new InputError("this machine's memory has whole words only; for items of several words, give a step");
  const size = CELL_SIZES.get(text.toLowerCase()) ?? (/^[1248]$/.test(text) ? Number(text) : undefined);
  if (!size) throw new InputError(`a size is ${[...CELL_SIZES.keys()].join(', ')}, or 1, 2, 4 or 8 bytes, not ${text}`);
  return size;
}

export function parseFormat(text: string | undefined): Format | undefined {
  const format = FORMATS.find((known) => known === text?.toLowerCase());
  if (text !== undefined && !format) throw new InputError(`"as" takes one of ${FORMATS.join(', ')}, not ${text}`);
  return format;
}

/** Whether the program means (L:R) by it: it defines it so, or writes it in brackets after an address. */
function namesBytes({ machine, program }: Survey, { definition, references }: ProgramSymbol): boolean {
  if (addressesBytes(machine) || machine.partsOf?.(0)[0] !== '+') return false;
  const isBracketed = references.some((span) => sourceText(program, span)?.[span.column - 2] === '(');
  return isBracketed || (!!definition && /^\S+\s+\S+\s+\d:\d/.test(sourceText(program, definition) ?? ''));
}

function partOf(machine: Machine, text: string): Field['part'] {
  const [, first, last] = /^(\d+):(\d+)$/.exec(text) ?? [];
  const number = first ? 0 : Number(parseExpression(machine, text).value());
  const bytes = first ? { left: Number(first), right: Number(last) } : { left: number >> 3, right: number & 7 };
  return { ...bytes, access: new FieldAccess(machine, bytes) };
}

/**
 * Reads `LINK`, `4:5`, `1`, `1(LINK)` or `tetra[8]`, perhaps after `NAME=`. What it leaves open is as the program's
 * instructions have it, or else the first word and `usualSize`.
 * @throws InputError saying what is wrong with it.
 */
export function parseField(survey: Survey, item: string, usualSize: number): Field {
  const { machine } = survey;
  const { name, text } = splitName(item);
  const match = /^\d+:\d+$/.test(text) ? [text, '', '', '', text] : FIELD.exec(text);
  if (!match || text === '') throw new InputError(`${item} is not a field; write a name, an offset, or OFFSET(L:R)`);
  const [, sizeText, inBrackets, bare, bytesText] = match;
  const place = inBrackets || bare ? parseExpression(machine, inBrackets || bare) : undefined;
  if (place && place.uses.varying > 0)
    throw new InputError(`the field ${text} must be a constant, and not a register or a cell`);
  const isBytes = !bytesText && !inBrackets && !!place?.symbol && namesBytes(survey, place.symbol);
  const symbol = bytesText && !bytesText.includes(':') ? parseExpression(machine, bytesText).symbol : place?.symbol;
  const uses = survey.uses.filter(({ symbols }) => symbol && symbols.includes(symbol));
  const offsets = uses.map(({ displacement }) => displacement).filter((at) => at >= 0 && at < LARGEST_OFFSET);
  return {
    name: name ?? symbol?.name.replace(/.*[:.](?=.)/, '') ?? text,
    offset: place && !isBytes ? BigInt(place.value()) : (commonest(offsets) ?? 0n),
    size: sizeText ? parseSize(machine, sizeText) : (commonest(uses.flatMap(({ size }) => size ?? [])) ?? usualSize),
    part: isBytes || bytesText ? partOf(machine, bytesText || text) : undefined,
    symbol,
  };
}

/** Of a field that is a whole word of bits. */
function bitsOf(machine: Machine, { size, part }: Field): number | undefined {
  if (part) return undefined;
  return addressesBytes(machine) ? 8 * size : machine.cellBits;
}

/** A byte is unsigned and a word is signed, unless the format says otherwise. */
function integerOf(machine: Machine, field: Field, value: Value, format: Format | undefined): Value {
  const bits = bitsOf(machine, field);
  if (!bits || format === 'unsigned' || format === 'hex' || (bits === 8 && format !== 'signed')) return value;
  return signedValue(machine, value, bits);
}

/** The machine's own reading of that name. */
const viewOf = (machine: Machine, value: Value, name: string): string | undefined =>
  unlessRefused(() => machine.views(value).find((view) => view.name === name)?.text);

function floatOf(machine: Machine, field: Field, value: Value): number {
  const bits = bitsOf(machine, field);
  // The byte machines without a radix of their own have IEEE's formats.
  if (machine.radix || (bits !== 32 && bits !== 64)) return Number.parseFloat(viewOf(machine, value, 'float') ?? '');
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setBigUint64(0, BigInt(value) << BigInt(64 - bits));
  return bits === 32 ? bytes.getFloat32(0) : bytes.getFloat64(0);
}

function charactersOf(machine: Machine, field: Field, value: Value): string {
  if (bitsOf(machine, field) === 8) {
    const character = characterOf(machine, Number(value));
    if (Number(value) === 0) return '·';
    return character === ' ' ? '␣' : /^[!-~]$/.test(character) ? character : `\\${value}`;
  }
  const text = viewOf(machine, value, 'characters')?.replace(/^(["'])(.*)\1$/, '$2') ?? formatValue(value);
  const { left = 1, right = text.length } = field.part ?? {};
  return printable(text.slice(Math.max(left, 1) - 1 - right)).trim() || '␣';
}

/** A value as a box shows it, and as the height of a bar. */
export function readingOf(
  machine: Machine,
  field: Field,
  value: Value,
  format: Format | undefined,
): { readonly text: string; readonly value: number } {
  const float = format === 'float' ? floatOf(machine, field, value) : Number.NaN;
  if (Number.isFinite(float)) return { text: String(Number(float.toPrecision(6))), value: float };
  const integer = integerOf(machine, field, value, format);
  const text = (): string => {
    if (format === 'characters') return charactersOf(machine, field, value);
    if (format === 'hex') return hexText(machine, value);
    if (format) return formatValue(integer);
    if (machine.radix) return formatWord(machine, value, 1);
    return field.size > 4 && !field.part ? briefText(machine, formatValue(value)) : formatValue(integer);
  };
  return { text: text(), value: Number(integer) };
}
