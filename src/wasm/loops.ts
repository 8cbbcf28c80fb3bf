// Finds the loops of a control-flow graph, as strongly connected components nested in one another.
// A machine's jumps may enter a loop anywhere, so a loop here can have several entries.

/** The successors of nodes 0, 1, ... Where there is a choice, lower nodes are laid out first. */
export type Graph = readonly (readonly number[])[];

export interface Loop {
  /** The nodes at which control can come in. Each is a part of the body, or the only entry of a part. */
  readonly entries: readonly number[];
  /** In an order such that only edges to `entries` point backward. */
  readonly body: readonly Shape[];
}

export type Shape = number | Loop;

type Successors = (node: number) => readonly number[];

/** Tarjan's components, such that no edge points to an earlier one. */
function components(nodes: readonly number[], successors: Successors): number[][] {
  const found: number[][] = [];
  const low = new Map<number, number>();
  const stack: number[] = [];
  const visit = (node: number): number => {
    const position = stack.push(node) - 1;
    let lowest = position;
    low.set(node, position);
    for (const next of successors(node).toSorted((a, b) => b - a))
      lowest = Math.min(lowest, low.get(next) ?? visit(next));
    low.set(node, lowest);
    if (lowest < position) return lowest;
    const component = stack.splice(position);
    for (const member of component) low.set(member, Number.POSITIVE_INFINITY);
    found.push(component.sort((a, b) => a - b));
    return Number.POSITIVE_INFINITY;
  };
  for (const node of nodes.toReversed()) if (!low.has(node)) visit(node);
  return found.reverse();
}

/** For each node, the one entry through which all paths to it last came, or -1 if there are several. */
function owners(entries: ReadonlySet<number>, successors: Successors): Map<number, number> {
  const owner = new Map(Array.from(entries, (entry) => [entry, entry]));
  const work = [...entries];
  for (let node = work.pop(); node !== undefined; node = work.pop()) {
    const mine = owner.get(node) ?? -1;
    for (const next of successors(node)) {
      const theirs = owner.get(next);
      if (entries.has(next) || theirs === mine || theirs === -1) continue;
      owner.set(next, theirs === undefined ? mine : -1);
      work.push(next);
    }
  }
  return owner;
}

function nest(nodes: readonly number[], successors: Successors, entered: ReadonlySet<number>): Shape[] {
  const reached = new Set(entered);
  return components(nodes, successors).map((component) => {
    const members = new Set(component);
    const inside: Successors = (node) => successors(node).filter((next) => members.has(next));
    const outer = component.filter((node) => reached.has(node));
    for (const node of component) for (const next of successors(node)) reached.add(next);
    if (component.length === 1 && inside(component[0]).length === 0) return component[0];

    const entries = new Set(outer.length > 0 ? outer : [component[0]]);
    // Cutting the edges to the entries opens the loop. Among several entries, each keeps the cycles that are its alone.
    const owner = entries.size > 1 ? owners(entries, inside) : undefined;
    const kept = new Map(
      component.map((node) => [node, inside(node).filter((next) => !entries.has(next) || owner?.get(node) === next)]),
    );
    return { entries: [...entries], body: nest(component, (node) => kept.get(node) ?? [], entries) };
  });
}

/** The graph as nested loops, given the nodes that are entered from outside it. */
export function findLoops(graph: Graph, entries: readonly number[]): Shape[] {
  return nest([...graph.keys()], (node) => graph[node], new Set(entries));
}

/** The entries of all loops, so every cycle has one: the places to test a budget, and to resume afterwards. */
export function loopHeaders(shapes: readonly Shape[]): number[] {
  return [
    ...new Set(
      shapes.flatMap((shape) => (typeof shape === 'number' ? [] : [...shape.entries, ...loopHeaders(shape.body)])),
    ),
  ];
}
