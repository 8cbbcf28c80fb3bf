// What mixasm and mixvm see of their process, and the habits with file names that they share.
import { resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { readInputFile } from '../../node/files.ts';
import { stderr, stdout } from '../../node/output.ts';

export interface World {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  out(text: string): void;
  err(text: string): void;
}

export function processWorld(): World {
  return { cwd: process.cwd(), env: process.env, out: (text) => stdout.write(text), err: (text) => stderr.write(text) };
}

/** MDK adds the extension to any name that lacks it. */
export function withExtension(name: string, extension: string): string {
  return name.endsWith(extension) ? name : name + extension;
}

/** The file's contents, or the cause of the failure. */
export function tryReading({ cwd }: World, name: string): Uint8Array | string {
  const path = resolve(cwd, name);
  try {
    return readInputFile(path).bytes;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.replace(`cannot read ${path}: `, '');
  }
}
