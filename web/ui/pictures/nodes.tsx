// A list or a tree in boxes and arrows, as in chapter 2 of TAOCP.
import type { JSX } from 'preact';
import type { NodeBox, NodesPicture } from '../../../src/pictures/picture.ts';
import { type Room, zoomFor } from './following.ts';
import { BOX_HEIGHT, clamped, type Point } from './geometry.ts';
import { edgesOf, HEADROOM, planList, planTree, Shape } from './plans.ts';
import { At, Cell, Ground, labelWidth, Pointers, type Pointing, Sheet } from './shapes.tsx';

/** A tree shrinks to fit, as long as it can still be read. */
const LEAST_SCALE = 0.75;

/** A link that leads to no node in the picture ends just below its box. In a tree, Λ is written in the box. */
function LinkEnd({
  box: { link, text },
  dot: [x, y],
  isTree,
}: {
  box: NodeBox;
  dot: Point;
  isTree: boolean;
}): JSX.Element {
  if (link?.to === 'null' && isTree) {
    return (
      <text class="null" x={x} y={y}>
        Λ
      </text>
    );
  }
  const end = BOX_HEIGHT + 9;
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
  const { kind, nodes, empty, description } = picture;
  const isTree = kind === 'tree';
  const shape = new Shape(picture);
  const zoom = zoomFor(room);
  const plan = isTree ? planTree(picture, shape, room.width) : planList(picture, shape, room.width / zoom);
  const scale = isTree ? clamped(Math.min(room.width / plan.width, room.height / plan.height), LEAST_SCALE, 1) : zoom;
  const pointers = nodes.flatMap(({ pointers: names }, i) => {
    const [[x, y], side, play] = [plan.corners[i], plan.sideOf(i), shape.width / 2 - 6];
    const middle = x + shape.width / 2;
    const lean = side * (play + names.reduce((sum, name) => sum + labelWidth(name), 0) / 2);
    return names.map(
      (name): Pointing => ({ name, play, tip: [middle, y - 1], label: [middle + lean, y - (side ? 16 : 22)] }),
    );
  });
  const width = Math.max(plan.width, room.width / scale);
  // A head that is Λ stands after the nodes, so that it moves none of them.
  const after = isTree || nodes.length === 0 ? Math.max(0, ...plan.corners.map(([x]) => x + shape.width)) : undefined;
  const grounded = empty.map((name, i): Pointing => {
    const before = empty.slice(0, i).reduce((sum, other) => sum + labelWidth(other) + 12, labelWidth(name) / 2);
    const x = after === undefined ? width - 8 - before : after + 26 + before;
    return { name, tip: [x, HEADROOM + 4], label: [x, HEADROOM - 23] };
  });
  return (
    <Sheet width={width} height={plan.height} scale={scale} description={description}>
      <g>
        {nodes
          .map((node, i) => ({ ...node, corner: plan.corners[i] }))
          .sort((a, b) => Number(a.address - b.address))
          .map(({ address, name, boxes, lost, corner }) => (
            <At key={String(address)} point={corner} class={lost ? 'node lost' : 'node'}>
              {isTree ? (
                <title>{name}</title>
              ) : (
                <text class="index" x={shape.nameAt} y={BOX_HEIGHT + 8}>
                  {name}
                </text>
              )}
              {boxes.map((box, k) => (
                <Cell key={k} box={box}>
                  <rect class="box" x={shape.lefts[k]} width={shape.widths[k]} height={BOX_HEIGHT} />
                  {box.mark === 'written' && (
                    <rect class="stroke" x={shape.lefts[k]} y={BOX_HEIGHT - 3} width={shape.widths[k]} height={3} />
                  )}
                  {box.link ? (
                    <LinkEnd box={box} dot={shape.dot(k)} isTree={isTree} />
                  ) : (
                    <text x={shape.dot(k)[0]} y={BOX_HEIGHT / 2}>
                      {box.text}
                    </text>
                  )}
                </Cell>
              ))}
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
