// The one file of the user's that `mixlab ide` gives out, and with --save writes. It is read afresh for each request.
import { createHash, timingSafeEqual } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { rewritten } from '../project/rewrite.ts';
import { readInputFile, writeAtomically } from './files.ts';

const hashOf = (content: string | Uint8Array): Buffer => createHash('sha256').update(content).digest();

/** As an HTTP entity tag. */
const versionOf = (bytes: Uint8Array): string => `"${hashOf(bytes).toString('base64url')}"`;

export class ServedFile {
  readonly name: string;
  readonly machine: string;
  /** Tells it from other files of its name, without telling where it is. */
  readonly id: string;
  private readonly path: string;
  private readonly key: string | undefined;
  /** What was last written here, and the file as it was before the first of those writes. */
  private written: { readonly version: string; readonly model: Uint8Array } | undefined;

  /** Only those who show `key` may write it; without one, nobody may. */
  constructor(path: string, machine: string, key?: string) {
    this.name = basename(path);
    this.machine = machine;
    this.id = hashOf(realpathSync(path)).toString('hex').slice(0, 16);
    this.path = path;
    this.key = key;
  }

  get isWritable(): boolean {
    return this.key !== undefined;
  }

  accepts(key: string): boolean {
    return this.key !== undefined && timingSafeEqual(hashOf(key), hashOf(this.key));
  }

  /** @throws InputError when it cannot be read. */
  read(): { bytes: Uint8Array; version: string } {
    const { bytes } = readInputFile(this.path);
    return { bytes, version: versionOf(bytes) };
  }

  /**
   * Replaces the text, if the file is still at `version`. Returns whether it was.
   * @throws InputError when it cannot be written; the file is then as it was.
   */
  write(text: string, version: string): boolean {
    const present = this.read();
    if (present.version !== version) return false;
    // On its way through an edit, a text may for a moment have no line end, or no character that shows its encoding.
    const model = this.written?.version === version ? this.written.model : present.bytes;
    const bytes = rewritten(this.name, model, text);
    writeAtomically(this.path, bytes);
    this.written = { version: versionOf(bytes), model };
    return true;
  }
}
