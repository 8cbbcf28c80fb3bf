// The host of a program in the browser: its input, its files, and its output as it stood at any point of the run.
// A flood of output takes bounded memory, since the oldest is forgotten.
import { ByteBuffer } from '../../src/core/byte-buffer.ts';
import { askingAgain, concatBytes, type FileFailure, type Host } from '../../src/core/host.ts';
import { MemoryFiles } from '../../src/core/memory-host.ts';
import { decodeBytes, encodeText } from '../../src/core/source.ts';
import type { Passage, Transcript } from '../view.ts';

const KEPT_BYTES = 32 * 2 ** 20;
const KEPT_PIECES = 100_000;
const PIECE_BYTES = 2 ** 16;
/** What the page is sent of it. */
const SHOWN = { bytes: 2 ** 16, lines: 1000, passages: 400 };
const LF = 10;

interface Piece extends Omit<Passage, 'text'> {
  /** The bytes of output before it. */
  readonly start: number;
  readonly content: ByteBuffer;
  /** For typed text and its refusal: the bytes of input before that text. Only output has none. */
  readonly inputStart?: number;
}

/** A point of the run, by the bytes written and read until then. */
export interface Positions {
  readonly output: number;
  readonly input: number;
}

/** Remembers which files the program has written. */
class NotedFiles extends MemoryFiles {
  readonly written = new Set<string>();
  private readonly names = new Map<number, string>();

  override open(name: string, mode: Parameters<MemoryFiles['open']>[1]): number | FileFailure {
    const handle = super.open(name, mode);
    if (typeof handle === 'number') this.names.set(handle, name);
    return handle;
  }

  override write(handle: number, position: number, bytes: Uint8Array): FileFailure | undefined {
    this.note(handle);
    return super.write(handle, position, bytes);
  }

  override resize(handle: number, size: number): FileFailure | undefined {
    this.note(handle);
    return super.resize(handle, size);
  }

  override remove(name: string): FileFailure | undefined {
    this.written.delete(name);
    return super.remove(name);
  }

  override rename(from: string, to: string): FileFailure | undefined {
    const failure = super.rename(from, to);
    if (!failure) this.written.add(to);
    return failure;
  }

  private note(handle: number): void {
    const name = this.names.get(handle);
    if (name !== undefined) this.written.add(name);
  }
}

const isOutput = ({ inputStart }: Piece): boolean => inputStart === undefined;

const outputLength = (piece: Piece): number => (isOutput(piece) ? piece.content.length : 0);

/** As UTF-8, without the halves of characters that a cut leaves at either end; or else byte by byte. */
function textOf(bytes: Uint8Array): string {
  let from = 0;
  while (from < 3 && bytes[from] >> 6 === 2) from++;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes.subarray(from), { stream: true });
  } catch {
    return decodeBytes(bytes).text;
  }
}

export class Terminal implements Host {
  readonly files: NotedFiles;
  inputEnded: boolean;
  /** Hears of all output, with the number of bytes before it. */
  onOutput: ((position: number) => void) | undefined;
  /** On a teletype, what is typed shows only if the program prints it. */
  private readonly teletype: boolean;
  private readonly typed = new ByteBuffer();
  /** The bytes of input that were given beforehand. */
  private readonly given: number;
  private pieces: Piece[] = [];
  private length = 0;

  constructor(input: string, files: Readonly<Record<string, Uint8Array>>, teletype: boolean) {
    this.teletype = teletype;
    this.typed.write(encodeText(input));
    this.given = this.typed.length;
    this.inputEnded = input !== '';
    this.files = new NotedFiles(files);
  }

  type(text: string, echoed: boolean = !this.teletype): void {
    const content = new ByteBuffer();
    content.write(encodeText(text));
    if (echoed) this.pieces.push({ stream: 'typed', start: this.length, inputStart: this.typed.length, content });
    this.typed.write(content.bytes);
  }

  input(position: number): Uint8Array | undefined {
    const rest = this.typed.bytes.subarray(position);
    return rest.length > 0 || this.inputEnded ? rest : undefined;
  }

  poll(position: number): boolean {
    return this.input(position) !== undefined;
  }

  askAgain(position: number, reason: string): boolean {
    if (position < this.given) return false;
    const content = new ByteBuffer();
    content.write(encodeText(askingAgain(reason)));
    this.pieces.push({ stream: 'refusal', start: this.length, inputStart: position, content });
    return true;
  }

  output(bytes: Uint8Array, stream: 'stdout' | 'stderr', unit?: number): void {
    this.onOutput?.(this.length);
    let last = this.pieces.at(-1);
    if (last?.stream !== stream || last.unit !== unit || last.content.length >= PIECE_BYTES) {
      this.forgetOldest();
      last = { stream, unit, start: this.length, content: new ByteBuffer() };
      this.pieces.push(last);
    }
    last.content.write(bytes);
    this.length += bytes.length;
  }

  /** Drops the output after that many bytes, when the run takes another course from there. Typed input stays. */
  truncate(length: number): void {
    this.pieces = this.pieces.flatMap((piece) => {
      if (!isOutput(piece)) return { ...piece, start: Math.min(piece.start, length) };
      piece.content.length = Math.min(piece.content.length, Math.max(length - piece.start, 0));
      return piece.content.length > 0 ? piece : [];
    });
    this.length = length;
  }

  /** All that is kept of the output up to a point, of one unit or of all. */
  bytes(end: number, unit?: number): Uint8Array {
    const own = this.pieces.filter((piece) => isOutput(piece) && (unit === undefined || piece.unit === unit));
    return concatBytes(own.map(({ start, content }) => content.bytes.slice(0, Math.max(end - start, 0))));
  }

  /** The last screens of text up to a point. */
  transcript(at: Positions): Transcript {
    const runs: (Omit<Passage, 'text'> & { parts: Uint8Array[] })[] = [];
    const room = { ...SHOWN };
    let first = at.output;
    for (let i = this.pieces.length - 1; i >= 0 && room.bytes > 0 && room.lines > 0; i--) {
      const { stream, unit, start, inputStart, content } = this.pieces[i];
      if (inputStart === undefined ? start >= at.output : start > at.output || inputStart >= at.input) continue;
      const bytes = inputStart === undefined ? content.bytes.subarray(0, at.output - start) : content.bytes;
      let from = bytes.length;
      for (; from > 0 && room.bytes > 0; from--, room.bytes--) if (bytes[from - 1] === LF && --room.lines === 0) break;
      if (runs[0]?.stream !== stream || runs[0].unit !== unit) {
        if (runs.length === room.passages) break;
        runs.unshift({ stream, unit, parts: [] });
      }
      runs[0].parts.unshift(bytes.subarray(from));
      if (inputStart === undefined) first = start + from;
    }
    const passages = runs.map(({ parts, ...origin }) => ({ ...origin, text: textOf(concatBytes(parts)) }));
    return { passages, cut: first > 0 };
  }

  /** Drops half at a time, so that the cost for each piece is constant. */
  private forgetOldest(): void {
    const { pieces } = this;
    const oldest = pieces[0];
    if (pieces.length > KEPT_PIECES || (oldest && this.length - oldest.start - outputLength(oldest) > KEPT_BYTES))
      this.pieces = pieces.slice(pieces.length >> 1);
  }
}
