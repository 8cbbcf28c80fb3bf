// The terms of MIX's instructions, for the narrator: V, M, the fields, the double register and the units.
import {
  type Addressing,
  mapped,
  type Narration,
  type Reading,
  type Scene,
  type Script,
  type Term,
} from '../../core/narration.ts';
import { placementAt, sourceText } from '../../core/program.ts';
import { formatValue, plural, type Value } from '../../core/value.ts';
import { textOf } from './characters.ts';
import { INDIRECT } from './cpu/addressing.ts';
import type { State } from './cpu/state.ts';
import { type Decoded, decodeAt, indexRegisters } from './decoded.ts';
import { wordText } from './disassemble.ts';
import { COMPARISONS, REGISTER_NAMES } from './instructions.ts';
import { MixMachine } from './machine.ts';
import { formatFieldSpec, isNegative, magnitudeOf, numberOf, WHOLE_WORD, type Word, wordOf } from './word.ts';

const wordFor = (value: Value): Word => wordOf(Number(value));

/** What a word of TAOCP 4.2.1 stands for, to the digits that four bytes hold. */
function floatText({ words }: State, value: Value): string {
  const magnitude = magnitudeOf(wordFor(value));
  const exponent = words.bytesAt(magnitude, 4, 1) - (words.byteSize >> 1) - 4;
  const number = Number((words.bytesAt(magnitude, 0, 4) * words.byteSize ** exponent).toPrecision(7));
  return `${isNegative(wordFor(value)) ? '-' : ''}${number}`.replace(/^-?\d+$/, '$&.0');
}

class Operands {
  private readonly machine: MixMachine;
  private readonly scene: Scene;
  private readonly state: State;
  private readonly decoded: Decoded;
  private readonly indexes: readonly Term[];
  /** The address and the field as the line writes them, if it uses a symbol there. */
  private readonly written: { readonly address?: string; readonly field?: string };

