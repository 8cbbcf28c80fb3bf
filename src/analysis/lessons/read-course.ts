// Reads a teacher's lessons, and makes of them the course that students get. What a lesson takes from its spec comes
// through the handout, so it has no hidden case, and the solution only if the text has a box for it.
import type { InputFile } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { baseName } from '../../core/load.ts';
import { sourceFile } from '../../core/source.ts';
import { COURSE_VERSION, type Course, type Lesson, type LessonCase, type Passage } from '../../project/course.ts';
import { Handout, handoutName } from '../authoring/handout.ts';
import { assignmentText } from '../grade/case-facts.ts';
import { isMapping, key, listOf, section, word } from '../grade/forms.ts';
import { readSpec } from '../grade/read-spec.ts';
import { blameSpec, casesNamed, SpecError, type TestCase, type TestSpec } from '../grade/spec.ts';
import { SpecDocument } from '../grade/spec-document.ts';
import { type Box, type LessonText, readLessonText } from './lesson-text.ts';

const FORMAT_VERSION = '1';

const FRONT_MATTER = section({
  version: word,
  spec: key(word, 'Of a lesson: the spec of its task.'),
  case: key(word, 'Of a lesson: the case that it opens in.'),
  lessons: key(listOf(word), 'Of a course: its lessons, in order.'),
});

/** Gives the file that the file `from` names. @throws InputError when there is none. */
export type ReadBeside = (from: string, name: string) => InputFile;

/** A `[!FACT]`: something that the text says of the starter's run. */
export interface Claim {
  readonly text: string;
  /** The first answer to the question before it. */
  readonly answer?: string;
  readonly line: number;
}

/** A lesson with what only its teacher sees. */
export interface WrittenLesson {
  readonly file: string;
  readonly lesson: Lesson;
  readonly spec: TestSpec;
  readonly starter: InputFile;
  readonly solution?: InputFile;
  readonly claims: readonly Claim[];
}

export interface WrittenCourse {
  readonly course: Course;
  readonly lessons: readonly WrittenLesson[];
}

/** A Markdown file of either kind. */
class Page {
  readonly name: string;
  readonly text: LessonText;
  readonly keys: { readonly spec?: string; readonly case?: string; readonly lessons?: readonly string[] };
  private readonly document: SpecDocument;

  constructor({ name, bytes }: InputFile) {
    this.name = name;
    this.text = readLessonText(sourceFile(name, bytes));
    const document = new SpecDocument(sourceFile(name, this.text.frontMatter));
    const data = document.plain();
    const version = isMapping(data) ? data.version : undefined;
    if (typeof version !== 'string') throw document.error([], `the first key is "version: ${FORMAT_VERSION}"`);
    if (version !== FORMAT_VERSION)
      throw document.error(['version'], `this mixlab reads lessons of version ${FORMAT_VERSION}, not "${version}"`);
    this.document = document;
    this.keys = document.inForm(FRONT_MATTER, data);
    const { spec, lessons, case: opening } = this.keys;
    if ((spec === undefined) === (lessons === undefined) || (lessons && opening))
      throw document.error(['version'], 'a lesson has the key spec, and a course has the key lessons in its place');
  }

  /** Gives an InputError the line of a key. */
  at<T>(path: readonly (string | number)[], action: () => T): T {
    return blameSpec(this.name, this.document.lineOf(path), action);
  }

  error({ line }: Box, message: string): SpecError {
    return new SpecError(this.name, line, message);
  }

  all(kind: Box['kind']): Box[] {
    return this.text.boxes.filter((box) => box.kind === kind);
  }

  single(kind: Box['kind']): Box | undefined {
    const [box, second] = this.all(kind);
    if (second) throw this.error(second, `a lesson has one [!${kind}], and line ${box.line} has it already`);
    return box;
  }
}

const answersIn = ({ argument }: Box): string[] => argument.split('|').flatMap((answer) => answer.trim() || []);

function passagesOf(page: Page): Passage[] {
  const { boxes } = page.text;
  return boxes.flatMap((box, i): Passage[] => {
    const { kind, text } = box;
    if (text === '' && ['QUESTION', 'HINT', 'FAILED', 'PASSED'].includes(kind))
      throw page.error(box, `this [!${kind}] has no text; it goes on the next lines, each starting with ">"`);
    if (kind === 'ANSWER' && boxes[i - 1]?.kind !== 'QUESTION')
      throw page.error(box, 'an [!ANSWER] comes right after its [!QUESTION]');
    if (kind === 'FACT' && text !== '')
      throw page.error(box, 'a [!FACT] is one line; leave an empty line before the text that follows');
    if (kind !== 'QUESTION') return kind === 'TEXT' ? [{ text }] : [];
    const answer = boxes.at(i + 1);
    if (answer?.kind !== 'ANSWER') throw page.error(box, 'this question needs an [!ANSWER] right after it');
    return [{ text, answer: { accepted: answersIn(answer), explanation: answer.text } }];
  });
}

