// The ways into a lesson or a template: an address, a teacher's link, and files that are dropped on the page.
import { InputError } from '../../src/core/errors.ts';
import { type Course, readCourseLink } from '../../src/project/course.ts';
import { newProject, type ProjectFile } from '../../src/project/project.ts';
import { isReadable, type Library } from '../project/library.ts';
import { EMBEDDED, type Opening, savedOpening } from '../state/address.ts';
import {
  addCourse,
  type KnownLesson,
  lessonNamed,
  lessonToDo,
  servedCourse,
  type Template,
  templates,
} from './courses.ts';

export const lessonFragment = ({ id }: KnownLesson): string => `lesson=${encodeURIComponent(id).replace('%2F', '/')}`;

export const starterOpening = (lesson: KnownLesson): Opening => ({
  project: { ...lesson.project, lesson: lesson.id },
  fragment: lessonFragment(lesson),
});

/** The student's latest work on it, or else its starter. An embedded page finds its own copy of that by itself. */
export function lessonOpening(lesson: KnownLesson, library: Library): Opening {
  const work = (EMBEDDED ? undefined : library)
    ?.list()
    .filter(isReadable)
    .find(({ project }) => project.lesson === lesson.id);
  return work ? savedOpening(work) : starterOpening(lesson);
}

export const templateOpening = ({ id, machine, extension, text }: Template): Opening => ({
  project: newProject(machine, [{ name: `untitled${extension}`, text }]),
  fragment: `template=${id}`,
});

/** Where the course cannot be stored, only the `link` that holds it leads back to it. */
function courseOpening(given: Course, library: Library, link?: string): Opening {
  const { course, isStored } = addCourse(given);
  const opening = lessonOpening(lessonToDo(course), library);
  return isStored || link === undefined ? opening : { ...opening, fragment: link };
}

/** For `lesson=`, `course=` and `template=`, and without any for the course of `mixlab ide`. @throws InputError */
export async function openingAt(fragment: string, library: Library): Promise<Opening> {
  const fields = new URLSearchParams(fragment);
  const [lesson, course, template] = ['lesson', 'course', 'template'].map((key) => fields.get(key));
  if (course !== null) return courseOpening(await readCourseLink(course), library, fragment);
  if (lesson !== null) return lessonOpening(await lessonNamed(lesson), library);
  if (template === null) return lessonOpening(lessonToDo(await servedCourse()), library);
  const all = await templates();
  const found = all.find(({ id }) => id === template);
  if (found) return templateOpening(found);
  throw new InputError(`There is no template named ${template}. There are ${all.map(({ id }) => id).join(', ')}.`);
}

/** `pages` are the names of the lessons and courses among the files. @throws InputError that tells what is wrong. */
export async function droppedOpening(
  files: readonly ProjectFile[],
  pages: readonly string[],
  library: Library,
): Promise<Opening> {
  const { askTeaching } = await import('../state/class-grading.ts');
  return courseOpening(await askTeaching((remote) => remote.call('course', files, pages)), library);
}
