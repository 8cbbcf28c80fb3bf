// The source files of one assembly. Each is read and split into lexemes once, however many passes there are.
import type { AssembleOptions } from '../../../core/definition.ts';
import type { SourceFile } from '../../../core/source.ts';
import { overlongLine } from '../../../core/source-limits.ts';
import { type Lexeme, lexFile, placeOf } from './lexer.ts';
import { bytesOf, contentsOf } from './literals.ts';
import type { Line } from './macros.ts';
import { Problem } from './problems.ts';

export class Files {
  readonly main: SourceFile;
  /** With the `tokens` option: every line of every file as it is written, with its comment. */
  readonly written: Line[] | undefined;
  private readonly read: AssembleOptions['include'];
  private readonly readBytes: AssembleOptions['includeBytes'];
  private readonly binaries = new Map<string, Uint8Array | undefined>();
  private readonly byName = new Map<string, { readonly source: SourceFile; readonly lines: readonly Line[] }>();
  private readonly byRequest = new Map<string, SourceFile | undefined>();

  constructor(main: SourceFile, { include, includeBytes, tokens }: AssembleOptions) {
    this.main = main;
    this.read = include;
    this.readBytes = includeBytes;
    this.written = tokens ? [] : undefined;
  }

  /** Every file that was used, the main one first. */
  get sources(): SourceFile[] {
    return [...this.byName.values()].map(({ source }) => source);
  }

  lines(source: SourceFile): readonly Line[] {
    const { written } = this;
    const file = this.byName.get(source.name) ?? {
      source,
      lines: lexFile(source, written && ((line) => written.push(line))),
    };
    this.byName.set(source.name, file);
    return file.lines;
  }

  /** The lines of the file that a string names. */
  include(name: Lexeme): readonly Line[] {
    const [path, from] = [contentsOf(name), name.span.file];
    const request = `${from}\n${path}`;
    if (!this.byRequest.has(request)) this.byRequest.set(request, this.read?.(path, from));
    const source = this.byRequest.get(request);
    const excess = source && !this.byName.has(source.name) && overlongLine(source);
    if (excess) {
      throw new Problem(placeOf(name), excess.code, `line ${excess.line} of ${path} is too long`, { fatal: true });
    }
    if (source) return this.lines(source);
    const hint = this.read
      ? 'it must be a text file, beside this one or in the current folder'
      : 'no files can be included here';
    throw new Problem(placeOf(name), 'include-not-found', `cannot include ${path}`, { hint });
  }

  /** The bytes of the file that a string names. */
  binary(name: Lexeme): Uint8Array {
    const [path, from] = [contentsOf(name), name.span.file];
    const request = `${from}\n${path}`;
    if (!this.binaries.has(request)) this.binaries.set(request, this.readBytes?.(path, from));
    const bytes = this.binaries.get(request);
    if (bytes) return bytes;
    const hint = this.readBytes
      ? 'it must be beside this file or in the current folder'
      : 'no files can be included here';
    throw new Problem(placeOf(name), 'include-not-found', `cannot include ${path}`, { hint });
  }

  /** The bytes of a string, in the encoding of the file that it is written in. */
  stringBytes(lexeme: Lexeme): Uint8Array {
    return bytesOf(lexeme, this.byName.get(lexeme.span.file)?.source.encoding);
  }
}
