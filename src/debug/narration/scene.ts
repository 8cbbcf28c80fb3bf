// The terms of one instruction: each with its name, its values before and after, and the way that they read.
import { characterOf } from '../../core/characters.ts';
import {
  type Instruction,
  type Machine,
  type MemoryAccess,
  type RegisterInfo,
  runningProgram,
  type Step,
} from '../../core/machine.ts';
import { type Addressing, mapped, type Narration, type Scene, type Term } from '../../core/narration.ts';
import { placementAt } from '../../core/program.ts';
import { formatWord } from '../../core/radix.ts';
import { signedValue, wordFor } from '../../core/signs.ts';
import { instructionAddress } from '../../core/slots.ts';
import { formatValue, type Value } from '../../core/value.ts';
import { unlessRefused } from '../names.ts';
import { isOneDatum } from '../place.ts';
import { wordBits } from '../words.ts';
import { keyOf, type Trial } from './trial.ts';
import { Vocabulary } from './vocabulary.ts';

/** A word that is wider than this is too long to show in two radices. */
const SHORT_WORD = 16;

export class TrialScene implements Scene {
  readonly instruction: Instruction;
  readonly step: Step;
  readonly accesses: readonly MemoryAccess[];
  readonly source: string | undefined;
  readonly machine: Machine;
  readonly narration: Narration;
  readonly trial: Trial;
  readonly names: Vocabulary;
  private readonly registers: readonly RegisterInfo[];
  /** The width of a word, unless words are numbers with signs. */
  private readonly bits: number | undefined;
  /** Whether plain numbers are in the machine's radix, as they are in its assembly language. */
  private readonly isNative: boolean;

  constructor(machine: Machine, narration: Narration, trial: Trial) {
    this.machine = machine;
    this.narration = narration;
    this.trial = trial;
    this.instruction = trial.instruction;
    this.step = trial.step;
    this.accesses = trial.step.accesses.filter(({ by }) => !by);
    this.names = new Vocabulary(machine, trial.instruction.address);
    this.source = this.names.source;
    this.registers = machine.registers();
    this.bits = machine.cellBits ?? wordBits(machine);
    this.isNative = machine.radix !== undefined && !narration.pattern;
  }

  register(name: string, more?: Partial<Term>): Term {
    const { machine } = this;
    const info = this.registers.find((known) => known.name === name);
    const before = machine.readRegister(name);
    const { value: after = before, text } = this.trial.registers.get(name) ?? {};
    const [notation, labels] = [machine.notationOf?.(name), info?.labels];
    const own = (value: Value): string =>
      labels?.[Number(value)] ?? (value === after ? text : undefined) ?? notation?.text(value) ?? formatValue(value);
    const reading = notation || labels ? own : info?.fields || info?.radix ? 'bits' : undefined;
    return { name, before, after, bits: info?.bits ?? this.bits, reading, places: [name], ...more };
  }

  /** The register of this name, or else the bits of a register that have it. */
  registerOrFlag(name: string): Term | undefined {
    const { registers } = this;
    if (registers.some((info) => info.name === name)) return this.register(name);
    for (const { name: owner, fields } of registers) {
      const { shift = 0, bits } = fields?.find((field) => field.name === name) ?? {};
      if (bits === undefined) continue;
      const flag = (value: Value): bigint => BigInt.asUintN(bits, BigInt(value) >> BigInt(shift));
      return mapped(this.register(owner), flag, { name, bits, reading: 'unsigned', places: [] });
    }
    return undefined;
  }

  private contents(address: bigint, size: number, written?: Trial['memory']): Value {
    const isTouched = size > 1 && written?.has(keyOf(address, 1));
    const whole =
      written?.get(keyOf(address, size)) ??
      (isOneDatum(this.machine, { address, size }) && !isTouched
        ? unlessRefused(() => this.machine.readCell(address, size))
        : undefined);
    if (whole !== undefined || size === 1) return whole ?? 0;
    const bytes = Array.from({ length: size }, (_, i) => BigInt(this.contents(address + BigInt(i), 1, written)));
    return (this.narration.bigEndian ? bytes : bytes.reverse()).reduce((sum, byte) => (sum << 8n) | byte, 0n);
  }

  private offsetText(offset: bigint): string {
    return this.isNative ? formatWord(this.machine, offset, 1) : String(offset);
  }

  /** An item that takes one address is `X[3]`. A longer one is `[X+12]`, since that counts bytes and not items. */
  private cellName(address: bigint, size: number, addressing: Addressing): string {
    const { name, offset = 0n } = this.names.datum(address, size, addressing) ?? {};
    if (name === undefined) {
      const at = this.text({ before: address, after: address, bits: this.bits, reading: 'address' });
      return this.machine.cellSize === 1 ? `cell ${at}` : `[${at}]`;
    }
    const datum = placementAt(runningProgram(this.machine), address);
    const isItem = addressing === 'indexed' || (addressing === 'pointed' && (datum?.size ?? 0) > size);
    if (offset === 0n && (!isItem || size > 1)) return isItem ? `[${name}]` : name;
    return size === 1 ? `${name}[${this.offsetText(offset)}]` : `[${name}+${this.offsetText(offset)}]`;
  }

