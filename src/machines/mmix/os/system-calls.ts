// The rudimentary operating system of MMIX simulators: the eleven services of TRAP 0,Y,Z, as MMIXware has them.
// Input is looked at first and used up last, so a call that has to wait or lacks memory changes nothing.
import { concatBytes, type Host } from '../../../core/host.ts';
import { decodeBytes, encodeText } from '../../../core/source.ts';
import type { OperatingSystem } from '../cpu/interpreter.ts';
import { hexOcta } from '../cpu/octa.ts';
import { Refusal } from '../cpu/refusal.ts';
import { rW } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import { TRAP_CALLS } from '../instructions.ts';
import { BINARY_READ_WRITE, Files } from './files.ts';

const FAILURE = -1n;
const STDERR = 2;
const NEWLINE = 10;
const LONGEST_NAME = 4096;
/** Output passes to the host in pieces of at most this size. */
const PIECE = 0x10000;
const FIRST_PIECE = 256;

/** What the default trip handlers report, by their address over 16. */
export const TRIP_CAUSES = [
  'TRIP',
  'integer divide check',
  'integer overflow',
  'float-to-fix overflow',
  'invalid floating point operation',
  'floating point overflow',
  'floating point underflow',
  'floating point division by zero',
  'floating point inexact',
];

const status = (succeeded: boolean): bigint => (succeeded ? 0n : FAILURE);

export class SystemCalls implements OperatingSystem {
  readonly files: Files;
  private readonly state: State;

  constructor(state: State, host: Host) {
    this.state = state;
    this.files = new Files(host);
  }

  trap(tetra: number): void {
    const service: (typeof TRAP_CALLS)[number] | undefined = TRAP_CALLS[(tetra >> 8) & 0xffff];
    if (!service) throw new Refusal('privileged', 'asks for no known service: X must be 0 and Y at most 10');
    if (service === 'Halt') this.halt(tetra & 0xff);
    else this.state.setGlobal(255, this.serve(service, tetra & 0xff, this.state.global(255)));
  }

  private halt(z: number): void {
    const { state } = this;
    const cause = state.pcHi === 0 ? TRIP_CAUSES[state.pcLo >>> 4] : undefined;
    if (z === 0) state.ended = 'halted';
    else if (z === 1 && cause) {
      const location = hexOcta(BigInt.asUintN(64, state.global(rW) - 4n)).slice(1);
      this.files.write(STDERR, encodeText(`Warning: ${cause} at location ${location}\n`));
    } else throw new Refusal('privileged', 'is no Halt: Z must be 0, or 1 in a trip handler');
  }

  private serve(service: Exclude<(typeof TRAP_CALLS)[number], 'Halt'>, handle: number, argument: bigint): bigint {
    const { files } = this;
    switch (service) {
      case 'Fopen':
        return this.open(handle, ...this.pair(argument));
      case 'Fclose':
        return status(files.close(handle));
      case 'Fread':
        return this.read(handle, ...this.pair(argument));
      case 'Fgets':
        return this.getLine(handle, 1, ...this.pair(argument));
      case 'Fgetws':
        return this.getLine(handle, 2, ...this.pair(argument));
      case 'Fwrite':
        return this.write(handle, ...this.pair(argument));
      case 'Fputs':
        return this.putString(handle, 1, argument);
      case 'Fputws':
        return this.putString(handle, 2, argument & ~1n);
      case 'Fseek': {
        const offset = Number(BigInt.asIntN(64, argument));
        return status(Number.isSafeInteger(offset) && files.seek(handle, offset));
      }
      case 'Ftell':
        return BigInt(files.tell(handle));
    }
  }

  /** The two octas at an address. */
  private pair(address: bigint): [bigint, bigint] {
    const { memory, registers } = this.state;
    registers.listener?.('read', address & ~7n, 16, 'device');
    return [memory.read(address, 8), memory.read(address + 8n, 8)];
  }

  private fetch(address: bigint, length: number, terminator = 0): Uint8Array {
    const bytes = this.state.memory.readBytes(address, length, terminator);
    const size = Math.min(bytes.length + terminator, length);
    if (size > 0) this.state.registers.listener?.('read', BigInt.asUintN(64, address), size, 'device');
    return bytes;
  }

  private deliver(address: bigint, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.state.memory.reserve(address, bytes.length);
    this.state.registers.listener?.('write', address, bytes.length, 'device');
    this.state.memory.writeBytes(address, bytes);
  }

  /** No more of a buffer than this could be filled: one byte more and `deliver` is refused. */
  private usable(size: bigint): number {
    return Math.min(Number(size), this.state.memory.capacity + 2);
  }

  private open(handle: number, nameAddress: bigint, mode: bigint): bigint {
    const name = this.fetch(nameAddress, LONGEST_NAME, 1);
    if (mode <= BINARY_READ_WRITE && name.length < LONGEST_NAME) {
      return status(this.files.open(handle, decodeBytes(name).text, Number(mode)));
    }
    this.files.close(handle);
    return FAILURE;
  }

  private read(handle: number, buffer: bigint, size: bigint): bigint {
    const bytes = this.files.canRead(handle) && size < 2n ** 32n && this.files.peek(handle, 0, this.usable(size));
    if (!bytes) return FAILURE - size;
    this.deliver(buffer, bytes);
    this.files.consume(handle, bytes.length);
    return BigInt(bytes.length) - size;
  }

  /** Reads characters of `width` bytes through a newline, at most size - 1 of them, and adds a zero. */
  private getLine(handle: number, width: number, buffer: bigint, size: bigint): bigint {
    if (!this.files.canRead(handle) || size === 0n) return FAILURE;
    const limit = this.usable((size - 1n) * BigInt(width));
    const parts: Uint8Array[] = [];
    let length = 0;
    for (let previous = 0; length < limit; ) {
      const part = this.files.peek(handle, length, limit - length, NEWLINE);
      if (!part) return FAILURE;
      parts.push(part);
      length += part.length;
      if (part.at(-1) !== NEWLINE || width === 1 || (length % 2 === 0 && (part.at(-2) ?? previous) === 0)) break;
      previous = NEWLINE;
    }
    // At the end of the file Fgets fails, but MMIXware's Fgetws gives an empty line, and programs rely on it.
    if (length === 0 && limit > 0 && width === 1) return FAILURE;
    const count = Math.floor(length / width);
    const line = concatBytes(parts).subarray(0, count * width);
    this.deliver(buffer & BigInt(-width), concatBytes([line, new Uint8Array(width)]));
    this.files.consume(handle, length);
    return BigInt(count);
  }

  private write(handle: number, buffer: bigint, size: bigint): bigint {
    // A buffer larger than all memory is a mistake, most often a negative size, and would never be done with.
    if (!this.files.canWrite(handle) || size > this.state.memory.capacity) return -size;
    let done = 0n;
    do {
      const piece = this.fetch(buffer + done, Math.min(Number(size - done), PIECE));
      if (!this.files.write(handle, piece)) break;
      done += BigInt(piece.length);
    } while (done < size);
    return done - size;
  }

  private putString(handle: number, width: number, address: bigint): bigint {
    if (!this.files.canWrite(handle)) return FAILURE;
    for (let done = 0, wanted = FIRST_PIECE; ; wanted = Math.min(4 * wanted, PIECE)) {
      const piece = this.fetch(address + BigInt(done), wanted, width);
      if (!this.files.write(handle, piece)) return FAILURE;
      done += piece.length;
      if (piece.length < wanted) return BigInt(done / width);
    }
  }
}
