// The interpreter of NAR 2 and NAR 1. An instruction takes one memory cycle for its fetch, and one for each word that
// it reads or writes. docs/machines/nar.md lists the choices made where the sources are silent.
import { cellsIn, heldIn, type Layout } from '../../kit/processor/layout.ts';
import { Fault, Processor } from '../../kit/processor/processor.ts';
import { FLAGS, type Mnemonic } from './instructions.ts';
import { type Fields, floatOf, MODELS, type Model, signed, wordOfFloat } from './model.ts';
import { counterAt, type NarProgram } from './program.ts';
import { instructionText, operandText } from './text.ts';

/** The return address of a subroutine that a tool calls. It is outside memory, so no other jump goes there. */
export const TOOL_RETURN = 0x7fff0000;

const SIGN_BIT = 1 << 31;
const MAX_LINKS_SHOWN = 8;

/** The program counter, `pc`, is BN. */
export class Cpu extends Processor {
  readonly layout: Layout;
  readonly model: Model;
  readonly memory: Int32Array;
  readonly x: Int32Array;
  a = 0;
  calledByTool = false;
  private jumps = false;
  private readonly program: NarProgram;
  private readonly lastAddress: number;

  constructor(program: NarProgram) {
    super();
    this.program = program;
    this.model = MODELS[program.machine];
    const { title, memorySize, wordBits: bits, indexRegisters } = this.model;
    this.lastAddress = memorySize - 1;
    this.memory = new Int32Array(memorySize);
    this.x = new Int32Array(indexRegisters);
    for (const [address, word] of program.cells) this.memory[address] = word;
    const word = { bits, signed: true };
    const registers = [
      { name: 'A', ...word, ...heldIn(this, 'a') },
      { name: 'BN', ...word, ...heldIn(this, 'pc'), isPc: true },
      ...Array.from(this.x, (_, i) => ({ name: `X${i}`, ...word, ...heldIn(this.x, i), group: 'Index registers' })),
    ];
    this.layout = { title, costUnit: 'cycles', registers, memory: { ...cellsIn(this.memory, bits), ...word } };
  }

  override jumped(): boolean {
    return this.jumps;
  }

  /** `why` is the end of a sentence that starts with the instruction. */
  private fault(why: string): Fault {
    const word = this.memory[this.at];
    const subject = instructionText(this.model, word) ?? `cell ${this.at}`;
    return new Fault(`${subject} ${why}`, word === 0 ? { after: BigInt(this.at - 1) } : {});
  }

  private read(address: number): number {
    this.cost++;
    this.observer?.read(address & this.lastAddress);
    return this.memory[address & this.lastAddress];
  }

  private write(address: number, word: number): void {
    this.cost++;
    this.observer?.write(address & this.lastAddress);
    this.memory[address & this.lastAddress] = word;
  }

  /** The parameter, plus the index register if P is set, plus BN if R is. */
  private sum({ index, flags, parameter }: Fields): number {
    const indexed = flags & FLAGS.P ? this.x[index] : 0;
    return (parameter + indexed + (flags & FLAGS.R ? counterAt(this.program, this.at) : 0)) | 0;
  }

  /** The effective value: while I is set, the calculation starts again with the word at the sum. */
  private effective(instruction: Fields): number {
    let fields = instruction;
    for (let links = 0; fields.flags & FLAGS.I; links++) {
      // No register changes on the way, so a chain with more links than there are cells has come round.
      if (links > this.lastAddress) throw this.fault(`never finds its address: ${this.chain(instruction)}`);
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

  protected execute(): void {
    while (this.next()) this.perform(this.memory[this.pc]);
  }

  private perform(word: number): void {
    const { model, a } = this;
    const fields = model.unpack(word);
    const operation = model.operations[fields.code];
    if (!operation) {
      const cause = word === 0 ? 'is a ZAR missing?' : `no operation has the code ${fields.code}`;
      throw this.fault(`holds ${word}, which is not an instruction; ${cause}`);
    }
    const { mnemonic, role } = operation;
    const immediate = (fields.flags & FLAGS.N) !== 0;
    if (role === 'store' && immediate)
      throw this.fault('holds an AUM with the flag N, and a constant cannot be stored into');
    this.cost++;
    this.jumps = role === 'jump' && (mnemonic === 'BES' || (mnemonic === 'NES' ? a < 0 : a === 0));
    const effective = role === 'none' ? 0 : this.effective(fields);
    if (role === 'store') this.write(effective, a);
    else if (mnemonic === 'ZAR') this.halt();
    else if (role !== 'jump') {
      const operand = immediate || role === 'none' ? effective : this.read(effective);
      if (mnemonic === 'DELF' && operand === 0) throw this.fault(`divides ${a} by zero`);
      if (role === 'count' && operand < 0)
        throw this.fault(`shifts by ${operand} places, and the count cannot be negative`);
      this.observer?.register(mnemonic === 'PIR' ? `X${fields.index}` : 'A');
      if (mnemonic === 'PIR') this.x[fields.index] = operand;
      else this.a = signed(result(mnemonic, a, operand, immediate), model.wordBits);
    } else if (this.jumps && this.calledByTool && (effective & ~this.lastAddress) === TOOL_RETURN) this.halt();
    this.pc = (this.jumps ? effective : this.at + 1) & this.lastAddress;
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
      return operand > 31 ? 0 : mnemonic === 'POL' ? a << operand : a >>> operand;
    default:
      return operand;
  }
}
