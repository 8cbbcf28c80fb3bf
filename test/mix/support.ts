// Runs MIXAL fragments. A fragment is statements separated by `;` or new lines; a label is written `NAME: `.
import { MemoryHost, runReport } from '../../src/index.ts';
import { mix } from '../../src/machines/mix/index.ts';

export function program(fragment: string, settings = {}) {
  const lines = fragment.split(/[;\n]/).map((text) => text.trim().replace(/^(?:(\w+): )?/, '$1 '));
  const { program, diagnostics } = mix.assemble([' ORIG 100', ...lines, ' HLT', ' END 100'].join('\n'), settings);
  if (!program) throw new Error(JSON.stringify(diagnostics));
  return program;
}

/** `cells` and `registers` are set before the start; `input` and `files` go to the host. */
export function start(fragment: string, { cells = {}, registers = {}, ...settings } = {}) {
  const host = new MemoryHost({ input: settings.input, files: settings.files, interactive: settings.interactive });
  const machine = mix.create(program(fragment, settings), { ...settings, host });
  for (const [address, value] of Object.entries(cells)) machine.writeCell(Number(address), value);
  for (const [name, value] of Object.entries(registers)) machine.writeRegister(name, value);
  return { machine, host };
}

export function run(fragment: string, options = {}) {
  const { machine, host } = start(fragment, options);
  const stop = machine.run(5_000_000);
  const report = runReport(machine, stop);
  const registers = Object.fromEntries(machine.registers().map(({ name }) => [name, machine.readRegister(name)]));
  return {
    ...registers,
    CI: report.registers.CI,
    machine,
    host,
    stop: report.stop,
    ...machine.cost,
    output: host.stdout,
  };
}

/** The value of a word written as the books write it: `word('- 1 16 3 5 4')`. */
export function word(text: string, byteSize = 64) {
  const [sign, ...bytes] = text.split(' ');
  return (sign === '-' ? -1 : 1) * bytes.reduce((sum, byte) => sum * byteSize + Number(byte), 0);
}
