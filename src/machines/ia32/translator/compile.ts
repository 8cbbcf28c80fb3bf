// Turns a region into the body of a function. Blocks are written in an order in which only the edges of loops point
// back. So a block with one way in simply carries on that path, and one with several starts from what they all knew.
import { type Blocks, findBlocks } from '../../../wasm/blocks.ts';
import { block, ret, type Statement, when } from '../../../wasm/code.ts';
import type { Shape } from '../../../wasm/loops.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { structureWithSides } from '../../../wasm/side-entries.ts';
import type { Op } from '../cpu/ops/op.ts';
import type { Operation } from '../instructions.ts';
import { coderOf, writePlain } from './coders.ts';
import { MARGIN, PC, SPENT, STOPPED, TOO_DEEP } from './layout.ts';
import { type Region, type Site, successorsOf } from './region.ts';
import { STORED } from './status.ts';
import { repeat } from './string-code.ts';
import { branch, call, callInLine, computedJump, followLink, jump, type Paths, returnFrom } from './transfer-code.ts';
import type { Unit } from './unit.ts';
import { ALL_REGISTERS, type Source, Writer } from './writer.ts';

/** One call of the interpreter runs at most so many instructions. */
const LONGEST_DELEGATION = 24;
/** So few instructions between two that are delegated are not worth coming back for. */
const SHORTEST_GAP = 3;
/** A path into a loop tests the budget after more instructions than this, so that the loop need test only once. */
const LONGEST_APPROACH = MARGIN / 4;

/** A block that jumps to itself is written several times in a row, so that it stores its flags and counts less often. */
const MOST_COPIES = 4;
const LONGEST_UNROLLED = 40;

const IGNORING_FLAGS = new Set<Operation | undefined>(['mov', 'movzx', 'movsx', 'lea', 'nop', 'not', 'cwd']);
const SETTING_FLAGS = new Set<Operation | undefined>(['add', 'sub', 'cmp', 'and', 'or', 'xor', 'test', 'neg']);

/** After how many instructions the block has set all the flags, if nothing can see them before. */
function stepsToNewFlags(sites: readonly Site[]): number {
  for (const [i, { op, kind }] of sites.entries()) {
    const operation = op.decoded?.form.operation;
    if (kind !== 'plain' || (operation !== 'lea' && (op.destination.inMemory || op.source.inMemory))) break;
    if (SETTING_FLAGS.has(operation)) return i + 1;
    if (!IGNORING_FLAGS.has(operation)) break;
  }
  return Number.POSITIVE_INFINITY;
}

const staysInBlock = ({ kind, leaf }: Site): boolean => kind === 'plain' || kind === 'delegated' || leaf !== undefined;

/** How many instructions from that one on go to the interpreter together. */
function delegationAt(sites: readonly Site[], first: number): number {
  let last = first;
  for (let i = first + 1; i < sites.length && i - first < LONGEST_DELEGATION && i - last <= SHORTEST_GAP + 1; i++) {
    if (sites[i].kind === 'delegated') last = i;
    else if (sites[i].kind !== 'plain') break;
  }
  return last + 1 - first;
}

function delegate(w: Writer, sites: readonly Site[]): void {
  const { next } = sites[sites.length - 1].op;
  const { delegate: callee } = w.unit.surroundings;
  if (!callee) throw new Error('the module cannot call the interpreter');
  w.settleState();
  // The interpreter may change this very code, and then its counters are read for the last time.
  w.settleCounts();
  w.emit(when(callee.call(w.eip, sites.length, next.eip), w.leaving(0, STOPPED)));
  w.owe(sites.length);
  w.untested += sites.length;
  w.forget();
}

const inOrder = (shapes: readonly Shape[]): number[] =>
  shapes.flatMap((shape) => (typeof shape === 'number' ? shape : inOrder(shape.body)));

/** A block at which paths join, with the state in memory. */
interface Junction extends Source {
  /** Whether its own code makes the flags that it is given of no account. */
  readonly dropsFlags: boolean;
}

