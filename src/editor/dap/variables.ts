// Registers, symbols and memory as a tree of variables. A node is made when its parent is opened, and is read afresh
// each time it is shown.

import { characterOf } from '../../core/characters.ts';
import { InputError } from '../../core/errors.ts';
import { type Machine, type Part, runningProgram } from '../../core/machine.ts';
import { type Placement, type Program, type ProgramSymbol, placementAt } from '../../core/program.ts';
import { formatNumber } from '../../core/radix.ts';
import { fieldValues } from '../../core/report.ts';
import { spacedText } from '../../core/spaces.ts';
import { formatValue, type Value } from '../../core/value.ts';
import { datumSize, sizeName } from '../../debug/expression/cells.ts';
import type { Context, Expression } from '../../debug/expression/types.ts';
import { parseExpression, parsePlace } from '../../debug/expression.ts';
import { ownValue, registersOfFrame } from '../../debug/frames.ts';
import { symbolicAddress } from '../../debug/locations.ts';
import { meaningOf, unlessRefused } from '../../debug/names.ts';
import { formatPlace, notationAt, type Place } from '../../debug/place.ts';
import { briefText, hexText, steadyText, valueText, viewsOf, wordText } from '../../debug/wording.ts';
import { wordBits } from '../../debug/words.ts';

export interface Reading {
  readonly text: string;
  /** The memory that it is, or points to. */
  readonly address?: bigint;
  readonly children?: () => readonly Node[];
}

export interface Node {
  readonly name: string;
  /** What evaluates to it. */
  readonly expression?: string;
  /** Whether the expression names one register or cell. */
  readonly writable?: boolean;
  read(hex: boolean): Reading;
}

const PAGE = 100n;
/** Of a larger region, only the start is listed. */
const LARGEST_LISTED = 1n << 24n;
const START_LISTED = 10_000n;
const PREVIEW_CELLS = 8;

const fixed = ({ name, text }: Part): Node => ({ name, read: () => ({ text }) });
const group = (name: string, children: () => readonly Node[]): Node => ({ name, read: () => ({ text: '', children }) });
const exists = (machine: Machine, address: Value): boolean =>
  unlessRefused(() => machine.readCell(address, 1)) !== undefined;

/** In the radix of its place, unless the editor asks for hexadecimal. */
function formatWord(machine: Machine, value: Value, hex: boolean, place?: Place): string {
  if (machine.radix && !hex) return wordText(machine, value, place);
  const bits = wordBits(machine);
  const isWord = bits !== undefined && value < 1n << BigInt(bits);
  if (hex || !isWord) return hex ? hexText(machine, value) : formatValue(value);
  return place ? steadyText(machine, formatValue(value), place) : briefText(machine, formatValue(value));
}

function readingOf(machine: Machine, value: Value, hex: boolean, place?: Place): Reading {
  const own = notationAt(machine, place);
  if (own)
    return { text: hex ? hexText(machine, value) : own.text(value), children: () => own.views(value).map(fixed) };
  const info = place?.kind === 'register' && machine.registers().find(({ name }) => name === place.name);
  const views = [...(info ? fieldValues(info, value, machine) : []), ...viewsOf(machine, value, place)];
  return {
    text: spacedText(machine, value) ?? formatWord(machine, value, hex, place),
    address: place?.kind === 'memory' ? place.address : exists(machine, value) ? BigInt(value) : undefined,
    children: views.length > 0 ? () => views.map(fixed) : undefined,
  };
}

/** A caller's own registers are put aside, and cannot be changed. */
export function nodeOf(machine: Machine, name: string, parsed: Expression, view: Context = {}): Node {
  const { value, place, labels, isCount, items } = parsed;
  const isShared = (): boolean =>
    !view.frame || (place && unlessRefused(() => ownValue(machine, view.frame, place()) === undefined)) === true;
  return {
    name,
    writable: place !== undefined && !items && isShared(),
    read(hex) {
      if (items) {
        const children = (): Node[] =>
          items().map((item, i) => ({ ...nodeOf(machine, `[${i}]`, item), writable: false }));
        return { text: valueText(machine, parsed, hex ? 'x' : ''), children };
      }
      const [word, where] = [value(), place?.()];
      if (labels) return { text: labels[Number(word)] };
      return isCount && machine.radix ? { text: formatValue(word) } : readingOf(machine, word, hex, where);
    },
  };
}

/** The value of any expression. @throws InputError if it is wrong. */
function expressionNode(machine: Machine, name: string, expression: string, view?: Context): Node {
  return { ...nodeOf(machine, name, parseExpression(machine, expression, view), view), expression };
}

function registerNode(machine: Machine, name: string, view: Context): Node {
  const meaning = meaningOf(machine, name, view.frame?.address);
  const isHidden = meaning.kind !== 'register' || meaning.name !== name;
  return expressionNode(machine, name, isHidden ? `$${name}` : name, view);
}

