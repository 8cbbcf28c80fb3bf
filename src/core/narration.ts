// How a machine helps the narrator (debug/narration) to say what an instruction will do. The narrator tries the step and
// takes it back, so it knows every value. The machine gives only the words: a phrase, and what the names in it stand for.
//
// A phrase is clauses with semicolons between them. A name in it is a term of the script, a register or a flag.
//
//   A ← A + V                    A ← A + X[3] = 12 + 5 = 17
//   A ← V if T is odd, else 0    the choice that is made, and why. Without `else`, A stays as it is
//   compare A with V             compares A = 12 with X[3] = 5: A is greater
//   jump                         jumps, calls or returns, as the instruction's `flow` says. `jump with ...` adds words
//   jump if A > 0                jumps to LOOP, because A = 3 is positive. Also `skip`, and `unless`
//   jump if it {is|isn't} so     for a condition whose opposite the narrator cannot form
//   jump if [<] (S, V)           a test of flags, which means "less" after a comparison; `<s` with signs, `<u` without
//   pop V' into &V               any other words. V reads "X = 5", V' is its value afterwards, and &V its name
//
// What the instruction changes besides is added at the end.
import type { Instruction, Machine, MemoryAccess, Step } from './machine.ts';
import type { Value } from './value.ts';

/** How a value reads: as a number, a pattern of bits, the address of data or of code, or in a way of its own. */
export type Reading = 'signed' | 'unsigned' | 'bits' | 'address' | 'code' | ((value: Value) => string);

/** An operand or a result. */
export interface Term {
  /** In the program's own words. A plain number has none. */
  readonly name?: string;
  readonly before: Value;
  readonly after: Value;
  /** Absent if the values are numbers with their signs already. */
  readonly bits?: number;
  /** By default that of the script. */
  readonly reading?: Reading;
  /** How the instruction finds it: "with rI1 = 3". */
  readonly note?: string;
  /** The registers, and the addresses in memory, that hold it. */
  readonly places?: readonly (string | bigint)[];
}

/** The address is written in the instruction, is such an address plus an index, or comes from a pointer. */
export type Addressing = 'direct' | 'indexed' | 'pointed';

/** The next instruction and what it does. The machine itself stands in front of it. */
export interface Scene {
  readonly instruction: Instruction;
  readonly step: Step;
  /** Those of the step that the instruction makes for its operands. */
  readonly accesses: readonly MemoryAccess[];
  /** Its line of source, unless a macro made it. */
  readonly source?: string;
  register(name: string, more?: Partial<Term>): Term;
  /** `size` is in addresses, and by default that of a cell. */
  cell(address: Value, size?: number, addressing?: Addressing, more?: Partial<Term>): Term;
  /** A constant, named if its line names it. */
  number(value: Value, more?: Partial<Term>): Term;
  /** An address as a value: "the address of X[3]". */
  address(address: Value, addressing?: Addressing): Term;
  /** Two halves as one number. */
  joined(name: string, high: Term, low: Term): Term;
  /** What the line calls the register with this number. */
  alias(register: number): string | undefined;
  /** "rI1 = 3". */
  shown(term: Term): string;
}

export interface Script {
  /** By default the meaning in the instruction table. */
  readonly phrase?: string;
  readonly terms?: Readonly<Record<string, Term | undefined>>;
  /** By default a byte is unsigned, and all that is wider is signed. */
  readonly reading?: Reading;
  /** The registers and addresses whose change goes without saying this time, or `true` for all. */
  readonly quiet?: readonly (string | bigint)[] | true;
}

export interface Narration<M extends Machine = Machine> {
  scriptOf(machine: M, scene: Scene): Script;
  /**
   * Bits as the assembly language writes them, such as 0FFH; numbers are then decimal. Without it, a machine with a
   * `radix` has all values in that.
   */
  pattern?(value: Value, bits: number, machine: M): string;
  /** Whether a number is so surely an address that it should read as one. */
  isAddress?(value: bigint, machine: M): boolean;
  /** The registers whose change goes without saying, such as the flags. */
  readonly quiet?: RegExp;
  /** The flags that tell of a result that does not fit. */
  readonly carries?: readonly string[];
  /** Set if a field of several bytes has its most significant one first. */
  readonly bigEndian?: boolean;
}

/** A part of a term, or another way to count it. */
export function mapped(term: Term, change: (value: Value) => Value, more: Partial<Term> = {}): Term {
  return { ...term, before: change(term.before), after: change(term.after), ...more };
}
