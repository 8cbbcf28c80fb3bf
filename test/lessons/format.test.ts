// A teacher's own lessons: how they are read, checked and given out.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkLesson } from '../../src/analysis/lessons/check-lesson.ts';
import { readCourse } from '../../src/analysis/lessons/read-course.ts';
import { courseFragment, isAccepted, readCourseLink } from '../../src/project/course.ts';
import { packed } from '../../src/project/share.ts';
import { type Files, reader } from '../grading/support.ts';

const HEAD = '---\nversion: 1\nspec: a.yaml\n---\n# Doubling\n';
const program = (body: string) => `X CON 21\nGO LDA X\n${body} HLT\n END GO\n`;
const SPEC = `version: 1
machine: mix
starter: a.mixal
solution: secret.mixal
seed: secret
cases:
  - { name: three, set: { cells: { X: 3 } }, expect: { registers: { rA: 6 } } }
  - { name: drawn, count: 2, draw: { x: 10..99 }, set: { cells: { X: $x } }, compare: rA }
  - { name: secret case, hidden: true, set: { cells: { X: 617 } }, compare: rA }
`;
const FILES = { 'a.yaml': SPEC, 'a.mixal': program(''), 'secret.mixal': program(' ADD X secret\n') };

function courseOf(page: string | Uint8Array, more: Files = {}) {
  const read = reader({ ...FILES, 'a.md': page, ...more });
  return readCourse(read('a.md'), (_, name) => read(name));
}
const lessonOf = async (body: string, more?: Files) => (await courseOf(HEAD + body, more)).lessons[0];
const listing = (names: string) => `---\nversion: 1\nlessons: [${names}]\n---\n# Course\nAbout it.`;

const WHOLE = `Text.

> [!question] What is in rA?
> [!ANSWER] 21 | twenty-one
> It is X.
> [!FACT] rA == $answer after 1 step

~~~
> [!HINT] in code
~~~

> [!HINT]
> One
and lazy.
>
>     code

> [!NOTE] An alert.

> [!FAILED] drawn
> Advice.
> [!PASSED] Well done.
`;

describe('reading', () => {
  test('boxes are taken out of the text, but not out of its code', async () => {
    const { lesson } = await lessonOf(WHOLE);
    expect(lesson).toMatchObject({
      name: 'a',
      title: 'Doubling',
      passages: [
        { text: 'Text.' },
        { text: 'What is in rA?', answer: { accepted: ['21', 'twenty-one'], explanation: 'It is X.' } },
        { text: '~~~\n> [!HINT] in code\n~~~' },
        { text: '> An alert.' },
      ],
      hints: ['One\nand lazy.\n\n    code'],
      praise: 'Well done.',
      cases: [{ name: 'three', given: ['X = 3'], advice: undefined }, { advice: 'Advice.' }, { advice: 'Advice.' }],
    });
  });

  test('a file saved on Windows reads the same', async () => {
    const saved = Buffer.from(`\ufeff${HEAD}${WHOLE}`.replaceAll('\n', '\r\n'), 'utf16le');
    expect((await courseOf(saved)).course).toEqual((await courseOf(HEAD + WHOLE)).course);
  });

  test('a course has its lessons in the order listed', async () => {
    const { course } = await courseOf(listing('c.md, b.md'), { 'b.md': HEAD, 'c.md': HEAD });
    expect([course.title, course.introduction, course.lessons.map(({ name }) => name)]).toEqual([
      'Course',
      'About it.',
      ['c', 'b'],
    ]);
  });

  test.each([
    ['', 'a.md:1: a lesson or a course starts with a line "---"'],
    ['---\nversion: 1\n# T', 'a.md:1: this "---" needs a second one'],
    ['---\n---\n# T', 'a.md:1: the first key is "version: 1"'],
    [HEAD.replace('1', '2'), 'a.md:2: this mixlab reads lessons of version 1, not "2"'],
    [HEAD.replace('spec', 'spek'), 'a.md:3: there is no key spek here; did you mean spec?'],
    [HEAD.replace('spec: a.yaml\n', ''), 'a.md:2: a lesson has the key spec'],
    [HEAD.replace('a.yaml', 'b.yaml'), /^a\.md:3: .*b\.yaml/],
    [HEAD.replace('yaml', 'yaml\ncase: secret case'), 'a.md:4: the case "secret case" is hidden'],
    [HEAD.replace('# ', ''), 'a.md:5: the text starts with its title'],
    [`${HEAD}> [!HINTS] x`, 'a.md:6: there is no mark [!HINTS]; did you mean HINT?'],
    [`${HEAD}> [!HINT]\n\nText`, 'a.md:6: this [!HINT] has no text'],
    [`${HEAD}> [!QUESTION] x`, 'a.md:6: this question needs an [!ANSWER]'],
    [`${HEAD}\n> [!ANSWER] 1`, 'a.md:7: an [!ANSWER] comes right after its [!QUESTION]'],
    [`${HEAD}> [!FACT] rA == 1 at the end\nText`, 'a.md:6: a [!FACT] is one line'],
    [`${HEAD}> [!FAILED] thre\n> x`, 'a.md:6: a.yaml has no case "thre"; did you mean three?'],
    [`${HEAD}> [!FAILED] secret case\n> x`, 'a.md:6: the case "secret case" is hidden'],
    [`${HEAD}> [!PASSED] a\n> [!PASSED] b`, 'a.md:7: a lesson has one [!PASSED], and line 6 has it already'],
    [`${HEAD}\n\`\`\`\n> [!SOLUTION]`, 'a.md:7: this block of code is never closed'],
    [listing('a.md'), 'a.md:3: a.md is a course, not a lesson'],
    [listing('b.md, b.md'), 'a.md:3: an earlier lesson is also named b.md'],
  ])('%j is refused with its line', async (page, message) => {
    await expect(courseOf(page, { 'b.md': HEAD })).rejects.toThrow(message);
  });

  test.each([
    [SPEC.replace('starter: a.mixal\n', ''), 'a.md:3: a.yaml needs "starter: FILE"'],
    [SPEC.replace('a.mixal', 'secret.mixal'), 'a.md:3: a.yaml has secret.mixal as its solution'],
  ])('a spec without a starter of its own is refused', async (spec, message) => {
    await expect(lessonOf('', { 'a.yaml': spec })).rejects.toThrow(message);
  });
});

