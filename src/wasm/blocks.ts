// Cuts a region into blocks that are entered only at the top, and finds where it can be entered and where it must
// test its budget. A site is an instruction of the region, in whatever form the machine likes.
import { findLoops, type Graph, loopHeaders, type Shape } from './loops.ts';

/** Where control goes from a site without looking anything up. Sites outside the region are ignored. */
export interface Paths<Site> {
  /** The site that may follow it in the same block. */
  next(site: Site): Site | undefined;
  /** The others, each of which starts a block. */
  targets(site: Site): readonly Site[];
}

export interface Blocks<Site> {
  /** The sites of each node. Each but the last falls through to the next. */
  readonly blocks: readonly (readonly Site[])[];
  /** The node that a site starts. */
  readonly nodeAt: ReadonlyMap<Site, number>;
  readonly graph: Graph;
  readonly loops: readonly Shape[];
  /** The heads of the loops. To test the budget there is to test it on every cycle. */
  readonly heads: ReadonlySet<number>;
  /** The nodes that were asked for, those that nothing leads to, and the heads, where a run resumes. */
  readonly entries: readonly number[];
}

/** What an exit from the middle of a block has to remember grows with the block. */
const LONGEST_BLOCK = 128;

/** `sites` are in order, each before its `next`. `entered` are those at which control comes from outside. */
export function findBlocks<Site extends object>(
  sites: readonly Site[],
  entered: readonly Site[],
  paths: Paths<Site>,
): Blocks<Site> {
  const leaders = new Set([...entered, ...sites.flatMap(paths.targets)]);
  const following = new Set(sites.map(paths.next));
  const inside = new Set(sites);
  const blocks: Site[][] = [];
  for (const first of sites) {
    if (following.has(first) && !leaders.has(first)) continue;
    const block = [first];
    for (let next = paths.next(first); next && inside.has(next) && !leaders.has(next); next = paths.next(next)) {
      if (block.length === LONGEST_BLOCK) {
        leaders.add(next);
        break;
      }
      block.push(next);
    }
    blocks.push(block);
  }

  const nodeAt = new Map(blocks.map((block, node) => [block[0], node]));
  const nodes = (list: readonly (Site | undefined)[]): number[] => [
    ...new Set(list.flatMap((site) => (site && nodeAt.get(site)) ?? [])),
  ];
  const graph = blocks.map((block) => nodes(block.flatMap((site) => [paths.next(site), ...paths.targets(site)])));
  const [asked, led] = [new Set(nodes(entered)), new Set(graph.flat())];
  const starts = [...graph.keys()].filter((node) => asked.has(node) || !led.has(node));
  const loops = findLoops(graph, starts);
  const heads = new Set(loopHeaders(loops));
  return { blocks, nodeAt, graph, loops, heads, entries: [...new Set([...starts, ...heads])] };
}

/**
 * For each node, the most of the budget that can go from its top until control comes to the head of a loop. By default
 * the budget is of instructions; `weigh` tells what a block takes of another.
 */
export function stridesOf<Site>(
  { blocks, graph, heads }: Blocks<Site>,
  weigh: (block: readonly Site[]) => number = (block) => block.length,
): number[] {
  const strides: number[] = [];
  const strideOf = (node: number): number => {
    strides[node] ??= weigh(blocks[node]) + Math.max(0, ...graph[node].map((to) => (heads.has(to) ? 0 : strideOf(to))));
    return strides[node];
  };
  return blocks.map((_, node) => strideOf(node));
}
