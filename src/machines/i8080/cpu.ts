// The 8080A with 64K of memory, the serial ports of an Altair and, for a program that leaves room for it, CP/M.
import type { Host } from '../../core/host.ts';
import { Teletype } from '../../kit/devices/teletype.ts';
import { CallStack } from '../../kit/processor/call-stack.ts';
import { cellsIn, heldIn, type Layout } from '../../kit/processor/layout.ts';
import { Processor } from '../../kit/processor/processor.ts';
import { ALWAYS, add, CARRY, decimalAdjust, flagsFrom, holds, operate, rotate } from './arithmetic.ts';
import { Cpm, isNearSystem } from './cpm.ts';
import { A, ACTIONS, D, H, L, M, MEMORY_SIZE, OPCODES, WORD } from './instructions.ts';
import { Ports } from './ports.ts';

type Action = typeof ACTIONS;

const [STATES, READS_M, WRITES_M, ACTION_SHIFT] = [0x1f, 0x20, 0x40, 7];
/** All that the cycle needs to know of each opcode, in one number. */
const TRAITS = Uint16Array.from(OPCODES, ({ row, names, states }) => {
  const writes = row.operands[0] === 'TO' && names[0] === 'M';
  const reads = names.at(-1) === 'M' && row.action !== 'MVI';
  return (ACTIONS[row.action] << ACTION_SHIFT) | (writes ? WRITES_M : 0) | (reads ? READS_M : 0) | states;
});
/** What a conditional call or return costs more when it is taken. */
const TAKEN = 6;
/** The number of the pair SP, and of PSW. */
const LAST_PAIR = 6;
/** With no device to say otherwise, an interrupt finds all lines of the bus high, which is RST 7. */
const [RST_7, RESTART_7] = [0xff, 0x38];

/** The pair that each register is half of. */
export const PAIRS: Readonly<Record<string, string>> = { B: 'BC', C: 'BC', D: 'DE', E: 'DE', H: 'HL', L: 'HL' };

const FLAG_FIELDS = Object.entries({ S: 7, Z: 6, AC: 4, P: 2, CY: 0 }).map(([name, shift]) => ({
  name,
  shift,
  bits: 1,
}));

export class Cpu extends Processor {
  readonly layout: Layout;
  readonly memory = new Uint8Array(MEMORY_SIZE);
  /** By their numbers. M holds a copy of its byte during an instruction. */
  readonly registers = new Uint8Array(8);
  readonly calls: CallStack = new CallStack(this);
  readonly teletype: Teletype;
  readonly ports: Ports;
  readonly cpm: Cpm;
  flags: number = ALWAYS;
  sp = 0;
  interruptsOn = false;
  /** The count of instructions at the last EI, which lets one more run first. */
  private enabledAt = 0;

  constructor(host?: Host) {
    super();
    this.teletype = new Teletype(this, host);
    this.ports = new Ports(this.teletype);
    this.cpm = new Cpm(this);
    const setFlags = (value: bigint): void => {
      this.flags = flagsFrom(Number(value));
    };
    this.layout = {
      title: 'the 8080',
      radix: 16,
      costUnit: 'states',
      memory: cellsIn(this.memory, 8),
      registers: [
        ...[...'ABCDEHL'].map((name) => ({
          name,
          bits: 8,
          ...(name in PAIRS && { pair: PAIRS[name] }),
          ...heldIn(this.registers, 'BCDEHLMA'.indexOf(name)),
        })),
        { name: 'SP', bits: 16, ...heldIn(this, 'sp') },
        { name: 'PC', bits: 16, ...heldIn(this, 'pc'), isPc: true },
        { name: 'F', bits: 8, fields: FLAG_FIELDS, get: () => this.flags, set: setFlags },
        { name: 'SR', bits: 8, ...heldIn(this.ports, 'switches'), group: 'Front panel' },
        { name: 'IE', bits: 1, ...heldIn(this, 'interruptsOn'), group: 'Front panel' },
      ],
      parts: [this.calls, this.ports, this.cpm, this.cpm.editor, this.teletype, this.teletype.idleness],
    };
  }

  read(address: number): number {
    this.observer?.read(address);
    return this.memory[address];
  }

  write(address: number, byte: number): void {
    this.observer?.write(address);
    this.memory[address] = byte;
  }

  /** The word of an instruction, which is no access of its own. The low byte is first. */
  wordAt(address: number): number {
    return this.memory[address & WORD] | (this.memory[(address + 1) & WORD] << 8);
  }

