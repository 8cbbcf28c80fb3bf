// Helpers for tests of the MMIX machine.
import { firesWatch } from '../../src/core/base-machine.ts';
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

/** What `run` must do under probes, by single steps. */
export function stepUntilProbe(machine, probes, budget) {
  for (let left = budget; left > 0; left--) {
    const address = machine.pc;
    const waits = probes.addresses?.includes(address) || probes.mnemonics?.includes(machine.decode(address).mnemonic);
    if (waits) return { reason: 'breakpoint', address };
    const step = machine.step();
    if (step.stop && step.stop.reason !== 'halt') return step.stop;
    if (firesWatch(probes, step)) return { reason: 'breakpoint', address };
    if (step.stop) return step.stop;
  }
  return { reason: 'limit', limit: 'steps' };
}

/** Counts the instructions that the machine leaves to its interpreter. */
export function meter(machine) {
  const count = { interpreted: 0 };
  const run = machine.interpreter.run.bind(machine.interpreter);
  machine.interpreter.run = (budget) => {
    const before = machine.instructions;
    const outcome = run(budget);
    count.interpreted += machine.instructions - before;
    return outcome;
  };
  return count;
}
