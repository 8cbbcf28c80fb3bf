// `--trace`: a line for each instruction, with its number, place and effect.
import { changesOf, formatChanges } from '../core/changes.ts';
import type { Machine, Stop } from '../core/machine.ts';
import { placementAt } from '../core/program.ts';
import { printable } from '../core/source.ts';
import { stderr } from '../node/output.ts';

/** Returns a stand-in for `machine.run`. */
export function tracer(machine: Machine): (budget: number) => Stop {
  const { program } = machine;
  const manyFiles = program.sources.length > 1;
  return (budget) => {
    for (const end = machine.instructions + budget; machine.instructions < end; ) {
      const { text, address } = machine.decode(machine.pc);
      const step = machine.step();
      if (step.stop && step.stop.reason !== 'halt') return step.stop;
      const place = placementAt(program, address);
      const line = place ? `${manyFiles ? `${place.file}:` : 'line '}${place.line}` : '';
      const where = `${String(machine.instructions).padStart(7)}  ${machine.formatAddress(address)}  ${line.padEnd(9)}`;
      const row = `${text.padEnd(22)} ${formatChanges(changesOf(machine, step))}`.trimEnd();
      stderr.write(`${stderr.paint('faint', printable(where))} ${printable(row)}\n`);
      if (step.stop) return step.stop;
    }
    return machine.run(0);
  };
}