  private readWord(address: number): number {
    if (this.observer) for (const at of [address, (address + 1) & WORD]) this.observer.read(at);
    return this.wordAt(address);
  }

  private writeWord(address: number, word: number): void {
    this.write(address, word);
    this.write((address + 1) & WORD, word >> 8);
  }

  pair(first: number): number {
    return first === LAST_PAIR ? this.sp : (this.registers[first] << 8) | this.registers[first + 1];
  }

  setPair(first: number, word: number): void {
    if (first === LAST_PAIR) this.sp = word & WORD;
    else {
      this.registers[first] = word >> 8;
      this.registers[first + 1] = word;
    }
  }

  /** Takes what a function of arithmetic.ts returns. */
  private accumulate(result: number): void {
    this.registers[A] = result;
    this.flags = result >> 8;
  }

  push(word: number): void {
    this.sp = (this.sp - 2) & WORD;
    this.writeWord(this.sp, word);
  }

  private pop(): number {
    const word = this.readWord(this.sp);
    this.sp = (this.sp + 2) & WORD;
    return word;
  }

  /** This and the next two return the address of the next instruction. A service of CP/M is done on the spot. */
  enter(target: number, site: number, back: number): number {
    if (this.cpm.serves(target)) return this.halted ? target : back;
    this.push(back);
    this.calls.abandonBelow(this.sp + 1);
    this.calls.enter(site, target, back, this.sp);
    return target;
  }

  private jump(target: number): number {
    return this.cpm.serves(target) && !this.halted ? this.leave() : target;
  }

  private leave(): number {
    this.calls.leave(this.sp);
    const target = this.pop();
    this.cpm.returnTo(target);
    return target;
  }

  /** The busiest instructions are written out here, since V8 inlines only so many calls into one function. */
  protected execute(): void {
    const { memory, registers, observer } = this;
    let pc = this.pc | 0;
    while (this.next(pc)) {
      const code = memory[pc];
      const to = (code >> 3) & 7;
      const traits = TRAITS[code];
      pc = (pc + 1) & WORD;
      this.cost += traits & STATES;
      if (traits & READS_M) registers[M] = this.read((registers[H] << 8) | registers[L]);
      switch (traits >> ACTION_SHIFT) {
        case 0 satisfies Action['MOV']:
          registers[to] = registers[code & 7];
          break;
        case 1 satisfies Action['MVI']:
          registers[to] = memory[pc++];
          break;
        case 2 satisfies Action['LXI']:
          this.setPair(to, memory[pc] | (memory[(pc + 1) & WORD] << 8));
          pc += 2;
          break;
        case 10 satisfies Action['ALU']:
        case 11 satisfies Action['ALU_IMMEDIATE']:
          this.accumulate(operate(code, registers[A], code & 0x40 ? memory[pc++] : registers[code & 7], this.flags));
          break;
        case 12 satisfies Action['INR']:
        case 13 satisfies Action['DCR']: {
          const result = add(registers[to], code & 1 ? 0xff : 1, 0);
          registers[to] = result;
          this.flags = ((result >> 8) & ~CARRY) | (this.flags & CARRY);
          break;
        }
        case 14 satisfies Action['INX']:
          if (to === LAST_PAIR) this.sp = (this.sp + 1) & WORD;
          else if (registers[to + 1]++ === 0xff) registers[to]++;
          break;
        case 15 satisfies Action['DCX']:
          if (to === LAST_PAIR + 1) this.sp = (this.sp - 1) & WORD;
          else if (registers[to]-- === 0) registers[to - 1]--;
          break;
        case 16 satisfies Action['DAD']: {
          const sum = ((registers[H] << 8) | registers[L]) + this.pair(to & 6);
          registers[H] = sum >> 8;
          registers[L] = sum;
          this.flags = (this.flags & ~CARRY) | (sum >> 16);
          break;
        }
        case 22 satisfies Action['JMP']:
        case 23 satisfies Action['JUMP_IF']:
          if (code & 1 || holds(code, this.flags)) {
            pc = memory[pc] | (memory[(pc + 1) & WORD] << 8);
            if (isNearSystem(pc)) pc = this.jump(pc) | 0;
          } else pc += 2;
          break;
        default:
          pc = this.other(code, pc) | 0;
      }
      if (traits & WRITES_M) {
        const address = (registers[H] << 8) | registers[L];
        observer?.write(address);
        memory[address] = registers[M];
      }
      pc &= WORD;
    }
    this.pc = pc;
  }

