// The program's own names for what one instruction touches. The symbols on its line come first, since a constant such as
// `X EQU 1000` names memory only where it is used so.
import type { SourceLine, Span } from '../../core/diagnostic.ts';
import { type Machine, runningProgram } from '../../core/machine.ts';
import type { Addressing } from '../../core/narration.ts';
import { outermostLine, type Program, type ProgramSymbol, placementAt, sourceText } from '../../core/program.ts';
import { cellAddress, instructionAddress, labelAddress } from '../../core/slots.ts';
import type { Value } from '../../core/value.ts';
import { labelsAround, subroutineName, symbolicAddress } from '../locations.ts';

interface Use {
  readonly symbol: ProgramSymbol;
  readonly span: Span;
}

/** How many items past its symbol a table is taken to reach. */
const REACH = 4096n;

/** The labels that assemblers make up for the lines of a macro. */
const MADE_UP = /^(\?\?|\.\.@|3\d{4}\$)/;

const usesByLine = new WeakMap<Program, ReadonlyMap<string, readonly Use[]>>();
const keyOf = ({ file, line }: SourceLine): string => `${line} ${file}`;

function usesIn(program: Program): ReadonlyMap<string, readonly Use[]> {
  const known = usesByLine.get(program);
  if (known) return known;
  const uses = new Map<string, Use[]>();
  for (const symbol of program.symbols.filter(({ definition, kind }) => definition || kind === 'label')) {
    for (const span of symbol.references) uses.set(keyOf(span), [...(uses.get(keyOf(span)) ?? []), { symbol, span }]);
  }
  for (const line of uses.values()) line.sort((a, b) => a.span.column - b.span.column);
  usesByLine.set(program, uses);
  return uses;
}

export class Vocabulary {
  /** The instruction's line of source, unless a macro made it. */
  readonly source: string | undefined;
  private readonly machine: Machine;
  private readonly program: Program;
  private readonly lines: readonly SourceLine[];
  private readonly uses: readonly Use[];

  constructor(machine: Machine, instruction: bigint) {
    this.machine = machine;
    this.program = runningProgram(machine);
    const own = placementAt(this.program, instruction);
    this.lines = own?.kind === 'code' ? [own, ...(own.calls ?? [])] : [];
    this.uses = this.lines.flatMap((line) => usesIn(this.program).get(keyOf(line)) ?? []);
    this.source = this.lines.length === 1 ? sourceText(this.program, this.lines[0]) : undefined;
  }

  /** As it is written there: `2B` for the label 2H, and `n` for `Fib:n`. */
  private spelling({ symbol, span }: Use): string {
    const written = sourceText(this.program, span)?.slice(span.column - 1, span.column - 1 + span.length) ?? '';
    const fits = symbol.local ? /^\d+\w?\$?$/.test(written) : symbol.name.toUpperCase().endsWith(written.toUpperCase());
    return written && fits ? written : symbol.name;
  }

  private named(matches: (symbol: ProgramSymbol) => boolean): string | undefined {
    const use = this.uses.find(({ symbol }) => matches(symbol));
    return use && this.spelling(use);
  }

  register(number: number): string | undefined {
    return this.named(({ kind, value }) => kind === 'register' && Number(value) === number);
  }

  constant(number: Value): string | undefined {
    return this.named(({ kind, value }) => kind === 'constant' && BigInt(value) === BigInt(number));
  }

  /** Whether the line names a label at this address. */
  mentions(address: Value): boolean {
    return this.uses.some(({ symbol }) => symbol.kind === 'label' && BigInt(symbol.value) === BigInt(address));
  }

  /** The symbol from which the line counts its address. A constant must begin the operand, or it may be a field. */
  private base(address: bigint, size: number): Use | undefined {
    const leads = ({ span }: Use): boolean => /\s/.test(sourceText(this.program, span)?.[span.column - 2] ?? '');
    const near = this.uses.filter((use) => {
      const { kind, value } = use.symbol;
      const distance = address - BigInt(value);
      const canName = kind === 'label' || (kind === 'constant' && this.machine.cellSize === 1 && leads(use));
      return canName && distance >= 0n && distance < REACH * BigInt(size);
    });
    return near.toSorted((a, b) => Number(BigInt(b.symbol.value) - BigInt(a.symbol.value)))[0];
  }

  /** The symbol that names data at this address, and how far past it the address lies. */
  datum(address: bigint, size: number, addressing: Addressing): { name: string; offset: bigint } | undefined {
    const { machine, program } = this;
    const [label] = labelsAround(machine, address);
    const own = label === undefined ? undefined : cellAddress(program, label);
    const exact = addressing === 'direct' && this.named((s) => s.kind !== 'register' && BigInt(s.value) === address);
    if (exact) return { name: exact, offset: 0n };
    const base = addressing === 'pointed' ? undefined : this.base(address, size);
    // A label of its own, between the line's symbol and the address, is the better name unless an index counts past it.
    const isBetter = base && (addressing === 'indexed' || own === undefined || own <= BigInt(base.symbol.value));
    if (isBetter) return { name: this.spelling(base), offset: address - BigInt(base.symbol.value) };
    const name = label === undefined ? undefined : symbolicAddress(machine, label);
    return name === undefined || own === undefined ? undefined : { name, offset: address - own };
  }

  /** An instruction by its label, or else by its line. */
  code(address: bigint): string {
    const { machine, program } = this;
    const isThere = (symbol: ProgramSymbol): boolean =>
      symbol.kind === 'label' && instructionAddress(program, labelAddress(symbol)) === address;
    const symbolic = symbolicAddress(machine, address);
    const label = this.named(isThere) ?? (symbolic?.includes('+') ? undefined : symbolic);
    const place = placementAt(program, address);
    if (label && !MADE_UP.test(label)) return label;
    if (!place) return symbolic ?? `address ${machine.formatAddress(address)}`;
    const { file, line } = outermostLine(place) ?? place;
    const here = this.lines.at(-1);
    if (here?.file === file && here.line === line) return `another part of line ${line}`;
    return `line ${line}${here && here.file !== file ? ` of ${file}` : ''}`;
  }

  subroutine(entry: bigint): string {
    const name = subroutineName(this.machine, entry);
    const isOwn = name && !name.includes('+');
    return this.mentions(entry) || !isOwn ? this.code(entry) : name;
  }

  /** Whether a label shows that control may come here from elsewhere. */
  isLabelled(address: bigint): boolean {
    return this.program.symbols.some((symbol) => symbol.kind === 'label' && labelAddress(symbol) === address);
  }
}
