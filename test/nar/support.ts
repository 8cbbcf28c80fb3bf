// Short ways to assemble and run in the tests of NAR 2 and NAR 1.
import { readdirSync, readFileSync } from 'node:fs';
import { formatDiagnostic } from '../../src/core/diagnostic.ts';
import { nar1, nar2 } from '../../src/machines/nar2/index.ts';

/** ` / ` separates lines. */
export const lines = (source: string) => source.replaceAll(' / ', '\n');

export function build(source, options?, definition = nar2) {
  const { program, diagnostics, sources } = definition.assemble(
    typeof source === 'string' && !source.includes('\n') ? lines(source) : source,
    options,
  );
  if (!program) throw new Error(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, sources)).join(''));
  return program;
}

export const load = (source, options?, definition = nar2) =>
  definition.create(build(source, options, definition), options);

export function run(source, options?, definition = nar2) {
  const machine = load(source, options, definition);
  const stop = machine.run(100_000);
  return { machine, stop, a: machine.readRegister('A') };
}

export const examples = () =>
  [nar2, nar1].flatMap((definition) => {
    const folder = new URL(`../../examples/${definition.name}/`, import.meta.url);
    return readdirSync(folder)
      .filter((name) => name.endsWith(`.${definition.name}`))
      .map((name) => ({ name, definition, text: readFileSync(new URL(name, folder), 'utf8') }));
  });
