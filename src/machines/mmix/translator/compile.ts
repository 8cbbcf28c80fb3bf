// Turns a region into WebAssembly: its entries, its blocks, and the jumps between them.
import { block, brIf, type Expr, Label, type Operand, ret, type Statement, when } from '../../../wasm/code.ts';
import { type Jumps, structure } from '../../../wasm/control-flow.ts';
import { f64, i32, i64 } from '../../../wasm/operators.ts';
import { holds } from '../cpu/integer.ts';
import { SPACE_SALT, WINDOW_SIZE } from '../cpu/layout.ts';
import { rH, rJ } from '../cpu/specials.ts';
import { OPCODES, relativeDistance } from '../instructions.ts';
import { BlockWriter } from './block-writer.ts';
import type { Block, Key, Plan } from './blocks.ts';
import { BASE, type Exit, FACTORS, GOAL, JUMPER, LEFT, LOCALS, PC, PRODUCT_PENDING, TALLY } from './exchange.ts';
import { orderedOperands, writeFloat } from './float-code.ts';
import { arithmetic, bitwise, condition, conditional, highProduct, ordering, wyde } from './integer-code.ts';
import { writeLoad, writeStore, writeSwap } from './memory-code.ts';
import { CODE_LIMIT, fieldX, type Site } from './site.ts';
import { writeGet, writePut } from './special-code.ts';
import { claim, pop, push } from './stack-code.ts';
import { globalPlace, type Unit } from './unit.ts';

/** The node in the entry table for the address of a computed jump. */
type LookUp = (address: Expr<'i32'>) => Expr<'i32'>;

const COMPARISONS = ['CMP', 'CMPU', 'FCMP'];
const EXIT_REASONS: Partial<Record<Site['kind'], Exit['reason']>> = {
  volatile: 'surprise',
  cold: 'surprise',
  beyond: 'onward',
};

/** An instruction that sets $X from registers alone. */
function writeOperation(writer: BlockWriter): void {
  const { tetra, address } = writer.site;
  const { code: op, shape } = OPCODES[tetra >>> 24];
  claim(writer);
  if (op < 0x18) writeFloat(writer, op);
  else if (op < 0x40) writer.set(arithmetic(writer, op));
  else if (op < 0x80) writer.set(conditional(writer, op));
  else if (op < 0xe0) writer.set(bitwise(writer, op));
  else if (op < 0xf0) writer.set(wyde(writer, op));
  else if (shape === 'get') writeGet(writer);
  else writer.set(writer.unit.absolute(address + 4 * relativeDistance(tetra)));
}

/** An instruction after which the next one runs. Hints to caches need no code. */
function writePlain(writer: BlockWriter): void {
  const { code: op, mnemonic, mems, x, shape } = OPCODES[writer.site.tetra >>> 24];
  if (mnemonic === 'CSWAP') writeSwap(writer, () => claim(writer));
  else if (mems > 0 && op < 0xa0) writeLoad(writer, op, () => claim(writer));
  else if (mems > 0) writeStore(writer, op);
  else if (shape === 'put') writePut(writer);
  else if (x !== 'none') writeOperation(writer);
}

/** For a comparison: by a set of its results -1, 0 and 1 as bits 0 to 2, the test that the result is in the set. */
function comparisonTests(writer: BlockWriter): (results: number) => Expr<'i32'> {
  const { mnemonic } = OPCODES[writer.site.tetra >>> 24];
  if (mnemonic === 'FCMP') {
    const [y, z] = orderedOperands(writer);
    return (results) => [f64.lt, f64.eq, f64.le, f64.gt, f64.ne, f64.ge][results - 1](y, z);
  }
  const { y, z } = writer;
  const signed = [i64.lt_s, i64.eq, i64.le_s, i64.gt_s, i64.ne, i64.ge_s];
  const unsigned = [i64.lt_u, i64.eq, i64.le_u, i64.gt_u, i64.ne, i64.ge_u];
  return (results) => (mnemonic === 'CMP' ? signed : unsigned)[results - 1](y, z);
}

