// The user's own copy of what is being opened. An embedded page goes on with the copy that was made in it, and a file
// with a copy that has no changes to it. In all other cases the original opens, and the copy is offered.
import { fileNamed, sameProgram } from '../../src/project/project.ts';
import type { Copy, Library } from '../project/library.ts';
import { digestOf } from '../project/notes.ts';
import { EMBEDDED, fileDigest, type Opening, SERVED_FILE, savedOpening } from './address.ts';

/** The name after `?embed=`, or else the page around this one, and this frame's name or place in it. */
function embedding(): string {
  const name = new URLSearchParams(location.search).get('embed');
  const place = Array.from({ length: parent.length }, (_, i) => parent[i]).indexOf(window);
  return digestOf(name || (parent === window ? '' : `${document.referrer} ${window.name || place}`));
}

/** Whether the copy has the served file as it is on the disk, or as it was when the two last agreed. */
function holdsFileUnchanged({ saved, notes }: Copy, { project, origin }: Opening): boolean {
  const file = fileNamed(saved.project, SERVED_FILE ?? '');
  if (!file || saved.project.machine !== project.machine) return false;
  return [origin?.digest, notes.origin?.digest].includes(fileDigest(file));
}

/** With its `origin`, and with the copy in its place or as its `offer`. */
export function withCopy(opening: Opening, library: Library): Opening {
  const { project, saved, fragment } = opening;
  if (saved || (!opening.origin && fragment === '')) return opening;
  const origin = { source: digestOf(fragment), ...opening.origin, frame: EMBEDDED ? embedding() : undefined };
  const draft = { ...opening, origin, original: project };
  if (!EMBEDDED && /^(new|template|lesson)=/.test(fragment)) return draft;
  const copies = library.copiesOf(origin.source);
  const own = EMBEDDED && copies.find(({ notes }) => notes.origin?.frame === origin.frame);
  if (own) return { ...draft, project: own.saved.project, saved: own.saved };
  const latest = copies.at(0);
  if (!EMBEDDED && latest && holdsFileUnchanged(latest, draft)) return savedOpening(latest.saved);
  const offered = [...copies, ...library.likelyCopiesOf(project)];
  return { ...draft, offer: offered.find((copy) => !sameProgram(copy.saved.project, project)) };
}
