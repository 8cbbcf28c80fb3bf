// The pages of the manual, which the build makes of docs/.
import { InputError } from '../../src/core/errors.ts';

/** The Markdown of each page, by its path below docs/ without `.md`. */
export type Pages = Readonly<Record<string, string>>;

/** Set by the build: the file that holds the pages. */
declare const MIXLAB_MANUAL: string;

export const CONTENTS = 'README';

/** Each machine's instructions are on the page of its name in this folder. */
export const REFERENCES = 'machines/instructions/';

let loaded: Pages | undefined;

/** @throws InputError when they cannot be fetched. */
export async function loadPages(): Promise<Pages> {
  if (loaded) return loaded;
  const response = await fetch(MIXLAB_MANUAL).catch(() => undefined);
  if (!response?.ok) throw new InputError('The manual could not be loaded. Check the connection, and reload.');
  const pages: Pages = await response.json();
  loaded = pages;
  return pages;
}
