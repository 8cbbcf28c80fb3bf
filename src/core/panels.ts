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

/** A stack in memory that grows down. */
export interface MemoryStack {
  /** In addresses. */
  readonly wordSize: number;
  /** The register that points to the top word, and where that is. */
  readonly top: { readonly name: string; readonly address: bigint };
  /** The same for the register by which subroutines reach their frames, if the machine has one. */
  readonly frame?: MemoryStack['top'];
  /**
   * The word that each call under way pushed last, in the order of `callStack`. It `holds` the return address, or is
   * `overwritten`, or holds a `register` that the call saved to keep the return address there.
   */
  readonly links: readonly { readonly address: bigint; readonly holds: 'return' | 'overwritten' | 'register' }[];
}

/** Where a subroutine keeps its caller's registers, on a machine that has a chain of such areas in place of a stack. */
export interface SaveArea {
  readonly address: bigint;
  /** The register that points to it, if one does. */
  readonly pointer?: string;
  /** What each of its cells is for, and whether that is an address in the code. */
  readonly cells: readonly { readonly name: string; readonly holds?: 'return' | 'entry' }[];
}

/** How an instruction forms the address of an operand in memory: as the sum of these, to which `pointerBase` is added. */
export interface AddressForm {
  readonly displacement: bigint;
  /** A register, or a pair, that holds an address. */
  readonly base?: string;
  /** A register that holds an index or an address, and what it is multiplied by. */
  readonly index?: string;
  readonly scale?: number;
  /** For an indirect address: the cell that holds it. */
  readonly cell?: bigint;
  /** Of the operand, in addresses, on a machine whose operands differ in size. */
  readonly size?: number;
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
  /** With the links of at most `most` calls. */
  memoryStack?(most: number): MemoryStack;
  /** At most `most`, the latest first. */
  saveAreas?(most: number): readonly SaveArea[];
  /** The operands that the instruction at `address` reaches through a register or a cell. */
  addressForms?(address: bigint): readonly AddressForm[];
  /** With segments: where the data begins, from which the program's pointers count. */
  pointerBase?(): bigint;
  /** At most `most` of the latest instructions, oldest first. Nothing unless the setting that `keepsTiming` is on. */
  timing?(most: number): readonly Timing[] | undefined;
  /** Every unit, in order. */
  devices?(): readonly DeviceView[];
  /** The words of a block on a tape or disk, if it has been written. */
  deviceBlock?(unit: number, block: number): readonly Value[] | undefined;
}
