// Makes translations: one module for some regions and the subroutines that they often call, which can then call one another
// directly.
import { Counters } from '../../../wasm/counters.ts';
import { tuning } from '../../../wasm/dispatcher.ts';
import { WasmModule } from '../../../wasm/module.ts';
import { hostHasVectors } from '../../../wasm/vectors.ts';
import type { Op } from '../cpu/ops/op.ts';
import { TOOL_RETURN } from '../cpu/ops/transfers.ts';
import type { Processor } from '../cpu/processor.ts';
import { EBP, ESP } from '../cpu/state/numbers.ts';
import type { Catalogue, Piece } from './catalogue.ts';
import { compile } from './compile.ts';
import type { Context } from './context.ts';
import { findRegion, isDirect, type Region, type Site } from './region.ts';
import { type Runtime, SIGNATURE } from './runtime.ts';
import { type Known, type Passage, type Surroundings, Unit } from './unit.ts';

/** Enough for the other arm of an `if`, which would otherwise cost a second translation. */
const FORESIGHT = 24;
const EAGER_FORESIGHT = 200;
/** A subroutine that has been called so often from a region is translated with it. */
const MANY_CALLS = 64;
/** No more regions are added to a module with so many instructions. */
export const LARGE_MODULE = 800;

export interface Workshop {
  readonly cpu: Processor;
  readonly wasm: WebAssembly.Memory;
  readonly runtime: Runtime;
  readonly catalogue: Catalogue;
  readonly isProfiling: boolean;
  /** As in `Surroundings`. */
  readonly delegate: (eip: number, count: number, next: number) => number;
}

const usesFramePointer = ({ decoded, destination, source }: Op): boolean =>
  decoded?.form.operation === 'leave' ||
  (decoded?.form.operation === 'mov' && destination.base === EBP && source.base === ESP && !source.inMemory);

/** Whether it calls a fixed subroutine, which is not written in line. */
const isRealCall = ({ op, kind, leaf }: Site): boolean =>
  kind === 'call' && !leaf && isDirect(op) && op.target !== op.next;

export class Builder {
  /** The addresses at which a translation must have an entry. */
  readonly wanted = new Set<number>();
  /** The addresses of the roots whose translations must be careful. */
  readonly careful = new Set<number>();
  private readonly workshop: Workshop;
  private readonly hasVectors: boolean;

  constructor(workshop: Workshop) {
    this.workshop = workshop;
    this.hasVectors = workshop.cpu.hosted && hostHasVectors();
  }

  regionAt(context: Context, root: Op): Region | undefined {
    const { cpu, catalogue } = this.workshop;
    const { code, memory, model } = cpu;
    const admits = (op: Op): boolean => {
      const physical = memory.atHand(op.address);
      // A `ret` must not take the address that stands for a tool for one that it can go to.
      if (physical === undefined || op.eip === TOOL_RETURN || op.eip === (TOOL_RETURN & 0xffff)) return false;
      if (catalogue.rewrites.isVolatile(physical, cpu.instructions)) return false;
      return code.lookAhead(op) && op.decoded !== undefined && !code.isProbed(op);
    };
    const foresight = tuning.eager ? EAGER_FORESIGHT : FORESIGHT;
    return findRegion(root, {
      model,
      hasVectors: this.hasVectors,
      isPaged: context.isPaged,
      foresight,
      isBold: tuning.eager,
      admits,
    });
  }

  /** Translates regions of one segment, in place of any with the same roots. */
  build(context: Context, regions: readonly Region[]): void {
    const { cpu, catalogue, wasm, isProfiling } = this.workshop;
    catalogue.makeRoom();
    for (const { root } of regions) {
      const old = catalogue.rootedAt(context, root);
      if (old) catalogue.drop(old);
    }
    const module = new WasmModule();
    const parts = this.withCallees(context, regions).map((region) => ({
      region,
      code: catalogue.nextCode++,
      callee: module.function(SIGNATURE, 'i64'),
    }));
    const known = new Map<number, Known>(parts.map((part) => [part.region.root.eip, part]));
    const surroundings = this.surroundingsOf(
      module,
      context,
      parts.map(({ region }) => region),
      known,
    );
    const compiled = parts.map(({ region, code, callee }) => {
      const counters = new Counters<Passage>(isProfiling ? catalogue.nextCounter : undefined);
      const isCareful = this.careful.has(region.root.address);
      const unit = new Unit(callee, surroundings, {
        counters,
        isCareful,
        hasFramePointer: region.ops.some(usesFramePointer),
      });
      const doors = Array.from(compile(unit, region, this.wanted), ([{ eip, address, components }, number]) => ({
        eip,
        address,
        components,
        number,
      }));
      module.seal(callee);
      catalogue.nextCounter += counters.bytes;
      return { region, callee, code, counters, isCareful, doors };
    });
    const exported = module.instantiate(wasm);
    if (!exported) return;
    for (const { region, callee, ...rest } of compiled) {
      const pieces = new Map<number, Piece>();
      for (const { eip, address, length } of region.ops)
        pieces.set(cpu.memory.atHand(address) ?? address, { eip, bytes: cpu.memory.peekBytes(address, length) });
      catalogue.add({ ...rest, context, pieces, run: exported(callee) }, region.root);
    }
  }

  private withCallees(context: Context, chosen: readonly Region[]): Region[] {
    const regions = new Map(chosen.map((region) => [region.root, region]));
    let size = chosen.reduce((sum, { ops }) => sum + ops.length, 0);
    for (const { sites } of regions.values()) {
      for (const { op } of [...sites.values()].filter(isRealCall)) {
        const isBusy = op.taken >= MANY_CALLS || tuning.eager;
        if (!isBusy || size > LARGE_MODULE || regions.has(op.target)) continue;
        const region = this.workshop.catalogue.rootedAt(context, op.target)
          ? undefined
          : this.regionAt(context, op.target);
        if (region) regions.set(op.target, region);
        size += region?.ops.length ?? 0;
      }
    }
    return [...regions.values()];
  }

  /** Imports all that the regions will call. */
  private surroundingsOf(
    module: WasmModule,
    context: Context,
    regions: readonly Region[],
    known: Map<number, Known>,
  ): Surroundings {
    const { runtime, catalogue, delegate } = this.workshop;
    const sites = regions.flatMap((region) => [...region.sites.values()]);
    for (const { op } of sites.filter(isRealCall)) {
      const other = known.has(op.target.eip) ? undefined : catalogue.rootedAt(context, op.target);
      if (other) known.set(op.target.eip, { code: other.code, callee: module.import(SIGNATURE, 'i64', other.run) });
    }
    // V8 compiles a wrapper for each type of import.
    const delegates = sites.some(({ kind }) => kind === 'delegated' || kind === 'foreign');
    return {
      context,
      known,
      find: module.import(['i32', 'i32'], 'i32', runtime.find),
      follow: module.import(SIGNATURE, 'i64', runtime.follow),
      delegate: delegates ? module.import(['i32', 'i32', 'i32'], 'i32', delegate) : undefined,
      linkFor: (eip) => catalogue.linkFor(context, eip),
    };
  }
}
