// Cuts a line of MMIXAL into statements, and a statement into label, operation, operands and comment.
import type { Extent, Reporter } from './problems.ts';

export interface Line {
  readonly text: string;
  /** The same, column for column, with typographic punctuation made plain. Only quoted text is read from `text`. */
  readonly plain: string;
}

export interface Field extends Extent {
  readonly text: string;
}

export interface Statement {
  readonly label?: Field;
  readonly operation?: Field;
  /** Absent when nothing that can start an expression follows the operation; it then stands for 0. */
  readonly operands?: Field;
  readonly comment?: Field;
  /** Where the next statement of the line starts, after a semicolon. */
  readonly next?: number;
  /** Tells why the fields cannot be made out. The rest of the line is then lost. */
  readonly fault?: (reporter: Reporter) => never;
}

const BLANKS = /[ \t-\r]*/y;
const WORD = /[\w:\x7f-\uffff]*/y;
const EXPRESSION_START = /[\w:\x7f-\uffff#'"@+\-&~$(]/;

function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

/** The end of the run of letters and digits that starts at `from`. */
export const wordEnd = (text: string, from: number): number => skip(WORD, text, from);

/** Whether a field may end here: at a blank or the end of the line. */
function isBreak(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return at >= text.length || code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

/** The index of the quote that closes the string opened at `at`, or -1. A plain quote pairs only with a plain one. */
export function closingQuote({ text, plain }: Line, at: number): number {
  return (text[at] === '"' ? text : plain).indexOf('"', at + 1);
}

/** The end of the operand field that starts at `from`, or what is wrong with a quotation in it. */
function operandsEnd(line: Line, from: number): number | NonNullable<Statement['fault']> {
  const { plain } = line;
  let at = from;
  for (; !isBreak(plain, at) && plain[at] !== ';'; at++) {
    const rest = { at, length: plain.length - at };
    if (plain[at] === "'") {
      if (rest.length === 1) return (reporter) => reporter.fail('unclosed-character', rest, {});
      const quoted = { at, length: plain.indexOf("'", at + 1) + 1 - at };
      if (plain[at + 2] !== "'")
        return (reporter) => reporter.fail('bad-character', quoted.length > 0 ? quoted : rest, {});
      at += 2;
    } else if (plain[at] === '"') {
      at = closingQuote(line, at);
      if (at < 0) return (reporter) => reporter.fail('unclosed-string', rest, {});
    }
  }
  return at;
}

/** The statement that starts at index `start`. */
export function scanStatement(line: Line, start: number): Statement {
  const { plain } = line;
  const field = (at: number, end: number): Field | undefined =>
    end > at ? { at, length: end - at, text: plain.slice(at, end) } : undefined;
  const rest = (at: number): Field | undefined => field(at, plain.length);

  const labelEnd = wordEnd(plain, start);
  const label = field(start, labelEnd);
  if (!isBreak(plain, labelEnd)) {
    if (!label) return { comment: rest(start) };
    const character = plain[labelEnd];
    return { label, fault: (reporter) => reporter.fail('bad-label', { at: labelEnd, length: 1 }, { character }) };
  }
  if (label && /^\d(?!H$)/.test(label.text)) {
    return { label, fault: (reporter) => reporter.fail('bad-local-label', label, { label: label.text }) };
  }

  const operationStart = skip(BLANKS, plain, labelEnd);
  const operationEnd = wordEnd(plain, operationStart);
  const operation = field(operationStart, operationEnd);
  if (!operation) return { label, comment: rest(operationStart) };
  if (!isBreak(plain, operationEnd)) {
    const where = { at: operationEnd, length: 1 };
    return { label, fault: (reporter) => reporter.fail('bad-operation', where, { character: plain[where.at] }) };
  }

  const operandsStart = skip(BLANKS, plain, operationEnd);
  const end = operandsEnd(line, operandsStart);
  if (typeof end !== 'number') return { label, operation, fault: end };
  const operands = EXPRESSION_START.test(plain.charAt(operandsStart)) ? field(operandsStart, end) : undefined;
  const after = skip(BLANKS, plain, end);
  if (plain[after] === ';') return { label, operation, operands, next: after + 1 };
  return { label, operation, operands, comment: rest(operands ? after : operandsStart) };
}

/** The file and number that a line such as `# 12 "main.c"` gives to the line after it. */
export function lineDirective(text: string): { readonly file: string; readonly line: number } | undefined {
  const match = text[0] === '#' ? /^#\s*(?:(\d+)\s*)?"([^"]+)"/.exec(text) : null;
  return match ? { file: match[2], line: Number(match[1] ?? 0) } : undefined;
}
