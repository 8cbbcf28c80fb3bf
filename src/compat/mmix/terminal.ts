// The streams of a simulation: the simulator's own text, and the Host through which the program reads and writes.
import { ByteBuffer } from '../../core/byte-buffer.ts';
import type { FileSystem, Host } from '../../core/host.ts';
import { bytesOfString, nameBytes } from '../mmixal/byte-strings.ts';
import { type Environment, type LineSource, panic } from './environment.ts';

/** The program takes typed input in pieces of a line, or of this many bytes, and each piece is prompted for. */
const TYPED_PIECE = 255;
const FILE_PIECE = 0x10000;

export class Terminal implements Host {
  readonly files: FileSystem | undefined;
  readonly environment: Environment;
  private readonly isInteractive: () => boolean;
  /** The input from `heldFrom` on that has come. */
  private readonly held = new ByteBuffer();
  private heldFrom = 0;
  private used = 0;
  private inputFile: LineSource | undefined;
  /** Whether standard input has ended in the middle of a line, which the program has yet to be told. */
  private lineIsOpen = false;

  constructor(environment: Environment, isInteractive: () => boolean) {
    this.environment = environment;
    this.files = environment.files;
    this.isInteractive = isInteractive;
  }

  /** This and `warn` take byte strings. */
  print(text: string): void {
    this.environment.write(bytesOfString(text), 'stdout');
  }

  warn(text: string): void {
    this.environment.write(bytesOfString(text), 'stderr');
  }

  cannotOpen(name: string): void {
    this.warn(`Sorry, I can't open file ${nameBytes(name)}!\n`);
  }

  /** Makes a file the program's standard input from now on. */
  readFrom(name: string): void {
    const file = this.environment.openLines(name);
    if (file) [this.inputFile, this.heldFrom, this.held.length] = [file, this.used, 0];
    else this.cannotOpen(name);
  }

  input(position: number): Uint8Array {
    if (position >= this.heldFrom + this.held.length) {
      this.held.write(bytesOfString(this.inputFile ? (this.inputFile(FILE_PIECE) ?? '') : this.typed()));
    }
    return this.held.bytes.subarray(position - this.heldFrom);
  }

  release(position: number): void {
    this.used = position;
    if (position === this.heldFrom + this.held.length) [this.heldFrom, this.held.length] = [position, 0];
  }

  output(bytes: Uint8Array, stream: 'stdout' | 'stderr'): void {
    this.environment.write(bytes, stream);
  }

  private typed(): string {
    if (this.isInteractive()) this.print('StdIn> ');
    const piece = this.environment.readLine(TYPED_PIECE);
    if (piece === undefined && !this.lineIsOpen) throw panic('End of file on standard input; use the -f option, not <');
    this.lineIsOpen = piece !== undefined && !piece.endsWith('\n');
    return piece ?? '';
  }
}
