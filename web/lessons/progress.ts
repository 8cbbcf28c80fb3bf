// How far the student has come in each lesson. Their work on it is a saved program like any other.
import * as v from 'valibot';
import { keysAfter, store, stored } from './stored.ts';

const VERSION = 1;
const EXPORTED = /^(lesson|course)\.(.+)/s;

export interface Progress {
  readonly passed: boolean;
  /** How many they have asked for. */
  readonly hints: number;
  /** The places, among the passages, of the questions whose answers they have seen. */
  readonly answered: readonly number[];
}

const ProgressSchema = v.object({
  passed: v.optional(v.boolean(), false),
  hints: v.optional(v.number(), 0),
  answered: v.optional(v.array(v.number()), []),
});

export function progressIn(lesson: string): Progress {
  const result = v.safeParse(ProgressSchema, stored(`lesson.${lesson}`));
  return result.success ? result.output : v.parse(ProgressSchema, {});
}

/** It builds on what is stored at this moment, so what another tab or a later mixlab has noted stays. */
export function advance(lesson: string, change: (before: Progress) => Partial<Progress>): void {
  const key = `lesson.${lesson}`;
  store(key, { version: VERSION, ...Object(stored(key)), ...change(progressIn(lesson)) });
}

/** For an export: the progress in every lesson, and the teachers' courses, by their keys. */
export function lessonRecords(): Record<string, unknown> {
  const keys = keysAfter('').filter((key) => EXPORTED.test(key));
  return Object.fromEntries(keys.map((key) => [key, stored(key)]));
}

/** Adds what this browser lacks, and replaces nothing. A lesson that was passed in either place is passed. */
export function restoreLessons(records: Readonly<Record<string, unknown>>): void {
  for (const [key, record] of Object.entries(records)) {
    const [, kind, id] = EXPORTED.exec(key) ?? [];
    if (kind && stored(key) === undefined) store(key, record);
    else if (kind === 'lesson' && Object(record).passed === true) advance(id, () => ({ passed: true }));
  }
}
