// The submissions that a command line names: files, and the programs in folders.
import { readdirSync, type Stats, statSync } from 'node:fs';
import { join, normalize, sep } from 'node:path';
import type { MachineEntry } from '../core/definition.ts';
import { InputError } from '../core/errors.ts';
import { extensionOf } from '../core/load.ts';
import { decodeBytes } from '../core/source.ts';
import type { SubmissionFile } from '../node/grading-pool.ts';
import { causeOf } from '../node/system-error.ts';

function reading<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`cannot read ${name}: ${causeOf(error)}`);
  }
}

/**
 * Links are passed over: one in a student's folder could lead to another's work, or to any file at all. Names are kept
 * as bytes, since an archive made elsewhere may unpack to names that are not UTF-8.
 */
function programsIn(folder: SubmissionFile, entry: MachineEntry, passedOver: (name: string) => void): SubmissionFile[] {
  const within = Buffer.concat([Buffer.from(folder.path), Buffer.from(sep)]);
  return reading(folder.name, () => readdirSync(within, { withFileTypes: true, encoding: 'buffer' }))
    .map((item) => ({ item, base: decodeBytes(item.name).text }))
    .filter(({ base }) => !base.startsWith('.') && base !== '__MACOSX')
    .sort((a, b) => (a.base < b.base ? -1 : 1))
    .flatMap(({ item, base }) => {
      const file = { name: join(folder.name, base), path: Buffer.concat([within, item.name]) };
      if (item.isDirectory()) return programsBelow(file, entry, passedOver);
      if (item.isFile() && entry.extensions.includes(extensionOf(base).toLowerCase())) return [file];
      passedOver(file.name);
      return [];
    });
}

/** A student's folder that cannot be read stands as a submission, which then fails alone. */
function programsBelow(...[folder, ...rest]: Parameters<typeof programsIn>): SubmissionFile[] {
  try {
    return programsIn(folder, ...rest);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [folder];
  }
}

/** Each once, in the order given. @throws InputError for a name that leads nowhere, or a folder without a program. */
export function findSubmissions(
  names: readonly string[],
  entry: MachineEntry,
  passedOver: (name: string) => void,
): SubmissionFile[] {
  const found = names.flatMap((name) => {
    const status: Stats = reading(name, () => statSync(name));
    const file = { name, path: Buffer.from(name) };
    if (status.isFile()) return [file];
    if (!status.isDirectory()) throw new InputError(`${name} is neither an ordinary file nor a folder`);
    const programs = programsIn(file, entry, passedOver);
    if (programs.length === 0)
      throw new InputError(`the folder ${name} has no file that ends in ${entry.extensions.join(' or ')}`);
    return programs;
  });
  const key = ({ path }: SubmissionFile): string => normalize(Buffer.from(path).toString('latin1'));
  return [...new Map(found.map((file) => [key(file), file])).values()];
}