function claimsOf({ text: { boxes } }: Page): Claim[] {
  return boxes.flatMap(({ kind, argument, line }, i) => {
    const answer = boxes.slice(0, i).findLast((box) => box.kind === 'ANSWER');
    return kind === 'FACT' ? { text: argument, answer: answer && answersIn(answer)[0], line } : [];
  });
}

/** @throws InputError unless students get the case, or the cases of the draw, of that name. */
function visibleCases(spec: TestSpec, name: string): TestCase[] {
  const cases = casesNamed(spec, name);
  if (cases[0].hidden) throw new InputError(`the case "${name}" is hidden, so students never run it`);
  return cases;
}

function givenBy({ defines, set, stack, input, arguments: words }: TestCase): string[] {
  return [
    ...Object.entries(defines).map((pair) => pair.join(' = ')),
    ...set.map(assignmentText),
    ...(stack.length > 0 ? [`stack ${stack.join(', ')}`] : []),
    ...(words.length > 0 ? [`arguments ${words.join(' ')}`] : []),
    ...(input ? [`input ${JSON.stringify(input)}`] : []),
  ];
}

function casesOf(page: Page, spec: TestSpec): LessonCase[] {
  const advice = new Map<TestCase, string>();
  for (const box of page.all('FAILED')) {
    for (const testCase of blameSpec(page.name, box.line, () => visibleCases(spec, box.argument))) {
      if (advice.has(testCase)) throw page.error(box, `an earlier [!FAILED] is also for "${testCase.name}"`);
      advice.set(testCase, box.text);
    }
  }
  return spec.cases.flatMap((one) =>
    one.hidden ? [] : { name: one.name, given: givenBy(one), advice: advice.get(one) },
  );
}

const textOf = ({ name, bytes }: InputFile): string => sourceFile(name, bytes).text;

async function readLesson(page: Page, specName: string, read: ReadBeside): Promise<WrittenLesson> {
  const { name: specFile, bytes } = page.at(['spec'], () => read(page.name, specName));
  const spec = await readSpec(sourceFile(specFile, bytes), { read: (name) => read(specFile, name) });
  const [starter, solution] = page.at(['spec'], () => {
    if (spec.starter === undefined)
      throw new InputError(`${specName} needs "starter: FILE", for students to start from`);
    const files = [read(specFile, spec.starter), spec.solution ? read(specFile, spec.solution) : undefined] as const;
    if (files[0].name !== files[1]?.name) return files;
    throw new InputError(`${specName} has ${spec.starter} as its solution, so it is not given out as the starter`);
  });
  const shown = page.single('SOLUTION');
  if (shown && !solution) throw page.error(shown, `there is no solution to show; name it in ${specName}`);
  const opening = page.keys.case;
  const caseName = opening && page.at(['case'], () => visibleCases(spec, opening)[0].name);
  const handed = page.at(['spec'], () => new Handout(spec, baseName(starter.name)).project([starter], caseName));
  const { title } = page.text;
  const lesson: Lesson = {
    name: baseName(page.name).replace(/(.)\.[^.]*$/, '$1'),
    title,
    passages: passagesOf(page),
    hints: page.all('HINT').map(({ text }) => text),
    praise: page.single('PASSED')?.text,
    solution: shown && solution && { program: textOf(solution), text: shown.text },
    cases: casesOf(page, spec),
    project: { ...handed, name: title, testCase: caseName ? handed.testCase : undefined },
    spec: handoutName(spec),
  };
  return { file: page.name, lesson, spec, starter, solution, claims: claimsOf(page) };
}

/** Whether a Markdown file lists lessons. @throws SpecError when it is neither a course nor a lesson. */
export const isCourse = (file: InputFile): boolean => new Page(file).keys.lessons !== undefined;

/** A single lesson is a course of one. @throws InputError with the file and line of the first thing that is wrong. */
export async function readCourse(file: InputFile, read: ReadBeside): Promise<WrittenCourse> {
  const top = new Page(file);
  const { spec, lessons: names = [] } = top.keys;
  const lessons = spec === undefined ? [] : [await readLesson(top, spec, read)];
  const stray = top.text.boxes.find(({ kind }) => kind !== 'TEXT');
  if (stray && spec === undefined) throw top.error(stray, `a [!${stray.kind}] belongs in a lesson, not in its course`);
  for (const [i, name] of names.entries()) {
    const refuse = (why: string): never =>
      top.at(['lessons', i], () => {
        throw new InputError(why);
      });
    const page = new Page(top.at(['lessons', i], () => read(top.name, name)));
    const written = await readLesson(page, page.keys.spec ?? refuse(`${name} is a course, not a lesson`), read);
    if (lessons.some(({ lesson }) => lesson.name === written.lesson.name))
      refuse(`an earlier lesson is also named ${baseName(name)}, and the name is what a student's work is kept under`);
    lessons.push(written);
  }
  const introduction = spec === undefined ? top.text.boxes.map(({ text }) => text).join('\n\n') : '';
  const { title } = top.text;
  return {
    course: { version: COURSE_VERSION, title, introduction, lessons: lessons.map(({ lesson }) => lesson) },
    lessons,
  };
}
