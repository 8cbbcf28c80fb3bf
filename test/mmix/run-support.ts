// Helpers for tests of the MMIX machine.
import { MemoryHost } from '../../src/core/memory-host.ts';
import { assemble } from '../../src/machines/mmix/assembler/assemble.ts';
import { MmixMachine } from '../../src/machines/mmix/machine.ts';

export function programOf(source) {
  const { program, diagnostics } = assemble(source);
  if (!program) throw new Error(diagnostics.map(({ line, message }) => `${line}: ${message}`).join('\n'));
  return program;
}

/** A machine for `code`, which starts at Main = #100 and is followed by a halt. `data` comes first, at `Data`. */
export function machineFor(code, { data = '', input, files, interactive, ...options } = {}) {
  const source = ` LOC Data_Segment\nData GREG @\n${data}\n LOC #100\nMain IS @\n${code}\n TRAP 0,Halt,0\n`;
  const host = new MemoryHost({ input, files, interactive });
  const machine = new MmixMachine(programOf(source), { host, ...options });
  const address = (name) => machine.program.symbols.find((symbol) => symbol.name === name).value;
  const read = (...names) => names.map((name) => BigInt.asIntN(64, machine.readRegister(name)));
  return { machine, host, address, read };
}

export function ran(code, options) {
  const made = machineFor(code, options);
  return { ...made, stop: made.machine.run(10_000_000) };
}

export const DATA = 0x2000000000000000n;
export const POOL = 0x4000000000000000n;
export const STACK = 0x6000000000000000n;
