// What stands in for the Master Control Program: COM pops a code, which asks for a service of the console.
import type { Host } from '../../core/host.ts';
import { printable } from '../../core/source.ts';
import { CardReader, printLine } from '../../kit/devices/cards.ts';
import { Fault } from '../../kit/processor/processor.ts';
import { textOf } from './characters.ts';
import type { Cpu } from './cpu.ts';
import { present } from './descriptors.ts';
import { operandText, parseOperand } from './numerals.ts';
import { FIELDS, FLAG, get, kindOf, numberIn } from './words.ts';

export const [PRINT_NUMBER, PRINT_ARRAY, READ_NUMBER] = [1, 2, 3];

const numeralsIn = (line: string): string[] => line.match(/[^\s,]+/g) ?? [];

const misread = (numeral: string, flaw: string): string =>
  `COM 3 reads "${printable(numeral.slice(0, 40))}", which ${flaw}`;

function objectionTo(numeral: string): string | undefined {
  const word = parseOperand(numeral);
  return typeof word === 'string' ? misread(numeral, word) : undefined;
}

export class Console {
  readonly reader: CardReader;
  private readonly host: Host | undefined;
  /** The numerals of the last line that was read, and how many of them have been taken. */
  private numerals: readonly string[] = [];
  private taken = 0;

  constructor(host: Host | undefined) {
    this.host = host;
    this.reader = new CardReader(host);
  }

  communicate(cpu: Cpu): void {
    const code = cpu.pop();
    if (numberIn(code) === PRINT_NUMBER) this.printNumber(cpu.pop());
    else if (numberIn(code) === PRINT_ARRAY) this.printArray(cpu, cpu.pop());
    else if (numberIn(code) === READ_NUMBER) cpu.push(this.readNumber());
    else
      throw new Fault(
        `COM has no code ${operandText(code)}: 1 prints a number, 2 prints an array, and 3 reads a number`,
      );
  }

  private printNumber(word: number): void {
    if (word >= FLAG) throw new Fault('COM 1 prints a number, but under the code is a descriptor or a control word');
    printLine(this.host, 0, operandText(word));
  }

  private printArray(cpu: Cpu, descriptor: number): void {
    if (kindOf(descriptor) !== 'data')
      throw new Fault("COM 2 needs an array's descriptor under the code; LITC NAME and LOD push one");
    const [start, length] = [get(present(descriptor), FIELDS.C), Math.max(get(descriptor, FIELDS.size), 1)];
    printLine(this.host, 0, Array.from({ length }, (_, i) => textOf(cpu.read(start + i, 'device'))).join(''));
  }

  private readNumber(): number {
    while (this.taken === this.numerals.length) {
      const line = this.reader.read((text) => numeralsIn(text).map(objectionTo).find(Boolean));
      if (line === undefined) throw new Fault('COM 3 reads a number, but the input has ended');
      [this.numerals, this.taken] = [numeralsIn(line), 0];
    }
    const numeral = this.numerals[this.taken];
    const word = parseOperand(numeral);
    if (typeof word === 'string') throw new Fault(misread(numeral, word));
    this.taken++;
    return word;
  }
}
