// Stepping by source lines. An instruction from a macro has a line at each level: the call, then the line in the macro,
// and so on inward. The levels show as frames, and at the start of a call only the call shows until one steps in.
import type { SourceLine } from '../../core/diagnostic.ts';
import { type Machine, runningProgram } from '../../core/machine.ts';
import { placementAt } from '../../core/program.ts';
import type { Debugger, Outcome } from '../../debug/debugger.ts';
import type { Move } from '../../debug/move.ts';
import type { Pilot } from './pilot.ts';

/** Outermost first; empty where there is no source. */
export function linesAt(machine: Machine, address: bigint): SourceLine[] {
  const placement = placementAt(runningProgram(machine), address);
  return placement ? [placement, ...(placement.calls ?? [])].reverse() : [];
}

export const sameLine = (a: SourceLine, b?: SourceLine): boolean => a.file === b?.file && a.line === b.line;

/** How many levels, from the outermost, the two have in common. */
function sharedLevels(a: readonly SourceLine[], b: readonly SourceLine[]): number {
  const level = a.findIndex((line, i) => !sameLine(line, b[i]));
  return level < 0 ? a.length : level;
}

/** The outermost level whose line starts at this address, or else the innermost. */
export function usualLevel(machine: Machine, address: bigint): number {
  const lines = linesAt(machine, address);
  return Math.max(Math.min(sharedLevels(lines, linesAt(machine, address - 1n)), lines.length - 1), 0);
}

/** Repeats a move until it leaves the present line of that level. */
export async function leaveLine(
  debug: Debugger,
  pilot: Pilot,
  level: number,
  move: () => Move<Outcome>,
): Promise<Outcome> {
  const { machine } = debug;
  const lines = linesAt(machine, machine.pc);
  // A jump back within a plain line starts the line again; a loop inside a macro is part of the one call.
  const isCall = level < lines.length - 1;
  for (;;) {
    const from = machine.pc;
    const outcome = await pilot.drive(move());
    const stays = sharedLevels(lines, linesAt(machine, machine.pc)) > level && (isCall || machine.pc > from);
    if (outcome.reason !== 'done' || !stays) return outcome;
    if (pilot.paused) return { ...outcome, reason: 'paused' };
  }
}

/** Back to the start of the line that ran last. */
export async function previousLine(debug: Debugger, pilot: Pilot): Promise<Outcome> {
  const { machine } = debug;
  const continuesLine = (): boolean => {
    const lines = linesAt(machine, machine.pc);
    return lines.length > 0 && sharedLevels(lines, linesAt(machine, machine.pc - 1n)) === lines.length;
  };
  let outcome = await pilot.drive(debug.step('backward'));
  while (outcome.reason === 'done' && debug.time > 0 && !pilot.paused && continuesLine()) {
    const [from, time] = [machine.pc, debug.time];
    outcome = await pilot.drive(debug.step('backward'));
    const { address, size } = machine.decode(machine.pc);
    // The line was entered in its middle, by a jump.
    if (address + BigInt(size) !== from) return pilot.drive(debug.goTo(time));
  }
  return outcome;
}
