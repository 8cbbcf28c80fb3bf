// The tokens of a line, for highlighting.
import type { Token } from '../../../core/program.ts';
import { isDirective } from './directives.ts';
import { type Fields, wordAt } from './fields.ts';
import type { Line, Range } from './line.ts';
import { isNumber } from './syntax.ts';

const OPERAND_TOKEN = /([\p{L}\d_]+)|\/\/|\S/gu;

export function addTokens(tokens: Token[], line: Line, { label, operation, operand, end }: Fields): void {
  const add = (kind: Token['kind'], range: Range): void => {
    if (range.end > range.start) tokens.push({ kind, ...line.span(range) });
  };
  const mnemonic = operation?.text.toUpperCase() ?? '';
  if (label) add('label', label);
  if (operation) add(isDirective(mnemonic) ? 'directive' : 'operation', operation);
  if (operand && mnemonic === 'ALF') add('string', operand);
  else if (operand) {
    for (const { 0: text, 1: name, index } of operand.text.matchAll(OPERAND_TOKEN)) {
      const start = operand.start + index;
      add(name ? (isNumber(name) ? 'number' : 'symbol') : 'operator', { start, end: start + text.length });
    }
  }
  const remark = wordAt(line.text, end);
  if (remark) add('comment', { start: remark.start, end: line.text.trimEnd().length });
}
