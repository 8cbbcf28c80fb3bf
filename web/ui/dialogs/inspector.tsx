// One register or cell: every way to read it, and what can be done with it.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import type { Target } from '../../view.ts';
import { useAwaited } from '../awaited.ts';
import { Failure, Form, Modal, PlaceLink } from '../widgets.tsx';

export function Inspector({ target, near }: { target: Target; near: DOMRect }): JSX.Element | null {
  const { runner, shell, entry } = useApp();
  const { remote } = runner;
  const { value: found, problem } = useAwaited(() => remote.call('inspect', target), [target]);
  const close = (): void => shell.set({ dialog: undefined });
  const then = (action: () => Promise<unknown>) => (): void => {
    close();
    void shell.attempt(action);
  };
  if (!found) {
    return problem ? (
      <Modal title="Nothing to show" near={near}>
        <Failure>{problem}</Failure>
      </Modal>
    ) : null;
  }
  const { name, title, text, views, place } = found;
  const watch = async (): Promise<void> => {
    await remote.call('watch', { place: name, access: 'write' });
    shell.set({ side: 'breakpoints' });
  };
  const pointTo = async (): Promise<void> => {
    // A leading zero keeps a hexadecimal number from being read as a name.
    await remote.call('showMemory', { to: entry.radix ? `0${text}` : text });
    shell.set({ side: 'memory' });
  };
  return (
    <Modal title={title} near={near} class="inspector">
      <Form onSubmit={({ value }) => remote.call('set', target, value).then(close)}>
        <input class="grow code" name="value" aria-label="Value" data-first required defaultValue={text} />
        <button type="submit">Set</button>
      </Form>
      <dl class="views">
        {views.map((view) => (
          <div key={view.name}>
            <dt>{view.name}</dt>
            <dd>{view.text}</dd>
          </div>
        ))}
        {place && (
          <div>
            <dt>source</dt>
            <dd>
              <PlaceLink place={place} />
            </dd>
          </div>
        )}
      </dl>
      <div class="row">
        <button type="button" class="primary" onClick={then(() => remote.call('whoWrote', target))}>
          Who wrote this?
        </button>
        <button type="button" onClick={then(watch)}>
          Watch
        </button>
        {views.length > 0 && (
          <button type="button" title="Show the memory that it points to" onClick={then(pointTo)}>
            Show as address
          </button>
        )}
        {views.length > 0 && (
          <button type="button" onClick={() => shell.set({ dialog: { kind: 'pin', target } })}>
            Pin a picture
          </button>
        )}
      </div>
    </Modal>
  );
}
