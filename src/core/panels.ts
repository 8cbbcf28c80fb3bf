// What a machine may add for front ends that draw its state: the parts of a word, the field that an instruction works
// on, a register stack, devices. All is optional, is read off the present state, and changes nothing.
import type { Part } from './machine.ts';
import type { Display } from './screen.ts';
import type { SystemViews } from './system-tables.ts';
import type { Value } from './value.ts';

/** Parts `first` to `last` of a word, counted from 0 as `partsOf` lists them, in a register or else in a cell. */
export interface FieldMark {
  readonly register?: string;
  readonly address?: bigint;
  readonly first: number;
  readonly last: number;
}

/** The registers that one subroutine under way has on the register stack. */
export interface RegisterFrame {
  /** From its register 0 up. In a caller, the last is the hole, which holds the number of those before it. */
  readonly values: readonly Value[];
  /** How many of them, from the first, have been spilled to memory. */
  readonly spilled: number;
  /** Where its register 0 goes in memory when it is spilled. */
  readonly address: bigint;
}

export interface DeviceView {
  readonly unit: number;
  /** As a heading: "Line printer", "Tape 3". */
  readonly name: string;
  /** What a `printer`, `punch` or `terminal` writes reaches `Host.output` with this unit's number. */
  readonly kind: 'printer' | 'punch' | 'terminal' | 'reader' | 'tape' | 'disk';
  /** The cards that a reader has read; the block, from 0, that a tape or disk is at. */
  readonly position?: number;
  /** The blocks on a tape or disk, up to the last one that holds something. */
  readonly length?: number;
  readonly busy?: boolean;
  /** Set when what was written here was probably meant to be seen: where it went, and how to print it. */
  readonly advice?: string;
  /** A file is put on this unit by adding `prefix` and the file's name to the list setting `key`. */
  readonly attachment?: { readonly key: string; readonly prefix: string };
}

/** A word of a stack whose words tell what they are. */
export interface StackWord {
  /** It is in a register, or else at an address. */
  readonly register?: string;
  readonly address?: bigint;
  readonly value: Value;
  /** A call leaves a `mark` word under its arguments, and a `return` word on top of them. */
  readonly kind: 'operand' | 'descriptor' | 'mark' | 'return' | 'other';
  /** As a phrase. */
  readonly meaning: string;
  readonly fields: readonly Part[];
  /** The registers that point to it. */
  readonly pointers: readonly string[];
  /** The index in `callStack` of the subroutine that it belongs to, and what that calls it. */
  readonly depth: number;
  readonly name?: string;
}

/** The cycles, counted from 1, in which an instruction went through a machine that overlaps them. None is before the one above it. */
export interface Timing {
  /** Among the instructions of the run, from 1. */
  readonly number: number;
  readonly address: bigint;
  /** The functional unit that did it; empty if it needed none. */
  readonly unit: string;
  /** When it would have issued if nothing had held it up. */
  readonly due: number;
  readonly issue: number;
  /** When it had its operands. */
  readonly read: number;
  readonly computed: number;
  /** When the result was written. */
  readonly result: number;
  /** When its load or store was over; without one, the same as `result`. */
  readonly done: number;
  /** What it waited for, as phrases, in order. */
  readonly delays: readonly string[];
}

export interface MachinePanels extends Display, SystemViews {
  /**
   * A word in the boxes that the books draw: on MIX the sign and five bytes. A shorter register has '' for each part
   * that it lacks, and one that is not drawn in boxes, such as an indicator, has no parts.
   */
  partsOf?(value: Value, register?: string): readonly string[];
  /** The fields that the instruction at `pc` is about to read or write. */
  fields?(): readonly FieldMark[];
  /** At most `most` frames, innermost first, as `callStack` orders them. */
  registerStack?(most: number): readonly RegisterFrame[];
  /** At most `most` words, from the top of the stack down. */
  stackWords?(most: number): readonly StackWord[];
  /** At most `most` of the latest instructions, oldest first. Nothing unless the setting that `keepsTiming` is on. */
  timing?(most: number): readonly Timing[] | undefined;
  /** Every unit, in order. */
  devices?(): readonly DeviceView[];
  /** The words of a block on a tape or disk, if it has been written. */
  deviceBlock?(unit: number, block: number): readonly Value[] | undefined;
}
