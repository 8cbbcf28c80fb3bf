// A list or a tree in boxes and arrows, as in chapter 2 of TAOCP.
import type { JSX } from 'preact';
import type { NodeBox, NodesPicture } from '../../../src/pictures/picture.ts';
import type { Room } from './following.ts';
import { BOX_HEIGHT, type Point } from './geometry.ts';
import { edgesOf, type Plan, planList, planTree, Shape } from './plans.ts';
import { At, Cell, Ground, labelWidth, Pointers, type Pointing, Sheet } from './shapes.tsx';

/** The sizes at which it can be read. They are few, so that it seldom changes during a run. */
const SCALES = [1.15, 1, 0.87, 0.75];
/** A picture may be this high even where several share the room. */
const LEAST_HEIGHT = 110;

/** The largest that fits the room. A list that fits at no size has to scroll, and need not be the smallest. */
function fitted(picture: NodesPicture, shape: Shape, room: Room): { plan: Plan; scale: number } {
  const trials = SCALES.map((scale) => ({
    scale,
    plan: picture.kind === 'tree' ? planTree(picture, shape, room.width) : planList(picture, shape, room.width / scale),
  }));
  const fits = ({ plan, scale }: (typeof trials)[number]): boolean =>
    Math.floor(scale * plan.width) <= room.width && scale * plan.height <= Math.max(room.height, LEAST_HEIGHT);
  return trials.find(fits) ?? trials[trials.length - (picture.kind === 'tree' ? 1 : 2)];
}

/** A link that leads to no node in the picture ends just below its node. In a tree, Λ is written in the box. */
function LinkEnd({
  box: { link, text },
  dot: [x, y],
  floor,
  isTree,
}: {
  box: NodeBox;
  dot: Point;
  /** The lower edge of the node. */
  floor: number;
  isTree: boolean;
}): JSX.Element {
  if (link?.to === 'null' && isTree) {
    return (
      <text class="null" x={x} y={y}>
        Λ
      </text>
    );
  }
  const end = floor + 9;
  return (
    <g class={`end ${link?.to}`}>
      <circle cx={x} cy={y} r={2.6} />
      {link?.to !== 'node' && <path class="line" d={`M${x},${y}V${end}`} />}
      {link?.to === 'null' && <Ground at={[x, end]} />}
      {(link?.to === 'wild' || link?.to === 'more') && (
        <text class="small" x={x} y={end + 7}>
          {link.to === 'wild' ? `${text}?` : '…'}
        </text>
      )}
    </g>
  );
}

export function Nodes({ picture, room }: { picture: NodesPicture; room: Room }): JSX.Element {
  const { kind, fields, nodes, empty, description } = picture;
  const isTree = kind === 'tree';
  const shape = new Shape(picture);
  const { plan, scale } = fitted(picture, shape, room);
  const pointers = nodes.flatMap(({ pointers: names }, i) => {
    const [[x, y], side, play] = [plan.corners[i], plan.sideOf(i), shape.width / 2 - 6];
    const middle = x + shape.width / 2;
    const lean = side * (play + names.reduce((sum, name) => sum + labelWidth(name), 0) / 2);
    return names.map(
      (name): Pointing => ({ name, play, tip: [middle, y - 1], label: [middle + lean, y - (side ? 16 : 22)] }),
    );
  });
  const width = Math.max(plan.width, room.width / scale);
  const grounded = empty.map((name, i): Pointing => {
    const [left, y] = plan.corners[nodes.length + i];
    const x = left + shape.width / 2;
    return { name, tip: [x, y + 4], label: [x, y - 22] };
  });
  return (
    <Sheet width={width} height={plan.height} scale={scale} description={description}>
      <g>
        {nodes
          .map((node, i) => ({ ...node, place: i }))
          .sort((a, b) => Number(a.address - b.address))
          .map(({ address, name, boxes, lost, place }) => (
            <At key={String(address)} point={plan.corners[place]} class={lost ? 'node lost' : 'node'}>
              {isTree ? (
                <title>{name}</title>
              ) : (
                <text class="index" x={shape.nameAt} y={shape.height + 8}>
                  {name}
                </text>
              )}
              {boxes.map((box, k) => (
                <Cell key={k} box={box} name={`${fields[k]} of ${name}`} order={place * fields.length + k}>
                  <rect class="box" {...shape.boxes[k]} height={BOX_HEIGHT} />
                  {box.mark === 'written' && (
                    <rect class="stroke" {...shape.boxes[k]} y={shape.boxes[k].y + BOX_HEIGHT - 3} height={3} />
                  )}
                  {!box.link && (
                    <text x={shape.middle(k)[0]} y={shape.middle(k)[1]}>
                      {box.text}
                    </text>
                  )}
                </Cell>
              ))}
              {boxes.map(
                (box, k) =>
                  box.link && (
                    <LinkEnd key={`end ${k}`} box={box} dot={shape.dot(k)} floor={shape.height} isTree={isTree} />
                  ),
              )}
            </At>
          ))}
      </g>
      <g>
        {edgesOf(picture).map((edge) => {
          const { address, boxes, lost } = nodes[edge.from];
          const { line, head } = plan.route(edge);
          const { mark, fresh } = boxes[edge.field];
          const classes = ['arrow', edge.thread && 'thread', lost && 'lost', mark === 'written' && fresh && 'new'];
          return (
            <g key={`${address} ${edge.field}`} class={classes.filter(Boolean).join(' ')}>
              <path class="line" d={line} />
              <path class="head" d={head} />
            </g>
          );
        })}
      </g>
      {grounded.map(({ name, tip }) => (
        <Ground key={name} at={[tip[0], tip[1] + 1]} />
      ))}
      <Pointers pointers={[...pointers, ...grounded]} width={width} />
    </Sheet>
  );
}
