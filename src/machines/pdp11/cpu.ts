// The PDP-11/40 with 28K words and the extended instructions, as in DEC's Processor Handbook. It has no memory management
// and no floating point. Where the models differ, it does what an 11/40 does.
import type { Host } from '../../core/host.ts';
import { CallStack } from '../../kit/processor/call-stack.ts';
import { heldIn, type Layout } from '../../kit/processor/layout.ts';
import { Fault } from '../../kit/processor/processor.ts';
import { extended, operate } from './arithmetic.ts';
import { BusError, BusMaster, CODES, MEMORY_SIZE, STACK_LIMIT, TRACE } from './bus.ts';
import {
  C,
  changesCodes,
  OPERATIONS,
  PC,
  R5,
  REGISTERS,
  readsDestination,
  rowOf,
  SP,
  WORD,
  writesDestination,
} from './instructions.ts';
import { REQUESTS, Rt11 } from './rt11.ts';
import { octal } from './text.ts';

export const VECTORS = { ERROR: 0o4, RESERVED: 0o10, BPT: 0o14, IOT: 0o20, EMT: 0o30, TRAP: 0o34 } as const;

const PSW_FIELDS = [
  { name: 'priority', shift: 5, bits: 3 },
  ...[...'TNZVC'].map((name, i) => ({ name, shift: 4 - i, bits: 1 })),
];

const [OPERATION, COMPUTES, HAS_SOURCE, READS, WRITES, BYTES, BRANCHES] = [0x1f, 0x20, 0x40, 0x80, 0x100, 0x200, 0x400];
/** All that the cycle needs to know of an instruction, by its top ten bits. The high half has a bit for each value of the codes. */
const TRAITS = Int32Array.from({ length: 0o2000 }, (_, top) => {
  const row = rowOf(top << 6);
  const takenWith = (mask: number, codes: number): number => mask | (row?.holds?.(codes) ? 0x10000 << codes : 0);
  if (row?.holds) return [...new Array(CODES + 1).keys()].reduce(takenWith, BRANCHES);
  if (!row || !(row.family in OPERATIONS)) return 0;
  const uses =
    (row.operands.length > 1 ? HAS_SOURCE : 0) |
    (readsDestination(row) ? READS : 0) |
    (writesDestination(row) ? WRITES : 0);
  return (
    COMPUTES | OPERATIONS[row.family as keyof typeof OPERATIONS] | uses | (row.mnemonic === row.family ? 0 : BYTES)
  );
});

/** An instruction on bytes uses the low one, and SWAB exchanges the two. */
const HALVES = [
  { name: 'high', shift: 8, bits: 8 },
  { name: 'low', shift: 0, bits: 8 },
];

export class Cpu extends BusMaster {
  readonly layout: Layout;
  readonly calls: CallStack = new CallStack(this);
  private readonly rt11: Rt11;
  /** Whether a trace trap is to follow the instruction under way. */
  private traces = false;
  /** The first trap through a vector that was zero. A halt is most likely its result. */
  unhandled: { readonly why: string; readonly vector: number; readonly at: number } | undefined = undefined;

  constructor(host?: Host) {
    super(host);
    this.rt11 = new Rt11(this);
    this.layout = {
      title: 'the PDP-11',
      radix: 8,
      costUnit: 'references',
      memory: {
        size: WORD + 1,
        bits: 16,
        cellSize: 2,
        get: (address, size) =>
          size === 2 ? this.peek(address) : (this.peek(address & ~1) >> (8 * (address & 1))) & 0xff,
        set: (address, value, size) => this.poke(address, Number(value), size),
      },
      registers: [
        ...REGISTERS.slice(0, PC).map((name, i) => ({
          name,
          bits: 16,
          ...(i < SP && { pieces: HALVES }),
          ...heldIn(this.registers, i),
        })),
        { name: 'PC', bits: 16, ...heldIn(this, 'pc'), isPc: true },
        { name: 'PSW', bits: 16, fields: PSW_FIELDS, get: () => this.psw, set: (value) => this.setPsw(Number(value)) },
        { name: 'SR', bits: 16, ...heldIn(this.devices, 'switches'), group: 'Front panel' },
      ],
      parts: [this.calls, this.devices, this.rt11, this.rt11.editor, this.teletype, this.teletype.idleness],
    };
  }