class Compiler implements Paths {
  private readonly unit: Unit;
  private readonly region: Region;
  private readonly plan: Blocks<Site>;
  private readonly start: number;
  /** The nodes that can be entered from outside. */
  private readonly sides: Set<number>;
  /** By node: its code, the paths that lead to it, and its jumps, which are filled in when the layout is known. */
  private readonly bodies: Statement[] = [];
  private readonly arrivals: Writer[][];
  private readonly jumps: { readonly code: Statement[]; readonly to: number }[][];
  private readonly junctions = new Map<number, Junction>();
  private readonly joins: { readonly path: Writer; readonly junction: Junction }[] = [];
  private node = 0;
  private copiesLeft = 0;

  constructor(unit: Unit, region: Region, wanted: ReadonlySet<number>) {
    const { sites, root } = region;
    const all = [...sites.values()];
    const among = (ops: readonly Op[]): Site[] => ops.flatMap((op) => sites.get(op) ?? []);
    const resumes = ({ kind, leaf }: Site): boolean => kind === 'foreign' || (kind === 'call' && !leaf);
    const isCut = (site: Site): boolean => !staysInBlock(site) || wanted.has(site.op.next.address);
    this.unit = unit;
    this.region = region;
    this.plan = findBlocks(all, among([root]), {
      next: (site) => (isCut(site) ? undefined : sites.get(site.op.next)),
      targets: (site) => (isCut(site) ? among(successorsOf(site)) : []),
    });
    const entered = [
      ...among(all.filter(resumes).map(({ op }) => op.next)),
      ...all.filter(({ op }) => wanted.has(op.address)),
    ];
    this.start = this.nodeOf(root) ?? 0;
    this.sides = new Set([...this.plan.entries, ...entered.flatMap((site) => this.plan.nodeAt.get(site) ?? [])]);
    this.sides.delete(this.start);
    this.arrivals = this.plan.blocks.map(() => []);
    this.jumps = this.plan.blocks.map(() => []);
  }

  /** Returns the number of the door for each instruction at which the function can be entered. */
  compile(): Map<Op, number> {
    const { unit, plan, start, sides } = this;
    const { tally, out, pc } = unit;
    for (const node of inOrder(plan.loops)) this.writeBlock(node);
    this.loadWhatIsNeeded();
    unit.finish();
    const outside = new Writer(unit, { needs: 0 });
    const state = i32.wrap_i64(tally);
    const { code, doors } = structureWithSides({
      graph: plan.graph,
      loops: plan.loops,
      start,
      sides,
      door: unit.door,
      next: unit.variable('i32', 'next'),
      emit: (node, to) => {
        for (const edge of this.jumps[node]) edge.code.push(to(edge.to));
        return this.bodies[node];
      },
      land: (node, isStart) => [
        // A direct call comes here without the test that a link makes.
        isStart ? when(i32.and(state, SPENT | TOO_DEEP), outside.leaving(this.region.root.eip)) : [],
        outside.loading(this.junctions.get(node)?.needs ?? 0),
      ],
    });
    unit.main.body = [
      block(out, code),
      when(i32.eqz(i32.and(state, STOPPED)), i32.store(PC, pc)),
      ret(i64.or(tally, STOPPED)),
    ];
    return new Map([[start, 0], ...doors].map(([node, door]) => [plan.blocks[node][0].op, door]));
  }

  has(op: Op): boolean {
    return this.region.sites.has(op);
  }

  go(w: Writer, to: Op): void {
    const node = this.nodeOf(to);
    if (node === undefined) {
      followLink(w, this.unit.surroundings.linkFor(to.eip));
      return;
    }
    if (node === this.node && this.copiesLeft > 0) {
      this.copiesLeft--;
      this.writeSites(w, this.plan.blocks[node]);
      return;
    }
    const [path, code] = [w.fork(), []];
    w.emit(path.code, code);
    this.jumps[this.node].push({ code, to: node });
    const junction = this.junctions.get(node);
    if (junction || (this.plan.heads.has(node) && path.untested > LONGEST_APPROACH)) path.testBudget(to.eip);
    if (junction) this.join(path, junction);
    else this.arrivals[node].push(path);
  }

