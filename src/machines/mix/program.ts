// An assembled MIX program: its memory image, and the MIX it was assembled for.
import type { Program } from '../../core/program.ts';
import type { ModelName } from './instructions.ts';

export interface MixProgram extends Program {
  readonly machine: 'mix';
  readonly model: ModelName;
  readonly byteSize: number;
  /** The value of each cell that the program fills, by address; -0 is minus zero. Other cells start as +0. */
  readonly cells: ReadonlyMap<number, number>;
}
