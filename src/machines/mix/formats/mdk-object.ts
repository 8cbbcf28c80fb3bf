// GNU MDK's .mix files (docs/machines/mdk.md): a header, the path of the source, the symbols as text, then 32-bit records that
// set the load address or hold a word. Files of any host are read; those written are for a 64-bit little-endian one.
import { ByteBuffer } from '../../../core/byte-buffer.ts';
import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import { type ProgramSymbol, placementAt } from '../../../core/program.ts';
import { decodeBytes, encodeText } from '../../../core/source.ts';
import { formatValue } from '../../../core/value.ts';
import { mdkStart } from '../assembler/mdk.ts';
import { MEMORY_SIZE, modelFor } from '../model.ts';
import type { MixPlacement, MixProgram } from '../program.ts';
import { wordOf } from '../word.ts';
import { MDK_WITH_DEBUG, MDK_WITHOUT_DEBUG, mdkSignature } from './mdk-signature.ts';

const MAJOR = 1;
const MINOR = 3;
const BYTE_SIZE = 64;
const SIGN = 2 ** 30;
const ORIGIN = 2 ** 31;
const LAST_LINE = 0xffff;
const SOURCE_EXTENSION = '.mixal';
const SEMICOLON = 0x3b;
/** MDK reads a name into room for ten characters. */
const STORABLE_NAME = /^\w{1,10}$/;

/** Given to the reader, it hears of the addresses outside memory, which are then taken as MDK's loader takes them. */
export type Warn = (message: string) => void;

export interface MdkObject {
  /** It has no sources: the file only names one. */
  readonly program: MixProgram;
  /** Where the source was when it was assembled. */
  readonly sourcePath: string;
  /** Whether the file has symbols and line numbers. */
  readonly debug: boolean;
}

/** The 31 bits of a word. */
const bitsOf = (value: number): number => Math.abs(value) + (wordOf(value) < 0 ? SIGN : 0);

class Reader {
  private readonly file: InputFile;
  private readonly littleEndian: boolean;
  /** Where the last thing read began. */
  private mark = 0;
  position = 0;

  constructor(file: InputFile, littleEndian: boolean) {
    this.file = file;
    this.littleEndian = littleEndian;
  }

  damaged(cause: string): InputError {
    return new InputError(`${this.file.name} is damaged at byte ${this.mark}: ${cause}`);
  }

  take(length: number, what: string): Uint8Array {
    this.mark = this.position;
    if (length < 0 || length > this.file.bytes.length - this.position) throw this.damaged(`it ends within ${what}`);
    this.position += length;
    return this.file.bytes.subarray(this.mark, this.position);
  }

  number(length: number, what: string): number {
    const bytes = [...this.take(length, what)];
    return (this.littleEndian ? bytes.reverse() : bytes).reduce((sum, byte) => 256 * sum + byte, 0);
  }

  /** The length of the path has 8 bytes or 4. A path has no zero byte, so four zeros in the high half tell which. */
  pathLength(): number {
    const high = this.position + (this.littleEndian ? 4 : 0);
    const wide = this.file.bytes.subarray(high, high + 4).every((byte) => byte === 0);
    return this.number(wide ? 8 : 4, 'the header');
  }

  symbols(): [name: string, value: number][] {
    const end = this.file.bytes.indexOf(SEMICOLON, this.position);
    const { text } = decodeBytes(this.take(end < 0 ? -1 : end + 1 - this.position, 'the symbol table'));
    const [before, ...entries] = text.slice(0, -1).split(',');
    if (before !== '') throw this.damaged('no symbol table follows the path of the source');
    return entries.map((entry, index) => {
      const match = /^(\w+) =(-?\d+)$/.exec(entry);
      if (!match || Math.abs(Number(match[2])) >= SIGN) throw this.damaged(`symbol ${index + 1} is not NAME =VALUE`);
      return [match[1], Number(match[2])];
    });
  }
}

