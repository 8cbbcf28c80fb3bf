// A course of lessons as students get it: plain data, which a link holds and the browser stores. Fields may be added,
// with a default, but never removed or changed. src/analysis/lessons makes it of a teacher's files.
import * as v from 'valibot';
import { InputError } from '../core/errors.ts';
import { MACHINES } from '../machines/registry.ts';
import { type Project, ProjectSchema } from './project.ts';
import { packed, unpacked } from './share.ts';

export const COURSE_VERSION = 1;

/** A piece of a lesson's text, which may end in a question. All text is Markdown. */
export interface Passage {
  readonly text: string;
  /** Set if it is a question. Without any `accepted`, the student only thinks, and then looks. */
  readonly answer?: { readonly accepted: readonly string[]; readonly explanation: string };
}

export interface LessonCase {
  readonly name: string;
  /** What it gives the program, such as `X = 5`. */
  readonly given: readonly string[];
  /** For a student whose program fails it. */
  readonly advice?: string;
}

export interface Lesson {
  /** Its file's name, without `.md`. */
  readonly name: string;
  readonly title: string;
  readonly passages: readonly Passage[];
  readonly hints: readonly string[];
  /** Shown once the task is done. */
  readonly praise?: string;
  /** Only if the teacher gives it out. */
  readonly solution?: { readonly program: string; readonly text: string };
  readonly cases: readonly LessonCase[];
  /** The starter, with the spec for students and its files. */
  readonly project: Project;
  /** The name of that spec. */
  readonly spec: string;
}

export interface Course {
  readonly version: typeof COURSE_VERSION;
  readonly title: string;
  readonly introduction: string;
  readonly lessons: readonly Lesson[];
}

const Texts = v.array(v.string());

const LessonSchema = v.pipe(
  v.object({
    name: v.pipe(v.string(), v.regex(/^[^/]+$/)),
    title: v.string(),
    passages: v.array(
      v.object({ text: v.string(), answer: v.optional(v.object({ accepted: Texts, explanation: v.string() })) }),
    ),
    hints: Texts,
    praise: v.optional(v.string()),
    solution: v.optional(v.object({ program: v.string(), text: v.string() })),
    cases: v.array(v.object({ name: v.string(), given: Texts, advice: v.optional(v.string()) })),
    project: ProjectSchema,
    spec: v.string(),
  }),
  v.check(({ project, spec }) => project.files.some(({ name }) => name === spec)),
);

const CourseSchema: v.GenericSchema<unknown, Course> = v.object({
  version: v.literal(COURSE_VERSION),
  title: v.string(),
  introduction: v.string(),
  lessons: v.pipe(v.array(LessonSchema), v.nonEmpty()),
});

/** @throws InputError that tells what is wrong with it. */
export function parseCourse(data: unknown): Course {
  if (v.is(v.object({ version: v.pipe(v.number(), v.gtValue(COURSE_VERSION)) }), data))
    throw new InputError(`This course is of version ${data.version}, which needs a later mixlab than this one.`);
  const result = v.safeParse(CourseSchema, data);
  if (!result.success)
    throw new InputError(`This course is damaged: ${v.getDotPath(result.issues[0]) ?? 'its data'} is not valid.`);
  const machines = result.output.lessons.map(({ project }) => project.machine);
  const unknown = machines.find((machine) => MACHINES.every(({ name }) => name !== machine));
  if (unknown) throw new InputError(`This course is for the machine ${unknown}, which this mixlab does not have.`);
  return result.output;
}

/** Without the `#`. @throws InputError when the course is too large for a link. */
export async function courseFragment(course: Course): Promise<string> {
  const text = await packed(course);
  if (!text) throw new InputError(`${course.title} is too large for a link; divide it into shorter courses`);
  return `course=${text}`;
}

/** `text` is what follows `course=`. @throws InputError when the link is damaged or of a later version. */
export const readCourseLink = async (text: string): Promise<Course> =>
  parseCourse(await unpacked(text, (data) => data));

/** Case, blanks and the ways to write a sign or leading zeros make no difference. */
const plainAnswer = (text: string): string =>
  text
    .toLowerCase()
    .replace(/\s+/g, '')
    .replace(/[−–]/g, '-')
    .replace(/^(?:\+|(-))?0*(\d+)\.?$/, '$1$2');

export const isAccepted = (accepted: readonly string[], answer: string): boolean =>
  accepted.map(plainAnswer).includes(plainAnswer(answer));
