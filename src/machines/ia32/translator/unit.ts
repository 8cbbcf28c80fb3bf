// The WebAssembly function that one region becomes: its variables, what it may assume, and what it can call.
import { Label, type Local, type Statement, type ValueType } from '../../../wasm/code.ts';
import type { Counters } from '../../../wasm/counters.ts';
import type { Callee, WasmFunction } from '../../../wasm/module.ts';
import { i32 } from '../../../wasm/operators.ts';
import type { Tally } from '../cpu/code.ts';
import type { Context } from './context.ts';
import { REGISTERS } from './layout.ts';
import type { SIGNATURE } from './runtime.ts';

/** What a stretch of code adds to the profile, from its last instruction back. */
export interface Passage extends Tally {
  readonly address: number;
  readonly earlier?: Passage;
}

/** A translated function that can be called without a look in the table, while its link has that `code`. */
export interface Known {
  readonly code: number;
  readonly callee: Callee<typeof SIGNATURE, 'i64'>;
}

/** What all the functions of a module share. */
export interface Surroundings {
  readonly context: Context;
  /** As in `Runtime`. */
  readonly find: Callee<readonly ['i32', 'i32'], 'i32'>;
  readonly follow: Callee<typeof SIGNATURE, 'i64'>;
  /** Has the interpreter run so many instructions from an EIP. Returns 0 if the code may go on at the third operand. */
  readonly delegate: Callee<readonly ['i32', 'i32', 'i32'], 'i32'> | undefined;
  /** The place of the link for an EIP. */
  linkFor(eip: number): number;
  /** By EIP. */
  readonly known: ReadonlyMap<number, Known>;
}

export interface Manner {
  readonly counters: Counters<Passage>;
  /** Whether each access has a test of its own, and a store may go to a page with code or watched bytes. */
  readonly isCareful: boolean;
  /** Whether EBP seems to point into the stack. */
  readonly hasFramePointer: boolean;
}

export class Unit implements Manner {
  readonly surroundings: Surroundings;
  readonly context: Context;
  readonly counters: Counters<Passage>;
  readonly isCareful: boolean;
  readonly hasFramePointer: boolean;
  readonly door: Local<'i32'>;
  readonly back: Local<'i64'>;
  readonly tally: Local<'i64'>;
  /** Encloses all blocks. After it the code stops at `pc`, unless it has stopped already. */
  readonly out = new Label();
  readonly pc: Local<'i32'>;
  readonly registers: readonly Local<'i32'>[];
  /** For each register, the code that brings it from memory, and the code that puts it back. */
  readonly loads: readonly Statement[];
  readonly stores: readonly Statement[];
  readonly main: WasmFunction<typeof SIGNATURE, 'i64'>;
  private readonly variables = new Map<string, Local<ValueType>>();
  private readonly deferred: (() => void)[] = [];

  constructor(main: Unit['main'], surroundings: Surroundings, { counters, isCareful, hasFramePointer }: Manner) {
    this.main = main;
    this.surroundings = surroundings;
    this.context = surroundings.context;
    this.counters = counters;
    this.isCareful = isCareful;
    this.hasFramePointer = hasFramePointer;
    [this.door, this.back, this.tally] = main.parameters;
    this.pc = main.local('i32');
    this.registers = Array.from({ length: 8 }, () => main.local('i32'));
    this.loads = this.registers.map((register, i) => register.set(i32.load(REGISTERS + 4 * i)));
    this.stores = this.registers.map((register, i) => i32.store(REGISTERS + 4 * i, register));
  }

  /** Code that is made only when all the blocks have been written. */
  later(make: () => Statement): Statement {
    const code: Statement[] = [];
    this.deferred.push(() => code.push(make()));
    return code;
  }

  finish(): void {
    for (const fill of this.deferred) fill();
  }

  /** The variable of that name, which always has the same type. */
  variable<T extends ValueType>(type: T, name: string): Local<T> {
    let local = this.variables.get(name);
    if (!local) {
      local = this.main.local(type);
      this.variables.set(name, local);
    }
    return local as Local<T>;
  }
}
