// Our diagnostics in mixasm's form: `FILE:LINE: error: MESSAGE`, then a count. Where MDK has a name for the fault,
// that name and the text at fault come first, for the scripts and editors that look for them.
import type { Diagnostic } from '../../core/diagnostic.ts';
import { linesOf, printable, type SourceFile } from '../../core/source.ts';
import { brief } from '../../machines/mix/assembler/line.ts';

const MDK_NAMES: Readonly<Record<string, string>> = {
  'unknown-operation': 'invalid operation field',
  'duplicate-symbol': 'duplicated symbol',
  'undefined-symbol': 'undefined symbol',
  'future-reference': 'undefined symbol',
  'local-symbol': 'undefined symbol',
  'bad-label': 'invalid location field',
  'bad-field': 'invalid f-specification',
  'bad-index': 'invalid index field',
  syntax: 'invalid address field',
};

function row({ file, line, column, length, severity, code, message, hint }: Diagnostic, source: SourceFile): string {
  const ours = hint === undefined ? message : `${message}; ${hint}`;
  const culprit = brief(linesOf(source)[line - 1]?.slice(column - 1, column - 1 + length) ?? '');
  const text = MDK_NAMES[code] ? `${MDK_NAMES[code]}: ${culprit} (${ours})` : ours;
  return printable(`${file}:${line}: ${severity}: ${text}\n`);
}

export function report(diagnostics: readonly Diagnostic[], source: SourceFile): string {
  if (diagnostics.length === 0) return '';
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const count = `${diagnostics.length - errors} warning(s)${errors > 0 ? `, ${errors} error(s)` : ''}`;
  return `${diagnostics.map((diagnostic) => row(diagnostic, source)).join('')}(${count})\n`;
}
