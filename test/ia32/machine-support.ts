// Assembles a few lines as a Linux or DOS program and runs them.
import { expect } from 'vitest';
import type { MachineOptions } from '../../src/core/machine.ts';
import { MemoryHost, type MemoryHostOptions } from '../../src/core/memory-host.ts';
import { findSymbol, placementAt } from '../../src/core/program.ts';
import { registerValues } from '../../src/core/report.ts';
import { assemble } from '../../src/machines/ia32/assembler/assemble.ts';
import { Ia32Machine } from '../../src/machines/ia32/machine.ts';

type Options = MachineOptions & MemoryHostOptions;

export function load(source: string, options: Options = {}) {
  const { program, diagnostics } = assemble(source);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  if (!program) throw new Error('no program');
  const host = new MemoryHost(options);
  const machine = new Ia32Machine(program, { host, ...options });
  const at = (name: string) => BigInt(findSymbol(program, name)?.value ?? -1);
  return {
    machine,
    host,
    at,
    read: (...names: string[]) => names.map((name) => machine.readRegister(name)),
    lineOf: (address: bigint) => placementAt(program, address)?.line,
    /** Runs up to the label `done`. */
    finish() {
      machine.setProbes({ addresses: [at('done')] });
      expect(machine.run(1e6)).toMatchObject({ reason: 'breakpoint' });
      machine.setProbes({});
      return this;
    },
  };
}

const lines = (text: string) => text.replaceAll(' | ', '\n');

/** `code` starts on line 2, with " | " for a line break. After it, `done` exits with status 0. */
export const linux = (code: string, data = '', options?: Options) =>
  load(
    lines(`_start:\n${code}\ndone: mov eax, 1 | xor ebx, ebx | int 0x80 | global _start | section .data\n${data}`),
    options,
  );

export const dos = (code: string, data = '', options?: Options) =>
  load(lines(`org 0x100\n${code}\ndone: int 0x20\n${data}`), options);

/** All that the contract shows of the state, with the memory as a digest of each page. */
export function stateOf(machine: Ia32Machine) {
  const digests = machine
    .snapshot()
    .pages.map(({ buffer, byteLength }) =>
      byteLength === 4096 ? new Int32Array(buffer).reduce((sum, word) => (Math.imul(sum, 31) + word) | 0, 0) : 0,
    );
  return {
    registers: registerValues(machine),
    instructions: machine.instructions,
    cost: machine.cost,
    frames: machine.callStack(),
    memory: digests.filter((digest) => digest !== 0),
  };
}
