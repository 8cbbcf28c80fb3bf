// Runs the program for many values of a constant, and plots the cost.
import type { JSX } from 'preact';
import { csv } from '../../../src/analysis/markup.ts';
import { chartOf, sweepRows } from '../../../src/analysis/sweep/chart.ts';
import { describeFit } from '../../../src/analysis/sweep/fit.ts';
import { svgPlot } from '../../../src/analysis/sweep/svg.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { SweepReport } from '../../worker/analysis-service.ts';
import { counted } from '../figures.ts';
import { download, Failure, Form, Scroller } from '../widgets.tsx';
import { Plot } from './plot.tsx';
import { StartButton } from './progress.tsx';

const POINTS = 10;

/** Up to the constant's present value, for which the program is known to have room. */
function suggestedValues(value: number): string {
  const step = Math.ceil(value / POINTS);
  return value >= 3 && Number.isSafeInteger(value) ? `${step}..${value}:${step}` : `1..${POINTS}`;
}

function Result({ report }: { report: SweepReport }): JSX.Element {
  const { symbol, fits, fit, failures } = report;
  const chart = chartOf(symbol, [report]);
  return (
    <div class="sweep">
      {chart && <Plot chart={chart} />}
      <Scroller label="Formulas" class="formulas">
        {fits
          .toSorted((a, b) => Number(b.measure === fit?.measure) - Number(a.measure === fit?.measure))
          .map((one) => (
            <p key={one.measure} class={one.measure === fit?.measure ? 'formula' : 'faint'}>
              {describeFit(one)}
            </p>
          ))}
        {failures.length > 0 && (
          <Failure>
            {counted(failures.length, 'run')} did not halt. At {symbol} = {failures[0].value}:{' '}
            {failures[0].stop.message}
          </Failure>
        )}
        {chart && (
          <p class="row">
            <button type="button" class="link" onClick={() => download('sweep.csv', csv(sweepRows(symbol, [report])))}>
              Table as CSV
            </button>
            <button type="button" class="link" onClick={() => download('sweep.svg', svgPlot(chart))}>
              Plot as SVG
            </button>
          </p>
        )}
      </Scroller>
    </div>
  );
}

export function SweepPanel(): JSX.Element {
  const { sweep, language, shell } = useApp();
  const { result, problem } = useObserved(sweep);
  const constants = useObserved(language).report?.constants ?? [];
  const { variation } = useObserved(shell);
  const constant = constants.find(({ name }) => name === variation?.symbol) ?? constants.at(0);
  if (!constant) return <p class="empty">A sweep varies a constant that the source defines, and this has none.</p>;
  const symbol = constant.name;
  const values = (variation?.symbol === symbol ? variation.values : undefined) ?? suggestedValues(constant.value);
  return (
    <>
      <Form
        class="row bar"
        onSubmit={() => sweep.start((remote, project) => remote.call('sweep', project, symbol, values))}
      >
        <label class="choice">
          <span>Vary</span>
          <select
            value={symbol}
            onChange={({ currentTarget }) => shell.set({ variation: { symbol: currentTarget.value } })}
          >
            {constants.map(({ name }, i) => (
              <option key={i}>{name}</option>
            ))}
          </select>
        </label>
        <label class="choice grow">
          <span>over</span>
          <input
            class="grow code"
            required
            value={values}
            onInput={({ currentTarget }) => shell.set({ variation: { symbol, values: currentTarget.value } })}
          />
        </label>
        <StartButton analysis={sweep} label="Sweep" />
      </Form>
      {problem ? (
        <Failure>{problem}</Failure>
      ) : result ? (
        <Result report={result} />
      ) : (
        <p class="hint">
          Runs the program for each value, plots the cost and fits a formula to it. Write <code>10..100:10</code> for a
          step, <code>1..1024:x2</code> for doubling, or a list.
        </p>
      )}
    </>
  );
}
