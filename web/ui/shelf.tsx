// The place for pictures of data: under the source and as wide as it, in view together with the registers.
import type { ComponentChildren, JSX } from 'preact';
import { Splitter } from './splitter.tsx';

/** A `fitted` one is only as high as what is on it. */
export function Shelf({ fitted, children }: { fitted: boolean; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <Splitter label="Height of the pictures" property="--shelf-share" sizes="next" />
      <section class={fitted ? 'pane shelf fitted' : 'pane shelf'} aria-label="Pictures">
        {children}
      </section>
    </>
  );
}
