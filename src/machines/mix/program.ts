// An assembled MIX program: its memory image, and the MIX it was assembled for.
import type { Placement, Program } from '../../core/program.ts';
import type { ModelName } from './instructions.ts';

export interface MixPlacement extends Placement {
  /** The word that the line made, even if a later line took its cell. */
  readonly value?: number;
  /** What the source line does not show: the statement that a macro produced, or a literal. */
  readonly text?: string;
}

export interface MixProgram extends Program {
  readonly machine: 'mix';
  readonly model: ModelName;
  readonly byteSize: number;
  /** The value of each cell that the program fills, by address; -0 is minus zero. Other cells start as +0. */
  readonly cells: ReadonlyMap<number, number>;
  readonly placements: readonly MixPlacement[];
  /** Start by pressing the GO button. */
  readonly go?: boolean;
  /** Cards that lie in the card reader, ahead of its other input. */
  readonly cards?: readonly string[];
  /** The blocks mounted on each of these units. A block is 100 values, -0 being minus zero. */
  readonly tapes?: ReadonlyMap<number, readonly (readonly number[])[]>;
}
