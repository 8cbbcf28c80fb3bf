// The few rows of memory that are on show, anywhere in the address space.

import { InputError } from '../../src/core/errors.ts';
import { type Instruction, type Machine, runningProgram } from '../../src/core/machine.ts';
import type { FieldMark } from '../../src/core/panels.ts';
import { type Program, placementAt } from '../../src/core/program.ts';
import { formatWord } from '../../src/core/radix.ts';
import { cellAddress } from '../../src/core/slots.ts';
import type { Value } from '../../src/core/value.ts';
import { parseExpression } from '../../src/debug/expression.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { countUpTo } from '../../src/debug/sorted.ts';
import { instructionsIn } from '../../src/debug/wording.ts';
import { wordBits } from '../../src/debug/words.ts';
import type { MemoryRequest, MemoryRow, MemoryView } from '../view.ts';
import { cellAt, reading, shortAddress, viewNamed } from './readings.ts';

const NUMBERS = 'numbers';
const INSTRUCTIONS = 'instructions';
const MOST_ROWS = 200;
/** A smaller constant is seldom an address. */
const LEAST_NAMING_CONSTANT = 100;
const SHARE_STEPS = 2 ** 30;
/** Rows left above a cell that the window moves to. */
const LEAD = 2;

type Region = Machine['regions'][number];

interface Label {
  readonly address: bigint;
  readonly name: string;
}

/** The user's choices, which outlast a machine. */
export interface WindowState {
  top?: bigint;
  rows: number;
  format: string;
  follows: boolean;
}

export const freshWindow = (rows = 16): WindowState => ({ rows, format: NUMBERS, follows: true });

export function partsUnder(marks: readonly FieldMark[]): number[] {
  return marks.flatMap(({ first, last }) => Array.from({ length: last - first + 1 }, (_, i) => first + i));
}

const labelLists = new WeakMap<Program, readonly Label[]>();

function labelsOf(program: Program): readonly Label[] {
  const known = labelLists.get(program);
  if (known) return known;
  const labels = program.symbols
    .filter(({ kind, local, definition, value }) =>
      kind === 'constant' ? definition && value >= LEAST_NAMING_CONSTANT : kind === 'label' && !local,
    )
    .map(({ name, value }) => ({ name, address: BigInt(value) }))
    .sort((a, b) => Number(a.address - b.address));
  labelLists.set(program, labels);
  return labels;
}

export class MemoryWindow {
  private readonly machine: Machine;
  private readonly state: WindowState;
  private readonly formats: readonly string[];

  constructor(machine: Machine, state: WindowState) {
    this.machine = machine;
    this.state = state;
    const others = machine.views(0).filter(({ name }) => name !== 'instruction');
    this.formats = [NUMBERS, ...others.map(({ name }) => name), INSTRUCTIONS];
    if (state.follows) state.top = undefined;
  }

  /** @throws InputError for a place that is not in memory. */
  change({ rows, format, follows, region, share, by, to }: MemoryRequest): void {
    const { state, machine } = this;
    if (rows !== undefined) state.rows = Math.min(Math.max(rows, 1), MOST_ROWS);
    if (format !== undefined) state.format = format;
    if (to !== undefined) state.top = this.addressOf(to);
    if (region !== undefined) state.top = this.firstUse(machine.regions[region]);
    if (share !== undefined) {
      const { start } = this.region;
      state.top = start + ((this.lastTop - start) * BigInt(Math.round(share * SHARE_STEPS))) / BigInt(SHARE_STEPS);
    }
    if (by !== undefined) this.scroll(by);
    if (follows !== undefined) state.follows = follows;
    else if ((to ?? region ?? share ?? by) !== undefined) state.follows = false;
  }

  /** Brings into view the next instruction, if instructions are on show, or else this cell. */
  follow(cell: bigint | undefined): void {
    const { state, machine } = this;
    const address = state.format === INSTRUCTIONS ? this.here : cell;
    if (!state.follows || address === undefined || !this.regionOf(address)) return;
    if (placementAt(runningProgram(machine), address)?.kind === 'literal') return;
    const shown = this.addresses();
    if (address >= shown[0] && address <= shown[shown.length - 1]) return;
    state.top = address;
    this.scroll(-Math.min(LEAD, state.rows - 1));
  }

