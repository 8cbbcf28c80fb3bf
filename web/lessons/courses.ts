// The courses that this browser knows: those that come with mixlab, each named after its machine, and those of teachers,
// which are stored when they are first opened. A lesson's id is that of its course, a slash, and its own name.
import { InputError } from '../../src/core/errors.ts';
import { didYouMean } from '../../src/core/suggest.ts';
import { type Course, type Lesson, parseCourse } from '../../src/project/course.ts';
import { SERVES_COURSE } from '../state/address.ts';
import { progressIn } from './progress.ts';
import { forget, keysAfter, store, stored } from './stored.ts';

export interface Template {
  /** Its file's name in templates/, without the extension. */
  readonly id: string;
  readonly machine: string;
  /** Where the machine has several. */
  readonly dialect?: string;
  readonly extension: string;
  readonly text: string;
}

export interface KnownCourse extends Course {
  readonly id: string;
}

export interface KnownLesson extends Lesson {
  readonly id: string;
  readonly course: KnownCourse;
  /** Its place there, from 0. */
  readonly index: number;
}

/** Set by the build: the files of the courses and of the templates. */
declare const MIXLAB_LESSONS: { readonly courses: string; readonly templates: string };

const STORED = 'course.';
/** No machine's name starts so. */
const OWN = 'own-';

/** Asks only once, unless that fails. */
function once<T>(ask: () => Promise<T>): () => Promise<T> {
  let answer: T | undefined;
  return async () => {
    answer ??= await ask();
    return answer;
  };
}

async function fetched<T>(what: keyof typeof MIXLAB_LESSONS): Promise<T> {
  const response = await fetch(MIXLAB_LESSONS[what]).catch(() => undefined);
  if (!response?.ok) throw new InputError(`The ${what} could not be loaded. Check the connection, and reload.`);
  return response.json();
}

export const templates = once(() => fetched<readonly Template[]>('templates'));

/** MIX's is first. */
export const builtInCourses = once(async (): Promise<readonly KnownCourse[]> => {
  const all = await fetched<Readonly<Record<string, Course>>>('courses');
  return Object.entries(all).map(([id, course]) => ({ ...course, id }));
});

/** It takes the place of one with the same title, so a teacher can send a mended course, and students' work goes on. */
export function addCourse(course: Course): { readonly course: KnownCourse; readonly isStored: boolean } {
  const words = course.title
    .normalize()
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  const id = OWN + (words?.join('-') ?? '');
  return { course: { ...course, id }, isStored: store(STORED + id, course) };
}

export const removeCourse = ({ id }: KnownCourse): void => forget(STORED + id);

/** The one that `mixlab ide` was given. It is read from the disk again at every reload. */
export const servedCourse = once(async (): Promise<KnownCourse> => {
  const response = await fetch('course').catch(() => undefined);
  if (!response?.ok)
    throw new InputError((await response?.text()) ?? 'mixlab ide has stopped, so the lesson cannot be read.');
  return addCourse(parseCourse(await response.json())).course;
});

/** One that cannot be read is left out, and left as it is. */
export function teachersCourses(): KnownCourse[] {
  return keysAfter(STORED).flatMap((id) => {
    try {
      return { ...parseCourse(stored(STORED + id)), id };
    } catch {
      return [];
    }
  });
}

export const lessonsOf = (course: KnownCourse): KnownLesson[] =>
  course.lessons.map((lesson, index) => ({ ...lesson, id: `${course.id}/${lesson.name}`, course, index }));

/** The first that has not been passed, or the first of all when all have. */
export function lessonToDo(course: KnownCourse): KnownLesson {
  const lessons = lessonsOf(course);
  return lessons.find(({ id }) => !progressIn(id).passed) ?? lessons[0];
}

/** The id of a course stands for the lesson to do in it. @throws InputError when there is none. */
export async function lessonNamed(wanted: string): Promise<KnownLesson> {
  const isOwn = wanted.startsWith(OWN);
  if (isOwn && SERVES_COURSE) await servedCourse();
  const courses = isOwn ? teachersCourses() : await builtInCourses();
  const [course, lessons] = [courses.find(({ id }) => id === wanted), courses.flatMap(lessonsOf)];
  const lesson = course ? lessonToDo(course) : lessons.find(({ id }) => id === wanted);
  if (lesson) return lesson;
  if (isOwn) throw new InputError("This lesson is not in this browser. Open your teacher's link to get it.");
  const ids = lessons.map(({ id }) => id);
  throw new InputError(`There is no lesson named ${wanted}${didYouMean(wanted, ids) || '.'}`);
}
