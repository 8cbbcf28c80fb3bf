// The button that starts a check, a sweep or a grading, and stops it while it is under way.
import type { JSX } from 'preact';
import { sameProgram } from '../../../src/project/project.ts';
import type { Analysis } from '../../state/analysis.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';

/** It submits the form that it is in. */
export function StartButton<R>({ analysis, label }: { analysis: Analysis<R>; label: string }): JSX.Element {
  const { busy, share, result, project } = useObserved(analysis);
  const app = useApp();
  const now = useObserved(app.workspace).project;
  // An exercise runs all its cases, whichever is being debugged, on a file that its result names.
  const isExercise = Object.is(analysis, app.exercise);
  const edited = !sameProgram(
    project,
    isExercise && project ? { ...now, testCase: project.testCase, program: project.program } : now,
  );
  const stop = (event: Event): void => {
    event.preventDefault();
    analysis.stop();
  };
  return (
    <>
      {busy && (
        <progress aria-label="Progress" key={share === undefined} {...(share !== undefined && { value: share })} />
      )}
      {result && edited && <span class="badge">edited since</span>}
      <button type="submit" onClick={busy ? stop : undefined}>
        {busy ? 'Stop' : label}
      </button>
    </>
  );
}
