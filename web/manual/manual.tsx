// The manual in the guide column: a page, or what a search has found.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { entryNamed } from '../../src/core/load.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { useAwaited } from '../ui/awaited.ts';
import { Markdown } from '../ui/markdown.tsx';
import { Failure, Scroller } from '../ui/widgets.tsx';
import { CONTENTS, loadPages, type Pages, REFERENCES } from './pages.ts';
import { type Instruction, ManualSearch } from './search.ts';

let search: ManualSearch | undefined;

function InstructionCard({ row, foreign }: { row: Instruction; foreign: boolean }): JSX.Element {
  const facts = [row.cost, foreign && `on ${entryNamed(MACHINES, row.machine).title}`].filter(Boolean);
  return (
    <li>
      <code>
        <strong>{row.name}</strong> {row.operands}
      </code>
      <p>
        {row.meaning} <span class="faint">{facts.length > 0 && `(${facts.join(', ')})`}</span>
      </p>
    </li>
  );
}

function Results({ pages, query }: { pages: Pages; query: string }): JSX.Element {
  const machine = useObserved(useApp().workspace).project.machine;
  search ??= new ManualSearch(pages);
  const { instructions, sections } = search.find(query, machine);
  const count = instructions.length + sections.length;
  return (
    <Scroller label="Results" class="manual-page">
      <p role="status" class={count > 0 ? 'unseen' : 'empty'}>
        {count > 0 ? `${count} found` : `The manual has nothing on “${query}”. Try fewer words.`}
      </p>
      <ul class="findings">
        {instructions.map((row) => (
          <InstructionCard key={`${row.machine} ${row.name}`} row={row} foreign={row.machine !== machine} />
        ))}
        {sections.map(({ page, anchor, pageTitle, title, text }) => (
          <li key={`${page}:${anchor}`}>
            <a href={`#manual=${page}${anchor ? `:${anchor}` : ''}`}>{anchor ? `${pageTitle} › ${title}` : title}</a>
            <p class="faint">{text}</p>
          </li>
        ))}
      </ul>
    </Scroller>
  );
}

function Page({ pages, place }: { pages: Pages; place: string }): JSX.Element {
  const [name, anchor] = (place || CONTENTS).split(':');
  if (!Object.hasOwn(pages, name)) return <Failure>The manual has no page named {name}.</Failure>;
  const top = /^# (.*)/.exec(pages[name])?.[1] ?? name;
  return (
    <Scroller label={top} class={`manual-page ${name.startsWith(REFERENCES) ? 'reference' : ''}`}>
      <Markdown text={pages[name]} rank={3} anchor={anchor} />
    </Scroller>
  );
}

export function ManualPanel(): JSX.Element {
  const { shell, workspace } = useApp();
  const { manualTrail: trail } = useObserved(shell);
  const { machine } = useObserved(workspace).project;
  const { value: pages, problem } = useAwaited(loadPages, []);
  const field = useRef<HTMLInputElement>(null);
  // The link that led here has gone, so the page takes the focus, unless a heading in it has. At the contents the reader
  // is looking for something, and can type at once, unless that would bring up a keyboard on the screen.
  useLayoutEffect(() => {
    const page = document.querySelector<HTMLElement>('.manual-page:not(:focus-within)');
    const searches = !trail.at(-1) && !matchMedia('(pointer: coarse)').matches;
    (searches ? field.current : page)?.focus({ preventScroll: true });
  }, [trail, pages]);
  // A query is for the page on which it was typed.
  const [typed, setTyped] = useState({ trail, text: '' });
  const query = typed.trail === trail ? typed.text : '';
  const place = trail.at(-1) ?? '';
  return (
    <>
      <nav class="manual-bar" aria-label="Manual">
        <input
          ref={field}
          type="search"
          aria-label="Search the manual"
          placeholder="Search, or name an instruction"
          value={query}
          onInput={({ currentTarget }) => setTyped({ trail, text: currentTarget.value })}
        />
        <button
          type="button"
          class="link"
          aria-disabled={trail.length < 2}
          onClick={() => trail.length > 1 && shell.set({ manualTrail: trail.slice(0, -1) })}
        >
          Back
        </button>
        <a href="#manual=">Contents</a>
        <a href={`#manual=${REFERENCES}${machine}`}>{entryNamed(MACHINES, machine).title} instructions</a>
      </nav>
      {problem && <Failure>{problem}</Failure>}
      {pages &&
        (query.trim() ? (
          <Results pages={pages} query={query} />
        ) : (
          <Page key={trail.length} pages={pages} place={place} />
        ))}
    </>
  );
}
