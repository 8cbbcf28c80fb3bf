// What every assembler does about a source that is far too long or too faulty: an assembler keeps some hundreds of
// bytes for each word of it, so the 16 MiB of a file could fill the memory of a browser or a grader.
import type { Diagnostic } from './diagnostic.ts';
import type { Assembly } from './program.ts';
import type { SourceFile } from './source.ts';

/** The most errors, and the most warnings, that are reported. */
export const MAX_DIAGNOSTICS = 100;

const MAX_LINE_LENGTH = 2_000_000;

/** The error for the first line that is too long, if one is. A pattern may need stack for each character of a word. */
export function overlongLine({ name, text }: SourceFile): Diagnostic | undefined {
  for (let [start, line] = [0, 1]; text.length - start > MAX_LINE_LENGTH; line++) {
    const end = text.indexOf('\n', start);
    if (end < 0 || end - start > MAX_LINE_LENGTH) {
      const message = `this line has over ${MAX_LINE_LENGTH} characters, which is the limit`;
      return { severity: 'error', code: 'too-large', file: name, line, column: 1, length: 1, message };
    }
    start = end + 1;
  }
  return undefined;
}

/**
 * The error for a source with too long a line or over `most` words, if it is one. A word is a name, a number or any
 * other sign; a quoted string is one word, and a remark is none.
 * `remark` matches from the start of one to the end of its line.
 */
export function excessOf(source: SourceFile, remark: RegExp, most = 1_000_000): Diagnostic | undefined {
  const { name, text } = source;
  const overlong = overlongLine(source);
  if (overlong || text.length <= most) return overlong;
  const pattern = new RegExp(`(${remark.source})|[\\w\\u00aa-\\uffff]+|"[^"\\n]*"|'[^'\\n]*'|\\S`, 'gm');
  let words = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[1] !== undefined || ++words <= most) continue;
    const before = text.slice(0, match.index);
    return {
      severity: 'error',
      code: 'too-large',
      file: name,
      line: before.split('\n').length,
      column: match.index - before.lastIndexOf('\n'),
      length: match[0].length,
      message: `the source has had ${most} names, numbers and signs by here, which is the limit`,
    };
  }
  return undefined;
}

/** The outcome for a source that is not assembled at all. */
export function refused(source: SourceFile, cause: Diagnostic): Assembly<never> {
  return { diagnostics: [cause], sources: [source], symbols: [], placements: [], tokens: [] };
}

/** The first errors and warnings, and for each kind one more that counts the rest. `counts` includes any left out before. */
export function firstDiagnostics(
  sorted: readonly Diagnostic[],
  counts?: Readonly<Record<Diagnostic['severity'], number>>,
): Diagnostic[] {
  const seen = { error: 0, warning: 0 };
  const result = sorted.filter(({ severity }) => ++seen[severity] <= MAX_DIAGNOSTICS);
  for (const severity of ['warning', 'error'] as const) {
    const last = result.findLast((diagnostic) => diagnostic.severity === severity);
    const more = (counts ?? seen)[severity] - MAX_DIAGNOSTICS;
    if (!last || more <= 0) continue;
    const { file, line, column, length } = last;
    const message = `${more} more ${severity}${more === 1 ? ' is' : 's are'} not shown`;
    result.push({ file, line, column, length, severity, code: 'too-many', message });
  }
  return result;
}
