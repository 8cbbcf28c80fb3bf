// The little of lessons that is in the page's first load: their addresses, the offer to a newcomer, and the guide that
// goes with a program.

import { InputError } from '../../src/core/errors.ts';
import type { ProjectFile } from '../../src/project/project.ts';
import type { Library } from '../project/library.ts';
import { splitFragment } from '../project/moment.ts';
import { type Opening, openingFor, SERVES_COURSE } from '../state/address.ts';
import type { App } from '../state/app.ts';
import { store, stored } from './stored.ts';

const OFFERED = 'welcomed';
/** Markdown whose front matter names a spec or lessons. */
const LESSON_START = /^\s*---[^\S\n]*\n(?:(?!---).*\r?\n)*?(?:spec|lessons) *:/;

export const isLessonFile = ({ name, text = '' }: ProjectFile): boolean =>
  /\.md$/i.test(name) && LESSON_START.test(text);

export const loadLessons = (): Promise<typeof import('./openings.ts')> =>
  import('./openings.ts').catch(() => {
    throw new InputError('The lessons could not be loaded. Check the connection, and reload.');
  });

/** As `openingFor`, but also for the addresses of lessons and templates. */
export async function anyOpening(fragment: string, library: Library): Promise<Opening> {
  const isOurs = fragment === '' ? SERVES_COURSE : /^(lesson|course|template)=/.test(fragment);
  if (!isOurs) return openingFor(fragment, library);
  const [program, moment] = splitFragment(fragment);
  return { ...(await (await loadLessons()).openingAt(program, library)), moment };
}

/** For a visit that has asked for nothing. It offers once, and not to someone who has programs here. */
export function offerWayIn({ shell, workspace }: App): void {
  if (stored(OFFERED) || workspace.library.list().length) return;
  store(OFFERED, true);
  shell.set({ dialog: { kind: 'start' } });
}

/** A lesson opens with its program, and closes with it. */
export function followLessons({ shell, workspace }: App): void {
  const follow = (): void => {
    const { guide, coveredGuide } = shell.state;
    const without = (key?: string): string | undefined => (key === 'lesson' ? undefined : key);
    if (workspace.state.project.lesson) shell.set({ guide: 'lesson', coveredGuide: undefined });
    else shell.set({ guide: without(guide), coveredGuide: without(coveredGuide) });
  };
  if (shell.state.guide === undefined) follow();
  workspace.subscribe(({ opening }) => void (opening === workspace.state.opening || follow()));
}
