// Measures and paths that all drawings share.
export type Point = readonly [x: number, y: number];

/** The width of a character in a box, and in a label. */
export const [CHARACTER, SMALL_CHARACTER] = [7.2, 6.3];
export const BOX_HEIGHT = 26;

const CORNER = 6;
/** Labels keep this far from the left edge. */
const EDGE = 4;
const [HEAD_LENGTH, HEAD_WIDTH] = [7, 3];

export const clamped = (value: number, least: number, most: number): number => Math.max(Math.min(value, most), least);

/** For the longest of some texts. It grows by two characters at a time, so that boxes seldom change. */
export function boxWidth(texts: readonly string[]): number {
  const longest = Math.max(2, ...texts.map(({ length }) => length));
  return Math.round(CHARACTER * (longest + (longest % 2)) + 14);
}

function toward([x, y]: Point, [toX, toY]: Point, distance: number): Point {
  const share = distance / (Math.hypot(toX - x, toY - y) || 1);
  return [x + share * (toX - x), y + share * (toY - y)];
}

/** A line through the points, with rounded corners. */
export function pathThrough(points: readonly Point[]): string {
  const parts = points.map((point, i) => {
    const [before, after] = [points[i - 1], points[i + 1]];
    if (!before || !after) return `${before ? 'L' : 'M'}${point}`;
    const near = (other: Point): Point =>
      toward(point, other, Math.min(CORNER, Math.hypot(other[0] - point[0], other[1] - point[1]) / 2));
    return `L${near(before)}Q${point} ${near(after)}`;
  });
  return parts.join('');
}

/** The head of an arrow that comes from one point to another. */
export function arrowHead(from: Point, tip: Point): string {
  const [x, y] = toward(tip, from, HEAD_LENGTH);
  const [dx, dy] = [tip[1] - y, x - tip[0]].map((side) => (side * HEAD_WIDTH) / HEAD_LENGTH);
  return `M${tip}L${x + dx},${y + dy}L${x - dx},${y - dy}Z`;
}

/** The centres of labels in a line, given from left to right: as near as they can be to where they want to be. */
export function spread(labels: readonly { readonly x: number; readonly width: number }[], right: number): number[] {
  const groups: { left: number; width: number; count: number; wish: number }[] = [];
  for (const { x, width } of labels) {
    const group = { left: 0, width, count: 1, wish: x - width / 2 };
    for (;;) {
      group.left = clamped(group.wish / group.count, EDGE, right - group.width);
      const last = groups.at(-1);
      if (!last || last.left + last.width <= group.left) break;
      groups.pop();
      group.wish += last.wish - group.count * last.width;
      group.width += last.width;
      group.count += last.count;
    }
    groups.push(group);
  }
  const centres: number[] = [];
  for (let { left, count } of groups) {
    for (; count > 0; count--) {
      const { width } = labels[centres.length];
      centres.push(left + width / 2);
      left += width;
    }
  }
  return centres;
}
