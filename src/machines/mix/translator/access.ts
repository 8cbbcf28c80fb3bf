// Translated code for an instruction's address M and for its reach into memory. Whatever would fault, fire a watch or
// change translated code makes it leave.
import type { Statement } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { INDIRECT } from '../cpu/addressing.ts';
import { byteOffset } from '../cpu/state.ts';
import { formOf } from '../decoded.ts';
import { ADDRESS_FIELD, integerOf, isNegative } from '../word.ts';
import type { Sum } from './cells.ts';
import type { Int } from './frame.ts';
import { MEMORY } from './layout.ts';
import { below, exactly, isWithin, overlap, type Range, sumOf } from './ranges.ts';
import { hoped, leaveIf, type Site } from './site.ts';
import { fromWord, type Long, type WordValue } from './values.ts';

export interface Address {
  readonly value: Int;
  readonly range: Range;
  /** Set unless it is read from memory or indexed twice. */
  readonly sum?: Sum;
  /** The instruction's own sign, which a zero M takes: -1 for minus, else 0. */
  readonly zero: Int | number;
}

/** M, if it is known while translating. */
export const constantOf = ({ range }: Address): number | undefined =>
  range.low === range.high ? range.low : undefined;

/** Whether a value in `range` is outside `allowed`; nothing if it cannot be. */
export function outside(value: Int, range: Range, allowed: Range): Int | undefined {
  if (range.low >= allowed.low) return range.high > allowed.high ? i32.gt_s(value, allowed.high) : undefined;
  if (range.high <= allowed.high) return i32.lt_s(value, allowed.low);
  return i32.gt_u(i32.sub(value, allowed.low), allowed.high - allowed.low);
}

/** The address, after the code has made sure that it is in `allowed`. That tells of its index register too. */
function narrowed({ frame }: Site, address: Address, allowed: Range): Address {
  const { value, range, sum, zero } = address;
  if (sum?.index) frame.narrow(sum.index, sumOf(allowed, exactly(-sum.base)));
  return { value, range: overlap(range, allowed), sum, zero };
}

/** Leaves unless M is in `allowed`: by default, unless it fits in two bytes. */
export function fitted(site: Site, address: Address, allowed = below(site.words.addressSize)): Address {
  const strays = outside(address.value, address.range, allowed);
  if (!strays) return address;
  leaveIf(site, strays);
  return narrowed(site, address, allowed);
}

/** `base` plus an index register. */
export function indexedBy({ frame }: Site, base: number, index: number, zero: Address['zero'] = 0): Address {
  const value = frame.keep(i32.add(frame.index(index), base));
  return { value, range: sumOf(frame.facts[index], exactly(base)), sum: { base, index }, zero };
}

function addressPart({ frame, bytes }: Site, word: WordValue, zero: Address['zero']): Address {
  const part = bytes.fieldOf(word, ADDRESS_FIELD);
  return { value: frame.keep(i32.wrap_i64(part.integer)), range: bytes.boundsOf(part), zero };
}

/** Whether the word has the I, F and C of the site's instruction. */
export const hasForm = ({ bytes, words, instruction }: Site, word: WordValue): Int =>
  i64.eq(bytes.at(word, 0, 3), formOf(words, instruction.word));

/** What the instruction's own cell holds now. */
export const ownWord = ({ frame, instruction }: Site): WordValue =>
  fromWord(frame.keep(frame.load(byteOffset(instruction.location))));

/** The address field. A patched instruction's is read from memory, and its other bytes must be as they were. */
function addressField(site: Site): Address {
  const { instruction } = site;
  if (!site.patched) {
    const base = integerOf(instruction.address);
    const zero = isNegative(instruction.word) ? -1 : 0;
    return { value: i32.const(base), range: exactly(base), sum: { base, index: 0 }, zero };
  }
  const word = hoped(site, ownWord(site));
  leaveIf(site, i32.eqz(hasForm(site, word)), 'changed');
  return addressPart(site, word, word.sign ? i32.wrap_i64(word.sign) : 0);
}

