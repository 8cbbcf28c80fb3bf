// The Machine contract: all that the tools may know of a running machine. A machine never blocks and never exits.

import type { Host } from './host.ts';
import type { MachinePanels } from './panels.ts';
import type { Placement, Program } from './program.ts';
import type { Radix, RegisterNotation } from './radix.ts';
import type { Signs } from './signs.ts';
import { cellAddress, instructionAddress } from './slots.ts';
import type { AddressWalk } from './spaces.ts';
import type { Address, Value } from './value.ts';

/** Running time by unit: `u` on MIX, `mems` and `oops` on MMIX. */
export type Cost = Readonly<Record<string, number>>;

export interface Stop {
  /**
   * `halt`: the program ended. `fault`: the instruction cannot run, and the state is as it was before it.
   * `limit`: the budget or the memory is used up. `breakpoint`: a probe fired. `input`: the instruction needs input
   * that has not come; run again when it has.
   */
  readonly reason: 'halt' | 'fault' | 'limit' | 'breakpoint' | 'input';
  /** The instruction that halted, faulted or touched something watched; otherwise the next to run. */
  readonly address: bigint;
  /** For a program that ran off its code: the instruction that led there, whose source line is reported instead. */
  readonly after?: bigint;
  readonly message: string;
  readonly limit?: 'steps' | 'memory';
  /** The program's own exit status, on machines that have one. */
  readonly status?: number;
  /** Set when a watch fired: all that the instruction just finished did. */
  readonly step?: Step;
}

export interface AddressRange {
  readonly address: bigint;
  /** In addresses. */
  readonly size: number;
}

export interface MemoryAccess extends AddressRange {
  readonly kind: 'read' | 'write';
  /** Who made it, if not the instruction for its operand: a device, or the machine (an interrupt, a register spill). */
  readonly by?: 'device' | 'machine';
  /** For a write: each cell it touches, in order, as it was before. */
  readonly before?: readonly Value[];
}

/** What one instruction did. */
export interface Step {
  readonly address: bigint;
  /** Memory read and written, in order. The fetch of the instruction is left out. */
  readonly accesses: readonly MemoryAccess[];
  /** The registers and flags that it wrote, even with the value they had, and what they held before. */
  readonly registers: readonly { readonly name: string; readonly before: Value }[];
  /** Set if control then went to an operating system's handler, where `pc` now is: why, as a phrase. */
  readonly trap?: string;
  /** With `trap`: where the interrupted code is to go on. It is `address` if the instruction has yet to be done. */
  readonly resumption?: bigint;
  /** Set if the machine stopped. Only after `halt` has the instruction run. */
  readonly stop?: Stop;
}

/** What `run` stops for, with the reason `breakpoint`. */
export interface Probes {
  /** Stop before the instruction at one of these addresses, even the first of the run: `step` gets past it. */
  readonly addresses?: readonly bigint[];
  /** Stop before an instruction with one of these mnemonics. */
  readonly mnemonics?: readonly string[];
  /** Stop after an instruction that reads here. */
  readonly reads?: readonly AddressRange[];
  /** Stop after an instruction that writes here. */
  readonly writes?: readonly AddressRange[];
  /** Stop after an instruction that writes one of these registers. */
  readonly registers?: readonly string[];
}

/** Named bits of a register, such as a flag or a priority. */
export interface BitField {
  readonly name: string;
  /** How many bits lie to its right. */
  readonly shift: number;
  readonly bits: number;
}

export interface RegisterInfo {
  /** As in the machine's manual. */
  readonly name: string;
  /** A heading to show it under. */
  readonly group: string;
  /** Words for the values 0, 1, ... of a register that holds a state, such as MIX's comparison indicator. */
  readonly labels?: readonly string[];
  /** Set if it only repeats what is shown elsewhere: the location counter, a clock, or flags also listed one by one. */
  readonly redundant?: boolean;
  /** Set if the register is also a cell of memory: the address of that cell. */
  readonly cell?: number;
  /** Its width, to which its value is padded on a machine with a `radix`. By default that of a cell. */
  readonly bits?: number;
  /** Set, on a machine without a `radix`, if it holds a mask or an address: people then read it in this one. */
  readonly radix?: 16;
  /** What it holds while `registers` does not list it; 0 by default. */
  readonly unlisted?: Value;
  /** Its named bits, the leftmost first. */
  readonly fields?: readonly BitField[];
  /** The stretches of it that instructions use by themselves, such as AX, AH and AL. One that holds others comes before them. */
  readonly pieces?: readonly BitField[];
  /** Set on both halves of a pair, which are listed with the high one first: the pair's name. */
  readonly pair?: string;
}

