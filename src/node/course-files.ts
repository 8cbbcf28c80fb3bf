// A lesson or a course on the disk.
import { dirname, isAbsolute, join } from 'node:path';
import { readCourse, type WrittenCourse } from '../analysis/lessons/read-course.ts';
import { readInputFile } from './files.ts';

/** @throws InputError with the file and line of the first thing that is wrong. */
export function readCourseAt(path: string): Promise<WrittenCourse> {
  return readCourse(readInputFile(path), (from, name) =>
    readInputFile(isAbsolute(name) ? name : join(dirname(from), name)),
  );
}