  constructor(machine: MixMachine, scene: Scene, state: State, decoded: Decoded) {
    this.machine = machine;
    this.scene = scene;
    this.state = state;
    this.decoded = decoded;
    this.indexes = indexRegisters(decoded.index).map((number) => scene.register(REGISTER_NAMES[number]));
    const [, address, field] = /^\S*\s+\S+\s+([^\s,(]*)[^\s(]*(?:\(([A-Z]\w*)\))?/i.exec(scene.source ?? '') ?? [];
    const isIntact = machine.program.cells.get(decoded.location) === numberOf(decoded.word);
    this.written = isIntact ? { address: /^[^=]*[A-Z]/i.test(address ?? '') ? address : undefined, field } : {};
  }

  private get isIndirect(): boolean {
    const { index } = this.decoded;
    return index >> 3 >= INDIRECT || (index & 7) >= INDIRECT;
  }

  /** M, unless it is found by indirection. */
  private get sum(): number {
    return this.indexes.reduce((sum, { before }) => sum + Number(before), numberOf(this.decoded.address));
  }

  private cellAt(address: Value): Term {
    const { scene, indexes } = this;
    const how: Addressing = this.isIndirect ? 'pointed' : indexes.length > 0 ? 'indexed' : 'direct';
    const found = this.isIndirect
      ? 'by indirection'
      : `with ${indexes.map((index) => scene.shown(index)).join(' and ')}`;
    return scene.cell(address, 1, how, { note: how === 'direct' ? undefined : found });
  }

  private fieldOf(whole: Term): Term {
    const { field, operation } = this.decoded;
    if (operation.fieldRole !== 'field' || field === WHOLE_WORD) return whole;
    const part = this.written.field ? `${this.written.field} field` : `field (${formatFieldSpec(field)})`;
    const name = whole.name && `the ${field === 0 ? 'sign' : part} of ${whole.name}`;
    return mapped(whole, (value) => numberOf(this.state.words.fieldOf(wordFor(value), field)), { name });
  }

  /** A field takes as many bytes as it needs from the right of a register. */
  private stored(register: Term, field: Term): Term {
    const [left, right] = [this.decoded.field >> 3, this.decoded.field & 7];
    const bytes = right - Math.max(left, 1) + 1;
    const parts = [
      ...(left === 0 ? ['the sign'] : []),
      ...(bytes > 0 ? [`the last ${bytes > 1 ? `${bytes} bytes` : 'byte'}`] : []),
    ];
    return Object.is(register.before, field.after)
      ? register
      : { name: `${parts.join(' and ')} of ${register.name}`, before: field.after, after: field.after };
  }

  /** A whole word that ALF has filled reads as text. */
  private readingAt(address: bigint | undefined): Reading | undefined {
    const { words, model } = this.state;
    const program = this.machine.stage();
    const line = address === undefined || this.decoded.field !== WHOLE_WORD ? undefined : placementAt(program, address);
    if (!line || !/^\S*\s+ALF\b/.test(sourceText(program, line) ?? '')) return undefined;
    return (value) => `"${textOf(wordFor(value), words, model.characters)}"`;
  }

  /** rA and rX as one number with the sign of rA. */
  private double(): Term {
    const [a, x] = ['rA', 'rX'].map((name) => this.scene.register(name));
    const { words, model } = this.state;
    const join = (high: Value, low: Value): Value => {
      const magnitude = BigInt(Math.abs(Number(high))) * BigInt(words.wordSize) + BigInt(Math.abs(Number(low)));
      return isNegative(wordFor(high)) ? -magnitude || -0 : magnitude;
    };
    const halves = (value: Value): Word[] => {
      const magnitude = BigInt(value < 0 ? -value : value);
      return [magnitude / BigInt(words.wordSize), magnitude % BigInt(words.wordSize)].map(Number);
    };
    const spelt = (value: Value): string =>
      `"${halves(value)
        .map((half) => textOf(half, words, model.characters))
        .join('')}"`;
    const reading = /^(NUM|CHAR|OCT)$/.test(this.decoded.operation.family) ? spelt : undefined;
    return {
      name: 'rAX',
      before: join(a.before, x.before),
      after: join(a.after, x.after),
      reading,
      places: ['rA', 'rX'],
    };
  }

  /** The script of an instruction that takes M as a number. */
  private immediate(meaning: string, own: Record<string, Term>): Script {
    const { indexes, decoded } = this;
    const address = numberOf(decoded.address);
    if (this.isIndirect) return { phrase: meaning.replace(/\bM\b/, 'an indirect address'), terms: own };
    if (indexes.length === 0) {
      const name = this.written.address;
      return { phrase: meaning, terms: { ...own, M: { before: address, after: address, name, reading: 'signed' } } };
    }
    const size = Math.abs(address);
    const name = address < 0 ? undefined : this.written.address;
    const parts = {
      ...Object.fromEntries(indexes.map((index) => [index.name, index])),
      AA: { before: size, after: size, name },
    };
    const registers = indexes.map((index) => index.name).join(' + ');
    const sum = name ? `AA + ${registers}` : address === 0 ? registers : `${registers} ${address < 0 ? '−' : '+'} AA`;
    if (!meaning.includes('←'))
      return { phrase: meaning, terms: { M: { before: this.sum, after: this.sum, reading: 'signed' } } };
    const isGrouped = sum.includes(' ') && /− ?M/.test(meaning);
    return { phrase: meaning.replace(/M$/, isGrouped ? `(${sum})` : sum), terms: { ...own, ...parts } };
  }

  private unit(): Term {
    const { field } = this.decoded;
    const { name = '', kind } = this.machine.devices().find(({ unit }) => unit === field) ?? {};
    const isNumbered = kind === 'tape' || kind === 'disk';
    const title = isNumbered ? name.toLowerCase() : name && `the ${name.toLowerCase()}`;
    return {
      name: title ? `${title}${name.endsWith(` ${field}`) ? '' : ` (unit ${field})`}` : `unit ${field}`,
      before: field,
      after: field,
    };
  }

  private control(): string {
    const { kind } = this.machine.devices().find(({ unit }) => unit === this.decoded.field) ?? {};
    if (this.isIndirect || (kind !== 'tape' && kind !== 'printer' && kind !== 'disk')) return 'control &UNIT';
    if (kind !== 'tape')
      return kind === 'printer'
        ? 'start a new page on &UNIT'
        : `move &UNIT to block ${formatValue(this.scene.register('rX').before)}`;
    const { sum } = this;
    return sum === 0
      ? 'rewind &UNIT'
      : `move &UNIT ${sum < 0 ? 'back' : 'forward'} by ${plural(Math.abs(sum), 'block')}`;
  }

  script(): Script {
    const { scene, state, machine } = this;
    const { operation, field } = this.decoded;
    const { family, addressRole, fieldRole, meaning, phrase = meaning } = operation;
    const register = REGISTER_NAMES[operation.register];
    // FCMP reads its tolerance last.
    const last = scene.accesses.at(family === 'FCMP' ? -2 : -1)?.address;
    const overflows = !state.overflowToggle && scene.register('OV').after === 1;
    const CI = scene.register('CI', { reading: (value) => COMPARISONS[Number(value)] });
    const terms: Record<string, Term> = { rAX: this.double(), CI };

    if (family === 'INT')
      return { phrase: state.inControlState ? 'return from the interrupt' : 'interrupt the program', quiet: true };
    if (fieldRole === 'unit') {
      const FIRST = this.isIndirect ? { name: 'an indirect address', before: 0, after: 0 } : this.cellAt(this.sum);
      return { phrase: family === 'IOC' ? this.control() : phrase, terms: { UNIT: this.unit(), FIRST }, quiet: true };
    }
    if (addressRole === 'jump')
      return {
        phrase: family.endsWith('OV') && state.overflowToggle ? `${phrase}; turn it off` : phrase,
        terms,
        quiet: true,
      };
    if (family === 'MOVE') {
      const [from, to] = scene.accesses.slice(-2 * field).map(({ address }) => address);
      if (field === 0) return { phrase: 'copy no words' };
      const COUNT = { name: plural(field, 'word'), before: field, after: field };
      const quiet = scene.accesses.map(({ address }) => address);
      return { phrase, terms: { COUNT, FIRST: this.cellAt(from), TO: scene.cell(to, 1, 'pointed') }, quiet };
    }
    if (/^S[LR]/.test(family)) {
      const shift = this.immediate(meaning, {});
      return { ...shift, phrase: shift.phrase?.replace(/(?<=M \w+)s/, this.sum === 1 ? '' : 's'), reading: 'bits' };
    }
    if (addressRole === 'number') return this.immediate(meaning, {});

    if (last !== undefined && addressRole !== 'none') terms.V = this.fieldOf(this.cellAt(last));
    if (addressRole === 'write' && last !== undefined) {
      const isCode = placementAt(machine.stage(), last)?.kind === 'code';
      const whole = scene.cell(last);
      const becomes = isCode ? `; make &CELL read ${wordText(wordFor(whole.after), state.model)}` : '';
      const R =
        family === 'STJ' ? scene.register('rJ', { reading: 'code' }) : this.stored(scene.register(register), terms.V);
      return { phrase: `V ← ${family === 'STZ' ? '0' : 'R'}${becomes}`, terms: { V: terms.V, CELL: whole, R } };
    }
    if (family === 'CMPr')
      return {
        phrase: 'compare R with V',
        terms: { ...terms, R: this.fieldOf(scene.register(register)) },
        reading: this.readingAt(last),
        quiet: ['CI'],
      };
    if (family === 'LDr') return { terms, phrase, reading: this.readingAt(last) };
    if (family === 'DIV' && overflows)
      return { phrase: 'end in overflow, since the quotient of rAX by V does not fit in a word', terms };
    if (/^F(ADD|SUB|MUL|DIV|CMP|LOT|IX)$/.test(family)) {
      const float = (value: Value): string => floatText(state, value);
      const [rA, INTEGER] = [scene.register('rA', { reading: float }), scene.register('rA', { reading: 'signed' })];
      const own = { FLOT: 'rA ← INTEGER in floating point', FIX: 'INTEGER ← rA rounded to an integer' }[
        family as string
      ];
      const plain = family === 'FCMP' ? phrase : phrase.replace(' in floating point', '');
      return { phrase: own ?? plain, terms: { ...terms, rA, INTEGER }, reading: float };
    }
    if (/^(AND|X?OR|ORR|NOT|F32.*)$/.test(family))
      return { phrase: phrase.replace('exclusive-or', 'xor').replace(/, bit by bit.*/, ''), terms, reading: 'bits' };
    return { phrase, terms: { ...terms, ...(phrase !== meaning && { rA: scene.register('rA') }) } };
  }
}

export const narration: Narration<MixMachine> = {
  scriptOf(machine, scene) {
    const { state } = MixMachine.insideOf(machine);
    const decoded = decodeAt(state, Number(scene.instruction.address));
    return decoded ? new Operands(machine, scene, state, decoded).script() : {};
  },
  pattern: (value, _, machine) => machine.views(value)[0]?.text ?? formatValue(value),
  carries: ['OV'],
};
