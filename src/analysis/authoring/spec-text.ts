// Writes the parts of a spec back as YAML, in the style of one written by hand.
import { Document, isPair, isScalar, type Node, type ToStringOptions, visit } from 'yaml';
import { textIn } from '../grade/case-facts.ts';
import type { Assignment, TestCase } from '../grade/spec.ts';

export const YAML_STYLE: ToStringOptions = { lineWidth: 0 };

/** Without the keys that have nothing. */
export function pruned(data: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(Object.entries(data).filter(([, value]) => !isEmpty(value)));
}

export function stateData(assignments: readonly Assignment[]): Record<string, unknown> {
  const content = (assignment: Assignment): unknown => {
    const { values, size, isText } = assignment;
    const text = isText && textIn(assignment);
    if (text && new TextEncoder().encode(text).join() === values.join())
      return pruned({ text, size: size === 1 ? undefined : String(size) });
    if (size !== undefined) return { size: String(size), values };
    return values.length === 1 ? values[0] : values;
  };
  const all = (kind: Assignment['kind']): object =>
    Object.fromEntries(
      assignments.flatMap((one) => (one.kind === kind && one.values.length > 0 ? [[one.target, content(one)]] : [])),
    );
  return pruned({ registers: all('register'), cells: all('cells') });
}

export function expectData({ expected, output, screen, status, written }: TestCase): Record<string, unknown> {
  return pruned({ ...stateData(expected), output, screen, status: status?.toString(), files: written });
}

export const budgetData = ({ budgets }: TestCase): Record<string, string> =>
  Object.fromEntries(budgets.map(({ measure, most }) => [measure, String(most)]));

/** A list or mapping with no other in it goes on one line, unless it has a text of several. No text is `""`. */
export function compact<N extends Node>(root: N): N {
  const isShort = (item: unknown): boolean =>
    isPair(item) ? isShort(item.value) : isScalar(item) && !String(item.value).includes('\n');
  visit(root, {
    Collection: (_, node) => {
      node.flow = node.items.every(isShort);
    },
    Scalar: (_, node) => {
      if (node.value === '') node.type = 'QUOTE_DOUBLE';
    },
  });
  return root;
}

/** `task` becomes the opening comment. Every value in `data` is text. */
export function specText(task: string, data: object): string {
  const document = new Document(data, { schema: 'failsafe', aliasDuplicateObjects: false });
  if (document.contents) compact(document.contents);
  const comment = task === '' ? [] : task.split('\n').map((line) => `${`# ${line}`.trimEnd()}\n`);
  return comment.join('') + document.toString(YAML_STYLE);
}
