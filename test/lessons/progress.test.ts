// A student's progress, and a teacher's course, through an export and back. Node has no storage, so they stay in memory.
import { zipSync } from 'fflate';
import { afterEach, expect, test } from 'vitest';
import { advance, progressIn } from '../../web/lessons/progress.ts';
import { forget, keysAfter, store, stored } from '../../web/lessons/stored.ts';
import { exportAll, importLessons } from '../../web/project/backup.ts';
import { Library } from '../../web/project/library.ts';
import { bytesOf } from '../grading/support.ts';

const forgetAll = () => keysAfter('').forEach(forget);
afterEach(forgetAll);

test('an export brings back what is lacking, and takes nothing away', () => {
  advance('mix/words', () => ({ passed: true, hints: 1 }));
  advance('mix/loops', () => ({ passed: true }));
  advance('mix/time', () => ({ hints: 1 }));
  store('course.own-a', { title: 'A' });
  store('course.own-b', { title: 'B' });
  const exported = exportAll(new Library(undefined));
  forgetAll();
  advance('mix/loops', () => ({ hints: 2 }));
  advance('mix/time', () => ({ passed: true }));
  store('course.own-b', { title: 'B, mended' });
  importLessons(exported);
  expect(['mix/words', 'mix/loops', 'mix/time'].map(progressIn)).toMatchObject([
    { passed: true, hints: 1 },
    { passed: true, hints: 2 },
    { passed: true },
  ]);
  expect(['course.own-a', 'course.own-b'].map(stored)).toEqual([{ title: 'A' }, { title: 'B, mended' }]);
});

test('an export can set no other key', () => {
  const index = JSON.stringify({ version: 1, programs: [], lessons: { 'project.p1': {}, 'lesson.mix/words': 7 } });
  importLessons(zipSync({ 'mixlab-programs.json': bytesOf(index) }));
  expect([keysAfter(''), progressIn('mix/words').passed]).toEqual([['lesson.mix/words'], false]);
});

test('what a later mixlab has noted stays', () => {
  store('lesson.mix/words', { version: 2, stars: 3 });
  advance('mix/words', () => ({ passed: true }));
  expect(stored('lesson.mix/words')).toEqual({ version: 2, stars: 3, passed: true });
});