  protected execute(): void {
    this.registers[PC] = this.pc;
    try {
      this.cycle();
    } catch (error) {
      if (!(error instanceof BusError)) throw error;
      this.trap(VECTORS.ERROR, error.why);
    }
    this.pc = this.registers[PC];
  }

  /** The usual accesses are written out here, since V8 inlines only so many calls into one function. */
  private cycle(): void {
    const { registers, words } = this;
    /** A word at an address below this needs no more than a look at its lowest bit. */
    const plain = this.observer ? 0 : MEMORY_SIZE;
    for (let pc = registers[PC]; this.next(pc); pc = registers[PC]) {
      const word = pc < MEMORY_SIZE && !(pc & 1) ? words[pc >> 1] : this.readDevice(pc, 2);
      const traits = TRAITS[word >> 6];
      this.cost++;
      if (traits & BRANCHES) {
        registers[PC] = pc + 2 + ((traits >> (16 + this.codes)) & 1 ? (word << 24) >> 23 : 0);
        continue;
      }
      registers[PC] = pc + 2;
      if (!(traits & COMPUTES)) {
        this.control(word);
        continue;
      }
      const operation = traits & OPERATION;
      const size = traits & BYTES ? 1 : 2;
      const all = traits & BYTES ? 0xff : WORD;
      const from = traits & HAS_SOURCE ? (word >> 6) & (operation === OPERATIONS.XOR ? 7 : 0o77) : 0;
      const to = word & 0o77;
      let source = 0;
      if (from > 7) {
        const at = this.locate(from, size);
        source = at < plain && !((at | size) & 1) ? this.load(at) : this.read(at, size);
      }
      const address = to > 7 ? this.locate(to, size) : 0;
      const isPlain = address < plain && !((address | size) & 1);
      // A source that is a register is read after the destination has been found.
      if (from <= 7) source = registers[from] & all;
      const old =
        to <= 7 ? registers[to] & all : !(traits & READS) ? 0 : isPlain ? this.load(address) : this.read(address, size);
      const result = operate(operation, source, old, all ^ (all >> 1), this.codes);
      this.codes = result >> 16;
      if (!(traits & WRITES)) continue;
      if (to > 7 && isPlain) {
        words[address >> 1] = result;
        this.cost++;
      } else if (to > 7) this.write(address, size, result);
      else if (size === 2) registers[to] = result;
      else
        registers[to] = operation === OPERATIONS.MOV ? (result << 24) >> 24 : (registers[to] & ~0xff) | (result & 0xff);
    }
  }

  private control(word: number): void {
    const { registers } = this;
    const [register, field] = [(word >> 6) & 7, word & 0o77];
    const mnemonic = rowOf(word)?.mnemonic;
    if (changesCodes(word)) {
      this.codes = word & 0o20 ? this.codes | (word & CODES) : this.codes & ~word;
      return;
    }
    switch (mnemonic) {
      case 'SOB':
        registers[register]--;
        if (registers[register] !== 0) registers[PC] -= 2 * field;
        break;
      case 'JSR':
      case 'JMP':
        if (field <= 7) this.trap(VECTORS.ERROR, 'a jump to a register');
        else if (mnemonic === 'JSR') this.call(register, this.locate(field, 2));
        else this.jump(this.locate(field, 2));
        break;
      case 'RTS':
        this.leave(word & 7);
        break;
      case 'MUL':
      case 'DIV':
      case 'ASH':
      case 'ASHC':
        this.codes = extended(
          mnemonic,
          registers,
          register,
          field <= 7 ? registers[field] : this.read(this.locate(field, 2), 2),
        );
        break;
      case 'MARK':
        registers[SP] = registers[PC] + 2 * field;
        this.leave(R5);
        break;
      case 'RTI':
      case 'RTT': {
        const [slot, back, status] = [this.sp, this.pop(), this.pop()];
        this.calls.leave(slot);
        registers[PC] = back;
        this.setPsw(status);
        this.traces ||= mnemonic === 'RTI' && (status & TRACE) !== 0;
        break;
      }
      case 'EMT':
      case 'TRAP':
      case 'BPT':
      case 'IOT':
        if (!this.isRequest(word)) this.trap(VECTORS[mnemonic], `the instruction ${mnemonic}`);
        else {
          this.rt11.serve(word & 0xff);
          this.codes &= ~C;
        }
        break;
      case 'HALT':
        this.stop();
        break;
      case 'WAIT':
        if (!this.traces && !this.devices.wait(this.priority))
          throw new Fault(
            'WAIT needs an interrupt, but none can come: the input has ended, or no device may interrupt',
          );
        this.attendIn(0);
        break;
      case 'RESET':
        this.devices.reset();
        this.attendIn(0);
        break;
      default:
        this.trap(VECTORS.RESERVED, `the reserved instruction ${octal(word)}`);
    }
  }

