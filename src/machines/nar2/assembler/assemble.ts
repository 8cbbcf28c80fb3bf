// The assembler of NAR 2 and NAR 1, in three passes over the lines: names, addresses, words.

import { NewValues } from '../../../core/defines.ts';
import type { AssembleOptions } from '../../../core/definition.ts';
import { type Diagnostic, hasErrors, type Span } from '../../../core/diagnostic.ts';
import type { Assembly, Placement } from '../../../core/program.ts';
import { oneOf } from '../../../core/settings.ts';
import { linesOf, type SourceFile, sourceFile } from '../../../core/source.ts';
import { excessOf, refused } from '../../../core/source-limits.ts';
import { suggest } from '../../../core/suggest.ts';
import { DIRECTIVES, type Directive, OPERATIONS, type Operation } from '../instructions.ts';
import type { Model } from '../model.ts';
import { counterAt, type NarProgram, RELATIVE_CHOICES } from '../program.ts';
import { keyword, withCyrillic } from './alphabet.ts';
import { foldName, indexOf, Symbols } from './symbols.ts';
import { Mistake, parseLine, type Statement, spanOf, splitLine, tokensOf, type Word } from './syntax.ts';
import { type Context, floatWord, instructionWord, integerWord } from './words.ts';

export interface NarSettings {
  /** What BN is to the R flag: the instruction's own address, which is the default, or the next. */
  readonly relative?: NarProgram['relative'];
  /** Refuse labels and directives, which the standard syntax lacks. */
  readonly strict?: boolean;
}

interface Line extends Statement {
  /** The operation, or else the first word. */
  readonly head: Word;
  /** Absent on a line of labels, and when the operation is unknown. */
  meaning?: Operation | Directive;
  /** Set once the line has its cells. */
  address?: number;
}

const MAX_DIAGNOSTICS = 200;
/** Fewer, so that warnings never crowd out the errors. */
const MAX_WARNINGS = 100;

class Assembler implements Context {
  readonly model: Model;
  readonly symbols = new Symbols();
  readonly diagnostics = new Map<string, Diagnostic>();
  readonly cells = new Map<number, number>();
  readonly placements: Placement[] = [];
  readonly newValues: NewValues;
  readonly relative: NarProgram['relative'];
  start: { readonly address: number; readonly place: Span } | undefined;
  private readonly strict: boolean;
  private readonly owners = new Map<number, Line>();
  private location = 0;

  constructor(model: Model, { defines, relative = 'own', strict = false }: AssembleOptions & NarSettings) {
    this.model = model;
    this.newValues = new NewValues(defines, foldName);
    this.relative = oneOf('relative', relative, RELATIVE_CHOICES);
    this.strict = strict;
  }

  report({ diagnostic }: Pick<Mistake, 'diagnostic'>): void {
    const room = this.diagnostics.size < (diagnostic.severity === 'error' ? MAX_DIAGNOSTICS : MAX_WARNINGS);
    if (room) this.diagnostics.set(`${diagnostic.line}:${diagnostic.column}:${diagnostic.code}`, diagnostic);
  }

  readonly warn = (place: Span, code: string, message: string, hint: string): void =>
    this.report({ diagnostic: { severity: 'warning', code, ...spanOf([place]), message, hint } });

  /** Runs `action` and reports its mistake, unless there are too many already. */
  attempt(action: () => void): void {
    if (this.diagnostics.size >= MAX_DIAGNOSTICS) return;
    try {
      action();
    } catch (thrown) {
      if (!(thrown instanceof Mistake)) throw thrown;
      this.report(thrown);
    }
  }

  /** The first pass: what the line is, and the names that it defines. */
  declare(line: Line): void {
    this.attempt(() => {
      line.meaning = line.operation
        ? this.meaningOf(line.operation, line)
        : line.operands.length > 0
          ? 'WORD'
          : undefined;
    });
    const { meaning, operation, labels, operands } = line;
    if (operation) operation.kind = typeof meaning === 'string' ? 'directive' : 'operation';
    const names = labels.filter(({ kind }) => kind !== 'number');
    for (const name of names) {
      name.kind = 'label';
      const isConstant = meaning === 'EQU' && name === names.at(-1) && operands.length > 0;
      const text = isConstant ? this.newValues.textFor(name.text) : undefined;
      const replaced =
        text === undefined ? undefined : splitLine(text, '', 0).map((word) => ({ ...word, ...spanOf(operands[0]) }));
      this.attempt(() => this.symbols.declare(name, isConstant ? (replaced ?? operands[0]) : undefined));
      if (this.model.indexRegisters > 0 && indexOf(name) !== undefined) {
        this.report(new Mistake(name, 'reserved-word', `${name.text} is the name of an index register`));
      }
    }
    const extension = this.strict && this.extensionIn(line);
    if (extension) {
      throw new Mistake(
        extension,
        'extension',
        `the standard syntax of ${this.model.title} has no labels or directives`,
      );
    }
  }

