// A case in words, for a student who is to find out why it fails, and the command that starts a debugger in it.
import { decodeBytes, printable } from '../../core/source.ts';
import { formatTable } from '../../core/table.ts';
import type { Assignment, TestCase } from './spec.ts';

export interface Fact {
  readonly label: string;
  readonly text: string;
}

const LONGEST = 400;

const cut = (text: string): string => (text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text);

/** The text whose bytes an assignment has as its values. */
export const textIn = ({ values }: Assignment): string => decodeBytes(Uint8Array.from(values, Number)).text;

export function assignmentText(assignment: Assignment): string {
  const { target, values, isText } = assignment;
  return `${target} = ${isText ? JSON.stringify(textIn(assignment)) : values.join(', ')}`;
}

/** What the case gives the program, and then what it asks of it. */
export function caseFacts(testCase: TestCase): Fact[] {
  const { call, defines, set, stack, input, files, expected, output, screen, status, written, budgets } = testCase;
  const facts: readonly (readonly [string, readonly (string | false | undefined)[]])[] = [
    ['calls', [call]],
    ['defines', Object.entries(defines).map((pair) => pair.join(' = '))],
    ['sets', set.map(assignmentText)],
    ['stack', [stack.join(', ')]],
    ['arguments', [testCase.arguments.map((word) => JSON.stringify(word)).join(' ')]],
    ['input', [input && JSON.stringify(input)]],
    ['files', [files.map(({ name }) => name).join(', ')]],
    [
      'expects',
      [
        ...expected.map(assignmentText),
        output !== undefined && `the output ${JSON.stringify(output)}`,
        screen !== undefined && `the screen ${JSON.stringify(screen)}`,
        status !== undefined && `the exit status ${status}`,
        ...Object.entries(written).map(([name, text]) => `in ${name}, ${JSON.stringify(text)}`),
        ...budgets.map(({ measure, most }) => `a cost in ${measure} of at most ${most}`),
        testCase.forbidden.length > 0 && `no ${testCase.forbidden.join(', ')}`,
        testCase.checks.length > 0 && 'no findings from check',
      ],
    ],
  ];
  return facts.flatMap(([label, texts]) =>
    texts.flatMap((text) => text || []).map((text, i) => ({ label: i === 0 ? label : '', text: cut(text) })),
  );
}

export function factsText(testCase: TestCase, indent: string): string {
  const rows = caseFacts(testCase).map(({ label, text }) => [label, printable(text)]);
  return formatTable(rows, '', indent);
}

/** Double quotes work in every shell, as long as the word has nothing in it that some shell acts on there. */
function shellWord(word: string): string {
  if (/^[\p{L}\p{N}_./=:+-]+$/u.test(word)) return word;
  return /["$`\\!%“”„]/.test(word) ? `'${word.replaceAll("'", `'\\''`)}'` : `"${word}"`;
}

/** `options` are further ones, such as the seed. */
export function debugCommand(
  file: string,
  spec: string,
  caseName: string,
  options: Readonly<Record<string, string | undefined>> = {},
): string {
  const words = Object.entries({ spec, case: caseName, ...options }).flatMap(([name, value]) =>
    value === undefined ? [] : value.startsWith('-') ? `--${name}=${value}` : [`--${name}`, value],
  );
  return ['mixlab', 'debug', file.startsWith('-') ? `./${file}` : file, ...words].map(shellWord).join(' ');
}
