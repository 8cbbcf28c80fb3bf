// The instruction cycle of TAOCP 1.3.1: fetch a word, form the address M, and act on C and F. This is the definition
// that the quick loop and translated code must agree with.
import { MEMORY_SIZE } from '../model.ts';
import {
  formatFieldSpec,
  integerOf,
  isNegative,
  MINUS_ZERO,
  magnitudeOf,
  negate,
  signed,
  WHOLE_WORD,
  type Word,
  wordOf,
} from '../word.ts';
import { INDIRECT, indexed, resolve } from './addressing.ts';
import { addTo, divide, loadRegister, move, multiply, shift, toCharacters, toNumber } from './arithmetic.ts';
import { Fault } from './fault.ts';
import { ACTIONS, type Action } from './options.ts';
import type { Profile } from './profile.ts';
import { runQuickly } from './quick.ts';
import { EQUAL, GREATER, LESS, rA, rJ, type State, UNORDERED } from './state.ts';

/** The instructions that reach beyond registers and memory. */
export interface Outside {
  halt(): void;
  /** INT. Returns the address of the next instruction. */
  interrupt(): number;
  /** IOC, IN and OUT. */
  transfer(code: number, unit: number, m: number): void;
  /** JBUS and JRED. `waiting` is set for a JBUS that jumps to itself. */
  isBusy(unit: number, waiting: boolean): boolean;
}

/** For the jumps of C = 39 by F, a bit for each value of the comparison indicator on which they jump. */
const [L, E, G, U] = [1 << LESS, 1 << EQUAL, 1 << GREATER, 1 << UNORDERED];
const JUMPS_ON = [0, 0, 0, 0, L, E, G, E | G | U, L | G | U, L | E | U, 0, L | E | G, U];

/** Whether a register satisfies the F of JrN, JrZ, JrP, JrNN, JrNZ, JrNP, JrE or JrO. The first six run like JL to JLE. */
function satisfies(word: Word, variant: number): boolean {
  if (variant >= 6) return magnitudeOf(word) % 2 === variant - 6;
  const order = word > 0 ? GREATER : word < MINUS_ZERO ? LESS : EQUAL;
  return ((JUMPS_ON[variant + 4] >> order) & 1) !== 0;
}

const MOVE = 7;

/** How the cycle treats an operation: a plan is some of these flags plus the operation's time. */
const TIME_MASK = 0x0f;
const USES_ADDRESS = 0x10;
const READS_V = 0x20;
const OPTIONAL = 0x40;
const OUTSIDE = 0x80;

export class Interpreter {
  private readonly state: State;
  private readonly outside: Outside;
  private readonly profile: Profile | undefined;
  /** By 64 F + C, filled from the instruction table when an operation is first met. */
  private readonly plans: Uint8Array;
  private readonly actions = new Map<number, Action>();
  /** Whether the last full cycle jumped. */
  jumped = false;
  /** Whether it jumped beyond memory, as only the return from a tool's call may. */
  returned = false;

  constructor(state: State, outside: Outside, profile: Profile | undefined) {
    this.state = state;
    this.outside = outside;
    this.profile = profile;
    this.plans = new Uint8Array(64 * state.words.byteSize);
  }

  /**
   * Runs until `budget` instructions are done, `span` units of time have passed, or an instruction has reached outside,
   * which may bring the next event nearer.
   * @throws Fault, with the state as it was before the instruction.
   */
  run(budget: number, span: number): void {
    const { state } = this;
    const end = state.instructions + budget;
    const until = state.time + span;
    this.returned = false;
    const quick = budget > 1 && state.words.bits === 6 && this.profile === undefined;
    for (;;) {
      if (quick) runQuickly(state, (end - state.instructions) | 0, (until - state.time) | 0);
      if (state.instructions >= end || state.time >= until || state.location >= MEMORY_SIZE || this.cycle()) return;
    }
  }

  private plan(code: number, field: number): number {
    const { model, words } = this.state;
    const operation = model.decode(code, field);
    if (!operation) {
      if (model.decode(code, WHOLE_WORD)?.fieldRole !== 'field')
        throw new Fault(`is no instruction: no operation has C = ${code} and F = ${field}`);
      throw new Fault(`has F = ${field}, or (${formatFieldSpec(field)}), but a field (L:R) needs L ≤ R ≤ 5`);
    }
    const { mnemonic, binary, addressRole, fieldRole, time } = operation;
    if (binary && words.bits === 0) throw new Fault(`needs a binary MIX, but the byte size is ${words.byteSize}`);
    const action = ACTIONS[mnemonic];
    if (action) this.actions.set(64 * field + code, action);
    const outside = mnemonic === 'HLT' || mnemonic === 'INT' || (fieldRole === 'unit' && addressRole !== 'jump');
    this.plans[64 * field + code] =
      time |
      (addressRole === 'none' ? 0 : USES_ADDRESS) |
      (action ? OPTIONAL : addressRole === 'read' ? READS_V : 0) |
      (outside ? OUTSIDE : 0);
    return this.plans[64 * field + code];
  }

