// The boot: the kernel goes where it was assembled, and each user program is laid out as user mode would start it, in
// pages that a table lists. Mapping those pages, and all else, is the kernel's work.
import { encodeText } from '../../../core/source.ts';
import { SMALL_PAGE } from '../cpu/layout.ts';
import { globalSlot } from '../cpu/registers.ts';
import { rN, rS } from '../cpu/specials.ts';
import { compareAddresses } from '../formats/image.ts';
import { layOut, type Store, startingContext } from '../os/loader.ts';
import type { MmixProgram, NamedProgram } from '../program.ts';
import { BOOT_STACK, KERNEL, PROGRAM_TABLE } from './map.ts';
import type { SystemState } from './state.ts';

const PAGE = BigInt(SMALL_PAGE);
/** Version 1.0.0, which is the whole architecture. The time of making is left at zero, so that runs repeat. */
const SERIAL_NUMBER = 0x0100000000000000n;
/** Where it starts, its context, its name, how many pages it has, and their list. */
const OCTAS_OF_PROGRAM = 5;

/** The memory of a user program at its start. */
export class Image implements Store {
  readonly name: string;
  readonly start: bigint;
  readonly context: bigint;
  /** By virtual address. */
  readonly pages = new Map<bigint, Uint8Array>();

  constructor({ name, program }: NamedProgram, args: readonly string[]) {
    this.name = name;
    this.start = layOut(this, program, [name, ...args]);
    this.context = startingContext(program);
  }

  read(address: bigint, size: number): bigint {
    const offset = Number(address % PAGE) & -size;
    const bytes = this.pages.get(address - (address % PAGE))?.subarray(offset, offset + size) ?? [];
    return [...bytes].reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  write(address: bigint, size: number, value: bigint): void {
    const byte = (k: number): number => Number((value >> BigInt(8 * (size - 1 - k))) & 0xffn);
    this.writeBytes(
      address,
      Uint8Array.from({ length: size }, (_, k) => byte(k)),
    );
  }

  writeBytes(address: bigint, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const at = address + BigInt(done);
      const page = this.pages.get(at - (at % PAGE)) ?? new Uint8Array(SMALL_PAGE);
      const piece = bytes.subarray(done, done + Number(PAGE - (at % PAGE)));
      page.set(piece, Number(at % PAGE));
      this.pages.set(at - (at % PAGE), page);
      done += piece.length;
    }
  }
}

function loadPrograms({ memory }: SystemState, images: readonly Image[]): void {
  let free = PROGRAM_TABLE + BigInt(8 + 8 * OCTAS_OF_PROGRAM * images.length);
  const keep = (bytes: Uint8Array, alignment: bigint): bigint => {
    const address = (free + alignment - 1n) & -alignment;
    memory.writeBytes(address, bytes);
    free = address + BigInt(bytes.length);
    return address;
  };
  const octas = (values: readonly bigint[]): Uint8Array => {
    const view = new DataView(new ArrayBuffer(8 * values.length));
    for (const [index, value] of values.entries()) view.setBigUint64(8 * index, value);
    return new Uint8Array(view.buffer);
  };
  const entries = images.flatMap(({ name, start, context, pages }) => {
    const sorted = [...pages].sort(([a], [b]) => compareAddresses(a, b));
    const list = sorted.flatMap(([address, bytes]) => [address, keep(bytes, PAGE)]);
    return [start, context, keep(encodeText(`${name}\0`), 8n), BigInt(pages.size), keep(octas(list), 8n)];
  });
  memory.writeBytes(PROGRAM_TABLE, octas([BigInt(images.length), ...entries]));
}

/** @throws Refusal when all this does not fit in the memory allowed. */
export function boot(state: SystemState, kernel: MmixProgram, images: readonly Image[]): void {
  const { memory, registers } = state;
  for (const { address, bytes } of kernel.blocks) memory.writeBytes(address | KERNEL, bytes);
  loadPrograms(state, images);
  registers.setG(kernel.rG);
  for (const [index, value] of kernel.globals.entries()) state.setGlobal(kernel.rG + index, value);
  registers.write(globalSlot(rS), BOOT_STACK);
  state.setGlobal(rN, SERIAL_NUMBER);
  state.pc = kernel.entry;
}
