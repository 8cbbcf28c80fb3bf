// A machine's translations, and which of them are linked. One is linked only while it is known to be true: its bytes are
// unchanged, no probe concerns them, and under paging the TLB leads to their frame. When any of that is in doubt it is
// unlinked, and looked at again when the interpreter next comes to one of its entries.
import type { Counters } from '../../../wasm/counters.ts';
import { Rewrites } from '../../../wasm/rewrites.ts';
import type { CodeFollower } from '../cpu/code.ts';
import type { Op } from '../cpu/ops/op.ts';
import type { Processor } from '../cpu/processor.ts';
import { pageOf } from '../cpu/state/pages.ts';
import { MAX_INSTRUCTION_BYTES } from '../decoder.ts';
import type { Context } from './context.ts';
import { COUNTERS, COUNTERS_END, LINKS, LINKS_END, Link } from './layout.ts';
import { type Compiled, MOST_FUNCTIONS, MOST_LINKS, type Runtime } from './runtime.ts';
import type { Passage } from './unit.ts';

/** An instruction, as it was when it was translated. */
export interface Piece {
  readonly eip: number;
  readonly bytes: Uint8Array;
}

export interface Door {
  readonly eip: number;
  readonly address: number;
  readonly number: number;
  readonly components: number;
}

export interface Translation {
  readonly context: Context;
  /** Its number in the table of functions. */
  readonly code: number;
  readonly run: Compiled;
  /** The first is the root of its region. */
  readonly doors: readonly Door[];
  /** By physical address. */
  readonly pieces: ReadonlyMap<number, Piece>;
  readonly counters: Counters<Passage>;
  readonly isCareful: boolean;
}

/** More than one module can use. */
const SPARE_FUNCTIONS = 0x1000;
const SPARE_COUNTERS = 2 ** 21;

class Index {
  private readonly lists = new Map<number, readonly Translation[]>();

  at(key: number): readonly Translation[] {
    return this.lists.get(key) ?? [];
  }

  add(key: number, translation: Translation): void {
    this.lists.set(key, [translation, ...this.at(key)]);
  }

  remove(key: number, translation: Translation): void {
    const rest = this.at(key).filter((other) => other !== translation);
    if (rest.length > 0) this.lists.set(key, rest);
    else this.lists.delete(key);
  }
}

function framesOf({ pieces }: Translation): Set<number> {
  const frames = new Set<number>();
  for (const [physical, { bytes }] of pieces) frames.add(pageOf(physical)).add(pageOf(physical + bytes.length - 1));
  return frames;
}

export class Catalogue implements CodeFollower {
  /** Goes up whenever a translation is unlinked, which may be one that is running. */
  changes = 0;
  /** What the next translation gets: its number, and the place of its counters. */
  nextCode = 1;
  nextCounter = COUNTERS;
  readonly rewrites = new Rewrites();
  private readonly cpu: Processor;
  private readonly wasm: WebAssembly.Memory;
  private readonly runtime: Runtime;
  private readonly all = new Set<Translation>();
  private readonly verified = new Set<Translation>();
  /** With the places of their links. */
  private readonly linked = new Map<Translation, readonly number[]>();
  /** Each list has the newest first. */
  private readonly byEntry = new Index();
  private readonly byFrame = new Index();
  /** How many bytes from an address on have been written since the last translation was made, and so are in none. */
  private readonly rewritten = new Map<number, number>();
  private links = 0;

  constructor(cpu: Processor, wasm: WebAssembly.Memory, runtime: Runtime) {
    this.cpu = cpu;
    this.wasm = wasm;
    this.runtime = runtime;
  }

  /** The place of the link for an EIP, which is made if there is none. */
  linkFor(context: Context, eip: number): number {
    const { view } = this.cpu.memory;
    const link = this.runtime.find(eip, context.number);
    if (view.getInt32(link + Link.context, true) === 0) this.links++;
    view.setInt32(link + Link.eip, eip, true);
    view.setInt32(link + Link.context, context.number, true);
    return link;
  }

  /** The link by which translated code can start at an instruction now, if it can. */
  open(context: Context, op: Op): number | undefined {
    const link = this.runtime.find(op.eip, context.number);
    if (this.codeAt(link) !== 0) return link;
    const candidates = this.byEntry.at(op.address);
    if (candidates.length === 0) op.isEntry = false;
    const translation = candidates.find((candidate) => this.serves(candidate, context, op));
    if (!translation) return undefined;
    this.link(translation, op);
    return this.linkFor(context, op.eip);
  }

  /** The translations that have code for an instruction. */
  covering(context: Context, op: Op): Translation[] {
    const physical = this.cpu.memory.atHand(op.address);
    if (physical === undefined) return [];
    return this.byFrame.at(pageOf(physical)).filter((translation) => this.serves(translation, context, op));
  }

