// For drawings that follow the run.
import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../rpc.ts';

/**
 * The latest answer to a question that is asked again when one of `inputs` changes. Only one is under way at a time, so
 * that a quick run builds up no queue. An answer of nothing leaves the last one on show.
 */
export function useLatest<T>(
  ask: () => Promise<T | undefined>,
  inputs: readonly unknown[],
): { value?: T; problem?: string } {
  const [answer, setAnswer] = useState<{ value?: T; problem?: string }>({});
  const { current: queue } = useRef<{ next?: typeof ask; busy: boolean }>({ busy: false });
  useEffect(() => {
    const work = async (): Promise<void> => {
      queue.busy = true;
      for (let question = queue.next; question; question = queue.next) {
        queue.next = undefined;
        await question().then(
          (value) => value !== undefined && setAnswer({ value }),
          (error: unknown) => setAnswer({ problem: messageOf(error) }),
        );
      }
      queue.busy = false;
    };
    queue.next = ask;
    if (!queue.busy) void work();
  }, inputs);
  return answer;
}

/** Drawings are measured in pixels at the usual size of text, and grow with the text. */
export const UNITS_PER_REM = 13;

export interface Room {
  readonly width: number;
  readonly height: number;
}

/** The size of an element, in the units of drawings. */
export function useRoom(element: RefObject<HTMLElement | null>): Room | undefined {
  const [room, setRoom] = useState<Room>();
  useLayoutEffect(() => {
    if (!element.current) return;
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const scale = UNITS_PER_REM / Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
      setRoom({ width: Math.floor(contentRect.width * scale), height: Math.floor(contentRect.height * scale) });
    });
    observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return room;
}
