// An assembled MMIX program: its memory image and the global registers that it starts with.
import type { Program } from '../../core/program.ts';

/** Consecutive bytes of memory. The address and the length are multiples of 4. */
export interface MemoryBlock {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

/** What a BSPEC ... ESPEC packet holds: kept in the object file, but not loaded. */
export interface SpecialData {
  readonly type: number;
  /** The location at BSPEC. */
  readonly address: bigint;
  /** A multiple of 4 in length. */
  readonly bytes: Uint8Array;
}

/** `entry` is the address of Main. A run starts at #f0 instead when the tetra there is not zero. */
export interface MmixProgram extends Program {
  readonly machine: 'mmix';
  /** Lowest first, neither overlapping nor touching. All other memory starts as zero. */
  readonly blocks: readonly MemoryBlock[];
  /** The number of the first global register, 32 to 255. */
  readonly rG: number;
  /** The unsigned starting values of $rG to $255; the last is the address of Main. */
  readonly globals: readonly bigint[];
  readonly specials: readonly SpecialData[];
  /** The same program as an .mmo file, whatever its time stamp. */
  readonly object: Uint8Array;
  /**
   * Set on a kernel: the user programs that boot with it. The sources, symbols and placements are then those of all;
   * the other fields are the kernel's own.
   */
  readonly programs?: readonly NamedProgram[];
}

export interface NamedProgram {
  /** Of its file. */
  readonly name: string;
  readonly program: MmixProgram;
}
