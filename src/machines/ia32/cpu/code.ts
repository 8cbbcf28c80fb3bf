// The instructions that have been reached, by CS and EIP. Each is decoded when it first runs or is jumped to, and
// again after a write to any of its bytes, so code that changes itself runs as it would without this cache.
// When the TLB is emptied, instructions lie dormant until their page is found in the same frame again.

import { decode, MAX_INSTRUCTION_BYTES } from '../decoder.ts';
import { compile } from './compile.ts';
import { type Arrival, type CodeSegment, type Cpu, type Fetcher, Op } from './ops/op.ts';
import { BIG, CODE_RIGHTS, type Extent } from './state/descriptor.ts';
import { CS } from './state/numbers.ts';
import { PAGE_SIZE, pageOf } from './state/pages.ts';
import { overstepping } from './state/segments.ts';
import { Fault, GENERAL_PROTECTION, hex, MAY_FIRE_PROBE, PAGE_FAULT } from './state/signals.ts';
import type { State } from './state/state.ts';

const RECENT_SLOTS = 512;
/** More instructions than this are forgotten, so that a run through empty memory cannot use up the real one. */
const MOST_OPS = 1 << 17;

export interface Tally {
  count: number;
  taken: number;
  clocks: number;
}

/** One who keeps more of the code than its decoded form, as a translator does. */
export interface CodeFollower {
  /** Whether it can run the code from that address on. */
  hasEntry(address: number): boolean;
  /** Bytes of code, within one frame, are about to change. */
  rewrite(physical: number, size: number): void;
  /** Addresses may lead elsewhere than before. */
  remap(): void;
  /** The probes have changed, or the marks on code may be gone. */
  doubt(): void;
  /** Credits what it has counted. */
  settleProfile(): void;
}

function decodeFirst(cpu: Cpu, op: Op): Op {
  cpu.code.prepare(op, 'runs into');
  return op.run(cpu, op);
}

function stopForProbe(): never {
  throw MAY_FIRE_PROBE;
}

function invalidate(op: Op): void {
  op.run = decodeFirst;
  op.components = op.dormant = 0;
}

function addTally(tallies: Map<number, Tally>, address: number, count: number, taken: number, clocks: number): void {
  const old = tallies.get(address >>> 0) ?? { count: 0, taken: 0, clocks: 0 };
  tallies.set(address >>> 0, { count: old.count + count, taken: old.taken + taken, clocks: old.clocks + clocks });
}

function invalidateWithin(ops: ReadonlyMap<number, Op>, offset: number, size: number): void {
  for (let distance = 1 - MAX_INSTRUCTION_BYTES; distance < size; distance++) {
    const op = ops.get((offset + distance) | 0);
    if (op && distance + op.length > 0) invalidate(op);
  }
}

export class Code implements Fetcher {
  /** Where a .com program ends. All memory is mapped in real mode, but to run the zeros here is a mistake. */
  imageEnd: number | undefined = undefined;
  follower: CodeFollower | undefined = undefined;
  /** By selector, which may stand for several in the course of a run. */
  private readonly segments = new Map<number, CodeSegment[]>();
  /** Those decoded or woken under paging since the TLB was last emptied. */
  private readonly awake = new Set<Op>();
  private isPaged = false;
  /** For each frame that code was fetched from under paging: the pages through which it was. */
  private readonly aliases = new Map<number, Set<number>>();
  private readonly recent: (Op | undefined)[] = new Array(RECENT_SLOTS).fill(undefined);
  private size = 0;
  /** The counts of instructions that have been forgotten, by address. */
  private readonly retired = new Map<number, Tally>();
  isProbed: (op: Op) => boolean = () => false;
  private readonly state: State;

  constructor(state: State) {
    this.state = state;
    state.memory.onCodeWrite = (address, size): void => this.invalidate(address, size);
    state.memory.onRemap = (): void => this.remap();
  }

  segmentFor(selector: number, { base, limit, rights }: Extent): CodeSegment {
    const bits = rights & BIG ? 32 : 16;
    const known = this.segments.get(selector) ?? [];
    for (const other of known) if (other.base === base && other.limit === limit && other.bits === bits) return other;
    const segment = { selector, base, limit, bits, ops: new Map() } as const;
    this.segments.set(selector, [...known, segment]);
    return segment;
  }

  at(segment: CodeSegment, eip: number): Op {
    const op = this.recent[eip & (RECENT_SLOTS - 1)];
    return op !== undefined && op.eip === eip && op.segment === segment ? op : this.find(segment, eip);
  }

  here(eip: number): Op {
    const { segments } = this.state;
    return this.at(this.segmentFor(segments.selectors[CS], segments.extentOf(CS)), eip);
  }

  /** A page fault belongs to the instruction that is missing, so a jump there leaves it undecoded. */
  prepare(op: Op, arrival: Arrival): void {
    try {
      if (op.dormant > 0 && this.state.memory.fetchAddress(op.address) === op.physical) op.components = op.dormant;
      else this.decode(op, arrival);
    } catch (signal) {
      invalidate(op);
      if (this.isPaged && arrival !== 'runs into' && signal instanceof Fault && signal.vector === PAGE_FAULT) return;
      throw signal;
    }
    if (this.isPaged) this.awake.add(op);
    this.arm(op);
  }

