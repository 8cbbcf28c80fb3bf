// The operands of IF and IFD (section 9.2 of Peterson's book). The book has two forms of IF, and they look alike when a
// symbol is named N, P or Z; `isBlockForm` tells them apart.

import type { FirstPass } from './first-pass.ts';
import { checkSpelling } from './labels.ts';
import { brief, type Line, type Piece } from './line.ts';
import type { Context } from './statement.ts';
import { localName } from './symbols.ts';
import { isNumber, nameAt, parseExpression } from './syntax.ts';

const CONDITIONS: ReadonlyMap<string, (value: number) => boolean> = new Map([
  ['Z', (value: number) => value === 0],
  ['NZ', (value: number) => value !== 0],
  ['P', (value: number) => value > 0],
  ['NP', (value: number) => value <= 0],
  ['N', (value: number) => value < 0],
  ['NN', (value: number) => value >= 0],
]);

export function isCondition(name: string): boolean {
  return CONDITIONS.has(name.toUpperCase());
}

/** `IF N,3` counts lines only when N is a symbol and the 3 is written as a number, which nobody would test. */
export function isBlockForm({ symbols }: Context, line: Line, operand: Piece | undefined): boolean {
  const comma = operand?.text.indexOf(',') ?? -1;
  if (!operand || comma < 0) return true;
  const first = operand.text.slice(0, comma);
  if (!isCondition(first)) return false;
  return !(symbols.find(first) && /^\S*\s*\S+\s+[^\s,]+,\d+(?:\s|$)/.test(line.written ?? line.text));
}

/** The value of an expression that can only use what earlier lines have defined. */
function valueNow(context: Context, pass: FirstPass, line: Line, start: number, end: number): number | undefined {
  const { reporter, symbols, evaluator } = context;
  const { tree, atoms, fault } = parseExpression(line, { start, end });
  if (fault) return reporter.error(line, fault.range, 'syntax', fault.message, fault.advice);
  pass.bindLocals(atoms, 'B');
  for (const atom of atoms) {
    if (atom.kind !== 'symbol') continue;
    checkSpelling(context, line, atom);
    (atom.entry ?? symbols.find(atom.text))?.references.push(line.origin(atom));
  }
  return evaluator.early(() => evaluator.integer(tree, { line, here: pass.here }, 'tested by IF'));
}

/** Whether the lines after `IF c,e` are assembled. Nothing after an error. */
export function testBlock(
  context: Context,
  pass: FirstPass,
  line: Line,
  at: Piece,
  operand?: Piece,
): boolean | undefined {
  const [name] = operand?.text.split(',', 1) ?? [''];
  const test = CONDITIONS.get(name.toUpperCase());
  if (!operand || !test || name === operand.text) {
    const hint = `write IF NZ,${operand && !test ? brief(name) : 'VALUE'}; the tests are Z, NZ, P, NP, N and NN`;
    return context.reporter.error(line, operand ?? at, 'syntax', 'IF needs a test and a value', { hint });
  }
  const value = valueNow(context, pass, line, operand.start + name.length + 1, operand.end);
  return value === undefined ? undefined : test(value);
}

/** The number of lines that `IF e,n` skips. */
export function linesToSkip(context: Context, pass: FirstPass, line: Line, operand: Piece): number {
  const comma = operand.start + operand.text.indexOf(',');
  const value = valueNow(context, pass, line, operand.start, comma);
  const count = valueNow(context, pass, line, comma + 1, operand.end) ?? 0;
  if (count >= 0) return value === 0 ? count : 0;
  const range = { start: comma + 1, end: operand.end };
  context.reporter.error(line, range, 'out-of-range', `IF cannot skip ${count} lines`);
  return 0;
}

/** Whether the lines after `IFD symbol` are assembled: as in the book, they are when it is not yet defined. */
export function testUndefined(
  { symbols, reporter }: Context,
  line: Line,
  at: Piece,
  operand?: Piece,
): boolean | undefined {
  if (!operand || nameAt(line, operand.start) !== operand.text || isNumber(operand.text)) {
    return reporter.error(line, operand ?? at, 'syntax', 'IFD needs one symbol');
  }
  const local = localName(operand.text);
  const entry = local ? local.letter !== 'F' && symbols.previous(local.key) : symbols.find(operand.text);
  if (entry) entry.references.push(line.origin(operand));
  return !entry;
}
