// What one pass over the source yields, in order. Object files, listings and diagnostics are all made from this.
import type { Problem } from './problems.ts';
import type { FutureReference } from './symbols.ts';

/** The events after it belong to this line. `file` and `line` obey directives such as `# 12 "main.c"`. */
export interface LineEvent {
  readonly kind: 'line';
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

/** One, two or four bytes within one tetra. In special data, `address` counts from the start of the packet. */
export interface BytesEvent {
  readonly kind: 'bytes';
  readonly address: bigint;
  readonly size: number;
  readonly value: number;
  /** How many of the bytes, from the right, wait for a future reference. */
  readonly open: number;
}

export type AssemblyEvent =
  | LineEvent
  | BytesEvent
  | { readonly kind: 'fix'; readonly reference: FutureReference; readonly target: bigint }
  | { readonly kind: 'special'; readonly type: number; readonly address: bigint }
  | { readonly kind: 'special-end' }
  /** What a directive gave to its label: a value, a register, or a register and its starting value. */
  | { readonly kind: 'meaning'; readonly register?: bigint; readonly value?: bigint }
  | { readonly kind: 'problem'; readonly problem: Problem };
