// How often the lines have run, for as much of the program as the page shows.
import { type Profile, profileOf, profileOfLines } from '../../src/analysis/profile/profile.ts';
import type { Debugger } from '../../src/debug/debugger.ts';
import { type Excerpt, holds } from '../excerpt.ts';
import type { Times } from '../view.ts';

/** Which counts the page shows: those beside some lines, and the whole profile. */
export interface Interest {
  readonly excerpt?: Excerpt;
  readonly profile?: boolean;
}

export interface Counts {
  readonly times?: Times;
  /** Only while it is wanted, since it takes long for a long program. */
  readonly profile?: Profile;
}

export function countsOf(debug: Debugger, { excerpt, profile }: Interest): Counts {
  const counts = debug.profile();
  const lines = excerpt ? profileOfLines(debug.machine, counts, (line) => holds(excerpt, line)) : [];
  const most = [...counts, ...lines].reduce((highest, { count }) => Math.max(highest, count), 0);
  return { times: { lines, most }, profile: profile ? profileOf(debug.machine, counts) : undefined };
}