/** `size` addresses at `at`, which is an expression. */
function cellExpression(machine: Machine, at: string, size: number): string {
  return `${sizeName(machine, size)}[${at}]`;
}

/** Cells in a row, split into pages when they are many. */
interface Stretch {
  readonly address: bigint;
  readonly count: bigint;
  /** Of each cell, in addresses. */
  readonly size: number;
  /** The label that the cells are named after, and its address. */
  readonly base?: { readonly name: string; readonly address: bigint };
}

function addressText(machine: Machine, { base }: Stretch, address: bigint): string {
  if (!base) return machine.formatAddress(address);
  return address === base.address ? base.name : `${base.name}+${formatNumber(machine, address - base.address)}`;
}

function partsOfStretch(machine: Machine, stretch: Stretch): Node[] {
  const { address, count, size } = stretch;
  let each = 1n;
  while (each * PAGE < count) each *= PAGE;
  return Array.from({ length: Number((count + each - 1n) / each) }, (_, i) => {
    const first = BigInt(i) * each;
    const part = {
      ...stretch,
      address: address + first * BigInt(size),
      count: count - first < each ? count - first : each,
    };
    const from = addressText(machine, stretch, part.address);
    if (each > 1n) {
      const last = addressText(machine, stretch, part.address + (part.count - 1n) * BigInt(size));
      return stretchNode(machine, `${from}..${last}`, part);
    }
    const label = stretch.base ? undefined : symbolicAddress(machine, part.address);
    const name = label && !label.includes('+') ? `${from} ${label}` : from;
    return expressionNode(machine, name, cellExpression(machine, from, size));
  });
}

function stretchNode(machine: Machine, name: string, stretch: Stretch): Node {
  const { address, count, size } = stretch;
  const end = address + count * BigInt(size);
  const lastCell = end - BigInt(machine.cellSize);
  const ends = [address, lastCell].map((at) => addressText(machine, stretch, at));
  return {
    name,
    expression: lastCell >= address && end - address < LARGEST_LISTED ? ends.join('..') : undefined,
    read(hex) {
      const shown = Math.min(Number(count), size === 1 && machine.cellSize > 1 ? 4 * PREVIEW_CELLS : PREVIEW_CELLS);
      const values = Array.from({ length: shown }, (_, i) =>
        unlessRefused(() => machine.readCell(address + BigInt(i * size), size)),
      );
      const more = count > shown ? '…' : '';
      const characters =
        size === 1 && machine.cellSize > 1 && !hex
          ? values.map((value) => characterOf(machine, Number(value))).join('')
          : '';
      const list = values.map((value) =>
        value === undefined ? '?' : formatWord(machine, value, hex, { kind: 'memory', address, size }),
      );
      const text = /^[ -~\t\r\n]+\0*$/.test(characters)
        ? JSON.stringify(characters.replace(/\0+$/, '')) + more
        : `[${list.slice(0, PREVIEW_CELLS).join(', ')}${count > PREVIEW_CELLS ? ', …' : ''}]`;
      return { text, address, children: () => partsOfStretch(machine, stretch) };
    },
  };
}

/** What means this symbol wherever the program is: under a prefix, a plain `n` may be `Move:n`. */
export function spellingOf({ symbols }: Program, { name }: ProgramSymbol): string {
  const ending = `:${name}`;
  return symbols.some((other) => other.name.endsWith(ending)) ? ending : name;
}

/** The size of the items of a line of data. Where it is not recorded, this goes by the line's size and contents. */
function unitOf(machine: Machine, { address, size, itemSize }: Placement): number {
  const { cellSize } = machine;
  if (cellSize === 1) return 1;
  if (itemSize !== undefined) return datumSize(machine, address);
  const bytes = Array.from({ length: Math.min(size, 64) }, (_, i) => Number(machine.readCell(address + BigInt(i), 1)));
  if (/^[ -~\t\r\n]{3,}\0?$/.test(String.fromCharCode(...bytes))) return 1;
  const unit = datumSize(machine, address);
  return size % unit === 0 ? unit : 1;
}

/** The data at a label: what the source has put there and after it, up to the next label. */
function dataNode(machine: Machine, symbol: ProgramSymbol, labelled: ReadonlySet<bigint>): Node | undefined {
  const [program, { cellSize }] = [runningProgram(machine), machine];
  const { name } = symbol;
  const [address, spelling] = [BigInt(symbol.value), spellingOf(program, symbol)];
  const first = placementAt(program, address);
  // Where there are no source lines, a region apart from the one with the entry point is taken for data.
  const holdsBoth = ({ start, end }: Machine['regions'][number]): boolean =>
    [address, program.entry].every((at) => start <= at && at < end);
  const isCode = program.placements.length > 0 ? first?.kind === 'code' : machine.regions.some(holdsBoth);
  if (isCode || !exists(machine, address)) return undefined;
  let end = first ? first.address + BigInt(first.size) : address + BigInt(cellSize);
  for (let next = first && placementAt(program, end); next && next.kind !== 'code' && next.kind !== 'literal'; ) {
    if (labelled.has(end) || next.address !== end) break;
    end += BigInt(next.size);
    next = placementAt(program, end);
  }
  const size = first ? unitOf(machine, first) : cellSize;
  const count = (end - address) / BigInt(size);
  if (count <= 1n) return expressionNode(machine, name, cellExpression(machine, spelling, size));
  return stretchNode(machine, name, { address, count, size, base: { name: spelling, address } });
}

