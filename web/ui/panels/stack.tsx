// The subroutines under way, each with its frame of the register stack on a machine that has one.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { StackedRegister } from '../../view.ts';
import { capitalised } from '../figures.ts';
import { PlaceLink, Scroller } from '../widgets.tsx';

function RegisterFrame({ registers }: { registers: readonly StackedRegister[] }): JSX.Element {
  return (
    <dl class="register-frame">
      {registers.map(({ text, hole, spilled }, i) => (
        <div key={i} class={`${hole ? 'hole' : ''} ${spilled ? 'spilled' : ''}`}>
          <dt>
            {hole ? 'hole' : `$${i}`}
            {spilled && <span class="unseen">, spilled</span>}
          </dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

export function StackPanel(): JSX.Element {
  const { view } = useObserved(useApp().runner);
  if (!view) return <p class="empty">The call stack appears when the program assembles.</p>;
  const anySpilled = view.frames.some(({ registers }) => registers?.some(({ spilled }) => spilled));
  return (
    <Scroller label="Subroutines under way">
      <ol class="frames">
        {view.frames.map(({ name, location, place, trap, registers }, depth) => (
          <li key={depth}>
            <p class="row">
              <code class="frame-name">{name}</code>
              <code class="faint grow">{location}</code>
              {place && <PlaceLink place={place} />}
            </p>
            {trap && <p class="trap">{capitalised(trap)}</p>}
            {registers && registers.length > 0 && <RegisterFrame registers={registers} />}
          </li>
        ))}
      </ol>
      {anySpilled && <p class="hint">Dashed registers have been spilled to memory.</p>}
      {view.moreFrames && <p class="hint">Only the innermost {view.frames.length} frames are shown.</p>}
    </Scroller>
  );
}