export function effectiveAddress(site: Site): Address {
  const { frame, bytes, instruction } = site;
  let address = addressField(site);
  if (instruction.operation.addressRole === 'none') return address;
  for (const modifier of [instruction.index >> 3, instruction.index & 7]) {
    const { sum, zero } = address;
    if (modifier === INDIRECT) {
      const pointer = readCell(site, address);
      leaveIf(site, i64.ne(bytes.at(pointer, 2, 1), 0));
      address = addressPart(site, pointer, zero);
    } else if (modifier !== 0 && sum?.index === 0) address = indexedBy(site, sum.base, modifier, zero);
    else if (modifier !== 0) {
      const { value, range } = fitted(site, address);
      const added = frame.keep(i32.add(value, frame.index(modifier)));
      address = { value: added, range: sumOf(range, frame.facts[modifier]), zero };
    }
  }
  return address;
}

/** Cells in memory, counted from the address that was checked. */
export interface Cells {
  load(offset?: Int | number): Long;
  store(word: Long, offset?: Int | number): Statement;
}

/** An address part up to this is taken for a place within a node, whose address is in the index register. */
const LARGEST_NODE = 10;

/** The stretch that a store is likely to stay in: that of the table which it names, or else the longest. */
function likelyStretch(open: readonly Range[], { sum }: Address): Range | undefined {
  if (sum && sum.base > LARGEST_NODE) return open.find(({ high }) => high > sum.base);
  return open.toSorted((a, b) => a.high - a.low - (b.high - b.low)).at(-1);
}

/** Leaves unless translated code may read, or write, `count` cells from the address on. */
export function checkCells(site: Site, kind: 'read' | 'write', address: Address, count = 1): Cells {
  const { frame, tables } = site;
  const { value, range, sum } = address;
  const starts = ({ low, high }: Range): Range => ({ low, high: high + 1 - count });
  const isOpen = (first: Range): boolean => site.open[kind].some((stretch) => isWithin(first, starts(stretch)));
  const mayBet = kind === 'write' && site.bets('place') && range.low < range.high;
  const likely =
    mayBet && !isOpen(overlap(range, starts(MEMORY))) ? likelyStretch(site.open.write, address) : undefined;
  const stretch = likely && likely.high - likely.low >= count ? likely : MEMORY;
  const allowed = starts(stretch);

  // The one number serves for the test and as the place in the host's memory.
  const [variable, base] = sum?.index ? [frame.index(sum.index), sum.base] : [value, 0];
  const distance = frame.keep(i32.add(i32.shl(variable, 3), 8 * (base - allowed.low)));
  if (!isWithin(range, allowed))
    leaveIf(site, i32.gt_u(distance, 8 * (allowed.high - allowed.low)), stretch === MEMORY ? 'rare' : 'place');
  if (!isOpen(narrowed(site, address, allowed).range)) {
    const guards = kind === 'read' ? tables.readGuards : tables.writeGuards;
    if (count === 1) leaveIf(site, i32.load8_u(value, guards));
    for (let done = 0; count > 1 && done < count; done += 8)
      leaveIf(site, i64.ne(i64.shl(i64.load(value, guards + done), 8 * Math.max(done + 8 - count, 0)), 0));
  }
  const place = (offset: Int | number): [Int, number] =>
    typeof offset === 'number'
      ? [distance, byteOffset(allowed.low + offset)]
      : [i32.add(distance, i32.shl(offset, 3)), byteOffset(allowed.low)];
  return {
    load: (offset = 0) => frame.load(...place(offset)),
    store: (word, offset = 0) => frame.store(place(offset)[0], word, place(offset)[1]),
  };
}

/** The word in a cell that has been checked. */
export function wordIn({ frame, bytes, constants }: Site, { sum }: Address, cell: Cells): WordValue {
  const constant = sum?.index === 0 ? constants.get(sum.base) : undefined;
  if (constant !== undefined) return bytes.constant(constant);
  const value = frame.cells.find(sum) ?? fromWord(frame.hold(cell.load()));
  frame.cells.note(sum, value);
  return value;
}

export function readCell(site: Site, address: Address): WordValue {
  return wordIn(site, address, checkCells(site, 'read', address));
}

/** V: the field F of cell M. */
export function operandAt(site: Site, address: Address): WordValue {
  const value = hoped(site, readCell(site, address));
  site.frame.cells.note(address.sum, value);
  return site.bytes.fieldOf(value, site.instruction.field);
}
