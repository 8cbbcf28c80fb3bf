// Boots the example kernel with programs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { mmix } from '../../src/machines/mmix/index.ts';
import { root } from '../support/command.ts';

export const example = (name: string) => readFileSync(join(root, 'examples/mmix', name), 'utf8');
export const KERNEL_SOURCE = example('system/kernel.mms');
export const PING_PONG = { 'ping.mms': example('system/ping.mms'), 'pong.mms': example('system/pong.mms') };

export const filesOf = (sources: Record<string, string>) =>
  Object.entries(sources).map(([name, text]) => ({ name, bytes: new TextEncoder().encode(text) }));

export function linked(programs: Record<string, string>, defines = {}) {
  const files = filesOf({ 'kernel.mms': KERNEL_SOURCE, ...programs });
  const { program, diagnostics } = mmix.link(files, { system: true, defines });
  if (!program) throw new Error(JSON.stringify(diagnostics));
  return program;
}

/** What a run shows the world. */
export function outcomeOf(program, { input = '' as string | Uint8Array, ...options } = {}) {
  const host = new MemoryHost({ input });
  const streams = { stdout: '', stderr: '' };
  host.output = (bytes, stream) => {
    streams[stream] += Buffer.from(bytes).toString('latin1');
  };
  const { reason, status } = mmix.create(program, { host, ...options }).run(3e7);
  return { reason, status, ...streams };
}

/** A user program with 256 bytes at `Data`. */
export const userProgram = (code: string, data = '') =>
  ` LOC Data_Segment\nData GREG @\n${data}\n LOC #100\nMain IS @\n${code}\n TRAP 0,Halt,0\n`;
