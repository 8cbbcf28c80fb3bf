// How addresses, source lines, words and changes read in a debugger.

import { characterOf } from '../core/characters.ts';
import { expandTabs, type Paint, type SourceLine } from '../core/diagnostic.ts';
import { InputError } from '../core/errors.ts';
import { type Instruction, type Machine, type Part, runningProgram } from '../core/machine.ts';
import { type Placement, placementAt, sourceText } from '../core/program.ts';
import { formatDecimal, formatWord } from '../core/radix.ts';
import { signedValue, wordFor } from '../core/signs.ts';
import { instructionAddress, isSlot } from '../core/slots.ts';
import { printable } from '../core/source.ts';
import { formatValue, type Value } from '../core/value.ts';
import { datumSize, sizeName } from './expression/cells.ts';
import type { Expression } from './expression/types.ts';
import { symbolicAddress } from './locations.ts';
import { unlessRefused } from './names.ts';
import { formatPlace, isProgramCounter, notationAt, type Place, placeBits } from './place.ts';
import type { Effect } from './travel.ts';
import { isNegative, wordBits } from './words.ts';

const LONGEST_LINE = 160;
/** On machines with binary words, numbers beyond this are mostly addresses and bit patterns. */
const LARGEST_DECIMAL = 2n ** 26n;

/** "0101 <START+1>". */
export function addressText(machine: Machine, address: bigint): string {
  const symbolic = symbolicAddress(machine, address);
  return printable(`${machine.formatAddress(address)}${symbolic ? ` <${symbolic}>` : ''}`);
}

const lineAt = (machine: Machine, address: bigint): Placement | undefined =>
  placementAt(runningProgram(machine), address);

/** "JMP 109 <LARGEST>". */
export function instructionText(machine: Machine, { text, target, flow }: Instruction): string {
  // A skip does not name its target, whose label would then seem to be that of the operand.
  const isSkip =
    machine.radix &&
    flow === 'branch' &&
    !machine.program.packed &&
    !text.includes(formatWord(machine, target ?? 0, 1));
  const goal = target === undefined || isSkip ? undefined : symbolicAddress(machine, target);
  return printable(`${text}${goal ? ` <${goal}>` : ''}`);
}

/** The instructions of the cell at an address: one, unless the machine packs several into a word. */
export function instructionsIn(machine: Machine, address: bigint): Instruction[] {
  const { program } = machine;
  const all = [machine.decode(address)];
  const end = program.packed ? instructionAddress(program, address + 1n) : address;
  for (let next = all[0].address + BigInt(all[0].size); next < end; next += BigInt(all[all.length - 1].size))
    all.push(machine.decode(next));
  return all;
}

/** "primes.mixal:14 at 0101 <START+1>", without what is not known. `past` is an instruction that ran there earlier. */
export function whereText(machine: Machine, address: bigint, past?: Effect): string {
  const line = past ? past.line : lineAt(machine, address);
  return `${line ? `${printable(line.file)}:${line.line} at` : 'address'} ${addressText(machine, address)}`;
}

/** "rA", "[TABLE+3]", "byte[Line+3]" or "[2000..2009]": as an expression names it. */
export function placeText(machine: Machine, place: Place): string {
  if (place.kind !== 'memory') return formatPlace(machine, place);
  const { address, size } = place;
  const symbolic = symbolicAddress(machine, address);
  const isDatum = symbolic !== undefined && !symbolic.includes('+') && size === datumSize(machine, address);
  if (size > machine.cellSize && !isDatum) return formatPlace(machine, place);
  return `${isDatum ? '' : sizeName(machine, size)}[${printable(symbolic ?? machine.formatAddress(address))}]`;
}

export function lineText(machine: Machine, line: SourceLine): string | undefined {
  const text = sourceText(machine.program, line);
  return text === undefined ? undefined : printable(expandTabs(text.slice(0, LONGEST_LINE))).trimEnd();
}

/** The source line of an address, and the macro calls that led to it. Without source, the instruction in memory. */
export function sourceLines(
  { machine, paint }: { readonly machine: Machine; readonly paint: Paint },
  address: bigint,
  past?: Effect,
): string {
  const place = past ? past.line : lineAt(machine, address);
  const row = (number: number | '', text: string): string =>
    `${paint('faint', `${String(number).padStart(5)} |`)} ${text}`;
  const own = place && lineText(machine, place);
  const decoded =
    past?.text ?? unlessRefused(() => instructionText(machine, machine.decode(address))) ?? '(no such address)';
  if (!place || own === undefined) return row('', decoded);
  // A line in a macro has parameters, and a line of data does not say what it does when it is run. Nor does one
  // that fills several slots say which is next.
  const isFirst = !machine.program.packed || place.address === address;
  const isPlain = place.kind === 'code' && !place.calls?.length && isFirst;
  const calls = (place.calls ?? []).map((call) => {
    const remark = `(macro call${call.file === place.file ? '' : ` in ${printable(call.file)}`})`;
    return row(call.line, `${lineText(machine, call) ?? ''}  ${paint('faint', remark)}`);
  });
  const remark = isPlain ? '' : `  ${paint('faint', `(${decoded})`)}`;
  const shownCalls =
    calls.length > 8
      ? [...calls.slice(0, 4), row('', `... ${calls.length - 6} more calls`), ...calls.slice(-2)]
      : calls;
  return [row(place.line, own + remark), ...shownCalls].join('\n');
}

/** In the machine's own notation, if it has one. */
export function hexText(machine: Machine, value: Value, digits = 0): string {
  const prefix = machine.formatAddress(0).startsWith('#') ? '#' : '0x';
  return `${isNegative(value) ? '-' : ''}${prefix}${BigInt(value).toString(16).replace('-', '').padStart(digits, '0')}`;
}

