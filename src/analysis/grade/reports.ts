// The results of grading for people and for other programs: text, JUnit XML and a grade sheet.
import { type Paint, unpainted } from '../../core/diagnostic.ts';
import { formatCost } from '../../core/report.ts';
import { printable } from '../../core/source.ts';
import { formatTable } from '../../core/table.ts';
import { plural } from '../../core/value.ts';
import { csv, escapeMarkup } from '../markup.ts';
import type { CaseResult, SubmissionResult } from './results.ts';
import type { TestSpec } from './spec.ts';

const SIDE_BY_SIDE = 24;

const oneLine = (text: string): string => printable(text).replaceAll('\n', '\ufffd');

/** Expected beside actual; long ones go one above the other, where they are easier to compare. */
function failureLines({ failures }: CaseResult): string[] {
  const rows = failures.flatMap(({ subject, expected, actual }) => {
    if (subject === 'program') return [[actual]];
    if (Math.max(expected.length, actual.length) <= SIDE_BY_SIDE)
      return [[subject, `expected ${expected}, got ${actual}`]];
    return [
      [subject, `expected ${expected}`],
      ['', `got      ${actual}`],
    ];
  });
  return formatTable(rows.map((row) => row.map(oneLine)))
    .trimEnd()
    .split('\n');
}

function caseText(result: CaseResult, paint: Paint): string {
  const { name, passed, variant, cost } = result;
  if (passed) return `  ${paint('note', 'ok')}    ${oneLine(name)}  ${paint('faint', formatCost(cost ?? {}))}\n`;
  const heading = `  ${paint('error', 'FAIL')}  ${oneLine(name)}${variant ? `, ${variant}` : ''}\n`;
  return (
    heading +
    failureLines(result)
      .map((line) => `          ${line}\n`)
      .join('')
  );
}

/** Cases that passed are shown only if `everyCase` is set. */
export function resultsText(
  results: readonly SubmissionResult[],
  everyCase: boolean,
  paint: Paint = unpainted,
): string {
  const blocks = results.map(({ file, passed, points, maxPoints, error, cases }) => {
    const verdict = passed ? paint('note', 'PASS') : paint('error', 'FAIL');
    const heading = `${verdict}  ${paint('strong', oneLine(file))}  ${points} of ${plural(maxPoints, 'point')}\n`;
    if (error !== undefined) return `${heading}        ${oneLine(error)}\n`;
    return (
      heading +
      cases
        .filter((result) => everyCase || !result.passed)
        .map((result) => caseText(result, paint))
        .join('')
    );
  });
  const passed = results.filter((result) => result.passed).length;
  return (
    blocks.join('') + (results.length > 1 ? `\n${passed} of ${results.length} submissions passed every case\n` : '')
  );
}

export function junitXml({ title }: TestSpec, results: readonly SubmissionResult[]): string {
  const attribute = (text: string): string => escapeMarkup(text).replaceAll('\n', '&#10;').replaceAll('\t', '&#9;');
  const kindOf = ({ passed, failures }: CaseResult): string | undefined =>
    passed ? undefined : failures[0].subject === 'program' ? 'error' : 'failure';
  const counts = (cases: readonly CaseResult[]): string => {
    const [failures, errors] = ['failure', 'error'].map(
      (kind) => cases.filter((result) => kindOf(result) === kind).length,
    );
    return `tests="${cases.length}" failures="${failures}" errors="${errors}"`;
  };
  const caseXml = (file: string, result: CaseResult): string => {
    const start = `    <testcase classname="${attribute(file)}" name="${attribute(result.name)}"`;
    const kind = kindOf(result);
    if (!kind) return `${start}/>\n`;
    const [{ subject, expected, actual }] = result.failures;
    const message = [result.variant, kind === 'error' ? actual : `${subject}: expected ${expected}, got ${actual}`]
      .filter(Boolean)
      .join(', ');
    return `${start}>\n      <${kind} message="${attribute(message)}">${escapeMarkup(failureLines(result).join('\n'))}</${kind}>\n    </testcase>\n`;
  };
  const suites = results.map(
    ({ file, points, maxPoints, cases }) => `  <testsuite name="${attribute(file)}" ${counts(cases)}>
    <properties><property name="points" value="${points}"/><property name="maxPoints" value="${maxPoints}"/></properties>
${cases.map((result) => caseXml(file, result)).join('')}  </testsuite>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="${attribute(title)}" ${counts(results.flatMap(({ cases }) => cases))}>
${suites.join('')}</testsuites>
`;
}

/** A row for each submission, and a column of points for each case. */
export function gradeSheet({ cases }: TestSpec, results: readonly SubmissionResult[]): string {
  return csv([
    ['submission', 'points', 'out of', ...cases.map(({ name }) => name), 'error'],
    ...results.map((result) => [
      result.file,
      result.points,
      result.maxPoints,
      ...result.cases.map(({ points }) => points),
      result.error ?? '',
    ]),
  ]);
}
