// The flat environment: a process as Linux starts one on the i386, and the system calls of `int 0x80`.
// A call has its number in EAX and its arguments in EBX, ECX, EDX, ESI, EDI and EBP. It returns in EAX a result or
// minus an errno.
import { InputError } from '../../../core/errors.ts';
import { once } from '../../../core/once.ts';
import { encodeText } from '../../../core/source.ts';
import type { Memory } from '../cpu/state/memory.ts';
import { CS, DS, EAX, EBP, EBX, ECX, EDI, EDX, ES, ESI, ESP, FS, GS, SS } from '../cpu/state/numbers.ts';
import { type Area, PAGE_SIZE, roundUpToPage } from '../cpu/state/pages.ts';
import { USER_CODE, USER_DATA } from '../cpu/state/segments.ts';
import { Fault } from '../cpu/state/signals.ts';
import type { State } from '../cpu/state/state.ts';
import * as elf from '../formats/elf.ts';
import { AFTER_MAIN, LIBRARY_PAGES, THREAD_BLOCK } from '../library/stub.ts';
import type { Ia32Program, Segment } from '../program.ts';
import { type Descriptors, ERRNO } from './descriptors.ts';
import { BASIC_CALLS } from './linux-basic.ts';
import type { Calls, SystemCall } from './linux-call.ts';
import { fileCalls } from './linux-files.ts';
import { mappingCalls } from './linux-mappings.ts';
import { processCalls } from './linux-process.ts';
import { type System, unserved } from './system.ts';

const SYSTEM_CALL = 0x80;
const STACK: Area = { name: 'stack', start: 0xbf800000, end: 0xc0000000, writable: true };
/** The entry of the descriptor table that glibc gets for its thread. */
const THREAD_ENTRY = 12;
const MAX_ARGUMENT_BYTES = 1 << 21;
const AUXILIARY = { end: 0, headers: 3, headerSize: 4, headerCount: 5, pageSize: 6, entry: 9, random: 25 } as const;
/** The type of the segment that holds the first values of thread-local variables. */
const PT_TLS = 7;

const byNumber = (calls: Calls): Map<number, SystemCall> => new Map(Object.values(calls));
const basicCalls = once(() => byNumber(BASIC_CALLS));
/** Those that mostly a C library makes. */
export const furtherCalls = (): Calls => ({ ...fileCalls(), ...mappingCalls(), ...processCalls() });
const libraryCalls = once(() => byNumber(furtherCalls()));

/**
 * A program with thread-local storage has a C library, which wants to know where its ELF segments are listed, and 16
 * random bytes for its guards. The ELF header's own bytes serve as those, so that every run is the same.
 */
function libraryEntries({ address, bytes }: Segment): number[] {
  if (!elf.isElf(bytes) || bytes.length < elf.sizeOf(elf.FILE_HEADER)) return [];
  const { segmentTable, segmentSize, segmentCount } = elf.unpack(elf.FILE_HEADER, bytes);
  const types = Array.from({ length: segmentCount }, (_, i) => bytes[segmentTable + i * segmentSize]);
  if (!types.includes(PT_TLS)) return [];
  const { headers, headerSize, headerCount, random } = AUXILIARY;
  return [headers, address + segmentTable, headerSize, segmentSize, headerCount, segmentCount, random, address];
}

/** Puts the arguments on the stack, with an empty environment and an auxiliary vector. Returns ESP. */
function pushArguments(memory: Memory, args: readonly string[], { entry, segments: [first] }: Ia32Program): number {
  const strings = args.map((arg) => encodeText(`${arg}\0`));
  const size = strings.reduce((sum, { length }) => sum + length, 0);
  if (size + 4 * args.length > MAX_ARGUMENT_BYTES) {
    throw new InputError(`the arguments take ${size + 4 * args.length} bytes, and the limit is ${MAX_ARGUMENT_BYTES}`);
  }
  const textStart = STACK.end - 4 - size;
  const pointers: number[] = [];
  let at = textStart;
  for (const string of strings) {
    memory.poke(at, string);
    pointers.push(at);
    at += string.length;
  }
  const auxiliary = [
    AUXILIARY.pageSize,
    PAGE_SIZE,
    AUXILIARY.entry,
    Number(entry),
    ...(first ? libraryEntries(first) : []),
    AUXILIARY.end,
    0,
  ];
  const words = [args.length, ...pointers, 0, 0, ...auxiliary];
  const top = (textStart - 4 * words.length) & ~15;
  memory.poke(
    top,
    words.flatMap((word) => [word, word >> 8, word >> 16, word >> 24]),
  );
  return top;
}

/** Leaves the stack and GS as they are when C's start-up code has called `main(argc, argv, envp)`. */
function callMain({ memory, registers, segments }: State, count: number, returnAddress: number): void {
  const argv = registers[ESP] + 4;
  const words = Int32Array.of(returnAddress, count, argv, argv + 4 * (count + 1), 0);
  segments.setThreadArea(THREAD_ENTRY, LIBRARY_PAGES + THREAD_BLOCK);
  segments.set(GS, 8 * THREAD_ENTRY + 3);
  registers[ESP] -= words.byteLength;
  memory.poke(registers[ESP], new Uint8Array(words.buffer));
}

export class Linux implements System {
  /** The nanoseconds that the program has slept. */
  state = 0;
  private readonly descriptors: Descriptors;

  constructor(descriptors: Descriptors) {
    this.descriptors = descriptors;
  }

  load(cpu: State, program: Ia32Program, args: readonly string[]): void {
    const { segments, entry, symbols } = program;
    const { memory } = cpu;
    const areas = segments.map(({ name, address, size, writable }) => ({
      name,
      start: address,
      end: address + size,
      writable,
    }));
    const heapStart = roundUpToPage(areas.reduce((end, area) => Math.max(end, area.end), PAGE_SIZE));
    memory.areas = [...areas, { name: 'heap', start: heapStart, end: heapStart, writable: true }, STACK];
    for (const { address, bytes } of segments) memory.poke(address, bytes);
    cpu.registers[ESP] = pushArguments(memory, args, program);
    cpu.segments.set(CS, USER_CODE);
    for (const segment of [DS, ES, SS]) cpu.segments.set(segment, USER_DATA);
    for (const segment of [FS, GS]) cpu.segments.set(segment, 0);
    cpu.eip = Number(entry) | 0;
    const afterMain = symbols.find(({ name }) => name === AFTER_MAIN);
    if (afterMain) callMain(cpu, args.length, Number(afterMain.value));
  }

  serve(cpu: State, vector: number): void {
    if (vector !== SYSTEM_CALL) {
      throw unserved(vector, [SYSTEM_CALL], 'Linux is called with int 0x80, and a DOS program starts with org 0x100');
    }
    const { registers } = cpu;
    const call = basicCalls().get(registers[EAX]) ?? libraryCalls().get(registers[EAX]);
    if (!call) {
      const usual = Object.entries(BASIC_CALLS).map(([name, [number]]) => `${name} (${number})`);
      const asked = `asks in EAX for system call ${registers[EAX] >>> 0}, which this machine lacks`;
      throw new Fault(`${asked}; the usual ones are ${usual.join(', ')}`);
    }
    const process = { cpu, descriptors: this.descriptors, slept: this.state };
    const result = call(process, ...[EBX, ECX, EDX, ESI, EDI, EBP].map((register) => registers[register]));
    this.state = process.slept;
    registers[EAX] = typeof result === 'number' ? result : -ERRNO[result];
  }
}
