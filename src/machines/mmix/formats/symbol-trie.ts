// The symbol table of an .mmo file: a ternary search trie, written node by node. Names can be of any length, so
// nothing here recurses.
import { ByteBuffer } from '../../../core/byte-buffer.ts';

/** Bits of a node's first byte. Its low four bits tell what kind of value follows. */
const WIDE_CHARACTER = 0x80;
const HAS_LEFT = 0x40;
const HAS_MIDDLE = 0x20;
const HAS_RIGHT = 0x10;
const VALUE_KIND = 0x0f;
const REGISTER = 0x0f;
/** Kinds 1 to 8 are values of that many bytes; 9 to 14 are offsets into the data segment, 8 bytes shorter. */
const IN_DATA_SEGMENT = 8;
const DATA_SEGMENT = 1n << 61n;
/** An undefined symbol has two zero bytes, which no value needs. */
const UNDEFINED_LENGTH = 2;
const LAST_DIGIT = 0x80;

export interface SymbolValue {
  readonly kind: 'pure' | 'register' | 'undefined';
  readonly value: bigint;
  readonly serial: number;
}

interface TrieNode<T> {
  readonly character: number;
  readonly parent?: TrieNode<T>;
  left?: TrieNode<T>;
  middle?: TrieNode<T>;
  right?: TrieNode<T>;
  entry?: T;
  /** Whether the node goes to the file. */
  kept?: boolean;
}

function valueBytes({ kind, value, serial }: SymbolValue): { readonly code: number; readonly bytes: number[] } {
  const inData = kind === 'pure' && value >> 48n === DATA_SEGMENT >> 48n;
  const bytes: number[] = [];
  for (let rest = inData ? value - DATA_SEGMENT : value; rest > 0n || bytes.length === 0; rest >>= 8n) {
    bytes.unshift(Number(rest & 0xffn));
  }
  if (kind === 'undefined') bytes.push(0);
  const code = kind === 'register' ? REGISTER : bytes.length + (inData ? IN_DATA_SEGMENT : 0);
  const digits = [LAST_DIGIT + (serial & 0x7f)];
  for (let rest = serial >> 7; rest > 0; rest >>= 7) digits.unshift(rest & 0x7f);
  return { code, bytes: [...bytes, ...digits] };
}

/** The shape of the trie depends on every name ever added and on their order, also on names that are not kept. */
export class SymbolTrie<T extends SymbolValue> {
  private readonly root: TrieNode<T> = { character: ':'.charCodeAt(0), kept: true };

  /** `name` lacks its leading colon. A name that is kept without an entry leaves only its letters in the file. */
  add(name: ArrayLike<number>, keep: boolean, entry?: T): void {
    let node = this.root;
    for (let i = 0; i < name.length; i++) {
      const character = name[i];
      node.middle ??= { character, parent: node };
      node = node.middle;
      while (node.character !== character) {
        const side = character < node.character ? 'left' : 'right';
        const child: TrieNode<T> = node[side] ?? { character, parent: node };
        node[side] = child;
        node = child;
      }
    }
    if (!keep) return;
    node.entry = entry;
    for (let above: TrieNode<T> | undefined = node; above && !above.kept; above = above.parent) above.kept = true;
  }

  /** Meets each kept node twice: before its left subtree, and between that and its middle and right subtrees. */
  private *walk(): Generator<readonly [node: TrieNode<T>, first: boolean]> {
    const stack: (readonly [TrieNode<T> | undefined, boolean])[] = [[this.root, true]];
    for (let top = stack.pop(); top; top = stack.pop()) {
      const [node, first] = top;
      if (!node?.kept) continue;
      yield [node, first];
      if (first) stack.push([node.right, true], [node.middle, true], [node, false], [node.left, true]);
    }
  }

  /** The entries in the order of their names, or in the order in which their nodes start in the file. */
  entries(order: 'name' | 'node'): T[] {
    const entries: T[] = [];
    for (const [{ entry }, first] of this.walk()) if (entry && first === (order === 'node')) entries.push(entry);
    return entries;
  }

  encode(): Uint8Array {
    const output = new ByteBuffer();
    for (const [{ character, left, middle, right, entry }, first] of this.walk()) {
      const { code, bytes } = entry ? valueBytes(entry) : { code: 0, bytes: [] };
      const links = (left?.kept ? HAS_LEFT : 0) | (middle?.kept ? HAS_MIDDLE : 0) | (right?.kept ? HAS_RIGHT : 0);
      if (first) output.write([links | code]);
      else if (middle?.kept || entry) output.write([character, ...bytes]);
    }
    return output.bytes;
  }
}

export interface StoredSymbol extends SymbolValue {
  /** Without the leading colon. A character above 255 is a code unit of UTF-16; the others are bytes. */
  readonly name: readonly number[];
  /** The bytes that the value would take if written out in full: 8 for an address in the data segment. */
  readonly length: number;
}

function readValue(code: number, nextByte: () => number): Omit<StoredSymbol, 'name'> {
  const inData = code > IN_DATA_SEGMENT && code !== REGISTER;
  const length = code === REGISTER ? 1 : inData ? code - IN_DATA_SEGMENT : code;
  let value = 0n;
  for (let i = 0; i < length; i++) value = (value << 8n) | BigInt(nextByte());
  let serial = 0;
  for (let digit = 0; digit < LAST_DIGIT; ) {
    digit = nextByte();
    serial = (serial << 7) | (digit & ~LAST_DIGIT);
  }
  if (inData) return { kind: 'pure', value: DATA_SEGMENT + value, serial, length: 8 };
  const kind = code === REGISTER ? 'register' : code === UNDEFINED_LENGTH && value === 0n ? 'undefined' : 'pure';
  return { kind, value, serial, length };
}

/** The symbols in the order of their names. Bytes are asked for only as they are needed. */
export function* decodeSymbols(nextByte: () => number): Generator<StoredSymbol> {
  const name: number[] = [];
  /** What is still to read: a whole node, or the part after the left subtree of a node with this first byte. */
  const stack: { readonly depth: number; readonly control?: number }[] = [{ depth: 0 }];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { depth, control } = top;
    if (control === undefined) {
      const first = nextByte();
      stack.push({ depth, control: first });
      if (first & HAS_LEFT) stack.push({ depth });
      continue;
    }
    if (control & HAS_RIGHT) stack.push({ depth });
    if (!(control & (HAS_MIDDLE | VALUE_KIND))) continue;
    name.length = depth;
    name.push(control & WIDE_CHARACTER ? (nextByte() << 8) | nextByte() : nextByte());
    if (control & VALUE_KIND) yield { name: name.slice(1), ...readValue(control & VALUE_KIND, nextByte) };
    if (control & HAS_MIDDLE) stack.push({ depth: depth + 1 });
  }
}