  /** Decodes an instruction that may never run, if the program cannot tell. Returns whether it is decoded. */
  lookAhead(op: Op): boolean {
    if (op.components > 0) return true;
    const { memory } = this.state;
    if (memory.atHand(op.address) === undefined) return false;
    if (memory.atHand((op.address + MAX_INSTRUCTION_BYTES - 1) | 0) === undefined) {
      const rest = memory.peekBytes(op.address, PAGE_SIZE - (op.address & (PAGE_SIZE - 1)));
      if (decode(rest, 0, op.segment.bits).kind !== 'instruction') return false;
    }
    try {
      this.prepare(op, 'runs into');
    } catch (signal) {
      if (signal instanceof Error) throw signal;
    }
    if (!op.decoded) invalidate(op);
    return op.components > 0;
  }

  /** Makes the loop stop in front of the instructions for which `isProbed` holds. */
  setProbes(isProbed: (op: Op) => boolean): void {
    this.isProbed = isProbed;
    this.follower?.doubt();
    for (const op of this.all()) if (op.components > 0) this.arm(op);
  }

  private invalidateAll(): void {
    for (const op of this.all()) invalidate(op);
  }

  /** Only between runs of the loop. */
  forget(): void {
    this.addTallies(this.retired);
    this.segments.clear();
    this.awake.clear();
    this.aliases.clear();
    this.recent.fill(undefined);
    this.size = 0;
    this.follower?.doubt();
  }

  /** Only between runs of the loop. */
  trim(): void {
    if (this.size > MOST_OPS) this.forget();
  }

  /** Adds to the profile what has run elsewhere than in the interpreter. */
  credit(address: number, { count, taken, clocks }: Tally, times: number): void {
    addTally(this.retired, address, count * times, taken * times, clocks * times);
  }

  /** The profile, by address. */
  tallies(): Map<number, Tally> {
    this.follower?.settleProfile();
    return this.addTallies(new Map(Array.from(this.retired, ([address, tally]) => [address, { ...tally }])));
  }

  private addTallies(tallies: Map<number, Tally>): Map<number, Tally> {
    for (const { address, count, taken, spent } of this.all())
      if (count > 0) addTally(tallies, address, count, taken, spent);
    return tallies;
  }

  private *all(): Generator<Op> {
    for (const segments of this.segments.values()) for (const { ops } of segments) yield* ops.values();
  }

  private arm(op: Op): void {
    op.run = this.isProbed(op) ? stopForProbe : op.execute;
  }

  private decode(op: Op, arrival: Arrival): void {
    const { hosted, memory } = this.state;
    const available = this.available(op);
    if (available <= 0 && !hosted) {
      const cause = overstepping({ ...op.segment, rights: CODE_RIGHTS }, 'CS', op.eip, 1);
      throw new Fault(cause.replace('reaches', arrival), GENERAL_PROTECTION);
    }
    if (this.isPaged) op.physical = memory.fetchAddress(op.address);
    else if (available <= 0 || (op.address === this.imageEnd && memory.peekNumber(op.address, 2) === 0)) {
      throw new Fault(`${arrival} address ${hex(op.address, hosted ? 8 : 5)}, where the program has no code`);
    }
    compile(op, memory.peekBytes(op.address, Math.min(available, MAX_INSTRUCTION_BYTES)), this.state, this);
    memory.markAsCode(op.address, op.length);
    if (!this.isPaged) return;
    for (const address of [op.address, (op.address + op.length - 1) | 0]) {
      const frame = pageOf(memory.fetchAddress(address));
      this.aliases.set(frame, (this.aliases.get(frame) ?? new Set<number>()).add(pageOf(address)));
    }
  }

  /** How many bytes from here on may be code. The padding after a section is mapped, but running it is a mistake. */
  private available({ eip, address, segment }: Op): number {
    if (!this.state.hosted) return segment.limit + 1 - (eip >>> 0);
    let end = address >>> 0;
    for (const area of this.state.memory.areas) if (area.start <= end && end < area.end) end = area.end;
    return end - (address >>> 0);
  }

  private find(segment: CodeSegment, eip: number): Op {
    let op = segment.ops.get(eip);
    if (!op) {
      op = new Op(segment, eip, decodeFirst);
      op.isEntry = this.follower?.hasEntry(op.address) ?? false;
      segment.ops.set(eip, op);
      this.size++;
    }
    this.recent[eip & (RECENT_SLOTS - 1)] = op;
    return op;
  }

  private remap(): void {
    const isPaged = this.state.memory.paging !== undefined;
    if (isPaged !== this.isPaged) this.invalidateAll();
    this.isPaged = isPaged;
    for (const op of this.awake) {
      const { components, address, length } = op;
      invalidate(op);
      if (pageOf(address) === pageOf(address + length - 1)) op.dormant = components;
    }
    this.awake.clear();
    this.follower?.remap();
  }

  /** The bytes lie within one frame. */
  private invalidate(physical: number, size: number): void {
    this.follower?.rewrite(physical, size);
    const pages = this.isPaged ? (this.aliases.get(pageOf(physical)) ?? []) : [pageOf(physical)];
    for (const page of pages) {
      const address = page * PAGE_SIZE + (physical & (PAGE_SIZE - 1));
      for (const segments of this.segments.values()) {
        for (const { base, ops } of segments) invalidateWithin(ops, address - base, size);
      }
    }
  }
}
