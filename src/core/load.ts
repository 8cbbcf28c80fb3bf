// From files to a program: which machine they are for, and whether they are source or object code.

import type { AnyMachine, AssembleOptions, InputFile, MachineEntry } from './definition.ts';
import type { Diagnostic } from './diagnostic.ts';
import { InputError } from './errors.ts';
import { withListingAdvice } from './pasted-listing.ts';
import type { Assembly } from './program.ts';
import { oneOf } from './settings.ts';
import { type SourceFile, sourceFile } from './source.ts';

/** The extension with its dot, or nothing. */
export function extensionOf(name: string): string {
  return /(?<=[^/\\])\.[^./\\]*$/.exec(name)?.[0] ?? '';
}

/** The last part of a path. */
export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function entryNamed(entries: readonly MachineEntry[], name: string): MachineEntry {
  const names = entries.map((entry) => entry.name);
  return entries[names.indexOf(oneOf('the machine', name.toLowerCase(), names))];
}

/** The machine that a file is for: one that recognises its first bytes, or else the one that has its extension. */
export function findEntry(entries: readonly MachineEntry[], { name, bytes }: InputFile): MachineEntry | undefined {
  const extension = extensionOf(name).toLowerCase();
  const named = entries.filter(({ extensions }) => extensions.includes(extension));
  return [...named, ...entries].find(({ recognises }) => recognises?.(bytes, extension)) ?? named[0];
}

/** @throws InputError when the file does not tell. */
export function entryFor(entries: readonly MachineEntry[], file: InputFile): MachineEntry {
  const entry = findEntry(entries, file);
  if (entry) return entry;
  const known = entries.map(({ name, extensions }) => `${name} (${extensions[0]})`).join(', ');
  throw new InputError(`cannot tell which machine ${file.name} is for; name one with --machine: ${known}`);
}

/** For a file that failed on `machine`, which was chosen for it: how to try another that reads such files, if any does. */
export function otherMachineHint(entries: readonly MachineEntry[], machine: string, file: string): string | undefined {
  const extension = extensionOf(file).toLowerCase();
  const other = entries.find(({ name, sharedExtensions }) => name !== machine && sharedExtensions?.includes(extension));
  return other && `if this ${extension} file is for the ${other.title}, add --machine ${other.name}`;
}

const byOption = ({ name, extensions }: MachineEntry): string =>
  `add --machine ${name}, or end its name in ${extensions[0]}`;

/** If the source was rejected and looks like another machine's, one error that says so takes the place of them all. */
export function withMachineAdvice(
  entries: readonly MachineEntry[],
  machine: string,
  assembly: Assembly,
  remedy: (other: MachineEntry) => string = byOption,
): Assembly {
  const first = assembly.program ? undefined : assembly.diagnostics.find(({ severity }) => severity === 'error');
  const source = assembly.sources.find(({ name }) => name === first?.file);
  if (!first || !source || first.fix) return assembly;
  const own = entries.find(({ name }) => name === machine);
  const alike = entries.filter(({ resembles }) => resembles?.(source.text));
  if (!own || alike.length === 0 || alike.includes(own)) return assembly;
  const [other] = alike;
  const { file, line, column, length } = first;
  const advice: Diagnostic = {
    severity: 'error',
    code: 'other-machine',
    ...{ file, line, column, length },
    message: `this looks like a program for ${other.title}, not ${own.title}; ${remedy(other)}`,
    // If the guess is wrong, this is what the user has to mend.
    hint: `for ${own.title}: ${first.message}`,
  };
  return { ...assembly, diagnostics: [advice] };
}

/** As the machine's own `assemble`, but a listing that was pasted from a book gets one error. */
export function assembleSource(definition: AnyMachine, source: SourceFile, options: AssembleOptions): Assembly {
  const assembly = definition.assemble(source, options);
  return assembly.program ? assembly : withListingAdvice(definition, source, options, assembly);
}

const warnsOfStart = ({ severity, code }: Diagnostic): boolean =>
  severity === 'warning' && (code === 'no-start' || code === 'missing-start');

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
  if (!definition.isObject(file)) {
    const assembly = assembleSource(definition, sourceFile(file.name, file.bytes), options);
    if (!options.subroutines) return assembly;
    return { ...assembly, diagnostics: assembly.diagnostics.filter((diagnostic) => !warnsOfStart(diagnostic)) };
  }
  if (Object.keys(options.defines ?? {}).length > 0) {
    throw new InputError(`${file.name} is object code, so its symbols cannot be redefined; give its source`);
  }
  const program = definition.readObject(file, options);
  const { sources, symbols, placements } = program;
  return { program, sources, symbols, placements, diagnostics: [], tokens: [] };
}
