// The submissions that a command line names: files, and the programs in folders.
import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import type { MachineEntry } from '../core/definition.ts';
import { InputError } from '../core/errors.ts';
import { extensionOf } from '../core/load.ts';
import { causeOf } from '../node/system-error.ts';

function reading<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`cannot read ${name}: ${causeOf(error)}`);
  }
}

/** Links are passed over: one in a student's folder could lead to another's work, or to any file at all. */
function programsIn(folder: string, entry: MachineEntry, passedOver: (name: string) => void): string[] {
  return reading(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.') && name !== '__MACOSX')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((item) => {
      const path = join(folder, item.name);
      if (item.isDirectory()) return programsIn(path, entry, passedOver);
      if (item.isFile() && entry.extensions.includes(extensionOf(item.name).toLowerCase())) return [path];
      passedOver(path);
      return [];
    });
}

/** Each once, in the order given. @throws InputError for a name that leads nowhere, or a folder without a program. */
export function findSubmissions(
  names: readonly string[],
  entry: MachineEntry,
  passedOver: (name: string) => void,
): string[] {
  const found = names.flatMap((name) => {
    const status: Stats = reading(name, () => statSync(name));
    if (status.isFile()) return [name];
    if (!status.isDirectory()) throw new InputError(`${name} is neither an ordinary file nor a folder`);
    const programs = programsIn(name, entry, passedOver);
    if (programs.length === 0)
      throw new InputError(`the folder ${name} has no file that ends in ${entry.extensions.join(' or ')}`);
    return programs;
  });
  return [...new Set(found)];
}
