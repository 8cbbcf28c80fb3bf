// What a machine supplies to get every tool: a small entry that is always loaded, and the definition behind it.
import type { MachineChecks } from './checks.ts';
import type { LanguageRules } from './language.ts';
import type { Machine, MachineOptions } from './machine.ts';
import type { Narration } from './narration.ts';
import type { Assembly, Program } from './program.ts';
import type { Radix } from './radix.ts';
import type { SettingInfo, Settings } from './settings.ts';
import type { SourceFile } from './source.ts';

/** A row of the instruction table, or an assembler directive, as hover texts and reference pages show it. */
export interface OperationInfo {
  readonly mnemonic: string;
  readonly kind: 'instruction' | 'directive';
  readonly operands: string;
  readonly meaning: string;
  readonly encoding?: string;
  readonly cost?: string;
}

export interface AssembleOptions {
  /** New values, as source text, for symbols that the source defines as constants. An unknown name is an InputError. */
  readonly defines?: Readonly<Record<string, string>>;
  /** Only the subroutines will be called, so a source that names no place to start is not at fault. */
  readonly subroutines?: boolean;
  /** Also record every token. */
  readonly tokens?: boolean;
  /**
   * Reads a file that the file `from` includes, or gives nothing if there is none. Without it, no file can be included.
   * @throws InputError for a file that is there but cannot be used; the message is reported at the line that asks for it.
   */
  readonly include?: (name: string, from: string) => SourceFile | undefined;
  /** The same for a file that is included byte for byte. */
  readonly includeBytes?: (name: string, from: string) => Uint8Array | undefined;
}

/** A file of source or object code. */
export interface InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/**
 * `S` holds the machine's own settings. Those that shape a program are recorded in it, so `create` needs only those
 * that shape a run. Every method throws an InputError for a setting or file that it cannot use.
 */
export interface MachineDefinition<P extends Program = Program, M extends Machine = Machine, S = object> {
  readonly name: string;
  assemble(source: string | SourceFile, options?: AssembleOptions & S): Assembly<P>;
  create(program: P, options?: MachineOptions & S): M;
  /** Whether the file is object code rather than source, judged by its content where the format allows. */
  isObject(file: InputFile): boolean;
  readObject(file: InputFile, settings?: S): P;
  /**
   * `extension`, with its dot and in lower case, is that of the file to be written. A machine with several formats
   * picks one by it, and writes its usual one for an extension that it does not know.
   */
  writeObject(program: P, settings?: S, extension?: string): Uint8Array;
  /** The extension, with its dot, of what `writeObject` writes by default. */
  objectExtension(program: P, settings?: S): string;
  /** The source lines, each with its address and machine code. */
  listing(program: P): string;
  /** Source text that assembles to the same memory image. */
  disassemble(program: P): string;
  operations(settings?: S): readonly OperationInfo[];
  /** On a machine whose memory grows as it is used, the most MiB that it can reach, whatever `maxMemory` allows. */
  readonly largestMemory?: number;
  /** What editors need besides. */
  readonly language: LanguageRules<P>;
  /** On a machine with several assembly languages: itself, with the `language` and `operations` of this source's. */
  forSource?(file: SourceFile, settings?: S): MachineDefinition<P, M, S>;
  /** Its own checks, which only `mixlab check` loads. */
  checks?(): Promise<MachineChecks<P, M>>;
  /** Its words for what an instruction is about to do, which only a debugger loads. Without them, the meanings serve. */
  narration?(): Promise<Narration<M>>;
  /** Makes one program of several files of source or object code, on machines that have a linker. */
  link?(files: readonly InputFile[], options?: AssembleOptions & S): Assembly<P>;
}

/** A machine as the tools hold it. */
export type AnyMachine = MachineDefinition<Program, Machine, object | Settings>;

export interface MachineEntry {
  /** As in `--machine`. */
  readonly name: string;
  /** As in its manual. */
  readonly title: string;
  /** With the dot, in lower case; the usual one for source first. */
  readonly extensions: readonly string[];
  /** Extensions of object code that it reads too, though they belong to another machine. */
  readonly sharedExtensions?: readonly string[];
  /**
   * Whether the first bytes of a file prove it to be for this machine. This outweighs an extension that belongs to
   * another machine, so it must be strict. `extension` is the file's, in lower case.
   */
  readonly recognises?: (bytes: Uint8Array, extension?: string) => boolean;
  /**
   * Whether source text looks like this machine's. It is asked only when another machine's assembler has rejected the
   * text, and the user is then told of this machine in place of the errors. So it must not claim others' sources.
   */
  readonly resembles?: (text: string) => boolean;
  /** The `radix` of its machines, for tools that have none running. */
  readonly radix?: Radix;
  /** Set if its programs take keys one by one and echo them themselves. A terminal then does neither lines nor echo. */
  readonly teletype?: boolean;
  readonly settings: readonly SettingInfo[];
  /** Whether programs take a command line. */
  readonly takesArguments?: boolean;
  /** Whether `defines` may also give names that the source does not define. `-D NAME` alone then means `NAME=1`. */
  readonly definesNames?: boolean;
  load(): Promise<AnyMachine>;
}