/** A named piece of a word or of an instruction's encoding, as the machine's books write it. */
export interface Part {
  readonly name: string;
  readonly text: string;
}

export interface Instruction extends AddressRange {
  /** Absent when memory holds no valid instruction here. */
  readonly mnemonic?: string;
  /** In the machine's assembly language. */
  readonly text: string;
  readonly encoding: readonly Part[];
  /** A `branch` may fall through; a `jump` cannot. */
  readonly flow: 'next' | 'branch' | 'jump' | 'call' | 'return' | 'halt';
  /** Where it goes, when that does not depend on registers. */
  readonly target?: bigint;
}

/** What the next instruction will do, in the terms of the machine's textbook. */
export interface Explanation {
  /** One or two sentences, with the present values in them. */
  readonly summary: string;
  /** The instruction cycle: fetching, forming the address, executing. */
  readonly phases: readonly { readonly name: string; readonly transfers: readonly Transfer[] }[];
}

/** One step inside an instruction, such as `MAR ← P`. */
export interface Transfer {
  readonly text: string;
  /** What it moves, or what comes of it. */
  readonly value?: string;
}

/** A subroutine under way. */
export interface Frame {
  /** The next instruction in the innermost frame; the call in the others. */
  readonly address: bigint;
  /** The subroutine's first instruction, if known. */
  readonly entry?: bigint;
  /** Where it will return to. Absent in the main program. */
  readonly returnAddress?: bigint;
  /** Set on a handler that a trap, not a call, began: why, as a phrase. The next frame is the one interrupted. */
  readonly trap?: string;
  /** With `trap`: the count of instructions when the handler began. */
  readonly since?: number;
}

/** The whole state of a machine at one moment. Only the machine that made it can read it. */
export interface Snapshot {
  readonly instructions: number;
  /** The memory it keeps alive. Snapshots share the pages that did not change between them. */
  readonly pages: readonly ArrayBufferView[];
}

export interface ProfileEntry {
  readonly address: bigint;
  readonly count: number;
  /** How many of those times it jumped. */
  readonly taken: number;
  readonly cost: Cost;
}

export interface MachineOptions {
  /** By default input is empty, output is dropped and no file opens. */
  readonly host?: Host;
  /** `auto`, the default, translates hot code to WebAssembly. Results and counts are the same. */
  readonly engine?: 'auto' | 'interpreter';
  /** The cap on simulated memory in use, in MiB; 1024 by default. */
  readonly maxMemory?: number;
  /** The command line of the program, with its own name first, on machines that have one. */
  readonly args?: readonly string[];
  /** Keep the counts that `profile` returns. */
  readonly profile?: boolean;
}

export interface Machine extends MachinePanels {
  readonly program: Program;
  /** The address of the next instruction. Setting it also undoes a halt. */
  pc: bigint;
  readonly instructions: number;
  readonly cost: Cost;
  /** Addresses in a cell, the unit in which memory is read and shown: 1 on MIX, 8 on MMIX. */
  readonly cellSize: number;
  /** On a machine with bytes whose code is not ASCII: the character for each value of a byte. */
  readonly characters?: string;
  /** Addresses in each entry of `--dump` and of a report, where that is not a whole cell: 1 on the System/360. */
  readonly dumpSize?: number;
  /**
   * The radix of the machine's manual. People read and type its addresses and words in this radix, as unsigned
   * numbers; counts and JSON stay decimal. Without it, words are decimal.
   */
  readonly radix?: Radix;
  /** With `radix`: the width of a cell, to which its value is padded. */
  readonly cellBits?: number;
  /** With `radix`: how its words hold negative numbers, unless in two's complement. */
  readonly signs?: Signs;
  /** Set if a cell starts only at a multiple of its size, so that `readCell` rounds an address down. */
  readonly alignsCells?: boolean;
  /** The parts of the address space that a program can use, lowest first; `end` is one past the last address. */
  readonly regions: readonly { readonly name: string; readonly start: bigint; readonly end: bigint }[];

  /** Runs at most `budget` instructions, by default without limit. After a halt it returns the same stop again. */
  run(budget?: number): Stop;
  /**
   * Like `run`, for a watched register that is written too often to make a `Step` of each write. After an instruction
   * that may have written one, and that no other probe has picked, it asks `sieve`, which may read the machine. If that
   * says yes, the run stops with the reason `breakpoint` and no `step`.
   */
  sift?(budget: number, sieve: () => boolean): Stop;
  /** Runs one instruction, whatever the probes, and tells what it did. */
  step(): Step;
  /** Replaces all probes. */
  setProbes(probes: Probes): void;

