// What the page's address says: which project to open, and whether the page is embedded in another.
import type { MachineEntry } from '../../src/core/definition.ts';
import { InputError } from '../../src/core/errors.ts';
import { entryFor, entryNamed, extensionOf } from '../../src/core/load.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { fileOf, newProject, type Project, type ProjectFile } from '../../src/project/project.ts';
import { isShareFragment, readShareFragment } from '../../src/project/share.ts';
import { type Example, examplesOf } from '../project/gallery.ts';
import { type Copy, isReadable, type Library, type Saved } from '../project/library.ts';
import { splitFragment } from '../project/moment.ts';
import { digestOf, type Origin } from '../project/notes.ts';

export interface Opening {
  readonly project: Project;
  readonly saved?: Saved;
  /** Leads back to it. */
  readonly fragment: string;
  /** Of a draft. By default it follows from the fragment. */
  readonly origin?: Origin;
  /** The project as the address has it, even if the user's copy opens in its place. */
  readonly original?: Project;
  /** The user's copy of it. */
  readonly offer?: Copy;
  /** What follows the fragment in the address, if that tells a moment of the run. */
  readonly moment?: string;
}

export const EMBEDDED = new URLSearchParams(location.search).has('embed');

/** Set by `mixlab ide`: the name of the file that it was given, or nothing. */
export const SERVED_FILE: string | undefined = document.documentElement.dataset.file;

/** Set by `mixlab ide` when it was given a lesson or a course instead. */
export const SERVES_COURSE = 'course' in document.documentElement.dataset;

/** Where that file is fetched from. It differs from file to file, so it is also the source of the file's copies. */
export const FILE_ADDRESS = `file?id=${document.documentElement.dataset.id}`;

export const fileDigest = ({ text, base64 = '' }: ProjectFile): string => digestOf(text ?? base64);

export const fileOrigin = (file: ProjectFile): Origin => ({ source: FILE_ADDRESS, digest: fileDigest(file) });

export const savedOpening = (saved: Saved): Opening => ({
  project: saved.project,
  saved,
  fragment: `program=${saved.id}`,
});

export const exampleOpening = ({ id, project }: Example): Opening => ({ project, fragment: `example=${id}` });

export function machineOfFile(name: string): MachineEntry | undefined {
  return MACHINES.find(({ extensions }) => extensions.includes(extensionOf(name).toLowerCase()));
}

export function blankOpening(machine: string): Opening {
  const { name, extensions } = entryNamed(MACHINES, machine);
  return { project: newProject(name, [{ name: `untitled${extensions[0]}`, text: '' }]), fragment: `new=${name}` };
}

/** The latest program for the machine (for any, if none is named), or else its first example. */
export async function usualOpening(library: Library | undefined, machine?: string): Promise<Opening> {
  const fits = (name: string): boolean => (machine ? name === machine : MACHINES.some((entry) => entry.name === name));
  const latest = (EMBEDDED ? undefined : library)
    ?.list()
    .filter(isReadable)
    .find(({ project }) => fits(project.machine));
  if (latest) return savedOpening(latest);
  const [example] = await examplesOf(machine ?? MACHINES[0].name, 'first');
  return example ? exampleOpening(example) : blankOpening(machine ?? MACHINES[0].name);
}

async function servedOpening(name: string): Promise<Opening> {
  const response = await fetch(FILE_ADDRESS).catch(() => undefined);
  if (!response?.ok)
    throw new InputError((await response?.text()) ?? `mixlab ide has stopped, so ${name} cannot be read.`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const machine = document.documentElement.dataset.machine ?? entryFor(MACHINES, { name, bytes }).name;
  const file = fileOf(name, bytes);
  return { project: newProject(machine, [file]), origin: fileOrigin(file), fragment: '' };
}

async function find(fragment: string, library: Library | undefined): Promise<Opening> {
  if (isShareFragment(fragment)) return { project: await readShareFragment(fragment), fragment };
  if (fragment === '') return SERVED_FILE ? servedOpening(SERVED_FILE) : usualOpening(library);
  const fields = new URLSearchParams(fragment);
  const [id, example, machine] = ['program', 'example', 'new'].map((key) => fields.get(key));
  if (machine !== null) return blankOpening(machine);
  if (example !== null) {
    const found = (await examplesOf(machineOfFile(example)?.name ?? '')).find(({ id }) => id === example);
    if (found) return exampleOpening(found);
    throw new InputError(`There is no example named ${example}.`);
  }
  if (id === null) throw new InputError('This link is damaged: it names no program. Ask for it again.');
  const record = library?.read(id);
  if (isReadable(record)) return savedOpening(record);
  throw new InputError(
    record
      ? `This program cannot be opened: ${record.problem}.`
      : 'This address names a program that is not saved in this browser. To pass a program on, use Share.',
  );
}

/** @throws InputError when the fragment leads to nothing that can be opened. */
export async function openingFor(fragment: string, library: Library | undefined): Promise<Opening> {
  const [program, moment] = splitFragment(fragment);
  const opening = { ...(await find(program, library)), moment };
  const { machine } = opening.project;
  if (MACHINES.some(({ name }) => name === machine)) return opening;
  throw new InputError(`This program is for the machine ${machine}, which this mixlab does not have.`);
}

export function showFragment(fragment: string): void {
  const { pathname, search, hash } = location;
  if (hash.slice(1) !== fragment) history.replaceState(null, '', pathname + search + (fragment && `#${fragment}`));
}
