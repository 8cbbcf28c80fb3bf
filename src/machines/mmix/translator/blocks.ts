// Decides, for the blocks of a region, how a run resumes in an inner loop and which registers stay in WebAssembly
// variables around each loop.
import { findBlocks, stridesOf } from '../../../wasm/blocks.ts';
import { findLoops, type Graph, type Shape } from '../../../wasm/loops.ts';
import { takesRoundingMode } from '../cpu/float.ts';
import { OPCODES } from '../instructions.ts';
import { mostOops } from './exchange.ts';
import type { Region } from './region.ts';
import { fieldX, fieldY, fieldZ, isTranslated, type Site } from './site.ts';

/** A register in one of its two forms: twice its number as an integer, and one more as a float. */
export type Key = number;

export interface Block {
  /** Its node in the graph. */
  readonly node: number;
  /** Each but the last falls through to the next. */
  readonly sites: readonly Site[];
  /** Whether it is the head of a loop, where the budget is tested. */
  readonly isHead: boolean;
  /** The most of the budget that can go from its top until that is next tested. */
  readonly stride: number;
  /** Set where edges come from behind: what all edges must bring in variables. */
  carried?: readonly Key[];
  /** For the head of a loop: the head of the loop around it, and those of the loops directly inside. */
  outer?: Block;
  readonly inner: Block[];
}

export interface Plan {
  readonly blocks: readonly Block[];
  readonly blockAt: ReadonlyMap<Site, Block>;
  /** The blocks at which the code can be entered. Entry k is node `blocks.length + k`. */
  readonly entries: readonly Block[];
  readonly graph: Graph;
}

const MOST_CARRIED = 24;

const successors = ({ next, target }: Site): Site[] => [next ?? [], target ?? []].flat();

/** The keys that an instruction reads, as a set of bits. */
function reads({ tetra }: Site): bigint {
  const { code, x, readsY, readsZ } = OPCODES[tetra >>> 24];
  const float = code < 0x18 && !(takesRoundingMode(code) && code >> 3 === 1) ? 1 : 0;
  const bit = (register: number, form: number): bigint => 1n << BigInt(2 * register + form);
  const ofX = x === 'reads' || x === 'updates' ? bit(fieldX(tetra), 0) : 0n;
  return ofX | (readsY ? bit(fieldY(tetra), float) : 0n) | (readsZ ? bit(fieldZ(tetra), float) : 0n);
}

/** For each site, the keys that may be read before they are written, and before any call. */
function liveKeys(sites: readonly Site[]): Map<Site, bigint> {
  const live = new Map(sites.map((site) => [site, reads(site)]));
  const backward = sites.filter(({ kind }) => kind !== 'call' && kind !== 'return').reverse();
  for (let changed = true; changed; ) {
    changed = false;
    for (const site of backward) {
      const written = OPCODES[site.tetra >>> 24].x === 'writes' ? 3n << BigInt(2 * fieldX(site.tetra)) : 0n;
      const before = live.get(site) ?? 0n;
      const after = successors(site).reduce((keys, next) => keys | ((live.get(next) ?? 0n) & ~written), before);
      live.set(site, after);
      changed ||= after !== before;
    }
  }
  return live;
}

function keysOf(bits: bigint): Key[] {
  return [...bits.toString(2)].reverse().flatMap((digit, key) => (digit === '1' ? [key] : []));
}

function nodesOf(shape: Shape): number[] {
  return typeof shape === 'number' ? [shape] : shape.body.flatMap(nodesOf);
}

/**
 * Notes which loop lies in which. A run resumes in an inner loop by way of the heads of those around it: to jump
 * straight in would give them a second entry, and so a jump table on every round.
 */
function nest(shapes: readonly Shape[], blocks: readonly Block[], placed = new Set<number>(), outer?: Block): void {
  for (const shape of shapes) {
    if (typeof shape === 'number') continue;
    for (const head of shape.entries.map((node) => blocks[node])) {
      if (placed.has(head.node)) continue;
      placed.add(head.node);
      head.outer = outer;
      outer?.inner.push(head);
    }
    nest(shape.body, blocks, placed, blocks[shape.entries[0]]);
  }
}

function chooseCarried(shapes: readonly Shape[], blocks: readonly Block[], live: ReadonlyMap<Site, bigint>): void {
  for (const shape of shapes) {
    if (typeof shape === 'number') continue;
    // What only an inner loop reads is loaded on the way into it, which leaves more of the host's registers free.
    const used = shape.body
      .filter((part) => typeof part === 'number' || part.entries.some((node) => shape.entries.includes(node)))
      .flatMap(nodesOf)
      .flatMap((node) => blocks[node].sites)
      .reduce((keys, site) => keys | reads(site), 0n);
    for (const node of shape.entries) {
      blocks[node].carried = keysOf(used & (live.get(blocks[node].sites[0]) ?? 0n)).slice(0, MOST_CARRIED);
    }
    chooseCarried(shape.body, blocks, live);
  }
}

export function outermost(block: Block): Block {
  return block.outer ? outermost(block.outer) : block;
}

/** With `inOops`, the budget is of oops and not of instructions. */
export function planBlocks(region: Region, inOops: boolean): Plan {
  const sites = region.sites.filter(isTranslated);
  const found = findBlocks(sites, region.entered, {
    next: ({ next }) => next,
    targets: ({ target }) => (target ? [target] : []),
  });
  const strides = stridesOf(found, inOops ? mostOops : undefined);
  const blocks = found.blocks.map(
    (run, node): Block => ({ node, sites: run, isHead: found.heads.has(node), stride: strides[node], inner: [] }),
  );
  nest(found.loops, blocks);
  const entries = found.entries.map((node) => blocks[node]);
  const graph = [
    ...blocks.map(({ node, inner }) => [...new Set([...found.graph[node], ...inner.map((head) => head.node)])]),
    ...entries.map((block) => [outermost(block).node]),
  ];
  const stubs = entries.map((_, k) => blocks.length + k);
  chooseCarried(findLoops(graph, stubs), blocks, liveKeys(sites));
  return { blocks, blockAt: new Map(blocks.map((block) => [block.sites[0], block])), entries, graph };
}
