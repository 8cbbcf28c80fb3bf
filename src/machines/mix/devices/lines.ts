// Lines of text for the devices that read characters, and the conversion between lines and blocks of words.
import { expandTabs } from '../../../core/diagnostic.ts';
import { InputError } from '../../../core/errors.ts';
import { type Host, peekInput } from '../../../core/host.ts';
import { decodeBytes, plainPunctuation, utf16Order } from '../../../core/source.ts';
import { codeOf, NO_CHARACTER } from '../characters.ts';
import type { Model } from '../model.ts';

export interface Line {
  readonly text: string;
  /** For messages: "line 3 of cards.txt". */
  readonly place: string;
}

export interface LineSource {
  /** The next line, which stays the next until `advance`. */
  peek(): Line | 'waiting' | 'ended';
  advance(): void;
  /** Whether the next line was typed, and its typist has now been told why it must be typed again. */
  askAgain?(reason: string): boolean;
  rewind?(): void;
  save(): () => void;
}

/** Lines at hand, followed by those of `rest`. */
export class StoredLines implements LineSource {
  private readonly name: string;
  private readonly lines: readonly string[];
  private readonly rest: LineSource | undefined;
  private position = 0;

  constructor(name: string, lines: readonly string[], rest?: LineSource) {
    this.name = name;
    this.lines = lines;
    this.rest = rest;
  }

  peek(): Line | 'waiting' | 'ended' {
    if (this.position >= this.lines.length) return this.rest?.peek() ?? 'ended';
    return { text: this.lines[this.position], place: `line ${this.position + 1} of ${this.name}` };
  }

  advance(): void {
    if (this.position < this.lines.length) this.position++;
    else this.rest?.advance();
  }

  askAgain(reason: string): boolean {
    return this.position >= this.lines.length && (this.rest?.askAgain?.(reason) ?? false);
  }

  rewind(): void {
    this.position = 0;
  }

  save(): () => void {
    const { position } = this;
    const restoreRest = this.rest?.save();
    return () => {
      this.position = position;
      restoreRest?.();
    };
  }
}

const LF = 0x0a;
const CR = 0x0d;
const LONGEST_LINE = 4096;

interface Cursor {
  readonly position: number;
  readonly line: number;
  /** The last line ended in CR, so an LF that comes next is part of that end. */
  readonly afterCr: boolean;
  readonly order?: 'utf-16le' | 'utf-16be';
}

/** Standard input, line by line as it comes, in any encoding and with any line ends. */
export class InputLines implements LineSource {
  private readonly host: Host;
  private cursor: Cursor = { position: 0, line: 1, afterCr: false };
  private following = this.cursor;

  constructor(host: Host) {
    this.host = host;
  }

  peek(): Line | 'waiting' | 'ended' {
    let { position, order } = this.cursor;
    if (position === 0) {
      // Only a byte-order mark counts, so that the result does not depend on how the input is cut up as it comes.
      const mark = (this.host.input(0)?.[0] ?? 0) >= 0xfe ? peekInput(this.host, 0, 2) : new Uint8Array();
      if (!mark) return 'waiting';
      order = mark[1] >= 0xfe ? utf16Order(mark) : undefined;
      if (order) position = 2;
    }
    const place = `line ${this.cursor.line} of standard input`;
    const width = order ? 2 : 1;
    const bytes: number[] = [];
    let unit = -1;
    let chunk: Uint8Array | undefined = new Uint8Array();
    for (let at = 0, skipLf = this.cursor.afterCr; ; skipLf = false) {
      if (at + width > chunk.length) {
        chunk = this.host.input(position);
        if (chunk?.length === 1 && width === 2) chunk = peekInput(this.host, position, 2);
        if (!chunk) return 'waiting';
        at = 0;
        if (chunk.length < width && bytes.length === 0) return 'ended';
        if (chunk.length < width) break;
      }
      unit = !order
        ? chunk[at]
        : order === 'utf-16le'
          ? chunk[at] + 256 * chunk[at + 1]
          : 256 * chunk[at] + chunk[at + 1];
      if (unit !== LF && unit !== CR) for (let i = 0; i < width; i++) bytes.push(chunk[at + i]);
      at += width;
      position += width;
      if (unit === CR || (unit === LF && !skipLf)) break;
      if (bytes.length > LONGEST_LINE) throw new InputError(`${place} is far too long to be one block`);
    }
    this.following = { position, order, line: this.cursor.line + 1, afterCr: unit === CR };
    const line = Uint8Array.from(bytes);
    return { place, text: order ? new TextDecoder(order).decode(line) : decodeBytes(line).text };
  }

  advance(): void {
    this.cursor = this.following;
    this.host.release?.(this.cursor.position);
  }

  askAgain(reason: string): boolean {
    return this.host.askAgain?.(this.cursor.position, reason) ?? false;
  }

  save(): () => void {
    const { cursor } = this;
    return () => {
      this.cursor = cursor;
    };
  }
}

/** The line in `size` words, filled out with blanks. Lower case is read as upper case. */
export function blockOf({ text, place }: Line, size: number, { words }: Model): number[] {
  const characters = [...expandTabs(plainPunctuation(text)).trimEnd()];
  if (characters.length > 5 * size)
    throw new InputError(`${place} has ${characters.length} characters, and a block holds ${5 * size}`);
  const codes = characters.map((character, i) => {
    const code = codeOf(character);
    if (code === undefined)
      throw new InputError(
        `${place} has ${JSON.stringify(character)} in column ${i + 1}, which is not a MIX character`,
      );
    return code;
  });
  return Array.from({ length: size }, (_, i) =>
    words.fromBytes([0, 1, 2, 3, 4].map((byte) => codes[5 * i + byte] ?? 0)),
  );
}

/** The characters of a block, without trailing blanks. Signs do not count. */
export function lineOf(block: ArrayLike<number>, { words, characters }: Model): string {
  let end = block.length;
  while (end > 0 && block[end - 1] === 0) end--;
  let text = '';
  for (let i = 0; i < end; i++) {
    for (let below = 4; below >= 0; below--)
      text += characters[words.bytesAt(Math.abs(block[i]), below, 1)] ?? NO_CHARACTER;
  }
  return text.trimEnd();
}