/** The result of a comparison that is known to be in a set. */
function comparisonResult(test: (results: number) => Expr<'i32'>, results: number): Operand<'i64'> {
  const [below, equal, above] = [1, 2, 4];
  if (results === below || results === equal || results === above) return Math.log2(results) - 1;
  return ordering(results & below ? test(below) : i32.const(0), results & above ? test(above) : i32.const(0));
}

class Compiler {
  private readonly unit: Unit;
  private readonly plan: Plan;
  private readonly lookUp: LookUp;
  /** For a block that is reached only from before: the keys that all edges so far bring in variables. */
  private readonly arriving = new Map<Block, Key[]>();

  constructor(unit: Unit, plan: Plan, lookUp: LookUp) {
    this.unit = unit;
    this.plan = plan;
    this.lookUp = lookUp;
  }

  body(): Statement {
    const { unit, plan } = this;
    const { blocks, entries, graph } = plan;
    const lost = new Label();
    const flow = structure({
      graph,
      entries: entries.map((_, k) => blocks.length + k),
      next: unit.next,
      otherwise: lost,
      emit: (node, jumps) =>
        node < blocks.length ? this.block(blocks[node], jumps) : this.entry(entries[node - blocks.length], jumps, lost),
    });
    const product = highProduct(unit, i64.load(FACTORS), i64.load(FACTORS + 8));
    return [
      unit.left.set(i32.load(LEFT)),
      unit.base.set(i32.load(BASE)),
      unit.L.set(i32.load(LOCALS)),
      unit.pc.set(i32.load(PC)),
      unit.assumptions.paging ? unit.salt.set(i64.load(SPACE_SALT)) : unit.windowSize.set(i64.load(WINDOW_SIZE)),
      block(unit.exits.out, block(lost, flow), i32.store(PC, unit.pc), unit.exit('lost', 0)),
      i32.store(LEFT, unit.left),
      i32.store(BASE, unit.base),
      i32.store(LOCALS, unit.L),
      i64.store(TALLY, unit.tally),
      when(i32.load(PRODUCT_PENDING), [i64.store(globalPlace(rH), product), i32.store(PRODUCT_PENDING, 0)]),
      ret(unit.next),
    ];
  }

  private entry(target: Block, jumps: Jumps, lost: Label): Statement {
    const { unit, plan } = this;
    const { address, least } = target.sites[0];
    const start = plan.blocks[plan.detours.startOf(target.node)];
    const detour = [i32.store(GOAL, target.node), i32.store(LEFT, unit.left), unit.left.set(-1)];
    return [
      brIf(i32.ne(unit.pc, address), lost),
      least > 0 ? when(i32.lt_u(unit.L, least), unit.exit('few-locals', address)) : [],
      target.isHead ? [] : when(i32.lt_s(unit.left, target.stride), unit.exit('budget', address)),
      start === target ? [] : detour,
      this.arriveAfresh(start, jumps),
    ];
  }

  private arriveAfresh(target: Block, jumps: Jumps): Statement {
    const writer = new BlockWriter(this.unit, target.sites);
    return writer.aside(() => this.arrive(writer, target, jumps));
  }

  private arrive(writer: BlockWriter, target: Block, jumps: Jumps): void {
    if (target.carried) writer.load(target.carried);
    else
      this.arriving.set(
        target,
        (this.arriving.get(target) ?? [...writer.cached]).filter((key) => writer.cached.has(key)),
      );
    writer.emit(jumps.to(target.node));
  }

  private budgetTest(head: Block, jumps: Jumps): Statement {
    const { unit, plan } = this;
    const inward = plan.detours.inward(head.node, i32.load(GOAL), unit.left.set(i32.load(LEFT)), (node) =>
      this.arriveAfresh(plan.blocks[node], jumps),
    );
    return when(i32.lt_s(unit.left, head.stride), [
      inward ? when(i32.lt_s(unit.left, 0), inward) : [],
      unit.exit('budget', head.sites[0].address),
    ]);
  }

