// MIX's memory, registers and indicators, in one page of a WebAssembly memory that the interpreter and translated
// code share. A slot has 64 bits, and holds a word in ones' complement, as in word.ts.
import { MEMORY_SIZE, type Model } from '../model.ts';
import type { Word, WordFormat } from '../word.ts';
import { Fault } from './fault.ts';

/** Registers are numbered as in the operation codes: rA, rI1 to rI6, rX, and then rJ. */
export const rA = 0;
export const rI1 = 1;
export const rX = 7;
export const rJ = 8;

/** The values of the comparison indicator. Only the mixture model has the last. */
export const LESS = 0;
export const EQUAL = 1;
export const GREATER = 2;
export const UNORDERED = 3;

/** Slots are numbered like cells, from -4096 to 4095. Those beyond the last cell hold the rest of the state. */
const LOWEST_SLOT = -4096;
export const REGISTERS = MEMORY_SIZE;
export const OVERFLOW = REGISTERS + 9;
export const COMPARISON = REGISTERS + 10;
export const STATE_BYTES = 1 << 16;
/** With those for the translator's tables. */
export const MEMORY_PAGES = 6;

export const byteOffset = (slot: number): number => 8 * (slot - LOWEST_SLOT);

/** Where slots start among the 32-bit halves. */
const CELL_HALVES = -2 * LOWEST_SLOT;
const REGISTER_HALVES = CELL_HALVES + 2 * REGISTERS;
const OVERFLOW_HALF = CELL_HALVES + 2 * OVERFLOW;
const COMPARISON_HALF = CELL_HALVES + 2 * COMPARISON;

/** Whether words fit in 32 bits. The upper half of a slot then means nothing. */
export const isNarrow = ({ wordSize }: WordFormat): boolean => wordSize <= 2 ** 31;

/** Hears of each access to memory, before a write takes place. */
export type AccessListener = (kind: 'read' | 'write', address: number) => void;

/** The state outside WebAssembly memory. */
export interface Counters {
  /** The address of the next instruction. */
  location: number;
  instructions: number;
  /** Units of time spent computing, and spent waiting for devices. */
  time: number;
  idle: number;
  /** The lowest address that the program can reach: -3999 in control state, else 0. */
  lowest: number;
  /** The highest that it can jump to: beyond memory only while a tool waits there for a subroutine to return. */
  highest: number;
  halted: boolean;
}

export abstract class State implements Counters {
  readonly model: Model;
  readonly words: WordFormat;
  readonly memory: WebAssembly.Memory;
  /** The low and high half of each slot. */
  protected readonly halves: Int32Array;

  location = 0;
  instructions = 0;
  time = 0;
  idle = 0;
  lowest = 0;
  highest = MEMORY_SIZE - 1;
  halted = false;

  listener: AccessListener | undefined = undefined;
  /** Marks the cells whose present contents translated code relies on, by slot. */
  private readonly translated = new Uint8Array(STATE_BYTES / 8);
  /** Is told when one of them is about to change. */
  onCodeChange: (address: number) => void = () => {};

  constructor(model: Model, pages: number) {
    this.model = model;
    this.words = model.words;
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.halves = new Int32Array(this.memory.buffer, 0, STATE_BYTES / 4);
    this.comparison = EQUAL;
  }

  /** The word in a slot, unchecked and unheard. */
  abstract peek(slot: number): Word;
  protected abstract put(slot: number, word: Word): void;
  abstract register(number: number): Word;
  abstract setRegister(number: number, word: Word): void;

  /** Changes a cell, unchecked and unheard. */
  poke(address: number, word: Word): void {
    if (this.translated[address - LOWEST_SLOT] !== 0 && this.peek(address) !== word) this.onCodeChange(address);
    this.put(address, word);
  }

  markTranslated(addresses: Iterable<number>, isMarked: boolean): void {
    for (const address of addresses) this.translated[address - LOWEST_SLOT] = Number(isMarked);
  }

