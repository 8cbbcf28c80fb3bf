// Where nodes stand. Each keeps its place among the others for as long as the links allow, so that a half-finished
// reversal, deletion or rotation shows as arrows that turn, and not as nodes that jump.
import { type Graph, nodeOf, type Target } from './structure.ts';

export interface Seat {
  readonly node: bigint;
  /** In a list: whether a link has joined it to its left neighbour, in either direction, since they stand so. */
  readonly isJoined?: boolean;
  /** In a tree: its level, and the node that it hangs from. */
  readonly depth?: number;
  readonly parent?: bigint;
}

const placesOf = (seats: readonly Seat[]): Map<bigint, number> => new Map(seats.map(({ node }, i) => [node, i]));

/** Cuts the nodes into chains that follow the links, and lines the chains up. */
export function seatList(old: readonly Seat[], { nodes, pointers }: Graph): Seat[] {
  const places = placesOf(old);
  const nextOf = (node: bigint): bigint | undefined => nodeOf(nodes.get(node)?.at(-1));
  /** 1 if `b` has been joined to `a` on its right, -1 on its left, and otherwise 0. */
  const sideOf = (a: bigint, b: bigint): number => {
    const [from = Number.NaN, to = Number.NaN] = [places.get(a), places.get(b)];
    return Math.abs(to - from) === 1 && old[Math.max(from, to)].isJoined ? to - from : 0;
  };
  const members = new Set(pointers.flatMap(({ isHead, target }) => (isHead ? (nodeOf(target) ?? []) : [])));
  for (const node of members) members.add(nextOf(node) ?? node);
  /** Whether only nodes that are outside the list stand between two. The arrow then passes them, and they stay. */
  const passesOutsiders = (a: bigint, b: bigint): boolean => {
    const [from = Number.NaN, to = Number.NaN] = [places.get(a), places.get(b)];
    const between = Number.isNaN(from + to)
      ? []
      : old.slice(Math.min(from, to) + 1, Math.max(from, to)).filter(({ node }) => nodes.has(node));
    return between.length > 0 && between.every(({ node }) => !members.has(node));
  };
  // A head that is a node stays at the left end, also of a ring.
  const heads = pointers.flatMap(({ isAddress, target }) => (isAddress ? (nodeOf(target) ?? []) : []));
  // Of the nodes that share a successor, the one beside it keeps it, or else the one found first.
  const before = new Map<bigint, bigint>();
  for (const node of nodes.keys()) {
    const next = nextOf(node);
    if (next === undefined || next === node || !nodes.has(next) || heads.includes(next) || passesOutsiders(node, next))
      continue;
    const rival = before.get(next);
    if (rival === undefined || (!sideOf(rival, next) && sideOf(node, next))) before.set(next, node);
  }

  const seated = new Set<bigint>();
  const chainFrom = (start: bigint): bigint[] => {
    const chain: bigint[] = [];
    for (let node: bigint | undefined = start; node !== undefined && !seated.has(node); ) {
      seated.add(node);
      chain.push(node);
      const next = nextOf(node);
      node = next !== undefined && before.get(next) === node ? next : undefined;
    }
    const leaning = chain.slice(1).reduce((sum, node, i) => sum + sideOf(chain[i], node), 0);
    if (leaning >= 0) return chain;
    return before.has(start) || heads.includes(start) ? [start, ...chain.slice(1).reverse()] : chain.reverse();
  };
  const open = [...nodes.keys()].filter((node) => !before.has(node));
  // What the open chains leave are rings, and each begins with its leftmost node.
  const starts = [...open, ...places.keys(), ...nodes.keys()].filter((node) => nodes.has(node));
  const found = [...nodes.keys()];
  const middleOf = (chain: readonly bigint[]): number => {
    const known = chain.flatMap((node) => places.get(node) ?? []).sort((a, b) => a - b);
    return known[(known.length - 1) >> 1] ?? old.length + Math.min(...chain.map((node) => found.indexOf(node)));
  };
  const chains = starts.map(chainFrom).filter((chain) => chain.length > 0);
  return chains
    .sort((a, b) => middleOf(a) - middleOf(b))
    .flat()
    .map((node, i, order) => {
      const left = order[i - 1];
      return { node, isJoined: i > 0 && (nextOf(left) === node || nextOf(node) === left || sideOf(left, node) !== 0) };
    });
}

/** Each tree stands in symmetric order. A subtree that has come loose stays where it was, among the others. */
export function seatTree(old: readonly Seat[], { nodes, pointers, lost }: Graph): Seat[] {
  const places = placesOf(old);
  const oldSeat = (node: bigint): Seat | undefined => old[places.get(node) ?? -1];
  const childOf = (link: Target): bigint | undefined => (link.to === 'node' && !link.thread ? link.address : undefined);
  const childrenOf = (node: bigint): (bigint | undefined)[] => nodes.get(node)?.map(childOf) ?? [];
  /** A node that two others link to stays with the one that it hung from. */
  const mayHang = (child: bigint, node: bigint): boolean => {
    const { parent = node } = oldSeat(child) ?? {};
    return parent === node || lost.has(parent) || !childrenOf(parent).includes(child);
  };

  const seated = new Set<bigint>();
  const treeAt = (node: bigint, depth: number, parent?: bigint): Seat[] => {
    if (seated.has(node) || !nodes.has(node)) return [];
    seated.add(node);
    const subtrees = childrenOf(node).map((child) =>
      child !== undefined && mayHang(child, node) ? treeAt(child, depth + 1, node) : [],
    );
    return subtrees.toSpliced(subtrees.length >> 1, 0, [{ node, depth, parent }]).flat();
  };
  const live = [...nodes.keys()].filter((node) => !lost.has(node));
  const children = new Set(live.flatMap((node) => childrenOf(node).filter((child) => child !== node)));
  const tops = pointers.flatMap(({ isHead, target }) => (isHead ? (nodeOf(target) ?? []) : []));
  const roots = [
    ...tops,
    ...live.filter((node) => !children.has(node)),
    ...live,
    ...[...lost].sort((a, b) => (oldSeat(a)?.depth ?? 0) - (oldSeat(b)?.depth ?? 0)),
  ];
  const trees = roots.map((root) => treeAt(root, tops.includes(root) ? 0 : (oldSeat(root)?.depth ?? 0)));

  // A tree takes the places that its nodes had, in its own order, and a new node stands beside its neighbour.
  const ranked = trees.flatMap((tree) => {
    const free = tree.flatMap(({ node }) => places.get(node) ?? []).sort((a, b) => a - b);
    let rank = free[0] ?? old.length;
    return tree.map((seat) => {
      if (places.has(seat.node)) rank = free.shift() ?? rank;
      return { seat, rank };
    });
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ seat }) => seat);
}
