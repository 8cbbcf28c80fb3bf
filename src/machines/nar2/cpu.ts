// The interpreter of NAR 2 and NAR 1. An instruction takes one memory cycle for its fetch, and one for each word that
// it reads or writes. docs/nar.md lists the choices made where the sources are silent.
import type { Stop } from '../../core/machine.ts';
import { FLAGS, type Mnemonic } from './instructions.ts';
import { type Fields, floatOf, type Model, signed, wordOfFloat } from './model.ts';
import { counterAt, type NarProgram } from './program.ts';
import { instructionText, operandText } from './text.ts';

/** Slots of `registers`. The index registers come first. */
export const [A, BN, HALTED_AT, CALLED] = [16, 17, 18, 19];
/** In `HALTED_AT` while the machine can run. */
export const RUNNING = -1;
/** The return address of a subroutine that a tool calls. It is outside memory, so no other jump goes there. */
export const TOOL_RETURN = 0x7fff0000;

const PAGE_WORDS = 1024;
const SIGN_BIT = 1 << 31;
const MAX_LINKS_SHOWN = 8;

/** Why an instruction cannot run, as the end of a sentence that starts with the instruction. */
class Fault extends Error {}

export class Cpu {
  readonly model: Model;
  /** Memory and registers, in whole pages. */
  readonly state: Int32Array;
  readonly memory: Int32Array;
  readonly registers: Int32Array;
  instructions = 0;
  cycles = 0;
  /** Whether the last instruction jumped. */
  jumped = false;
  /** Told of each access to memory and each write to a register, before it happens. */
  listener: { memory(kind: 'read' | 'write', address: number): void; register(slot: number): void } | undefined;
  private readonly program: NarProgram;
  private readonly lastAddress: number;

  constructor(model: Model, program: NarProgram) {
    this.model = model;
    this.program = program;
    this.lastAddress = model.memorySize - 1;
    this.state = new Int32Array(PAGE_WORDS * (Math.floor(model.memorySize / PAGE_WORDS) + 1));
    this.memory = this.state.subarray(0, model.memorySize);
    this.registers = this.state.subarray(model.memorySize);
    for (const [address, word] of program.cells) this.memory[address] = word;
    this.registers[BN] = Number(program.entry);
    this.registers[HALTED_AT] = RUNNING;
  }

  /** Runs at most `budget` instructions. Returns nothing if the machine can go on. */
  run(budget: number): Stop | undefined {
    const { registers } = this;
    let cycles = this.cycles;
    try {
      for (let count = 0; count < budget && registers[HALTED_AT] === RUNNING; count++) {
        cycles = this.cycles++;
        this.execute();
        this.instructions++;
      }
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      this.cycles = cycles;
      const subject = instructionText(this.model, this.memory[registers[BN]]) ?? `cell ${registers[BN]}`;
      const address = BigInt(registers[BN]);
      const ranOff = this.memory[registers[BN]] === 0 && { after: address - 1n };
      return { reason: 'fault', address, message: `${subject} ${fault.message}`, ...ranOff };
    }
    const address = registers[HALTED_AT];
    return address === RUNNING ? undefined : { reason: 'halt', address: BigInt(address), message: 'halted' };
  }

  private read(address: number): number {
    this.cycles++;
    this.listener?.memory('read', address & this.lastAddress);
    return this.memory[address & this.lastAddress];
  }

  private write(address: number, word: number): void {
    this.cycles++;
    this.listener?.memory('write', address & this.lastAddress);
    this.memory[address & this.lastAddress] = word;
  }

  private set(slot: number, value: number): void {
    this.listener?.register(slot);
    this.registers[slot] = signed(value, this.model.wordBits);
  }

  /** The parameter, plus the index register if P is set, plus BN if R is. */
  private sum({ index, flags, parameter }: Fields): number {
    const indexed = flags & FLAGS.P ? this.registers[index] : 0;
    return (parameter + indexed + (flags & FLAGS.R ? counterAt(this.program, this.registers[BN]) : 0)) | 0;
  }

