// Lays out a graph of basic blocks as WebAssembly's structured control flow. A forward edge is one branch, and so is
// the backward edge of a loop with one entry; only a loop with several entries begins with a jump table.
import {
  br,
  brIf,
  brTable,
  close,
  type Expr,
  Label,
  type Local,
  loop,
  open,
  type Statement,
  unreachable,
  when,
} from './code.ts';
import { findLoops, type Graph, type Loop, type Shape } from './loops.ts';
import { i32 } from './operators.ts';

/** The ways out of a block. Control must not fall off the end of one. */
export interface Jumps {
  /** Goes to a successor of this block. */
  to(node: number): Statement;
  toIf(condition: Expr<'i32'>, node: number): Statement;
  /** Goes to the entry whose number is in `next`, or to `otherwise` if that is no entry. */
  dispatch(): Statement;
}

export interface Flow {
  readonly graph: Graph;
  /** The nodes that `dispatch` can reach. The code begins with a dispatch. */
  readonly entries: readonly number[];
  /** Holds a node's number on the way through a jump table. */
  readonly next: Local<'i32'>;
  /** A label that encloses the whole. */
  readonly otherwise: Label;
  emit(node: number, jumps: Jumps): Statement;
}

/** How to reach a node from the code being laid out. */
interface Route {
  readonly label: Label;
  /** Whether a jump table lies on the way. */
  readonly viaTable: boolean;
}

export function structure({ graph, entries, next, otherwise, emit }: Flow): Statement {
  const routes = new Map<number, Route>();
  const top = new Label();
  let dispatches = false;

  const routeTo = (node: number): Route => {
    const route = routes.get(node);
    if (!route) throw new Error(`block ${node} is not a successor here`);
    return route;
  };
  const to = (node: number): Statement => [routeTo(node).viaTable ? next.set(node) : [], br(routeTo(node).label)];
  const jumps: Jumps = {
    to,
    toIf: (condition, node) =>
      routeTo(node).viaTable ? when(condition, to(node)) : brIf(condition, routeTo(node).label),
    dispatch: () => {
      dispatches = true;
      return br(top);
    },
  };

  const table = (nodes: readonly number[], fallback: Label): Statement => {
    const first = Math.min(...nodes);
    const labels = Array.from({ length: Math.max(...nodes) + 1 - first }, () => fallback);
    for (const node of nodes) labels[node - first] = routeTo(node).label;
    return brTable(first === 0 ? next : i32.sub(next, first), labels, fallback);
  };

  /** Each shape follows the end of a block that encloses all before it. `start` leads into them. */
  const sequence = (shapes: readonly Shape[], start: () => Statement): Statement => {
    const parts = shapes.map((shape) => {
      const label = new Label();
      const nodes = typeof shape === 'number' ? [shape] : shape.entries;
      const outer = nodes.map((node) => routes.get(node));
      for (const node of nodes) routes.set(node, { label, viaTable: nodes.length > 1 });
      return { shape, label, nodes, outer };
    });
    return [
      parts.map(({ label }) => open(label)).reverse(),
      start(),
      parts.map(({ shape, label, nodes, outer }) => {
        // From here on these nodes lie behind, and are reached by way of an enclosing loop if at all.
        const leave = (): void =>
          nodes.forEach((node, i) => void (outer[i] ? routes.set(node, outer[i]) : routes.delete(node)));
        if (typeof shape === 'number') leave();
        const code = typeof shape === 'number' ? emit(shape, jumps) : cycle(shape);
        leave();
        return [close(label), code];
      }),
    ];
  };

  const cycle = ({ entries: nodes, body }: Loop): Statement => {
    const label = new Label();
    for (const node of nodes) routes.set(node, { label, viaTable: nodes.length > 1 });
    return loop(
      label,
      sequence(body, () => (nodes.length > 1 ? table(nodes, routeTo(nodes[0]).label) : to(nodes[0]))),
    );
  };

  const code = sequence(findLoops(graph, entries), () => table(entries, otherwise));
  // V8 tests its stack at the head of every loop.
  return [dispatches ? loop(top, code) : code, unreachable];
}
