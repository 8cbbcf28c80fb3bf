// Cuts the Markdown of a lesson or a course into its front matter, its title, and its boxes. A box is a quotation that
// starts with a mark such as `> [!HINT]`, as GitHub's alerts do; the text between boxes counts as one of the kind TEXT.
import { linesOf, type SourceFile } from '../../core/source.ts';
import { didYouMean } from '../../core/suggest.ts';
import { SpecError } from '../grade/spec.ts';
import { lineOfOtherEncoding, MIXED_ENCODING } from '../mixed-encoding.ts';

const KINDS = ['QUESTION', 'ANSWER', 'FACT', 'HINT', 'FAILED', 'PASSED', 'SOLUTION'] as const;
/** For these, the rest of the mark's line is an argument. For the others, it is the start of the text. */
const WITH_ARGUMENT: readonly string[] = ['ANSWER', 'FACT', 'FAILED'];
/** GitHub's own, which stay in the text as quotations. */
const ALERTS = ['NOTE', 'TIP', 'IMPORTANT', 'WARNING', 'CAUTION'];

export interface Box {
  readonly kind: (typeof KINDS)[number] | 'TEXT';
  readonly argument: string;
  readonly text: string;
  readonly line: number;
}

export interface LessonText {
  /** As YAML whose lines have the numbers that they have in the file. */
  readonly frontMatter: string;
  readonly title: string;
  readonly boxes: readonly Box[];
}

const MARK = /^ {0,3}>\s*\[!(\w+)\]\s*(.*)/;
const QUOTED = /^ {0,3}> ?/;
const FENCE = /^ {0,3}(`{3,}(?=[^`]*$)|~{3,})/;

/** The fence of the code block that is open after a line, given the one that was open before it. */
function fenceAfter(open: string | undefined, line: string): string | undefined {
  const fence = FENCE.exec(line)?.[1];
  if (open === undefined) return fence;
  return fence?.startsWith(open) && line.trim() === fence ? undefined : open;
}

function boxesIn(file: string, lines: readonly string[], first: number): Box[] {
  const boxes: (Omit<Box, 'text'> & { readonly lines: string[] })[] = [];
  const start = (kind: Box['kind'], line: number, argument: string, ...text: string[]): void =>
    void boxes.push({ kind, argument, line, lines: text });
  start('TEXT', first, '');
  let fence: string | undefined;
  let fenceLine = 0;
  for (const [i, text] of lines.entries()) {
    const [line, current] = [first + i, boxes[boxes.length - 1]];
    const [, mark, rest] = (fence === undefined && MARK.exec(text)) || [];
    const name = mark?.toUpperCase();
    const kind = KINDS.find((known) => known === name);
    if (kind && WITH_ARGUMENT.includes(kind)) start(kind, line, rest.trim());
    else if (kind) start(kind, line, '', rest);
    else if (ALERTS.includes(name)) start('TEXT', line, '', `> ${rest}`);
    else if (name) {
      const advice = didYouMean(name, KINDS) || `; the marks are ${KINDS.join(', ')}`;
      throw new SpecError(file, line, `there is no mark [!${mark}]${advice}`);
    } else if (current.kind !== 'TEXT' && text.trim() !== '') current.lines.push(text.replace(QUOTED, ''));
    else if (current.kind !== 'TEXT') start('TEXT', line + 1, '');
    else {
      if (fence === undefined) fenceLine = line;
      fence = fenceAfter(fence, text);
      current.lines.push(text);
    }
  }
  if (fence !== undefined) throw new SpecError(file, fenceLine, `this block of code is never closed with ${fence}`);
  return boxes
    .map(({ lines: own, ...box }) => ({
      ...box,
      text: own
        .join('\n')
        .replace(/^\s*\n/, '')
        .trimEnd(),
    }))
    .filter(({ kind, text }) => kind !== 'TEXT' || text !== '');
}

/** @throws SpecError with the line of the first thing that is wrong. */
export function readLessonText(source: SourceFile): LessonText {
  const { name } = source;
  const stray = lineOfOtherEncoding(source);
  if (stray) throw new SpecError(name, stray, MIXED_ENCODING);
  const lines = linesOf(source);
  const after = (index: number, test: (line: string) => boolean): number =>
    lines.findIndex((line, i) => i > index && test(line.trim()));
  const opening = after(-1, (line) => line !== '');
  if (lines[opening]?.trim() !== '---')
    throw new SpecError(name, 1, 'a lesson or a course starts with a line "---", and then "version: 1"');
  const closing = after(opening, (line) => line === '---');
  if (closing < 0) throw new SpecError(name, opening + 1, 'this "---" needs a second one, after the last key');
  const heading = after(closing, (line) => line !== '');
  const title = /^#\s+(\S.*)/.exec(lines[heading]?.trim() ?? '')?.[1];
  if (title === undefined)
    throw new SpecError(name, Math.max(heading, closing) + 1, 'the text starts with its title, as in "# Loops"');
  return {
    frontMatter: '\n'.repeat(opening + 1) + lines.slice(opening + 1, closing).join('\n'),
    title,
    boxes: boxesIn(name, lines.slice(heading + 1), heading + 2),
  };
}
