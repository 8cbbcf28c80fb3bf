// The variables of a translated function, and the code being written for one block of it.
// rA and rX are words in variables, the index registers plain integers, and the comparison indicator a difference.
import type { Expr, Local, Statement, ValueType } from '../../../wasm/code.ts';
import type { WasmFunction } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { isIndexRegister } from '../cpu/arithmetic.ts';
import { byteOffset, COMPARISON, EQUAL, isNarrow, REGISTERS, rA, rX } from '../cpu/state.ts';
import type { WordFormat } from '../word.ts';
import { KnownCells } from './cells.ts';
import { zeroOf } from './layout.ts';
import { type Bounds, below, bounded, type Facts, joined, overlap, type Range } from './ranges.ts';
import { type Bytes, fromWord, type Long, plus, type WordValue } from './values.ts';

export type Int = Expr<'i32'>;

export const registerOffset = (register: number): number => byteOffset(REGISTERS + register);

export class Frame {
  readonly comparison: Local<'i64'>;
  /** Read and write the word in a slot. */
  readonly load: typeof i64.load;
  readonly store: typeof i64.store;
  /** What is known of the registers at this point of the code. */
  facts: Facts;
  cells = new KnownCells();
  private code: Statement[] = [];
  private readonly fn: WasmFunction;
  private readonly bytes: Bytes;
  /** What is so of any registers. */
  private readonly givens: Facts;
  private readonly words = new Map<number, Local<'i64'>>();
  private readonly indexes = new Map<number, Local<'i32'>>();
  private readonly spares: { [T in ValueType]: Local<T>[] } = { i32: [], i64: [], f32: [], f64: [] };
  private used = { i32: 0, i64: 0, f32: 0, f64: 0 };
  private readonly holders: Local<'i64'>[] = [];
  private held = 0;

  constructor(fn: WasmFunction, words: WordFormat, bytes: Bytes) {
    this.fn = fn;
    this.bytes = bytes;
    this.load = isNarrow(words) ? i64.load32_s : i64.load;
    this.store = isNarrow(words) ? i64.store32 : i64.store;
    this.comparison = fn.local('i64');
    for (const register of [rA, rX]) this.words.set(register, fn.local('i64'));
    this.givens = Array.from({ length: rX + 1 }, (_, register) =>
      bounded(below(isIndexRegister(register) ? words.addressSize : words.wordSize)),
    );
    this.facts = this.givens;
  }

  startBlock(facts: Facts = this.givens): Statement[] {
    this.facts = facts;
    this.cells = new KnownCells();
    this.held = 0;
    this.code = [];
    return this.code;
  }

  /** Frees the variables that `keep` gave out. */
  startInstruction(): void {
    this.used = { i32: 0, i64: 0, f32: 0, f64: 0 };
  }

  emit(...statements: Statement[]): void {
    this.code.push(statements);
  }

  /** The code that `write` emits, for a path that does not join this one again. */
  branch(write: () => void): Statement {
    const { code, facts, cells } = this;
    const side: Statement[] = [];
    Object.assign(this, { code: side, cells: new KnownCells() });
    write();
    Object.assign(this, { code, facts, cells });
    return side;
  }

  /** The code that each of `writers` emits, for paths of which just one is taken. They must leave memory alone. */
  alternatives(...writers: (() => void)[]): Statement[] {
    const ends: Facts[] = [];
    const paths = writers.map((write) =>
      this.branch(() => {
        write();
        ends.push(this.facts);
      }),
    );
    this.facts = ends.reduce(joined);
    return paths;
  }

  /** Evaluates now, into a variable that lasts until the next instruction. */
  keep<T extends ValueType>(value: Expr<T>): Local<T> {
    const spares: Local<T>[] = this.spares[value.type];
    const number = this.used[value.type]++;
    spares[number] ??= this.fn.local(value.type);
    this.emit(spares[number].set(value));
    return spares[number];
  }

