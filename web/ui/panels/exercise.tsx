// An exercise: the task that its spec opens with, and its cases with pass and fail.

import type { JSX } from 'preact';
import type { CaseResult } from '../../../src/analysis/grade/results.ts';
import { plural } from '../../../src/core/value.ts';
import { openingComment } from '../../../src/project/comment.ts';
import { withMainFile } from '../../../src/project/project.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { useAwaited } from '../awaited.ts';
import { costText } from '../figures.ts';
import { Icon } from '../icons.tsx';
import { Markdown } from '../markdown.tsx';
import { Failure, Form, Scroller } from '../widgets.tsx';
import { StartButton } from './progress.tsx';

function Case({ spec, file, result }: { spec: string; file?: string; result: CaseResult }): JSX.Element {
  const { name, passed, variant, failures, cost } = result;
  const app = useApp();
  return (
    <li>
      <span class={passed ? 'verdict pass' : 'verdict fail'}>
        <Icon name={passed ? 'pass' : 'close'} /> {passed ? 'pass' : 'fail'}
      </span>
      <div>
        {name} {!passed && variant && <span class="faint">({variant})</span>}
        {failures.map(({ subject, expected, actual }, i) => (
          <p key={i} class="faint">
            {subject}: expected <code>{expected}</code>, got <code>{actual}</code>
          </p>
        ))}
      </div>
      <span class="faint">{cost && costText(cost)}</span>
      <button
        type="button"
        class="link"
        aria-label={`Debug: ${name}`}
        onClick={() => app.enterCase({ spec, name }, file)}
      >
        Debug
      </button>
    </li>
  );
}

export function ExercisePanel(): JSX.Element {
  const { exercise, workspace, shell, spec, language } = useApp();
  const { project, active } = useObserved(workspace);
  const [main] = project.program;
  const findGraded = async (): Promise<string> =>
    spec && active !== main ? language.remote.call('graded', project, spec.name, active) : main;
  const { value: graded = main } = useAwaited(findGraded, [active, main, spec]);
  const { result, problem } = useObserved(exercise);
  if (!spec) {
    return (
      <p class="empty">
        An exercise is a program with a spec for <code>mixlab test</code>. Drop the spec's YAML file here, or pick an
        exercise from the examples.
      </p>
    );
  }
  const cases = result && !result.error ? result.cases.toSorted((a, b) => Number(a.passed) - Number(b.passed)) : [];
  const passes = result?.cases.filter(({ passed }) => passed).length;
  const handIn = async (): Promise<void> => {
    const file = await findGraded();
    if (file !== main) workspace.change(withMainFile(workspace.state.project, file));
    shell.set({ dialog: { kind: 'hand-in', spec: spec.name } });
  };
  return (
    <>
      <Form
        class="row bar"
        onSubmit={() => exercise.start((remote, now) => remote.call('exercise', now, spec.name, active))}
      >
        <p class="grow" role="status">
          <strong>{result?.title || spec.name}</strong>
          {result &&
            ` · ${result.file}: ${passes} of ${result.cases.length} cases pass · ${result.points} of ${plural(result.maxPoints, 'point')}`}
        </p>
        <StartButton analysis={exercise} label="Run the cases" />
        <span class="faint graded">on {graded}</span>
        <button type="button" onClick={() => shell.attempt(handIn)}>
          Hand in
        </button>
        <button type="button" class="quiet" onClick={() => shell.set({ dialog: { kind: 'teacher', spec: spec.name } })}>
          For teachers
        </button>
      </Form>
      <Scroller label="Cases">
        <Markdown plain class="task" text={openingComment(spec.text ?? '').written} />
        {(problem ?? result?.error) && <Failure>{problem ?? result?.error}</Failure>}
        <ul class="cases">
          {cases.map((one, i) => (
            <Case key={i} spec={spec.name} file={result?.file} result={one} />
          ))}
        </ul>
      </Scroller>
    </>
  );
}
