// A project: the files of a program, and all else that decides how it runs. Browser storage and share links both hold
// one in this form, so fields may be added, with a default, but never removed or changed.
import * as v from 'valibot';
import { InputError } from '../core/errors.ts';
import type { DeviceView } from '../core/panels.ts';
import type { Settings } from '../core/settings.ts';
import { encodeText, sourceFile } from '../core/source.ts';

/** Text has `text`. `base64` holds the exact bytes when those differ from the text in UTF-8, until it is edited. */
export interface ProjectFile {
  readonly name: string;
  readonly text?: string;
  readonly base64?: string;
}

export interface Project {
  readonly name: string;
  /** Its name in the registry. */
  readonly machine: string;
  readonly files: readonly ProjectFile[];
  /** The main file, then those linked with it. */
  readonly program: readonly string[];
  readonly settings: Settings;
  readonly defines: Readonly<Record<string, string>>;
  /** The whole of standard input. While it is empty, the program reads what is typed instead. */
  readonly input: string;
  /** The command line, without the program's name. */
  readonly arguments: readonly string[];
  /** As `--start` and `--set`, but with numbers in the machine's radix. */
  readonly start?: string;
  readonly set?: Readonly<Record<string, string>>;
  /** A case of the spec in this file. While there is one, it decides how the program runs, in place of the fields above. */
  readonly testCase?: { readonly spec: string; readonly name: string };
  /** The id of the lesson that this is the work for. */
  readonly lesson?: string;
}

export const MAX_FILE_BYTES = 4 * 2 ** 20;

const Name = v.pipe(v.string(), v.nonEmpty());
const Texts = v.array(v.string());

const FileSchema = v.pipe(
  v.object({ name: Name, text: v.optional(v.string()), base64: v.optional(v.pipe(v.string(), v.base64())) }),
  v.check(({ text, base64 }) => text !== undefined || base64 !== undefined, 'a file has no contents'),
);

export const ProjectSchema: v.GenericSchema<unknown, Project> = v.pipe(
  v.object({
    name: v.string(),
    machine: Name,
    files: v.array(FileSchema),
    program: v.pipe(Texts, v.nonEmpty('it names no main file')),
    settings: v.optional(v.record(v.string(), v.union([v.string(), v.number(), v.boolean(), Texts])), {}),
    defines: v.optional(v.record(v.string(), v.string()), {}),
    input: v.optional(v.string(), ''),
    arguments: v.optional(Texts, []),
    start: v.optional(v.string()),
    set: v.optional(v.record(v.string(), v.string())),
    testCase: v.optional(v.object({ spec: Name, name: Name })),
    lesson: v.optional(Name),
  }),
  v.check(({ files }) => new Set(files.map(({ name }) => name)).size === files.length, 'two files have one name'),
  v.check(
    ({ files, program }) => program.every((wanted) => files.some(({ name }) => name === wanted)),
    'a file of the program is missing',
  ),
);

/** A text box shows no sign of whether its last line is ended, and a program that reads lines needs it to be. */
export function standardInput({ input }: Project): string {
  return input === '' || input.endsWith('\n') ? input : `${input}\n`;
}

function alike(a: unknown, b: unknown): boolean {
  if (a === b || !a || !b || typeof a !== 'object' || typeof b !== 'object') return a === b;
  return Object.keys({ ...a, ...b }).every((key) => alike(Reflect.get(a, key), Reflect.get(b, key)));
}

/** Whether two versions of a project run alike, whatever they are called. */
export function sameProgram(a: Project | undefined, b: Project): boolean {
  return alike({ ...a, name: '' }, { ...b, name: '' });
}

/** @throws InputError that tells what is wrong with it. */
export function parseProject(data: unknown): Project {
  const result = v.safeParse(ProjectSchema, data);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  throw new InputError(issue.kind === 'schema' || path ? `${path ?? 'the program'} is not valid` : issue.message);
}

export function newProject(machine: string, files: readonly ProjectFile[]): Project {
  const [{ name }] = files;
  return { name, machine, files, program: [name], settings: {}, defines: {}, input: '', arguments: [] };
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
}

export function bytesOf({ text = '', base64 }: ProjectFile): Uint8Array {
  return base64 === undefined ? encodeText(text) : fromBase64(base64);
}

