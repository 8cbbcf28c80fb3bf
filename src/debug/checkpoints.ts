// The moments that a run can be restored to, kept within a budget of memory. When they outgrow it, those go first whose
// loss opens the smallest gap, with some favour to the neighbourhood of the present if there are many.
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
/** With fewer checkpoints than this, every gap takes long to replay, and none can be spared for a favour. */
const PLENTY = 64;
/**
 * A run whose length is not known cannot have even gaps at every moment. If each new gap is this many times the mean,
 * while the shortest neighbours are joined, the longest gap stays near that; with even gaps it would reach twice the mean.
 */
const GAP_TO_MEAN = Math.log(4);

const fixedBytes = ({ pages, ownBytes }: Checkpoint): number => ownBytes + REFERENCE_BYTES * pages.length;

export class Checkpoints<C extends Checkpoint> {
  bytes = 0;
  private readonly list: C[] = [];
  private readonly users = new Map<ArrayBufferView, number>();
  private readonly budget: number;
  private readonly onRemove: (checkpoint: C) => void;
  /** Whether the last to be added took the room of another. */
  private full = false;

  constructor(budget: number, onRemove: (checkpoint: C) => void = () => {}) {
    this.budget = budget;
    this.onRemove = onRemove;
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

  /** Whether a checkpoint at `time` would do more good than the one whose room it would take. */
  wants(time: number): boolean {
    const { list } = this;
    if (!this.full) return true;
    const [since, next] = [time - this.before(time).time, this.after(time)];
    const gap = (GAP_TO_MEAN * Math.max(time, list[list.length - 1].time)) / list.length;
    return next ? Math.min(since, next.time - time) >= gap * (list.length < PLENTY ? 0.6 : 1 / FAVOUR) : since >= gap;
  }

  /** Takes the place of any other of the same time. If there is no room for it, `expendable` is the first to go. */
  add(checkpoint: C, expendable?: C): void {
    let index = this.countUpTo(checkpoint.time);
    this.bytes += fixedBytes(checkpoint);
    for (const page of checkpoint.pages) {
      const users = this.users.get(page) ?? 0;
      if (users === 0) this.bytes += page.byteLength + PAGE_OVERHEAD;
      this.users.set(page, users + 1);
    }
    if (this.list[index - 1]?.time === checkpoint.time) this.remove(--index);
    this.list.splice(index, 0, checkpoint);
    this.full = this.isOver;
    while (this.isOver) {
      const spare = expendable ? this.list.indexOf(expendable) : -1;
      const victim = spare > 0 ? spare : this.leastMissed(checkpoint.time);
      if (victim === undefined) break;
      this.remove(victim);
    }
  }

  removeAfter(time: number): void {
    for (const keep = this.countUpTo(time); this.list.length > keep; ) this.remove(this.list.length - 1);
    this.full = false;
  }

  private get isOver(): boolean {
    return this.bytes > this.budget || this.list.length > MOST_CHECKPOINTS;
  }

  private countUpTo(time: number): number {
    return countUpTo(this.list, time, (checkpoint) => checkpoint.time);
  }

  /** Never the first, nor the one at the present. */
  private leastMissed(present: number): number | undefined {
    const { list } = this;
    const span = list[list.length - 1].time + 1;
    const favour = list.length < PLENTY ? 1 : FAVOUR;
    let [victim, least]: [number | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
    for (let index = 1; index < list.length; index++) {
      const { time } = list[index];
      const gap = (list[index + 1]?.time ?? 2 * time) - list[index - 1].time;
      const loss = gap / (1 + (favour - 1) * Math.min((16 * Math.abs(time - present)) / span, 1));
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
    this.onRemove(checkpoint);
  }
}
