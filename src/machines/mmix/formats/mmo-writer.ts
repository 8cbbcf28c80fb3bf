// Writes an .mmo file. It keeps track of what a loader would believe, and says only what the loader does not know.
// Where the format leaves a choice, it chooses as MMIXware does, so that the files are the same byte for byte.
import { ByteBuffer } from '../../../core/byte-buffer.ts';
import { ESCAPE, LOP, nextTetra, TEXT_END, VERSION } from './mmo.ts';

const MAX_YZ = 0xffff;
const MAX_FILES = 256;
const MAX_NAME_BYTES = 4 * 255;

export class ObjectWriter {
  private readonly output = new ByteBuffer();
  private readonly bytesOf: (text: string) => ArrayLike<number>;
  /** The tetra being filled. */
  private partial: Uint8Array | undefined;
  private readonly fileNumbers = new Map<string, number>();
  private readonly namedFiles = new Set<number>();
  private source = { file: '', line: 0 };
  /** The loader's location, file and line. The location is in doubt after special data. */
  private location: bigint | undefined = 0n;
  private file: number | undefined;
  private line = 0;
  /** `ended` until a command follows, which is what tells the loader that special data is over. */
  private packet: 'open' | 'ended' | undefined;
  private packetTetra = 0n;

  /** The time stamp is left 0. */
  constructor(mainFile: string, bytesOf: (text: string) => ArrayLike<number>) {
    this.bytesOf = bytesOf;
    this.fileNumbers.set(mainFile, 0);
    this.command(LOP.pre, (VERSION << 8) + 1, 0);
  }

  /** Names the source line of what follows. */
  setSource(file: string, line: number): void {
    if (!this.fileNumbers.has(file)) this.fileNumbers.set(file, this.fileNumbers.size);
    this.source = { file, line };
  }

  /** Adds `size` bytes that lie within one tetra. In special data, `address` counts from the start of the packet. */
  data(address: bigint, size: number, value: number): void {
    if (this.packet === 'open') {
      if (address >> 2n !== this.packetTetra) this.flush();
      this.packetTetra = address >> 2n;
    } else {
      if (this.location === undefined || address >> 2n !== this.location >> 2n) this.moveTo(address);
      if (!this.partial && address < TEXT_END) this.tellSource();
      if (this.packet === 'ended') this.command(LOP.skip, 0);
    }
    const offset = Number(address & 3n);
    this.partial ??= new Uint8Array(4);
    for (let i = 0; i < size; i++) this.partial[offset + i] = value >>> (8 * (size - 1 - i));
    if (offset + size === 4) this.flush();
  }

  /** Has the loader put `target` in the octa at `address`, or in the relative address of the instruction there. */
  fix(address: bigint, bits: 16 | 24 | 64, target: bigint): void {
    this.moveTo(target);
    const distance = Number(BigInt.asIntN(64, target - address) >> 2n);
    if (bits === 64) this.addressCommand(LOP.fixo, address);
    else if (distance >= 0 && distance <= MAX_YZ) this.command(LOP.fixr, distance);
    else this.command(LOP.fixrx, bits, distance < 0 ? 2 ** 24 + 2 ** bits + distance : distance);
  }

  beginSpecial(type: number, address: bigint): void {
    this.moveTo(address);
    this.tellSource();
    this.command(LOP.spec, type);
    this.packet = 'open';
  }

  endSpecial(): void {
    this.flush();
    if (this.packet) this.packet = 'ended';
  }

  /** `globals` are the values of $rG to $255, and `symbols` is the encoded symbol table. */
  finish(globals: readonly bigint[], symbols: Uint8Array): Uint8Array {
    const halves = globals.flatMap((value) => [Number(value >> 32n), Number(value & 0xffffffffn)]);
    this.command(LOP.post, 256 - globals.length, ...halves);
    this.command(LOP.stab, 0);
    this.padded(symbols);
    this.command(LOP.end, Math.ceil(symbols.length / 4) & MAX_YZ);
    return this.output.bytes;
  }

  private tetra(value: number): void {
    this.output.write([value >>> 24, value >>> 16, value >>> 8, value]);
  }

  private padded(bytes: ArrayLike<number>): void {
    this.output.write(bytes);
    this.output.write(new Uint8Array(-bytes.length & 3));
  }

  private command(lop: number, yz: number, ...operands: number[]): void {
    this.flush();
    this.output.write([ESCAPE, lop, yz >> 8, yz]);
    for (const operand of operands) this.tetra(operand);
    if (this.packet === 'ended') this.packet = undefined;
  }

  private addressCommand(lop: number, address: bigint): void {
    const [high, low] = [Number(address >> 32n), Number(address & 0xffffffffn)];
    if (high & 0xffffff) this.command(lop, 2, high, low);
    else this.command(lop, ((high >>> 24) << 8) + 1, low);
  }

  private flush(): void {
    if (!this.partial) return;
    if (this.partial[0] === ESCAPE) this.output.write([ESCAPE, LOP.quote, 0, 1]);
    this.output.write(this.partial);
    this.partial = undefined;
    this.location = this.packet === 'open' || this.location === undefined ? undefined : nextTetra(this.location);
    if (this.line > 0) this.line++;
  }

  private moveTo(address: bigint): void {
    this.flush();
    const distance = this.location === undefined ? -1n : BigInt.asIntN(64, address - this.location);
    if (distance < 0n || distance > MAX_YZ) this.addressCommand(LOP.loc, address);
    else if (distance > 0n) this.command(LOP.skip, Number(distance));
    this.location = address;
  }

  /** A file or line that the format cannot express is given as line 0, which means none. */
  private tellSource(): void {
    const number = this.fileNumbers.get(this.source.file) ?? MAX_FILES;
    if (number !== this.file && number < MAX_FILES) {
      const name = this.namedFiles.has(number) ? [] : Array.from(this.bytesOf(this.source.file)).slice(-MAX_NAME_BYTES);
      if (name.length === 0 && !this.namedFiles.has(number)) name.push(0);
      this.command(LOP.file, (number << 8) + Math.ceil(name.length / 4));
      this.padded(name);
      this.namedFiles.add(number);
      [this.file, this.line] = [number, 0];
    }
    if (number === this.file && this.source.line === this.line) return;
    const line = number === this.file && this.source.line <= MAX_YZ ? Math.max(this.source.line, 0) : 0;
    if (line !== this.line) this.command(LOP.line, line);
    this.line = line;
  }
}
