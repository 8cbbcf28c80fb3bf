// Starts an analysis, and switches the counts beside the source to its formulas.
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { type App, useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';

export function analyze({ analysis, shell }: App): Promise<void> {
  shell.set({ showsFormulas: true });
  return analysis.start((remote, project) => remote.call('analyze', project, shell.state.study ?? {}));
}

/** Switches the column of counts beside the source. */
export function FormulaSwitch(): JSX.Element {
  const app = useApp();
  const { showsFormulas = false } = useObserved(app.shell);
  const { problem, busy } = useObserved(app.analysis);
  useObserved(app.workspace);
  useEffect(() => {
    if (problem) app.shell.set({ tool: 'analysis' });
  }, [problem]);
  // An edit puts the formulas out of date, and the switch then makes them anew.
  const isOn = showsFormulas && (busy || app.formulas !== undefined);
  const toggle = (): unknown => (isOn || app.formulas ? app.shell.set({ showsFormulas: !isOn }) : analyze(app));
  return (
    <label class="check">
      <input type="checkbox" checked={isOn} onChange={toggle} />
      <span>Formulas</span>
    </label>
  );
}