  rootedAt(context: Context, op: Op): Translation | undefined {
    const candidates = this.byEntry.at(op.address).filter(({ doors }) => doors[0].eip === op.eip);
    return candidates.find((candidate) => this.serves(candidate, context, op));
  }

  /** Starts afresh if another module might not fit. */
  makeRoom(): void {
    const isFull =
      this.links > MOST_LINKS ||
      this.nextCode > MOST_FUNCTIONS - SPARE_FUNCTIONS ||
      this.nextCounter > COUNTERS_END - SPARE_COUNTERS;
    if (!isFull) return;
    for (const translation of this.all) this.drop(translation);
    this.cpu.memory.bytes.fill(0, LINKS, LINKS_END);
    this.links = 0;
    this.nextCode = 1;
    this.nextCounter = COUNTERS;
  }

  /** Takes a translation that has just been made from the region of `root`. */
  add(translation: Translation, root: Op): void {
    const { table } = this.runtime;
    if (translation.code >= table.length) table.grow(translation.code + table.length);
    table.set(translation.code, translation.run);
    this.all.add(translation);
    this.rewritten.clear();
    this.verified.add(translation);
    for (const frame of framesOf(translation)) this.byFrame.add(frame, translation);
    for (const { address, eip } of translation.doors) {
      this.byEntry.add(address, translation);
      this.cpu.code.at(root.segment, eip).isEntry = true;
    }
    this.link(translation, root);
  }

  drop(translation: Translation): void {
    this.unlink(translation);
    this.settle(translation);
    this.runtime.table.set(translation.code, null);
    this.all.delete(translation);
    this.verified.delete(translation);
    for (const frame of framesOf(translation)) this.byFrame.remove(frame, translation);
    for (const { address } of translation.doors) this.byEntry.remove(address, translation);
  }

  hasEntry(address: number): boolean {
    return this.byEntry.at(address).length > 0;
  }

  rewrite(physical: number, size: number): void {
    if ((this.rewritten.get(physical) ?? 0) >= size) return;
    this.rewritten.set(physical, size);
    for (const translation of this.byFrame.at(pageOf(physical))) {
      for (let distance = 1 - MAX_INSTRUCTION_BYTES; distance < size; distance++) {
        const start = (physical + distance) | 0;
        const piece = translation.pieces.get(start);
        if (!piece || distance + piece.bytes.length <= 0) continue;
        this.rewrites.note(start, this.cpu.instructions);
        this.drop(translation);
        break;
      }
    }
  }

  remap(): void {
    for (const translation of this.linked.keys()) this.unlink(translation);
  }

  doubt(): void {
    this.remap();
    this.verified.clear();
  }

  settleProfile(): void {
    for (const translation of this.all) this.settle(translation);
  }

  /** Whether a translation has the instruction, and may run now. One that no longer fits the code is dropped. */
  private serves(translation: Translation, context: Context, op: Op): boolean {
    const { memory, code } = this.cpu;
    const here = translation.context === context ? memory.atHand(op.address) : undefined;
    if (here === undefined || translation.pieces.get(here)?.eip !== op.eip) return false;
    if (this.verified.has(translation)) return true;
    for (const [physical, { eip, bytes }] of translation.pieces) {
      const other = code.at(op.segment, eip);
      const isSame =
        memory.atHand(other.address) === physical && bytes.every((byte, i) => memory.peek(other.address + i) === byte);
      if (isSame && code.lookAhead(other) && !code.isProbed(other)) continue;
      this.drop(translation);
      return false;
    }
    this.verified.add(translation);
    return true;
  }

  /** The root of another translation keeps its link, since calls go there directly. */
  private link(translation: Translation, asked: Op): void {
    const { view } = this.cpu.memory;
    const links = translation.doors.map(({ eip, number, components }) => {
      const link = this.linkFor(translation.context, eip);
      if (this.codeAt(link) !== 0 && view.getUint16(link + Link.door, true) === 0 && eip !== asked.eip) return link;
      view.setUint16(link + Link.code, translation.code, true);
      view.setUint16(link + Link.door, number, true);
      view.setInt32(link + Link.components, components, true);
      return link;
    });
    this.linked.set(translation, links);
  }

  private unlink(translation: Translation): void {
    for (const link of this.linked.get(translation) ?? [])
      if (this.codeAt(link) === translation.code) this.cpu.memory.view.setUint16(link + Link.code, 0);
    if (this.linked.delete(translation)) this.changes++;
  }

  private codeAt(link: number): number {
    return this.cpu.memory.view.getUint16(link + Link.code, true);
  }

  private settle({ counters }: Translation): void {
    counters.settle(this.wasm, (last, times) => {
      for (let passage: Passage | undefined = last; passage; passage = passage.earlier)
        this.cpu.code.credit(passage.address, passage, times);
    });
  }
}
