// The interpreter in system mode (sections 35 to 43 of the MMIX document). An instruction that user mode would refuse
// sets its bit of rQ instead, and is counted; a trap is taken at the end of the instruction, as part of its step.
import { Interpreter, MEMS, TRAP } from '../cpu/interpreter.ts';
import { Habit, UNSEEN } from '../cpu/layout.ts';
import { accessSize } from '../cpu/load-store.ts';
import { joinOcta } from '../cpu/octa.ts';
import { illegal, privileged, Refusal } from '../cpu/refusal.ts';
import { globalSlot } from '../cpu/registers.ts';
import { rA, rBB, rI, rJ, rK, rQ, rT, rTT, rU, rW, rWW, rXX, rYY, rZZ } from '../cpu/specials.ts';
import { NOT_RESUMING } from '../cpu/state.ts';
import { effectiveExceptions, RESUME, ropcodeOf, SET_RESULT, WITH_OPERANDS, WITH_TRANSLATION } from '../cpu/trips.ts';
import { presentTop } from '../inspect/call-stack.ts';
import { OPCODES } from '../instructions.ts';
import type { Devices } from './devices.ts';
import { AccessFault, EMULATION, TAINTED, TranslationMiss } from './faults.ts';
import { Bit, COUNTS_KERNEL, isDeviceSpace, KERNEL, PROGRAM_BITS, USAGE_FILTER } from './map.ts';
import { NEVER, replaced, type SystemState } from './state.ts';
import type { Offence, Trap } from './traps.ts';
import type { VirtualMemory } from './virtual-memory.ts';
import { Warmth } from './warmth.ts';
import { watch } from './watchdog.ts';

const [LDSF, CSWAP, LDVTS, FIRST_STORE, STSF, STCO] = [0x90, 0x94, 0x98, 0xa0, 0xb0, 0xb4];
const [SAVE, UNSAVE, SWYM] = [0xfa, 0xfb, 0xfd];
const [SLEEP, CLEAR_TRANSLATIONS] = [4, 6];
/** The first byte of rXX: the instruction is done with, or is to be inserted again. */
const [DONE, AGAIN] = [0x80, 0];
/** Of traps within traps, the first and the latest are remembered. */
const MOST_TRAPS = 8;

const isFirstOf = (op: number, pair: number): boolean => (op & ~1) === pair;

export class SystemInterpreter extends Interpreter {
  declare protected readonly state: SystemState;
  declare protected readonly memory: VirtualMemory;
  readonly devices: Devices;
  readonly warmth = new Warmth();
  /** Of the last instruction: the trap that followed it, and why it was not done, if it was not. */
  taken: Trap | undefined = undefined;
  refusal: Refusal | undefined = undefined;
  /** What it did wrong, if rK kept that from being a trap. */
  masked: Offence | undefined = undefined;
  /** Whether it was a load that failed and gave zero. */
  zeroed = false;

  /** By opcode: whether the kernel has to do it. */
  private readonly emulated: Uint8Array;
  private tetra = 0;
  private fetched = false;
  /** The program bits that the instruction under way has set. */
  private bits = 0;
  /** The high tetra of rU before it. */
  private usage = 0;
  private trapping = false;

  constructor(state: SystemState, devices: Devices, emulated: Uint8Array) {
    super(state, { trap: () => {} });
    this.devices = devices;
    this.emulated = emulated;
  }

  override run(budget: number): Refusal | 'ended' | undefined {
    const { state } = this;
    this.taken = undefined;
    this.refusal = undefined;
    this.masked = undefined;
    for (const end = state.instructions + budget; ; ) {
      const outcome = super.run(end - state.instructions);
      if (typeof outcome !== 'object' || (outcome.kind !== 'illegal' && outcome.kind !== 'privileged')) return outcome;
      this.abandon(outcome);
    }
  }

  override peek(): number {
    const { pcHi, pcLo, ropcode } = this.state;
    return ropcode === NOT_RESUMING ? this.memory.peekInstruction(pcHi, pcLo) : super.peek();
  }

