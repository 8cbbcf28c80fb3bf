// Code that a later line assembled something on top of, after a change of location such as ORIG.
import type { CheckInfo } from '../../core/checks.ts';
import type { Machine } from '../../core/machine.ts';
import type { Placement } from '../../core/program.ts';
import type { Findings } from './findings.ts';
import { ALL_PARTS, Shadow } from './shadow.ts';

export const OVERLAP_CHECK: CheckInfo = {
  code: 'code-overwritten',
  summary: 'a change of location puts a later line on top of an instruction',
};

const end = ({ address, size }: Placement): bigint => address + BigInt(size);

/** Reports each stretch of lines that lands on code once, and returns the lines of those stretches. */
export function findOverlaps(machine: Machine, findings: Findings): Placement[] {
  const placements = machine.program.placements.filter(({ kind, size }) => kind !== 'reserved' && size > 0);
  const code = new Shadow();
  const blamed: Placement[] = [];
  if (!findings.isOn(OVERLAP_CHECK.code)) return blamed;
  let reported = false;
  for (const [i, placement] of placements.entries()) {
    if (i > 0 && placement.address !== end(placements[i - 1])) reported = false;
    const lost: Placement | undefined =
      !reported && code.union(placement)
        ? placements.findLast((other, j) => j < i && other.address < end(placement) && placement.address < end(other))
        : undefined;
    if (lost) {
      reported = true;
      findings.add({
        code: OVERLAP_CHECK.code,
        place: placement,
        message: `this is assembled at address ${machine.formatAddress(placement.address)}, on top of an instruction`,
        hint: 'move one of the two parts to another location',
        notes: [{ place: lost, message: 'this is the instruction that is lost' }],
      });
    }
    if (reported && code.union(placement)) blamed.push(placement);
    code.set(placement, placement.kind === 'code' ? ALL_PARTS : 0);
  }
  return blamed;
}
