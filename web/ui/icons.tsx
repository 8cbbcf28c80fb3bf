// The icons, as strokes on a grid of 16 by 16.
import type { JSX } from 'preact';

const PATHS = {
  run: 'M4.5 2.5v11l8.5-5.5z',
  pause: 'M5 3v10M11 3v10',
  step: 'M2 8h8M7 4.5 10.5 8 7 11.5M13.5 3.5v9',
  over: 'M2 9.5C3.5 3.5 11.5 3 13.5 9M14 5v4.5H9.5M7 13h2',
  out: 'M3.5 13V8.5a3 3 0 0 1 3-3H13M10 2.5l3 3-3 3',
  animate: 'M3 3.5v9L9.5 8zM12.5 4v.5M12.5 7.75v.5M12.5 11.5v.5',
  restart: 'M3 8a5 5 0 1 0 1.6-3.7M3 2v3.2h3.2',
  close: 'M4 4l8 8M12 4l-8 8',
  add: 'M8 3v10M3 8h10',
  more: 'M3 8h.5M7.75 8h.5M12.5 8h.5',
  download: 'M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10',
  settings: 'M2 4.5h12M2 11.5h12M5.5 2.5v4M10.5 9.5v4',
  help: 'M5.5 5.5a2.5 2.5 0 1 1 3.7 2.2C8.4 8.2 8 8.7 8 10M8 13v.2',
  view: 'M2 3h12v10H2zM9.5 3v10M9.5 8H14',
  fold: 'M4 6l4 4 4-4',
  unfold: 'M4 10l4-4 4 4',
  picture: 'M3.5 13.5V8M8 13.5v-11M12.5 13.5V6',
  pass: 'M3 8.5 6.5 12 13 4.5',
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name, mirrored }: { name: IconName; mirrored?: boolean }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} transform={mirrored ? 'matrix(-1 0 0 1 16 0)' : undefined} />
    </svg>
  );
}
