// What the page knows of a running machine: plain data, already in words and figures, that the worker sends.

import type { LineProfile } from '../src/analysis/profile/profile.ts';
import type { SourceLine } from '../src/core/diagnostic.ts';
import type { Cost, Explanation, Part } from '../src/core/machine.ts';
import type { DeviceView } from '../src/core/panels.ts';
import type { Screen } from '../src/core/screen.ts';
import type { Settings } from '../src/core/settings.ts';
import type { Piece } from '../src/pictures/register-pieces.ts';

export type Status = 'ready' | 'running' | 'paused' | 'waiting' | 'halted' | 'fault';

export interface Motion {
  readonly kind: 'run' | 'step' | 'over' | 'out';
  readonly backward?: boolean;
}

/** A register or a cell. */
export type Target = { readonly register: string } | { readonly address: bigint };

export interface WordView {
  /** In the machine's radix, or a state's name. */
  readonly text: string;
  /** In boxes, on machines whose books draw them. */
  readonly parts: readonly string[];
  /** Another reading to show beside it. */
  readonly aside?: string;
  /** Present when it has changed since the machine last stood still. */
  readonly before?: string;
  /** Which of the parts the next instruction uses. */
  readonly field: readonly number[];
}

export interface RegisterView extends WordView {
  readonly name: string;
  readonly group: string;
  /** The program's own name for it. */
  readonly alias?: string;
  /** Its named bits, with their values. */
  readonly bitFields: readonly Part[];
  /** Its named stretches, such as AH and AL. */
  readonly pieces?: readonly Piece[];
  /** The pair that it is half of. */
  readonly pair?: string;
}

export interface MemoryRow extends WordView {
  readonly address: bigint;
  readonly location: string;
  readonly labels: string;
  /** Whether it holds the next instruction. */
  readonly current: boolean;
}

export interface MemoryView {
  readonly regions: readonly string[];
  readonly region: number;
  /** How far into the region the first row is, from 0 to 1. */
  readonly share: number;
  readonly formats: readonly string[];
  readonly format: string;
  /** Whether it moves to the cells that the program works on. */
  readonly follows: boolean;
  readonly rows: readonly MemoryRow[];
}

export interface MemoryRequest {
  readonly rows?: number;
  readonly format?: string;
  readonly follows?: boolean;
  readonly region?: number;
  readonly share?: number;
  /** Rows to scroll by. */
  readonly by?: number;
  /** An address, a symbol or a register that holds an address. */
  readonly to?: string;
}

export interface FrameView {
  readonly name: string;
  readonly location: string;
  readonly place?: SourceLine;
  /** Why, if a trap began it. */
  readonly trap?: string;
  /** On a machine with a register stack. */
  readonly registers?: readonly StackedRegister[];
}

export interface StackedRegister {
  readonly text: string;
  readonly spilled: boolean;
  /** The last register of a caller, which counts those before it. */
  readonly hole: boolean;
}

/** Text that the program wrote, that was typed to it, or that tells why a typed line is refused. */
export interface Passage {
  readonly text: string;
  readonly stream: 'stdout' | 'stderr' | 'typed' | 'refusal';
  readonly unit?: number;
}

export interface Transcript {
  readonly passages: readonly Passage[];
  /** Whether earlier text is left out. */
  readonly cut: boolean;
}

export interface Watch {
  /** A register, a cell or a range, as the user wrote it. */
  readonly place: string;
  readonly access: 'write' | 'read' | 'any';
}

/** A breakpoint or watchpoint that cannot be set has a `problem`. */
export interface PointsView {
  readonly lines: readonly (SourceLine & { readonly hits: number; readonly problem?: string })[];
  readonly watches: readonly (Watch & { readonly value?: string; readonly problem?: string })[];
}

/** A breakpoint in the gutter. */
export interface LineBreakpoint extends SourceLine {
  readonly condition?: string;
}

export interface NextInstruction {
  readonly location: string;
  readonly text: string;
  readonly encoding: readonly Part[];
  readonly meaning?: string;
}

/** On the timeline. Output has the number of bytes written before it, and its time may be a little early. */
export type Mark =
  | { readonly kind: 'output'; readonly time: number; readonly position: number }
  | { readonly kind: 'stop'; readonly time: number; readonly cause: string };

/** An instruction of the run. Without a source line it has its address and its disassembly. */
export interface StepView {
  /** Counted from 1. */
  readonly number: number;
  readonly file?: string;
  readonly location: string;
  readonly text: string;
  readonly outcome: string;
}

export interface MachineView {
  readonly status: Status;
  readonly message: string;
  /** Of the instruction that the machine stands at. */
  readonly place?: SourceLine;
  /** The macro calls that led to that line, innermost first. */
  readonly calls: readonly SourceLine[];
  /** Absent where there is no memory. */
  readonly next?: NextInstruction;
  /** What it will do, in the program's terms. Absent during a quick run, and after a halt. */
  readonly sentence?: string;
  /** Its instruction cycle, on a machine that shows that. */
  readonly explanation?: Explanation;
  /** The name of the button that goes on after a halt, if the machine has one. */
  readonly resumeButton?: string;
  readonly instructions: number;
  /** The length of the run so far, which rewinding does not shorten. */
  readonly furthest: number;
  readonly marks: readonly Mark[];
  readonly cost: Cost;
  readonly registers: readonly RegisterView[];
  readonly frames: readonly FrameView[];
  /** Whether outer frames are left out. */
  readonly moreFrames: boolean;
  readonly devices: readonly DeviceView[];
  readonly memory: MemoryView;
  readonly transcript: Transcript;
  /** Once the program uses it, or takes single keys. */
  readonly screen?: Screen;
  readonly inputEnded: boolean;
  readonly points: PointsView;
  /** Under an operating system: who is running. */
  readonly context?: string;
  /** Whether its stack can be drawn word by word. */
  readonly hasStackWords: boolean;
  /** Whether addresses go through page tables. */
  readonly translates: boolean;
  /** The names of the processor's descriptor tables. */
  readonly tables: readonly string[];
  /** The settings that shaped the program, with their defaults filled in. */
  readonly settings: Settings;
  /** The files that the program has written. */
  readonly written: readonly string[];
}

/** The counts beside the lines of an excerpt, and the highest count of the whole program. */
export interface Times {
  readonly lines: readonly LineProfile[];
  readonly most: number;
}

export interface Inspection {
  /** As an expression has it. */
  readonly name: string;
  /** With the program's own name for it. */
  readonly title: string;
  readonly text: string;
  readonly views: readonly Part[];
  readonly place?: SourceLine;
}

/** The way from a virtual address to a physical one, or the entries of a table, whose name is then the `address`. */
export interface WalkView {
  readonly address: string;
  readonly rows: readonly {
    readonly name: string;
    readonly location?: string;
    readonly value?: string;
    readonly meaning: string;
  }[];
  readonly summary: string;
}