  protected override fetch(): number {
    const { state, registers, memory } = this;
    const { pcHi } = state;
    if (state.oops >= state.due) {
      if (state.stuck) throw new Refusal('stuck', state.stuck.message);
      this.devices.deliverKey();
    }
    const mask = registers.high(rK);
    this.bits = pcHi < 0 ? mask & Bit.p : (mask & PROGRAM_BITS) === PROGRAM_BITS ? 0 : Bit.s;
    memory.privileged = pcHi < 0 && this.bits === 0;
    if (pcHi < 0) this.warmth.note(registers.G, pcHi, state.pcLo);
    this.usage = registers.high(rU);
    this.fetched = false;
    const inserted = state.ropcode !== NOT_RESUMING;
    const tetra = inserted ? registers.low(state.resumedFrom) : memory.fetch(pcHi, state.pcLo);
    this.tetra = tetra;
    this.fetched = true;
    // With rW = 0, a user's RESUME would place an instruction at -4.
    if (inserted && this.bits === Bit.p) throw TAINTED;
    if (this.emulated[tetra >>> 24] !== 0 && state.ropcode !== SET_RESULT) {
      const x = (tetra >> 16) & 0xff;
      if (registers.isMarginal(x)) registers.grow(x + 1);
      throw EMULATION;
    }
    return tetra;
  }

  /** The memory does the checking. */
  protected override checkAddress(): void {}

  protected override checkPrivilege(): void {
    if (!this.memory.privileged) throw privileged('is for the kernel only');
  }

  protected override synchronize(kind: number): void {
    if (this.state.pcHi >= 0 || this.registers.high(rK) & Bit.k) throw privileged('is privileged while rK has k set');
    if (kind === SLEEP) this.devices.sleep();
    else if (kind === CLEAR_TRANSLATIONS) for (const cache of this.caches) cache.clear();
  }

  protected override atAddress(op: number, x: number, hi: number, lo: number, xh: number, xl: number): void {
    if (this.bits !== 0 && MEMS[op] > 0 && (op >= FIRST_STORE || isFirstOf(op, CSWAP))) throw TAINTED;
    if (hi < 0 && isDeviceSpace(hi) && MEMS[op] > 0 && this.memory.privileged) {
      this.useDevice(op, joinOcta(hi, lo), isFirstOf(op, STCO) ? BigInt(x) : joinOcta(xh, xl));
    } else if (isFirstOf(op, LDVTS)) this.loadTranslationStatus(joinOcta(hi, lo));
    else super.atAddress(op, x, hi, lo, xh, xl);
  }

  protected override get(x: number, k: number): void {
    super.get(x, k);
    if (k === rQ) this.registers.fill(UNSEEN >> 2, 0, 0);
    else if (k === rI || k === rU) this.state.contacts++;
  }

  protected override put(k: number, hi: number, lo: number): void {
    const { state } = this;
    if (k !== rQ) {
      super.put(k, hi, lo);
      return;
    }
    this.checkPrivilege();
    state.requestHalves(hi, lo);
    const { words } = this.memory;
    this.registers.setGlobal(rQ, hi | words[(UNSEEN >> 2) + 1], lo | words[UNSEEN >> 2]);
  }

  protected override trap(tetra: number): void {
    const { state, registers } = this;
    // A kernel that has no handler for TRAP can end as a user program does.
    if (tetra === TRAP && state.pcHi < 0 && registers.high(rT) >= 0) {
      state.ended = 'halted';
      state.status = registers.low(255) & 0xff;
    } else this.trapping = true;
  }

  protected override raise(tetra: number, yh: number, yl: number, zh: number, zl: number): void {
    const { registers } = this;
    if (this.state.pcHi >= 0) {
      super.raise(tetra, yh, yl, zh, zl);
      return;
    }
    registers.setGlobal(rA, 0, registers.low(rA) | (effectiveExceptions(registers, this.result.raised) & 0xff));
    this.note(Habit.raises);
  }

  protected override resume(tetra: number): void {
    const { state, registers, memory } = this;
    if ((tetra & 0xffffff) > 1) throw illegal('has no meaning: there are only RESUME 0 and RESUME 1');
    if ((tetra & 1) === 0) {
      if (state.pcHi < 0 || registers.high(rW) >= 0) {
        super.resume(tetra);
        return;
      }
      this.bits |= Bit.p;
      throw TAINTED;
    }
    this.checkPrivilege();
    let ropcode = ropcodeOf(registers, rXX);
    if (ropcode === WITH_TRANSLATION) {
      const { mapping } = memory;
      const forCode = registers.low(rXX) >>> 24 === SWYM;
      const cache = forCode ? memory.forInstructions : memory.forData;
      cache.set(mapping.key(state.global(rYY)), mapping.translationOf(state.global(rZZ)));
      // After a fetch there is nothing to insert, and rWW - 4 may not exist.
      ropcode = forCode ? NOT_RESUMING : AGAIN;
    }
    this.goBack(rXX, ropcode);
    registers.copy(globalSlot(rK), globalSlot(255));
    registers.copy(globalSlot(255), globalSlot(rBB));
    if (registers.high(rWW) < 0) state.stackBottom = state.traps.at(-1)?.top.bottom ?? state.stackBottom;
    state.interruptedAt = registers.high(rWW) < 0 ? state.traps.at(-1)?.time : state.departures[memory.mapping.space];
    state.traps = registers.high(rWW) < 0 ? state.traps.slice(0, -1) : [];
    state.crossedAt = state.instructions + 1;
  }

