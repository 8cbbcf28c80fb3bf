// Where the run so far has spent its time: by subroutine, and the costliest lines.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { mainMeasure, measuresOf, type Totals } from '../../../src/analysis/task.ts';
import type { SourceLine } from '../../../src/core/diagnostic.ts';
import { fileNamed } from '../../../src/project/project.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { grouped } from '../figures.ts';
import { PlaceLink, Scroller } from '../widgets.tsx';

const MOST_ROWS = 12;

interface Row extends Totals {
  readonly name: ComponentChildren;
  readonly place?: SourceLine;
  readonly times: number;
}

function CostTable({ headings, rows, total }: { headings: string[]; rows: Row[]; total: Totals }): JSX.Element {
  const weight = (totals: Totals): number => measuresOf(totals)[mainMeasure(total)] ?? 0;
  const units = Object.keys(total.cost);
  const top = rows.toSorted((a, b) => weight(b) - weight(a)).slice(0, MOST_ROWS);
  return (
    <tbody>
      <tr>
        {[...headings, ...units, 'Share'].map((heading, i) => (
          <th key={heading} scope="col" class={i < 2 ? '' : 'number'}>
            {heading}
          </th>
        ))}
      </tr>
      {top.map((row, i) => {
        const share = `${Math.min((100 * weight(row)) / weight(total), 100).toFixed(1)}%`;
        return (
          <tr key={i}>
            <td class="code clipped">{row.name}</td>
            <td>{row.place && <PlaceLink place={row.place} />}</td>
            {[row.times, ...units.map((unit) => row.cost[unit] ?? 0)].map((figure, column) => (
              <td key={column} class="number">
                {grouped(figure)}
              </td>
            ))}
            <td class="number share" style={{ '--share': share }}>
              {share}
            </td>
          </tr>
        );
      })}
    </tbody>
  );
}

export function ProfilePanel(): JSX.Element {
  const { runner } = useApp();
  const { profile, view, loaded } = useObserved(runner);
  useEffect(() => {
    runner.send('showCounts', { profile: true });
    return () => runner.send('showCounts', { profile: false });
  }, [runner]);
  if (!view?.instructions || !loaded)
    return (
      <p class="empty">Run the program. The times that each line ran then stand beside it, and the totals here.</p>
    );
  if (!profile) return <p class="empty" />;
  const texts = new Map<string, string[]>();
  const textOf = ({ file, line }: SourceLine): string => {
    if (!texts.has(file)) texts.set(file, fileNamed(loaded, file)?.text?.split('\n') ?? []);
    return texts.get(file)?.[line - 1]?.replace(/\s+/g, ' ') ?? '';
  };
  const subroutines = profile.subroutines.map(({ file, line, calls, ...totals }) => ({
    ...totals,
    times: calls,
    place: file === undefined || line === undefined ? undefined : { file, line },
  }));
  const lines = [
    ...profile.lines.filter(({ count }) => count > 0).map((line) => ({ ...line, name: textOf(line), place: line })),
    ...profile.elsewhere.map((entry) => ({ ...entry, name: entry.text })),
  ].map((row) => ({ ...row, times: row.count, instructions: row.count }));
  return (
    <Scroller label="Costs">
      <table class="figures">
        {subroutines.length > 1 && (
          <CostTable headings={['Subroutine', 'Starts at', 'Calls']} rows={subroutines} total={view} />
        )}
        <CostTable headings={['Costliest lines', 'Place', 'Times']} rows={lines} total={view} />
      </table>
    </Scroller>
  );
}
