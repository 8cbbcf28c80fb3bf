// The stack word by word, from its top down and frame by frame.
import type { JSX } from 'preact';
import type { StackRow } from '../../../src/pictures/stack.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { useLatest } from '../pictures/following.ts';
import { Failure, Scroller } from '../widgets.tsx';
import { Parts } from './next.tsx';

/** A word that tells what it is shows that, and opens to show its bits and fields. */
function Contents({ row: { text, meaning, fields, mark } }: { row: StackRow }): JSX.Element {
  const note = mark && <i class="unseen">, {mark}</i>;
  if (fields) {
    return (
      <details class="slot">
        <summary>
          {meaning}
          {note}
        </summary>
        <code>{text}</code>
        <Parts parts={fields} />
      </details>
    );
  }
  return (
    <span class="slot">
      <code>{text}</code> <span class="sense">{meaning}</span>
      {note}
    </span>
  );
}

function Word({ row }: { row: StackRow }): JSX.Element {
  const { kind, pointers, location, name, mark, fresh } = row;
  return (
    <li class="stack-word" data-kind={kind} data-mark={mark} data-fresh={fresh || undefined}>
      <code class="pointers">
        {pointers.map((pointer) => (
          <span key={pointer}>{pointer} </span>
        ))}
      </code>
      <code class="faint">{location} </code>
      <code class="name">{name} </code>
      <Contents row={row} />
    </li>
  );
}

export function StackWordsPanel(): JSX.Element | null {
  const { runner } = useApp();
  const { view } = useObserved(runner);
  const { value: stack, problem } = useLatest(() => runner.remote.call('stack'), [view]);
  if (problem) return <Failure>{problem}</Failure>;
  if (!stack) return null;
  if (stack.frames.length === 0) return <p class="empty">The stack is empty.</p>;
  return (
    <Scroller label="Words of the stack">
      <div class="stack-picture">
        {stack.frames.map(({ name, rows }, depth) => (
          <section key={stack.frames.length - depth} class="stack-frame">
            <code class="frame-name">{name}</code>
            <ol>
              {rows.map((row) => (
                <Word key={row.location} row={row} />
              ))}
            </ol>
          </section>
        ))}
      </div>
      {stack.more && <p class="hint">The stack may go on below.</p>}
    </Scroller>
  );
}
