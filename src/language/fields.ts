// A line as formatting sees it: up to four fields, whose own text never changes, and the blanks between them.
import type { Diagnostic } from '../core/diagnostic.ts';
import type { Token } from '../core/program.ts';
import { type Analysis, isOperation } from './analysis.ts';

/** Some characters of a line, from `start` up to `end`, counted from 0. */
export interface Field {
  readonly start: number;
  readonly end: number;
}

export interface Row {
  readonly line: number;
  readonly text: string;
  readonly label?: Field;
  readonly operation?: Field;
  readonly operands?: Field;
  /** A statement that stays where it is, in place of the three above. */
  readonly code?: Field;
  readonly remark?: Field;
  /** Nothing on the line may change. */
  readonly fixed?: boolean;
}

/** Whether the tokens account for all of the line but its blanks. */
function covers(tokens: readonly Token[], text: string): boolean {
  let end = 0;
  for (const { column, length } of tokens) {
    if (text.slice(end, column - 1).trim() !== '') return false;
    end = column - 1 + length;
  }
  return text.slice(end).trim() === '';
}

/** After HLT in a macro or on a skipped line, only the assembler could tell an operand from a remark. */
function hasDoubtfulOperand(analysis: Analysis, operation: Token, next: Token | undefined): boolean {
  if (!next || isOperation(next) || operation.kind !== 'operation') return false;
  const assembled = analysis.placementsOn(operation.line).some(({ calls }) => !calls);
  return !assembled && analysis.operationOf(operation)?.operands === '';
}

function rowOf(analysis: Analysis, line: number, faults: readonly Diagnostic[]): Row {
  const { language } = analysis.definition;
  const text = analysis.lineText(line);
  const tokens = analysis.tokensOn(line);
  const continues = (each: string): boolean =>
    !!language.continuation && each.trimEnd().endsWith(language.continuation);
  const hasError = faults.some(({ severity }) => severity === 'error');
  if (hasError || continues(text) || continues(analysis.lineText(line - 1)) || !covers(tokens, text))
    return { line, text, fixed: true };

  const field = (list: readonly Token[]): Field | undefined => {
    const last = list.at(-1);
    if (!last) return undefined;
    return { start: list[0].column - 1, end: text.slice(0, last.column - 1 + last.length).trimEnd().length };
  };
  const last = tokens.at(-1);
  // A remark that draws a warning may be meant as part of the operands, so it stays with them.
  const hasRemark = last?.kind === 'comment' && !faults.some(({ column }) => column >= last.column);
  const words = hasRemark ? tokens.slice(0, -1) : tokens;
  const remark = hasRemark ? field([last]) : undefined;
  const at = words.findIndex(isOperation);
  const head = at < 0 ? words : words.slice(0, at);
  const isLabel = head.every(
    (token, i) =>
      token.kind === 'label' ||
      (i > 0 && analysis.textOf(token) === ':') ||
      (token.kind === 'number' && i + 1 < head.length && analysis.textOf(head[i + 1]) === ':'),
  );
  if (!isLabel) return { line, text, code: field(words), remark };
  if (at < 0) return { line, text, label: field(head), remark };

  const [operation, ...operands] = words.slice(at);
  if (operands[0]?.kind === 'comment' || hasDoubtfulOperand(analysis, operation, operands[0]))
    return { line, text, fixed: true };
  const joined = operands[0]?.column === operation.column + operation.length;
  if (joined || (operation.kind === 'directive' && language.keepsPlace?.(analysis.textOf(operation))))
    return { line, text, code: field(words), remark };
  return { line, text, label: field(head), operation: field([operation]), operands: field(operands), remark };
}

/** A row for each line of the file. */
export function rowsOf(analysis: Analysis): Row[] {
  const faults: Diagnostic[][] = [];
  for (const diagnostic of analysis.diagnostics) {
    // A fault without an extent, such as a missing start, is the whole file's.
    if (diagnostic.file !== analysis.file || diagnostic.length === 0) continue;
    faults[diagnostic.line] ??= [];
    faults[diagnostic.line].push(diagnostic);
  }
  return analysis.lines.map((_, index) => rowOf(analysis, index + 1, faults[index + 1] ?? []));
}
