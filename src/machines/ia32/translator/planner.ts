// Decides what to translate, and when. It is shown samples of where time goes outside translated code, and adds them up
// by subroutine. A subroutine is translated once it has cost a good part of what translating it will, so the time for
// translating stays in proportion even in a large program with no hot spot.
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
/** Each translation of a subroutine makes the next dearer by this factor, up to a limit. */
const MARKUP = 1.5;
const MOST_MARKUP = 64;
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
  private eagerness = EAGER_TRANSLATIONS;

  constructor(workshop: Workshop, builder: Builder) {
    this.workshop = workshop;
    this.builder = builder;
  }

  get isEager(): boolean {
    return tuning.eager && this.eagerness > 0;
  }

  isCovered(context: Context, op: Op): boolean {
    return this.workshop.catalogue.covering(context, op).length > 0;
  }

  /**
   * Takes a sample at the next instruction. `entered` is where translated code last started. If the code has just
   * failed to go on here, it `needsEntry`.
   */
  sample(context: Context, op: Op, entered: Op | undefined, needsEntry: boolean): void {
    const { cpu, catalogue } = this.workshop;
    const isCovered = this.isCovered(context, op);
    if (isCovered && (!needsEntry || catalogue.open(context, op) !== undefined)) return;
    const [call] = cpu.calls.list(cpu.stackTop, 1);
    const account = this.accountOf(call?.entry ?? op.address >>> 8);
    const entry = call && cpu.code.at(op.segment, (call.entry - op.segment.base) | 0);
    if (entry && account.markup === 1 && !isCovered && account.samples >= COMPANION_PRICE - 1)
      this.waiting.set(entry, context);
    if (++account.samples < account.price && !this.isEager) return;

    const others = entered?.segment === op.segment ? catalogue.covering(context, entered) : [];
    const roots = [...(entry ? [entry.eip] : []), ...others.map(({ doors }) => doors[0].eip), op.eip];
    const region = this.regionWith(context, op, roots);
    const price = account.markup * (region ? priceOf(region) : LEAST_PRICE);
    account.price = price;
    if (account.samples < price && !this.isEager) return;
    account.samples = 0;
    account.markup = Math.min(account.markup * MARKUP, MOST_MARKUP);
    if (!region) return;
    if (isCovered) this.builder.wanted.add(op.address);
    this.eagerness--;
    this.builder.build(context, [region, ...this.companions(context, region)]);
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

  private accountOf(key: number): Account {
    const account = this.accounts.get(key) ?? { samples: 0, price: LEAST_PRICE, markup: 1 };
    this.accounts.set(key, account);
    return account;
  }

  /** The region of the first root from which the instruction can be reached. */
  private regionWith(context: Context, op: Op, roots: readonly number[]): Region | undefined {
    for (const eip of new Set(roots)) {
      const region = this.builder.regionAt(context, this.workshop.cpu.code.at(op.segment, eip));
      if (region?.sites.has(op)) return region;
    }
    return undefined;
  }
}