/** @throws InputError when it is too large. */
export function fileOf(name: string, bytes: Uint8Array): ProjectFile {
  checkSize(name, bytes.length);
  let text: string;
  try {
    ({ text } = sourceFile(name, bytes));
  } catch {
    return { name, base64: toBase64(bytes) };
  }
  const plain = encodeText(text);
  const exact = plain.length === bytes.length && plain.every((byte, i) => byte === bytes[i]);
  return exact ? { name, text } : { name, text, base64: toBase64(bytes) };
}

/** @throws InputError for a file too large to keep in a browser. */
export function checkSize(name: string, size: number): void {
  if (size > MAX_FILE_BYTES)
    throw new InputError(`${name} is over ${MAX_FILE_BYTES / 2 ** 20} MiB, the limit for a file in the browser`);
}

export function fileNamed({ files }: Project, name: string): ProjectFile | undefined {
  return files.find((file) => file.name === name);
}

/** The files that may be test specs. */
export function specsOf({ files }: Pick<Project, 'files'>): ProjectFile[] {
  return files.filter(({ name }) => /\.ya?ml$/i.test(name));
}

/** `wanted`, or else the first of `name-2.ext`, `name-3.ext`, ... that is not taken. */
export function freeName(wanted: string, taken: readonly string[]): string {
  const [, stem, extension = ''] = /^(.+?)(\.[^.]*)?$/s.exec(wanted) ?? ['', wanted];
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}${extension}`;
  return name;
}

/** Adds the file, or replaces the one of its name. */
export function withFile(project: Project, file: ProjectFile): Project {
  const { files } = project;
  return {
    ...project,
    files: fileNamed(project, file.name) ? files.map((old) => (old.name === file.name ? file : old)) : [...files, file],
  };
}

/** The file takes the main file's place. If it was linked with that, the two change places. */
export function withMainFile(project: Project, name: string): Project {
  const others = project.program.filter((other) => other !== name);
  return { ...project, program: [name, ...(project.program.includes(name) ? others : others.slice(1))] };
}

type Attachment = NonNullable<DeviceView['attachment']>;

const listed = ({ settings }: Project, key: string): string[] => [settings[key] ?? []].flat().map(String);

/** The name of the file on a device. */
export function attachedFile(project: Project, { key, prefix }: Attachment): string | undefined {
  return listed(project, key)
    .find((value) => value.startsWith(prefix))
    ?.slice(prefix.length);
}

/** Puts the file `name` on a device, or without it leaves the device empty. */
export function withAttachment(project: Project, { key, prefix }: Attachment, name?: string): Project {
  const others = listed(project, key).filter((value) => !value.startsWith(prefix));
  return {
    ...project,
    settings: { ...project.settings, [key]: name === undefined ? others : [...others, prefix + name] },
  };
}

/** Changes the list settings that put the file `name` on a device. Without `to`, they are dropped. */
function reattached(settings: Settings, name: string, to?: string): Settings {
  const change = (value: string): string[] =>
    !value.endsWith(`=${name}`) ? [value] : to === undefined ? [] : [value.slice(0, -name.length) + to];
  return Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [key, typeof value === 'object' ? value.flatMap(change) : value]),
  );
}

/** @throws InputError for a name that is blank or taken. */
export function checkFileName(project: Project, name: string): void {
  if (name.trim() === '') throw new InputError('a file needs a name');
  if (fileNamed(project, name)) throw new InputError(`there is already a file named ${name}`);
}

/** A project that is named after the file follows it. */
export function withFileRenamed(project: Project, from: string, to: string): Project {
  checkFileName(project, to);
  const rename = (name: string): string => (name === from ? to : name);
  return {
    ...project,
    name: rename(project.name),
    files: project.files.map((file) => ({ ...file, name: rename(file.name) })),
    program: project.program.map(rename),
    ...(project.testCase && { testCase: { ...project.testCase, spec: rename(project.testCase.spec) } }),
    settings: reattached(project.settings, from, to),
  };
}

/** @throws InputError for the main file. */
export function withoutFile(project: Project, name: string): Project {
  if (project.program[0] === name) throw new InputError(`${name} is the main file; make another the main file first`);
  return {
    ...project,
    files: project.files.filter((file) => file.name !== name),
    program: project.program.filter((other) => other !== name),
    settings: reattached(project.settings, name),
  };
}
