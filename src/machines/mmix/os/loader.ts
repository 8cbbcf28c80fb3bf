// Puts a program and its command line in memory and sets the registers, leaving all as MMIXware's simulator does.
import { encodeText } from '../../../core/source.ts';
import { POOL_SEGMENT, STACK_SEGMENT } from '../cpu/layout.ts';
import type { Memory } from '../cpu/memory.ts';
import { highTetra, joinOcta, lowTetra } from '../cpu/octa.ts';
import { SAVED_SPECIALS } from '../cpu/registers.ts';
import { rK, rN, rT, rTT, rV } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import type { MmixProgram } from '../program.ts';

/** Where a run starts if anything is there: a library's chance to set itself up before Main. */
const PROLOGUE = 0xf0n;

const STARTING_SPECIALS: readonly (readonly [number, bigint])[] = [
  // Version 1.0.1 of the architecture. The time of making is left at zero, so that runs repeat.
  [rN, 0x0100010000000000n],
  [rK, -1n],
  [rT, 0x8000000500000000n],
  [rTT, 0x8000000600000000n],
  [rV, 0x369c200400000000n],
];

export type Store = Pick<Memory, 'read' | 'write' | 'writeBytes'>;

/** The pool gets its first free address, a pointer to each argument, a zero, and the strings. Returns `argv`. */
function loadArguments(memory: Store, args: readonly (string | Uint8Array)[]): bigint {
  const pool = joinOcta(POOL_SEGMENT, 0);
  let free = pool + BigInt(8 * (args.length + 2));
  for (const [index, argument] of args.entries()) {
    const bytes = typeof argument === 'string' ? encodeText(argument) : argument;
    memory.write(pool + BigInt(8 * (index + 1)), 8, free);
    memory.writeBytes(free, bytes);
    free += BigInt((bytes.length & ~7) + 8);
  }
  memory.write(pool, 8, free);
  return pool + 8n;
}

/** The address from which the UNSAVE that starts a program takes its registers. */
export function startingContext(program: MmixProgram): bigint {
  return joinOcta(STACK_SEGMENT, 8 * (3 + program.globals.length + SAVED_SPECIALS.length));
}

/** Stores the program, its command line and its starting context. Returns the address of its first instruction. */
export function layOut(memory: Store, program: MmixProgram, args: readonly (string | Uint8Array)[]): bigint {
  for (const { address, bytes } of program.blocks) memory.writeBytes(address, bytes);
  const locals = [BigInt(args.length), loadArguments(memory, args)];
  const specials = SAVED_SPECIALS.map(() => 0n);
  const context = [...locals, BigInt(locals.length), ...program.globals, ...specials, BigInt(program.rG) << 56n];
  for (const [index, octa] of context.entries()) memory.write(joinOcta(STACK_SEGMENT, 8 * index), 8, octa);
  return memory.read(PROLOGUE, 4) === 0n ? program.entry : PROLOGUE;
}

/** @throws Refusal when the program does not fit in the memory allowed. */
export function load(state: State, program: MmixProgram, args: readonly (string | Uint8Array)[]): void {
  state.pc = layOut(state.memory, program, args);
  const top = startingContext(program);
  state.registers.unsave(highTetra(top), lowTetra(top));
  for (const [k, value] of STARTING_SPECIALS) state.setGlobal(k, value);
}
