// Files that hold a tape or disk. Our own format is text, for any byte size (docs/machines/mix.md). GNU MDK's is blocks of 100
// little-endian 32-bit words, with the sign in bit 30, and holds only 6-bit bytes.
import { ByteBuffer } from '../../../core/byte-buffer.ts';
import { InputError } from '../../../core/errors.ts';
import { utf16Order } from '../../../core/source.ts';
import { formatValue, plural } from '../../../core/value.ts';
import type { WordFormat } from '../word.ts';
import { STORAGE_BLOCK } from './device.ts';
import type { Blocks } from './storage.ts';

export type MediumFormat = 'mixlab' | 'mdk';

const MAGIC = 'mixlab-medium';
const VERSION = 1;
const MDK_BLOCK_BYTES = 4 * STORAGE_BLOCK;
const MDK_SIGN = 2 ** 30;
const WORDS_TO_A_LINE = 10;
const PIECE = 1 << 20;

function decoderFor(bytes: Uint8Array): InstanceType<typeof TextDecoder> {
  return new TextDecoder(utf16Order(bytes.subarray(0, 32)) ?? 'utf-8');
}

/** Decodes a piece at a time, since the largest file is longer than a string can be. */
function* linesIn(name: string, bytes: Uint8Array): Generator<string> {
  const decoder = decoderFor(bytes);
  let rest = '';
  for (let at = 0; at < bytes.length; at += PIECE) {
    // A CR at the end of a piece may be the start of a CRLF.
    const lines = (rest + decoder.decode(bytes.subarray(at, at + PIECE), { stream: true })).split(/\r*\n|\r(?!\r*$)/);
    rest = lines.pop() ?? '';
    yield* lines;
    if (rest.length > PIECE) throw new InputError(`${name} is damaged: it has a line of over ${PIECE} characters`);
  }
  yield rest + decoder.decode();
}

/** Whether the bytes are a tape or disk in our own format. */
function isMediumFile(bytes: Uint8Array): boolean {
  return decoderFor(bytes).decode(bytes.subarray(0, 64)).trimStart().startsWith(MAGIC);
}

/** The format that a file is in; an empty or new one is MDK's if it has MDK's extension and can be. */
export function mediumFormat(name: string, bytes: Uint8Array, { byteSize }: WordFormat): MediumFormat {
  if (bytes.length === 0) return name.endsWith('.dev') && byteSize === 64 ? 'mdk' : 'mixlab';
  return isMediumFile(bytes) ? 'mixlab' : 'mdk';
}

function decodeMdk(name: string, bytes: Uint8Array, { byteSize }: WordFormat): Blocks {
  const refuse = (cause: string): InputError =>
    new InputError(`${name} is not a tape or disk: it does not start with "${MAGIC}", and ${cause}`);
  if (bytes.length % MDK_BLOCK_BYTES !== 0)
    throw refuse(`as one of MDK's its block ${Math.floor(bytes.length / MDK_BLOCK_BYTES)} is cut short`);
  // A line of text in ASCII would pass for words, but for being printable from end to end.
  if (
    bytes.length > 0 &&
    bytes.every((byte) => (byte >= 0x20 && byte < 0x7f) || byte === 0x0a || byte === 0x0d || byte === 0x09)
  )
    throw refuse('it is text');
  if (bytes.length > 0 && byteSize !== 64)
    throw new InputError(`${name} is in MDK's format, which has byte size 64, but this run has ${byteSize}`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length / MDK_BLOCK_BYTES }, (_, block) =>
    Float64Array.from({ length: STORAGE_BLOCK }, (_, i) => {
      const bits = view.getUint32(block * MDK_BLOCK_BYTES + 4 * i, true);
      if (bits >= 2 * MDK_SIGN) throw refuse(`as one of MDK's its block ${block} is damaged at word ${i}`);
      return bits >= MDK_SIGN ? -(bits - MDK_SIGN) : bits;
    }),
  );
}