  protected override finish(op: number, yh: number, yl: number, zh: number, zl: number): void {
    const { state } = this;
    const { pcHi, pcLo } = state;
    super.finish(op, yh, yl, zh, zl);
    const { usage } = this;
    const plain = (pcHi | state.pcHi) >= 0 && (this.bits | (usage & USAGE_FILTER)) === 0 && !this.trapping;
    if (plain && state.oops < state.due && !state.interrupted) return;

    if ((pcHi < 0 && (usage & COUNTS_KERNEL) === 0) || (op & (usage >> 16) & 0xff) !== usage >>> 24) state.uncounted++;
    if (pcHi < 0 && (op === SAVE || op === UNSAVE)) state.stackBottom = this.registers.rO;
    if (pcHi >= 0 && state.pcHi < 0 && op !== RESUME && !state.ended) this.bits |= Bit.p;
    this.settle();
    const forced = this.trapping;
    this.trapping = false;
    // One instruction always runs after a RESUME, as it may be an inserted one, which rXX alone remembers.
    if (!forced && (!state.interrupted || op === RESUME || state.ended)) return;
    this.enter(joinOcta(pcHi, pcLo), forced, DONE, joinOcta(yh, yl), joinOcta(zh, zl));
  }

  private get caches(): readonly VirtualMemory['forData'][] {
    return [this.memory.forInstructions, this.memory.forData];
  }

  private loadTranslationStatus(operand: bigint): void {
    this.checkPrivilege();
    const [key, protection] = [operand & ~7n, operand & 7n];
    let found = 0;
    for (const [index, cache] of this.caches.entries()) {
      const translation = cache.get(key);
      if (translation === undefined) continue;
      found |= 1 << index;
      if (protection === 0n) cache.delete(key);
      else cache.set(key, (translation & ~7n) | protection);
    }
    this.result.setSmall(found);
  }

  /** A device register gives and takes its low bytes, whatever the size of the access. */
  private useDevice(op: number, address: bigint, x: bigint): void {
    const { devices, result } = this;
    const size = accessSize(op);
    const isInteger = op >= FIRST_STORE ? op < STSF || op >= STCO : op < LDSF || op >= CSWAP + 2;
    result.set(0, 0);
    this.note(Habit.device);
    if (!isInteger) {
      devices.fail(address);
      return;
    }
    this.registers.listener?.(op >= FIRST_STORE ? 'write' : 'read', address & BigInt(-size), size);
    if (op >= FIRST_STORE) devices.store(address, BigInt.asUintN(8 * size, x));
    else result.setOcta((op & 2 ? BigInt.asUintN : BigInt.asIntN)(8 * size, devices.load(address)));
  }

  /** Brings rQ up to date after an instruction. */
  private settle(): void {
    const { state, registers, bits } = this;
    if (bits !== 0) state.requestHalves(bits, 0);
    if (bits & Bit.s) registers.setGlobal(rK, registers.high(rK) | Bit.s, registers.low(rK));
    if (state.oops >= state.due) this.devices.tick();
  }