  private nodeOf(op: Op): number | undefined {
    const site = this.region.sites.get(op);
    return site && this.plan.nodeAt.get(site);
  }

  private join(path: Writer, junction: Junction): void {
    if (junction.dropsFlags) path.status = STORED;
    path.settleState();
    path.settleCounts();
    this.joins.push({ path, junction });
  }

  /** The path on which a block starts. */
  private pathInto(node: number): Writer {
    const paths = this.arrivals[node];
    const isEntered = node === this.start || this.sides.has(node);
    if (paths.length === 1 && !isEntered) return paths[0].fork();
    const untested = Math.max(0, ...paths.map((path) => path.untested));
    const junction = { needs: 0, dropsFlags: untested + stepsToNewFlags(this.plan.blocks[node]) <= MARGIN };
    this.junctions.set(node, junction);
    for (const path of paths) this.join(path, junction);
    const w = Writer.joining(this.unit, junction, isEntered ? [] : paths);
    w.untested = untested;
    // A loop loads its registers before it starts. Elsewhere that can wait until they are used.
    if (!this.plan.heads.has(node)) w.own = w.stale = paths.reduce((all, { stale }) => all & stale, ALL_REGISTERS);
    return w;
  }

  private writeBlock(node: number): void {
    const sites = this.plan.blocks[node];
    const w = this.pathInto(node);
    this.node = node;
    this.bodies[node] = w.code;
    const isSimple = sites.every(({ kind }) => kind === 'plain' || kind === 'branch');
    this.copiesLeft = isSimple ? Math.min(Math.floor(LONGEST_UNROLLED / sites.length), MOST_COPIES) - 1 : 0;
    this.writeSites(w, sites);
  }

  private writeSites(w: Writer, sites: readonly Site[]): void {
    w.block = {};
    for (let i = 0; i < sites.length; ) {
      const site = sites[i];
      const count = site.kind === 'delegated' ? delegationAt(sites, i) : 1;
      if (w.untested + count + (site.leaf?.length ?? 0) > MARGIN) w.testBudget(site.op.eip);
      w.begin(site.op);
      if (site.kind === 'delegated') delegate(w, sites.slice(i, i + count));
      else this.write(w, site);
      i += count;
    }
    const last = sites[sites.length - 1];
    if (staysInBlock(last) || last.kind === 'foreign') this.go(w, last.op.next);
  }

  private write(w: Writer, site: Site): void {
    const { op, kind, leaf, cases = [] } = site;
    if (kind === 'plain') writePlain(w, op);
    else if (kind === 'repeated') repeat(w, op, coderOf(op), (path, to) => this.go(path, to));
    else if (kind === 'branch') branch(w, op, this);
    else if (kind === 'jump') jump(w, op, this);
    else if (kind === 'computed') computedJump(w, op, cases, this);
    else if (leaf) callInLine(w, op, leaf);
    else if (kind === 'call') call(w, op, this);
    else if (kind === 'return') returnFrom(w, op);
    else if (kind === 'foreign') delegate(w, [site]);
    else w.emit(w.leaving());
  }

  /** A junction needs the registers that its paths read, or pass on unchanged to one that needs them. */
  private loadWhatIsNeeded(): void {
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const { path, junction } of this.joins.toReversed()) {
        const more = junction.needs & ~path.own & ~path.source.needs;
        path.source.needs |= more;
        if (more !== 0) isSettled = false;
      }
    }
    for (const { path, junction } of this.joins) path.emit(path.loading(junction.needs & path.stale));
  }
}

/**
 * Writes the unit's function. `wanted` has addresses at which it must be possible to enter it.
 * @returns the number of the door for each instruction at which it can be entered.
 */
export function compile(unit: Unit, region: Region, wanted: ReadonlySet<number>): Map<Op, number> {
  return new Compiler(unit, region, wanted).compile();
}
