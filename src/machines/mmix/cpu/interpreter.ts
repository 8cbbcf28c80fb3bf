// Runs MMIX instructions one at a time: fetching, operands, control, special registers and trips. It is the
// specification that translated code must match. What belongs to user mode alone is in the protected methods.
import { OPCODES, relativeDistance, SPECIAL_REGISTERS } from '../instructions.ts';
import { FloatUnit, takesRoundingMode } from './float.ts';
import { holds, IntegerUnit } from './integer.ts';
import { noteJump } from './jump-log.ts';
import { DATA_SEGMENT, Habit, habitsOf } from './layout.ts';
import { LoadStoreUnit } from './load-store.ts';
import type { Memory } from './memory.ts';
import { carried, hexOcta, joinOcta, Result, SIGN } from './octa.ts';
import { isBadGuess } from './profile.ts';
import { illegal, privileged, Refusal } from './refusal.ts';
import { globalSlot, LEAST_G, type Registers } from './registers.ts';
import * as special from './specials.ts';
import { INEXACT, rA, rJ, rW, rX } from './specials.ts';
import { NOT_RESUMING, type State } from './state.ts';
import {
  effectiveExceptions,
  prepareHandler,
  RESUME,
  recordExceptions,
  ropcodeOf,
  SET_RESULT,
  TRIP_BIT,
  WITH_OPERANDS,
} from './trips.ts';

/** What `TRAP` calls. It finds rWW, rXX, rYY and rZZ not yet set. */
export interface OperatingSystem {
  /** @throws Refusal, having changed nothing. */
  trap(tetra: number): void;
}

/** The high tetra of the address to which a subroutine returns when `call` began it. */
export const CALLER_SEGMENT = 0xffffffff | 0;

const READS_Y = 1;
const READS_Z = 2;
const WRITES_X = 4;
const FORMS = Uint8Array.from(OPCODES, ({ readsY, readsZ, x }) => {
  return (readsY ? READS_Y : 0) | (readsZ ? READS_Z : 0) | (x === 'writes' || x === 'updates' ? WRITES_X : 0);
});
export const MEMS = Uint8Array.from(OPCODES, ({ mems }) => mems);
const OOPS = Uint8Array.from(OPCODES, ({ oops }) => oops);

export const TRAP = 0x00;
const ORI = 0xc1;
const TRIP = 0xff;

export class Interpreter {
  /** The event bits that the last instruction raised, whether or not they tripped. */
  raised = 0;
  tripped = false;

  protected readonly state: State;
  protected readonly registers: Registers;
  protected readonly memory: Memory;
  private readonly system: OperatingSystem;
  protected readonly result = new Result();
  private readonly integer: IntegerUnit;
  private readonly float: FloatUnit;
  private readonly loadStore: LoadStoreUnit;
  /** Where the instruction under way jumps to, if `jumped`. */
  protected readonly target = new Result();
  protected jumped = false;

  constructor(state: State, system: OperatingSystem) {
    this.state = state;
    this.registers = state.registers;
    this.memory = state.memory;
    this.system = system;
    this.integer = new IntegerUnit(this.result, this.registers);
    this.float = new FloatUnit(this.result, this.registers);
    this.loadStore = new LoadStoreUnit(this.result, this.registers, this.memory, this.float);
  }