  /** The cells on show and a screen of them on either side, to compare with later. */
  sample(): Map<bigint, Value> {
    const { machine, top } = this;
    const size = BigInt(machine.cellSize);
    const cells = new Map<bigint, Value>();
    for (let row = -this.state.rows; row < 2 * this.state.rows; row++) {
      const address = top - (top % size) + BigInt(row) * size;
      const value = cellAt(machine, address);
      if (value !== undefined) cells.set(address, value);
    }
    return cells;
  }

  view(before: ReadonlyMap<bigint, Value>, marks: readonly FieldMark[]): MemoryView {
    const { machine, state, region, lastTop, top, formats } = this;
    return {
      regions: machine.regions.map(({ name }) => name),
      region: machine.regions.findIndex(({ start }) => start === region.start),
      share: Math.min(Number(top - region.start) / Math.max(Number(lastTop - region.start), 1), 1),
      formats,
      format: state.format,
      follows: state.follows,
      rows: this.addresses().map((address) => this.row(address, before.get(address), marks)),
    };
  }

  /** The cell of the next instruction. */
  private get here(): bigint {
    return cellAddress(this.machine.program, this.machine.pc);
  }

  /** A row of instructions has one, or all that are packed into one word. */
  private instructionAt(address: bigint): Pick<Instruction, 'size' | 'text' | 'encoding'> | undefined {
    const all = unlessRefused(() => instructionsIn(this.machine, address));
    if (!all || !this.machine.program.packed) return all?.[0];
    return { size: 1, text: all.map(({ text }) => text).join('; '), encoding: [] };
  }

  private regionOf(address: bigint): Region | undefined {
    return this.machine.regions.find(({ start, end }) => start <= address && address < end);
  }

  /** The first row, before it is aligned. At first it is at the program's data. */
  private get wanted(): bigint {
    const { program, regions } = this.machine;
    const data = program.placements.find(({ kind }) => kind === 'data' || kind === 'reserved')?.address;
    return [this.state.top, data, this.here].find((top) => top !== undefined && this.regionOf(top)) ?? regions[0].start;
  }

  private get region(): Region {
    return this.regionOf(this.wanted) ?? this.machine.regions[0];
  }

  private get lastTop(): bigint {
    const { start, end } = this.region;
    const size = BigInt(this.machine.cellSize);
    const last = ((end + size - 1n) / size - BigInt(this.state.rows)) * size;
    return last > start ? last : start;
  }

  private get top(): bigint {
    const { machine, wanted, lastTop } = this;
    if (this.state.format === INSTRUCTIONS) return this.aligned(wanted);
    return wanted > lastTop ? lastTop : wanted - (wanted % BigInt(machine.cellSize));
  }

  private firstUse({ start, end }: Region): bigint {
    const { machine } = this;
    const inside = (address: bigint): boolean => start <= address && address < end;
    const pointers = machine.registers().map(({ name }) => BigInt(machine.readRegister(name)));
    const placed = machine.program.placements.map(({ address }) => address);
    const pointed = wordBits(machine) ? pointers.filter(inside).sort((a, b) => Number(a - b)) : [];
    return placed.find(inside) ?? pointed[0] ?? start;
  }

  private addressOf(text: string): bigint {
    const expression = parseExpression(this.machine, text);
    const address = cellAddress(this.machine.program, expression.value());
    if (!this.regionOf(address)) throw new InputError(`there is no memory at ${formatWord(this.machine, address)}`);
    return address;
  }

  private sizeAt(address: bigint): number {
    const { machine } = this;
    const instruction = this.state.format === INSTRUCTIONS ? this.instructionAt(address) : undefined;
    return instruction?.size ?? machine.cellSize;
  }

