// Small parts that several panels use: buttons, tabs, dialogs and forms.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { SourceLine } from '../../src/core/diagnostic.ts';
import { messageOf } from '../rpc.ts';
import { useApp } from '../state/app.ts';
import { Icon, type IconName } from './icons.tsx';

interface IconButtonProps {
  readonly icon: IconName;
  readonly label: string;
  /** Words to show under the icon: the label, or a part of it. */
  readonly caption?: string;
  /** What it does, for the tooltip. */
  readonly help?: string;
  readonly class?: string;
  readonly shortcut?: string;
  readonly mirrored?: boolean;
  /** It keeps the focus meanwhile, which a disabled button would lose. */
  readonly off?: boolean;
  readonly onClick: () => void;
}

export function IconButton(props: IconButtonProps): JSX.Element {
  const { icon, label, caption, help, shortcut, mirrored, off, onClick } = props;
  const keys = shortcut ? ` (${shortcut.replace('Control', 'Ctrl')})` : '';
  return (
    <button
      type="button"
      class={`icon-button ${caption ? 'captioned' : ''} ${props.class ?? ''}`}
      aria-label={label}
      aria-keyshortcuts={shortcut}
      aria-disabled={off}
      title={`${label}${keys}${help ? `: ${help}` : ''}`}
      onClick={() => off || onClick()}
    >
      <Icon name={icon} mirrored={mirrored} />
      {caption}
    </button>
  );
}

/**
 * Moves the focus among the elements in a container with the arrow keys, Home and End. Returns the one now in focus.
 * `placeOf` gives their order, if it is not that of the document.
 */
export function moveFocus(
  event: KeyboardEvent,
  selector: string,
  placeOf?: (item: HTMLElement) => number,
): HTMLElement | undefined {
  const items = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>(selector)];
  if (placeOf) items.sort((a, b) => placeOf(a) - placeOf(b));
  const at = items.indexOf(event.target as HTMLElement);
  const targets: Record<string, number> = {
    ArrowLeft: at - 1,
    ArrowUp: at - 1,
    ArrowRight: at + 1,
    ArrowDown: at + 1,
    Home: 0,
    End: -1,
  };
  if (at < 0 || !(event.key in targets)) return undefined;
  event.preventDefault();
  const next = items.at(targets[event.key] % items.length);
  next?.focus();
  return next;
}

export interface Tab<K extends string> {
  readonly key: K;
  readonly label: string;
  readonly badge?: string | number;
}

interface TabsProps<K extends string> {
  readonly label: string;
  readonly class: string;
  readonly tabs: readonly Tab<K>[];
  readonly chosen: K;
  readonly onChoose: (key: K) => void;
  /** Shown after the tabs. */
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Tabs<K extends string>(props: TabsProps<K>): JSX.Element {
  const { label, tabs, chosen, onChoose } = props;
  const id = useId();
  const index = tabs.findIndex(({ key }) => key === chosen);
  return (
    <section class={`pane ${props.class}`} aria-label={label}>
      <div class="pane-head">
        <div role="tablist" aria-label={label} onKeyDown={(event) => moveFocus(event, '[role=tab]')?.click()}>
          {tabs.map(({ key, label: text, badge }, i) => (
            <button
              type="button"
              role="tab"
              key={key}
              id={`${id}-${i}`}
              aria-selected={key === chosen}
              aria-controls={id}
              tabIndex={key === chosen ? 0 : -1}
              onClick={() => onChoose(key)}
            >
              {text} {badge ? <span class="badge">{badge}</span> : null}
            </button>
          ))}
        </div>
        {props.tools}
      </div>
      <div class="pane-body" role="tabpanel" id={id} aria-labelledby={`${id}-${index}`}>
        {props.children}
      </div>
    </section>
  );
}

interface ScrollerProps {
  readonly label: string;
  readonly class?: string;
  /** It keeps to the end as it grows, unless it has been scrolled away from there. */
  readonly follows?: boolean;
  readonly children: ComponentChildren;
}

/** A box that scrolls, also from the keyboard. */
export function Scroller({ label, class: name = '', follows, children }: ScrollerProps): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const { scrollTop = 0, scrollHeight = 0, clientHeight = 0 } = (follows && box.current) || {};
  const atEnd = scrollHeight - scrollTop - clientHeight < 8;
  useLayoutEffect(() => {
    if (follows && atEnd && box.current) box.current.scrollTop = box.current.scrollHeight;
  });
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex lint/a11y/useSemanticElements: the focus lets the keyboard scroll it
    <div ref={box} class={`scroller ${name}`} role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}

