// All the state of the page, and the actions that span its parts.
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { MachineEntry } from '../../src/core/definition.ts';
import { InputError } from '../../src/core/errors.ts';
import { entryNamed, findEntry } from '../../src/core/load.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import {
  bytesOf,
  checkSize,
  fileNamed,
  fileOf,
  freeName,
  newProject,
  type Project,
  type ProjectFile,
  sameProgram,
  specsOf,
  withFile,
  withMainFile,
} from '../../src/project/project.ts';
import { isLessonFile, loadLessons } from '../lessons/way-in.ts';
import type { Library } from '../project/library.ts';
import { readMoment } from '../project/moment.ts';
import type { AnalysisView, CheckReport, ExerciseReport, SweepReport } from '../worker/analysis-service.ts';
import { EMBEDDED, machineOfFile, type Opening, savedOpening, showFragment } from './address.ts';
import { Analysis } from './analysis.ts';
import { withCopy } from './copies.ts';
import { DiskFile } from './disk-file.ts';
import { Language } from './language.ts';
import { News } from './news.ts';
import { Persistence } from './persistence.ts';
import { Runner } from './runner.ts';
import type { Shell, ToolTab } from './shell.ts';
import { Workspace } from './workspace.ts';

export async function readPicked(file: File): Promise<ProjectFile> {
  checkSize(file.name, file.size);
  const contents = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name} cannot be read; if it is a folder, open the files in it`);
  });
  return fileOf(file.name, new Uint8Array(contents));
}

export const loadBackup = (): Promise<typeof import('../project/backup.ts')> =>
  import('../project/backup.ts').catch(() => {
    throw new InputError('this could not be loaded; check the connection, and reload');
  });

/** An archive that is larger is a class, which has limits of its own. */
const MAX_EXPORT_BYTES = 64 * 2 ** 20;

/** The first file that is a program, by its name or else by its first bytes. */
function programAmong(files: readonly ProjectFile[]): { main: ProjectFile; entry: MachineEntry } | undefined {
  const found = files.flatMap((main) => {
    const entry = findEntry(MACHINES, { name: main.name, bytes: bytesOf(main) });
    return entry ? { main, entry } : [];
  });
  return found.find(({ main }) => machineOfFile(main.name)) ?? found[0];
}

const firstTool = (project: Project): ToolTab =>
  specsOf(project).length > 0 && !project.lesson ? 'exercise' : 'console';

export class App {
  readonly shell: Shell;
  readonly workspace: Workspace;
  readonly runner: Runner;
  readonly disk: DiskFile;
  readonly persistence = new Persistence();
  readonly news: News;
  readonly language: Language;
  readonly check: Analysis<CheckReport>;
  readonly analysis: Analysis<AnalysisView>;
  readonly sweep: Analysis<SweepReport>;
  readonly exercise: Analysis<ExerciseReport>;

  /** With the `key` of `mixlab ide --save`, it saves to the served file. */
  constructor(library: Library, shell: Shell, first: Opening, key?: string) {
    const opening = withCopy(first, library);
    const { project } = opening;
    const workspace = new Workspace(library, shell, opening);
    this.shell = shell;
    this.workspace = workspace;
    this.runner = new Runner(workspace, shell);
    this.disk = new DiskFile(workspace, shell, key);
    this.news = new News(this.runner, shell);
    this.language = new Language(workspace);
    this.check = new Analysis(workspace);
    this.analysis = new Analysis(workspace);
    this.sweep = new Analysis(workspace);
    this.exercise = new Analysis(workspace);
    shell.set({ tool: firstTool(project) });
    this.enter(opening);
    if (EMBEDDED) return;
    void this.persistence.watch(workspace, shell);
    workspace.subscribe(() => workspace.state.saved && showFragment(savedOpening(workspace.state.saved).fragment));
  }

  get entry(): MachineEntry {
    return entryNamed(MACHINES, this.workspace.state.project.machine);
  }

  /** The Times column of the last analysis, unless the program has been edited since. */
  get formulas(): AnalysisView['lines'] | undefined {
    const { result, project } = this.analysis.state;
    return sameProgram(project, this.workspace.state.project) ? result?.lines : undefined;
  }

  open(wanted: Opening): boolean {
    const opening = withCopy(wanted, this.workspace.library);
    const { project } = opening;
    if (!this.workspace.open(opening)) return false;
    this.enter(opening);
    this.shell.set({
      dialog: undefined,
      tool: firstTool(project),
      variation: undefined,
      study: undefined,
      showsFormulas: false,
    });
    return true;
  }

  /** The spec in the editor, or else the first. */
  get spec(): ProjectFile | undefined {
    const { project, active } = this.workspace.state;
    return specsOf(project).find(({ name }) => name === active) ?? specsOf(project).at(0);
  }

  /** Starts the program again in a case of an exercise, or without one as it is. `main` becomes its main file. */
  async enterCase(testCase: Project['testCase'], main?: string): Promise<void> {
    const { project: old } = this.workspace.state;
    const project = main !== undefined && fileNamed(old, main) ? withMainFile(old, main) : old;
    this.workspace.change({ ...project, testCase }, project.program[0]);
    if (!(await this.runner.load())) this.shell.set({ tool: 'problems' });
  }

  /** Adds the programs of an export, and tells the outcome. Nothing for any other file. */
  async importPrograms(file: File): Promise<string | undefined> {
    if (file.size > MAX_EXPORT_BYTES || EMBEDDED) return undefined;
    const { programsIn, importAll, importLessons } = await loadBackup();
    const bytes = new Uint8Array(await file.arrayBuffer());
    const programs = programsIn(bytes);
    importLessons(bytes);
    return programs && importAll(this.workspace.library, programs);
  }

  /** An archive that is no export is a class, which is graded under a spec that is open or comes with it. */
  async openFiles(picked: readonly File[]): Promise<void> {
    const [archive, second] = picked.filter(({ name }) => /\.(zip|tar|tgz|tar\.gz)$/i.test(name));
    if (second) throw new InputError(`one class is graded at a time, so drop ${second.name} by itself`);
    const files = await Promise.all(picked.filter((file) => file !== archive).map(readPicked));
    const lessons = files.filter(isLessonFile).map(({ name }) => name);
    if (lessons.length === 0 || archive) this.openOrAdd(files);
    else this.open(await (await loadLessons()).droppedOpening(files, lessons, this.workspace.library));
    if (!archive) return;
    const imported = await this.importPrograms(archive);
    if (imported) {
      this.shell.set({ dialog: undefined });
      return this.shell.tell(`${imported} See My programs.`);
    }
    const spec = (specsOf({ files }).length > 0 ? specsOf(this.workspace.state.project).at(-1) : this.spec)?.name;
    if (spec === undefined)
      throw new InputError(`to grade ${archive.name} as a class, drop it together with the exercise's spec`);
    this.shell.set({ dialog: { kind: 'class', spec, archive } });
  }

  /** Shows the address of what has just been opened, and goes to its moment, unless that is another program's. */
  private enter({ project, original = project, fragment, moment = '' }: Opening): void {
    showFragment(fragment + moment);
    if (moment === '' || !sameProgram(project, original)) return;
    void this.shell.attempt(() => this.runner.remote.call('reach', readMoment(moment)));
  }

  /** Files with a program among them become a project of their own. Others join the open one. */
  private openOrAdd(files: readonly ProjectFile[]): void {
    const found = programAmong(files);
    if (!found) {
      this.addFiles(files);
      return;
    }
    const { main, entry } = found;
    const project = newProject(entry.name, [main]);
    if (!this.open({ project, fragment: '' })) return;
    this.addFiles(files.filter((file) => file !== main));
    this.workspace.change(this.workspace.state.project, main.name);
  }

  /** A file never replaces another: it takes a free name. */
  addFiles(files: readonly ProjectFile[]): void {
    for (const file of files) {
      const { project } = this.workspace.state;
      const name = freeName(
        file.name,
        project.files.map((other) => other.name),
      );
      this.workspace.change(withFile(project, { ...file, name }), name);
    }
  }
}

export const AppContext = createContext<App | undefined>(undefined);

export function useApp(): App {
  const app = useContext(AppContext);
  if (!app) throw new Error('a component is outside the page');
  return app;
}
