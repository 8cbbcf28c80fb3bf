// The WebAssembly function that one region becomes: its variables, its exits and what it may assume.
import type { Expr, Local, Statement, ValueType } from '../../../wasm/code.ts';
import { Counters } from '../../../wasm/counters.ts';
import { Exits } from '../../../wasm/exits.ts';
import { type WasmFunction, WasmModule } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { GLOBALS } from '../cpu/layout.ts';
import type { Span } from '../inspect/probe-filter.ts';
import { countsOf, type Exit, oopsOf, type Passage, packTally } from './exchange.ts';

export interface FoundPage {
  /** Comes first, and does `miss` if the page is not found. */
  readonly test: Statement;
  readonly place: Expr<'i32'>;
  /** Whether the page holds translated code. */
  readonly isGuarded: Expr<'i32'>;
}

/** Writes the code that finds the page of a virtual address. */
export interface PageFinder {
  lookUp(unit: Unit, address: Expr<'i64'>, miss: Statement): FoundPage;
}

export interface Paging {
  readonly reads: PageFinder;
  readonly writes: PageFinder;
}

export interface Assumptions {
  /** What to add to the low tetra of an instruction's address. It is not 0 in a kernel. */
  readonly origin: bigint;
  /** Set in system mode, where the budget is of oops too, since the clocks count those. */
  readonly paging: Paging | undefined;
  readonly G: number;
  readonly ringSize: number;
  /** The place of the data window. */
  readonly window: number;
  /** As `Memory.isScattered`. */
  readonly isScattered: boolean;
  /** Whether rA is such that the host's floating point needs no help: see `QUICK_STATUS`. */
  readonly quickFloat: boolean;
  /** Whether MULU must set rH at once, because the region uses it. */
  readonly eagerProduct: boolean;
  /** Watched memory, which the code must not touch. */
  readonly reads: readonly Span[];
  readonly writes: readonly Span[];
  /** Watched registers below G, which a push or a pop must not change. */
  readonly watchedLocals: readonly number[];
  /** Whether the code may raise rL. */
  readonly mayGrow: boolean;
  /** Whether it may record an inexact result in rA. */
  readonly maySetStatus: boolean;
  /** With a profile: the place of the first of the octas that count passages. */
  readonly counters?: number;
}

export const globalPlace = (k: number): number => GLOBALS + 8 * k;

export class Unit {
  readonly module = new WasmModule();
  /** Takes the node of an entry, and returns the number of an exit. */
  readonly main: WasmFunction<readonly ['i32'], 'i32'> = this.module.function(['i32'], 'i32');
  /** A node on the way through a jump table, or an exit on the way out. */
  readonly next: Local<'i32'> = this.main.parameters[0];
  readonly left = this.main.local('i32');
  readonly tally = this.main.local('i64');
  /** The place of $0. */
  readonly base = this.main.local('i32');
  readonly L = this.main.local('i32');
  /** The address that an entry is expected to have. */
  readonly pc = this.main.local('i32');
  readonly windowSize = this.main.local('i64');
  /** In system mode: what `SPACE_SALT` holds. */
  readonly salt = this.main.local('i64');
  readonly exits = new Exits<Exit>(this.next);
  readonly counters: Counters<Passage>;
  readonly assumptions: Assumptions;
  private readonly variables = new Map<string, Local<ValueType>>();
  private readonly helpers = new Map<unknown, unknown>();

  constructor(assumptions: Assumptions) {
    this.assumptions = assumptions;
    this.counters = new Counters(assumptions.counters);
  }

  /** The variable of this type and name. */
  variable<T extends ValueType>(type: T, name: string | number): Local<T> {
    const known = this.variables.get(type + name) ?? this.main.local(type);
    this.variables.set(type + name, known);
    return known as Local<T>;
  }

  /** The function that `define` adds to the module, which it does when first asked. */
  helper<F>(define: (unit: Unit) => F): F {
    if (!this.helpers.has(define)) this.helpers.set(define, define(this));
    return this.helpers.get(define) as F;
  }

  get inKernel(): boolean {
    return this.assumptions.origin !== 0n;
  }

  /** The whole address of an instruction. */
  absolute(address: number): bigint {
    return this.assumptions.origin + BigInt(address);
  }

  exit(reason: Exit['reason'], address: number, { sites, taken }: Passage = { sites: [], taken: false }): Statement {
    return this.exits.leave({ reason, address, sites, taken, counts: countsOf(sites, taken) });
  }

  count(passage: Passage): Statement {
    const { left, tally } = this;
    const counts = countsOf(passage.sites, passage.taken);
    const packed = packTally(counts);
    return [
      left.set(i32.sub(left, this.assumptions.paging ? oopsOf(counts) : counts.instructions)),
      packed === 0n ? [] : tally.set(i64.add(tally, packed)),
      this.counters.count(passage),
    ];
  }
}
