// Short ways to assemble, link and run. In a source, `|` separates lines.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { encodeText } from '../../src/core/source.ts';
import { mix } from '../../src/machines/mix/definition.ts';
import { root } from '../support/command.ts';

export const lines = (source: string) => source.replaceAll('|', '\n');

export const file = (name: string, source: string) => ({ name, bytes: encodeText(lines(source)) });

export const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

export const example = (name: string) => readFileSync(join(root, 'examples/mix', name), 'utf8');

export function accepted({ program, diagnostics }) {
  if (!program) throw new Error(diagnostics.map(({ line, message }) => `${line}: ${message}`).join('\n'));
  return program;
}

export const build = (source: string, options = {}) => accepted(mix.assemble(lines(source), options));

/** The words that these statements make, in order of address. */
export function words(source: string, options = {}) {
  return [...build(`${source}| END 0`, options).cells].sort(([a], [b]) => a - b).map(([, value]) => value);
}

/** The address fields of those words. */
export const addresses = (source: string, options = {}) =>
  words(source, options).map((value) => Math.trunc(value / 64 ** 3));

export const diagnose = (source: string, options = {}) => mix.assemble(lines(source), options).diagnostics;

/** Each diagnostic as "line:column severity code". */
export const brief = (diagnostics) => diagnostics.map((d) => `${d.line}:${d.column} ${d.severity} ${d.code}`);

/** A word as Peterson's book writes it: a sign and ten octal digits. */
export const octal = (word: string) => (word[0] === '-' ? -1 : 1) * Number.parseInt(word.slice(1), 8);

/** The word for five characters, from the table in TAOCP 1.3.1. */
export function characters(five: string) {
  const table = " ABCDEFGHIΔJKLMNOPQRΣΠSTUVWXYZ0123456789.,()+-*/=$<>@;:'";
  return [...five].reduce((word, character) => word * 64 + table.indexOf(character), 0);
}

export function run(program, { input = '', files = undefined, ...options } = {}) {
  const host = new MemoryHost({ input, files });
  const machine = mix.create(program, { engine: 'interpreter', ...options, host });
  const stop = machine.run(20_000_000);
  machine.close();
  return { machine, host, stop, output: host.stdout, rA: machine.readRegister('rA') };
}

/** Runs a deck or tape up to the program's first instruction. */
export function load(program, entry: number, options = {}) {
  const machine = mix.create(program, { engine: 'interpreter', ...options });
  // The loader may itself pass through that address, so the stop that counts is the one after its last jump, a JSJ.
  for (let steps = 0; steps < 1_000_000; steps++) {
    const { mnemonic } = machine.decode(machine.pc);
    const { stop } = machine.step();
    if (stop) throw new Error(stop.message);
    if (mnemonic === 'JSJ' && machine.pc === BigInt(entry)) return machine;
  }
  throw new Error('the loader never reached the program');
}
