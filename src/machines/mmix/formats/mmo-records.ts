// Reads an .mmo file as a sequence of records, with the loader's location and line worked out for each.
// It goes on after a flaw where it can; whether a flaw matters is for the caller to say.
import { ESCAPE, LOP, nextTetra, startsLikeObject, VERSION } from './mmo.ts';
import { decodeSymbols, type StoredSymbol } from './symbol-trie.ts';

export type Flaw =
  | 'not-an-object'
  | 'version'
  | 'truncated'
  | 'quote'
  | 'loc'
  | 'fixo'
  | 'fixrx-width'
  | 'fixrx-distance'
  | 'file-renamed'
  | 'file-unnamed'
  | 'line-without-file'
  | 'second-preamble'
  | 'post-y'
  | 'post-z'
  | 'early-stab'
  | 'early-end'
  | 'unknown-command'
  | 'no-stab'
  | 'stab-yz'
  | 'padding'
  | 'no-end'
  | 'end-count'
  | 'trailing-bytes';

/** A file's name is the same array wherever the file occurs. */
export interface Origin {
  readonly file: Uint8Array;
  readonly line: number;
}

export type ObjectRecord =
  /** The first is the time of creation, in seconds since 1970. */
  | { readonly kind: 'preamble'; readonly index: number; readonly tetra: number }
  /** A tetra to be XORed into memory at `address` rounded down. A `fix` mends a future reference. */
  | { readonly kind: 'data' | 'fix'; readonly address: bigint; readonly tetra: number; readonly origin?: Origin }
  | { readonly kind: 'fix-octa'; readonly address: bigint; readonly value: bigint }
  | { readonly kind: 'special'; readonly type: number; readonly address: bigint; readonly origin?: Origin }
  | { readonly kind: 'special-data'; readonly tetra: number }
  | { readonly kind: 'global'; readonly register: number; readonly value: bigint }
  | { readonly kind: 'symbols' }
  | { readonly kind: 'end' }
  | { readonly kind: 'symbol'; readonly symbol: StoredSymbol }
  /** `found` is the version of the file, or the true length of its symbol table. */
  | { readonly kind: 'flaw'; readonly flaw: Flaw; readonly found?: number };

const END_OF_FILE = new Error('the object file ends too soon');
const LOWEST_GLOBAL = 32;
const MISPLACED: Readonly<Record<number, Flaw>> = {
  [LOP.pre]: 'second-preamble',
  [LOP.stab]: 'early-stab',
  [LOP.end]: 'early-end',
};

const flaw = (name: Flaw, found?: number): ObjectRecord => ({ kind: 'flaw', flaw: name, found });
const isCommand = (tetra: number, lop: number): boolean => tetra >>> 16 === (ESCAPE << 8) + lop;

export class ObjectReader {
  /** How many tetras have been read. */
  count = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly files = new Map<number, Uint8Array>();
  private location = 0n;
  private file: Uint8Array | undefined;
  private line = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  tetraAt(index: number): number {
    return this.view.getUint32(4 * index);
  }

  *records(): Generator<ObjectRecord> {
    try {
      const first = this.next();
      if (!startsLikeObject(this.bytes)) return yield flaw('not-an-object');
      if (this.bytes[2] !== VERSION) yield flaw('version', this.bytes[2]);
      for (let index = 0; index < (first & 0xff); index++) yield { kind: 'preamble', index, tetra: this.next() };
      for (let register = yield* this.body(); register < 256; register++) {
        yield { kind: 'global', register, value: (BigInt(this.next()) << 32n) | BigInt(this.next()) };
      }
      yield* this.symbolTable();
    } catch (error) {
      if (error !== END_OF_FILE) throw error;
      yield flaw('truncated');
    }
  }

  private next(): number {
    if (4 * this.count + 4 > this.bytes.length) throw END_OF_FILE;
    return this.tetraAt(this.count++);
  }

  private origin(): Origin | undefined {
    return this.file && this.line > 0 ? { file: this.file, line: this.line } : undefined;
  }

