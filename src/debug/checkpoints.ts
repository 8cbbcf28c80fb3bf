// The moments that a run can be restored to, kept within a budget of memory. When they outgrow it, those go first whose
// loss opens the smallest gap, with some favour to the neighbourhood of the present.
import { countUpTo } from './sorted.ts';

export interface Checkpoint {
  /** The number of instructions done. */
  readonly time: number;
  /** Memory that it may share with other checkpoints. */
  readonly pages: readonly ArrayBufferView[];
  /** Bytes that it holds besides. */
  readonly ownBytes: number;
}

const MOST_CHECKPOINTS = 4096;
/** What a typed array costs beyond its contents, and what each mention of one costs. */
const PAGE_OVERHEAD = 200;
const REFERENCE_BYTES = 24;
/** Next to the present, gaps may be this many times shorter than those furthest from it. */
const FAVOUR = 3;

const fixedBytes = ({ pages, ownBytes }: Checkpoint): number => ownBytes + REFERENCE_BYTES * pages.length;

export class Checkpoints<C extends Checkpoint> {
  bytes = 0;
  private readonly list: C[] = [];
  private readonly users = new Map<ArrayBufferView, number>();
  private readonly budget: number;

  constructor(budget: number) {
    this.budget = budget;
  }

  get count(): number {
    return this.list.length;
  }

  /** The latest at or before `time`. */
  before(time: number): C {
    return this.list[this.countUpTo(time) - 1];
  }

  /** The earliest after `time`. */
  after(time: number): C | undefined {
    return this.list[this.countUpTo(time)];
  }

  /** Takes the place of any other of the same time. */
  add(checkpoint: C): void {
    let index = this.countUpTo(checkpoint.time);
    this.bytes += fixedBytes(checkpoint);
    for (const page of checkpoint.pages) {
      const users = this.users.get(page) ?? 0;
      if (users === 0) this.bytes += page.byteLength + PAGE_OVERHEAD;
      this.users.set(page, users + 1);
    }
    if (this.list[index - 1]?.time === checkpoint.time) this.remove(--index);
    this.list.splice(index, 0, checkpoint);
    while (this.bytes > this.budget || this.list.length > MOST_CHECKPOINTS) {
      const victim = this.leastMissed(checkpoint.time);
      if (victim === undefined) break;
      this.remove(victim);
    }
  }

  removeAfter(time: number): void {
    for (const keep = this.countUpTo(time); this.list.length > keep; ) this.remove(this.list.length - 1);
  }

  private countUpTo(time: number): number {
    return countUpTo(this.list, time, (checkpoint) => checkpoint.time);
  }

  /** Never the first, nor the one at the present. */
  private leastMissed(present: number): number | undefined {
    const { list } = this;
    const span = list[list.length - 1].time + 1;
    let [victim, least]: [number | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
    for (let index = 1; index < list.length; index++) {
      const { time } = list[index];
      const gap = (list[index + 1]?.time ?? 2 * time) - list[index - 1].time;
      const loss = gap / (1 + (FAVOUR - 1) * Math.min((16 * Math.abs(time - present)) / span, 1));
      if (time !== present && loss < least) [victim, least] = [index, loss];
    }
    return victim;
  }

  private remove(index: number): void {
    const [checkpoint] = this.list.splice(index, 1);
    this.bytes -= fixedBytes(checkpoint);
    for (const page of checkpoint.pages) {
      const users = (this.users.get(page) ?? 1) - 1;
      if (users > 0) this.users.set(page, users);
      else {
        this.users.delete(page);
        this.bytes -= page.byteLength + PAGE_OVERHEAD;
      }
    }
  }
}
