// A line of MIXAL on its way through the assembler, and the way back from its characters to the source.
import type { Span } from '../../../core/diagnostic.ts';

/** Some characters of a line: from `start` up to `end`, counted from 0. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Piece extends Range {
  readonly text: string;
}

/** The call of a macro. */
export interface Call {
  readonly name: Piece;
  readonly line: Line;
  /** 1 for a call outside any macro. */
  readonly depth: number;
}

export interface Line {
  readonly text: string;
  /** Set on a line that a macro produced. */
  readonly call?: Call;
  /** For such a line, the text in the macro's body. */
  readonly written?: string;
  /** Where the characters stand in the source. For a line of a macro that is in the macro's body. */
  span(range: Range): Span;
  /** Where they were typed: like `span`, but an argument of a macro is traced to the call. */
  origin(range: Range): Span;
}

export class SourceLine implements Line {
  readonly text: string;
  readonly file: string;
  readonly number: number;

  constructor(text: string, file: string, number: number) {
    this.text = text;
    this.file = file;
    this.number = number;
  }

  span({ start, end }: Range): Span {
    return { file: this.file, line: this.number, column: start + 1, length: end - start };
  }

  origin(range: Range): Span {
    return this.span(range);
  }
}

/** The calls that led to a line, innermost first. */
export function callsOf(line: Line): Call[] {
  const calls: Call[] = [];
  for (let call = line.call; call; call = call.line.call) calls.push(call);
  return calls;
}

const LONGEST_QUOTE = 40;

/** Text of the user's, cut to a length that suits a message. */
export function brief(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}