  /** The instructions that are run less often. Apart, they leave the cycle small enough to be compiled as one piece. */
  private other(code: number, pc: number): number {
    const { registers, flags } = this;
    const pair = (code >> 3) & 6;
    const word = this.wordAt(pc);
    switch (TRAITS[code] >> ACTION_SHIFT) {
      case 3 satisfies Action['LDA']:
        registers[A] = this.read(word);
        return pc + 2;
      case 4 satisfies Action['STA']:
        this.write(word, registers[A]);
        return pc + 2;
      case 5 satisfies Action['LHLD']:
        this.setPair(H, this.readWord(word));
        return pc + 2;
      case 6 satisfies Action['SHLD']:
        this.writeWord(word, this.pair(H));
        return pc + 2;
      case 7 satisfies Action['LDAX']:
        registers[A] = this.read(this.pair(pair));
        return pc;
      case 8 satisfies Action['STAX']:
        this.write(this.pair(pair), registers[A]);
        return pc;
      case 9 satisfies Action['XCHG']: {
        const de = this.pair(D);
        this.setPair(D, this.pair(H));
        this.setPair(H, de);
        return pc;
      }
      case 17 satisfies Action['DAA']:
        this.accumulate(decimalAdjust(registers[A], flags));
        return pc;
      case 18 satisfies Action['ROTATE']:
        this.accumulate(rotate(code, registers[A], flags));
        return pc;
      case 19 satisfies Action['CMA']:
        registers[A] ^= 0xff;
        return pc;
      case 20 satisfies Action['CMC']:
        this.flags ^= CARRY;
        return pc;
      case 21 satisfies Action['STC']:
        this.flags |= CARRY;
        return pc;
      case 24 satisfies Action['CALL']:
        return this.enter(word, this.at, (pc + 2) & WORD);
      case 25 satisfies Action['CALL_IF']:
        if (!holds(code, flags)) return pc + 2;
        this.cost += TAKEN;
        return this.enter(word, this.at, (pc + 2) & WORD);
      case 26 satisfies Action['RET']:
        return this.leave();
      case 27 satisfies Action['RETURN_IF']:
        if (!holds(code, flags)) return pc;
        this.cost += TAKEN;
        return this.leave();
      case 28 satisfies Action['RST']:
        return this.enter(code & 0x38, this.at, pc);
      case 29 satisfies Action['PCHL']:
        this.calls.leaveTo(this.pair(H));
        return this.halted ? this.pair(H) : this.jump(this.pair(H));
      case 30 satisfies Action['PUSH']:
        this.push(pair === LAST_PAIR ? (registers[A] << 8) | flags : this.pair(pair));
        return pc;
      case 31 satisfies Action['POP']: {
        const popped = this.pop();
        if (pair === LAST_PAIR) this.accumulate((flagsFrom(popped) << 8) | (popped >> 8));
        else this.setPair(pair, popped);
        return pc;
      }
      case 32 satisfies Action['XTHL']: {
        const top = this.readWord(this.sp);
        this.writeWord(this.sp, this.pair(H));
        this.setPair(H, top);
        return pc;
      }
      case 33 satisfies Action['SPHL']:
        this.sp = this.pair(H);
        return pc;
      case 34 satisfies Action['IN']:
        registers[A] = this.ports.input(word & 0xff);
        return pc + 1;
      case 35 satisfies Action['OUT']:
        this.ports.output(word & 0xff, registers[A]);
        this.attendIn(0);
        return pc + 1;
      case 36 satisfies Action['EI']:
        [this.interruptsOn, this.enabledAt] = [true, this.instructions];
        this.attendIn(0);
        return pc;
      case 37 satisfies Action['DI']:
        this.interruptsOn = false;
        this.attendIn(0);
        return pc;
      case 38 satisfies Action['HLT']:
        if (this.interruptsOn && this.ports.awaitRequest()) this.attendIn(0);
        else this.halt();
        return pc;
      default:
        return pc;
    }
  }

  protected override attend(): void {
    this.teletype.interrupts = this.interruptsOn && this.ports.keyInterrupts;
    this.teletype.attend();
    if (!this.interruptsOn || !this.ports.requests) return;
    if (this.instructions === this.enabledAt) this.attendIn(1);
    else {
      this.observer?.trap('an interrupt from the serial port', this.pc);
      this.interruptsOn = this.teletype.interrupts = false;
      this.cost += OPCODES[RST_7].states;
      this.pc = this.enter(RESTART_7, this.pc, this.pc);
    }
  }
}
