// The lines that the assembler reads: those of the file, and those of each macro call under way.
// It also refuses expansion that would not end, or not soon.
import { linesOf, plainPunctuation, type SourceFile } from '../../../core/source.ts';
import { callsOf, type Line, type Piece, SourceLine } from './line.ts';
import { ExpandedLine, type Expansion, expandedLength, type Macro } from './macro.ts';
import type { Reporter } from './reporter.ts';

const MAX_DEPTH = 1000;
const MAX_EXPANDED_LINES = 200_000;
const MAX_EXPANDED_CHARACTERS = 4_000_000;
const NAMES_SHOWN = 6;

/** An IF or IFD whose ENDI has not come. */
export interface OpenBlock {
  readonly line: Line;
  readonly name: Piece;
  /** Whether its present lines are assembled. */
  active: boolean;
  /** Whether the lines after its ELSE are. */
  readonly otherwise: boolean;
  hasElse?: boolean;
}

/** The file, or one call. A definition or an IF must end in the frame where it began. */
export interface Frame {
  readonly blocks: OpenBlock[];
  next(): Line | undefined;
}

/** "A > B (3 times) > C", outermost first. */
function chainOf(line: Line, innermost: string): string {
  const runs: [name: string, count: number][] = [];
  for (const name of [
    ...callsOf(line)
      .map((call) => call.name.text)
      .reverse(),
    innermost,
  ]) {
    const last = runs.at(-1);
    if (last?.[0] === name) last[1]++;
    else runs.push([name, 1]);
  }
  const shown = runs.slice(0, NAMES_SHOWN).map(([name, count]) => (count > 1 ? `${name} (${count} times)` : name));
  return [...shown, ...(runs.length > NAMES_SHOWN ? ['...'] : [])].join(' > ');
}

export class Input {
  /** Innermost last. */
  readonly frames: Frame[];
  /** Set when expansion was refused: the rest is not worth reading. */
  abandoned = false;
  private readonly reporter: Reporter;
  private calls = 0;
  private lines = 0;
  private characters = 0;

  constructor(source: SourceFile, reporter: Reporter) {
    this.reporter = reporter;
    const lines = linesOf(source);
    let count = 0;
    const next = (): Line | undefined =>
      count < lines.length ? new SourceLine(plainPunctuation(lines[count]), source.name, ++count) : undefined;
    this.frames = [{ blocks: [], next }];
  }

  /** Makes the lines of `macro` the next to be read. */
  expand(macro: Macro, line: Line, name: Piece, actuals: readonly Piece[]): void {
    const call = { name, line, depth: (line.call?.depth ?? 0) + 1 };
    if (call.depth > MAX_DEPTH) {
      this.refuse(line, name, `macro calls nest more than ${MAX_DEPTH} deep`);
      return;
    }
    const expansion: Expansion = { call, actuals, mark: `@${++this.calls}` };
    let index = 0;
    const next = (): Line | undefined => {
      const template = macro.body[index++];
      if (!template || this.abandoned) return undefined;
      this.characters += expandedLength(template, expansion) + template.parts.length;
      if (++this.lines > MAX_EXPANDED_LINES) this.refuse(line, name, `macros have made ${MAX_EXPANDED_LINES} lines`);
      else if (this.characters > MAX_EXPANDED_CHARACTERS) {
        this.refuse(line, name, `macros have made ${MAX_EXPANDED_CHARACTERS} characters`);
      }
      return this.abandoned ? undefined : new ExpandedLine(template, expansion);
    };
    this.frames.push({ blocks: [], next });
  }

  private refuse(line: Line, name: Piece, cause: string): void {
    const hint = 'a macro that calls itself needs an IF that stops it';
    this.reporter.error(line, name, 'endless-macro', `${cause}: ${chainOf(line, name.text)}`, { hint });
    this.abandoned = true;
  }
}
