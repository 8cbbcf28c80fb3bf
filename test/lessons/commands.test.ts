// mixlab lesson, and mixlab ide with a lesson.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCourseLink } from '../../src/project/course.ts';
import { folder, mixlab } from '../support/command.ts';

const HEAD = '---\nversion: 1\nspec: ../draft.yaml\ncase: 1\n---\n# Sums\n';

function withLesson(text: string) {
  const cwd = folder({ 'week/one.md': text });
  cpSync('examples/teaching', cwd, { recursive: true });
  writeFileSync(join(cwd, 'course.md'), '---\nversion: 1\nlessons: [lesson.md, week/one.md]\n---\n# Both\n');
  return { cwd };
}

test('the link of a course holds its lessons, each with the files beside it', async () => {
  const { status, stdout } = mixlab(
    ['lesson', 'link', 'course.md', '--ide', 'https://example.org/ide/'],
    withLesson(HEAD),
  );
  const [address, text] = stdout.trim().split('#course=');
  expect([status, address]).toEqual([0, 'https://example.org/ide/']);
  expect((await readCourseLink(text)).lessons.map(({ title }) => title)).toEqual(['Adding up a table', 'Sums']);
});

test('a lesson with a false fact fails its check, and gets no link', () => {
  const options = withLesson(`${HEAD}> [!FACT] 1 == 2 after 0 steps`);
  const checked = mixlab(['lesson', 'check', 'course.md'], options);
  expect(checked).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^ok .*\nFAIL .*\n.*one.md:7: it is not so/),
  });
  expect(mixlab(['lesson', 'link', 'course.md'], options)).toEqual({ status: 1, stdout: '', stderr: checked.stdout });
});

test('a link to a lesson that the course lacks, and a picture that cannot be drawn, get a warning each', () => {
  const options = withLesson(`${HEAD}[Back](../lesson.md), [on](two.md), or [away](https://example.org/three.md).`);
  const starter = join(options.cwd, /starter: (\S+)/.exec(readFileSync('examples/teaching/draft.yaml', 'utf8'))[1]);
  writeFileSync(starter, `% @table Nowhere\n${readFileSync(starter, 'utf8')}`);
  const { status, stdout } = mixlab(['lesson', 'check', 'course.md'], options);
  expect(status).toBe(0);
  expect(stdout).toMatch(/warning: \S+\.mms:1: this picture cannot be drawn: .*Nowhere/);
  expect(stdout.match(/the link to \S+/g)).toEqual(['the link to two.md']);
});

test('mixlab ide tells of a fault in a lesson before it serves anything', () => {
  const { status, stdout, stderr } = mixlab(['ide', 'course.md', '--no-open', '--port', '0'], withLesson('# No keys'));
  expect([status, stdout, stderr]).toEqual([
    2,
    '',
    expect.stringContaining('one.md:1: a lesson or a course starts with'),
  ]);
});
