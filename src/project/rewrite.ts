// New text for a file that exists, in the form that its owner's editor gave it: the same encoding, byte-order mark and
// line ends. It is the reverse of `sourceFile`.
import { InputError } from '../core/errors.ts';
import { concatBytes } from '../core/host.ts';
import { decodeText, type Encoding, encodeText, sourceFile } from '../core/source.ts';

const MARKS: readonly (readonly number[])[] = [
  [0xef, 0xbb, 0xbf],
  [0xff, 0xfe],
  [0xfe, 0xff],
];
/** DOS and CP/M end a text with it. */
const CTRL_Z = '\x1a';
const LINE_END = /(\r\r\n|\r\n?|\n)/;

function encode(text: string, encoding: Encoding): Uint8Array {
  if (encoding !== 'utf-16le' && encoding !== 'utf-16be') return encodeText(text, encoding);
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}

/** The commonest line end, and the ends of the lines that have each text, the last first. */
function lineEndsOf(raw: string): { usual: string; byText: Map<string, string[]> } {
  const parts = raw.split(LINE_END);
  const pairs = parts.flatMap((end, i) => (i % 2 === 1 ? [[parts[i - 1], end]] : []));
  const counts = new Map<string, number>();
  const byText = new Map<string, string[]>();
  for (const [text, end] of pairs.reverse()) {
    counts.set(end, (counts.get(end) ?? 0) + 1);
    const ends = byText.get(text) ?? [];
    byText.set(text, ends);
    ends.push(end);
  }
  const [[usual] = ['\n']] = [...counts].sort(([, a], [, b]) => b - a);
  return { usual, byText };
}

/** @throws InputError at the first character that Windows-1252 lacks. */
function checkCharacters(name: string, text: string): void {
  for (const { 0: character, index } of text.matchAll(/[^\0-\x7f]/gu)) {
    if (decodeText(encodeText(character, 'windows-1252')).text === character) continue;
    const line = text.slice(0, index).split('\n').length;
    throw new InputError(`line ${line} has "${character}", which ${name}'s encoding, Windows-1252, lacks`);
  }
}

/**
 * The bytes of `text`, saved as `old` was. Where `old` mixes line ends, the lines that are still there keep theirs.
 * @throws InputError when `old` is not text, or the new text would not be read back as it is.
 */
export function rewritten(name: string, old: Uint8Array, text: string): Uint8Array {
  const before = sourceFile(name, old);
  const wanted = sourceFile(name, text).text;
  if (before.text === wanted) return old;
  const { text: raw, encoding } = decodeText(old);
  if (encoding === 'windows-1252') checkCharacters(name, wanted);
  const mark = MARKS.find((bytes) => bytes.every((byte, i) => old[i] === byte)) ?? [];
  const ending = raw.includes(CTRL_Z) && !before.text.includes(CTRL_Z) ? CTRL_Z : '';
  const { usual, byText } = lineEndsOf(raw.replace(/^\ufeff/, ''));
  // One line's CR and the next one's LF may run together, and then all lines get the usual end.
  for (const endOf of [(line: string): string => byText.get(line)?.pop() ?? usual, (): string => usual]) {
    const lines = wanted.split('\n');
    const body = lines.map((line, i) => (i < lines.length - 1 ? line + endOf(line) : line)).join('');
    const bytes = concatBytes([Uint8Array.from(mark), encode(body + ending, encoding)]);
    if (sourceFile(name, bytes).text === wanted) return bytes;
  }
  throw new InputError(`in ${name}'s encoding, ${encoding}, this text would be read back as another`);
}
