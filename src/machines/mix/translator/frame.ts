// The variables of a translated function, and the code being written for one block of it.
// rA and rX are words in variables, the index registers plain integers, and the comparison indicator a difference.
import type { Expr, Local, Statement, ValueType } from '../../../wasm/code.ts';
import type { WasmFunction } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { isIndexRegister } from '../cpu/arithmetic.ts';
import { byteOffset, COMPARISON, EQUAL, isNarrow, REGISTERS, rA, rX } from '../cpu/state.ts';
import type { WordFormat } from '../word.ts';
import { zeroOf } from './layout.ts';
import { fromWord, type Long, plus, type WordValue } from './values.ts';

export type Int = Expr<'i32'>;

export const registerOffset = (register: number): number => byteOffset(REGISTERS + register);

export class Frame {
  readonly comparison: Local<'i64'>;
  /** Reads the word in a slot. */
  readonly load: typeof i64.load;
  /** The statements of the present block. */
  code: Statement[] = [];
  private readonly fn: WasmFunction;
  private readonly words = new Map<number, Local<'i64'>>();
  private readonly indexes = new Map<number, Local<'i32'>>();
  /** The registers that this block has given a plus sign. */
  private readonly positive = new Set<number>();
  private readonly spares: { [T in ValueType]: Local<T>[] } = { i32: [], i64: [], f32: [], f64: [] };
  private used = { i32: 0, i64: 0, f32: 0, f64: 0 };

  constructor(fn: WasmFunction, words: WordFormat) {
    this.fn = fn;
    this.load = isNarrow(words) ? i64.load32_s : i64.load;
    this.comparison = fn.local('i64');
    for (const register of [rA, rX]) this.words.set(register, fn.local('i64'));
  }

  startBlock(): Statement[] {
    this.positive.clear();
    this.code = [];
    return this.code;
  }

  /** Frees the variables that `keep` gave out. */
  startInstruction(): void {
    this.used = { i32: 0, i64: 0, f32: 0, f64: 0 };
  }

  emit(...statements: Statement[]): void {
    this.code.push(...statements);
  }

  /** The code that `write` emits, to be run only at times: what it learns of signs is forgotten. */
  aside(write: () => void): Statement {
    const { code } = this;
    const before = new Set(this.positive);
    this.code = [];
    write();
    const written = this.code;
    this.code = code;
    for (const register of this.positive) if (!before.has(register)) this.positive.delete(register);
    return written;
  }

  /** Evaluates now, into a variable that lasts until the next instruction. */
  keep<T extends ValueType>(value: Expr<T>): Local<T> {
    const spares: Local<T>[] = this.spares[value.type];
    const number = this.used[value.type]++;
    spares[number] ??= this.fn.local(value.type);
    this.emit(spares[number].set(value));
    return spares[number];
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
    if (!isIndexRegister(register))
      return this.positive.has(register) ? plus(this.wide(register)) : fromWord(this.wide(register));
    const value = this.index(register);
    if (this.positive.has(register)) return plus(i64.extend_i32_u(value), 2);
    const below = i32.shr_s(value, 31);
    const word = i64.extend_i32_s(i32.select(value, i32.add(value, below), i32.load(zeroOf(register))));
    const magnitude = i64.extend_i32_u(i32.sub(i32.xor(value, below), below));
    return { word, magnitude, integer: i64.extend_i32_s(value), sign: i64.shr_s(word, 63), bytes: 2 };
  }

  private note(register: number, positive: boolean): void {
    if (positive) this.positive.add(register);
    else this.positive.delete(register);
  }

  /** A value for an index register must fit, and must not depend on that register. */
  setRegister(register: number, { word, integer, sign }: Pick<WordValue, 'word' | 'integer' | 'sign'>): void {
    if (isIndexRegister(register)) this.setIndex(register, i32.wrap_i64(integer), sign ? i32.wrap_i64(sign) : 0, !sign);
    else this.setWord(register, word, !sign);
  }

  setWord(register: number, word: Long, positive = false): void {
    this.emit(this.wide(register).set(word));
    this.note(register, positive);
  }

  /** `zero` is the word that the register holds if the value is zero; it is evaluated first. */
  setIndex(register: number, value: Int, zero: Int | number | undefined, positive = false): void {
    this.emit(zero === undefined ? [] : i32.store(zeroOf(register), zero), this.index(register).set(value));
    this.note(register, positive);
  }

  /** Puts rA, rX and the comparison indicator where the interpreter looks for them. */
  saveAccumulators(): Statement {
    const order = i32.sub(i64.gt_s(this.comparison, 0), i64.lt_s(this.comparison, 0));
    return [
      [...this.words].map(([register, local]) => i64.store(registerOffset(register), local)),
      i32.store(byteOffset(COMPARISON), i32.add(order, EQUAL)),
    ];
  }

  loadAccumulators(): Statement {
    for (const register of this.words.keys()) this.positive.delete(register);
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
    this.positive.clear();
    return [
      this.saveAccumulators(),
      [...this.indexes.keys()].map((register) => i64.store(registerOffset(register), this.register(register).word)),
    ];
  }
}
