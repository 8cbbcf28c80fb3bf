// The symbol table. A symbol stands for a location: an origin, whose value may wait for a later line, and an offset.
// Case matters only between symbols that differ in nothing else.
import type { Span } from '../../../core/diagnostic.ts';
import type { Word } from '../word.ts';
import type { Line } from './line.ts';
import type { Atom, WValue } from './syntax.ts';

/** The `base` of an address that moves with its module. Any other base is the name of an external symbol. */
export const MODULE_BASE = '*';

/** The value of an expression: a word, to which the linker adds the address of `base` if there is one. */
export interface Quantity {
  readonly word: Word;
  readonly base?: string;
}

/** The operand of an EQU or ORIG, as it waits to be worked out. */
export interface Formula {
  readonly line: Line;
  readonly tree: WValue;
  readonly atoms: readonly Atom[];
  /** The value of `*`. */
  readonly here: Location;
  /** The value counts from `here`, as that of BSS does. */
  readonly relative?: boolean;
}

/** A value, or the formula for one. With neither, an error has been reported. */
export interface Origin {
  value?: Quantity;
  formula?: Formula;
  /** Set while the values that the formula needs are being worked out. */
  active?: boolean;
}

export interface Location {
  readonly origin: Origin;
  readonly offset: number;
}

export interface SymbolEntry {
  readonly name: string;
  readonly local: boolean;
  readonly references: Span[];
  kind: 'label' | 'constant';
  /** Absent until it is defined. */
  location?: Location;
  definition?: Span;
  /** The number of the statement that defines it. */
  order: number;
}

export interface LocalName {
  /** The digit, and the mark of a macro's private label. */
  readonly key: string;
  readonly letter: 'H' | 'B' | 'F';
}

export function localName(name: string): LocalName | undefined {
  const match = /^(\d)([HBF])(@\d+)?$/i.exec(name);
  if (!match) return undefined;
  return { key: match[1] + (match[3] ?? ''), letter: match[2].toUpperCase() as LocalName['letter'] };
}

function newEntry(name: string, local: boolean): SymbolEntry {
  return { name, local, references: [], kind: 'label', order: Number.POSITIVE_INFINITY };
}

export class SymbolTable {
  /** In the order of definition. */
  readonly entries: SymbolEntry[] = [];
  private readonly exactCase: boolean;
  private readonly exact = new Map<string, SymbolEntry>();
  /** By name in upper case; `undefined` where two symbols share that. */
  private readonly folded = new Map<string, SymbolEntry | undefined>();
  private readonly behind = new Map<string, SymbolEntry>();
  private readonly ahead = new Map<string, SymbolEntry>();

  /** With `exactCase`, a symbol is found only as it was spelled. */
  constructor(exactCase: boolean) {
    this.exactCase = exactCase;
  }

  names(): Iterable<string> {
    return this.exact.keys();
  }

  spelled(name: string): SymbolEntry | undefined {
    return this.exact.get(name);
  }

  find(name: string): SymbolEntry | undefined {
    return this.exact.get(name) ?? (this.exactCase ? undefined : this.folded.get(name.toUpperCase()));
  }

  /** What dB means now. */
  previous(key: string): SymbolEntry | undefined {
    return this.behind.get(key);
  }

  /** What dF means now: an entry that the next dH will fill in. */
  upcoming(key: string): SymbolEntry {
    const entry = this.ahead.get(key) ?? newEntry(`${key[0]}H`, true);
    this.ahead.set(key, entry);
    return entry;
  }

  /** The entry for a new dH. */
  addLocal(key: string): SymbolEntry {
    const entry = this.upcoming(key);
    this.ahead.delete(key);
    this.behind.set(key, entry);
    this.entries.push(entry);
    return entry;
  }

  add(name: string): SymbolEntry {
    const entry = newEntry(name, false);
    const upper = name.toUpperCase();
    this.exact.set(name, entry);
    this.folded.set(upper, this.folded.has(upper) ? undefined : entry);
    this.entries.push(entry);
    return entry;
  }
}
