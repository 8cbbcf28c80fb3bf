// A word as the books draw it, and the button that opens its inspector.
import type { ComponentChildren, JSX } from 'preact';
import { useApp } from '../state/app.ts';
import type { Target, WordView } from '../view.ts';

/** In any radix, or in all its lanes. */
export const isZero = ({ text }: WordView): boolean => /^(#|0x)?0+$|^\w+ \{[0., ]+\}$/.test(text);

/** The boxes, with the next instruction's field marked. */
export function Boxes({ word: { parts, field } }: { word: WordView }): JSX.Element | null {
  if (parts.length === 0) return null;
  return (
    <span class="boxes">
      {parts.map((part, i) => (
        <span key={i} class={part === '' ? 'absent' : field.includes(i) ? 'field' : undefined}>
          {part}{' '}
        </span>
      ))}
      {field.length > 0 && <i class="unseen">the next instruction uses parts {field.join(' ')}; </i>}
    </span>
  );
}

/** A number that has been cut short says little without what stands beside it. */
export const needsAside = ({ text, aside }: WordView): boolean => aside !== undefined && text.includes('…');

export function Reading({ word }: { word: WordView }): JSX.Element {
  const { text, before, aside } = word;
  const showsAside = before === undefined || needsAside(word);
  return (
    <span class="reading">
      <span class="value">{text}</span>{' '}
      {showsAside ? aside && <span class="aside">{aside}</span> : <span class="before">was {before}</span>}
    </span>
  );
}

interface WordButtonProps {
  readonly target: Target;
  readonly word: WordView;
  readonly class?: string;
  /** Tab stops at one button of a panel; the arrow keys reach the others. */
  readonly first: boolean;
  readonly children: ComponentChildren;
}

export function WordButton({ target, word, class: name = '', first, children }: WordButtonProps): JSX.Element {
  const { shell } = useApp();
  return (
    <button
      type="button"
      class={`word ${name} ${word.before === undefined ? '' : 'changed'} ${isZero(word) ? 'zero' : ''}`}
      tabIndex={first ? 0 : -1}
      aria-haspopup="dialog"
      onClick={({ currentTarget }) =>
        shell.set({ dialog: { kind: 'inspector', target, near: currentTarget.getBoundingClientRect() } })
      }
    >
      {children} <Boxes word={word} /> <Reading word={word} />
    </button>
  );
}
