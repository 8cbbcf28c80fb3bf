// Carries a debugger's move along in slices, and lets the worker hear its messages between them.
import type { Move } from '../../src/debug/move.ts';

/** The longest that a message waits. */
const SLICE_MS = 12;

export interface Course<T> {
  /** After each slice that leaves more to do. */
  busy(): void;
  /** The program waits for input. The move goes on at `resume`. */
  waiting(): void;
  done(outcome: T): void;
  failed(error: unknown): void;
}

export class Driver {
  /** A timer would wait 4 ms between slices; a message to oneself waits only for other messages. */
  private readonly channel = new MessageChannel();
  private current: { proceed(): void; end(): void } | undefined;
  private scheduled = false;

  constructor() {
    this.channel.port1.onmessage = () => {
      this.scheduled = false;
      this.current?.proceed();
    };
  }

  get moving(): boolean {
    return this.current !== undefined;
  }

  /** Does the first slice at once. No other move may be under way. */
  start<T extends object>(move: Move<T>, course: Course<T>): void {
    const attempt = (work: () => ReturnType<Move<T>['proceed']>): void => {
      try {
        const result = work();
        if (result === 'input') course.waiting();
        else if (result === 'busy') {
          this.resume();
          course.busy();
        } else {
          this.current = undefined;
          course.done(result);
        }
      } catch (error) {
        this.current = undefined;
        course.failed(error);
      }
    };
    this.current = {
      proceed: () => attempt(() => move.proceed(SLICE_MS)),
      end: () => {
        move.pause();
        attempt(() => move.finish());
      },
    };
    this.current.proceed();
  }

  resume(): void {
    if (!this.scheduled && this.current) this.channel.port2.postMessage(undefined);
    this.scheduled ||= this.moving;
  }

  /** Ends the move under way, if there is one, where it is. */
  stop(): void {
    while (this.current) this.current.end();
  }
}
