// Shows source lines among the rows of a trace or profile, marking where lines are skipped or the run goes back.
import type { Origin } from '../../machines/mmix/formats/mmo-records.ts';
import { byteString, nameOfBytes, sourceLines } from '../mmixal/byte-strings.ts';
import type { Terminal } from './terminal.ts';

export class SourceView {
  private readonly terminal: Terminal;
  private readonly created: number;
  /** The lines of each file that has been asked for; nothing if it cannot be read. */
  private readonly files = new Map<Uint8Array, readonly string[] | undefined>();
  private file: Uint8Array | undefined;
  /** The last line shown: 0 at the top of a file, and nothing after a break in the trace. */
  private line: number | undefined;

  /** `created` is the time of the object file. */
  constructor(terminal: Terminal, created: number) {
    this.terminal = terminal;
    this.created = created;
  }

  /** The next line is shown alone, without a mark for what lies before it. */
  interrupt(): void {
    this.line = undefined;
  }

  /** The next line is shown under the name of its file. */
  restart(): void {
    this.file = undefined;
  }

  /** Shows a line, and those since the last one if they are at most `gap`. Tells whether any text was shown. */
  show({ file, line }: Origin, gap: number): boolean {
    const lines = this.linesOf(file);
    if (!lines) return false;
    if (file !== this.file) {
      this.terminal.print(`"${byteString(file)}"\n`);
      [this.file, this.line] = [file, 0];
    }
    const last = this.line;
    if (line === last) return false;
    this.line = line;
    const follows = last !== undefined && line > last && line - last - 1 <= gap;
    if (!follows && last) this.terminal.print(line < last ? '--------\n' : '     ...\n');
    const first = follows ? last + 1 : line;
    const rows = lines.slice(first - 1, line).map((text, i) => `line ${`${first + i}:`.padEnd(6)} ${text}\n`);
    this.terminal.print(rows.join(''));
    return rows.length > 0;
  }

  private linesOf(file: Uint8Array): readonly string[] | undefined {
    if (this.files.has(file)) return this.files.get(file);
    const name = byteString(file);
    const source = this.terminal.environment.readFile(nameOfBytes(name));
    if (!source) this.terminal.warn(`Warning: I can't open file ${name}; source listing omitted.\n`);
    else if (Math.floor(source.modified) > this.created) {
      this.terminal.warn(`Warning: File ${name} was modified; it may not match the program!\n`);
    }
    const lines = source && sourceLines(source.bytes);
    this.files.set(file, lines);
    return lines;
  }
}
