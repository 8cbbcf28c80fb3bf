// What a MIX input-output unit is, for the standard ones and for those that users attach.
import type { DeviceView } from '../../../core/panels.ts';

/**
 * Words are given by value, -0 being minus zero; `rX` is the value of that register when the instruction was issued.
 * An operation that a device lacks is a fault, except IOC, which then does nothing. To refuse an operation, throw an
 * InputError: its message becomes the fault's.
 */
export interface Device {
  /** For messages: "the plotter". */
  readonly name: string;
  /** The words that IN and OUT transfer. */
  readonly blockSize: number;
  /** How long an operation keeps the unit busy when input-output is timed, in units u. */
  readonly time?: number;
  /**
   * IN. Returns a block; `waiting` if it has not come yet, which stops the run with the reason `input`; or `ended` if it
   * never will, which leaves the unit busy for ever.
   */
  read?(rX: number): ArrayLike<number> | 'waiting' | 'ended';
  /** OUT, called when the transfer completes. */
  write?(block: readonly number[], rX: number): void;
  /** IOC. */
  control?(m: number, rX: number): void;
  /** Called when OUT is issued, to refuse it in time. */
  checkWrite?(rX: number): void;
  /** For rewinding: returns a function that puts the device back as it is now. */
  save?(): () => void;
  /** Called by the machine's `close`. */
  close?(): void;
}

/** One of MIX's own units, which a front end can draw. */
export interface StandardDevice extends Device {
  view?(): Pick<DeviceView, 'kind' | 'position' | 'length' | 'advice'>;
  block?(number: number): ArrayLike<number> | undefined;
}

export const FIRST_DISK = 8;
export const CARD_READER = 16;
export const CARD_PUNCH = 17;
export const PRINTER = 18;
export const TYPEWRITER = 19;
export const PAPER_TAPE = 20;

/** The words in a block of tape or disk. */
export const STORAGE_BLOCK = 100;
