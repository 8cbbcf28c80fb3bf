// What an exercise needs besides its own cases: the link for students, the files that one hands in, and a class's marks.
import { Handout } from '../../src/analysis/authoring/handout.ts';
import type { Exercise } from '../../src/analysis/class/candidates.ts';
import type { HandIn } from '../../src/analysis/class/hand-in.ts';
import { type Mark, Marker, type Progress } from '../../src/analysis/class/marker.ts';
import { assembleOptions } from '../../src/analysis/grade/case-setup.ts';
import type { InputFile } from '../../src/core/definition.ts';
import { InputError } from '../../src/core/errors.ts';
import { baseName, loadFiles } from '../../src/core/load.ts';
import type { Course } from '../../src/project/course.ts';
import { bytesOf, fileNamed, type Project, type ProjectFile } from '../../src/project/project.ts';
import { Build } from './build.ts';
import { exerciseIn, fileIn, specIn } from './exercise.ts';

export class TeachingService {
  private readonly emit: (progress: Progress) => void;
  private marker: Marker | undefined;

  constructor(emit: (progress: Progress) => void) {
    this.emit = emit;
  }

  /** The starter is the spec's, or else the main file. */
  async handout(project: Project, specName: string): Promise<Project> {
    const spec = await specIn(project, specName);
    const starter = fileIn(project, spec.starter ?? project.program[0]);
    if (starter.name === baseName(spec.solution ?? ''))
      throw new InputError(`${starter.name} is the solution; name a starter in ${specName}, or make one the main file`);
    return new Handout(spec, starter.name).project([starter]);
  }

  /** `pages` are the names of the lessons among the files, and of the course if they have one. */
  async course(files: readonly ProjectFile[], pages: readonly string[]): Promise<Course> {
    const { isCourse, readCourse } = await import('../../src/analysis/lessons/read-course.ts');
    const read = (name: string): InputFile => {
      const file = files.find((other) => other.name === baseName(name));
      if (!file) throw new InputError(`${name} is missing; give all the files of a lesson at once`);
      return { name: file.name, bytes: bytesOf(file) };
    };
    const all = pages.map(read);
    const courses = all.filter(isCourse);
    const [top, second] = courses.length > 0 ? courses : all;
    if (second)
      throw new InputError(`open ${top.name} and ${second.name} one at a time, or list their lessons in one course`);
    return (await readCourse(top, (_, name) => read(name))).course;
  }

  /** The main file, and those that it includes but the exercise does not give. */
  async ownFiles(project: Project, specName: string): Promise<InputFile[]> {
    const [{ cases }, [main, ...others]] = await exerciseIn(project, specName);
    const { definition } = await Build.of(project);
    const given = cases.flatMap(({ files }) => files.map(({ name }) => baseName(name)));
    const options = assembleOptions(cases[0], cases[0].variants[0].settings, others);
    const used = loadFiles(definition, [main], options).sources.map(({ name }) => name);
    return [main, ...others.filter(({ name }) => used.includes(name) && !given.includes(name))];
  }

  async exercise(project: Project, specName: string): Promise<Exercise> {
    const spec = await specIn(project, specName);
    const hasStarter = spec.starter !== undefined && fileNamed(project, baseName(spec.starter));
    return { spec, compares: true, starter: hasStarter ? fileIn(project, hasStarter.name) : undefined };
  }

  /** The first call to a worker brings the exercise. */
  async mark(handIn: HandIn, exercise: Exercise | undefined): Promise<Mark> {
    if (exercise) this.marker = await Marker.for(exercise);
    if (!this.marker) throw new Error('there is no exercise to mark');
    return this.marker.mark(handIn, this.emit);
  }
}