  /** Whether the instruction is one that RT-11 serves. */
  isRequest(word: number): boolean {
    return rowOf(word)?.mnemonic === 'EMT' && this.peek(VECTORS.EMT) === 0 && REQUESTS.includes(word & 0xff);
  }

  private jump(target: number): void {
    this.calls.leaveTo(target);
    this.registers[PC] = target;
  }

  private call(link: number, target: number): void {
    const { registers } = this;
    const back = registers[PC];
    this.push(link === SP ? registers[SP] - 2 : registers[link]);
    this.watchStack();
    registers[link] = back;
    this.enter(this.at, target, back);
  }

  private enter(site: number, target: number, back: number): void {
    this.calls.abandonBelow(this.sp + 1);
    this.calls.enter(site, target, back, this.sp);
    this.registers[PC] = target;
  }

  private leave(link: number): void {
    const { registers, sp } = this;
    registers[PC] = registers[link];
    registers[link] = this.pop();
    this.calls.leave(sp);
  }

  private stop(): void {
    const { unhandled } = this;
    this.halt(
      unhandled &&
        `halted, having trapped through ${unhandled.vector.toString(8)} without a handler for ${unhandled.why}`,
    );
    if (unhandled) this.halted &&= { ...this.halted, after: BigInt(unhandled.at) };
  }

  /** If the stack cannot take the old status and PC, they go to addresses 2 and 0, and the trap is through 4. */
  private trap(vector: number, why: string, site: number = this.at): void {
    const { registers, psw } = this;
    const back = registers[PC];
    if (this.peek(vector) === 0) this.unhandled ??= { why, vector, at: this.at };
    this.observer?.trap(why, back);
    const isSound = this.sp % 2 === 0 && this.sp >= 4 && this.sp <= MEMORY_SIZE;
    const [target, status] = [0, 2].map((offset) => this.read((isSound ? vector : VECTORS.ERROR) + offset, 2));
    if (!isSound) registers[SP] = 4;
    this.push(psw);
    this.push(back);
    this.setPsw(status);
    this.enter(site, target, back);
    this.traces = false;
    this.stackIsLow = isSound && this.sp < STACK_LIMIT;
  }

  protected override attend(): void {
    const { registers, devices } = this;
    registers[PC] = this.pc;
    devices.attend(this.priority);
    if (this.traces) this.trap(VECTORS.BPT, 'the trace bit', registers[PC]);
    // A handler of low priority may itself be interrupted at once.
    for (;;) {
      if (this.stackIsLow) this.trap(VECTORS.ERROR, 'a stack below 400', registers[PC]);
      this.stackIsLow = false;
      const interrupt = devices.grant(this.priority);
      if (!interrupt) break;
      this.trap(interrupt.vector, interrupt.why, registers[PC]);
    }
    this.traces = (this.status & TRACE) !== 0;
    if (this.traces) this.attendIn(1);
    this.pc = registers[PC];
  }
}
