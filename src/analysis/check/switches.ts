// Which checks are on. The user switches one off by option, for a whole program by the comment `mixlab-disable CODE`,
// or for one line by the comment `mixlab-disable-line CODE`.
import type { Diagnostic, SourceLine } from '../../core/diagnostic.ts';
import { oneOf } from '../../core/settings.ts';
import { linesOf, type SourceFile } from '../../core/source.ts';
import { suggest } from '../../core/suggest.ts';
import { lineKey } from '../profile/profile.ts';

const COMMENT = /\bmixlab-disable(-line)?\b[ \t:]*((?:[a-z][a-z-]*(?:, *(?=[a-z]))?)*)/i;

export class Switches {
  /** Comments that name no check. */
  readonly complaints: Diagnostic[] = [];
  private readonly off: Set<string>;
  private readonly offOnLines = new Set<string>();

  /** @throws InputError when `disabled` has a name that is not among `codes`. */
  constructor(codes: readonly string[], disabled: readonly string[], sources: readonly SourceFile[]) {
    this.off = new Set(disabled.map((code) => oneOf('the check', code, codes)));
    for (const source of sources) {
      for (const [i, text] of linesOf(source).entries()) {
        const match = COMMENT.exec(text);
        if (!match) continue;
        const place = { file: source.name, line: i + 1 };
        for (const code of match[2].toLowerCase().split(/, */)) {
          if (!codes.includes(code))
            this.complain({ ...place, column: match.index + 1, length: match[0].length }, code, codes);
          else if (match[1]) this.offOnLines.add(`${code} ${lineKey(place)}`);
          else this.off.add(code);
        }
      }
    }
  }

  /** Whether it is on for the program, and on each of these lines. */
  isOn(code: string, lines: readonly SourceLine[] = []): boolean {
    return !this.off.has(code) && !lines.some((line) => this.offOnLines.has(`${code} ${lineKey(line)}`));
  }

  private complain(
    span: SourceLine & Pick<Diagnostic, 'column' | 'length'>,
    code: string,
    codes: readonly string[],
  ): void {
    const near = suggest(code, codes);
    this.complaints.push({
      severity: 'warning',
      code: 'unknown-check',
      ...span,
      message: code === '' ? 'this comment names no check to switch off' : `there is no check ${code} on this machine`,
      hint: near ? `did you mean ${near}?` : `the checks are ${codes.join(', ')}`,
    });
  }
}
