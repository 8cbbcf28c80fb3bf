// The ways out of a translated function. The code returns only the number of an exit; what the exit means, and what
// is still to be counted there, was worked out while translating.
import { br, Label, type Local, type Statement } from './code.ts';

export interface Uses {
  /** How often the exit has been taken. */
  uses: number;
  /** How many of those times the profile has heard of. */
  settled: number;
}

export class Exits<Exit> {
  /** Must enclose all the blocks. The code after it puts the variables back and returns the exit's number. */
  readonly out = new Label();
  readonly all: (Exit & Uses)[] = [];
  private readonly number: Local<'i32'>;

  /** `number` is the variable that holds it on the way out. */
  constructor(number: Local<'i32'>) {
    this.number = number;
  }

  /** The code that leaves by a new exit. */
  leave(exit: Exit): Statement {
    return [this.number.set(this.all.push({ uses: 0, settled: 0, ...exit }) - 1), br(this.out)];
  }

  /** The exit whose number the function has returned. */
  taken(number: number): Exit {
    const exit = this.all[number];
    exit.uses++;
    return exit;
  }

  /** Tells `add` of each exit that has been taken since the last call. */
  settle(add: (exit: Exit, times: number) => void): void {
    for (const exit of this.all) {
      if (exit.uses > exit.settled) add(exit, exit.uses - exit.settled);
      exit.settled = exit.uses;
    }
  }
}
