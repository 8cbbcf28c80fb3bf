// Work that may take long, done in slices, so that the thread that asked for it can listen and draw in between.

/** `busy`: there is more to do. `input`: the program waits for input; proceed again when it has come. */
export type Pending = 'busy' | 'input';

/** Yields between slices of about a millisecond. */
export type Work<T> = Generator<Pending, T, void>;

/** Work looks here between slices, and winds up early if it is set. */
export interface PauseFlag {
  paused: boolean;
}

const USUAL_SLICE_MS = 10;

/** A move under way. Until it has its outcome, the machine may be at any point of the run. */
export class Move<T extends object> {
  private readonly work: Work<T>;
  private readonly flag: PauseFlag = { paused: false };
  private outcome: T | undefined;

  constructor(start: (flag: PauseFlag) => Work<T>) {
    this.work = start(this.flag);
  }

  /** Works for about that long, or until the move ends or the program waits for input. */
  proceed(milliseconds: number = USUAL_SLICE_MS): T | Pending {
    const deadline = performance.now() + milliseconds;
    while (!this.outcome) {
      const { done, value } = this.work.next();
      if (done) this.outcome = value;
      else if (value === 'input' || performance.now() >= deadline) return value;
      if (done && !value) throw new Error('the move has failed, and cannot proceed');
    }
    return this.outcome;
  }

  /** Asks the move to end soon. Keep calling `proceed` until it has its outcome. */
  pause(): void {
    this.flag.paused = true;
  }

  /** Blocks until the move ends. If the program waits for input, the move is paused there. */
  finish(): T {
    for (;;) {
      const result = this.proceed(Number.POSITIVE_INFINITY);
      if (typeof result === 'object') return result;
      this.pause();
    }
  }
}
