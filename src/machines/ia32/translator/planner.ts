// Decides what to translate, and when. It is shown samples of where time goes outside translated code, and adds them up
// by subroutine. A subroutine is translated once it has cost a good part of what translating it will, so the time for
// translating stays in proportion even in a large program with no hot spot.
import { once } from '../../../core/once.ts';
import { tuning } from '../../../wasm/dispatcher.ts';
import type { Op } from '../cpu/ops/op.ts';
import { type Builder, LARGE_MODULE, type Workshop } from './builder.ts';
import type { Context } from './context.ts';
import type { Region } from './region.ts';

/** A sample stands for about so many interpreted instructions. All prices are in samples. */
export const SAMPLE = 1000;
const LEAST_PRICE = 8;
const PRICE_PER_INSTRUCTION = 0.125;
/** In place of the least price, for a subroutine that can go into a module which is made anyway. */
const COMPANION_PRICE = 2;
/** Each translation of a subroutine makes the next dearer, up to a limit; that of a new part less so. */
const MARKUP = 1.5;
const ADDITION_MARKUP = 1.1;
const MOST_MARKUP = 64;
const LARGE_REGION = 200;
/** An access that finds no shortcut so often, within so many instructions, has its region made careful. */
const MANY_MISSES = 100;
const MISSING_TIME = 200_000;
/** For tests: so many translations are made at first sight. */
const EAGER_TRANSLATIONS = 400;

interface Account {
  samples: number;
  price: number;
  markup: number;
}

const priceOf = ({ ops }: Region): number => Math.max(LEAST_PRICE, PRICE_PER_INSTRUCTION * ops.length);

export class Planner {
  private readonly workshop: Workshop;
  private readonly builder: Builder;
  /** By the address of a subroutine, or of a stretch of code outside any. */
  private readonly accounts = new Map<number, Account>();
  private readonly misses = new Map<number, { count: number; readonly since: number }>();
  /** The entries of subroutines that have had samples since the last translation, and never one of their own. */
  private readonly waiting = new Map<Op, Context>();
  /** The instructions at which code gave up so often that it was translated again. */
  private readonly mended = new Set<number>();
  private eagerness = EAGER_TRANSLATIONS;

  constructor(workshop: Workshop, builder: Builder) {
    this.workshop = workshop;
    this.builder = builder;
  }

  get isEager(): boolean {
    return tuning.eager && this.eagerness > 0;
  }

  /** Takes a sample at the next instruction, which the interpreter has come to after translated code ran at `earlier`. */
  sample(context: Context, op: Op, earlier: Op | undefined): void {
    if (!this.isCovered(context, op)) this.charge(context, op, earlier);
  }

  /** Takes a sample just after the interpreter has run an instruction at which translated code gave up. */
  sampleStop(context: Context, stopped: Op, op: Op): void {
    const canEnter = this.workshop.catalogue.open(context, op) !== undefined;
    // A jump that had never been taken has no code that looks for an entry.
    const isNewJump = op === stopped.target && op !== stopped && stopped.decoded?.form.operation !== 'call';
    if (canEnter && (!isNewJump || this.mended.has(stopped.address))) return;
    if (!canEnter && this.isCovered(context, op)) this.builder.wanted.add(op.address);
    if (this.charge(context, op, stopped)) this.mended.add(stopped.address);
  }

  /** Notes that an access found no shortcut, and that the interpreter then opened none. */
  miss(context: Context, op: Op): void {
    const { cpu, catalogue } = this.workshop;
    let misses = this.misses.get(op.address);
    if (!misses || Math.abs(cpu.instructions - misses.since) > MISSING_TIME) {
      misses = { count: 0, since: cpu.instructions };
      this.misses.set(op.address, misses);
    }
    if (++misses.count !== (this.isEager ? 1 : MANY_MISSES)) return;
    for (const { doors, isCareful } of catalogue.covering(context, op)) {
      const region = isCareful ? undefined : this.builder.regionAt(context, cpu.code.at(op.segment, doors[0].eip));
      if (!region) continue;
      this.builder.careful.add(region.root.address);
      this.builder.build(context, [region]);
    }
  }

  /** Other subroutines that will soon be due. Much of the cost of a module is the same whatever its size. */
  private companions(context: Context, { root, ops }: Region): Region[] {
    const { cpu, catalogue } = this.workshop;
    const regions: Region[] = [];
    let size = ops.length;
    for (const [{ eip }, seenIn] of this.waiting) {
      const entry = cpu.code.at(root.segment, eip);
      const isWanted = seenIn === context && entry !== root && !catalogue.rootedAt(context, entry);
      const region = isWanted && size < LARGE_MODULE ? this.builder.regionAt(context, entry) : undefined;
      const { samples = 0 } = this.accounts.get(entry.address >>> 0) ?? {};
      if (!region || samples < (COMPANION_PRICE / LEAST_PRICE) * priceOf(region)) continue;
      regions.push(region);
      size += region.ops.length;
    }
    this.waiting.clear();
    return regions;
  }

  /** Returns whether that led to a translation. */
  private charge(context: Context, op: Op, earlier: Op | undefined): boolean {
    const { cpu } = this.workshop;
    const [call] = cpu.calls.list(cpu.stackTop, 1);
    const entry = call && cpu.code.at(op.segment, (call.entry - op.segment.base) | 0);
    const account = this.accountOf(call?.entry ?? op.address >>> 8);
    account.samples++;
    if (entry && account.markup === 1 && account.samples >= COMPANION_PRICE) this.waiting.set(entry, context);
    if (account.samples < account.price && !this.isEager) return false;

    const region = this.regionFor(context, op, entry, earlier);
    const isAddition = region?.root === op && op !== entry;
    account.price = account.markup * (region ? priceOf(region) : LEAST_PRICE);
    if (account.samples < account.price && !this.isEager) return false;
    account.samples = 0;
    account.markup = Math.min(account.markup * (isAddition ? ADDITION_MARKUP : MARKUP), MOST_MARKUP);
    account.price = account.markup * LEAST_PRICE;
    if (!region) return false;
    this.eagerness--;
    this.builder.build(context, [region, ...this.companions(context, region)]);
    return true;
  }

  private isCovered(context: Context, op: Op): boolean {
    return this.workshop.catalogue.covering(context, op).length > 0;
  }

  private accountOf(key: number): Account {
    const account = this.accounts.get(key) ?? { samples: 0, price: LEAST_PRICE, markup: 1 };
    this.accounts.set(key, account);
    return account;
  }

  /**
   * The region to translate for the sake of an instruction: if possible that of its subroutine, or of the code that led
   * to it. But a large subroutine is not translated again for a new part that does not lead back into it.
   */
  private regionFor(context: Context, op: Op, entry: Op | undefined, earlier: Op | undefined): Region | undefined {
    const { cpu, catalogue } = this.workshop;
    const own = once(() => this.builder.regionAt(context, op));
    const whole = entry && catalogue.rootedAt(context, entry);
    const isNew = (region?: Region): boolean =>
      [...(region?.sites.keys() ?? [])].every((site) => !this.isCovered(context, site));
    if (whole && whole.pieces.size > LARGE_REGION && isNew(own())) return own();
    const before = earlier?.segment === op.segment ? catalogue.covering(context, earlier) : [];
    const roots = before.map(({ doors }) => cpu.code.at(op.segment, doors[0].eip));
    for (const root of new Set(entry ? [entry, ...roots] : roots)) {
      const region = this.builder.regionAt(context, root);
      if (region?.sites.has(op)) return region;
    }
    return own();
  }
}
