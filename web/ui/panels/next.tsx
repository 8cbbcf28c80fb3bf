// The next instruction: what it will do, and the parts of its encoding.

import type { JSX } from 'preact';
import type { Part } from '../../../src/core/machine.ts';
import type { MachineView } from '../../view.ts';
import { PlaceLink } from '../widgets.tsx';

/** Each part in a box, under its name. */
export function Parts({ parts }: { parts: readonly Part[] }): JSX.Element {
  return (
    <dl class="encoding">
      {parts.map(({ name, text }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Next({ view: { next, sentence, calls, place, status } }: { view: MachineView }): JSX.Element {
  if (!next) return <p class="next faint">There is no memory where the next instruction should be.</p>;
  return (
    <div class="next">
      <p class="next-text">
        <span class="faint">{status === 'halted' ? 'Last' : 'Next'}</span> <code class="faint">{next.location}</code>{' '}
        <code class="instruction">{next.text}</code>
      </p>
      <Parts parts={next.encoding} />
      <p class={sentence ? 'meaning' : 'meaning faint'} title={next.meaning}>
        {sentence ?? (status === 'waiting' ? 'waits for input' : next.meaning)}
      </p>
      {place && calls.length > 0 && (
        <p class="macro faint">
          Macro line <PlaceLink place={place} />
          {calls.map((call, i) => (
            <span key={i}>
              , called at <PlaceLink place={call} />
            </span>
          ))}
        </p>
      )}
    </div>
  );
}
