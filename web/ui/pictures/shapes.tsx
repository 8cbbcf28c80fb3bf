// The parts that drawings are made of: the sheet, boxes, pointers with their labels, and the sign for Λ.
import type { ComponentChildren, JSX, TargetedEvent } from 'preact';
import type { Box } from '../../../src/pictures/picture.ts';
import { useApp } from '../../state/app.ts';
import { moveFocus } from '../widgets.tsx';
import { UNITS_PER_REM } from './following.ts';
import { arrowHead, clamped, type Point, SMALL_CHARACTER, spread } from './geometry.ts';

interface SheetProps {
  readonly width: number;
  readonly height: number;
  readonly scale?: number;
  readonly description: string;
  readonly children: ComponentChildren;
}

export function Sheet({ width, height, scale = 1, description, children }: SheetProps): JSX.Element {
  const rems = (length: number): string => `${(scale * length) / UNITS_PER_REM}rem`;
  return (
    // biome-ignore lint/a11y/useSemanticElements: a drawing has no element of that role
    <svg
      role="group"
      aria-label={description}
      viewBox={`0 0 ${width} ${height}`}
      style={{ width: rems(width), height: rems(height) }}
      onKeyDown={(event) => moveFocus(event, '.cell', ({ dataset }) => Number(dataset.order))}
    >
      {children}
    </svg>
  );
}

/** What stands at a place, and glides when that changes. */
export function At({
  point: [x, y],
  class: name = '',
  children,
}: {
  point: Point;
  class?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <g class={`glides ${name}`} style={{ transform: `translate(${x}px, ${y}px)` }}>
      {children}
    </g>
  );
}

interface CellProps {
  readonly box: Box;
  readonly name: string;
  /** Its place from left to right. Tab stops at the first cell, and the arrow keys reach the others. */
  readonly order: number;
  readonly children: ComponentChildren;
}

/** The shapes of one cell. It is a button that opens the inspector, as a cell in the Memory panel is. */
export function Cell({ box, name, order, children }: CellProps): JSX.Element {
  const { shell } = useApp();
  const { address, text, mark, fresh } = box;
  const inspect = (event: TargetedEvent<SVGGElement>): void => {
    event.preventDefault();
    const near = event.currentTarget.getBoundingClientRect();
    shell.set({ dialog: { kind: 'inspector', target: { address }, near } });
  };
  return (
    // biome-ignore lint/a11y/useSemanticElements: a drawing cannot hold a button
    <g
      class="cell"
      role="button"
      tabindex={order === 0 ? 0 : -1}
      aria-label={`${name}: ${text}`}
      aria-haspopup="dialog"
      data-order={order}
      data-mark={mark}
      data-fresh={fresh || undefined}
      onClick={inspect}
      onKeyDown={(event) => (event.key === 'Enter' || event.key === ' ') && inspect(event)}
    >
      {children}
    </g>
  );
}

export interface Pointing {
  readonly name: string;
  readonly tip: Point;
  /** How far the tip may move to either side, to stay under its label. */
  readonly play?: number;
  /** Where the middle of its label would like to be. */
  readonly label: Point;
}

const LABEL_HEIGHT = 16;
export const labelWidth = (name: string): number => Math.round(SMALL_CHARACTER * name.length + 10);

/** Labels that want the same place make room for one another, within the width. */
export function Pointers({ pointers, width }: { pointers: readonly Pointing[]; width: number }): JSX.Element {
  const placed = [...new Set(pointers.map(({ label }) => label[1]))].flatMap((y) => {
    const line = pointers.filter(({ label }) => label[1] === y).sort((a, b) => a.label[0] - b.label[0]);
    const centres = spread(
      line.map(({ name, label }) => ({ x: label[0], width: labelWidth(name) + 3 })),
      width,
    );
    return line.map(({ name, tip: [x, level], play = 0 }, i) => {
      const tip: Point = [clamped(centres[i], x - play, x + play), level];
      return { name, tip, offset: [centres[i] - tip[0], y - level] as const };
    });
  });
  // An element that changes its place among the others does not glide.
  placed.sort((a, b) => a.name.localeCompare(b.name));
  return (
    <g>
      {placed.map(({ name, tip, offset: [x, y] }) => {
        const half = labelWidth(name) / 2;
        const start: Point = [clamped(0, x - half + 5, x + half - 5), y - (Math.sign(y) * LABEL_HEIGHT) / 2];
        return (
          <At key={name} point={tip} class="pointer">
            <path class="line" d={`M${start}L0,0`} />
            <path class="head" d={arrowHead(start, [0, 0])} />
            <rect x={x - half} y={y - LABEL_HEIGHT / 2} width={2 * half} height={LABEL_HEIGHT} rx={4} />
            <text x={x} y={y}>
              {name}
            </text>
          </At>
        );
      })}
    </g>
  );
}

/** The electrician's sign for the ground, which TAOCP draws for Λ. The point is the middle of its top line. */
export function Ground({ at: [x, y] }: { at: Point }): JSX.Element {
  return <path class="line ground" d={`M${x - 7},${y}h14m-11.5,3h9m-6.5,3h4`} />;
}
