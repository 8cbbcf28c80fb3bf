// What the tools know of an assembled program, whatever the machine: its symbols and the source line of every word.
// Each machine extends `Program` with its own memory image.

import type { Diagnostic, SourceLine, Span } from './diagnostic.ts';
import { cellAddress, instructionAddress } from './slots.ts';
import { linesOf, type SourceFile } from './source.ts';
import type { Address, Value } from './value.ts';

export interface ProgramSymbol {
  readonly name: string;
  /** For a `register`, its number. */
  readonly value: Value;
  readonly kind: 'label' | 'constant' | 'register';
  /** Set on labels such as 2H, which may be defined many times: each definition is a symbol of its own. */
  readonly local?: boolean;
  /** On the label of an instruction in a `packed` program: its slot in the word that `value` names. */
  readonly slot?: number;
  /** Set on what a built-in library defines. Its routines run within the instruction that calls them. */
  readonly builtIn?: boolean;
  /** Absent when the symbol is predefined, was never defined, or comes from an object file. */
  readonly definition?: Span;
  readonly references: readonly Span[];
}

/** A run of memory that one source line filled. */
export interface Placement extends SourceLine {
  readonly address: bigint;
  /** In addresses. */
  readonly size: number;
  /** A `literal` has the line of its first use. `reserved` space has a name but no value of the program's choosing. */
  readonly kind: 'code' | 'data' | 'literal' | 'reserved';
  /** For data on a machine whose items differ in size: the addresses that each takes. */
  readonly itemSize?: number;
  /** For a line in a macro: the calls that led to it, innermost first. */
  readonly calls?: readonly SourceLine[];
  /** Set on each copy after the first of a line that the assembler was told to repeat. */
  readonly repeated?: boolean;
}

export interface Program {
  /** The machine's name in the registry. */
  readonly machine: string;
  readonly entry: bigint;
  /** Set if a word holds several instructions, each with an address of its own (see slots.ts). */
  readonly packed?: boolean;
  /** Where the processes of an operating system start. */
  readonly otherEntries?: readonly bigint[];
  /** Empty for an object file whose source is not at hand. */
  readonly sources: readonly SourceFile[];
  readonly symbols: readonly ProgramSymbol[];
  /** In the order of assembly: where two overlap, the later one is in memory. */
  readonly placements: readonly Placement[];
}

export interface Token extends Span {
  readonly kind:
    | 'label'
    | 'operation'
    | 'directive'
    | 'symbol'
    | 'register'
    | 'number'
    | 'string'
    | 'operator'
    | 'comment';
}

/** Written out, because V8 gives each `{ ...span, kind }` a shape of its own, which makes all that touches it slow. */
export function tokenOf(kind: Token['kind'], { file, line, column, length }: Span): Token {
  return { file, line, column, length, kind };
}

export interface Assembly<P extends Program = Program> {
  /** Absent when there is an error. */
  readonly program?: P;
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that was read. These and the fields below hold what could be made out, also after errors. */
  readonly sources: readonly SourceFile[];
  readonly symbols: readonly ProgramSymbol[];
  readonly placements: readonly Placement[];
  /** Filled when the `tokens` option is set. */
  readonly tokens: readonly Token[];
}

const compareAddresses = (a: bigint, b: bigint): number => (a < b ? -1 : a > b ? 1 : 0);

/** Placements by address, each with its rank in assembly and the highest end among it and those before it. */
type AddressIndex = readonly { readonly placement: Placement; readonly rank: number; readonly reach: bigint }[];

const addressIndexes = new WeakMap<Program, AddressIndex>();

function addressIndex(program: Program): AddressIndex {
  const known = addressIndexes.get(program);
  if (known) return known;
  const index = program.placements
    .map((placement, rank) => ({ placement, rank, reach: placement.address + BigInt(placement.size) }))
    .sort((a, b) => compareAddresses(a.placement.address, b.placement.address));
  for (let i = 1; i < index.length; i++) if (index[i - 1].reach > index[i].reach) index[i].reach = index[i - 1].reach;
  addressIndexes.set(program, index);
  return index;
}

/** The source line that filled `address`. A word of instructions has that of the first, and a slot in data has the data's. */
export function placementAt(program: Program, address: Address): Placement | undefined {
  if (!program.packed) return placementOver(program, address);
  const code = placementOver(program, instructionAddress(program, address));
  return code ?? placementOver(program, cellAddress(program, address));
}

function placementOver(program: Program, address: Address): Placement | undefined {
  const index = addressIndex(program);
  let low = 0;
  for (let high = index.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (index[middle].placement.address <= address) low = middle + 1;
    else high = middle;
  }
  let found: AddressIndex[number] | undefined;
  for (let i = low - 1; i >= 0 && index[i].reach > address; i--) {
    const { placement, rank } = index[i];
    if (placement.address + BigInt(placement.size) > address && rank > (found?.rank ?? -1)) found = index[i];
  }
  return found?.placement;
}

/** The line that stands for it in the program itself: for a line in a macro, the call that began the expansion. */
export function outermostLine(placement: Placement | undefined): SourceLine | undefined {
  return placement?.calls?.at(-1) ?? placement;
}

/** The text of a source line, if the program has its source. */
export function sourceText(program: Program, { file, line }: SourceLine): string | undefined {
  const source = program.sources.find(({ name }) => name === file);
  return source && linesOf(source)[line - 1];
}

/** The symbol of that name; failing that, the only one that differs from it in case alone. */
export function findSymbol(program: Program, name: string): ProgramSymbol | undefined {
  const alike = program.symbols.filter((symbol) => !symbol.local && symbol.name.toUpperCase() === name.toUpperCase());
  return alike.find((symbol) => symbol.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
}
