// What is known of a trap once it has been taken, and how that reads in a message.
import type { Refusal } from '../cpu/refusal.ts';
import { hex, instructionText } from '../disassembler.ts';
import type { Top } from '../inspect/call-stack.ts';
import { AccessFault, EMULATION, TranslationMiss } from './faults.ts';
import { Bit, Request } from './map.ts';
import type { Mapping } from './page-table.ts';

export interface Trap {
  /** The instruction that it came of, or after. */
  readonly address: bigint;
  /** Absent if it could not be fetched. */
  readonly tetra: number | undefined;
  readonly forced: boolean;
  /** Why the instruction was not done, if it was not. */
  readonly refusal: Refusal | undefined;
  /** The program bits that the instruction set. */
  readonly bits: number;
  /** What rQ and rK had in common. */
  readonly requests: bigint;
  /** The count of instructions, with that one. */
  readonly time: number;
  readonly handler: bigint;
  /** Where the interrupted code goes on, if the handler only resumes. */
  readonly resumption: bigint;
  readonly mapping: Mapping;
  /** The interrupted code's own stack. */
  readonly top: Top;
}

const REQUEST_NAMES: ReadonlyMap<bigint, string> = new Map([
  [Request.nonexistentMemory, 'nonexistent memory'],
  [Request.interval, 'the interval counter'],
  [Request.stackOverflow, 'stack overflow'],
  [Request.timer, 'the timer'],
  [Request.keyboard, 'the keyboard'],
  [Request.screen, 'the screen'],
  ...Object.entries(Bit).map(([letter, bit]) => [BigInt(bit) << 32n, `an earlier ${letter} bit`] as const),
]);

function requestNames(requests: bigint): string {
  const numbers = Array.from({ length: 64 }, (_, k) => BigInt(k)).filter((k) => (requests >> k) & 1n);
  return numbers.map((k) => REQUEST_NAMES.get(1n << k) ?? `bit ${k} of rQ`).join(' and ');
}

/** An instruction that set program bits. */
export type Offence = Pick<Trap, 'address' | 'tetra' | 'refusal' | 'bits'>;

function subjectOf({ tetra, address }: Offence): string {
  return tetra === undefined ? 'the fetch' : instructionText(tetra >>> 0, address);
}

export function describeOffence(offence: Offence): string {
  const { refusal, bits, tetra } = offence;
  const subject = subjectOf(offence);
  if (refusal instanceof AccessFault) {
    const where = hex(refusal.address);
    if (tetra === undefined) return `no instruction can be fetched from ${where}: ${refusal.cause}`;
    const verb = refusal.bits & Bit.w ? 'write' : refusal.bits & Bit.r ? 'read' : 'use';
    return `${subject} cannot ${verb} ${where}: ${refusal.cause}`;
  }
  if (refusal?.cause) return `${subject} ${refusal.cause}`;
  if (bits & Bit.s) return `${subject} ran at a nonnegative address without all of rwxnkbsp set in rK`;
  return `${subject} ran at or led to a negative address with p set in rK`;
}

/** As a phrase, without the place. */
export function describeTrap(trap: Trap): string {
  const { refusal, bits } = trap;
  const subject = subjectOf(trap);
  if (refusal instanceof TranslationMiss) return `forced trap: ${subject} needs ${hex(refusal.address)} translated`;
  if (refusal === EMULATION) return `forced trap: ${subject} is to be emulated`;
  if (trap.forced) return `forced trap: ${subject}`;
  if (bits === 0) return `interrupt from ${requestNames(trap.requests)}`;
  const letters = Object.entries(Bit).flatMap(([letter, bit]) => (bits & bit ? letter : []));
  return `dynamic trap (${letters.join('')}): ${describeOffence(trap)}`;
}