function decodeText(name: string, bytes: Uint8Array, { byteSize, wordSize, addressSize }: WordFormat): Blocks {
  const blocks: number[][] = [];
  let block: number[] | undefined;
  let stage: 'header' | 'body' | 'ended' = 'header';
  let lineNumber = 0;
  for (const line of linesIn(name, bytes)) {
    lineNumber++;
    const damaged = (cause: string): InputError =>
      new InputError(`${name}:${lineNumber}: ${block ? `block ${blocks.length - 1} ` : ''}${cause}`);
    const fields = line.trim().split(/\s+/);
    if (fields[0] === '') continue;
    if (stage === 'ended') throw damaged('text follows the line "end"');
    if (stage === 'header') {
      if (Number(fields[1]) > VERSION) throw damaged(`version ${fields[1]} of this format needs a newer mixlab`);
      if (fields.slice(0, 3).join(' ') !== `${MAGIC} ${VERSION} byte-size`)
        throw damaged(`expected "${MAGIC} ${VERSION} byte-size N"`);
      if (fields[3] !== String(byteSize))
        throw damaged(`it was written at byte size ${fields[3]}, but this run has ${byteSize}`);
      stage = 'body';
    } else if (fields[0] === 'block' || fields[0] === 'end') {
      if (block && block.length !== STORAGE_BLOCK)
        throw damaged(`has ${plural(block.length, 'word')}, not ${STORAGE_BLOCK}`);
      block = undefined;
      const number = /^\d+$/.test(fields[1] ?? '') ? Number(fields[1]) : -1;
      if (fields[0] === 'end') stage = 'ended';
      else if (number < blocks.length || (number > blocks.length && number >= addressSize))
        throw damaged('this block number is missing, out of order or too large');
      else blocks[number] = block = [];
    } else {
      const wrong = fields.find((field) => !/^[+-]?\d+$/.test(field) || Math.abs(Number(field)) >= wordSize);
      if (!block || wrong !== undefined)
        throw damaged(block ? `has "${wrong?.slice(0, 20)}", which is not the value of a word` : 'expected "block N"');
      for (const field of fields) block.push(Number(field));
    }
  }
  if (stage !== 'ended')
    throw new InputError(
      `${name} is cut short${block ? ` in or after block ${blocks.length - 1}` : ''}: it lacks the line "end"`,
    );
  return blocks;
}

/** @throws InputError naming the damaged block. */
export function decodeMedium(name: string, bytes: Uint8Array, words: WordFormat): Blocks {
  return (isMediumFile(bytes) ? decodeText : decodeMdk)(name, bytes, words);
}

export function encodeMedium(blocks: Blocks, { byteSize }: WordFormat, format: MediumFormat = 'mixlab'): Uint8Array {
  if (format === 'mdk') {
    const view = new DataView(new ArrayBuffer(blocks.length * MDK_BLOCK_BYTES));
    blocks.forEach((block, number) => {
      for (let i = 0; block && i < STORAGE_BLOCK; i++) {
        const negative = block[i] < 0 || Object.is(block[i], -0);
        view.setUint32(number * MDK_BLOCK_BYTES + 4 * i, Math.abs(block[i]) + (negative ? MDK_SIGN : 0), true);
      }
    });
    return new Uint8Array(view.buffer);
  }
  const content = new ByteBuffer();
  const encoder = new TextEncoder();
  content.write(encoder.encode(`${MAGIC} ${VERSION} byte-size ${byteSize}\n`));
  blocks.forEach((block, number) => {
    if (!block) return;
    const values = Array.from(block, (value, i) => formatValue(value) + ((i + 1) % WORDS_TO_A_LINE === 0 ? '\n' : ' '));
    content.write(encoder.encode(`block ${number}\n${values.join('')}`));
  });
  content.write(encoder.encode('end\n'));
  return content.bytes;
}