function readWords(
  reader: Reader,
  end: number,
  lineFile: string | undefined,
  object: (cause: string, outcome: string) => void,
): Pick<MixProgram, 'cells' | 'placements'> {
  const model = modelFor();
  const cells = new Map<number, number>();
  const placements: MixPlacement[] = [];
  for (let address = 0; reader.position < end; ) {
    const bits = reader.number(4, 'a word');
    if (bits >= ORIGIN) {
      address = bits - ORIGIN;
      if (address > MEMORY_SIZE) object(`it sets the load address to ${address}`, 'its last two bytes count');
      address %= model.words.addressSize;
      continue;
    }
    const cell = address;
    address = (address + 1) % model.words.addressSize;
    if (cell >= MEMORY_SIZE) object(`it has a word for cell ${cell}, past the end of memory`, 'that is left out');
    const value = bits >= SIGN ? -(bits - SIGN) : bits;
    const line = lineFile === undefined ? 0 : reader.number(2, 'a line number');
    if (cell >= MEMORY_SIZE) continue;
    if (lineFile !== undefined && line > 0) {
      const { code, field } = model.words.unpack(wordOf(value));
      const kind = model.decode(code, field) ? 'code' : 'data';
      placements.push({ file: lineFile, line, address: BigInt(cell), size: 1, kind, value });
    }
    cells.set(cell, value);
  }
  return { cells, placements };
}

/** @throws InputError with the place of any damage. */
export function readMdkObject(file: InputFile, warn?: Warn): MdkObject {
  const signature = mdkSignature(file.bytes);
  if (!signature) throw new InputError(`${file.name} does not start as MDK's object files do`);
  const { debug, littleEndian } = signature;
  const reader = new Reader(file, littleEndian);
  const [, major, minor] = [4, 4, 4].map((length) => reader.number(length, 'the header'));
  if (major !== MAJOR || minor > MINOR)
    throw new InputError(`${file.name} is of MDK ${major}.${minor}; only ${MAJOR}.0 to ${MAJOR}.${MINOR} can be read`);
  const warned = new Set<string>();
  const object = (cause: string, outcome: string): void => {
    if (!warn) throw reader.damaged(cause);
    if (warned.size < warned.add(outcome).size) warn(`${file.name}: ${cause}; as in MDK, ${outcome}`);
  };
  const stated = reader.number(2, 'the header');
  const entry = mdkStart(stated);
  if (entry !== stated) object(`the start address ${stated} is not in memory`, `the program starts at ${entry}`);
  reader.take(2, 'the header');
  const sourcePath = decodeBytes(reader.take(reader.pathLength(), 'the path of the source')).text + SOURCE_EXTENSION;
  if (sourcePath.includes('\0')) throw reader.damaged('the path of the source has a zero byte');
  const named = debug ? reader.symbols() : [];
  const { cells, placements } = readWords(reader, file.bytes.length, debug ? sourcePath : undefined, object);
  const symbols = named.map(
    ([name, value]): ProgramSymbol => ({ name, value, kind: cells.has(value) ? 'label' : 'constant', references: [] }),
  );
  const image = { entry: BigInt(entry), cells, placements, symbols, sources: [] };
  return { program: { machine: 'mix', model: 'knuth', byteSize: BYTE_SIZE, ...image }, sourcePath, debug };
}

/** The line that MDK gives a cell: 0 for a literal, or for the word of a symbol that was never defined. */
export function mdkLine(program: MixProgram, address: number): number {
  const place = placementAt(program, address);
  return place && place.kind !== 'literal' && place.line <= LAST_LINE ? place.line : 0;
}

/** @throws InputError for a program that MDK's machine cannot hold. */
export function writeMdkObject({ program, sourcePath, debug }: MdkObject): Uint8Array {
  if (program.byteSize !== BYTE_SIZE)
    throw new InputError(`MDK's object files have byte size ${BYTE_SIZE}, not ${program.byteSize}`);
  const cells = [...program.cells].sort(([a], [b]) => a - b);
  const lowest = Math.min(cells[0]?.[0] ?? 0, Number(program.entry));
  if (lowest < 0) throw new InputError(`MDK's object files cannot hold the negative address ${lowest}`);
  const content = new ByteBuffer();
  const put = (value: number, length: number): void =>
    content.write(Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256));
  const path = encodeText(sourcePath.replace(/\.mixal$/, ''));
  for (const field of [debug ? MDK_WITH_DEBUG : MDK_WITHOUT_DEBUG, MAJOR, MINOR, Number(program.entry)]) put(field, 4);
  put(path.length, 8);
  content.write(path);
  if (debug) {
    const symbols = program.symbols.filter(({ name, local }) => !local && STORABLE_NAME.test(name));
    content.write(encodeText(`${symbols.map(({ name, value }) => `,${name} =${formatValue(value)}`).join('')};`));
  }
  let next = 0;
  for (const [address, value] of cells) {
    if (address !== next) put(ORIGIN + address, 4);
    put(bitsOf(value), 4);
    if (debug) put(mdkLine(program, address), 2);
    next = address + 1;
  }
  return content.bytes;
}