describe('checking', () => {
  const faultsOf = async (body: string, more?: Files) => (await checkLesson(await lessonOf(body, more))).faults;

  test('a sound lesson has no faults', async () => {
    expect(await checkLesson(await lessonOf(`${WHOLE}> [!FACT] $cost == 12 at the end`))).toEqual({
      faults: [],
      warnings: [],
    });
  });

  test.each([
    ['rA == 22 after 1 step', 'it is not so that rA == 22 after 1 step; the left side is 21 in decimal'],
    ['rA == 21 after 0 steps', 'it is not so that rA == 21 after 0 steps; the left side is 0 in decimal'],
    ['rA == 21 after 3 steps', 'the run ends after step 2'],
    ['rA at the end', 'rA is no comparison, such as rA == 5'],
    ['rA == $answer at the end', 'no answer comes before this $answer'],
    ['rA == 21', 'a fact is a comparison and then "after N steps" or "at the end"'],
  ])('the fact %s is a fault', async (fact, message) => {
    expect(await faultsOf(`> [!FACT] ${fact}`)).toEqual([`a.md:6: ${message}`]);
  });

  test('so are a starter that passes, and a solution that does not', async () => {
    expect(await faultsOf('', { 'a.mixal': FILES['secret.mixal'] })).toEqual([
      expect.stringMatching(/^a.mixal: the starter passes/),
    ]);
    expect(await faultsOf('', { 'secret.mixal': program(' INCA 1\n') })).toEqual([
      'secret.mixal: the solution fails the case "three": rA: expected 6, got 4',
    ]);
  });

  test('cases that a constant passes, and a starter that does not assemble, get warnings', async () => {
    const written = await lessonOf('', { 'a.yaml': SPEC.replace(/.*drawn.*\n/, ''), 'a.mixal': program(' LDQ X\n') });
    expect((await checkLesson(written)).warnings.join('\n')).toMatch(/a.mixal:3: LDQ.*\n.*a constant may pass/);
  });
});

describe('a link', () => {
  const sent = async (body: string) => {
    const fragment = await courseFragment((await courseOf(HEAD + body)).course);
    return JSON.stringify(await readCourseLink(fragment.slice('course='.length)));
  };

  test('has no hidden case, seed or fact, and the solution only if the lesson gives it out', async () => {
    expect(await sent(WHOLE)).not.toMatch(/secret|617|ADD|\$answer/);
    expect((await sent('> [!SOLUTION]')).match(/.{6}secret|617/g)).toEqual(['ADD X secret']);
  });

  test('of version 1 opens whole', async () => {
    const course = await readCourseLink(readFileSync('test/lessons/version-1/link.txt', 'utf8').trim());
    expect(course).toMatchObject({ title: 'Adding up a table', lessons: [{ name: 'lesson', spec: 'draft.yaml' }] });
    const [{ passages, hints, cases, project }] = course.lessons;
    expect([passages[1].answer.accepted, hints.length, cases[1].advice, project.testCase.name]).toEqual([
      ['3', 'three'],
      1,
      'With a count of 0, the loop must not run even once.',
      'three numbers',
    ]);
  });

  test('that is cut, damaged or later says so', async () => {
    const { course } = await courseOf(HEAD);
    await expect(readCourseLink((await packed(course)).slice(0, -9))).rejects.toThrow('part of it is missing');
    await expect(readCourseLink(await packed({ ...course, lessons: [] }))).rejects.toThrow('lessons is not valid');
    await expect(readCourseLink(await packed({ version: 2 }))).rejects.toThrow('needs a later mixlab');
  });
});

test('an answer may differ in case, blanks, sign and leading zeros, and in nothing else', () => {
  expect(
    [' +070', '70.', '7 0', 'SEVENTY', '− 4'].filter((answer) => !isAccepted(['70', 'seventy', '-4'], answer)),
  ).toEqual([]);
  expect(['700', '7', '-70', '4', '', '0'].filter((answer) => isAccepted(['70', '-4'], answer))).toEqual([]);
});

test('a starter that is only a subroutine is told to name its case', async () => {
  const spec = 'version: 1\nmachine: mmix\nstarter: a.mms\ncall: Sub\ncases: [{ expect: { registers: { $0: 1 } } }]';
  const written = await lessonOf('', { 'a.yaml': spec, 'a.mms': ' LOC #100\nSub POP 1,0\n' });
  expect((await checkLesson(written)).warnings[0]).toMatch(/only in a case.*"case: case 1"/);
});
