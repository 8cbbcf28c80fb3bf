// A deck or tape is two programs in turn, often in the same cells: the loader, and what it loads. Which of them is
// running is read off memory, so that it is right at any point of a rewound run.
import type { State } from './cpu/state.ts';
import { loadedBy, type MixProgram } from './program.ts';
import { Subroutines } from './subroutines.ts';
import { wordOf } from './word.ts';

export interface Stage {
  readonly program: MixProgram;
  readonly subroutines: Subroutines;
}

export class Stages {
  private readonly state: State;
  private readonly whole: Stage;
  private readonly loader: Stage | undefined;
  private readonly loaded: Stage | undefined;
  /** Between the two, as while the words that waited for the loader's cells are moved there. */
  private readonly neither: Stage;

  constructor(state: State, program: MixProgram) {
    const stage = (own: MixProgram): Stage => ({ program: own, subroutines: new Subroutines(state, own) });
    this.state = state;
    this.whole = stage(program);
    this.loader = program.loader && stage(program.loader);
    this.loaded = program.loads && stage(loadedBy(program));
    this.neither = stage({ ...program, cells: new Map(), sources: [], symbols: [], placements: [] });
  }

  get present(): Stage {
    const { state, loader, loaded } = this;
    if (!loaded) return this.whole;
    if (loader && (state.instructions === 0 || this.likeness(loader) > this.likeness(loaded))) return loader;
    return loaded.program.cells.has(state.location) && this.likeness(loaded) > 0 ? loaded : this.neither;
  }

  /** How many of the cells around the location counter hold the stage's operations; programs change addresses. */
  private likeness({ program }: Stage): number {
    const { state } = this;
    const holds = (cell: number): boolean => {
      const value = program.cells.get(cell);
      if (value === undefined) return false;
      const [own, present] = [wordOf(value), state.peek(cell)].map((word) => state.words.unpack(word));
      return own.code === present.code && own.field === present.field;
    };
    const near = [-2, -1, 0, 1, 2].filter((offset) => holds(state.location + offset));
    return near.includes(0) ? near.length : 0;
  }
}
