// A project's exercise: its spec, with the files that this names taken from the project.
import { readSpec } from '../../src/analysis/grade/read-spec.ts';
import type { TestSpec } from '../../src/analysis/grade/spec.ts';
import type { InputFile } from '../../src/core/definition.ts';
import { InputError } from '../../src/core/errors.ts';
import { baseName, entryNamed, extensionOf } from '../../src/core/load.ts';
import { sourceFile } from '../../src/core/source.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { bytesOf, fileNamed, type Project } from '../../src/project/project.ts';
import type { Build } from './build.ts';

/** A file that is dropped on the page leaves its folder behind. @throws InputError when the project lacks it. */
export function fileIn(project: Project, name: string): InputFile {
  const file = fileNamed(project, name) ?? fileNamed(project, baseName(name));
  if (!file) throw new InputError(`there is no file named ${name} here`);
  return { name: file.name, bytes: bytesOf(file) };
}

export function specIn(project: Project, name: string): Promise<TestSpec> {
  return readSpec(sourceFile(name, fileIn(project, name).bytes), { read: (other) => fileIn(project, other) });
}

/** The spec, and the main file followed by those that it may include. @throws InputError if their machines differ. */
export async function exerciseIn(project: Project, name: string): Promise<[TestSpec, InputFile[]]> {
  const spec = await specIn(project, name);
  if (spec.machine !== project.machine)
    throw new InputError(`${name} is for ${spec.machine}, and this program is for ${project.machine}`);
  const names = new Set([project.program[0], ...project.files.map((file) => file.name)]);
  return [spec, [...names].map((one) => fileIn(project, one))];
}

/**
 * The file to grade while `shown` is in the editor: itself if it is a program of its own, and else the main file. So it
 * is not a spec or data, nor a part of the main program, nor a module or a file that the spec supplies.
 */
export async function gradedFile(build: Build, specName: string, shown: string): Promise<string> {
  const { project } = build;
  const [main] = project.program;
  const { extensions } = entryNamed(MACHINES, project.machine);
  if (project.program.includes(shown) || !extensions.includes(extensionOf(shown).toLowerCase())) return main;
  const { modules, cases } = await specIn(project, specName);
  const parts = [...modules, ...cases.flatMap(({ files }) => files), ...build.assemble().sources];
  return parts.some(({ name }) => name === shown || baseName(name) === shown) ? main : shown;
}
