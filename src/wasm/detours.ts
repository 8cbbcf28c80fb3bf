// How a run resumes in an inner loop. To jump straight in would give the loops around it a second entry, and so a jump
// table on every round. It starts at the outermost head instead, with a budget below zero. Each head on the way then
// fails its test of the budget, and passes control inward, so the test that it makes anyway is all that a round costs.
import type { Blocks } from './blocks.ts';
import { type Expr, type Statement, when } from './code.ts';
import type { Graph, Shape } from './loops.ts';
import { i32 } from './operators.ts';

export class Detours {
  /** The graph of the blocks, with an edge from each head to those directly inside its loop. */
  readonly graph: Graph;
  /** For each head, that of the loop around it, if there is one. */
  private readonly outer = new Map<number, number | undefined>();

  constructor({ graph, loops }: Blocks<unknown>) {
    this.nest(loops, undefined);
    const edges = graph.map((successors) => new Set(successors));
    for (const [head, outer] of this.outer) if (outer !== undefined) edges[outer].add(head);
    this.graph = edges.map((successors) => [...successors]);
  }

  /** Where the way to a node begins: at the node itself, unless it is the head of an inner loop. */
  startOf(node: number): number {
    const outer = this.outer.get(node);
    return outer === undefined ? node : this.startOf(outer);
  }

  /**
   * What a head does when the budget is below zero. `goal` is the node that is wanted, `arrive` puts the true budget
   * back, and `goTo` jumps to an inner head. Returns nothing for the head of an innermost loop.
   */
  inward(head: number, goal: Expr<'i32'>, arrive: Statement, goTo: (node: number) => Statement): Statement | undefined {
    const leadsTo = (node: number): Expr<'i32'> =>
      this.inside(node).reduce((test, inner) => i32.or(test, leadsTo(inner)), i32.eq(goal, node));
    const ways = this.inside(head).map((node) => when(leadsTo(node), [when(i32.eq(goal, node), arrive), goTo(node)]));
    return ways.length > 0 ? ways : undefined;
  }

  private inside(head: number): number[] {
    return this.graph[head].filter((node) => this.outer.get(node) === head);
  }

  private nest(shapes: readonly Shape[], outer: number | undefined): void {
    for (const shape of shapes) {
      if (typeof shape === 'number') continue;
      for (const head of shape.entries) if (!this.outer.has(head)) this.outer.set(head, outer);
      this.nest(shape.body, shape.entries[0]);
    }
  }
}
