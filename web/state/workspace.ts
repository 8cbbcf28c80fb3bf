// The project that is open in this tab. An example, a link or a file opens as a draft, which is stored, as a project of
// its own, only when it is first changed: opening something never replaces anything.
import type { SourceLine } from '../../src/core/diagnostic.ts';
import { fileNamed, type Project, type ProjectFile, withFile, withFileRenamed } from '../../src/project/project.ts';
import type { Copy, Library, Saved } from '../project/library.ts';
import { NO_NOTES, type Notes } from '../project/notes.ts';
import { messageOf } from '../rpc.ts';
import type { LineBreakpoint } from '../view.ts';
import { EMBEDDED, type Opening } from './address.ts';
import { Observable } from './observable.ts';
import type { Shell } from './shell.ts';

export interface WorkspaceState extends Notes {
  readonly project: Project;
  /** Absent for a draft. */
  readonly saved?: Saved;
  /** Why the last change is not saved. */
  readonly saveFailure?: string;
  /** What the address opened, before any change of the user's. */
  readonly original?: Project;
  /** The user's copy of this draft. */
  readonly offer?: Copy;
  /** Counts the projects opened. */
  readonly opening: number;
  /** The file in the editor. */
  readonly active: string;
  /** Where the editor was last asked to go. */
  readonly revealed?: SourceLine & { readonly column?: number };
}

/** Where the notes are kept. */
const keyOf = ({ saved, origin }: Pick<Opening, 'saved' | 'origin'>): string | undefined =>
  saved?.id ?? (origin && [origin.source, origin.frame].join(' '));

const notesText = ({ origin, breakpoints, watches }: Notes): string => JSON.stringify([origin, breakpoints, watches]);

const pointsIn = (project: Project, points: readonly LineBreakpoint[]): LineBreakpoint[] =>
  points.filter(({ file }) => fileNamed(project, file));

function stateOf(library: Library, opened: Opening, opening: number): WorkspaceState {
  const { project, saved, original, offer } = opened;
  const key = keyOf(opened);
  const notes = key === undefined ? NO_NOTES : library.notebook.read(key);
  return {
    ...{ project, saved, original, offer, opening, saveFailure: undefined, revealed: undefined },
    active: project.program[0],
    origin: opened.origin ?? notes.origin,
    breakpoints: pointsIn(project, notes.breakpoints),
    watches: notes.watches,
  };
}

export class Workspace extends Observable<WorkspaceState> {
  readonly library: Library;
  private readonly shell: Shell;
  /** The notes as this tab last read or wrote them. Writing them again unchanged could undo another tab's. */
  private noted: string;

  constructor(library: Library, shell: Shell, opened: Opening) {
    super(stateOf(library, opened, 0));
    this.library = library;
    this.shell = shell;
    this.noted = notesText(this.state);
    this.subscribe((before) => this.keepNotes(before));
  }

  /** Whether leaving would lose work that the user takes to be saved. An embedded page often has no storage. */
  get isAtRisk(): boolean {
    return this.state.saveFailure !== undefined && !EMBEDDED;
  }

  /** Returns false if the user would rather keep changes that could not be saved. */
  open(opened: Opening): boolean {
    const { project, opening } = this.state;
    if (this.isAtRisk && !confirm(`Your changes to ${project.name} are not saved. Give them up?`)) return false;
    const state = stateOf(this.library, opened, opening + 1);
    this.noted = notesText(state);
    this.set(state);
    return true;
  }

  /** In an embedded page: deletes the user's copy, which stays on offer until the page is left. */
  revert(): void {
    const { project, saved, original = project, origin, breakpoints, watches } = this.state;
    if (saved) this.library.remove(saved.id);
    const offer = { saved: { id: '', time: Date.now(), clock: {}, project }, notes: { breakpoints, watches } };
    this.open({ project: original, original, origin, offer, fragment: '' });
  }

