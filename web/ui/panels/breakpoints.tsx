// The breakpoints of the gutter, with their conditions, and the watchpoints.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { LineBreakpoint, Watch } from '../../view.ts';
import { counted } from '../figures.ts';
import { Failure, Form, IconButton, PlaceLink, Scroller } from '../widgets.tsx';

const ACCESSES: Readonly<Record<Watch['access'], string>> = {
  write: 'when written',
  read: 'when read',
  any: 'when read or written',
};

function Breakpoint({ point }: { point: LineBreakpoint }): JSX.Element {
  const { workspace, runner } = useApp();
  const set = runner.state.view?.points.lines.find(({ file, line }) => file === point.file && line === point.line);
  const replace = (...points: LineBreakpoint[]): void =>
    workspace.set({ breakpoints: workspace.state.breakpoints.flatMap((other) => (other === point ? points : other)) });
  return (
    <li class="row">
      <span class="dot" />
      <PlaceLink place={point} />
      <input
        class="grow code"
        aria-label={`Condition for line ${point.line}`}
        placeholder="condition"
        spellcheck={false}
        defaultValue={point.condition}
        onChange={({ currentTarget }) => replace({ ...point, condition: currentTarget.value.trim() || undefined })}
      />
      {set?.hits ? <span class="faint">{counted(set.hits, 'hit')}</span> : null}
      <IconButton icon="close" label={`Remove the breakpoint on line ${point.line}`} onClick={() => replace()} />
      {set?.problem && !runner.stale && <Failure>Not set: {set.problem}</Failure>}
    </li>
  );
}

export function BreakpointsPanel(): JSX.Element {
  const { workspace, runner } = useApp();
  const { breakpoints } = useObserved(workspace);
  const watches = useObserved(runner).view?.points.watches ?? [];
  const watch = async ({ place, access }: Readonly<Record<string, string>>, form: HTMLFormElement): Promise<void> => {
    await runner.remote.call('watch', { place, access: access as Watch['access'] });
    form.reset();
  };
  return (
    <>
      <Form class="row bar" onSubmit={watch}>
        <input class="grow" name="place" aria-label="What to watch" placeholder="Register, cell or A..B" required />
        <select name="access" aria-label="When to stop">
          {Object.entries(ACCESSES).map(([access, text]) => (
            <option key={access} value={access}>
              {text}
            </option>
          ))}
        </select>
        <button type="submit">Watch</button>
      </Form>
      <Scroller label="Breakpoints and watchpoints">
        <ul class="points">
          {breakpoints.map((point) => (
            <Breakpoint key={`${point.line}:${point.file}`} point={point} />
          ))}
          {watches.map(({ place, access, value, problem }, i) => (
            <li class="row" key={`${access} ${place}`}>
              <span class="dot watch" />
              <code>{place}</code>
              <span class="faint grow">{ACCESSES[access]}</span>
              <code>{value}</code>
              <IconButton icon="close" label={`Stop watching ${place}`} onClick={() => runner.send('unwatch', i)} />
              {problem && <Failure>Not set: {problem}</Failure>}
            </li>
          ))}
        </ul>
        {breakpoints.length === 0 && <p class="hint">For a breakpoint, click a line number or press Ctrl+B.</p>}
      </Scroller>
    </>
  );
}