function ownSymbols(machine: Machine): ProgramSymbol[] {
  return runningProgram(machine).symbols.filter(
    ({ local, definition, kind }) => !local && (definition || kind !== 'constant'),
  );
}

function labelledAddresses(machine: Machine): Set<bigint> {
  return new Set(ownSymbols(machine).flatMap(({ kind, value }) => (kind === 'label' ? BigInt(value) : [])));
}

/** Under an operating system, a frame has the symbols of its own program. One that no expression can spell is left out. */
function symbolNodes(machine: Machine, view: Context, kinds: readonly ProgramSymbol['kind'][]): Node[] {
  const address = view.frame?.address ?? machine.pc;
  const file = machine.context && placementAt(machine.program, address)?.file;
  const labelled = labelledAddresses(machine);
  const nodeFor = (symbol: ProgramSymbol): Node | undefined =>
    symbol.kind === 'label'
      ? dataNode(machine, symbol, labelled)
      : expressionNode(machine, symbol.name, spellingOf(machine.program, symbol), view);
  return ownSymbols(machine)
    .filter(({ kind, definition }) => kinds.includes(kind) && (!file || !definition || definition.file === file))
    .flatMap((symbol) => unlessRefused(() => nodeFor(symbol)) ?? []);
}

function regionNodes(machine: Machine): Node[] {
  const size = machine.cellSize;
  return machine.regions.map(({ name, start, end }) => {
    const count = end - start > LARGEST_LISTED ? START_LISTED : (end - start + BigInt(size - 1)) / BigInt(size);
    return stretchNode(machine, name, { address: start, count, size });
  });
}

function runNodes(machine: Machine): Node[] {
  const context = machine.context?.();
  return [
    ...(context === undefined ? [] : [fixed({ name: 'running', text: context })]),
    {
      name: 'pc',
      expression: '$pc',
      writable: true,
      read: () => ({ text: machine.formatAddress(machine.pc), address: machine.pc }),
    },
    { name: 'next', read: () => ({ text: machine.decode(machine.pc).text }) },
    { name: 'instructions', expression: '$instructions', read: () => ({ text: String(machine.instructions) }) },
    ...Object.keys(machine.cost).map((unit) => ({ name: unit, read: () => ({ text: String(machine.cost[unit]) }) })),
  ];
}

/** The scopes of the view's frame. */
export function scopesOf(machine: Machine, view: Context): Node[] {
  const depth = view.frame?.depth ?? 0;
  const saved = depth > 0 ? machine.registerStack?.(depth + 1)[depth]?.values : undefined;
  const savedNode = (value: Value, i: number): Node => ({
    name: `$${i}`,
    read: (hex) => readingOf(machine, value, hex),
  });
  return [
    ...(saved ? [group('Saved registers', () => saved.map(savedNode))] : []),
    group('Registers', () =>
      registersOfFrame(machine, view.frame).map(({ name }) => registerNode(machine, name, view)),
    ),
    group('Variables', () => symbolNodes(machine, view, ['register', 'label'])),
    group('Constants', () => symbolNodes(machine, view, ['constant'])),
    group('Memory', () => regionNodes(machine)),
    group('Run', () => runNodes(machine)),
  ];
}

/** An expression or a range `FIRST..LAST`. With `contents`, a label of data stands for the data, not its address. */
export function evaluationNode(machine: Machine, text: string, contents: boolean, view?: Context): Node {
  const range: Place | undefined = /[^.]\.\.[^.@]/.test(text) ? parsePlace(machine, text, view) : undefined;
  if (range?.kind === 'memory') {
    const size = machine.cellSize;
    const stretch = { address: range.address, count: BigInt(Math.floor(range.size / size)), size };
    return { ...stretchNode(machine, formatPlace(machine, range), stretch), expression: text };
  }
  const { symbol } = parseExpression(machine, text, view);
  const data = contents && symbol?.kind === 'label' && dataNode(machine, symbol, labelledAddresses(machine));
  return data || expressionNode(machine, text, text, view);
}

/** In a list, what cannot be read says why in the place of its value. */
export function readOrExplain(node: Node, hex: boolean): Reading {
  try {
    return node.read(hex);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { text: `<${error.message}>` };
  }
}
