// The part of a file that the editor annotates. It reaches well beyond the lines in view, and moves in large steps, so
// that a file of ordinary length is annotated whole, and a very long one costs no more than that.
import type { SourceLine } from '../src/core/diagnostic.ts';

export interface Excerpt {
  readonly file: string;
  readonly first: number;
  readonly last: number;
}

const BLOCK_LINES = 400;

/** With at least a block of lines on either side of `line`. */
export function excerptAround({ file, line }: SourceLine): Excerpt {
  const start = line - (line % BLOCK_LINES);
  return { file, first: Math.max(start - BLOCK_LINES, 1), last: start + 2 * BLOCK_LINES };
}

export const sameExcerpt = (a: Excerpt | undefined, b: Excerpt): boolean => a?.file === b.file && a.last === b.last;

export const holds = ({ file, first, last }: Excerpt, place: SourceLine): boolean =>
  place.line >= first && place.line <= last && place.file === file;
