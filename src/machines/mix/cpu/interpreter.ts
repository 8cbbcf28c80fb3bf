// The instruction cycle of TAOCP 1.3.1: fetch a word, form the address M, and act on C and F. This is the definition
// that translated code must agree with.
import { MEMORY_SIZE } from '../model.ts';
import { formatFieldSpec, integerOf, isNegative, magnitudeOf, negate, signed, WHOLE_WORD, type Word } from '../word.ts';
import { INDIRECT, indexed, resolve } from './addressing.ts';
import { addTo, divide, loadRegister, move, multiply, shift, toCharacters, toNumber } from './arithmetic.ts';
import { Fault } from './fault.ts';
import { ACTIONS, type Action } from './options.ts';
import type { Profile } from './profile.ts';
import { EQUAL, GREATER, LESS, rA, rJ, type State, UNORDERED } from './state.ts';

/** The instructions that reach beyond registers and memory. For all but `isBusy` the counters are up to date. */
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

/** Whether a register satisfies the F of JrN, JrZ, JrP, JrNN, JrNZ, JrNP, JrE or JrO. */
function satisfies(word: Word, variant: number): boolean {
  switch (variant) {
    case 0:
      return integerOf(word) < 0;
    case 1:
      return integerOf(word) === 0;
    case 2:
      return integerOf(word) > 0;
    case 3:
      return integerOf(word) >= 0;
    case 4:
      return integerOf(word) !== 0;
    case 5:
      return integerOf(word) <= 0;
    default:
      return magnitudeOf(word) % 2 === variant - 6;
  }
}

/** How the cycle treats an operation: an entry of `plans` is one of these plus the operation's time. */
const TIME_MASK = 0x0f;
const USES_ADDRESS = 0x10;
const OPTIONAL = 0x20;
/** Where `run` must return, because the instruction may bring the next event nearer. */
const OUTSIDE = 0x40;
const OPTIONAL_CODE = 64;

export class Interpreter {
  private readonly state: State;
  private readonly outside: Outside;
  private readonly profile: Profile | undefined;
  /** By 64 F + C, filled from the instruction table when an operation is first met. */
  private readonly plans: Uint8Array;
  private readonly actions = new Map<number, Action>();
  /** Whether the last instruction jumped. */
  jumped = false;

  constructor(state: State, outside: Outside, profile: Profile | undefined) {
    this.state = state;
    this.outside = outside;
    this.profile = profile;
    this.plans = new Uint8Array(64 * state.words.byteSize);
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
      time | (addressRole === 'none' ? 0 : USES_ADDRESS) | (action ? OPTIONAL : 0) | (outside ? OUTSIDE : 0);
    return this.plans[64 * field + code];
  }

  /** V: the field of cell `m`. */
  private operand(m: number, field: number): Word {
    const word = this.state.read(m);
    return field === WHOLE_WORD ? word : this.state.words.fieldOf(word, field);
  }