/** A value that is asked for once: a binary word as a small signed number, or else in hexadecimal. */
export function briefText(machine: Machine, text: string): string {
  const bits = wordBits(machine);
  if (!bits || machine.radix || !/^\d+$/.test(text)) return text;
  const signed = BigInt.asIntN(bits, BigInt(text));
  return signed > -LARGEST_DECIMAL && signed < LARGEST_DECIMAL ? String(signed) : hexText(machine, BigInt(text));
}

/** Whether the place is a register for a mask or an address, on a machine whose other words read in decimal. */
export function readsInHex(machine: Machine, place: Place | undefined): boolean {
  return place?.kind === 'register' && machine.registers().some(({ name, radix }) => radix && name === place.name);
}

/**
 * A value that is shown again and again in one place, so its radix depends only on that place. A binary word is a signed
 * number, with its bits beside it when it is large, and a mask is in hexadecimal. `text` is as a `Change` has it.
 */
export function steadyText(machine: Machine, text: string, place?: Place): string {
  const bits = wordBits(machine);
  if (!bits || machine.radix || !/^\d+$/.test(text) || notationAt(machine, place)) return text;
  const [hex, signed] = [hexText(machine, BigInt(text)), BigInt.asIntN(bits, BigInt(text))];
  if (readsInHex(machine, place)) return hex;
  return signed > -LARGEST_DECIMAL && signed < LARGEST_DECIMAL ? String(signed) : `${signed} (${hex})`;
}

/** A value in full: in the machine's radix and as wide as the place that it came from, or else in decimal. */
export function wordText(machine: Machine, value: Value, place?: Place): string {
  if (place?.kind === 'pc' && isSlot(machine.program, value)) return machine.formatAddress(value);
  return notationAt(machine, place)?.text(value) ?? formatWord(machine, value, placeBits(machine, place));
}

/** The machine's other readings of a value from that place. */
export function viewsOf(machine: Machine, value: Value, place?: Place): readonly Part[] {
  const address = place?.kind === 'memory' ? place.address : undefined;
  const bits = place?.kind === 'register' ? placeBits(machine, place) : undefined;
  return notationAt(machine, place)?.views(value) ?? unlessRefused(() => machine.views(value, address, bits)) ?? [];
}

/** The present value of an expression, in full. A state has its name, and a count or a truth is decimal. */
export function expressionText(machine: Machine, { value, place, labels, isTest, isCount }: Expression): string {
  const word = value();
  return labels?.[Number(word)] ?? (isTest || isCount ? formatValue(word) : wordText(machine, word, place?.()));
}

/** A value by one of gdb's format letters. `cellBits` is the width of the binary cell that it came from. */
export function formatted(machine: Machine, value: Value, letter: string, cellBits?: number): string {
  const [bits, digits] = [cellBits ?? wordBits(machine) ?? machine.cellBits, Math.ceil((cellBits ?? 0) / 4)];
  const unsigned = bits && value < 0 ? (wordFor(machine, value, bits) ?? value) : value;
  if (letter === 'd') return formatDecimal(machine, bits ? signedValue(machine, value, bits) : value);
  if (letter === 'u') return formatDecimal(machine, unsigned);
  if (letter === 'x') return hexText(machine, unsigned, digits);
  if (letter === 'z') return hexText(machine, unsigned, Math.ceil((bits ?? 0) / 4));
  if (letter === 'o' && machine.radix === 16) return `0o${unsigned.toString(8)}`;
  if (letter === 'o' || letter === 't') return BigInt(unsigned).toString(letter === 'o' ? 8 : 2);
  if (letter === 'a') return addressText(machine, BigInt(unsigned));
  const name = { c: 'characters', f: 'float', i: 'instruction' }[letter];
  if (!name) throw new InputError(`/${letter} is not a format; there are d, u, x, z, o, t, a, c, f and i`);
  if (letter === 'c' && wordBits(machine) && value >= 0 && value < (machine.characters?.length ?? 0x7f))
    return JSON.stringify(characterOf(machine, Number(value)));
  const view = machine.views(value).find((part) => part.name === name);
  if (!view)
    throw new InputError(
      `this machine cannot read ${formatWord(machine, value)} as ${name === 'characters' ? name : `a${letter === 'i' ? 'n' : ''} ${name}`}`,
    );
  return printable(view.text);
}

/** An expression's value by a format letter. As in gdb, `/i pc` is the instruction at that address. */
export function formattedValue(machine: Machine, { place, value }: Expression, letter: string): string {
  const own = letter === 'f' ? notationAt(machine, place?.()) : undefined;
  if (own) return own.text(value());
  if (letter !== 'i' || !isProgramCounter(machine, place?.()))
    return formatted(machine, value(), letter, machine.radix && placeBits(machine, place?.()));
  const address = BigInt(value());
  return `${addressText(machine, address)}  ${instructionText(machine, machine.decode(address))}`;
}

/** Items with commas between, on as few indented lines as they fit. */
export function wrapped(items: readonly string[], width: number): string {
  const lines: string[] = [];
  for (const [index, item] of items.entries()) {
    const text = index + 1 < items.length ? `${item},` : item;
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + text.length < width) lines[last] += ` ${text}`;
    else lines.push(`  ${text}`);
  }
  return lines.join('\n');
}

/** The present value on one line, by a format letter or else briefly. An array is in braces, as in gdb. */
export function valueText(machine: Machine, expression: Expression, letter = ''): string {
  const { items, isAddress, value } = expression;
  if (items)
    return `{${items()
      .map((item) => valueText(machine, item, letter))
      .join(', ')}}`;
  if (letter !== '') return formattedValue(machine, expression, letter);
  return isAddress ? addressText(machine, BigInt(value())) : briefText(machine, expressionText(machine, expression));
}
