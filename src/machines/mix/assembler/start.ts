// Where a program starts: the operand of END, or the best guess when the source does not say.
import { MEMORY_SIZE } from '../model.ts';
import type { MixPlacement } from '../program.ts';
import { fieldSpec, integerOf, WHOLE_WORD } from '../word.ts';
import type { Line, Range } from './line.ts';
import type { Context, Statement } from './statement.ts';
import type { Quantity } from './symbols.ts';

/** The address that END gives. */
export function statedStart({ evaluator, model, reporter }: Context, end: Statement): Quantity | undefined {
  const tree = end.action.kind === 'END' ? end.action.tree : undefined;
  const value = tree && evaluator.wValue(tree, end);
  if (!value) return undefined;
  // The book takes the field (4:5). A plain number that needs more is a mistake, not a request for that.
  const plain = tree.length === 1 && !tree[0].field;
  const word = plain ? value.word : model.words.fieldOf(value.word, fieldSpec(4, WHOLE_WORD));
  const address = integerOf(word);
  if (address < MEMORY_SIZE && address > (model.hasInterrupts ? -MEMORY_SIZE : -1)) return { word, base: value.base };
  const message = `the program cannot start at ${address}: memory has cells 0 to ${MEMORY_SIZE - 1}`;
  return reporter.error(end.line, end.fields.operand ?? end.name, 'outside-memory', message);
}

/** The start of a program that has no END, or an END without an operand. `line` is that END or the last line. */
export function guessedStart(
  { model, reporter, symbols, evaluator, strict }: Context,
  placements: readonly MixPlacement[],
  { line, range, hasEnd }: { readonly line: Line; readonly range: Range; readonly hasEnd: boolean },
): number {
  if (hasEnd && model.name === 'peterson') return 0;
  const code = placements.filter(({ kind }) => kind === 'code').map(({ address }) => Number(address));
  const named = symbols.find('START')?.location;
  const value = named && evaluator.locate(named);
  const labelled = value && code.includes(integerOf(value.word)) ? integerOf(value.word) : undefined;
  const start = labelled ?? code.find((address) => address >= 0) ?? 0;
  const fault = hasEnd ? 'END without an address' : 'a program without END';
  const guess =
    labelled !== undefined ? 'START' : code.length > 0 ? `its first instruction, in cell ${start}` : 'cell 0';
  const message = `${hasEnd ? 'END gives no address' : 'there is no END line'}, so the program starts at ${guess}`;
  if (strict) reporter.extension(line, range, fault);
  else reporter.warning(line, range, 'missing-start', message, { hint: 'finish with END and the start address' });
  return start;
}
