// The pictures that the source pins, one below the other, each with its caption.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { NodesPicture, Picture, PinnedPicture } from '../../../src/pictures/picture.ts';
import type { Remark } from '../../../src/pictures/remarks.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { Failure, IconButton, Scroller } from '../widgets.tsx';
import { type Room, useLatest, useRoom } from './following.ts';
import { Nodes } from './nodes.tsx';
import { unpin } from './pinning.ts';
import { Bars, Cells } from './table.tsx';

/** What a caption and a scroll bar take, in the units of drawings. */
const [CAPTION_HEIGHT, SCROLL_BAR] = [31, 14];

function Drawing({ picture, room }: { picture: Picture; room: Room }): JSX.Element {
  if (picture.kind === 'none') return <p class="picture-problem">This cannot be drawn: {picture.problem}.</p>;
  if ('nodes' in picture) return <Nodes picture={picture} room={room} />;
  return picture.kind === 'bars' ? <Bars picture={picture} room={room} /> : <Cells picture={picture} room={room} />;
}

/** The names of a node's boxes. Its rows stand side by side here, from the top one on. */
function NodeKey({ picture: { fields, rows } }: { picture: NodesPicture }): JSX.Element {
  return (
    <>
      {Array.from({ length: Math.max(...rows) + 1 }, (_, row) => (
        <span key={row} class="node-key">
          {fields.map((name, k) => rows[k] === row && <span key={k}>{name} </span>)}
        </span>
      ))}
    </>
  );
}

function Figure({ remark, picture, room, hasKey }: PinnedPicture & { room: Room; hasKey: boolean }): JSX.Element {
  const app = useApp();
  return (
    <figure class="picture">
      <figcaption>
        <button type="button" class="link code" title="Go to its remark" onClick={() => app.workspace.reveal(remark)}>
          {picture.title}
        </button>
        {'fields' in picture && <NodeKey picture={picture} />}
        <span class="notes grow">{'notes' in picture && picture.notes.join(' · ')}</span>
        {hasKey && (
          <span class="mark-key" aria-hidden="true">
            <span data-mark="read">read</span>
            <span data-mark="written">written</span>
          </span>
        )}
        <IconButton icon="close" label={`Unpin ${picture.title}`} onClick={() => unpin(app, remark)} />
      </figcaption>
      <Drawing picture={picture} room={room} />
    </figure>
  );
}

/** Scrolls to what the last instruction read or wrote, if that is out of sight. The page itself stays where it is. */
function revealAction(scroller: Element | null | undefined): void {
  const action = scroller?.querySelector('[data-fresh]')?.getBoundingClientRect();
  if (!scroller || !action) return;
  const frame = scroller.getBoundingClientRect();
  const away = (start: 'top' | 'left', end: 'bottom' | 'right'): number =>
    action[start] < frame[start] || action[end] > frame[end]
      ? (action[start] + action[end] - frame[start] - frame[end]) / 2
      : 0;
  scroller.scrollBy(away('left', 'right'), away('top', 'bottom'));
}

export function Pictures({ remarks }: { remarks: readonly Remark[] }): JSX.Element {
  const { runner } = useApp();
  const { view } = useObserved(runner);
  const box = useRef<HTMLDivElement>(null);
  const whole = useRoom(box);
  const { value: pictures = [], problem } = useLatest(
    async () => view && runner.remote.call('pictures', remarks),
    [view, remarks],
  );
  useLayoutEffect(() => {
    if (pictures.length === 1) revealAction(box.current?.querySelector('.scroller'));
  }, [pictures]);
  const room = whole && { width: whole.width - SCROLL_BAR, height: whole.height / pictures.length - CAPTION_HEIGHT };
  return (
    <div class="pictures" ref={box}>
      <Scroller label="Pinned pictures">
        {!view && <p class="empty">The pictures appear when the program assembles.</p>}
        {view && problem && <Failure>{problem}</Failure>}
        {view && room && pictures.map((pinned, i) => <Figure key={i} {...pinned} room={room} hasKey={i === 0} />)}
      </Scroller>
    </div>
  );
}
