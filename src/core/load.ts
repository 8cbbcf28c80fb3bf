// From files to a program: which machine they are for, and whether they are source or object code.
import type { AnyMachine, AssembleOptions, InputFile, MachineEntry } from './definition.ts';
import { InputError } from './errors.ts';
import type { Assembly } from './program.ts';
import { oneOf } from './settings.ts';
import { sourceFile } from './source.ts';

/** The extension with its dot, or nothing. */
export function extensionOf(name: string): string {
  return /(?<=[^/\\])\.[^./\\]*$/.exec(name)?.[0] ?? '';
}

export function entryNamed(entries: readonly MachineEntry[], name: string): MachineEntry {
  const names = entries.map((entry) => entry.name);
  return entries[names.indexOf(oneOf('the machine', name.toLowerCase(), names))];
}

/** The machine that a file is for, by its extension or else its first bytes. */
export function entryFor(entries: readonly MachineEntry[], { name, bytes }: InputFile): MachineEntry {
  const extension = extensionOf(name).toLowerCase();
  const entry =
    entries.find(({ extensions }) => extensions.includes(extension)) ??
    entries.find(({ recognises }) => recognises?.(bytes));
  if (entry) return entry;
  const known = entries.map(({ name, extensions }) => `${name} (${extensions[0]})`).join(', ');
  throw new InputError(`cannot tell which machine ${name} is for; name one with --machine: ${known}`);
}

/** Assembles a source file, reads an object file, or links several of either. */
export function loadFiles(
  definition: AnyMachine,
  files: readonly InputFile[],
  options: AssembleOptions = {},
): Assembly {
  if (files.length > 1) {
    if (!definition.link)
      throw new InputError(`${definition.name} programs are one file each, but ${files[1].name} is a second`);
    return definition.link(files, options);
  }
  const [file] = files;
  if (!definition.isObject(file)) return definition.assemble(sourceFile(file.name, file.bytes), options);
  if (Object.keys(options.defines ?? {}).length > 0) {
    throw new InputError(`${file.name} is object code, so its symbols cannot be redefined; give its source`);
  }
  const program = definition.readObject(file, options);
  const { sources, symbols, placements } = program;
  return { program, sources, symbols, placements, diagnostics: [], tokens: [] };
}