  /** Evaluates now, into a variable that lasts until the end of the block. */
  hold(word: Long): Local<'i64'> {
    const number = this.held++;
    this.holders[number] ??= this.fn.local('i64');
    this.emit(this.holders[number].set(word));
    return this.holders[number];
  }

  /** An index register's value. Only those that the code uses get a variable. */
  index(register: number): Local<'i32'> {
    const local = this.indexes.get(register) ?? this.fn.local('i32');
    this.indexes.set(register, local);
    return local;
  }

  private wide(register: number): Local<'i64'> {
    return this.words.get(register) as Local<'i64'>;
  }

  register(register: number): WordValue {
    const bounds = this.facts[register];
    const bytes = this.bytes.countFor(bounds);
    if (!isIndexRegister(register)) return (bounds.isPlus ? plus : fromWord)(this.wide(register), bytes);
    const value = this.index(register);
    if (bounds.isPlus) return plus(i64.extend_i32_u(value), bytes);
    const sign = bounds.low < 0 ? i32.shr_s(value, 31) : 0;
    const word = i64.extend_i32_s(i32.select(value, i32.add(value, sign), i32.load(zeroOf(register))));
    const magnitude = i64.extend_i32_u(i32.sub(i32.xor(value, sign), sign));
    return { word, magnitude, integer: i64.extend_i32_s(value), sign: i64.shr_s(word, 63), bytes };
  }

  /** Notes what the code has found out about a register. */
  narrow(register: number, range: Range, isPlus = false): void {
    const known = this.facts[register];
    this.facts = this.facts.with(register, bounded(overlap(known, range), isPlus || known.isPlus));
  }

  private note(register: number, bounds: Bounds): void {
    this.facts = this.facts.with(register, bounded(overlap(bounds, this.givens[register]), bounds.isPlus));
  }

  /** A value for an index register must fit, and must not depend on that register. */
  setRegister(register: number, value: WordValue): void {
    const { word, integer, sign } = value;
    const bounds = this.bytes.boundsOf(value);
    if (!isIndexRegister(register)) this.setWord(register, word, bounds);
    else this.setIndex(register, i32.wrap_i64(integer), sign ? i32.wrap_i64(sign) : 0, bounds);
  }

  setWord(register: number, word: Long, bounds: Bounds = this.givens[register]): void {
    this.emit(this.wide(register).set(word));
    this.note(register, bounds);
  }

  /** `zero` is the word that the register holds if the value is zero; it is evaluated first. */
  setIndex(register: number, value: Int, zero: Int | number, range: Range): void {
    if (range.low <= 0 && range.high >= 0) this.emit(i32.store(zeroOf(register), zero));
    this.emit(this.index(register).set(value));
    this.note(register, bounded(range, zero === 0));
    this.cells.reindex(register);
  }

  /** Puts rA, rX and the comparison indicator where the interpreter looks for them. */
  saveAccumulators(): Statement {
    const order = i32.sub(i64.gt_s(this.comparison, 0), i64.lt_s(this.comparison, 0));
    return [
      [...this.words].map(([register, local]) => this.store(registerOffset(register), local)),
      i32.store(byteOffset(COMPARISON), i32.add(order, EQUAL)),
    ];
  }

  loadAccumulators(): Statement {
    for (const register of this.words.keys()) this.note(register, this.givens[register]);
    return [
      [...this.words].map(([register, local]) => local.set(this.load(registerOffset(register)))),
      this.comparison.set(i64.sub(i64.load32_s(byteOffset(COMPARISON)), EQUAL)),
    ];
  }

  /** The start and the end of the function, once all its blocks are written. */
  prologue(): Statement {
    return [
      this.loadAccumulators(),
      [...this.indexes].map(([register, local]) => [
        i32.store(zeroOf(register), i32.shr_s(local.tee(i32.load(registerOffset(register))), 31)),
        local.set(i32.sub(local, i32.shr_s(local, 31))),
      ]),
    ];
  }

  epilogue(): Statement {
    this.facts = this.givens;
    return [
      this.saveAccumulators(),
      [...this.indexes.keys()].map((register) => this.store(registerOffset(register), this.register(register).word)),
    ];
  }
}