interface ModalProps {
  readonly title: string;
  readonly class?: string;
  /** It opens beside this place instead of in the middle. */
  readonly near?: DOMRect;
  readonly children: ComponentChildren;
}

const GAP = 6;

export function Modal({ title, class: name = '', near, children }: ModalProps): JSX.Element {
  const { shell } = useApp();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const [element, opener] = [dialog.current, document.activeElement];
    element?.setAttribute('closedby', 'any');
    element?.showModal();
    element?.querySelector<HTMLInputElement>('[data-first]')?.select();
    element?.querySelector<HTMLElement>('[data-first]')?.focus();
    return () => {
      element?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  useLayoutEffect(() => {
    if (!near || !dialog.current) return;
    const { offsetWidth, offsetHeight, style } = dialog.current;
    const below = near.bottom + GAP + offsetHeight <= innerHeight;
    style.left = `${Math.max(Math.min(near.left, innerWidth - offsetWidth - GAP), 0)}px`;
    style.top = `${Math.max(below ? near.bottom + GAP : near.top - GAP - offsetHeight, 0)}px`;
  });
  const close = (): void => shell.set({ dialog: undefined });
  return (
    <dialog ref={dialog} class={`${name} ${near ? 'anchored' : ''}`} aria-label={title} onCancel={close}>
      <div class="dialog-head">
        <h2>{title}</h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
      {children}
    </dialog>
  );
}

interface FormProps {
  readonly class?: string;
  /** Gets the text of each named field. What it throws is shown below the form. */
  readonly onSubmit: (fields: Readonly<Record<string, string>>, form: HTMLFormElement) => unknown;
  readonly children: ComponentChildren;
}

export function Form({ class: name = 'row', onSubmit, children }: FormProps): JSX.Element {
  const [problem, setProblem] = useState<string>();
  const submit = async (form: HTMLFormElement): Promise<void> => {
    try {
      await onSubmit(Object.fromEntries([...new FormData(form)].map(([key, value]) => [key, String(value)])), form);
      setProblem(undefined);
    } catch (error) {
      setProblem(messageOf(error));
    }
  };
  return (
    <form
      class={name}
      autocomplete="off"
      spellcheck={false}
      autocapitalize="off"
      onInput={() => setProblem(undefined)}
      onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}
    >
      {children}
      {problem && <Failure>{problem}</Failure>}
    </form>
  );
}

/** A row of a form. */
export function Field({
  label,
  help,
  children,
}: {
  label: string;
  help?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is among the children
    <label class="field-row">
      <span>{label}</span>
      {children}
      {help && <small class="faint">{help}</small>}
    </label>
  );
}

export function Failure({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <p class="failure" role="alert">
      {children}
    </p>
  );
}

export function PlaceLink({ place }: { place: SourceLine & { readonly column?: number } }): JSX.Element {
  const { workspace } = useApp();
  return (
    <button type="button" class="link" onClick={() => workspace.reveal(place)}>
      {place.file}:{place.line}
    </button>
  );
}

interface FilePickerProps {
  readonly label: string;
  readonly multiple?: boolean;
  readonly onPick: (files: File[]) => Promise<unknown>;
}

export function FilePicker({ label, multiple, onPick }: FilePickerProps): JSX.Element {
  const { shell } = useApp();
  const pick = (input: HTMLInputElement): Promise<void> => {
    const files = [...(input.files ?? [])];
    input.value = '';
    return shell.attempt(() => files.length > 0 && onPick(files));
  };
  return (
    <label class="button">
      {label}
      <input class="unseen" type="file" multiple={multiple} onChange={({ currentTarget }) => pick(currentTarget)} />
    </label>
  );
}

export function download(name: string, content: Uint8Array | string): void {
  const href = URL.createObjectURL(new Blob([content.slice()], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