  /** NAR 1's programs were written with an address on each line and bare numbers as data, so those are standard there. */
  private extensionIn({ labels, meaning, operation, head }: Line): Word | undefined {
    const isNar1 = this.model.name === 'nar1';
    const label = labels.find(({ kind }) => !isNar1 || kind !== 'number');
    return label ?? (typeof meaning !== 'string' ? undefined : isNar1 ? operation : head);
  }

  private meaningOf(word: Word, { operands }: Line): Operation | Directive {
    const { operations, directives, title } = this.model;
    const name = keyword(word.text);
    const meaning =
      operations.find((operation) => operation?.mnemonic === name) ?? directives.find((known) => known === name);
    if (meaning) return meaning;
    const mnemonics = operations.flatMap((operation) => operation?.mnemonic ?? []);
    const known = [...mnemonics, ...directives];
    const near = suggest(name, known);
    let advice: Pick<Diagnostic, 'hint' | 'replacement'> = near
      ? { hint: `did you mean ${near}?`, replacement: near }
      : {};
    if (OPERATIONS.some(({ mnemonic }) => mnemonic === name) || Object.hasOwn(DIRECTIVES, name))
      advice = { hint: 'it came with NAR 2' };
    else if (operands.length === 0 ? !near : known.some((other) => other === keyword(operands[0][0].text))) {
      advice = { hint: 'a label needs a colon after it', replacement: `${word.text}:` };
    }
    throw new Mistake(word, 'unknown-operation', `${word.text} is not an operation of ${title}`, advice);
  }

  private only({ operands, head }: Line): readonly Word[] {
    if (operands.length === 1) return operands[0];
    throw new Mistake(head, 'operand-count', `${head.text} takes one operand, not ${operands.length}`);
  }

  private bounded(words: readonly Word[], what: string, most: number): number {
    const { value } = this.symbols.evaluate(words);
    if (value >= 0 && value <= most) return value;
    throw new Mistake(spanOf(words), 'out-of-range', `${what} must be from 0 to ${most}, not ${value}`);
  }

  private address(words: readonly Word[]): number {
    return this.bounded(words, 'an address', this.model.memorySize - 1);
  }

  /** The second pass: the cells of the line. */
  place(line: Line): void {
    const { meaning, labels, operands, head } = line;
    const { memorySize } = this.model;
    for (const label of labels)
      if (label.kind === 'number') this.attempt(() => (this.location = this.address([label])));
    if (meaning === 'ORG') this.attempt(() => (this.location = this.address(this.only(line))));
    for (const label of labels) this.symbols.place(label, this.location);
    if (meaning === 'ORG' || meaning === 'EQU' || meaning === 'START' || !(meaning ?? line.operation)) return;
    const isList = meaning === 'WORD' || meaning === 'FLOAT';
    if (isList && operands.length === 0) throw new Mistake(head, 'missing-parameter', `${head.text} needs a value`);
    const size =
      meaning === 'SPACE' ? this.bounded(this.only(line), 'the count', memorySize) : isList ? operands.length : 1;
    const address = this.location;
    this.location += size;
    if (address > memorySize || size === 0) return;
    if (this.location > memorySize)
      throw new Mistake(
        head,
        'out-of-memory',
        `this needs cell ${this.location - 1}, but memory ends at ${memorySize - 1}`,
      );
    for (let cell = address; cell < this.location; cell++) {
      const owner = this.owners.get(cell);
      if (owner)
        throw new Mistake(head, 'overlap', `cell ${cell} is already in use`, {
          notes: [{ ...spanOf([owner.head]), message: 'by this line' }],
        });
      this.owners.set(cell, line);
    }
    line.address = address;
    const kind = meaning === 'SPACE' ? 'reserved' : typeof meaning === 'string' ? 'data' : 'code';
    this.placements.push({ file: head.file, line: head.line, address: BigInt(address), size, kind });
  }

