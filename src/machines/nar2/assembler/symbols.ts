// Labels, constants and the expressions made of them. Names are the same in either letter case.
import type { Span } from '../../../core/diagnostic.ts';
import type { ProgramSymbol } from '../../../core/program.ts';
import { suggest } from '../../../core/suggest.ts';
import { FLAGS } from '../instructions.ts';
import { keyword } from './alphabet.ts';
import { Mistake, spanOf, type Word } from './syntax.ts';

export interface Quantity {
  readonly value: number;
  /** Labels added less labels subtracted: 1 for an address, 0 for a plain number. */
  readonly labels: number;
}

interface Entry {
  readonly name: Word;
  /** The operand of a constant's EQU. */
  readonly expression?: readonly Word[];
  readonly references: Set<Word>;
  /** A constant is worked out when it is first needed, and a label when the assembler gets there. */
  state?: Quantity | 'busy';
}

const MAX_DEPTH = 200;
const INTEGER = /^(\d+|0x[\da-f]+|0b[01]+)$/i;

export const foldName = (name: string): string => name.toUpperCase();

/** The number of the index register that a word names. It may be one that does not exist. */
export function indexOf({ text }: Word): number | undefined {
  const match = /^X(\d+)$/.exec(keyword(text));
  return match ? Number(match[1]) : undefined;
}

export class Symbols {
  private readonly entries = new Map<string, Entry>();
  private depth = 0;

  declare(name: Word, expression?: readonly Word[]): void {
    const first = this.entries.get(foldName(name.text));
    if (first) {
      const notes = [{ ...spanOf([first.name]), message: 'the first definition' }];
      throw new Mistake(name, 'duplicate-symbol', `${name.text} is already defined`, { notes });
    }
    this.entries.set(foldName(name.text), { name, expression, references: new Set() });
  }

  place(label: Word, address: number): void {
    const entry = this.entries.get(foldName(label.text));
    if (entry?.name === label && !entry.expression) entry.state = { value: address, labels: 1 };
  }

  /** Works out a constant, so that its mistakes show even if nothing uses it. */
  check(name: Word): void {
    const entry = this.entries.get(foldName(name.text));
    if (entry) this.quantityOf(entry, name);
  }

  list(): ProgramSymbol[] {
    return [...this.entries.values()].map(({ name, state, references }) => ({
      name: name.text,
      value: typeof state === 'object' ? state.value : 0,
      kind: typeof state === 'object' && state.labels === 1 ? 'label' : 'constant',
      definition: spanOf([name]),
      references: [...references].map((word) => spanOf([word])).sort((a, b) => a.line - b.line),
    }));
  }

  /** Reads sums, products, quotients and parentheses. */
  evaluate(words: readonly Word[]): Quantity {
    let at = 0;
    const accept = (texts: string): Word | undefined =>
      words[at]?.kind === 'operator' && texts.includes(words[at].text) ? words[at++] : undefined;
    const expected = (wanted: string): Mistake => {
      const found = words[at];
      if (found) {
        const isImmediate = at === 0 && /^[#$=]$/.test(found.text) && words.length > 1;
        const hint = isImmediate
          ? 'leave it out; on NAR 2 the flag N makes an operand immediate, as in MUA N, 5'
          : /[#/]/.test(found.text) && 'a comment starts with ;';
        return new Mistake(found, 'syntax', `expected ${wanted}, but found ${found.text}`, hint ? { hint } : {});
      }
      return new Mistake(words[at - 1], 'syntax', `expected ${wanted} after ${words[at - 1].text}`);
    };
    const chain = (operators: string, part: () => Quantity): Quantity => {
      let left = part();
      for (let operator = accept(operators); operator; operator = accept(operators))
        left = combine(left, operator, part());
      return left;
    };
    const sum = (): Quantity => chain('+-', () => chain('*/', factor));
    const factor = (): Quantity => {
      const opening = accept('+-(');
      if (opening?.text === '(') {
        const inner = this.nested(opening, sum);
        if (!accept(')')) throw expected('")"');
        return inner;
      }
      if (opening) return combine({ value: 0, labels: 0 }, opening, this.nested(opening, factor));
      if (!words[at] || words[at].kind === 'operator') throw expected('a value');
      const word = words[at++];
      return word.kind === 'number' ? integerOf(word) : this.lookUp(word);
    };
    const quantity = sum();
    if (at < words.length) throw expected('a comma or the end of the line');
    return quantity;
  }

  private nested(place: Span, read: () => Quantity): Quantity {
    if (this.depth === MAX_DEPTH)
      throw new Mistake(place, 'too-deep', `expressions and constants nest at most ${MAX_DEPTH} deep`);
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  private lookUp(word: Word): Quantity {
    const entry = this.entries.get(foldName(word.text));
    if (entry) {
      entry.references.add(word);
      return this.quantityOf(entry, word);
    }
    if (Object.hasOwn(FLAGS, keyword(word.text)) || indexOf(word) !== undefined) {
      throw new Mistake(word, 'missing-parameter', `${word.text} must be followed by a comma and the parameter`, {
        hint: `as in ${word.text}, 0`,
      });
    }
    const near = suggest(
      word.text,
      [...this.entries.values()].map(({ name }) => name.text),
    );
    throw new Mistake(
      word,
      'undefined-symbol',
      `${word.text} is not defined`,
      near ? { hint: `did you mean ${near}?`, replacement: near } : {},
    );
  }

  private quantityOf(entry: Entry, use: Word): Quantity {
    const { state, expression } = entry;
    if (typeof state === 'object') return state;
    if (state === 'busy') throw new Mistake(use, 'circular-symbol', `${use.text} is defined in terms of itself`);
    if (!expression)
      throw new Mistake(use, 'forward-reference', `ORG and SPACE need the address of ${use.text} before it is known`);
    entry.state = 'busy';
    try {
      entry.state = this.nested(use, () => this.evaluate(expression));
      return entry.state;
    } finally {
      if (entry.state === 'busy') entry.state = undefined;
    }
  }
}

function checked(value: number, labels: number, place: Span): Quantity {
  if (Number.isSafeInteger(value)) return { value: value || 0, labels };
  throw new Mistake(place, 'out-of-range', 'this number is too large');
}

function integerOf(word: Word): Quantity {
  if (INTEGER.test(word.text)) return checked(Number(word.text), 0, word);
  const hint = Number.isNaN(Number(word.text))
    ? 'write 255, 0xff or 0b11111111'
    : 'on NAR 2, FLOAT puts such a number in a cell of its own';
  throw new Mistake(word, 'bad-number', `${word.text} is not an integer`, { hint });
}

function combine(a: Quantity, operator: Word, b: Quantity): Quantity {
  if (operator.text === '+') return checked(a.value + b.value, a.labels + b.labels, operator);
  if (operator.text === '-') return checked(a.value - b.value, a.labels - b.labels, operator);
  if (operator.text === '*') return checked(a.value * b.value, 0, operator);
  if (b.value === 0) throw new Mistake(operator, 'division-by-zero', 'this divides by zero');
  return checked(Math.trunc(a.value / b.value), 0, operator);
}