  /** A machine that ignores the low bits of a location finds the same instruction at the boundary below. */
  private aligned(address: bigint): bigint {
    const code = (at: bigint): string | undefined =>
      unlessRefused(() => JSON.stringify(this.machine.decode(at).encoding));
    const boundary = address - (address % BigInt(this.sizeAt(address)));
    return code(boundary) === code(address) ? boundary : address;
  }

  /** Where instructions differ in length, only the source tells where the one before starts. */
  private rowBefore(address: bigint): bigint {
    const { machine } = this;
    if (this.state.format !== INSTRUCTIONS || machine.program.packed) return address - BigInt(machine.cellSize);
    const placement = placementAt(runningProgram(machine), address - 1n);
    const ends = placement && placement.address + BigInt(this.sizeAt(placement.address)) === address;
    return ends ? placement.address : this.aligned(address - 1n);
  }

  private scroll(rows: number): void {
    const { start, end } = this.region;
    let { top } = this;
    for (let left = Math.min(Math.abs(rows), MOST_ROWS); left > 0; left--) {
      const next = rows > 0 ? top + BigInt(this.sizeAt(top)) : this.rowBefore(top);
      if (next >= start && next < end) top = next;
    }
    this.state.top = top;
  }

  private addresses(): bigint[] {
    const { end } = this.region;
    const addresses: bigint[] = [];
    for (let at = this.top; at < end && addresses.length < this.state.rows; at += BigInt(this.sizeAt(at)))
      addresses.push(at);
    return addresses;
  }

  private labelsIn(address: bigint, size: number): string {
    const labels = labelsOf(runningProgram(this.machine));
    const upTo = (last: bigint): number => countUpTo(labels, last, (label) => label.address);
    const inside = labels.slice(upTo(address - 1n), upTo(address + BigInt(size - 1)));
    return inside.map(({ name }) => name).join(' ');
  }

  private cellText(address: bigint, value: Value): Pick<MemoryRow, 'text' | 'aside'> {
    const { machine } = this;
    const { format } = this.state;
    if (format !== NUMBERS)
      return { text: viewNamed(machine, value, format.replace(INSTRUCTIONS, 'instruction')) ?? '' };
    const { text, aside } = reading(machine, value, { kind: 'memory', address, size: machine.cellSize });
    if (machine.radix) {
      const placement = placementAt(runningProgram(machine), address);
      const isCode = placement?.kind === 'code' && (placement.address === address || machine.program.packed);
      return { text, aside: isCode ? this.instructionAt(address)?.text : viewNamed(machine, value, 'descriptor') };
    }
    const characters = wordBits(machine) ? viewNamed(machine, value, 'characters') : undefined;
    // Most numbers have a byte or two that happens to be a character.
    if (characters !== undefined) return { text, aside: /[^.]{3}/.test(characters) ? characters : aside };
    const isCode = placementAt(runningProgram(machine), address)?.kind === 'code';
    return { text: (isCode && viewNamed(machine, value, 'instruction')) || text };
  }

  private row(address: bigint, old: Value | undefined, marks: readonly FieldMark[]): MemoryRow {
    const { machine } = this;
    const size = this.sizeAt(address);
    const value = cellAt(machine, address);
    const instruction = this.state.format === INSTRUCTIONS ? this.instructionAt(address) : undefined;
    const parts = value === undefined ? [] : (machine.partsOf?.(value) ?? []);
    const changed = old !== undefined && !Object.is(old, value) && size === machine.cellSize;
    const encoding = parts.length > 0 ? undefined : instruction?.encoding.map(({ text }) => text).join(' ');
    return {
      address,
      location: shortAddress(machine, address),
      labels: this.labelsIn(address, size),
      current: address <= this.here && this.here < address + BigInt(size),
      parts,
      field: partsUnder(marks.filter((mark) => mark.address === address)),
      before: changed ? this.cellText(address, old).text : undefined,
      ...(instruction
        ? { text: instruction.text, aside: encoding }
        : value === undefined
          ? { text: 'no memory' }
          : this.cellText(address, value)),
    };
  }
}
