// How often each instruction has run, and at what cost. Costs are kept too, since a program may rewrite itself.
import type { ProfileEntry } from '../../../core/machine.ts';
import { BAD_GUESS_OOPS, OPCODES } from '../instructions.ts';

const ROW_BITS = 10;
const [COUNT, TAKEN, MEMS, OOPS] = [0, 1, 2, 3];
const COLUMNS = 4;

/** Whether the opcode is a branch, and going this way is against its guess. */
export function isBadGuess(op: number, taken: boolean): boolean {
  return (op & 0xe0) === 0x40 && taken === op < 0x50;
}

export class Profile {
  private readonly sheets = new Map<number, Float64Array>();
  private lastKey = -1;
  private last: Float64Array = new Float64Array(0);

  /** Adds `times` runs of opcode `op` at an address, all of which jumped or none. */
  add(hi: number, lo: number, op: number, taken: boolean, times: number): void {
    const key = (hi >>> 0) * 2 ** (30 - ROW_BITS) + (lo >>> (ROW_BITS + 2));
    if (key !== this.lastKey) {
      this.last = this.sheets.get(key) ?? new Float64Array(COLUMNS << ROW_BITS);
      this.sheets.set(key, this.last);
      this.lastKey = key;
    }
    const row = ((lo >>> 2) % (1 << ROW_BITS)) * COLUMNS;
    const { last } = this;
    last[row + COUNT] += times;
    if (taken) last[row + TAKEN] += times;
    last[row + MEMS] += times * OPCODES[op].mems;
    last[row + OOPS] += times * (OPCODES[op].oops + (isBadGuess(op, taken) ? BAD_GUESS_OOPS : 0));
  }

  entries(): ProfileEntry[] {
    const entries: ProfileEntry[] = [];
    for (const [key, sheet] of [...this.sheets].sort(([a], [b]) => a - b)) {
      for (let row = 0; row < sheet.length; row += COLUMNS) {
        if (sheet[row + COUNT] === 0) continue;
        entries.push({
          address: (BigInt(key) << BigInt(ROW_BITS + 2)) + BigInt((4 * row) / COLUMNS),
          count: sheet[row + COUNT],
          taken: sheet[row + TAKEN],
          cost: { mems: sheet[row + MEMS], oops: sheet[row + OOPS] },
        });
      }
    }
    return entries;
  }
}
