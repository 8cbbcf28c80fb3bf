// Tries a lesson as its teacher would before a class: the starter must leave something to do, the solution must do it,
// and what the text claims of the starter's run must be so.
import type { AnyMachine } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { baseName, entryNamed } from '../../core/load.ts';
import { MemoryHost } from '../../core/memory-host.ts';
import type { Program } from '../../core/program.ts';
import { parseExpression } from '../../debug/expression.ts';
import { MACHINES } from '../../machines/registry.ts';
import { remarkProblems } from '../../pictures/pins.ts';
import { remarksIn } from '../../pictures/remarks.ts';
import type { Course } from '../../project/course.ts';
import { grade } from '../grade/grade.ts';
import { failureText } from '../grade/results.ts';
import { casesNamed, SpecError, type TestCase } from '../grade/spec.ts';
import { Submission } from '../grade/submission.ts';
import { complete, mainMeasure, measuresOf } from '../task.ts';
import type { Claim, WrittenLesson } from './read-course.ts';

export interface LessonReport {
  /** Each starts with its file. */
  readonly faults: readonly string[];
  /** What may be meant. */
  readonly warnings: readonly string[];
}

const CLAIM = /^(.+?)\s+(?:after\s+(\d{1,9})\s+steps?|at\s+the\s+end)$/;
const LESSON_LINK = /(?<=\]\()[^\s:()]+\.md(?=[\s)])/g;

/** How the starter runs when a student presses Run: in the case that the lesson opens in, or else as it is. */
function openingCase({ spec, lesson }: WrittenLesson): TestCase {
  const { testCase } = lesson.project;
  const own = testCase && casesNamed(spec, testCase.name)[0];
  const variants = [{ label: '', settings: spec.settings }];
  const nothingGiven = { defines: {}, set: [], stack: [], input: '', arguments: [], call: undefined, variants };
  return { ...(own ?? { ...spec.cases[0], ...nothingGiven }), expected: [], forbidden: [] };
}

/** The starter as the lesson opens it, if it assembles so. */
function openingProgram(definition: AnyMachine, written: WrittenLesson): Program | undefined {
  const { spec, starter } = written;
  const submission = new Submission(definition, spec, [starter, ...spec.modules]);
  return submission.assemble(openingCase(written), spec.settings).program;
}

function badPictures(definition: AnyMachine, program: Program): string[] {
  const remarks = remarksIn(program.sources);
  if (remarks.length === 0) return [];
  const problems = remarkProblems(definition.create(program, { host: new MemoryHost() }), remarks);
  return problems.map(({ file, line, message }) => `${file}:${line}: ${message}`);
}

/** The links to Markdown files that are not lessons of the course. Students would see them as plain words. */
export function strayLinks({ file, lesson }: WrittenLesson, { lessons }: Course): string[] {
  const { passages, hints, praise, solution, cases } = lesson;
  const texts = [
    ...passages.flatMap(({ text, answer }) => [text, answer?.explanation]),
    ...cases.map(({ advice }) => advice),
    ...[...hints, praise, solution?.text],
  ];
  return [...new Set(texts.join('\n').match(LESSON_LINK))]
    .filter((href) => !lessons.some(({ name }) => `${name}.md` === baseName(href)))
    .map((href) => `${file}: the link to ${href} leads nowhere, since that is no lesson of this course`);
}

/** @throws InputError unless it is true. */
function verify(definition: AnyMachine, written: WrittenLesson, { text, answer }: Claim): void {
  const [, condition, moment] = CLAIM.exec(text) ?? [];
  if (!condition) throw new InputError('a fact is a comparison and then "after N steps" or "at the end"');
  if (answer === undefined && condition.includes('$answer'))
    throw new InputError('no answer comes before this $answer');
  const { spec, starter } = written;
  const steps = Math.min(Number(moment ?? Infinity), spec.limits.steps);
  const submission = new Submission(definition, { ...spec, limits: { ...spec.limits, steps } }, [
    starter,
    ...spec.modules,
  ]);
  const testCase = openingCase(written);
  const { machine, failure } = complete(submission.play(testCase, testCase.variants[0].settings));
  if (moment === undefined && failure) throw new InputError(`the starter comes to no end: ${failure.actual}`);
  if (machine.instructions < Number(moment)) throw new InputError(`the run ends after step ${machine.instructions}`);
  const cost = `0x${measuresOf(machine)[mainMeasure(machine)].toString(16)}`;
  const filled = condition.replaceAll('$cost', cost).replaceAll('$answer', () => answer ?? '');
  const expression = parseExpression(machine, filled);
  if (!expression.isTest) throw new InputError(`${condition} is no comparison, such as rA == 5`);
  if (expression.value()) return;
  const [, left] = /^([^=&|]+)==[^=&|]+$/.exec(filled) ?? [];
  const truth = left && `; the left side is ${parseExpression(machine, left).value()} in decimal`;
  const radix = machine.radix && `, and this machine's numbers are in base ${machine.radix}`;
  throw new InputError(
    `it is not so that ${text.replaceAll('$answer', () => answer ?? '')}${truth ?? ''}${radix ?? ''}`,
  );
}

/** What a case asks for, but for limits on how it is done. */
const outcomeOf = ({ expected, output, screen, status, written }: TestCase): string =>
  JSON.stringify([expected.map(({ target, values }) => [target, values]), output, screen, status, written]);

/** @throws InputError when the spec asks what no program could give. */
export async function checkLesson(written: WrittenLesson): Promise<LessonReport> {
  const { file, spec, starter, solution, claims } = written;
  const definition = await entryNamed(MACHINES, spec.machine).load();
  const visible = spec.cases.filter(({ hidden }) => !hidden);
  const [faults, warnings]: string[][] = [[], []];

  const start = complete(grade(definition, { ...spec, cases: visible }, [starter, ...spec.modules]));
  if (start.passed) faults.push(`${starter.name}: the starter passes already, so there is nothing to do`);
  const opening = start.error ? undefined : openingProgram(definition, written);
  if (start.error) warnings.push(`${starter.name}: the starter cannot be run: ${start.error}`);
  else if (opening) warnings.push(...badPictures(definition, opening));
  else
    warnings.push(`${file}: the starter can be run only in a case; name one at the top, as "case: ${visible[0].name}"`);
  if (new Set(visible.map(outcomeOf)).size === 1)
    warnings.push(`${spec.file}: all the cases that students get expect the same, so a constant may pass`);

  const solved = solution && complete(grade(definition, spec, [solution, ...spec.modules]));
  const failed = solved?.cases.find(({ passed }) => !passed);
  if (!solved) warnings.push(`${spec.file}: it names no solution, so nothing shows that the task can be done`);
  else if (failed)
    faults.push(`${solved.file}: the solution fails the case "${failed.name}": ${failureText(failed.failures[0])}`);

  for (const claim of claims) {
    try {
      verify(definition, written, claim);
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof SpecError) throw error;
      faults.push(`${file}:${claim.line}: ${error.message}`);
    }
  }
  return { faults, warnings };
}