  /** The effective value: while I is set, the calculation starts again with the word at the sum. */
  private effective(instruction: Fields): number {
    let fields = instruction;
    for (let links = 0; fields.flags & FLAGS.I; links++) {
      // No register changes on the way, so a chain with more links than there are cells has come round.
      if (links > this.lastAddress) throw new Fault(`never finds its address: ${this.chain(instruction)}`);
      fields = this.model.unpack(this.read(this.sum(fields)));
    }
    return this.sum(fields);
  }

  /** An endless chain, up to the first cell that it meets again. */
  private chain(instruction: Fields): string {
    const links = new Map<number, string>();
    let address = this.sum(instruction) & this.lastAddress;
    while (!links.has(address)) {
      const fields = this.model.unpack(this.memory[address]);
      links.set(address, `${address} (${operandText(fields)})`);
      address = this.sum(fields) & this.lastAddress;
    }
    const all = [...links.values()];
    const half = MAX_LINKS_SHOWN / 2;
    const shown =
      all.length > MAX_LINKS_SHOWN
        ? [...all.slice(0, half), `${all.length - 2 * half} more`, ...all.slice(-half)]
        : all;
    return `the indirection goes through the cells ${shown.join(' → ')} → ${address} again`;
  }

  private execute(): void {
    const { registers, model } = this;
    const address = registers[BN];
    const word = this.memory[address];
    const fields = model.unpack(word);
    const operation = model.operations[fields.code];
    if (!operation) {
      const cause = word === 0 ? 'is a ZAR missing?' : `no operation has the code ${fields.code}`;
      throw new Fault(`holds ${word}, which is not an instruction; ${cause}`);
    }
    const { mnemonic, role } = operation;
    const immediate = (fields.flags & FLAGS.N) !== 0;
    if (role === 'store' && immediate)
      throw new Fault('holds an AUM with the flag N, and a constant cannot be stored into');
    const a = registers[A];
    this.jumped = role === 'jump' && (mnemonic === 'BES' || (mnemonic === 'NES' ? a < 0 : a === 0));
    const effective = role === 'none' ? 0 : this.effective(fields);
    if (role === 'store') this.write(effective, a);
    else if (mnemonic === 'ZAR') registers[HALTED_AT] = address;
    else if (role !== 'jump') {
      const operand = immediate || role === 'none' ? effective : this.read(effective);
      this.set(mnemonic === 'PIR' ? fields.index : A, result(mnemonic, a, operand, immediate));
    } else if (this.jumped && registers[CALLED] && (effective & ~this.lastAddress) === TOOL_RETURN)
      registers[HALTED_AT] = address;
    registers[BN] = (this.jumped ? effective : address + 1) & this.lastAddress;
  }
}

/** What an operation makes of the accumulator and its operand. In floating point, an immediate operand is an integer. */
function result(mnemonic: Mnemonic, a: number, operand: number, immediate: boolean): number {
  switch (mnemonic) {
    case 'SABF':
      return a + operand;
    case 'ODUF':
      return a - operand;
    case 'MNOF':
      return Math.imul(a, operand);
    case 'DELF':
      if (operand === 0) throw new Fault(`divides ${a} by zero`);
      return Math.trunc(a / operand);
    case 'PZAF':
      return -a;
    case 'SAB':
    case 'ODU':
    case 'MNO':
    case 'DEL': {
      const x = floatOf(a);
      const y = immediate ? Math.fround(operand) : floatOf(operand);
      return wordOfFloat(mnemonic === 'SAB' ? x + y : mnemonic === 'ODU' ? x - y : mnemonic === 'MNO' ? x * y : x / y);
    }
    case 'PZA':
      return a ^ SIGN_BIT;
    case 'KON':
      return a & operand;
    case 'DIS':
      return a | operand;
    case 'NEG':
      return ~a;
    case 'POL':
    case 'POD':
      if (operand < 0) throw new Fault(`shifts by ${operand} places, and the count cannot be negative`);
      return operand > 31 ? 0 : mnemonic === 'POL' ? a << operand : a >>> operand;
    default:
      return operand;
  }
}