  /**
   * Runs until `budget` instructions are done, `span` units of time have passed, or an instruction has reached outside.
   * @throws Fault, with the state as it was before the instruction.
   */
  run(budget: number, span: number): void {
    const { state, plans, profile } = this;
    const { words } = state;
    let { location } = state;
    let limit = budget;
    let count = 0;
    let elapsed = 0;
    let jumps = false;
    try {
      while (count < limit && elapsed < span) {
        if (location >= MEMORY_SIZE) return;
        const instruction = state.peek(location);
        const magnitude = magnitudeOf(instruction);
        const code = words.bytesAt(magnitude, 0, 1) | 0;
        const field = words.bytesAt(magnitude, 1, 1) | 0;
        const index = words.bytesAt(magnitude, 2, 1) | 0;
        const plan = (code < 64 && plans[64 * field + code]) || this.plan(code, field);
        let time = plan & TIME_MASK;

        let m = words.bytesAt(magnitude, 3, 2) | 0;
        if (isNegative(instruction)) m = 0 - m;
        if (index !== 0 && (plan & USES_ADDRESS) !== 0) {
          if (index < INDIRECT) m = indexed(state, m, index) | 0;
          else {
            const resolved = resolve(state, m, index);
            m = resolved.address | 0;
            time += resolved.indirections;
          }
        }

        const register = code & 7;
        let next = location + 1;
        jumps = false;
        if ((plan & OUTSIDE) !== 0) {
          this.commit(location, count, elapsed);
          count = elapsed = limit = 0;
          if (code !== 5) this.outside.transfer(code, field, m);
          else if (field === 2) this.outside.halt();
          else next = this.outside.interrupt();
        } else {
          // biome-ignore format: a row of the book's table to a line
          switch ((plan & OPTIONAL) === 0 ? code : OPTIONAL_CODE) {
            case 0: // NOP
              break;
            case 1: // ADD
              addTo(state, rA, integerOf(this.operand(m, field)));
              break;
            case 2: // SUB
              addTo(state, rA, 0 - integerOf(this.operand(m, field)));
              break;
            case 3: // MUL
              multiply(state, this.operand(m, field));
              break;
            case 4: // DIV
              divide(state, this.operand(m, field));
              break;
            case 5: // NUM, CHAR
              if (field === 0) toNumber(state);
              else toCharacters(state, 10);
              break;
            case 6: // SLA to SRC
              shift(state, field, m);
              break;
            case 7: // MOVE
              move(state, m, field);
              time += 2 * field;
              break;
            case 8: case 9: case 10: case 11: case 12: case 13: case 14: case 15: // LDr
            case 16: case 17: case 18: case 19: case 20: case 21: case 22: case 23: { // LDrN
              const v = this.operand(m, field);
              loadRegister(state, register, code < 16 ? v : negate(v));
              break;
            }
            case 24: case 25: case 26: case 27: case 28: case 29: case 30: case 31: case 32: case 33: { // STr, STJ, STZ
              const source = code === 33 ? 0 : state.register(code - 24);
              if (m < state.lowest || m >= MEMORY_SIZE) throw state.outOfRange('writes', m);
              state.store(m, field === WHOLE_WORD ? source : words.withField(state.peek(m), field, source));
              break;
            }
            case 34: // JBUS
              jumps = this.outside.isBusy(field, m === location);
              break;
            case 38: // JRED
              jumps = !this.outside.isBusy(field, false);
              break;
            case 39: // JMP, JSJ; JOV, JNOV; JL to JLE
              if (field < 2) jumps = true;
              else if (field < 4) jumps = this.testOverflow(field === 2, m);
              else jumps = ((JUMPS_ON[field] >> state.comparison) & 1) !== 0;
              break;
            case 40: case 41: case 42: case 43: case 44: case 45: case 46: case 47: // Jr+
              jumps = satisfies(state.register(register), field);
              break;
            case 48: case 49: case 50: case 51: case 52: case 53: case 54: case 55: // INCr, DECr; ENTr, ENNr
              if (field < 2) addTo(state, register, field === 0 ? m : 0 - m);
              else {
                const word = signed(m === 0 ? isNegative(instruction) : m < 0, m < 0 ? -m : m);
                state.setRegister(register, field === 2 ? word : negate(word));
              }
              break;
            case 56: case 57: case 58: case 59: case 60: case 61: case 62: case 63: { // CMPr
              const word = state.register(register);
              const left = integerOf(field === WHOLE_WORD ? word : words.fieldOf(word, field));
              const right = integerOf(this.operand(m, field));
              state.comparison = left < right ? LESS : left > right ? GREATER : EQUAL;
              break;
            }
            default:
              this.actions.get(64 * field + code)?.(state, m);
          }
        }

        if (jumps) {
          this.checkTarget(m);
          if (code !== 39 || field !== 1) state.setRegister(rJ, next < 0 ? next - 1 : next);
          next = m;
        }
        if (profile !== undefined) profile.add(location, 1, jumps ? 1 : 0, time);
        location = next;
        count++;
        elapsed += time;
      }
    } finally {
      this.commit(location, count, elapsed);
      this.jumped = jumps;
    }
  }

  private commit(location: number, count: number, elapsed: number): void {
    this.state.location = location;
    this.state.instructions += count;
    this.state.time += elapsed;
  }

  private checkTarget(m: number): void {
    if (m < this.state.lowest || m > this.state.highest) throw this.state.outOfRange('jumps to', m);
  }

  /** JOV and JNOV turn the toggle off, but not if they are about to fault. */
  private testOverflow(jumpIfOn: boolean, m: number): boolean {
    const jumps = this.state.overflowToggle === jumpIfOn;
    if (jumps) this.checkTarget(m);
    this.state.overflowToggle = false;
    return jumps;
  }
}
