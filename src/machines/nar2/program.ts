// A program for NAR 2 or NAR 1: the words that it puts in memory.
import type { Program } from '../../core/program.ts';
import type { ModelName } from './model.ts';

export const RELATIVE_CHOICES = ['own', 'next'] as const;

export interface NarProgram extends Program {
  readonly machine: ModelName;
  /** Signed words by address. The other cells hold zero. */
  readonly cells: ReadonlyMap<number, number>;
  /** What BN is to the R flag: the instruction's own address, or the next. */
  readonly relative: (typeof RELATIVE_CHOICES)[number];
}

/** The value of BN in the address calculation of the instruction at `address`. */
export function counterAt({ relative }: Pick<NarProgram, 'relative'>, address: number): number {
  return relative === 'next' ? address + 1 : address;
}
