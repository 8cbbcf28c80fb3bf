// The end of a lesson: the check of its task, what that finds, and the hints and the solution.
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { CaseResult, Mismatch } from '../../src/analysis/grade/results.ts';
import { plural } from '../../src/core/value.ts';
import { fileNamed, freeName, type Project, sameProgram, withFile } from '../../src/project/project.ts';
import { Analysis } from '../state/analysis.ts';
import { type App, useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { capitalised } from '../ui/figures.ts';
import { Icon } from '../ui/icons.tsx';
import { CodeBlock } from '../ui/markdown.tsx';
import { Failure } from '../ui/widgets.tsx';
import type { ExerciseReport } from '../worker/analysis-service.ts';
import type { KnownLesson } from './courses.ts';
import { LessonProse, Revealed } from './lesson-prose.tsx';
import { advance, progressIn } from './progress.ts';

let checking: Analysis<ExerciseReport> | undefined;

/** The page's one check of a task. Its result outlasts the panel, which the manual may cover for a while. */
export function useCheck(): Analysis<ExerciseReport> {
  const { workspace } = useApp();
  checking ??= new Analysis(workspace);
  useObserved(checking);
  return checking;
}

/**
 * The student's project with the lesson's spec as it is today, and the name that the spec has there. They may have changed
 * or removed their copy, and the teacher may have mended the original. No file of theirs is replaced.
 */
function withSpec(work: Project, { project, spec }: KnownLesson): [Project, string] {
  const [original] = project.files.filter(({ name }) => name === spec);
  const missing = project.files.filter(
    ({ name }) => ![spec, project.program[0]].includes(name) && !fileNamed(work, name),
  );
  const names = work.files.map(({ name }) => name);
  const name = work.files.find(({ text }) => text === original.text)?.name ?? freeName(spec, names);
  return [[...missing, { ...original, name }].reduce(withFile, work), name];
}

function stepThrough(app: App, lesson: KnownLesson, name: string): Promise<void> {
  const [project, spec] = withSpec(app.workspace.state.project, lesson);
  app.workspace.change(project);
  return app.enterCase({ spec, name });
}

function Difference({ subject, expected, actual }: Mismatch): JSX.Element {
  if (subject === 'program') return <li>The program cannot be checked: {actual}</li>;
  if (subject === 'ending' && actual.includes('reached the limit of'))
    return (
      <li>
        The run was {actual}. Does a loop never end, or is {expected} missing?
      </li>
    );
  if (subject === 'ending')
    return (
      <li>
        The run should end with {expected}, but it ended otherwise: {actual}
      </li>
    );
  if (subject === 'operations')
    return (
      <li>
        The task allows {expected}, but there is {actual}.
      </li>
    );
  if (subject === 'check') return <li>The check of the run should find nothing, but it finds this: {actual}</li>;
  if (subject === 'further values') return <li>Besides these, {actual}.</li>;
  return (
    <li>
      <code>{subject}</code> should be <code>{expected}</code>, but it is <code>{actual}</code>.
    </li>
  );
}

/** One case is enough to think about. */
function FailedCase({ lesson, result }: { lesson: KnownLesson; result: CaseResult }): JSX.Element {
  const app = useApp();
  const { given = [], advice } = lesson.cases.find(({ name }) => name === result.name) ?? {};
  return (
    <div class="failed-case">
      <p>
        <strong>The case “{result.name}”</strong> {result.variant}
        {given.length > 0 && ' starts with:'}
      </p>
      {given.length > 0 && <p class="code given">{given.join('\n')}</p>}
      <ul>
        {result.failures.map((failure, i) => (
          <Difference key={i} {...failure} />
        ))}
      </ul>
      {advice && <LessonProse lesson={lesson} text={advice} />}
      <button type="button" onClick={() => stepThrough(app, lesson, result.name)}>
        Step through this case
      </button>
    </div>
  );
}

function Findings({ lesson, result }: { lesson: KnownLesson; result: ExerciseReport }): JSX.Element | null {
  const { workspace } = useApp();
  const [error] = result.diagnostics;
  const failed = result.cases.find(({ passed }) => !passed);
  if (error) {
    return (
      <div class="failed-case">
        <p>
          Line {error.line}: {error.message}
        </p>
        <button type="button" onClick={() => workspace.reveal(error)}>
          Go to that line
        </button>
      </div>
    );
  }
  if (result.error) return <Failure>{capitalised(result.error)}. Keep the labels that the lesson gave you.</Failure>;
  return failed ? <FailedCase lesson={lesson} result={failed} /> : null;
}

function summaryOf({ passed, cases, diagnostics, error }: ExerciseReport): string {
  if (diagnostics.length > 0) return 'The program does not assemble yet.';
  if (error) return 'The program could not be checked.';
  if (passed)
    return `Passed: the program is right in ${cases.length === 1 ? 'the case' : `all ${cases.length} cases`}.`;
  return `Not yet: it is right in ${cases.filter((one) => one.passed).length} of ${plural(cases.length, 'case')}.`;
}

export function TaskCheck({ lesson }: { lesson: KnownLesson }): JSX.Element {
  const check = useCheck();
  const { project } = useObserved(useApp().workspace);
  const { busy, result, problem, project: checked } = check.state;
  const box = useRef<HTMLDivElement>(null);
  const start = async (): Promise<void> => {
    await check.start(async (remote, work) => {
      const report = await remote.call('exercise', ...withSpec(work, lesson));
      if (report.passed) advance(lesson.id, () => ({ passed: true }));
      return report;
    });
    setTimeout(() => box.current?.scrollIntoView({ block: 'nearest' }));
  };
  const isEdited = result && !sameProgram(checked, { ...project, testCase: checked?.testCase });
  const wasPassed = !result && !busy && progressIn(lesson.id).passed;
  return (
    <div class="task-check" ref={box}>
      <div class="row">
        <button type="button" class="primary" onClick={() => (busy ? check.stop() : start())}>
          {busy ? 'Stop checking' : 'Check my program'}
        </button>
        {isEdited && <span class="badge">edited since</span>}
      </div>
      <p role="status" class={result && !result.passed ? 'outcome fail' : 'outcome pass'}>
        {(result?.passed || wasPassed) && <Icon name="pass" />}
        {result && summaryOf(result)}
        {wasPassed && 'You have passed this lesson.'}
      </p>
      {problem && <Failure>{problem}</Failure>}
      {result && <Findings lesson={lesson} result={result} />}
      {(result?.passed || wasPassed) && lesson.praise && <LessonProse lesson={lesson} text={lesson.praise} />}
    </div>
  );
}

export function Help({ lesson }: { lesson: KnownLesson }): JSX.Element {
  const { id, hints, solution } = lesson;
  const [latest, setLatest] = useState<number>();
  const shown = hints.slice(0, progressIn(id).hints);
  const showHint = (): void => {
    advance(id, () => ({ hints: shown.length + 1 }));
    setLatest(shown.length);
  };
  return (
    <>
      {shown.map((text, i) => (
        <Revealed key={i} class="lesson-hint" isNew={i === latest}>
          <strong>
            Hint {i + 1} of {hints.length}
          </strong>
          <LessonProse lesson={lesson} text={text} />
        </Revealed>
      ))}
      {shown.length < hints.length && (
        <button type="button" onClick={showHint}>
          {shown.length === 0 ? 'Give me a hint' : 'Another hint'}
        </button>
      )}
      {solution && (
        <details class="prose">
          <summary>Show a solution</summary>
          <CodeBlock text={solution.program} />
          <LessonProse lesson={lesson} text={solution.text} />
        </details>
      )}
    </>
  );
}
