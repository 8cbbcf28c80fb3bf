// The call stack as an editor shows it: a frame for each subroutine under way, and one for each macro that the innermost
// has stepped into. A caller's frame has the line of its own source, even where a macro makes the call.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { SourceLine } from '../../core/diagnostic.ts';
import { type Machine, runningProgram } from '../../core/machine.ts';
import { subroutineName } from '../../debug/locations.ts';
import { linesAt } from './lines.ts';
import { referenceTo } from './memory.ts';
import type { Sources } from './sources.ts';

export interface ShownFrame {
  /** Its place in the machine's call stack. */
  readonly depth: number;
  readonly address: bigint;
  readonly entry: bigint | undefined;
  /** What kind of frame it is, if not a plain call. */
  readonly note: string | undefined;
  readonly line: SourceLine | undefined;
}

/**
 * Innermost first. `level` is the innermost level of macros to show at the next instruction. After a halt there is no
 * next one, so the instruction at `halt` stands for it.
 */
export function framesOf(machine: Machine, level: number, halt?: bigint): ShownFrame[] {
  const program = runningProgram(machine);
  return machine.callStack().flatMap(({ address: own, entry, trap }, depth, { length }) => {
    const address = depth === 0 ? (halt ?? own) : own;
    const start = entry ?? (depth === length - 1 && !machine.context ? program.entry : undefined);
    const lines = linesAt(machine, address).slice(0, depth === 0 ? level + 1 : 1);
    return (lines.length > 0 ? lines : [undefined])
      .map((line, i) => ({ depth, address, entry: start, note: i > 0 ? 'macro' : trap, line }))
      .reverse();
  });
}

export function describeFrame(
  machine: Machine,
  sources: Sources,
  frame: ShownFrame,
  id: number,
): DebugProtocol.StackFrame {
  const { address, entry = address, note, line } = frame;
  const name = subroutineName(machine, entry) ?? machine.formatAddress(entry);
  return {
    id,
    name: note ? `${name} (${note})` : name,
    instructionPointerReference: referenceTo(machine, address),
    ...((line && sources.locate(line)) ?? { line: 0, column: 0 }),
  };
}
