// How a virtual address is translated now: each step of the walk through the page tables.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { useAwaited } from '../awaited.ts';
import { capitalised } from '../figures.ts';
import { Failure, Form, Scroller } from '../widgets.tsx';

export function PagesPanel(): JSX.Element {
  const { runner } = useApp();
  const { view } = useObserved(runner);
  const [expression, setExpression] = useState('pc');
  const { value: walk, problem } = useAwaited(() => runner.remote.call('walk', expression), [expression, view]);
  return (
    <>
      <Form class="row bar" onSubmit={({ address }) => setExpression(address)}>
        <input class="grow code" name="address" aria-label="Virtual address" required defaultValue={expression} />
        <button type="submit">Translate</button>
      </Form>
      <Scroller label="Page-table walk">
        {problem && <Failure>{problem}</Failure>}
        {walk && (
          <ol class="walk">
            <li>
              <strong>Virtual address</strong> <code>{walk.address}</code>
            </li>
            {walk.rows.map(({ name, location, value, meaning }, i) => (
              <li key={i}>
                <strong>{name}</strong> <code>{value}</code>{' '}
                {location && (
                  <span class="faint">
                    at <code>{location}</code>
                  </span>
                )}
                <p class="faint">{meaning}</p>
              </li>
            ))}
            <li>{capitalised(walk.summary)}</li>
          </ol>
        )}
      </Scroller>
    </>
  );
}
