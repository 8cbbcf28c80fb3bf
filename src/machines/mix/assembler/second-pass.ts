// The second pass: works out every word and puts it in its cell.
import { MEMORY_SIZE } from '../model.ts';
import type { MixPlacement } from '../program.ts';
import { integerOf, numberOf } from '../word.ts';
import { readAlf } from './alf.ts';
import { assembleInstruction } from './instruction.ts';
import { callsOf, type Line, type Range } from './line.ts';
import type { Context, PoolWord, Statement } from './statement.ts';
import type { Location, Origin, Quantity } from './symbols.ts';

type Assembled = Quantity & { readonly field?: number };

export class SecondPass {
  readonly cells = new Map<number, number>();
  readonly placements: MixPlacement[] = [];
  private readonly context: Context;
  private readonly fillers = new Map<number, { readonly line: Line; readonly range: Range }>();
  /** The stretches of the program already reported as outside memory or on top of others: once is enough. */
  private readonly reported = { outside: new Set<Origin>(), overlap: new Set<Origin>() };

  constructor(context: Context) {
    this.context = context;
  }

  statement(statement: Statement): void {
    const { action, line, name, here, fields } = statement;
    const { evaluator, layout, model, reporter, alfRule } = this.context;
    const text = (): string | undefined => line.call && line.text.slice(0, fields.end);
    if (action.kind === 'instruction') {
      const word = assembleInstruction(this.context, statement, action.operation, action.tree);
      this.put(line, name, here, 'code', word, text());
    } else if (action.kind === 'CON') {
      this.put(line, name, here, 'data', action.tree && evaluator.wValue(action.tree, statement), text());
    } else if (action.kind === 'ALF') {
      const distance = line.call ? undefined : layout.distance;
      const { word, range } = readAlf(line, name, { rule: alfRule, distance, words: model.words, reporter });
      fields.operand = range && { ...range, text: line.text.slice(range.start, range.end) };
      fields.end = (range ?? name).end;
      this.put(line, name, here, 'data', { word }, text());
    } else if (action.kind === 'EQU' || action.kind === 'ORIG') {
      const value = evaluator.locate({ origin: action.origin, offset: 0 });
      if (action.kind === 'ORIG' && value) this.moveTo(statement, action.origin, value, text());
    }
  }

  poolWord({ statement, atom, location }: PoolWord): void {
    const word = atom.kind === 'literal' ? this.context.evaluator.wValue(atom.value, statement) : { word: 0 };
    this.put(statement.line, atom, location, 'literal', word, atom.text);
  }

  private get lowest(): number {
    return this.context.model.hasInterrupts ? 1 - MEMORY_SIZE : 0;
  }

  private moveTo(statement: Statement, origin: Origin, value: Quantity, text?: string): void {
    const { line, name, fields, here, atoms } = statement;
    const target = integerOf(value.word);
    if (target < this.lowest || target > MEMORY_SIZE) {
      const message = `${target} is outside memory, which has cells ${this.lowest} to ${MEMORY_SIZE - 1}`;
      this.context.reporter.error(line, fields.operand ?? name, 'outside-memory', message);
      this.reported.outside.add(origin);
      return;
    }
    const from = this.context.evaluator.locate(here);
    const size = from ? target - integerOf(from.word) : 0;
    // `ORIG *+N` sets space aside, and so does `X ORIG X+N`; any other ORIG merely goes elsewhere.
    const counts = atoms.some((atom) => atom.kind === 'here' || atom.text === fields.label?.text);
    if (from && size > 0 && counts) this.place(line, name, integerOf(from.word), { size, kind: 'reserved', text });
  }

  private put(
    line: Line,
    range: Range,
    location: Location,
    kind: MixPlacement['kind'],
    assembled: Assembled | undefined,
    text?: string,
  ): void {
    const { evaluator, reporter } = this.context;
    const where = evaluator.locate(location);
    if (!where) return;
    const address = integerOf(where.word);
    const what = kind === 'literal' ? `the word for ${text}` : 'this word';
    const isNew = (seen: Set<Origin>): boolean => seen.size < seen.add(location.origin).size;
    if (address < this.lowest || address >= MEMORY_SIZE) {
      const message = `${what} would go in cell ${address}, but memory ends at ${MEMORY_SIZE - 1}`;
      if (isNew(this.reported.outside)) reporter.error(line, range, 'outside-memory', message);
      return;
    }
    const earlier = this.fillers.get(address);
    if (earlier && isNew(this.reported.overlap)) {
      const notes = [{ ...earlier.line.span(earlier.range), message: 'this filled it first' }];
      reporter.warning(line, range, 'overwritten', `${what} replaces another in cell ${address}`, { notes });
    }
    this.fillers.set(address, { line, range });
    const value = assembled && numberOf(assembled.word);
    if (value !== undefined) this.cells.set(address, value);
    this.place(line, range, address, { size: 1, kind, value, text });
  }

  private place(
    line: Line,
    range: Range,
    address: number,
    { size, kind, value, text }: Pick<MixPlacement, 'size' | 'kind' | 'value' | 'text'>,
  ): void {
    const { file, line: number } = line.span(range);
    const calls = callsOf(line).map((call) => {
      const span = call.line.span(call.name);
      return { file: span.file, line: span.line };
    });
    this.placements.push({
      file,
      line: number,
      address: BigInt(address),
      size,
      kind,
      ...(value !== undefined && { value }),
      ...(text !== undefined && { text }),
      ...(calls.length > 0 && { calls }),
    });
  }
}
