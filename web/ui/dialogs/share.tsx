// A link that holds the whole project, and the same as a frame for a course page.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { escapeMarkup } from '../../../src/analysis/markup.ts';
import { lengthWarning, shareFragment } from '../../../src/project/share.ts';
import { momentSuffix } from '../../project/moment.ts';
import { SERVED_FILE } from '../../state/address.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { useAwaited } from '../awaited.ts';
import { capitalised, counted } from '../figures.ts';
import { Failure, Modal } from '../widgets.tsx';

/** In pixels. In a narrow course page the pictures stand between the source and the registers. */
const [FRAME_HEIGHT, PICTURES_HEIGHT] = [640, 170];

/** `link` is the address in the text, if that is not all of it. */
export function Copyable({ label, text, link = text }: { label: string; text: string; link?: string }): JSX.Element {
  const warning = lengthWarning(link);
  const [outcome, setOutcome] = useState('');
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied.');
    } catch {
      setOutcome('The browser would not copy it: select the text, and copy that.');
    }
  };
  return (
    <div class="row copyable">
      <label class="grow">
        <span>{label}</span>
        <input class="code" readOnly value={text} onFocus={({ currentTarget }) => currentTarget.select()} />
      </label>
      <button type="button" aria-label={`Copy: ${label}`} onClick={copy}>
        Copy
      </button>
      <p role="status" class="faint">
        {outcome}
      </p>
      {warning && <Failure>{capitalised(warning)}.</Failure>}
    </div>
  );
}

export function ShareDialog(): JSX.Element {
  const { workspace, runner, language } = useApp();
  const { project } = workspace.state;
  const { view } = useObserved(runner);
  const [atMoment, setAtMoment] = useState(false);
  const { value: fragment, problem } = useAwaited(
    async () => (await shareFragment(project)) + (atMoment ? momentSuffix(await runner.remote.call('moment')) : ''),
    [project, atMoment],
  );
  const site = location.origin + location.pathname;
  const embedded = `${site}?embed#${fragment}`;
  const height = FRAME_HEIGHT + (language.state.report?.remarks.length ? PICTURES_HEIGHT : 0);
  const frame = `<iframe src="${escapeMarkup(embedded)}" title="${escapeMarkup(project.name)}" width="100%" height="${height}"></iframe>`;
  return (
    <Modal title="Share">
      <p class="faint">
        The link itself holds the files, the settings and the input: nothing is uploaded. Whoever opens it gets a copy,
        beside their own programs.
      </p>
      {view && view.instructions > 0 && !runner.stale && (
        <label class="check">
          <input type="checkbox" checked={atMoment} onChange={() => setAtMoment(!atMoment)} />
          Open at this moment, after {counted(view.instructions, 'instruction')}, with what you have typed and changed
        </label>
      )}
      {problem && <Failure>{problem}</Failure>}
      {fragment && <Copyable label="Link" text={`${site}#${fragment}`} />}
      {fragment && <Copyable label="For a course page" text={frame} link={embedded} />}
      {SERVED_FILE !== undefined && (
        <p class="faint">This address works on this computer only. What follows its # works on any copy of the IDE.</p>
      )}
    </Modal>
  );
}