  /** Everything up to the postamble. Returns the first global register. */
  private *body(): Generator<ObjectRecord, number> {
    for (let special = false; ; ) {
      let tetra = this.next();
      const quoted = isCommand(tetra, LOP.quote) && (tetra & 0xffff) === 1;
      if (quoted) tetra = this.next();
      const [lop, y, z] = [(tetra >> 16) & 0xff, (tetra >> 8) & 0xff, tetra & 0xff];
      if (quoted || tetra >>> 24 !== ESCAPE) yield special ? { kind: 'special-data', tetra } : this.data(tetra);
      else if (lop === LOP.post) {
        if (y !== 0 || z < LOWEST_GLOBAL) yield flaw(y === 0 ? 'post-z' : 'post-y');
        return z;
      } else {
        special = lop === LOP.spec;
        const record = this.command(lop, y, z);
        if (record) yield record;
      }
    }
  }

  private data(tetra: number): ObjectRecord {
    const record = { kind: 'data', address: this.location, tetra, origin: this.origin() } as const;
    this.location = nextTetra(this.location);
    if (this.line > 0) this.line++;
    return record;
  }

  private command(lop: number, y: number, z: number): ObjectRecord | undefined {
    const yz = (y << 8) + z;
    switch (lop) {
      case LOP.quote:
        return flaw('quote');
      case LOP.loc:
        if (z !== 1 && z !== 2) return flaw('loc');
        this.location = this.address(y, z);
        return undefined;
      case LOP.skip:
        this.location = BigInt.asUintN(64, this.location + BigInt(yz));
        return undefined;
      case LOP.fixo:
        if (z !== 1 && z !== 2) return flaw('fixo');
        return { kind: 'fix-octa', address: this.address(y, z), value: this.location };
      case LOP.fixr:
        return this.fix(yz, yz);
      case LOP.fixrx: {
        if (yz !== 16 && yz !== 24) return flaw('fixrx-width');
        const tetra = this.next();
        if (tetra >>> 24 > 1) return flaw('fixrx-distance');
        return this.fix(tetra, tetra >>> 24 ? (tetra & 0xffffff) - 2 ** yz : tetra);
      }
      case LOP.file:
        return this.selectFile(y, z);
      case LOP.line:
        if (!this.file) return flaw('line-without-file');
        this.line = yz;
        return undefined;
      case LOP.spec:
        return { kind: 'special', type: yz, address: this.location, origin: this.origin() };
      default:
        return flaw(MISPLACED[lop] ?? 'unknown-command');
    }
  }

  private address(topByte: number, tetras: number): bigint {
    const high = BigInt(topByte * 2 ** 24 + (tetras === 2 ? this.next() : 0));
    return BigInt.asUintN(64, (high << 32n) | BigInt(this.next()));
  }

  private fix(tetra: number, distance: number): ObjectRecord {
    return { kind: 'fix', address: BigInt.asUintN(64, this.location - BigInt(4 * distance)), tetra };
  }

  private selectFile(number: number, tetras: number): ObjectRecord | undefined {
    const known = this.files.get(number);
    if (!known && tetras === 0) return flaw('file-unnamed');
    const padded = this.bytes.subarray(4 * this.count, 4 * (this.count + tetras));
    for (let i = 0; i < tetras; i++) this.next();
    this.file = known ?? (padded.includes(0) ? padded.subarray(0, padded.indexOf(0)) : padded);
    if (known && tetras > 0) return flaw('file-renamed');
    this.files.set(number, this.file);
    this.line = 0;
    return undefined;
  }

  private *symbolTable(): Generator<ObjectRecord> {
    const head = this.next();
    if (!isCommand(head, LOP.stab)) return yield flaw('no-stab');
    if (head & 0xffff) yield flaw('stab-yz');
    yield { kind: 'symbols' };
    const start = this.count;
    let at = 4 * start;
    const nextByte = (): number => {
      if (at % 4 === 0) this.next();
      return this.bytes[at++];
    };
    for (const symbol of decodeSymbols(nextByte)) yield { kind: 'symbol', symbol };
    while (at % 4 !== 0) if (nextByte() !== 0) yield flaw('padding');
    // The count has 16 bits, and a large table has more tetras than that.
    const length = (this.count - start) & 0xffff;
    const tail = this.next();
    if (!isCommand(tail, LOP.end)) return yield flaw('no-end');
    if ((tail & 0xffff) !== length) return yield flaw('end-count', length);
    yield { kind: 'end' };
    if (4 * this.count < this.bytes.length) yield flaw('trailing-bytes');
  }
}