  cell(at: Value, size = this.machine.cellSize, addressing: Addressing = 'direct', more?: Partial<Term>): Term {
    const address = BigInt(at);
    const [before, after] = [undefined, this.trial.memory].map((written) => this.contents(address, size, written));
    const isLiteral = before === after && placementAt(runningProgram(this.machine), address)?.kind === 'literal';
    const bits = this.machine.cellSize > 1 ? 8 * size : this.bits && this.bits * size;
    const name = isLiteral ? undefined : this.cellName(address, size, addressing);
    const places = Array.from({ length: size }, (_, i) => address + BigInt(i));
    return { name, before, after, bits, places, ...more };
  }

  number(value: Value, more?: Partial<Term>): Term {
    const isAddress = this.names.mentions(value) && !this.names.constant(value);
    const own = isAddress ? this.address(value) : { name: this.names.constant(value) };
    return { before: value, after: value, bits: this.bits, ...own, ...more };
  }

  /** "the address of X+3", if the program has a name for it. */
  private pointee(address: bigint, addressing: Addressing): string | undefined {
    const { name, offset } = this.names.datum(address, 1, addressing) ?? {};
    return name && `the address of ${name}${offset ? `+${this.offsetText(offset)}` : ''}`;
  }

  address(address: Value, addressing: Addressing = 'direct'): Term {
    const name = this.pointee(BigInt(address), addressing);
    return { name, before: address, after: address, bits: this.bits, reading: 'address' };
  }

  joined(name: string, high: Term, low: Term): Term {
    const { bits = 0 } = low;
    const [before, after] = (['before', 'after'] as const).map(
      (when) => (BigInt(high[when]) << BigInt(bits)) | BigInt(low[when]),
    );
    return { name, before, after, bits: 2 * bits, places: [...(high.places ?? []), ...(low.places ?? [])] };
  }

  alias(register: number): string | undefined {
    return this.names.register(register);
  }

  private unsigned({ bits }: Term, value: Value): Value {
    return bits && value < 0 ? (wordFor(this.machine, value, bits) ?? value) : value;
  }

  /** The integer that a value stands for. Nothing if it reads in a way of its own. */
  integer(term: Term, value: Value = term.before): Value | undefined {
    const { bits, reading = bits && bits <= 8 ? 'unsigned' : 'signed' } = term;
    if (typeof reading === 'function') return undefined;
    return bits && reading === 'signed' ? signedValue(this.machine, value, bits) : this.unsigned(term, value);
  }

  private pattern(term: Term, value: Value): string {
    const { machine, narration } = this;
    const [word, bits] = [this.unsigned(term, value), term.bits ?? 1];
    return narration.pattern?.(word, bits, machine) ?? formatWord(machine, word, term.places ? bits : 1);
  }

  private isAddress(term: Term, value: Value): boolean {
    if (term.reading === 'address') return true;
    const isNumber = typeof term.reading !== 'function' && term.reading !== 'code';
    return isNumber && !!this.narration.isAddress?.(BigInt(this.unsigned(term, value)), this.machine);
  }

  text(term: Term, value: Value = term.before): string {
    const { reading, bits } = term;
    if (typeof reading === 'function') return reading(value);
    if (bits === 1 || (!bits && (reading === 'address' || reading === 'code'))) return formatValue(value);
    if (reading === 'code' || this.isAddress(term, value))
      return this.pattern(this.isNative ? { ...term, places: [] } : { ...term, bits: 1 }, this.unsigned(term, value));
    if (reading === 'bits' || this.isNative) return this.pattern(term, value);
    return formatValue(this.integer(term, value) ?? value);
  }

  /** A value with its other readings: what it points to, its character, and the number in the other radix. */
  fullText(term: Term, value: Value, mayBeText = false): string {
    const { machine } = this;
    const { reading, bits = 0 } = term;
    const text = this.text(term, value);
    const integer = this.integer(term, value);
    if (integer === undefined) return text;
    const others: (string | false | undefined)[] = [];
    if (reading === 'code') others.push(this.names.code(instructionAddress(machine.program, value)));
    else if (this.isAddress(term, value)) others.push(this.pointee(BigInt(integer), 'pointed'));
    else {
      const isText =
        mayBeText && bits === 8 && reading !== 'bits' && (term.places !== undefined || /['"]/.test(this.source ?? ''));
      const character = isText ? characterOf(machine, Number(this.unsigned(term, value))) : '';
      const hasBoth =
        machine.radix && bits > 0 && bits <= SHORT_WORD && reading !== 'bits' && (integer < 0 || integer >= 8);
      if (hasBoth && this.isNative) others.push(`${formatValue(integer)} in decimal`);
      else if (hasBoth && (integer < 0 || integer >= Math.min(machine.radix, 10)))
        others.push(this.pattern(term, value));
      others.push(/^[ -~]$/.test(character) && `'${character}'`);
    }
    const asides = others.filter((other) => other && other !== term.name && !other.startsWith('address '));
    return asides.length > 0 ? `${text} (${asides.join(', ')})` : text;
  }

  shown(term: Term, text: string = this.text(term)): string {
    if (term.name?.startsWith('the address of ')) return term.name;
    return term.name ? `${term.name} = ${text}` : text;
  }
}
