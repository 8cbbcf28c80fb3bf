import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MachineEntry } from '../../src/core/definition.ts';
import { entryNamed } from '../../src/core/load.ts';
import type { Machine } from '../../src/core/machine.ts';
import { MemoryHost, type MemoryHostOptions } from '../../src/core/memory-host.ts';
import { registerValues } from '../../src/core/report.ts';
import { sourceFile } from '../../src/core/source.ts';
import { formatValue } from '../../src/core/value.ts';
import { Debugger, type DebuggerOptions } from '../../src/debug/debugger.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { root } from '../support/command.ts';

export async function assembled(machine: string, text: string, name = 'p') {
  const definition = await entryNamed(MACHINES, machine).load();
  const { program, diagnostics } = definition.assemble(sourceFile(name, text));
  if (!program) throw new Error(JSON.stringify(diagnostics));
  return { definition, program };
}

export async function debugging(
  machine: string,
  text: string,
  world: MemoryHostOptions = {},
  options: DebuggerOptions = {},
) {
  const { definition, program } = await assembled(machine, text);
  const host = new MemoryHost(world);
  return { debug: new Debugger(definition, program, { ...options, host }), host, definition, program };
}

export function examplesOf({ name, extensions }: MachineEntry) {
  const folder = join(root, 'examples', name);
  return readdirSync(folder)
    .filter((file) => file.endsWith(extensions[0]))
    .map((file) => ({ file, text: readFileSync(join(folder, file), 'utf8') }));
}

/** All that a program can see of itself, as far as its source lines reach. */
export function stateOf(machine: Machine) {
  const cells = machine.program.placements.flatMap(({ address, size, kind }) =>
    Array.from({ length: Math.min(kind === 'code' ? 1 : size, 64) }, (_, i) =>
      formatValue(machine.readCell(address + BigInt(i), 1)),
    ),
  );
  const { pc, instructions, cost } = machine;
  return { pc, instructions, cost, registers: registerValues(machine), cells: cells.join() };
}
