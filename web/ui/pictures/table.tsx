// A table as a row of cells, or as bars, with its pointers below.
import type { JSX } from 'preact';
import type { TablePicture } from '../../../src/pictures/picture.ts';
import type { Room } from './following.ts';
import { BOX_HEIGHT, boxWidth, clamped, type Point, SMALL_CHARACTER } from './geometry.ts';
import { Cell, Pointers, type Pointing, Sheet } from './shapes.tsx';

interface TableProps {
  readonly picture: TablePicture;
  readonly room: Room;
}

/** On either side, for a pointer that has gone one too far. */
const MARGIN = 30;
const INDEX_HEIGHT = 15;
/** From the tip of a pointer to the middle of its label, and to the end of that. */
const [POINTER_LENGTH, POINTER_HEIGHT] = [21, 33];
const [LEAST_BARS_HEIGHT, MOST_BARS_HEIGHT, WIDEST_BAR] = [50, 260, 48];

const pointing = (name: string, tip: Point): Pointing => ({ name, tip, label: [tip[0], tip[1] + POINTER_LENGTH] });

export function Cells({ picture, room }: TableProps): JSX.Element {
  const { items, firstIndex, pointers, description } = picture;
  const cell = Math.max(
    boxWidth(items.map(({ text }) => text)),
    SMALL_CHARACTER * String(firstIndex + items.length).length + 4,
  );
  const rows = Math.max(Math.ceil(items.length / Math.max(Math.floor((room.width - 2 * MARGIN) / cell), 1)), 1);
  const columns = Math.max(Math.ceil(items.length / rows), 1);
  const pitch = INDEX_HEIGHT + BOX_HEIGHT + POINTER_HEIGHT;
  const cornerOf = (i: number): Point => [
    MARGIN + (i % columns) * cell,
    INDEX_HEIGHT + Math.floor(i / columns) * pitch,
  ];
  const tipOf = (at: number): Point => {
    const inside = clamped(at, 0, items.length - 1);
    const [x, y] = cornerOf(inside);
    return [x + cell / 2 + ((at - inside) * (cell + MARGIN)) / 2, y + BOX_HEIGHT + 1];
  };
  const width = Math.max(2 * MARGIN + columns * cell, room.width);
  return (
    <Sheet width={width} height={rows * pitch} description={description}>
      {items.map((item, i) => {
        const [x, y] = cornerOf(i);
        return (
          <Cell key={firstIndex + i} box={item} name={`Item ${firstIndex + i}`} order={i}>
            <text class="index" x={x + cell / 2} y={y - 7}>
              {firstIndex + i}
            </text>
            <rect class="box" x={x} y={y} width={cell} height={BOX_HEIGHT} />
            {item.mark === 'written' && <rect class="stroke" x={x} y={y + BOX_HEIGHT - 3} width={cell} height={3} />}
            <text x={x + cell / 2} y={y + BOX_HEIGHT / 2}>
              {item.text}
            </text>
          </Cell>
        );
      })}
      <Pointers pointers={pointers.map(({ name, at }) => pointing(name, tipOf(at)))} width={width} />
    </Sheet>
  );
}

export function Bars({ picture, room }: TableProps): JSX.Element {
  const { items, firstIndex, pointers, range, description } = picture;
  const [low, high] = range;
  const pitch = Math.min((room.width - 2 * MARGIN) / Math.max(items.length, 1), WIDEST_BAR);
  const showsValues = items.every(({ text }) => SMALL_CHARACTER * text.length + 2 <= pitch);
  const [top, below] = [INDEX_HEIGHT, low < 0 ? INDEX_HEIGHT : 0];
  const frame = top + below + INDEX_HEIGHT + POINTER_HEIGHT;
  const span = clamped(room.height - frame, LEAST_BARS_HEIGHT, MOST_BARS_HEIGHT);
  const levelOf = (value: number): number => top + (high === low ? span : (span * (high - value)) / (high - low));
  const [zero, floor] = [levelOf(0), top + span + below];
  const middleOf = (at: number): number =>
    MARGIN + clamped((at + 0.5) * pitch, -MARGIN / 2, items.length * pitch + MARGIN / 2);
  const indexWidth = SMALL_CHARACTER * String(firstIndex + items.length).length + 4;
  const every = [1, 2, 5, 10, 20, 50].find((step) => step * pitch >= indexWidth * (step > 1 ? 1.8 : 1)) ?? 100;
  const bar = pitch - Math.min(pitch / 5, 6);
  return (
    <Sheet width={room.width} height={span + frame} description={description}>
      {!showsValues &&
        [low, high].filter(Boolean).map((value) => (
          <g key={value}>
            <path class="rule" d={`M${MARGIN},${levelOf(value)}h${items.length * pitch}`} />
            <text class="index start" x={MARGIN} y={levelOf(value) + (value > 0 ? -7 : 8)}>
              {Number(value.toPrecision(2))}
            </text>
          </g>
        ))}
      {items.map((item, i) => {
        const [x, end] = [middleOf(i), levelOf(item.value)];
        return (
          <Cell key={firstIndex + i} box={item} name={`Item ${firstIndex + i}`} order={i}>
            <title>{`${firstIndex + i}: ${item.text}`}</title>
            <rect
              class="lane"
              x={x - pitch / 2}
              y={showsValues ? 0 : top}
              width={pitch}
              height={floor - (showsValues ? 0 : top)}
            />
            <rect
              class="bar"
              x={x - bar / 2}
              y={Math.min(end, zero - (item.value < 0 ? 0 : 1))}
              width={bar}
              height={Math.max(Math.abs(end - zero), 1)}
              rx={Math.min(bar / 8, 2)}
            />
            {showsValues && (
              <text class="small" x={x} y={end + (item.value < 0 ? 8 : -8)}>
                {item.text}
              </text>
            )}
            {(firstIndex + i) % every === 0 && (
              <text class="index" x={x} y={floor + 9}>
                {firstIndex + i}
              </text>
            )}
          </Cell>
        );
      })}
      <path class="axis" d={`M${MARGIN},${zero}h${items.length * pitch}`} />
      <Pointers
        pointers={pointers.map(({ name, at }) => pointing(name, [middleOf(at), floor + INDEX_HEIGHT + 1]))}
        width={room.width}
      />
    </Sheet>
  );
}