  /** Runs one instruction, and returns whether it reached outside. */
  private cycle(): boolean {
    const { state } = this;
    const { words, location } = state;
    const instruction = state.peek(location);
    const magnitude = magnitudeOf(instruction);
    const code = words.bytesAt(magnitude, 0, 1) | 0;
    const field = words.bytesAt(magnitude, 1, 1) | 0;
    const plan = (code < 64 && this.plans[64 * field + code]) || this.plan(code, field);
    const index = plan & USES_ADDRESS ? words.bytesAt(magnitude, 2, 1) | 0 : 0;
    let time = (plan & TIME_MASK) + (code === MOVE ? 2 * field : 0);

    let m = words.bytesAt(magnitude, 3, 2) | 0;
    if (isNegative(instruction)) m = 0 - m;
    if (index >= INDIRECT) {
      const resolved = resolve(state, m, index);
      m = resolved.address | 0;
      time += resolved.indirections;
    } else if (index !== 0) m = indexed(state, m, index) | 0;

    let next = location + 1;
    let jumps = false;
    if (plan & OUTSIDE) {
      if (code !== 5) this.outside.transfer(code, field, m);
      else if (field === 2) this.outside.halt();
      else next = this.outside.interrupt();
    } else if (plan & OPTIONAL) this.actions.get(64 * field + code)?.(state, m);
    else if (code >= 34 && code < 48) jumps = this.condition(code, field, m);
    else this.execute(code, field, m, plan & READS_V ? words.fieldOf(state.read(m), field) : instruction);

    if (jumps) {
      this.checkTarget(m);
      if (code !== 39 || field !== 1) state.setRegister(rJ, wordOf(next));
      next = m;
    }
    this.profile?.add(location, 1, jumps ? 1 : 0, time);
    this.jumped = jumps;
    this.returned = jumps && m >= MEMORY_SIZE;
    state.location = next;
    state.instructions++;
    state.time += time;
    return (plan & OUTSIDE) !== 0;
  }

  /** `v` is V, the field F of cell M; for an operation that reads no cell, it is the instruction. */
  private execute(code: number, field: number, m: number, v: Word): void {
    const { state } = this;
    const register = code & 7;
    if (code >= 56) {
      // CMPr
      const difference = integerOf(state.words.fieldOf(state.register(register), field)) - integerOf(v);
      state.comparison = difference < 0 ? LESS : difference > 0 ? GREATER : EQUAL;
    } else if (code >= 48 && field < 2) {
      // INCr, DECr
      addTo(state, register, field === 0 ? m : 0 - m);
    } else if (code >= 48) {
      // ENTr, ENNr. A zero M has the sign of the instruction.
      const word = signed(m === 0 ? isNegative(v) : m < 0, Math.abs(m));
      state.setRegister(register, field === 2 ? word : negate(word));
    } else if (code >= 24) {
      // STr, STJ, STZ
      state.checkCells('writes', m, 1);
      state.store(m, state.words.withField(state.peek(m), field, code === 33 ? 0 : state.register(code - 24)));
    } else if (code >= 8) loadRegister(state, register, code < 16 ? v : negate(v));
    else if (code === 1) addTo(state, rA, integerOf(v));
    else if (code === 2) addTo(state, rA, integerOf(negate(v)));
    else if (code === 3) multiply(state, v);
    else if (code === 4) divide(state, v);
    else if (code === 5 && field === 0) toNumber(state);
    else if (code === 5) toCharacters(state, 10);
    else if (code === 6) shift(state, field, m);
    else if (code === MOVE) move(state, m, field);
  }

  /** Whether a jump is taken. */
  private condition(code: number, field: number, m: number): boolean {
    const { state } = this;
    if (code === 34) return this.outside.isBusy(field, m === state.location); // JBUS
    if (code === 38) return !this.outside.isBusy(field, false); // JRED
    if (code >= 40) return satisfies(state.register(code & 7), field);
    if (field < 2) return true; // JMP, JSJ
    if (field >= 4) return ((JUMPS_ON[field] >> state.comparison) & 1) !== 0;
    // JOV and JNOV turn the toggle off, but not if they are about to fault.
    const jumps = state.overflowToggle === (field === 2);
    if (jumps) this.checkTarget(m);
    state.overflowToggle = false;
    return jumps;
  }

  private checkTarget(m: number): void {
    if (m < this.state.lowest || m > this.state.highest) throw this.state.outOfRange('jumps to', m);
  }
}
