// Lets a function be entered in the middle of its loops without making them slower. A loop with two entries would
// need a jump table on every turn. So the way in leads through the head of each loop around the place, where one test
// of a variable tells it from an ordinary turn.
import { block, Label, type Local, type Statement, unreachable, when } from './code.ts';
import { type Jumps, structure } from './control-flow.ts';
import type { Graph, Shape } from './loops.ts';
import { i32 } from './operators.ts';

export interface SidedFlow {
  readonly graph: Graph;
  /** As found with `start` as the only entry. */
  readonly loops: readonly Shape[];
  readonly start: number;
  /** The nodes at which it can be entered otherwise. */
  readonly sides: ReadonlySet<number>;
  /** Holds the number of the door to enter by, which is 0 for `start`. */
  readonly door: Local<'i32'>;
  /** As in `Flow`. */
  readonly next: Local<'i32'>;
  emit(node: number, to: (successor: number) => Statement): Statement;
  /** What runs on the way in, just before the node. */
  land(node: number, isStart: boolean): Statement;
}

/** A node that leads to the doors up to `last`. */
interface Way {
  readonly node: number;
  readonly last: number;
}

function choose(door: Local<'i32'>, ways: readonly Way[], jumps: Jumps): Statement {
  if (ways.length === 1) return jumps.to(ways[0].node);
  const half = ways.length >> 1;
  return when(
    i32.le_u(door, ways[half - 1].last),
    choose(door, ways.slice(0, half), jumps),
    choose(door, ways.slice(half), jumps),
  );
}

/** Returns the code, and the number of the door for each of the sides. */
export function structureWithSides(flow: SidedFlow): { code: Statement; doors: ReadonlyMap<number, number> } {
  const { graph, loops, start, sides, door, next, emit, land } = flow;
  const doors = new Map<number, number>();
  /** By the head of a loop: the node in front of it, which all its edges go to. */
  const gates = new Map<number, number>();
  const via = (node: number): number => gates.get(node) ?? node;
  const added: { readonly successors: () => number[]; readonly emit: (jumps: Jumps) => Statement }[] = [];
  const add = (node: (typeof added)[number]): number => graph.length + added.push(node) - 1;

  const landing = (target: number): Way[] => {
    if (!sides.has(target) || doors.has(target)) return [];
    doors.set(target, doors.size + 1);
    const node = add({
      successors: () => [via(target)],
      emit: (jumps) => [door.set(0), land(target, false), jumps.to(via(target))],
    });
    return [{ node, last: doors.size }];
  };
  const gate = (ways: readonly Way[], onward: () => number, before: () => Statement): number =>
    add({
      successors: () => [onward(), ...ways.map(({ node }) => node)],
      emit: (jumps) => [ways.length > 0 ? when(door, choose(door, ways, jumps)) : [], before(), jumps.to(onward())],
    });
  const waysInto = (shape: Shape): Way[] => {
    if (typeof shape === 'number') return landing(shape);
    const outer = shape.entries.flatMap(landing);
    const inner = shape.body.flatMap(waysInto);
    if (inner.length === 0 || shape.entries.length > 1) return [...outer, ...inner];
    const [head] = shape.entries;
    const node = gate(
      inner,
      () => head,
      () => [],
    );
    gates.set(head, node);
    return [...outer, { node, last: doors.size }];
  };

  const first = gate(
    loops.flatMap(waysInto),
    () => via(start),
    () => land(start, true),
  );
  const otherwise = new Label();
  const code = structure({
    graph: [...graph.map((successors) => successors.map(via)), ...added.map(({ successors }) => successors())],
    entries: [first],
    next,
    otherwise,
    emit: (node, jumps) =>
      node < graph.length
        ? emit(node, (successor) => jumps.to(via(successor)))
        : added[node - graph.length].emit(jumps),
  });
  return { code: [next.set(first), block(otherwise, code), unreachable], doors };
}
