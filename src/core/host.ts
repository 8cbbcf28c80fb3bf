// All that a machine can see of the world. Every read names its position, and machines keep positions in their own
// state, so a run is a function of what the host returns and can be replayed.
import { printable } from './source.ts';

/** Files for a program. Handles are the file system's to choose. No method throws. */
export interface FileSystem {
  /**
   * `read`: an existing file. `update`: an existing file, to read and write. `create`: emptied or made, to read and
   * write. `replace`: like `create`, but the file of that name changes only on `close`, all at once.
   * @returns a handle, or why not.
   */
  open(name: string, mode: 'read' | 'update' | 'create' | 'replace'): number | FileFailure;
  /** Fewer than `length` bytes only at the end of the file. */
  read(handle: number, position: number, length: number): Uint8Array | FileFailure;
  write(handle: number, position: number, bytes: Uint8Array): FileFailure | undefined;
  size(handle: number): number;
  close(handle: number): FileFailure | undefined;
  /** Cuts the file short, or extends it with zeros. */
  resize?(handle: number, size: number): FileFailure | undefined;
  /** Deletes a file, but no folder. Its open handles go on working. */
  remove?(name: string): FileFailure | undefined;
  /** Gives a file, but no folder, another name. A file that has that name is replaced. */
  rename?(from: string, to: string): FileFailure | undefined;
  /** The names in a folder, in any order; none if it cannot be read. The program's own folder is `.`. */
  list?(folder: string): readonly string[];
}

export interface FileFailure {
  readonly failure: 'missing' | 'denied' | 'other';
  /** The cause, without the file's name. */
  readonly message: string;
  /** POSIX's name for the cause, such as `EISDIR`, where it has one. */
  readonly code?: string;
}

export const MISSING: FileFailure = { failure: 'missing', message: 'no such file' };
export const IS_FOLDER: FileFailure = { failure: 'other', message: 'it is a folder', code: 'EISDIR' };

/** What a folder holds, when `paths` lead to all files and have `/` between their parts. */
export function namesInFolder(paths: Iterable<string>, folder: string): string[] {
  const prefix = folder === '.' ? '' : `${folder}/`;
  const inside = [...paths].filter((path) => path.startsWith(prefix));
  return [...new Set(inside.map((path) => path.slice(prefix.length).split('/')[0]))];
}

export interface Host {
  /**
   * Standard input from byte `position` on: whatever is at hand, nothing at all at its end, or `undefined` when more
   * may yet come, which makes the machine stop with the reason `input`. The machine does not change the bytes.
   */
  input(position: number): Uint8Array | undefined;
  /**
   * For a keyboard that a program can test without waiting: whether the byte at `position`, or the end of the input,
   * has come by the time `now`, which is the machine's count of instructions.
   * - `false`: no key yet. The machine goes on, and asks again at a later time.
   * - `true`: `input` has it, from now on. A host without this method counts as having all its input from the start,
   *   and if its `input` gives `undefined`, the machine stops with the reason `input` as usual.
   * A program that is plainly waiting for a key does not poll: the machine calls `input` at once. When it polls and
   * when it waits must follow from the machine's state alone, so that a replay asks the same questions.
   */
  poll?(position: number, now: number): boolean;
  /**
   * Tells that the machine cannot take the line of input at `position`. If a person typed it, the host gives them the
   * reason and returns true, and the machine reads the next line in its place. Otherwise the machine faults.
   */
  askAgain?(position: number, reason: string): boolean;
  /** Tells that input before `position` is used up, unless the machine is rewound. */
  release?(position: number): void;
  /** The bytes are the host's only until it returns. `unit` tells apart the devices that share a stream. */
  output(bytes: Uint8Array, stream: 'stdout' | 'stderr', unit?: number): void;
  /** Without it, no file opens. */
  readonly files?: FileSystem;
}

/** What a host that asks again says. */
export const askingAgain = (reason: string): string => `${printable(reason)}; type the line again\n`;

export function isFailure(result: unknown): result is FileFailure {
  return typeof result === 'object' && result !== null && 'failure' in result;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/**
 * `limit` bytes of standard input from `position`, or fewer at its end or up to and including the first `delimiter`.
 * `undefined` when they have not all come yet.
 */
export function peekInput(host: Host, position: number, limit: number, delimiter?: number): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  for (let count = 0; count < limit; ) {
    const part = host.input(position + count)?.subarray(0, limit - count);
    if (!part) return undefined;
    const end = delimiter === undefined ? -1 : part.indexOf(delimiter);
    parts.push(end < 0 ? part : part.subarray(0, end + 1));
    if (end >= 0 || part.length === 0) break;
    count += part.length;
  }
  return concatBytes(parts);
}