  /** The registers that hold something now, in the order of a report. */
  registers(): readonly RegisterInfo[];
  /** This and the next three throw an InputError for an unknown register or address, or a value that does not fit. */
  readRegister(name: string): Value;
  writeRegister(name: string, value: Value): void;
  /** How people read and write a register, if it is not one whole number. Its value is still its bits. */
  notationOf?(register: string): RegisterNotation | undefined;
  /** The cell that holds `address`; on a byte-addressed machine, `size` picks a shorter one. */
  readCell(address: Address, size?: number): Value;
  writeCell(address: Address, value: Value, size?: number): void;

  /** The instruction that memory now holds at `address`. */
  decode(address: Address): Instruction;
  /** An address as this machine's listings write it. */
  formatAddress(address: Address): string;
  /**
   * The other ways to read a word besides its value in the machine's radix: `bytes`, `characters`, `instruction`, ...
   * If it came from memory at `address`, they may cover the whole field that begins there. If it came from a
   * register, `bits` is the width of that.
   */
  views(value: Value, address?: Address, bits?: number): readonly Part[];
  /**
   * The subroutines under way, innermost first; the last is the main program. It is read off the present state.
   * A machine whose stack can be very deep stops after `most` frames.
   */
  callStack(most?: number): readonly Frame[];
  /**
   * What a register holds for the caller at `depth` in `callStack`, if calls put it aside, as they do a stack pointer or
   * a window of registers. Nothing if the caller shares it with the innermost frame.
   * @throws InputError if the caller's value is not known.
   */
  callerRegister?(depth: number, name: string): Value | undefined;
  /** Calls the subroutine at `address` by the machine's convention, so that its return stops the run with `halt`. */
  call(address: Address): void;
  /** On a machine with a stack in memory: pushes a cell, as a caller pushes an argument, and returns its address. */
  push?(value: Value): bigint;
  /**
   * Where a call leaves its return address in the word that the subroutine's label names, as JMS does: whether
   * `address` is such a word. The subroutine's first instruction is then in the next cell.
   */
  holdsReturn?(address: bigint): boolean;
  /** Set if the console has a button that goes on after a halt, with the instruction at `pc`: its name. */
  readonly resumeButton?: string;
  /** Set on a machine that has no way to return, where what is called ends in a halt. */
  readonly lacksReturn?: boolean;

  /**
   * With address spaces (see spaces.ts): the address as `pc`, steps and probes have it. One that names no space gets
   * the one in force. Without this method every address is already so.
   */
  qualify?(address: Address): bigint;
  /** Where a loader runs first: the program that is running now, the loader or what it has loaded. */
  stage?(): Program;
  /** With segments: the address that `SEGMENT:OFFSET` stands for. */
  segmented?(segment: Value, offset: Value): bigint;
  /** The next instruction, step by step. It changes nothing. */
  explain?(): Explanation;
  /** With virtual memory: how the address is translated now. It changes nothing. */
  explainAddress?(address: Address): AddressWalk;
  /** With an operating system: who is running, as a phrase for a status line. */
  context?(): string;
  /** Just after an operating system has resumed some code: the count of instructions when it took control from it. */
  interruptedAt?(): number | undefined;

  snapshot(): Snapshot;
  /** Returns to a snapshot, earlier or later. Probes and the profile stay as they are. */
  restore(snapshot: Snapshot): void;
  /** The addresses that have run, in order. Empty without the `profile` option. */
  profile(): readonly ProfileEntry[];
  /**
   * Ends the machine's use of files, and saves what its devices hold.
   * @throws InputError when a file cannot be written.
   */
  close(): void;
}

/** The first instruction that runs when `address` is called or jumped to. */
export function codeAt(machine: Machine, address: bigint): bigint {
  const { program, cellSize } = machine;
  const first = machine.holdsReturn?.(address) ? cellAddress(program, address) + BigInt(cellSize) : address;
  return instructionAddress(program, first);
}

/** The program whose symbols and source lines describe memory now. */
export function runningProgram(machine: Machine): Program {
  return machine.stage?.() ?? machine.program;
}

/** Whether a line is an instruction. A word for a return address may be written as one, such as the HP 2100's NOP. */
export function isMeantToRun(machine: Machine, { kind, address }: Placement): boolean {
  return kind === 'code' && !machine.holdsReturn?.(address);
}
