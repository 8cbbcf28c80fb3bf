// A program's 256 file handles, over the host's streams and files. Positions are kept here, so a run can be replayed.
import { concatBytes, type Host, isFailure, peekInput } from '../../../core/host.ts';
import { Refusal } from '../cpu/refusal.ts';

export interface OpenFile {
  /** A standard stream, or a handle of the host's file system. */
  readonly source: 'stdin' | 'stdout' | 'stderr' | number;
  readonly position: number;
  /** In BinaryReadWrite, reading forbids writing until the next seek, and writing forbids reading. */
  readonly readable: boolean;
  readonly writable: boolean;
  /** 0 to 4: TextRead, TextWrite, BinaryRead, BinaryWrite, BinaryReadWrite. */
  readonly mode: number;
}

export type FileTable = ReadonlyMap<number, OpenFile>;

const BINARY_READ = 2;
export const BINARY_READ_WRITE = 4;

/** The first piece to ask the host for, when reading a block and when reading a line. Later pieces double. */
const BLOCK_PIECE = 0x4000;
const LINE_PIECE = 256;

function opened(source: OpenFile['source'], mode: number, position = 0): OpenFile {
  return { source, position, mode, readable: mode % 2 === 0, writable: mode % 2 === 1 || mode === BINARY_READ_WRITE };
}

export class Files {
  private table = new Map([
    [0, opened('stdin', 0)],
    [1, opened('stdout', 1)],
    [2, opened('stderr', 1)],
  ]);
  private readonly host: Host;

  constructor(host: Host) {
    this.host = host;
  }

  capture(): FileTable {
    return new Map(this.table);
  }

  restore(table: FileTable): void {
    this.table = new Map(table);
  }

  canRead(handle: number): boolean {
    return this.table.get(handle)?.readable ?? false;
  }

  canWrite(handle: number): boolean {
    return this.table.get(handle)?.writable ?? false;
  }

  open(handle: number, name: string, mode: number): boolean {
    this.close(handle);
    const source = this.host.files?.open(name, mode === 0 || mode === BINARY_READ ? 'read' : 'create');
    if (typeof source === 'number') this.table.set(handle, opened(source, mode));
    return typeof source === 'number';
  }

  close(handle: number): boolean {
    const file = this.table.get(handle);
    this.table.delete(handle);
    return file !== undefined && (typeof file.source !== 'number' || !this.host.files?.close(file.source));
  }

  /** Closes the host's files, and returns why the first that failed did. */
  closeAll(): string | undefined {
    const failures = [...this.table].map(([handle, { source }]) => {
      if (typeof source !== 'number') return undefined;
      this.table.delete(handle);
      const failure = this.host.files?.close(source);
      return failure && `the file on handle ${handle} could not be saved: ${failure.message}`;
    });
    return failures.find((failure) => failure !== undefined);
  }

  /**
   * The bytes from `skip` past the position, without using them up: `limit` of them, or fewer at the end of the file or
   * up to and including a `delimiter`. Nothing if reading fails.
   * @throws Refusal when they have yet to be typed.
   */
  peek(handle: number, skip: number, limit: number, delimiter?: number): Uint8Array | undefined {
    const file = this.table.get(handle);
    if (!file) return undefined;
    if (typeof file.source !== 'number') {
      const bytes = peekInput(this.host, file.position + skip, limit, delimiter);
      if (!bytes) throw new Refusal('input', 'waiting for input');
      return bytes;
    }
    const parts: Uint8Array[] = [];
    for (let count = 0; count < limit; ) {
      const wanted = Math.min(limit - count, Math.max(count, delimiter === undefined ? BLOCK_PIECE : LINE_PIECE));
      const part = this.host.files?.read(file.source, file.position + skip + count, wanted);
      if (!part || isFailure(part)) return undefined;
      const end = delimiter === undefined ? -1 : part.indexOf(delimiter);
      parts.push(end < 0 ? part : part.subarray(0, end + 1));
      if (end >= 0 || part.length < wanted) break;
      count += wanted;
    }
    return concatBytes(parts);
  }

  /** Uses up `count` bytes that `peek` returned. */
  consume(handle: number, count: number): void {
    const file = this.table.get(handle);
    if (!file) return;
    this.table.set(handle, { ...file, position: file.position + count, writable: false });
    if (file.source === 'stdin') this.host.release?.(file.position + count);
  }

  write(handle: number, bytes: Uint8Array): boolean {
    const file = this.table.get(handle);
    if (!file?.writable || file.source === 'stdin') return false;
    if (typeof file.source !== 'number') {
      if (bytes.length > 0) this.host.output(bytes, file.source);
      return true;
    }
    if (this.host.files?.write(file.source, file.position, bytes)) return false;
    this.table.set(handle, { ...file, position: file.position + bytes.length, readable: false });
    return true;
  }

  /** A negative offset counts from the end, which is -1. */
  seek(handle: number, offset: number): boolean {
    const file = this.table.get(handle);
    if (!file || file.mode < BINARY_READ || typeof file.source !== 'number') return false;
    const position = offset < 0 ? (this.host.files?.size(file.source) ?? 0) + offset + 1 : offset;
    this.table.set(handle, opened(file.source, file.mode, position < 0 ? file.position : position));
    return position >= 0;
  }

  tell(handle: number): number {
    const file = this.table.get(handle);
    return file && file.mode >= BINARY_READ ? file.position : -1;
  }
}