  /** The third pass: the words of the line. */
  fill(line: Line): void {
    const { meaning, address, operands, head } = line;
    if (meaning === 'EQU') {
      const name = line.labels.findLast(({ kind }) => kind === 'label');
      if (!name) throw new Mistake(head, 'syntax', `${head.text} needs a name before it`);
      this.only(line);
      this.symbols.check(name);
    } else if (meaning === 'START') {
      if (this.start)
        throw new Mistake(head, 'duplicate-start', 'a program has one START', {
          notes: [{ ...this.start.place, message: 'the first' }],
        });
      this.start = { address: this.address(this.only(line)), place: spanOf([head]) };
    }
    if (address === undefined) return;
    if (meaning === 'WORD' || meaning === 'FLOAT') {
      const wordOf = meaning === 'WORD' ? integerWord : floatWord;
      for (const [i, words] of operands.entries()) this.attempt(() => this.cells.set(address + i, wordOf(words, this)));
    } else if (meaning === 'ADDR' || typeof meaning === 'object') {
      this.cells.set(
        address,
        instructionWord(head, meaning === 'ADDR' ? undefined : meaning, operands, counterAt(this, address), this),
      );
    }
  }

  /** Where the program begins. It warns of the two ways to run what is not an instruction without a jump. */
  entry(lines: readonly Line[], top: Span): number {
    const code = lines.filter(({ meaning }) => typeof meaning === 'object');
    const entry = this.start?.address ?? (this.model.name === 'nar1' ? (code[0]?.address ?? 0) : 0);
    const isCode = (address: number): boolean =>
      typeof this.owners.get(address % this.model.memorySize)?.meaning === 'object';
    if (!isCode(entry)) {
      const place = this.start?.place ?? this.owners.get(entry)?.head ?? top;
      this.warn(
        place,
        'no-code',
        `the program begins at cell ${entry}, which has no instruction`,
        'put the instructions first, or name the first with START',
      );
    }
    for (const { meaning, address = 0, head } of code) {
      if (typeof meaning !== 'object' || /ZAR|BES/.test(meaning.mnemonic) || isCode(address + 1)) continue;
      this.warn(head, 'runs-on', 'no instruction follows this one', 'end the program with ZAR');
    }
    return entry;
  }
}

export function assemble(
  model: Model,
  source: string | SourceFile,
  options: AssembleOptions & NarSettings = {},
): Assembly<NarProgram> {
  const file = withCyrillic(typeof source === 'string' ? sourceFile(`program.${model.name}`, source) : source);
  const assembler = new Assembler(model, options);
  const excess = excessOf(file, /;.*/);
  if (excess) return refused(file, excess);
  const rows = linesOf(file).map((text, index) => splitLine(text, file.name, index + 1));
  const lines = rows.flatMap((words): Line[] => {
    const { labels, operation, operands } = parseLine(words, (mistake) => assembler.report(mistake));
    const head = operation ?? operands[0]?.[0] ?? labels[0];
    return head ? [{ labels, operation, operands, head }] : [];
  });
  for (const pass of ['declare', 'place', 'fill'] as const)
    for (const line of lines) assembler.attempt(() => assembler[pass](line));

  const { cells, placements, relative } = assembler;
  const top = { file: file.name, line: 1, column: 1, length: 1 };
  const failed = (): boolean => hasErrors([...assembler.diagnostics.values()]);
  if (!failed() && cells.size === 0) assembler.report(new Mistake(top, 'no-code', 'the program is empty'));
  const parts = { sources: [file], symbols: assembler.symbols.list(), placements };
  if (!failed()) assembler.newValues.checkAllUsed(file.name, 'EQU');
  const program = failed()
    ? undefined
    : { machine: model.name, entry: BigInt(assembler.entry(lines, top)), cells, relative, ...parts };
  return {
    ...parts,
    program,
    diagnostics: [...assembler.diagnostics.values()].sort((a, b) => a.line - b.line || a.column - b.column),
    tokens: options.tokens ? tokensOf(rows) : [],
  };
}
