// mixlab's own MIXAL programs, the loaders, go through the assembler like any other and so have source to step through.
import { assemble } from '../assembler/assemble.ts';
import type { ModelSettings } from '../model.ts';
import type { MixProgram } from '../program.ts';

/** `values` replace some of the program's constants. */
export function builtIn(
  name: string,
  text: string,
  { model, byteSize }: ModelSettings,
  values: Readonly<Record<string, number>> = {},
): MixProgram {
  const defines = Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));
  const { program, diagnostics } = assemble({ name, text }, { model, byteSize, defines });
  if (!program) throw new Error(`${name}:${diagnostics[0].line}: ${diagnostics[0].message}`);
  return program;
}
