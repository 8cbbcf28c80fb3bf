// The profile in translated code: a 64-bit counter for each passage through the code, and not for each instruction.
import type { Operand, Statement } from './code.ts';
import { i64 } from './operators.ts';

export const COUNTER_BYTES = 8;

export class Counters<Passage> {
  private readonly passages: Passage[] = [];
  private readonly place: number | undefined;

  /** `place` is where the counters start in memory. Without one there is no profile, and counting takes no code. */
  constructor(place: number | undefined) {
    this.place = place;
  }

  get isOn(): boolean {
    return this.place !== undefined;
  }

  /** The room that the counters so far take. */
  get bytes(): number {
    return COUNTER_BYTES * this.passages.length;
  }

  /** The code that adds to a new counter. */
  count(passage: Passage, times: Operand<'i64'> = 1): Statement {
    if (this.place === undefined) return [];
    const counter = this.place + COUNTER_BYTES * (this.passages.push(passage) - 1);
    return i64.store(counter, i64.add(i64.load(counter), times));
  }

  /** Tells `add` of each passage that has been made since the last call. */
  settle(memory: WebAssembly.Memory, add: (passage: Passage, times: number) => void): void {
    const counters = new BigUint64Array(memory.buffer, this.place, this.passages.length);
    for (const [i, passage] of this.passages.entries()) if (counters[i] > 0n) add(passage, Number(counters[i]));
    counters.fill(0n);
  }
}
