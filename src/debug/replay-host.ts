// The world as a rewindable machine sees it: input comes again in the very pieces and at the very times at which it
// first came, and output that has gone out once is dropped.
import { concatBytes, type Host, peekInput } from '../core/host.ts';
import { type FilesState, ReplayFiles } from './replay-files.ts';
import { countUpTo } from './sorted.ts';

export interface HostState {
  readonly inputPosition: number;
  readonly outputPosition: number;
  readonly lastPoll: number;
  readonly files: FilesState | undefined;
}

/** The input that something used up, and the output that it made. */
export interface Traffic {
  readonly input: Uint8Array;
  readonly output: Uint8Array;
}

export class ReplayHost implements Host {
  readonly files: ReplayFiles | undefined;
  inputPosition = 0;
  outputPosition = 0;
  private readonly real: Host | undefined;
  private pieces: { readonly start: number; readonly bytes: Uint8Array }[] = [];
  private received = 0;
  private ended = false;
  private delivered = 0;
  /** By position: the latest time at which a poll was told that the byte had not come. */
  private readonly absences = new Map<number, number>();
  private lastPoll = -1;
  /** During a rehearsal: the output that has been kept from the real host. */
  private withheld: Uint8Array[] | undefined;
  /** By position: whether a line that the machine could not take was asked for again. */
  private readonly refusals = new Map<number, boolean>();

  constructor(real: Host | undefined) {
    this.real = real;
    this.files = real?.files && new ReplayFiles(real.files);
  }

  input(position: number): Uint8Array | undefined {
    while (position >= this.received) {
      const bytes = this.ended || !this.real ? new Uint8Array() : this.real.input(this.received);
      if (!bytes) return undefined;
      this.ended = bytes.length === 0;
      if (this.ended) return bytes;
      this.pieces.push({ start: this.received, bytes: new Uint8Array(bytes) });
      this.received += bytes.length;
    }
    const { start, bytes } = this.pieces[countUpTo(this.pieces, position, (piece) => piece.start) - 1];
    return bytes.subarray(position - start);
  }

  poll(position: number, now: number): boolean {
    this.lastPoll = now;
    if (now <= (this.absences.get(position) ?? -1)) return false;
    if (position < this.received || this.ended || (this.real?.poll?.(position, now) ?? true)) return true;
    if (!this.withheld) this.absences.set(position, now);
    return false;
  }

  askAgain(position: number, reason: string): boolean {
    if (this.withheld) return this.refusals.get(position) ?? false;
    const asked = this.refusals.get(position) ?? this.real?.askAgain?.(position, reason) ?? false;
    this.refusals.set(position, asked);
    return asked;
  }

  release(position: number): void {
    this.inputPosition = position;
  }

  output(bytes: Uint8Array, stream: 'stdout' | 'stderr', unit?: number): void {
    this.withheld?.push(new Uint8Array(bytes));
    const repeated = this.delivered - this.outputPosition;
    this.outputPosition += bytes.length;
    if (repeated >= bytes.length) return;
    this.delivered = this.outputPosition;
    this.real?.output(bytes.subarray(repeated), stream, unit);
  }

  save(): HostState {
    const { inputPosition, outputPosition, lastPoll } = this;
    return { inputPosition, outputPosition, lastPoll, files: this.files?.save() };
  }

  restore({ inputPosition, outputPosition, lastPoll, files }: HostState): void {
    this.lastPoll = lastPoll;
    this.inputPosition = inputPosition;
    this.outputPosition = outputPosition;
    if (files) this.files?.restore(files);
  }

  /** Lets `action` have no effect on the real world. The caller then restores an earlier state. */
  rehearse<T>(action: () => T): Traffic & { readonly result: T } {
    const { delivered, files, inputPosition } = this;
    const withheld: Uint8Array[] = [];
    this.withheld = withheld;
    this.delivered = Number.POSITIVE_INFINITY;
    if (files) files.rehearsing = true;
    try {
      const result = action();
      const input = peekInput(this, inputPosition, this.inputPosition - inputPosition) ?? new Uint8Array();
      return { result, input, output: concatBytes(withheld) };
    } finally {
      this.withheld = undefined;
      this.delivered = delivered;
      if (files) files.rehearsing = false;
    }
  }

  /** From here on, output and file writes are new. Input that has come stays, and is there at once. */
  forgetFuture(): void {
    this.files?.forgetFuture();
    this.delivered = this.outputPosition;
    for (const [position, time] of this.absences) this.absences.set(position, Math.min(time, this.lastPoll));
  }

  /** The real host will be asked for its input from the beginning. */
  forgetInput(): void {
    this.pieces = [];
    this.absences.clear();
    this.refusals.clear();
    this.received = 0;
    this.ended = false;
  }
}