  /** Runs `budget` instructions, unless the program ends or an instruction is refused. */
  run(budget: number): Refusal | 'ended' | undefined {
    const { state } = this;
    try {
      for (let left = budget; left > 0 && state.ended === undefined; left--) this.execute();
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
    return state.ended && 'ended';
  }

  /** The instruction that is to run next. */
  peek(): number {
    const { pcHi, pcLo, ropcode } = this.state;
    return ropcode === NOT_RESUMING ? this.memory.fetch(pcHi, pcLo) : this.registers.low(this.state.resumedFrom);
  }

  protected fetch(): number {
    if (this.state.pcHi >>> 0 >= DATA_SEGMENT) throw this.outsideText();
    return this.peek();
  }

  private outsideText(): Refusal {
    const advice = this.state.pcHi < 0 && this.state.instructions === 0 ? '; a kernel needs --system' : '';
    return privileged(`is outside the text segment, where a user program must stay${advice}`);
  }

  /** Refuses a load or store that the program may not make. */
  protected checkAddress(hi: number, lo: number): void {
    if (hi < 0) throw privileged(`uses the negative address ${hexOcta(joinOcta(hi, lo))}, which is the system's`);
  }

  /** Comes before an operation that only an operating system may ask for. */
  protected checkPrivilege(): void {
    throw privileged('is for an operating system only');
  }

  /** SYNC 4 to 7. */
  protected synchronize(_kind: number): void {
    this.checkPrivilege();
  }

  protected execute(): void {
    const { state, registers, result } = this;
    const tetra = this.fetch();
    const { words } = this.memory;
    let op = tetra >>> 24;
    const x = (tetra >> 16) & 0xff;
    let yh = 0;
    let yl = (tetra >> 8) & 0xff;
    let zh = 0;
    let zl = tetra & 0xff;
    result.raised = 0;
    this.jumped = false;
    this.tripped = false;

    if (state.ropcode >= WITH_OPERANDS) {
      const setting = state.ropcode === SET_RESULT;
      const [y, z] = [state.resumedFrom + 1, state.resumedFrom + 2];
      if (setting) {
        op = ORI;
        result.raised = (registers.high(state.resumedFrom) >> 8) & 0xff;
      }
      yh = registers.high(setting ? z : y);
      yl = registers.low(setting ? z : y);
      zh = setting ? 0 : registers.high(z);
      zl = setting ? 0 : registers.low(z);
    } else if (op >> 4 === 0xe) {
      const wyde = (tetra & 0xffff) << (op & 1 ? 0 : 16);
      yh = words[registers.slot(x) + 1];
      yl = words[registers.slot(x)];
      zh = op & 2 ? 0 : wyde;
      zl = op & 2 ? wyde : 0;
    } else {
      const form = op === TRAP || op === TRIP ? READS_Y | READS_Z : FORMS[op];
      if (form & READS_Y) {
        const slot = registers.slot(yl);
        yh = words[slot + 1];
        yl = words[slot];
      }
      if (form & READS_Z) {
        const slot = registers.slot(zl);
        zh = words[slot + 1];
        zl = words[slot];
      }
    }

    const { oldest } = registers;
    const writesX = (FORMS[op] & WRITES_X) !== 0;
    const grows = writesX && registers.isMarginal(x);
    if (grows) registers.prepareToGrow(x + 1);
    switch (op >> 4) {
      case 0x0:
      case 0x1:
        if (op >= 0x18) this.integer.arithmetic(op, yh, yl, zh, zl);
        else if (op === TRAP) this.trap(tetra, yh, yl, zh, zl);
        else if (takesRoundingMode(op) && yl >>> 0 > 4) throw illegal(`has rounding mode ${yl >>> 0}; the last is 4`);
        else this.float.compute(op, yh, yl, zh, zl);
        break;
      case 0x2:
      case 0x3:
        this.integer.arithmetic(op, yh, yl, zh, zl);
        break;
      case 0x4:
      case 0x5:
        this.branch(op, x, tetra);
        break;
      case 0x6:
      case 0x7:
        if (holds(op, yh, yl)) result.set(zh, zl);
        else if (op >= 0x70) result.set(0, 0);
        else this.takeRegister(x);
        break;
      case 0xc:
      case 0xd:
        this.integer.bitwise(op, yh, yl, zh, zl);
        break;
      case 0xe:
        this.integer.wyde(op, yh, yl, zh, zl);
        break;
      case 0xf:
        this.control(op, x, tetra, zh, zl);
        break;
      default:
        // After a store, a trip handler gets its address and its value as the operands.
        result.setSum(yh, yl, zh, zl);
        yh = result.hi;
        yl = result.lo;
        this.takeRegister(x);
        zh = result.hi;
        zl = result.lo;
        this.atAddress(op, x, yh, yl, zh, zl);
    }
    if (grows) registers.grow(x + 1);
    if (writesX) registers.fill(registers.slot(x), result.hi, result.lo);
    if (registers.oldest !== oldest) this.note(Habit.spills);
    if (result.raised !== 0) this.raise(tetra, yh, yl, zh, zl);
    this.raised = result.raised & 0xff;
    this.finish(op, yh, yl, zh, zl);
  }

  /** Counts the instruction, and moves on to the next. An interrupt would need its operands. */
  protected finish(op: number, _yh: number, _yl: number, _zh: number, _zl: number): void {
    const { state, target } = this;
    state.instructions++;
    state.mems += MEMS[op];
    state.plainOops += OOPS[op];
    state.profile?.add(state.pcHi, state.pcLo, op, this.jumped, 1);
    if (state.ended !== undefined) state.endedAt = state.pc;
    if (op !== RESUME) state.ropcode = NOT_RESUMING;
    state.pcHi = this.jumped ? target.hi : carried(state.pcHi, state.pcLo, 4);
    state.pcLo = this.jumped ? target.lo : (state.pcLo + 4) | 0;
  }

  private takeRegister(x: number): void {
    const slot = this.registers.slot(x);
    this.result.set(this.memory.words[slot + 1], this.memory.words[slot]);
  }

  /** Puts the address that is `tetras` from this instruction in `into`. */
  private locate(into: Result, tetras: number): void {
    const { pcHi, pcLo } = this.state;
    into.set(carried(pcHi, pcLo, 4 * tetras), pcLo + 4 * tetras);
  }

  protected linkTo(k: number): void {
    const { pcHi, pcLo } = this.state;
    this.registers.setGlobal(k, carried(pcHi, pcLo, 4), pcLo + 4);
  }

  private jumpBy(tetra: number): void {
    this.locate(this.target, relativeDistance(tetra));
    this.jumped = true;
    // A jump that RESUME inserts is as good as computed.
    if (this.state.ropcode !== NOT_RESUMING) this.jumpTo(this.target.hi, this.target.lo);
  }

  /** A jump to a computed address, which is noted for the translator. */
  private jumpTo(hi: number, lo: number): void {
    this.target.set(hi, lo);
    this.jumped = true;
    if (hi === this.state.pcHi) noteJump(this.memory, this.state.pcLo, lo | 0);
  }

  protected note(habit: number): void {
    this.memory.bytes[habitsOf(this.state.pcHi, this.state.pcLo)] |= habit;
  }

  private branch(op: number, x: number, tetra: number): void {
    this.takeRegister(x);
    if (holds(op, this.result.hi, this.result.lo)) this.jumpBy(tetra);
    if (isBadGuess(op, this.jumped)) this.state.badGuesses++;
    else this.state.goodGuesses++;
  }

  /** Opcodes #80 to #bf, with their address and the contents of $X. */
  protected atAddress(op: number, x: number, hi: number, lo: number, xh: number, xl: number): void {
    const { registers, loadStore } = this;
    if (MEMS[op] > 0) {
      this.checkAddress(hi, lo);
      if (!this.memory.inWindow(hi, lo)) this.note(Habit.sparse);
      if (op >> 1 === 0xb4 >> 1) loadStore.store(op, hi, lo, 0, x);
      else if (op >= 0xa0) loadStore.store(op, hi, lo, xh, xl);
      else {
        const swaps = op >> 1 === 0x94 >> 1;
        if (swaps) this.memory.placeToWrite(hi, lo & -8, 8);
        // What growing spills is in memory by the time of the load.
        if (registers.isMarginal(x)) registers.grow(x + 1);
        if (swaps) loadStore.compareAndSwap(hi, lo, xh, xl);
        else loadStore.load(op, hi, lo);
      }
      return;
    }
    switch (op & ~1) {
      case 0x98: // LDVTS
        this.checkPrivilege();
        this.result.set(0, 0);
        break;
      case 0x9e: // GO
        this.locate(this.result, 1);
        this.jumpTo(hi, lo);
        break;
      case 0xbe: // PUSHGO
        registers.push(x);
        this.linkTo(rJ);
        this.jumpTo(hi, lo);
        break;
      // The others are hints to caches, of which there are none.
    }
  }

  /** Opcodes #f0 to #ff. */
  private control(op: number, x: number, tetra: number, zh: number, zl: number): void {
    const { state, registers, result } = this;
    switch (op) {
      case 0xf0: // JMP
      case 0xf1:
        this.jumpBy(tetra);
        break;
      case 0xf2: // PUSHJ
      case 0xf3:
        registers.push(x);
        this.linkTo(rJ);
        this.jumpBy(tetra);
        break;
      case 0xf4: // GETA
      case 0xf5:
        this.locate(result, relativeDistance(tetra));
        break;
      case 0xf6: // PUT
      case 0xf7:
        if (tetra & 0xff00) throw illegal('must have 0 in its Y field');
        this.put(x, zh, zl);
        break;
      case 0xf8: // POP
        registers.pop(x);
        result.setSum(registers.high(rJ), registers.low(rJ), 0, 4 * (tetra & 0xffff));
        this.jumpTo(result.hi, result.lo);
        if (result.hi === CALLER_SEGMENT && state.calledAt !== undefined) this.returnToCaller();
        break;
      case RESUME:
        this.resume(tetra);
        break;
      case 0xfa: // SAVE
        if (tetra & 0xffff) throw illegal('must have 0 in its Y and Z fields');
        if (x < registers.G) throw illegal(`needs a global register, but rG is ${registers.G}`);
        registers.save(x);
        this.takeRegister(x);
        break;
      case 0xfb: // UNSAVE
        if (tetra & 0xffff00) throw illegal('must have 0 in its X and Y fields');
        registers.unsave(zh, zl);
        break;
      case 0xfc: // SYNC
        if ((tetra & 0xffffff) > 7) throw illegal('has no meaning: the last kind of SYNC is 7');
        if (zl > 3) this.synchronize(zl);
        break;
      case 0xfe: // GET
        if (tetra & 0xff00) throw illegal('must have 0 in its Y field');
        this.get(x, zl);
        break;
      case TRIP:
        result.raised = TRIP_BIT;
        break;
      // SWYM does nothing.
    }
  }

  private returnToCaller(): void {
    this.state.ended = 'returned';
    this.state.calledAt = undefined;
  }

  protected get(x: number, k: number): void {
    const { registers } = this;
    if (k >= SPECIAL_REGISTERS.length) throw illegal('names no special register: the last is 31');
    if (registers.isMarginal(x)) registers.grow(x + 1);
    if (k >= special.rO && k <= special.rL) this.result.setOcta(this.state.global(k));
    else this.result.set(registers.high(k), registers.low(k));
  }

  protected put(k: number, hi: number, lo: number): void {
    const { registers } = this;
    const small = hi === 0 && lo >= 0 ? lo : Number.POSITIVE_INFINITY;
    if (k >= SPECIAL_REGISTERS.length) throw illegal('names no special register: the last is 31');
    if (k >= special.rN && k <= special.rS) throw illegal(`cannot change ${SPECIAL_REGISTERS[k].name}: nothing can`);
    if (k >= special.rC && k <= special.rV) {
      this.checkPrivilege();
      this.state.setGlobal(k, joinOcta(hi, lo));
    } else if (k === special.rL) registers.L = Math.min(registers.L, small);
    else if (k === special.rG) {
      const least = Math.max(registers.L, LEAST_G);
      if (small < least || small > 255) throw illegal(`sets rG to ${joinOcta(hi, lo)}; it must be ${least} to 255`);
      registers.setG(small);
    } else if (k === rA && small >= special.STATUS_LIMIT) {
      throw illegal(`sets rA to ${hexOcta(joinOcta(hi, lo))}, but rA has only 18 bits`);
    } else registers.setGlobal(k, hi, lo);
  }

  protected trap(tetra: number, yh: number, yl: number, zh: number, zl: number): void {
    const { registers } = this;
    this.system.trap(tetra);
    this.linkTo(special.rWW);
    registers.setGlobal(special.rXX, SIGN, tetra);
    registers.setGlobal(special.rYY, yh, yl);
    registers.setGlobal(special.rZZ, zh, zl);
    registers.copy(globalSlot(special.rBB), globalSlot(255));
  }

  protected resume(tetra: number): void {
    if (tetra & 0xffffff) throw illegal('is not for a user program, which has only RESUME 0');
    this.goBack(rX, ropcodeOf(this.registers, rX));
  }

  /** `execution` is rX or rXX, which rW or rWW comes just before. */
  protected goBack(execution: number, ropcode: number): void {
    const hi = this.registers.high(execution - 1);
    const lo = this.registers.low(execution - 1);
    this.jumpTo(hi, lo);
    if (ropcode !== NOT_RESUMING) this.target.setDifference(hi, lo, 0, 4);
    this.state.resumedFrom = execution;
    this.state.ropcode = ropcode;
  }

  protected raise(tetra: number, yh: number, yl: number, zh: number, zl: number): void {
    const { registers, result } = this;
    result.raised = effectiveExceptions(registers, result.raised);
    if (result.raised > INEXACT) this.note(Habit.raises);
    const handler = recordExceptions(registers, result.raised);
    if (handler === undefined) return;
    this.linkTo(rW);
    prepareHandler(registers, tetra, yh, yl, zh, zl);
    this.target.set(0, handler);
    this.jumped = true;
    this.tripped = true;
  }
}
