// What the program has printed, a line to type to it, and the input that it finds waiting.
import type { JSX, TargetedInputEvent } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { printable, sourceFile } from '../../../src/core/source.ts';
import { checkSize } from '../../../src/project/project.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { download, FilePicker, Form, IconButton, Scroller } from '../widgets.tsx';

/** A page break shows as an empty line, and a teletype's bell not at all. */
const onScreen = (text: string): string =>
  printable(text.replaceAll('\f', '\n').replaceAll('\r', '').replaceAll('\x07', ''));

/** Keys that put no text in a field. A teletype has RUBOUT where other keyboards have Backspace. */
const TELETYPE_KEYS: Readonly<Record<string, string>> = { Backspace: '\x7f', Delete: '\x7f', Escape: '\x1b' };

export function ConsolePanel(): JSX.Element {
  const { runner, shell, entry } = useApp();
  const { teletype } = entry;
  const { view } = useObserved(runner);
  const line = useRef<HTMLInputElement>(null);
  const waiting = view?.status === 'waiting';
  useLayoutEffect(() => {
    if (waiting) line.current?.focus();
  }, [waiting]);
  const { passages = [], cut = false } = view?.transcript ?? {};
  const closed = !view || view.inputEnded || view.status === 'halted';
  const type = async ({ text }: Readonly<Record<string, string>>, form: HTMLFormElement): Promise<void> => {
    form.reset();
    await runner.remote.call('type', `${text}\n`);
  };
  /** What has been typed so far counts as the last line. */
  const end = (): void => {
    if (line.current?.value) line.current.form?.requestSubmit();
    runner.send('endInput');
  };
  /** The field would join the lines into one. The last stays in it, if it has no line end. */
  const paste = (event: ClipboardEvent): void => {
    const pasted = event.clipboardData?.getData('text').replace(/\r\n?/g, '\n') ?? '';
    const field = line.current;
    if (!field || !pasted.includes('\n')) return;
    event.preventDefault();
    const upToCursor = field.value.slice(0, field.selectionStart ?? 0) + pasted;
    const ended = teletype ? upToCursor.length : upToCursor.lastIndexOf('\n') + 1;
    field.setRangeText(upToCursor.slice(ended), 0, field.selectionEnd ?? 0, 'end');
    runner.send('type', upToCursor.slice(0, ended));
  };
  /** A teletype's keys go to the program as they are struck, so the field stays empty. */
  const strike = ({ currentTarget: field, isComposing }: TargetedInputEvent<HTMLInputElement>): void => {
    if (!teletype || isComposing) return;
    runner.send('type', field.value);
    field.value = '';
  };
  const press = (event: KeyboardEvent): void => {
    if (event.ctrlKey && event.key === 'd') end();
    else if (teletype && Object.hasOwn(TELETYPE_KEYS, event.key)) runner.send('type', TELETYPE_KEYS[event.key]);
    else return;
    event.preventDefault();
  };
  const wanted = teletype ? 'press a key' : 'type a line, then Enter';
  const save = async (): Promise<void> => download('output.txt', await runner.remote.call('output'));
  return (
    <>
      <Scroller label="Output" class="console" follows>
        {cut && <p class="hint">Earlier output is left out here; the download has more.</p>}
        {passages.length === 0 && <p class="hint">What the program prints appears here.</p>}
        <pre>
          {passages.map(({ text, stream }, i) => (
            <span key={i} class={stream}>
              {onScreen(i === 0 ? text.replace(/^\f/, '') : text)}
            </span>
          ))}
        </pre>
        {view?.devices.map(
          ({ unit, advice }) =>
            advice && (
              <p key={unit} class="advice">
                {advice}.
              </p>
            ),
        )}
      </Scroller>
      <Form class={waiting ? 'row bar prompt waiting' : 'row bar prompt'} onSubmit={type}>
        <input
          ref={line}
          class="grow code"
          name="text"
          aria-label="Type to the program"
          placeholder={waiting ? `The program is waiting: ${wanted}` : closed ? '' : 'Type to the program'}
          disabled={closed}
          onPaste={paste}
          onInput={strike}
          onKeyDown={press}
        />
        <button type="button" class="quiet" title="Ctrl+D" disabled={closed} onClick={end}>
          End input
        </button>
        <IconButton icon="download" label="Download the output" off={!view} onClick={() => shell.attempt(save)} />
      </Form>
    </>
  );
}

export function InputPanel(): JSX.Element {
  const { workspace } = useApp();
  const { project } = useObserved(workspace);
  const change = (input: string): void => workspace.change({ ...workspace.state.project, input });
  const upload = async ([file]: File[]): Promise<void> => {
    checkSize(file.name, file.size);
    change(sourceFile(file.name, new Uint8Array(await file.arrayBuffer())).text);
  };
  return (
    <>
      <div class="row bar">
        <label for="standard-input" class="faint grow">
          Standard input, as if from a file. Leave it empty to type in the console.
        </label>
        <FilePicker label="Upload" onPick={upload} />
      </div>
      <textarea
        id="standard-input"
        class="sheet"
        wrap="off"
        spellcheck={false}
        value={project.input}
        onInput={({ currentTarget }) => change(currentTarget.value)}
      />
    </>
  );
}
