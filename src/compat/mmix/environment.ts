// All that the `mmix` command needs of the world, and how it ends in failure.
import type { FileSystem } from '../../core/host.ts';

/** Gives the next line with its newline, but at most `limit` bytes; nothing at the end. Lines are byte strings. */
export type LineSource = (limit?: number) => string | undefined;

export interface Environment {
  write(bytes: Uint8Array, stream: 'stdout' | 'stderr'): void;
  /** Standard input, which the prompt and the program share. */
  readonly readLine: LineSource;
  /** These three give nothing, or false, if the file cannot be used. `modified` is in seconds since 1970. */
  openLines(name: string): LineSource | undefined;
  readFile(name: string): { readonly bytes: Uint8Array; readonly modified: number } | undefined;
  writeFile(name: string, bytes: Uint8Array): boolean;
  /** The files that the program opens. */
  readonly files?: FileSystem;
  /** Called often during a run. Tells whether the user has pressed Ctrl-C since the last call. */
  interrupted(): Promise<boolean>;
}

export const STATUS = { usage: 255, panic: 254, cannotOpen: 253, badObject: 252 } as const;

/** Ends the command. The message goes to standard error as it is. */
export class Exit extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const panic = (cause: string): Exit => new Exit(STATUS.panic, `Panic: ${cause}!\n`);
