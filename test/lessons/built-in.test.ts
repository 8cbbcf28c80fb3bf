// The lessons and templates that come with mixlab.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Analyzer } from '../../src/analysis/analyze/analyzer.ts';
import { grade } from '../../src/analysis/grade/grade.ts';
import { checkLesson } from '../../src/analysis/lessons/check-lesson.ts';
import { complete } from '../../src/analysis/task.ts';
import { entryNamed, loadFiles } from '../../src/core/load.ts';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { sourceFile } from '../../src/core/source.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { readCourseAt } from '../../src/node/course-files.ts';
import { remarkProblems } from '../../src/pictures/pins.ts';
import { remarksIn } from '../../src/pictures/remarks.ts';
import { anchorsOf, readMarkdown } from '../../web/ui/markdown-tokens.ts';
import { bytesOf } from '../grading/support.ts';

const read = (path: string) => readFileSync(path, 'utf8');
const courses = await Promise.all(
  MACHINES.map(({ name }) => readCourseAt(`lessons/${name}/${name === 'mix' ? 'course' : 'first'}.md`)),
);
const lessons = courses.flatMap((course) => course.lessons);
const mix = await entryNamed(MACHINES, 'mix').load();

test('every machine has a lesson of its own, and no file of a lesson is left out of its course', () => {
  expect(courses.map((course) => course.lessons[0].spec.machine)).toEqual(MACHINES.map(({ name }) => name));
  const files = readdirSync('lessons', { recursive: true, encoding: 'utf8' });
  expect(files.filter((name) => /(?<!course)\.md$/.test(name))).toHaveLength(lessons.length);
});

test.each(lessons)(
  '$file: the starter runs and fails, the solution passes, and the facts are true',
  async (written) => {
    expect(await checkLesson(written)).toEqual({ faults: [], warnings: [] });
    const { hints, solution, praise, passages } = written.lesson;
    expect([hints[0], solution?.text, praise, passages.find(({ answer }) => answer), written.claims[0]]).not.toContain(
      undefined,
    );
  },
);

test('every picture that a starter or a solution asks for can be drawn', async () => {
  let count = 0;
  for (const { spec, starter, solution } of lessons) {
    const definition = await entryNamed(MACHINES, spec.machine).load();
    for (const file of [starter, solution]) {
      const remarks = remarksIn([sourceFile(file.name, file.bytes)]);
      if (remarks.length === 0) continue;
      count++;
      const machine = definition.create(loadFiles(definition, [file], {}).program, { host: new MemoryHost() });
      expect(remarkProblems(machine, remarks)).toEqual([]);
    }
  }
  expect(count).toBeGreaterThan(4);
});

test('every link to the manual leads to a page, and to a heading if it names one', () => {
  const links = lessons.flatMap(({ file }) => [...read(file).matchAll(/#manual=([^:)]+)(?::([^)]+))?\)/g)]);
  const leads = ([, page, anchor]: RegExpExecArray) =>
    existsSync(`docs/${page}.md`) &&
    (!anchor || [...anchorsOf(readMarkdown(read(`docs/${page}.md`))).values()].includes(anchor));
  expect(links.length).toBeGreaterThan(MACHINES.length);
  expect(links.filter((link) => !leads(link)).map(String)).toEqual([]);
});

test('the buttons, tabs and columns that the lessons name are in the IDE', () => {
  const sources = readdirSync('web', { recursive: true, encoding: 'utf8' }).filter((name) => /\.tsx?$/.test(name));
  const ide = sources.map((name) => read(`web/${name}`)).join();
  const named = lessons.flatMap(({ file }) =>
    [...read(file).matchAll(/\*\*([A-Z][a-z][^*]*)\*\*/g)].map(([, name]) => name),
  );
  const isLabel = (name: string) => new RegExp(`(['">]|^ +)${name.replace('?', '\\?')}(['"<]|$)`, 'm').test(ide);
  expect(named).toContain('Step back');
  expect([...new Set(named)].filter((name) => !isLabel(name))).toEqual([]);
});

describe('the MIX course', () => {
  const lessonOf = (name: string) => courses[0].lessons.find(({ lesson }) => lesson.name === name);

  test.each([
    ['words', 'LDX  AGE', 'ENTX 19', 'a pensioner'],
    ['arithmetic', '       ENTA 0\n', '', 'a long journey'],
    ['jumps', 'JGE  AGAIN', 'JGE  DONE', 'the third is largest, and the first is next'],
    [
      'loops',
      'J1Z  DONE\n       ADD  RESULT\n       DEC1 1\n       JMP  LOOP',
      'ADD  RESULT\n DEC1 1\n J1P LOOP\n STA RESULT',
      'no folds',
    ],
    ['tables', 'JXNN', 'JXP', 'zero is no frost'],
    ['subroutines', 'BACK   JMP  *', 'BACK   HLT', 'in the middle'],
    ['time', '       INC1 1\n', '', 'in the last place'],
  ])('in %s, a likely slip first fails the case whose advice is about it', (name, right, wrong, expected) => {
    const { spec, lesson } = lessonOf(name);
    const bytes = bytesOf(lesson.solution.program.replace(right, wrong));
    const { cases } = complete(grade(mix, spec, [{ name: 'slip.mixal', bytes }]));
    expect(cases.find(({ passed }) => !passed)?.name).toBe(expected);
    expect(lesson.cases.find((one) => one.name === expected).advice).toBeDefined();
  });

  test.each([
    ['starter', '2N + 3A + 6', { N: 2, A: 3, 1: 6 }],
    ['solution', '4N + 10', { N: 4, 1: 10 }],
  ])('the analysis of the last %s is %s, as the text says', (which, formula, total) => {
    const written = lessonOf('time');
    const reassemble = (options = {}) => loadFiles(mix, [written[which]], options);
    const analyzer = new Analyzer(mix, reassemble().program, { host: new MemoryHost(), within: 'FIND', reassemble });
    expect(complete(analyzer.run()).total.u).toEqual(total);
    expect(read(written.file)).toContain(formula);
  });
});

describe('templates', () => {
  const files = readdirSync('templates');
  const machineOf = (file: string) => file.split(/[-.]/)[0];

  test('there is one for every machine, and for every syntax of IA-32', () => {
    expect(new Set(files.map(machineOf))).toEqual(new Set(MACHINES.map(({ name }) => name)));
    const { choices } = entryNamed(MACHINES, 'ia32').settings.find(({ key }) => key === 'syntax');
    expect(choices.filter((syntax) => !files.some((file) => file.startsWith(`ia32-${syntax}.`)))).toEqual([]);
  });

  const PRINTS = { nar1: '', nar2: '', hp2100: '', pdp8: 'A', b5500: '42' };
  test.each(files)('%s runs to its end as it is', async (name) => {
    const definition = await entryNamed(MACHINES, machineOf(name)).load();
    const { program, diagnostics } = loadFiles(definition, [{ name, bytes: readFileSync(`templates/${name}`) }], {});
    expect(diagnostics).toEqual([]);
    const host = new MemoryHost();
    const { reason, status = 0 } = definition.create(program, { host }).run(1000);
    expect([reason, status]).toEqual(['halt', 0]);
    expect(host.stdout.trim().toUpperCase()).toBe(PRINTS[machineOf(name)] ?? 'READY');
  });
});