  /** Ends an instruction that could not be done. */
  private abandon(refusal: Refusal): void {
    const { state, registers, fetched } = this;
    const { pc: address } = state;
    if (!fetched) this.tetra = SWYM << 24;
    const op = this.tetra >>> 24;
    const fault = refusal instanceof AccessFault ? refusal : undefined;
    const miss = refusal instanceof TranslationMiss ? refusal : undefined;
    const [y, z] = this.operands();
    const forced = miss !== undefined || refusal === EMULATION;
    if (fault) this.bits |= fault.bits;
    else if (!forced && refusal !== TAINTED) this.bits |= refusal.kind === 'illegal' ? Bit.b : Bit.k;
    const heard = (this.bits & (registers.high(rK) | Bit.s)) !== 0;
    this.zeroed = fault !== undefined && MEMS[op] === 1 && op < FIRST_STORE && this.loadZero(heard);

    this.jumped = false;
    super.finish(op, 0, 0, 0, 0);
    state.uncounted++;
    this.refusal = refusal;
    if (!forced && !heard) this.masked = { address, tetra: fetched ? this.tetra : undefined, refusal, bits: this.bits };
    this.settle();
    if (!forced && !state.interrupted) return;
    if (miss && !fetched) state.pc = address;
    const again = heard && fetched && (fault !== undefined || (refusal === TAINTED && MEMS[op] > 0));
    const ropcode = miss ? WITH_TRANSLATION : forced ? SET_RESULT : again ? AGAIN : DONE;
    // The memory is asked for a whole byte, wyde, tetra or octa; the handler is told the address as it was given.
    const given = MEMS[op] > 0 && op < SAVE ? BigInt.asUintN(64, y + z) : undefined;
    const wanted = (fault ?? miss)?.address;
    const isOperand = given !== undefined && (wanted === undefined || wanted >> 3n === given >> 3n);
    const accessed = isOperand ? given : wanted;
    this.enter(address, forced, ropcode, accessed ?? y, accessed === undefined ? z : 0n, refusal);
  }

  /** A load that fails gives zero; but if it is to be tried again, it keeps the registers that make its address. */
  private loadZero(again: boolean): boolean {
    const { registers, tetra } = this;
    const x = (tetra >> 16) & 0xff;
    const isOperand = x === ((tetra >> 8) & 0xff) || (OPCODES[tetra >>> 24].readsZ && x === (tetra & 0xff));
    if (registers.isMarginal(x) || (again && isOperand)) return false;
    registers.set(x, 0, 0);
    return true;
  }

  /** Of the instruction under way, which has changed nothing. */
  private operands(): [y: bigint, z: bigint] {
    const { state, registers, tetra } = this;
    if (state.ropcode === WITH_OPERANDS)
      return [state.global(state.resumedFrom + 1), state.global(state.resumedFrom + 2)];
    const { readsY, readsZ } = OPCODES[tetra >>> 24];
    const operand = (field: number, reads: boolean): bigint =>
      reads ? registers.read(registers.slot(field)) : BigInt(field);
    return [operand((tetra >> 8) & 0xff, readsY), operand(tetra & 0xff, readsZ)];
  }

  /** Takes a trap, after the instruction at `address`; the location is already that of the next. */
  private enter(address: bigint, forced: boolean, ropcode: number, y: bigint, z: bigint, refusal?: Refusal): void {
    const { state, registers, bits } = this;
    const inKernel = address >= KERNEL;
    const top = presentTop(state, inKernel ? state.stackBottom : undefined);
    const trap: Trap = {
      address,
      tetra: this.fetched ? this.tetra : undefined,
      forced,
      refusal,
      bits,
      requests: joinOcta(registers.high(rQ) & registers.high(rK), registers.low(rQ) & registers.low(rK)),
      time: state.instructions,
      handler: state.global(forced ? rT : rTT),
      resumption: ropcode === AGAIN || ropcode === WITH_TRANSLATION || !this.fetched ? address : state.pc,
      mapping: this.memory.mapping,
      top: forced || refusal ? { ...top, pc: address } : top,
    };
    registers.setGlobal(rWW, state.pcHi, state.pcLo);
    registers.setGlobal(rXX, (ropcode << 24) | bits, this.tetra);
    state.setGlobal(rYY, y);
    state.setGlobal(rZZ, z);
    registers.copy(globalSlot(rBB), globalSlot(255));
    registers.copy(globalSlot(255), globalSlot(rJ));
    registers.setGlobal(rK, 0, 0);
    state.pc = trap.handler;

    const ran = state.instructions - state.crossedAt - (forced || bits !== 0 ? 1 : 0);
    state.traps = [...(state.traps.length < MOST_TRAPS ? state.traps : state.traps.toSpliced(1, 1)), trap];
    state.stackBottom = top.rO;
    state.interruptedAt = undefined;
    if (!inKernel) state.departures = replaced(state.departures, trap.mapping.space, trap.time);
    state.crossedAt = state.instructions;
    this.taken = trap;
    watch(state, trap, !inKernel && ran > 0, this.devices.nextRequest !== NEVER);
  }
}