  /** The fault for an instruction that `verb` an address that it cannot reach. */
  outOfRange(verb: string, address: number): Fault {
    const where = `${verb} address ${address}`;
    if (address >= MEMORY_SIZE) return new Fault(`${where}, but memory ends at ${MEMORY_SIZE - 1}`);
    if (this.model.hasInterrupts && address > -MEMORY_SIZE)
      return new Fault(`${where}, but outside control state memory starts at 0`);
    return new Fault(`${where}, but memory starts at ${this.lowest}`);
  }

  /** Faults unless the program can reach `count` cells from `first` on. */
  checkCells(verb: string, first: number, count: number): void {
    if (first < this.lowest) throw this.outOfRange(verb, first);
    if (first + count > MEMORY_SIZE) throw this.outOfRange(verb, Math.max(first, MEMORY_SIZE));
  }

  read(address: number): Word {
    if (address < this.lowest || address >= MEMORY_SIZE) throw this.outOfRange('reads', address);
    return this.load(address);
  }

  /** `load` and `store` are heard but unchecked: the caller has checked, or is the machine itself. */
  load(address: number): Word {
    if (this.listener !== undefined) this.listener('read', address);
    return this.peek(address);
  }

  store(address: number, word: Word): void {
    if (this.listener !== undefined) this.listener('write', address);
    this.poke(address, word);
  }

  get overflowToggle(): boolean {
    return this.halves[OVERFLOW_HALF] !== 0;
  }

  set overflowToggle(on: boolean) {
    this.halves[OVERFLOW_HALF] = on ? 1 : 0;
  }

  get comparison(): number {
    return this.halves[COMPARISON_HALF];
  }

  set comparison(value: number) {
    this.halves[COMPARISON_HALF] = value;
  }

  get inControlState(): boolean {
    return this.lowest < 0;
  }

  set inControlState(on: boolean) {
    this.lowest = on ? 1 - MEMORY_SIZE : 0;
  }

  /** The time since the start. */
  get now(): number {
    return this.time + this.idle;
  }

  counters(): Counters {
    const { location, instructions, time, idle, lowest, highest, halted } = this;
    return { location, instructions, time, idle, lowest, highest, halted };
  }
}

class NarrowState extends State {
  peek(slot: number): Word {
    return this.halves[2 * slot + CELL_HALVES];
  }

  protected put(slot: number, word: Word): void {
    this.halves[2 * slot + CELL_HALVES] = word;
  }

  register(number: number): Word {
    return this.halves[2 * number + REGISTER_HALVES];
  }

  setRegister(number: number, word: Word): void {
    this.halves[2 * number + REGISTER_HALVES] = word;
  }
}

class WideState extends State {
  peek(slot: number): Word {
    const low = this.halves[2 * slot + CELL_HALVES];
    const high = this.halves[2 * slot + CELL_HALVES + 1];
    return high === low >> 31 ? low : high * 2 ** 32 + (low >>> 0);
  }

  protected put(slot: number, word: Word): void {
    this.halves[2 * slot + CELL_HALVES] = word | 0;
    this.halves[2 * slot + CELL_HALVES + 1] = Math.floor(word / 2 ** 32);
  }

  register(number: number): Word {
    return this.peek(REGISTERS + number);
  }

  setRegister(number: number, word: Word): void {
    this.put(REGISTERS + number, word);
  }
}

/** `pages` of memory beyond the first are the translator's. */
export function createState(model: Model, pages: number): State {
  return isNarrow(model.words) ? new NarrowState(model, pages) : new WideState(model, pages);
}

/** A WebAssembly memory is costly to make, so each state has one spare. */
const spares = new WeakMap<State, State>();

/** A state on which an instruction can be tried out. It lasts until the next call. */
export function copyOf(state: State): State {
  const copy = spares.get(state) ?? createState(state.model, 1);
  spares.set(state, copy);
  new Uint8Array(copy.memory.buffer).set(new Uint8Array(state.memory.buffer, 0, STATE_BYTES));
  return Object.assign(copy, state.counters(), { listener: undefined });
}
