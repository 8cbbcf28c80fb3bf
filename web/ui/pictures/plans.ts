// Where the nodes of a list or a tree go on the sheet, and the ways that arrows take between them.
import type { NodesPicture } from '../../../src/pictures/picture.ts';
import { arrowHead, BOX_HEIGHT, boxWidth, clamped, type Point, pathThrough, SMALL_CHARACTER } from './geometry.ts';

/** A link from box number `field` of one node to another node, by their places in the picture. */
export interface Edge {
  readonly from: number;
  readonly field: number;
  readonly to: number;
  readonly thread: boolean;
}

export interface Plan {
  readonly width: number;
  readonly height: number;
  /** The top left corner of each node, and then of a place for each head that is Λ. */
  readonly corners: readonly Point[];
  route(edge: Edge): { readonly line: string; readonly head: string };
  /** The side, -1, 0 or 1, from which pointers come to a node, so that they miss the arrow from its parent. */
  sideOf(node: number): number;
}

const LINK_WIDTH = 20;
/** On a sheet wider than this, the nodes of a tree stand further apart. */
const ROOMY = 560;
/** Above the first nodes, for pointers. */
const HEADROOM = 34;

const total = (lengths: readonly number[]): number => lengths.reduce((sum, length) => sum + length, 0);

/**
 * The boxes of a node, which are the same in all. Links have columns of their own at its sides. A box in another row
 * reaches across such a column but keeps its text out of it, so that an arrow can pass.
 */
export class Shape {
  readonly boxes: readonly { readonly x: number; readonly y: number; readonly width: number }[];
  readonly width: number;
  readonly height: number;
  /** Where the name of a list's node has its middle: clear of the links. */
  readonly nameAt: number;
  private readonly middles: readonly number[];
  private readonly isDouble: boolean;

  constructor({ kind, fields, rows, nodes }: NodesPicture) {
    const all = fields.map((_, k) => k);
    const isLink = (k: number): boolean => nodes[0]?.boxes[k].link !== undefined;
    const links = all.filter(isLink).length;
    const linkWidth = fields.length === 1 ? 3 * LINK_WIDTH : LINK_WIDTH;
    const rowWith = (k: number): number[] => all.filter((other) => rows[other] === rows[k]);
    const needs = all.map((k) => (isLink(k) ? 0 : boxWidth(nodes.map(({ boxes }) => boxes[k].text))));
    const needOf = (some: readonly number[]): number => total(some.map((k) => needs[k]));
    // In a list, a node's name stands under its data.
    const isNamed = kind === 'list' && links < fields.length;
    const nameWidth = isNamed
      ? Math.ceil(SMALL_CHARACTER * Math.max(0, ...nodes.map(({ name }) => name.length))) + 6
      : 0;
    const inner = Math.max(nameWidth, ...all.map((k) => needOf(rowWith(k))));
    const leading = links >> 1;
    this.width = inner + links * linkWidth;
    this.height = (Math.max(0, ...rows) + 1) * BOX_HEIGHT;

    const slots = all.map((k) => {
      if (isLink(k))
        return { x: k < leading ? k * linkWidth : this.width - (fields.length - k) * linkWidth, width: linkWidth };
      const stretch = inner / needOf(rowWith(k));
      const before = needOf(rowWith(k).filter((other) => other < k));
      return { x: leading * linkWidth + stretch * before, width: stretch * needs[k] };
    });
    this.middles = slots.map(({ x, width }) => x + width / 2);
    this.boxes = all.map((k) => {
      const x = rowWith(k)[0] === k ? 0 : slots[k].x;
      const next = rowWith(k).find((other) => other > k);
      return { x, y: rows[k] * BOX_HEIGHT, width: (next === undefined ? this.width : slots[next].x) - x };
    });
    this.isDouble = kind === 'list' && links > 1;
    this.nameAt = this.isDouble ? this.width / 2 : Math.max(this.width - linkWidth, LINK_WIDTH) / 2;
  }

  /** Where a box has its text. */
  middle(field: number): Point {
    return [this.middles[field], this.boxes[field].y + BOX_HEIGHT / 2];
  }

  /** Where the arrow of a link begins. In a doubly linked list, the arrow forward runs above the one back. */
  dot(field: number, [x, y]: Point = [0, 0]): Point {
    const shift = !this.isDouble ? 0 : field === 0 ? 5 : -5;
    const [right, down] = this.middle(field);
    return [x + right, y + down + shift];
  }
}

export function edgesOf({ nodes }: NodesPicture): Edge[] {
  return nodes.flatMap(({ boxes }, from) =>
    boxes.flatMap(({ link }, field) => (link?.to === 'node' ? { from, field, to: link.at, thread: link.thread } : [])),
  );
}

const along = (points: readonly Point[]): ReturnType<Plan['route']> => ({
  line: pathThrough(points),
  head: arrowHead(points[points.length - 2], points[points.length - 1]),
});

