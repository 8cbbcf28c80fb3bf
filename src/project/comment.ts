// The comment that an example or a spec opens with.

export interface OpeningComment {
  /** Its sentences, up to the first command. */
  readonly prose: string;
  /** The same in its lines, so with its paragraphs and lists. */
  readonly written: string;
  /** The words of each line that is a `mixlab` command. */
  readonly commands: readonly (readonly string[])[];
}

/** Lines that start with one and the same mark. One line may come before them, as some assemblers demand. */
const OPENING = /^(?:.*\n)??(([*%;#/]).*\n?(?:\2.*\n?)*)/;
/** It tells an editor the form of a spec. */
const SCHEMA_LINE = /^# *yaml-language-server:.*\n+/;

const LIST_MARK = /^ *([-+*]|\d+[.)])( |$)/;

/** A line that only happens to start with `*` or `-`, in the middle of a sentence, is joined to the one before. */
function laidOut(lines: readonly string[]): string {
  const margin = lines.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  let text = '';
  let mayStartItem = true;
  let inList = false;
  for (const line of lines) {
    const hasMark = LIST_MARK.test(line);
    text += hasMark && !mayStartItem ? ` ${line.trim()}` : `\n${line.slice(margin)}`;
    inList = line !== '' && (inList || (hasMark && mayStartItem));
    mayStartItem = inList || /(^|[.:?!])$/.test(line);
  }
  return text.replace(/^\n+/, '').trimEnd();
}

export function openingComment(text: string): OpeningComment {
  const lines = (OPENING.exec(text.replace(SCHEMA_LINE, ''))?.[1] ?? '')
    .split('\n')
    .map((line) => line.slice(1).trimEnd());
  const isCommand = (line: string): boolean => /(^|\| )mixlab \w+ /.test(line.trim());
  const end = lines.findIndex(isCommand);
  const before = end < 0 ? lines : lines.slice(0, end);
  return {
    prose: before
      .map((line) => line.trim())
      .join(' ')
      .trim(),
    written: laidOut(before),
    commands: lines.filter(isCommand).map((line) => line.slice(line.indexOf('mixlab ')).split(/\s+/)),
  };
}