  /** Changes the project, and saves it at once. */
  change(project: Project, active: string = this.state.active): void {
    const base = this.state.saved;
    try {
      const saved = this.library.save(project, base);
      this.show(saved.project, active, { saved, saveFailure: undefined, offer: undefined });
      if (base && saved.id !== base.id && !EMBEDDED)
        this.shell.tell(
          `Another tab changed ${project.name} too. Both are kept: this one is now ${saved.project.name}.`,
        );
    } catch (error) {
      this.show(project, active, { saveFailure: messageOf(error), offer: undefined });
    }
  }

  edit(name: string, text: string): void {
    this.change(withFile(this.state.project, { name, text }));
  }

  /** Takes in a file that has changed elsewhere. A draft stays a draft. */
  refresh(file: ProjectFile): void {
    const { project, saved, breakpoints } = this.state;
    if (saved) this.change(withFile(project, file));
    else this.set({ project: withFile(project, file) });
    // The editor has moved its marks with the text, and must draw them anew.
    this.set({ breakpoints: [...breakpoints] });
  }

  /** `project` is the open one for another machine, with its files in the same order. All else starts afresh. */
  changeMachine(project: Project): void {
    const { project: old, active, breakpoints, opening } = this.state;
    const renamed = (name: string): string => project.files[old.files.findIndex((file) => file.name === name)].name;
    const points = breakpoints.map((point) => ({ ...point, file: renamed(point.file) }));
    this.set({ project, active: renamed(active), breakpoints: points, watches: [], opening: opening + 1 });
    this.change(project);
  }

  /** The file takes its breakpoints along. @throws InputError for a name that is blank or taken. */
  rename(from: string, to: string): void {
    const { project, breakpoints } = this.state;
    this.change(withFileRenamed(project, from, to), to);
    this.set({ breakpoints: breakpoints.map((point) => (point.file === from ? { ...point, file: to } : point)) });
  }

  /** To be called when another tab has written to the store. */
  synchronise(): void {
    const { saved, saveFailure, project, active } = this.state;
    const outcome = saved && !saveFailure ? this.library.compare(saved) : undefined;
    if (outcome === 'rival') this.change(project);
    else if (typeof outcome === 'object') this.show(outcome.later.project, active, { saved: outcome.later });
    if (!saved || outcome === undefined || outcome === 'rival') return;
    const { origin = this.state.origin, breakpoints, watches } = this.library.notebook.read(saved.id);
    if (notesText({ origin, breakpoints, watches }) === this.noted) return;
    const notes = { origin, breakpoints: pointsIn(this.state.project, breakpoints), watches };
    this.noted = notesText(notes);
    this.set(notes);
  }

  reveal(place: SourceLine & { readonly column?: number }): void {
    if (fileNamed(this.state.project, place.file)) this.set({ active: place.file, revealed: { ...place } });
  }

  /** Replaces the breakpoints of one file. */
  setBreakpoints(file: string, breakpoints: readonly LineBreakpoint[]): void {
    this.set({ breakpoints: [...this.state.breakpoints.filter((point) => point.file !== file), ...breakpoints] });
  }

  private keepNotes(before: WorkspaceState): void {
    const { state } = this;
    const { notebook } = this.library;
    const [key, text] = [keyOf(state), notesText(state)];
    const hasMoved = state.opening === before.opening && key !== keyOf(before);
    if (key === undefined || (text === this.noted && !hasMoved)) return;
    this.noted = text;
    // A draft's key is its origin. Its points go with it when it is saved, since they follow the lines of the copy.
    notebook.write(key, { ...state, origin: state.saved && state.origin });
    const draftKey = hasMoved && !before.saved && keyOf(before);
    if (draftKey) notebook.write(draftKey, NO_NOTES);
  }

  private show(project: Project, active: string, more: Partial<WorkspaceState>): void {
    const { breakpoints } = this.state;
    const kept = pointsIn(project, breakpoints);
    this.set({
      ...more,
      project,
      active: fileNamed(project, active) ? active : project.program[0],
      breakpoints: kept.length < breakpoints.length ? kept : breakpoints,
    });
  }
}
