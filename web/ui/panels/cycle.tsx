// The instruction cycle of the next instruction, as transfers among the machine's inner registers.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { Scroller } from '../widgets.tsx';

export function CyclePanel(): JSX.Element {
  const { view } = useObserved(useApp().runner);
  if (!view?.explanation) return <p class="empty">The instruction cycle appears when the program assembles.</p>;
  const { summary, phases } = view.explanation;
  return (
    <Scroller label="Instruction cycle">
      <div class="cycle">
        {view.status === 'halted' && <p class="faint">The machine has halted. This is what it would do next.</p>}
        {view.sentence && <p>{view.sentence}</p>}
        <p class={view.sentence ? 'faint' : undefined}>{summary}</p>
        <table>
          {phases.map(({ name, transfers }) => (
            <tbody key={name}>
              {transfers.map(({ text, value }, i) => (
                <tr key={i}>
                  {i === 0 && (
                    <th scope="rowgroup" rowSpan={transfers.length}>
                      {name}
                    </th>
                  )}
                  <td>{text}</td>
                  <td class="faint">{value}</td>
                </tr>
              ))}
            </tbody>
          ))}
        </table>
      </div>
    </Scroller>
  );
}
