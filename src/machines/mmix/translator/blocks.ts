// Decides, for the blocks of a region, which registers stay in WebAssembly variables around each loop.
import { type Blocks, findBlocks, type Paths, stridesOf } from '../../../wasm/blocks.ts';
import { Detours } from '../../../wasm/detours.ts';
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
}

export interface Plan {
  readonly blocks: readonly Block[];
  readonly blockAt: ReadonlyMap<Site, Block>;
  /** The blocks at which the code can be entered. Entry k is node `blocks.length + k`. */
  readonly entries: readonly Block[];
  readonly graph: Graph;
  readonly detours: Detours;
}

const MOST_CARRIED = 24;
const LONGEST_WALK = 48;

const PATHS: Paths<Site> = { next: ({ next }) => next, targets: ({ target }) => (target ? [target] : []) };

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

/**
 * Further entries along the long paths. Around each interrupt the interpreter has to go from one entry to the next, which
 * would take longer than the rest of a time slice. The copy of a subroutine cannot be entered, as it is for one caller.
 */
function wayStations(found: Blocks<Site>): Site[] {
  const lengths = stridesOf(found);
  return found.blocks.flatMap((sites, node) =>
    sites.filter(({ caller }, i) => !caller && (lengths[node] - i) % LONGEST_WALK === 0),
  );
}

/** With `inOops`, the budget is of oops and not of instructions. */
export function planBlocks(region: Region, inOops: boolean): Plan {
  const sites = region.sites.filter(isTranslated);
  const whole = findBlocks(sites, region.entered, PATHS);
  const stops = inOops ? wayStations(whole) : [];
  const found = stops.length > 0 ? findBlocks(sites, [...region.entered, ...stops], PATHS) : whole;
  const strides = stridesOf(found, inOops ? mostOops : undefined);
  const blocks = found.blocks.map(
    (run, node): Block => ({ node, sites: run, isHead: found.heads.has(node), stride: strides[node] }),
  );
  const detours = new Detours(found);
  const entries = found.entries.map((node) => blocks[node]);
  const graph = [...detours.graph, ...found.entries.map((node) => [detours.startOf(node)])];
  const stubs = entries.map((_, k) => blocks.length + k);
  chooseCarried(findLoops(graph, stubs), blocks, liveKeys(sites));
  return { blocks, blockAt: new Map(blocks.map((block) => [block.sites[0], block])), entries, graph, detours };
}