/** In rows, like words on a page. An arrow that cannot go straight runs in a lane under its row, and comes in from the side. */
export function planList(picture: NodesPicture, shape: Shape, room: number): Plan {
  const [margin, gap, hook, firstLane, lane, lanes] = [32, 36, 18, 24, 5, 4];
  const columns = Math.max(Math.floor((room - margin + gap / 3) / (shape.width + gap)), 1);
  const pitch = HEADROOM + shape.height + firstLane + 2 * lane;
  const rowOf = (node: number): number => Math.floor(node / columns);
  const corners = [...picture.nodes, ...picture.empty].map(
    (_, i): Point => [margin + (i % columns) * (shape.width + gap), HEADROOM + rowOf(i) * pitch],
  );
  const isForward = ({ field }: Edge): boolean => field === picture.fields.length - 1;
  const stepOf = ({ from, to }: Edge): number => (rowOf(from) === rowOf(to) ? to - from : Number.NaN);
  const isStraight = (edge: Edge): boolean => stepOf(edge) === (isForward(edge) ? 1 : -1);
  const isHook = (edge: Edge): boolean => stepOf(edge) === (isForward(edge) ? -1 : 1);
  const edges = edgesOf(picture);

  // Short arrows take the lanes nearest the row, and two share a lane only if they do not meet.
  const spanOf = ({ from, to }: Edge): number[] => [from % columns, to % columns].sort((a, b) => a - b);
  const lengthOf = (edge: Edge): number => spanOf(edge)[1] - spanOf(edge)[0];
  const taken: { edge: Edge; lane: number }[] = [];
  for (const edge of edges
    .filter((own) => !isStraight(own) && !isHook(own))
    .sort((a, b) => lengthOf(a) - lengthOf(b))) {
    const [first, last] = spanOf(edge);
    const met = taken.filter(
      ({ edge: other }) =>
        rowOf(other.from) === rowOf(edge.from) && spanOf(other)[0] <= last && first <= spanOf(other)[1],
    );
    let free = 0;
    while (met.some((other) => other.lane === free)) free++;
    taken.push({ edge, lane: free });
  }

  return {
    width: Math.max(room, margin + shape.width + gap),
    height: (rowOf(Math.max(corners.length - 1, 0)) + 1) * pitch + 2 * lane,
    corners,
    sideOf: () => 0,
    route(edge) {
      const start = shape.dot(edge.field, corners[edge.from]);
      const [x, y] = corners[edge.to];
      const fromLeft = isForward(edge) !== isHook(edge);
      const side = fromLeft ? x - 1 : x + shape.width + 1;
      if (isStraight(edge)) return along([start, [side, start[1]]]);
      const own =
        (taken.find(({ edge: { from, field } }) => from === edge.from && field === edge.field)?.lane ?? 0) % lanes;
      const level =
        corners[edge.from][1] + shape.height + (isHook(edge) || stepOf(edge) === 0 ? hook : firstLane + own * lane);
      const gutter = side + (fromLeft ? -1 : 1) * (13 + 3 * own);
      const isCrowded = edges.some(
        (other) => isStraight(other) && (fromLeft === isForward(other) ? other.to : other.from) === edge.to,
      );
      const entry = isCrowded ? y + shape.height - 4 : shape.dot(edge.field, [x, y])[1];
      return along([start, [start[0], level], [gutter, level], [gutter, entry], [side, entry]]);
    },
  };
}

/** From left to right in symmetric order, and a row for each level. Threads and stray links are curves. */
export function planTree({ nodes, empty }: NodesPicture, shape: Shape, room: number): Plan {
  const [gap, pitch, margin] = [room > ROOMY ? 34 : 14, BOX_HEIGHT + 22, room > ROOMY ? 44 : 20];
  const corners: Point[] = [];
  const ends = new Map<number, number>();
  for (const depth of [...nodes.map((node) => node.depth), ...empty.map(() => 0)]) {
    const next = corners.length > 0 ? corners[corners.length - 1][0] + (shape.width + gap) / 2 : margin;
    const x = Math.max(next, ends.get(depth) ?? 0);
    corners.push([x, HEADROOM + depth * pitch]);
    ends.set(depth, x + shape.width + gap);
  }
  const parentOf = (node: number): number =>
    nodes.findIndex(
      ({ boxes, depth }) =>
        depth < nodes[node].depth && boxes.some(({ link }) => link?.to === 'node' && link.at === node && !link.thread),
    );
  return {
    width: Math.max(0, ...ends.values()) + margin,
    height: Math.max(HEADROOM, ...corners.map(([, y]) => y)) + pitch + 2,
    corners,
    sideOf: (node) => (parentOf(node) < 0 ? 0 : Math.sign(node - parentOf(node))),
    route({ from, field, to, thread }) {
      const start = shape.dot(field, corners[from]);
      const [x, y] = corners[to];
      const outward = field < shape.boxes.length / 2 ? -1 : 1;
      const middle = x + shape.width / 2;
      const isBelow = nodes[to].depth > nodes[from].depth;
      if (isBelow && !thread)
        return along([start, [clamped(start[0] + 14 * outward, middle - 14, middle + 14), y - 1]]);
      const curve = (first: Point, second: Point, tip: Point): ReturnType<Plan['route']> => ({
        line: `M${start}C${first} ${second} ${tip}`,
        head: arrowHead(second, tip),
      });
      const aside = start[0] + 38 * outward;
      if (from === to) return curve([aside + 6 * outward, start[1] + 14], [aside, y - 26], [start[0], y - 1]);
      if (isBelow) return curve([start[0], start[1] + 30], [middle, y - 30], [middle, y - 1]);
      const tip: Point = [middle, y + BOX_HEIGHT + 1];
      // The node before or after a leaf in symmetric order stands over the gap beside it.
      if (to === from + outward && y < corners[from][1]) return along([start, [middle, start[1]], tip]);
      return curve([start[0], start[1] + 40], [middle, Math.max(start[1], tip[1]) + 26], tip);
    },
  };
}
