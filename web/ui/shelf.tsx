// The place for pictures of data: under the source and as wide as it, in view together with the registers.
import type { ComponentChildren, JSX } from 'preact';
import { Splitter } from './splitter.tsx';

export function Shelf({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <>
      <Splitter label="Height of the pictures" property="--shelf-share" sizes="next" />
      <section class="pane shelf" aria-label="Pictures">
        {children}
      </section>
    </>
  );
}
