// Decides cheaply which instructions may fire a probe, so that all the others can run at full speed.
import type { AddressRange, Probes } from '../../../core/machine.ts';
import { accessSize } from '../cpu/load-store.ts';
import { Result, TWO_TO_32 } from '../cpu/octa.ts';
import { rA, rB, rG, rL, rO, rS, rW, rX, rY, rZ } from '../cpu/specials.ts';
import { NOT_RESUMING, type State } from '../cpu/state.ts';
import { OPCODES } from '../instructions.ts';
import { destinations, renames } from './recorder.ts';
import { findRegister, SPECIAL } from './register-names.ts';

/** Whole octas from `start` up to `end`. */
export interface Span {
  readonly start: bigint;
  readonly end: bigint;
}

/** Beyond this many spans, near ones are joined. */
const MOST_SPANS = 6;
/** These do too much to be worth predicting. */
const INTRICATE = ['TRAP', 'TRIP', 'RESUME', 'SAVE', 'UNSAVE', 'CSWAP'];
const SET_BY_TRIPS = [255, ...[rB, rW, rX, rY, rZ].map((k) => SPECIAL + k)];
/** No instruction but SAVE and UNSAVE spills or reloads further than this from rS. */
const STACK_REACH = 8 * 257;

function spansOf(ranges: readonly AddressRange[] = []): Span[] {
  const spans = ranges
    .map(({ address, size }) => ({ start: address & ~7n, end: (address + BigInt(size) + 7n) & ~7n }))
    .sort((a, b) => Number(a.start - b.start));
  const gaps = spans.slice(1).map((span, i) => Number(span.start - spans[i].end));
  const widestJoined = Math.max(gaps.toSorted((a, b) => b - a)[MOST_SPANS - 1] ?? 0, 0);
  const joined: Span[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (!last || span.start - last.end > widestJoined) joined.push(span);
    else if (span.end > last.end) joined[joined.length - 1] = { start: last.start, end: span.end };
  }
  return joined;
}

/** Spans as the high tetra and the unsigned low tetra of the start, and the length. */
function flatten(spans: readonly Span[]): (readonly [number, number, number])[] {
  return spans.map(({ start, end }) => [Number(start >> 32n), Number(start & 0xffffffffn), Number(end - start)]);
}

function touches(spans: readonly (readonly number[])[], hi: number, lo: number, reach: number): boolean {
  for (const [startHi, startLo, length] of spans) {
    const offset = ((hi >>> 0) - startHi) * TWO_TO_32 + ((lo >>> 0) - startLo);
    if (offset >= -reach && offset < length + reach) return true;
  }
  return false;
}

export class ProbeFilter {
  readonly reads: readonly Span[];
  readonly writes: readonly Span[];
  /** The numbers of the watched general registers. */
  readonly generals: readonly number[];
  /** Equal for filters that pick the same instructions. */
  readonly signature: string;

  private readonly addresses: ReadonlySet<number>;
  private readonly mnemonics: ReadonlySet<string>;
  private readonly registers: ReadonlySet<number>;
  private readonly watching: boolean;
  private readonly flat: Readonly<Record<'reads' | 'writes', readonly (readonly number[])[]>>;
  /** By the opcode and the X field: 0 if not yet known, 1 if no probe is concerned, 2 if one is. */
  private readonly verdicts = new Uint8Array(0x10000);
  private readonly address = new Result();

  constructor({ addresses = [], mnemonics = [], reads, writes, registers = [] }: Probes) {
    this.addresses = new Set(addresses.map((address) => Number(BigInt.asIntN(32, address))));
    this.mnemonics = new Set(mnemonics);
    this.registers = new Set(registers.flatMap((name) => findRegister(name) ?? []));
    this.generals = [...this.registers].filter((id) => id < SPECIAL);
    this.reads = spansOf(reads);
    this.writes = spansOf(writes);
    this.flat = { reads: flatten(this.reads), writes: flatten(this.writes) };
    this.watching = this.reads.length + this.writes.length + this.registers.size > 0;
    const sets = [this.addresses, this.mnemonics, this.registers].map((set) => [...set].sort());
    this.signature = JSON.stringify([sets, this.flat]);
  }

  watchesSpecial(k: number): boolean {
    return this.registers.has(SPECIAL + k);
  }

  /** Whether moving rS by up to `reach` bytes from (hi, lo) may fire a probe. */
  watchesStack(hi: number, lo: number, reach: number): boolean {
    const { reads, writes } = this.flat;
    return this.watchesSpecial(rS) || touches(reads, hi, lo, reach) || touches(writes, hi, lo, reach);
  }

  /** Whether the instruction may fire a probe whatever its operands. `lo` is the low tetra of its address. */
  concerns(lo: number, tetra: number): boolean {
    if (this.addresses.has(lo)) return true;
    this.verdicts[tetra >>> 16] ||= this.judge(tetra) ? 2 : 1;
    return this.verdicts[tetra >>> 16] === 2;
  }

  /** Whether `tetra`, the next instruction, may fire a probe. */
  concernsNext(state: State, tetra: number): boolean {
    const { registers, memory } = state;
    if (state.ropcode !== NOT_RESUMING || this.concerns(state.pcLo, tetra)) return true;
    if (!this.watching) return false;
    const op = tetra >>> 24;
    const { mems, readsZ, shape, x } = OPCODES[op];
    const mayRaise = op < 0x3a || (op >= 0xa0 && op < 0xb2);
    const mayTrip = (registers.low(rA) & 0xff00) !== 0 && SET_BY_TRIPS.some((id) => this.registers.has(id));
    if (mayRaise && (mayTrip || this.watchesSpecial(rA))) return true;
    if (mems > 0) {
      const { words } = memory;
      const y = registers.slot((tetra >> 8) & 0xff);
      const z = registers.slot(tetra & 0xff);
      this.address.setSum(words[y + 1], words[y], readsZ ? words[z + 1] : 0, readsZ ? words[z] : tetra & 0xff);
      const spans = op < 0xa0 ? this.flat.reads : this.flat.writes;
      if (touches(spans, this.address.hi, this.address.lo & -accessSize(op), 0)) return true;
    }
    const moves = shape === 'pushj' || shape === 'pushgo' || shape === 'pop';
    if (moves && this.generals.some((k) => k < registers.G)) return true;
    const grows = x !== 'none' && x !== 'reads' && registers.isMarginal((tetra >> 16) & 0xff);
    if (!grows && !moves) return false;
    return this.watchesSpecial(rL) || this.watchesStack(registers.high(rS), registers.low(rS), STACK_REACH);
  }

  private judge(tetra: number): boolean {
    const { mnemonic, shape } = OPCODES[tetra >>> 24];
    if (this.mnemonics.has(mnemonic) || (this.watching && INTRICATE.includes(mnemonic))) return true;
    if (destinations(tetra).some((id) => this.registers.has(id))) return true;
    if (!renames(tetra)) return false;
    if ([rL, rO, rG].some((k) => this.watchesSpecial(k))) return true;
    // Whether a push or a pop changes a local register depends on the values.
    return shape === 'put' && this.generals.length > 0;
  }
}
