// The analysis of the program: its variables and totals as formulas, their statistics over many inputs, and its flow graph.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Part, Piece } from '../../../src/analysis/analyze/output/sheet.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { Study } from '../../state/shell.ts';
import type { AnalysisView } from '../../worker/analysis-service.ts';
import { download, Failure, Form, Scroller } from '../widgets.tsx';
import { analyze } from './formulas.tsx';
import { StartButton } from './progress.tsx';

const FIELDS = [
  { key: 'within', label: 'In', example: 'the whole run' },
  { key: 'fill', label: 'Fill', example: 'X+1..X+N=permutations' },
  { key: 'vary', label: 'Vary', example: 'N=2..8' },
] as const;

const FILES = [
  ['html', 'HTML'],
  ['md', 'Markdown'],
  ['tex', 'LaTeX'],
  ['svg', 'SVG'],
] as const;

function Text({ piece }: { piece: Piece }): JSX.Element {
  if (typeof piece === 'string') return <>{piece}</>;
  return 'math' in piece ? <code class="formula">{piece.math}</code> : <code>{piece.code}</code>;
}

function PartView({ part }: { part: Part }): JSX.Element {
  if (part.kind === 'sentence')
    return (
      <p>
        {part.pieces.map((piece, i) => (
          <Text key={i} piece={piece} />
        ))}
      </p>
    );
  const { headings, align, rows } =
    part.kind === 'table'
      ? part
      : { headings: [part.unit, 'Runs'], align: 'rr', rows: part.bars.map(({ label, runs }) => [label, `${runs}`]) };
  const cells = (row: readonly Piece[], Cell: 'th' | 'td'): JSX.Element[] =>
    row.map((piece, i) => {
      const Tag = piece === '' ? 'td' : Cell;
      return (
        <Tag key={i} class={align[i] === 'r' ? 'number' : ''}>
          <Text piece={piece} />
        </Tag>
      );
    });
  return (
    <table class="figures">
      <tbody>
        <tr>{cells(headings, 'th')}</tr>
        {rows.map((row, i) => (
          <tr key={i}>
            {cells(row, 'td')}
            {part.kind === 'bars' && <td class="share" style={{ '--share': `${100 * part.bars[i].length}%` }} />}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The page allows no image that it was not served, so the drawing becomes part of it. */
function Drawing({ svg }: { svg: string }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    box.current?.replaceChildren(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
  }, [svg]);
  return <div class="drawing" ref={box} />;
}

function Result({ view: { findings, files, complaints } }: { view: AnalysisView }): JSX.Element {
  return (
    <Scroller label="Analysis" class="analysis">
      <div class="findings">
        {complaints.map(({ line, message }, i) => (
          <Failure key={i}>
            Line {line}: {message}
          </Failure>
        ))}
        {findings.map(({ heading, parts }, i) => (
          <section key={heading} aria-label={heading}>
            {i > 0 && <h2>{heading}</h2>}
            {parts.map((part, j) => (
              <PartView key={j} part={part} />
            ))}
          </section>
        ))}
        <p class="row">
          {FILES.map(([extension, name]) => (
            <button
              key={name}
              type="button"
              class="link"
              onClick={() => download(`analysis.${extension}`, files[extension])}
            >
              Save as {name}
            </button>
          ))}
        </p>
      </div>
      <Drawing svg={files.svg} />
    </Scroller>
  );
}

export function AnalysisPanel(): JSX.Element {
  const app = useApp();
  const { result, problem } = useObserved(app.analysis);
  const { study = {} } = useObserved(app.shell);
  const change = (key: keyof Study, text: string): void => app.shell.set({ study: { ...study, [key]: text } });
  return (
    <>
      <Form class="row bar" onSubmit={() => analyze(app)}>
        {FIELDS.map(({ key, label, example }) => (
          <label key={key} class={`choice study-${key}`}>
            <span>{label}</span>
            <input
              class="grow code"
              placeholder={example}
              value={study[key] ?? ''}
              onInput={({ currentTarget }) => change(key, currentTarget.value)}
            />
          </label>
        ))}
        <StartButton analysis={app.analysis} label="Analyze" />
      </Form>
      {problem ? (
        <Failure>{problem}</Failure>
      ) : result ? (
        <Result view={result} />
      ) : (
        <p class="hint">
          Writes the times that each line runs as a formula beside it. <b>In</b> takes the label of a subroutine.{' '}
          <b>Fill</b> runs the program on a table of <code>permutations</code>, or of <code>random</code>,{' '}
          <code>sorted</code> or <code>reversed</code> keys; put a comma between several tables. <b>Vary</b> finds
          formulas for the means. All three may stay empty.
        </p>
      )}
    </>
  );
}
