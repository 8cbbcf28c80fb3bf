// Where computed jumps have gone: the interpreter notes it, and the translator follows it.
import { JUMP_COUNT, JUMPS } from './layout.ts';
import type { Memory } from './memory.ts';

/** Remembers, as far as there is room, that the instruction at `from` went to `to`. */
export function noteJump(memory: Memory, from: number, to: number): void {
  const at = (JUMPS >> 2) + 2 * (((Math.imul(from, 0x9e3779b1) >>> 18) + (to >>> 2)) % JUMP_COUNT);
  memory.words[at] = from;
  memory.words[at + 1] = to;
}

/** For each address, where its instruction has been seen to go, if to a tetra below `limit`. */
export function seenJumps({ words }: Memory, limit: number): Map<number, number[]> {
  const jumps = new Map<number, number[]>();
  for (let at = JUMPS >> 2; at < (JUMPS >> 2) + 2 * JUMP_COUNT; at += 2) {
    const to = words[at + 1];
    if (to > 0 && to < limit && to % 4 === 0) jumps.set(words[at], [...(jumps.get(words[at]) ?? []), to]);
  }
  return jumps;
}
