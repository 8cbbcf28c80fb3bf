// Drives the debugger's moves in slices, so that requests are heard while the program runs or waits for input.
import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import type { Outcome } from '../../debug/debugger.ts';
import type { Move } from '../../debug/move.ts';

const SLICE_MS = 10;

/** One journey, of one move or of many, from a request to the next stop. */
export class Pilot {
  paused = false;
  private readonly onWaiting: () => void;
  private resume: (() => void) | undefined;
  private lastBreath = performance.now();

  /** `onWaiting` is called whenever the program starts to wait for input. */
  constructor(onWaiting: () => void) {
    this.onWaiting = onWaiting;
  }

  async drive(move: Move<Outcome>): Promise<Outcome> {
    for (;;) {
      if (performance.now() - this.lastBreath >= SLICE_MS) {
        await breathe();
        // Messages go out only between slices, so the run waits for a client that is behind.
        while (process.stdout.writableNeedDrain && !this.paused) await sleep(1);
        this.lastBreath = performance.now();
      }
      if (this.paused) move.pause();
      const result = move.proceed(SLICE_MS);
      if (typeof result === 'object') return result;
      if (result === 'input' && !this.paused) {
        this.onWaiting();
        await new Promise<void>((resolve) => {
          this.resume = resolve;
        });
      }
    }
  }

  /** Input has come. */
  wake(): void {
    this.resume?.();
  }

  pause(): void {
    this.paused = true;
    this.wake();
  }
}
