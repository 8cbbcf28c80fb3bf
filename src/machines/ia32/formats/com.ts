// The .com format of DOS: nothing but the bytes that are loaded at offset 100h.
import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import { COM_BASE, COM_ORIGIN, type Ia32Program, MAX_COM_BYTES } from '../program.ts';

/** Whether the file starts as the .exe files of DOS and Windows do. DOS goes by this, whatever the file's name. */
export function isExe(bytes: Uint8Array): boolean {
  return String.fromCharCode(bytes[0], bytes[1]) === 'MZ';
}

/** @throws InputError for a file that DOS would not load as a .com program. */
export function readCom({ name, bytes }: InputFile): Ia32Program {
  if (bytes.length === 0) throw new InputError(`${name} is empty`);
  if (isExe(bytes)) throw new InputError(`${name} is an .exe program; only .com programs and static ELF32 files run`);
  if (bytes.length > MAX_COM_BYTES)
    throw new InputError(`${name} has ${bytes.length} bytes, and a .com program has at most ${MAX_COM_BYTES}`);
  const address = COM_BASE + COM_ORIGIN;
  const segment = {
    name: '.text',
    address,
    size: bytes.length,
    bytes: Uint8Array.from(bytes),
    writable: true,
    executable: true,
  };
  return {
    machine: 'ia32',
    environment: 'dos',
    entry: BigInt(address),
    segments: [segment],
    symbols: [],
    sources: [],
    placements: [],
  };
}

export function writeCom({ segments }: Ia32Program): Uint8Array {
  return segments[0].bytes.slice();
}
