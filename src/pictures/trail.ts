// The last reads and writes before a moment. They are found by running the last instructions again, so they are the same
// however the moment was reached.
import { overlaps } from '../core/base-machine.ts';
import type { AddressRange, Machine, MemoryAccess, Step } from '../core/machine.ts';
import type { FieldMark } from '../core/panels.ts';
import type { Field } from '../debug/words.ts';
import type { Marked } from './picture.ts';

/** How many instructions it reaches back. */
export const TRAIL_STEPS = 64;
/** A comparison reads two items, and an exchange writes two. */
const MARKED_STEPS = 2;

interface Touch {
  readonly access: MemoryAccess;
  /** The time just after its instruction. */
  readonly time: number;
  /** Set if only some bytes of the word were used. */
  readonly bytes?: FieldMark;
}

/** Some memory, or (L:R) of it. */
export interface Spot extends AddressRange {
  readonly part?: Field;
}

function meets({ access, bytes }: Touch, spot: Spot): boolean {
  const { part } = spot;
  return overlaps(access, spot) && (!bytes || !part || (bytes.first <= part.right && part.left <= bytes.last));
}

export class Trail {
  private readonly machine: Machine;
  private readonly now: number;
  /** The latest first. */
  private readonly touches: Touch[] = [];
  private coming: readonly FieldMark[] = [];

  constructor(machine: Machine) {
    this.machine = machine;
    this.now = machine.instructions;
  }

  /** Takes the step that the machine has just made. */
  add({ accesses }: Step): void {
    const time = this.machine.instructions;
    if (time < this.now - TRAIL_STEPS) return;
    for (const access of time > this.now - TRAIL_STEPS ? accesses : [])
      this.touches.unshift({ access, time, bytes: this.coming.find(({ address }) => address === access.address) });
    this.coming = this.machine.fields?.() ?? [];
  }

  /** The last address in the range that was read or written. */
  latestIn(range: AddressRange): bigint | undefined {
    const address = this.touches.find(({ access }) => overlaps(access, range))?.access.address;
    return address !== undefined && address < range.address ? range.address : address;
  }

  /** For each spot, whether one of the last instructions that read any of them, or that wrote any, did so there. */
  marksOn(spots: readonly Spot[]): Marked[] {
    const marks = spots.map((): Marked => ({}));
    const times = { read: new Set<number>(), write: new Set<number>() };
    for (const touch of this.touches) {
      const { time, access } = touch;
      const counted = times[access.kind];
      if (counted.size >= MARKED_STEPS && !counted.has(time)) continue;
      for (const [i, spot] of spots.entries()) {
        if (!meets(touch, spot)) continue;
        counted.add(time);
        if (!marks[i].mark) marks[i] = { mark: access.kind === 'read' ? 'read' : 'written', fresh: time === this.now };
      }
    }
    return marks;
  }
}
