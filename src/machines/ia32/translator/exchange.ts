// Carries the processor's state into the WebAssembly memory before translated code runs, and back afterwards.
import { FRAME_WORDS, MAX_WORDS } from '../cpu/state/calls.ts';
import { endOf, isReadable, isWritable, startOf } from '../cpu/state/descriptor.ts';
import { FIRST_XMM, SLOT_BYTES, USES, XMM_TYPES } from '../cpu/state/float-registers.ts';
import { NO_REGISTER } from '../cpu/state/numbers.ts';
import type { State } from '../cpu/state/state.ts';
import {
  CALLS,
  CARRIES,
  CONTROL,
  FRAME_BYTES,
  INNERMOST,
  LANE_TYPES,
  ONE_DEEPER,
  REGISTERS,
  RESULT,
  Segment,
  segmentPlace,
  TOO_DEEP,
  VECTORS,
  VECTORS_USED,
} from './layout.ts';

const [VECTOR_WORDS, TYPE_WORDS] = [(8 * SLOT_BYTES) / 4, 8 / 4];
/** More than one run can add to the calls under way. */
const SPARE_WORDS = 2 * FRAME_WORDS * (TOO_DEEP / ONE_DEEPER);

export class Exchange {
  /** The start of the memory. */
  words: Int32Array = new Int32Array(0);
  private readonly cpu: State;
  private loads = -1;

  /** The pages must have moved to the WebAssembly memory. The calls under way move there now. */
  constructor(cpu: State) {
    const { memory, calls } = cpu;
    const frames = calls.words.subarray(0, calls.used);
    this.cpu = cpu;
    memory.onGrowth = (): void => {
      this.words = new Int32Array(memory.bytes.buffer, 0, CALLS / 4);
      calls.words = new Uint32Array(memory.bytes.buffer, CALLS, MAX_WORDS);
    };
    memory.onGrowth();
    calls.words.set(frames);
    this.words[(CALLS - FRAME_BYTES) / 4] = -1;
  }

  /** Translated code does not test whether there is room to note a call. */
  get hasRoomForCalls(): boolean {
    return this.cpu.calls.used < MAX_WORDS - SPARE_WORDS;
  }

  /** Whether a segment register has been loaded since the last `send`. */
  get segmentsChanged(): boolean {
    return this.loads !== this.cpu.segments.loads;
  }

  send(): void {
    const { words } = this;
    const { registers, flags, calls, floats } = this.cpu;
    for (let i = 0; i < NO_REGISTER; i++) words[REGISTERS / 4 + i] = registers[i];
    words[RESULT / 4] = flags.result;
    words[CARRIES / 4] = flags.carries;
    words[CONTROL / 4] = flags.control;
    words[INNERMOST / 4] = CALLS - FRAME_BYTES + 4 * calls.used;
    for (let i = 0; i < VECTOR_WORDS; i++) words[VECTORS / 4 + i] = floats.i32[FIRST_XMM / 4 + i];
    for (let i = 0; i < TYPE_WORDS; i++) words[LANE_TYPES / 4 + i] = floats.i32[XMM_TYPES / 4 + i];
    if (this.segmentsChanged) this.sendSegments();
  }

  receive(): void {
    const { words } = this;
    const { registers, flags, calls, floats } = this.cpu;
    for (let i = 0; i < NO_REGISTER; i++) registers[i] = words[REGISTERS / 4 + i];
    flags.result = words[RESULT / 4];
    flags.carries = words[CARRIES / 4];
    flags.control = words[CONTROL / 4];
    calls.used = (words[INNERMOST / 4] + FRAME_BYTES - CALLS) >> 2;
    if (words[VECTORS_USED / 4] === 0) return;
    words[VECTORS_USED / 4] = 0;
    floats.use(USES.xmm);
    for (let i = 0; i < VECTOR_WORDS; i++) floats.i32[FIRST_XMM / 4 + i] = words[VECTORS / 4 + i];
    for (let i = 0; i < TYPE_WORDS; i++) floats.i32[XMM_TYPES / 4 + i] = words[LANE_TYPES / 4 + i];
  }

  /** A segment that expands down is left to the interpreter. */
  private sendSegments(): void {
    const { words } = this;
    const { segments } = this.cpu;
    const setEnd = (place: number, end: number): void => {
      words[place / 4] = end;
      words[place / 4 + 1] = end / 2 ** 32;
    };
    for (let segment = 0; segment < segments.selectors.length; segment++) {
      const { base, limit, rights } = segments.extentOf(segment);
      const place = segmentPlace(segment);
      const end = startOf(limit, rights) === 0 ? endOf(limit, rights) : 0;
      words[(place + Segment.base) / 4] = base;
      words[(place + Segment.selector) / 4] = segments.selectors[segment];
      setEnd(place + Segment.readEnd, isReadable(rights) ? end : 0);
      setEnd(place + Segment.writeEnd, isWritable(rights) ? end : 0);
    }
    this.loads = segments.loads;
  }
}