  private block(current: Block, jumps: Jumps): Statement {
    const { sites, isHead } = current;
    const writer = new BlockWriter(this.unit, sites, current.carried ?? this.arriving.get(current));
    return writer.aside(() => {
      if (isHead) writer.emit(this.budgetTest(current, jumps));
      for (; writer.index < sites.length; writer.index++) {
        this.instruction(writer, jumps);
        const { next } = writer.site;
        if (next && !writer.following) this.leave(writer, next, false, jumps);
      }
    });
  }

  private instruction(writer: BlockWriter, jumps: Jumps): void {
    const { site, following } = writer;
    const { kind, tetra, target, address } = site;
    const compares = COMPARISONS.includes(OPCODES[tetra >>> 24].mnemonic);
    if (compares && following?.kind === 'branch' && fieldX(following.tetra) === fieldX(tetra)) {
      this.compareAndBranch(writer, jumps);
    } else if (kind === 'computed') this.computedJump(writer, jumps);
    else if (!target) writePlain(writer);
    else if (kind === 'branch') {
      const test = condition(tetra >>> 24, writer.integer(fieldX(tetra)));
      writer.emit(
        when(
          test,
          writer.aside(() => this.leave(writer, target, true, jumps)),
        ),
      );
    } else {
      if (kind === 'call') {
        push(writer);
        writer.emit(i64.store(globalPlace(rJ), this.unit.absolute(address + 4)));
      } else if (site.caller && kind === 'return') {
        writer.bailIf(i64.ne(i64.load(globalPlace(rJ)), this.unit.absolute(site.caller.address + 4)));
        pop(writer, fieldX(site.caller.tetra));
      }
      this.leave(writer, target, true, jumps);
    }
  }

  /** Branches on the operands themselves. On each side, some of the comparison's result is then known. */
  private compareAndBranch(writer: BlockWriter, jumps: Jumps): void {
    claim(writer);
    const test = comparisonTests(writer);
    writer.index++;
    const { tetra, target } = writer.site;
    const taken = [-1, 0, 1].reduce(
      (set, result, bit) => set | (Number(holds(tetra >>> 24, result >> 1, result)) << bit),
      0,
    );
    const jump = writer.aside(() => {
      writer.set(comparisonResult(test, taken));
      if (target) this.leave(writer, target, true, jumps);
    });
    writer.emit(when(test(taken), jump));
    writer.set(comparisonResult(test, 7 - taken));
  }

  private computedJump(writer: BlockWriter, jumps: Jumps): void {
    const { unit } = this;
    const { tetra, address } = writer.site;
    const { shape } = OPCODES[tetra >>> 24];
    const sum =
      shape === 'pop' ? i64.add(i64.load(globalPlace(rJ)), 4 * (tetra & 0xffff)) : i64.add(writer.y, writer.z);
    const target = writer.keep('address', i64.sub(sum, unit.assumptions.origin));
    writer.bailIf(i64.ge_u(target, CODE_LIMIT));
    if (shape === 'pop') pop(writer);
    else if (shape === 'pushgo') {
      push(writer);
      writer.emit(i64.store(globalPlace(rJ), unit.absolute(address + 4)));
    } else {
      claim(writer);
      writer.set(unit.absolute(address + 4));
    }
    writer.flush();
    writer.emit(
      unit.count(writer.passage(true)),
      i32.store(JUMPER, address),
      unit.next.set(this.lookUp(unit.pc.tee(i32.wrap_i64(target)))),
      jumps.dispatch(),
    );
  }

  private leave(writer: BlockWriter, to: Site, taken: boolean, jumps: Jumps): void {
    const { unit } = this;
    const target = this.plan.blockAt.get(to);
    writer.flush();
    if (target) {
      writer.emit(unit.count(writer.passage(taken)));
      this.arrive(writer, target, jumps);
    } else {
      writer.emit(unit.exit(EXIT_REASONS[to.kind] ?? 'foreign', to.address, writer.passage(taken)));
    }
  }
}

export function compile(unit: Unit, plan: Plan, lookUp: LookUp): void {
  unit.main.body = new Compiler(unit, plan, lookUp).body();
}
