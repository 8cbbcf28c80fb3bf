// All the user's programs as one zip, and back. Each program is a folder with its files, for people and other tools.
// The file mixlab-programs.json adds the rest: settings, input, breakpoints and watches, and how far the lessons have come.
import { zipSync } from 'fflate';
import * as v from 'valibot';
import { CLASS_LIMITS } from '../../src/analysis/class/archives.ts';
import type { Entry } from '../../src/analysis/class/entry.ts';
import { isZip, zipEntries } from '../../src/analysis/class/zip.ts';
import { portableName } from '../../src/analysis/feedback/portable-name.ts';
import { InputError } from '../../src/core/errors.ts';
import { baseName } from '../../src/core/load.ts';
import { decodeText, encodeText } from '../../src/core/source.ts';
import { plural } from '../../src/core/value.ts';
import {
  bytesOf,
  checkSize,
  fileOf,
  freeName,
  type Project,
  parseProject,
  sameProgram,
  toBase64,
} from '../../src/project/project.ts';
import { lessonRecords, restoreLessons } from '../lessons/progress.ts';
import { isReadable, type Library } from './library.ts';
import { NO_NOTES, type Notes, NotesSchema } from './notes.ts';

const VERSION = 1;
const INDEX = 'mixlab-programs.json';
const MAX_INDEX_MIB = 64;

export interface Kept {
  readonly time: number;
  readonly project: Project;
  readonly notes: Notes;
}

const IndexSchema = v.object({
  programs: v.array(
    v.object({
      time: v.pipe(v.number(), v.minValue(0), v.maxValue(8.64e15)),
      project: v.unknown(),
      notes: NotesSchema,
      /** Of its files, in their order. */
      paths: v.array(v.string()),
    }),
  ),
  lessons: v.optional(v.record(v.string(), v.unknown()), {}),
});

/** Names that every system can hold, and that differ also where case does not count. */
function namer(...reserved: string[]): (name: string) => string {
  const taken = [...reserved];
  return (name) => {
    const safe = portableName(name.normalize()).replace(/^$|[. ]$/, '_');
    const free = freeName(safe.toLowerCase(), taken);
    taken.push(free);
    return free === safe.toLowerCase() ? safe : free;
  };
}

/** `unsaved` is a program that the store had no room for. Records that cannot be read go in as they are. */
export function exportAll(library: Library, unsaved?: Project): Uint8Array {
  const records = library.list();
  const kept: Kept[] = [
    ...(unsaved ? [{ time: Date.now(), project: unsaved, notes: NO_NOTES }] : []),
    ...records.filter(isReadable).map(({ id, time, project }) => ({ time, project, notes: library.notebook.read(id) })),
  ];
  const files = new Map<string, Uint8Array>();
  const folderFor = namer(INDEX, 'unreadable');
  const programs = kept.map((one) => {
    const [folder, nameFor] = [folderFor(one.project.name), namer()];
    const paths = one.project.files.map((file) => {
      const path = `${folder}/${nameFor(file.name)}`;
      files.set(path, bytesOf(file));
      return path;
    });
    return { ...one, paths };
  });
  for (const record of records)
    if (!isReadable(record)) files.set(`unreadable/${portableName(record.id)}.json`, encodeText(record.raw));
  files.set(INDEX, encodeText(JSON.stringify({ version: VERSION, programs, lessons: lessonRecords() })));
  return zipSync(Object.fromEntries(files));
}

function placed<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

const readEntry = (entry: Entry): Uint8Array => placed(`${entry.path} cannot be read`, () => entry.read());

function readIndex(entry: Entry): v.InferOutput<typeof IndexSchema> {
  if (entry.size > MAX_INDEX_MIB * 2 ** 20) throw new InputError(`${INDEX} is over ${MAX_INDEX_MIB} MiB`);
  const { text } = decodeText(readEntry(entry));
  const Versioned = v.pipe(v.string(), v.parseJson(), v.looseObject({ version: v.number() }));
  const { success, output: data } = v.safeParse(Versioned, text);
  if (!success) throw new InputError(`${INDEX} is damaged: it is not JSON with a version`);
  if (data.version > VERSION)
    throw new InputError(`${INDEX} is of version ${data.version}, which needs a later mixlab`);
  const result = v.safeParse(IndexSchema, data);
  if (result.success) return result.output;
  throw new InputError(`${INDEX} is damaged: ${v.getDotPath(result.issues[0])} is not valid`);
}

function contentsOf(bytes: Uint8Array): { entries: readonly Entry[]; index?: Entry } {
  const entries = isZip(bytes) ? zipEntries(bytes, CLASS_LIMITS.files) : [];
  return { entries, index: entries.find(({ path }) => baseName(path) === INDEX && path.split('/').length <= 2) };
}

/** Takes over an export's progress in the lessons, and its teachers' courses. @throws InputError when it is damaged. */
export function importLessons(bytes: Uint8Array): void {
  const { index } = contentsOf(bytes);
  if (index) restoreLessons(readIndex(index).lessons);
}

/**
 * The programs in an export, or nothing for any other file. It may have been unpacked and packed again, and a file that
 * was edited meanwhile is taken as it is now.
 * @throws InputError when it is damaged.
 */
export function programsIn(bytes: Uint8Array): Kept[] | undefined {
  const { entries, index } = contentsOf(bytes);
  if (!index) return undefined;
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  return readIndex(index).programs.map(({ time, notes, paths, project: data }, number) => {
    const project = placed(`${INDEX} is damaged in program ${number + 1}`, () => parseProject(data));
    const files = project.files.map((file, i) => {
      const entry = byPath.get(index.path.slice(0, -INDEX.length) + paths[i]);
      if (!entry) return file;
      const listed = bytesOf(file);
      if (entry.size !== listed.length) checkSize(entry.path, entry.size);
      const found = readEntry(entry);
      return toBase64(found) === toBase64(listed) ? file : fileOf(file.name, found);
    });
    return { time, notes, project: { ...project, files } };
  });
}

/** Adds those that the library lacks, and tells how many. Nothing is replaced. @throws InputError when it is full. */
export function importAll(library: Library, programs: readonly Kept[]): string {
  const present = library.list().filter(isReadable);
  const lacking = programs.filter(({ project }) => !present.some((saved) => sameProgram(saved.project, project)));
  for (const [done, { project, notes, time }] of lacking.entries()) {
    try {
      library.notebook.write(library.save(project, undefined, time).id, notes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`only ${done} of ${plural(lacking.length, 'program')} could be added: ${error.message}`);
    }
  }
  const known = programs.length - lacking.length;
  return `Added ${plural(lacking.length, 'program')}${known > 0 ? `, and left out ${known} that you have already` : ''}.`;
}
